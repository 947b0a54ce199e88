//! The goals that take a term apart, and only go on if it has one of a few names.

use hornflow_ir::internal::builtins::{Builtin, BuiltinId, Part, Trait, Usage};
use hornflow_ir::internal::refs::{ClauseView, Clauses, Form, ReferenceKind, Site, text_of};
use hornflow_syntax::{Symbol, Term, TermKind};

/// A test with more names than this is not worth listing.
const MOST_NAMES: usize = 256;
/// A test of a name is looked for among so many goals.
const MOST_BETWEEN: usize = 4;

/// The names that get past `functor/3`, `=..` or their kin: the one that it is given, or those
/// that the very next goal accepts.
pub(super) fn tested_names<'a>(clauses: &Clauses<'a>, site: &Site<'a>) -> Option<Vec<Symbol>> {
    let name = name_argument(site)?;
    match name.variable() {
        Some(variable) => {
            let view = clauses.view(site.unit);
            accepted(clauses, &view, view.next_goal(site.term)?, variable)
        }
        None => Some(vec![atom(name)?]),
    }
}

/// The same for a prefix or a suffix that the name must have.
pub(super) fn tested_affix<'a>(clauses: &Clauses<'a>, site: &Site<'a>) -> Option<Affix> {
    required_affix(clauses, site, name_argument(site)?)
}

/// The term that stands for the name in `functor/3`, `=..` or their kin.
pub(super) fn name_argument<'a>(site: &Site<'a>) -> Option<Term<'a>> {
    let second = site.arg(1)?;
    if site.arity == 2 { second.is("[|]", 2).then(|| second.arg(0)) } else { Some(second) }
}

fn atom(term: Term<'_>) -> Option<Symbol> {
    (term.kind() == TermKind::Atom).then(|| term.name())
}

/// The values of a variable for which a goal can do anything but fail.
fn accepted<'a>(
    clauses: &Clauses<'a>,
    view: &ClauseView<'a>,
    goal: Term<'a>,
    variable: u32,
) -> Option<Vec<Symbol>> {
    let (mut pending, mut names) = (vec![goal], Vec::new());
    while let Some(goal) = pending.pop() {
        match Form::of_goal(goal) {
            Form::Disjunction(first, rest) => pending.extend([first, rest]),
            Form::Conjunction(first, _) | Form::Conditional(first, _) => pending.push(first),
            _ => {
                let call = view.names(goal).find(|it| it.kind == ReferenceKind::Call)?;
                let site = clauses.site_of_named(view.unit, call);
                let position = site.args.iter().position(|it| it.variable() == Some(variable))?;
                names.extend(accepted_by_call(clauses, &site, position)?);
            }
        }
    }
    (names.len() <= MOST_NAMES).then_some(names)
}

fn accepted_by_call<'a>(
    clauses: &Clauses<'a>,
    site: &Site<'a>,
    position: usize,
) -> Option<Vec<Symbol>> {
    match site.row {
        Some(row) if row.is(Trait::Matches) => Some(vec![atom(site.arg(1 - position)?)?]),
        Some(row) if position == 0 && takes_element(row) => {
            site.list(1)?.into_iter().map(atom).collect()
        }
        Some(_) => None,
        None => {
            let predicate = clauses.resolver.predicate(site.callee.defined()?);
            (predicate.has_clauses && !predicate.dynamic && !predicate.multifile).then_some(())?;
            let heads = clauses.clauses_of(site.callee, site.arity).take(MOST_NAMES + 1);
            heads.map(|head| atom(head.arg(position)?)).collect()
        }
    }
}

/// Whether its first argument is an element of its second, as in `member/2`.
fn takes_element(row: &Builtin) -> bool {
    row.arity == 2
        && row.is(Trait::Rearranges)
        && matches!(row.signature.as_deref(), Some([element, list])
            if element.path.is_empty() && list.path[..] == [Part::Element])
}

/// Whether a term of this name may be a call that runs a goal, or that asserts a clause.
pub(super) fn takes_code(clauses: &Clauses<'_>, name: Symbol) -> bool {
    let is_code = |usage: &Usage| usage.is_run() || *usage == Usage::Clause;
    BuiltinId::named(name).any(|row| row.get().usages.iter().any(is_code))
        || clauses.named(name).any(|id| !clauses.resolver.meta.of(id).is_empty())
}

/// A text that a name must start or end with.
#[derive(Clone, Copy)]
pub(super) enum Affix {
    Prefix(Symbol),
    Suffix(Symbol),
}

impl Affix {
    pub fn fits(self, name: Symbol) -> bool {
        match self {
            Affix::Prefix(text) => name.as_str().starts_with(text.as_str()),
            Affix::Suffix(text) => name.as_str().ends_with(text.as_str()),
        }
    }
}

/// What the name of `term`, or the name that it is, must be like to get past the goals after a
/// call. Only goals that do nothing else may come between.
pub(super) fn required_affix<'a>(
    clauses: &Clauses<'a>,
    site: &Site<'a>,
    term: Term<'a>,
) -> Option<Affix> {
    let view = clauses.view(site.unit);
    let mut names = vec![term.variable()?];
    for goal in std::iter::successors(view.next_goal(site.term), |&it| view.next_goal(it))
        .take(MOST_BETWEEN)
    {
        let call = clauses.site_of_named(site.unit, view.names(goal).next()?);
        let is_name = |it: Term<'a>| it.variable().is_some_and(|it| names.contains(&it));
        let is_zero = |it: Term<'a>| it.kind() == TermKind::Number && it.name().as_str() == "0";
        match call.args[..] {
            [start, end, whole] if call.is(Trait::Concatenates) && is_name(whole) => {
                return text_of(start).map(Affix::Prefix).or(text_of(end).map(Affix::Suffix));
            }
            [whole, before, _, after, part] if call.is(Trait::Cuts) && is_name(whole) => {
                let part = text_of(part)?;
                return is_zero(before)
                    .then_some(Affix::Prefix(part))
                    .or(is_zero(after).then_some(Affix::Suffix(part)));
            }
            [whole, ..] if call.is(Trait::Builds) && is_name(whole) => {
                names.extend(name_argument(&call).and_then(Term::variable))
            }
            _ => (call.is(Trait::Pure) && call.row?.meta.is_none()).then_some(())?,
        }
    }
    None
}
