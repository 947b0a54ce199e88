//! Whether a variable is sure to have a value when a goal runs.

use hornflow_syntax::Term;

use super::clauses::{ClauseView, Clauses};
use crate::builtins::{Builtin, Construct, Trait, Usage};
use crate::front::prolog::WrittenClause;
use crate::model::definition::Callee;
use crate::model::mode::ArgMode;
use crate::model::predicate::PredId;
use crate::refs::{Form, Named, Primitive, ReferenceKind, Unit, each_variable};

/// Callers of callers are asked up to this depth, and this many of each predicate.
const DEPTH: u32 = 4;
const CALLERS: usize = 64;
/// Of a variable's earlier occurrences, this many of the first and of the last are tried, each
/// inside at most so many terms.
const OCCURRENCES: usize = 8;
const NESTING: usize = 256;

/// Who is taken to bind a variable where that cannot be shown.
#[derive(Clone, Copy)]
enum Trust<'t> {
    Nothing,
    /// The callers outside the source, of a predicate whose calls inside it are all written out.
    Outsiders(&'t dyn Fn(PredId) -> bool),
    All,
}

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

    /// Whether a built-in may put an unbound variable of its inputs in one argument.
    fn hands_on_hole(&self, row: &Builtin, call: &Named<'a>, position: usize) -> bool {
        let all = row.signature.as_deref().unwrap_or_default();
        let own = all.iter().filter(|it| it.position == position);
        let others = own.flat_map(|own| all.iter().filter(|it| it.letter == own.letter));
        let inputs = others.filter(|it| it.position != position && !row.may_bind(it.position));
        inputs.filter_map(|it| call.args.get(it.position)).any(|&arg| {
            // The goal of a `findall/3` binds its template.
            let mut is_lone = row.construct.is_none();
            each_variable(arg, &mut |variable, _| is_lone |= self.is_singleton(variable));
            is_lone && self.has_new_variable(arg)
        })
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
    /// handed, unless the table says otherwise or, if not `trusting`, its clauses do. A head's are bound if every call binds them; where
    /// there is no call, that takes a declared input, or `trusting`.
    pub fn is_bound(&self, unit: Unit, term: Term<'a>, trusting: bool) -> bool {
        self.is_bound_within(unit, term, if trusting { Trust::All } else { Trust::Nothing }, DEPTH)
    }

    /// The same, where only the callers that are not in the source are trusted.
    pub fn is_given(
        &self,
        unit: Unit,
        term: Term<'a>,
        is_written_out: &dyn Fn(PredId) -> bool,
    ) -> bool {
        self.is_bound_within(unit, term, Trust::Outsiders(is_written_out), DEPTH)
    }

    /// Whether `functor/3` or its kin has given a variable its name when `variable` runs.
    pub fn is_sketched(&self, unit: Unit, variable: Term<'a>) -> bool {
        let view = self.view(unit);
        view.occurrences(variable).iter().take(OCCURRENCES).any(|occurrence| {
            view.arguments.get(&occurrence.id()).into_iter().flatten().any(|at| {
                let call = &view.reading.named[at.named as usize];
                at.position == 0 && call.is(Trait::Builds) && view.has_run(call.term, variable)
            })
        })
    }

    fn is_bound_within(&self, unit: Unit, term: Term<'a>, trust: Trust<'_>, depth: u32) -> bool {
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
            let mut binds = |goal| self.binds(&view, goal, &holds, trust, depth);
            let mut bodies = tried.filter_map(|&it| view.finished(it, occurrence));
            bodies.any(|body| view.always_runs(body, &holds, &mut binds))
                || view.reading.head().is_some_and(|head| {
                    let positions = head.args.iter().enumerate().filter(|&(_, &arg)| holds(arg));
                    positions.into_iter().any(|(at, _)| {
                        self.is_always_given(head.callee, head.arity, at, trust, depth)
                    })
                })
        })
    }

    /// Whether a goal that has succeeded has bound the variable that the terms which `holds` accepts have.
    fn binds(
        &self,
        view: &ClauseView<'a>,
        goal: Term<'a>,
        holds: &dyn Fn(Term<'a>) -> bool,
        trust: Trust<'_>,
        depth: u32,
    ) -> bool {
        let primitive = Primitive::of(goal.name().as_str(), goal.arity(), crate::Language::Prolog);
        let is_vague = |row: &Builtin| {
            [Trait::Constrains, Trait::Attaches, Trait::ExpectsUnbound]
                .into_iter()
                .any(|it| row.is(it))
        };
        view.names(goal).any(|call| {
            let mut held = (0..call.args.len()).filter(|&at| holds(call.args[at]));
            match call.row {
                _ if matches!(primitive, Some(Primitive::Unify(_))) => {
                    let is_bound = |it| self.is_bound_within(view.unit, it, trust, depth - 1);
                    depth > 0 && goal.args().any(|side| !holds(side) && is_bound(side))
                }
                Some(row) if is_vague(row) => false,
                Some(row) => held.any(|at| {
                    let is_read =
                        row.modes.iter().all(|mode| mode.get(at) == Some(&ArgMode::Inspected));
                    let is_left_open =
                        row.usage(at).is_run() || (at == 0 && row.is(Trait::Sketches));
                    !is_left_open
                        && (!is_read || row.usage(at) == Usage::Tested)
                        && (matches!(trust, Trust::All) || !view.hands_on_hole(row, call, at))
                }),
                None if matches!(trust, Trust::All) || depth == 0 => true,
                None => held.any(|at| self.clauses_bind(view, call, at, depth - 1)),
            }
        })
    }

    /// Whether each variable in one argument of the callee's heads is bound by the body, or is taken
    /// from another argument that the call gives.
    fn clauses_bind(
        &self,
        caller: &ClauseView<'a>,
        call: &Named<'a>,
        position: usize,
        depth: u32,
    ) -> bool {
        let heads: Vec<_> = self.clauses_of(call.callee, call.arity).take(CALLERS).collect();
        let is_given = |at: usize| {
            at != position && call.args.get(at).is_none_or(|&it| !caller.has_new_variable(it))
        };
        heads.iter().all(|head| {
            let Some(arg) = head.arg(position) else { return true };
            let (view, mut variables) = (self.view(head.unit), Vec::new());
            each_variable(arg, &mut |variable, _| variables.push(variable));
            if head.kind == ReferenceKind::Stored {
                let within = view.names(head.term).next().and_then(|it| it.within);
                let mut around = view.reading.around(within).take(1);
                let is_added =
                    around.any(|(it, at)| it.row.is_some_and(|it| it.usage(at) == Usage::Clause));
                return !is_added || variables.iter().all(|&it| !view.is_singleton(it));
            }
            let depth = if heads.len() * variables.len() > 8 { 0 } else { depth };
            let body = WrittenClause::of(view.clause, crate::Language::Prolog).body;
            variables.into_iter().take(CALLERS).all(|variable| {
                let holds = |term: Term<'a>| view.count_in(variable, term) > 0;
                let depth = if view.occurrences(variable).len() > 8 { 0 } else { depth };
                let mut binds = |goal: Term<'a>| {
                    // The other side of a unification is not followed any further.
                    goal.is("=", 2) || self.binds(&view, goal, &holds, Trust::Nothing, depth)
                };
                (0..head.args.len()).any(|at| is_given(at) && holds(head.args[at]))
                    || body.is_some_and(|body| view.always_runs(body, &holds, &mut binds))
            })
        })
    }

    fn is_always_given(
        &self,
        callee: Callee,
        arity: u32,
        position: usize,
        trust: Trust<'_>,
        depth: u32,
    ) -> bool {
        let trusting = matches!(trust, Trust::All);
        let Some(predicate) = callee.defined().map(|id| self.resolver.predicate(id)) else {
            return trusting;
        };
        if let (Trust::Outsiders(is_written_out), Some(id)) = (trust, callee.defined())
            && !is_written_out(id)
        {
            return false;
        }
        let mut modes =
            predicate.binding_declarations().map(|it| it.args[position].mode).peekable();
        let is_input = modes.peek().is_some() && modes.all(|mode| mode == ArgMode::In);
        let calls: Vec<_> = self
            .sites_of(callee, arity)
            .filter(|it| it.kind != ReferenceKind::Head)
            .take(CALLERS + 1)
            .collect();
        if calls.is_empty() || calls.len() > CALLERS || depth == 0 {
            return trusting
                || is_input
                || (calls.is_empty() && matches!(trust, Trust::Outsiders(_)));
        }
        calls.iter().all(|call| match call.arg(position) {
            // A term that is not whole still names its predicate.
            Some(arg) if trusting && arg.variable().is_none() => true,
            Some(arg) => {
                let view = self.view(call.unit);
                // The recursion hands on the argument, or a part of it.
                let is_handed_round = view.reading.owner == callee.defined()
                    && view
                        .reading
                        .head()
                        .and_then(|it| it.args.get(position))
                        .is_some_and(|&own| view.count_in(arg, own) > 0);
                is_handed_round
                    || self.is_bound_within(
                        call.unit,
                        arg,
                        trust,
                        if calls.len() > 8 { 0 } else { depth - 1 },
                    )
            }
            None => trusting || is_input,
        })
    }
}
