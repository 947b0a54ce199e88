//! The parts of a clause as it is written.

use hornflow_syntax::{Notation, Symbol, Term, TermKind};

use crate::refs::Form;
use crate::source::project::Language;

/// A fact or rule, taken apart.
#[derive(Clone, Copy)]
pub struct WrittenClause<'a> {
    pub form: ClauseForm<'a>,
    /// Without its module.
    pub head: Term<'a>,
    /// The module of `m:Head :- Body`, or of the whole clause.
    pub head_module: Option<Symbol>,
    /// The module of `m:(Head :- Body)`.
    pub body_module: Option<Symbol>,
    pub body: Option<Term<'a>>,
    /// Its neck is `==>`: a grammar rule that matches and commits, as `=>` does.
    pub is_matching_grammar: bool,
    /// The goal of `Head, Guard ==> Body`.
    pub grammar_guard: Option<Term<'a>>,
}

#[derive(Clone, Copy)]
pub enum ClauseForm<'a> {
    Plain,
    /// `Head, Guard => Body`.
    Matching {
        guard: Option<Term<'a>>,
    },
    /// `Head, Pushback --> Body`, or `==>`.
    Grammar {
        pushback: Option<Term<'a>>,
    },
    /// `Dict.head(…) := Result :- Body`, whose dict and result are two more arguments.
    DictFunction {
        dict: Term<'a>,
        result: Term<'a>,
    },
}

impl<'a> WrittenClause<'a> {
    /// Takes apart a clause that is no directive. The head may be any term.
    pub fn of(clause: Term<'a>, language: Language) -> WrittenClause<'a> {
        let (body_module, clause) = unqualified(clause);
        let before_comma = |left: Term<'a>| {
            if left.is(",", 2) { (left.arg(0), Some(left.arg(1))) } else { (left, None) }
        };
        // CHR and many parsers declare `==>` themselves, and give it their own meaning.
        let is_matching_grammar =
            clause.is("==>", 2) && language == Language::Prolog && !clause.has_declared_name();
        let mut grammar_guard = None;
        let (head, form, body) = match clause.functor() {
            _ if is_matching_grammar => {
                let (head, extra) = before_comma(clause.arg(0));
                let pushback =
                    extra.filter(|it| it.is("[|]", 2) || it.kind() == TermKind::EmptyList);
                grammar_guard = extra.filter(|_| pushback.is_none());
                (head, ClauseForm::Grammar { pushback }, Some(clause.arg(1)))
            }
            Some((":-", 2)) => (clause.arg(0), ClauseForm::Plain, Some(clause.arg(1))),
            Some(("-->", 2)) => {
                let (head, pushback) = before_comma(clause.arg(0));
                (head, ClauseForm::Grammar { pushback }, Some(clause.arg(1)))
            }
            Some(("=>", 2)) if language == Language::Prolog => {
                let (head, guard) = before_comma(clause.arg(0));
                (head, ClauseForm::Matching { guard }, Some(clause.arg(1)))
            }
            _ => (clause, ClauseForm::Plain, None),
        };
        let (head_module, head) = unqualified(head);
        let rule = WrittenClause {
            form,
            head,
            head_module: head_module.or(body_module),
            body_module,
            body,
            is_matching_grammar,
            grammar_guard,
        };
        if matches!(form, ClauseForm::Plain)
            && head.is(":=", 2)
            && head.arg(0).notation() == Notation::DictCall
        {
            let form = ClauseForm::DictFunction { dict: head.arg(0).arg(0), result: head.arg(1) };
            return WrittenClause { form, head: head.arg(0).arg(1), ..rule };
        }
        rule
    }

    /// The arity of its predicate, hidden arguments included.
    pub fn arity(&self) -> u32 {
        let hidden =
            matches!(self.form, ClauseForm::Grammar { .. } | ClauseForm::DictFunction { .. });
        self.head.arity() as u32 + if hidden { 2 } else { 0 }
    }
}

/// Whether a name joins the parts of a rule or of a body. Its operands are no arguments.
pub(crate) fn is_neck_or_control(name: &str, arity: u32) -> bool {
    Form::is_neck(name, arity) || Form::is_connective(name, arity) || (name, arity) == ("<=>", 2)
}

/// The goal of `:- Goal` or `?- Goal`.
#[inline]
pub fn directive_goal(clause: Term<'_>) -> Option<Term<'_>> {
    (clause.arity() == 1 && matches!(clause.name().as_str(), ":-" | "?-")).then(|| clause.arg(0))
}

/// A term without the atoms that qualify it, and the innermost of them.
#[inline]
pub(super) fn unqualified(mut term: Term<'_>) -> (Option<Symbol>, Term<'_>) {
    let mut module = None;
    while term.name() == Symbol::COLON && term.arity() == 2 && term.arg(0).kind() == TermKind::Atom
    {
        module = Some(term.arg(0).name());
        term = term.arg(1);
    }
    (module, term)
}

/// If a directive opens or closes a test unit, the unit that is open after it.
pub fn unit_after(goal: Term<'_>) -> Option<Option<Symbol>> {
    match goal.functor()? {
        ("begin_tests", 1 | 2) => Some(Some(goal.arg(0).name())),
        ("end_tests", 1) => Some(None),
        _ => None,
    }
}
