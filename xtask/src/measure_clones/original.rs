//! The predicates that copies are made of.

use std::fmt;

use hornflow_ir::Program;
use hornflow_ir::internal::model::{Callee, GoalKind, PredId, Predicate};
use hornflow_ir::internal::prolog::{ClauseForm, WrittenClause};
use hornflow_ir::internal::source::SourceFile;
use hornflow_syntax::{Notation, Term};

use super::groups::Key;

/// The default of `--min-size`.
const LEAST_SIZE: usize = 16;

pub struct Original<'a> {
    pub predicate: &'a Predicate,
    pub file: &'a SourceFile,
    pub clauses: Vec<Clause<'a>>,
    pub size: usize,
    /// The offset past its last clause.
    pub end: usize,
}

pub struct Clause<'a> {
    pub term: Term<'a>,
    pub rule: WrittenClause<'a>,
    /// The calls that are written as `name(…)`, and whether each is recursive.
    pub calls: Vec<(Term<'a>, bool)>,
}

impl<'a> Original<'a> {
    /// The static predicates of reportable size that stand in one file under a plain head.
    pub fn all(program: &'a Program) -> Vec<Original<'a>> {
        let ids = (0..program.predicates.len()).map(PredId::new);
        ids.filter_map(|id| Original::of(program, id)).collect()
    }

    fn of(program: &'a Program, id: PredId) -> Option<Original<'a>> {
        let predicate = program.predicate(id);
        if !predicate.reported || predicate.dynamic || predicate.multifile {
            return None;
        }
        let (definition, file) =
            (&predicate.definition, program.project.file(predicate.place.file));
        let (mut clauses, mut end) = (Vec::new(), 0);
        for clause in &definition.clauses {
            let item = file
                .items
                .get(clause.item as usize)
                .filter(|_| clause.file == predicate.place.file)?;
            let (term, mut calls) = (file.term(item), Vec::new());
            let rule = WrittenClause::of(term, file.language);
            let is_plain = rule.head_module.is_none()
                && rule.head.notation() == Notation::Plain
                && rule.head.arity() == predicate.visible_arity() as usize
                && !matches!(rule.form, ClauseForm::DictFunction { .. });
            if !is_plain {
                return None;
            }
            definition.each_goal(&clause.body, &mut |goal| {
                let GoalKind::Call(callee) = goal.kind else { return };
                let is_it = |part: &Term<'_>| {
                    part.span() == goal.span
                        && part.name() == program.callee_name(callee)
                        && part.notation() == Notation::Plain
                };
                let is_own = |call: Term<'_>| {
                    callee == Callee::Defined(id) && call.arity() == rule.head.arity()
                };
                calls.extend(
                    subterms(term).into_iter().find(is_it).map(|call| (call, is_own(call))),
                );
            });
            clauses.push(Clause { term, rule, calls });
            end = item.span.end() as usize;
        }
        let size = clauses.iter().map(|clause| subterms(clause.term).len()).sum();
        (size >= LEAST_SIZE).then_some(Original { predicate, file, clauses, size, end })
    }

    pub fn key(&self) -> Key {
        let Predicate { name, arity, .. } = self.predicate;
        (self.file.path.display().to_string(), name.to_string(), *arity as usize)
    }
}

impl fmt::Display for Original<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "% {}", self.file.path.display())?;
        let text = |clause: &Clause<'_>| self.file.source.slice(clause.term.span());
        self.clauses.iter().try_for_each(|clause| writeln!(f, "{}.", text(clause)))
    }
}

/// A term and all that is written in it, each before its arguments.
pub fn subterms(term: Term<'_>) -> Vec<Term<'_>> {
    let (mut found, mut waiting) = (Vec::new(), vec![term]);
    while let Some(term) = waiting.pop() {
        found.push(term);
        if term.notation() != Notation::Text {
            waiting.extend(term.args().rev());
        }
    }
    found
}
