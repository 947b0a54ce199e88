//! What a refactoring needs to know of the clause around a term.

use hashbrown::HashMap;
use hornflow_ir::internal::refs::{Form, Lambda, each_variable, subterms};
use hornflow_ir::internal::source::SourceFile;
use hornflow_syntax::{Notation, Symbol, Term};

use crate::patch::ancestors;

/// How often each name of a variable occurs in a clause.
#[derive(Default)]
pub(crate) struct Variables(HashMap<Symbol, u32>);

impl Variables {
    pub fn around(file: &SourceFile, term: Term<'_>) -> Variables {
        let mut counts = HashMap::new();
        each_variable(clause_around(file, term), &mut |it, _| {
            *counts.entry(it.name()).or_insert(0) += 1
        });
        Variables(counts)
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.contains_key(&Symbol::new(name))
    }

    pub fn count(&self, variable: Term<'_>) -> u32 {
        if variable.name().as_str() == "_" { 1 } else { self.0[&variable.name()] }
    }

    pub fn reserve(&mut self, name: &str) {
        self.0.entry(Symbol::new(name)).or_insert(0);
    }

    /// Reserves `wanted`, with a number after it if it is taken.
    pub fn fresh(&mut self, wanted: &str) -> String {
        let (mut name, mut number) = (wanted.to_owned(), 0);
        while self.has(&name) {
            number += 1;
            name = format!("{wanted}{number}");
        }
        self.reserve(&name);
        name
    }
}

pub(crate) fn has_named_variable(term: Term<'_>) -> bool {
    subterms(term, |_| true).any(|it| it.variable().is_some() && it.name().as_str() != "_")
}

/// Whether a variable occurs where it shares its value with a goal: not just in another branch, or
/// after a negation around the goal. One more occurrence in the goal is then no singleton.
pub(crate) fn is_in_scope(file: &SourceFile, goal: Term<'_>, name: Symbol) -> bool {
    let is_it = |term: Term<'_>| term.variable().is_some() && term.name() == name;
    let has = |term| subterms(term, |_| true).any(is_it);
    let (mut inner, mut is_negated) = (goal, false);
    has(goal)
        || ancestors(file, goal).into_iter().rev().any(|outer| {
            let own = std::mem::replace(&mut inner, outer);
            is_negated |= outer.is("\\+", 1);
            let counts = |part: &Term<'_>| {
                part.id() != own.id() && (!is_negated || part.span().start() < own.span().start())
            };
            !matches!(Form::of_goal(outer), Form::Disjunction(..))
                && outer.args().filter(counts).any(has)
        })
}

/// The whole clause or directive that a term stands in.
pub(crate) fn clause_around<'a>(file: &'a SourceFile, term: Term<'_>) -> Term<'a> {
    file.term(&file.items[file.item_at(term.span().start())])
}

/// A goal with the modules before it, and the term that it then stands in.
pub(crate) fn with_qualifiers<'a>(
    file: &'a SourceFile,
    goal: Term<'a>,
) -> (Term<'a>, Option<Term<'a>>) {
    let (mut around, mut whole) = (ancestors(file, goal), goal);
    while let Some(outer) = around.pop_if(|it| matches!(Form::of_goal(*it), Form::Qualified(..))) {
        whole = outer;
    }
    (whole, around.pop())
}

/// Whether this occurrence of a variable stands in the braces of a lambda `{Shared}/[…]>>Body`.
pub(crate) fn is_shared_by_lambda(file: &SourceFile, variable: Term<'_>) -> bool {
    let mut around = ancestors(file, variable).into_iter().rev().skip_while(|it| it.is(",", 2));
    let Some(braces) = around.next().filter(|it| it.is("{}", 1)) else { return false };
    let lambda = around.nth(1).filter(|it| it.is(">>", 2)).and_then(|it| Lambda::of(it.arg(0)));
    lambda.and_then(|it| it.free).is_some_and(|shared| shared.id() == braces.id())
}

/// The outermost calls on dicts in a term. They run before its goal does, and may fail or throw.
pub(crate) fn dict_calls(term: Term<'_>) -> Vec<Term<'_>> {
    let is_call = |term: Term<'_>| term.notation() == Notation::DictCall;
    subterms(term, |it| !is_call(it)).filter(|&it| is_call(it)).collect()
}
