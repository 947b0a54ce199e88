//! The terms that reach a place that reads or prints clauses.

use hornflow_ir::internal::builtins::Part;
use hornflow_ir::internal::model::{Place, PredId};
use hornflow_ir::internal::prolog::Indicator;
use hornflow_ir::internal::refs::{Meeting, Module, Trail};
use hornflow_syntax::{Term, TermKind};

use super::{Arity, Ask, Fate, Reach};
use crate::safety::obstacle::ObstacleKind;
use crate::safety::reflection::Read;

impl<'a> Reach<'_, 'a> {
    /// A term whose predicate's clauses are read or printed.
    pub(super) fn read_clauses(&mut self, meeting: &Meeting<'a, Ask>, term: Term<'a>) {
        let (fate, module) = (meeting.question().fate, meeting.module());
        let (name, arity) = match (Indicator::of(term), fate) {
            _ if term.is(":-", 2) => {
                return self.search.ask_on(meeting, term.arg(0), meeting.question(), module, &[]);
            }
            (_, Fate::Listed) if term.is("[|]", 2) => {
                return self.search.ask_on(
                    meeting,
                    term,
                    meeting.question(),
                    module,
                    &[Part::Element],
                );
            }
            (Some(found), Fate::Listed) => (found.name, Arity::Exactly(found.arity)),
            (None, Fate::Listed) if matches!(term.functor(), Some(("/" | "//", 2))) => {
                return self.search.ask_on(meeting, term.arg(0), meeting.question(), module, &[]);
            }
            (_, Fate::Listed) if term.kind() == TermKind::Atom => (term.name(), Arity::AtLeast(0)),
            (_, Fate::BodiesByName(_)) => (term.name(), Arity::AtLeast(term.arity() as u32)),
            _ => (term.name(), Arity::Exactly(term.arity() as u32)),
        };
        let place = Place { file: meeting.unit.file, span: term.span() };
        for id in self.named(module, name, arity) {
            // In a large program, an unknown module is taken to be the term's own, as for a goal from outside.
            let is_own =
                self.modules.members[meeting.unit.namespace.index()].binary_search(&id).is_ok();
            if module == Module::Any
                && self.clauses.trusts_modes()
                && !is_own
                && !self.modules.program.predicate(id).is_public()
            {
                self.facts.add_outside(id, self.sink(meeting.trail(), place));
                continue;
            }
            // Where any part of a term may be meant, the goals of those clauses are not read in turn.
            let fate = if meeting.path().is_empty() && self.may_start_interpreter(meeting) {
                fate
            } else {
                fate.only_once()
            };
            self.expose(id, fate, place, meeting.trail());
        }
    }

    /// In a large program, only the modules that load an interpreter are taken to hand it goals.
    fn may_start_interpreter(&self, meeting: &Meeting<'a, Ask>) -> bool {
        let reader = self.search.start(meeting.trail());
        let reader = reader.and_then(|it| self.modules.program.names.of_file(it.file));
        !self.clauses.trusts_modes()
            || reader.is_none_or(|it| {
                it == meeting.unit.namespace
                    || self.modules.loaders[it.index()].contains(&meeting.unit.namespace)
            })
    }

    pub(super) fn expose(&mut self, id: PredId, fate: Fate, place: Place, trail: Trail) {
        let reader = self.sink(trail, place);
        if fate == Fate::Listed {
            self.facts.obstruct(id, self.obstacle(ObstacleKind::Reflection, place, trail));
        }
        self.exposure.add(
            id,
            if let Fate::Bodies(how) | Fate::BodiesByName(how) = fate {
                how
            } else {
                Read::PRINTED
            },
            place,
            reader,
        );
    }
}
