//! Names as they are written, and the heads of clauses and declarations.

use hornflow_syntax::{Span, Symbol, Term, TermKind};
use smallvec::SmallVec;

pub(super) use crate::front::terms::{operands, split};

/// A name, with as much of its module as is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Name {
    pub qualifier: Option<Symbol>,
    pub base: Symbol,
}

impl Name {
    /// The name of `term`, and the part of it that holds the arguments.
    pub fn of(term: Term<'_>) -> Option<(Name, Term<'_>)> {
        let (qualifier, last) = if term.is(".", 2) {
            (Some(module_name(term.arg(0))?), term.arg(1))
        } else {
            (None, term)
        };
        let is_named = matches!(last.kind(), TermKind::Atom | TermKind::EmptyList)
            || (last.kind() == TermKind::Compound && !is_application(last));
        is_named.then(|| (Name { qualifier, base: last.name() }.without_underscores(), last))
    }

    /// `io__write` is the old spelling of `io.write`.
    fn without_underscores(self) -> Name {
        let text = self.base.as_str();
        if !text.as_bytes().windows(2).any(|pair| pair == b"__") {
            return self;
        }
        match text.rsplit_once("__") {
            Some((module, base)) if !module.is_empty() && !base.is_empty() => {
                let module = Symbol::new(&module.replace("__", "."));
                Name { qualifier: Some(join(self.qualifier, module)), base: Symbol::new(base) }
            }
            _ => self,
        }
    }

    /// Whether the qualifier, if any, is the end of `module`.
    pub fn may_be_in(self, module: Symbol) -> bool {
        self.qualifier.is_none_or(|qualifier| {
            let outer = module.as_str().strip_suffix(qualifier.as_str());
            outer.is_some_and(|outer| outer.is_empty() || outer.ends_with('.'))
        })
    }

    /// The name of the function that updates this field.
    pub fn updater(self) -> Name {
        Name { base: Symbol::new(&format!("{} :=", self.base)), ..self }
    }
}

pub(super) fn join(outer: Option<Symbol>, inner: Symbol) -> Symbol {
    outer.map_or(inner, |outer| Symbol::new(&format!("{outer}.{inner}")))
}

/// `a.b.c` as one symbol.
pub(super) fn module_name(term: Term<'_>) -> Option<Symbol> {
    let (name, last) = Name::of(term)?;
    (last.arity() == 0).then(|| join(name.qualifier, name.base))
}

pub(super) fn without_purity(mut term: Term<'_>) -> Term<'_> {
    while matches!(term.functor(), Some(("impure" | "semipure", 1))) {
        term = term.arg(0);
    }
    term
}

/// Whether a term applies a closure: `F(A, B)`, or ``A `F` B``.
pub(super) fn is_application(term: Term<'_>) -> bool {
    term.arity() > 0 && term.name().as_str().is_empty()
}

/// Whether an argument is `!X`, which stands for two.
pub fn is_state_pair(term: Term<'_>) -> bool {
    term.is("!", 1) && term.arg(0).kind() == TermKind::Variable
}

/// `name(Args)`, `name(Args) = Result`, or a field access that stands for the latter.
#[derive(Clone)]
pub(super) struct Head<'a> {
    pub name: Name,
    pub args: SmallVec<[Term<'a>; 8]>,
    pub result: Option<Term<'a>>,
    /// The term whose arguments are `args`; none for a field access.
    pub written: Option<Term<'a>>,
    pub span: Span,
}

impl<'a> Head<'a> {
    pub fn of(term: Term<'a>) -> Option<Head<'a>> {
        let (left, result) = split(term, "=");
        let (access, value) = split(left, ":=");
        let span = term.span();
        if access.is("^", 2) {
            let (name, field) = Name::of(access.arg(1))?;
            let name = if value.is_some() { name.updater() } else { name };
            let args = field.args().chain([access.arg(0)]).chain(value).collect();
            return Some(Head { name, args, result, written: None, span });
        }
        let (name, last) = Name::of(left)?;
        Some(Head { name, args: last.args().collect(), result, written: Some(last), span })
    }

    /// The arguments, then any result.
    pub fn terms(&self) -> impl Iterator<Item = Term<'a>> {
        self.args.iter().copied().chain(self.result)
    }
}

/// A clause, taken apart.
#[derive(Clone)]
pub(super) struct MercuryClause<'a> {
    pub head: Head<'a>,
    pub body: Option<Term<'a>>,
    pub grammar: bool,
}

impl<'a> MercuryClause<'a> {
    pub fn of(term: Term<'a>) -> Option<MercuryClause<'a>> {
        let grammar = term.is("-->", 2);
        let (head, body) = split(term, if grammar { "-->" } else { ":-" });
        Some(MercuryClause { head: Head::of(head)?, body, grammar })
    }

    /// Hidden arguments included.
    pub fn arity(&self) -> usize {
        let width = |&arg: &Term<'_>| 1 + usize::from(is_state_pair(split(arg, "::").0));
        self.head.args.iter().map(width).sum::<usize>()
            + usize::from(self.head.result.is_some())
            + 2 * usize::from(self.grammar)
    }
}
