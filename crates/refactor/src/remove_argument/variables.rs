//! The variables that lose an occurrence, and what the compiler would say of them.

use hashbrown::HashMap;
use hornflow_ir::Language;
use hornflow_ir::internal::builtins::{BuiltinId, Trait, Usage};
use hornflow_ir::internal::refs::{Form, Lambda, each_variable, subterms};
use hornflow_ir::internal::source::SourceFile;
use hornflow_syntax::{Notation, Span, Term};

use super::callers::Gone;
use crate::clause::{Variables, clause_around};
use crate::patch::{FilePatch, ancestors};

/// A variable that is left more often than this is not searched for a branch in which it is alone.
const OCCURRENCES_COMPARED: usize = 16;

/// Takes a variable out of the shared ones of a lambda whose body no longer has it.
pub(super) fn unshare<'p>(file: &mut FilePatch<'p>, inside: Term<'p>, gone: &mut Gone) {
    let clause = clause_around(file.source, inside);
    for operation in subterms(clause, |_| true).filter(|it| it.is(">>", 2)) {
        let shared =
            Lambda::of(operation.arg(0)).and_then(|it| it.free).filter(|it| it.is("{}", 1));
        let Some(shared) = shared.filter(|&it| !gone.holds(it)) else { continue };
        let is_lost = |member: &Term<'_>| {
            let body = subterms(operation.arg(1), |_| true);
            let mut own = body
                .filter(|it| it.variable().is_some() && it.variable() == member.variable())
                .peekable();
            own.peek().is_some() && own.all(|it| gone.holds(it))
        };
        let members = subterms(shared.arg(0), |it| it.is(",", 2)).filter(|it| !it.is(",", 2));
        let (lost, kept): (Vec<_>, Vec<_>) = members.partition(is_lost);
        if kept.is_empty() {
            file.drop_prefix(operation.arg(0));
        } else {
            lost.iter().for_each(|&member| file.remove_member(member));
        }
        gone.spans.extend(lost.iter().map(|member| member.span()));
        gone.spans.sort_unstable();
    }
}

/// Marks each variable that has lost an occurrence and is now alone: in the clause, in a branch or
/// in a negation. The error is a test of a variable that would be new, which the compiler warns of.
pub(super) fn mark_singletons<'p>(
    file: &mut FilePatch<'p>,
    inside: Term<'p>,
    gone: &Gone,
) -> Result<(), Span> {
    let source = file.source;
    // With each variable that has lost one, whether that was its first.
    let (mut left, mut reduced) = (HashMap::<u32, Vec<Term<'_>>>::new(), Vec::new());
    each_variable(clause_around(source, inside), &mut |term, variable| match gone.holds(term) {
        true => reduced.push((variable, !left.contains_key(&variable))),
        false => left.entry(variable).or_default().push(term),
    });
    let names = Variables::around(source, inside);
    for (variable, was_first) in reduced.into_iter().filter(|(it, _)| !gone.repeated.contains(it)) {
        let Some(occurrences) = left.remove(&variable) else { continue };
        let name = occurrences[0].name().as_str();
        let paths = occurrences.iter().take(OCCURRENCES_COMPARED).map(|&it| path_to(source, it));
        let paths: Vec<_> = paths.collect();
        if was_first && source.language == Language::Prolog && is_tested(&paths[0]) {
            return Err(occurrences[0].span());
        }
        if name.starts_with('_') || occurrences.len() > OCCURRENCES_COMPARED {
            continue;
        }
        let marked = format!("_{name}");
        let marked = if occurrences.len() == 1 && !names.has(&marked) { &marked } else { "_" };
        let negated =
            paths.windows(2).take_while(|pair| is_negated_apart(&pair[0], &pair[1])).count();
        for (index, own) in paths.iter().enumerate() {
            let mut others =
                paths.iter().enumerate().skip(negated).filter(|&(other, _)| other != index);
            let needs_its_name = own.iter().any(|it| it.notation() == Notation::QuasiQuotation)
                || source.language == Language::Mercury
                    && own.iter().rev().take(2).any(|it| it.name().as_str().starts_with('!'));
            if !needs_its_name
                && (index < negated || others.all(|(_, other)| are_alternatives(own, other)))
            {
                file.replace(occurrences[index], marked);
            }
        }
    }
    Ok(())
}

/// The terms from the whole clause down to `term` itself.
fn path_to<'a>(file: &'a SourceFile, term: Term<'a>) -> Vec<Term<'a>> {
    let mut path = ancestors(file, term);
    path.push(term);
    path
}

/// Whether the last of these terms is a goal of the body of the first, outside any meta-call.
fn is_goal(path: &[Term<'_>]) -> bool {
    let [clause, body @ .., _] = path else { return false };
    let is_control = |term: &Term<'_>| {
        matches!(
            Form::of_goal(*term),
            Form::Conjunction(..) | Form::Disjunction(..) | Form::Conditional(..)
        ) || term.is("\\+", 1)
            || term.is("{}", 1) && clause.is("-->", 2)
    };
    matches!(clause.functor(), Some((":-" | "-->" | "=>", _)))
        && clause.args().next_back().is_some_and(|it| it.id() == path[1].id())
        && body.iter().all(is_control)
}

fn shared_length(one: &[Term<'_>], other: &[Term<'_>]) -> usize {
    one.iter().zip(other).take_while(|(one, other)| one.id() == other.id()).count()
}

/// Whether two paths part at a disjunction of the clause's body.
fn are_alternatives(one: &[Term<'_>], other: &[Term<'_>]) -> bool {
    let shared = &one[..shared_length(one, other)];
    is_goal(shared) && matches!(Form::of_goal(shared[shared.len() - 1]), Form::Disjunction(..))
}

/// Whether a path leads into a negation that the path to the next occurrence does not enter.
fn is_negated_apart(path: &[Term<'_>], next: &[Term<'_>]) -> bool {
    let negation = (shared_length(path, next)..path.len()).find(|&at| path[at].is("\\+", 1));
    negation.is_some_and(|at| is_goal(&path[..=at]))
}

/// Whether a path ends in an argument of a test such as `var/1` or `==/2`.
fn is_tested(path: &[Term<'_>]) -> bool {
    let [.., goal, _] = path else { return false };
    let row = BuiltinId::find(goal.name(), goal.arity() as u32).map(BuiltinId::get);
    is_goal(&path[..path.len() - 1])
        && row.is_some_and(|row| {
            row.is(Trait::Pure) && matches!(row.usage(0), Usage::Tested | Usage::Shown)
        })
}
