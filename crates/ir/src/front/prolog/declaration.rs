//! The terms that declarations are made of.

use hornflow_syntax::{Symbol, Term, TermKind};

use super::rule::unqualified;
use crate::model::mode::{ArgMode, MetaArg};

/// `name/arity` or `name//arity`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Indicator {
    pub module: Option<Symbol>,
    pub name: Symbol,
    /// Hidden arguments included.
    pub arity: u32,
}

impl Indicator {
    pub fn of(term: Term<'_>) -> Option<Indicator> {
        let (outer, term) = unqualified(term);
        let hidden = match term.functor()? {
            ("/", 2) => 0,
            ("//", 2) => 2,
            _ => return None,
        };
        let (inner, name) = unqualified(term.arg(0));
        let arity = u32::from(small_number(term.arg(1))?) + hidden;
        (name.kind() == TermKind::Atom).then(|| Indicator {
            module: inner.or(outer),
            name: name.name(),
            arity,
        })
    }
}

fn small_number(term: Term<'_>) -> Option<u16> {
    (term.kind() == TermKind::Number).then(|| term.name().as_str().parse().ok())?
}

/// Visits the members of a declaration's argument, with their modules: through commas, lists,
/// qualifiers, `as` options and `is` determinisms.
pub fn each_listed<'a>(
    term: Term<'a>,
    module: Option<Symbol>,
    visit: &mut impl FnMut(Option<Symbol>, Term<'a>),
) {
    let (mut module, mut term) = (module, term);
    loop {
        let (qualifier, plain) = unqualified(term);
        module = qualifier.or(module);
        term = match plain.functor() {
            Some(("," | "[|]", 2)) => {
                each_listed(plain.arg(0), module, visit);
                plain.arg(1)
            }
            Some(("as", 2)) => plain.arg(0),
            Some(("is", 2)) if plain.arg(0).kind() == TermKind::Compound => plain.arg(0),
            _ if plain.kind() == TermKind::EmptyList || plain.is("[]", 0) => return,
            _ => return visit(module, plain),
        };
    }
}

/// One argument of a mode declaration: a word or a sign, perhaps with a type after it.
pub(super) fn arg_mode(term: Term<'_>) -> Option<ArgMode> {
    term.functor().filter(|&(_, arity)| arity <= 1).and_then(|(word, _)| ArgMode::from_word(word))
}

pub(super) fn meta_arg(term: Term<'_>) -> MetaArg {
    match (term.functor(), small_number(term)) {
        (_, Some(extra @ 0..=9)) => MetaArg::Closure(extra as u8),
        (Some((":" | "html", 0)), _) => MetaArg::Qualified,
        (Some(("^", 0)), _) => MetaArg::Existential,
        (Some(("//", 0)), _) => MetaArg::Grammar,
        // SICStus Prolog 3 and Ciao spell these out.
        (Some(("goal", 0)), _) => MetaArg::Closure(0),
        (Some(("pred", 1)), _) => small_number(term.arg(0))
            .map_or(MetaArg::Data, |extra| MetaArg::Closure(extra.min(9) as u8)),
        _ => MetaArg::Data,
    }
}
