//! The parts of a clause as it is written, in any of the languages.

use hornflow_ir::Language;
use hornflow_ir::internal::model::PredicateKind;
use hornflow_ir::internal::prolog::{ClauseForm, WrittenClause};
use hornflow_syntax::{Notation, Term};
use smallvec::SmallVec;

/// What joins a head to its body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Neck {
    /// `:-`, or none.
    Plain,
    /// `=>`.
    Matching,
    /// `-->`.
    Grammar,
}

impl Neck {
    pub fn as_str(self) -> &'static str {
        match self {
            Neck::Plain => ":-",
            Neck::Matching => "=>",
            Neck::Grammar => "-->",
        }
    }

    /// The goals that always succeed and always fail, in a body with this neck.
    pub fn trivial_goals(self) -> (&'static str, &'static str) {
        if self == Neck::Grammar { ("[]", "{fail}") } else { ("true", "fail") }
    }
}

pub(crate) struct Parts<'a> {
    pub neck: Neck,
    /// Without its module.
    pub head: Term<'a>,
    pub guard: Option<Term<'a>>,
    pub body: Option<Term<'a>>,
    /// A pushback, a dict or a function's result.
    pub extras: SmallVec<[Term<'a>; 2]>,
}

impl<'a> Parts<'a> {
    pub fn of(clause: Term<'a>, language: Language, kind: PredicateKind) -> Parts<'a> {
        let WrittenClause { form, mut head, body, grammar_guard, .. } =
            WrittenClause::of(clause, language);
        let (mut neck, mut guard, mut extras) = (Neck::Plain, None, SmallVec::new());
        match form {
            ClauseForm::Plain => {}
            ClauseForm::Matching { guard: written } => (neck, guard) = (Neck::Matching, written),
            ClauseForm::Grammar { pushback } => {
                (neck, guard) = (Neck::Grammar, grammar_guard);
                extras.extend(pushback);
            }
            ClauseForm::DictFunction { dict, result } => extras.extend([dict, result]),
        }
        if language == Language::Mercury {
            if kind == PredicateKind::Function && head.is("=", 2) {
                extras.push(head.arg(1));
                head = head.arg(0);
            }
            while head.is(".", 2) {
                head = head.arg(1);
            }
        }
        Parts { neck, head, guard, body, extras }
    }
}

/// The elements between one pair of brackets, and the tail.
pub(crate) fn list_parts(mut list: Term<'_>) -> impl Iterator<Item = Term<'_>> {
    let (mut is_cell, mut is_done) = (true, false);
    std::iter::from_fn(move || {
        if !is_cell {
            return (!std::mem::replace(&mut is_done, true)).then_some(list);
        }
        let element = list.arg(0);
        list = list.arg(1);
        // A list after the bar starts at its own bracket, ahead of its first element.
        is_cell = list.notation() == Notation::List
            && list.arity() == 2
            && list.span().start() >= list.arg(0).outer_span().start();
        Some(element)
    })
}
