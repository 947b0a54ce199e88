//! Whether a variable is sure to have a value when a goal runs.

use hornflow_syntax::Term;

use super::clauses::{ClauseView, Clauses};
use crate::builtins::{Construct, Trait, Usage};
use crate::model::definition::Callee;
use crate::model::mode::ArgMode;
use crate::refs::{Form, Primitive, ReferenceKind, Unit, each_variable};

/// Callers of callers are asked up to this depth, and this many of each predicate.
const DEPTH: u32 = 4;
const CALLERS: usize = 64;
/// Of a variable's earlier occurrences, this many of the first and of the last are tried, each
/// inside at most so many terms.
const OCCURRENCES: usize = 8;
const NESTING: usize = 256;

impl<'a> ClauseView<'a> {
    /// The largest body around `earlier` that has succeeded when the text of `term` runs.
    fn finished(&self, mut earlier: Term<'a>, term: Term<'a>) -> Option<Term<'a>> {
        for _ in 0..NESTING {
            let &(parent, position) = self.parents.get(&earlier.id())?;
            if parent.span().contains(term.span()) {
                let is_sequence =
                    matches!(Form::of_goal(parent), Form::Conjunction(..) | Form::Conditional(..))
                        || self.names(parent).any(|it| it.construct() == Some(Construct::Forall));
                let is_before = position == 0 && !earlier.span().contains(term.span());
                return (is_sequence && is_before).then_some(earlier);
            }
            earlier = parent;
        }
        None
    }

    /// Whether `goal` has succeeded when the text of `term` runs.
    pub(super) fn has_run(&self, goal: Term<'a>, term: Term<'a>) -> bool {
        let holds = |body: Term<'a>| body.span().contains(goal.span());
        self.finished(goal, term)
            .is_some_and(|body| self.always_runs(body, &holds, &mut |own| own.id() == goal.id()))
    }

    /// Whether every way through a body runs a goal that `wanted` accepts. Only the parts that
    /// `holds` accepts are searched.
    fn always_runs(
        &self,
        mut body: Term<'a>,
        holds: &dyn Fn(Term<'a>) -> bool,
        wanted: &mut dyn FnMut(Term<'a>) -> bool,
    ) -> bool {
        loop {
            body = match Form::of_goal(body) {
                _ if !holds(body) => return false,
                Form::Conjunction(first, _) | Form::Conditional(first, _)
                    if self.always_runs(first, holds, wanted) =>
                {
                    return true;
                }
                Form::Disjunction(first, _) if !self.always_runs(first, holds, wanted) => {
                    return false;
                }
                Form::Conjunction(_, rest)
                | Form::Conditional(_, rest)
                | Form::Disjunction(_, rest)
                | Form::Qualified(_, rest) => rest,
                _ if body.is("{}", 1) => body.arg(0),
                _ => {
                    // Of a built-in that only runs goals, such as `once/1` or `catch/3`, the first counts.
                    let row =
                        self.names(body).next().and_then(|it| it.row).filter(|_| body.arity() > 0);
                    let only_runs = row.is_some_and(|row| match row.construct {
                        Some(Construct::Catch | Construct::Call) | None => {
                            row.usage(0) == Usage::Goal(0)
                        }
                        _ => false,
                    });
                    return wanted(body)
                        || (only_runs
                            && body.args().take(2).any(|it| {
                                self.names(it).count() + usize::from(it.is(",", 2)) > 0
                                    && self.always_runs(it, holds, wanted)
                            }));
                }
            };
        }
    }
}

impl<'a> Clauses<'a> {
    /// Whether all variables of `term` have values when it runs. A goal is taken to bind what it is
    /// handed, unless the table says otherwise. A head's are bound if every call binds them; where
    /// there is no call, that takes a declared input, or `trusting`.
    pub fn is_bound(&self, unit: Unit, term: Term<'a>, trusting: bool) -> bool {
        self.is_bound_within(unit, term, trusting, DEPTH)
    }

    fn is_bound_within(&self, unit: Unit, term: Term<'a>, trusting: bool, depth: u32) -> bool {
        let mut variables = Vec::new();
        each_variable(term, &mut |occurrence, _| variables.push(occurrence));
        variables.into_iter().all(|occurrence| {
            let view = self.view(unit);
            let all = &view.occurrences[occurrence.variable().unwrap_or_default() as usize];
            let rank =
                |term: Term<'a>| all.partition_point(|it| it.span().start() < term.span().start());
            let holds = |term: Term<'a>| {
                all.get(rank(term)).is_some_and(|it| term.span().contains(it.span()))
            };
            let earlier = &all[..rank(occurrence)];
            let (first, rest) = earlier.split_at(earlier.len().min(OCCURRENCES));
            let tried = first.iter().chain(&rest[rest.len().saturating_sub(OCCURRENCES)..]);
            let mut binds = |goal: Term<'a>| {
                view.names(goal).any(|call| match call.row {
                    _ if matches!(
                        Primitive::of(goal.name().as_str(), goal.arity(), crate::Language::Prolog),
                        Some(Primitive::Unify(_))
                    ) =>
                    {
                        depth > 0
                            && goal.args().any(|side| {
                                !holds(side)
                                    && self.is_bound_within(unit, side, trusting, depth - 1)
                            })
                    }
                    Some(row)
                        if [
                            Trait::Constrains,
                            Trait::Attaches,
                            Trait::ExpectsUnbound,
                            Trait::Sketches,
                        ]
                        .into_iter()
                        .any(|it| row.is(it)) =>
                    {
                        false
                    }
                    Some(row) => call.args.iter().enumerate().any(|(at, &arg)| {
                        let is_read =
                            row.modes.iter().all(|mode| mode.get(at) == Some(&ArgMode::Inspected));
                        holds(arg)
                            && !row.usage(at).is_run()
                            && (!is_read || row.usage(at) == Usage::Tested)
                    }),
                    None => true,
                })
            };
            let mut bodies = tried.filter_map(|&it| view.finished(it, occurrence));
            bodies.any(|body| view.always_runs(body, &holds, &mut binds))
                || view.reading.head().is_some_and(|head| {
                    let positions = head.args.iter().enumerate().filter(|&(_, &arg)| holds(arg));
                    positions.into_iter().any(|(at, _)| {
                        self.is_always_given(head.callee, head.arity, at, trusting, depth)
                    })
                })
        })
    }

    fn is_always_given(
        &self,
        callee: Callee,
        arity: u32,
        position: usize,
        trusting: bool,
        depth: u32,
    ) -> bool {
        let Some(predicate) = callee.defined().map(|id| self.resolver.predicate(id)) else {
            return trusting;
        };
        let mut modes =
            predicate.binding_declarations().map(|it| it.args[position].mode).peekable();
        let is_input = modes.peek().is_some() && modes.all(|mode| mode == ArgMode::In);
        let calls: Vec<_> = self
            .sites_of(callee, arity)
            .filter(|it| it.kind != ReferenceKind::Head)
            .take(CALLERS + 1)
            .collect();
        if calls.is_empty() || calls.len() > CALLERS || depth == 0 {
            return trusting || is_input;
        }
        calls.iter().all(|call| match call.arg(position) {
            // A term that is not whole still names its predicate.
            Some(arg) if trusting && arg.variable().is_none() => true,
            Some(arg) => {
                let view = self.view(call.unit);
                let is_handed_round = view.reading.owner == callee.defined()
                    && view.reading.parameter(arg) == Some(position);
                is_handed_round
                    || self.is_bound_within(
                        call.unit,
                        arg,
                        trusting,
                        if calls.len() > 8 { 0 } else { depth - 1 },
                    )
            }
            None => trusting || is_input,
        })
    }
}
