//! The calls by which a program asks about itself: for its predicates, its files or its handlers.

use hornflow_ir::internal::builtins::{Builtin, Part, Trait, Usage};
use hornflow_ir::internal::refs::{Meeting, Module, Site};

use super::{Ask, Fate, Reach};
use crate::safety::enumeration::enumerated;
use crate::safety::guards::required_affix;
use crate::safety::obstacle::ObstacleKind;

impl<'a> Reach<'_, 'a> {
    /// A library hands back a goal, which may be any that it has been given to keep.
    pub(super) fn registered(
        &mut self,
        meeting: &Meeting<'a, Ask>,
        site: &Site<'a>,
        row: &Builtin,
    ) {
        self.outside(meeting, site.place());
        for call in self.clauses.calls_of(|it| it.library.is_some() && it.library == row.library) {
            let is_kept = |&at: &usize| {
                call.row.is_some_and(|it| it.usage(at) == Usage::Callback && !it.may_bind(at))
            };
            for at in (0..call.args.len()).filter(is_kept) {
                self.search.resume(meeting, call.unit, call.args[at], meeting.path());
            }
        }
    }

    /// The system tells the name of a source file, which the program then opens.
    pub(super) fn own_file(&mut self, meeting: &Meeting<'a, Ask>, site: &Site<'a>, row: &Builtin) {
        let (view, resolver) = (self.clauses.view(site.unit), self.clauses.resolver);
        let Some(first) = site.arg(0).filter(|_| !meeting.path().contains(&Part::Anywhere)) else {
            return;
        };
        let file = if row.is(Trait::TellsLoad) {
            let is_file = matches!(first.functor(), Some(("file" | "source", 0)));
            (is_file && view.reading.head().is_none()).then_some(site.unit.file)
        } else if row.is(Trait::TellsExports) {
            let module = resolver.qualifier(site.unit.namespace, first).known();
            module.and_then(|it| resolver.names.file(it))
        } else {
            let mut inside = view.reading.named.iter().filter(|it| first.span().contains(it.span));
            inside.find_map(|it| it.callee.defined()).map(|id| resolver.predicate(id).place.file)
        };
        file.into_iter().for_each(|file| self.read_as_data(meeting, file, site.place()));
    }

    /// Whether a call that could give each predicate has been told which one. Asks about that name.
    pub(super) fn is_settled(
        &mut self,
        meeting: &Meeting<'a, Ask>,
        site: &Site<'a>,
        position: usize,
    ) -> bool {
        let is_head = site.row.is_some_and(|row| row.usage(position) == Usage::Pattern);
        let Some(head) = site.arg(position).filter(|_| is_head) else { return false };
        let head = if head.is(":", 2) { head.arg(1) } else { head };
        if self.clauses.is_sketched(site.unit, head) {
            return true;
        }
        let is_written_out = |id| {
            let predicate = self.modules.program.predicate(id);
            !self.modules.mentions().may_call(predicate.name, predicate.arity)
        };
        let is_named = site.is(Trait::TakesName)
            && self.clauses.is_given(site.unit, site.args[0], &is_written_out);
        if is_named {
            let (name, written) = (self.name_of(meeting, None), site.args[position]);
            let module = match written.is(":", 2) {
                true => self.clauses.resolver.qualifier(site.unit.namespace, written.arg(0)),
                false => meeting.module(),
            };
            self.search.ask_on(meeting, site.args[0], name, module, &[]);
        }
        is_named
    }

    /// The name in `current_predicate(Name/Arity)`, or a member of a module's exports.
    pub(super) fn enumerated_part(
        &mut self,
        meeting: &Meeting<'a, Ask>,
        site: &Site<'a>,
        row: &Builtin,
        position: usize,
    ) {
        let is_name = |part: &Part| matches!(part, Part::Argument { name, arity: 2, position: 0 } if name.as_str().starts_with('/'));
        let mut written = site.arg(position);
        while let Some(outer) = written.filter(|it| it.arity() == 2 && it.variable().is_none()) {
            written = Some(outer.arg(usize::from(outer.is(":", 2))));
        }
        if meeting.path().last().is_some_and(is_name)
            && written.is_none_or(|it| !self.clauses.is_bound(site.unit, it, true))
        {
            self.enumerated(meeting, site, row);
        }
    }

    /// A call gives each predicate of a module in turn.
    pub(super) fn enumerated(
        &mut self,
        meeting: &Meeting<'a, Ask>,
        site: &Site<'a>,
        row: &Builtin,
    ) {
        let Ask { fate, .. } = meeting.question();
        let subject =
            row.usages.iter().position(|it| matches!(it, Usage::Pattern | Usage::Indicators));
        let written = site.arg(subject.unwrap_or(0));
        let indicator = written.filter(|it| matches!(it.functor(), Some(("/" | "//", 2))));
        let qualified = indicator
            .map(|it| it.arg(0))
            .or(written)
            .filter(|it| it.is(":", 2))
            .map(|it| it.arg(0));
        let qualifier = qualified.or(written.filter(|_| subject.is_none()));
        let module = qualifier.map_or(Module::Known(site.unit.namespace), |it| {
            self.clauses.resolver.qualifier(site.unit.namespace, it)
        });
        let module = if module == Module::Any { meeting.module() } else { module };
        // A name that is called as it is has no arguments of its own.
        let arity =
            if row.usage(0) == Usage::Indicators { fate.arity_with(0) } else { fate.arity() };
        let tell = |this: &mut Self, module, kind| {
            this.tell_module(
                module,
                site.unit.namespace,
                arity,
                kind,
                site.place(),
                meeting.trail(),
            )
        };
        match fate {
            Fate::Piece { join, index, .. } => self.joins.open(join, index),
            Fate::Loaded { .. } | Fate::Opened { .. } => {}
            // Which module it is was not followed, so this is as if the name came from outside.
            _ if module == Module::Any => {
                let near = &self.modules.neighbours[site.unit.namespace.index()];
                for module in
                    [Module::Any].into_iter().chain(near.iter().map(|&id| Module::Known(id)))
                {
                    tell(self, module, ObstacleKind::Outside);
                }
            }
            _ if fate.reads_clauses() => {
                for id in self.modules.members_of(module, site.unit.namespace).to_vec() {
                    self.expose(id, fate.only_once(), site.place(), meeting.trail());
                }
            }
            _ if let Some(affix) = enumerated(self.clauses, site)
                .and_then(|(_, it)| required_affix(self.clauses, site, it)) =>
            {
                let obstacle =
                    self.obstacle(ObstacleKind::BuiltName, site.place(), meeting.trail());
                for &id in self.modules.members_of(module, site.unit.namespace) {
                    let predicate = self.modules.program.predicate(id);
                    if arity.admits(predicate.arity) && affix.fits(predicate.name) {
                        self.facts.obstruct(id, obstacle.clone());
                    }
                }
            }
            _ => tell(self, module, ObstacleKind::BuiltName),
        }
    }
}
