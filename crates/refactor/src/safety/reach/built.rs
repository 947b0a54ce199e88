//! The arguments of a goal that is made from a name go to the predicate that it turns out to name.

use hashbrown::HashMap;
use hornflow_ir::internal::builtins::{BuiltinId, Part, Usage};
use hornflow_ir::internal::model::Callee;
use hornflow_ir::internal::refs::{Meeting, Module, ReferenceKind, Site, Unit};
use hornflow_syntax::{Symbol, Term};

use super::sinks::ask_for;
use super::{Arity, Ask, Fate, Reach};

/// One question is followed into this many names. Past that, any argument of its goals may be called.
const MOST_NAMES: usize = 256;

/// For each question about a name, the terms that are made of it, and the names that it has met.
#[derive(Default)]
pub(super) struct Built<'a>(HashMap<(Ask, Module), (Vec<Made<'a>>, Names)>);

/// None stands for all the rest.
type Names = Vec<Option<Symbol>>;

/// The variable in which a built-in makes code.
#[derive(Clone, Copy)]
struct Made<'a> {
    unit: Unit,
    term: Term<'a>,
    kind: ReferenceKind,
    supplied: u32,
}

impl<'a> Reach<'_, 'a> {
    /// Notes that an argument of a call is made of the answers to the question `name`.
    pub(super) fn add_made(
        &mut self,
        meeting: &Meeting<'a, Ask>,
        site: &Site<'a>,
        position: usize,
        name: Ask,
    ) {
        let (kind, supplied) = match meeting.question().fate {
            Fate::Code(Usage::Goal(supplied)) => (ReferenceKind::Call, supplied.into()),
            Fate::Code(Usage::Clause | Usage::Pattern) => (ReferenceKind::Stored, 0),
            _ => return,
        };
        let Some(term) = site.arg(position).filter(|_| meeting.path().is_empty()) else { return };
        let (all, names) = self.built.0.entry((name, meeting.module())).or_default();
        let made = Made { unit: site.unit, term, kind, supplied };
        if all.iter().any(|it| (it.unit, it.term.id(), it.kind) == (made.unit, term.id(), kind)) {
            return;
        }
        all.push(made);
        names.clone().into_iter().for_each(|own| self.pair(made, own, name, meeting.module()));
    }

    /// Notes an answer to a question about a name.
    pub(super) fn add_made_name(&mut self, ask: Ask, module: Module, name: Symbol) {
        let (all, names) = self.built.0.entry((ask, module)).or_default();
        let name = (names.len() < MOST_NAMES || names.contains(&Some(name))).then_some(name);
        if !names.contains(&name) {
            names.push(name);
            all.clone().into_iter().for_each(|made| self.pair(made, name, ask, module));
        }
    }

    fn pair(&mut self, made: Made<'a>, name: Option<Symbol>, ask: Ask, module: Module) {
        let Some(name) = name else {
            let handed = Ask { fate: Fate::Code(Usage::Callback), ..ask };
            return self.search.ask(made.unit, made.term, handed, module, &[Part::AnyArgument]);
        };
        for (callee, arity) in self.meant(made.unit, module, name, ask.fate.arity()) {
            let Some(written) = arity.checked_sub(made.supplied) else { continue };
            let mut site =
                self.clauses.site_of_held(made.unit, made.term, callee, arity, (name, written));
            site.kind = made.kind;
            for position in (0..arity as usize).filter(|_| made.kind.is_called()) {
                let ask = site.row.and_then(|row| ask_for(row.usage(position)));
                ask.into_iter().for_each(|it| self.search.ask_at(&site, position, it, module, &[]));
            }
            if site.row.is_none() {
                callee
                    .defined()
                    .into_iter()
                    .for_each(|id| self.facts.of_mut(id).has_found_call = true);
                self.search.add_code(site);
            }
        }
    }

    /// The predicates that a name may mean, each with its arity. Of the built-ins, those that take code.
    fn meant(&self, unit: Unit, module: Module, name: Symbol, arity: Arity) -> Vec<(Callee, u32)> {
        let takes_code =
            |usage: &Usage| usage.is_run() || matches!(usage, Usage::Clause | Usage::Pattern);
        let rows = BuiltinId::named(name).filter(|id| id.get().usages.iter().any(takes_code));
        let mut found: Vec<_> = rows.map(|id| (Callee::Builtin(id), id.get().arity)).collect();
        found.retain(|&(_, own)| arity.admits(own));
        if let Arity::Exactly(arity) = arity {
            let callees = self.search.callees(unit, module, name, arity).into_iter();
            found.extend(
                callees.filter(|it| !matches!(it, Callee::Builtin(_))).map(|it| (it, arity)),
            );
        } else {
            let own = self.named(module, name, arity).into_iter();
            found.extend(
                own.map(|id| (Callee::Defined(id), self.modules.program.predicate(id).arity)),
            );
        }
        // In a large program, only a callee that runs an argument is worth the steps.
        let runs_one = |id| !self.clauses.resolver.meta.of(id).is_empty();
        found.retain(|&(callee, _)| {
            !self.clauses.trusts_modes()
                || matches!(callee, Callee::Builtin(_))
                || callee.defined().is_some_and(runs_one)
        });
        found
    }
}
