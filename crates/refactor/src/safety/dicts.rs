//! `Dict.name(…)` calls a predicate in the module that is the dict's tag, with two more arguments.

use hashbrown::HashSet;
use hornflow_ir::internal::builtins::Sort;
use hornflow_ir::internal::model::Place;
use hornflow_ir::internal::refs::{Reading, Unit, subterms};
use hornflow_syntax::{Notation, Symbol, Term, TermKind};

use super::facts::Facts;
use super::modules::Modules;
use super::obstacle::ObstacleKind;

#[derive(Default)]
pub(super) struct Dicts {
    /// The atoms that may be tags.
    tags: HashSet<Symbol>,
    functions: Vec<(Symbol, u32, Place)>,
}

impl Dicts {
    pub fn read<'a>(&mut self, unit: Unit, clause: Term<'a>, reading: &Reading<'a>) {
        let atom = |term: Term<'a>| (term.kind() == TermKind::Atom).then(|| term.name());
        for term in subterms(clause, |_| true) {
            match term.notation() {
                Notation::Dict => self.tags.extend(term.args().next().and_then(atom)),
                Notation::DictCall if term.arg(1).kind() == TermKind::Compound => {
                    let function = term.arg(1);
                    let place = Place { file: unit.file, span: function.span() };
                    self.functions.push((function.name(), function.arity() as u32 + 2, place));
                }
                _ => {}
            }
        }
        for call in &reading.named {
            if call.row.is_some_and(|row| row.sort(0) == Some(Sort::Dict)) {
                self.tags.extend(call.args.iter().copied().filter_map(atom));
            }
        }
    }

    pub fn append(&mut self, mut other: Dicts) {
        self.tags.extend(other.tags);
        self.functions.append(&mut other.functions);
    }

    pub fn block(&self, modules: &Modules<'_>, facts: &mut Facts) {
        for &(name, arity, place) in &self.functions {
            for &id in modules.namesakes.of(name, arity) {
                if self.tags.contains(&modules.program.predicate(id).module) {
                    facts.block(id, ObstacleKind::DictFunction, place);
                }
            }
        }
    }
}
