//! What a term is when it is run, before any name is resolved.

use hornflow_syntax::{Notation, Symbol, Term, TermKind};

use crate::builtins::Usage;
use crate::model::definition::Unification;
use crate::source::project::Language;

/// The outermost construct of a Prolog goal, closure or grammar body.
#[derive(Clone, Copy)]
pub enum Form<'a> {
    Conjunction(Term<'a>, Term<'a>),
    Disjunction(Term<'a>, Term<'a>),
    /// `Condition -> Then`, or `*->`.
    Conditional(Term<'a>, Term<'a>),
    /// `Module:Term`, where the module may be any term.
    Qualified(Term<'a>, Term<'a>),
    /// `Variables^Goal`.
    Existential(Term<'a>, Term<'a>),
    /// `\+ Body` in a grammar.
    Lookahead(Term<'a>),
    /// `{Goal}` in a grammar, or `!`, which is such a goal. `{}` has none.
    Embedded(Option<Term<'a>>),
    /// A list or a string in a grammar.
    Terminals,
    /// A name, which gets its arguments and any that are supplied.
    Call,
    /// A variable, or a call on a dict: its value is run.
    Computed,
    /// A number or a string.
    NoGoal,
}

impl<'a> Form<'a> {
    /// `usage` is [`Usage::Goal`] or [`Usage::Grammar`].
    #[inline(always)]
    pub fn of(term: Term<'a>, usage: Usage) -> Form<'a> {
        match (term.kind(), term.arity()) {
            (TermKind::Compound, 2) => Form::of_pair(term, usage),
            (TermKind::Variable, _) => Form::Computed,
            (_, 0..=1) if usage == Usage::Grammar => Form::of_short_nonterminal(term),
            (TermKind::Atom | TermKind::Compound, _) => Form::Call,
            _ => Form::NoGoal,
        }
    }

    #[inline(always)]
    fn of_pair(term: Term<'a>, usage: Usage) -> Form<'a> {
        let is_among = |names: &[Symbol]| names.contains(&term.name());
        let (left, right, is_grammar) = (|| term.arg(0), || term.arg(1), usage == Usage::Grammar);
        if is_among(&[Symbol::COLON]) {
            Form::Qualified(left(), right())
        } else if term.notation() == Notation::DictCall {
            Form::Computed
        } else if !is_grammar && usage != Usage::Goal(0) {
            Form::Call
        } else if is_among(&[Symbol::COMMA]) {
            Form::Conjunction(left(), right())
        } else if is_among(&[Symbol::SEMICOLON, Symbol::BAR]) {
            Form::Disjunction(left(), right())
        } else if is_among(&[Symbol::IF_THEN, Symbol::SOFT_IF_THEN]) {
            Form::Conditional(left(), right())
        } else if is_among(&[Symbol::CARET]) && !is_grammar {
            Form::Existential(left(), right())
        } else if is_among(&[Symbol::LIST_CELL]) && is_grammar {
            Form::Terminals
        } else {
            Form::Call
        }
    }

    /// A part of a grammar body that has at most one argument, and is no variable.
    fn of_short_nonterminal(term: Term<'a>) -> Form<'a> {
        match term.functor() {
            Some(("\\+", 1)) => Form::Lookahead(term.arg(0)),
            Some(("{}", _)) => Form::Embedded(term.args().next()),
            Some(("!", 0)) => Form::Embedded(Some(term)),
            Some(("[]", 0)) => Form::Terminals,
            Some(_) => Form::Call,
            None if term.kind() == TermKind::Number => Form::NoGoal,
            None => Form::Terminals,
        }
    }

    #[inline(always)]
    pub fn of_goal(term: Term<'a>) -> Form<'a> {
        Form::of(term, Usage::Goal(0))
    }

    /// Whether a name joins the head of a rule to its body.
    pub fn is_neck(name: &str, arity: u32) -> bool {
        matches!((name, arity), (":-" | "-->" | "=>" | "==>" | "?=>", 2))
    }

    /// Whether a name joins two parts of a body, or a module to its goal.
    pub fn is_connective(name: &str, arity: u32) -> bool {
        matches!((name, arity), ("," | ";" | "|" | "->" | "*->" | ":", 2))
    }

    /// Whether a term of this name only holds clauses or goals together.
    pub fn is_frame(name: &str, arity: u32) -> bool {
        Form::is_neck(name, arity)
            || Form::is_connective(name, arity)
            || matches!((name, arity), ("[|]", 2) | (":-" | "\\+" | "{}", 1))
    }
}

/// The outermost construct of a term that `html//1` renders.
#[derive(Clone, Copy)]
pub enum Html<'a> {
    /// `Module:Term`.
    Qualified(Term<'a>, Term<'a>),
    /// The head and the tail of a list.
    Sequence(Term<'a>, Term<'a>),
    /// Its attributes, if it has any, and its content.
    Element(Option<Term<'a>>, Term<'a>),
    /// The nonterminal that `\rule` calls.
    Rule(Term<'a>),
    /// A variable.
    Computed,
    Text,
}

impl<'a> Html<'a> {
    pub fn of(term: Term<'a>) -> Html<'a> {
        let is_plain = term.notation() == Notation::Plain;
        match term.functor() {
            _ if term.variable().is_some() => Html::Computed,
            Some((":", 2)) => Html::Qualified(term.arg(0), term.arg(1)),
            Some(("\\", 1)) if term.arg(0).is("[|]", 2) => Html::Element(None, term.arg(0)),
            Some(("\\", 1)) => Html::Rule(term.arg(0)),
            Some(("[|]", 2)) => Html::Sequence(term.arg(0), term.arg(1)),
            Some((_, 1)) if is_plain => Html::Element(None, term.arg(0)),
            Some((_, 2)) if is_plain => Html::Element(Some(term.arg(0)), term.arg(1)),
            _ => Html::Text,
        }
    }
}

/// How the arguments of a control construct are used, or none if `term` is no such construct.
pub fn control_usages(term: Term<'_>, usage: Usage, language: Language) -> Option<[Usage; 2]> {
    let mercury = term.functor().filter(|_| language == Language::Mercury);
    Some(match (mercury, Form::of(term, usage)) {
        (Some(("not" | "if", 1) | ("then" | "else", 2)), _) => [usage; 2],
        (Some(("." | "some" | "all" | "trace" | "require_complete_switch", 2)), _) => {
            [Usage::Data, usage]
        }
        (Some(("^", 2)), _) => return None,
        (_, Form::Conjunction(..) | Form::Disjunction(..) | Form::Conditional(..)) => [usage; 2],
        (_, Form::Qualified(..) | Form::Existential(..)) => [Usage::Data, usage],
        (_, Form::Lookahead(_)) => [usage; 2],
        (_, Form::Embedded(_)) => [Usage::Goal(0); 2],
        (_, Form::Call) if usage == Usage::Goal(0) && (term.is("\\+", 1) || term.is("!", 0)) => {
            [usage; 2]
        }
        _ => return None,
    })
}

/// A call that is part of the language, which no program can redefine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    True,
    Fail,
    Cut,
    Not,
    Unify(Unification),
}

impl Primitive {
    #[inline]
    pub fn of(name: &str, arity: usize, language: Language) -> Option<Primitive> {
        Some(match (name, arity) {
            ("true", 0) => Primitive::True,
            ("fail" | "false", 0) => Primitive::Fail,
            ("!", 0) => Primitive::Cut,
            ("\\+", 1) => Primitive::Not,
            ("=", 2) => Primitive::Unify(Unification::Any),
            _ if language != Language::Mlp => return None,
            ("=>", 2) => Primitive::Unify(Unification::Deconstruct),
            ("<=", 2) => Primitive::Unify(Unification::Construct),
            (":=", 2) => Primitive::Unify(Unification::Assign),
            ("<->", 2) => Primitive::Unify(Unification::Test),
            _ => return None,
        })
    }
}

/// What stands before the `>>` of a lambda: `Free/[Parameter, …]`.
pub struct Lambda<'a> {
    pub free: Option<Term<'a>>,
    pub parameters: Vec<Term<'a>>,
}

impl<'a> Lambda<'a> {
    /// None if the parameters are not written out.
    pub fn of(term: Term<'a>) -> Option<Lambda<'a>> {
        let free = term.is("/", 2).then(|| term.arg(0));
        let parameters = proper_list(if free.is_some() { term.arg(1) } else { term })?;
        Some(Lambda { free, parameters })
    }
}

/// The elements of a list that is written out to its end.
pub fn proper_list(term: Term<'_>) -> Option<Vec<Term<'_>>> {
    let (mut elements, mut rest) = (Vec::new(), term);
    while rest.is("[|]", 2) && rest.notation() != Notation::Text {
        elements.push(rest.arg(0));
        rest = rest.arg(1);
    }
    (rest.kind() == TermKind::EmptyList || rest.is("[]", 0)).then_some(elements)
}

/// Visits each occurrence of a variable with its number, in text order.
pub fn each_variable<'a>(mut term: Term<'a>, visit: &mut impl FnMut(Term<'a>, u32)) {
    while let Some(last) = term.args().next_back() {
        term.args().take(term.arity() - 1).for_each(|arg| each_variable(arg, visit));
        term = last;
    }
    if let Some(variable) = term.variable() {
        visit(term, variable);
    }
}
