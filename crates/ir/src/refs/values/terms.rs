//! The search inside one clause: into terms, out of them, and from a variable to its occurrences.

use std::sync::Arc;

use hornflow_syntax::{Notation, Symbol, Term, TermKind};

use super::clauses::{ClauseView, Site};
use super::question::{Asked, Context, Met, Question};
use super::search::Search;
use crate::Language;
use crate::builtins::{Construct, Part, Usage};
use crate::front::prolog::{ClauseForm, WrittenClause};
use crate::model::definition::Callee;
use crate::refs::{Argument, Form, Leaf, ReferenceKind, Unit};

/// The name that an argument is the value of, in `name = Value` or in a dict.
fn key_at(term: Term<'_>, position: usize) -> Option<Symbol> {
    let is_value = match term.notation() {
        Notation::Dict => position > 0 && position.is_multiple_of(2),
        _ => position == 1 && term.is("=", 2),
    };
    is_value
        .then(|| term.arg(position - 1))
        .filter(|key| key.kind() == TermKind::Atom)
        .map(Term::name)
}

impl<'a, Q: Question> Search<'_, 'a, Q> {
    pub(super) fn inward(&mut self, unit: Unit, term: Term<'a>, asked: Asked<Q>) {
        match term.notation() {
            Notation::DictCall
                if matches!(term.arg(1).kind(), TermKind::Atom | TermKind::Number) =>
            {
                // A list of options may stand for the dict.
                for outer in [&[Part::AnyArgument][..], &[Part::Element, Part::AnyArgument]] {
                    self.push(unit, Some(term.arg(0)), asked.at(outer, &asked.path));
                }
                return;
            }
            // A function or a quotation may give any part of what it is handed.
            Notation::DictCall | Notation::QuasiQuotation => {
                self.function_results(term.arg(1), &asked);
                let asked = asked.at(&[Part::Anywhere], &[]);
                return term.args().for_each(|arg| self.push(unit, Some(arg), asked.clone()));
            }
            _ => {}
        }
        let Some((&first, rest)) = asked.path.split_first() else {
            return self.meet(unit, Met::Term(term), asked);
        };
        let is_list = term.is("[|]", 2);
        match first {
            Part::Anywhere => {
                let parts = term.args().filter(|_| term.notation() != Notation::Text);
                parts.for_each(|arg| self.push(unit, Some(arg), asked.clone()));
                match rest {
                    [] => self.meet(unit, Met::Term(term), asked),
                    _ => self.push(unit, Some(term), asked.at(rest, &[])),
                }
            }
            // A module qualifier is no obstacle, as a meta-argument gains one.
            Part::Argument { name, arity: 2, position: 0 }
                if term.is(":", 2) && name == term.name() =>
            {
                self.push(unit, Some(term.arg(0)), asked.at(rest, &[]))
            }
            _ if term.is(":", 2) => self.push(unit, Some(term.arg(1)), asked),
            Part::Element if is_list => {
                self.push(unit, Some(term.arg(0)), asked.at(rest, &[]));
                self.push(unit, Some(term.arg(1)), asked);
            }
            // The pairs of two dicts may be written in any order.
            Part::Argument { name, position: 1.., .. }
                if term.notation() == Notation::Dict && name == term.name() =>
            {
                let values = term.args().skip(2).step_by(2);
                values.for_each(|value| self.push(unit, Some(value), asked.at(rest, &[])))
            }
            Part::Argument { name, arity, position }
                if (name, arity as usize) == (term.name(), term.arity()) =>
            {
                self.push(unit, Some(term.arg(position as usize)), asked.at(rest, &[]))
            }
            // An option may be written `name = Value`, and a list of them as a dict.
            Part::Argument { name, arity: 1, .. }
                if term.is("=", 2) && key_at(term, 1) == Some(name) =>
            {
                self.push(unit, Some(term.arg(1)), asked.at(rest, &[]))
            }
            Part::Element
                if term.notation() == Notation::Dict
                    && let [Part::Argument { name, arity: 1, .. }, rest @ ..] = rest =>
            {
                for at in (0..term.arity()).filter(|&at| key_at(term, at) == Some(*name)) {
                    self.push(unit, Some(term.arg(at)), asked.at(rest, &[]));
                }
            }
            Part::AnyArgument => {
                term.args().for_each(|arg| self.push(unit, Some(arg), asked.at(rest, &[])))
            }
            Part::Supplied { count, position } => {
                self.enter_closure(unit, term, count, position, asked.at(rest, &[]))
            }
            Part::Element | Part::Argument { .. } => {}
        }
    }

    /// Goes to what the program's own functions on dicts give back, if `call` may mean them.
    fn function_results(&mut self, call: Term<'a>, asked: &Asked<Q>) {
        let (clauses, arity) = (self.clauses, call.arity() as u32 + 2);
        for &id in clauses.refs.iter().flat_map(|refs| refs.namesakes.of(call.name(), arity)) {
            for head in clauses.clauses_of(Callee::Defined(id), arity) {
                let clause = WrittenClause::of(clauses.resolver.term(head.unit), Language::Prolog);
                if let ClauseForm::DictFunction { result, .. } = clause.form {
                    self.push(head.unit, Some(result), asked.within(Context::Before(u32::MAX)));
                }
            }
        }
    }

    pub(super) fn variable(&mut self, view: &Arc<ClauseView<'a>>, variable: u32, asked: &Asked<Q>) {
        let horizon = match asked.context {
            // A closure gets its arguments when it is called, which may be at any later time.
            Context::Before(offset) if !asked.is_supplied() => offset,
            _ => u32::MAX,
        };
        let mut settled: Vec<Term<'a>> = Vec::new();
        let mut occurrences = &view.occurrences[variable as usize][..];
        // What a caller has given, no later goal can make another term.
        if !asked.question.is_forward()
            && asked.path.is_empty()
            && self.clauses.is_input(view, occurrences[0])
        {
            occurrences = &occurrences[..1];
        }
        for &occurrence in occurrences.iter().take_while(|it| it.span().start() < horizon) {
            if settled.iter().any(|&goal| view.has_run(goal, occurrence)) {
                continue;
            }
            let whole = view.arguments.get(&occurrence.id()).into_iter().flatten();
            for at in whole.filter(|_| asked.question.is_forward() && asked.path.is_empty()) {
                let site =
                    self.clauses.site_of_named(view.unit, &view.reading.named[at.named as usize]);
                settled.extend(
                    asked
                        .question
                        .is_settled_by(self.clauses, &site, at.position as usize)
                        .then_some(site.term),
                );
            }
            let trail = self.step(view.place(occurrence), asked.trail);
            self.outward(view, occurrence, Asked { trail, ..asked.clone() });
        }
    }

    /// Climbs from a term to the goal or head that it stands in.
    pub(super) fn outward(
        &mut self,
        view: &Arc<ClauseView<'a>>,
        mut term: Term<'a>,
        mut asked: Asked<Q>,
    ) {
        self.budget -= 1;
        loop {
            for &leaf in view.code.get(&term.id()).into_iter().flatten() {
                self.code(view, view.reading.leaves[leaf as usize], &asked);
            }
            if let Some(&Argument { named, position }) = view.parameters.get(&term.id()) {
                let site =
                    self.clauses.site_of_named(view.unit, &view.reading.named[named as usize]);
                return self.leave(&site, position as usize, asked);
            }
            if let Some(arguments) = view.arguments.get(&term.id()) {
                for &Argument { named, position } in arguments {
                    let site =
                        self.clauses.site_of_named(view.unit, &view.reading.named[named as usize]);
                    self.enter(site, position as usize, asked.clone());
                }
                return;
            }
            let Some(&(parent, position)) = view.parents.get(&term.id()) else { return };
            if parent.is("[|]", 2)
                && let Some((lambda, supplied)) = view.held_lambda(parent, term)
            {
                self.outward(view, lambda, asked.at(&[supplied], &asked.path));
            }
            let argument =
                Part::Argument { name: parent.name(), arity: parent.arity() as u32, position };
            self.through_data(view.unit, parent, argument, &asked);
            asked = match (parent.functor(), position) {
                _ if matches!(parent.notation(), Notation::DictCall | Notation::QuasiQuotation) => {
                    asked.at(&[Part::Anywhere], &[])
                }
                (Some((":", 2)), 1) => asked.stripped(),
                (Some(("[|]", 2)), 0) if view.is_built_name(parent, term) => {
                    asked.at(&[argument], &asked.path)
                }
                (Some(("[|]", 2)), 0) => asked.at(&[Part::Element], &asked.path),
                (Some(("[|]", 2)), _)
                    if matches!(asked.path.first(), Some(Part::Element | Part::Anywhere)) =>
                {
                    asked
                }
                (Some(("[|]", 2)), _) => return,
                _ => asked.at(&[argument], &asked.path),
            };
            term = parent;
        }
    }

    /// A term that is run or asserted, though it is not written as a goal or a head.
    fn code(&mut self, view: &Arc<ClauseView<'a>>, leaf: Leaf<'a>, asked: &Asked<Q>) {
        if leaf.term.variable().is_some() && asked.question.is_forward() {
            self.meet(view.unit, Met::Code(leaf), asked.clone());
        }
        match (asked.path.first().copied(), leaf.usage) {
            (Some(Part::Element | Part::Anywhere), Usage::Grammar) => {
                self.push(view.unit, None, asked.clone())
            }
            (Some(Part::Supplied { .. }), Usage::Grammar) => {
                self.push(view.unit, None, asked.at(&asked.path[1..], &[]))
            }
            (Some(Part::Argument { name, arity, position }), usage)
                if leaf.term.variable().is_some() =>
            {
                let (kind, supplied) = match usage {
                    Usage::Goal(0) => (ReferenceKind::Call, 0),
                    Usage::Goal(supplied) => (ReferenceKind::Closure, supplied),
                    Usage::Clause | Usage::Pattern => (ReferenceKind::Stored, 0),
                    _ => (ReferenceKind::Closure, 2),
                };
                let whole = arity + u32::from(supplied);
                for callee in self.callees(view.unit, leaf.module, name, whole) {
                    let site = self.clauses.site(
                        view.unit,
                        leaf.term,
                        kind,
                        callee,
                        whole,
                        Default::default(),
                    );
                    self.enter(
                        Site { held: Some((name, arity)), ..site },
                        position as usize,
                        asked.at(&asked.path[1..], &[]),
                    );
                }
            }
            _ => {}
        }
    }

    /// Goes to every list that the nonterminals of a clause read or leave.
    pub(super) fn lists(&mut self, view: &Arc<ClauseView<'a>>, asked: &Asked<Q>) {
        for named in &view.reading.named {
            let site = || self.clauses.site_of_named(view.unit, named);
            if matches!(named.kind, ReferenceKind::Head | ReferenceKind::Call)
                && named.args.len() + 2 == named.arity as usize
            {
                let site = site();
                (named.args.len()..named.arity as usize)
                    .for_each(|at| self.enter(site.clone(), at, asked.clone()));
            } else if named.construct() == Some(Construct::Phrase) {
                let site = site();
                (1..named.arity as usize).for_each(|at| self.leave(&site, at, asked.clone()));
            }
        }
        for leaf in view.reading.leaves.iter().filter(|leaf| leaf.usage == Usage::Grammar) {
            self.push(view.unit, Some(leaf.term), asked.clone());
            for position in
                (0..2).filter(|_| matches!(Form::of(leaf.term, Usage::Grammar), Form::Computed))
            {
                self.push(
                    view.unit,
                    Some(leaf.term),
                    asked.at(&[Part::Supplied { count: 2, position }], &asked.path),
                );
            }
        }
    }
}
