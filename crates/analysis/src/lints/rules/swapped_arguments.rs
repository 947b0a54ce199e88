//! `swapped-arguments`: a call, or one clause's head, has its arguments in another order.
//!
//! Each call and each head is compared with all else that is known of its predicate, and has no say
//! in that itself. A finding needs a near order that fits much better than the written one.

mod clues;
mod evidence;
mod report;

use std::collections::BTreeMap;

use hornflow_ir::internal::builtins::{BuiltinId, Usage};
use hornflow_ir::internal::model::{ArgMode, Clause, PredId};
use hornflow_ir::{Language, Mode};
use hornflow_syntax::TermKind;
use rayon::prelude::*;

use self::clues::{Clue, Fit, Source, Tally, Values};
use self::evidence::{Evidence, Moves, Reason, Sign, Verdict, Wanted};
use crate::lints::Finding;
use crate::lints::clauses::{CLAUSES_SEARCHED, misordered_template};
use crate::lints::context::Context;
use crate::lints::facts::{Argument, Binding, ClauseFacts, Facts, Site, Target};
use crate::lints::shape::Shape;
use crate::lints::variable_names::{bare, stem};

/// A predicate with more arguments is compared by its first ones.
const MOST_ARGUMENTS: usize = 24;

/// The heads and the calls of one predicate.
#[derive(Default)]
struct Uses<'f, 'p> {
    heads: &'f [ClauseFacts],
    calls: Vec<&'f Site<'p>>,
}

pub(in crate::lints) fn find(context: &Context<'_>) -> Vec<Finding> {
    let (facts, mut all) = (context.facts(), BTreeMap::<Target, Uses<'_, '_>>::new());
    for heads in facts.clauses.chunk_by(|a, b| a.predicate == b.predicate) {
        all.entry(Target::Own(heads[0].predicate)).or_default().heads =
            &heads[..heads.len().min(CLAUSES_SEARCHED)];
    }
    for site in facts.sites.iter().filter(|site| site.goal.args.len > 1) {
        site.target.into_iter().for_each(|it| all.entry(it).or_default().calls.push(site));
    }
    let all: Vec<_> = all.into_iter().collect();
    all.par_iter().flat_map_iter(|(target, uses)| check(context, *target, uses)).collect()
}

fn check<'p>(context: &Context<'p>, target: Target, uses: &Uses<'_, 'p>) -> Vec<Finding> {
    let (facts, program) = (context.facts(), context.program);
    let arity = match target {
        Target::Own(id) => {
            program.predicate(id).visible_arity().max(2).min(program.predicate(id).arity)
        }
        Target::Row(row) => row.get().arity,
    };
    let arity = (arity as usize).min(MOST_ARGUMENTS);
    let is_reported = |site: &&Site<'_>| context.reports_on(facts.place(site, site.goal.span).file);
    let is_own = matches!(target, Target::Own(id) if context.has_clause_to_report(id));
    if arity < 2 || !is_own && !uses.calls.iter().any(is_reported) {
        return Vec::new();
    }
    let callee = Callee::new(context, target, arity, uses);
    let mut calls: Vec<_> = (uses.calls.iter().zip(&callee.calls))
        .filter_map(|(site, values)| Some((*site, callee.judge_call(site, values)?)))
        .collect();
    let mut heads: Vec<_> = (uses.heads.iter().zip(&callee.heads))
        .filter_map(|(clause, values)| Some((clause, callee.judge_head(clause, values, uses)?)))
        .collect();
    // Where a head and its calls disagree, only the likelier side is to blame.
    let best = |verdicts: &mut dyn Iterator<Item = &Verdict>| {
        verdicts.map(|it| it.margin).fold(f32::MIN, f32::max)
    };
    let head_margin = best(&mut heads.iter().map(|it| &it.1));
    let is_named_wrongly = uses.heads.len() == 1 && calls.iter().any(|(_, (_, crosses))| *crosses);
    if heads.len() > 1 || is_named_wrongly || calls.len() == 1 && calls[0].1.0.margin > head_margin
    {
        heads.clear();
    }
    calls.retain(|(_, (verdict, _))| {
        !heads.iter().any(|(_, head)| head.moves.iter().any(|it| it.0 == verdict.moves[0].0))
    });
    let of_calls = calls
        .iter()
        .map(|(site, (verdict, crosses))| report::call(context, site, verdict, *crosses));
    of_calls
        .chain(heads.iter().map(|(clause, verdict)| report::head(context, clause, verdict)))
        .collect()
}

/// Whether all that move are variables of one letter, as in `parent(Y, X)`, which tell no role.
fn are_letters(arguments: &[Argument<'_>], moves: &Moves) -> bool {
    moves.iter().all(|it| bare(arguments[it.0].term).is_some_and(|name| name.len() == 1))
}

/// All that is known of the predicate whose calls and heads are judged.
struct Callee<'c, 'p> {
    context: &'c Context<'p>,
    facts: &'c Facts<'p>,
    target: Target,
    arity: usize,
    tally: Tally,
    wanted: Vec<Wanted>,
    heads: Vec<Vec<Values>>,
    calls: Vec<Vec<Values>>,
}

impl<'c, 'p> Callee<'c, 'p> {
    fn new(context: &'c Context<'p>, target: Target, arity: usize, uses: &Uses<'_, 'p>) -> Self {
        let (facts, mut tally) = (context.facts(), Tally::new(arity));
        let mut wanted: Vec<_> = (0..arity).map(|at| Wanted::of(facts, target, at)).collect();
        let mut declare = |position, name: Option<&str>, likely, mode: Option<ArgMode>| {
            let mut values = Values::new();
            name.into_iter().for_each(|name| clues::of_name(name, &mut values));
            clues::of_value(name, likely, mode.and_then(ArgMode::definite), &mut values);
            tally.add(Source::Declared, position, &values);
        };
        for position in 0..arity {
            match target {
                Target::Row(row) => {
                    let usual = row.get().modes.first().map(|mode| mode[position]);
                    declare(
                        position,
                        row.get().argument_name(position),
                        wanted[position].likely,
                        usual,
                    );
                }
                Target::Own(id) => {
                    for arg in context
                        .program
                        .predicate(id)
                        .declarations
                        .iter()
                        .map(|it| it.args[position])
                    {
                        declare(
                            position,
                            arg.name.map(|it| it.as_str()),
                            Shape::ANY,
                            Some(arg.mode),
                        );
                    }
                }
            }
        }
        if matches!(target, Target::Own(id) if misordered_template(context.program.predicate(id)).is_some())
        {
            wanted.iter_mut().for_each(|it| it.direction = None);
        }
        let mut count =
            |source,
             arguments: &[Argument<'p>],
             direction: &dyn Fn(&Argument<'p>) -> Option<Mode>| {
                let all: Vec<_> = arguments
                    .iter()
                    .take(arity)
                    .map(|it| clues::of_argument(it, direction(it)))
                    .collect();
                all.iter()
                    .enumerate()
                    .for_each(|(position, values)| tally.add(source, position, values));
                all
            };
        let in_body = |argument: &Argument<'p>| match argument.value.binding {
            Binding::Bound => Some(Mode::In),
            Binding::Free => Some(Mode::Out),
            _ => None,
        };
        let heads =
            uses.heads.iter().map(|it| count(Source::Heads, facts.head(it), &in_body)).collect();
        let calls = uses
            .calls
            .iter()
            .map(|it| count(Source::Calls, facts.arguments(it), &|arg| facts.passed(it, arg)))
            .collect();
        Callee { context, facts, target, arity, tally, wanted, heads, calls }
    }

    /// How each term fits each position, by the clues that are counted.
    fn table(&self, own: Source, values: &[Values]) -> Vec<Evidence> {
        let (mut table, mut fits) =
            (Vec::with_capacity(self.arity * self.arity), vec![Fit::default(); self.arity]);
        for from in 0..self.arity {
            self.tally.fits(own, values, from, &mut fits);
            table.extend(fits.iter().map(|&fit| Evidence { fit, ..Evidence::default() }));
        }
        table
    }

    /// With whether the two variables bear each other's telling names, which is enough by itself.
    fn judge_call(&self, site: &Site<'p>, values: &[Values]) -> Option<(Verdict, bool)> {
        let (facts, arity, caller) = (self.facts, self.arity, self.facts.caller(site));
        let (arguments, is_recursive) = (facts.arguments(site), self.target == Target::Own(caller));
        (values.len() == arity).then_some(())?;
        let head = facts.head(&facts.clauses[site.clause as usize]);
        let is_possible = arguments
            .iter()
            .zip(&self.wanted)
            .all(|(it, wanted)| it.value.sure.overlaps(wanted.sure));
        let is_other_mode = is_possible && self.is_in_other_mode(site);
        let mut table = self.table(Source::Calls, values);
        for (at, evidence) in table.iter_mut().enumerate() {
            if is_other_mode {
                evidence.forget_usual_mode();
            }
            let (from, to) = (at / arity, at % arity);
            evidence.signs = evidence::signs(
                facts,
                site,
                from,
                self.wanted[to],
                is_recursive.then(|| head[to].term),
            );
        }
        let has =
            |sign: Sign, from: usize, to: usize| table[from * arity + to].signs[sign as usize];
        let is_parameter = |from: usize| {
            head.iter().any(|it| {
                it.term.variable().is_some()
                    && it.term.variable() == arguments[from].term.variable()
            })
        };
        let is_faulty = |&(from, _): &(usize, usize)| {
            [Sign::FreeAndNeeded, Sign::WrongShape, Sign::UnusualShape, Sign::OutputAtInput]
                .into_iter()
                .any(|it| has(it, from, from))
        };
        let allows = |moves: &Moves| {
            let breaks = |&(from, to): &(usize, usize)| {
                has(Sign::WrongShape, from, to)
                    || has(Sign::FreeAndNeeded, from, to)
                    || has(Sign::FreeAtInput, from, to) && !has(Sign::FreeAtInput, from, from)
            };
            // A recursion turns its own arguments round on purpose, as the towers of Hanoi do.
            let may_be_meant = is_recursive && moves.iter().all(|it| is_parameter(it.0))
                || self.are_alike(moves)
                || self.is_made_both_ways(site, moves)
                || matches!(self.target, Target::Own(_))
                    && !is_recursive
                    && are_letters(arguments, moves)
                    && moves.iter().all(|it| {
                        !has(Sign::FreeAtInput, it.0, it.0) && !has(Sign::BoundAtOutput, it.0, it.0)
                    });
            moves
                .iter()
                .all(|it| self.context.is_written(site, arguments[it.0].term) && !breaks(it))
                && (!may_be_meant
                    || matches!(self.target, Target::Own(_)) && moves.iter().any(is_faulty))
                && !self.may_be_query(arguments, moves)
        };
        let telling =
            |moves: &Moves| moves.iter().filter(|it| values[it.0][0].0 == Clue::Stem).count();
        let crossed = (0..arity).find_map(|first| {
            let last = self.tally.home(&values[first]).filter(|&it| it > first)?;
            let moves = Moves::from_slice(&[(first, last), (last, first)]);
            let is_own = matches!(self.target, Target::Own(_)) && !is_recursive;
            (is_own
                && self.tally.home(&values[last]) == Some(first)
                && telling(&moves) > 0
                && allows(&moves))
            .then_some(moves)
        });
        // Elsewhere a compiler checks types and modes, so that only names can tell.
        let is_checked = self.context.program.predicate(caller).language != Language::Prolog;
        let weighed = || {
            evidence::best(&table, arity, Source::Calls, allows)
                .filter(|_| !site.is_tried || !arguments.iter().all(|it| it.term.ground))
        };
        match ((!is_checked).then(weighed).flatten(), crossed) {
            (Some(verdict), crossed) => {
                let crossed = crossed.filter(|moves| telling(moves) == 2);
                let crosses = crossed.is_some_and(|it| it == verdict.moves);
                Some((
                    Verdict {
                        reason: if crosses { Reason::Names } else { verdict.reason },
                        ..verdict
                    },
                    crosses,
                ))
            }
            (None, Some(moves))
                if telling(&moves) == 2 && (is_checked || self.others_agree(&table, &moves)) =>
            {
                Some((Verdict { moves, margin: 0.0, reason: Reason::Names }, true))
            }
            // A short name counts too, if it is more than a letter.
            (None, Some(moves))
                if !is_checked
                    && self.others_agree(&table, &moves)
                    && moves.iter().all(|it| {
                        bare(arguments[it.0].term).is_some_and(|name| stem(name).len() > 1)
                    }) =>
            {
                Some((Verdict { moves, margin: 0.0, reason: Reason::Names }, false))
            }
            (None, _) => None,
        }
    }

    /// A table of facts is asked in any direction, with `_` for what does not matter.
    fn may_be_query(&self, arguments: &[Argument<'p>], moves: &Moves) -> bool {
        let is_void = |at: usize| {
            arguments[at].term.name.as_str() == "_" && arguments[at].value.binding == Binding::Free
        };
        matches!(self.target, Target::Own(_))
            && moves.iter().any(|it| is_void(it.0))
            && moves.iter().all(|it| {
                let wanted = self.wanted[it.0];
                wanted.direction.is_none()
                    && arguments[it.0].value.likely.widened().overlaps(wanted.likely)
            })
    }

    /// Whether a call fits a mode of its callee, but not the usual one.
    fn is_in_other_mode(&self, site: &Site<'p>) -> bool {
        let passed = |at: usize| self.facts.passed(site, &self.facts.arguments(site)[at]);
        let fits = |mark: &dyn Fn(usize) -> ArgMode, is_strict: bool| {
            (0..self.arity).all(|at| match (mark(at), passed(at)) {
                (ArgMode::In, Some(Mode::Out)) => false,
                (ArgMode::Out, Some(Mode::In)) => !is_strict,
                _ => true,
            })
        };
        match self.target {
            Target::Row(row) => row.get().modes.split_first().is_some_and(|(usual, others)| {
                !fits(&|at| usual[at], true)
                    && others
                        .iter()
                        .any(|mode| mode.contains(&ArgMode::In) && fits(&|at| mode[at], false))
            }),
            Target::Own(id) => {
                let declarations = &self.context.program.predicate(id).declarations;
                declarations.len() > 1
                    && declarations.iter().any(|it| fits(&|at| it.args[at].mode, true))
            }
        }
    }

    /// Whether nothing in the other calls' modes and shapes speaks for the written order.
    fn others_agree(&self, table: &[Evidence], moves: &Moves) -> bool {
        let fit = |from: usize, to: usize| {
            table[from * self.arity + to].fit[Clue::Direction as usize][Source::Calls as usize]
        };
        moves.iter().all(|&(from, to)| fit(from, to) >= fit(from, from) - 1.0)
    }

    /// Whether two positions play one role, as `Set1` and `Set2` do, so that either order may be meant.
    fn are_alike(&self, moves: &Moves) -> bool {
        let &[(one, other), _] = &moves[..] else { return false };
        let name = |position: usize| match self.target {
            Target::Row(row) => row.get().argument_name(position),
            Target::Own(id) => {
                let definition = &self.context.program.predicate(id).definition;
                let clauses = definition.clauses.iter().take(CLAUSES_SEARCHED);
                clauses.into_iter().find_map(|it| bare(&definition.exprs(it.head)[position]))
            }
        };
        let role = |at| name(at).map(|it| stem(it).trim_end_matches(char::is_uppercase));
        let modes = |at: usize| match self.target {
            Target::Row(row) => row.get().modes.first().map(|usual| usual[at]),
            Target::Own(id) => self
                .facts
                .direction(id, at)
                .map(|it| if it == Mode::In { ArgMode::In } else { ArgMode::Out }),
        };
        let is_row = matches!(self.target, Target::Row(_));
        let is_named = name(one).is_some_and(|it| it.len() > 1 || is_row) || is_row;
        is_named
            && role(one) == role(other)
            && modes(one) == modes(other)
            && (is_row || role(one) != Some(""))
    }

    /// A clause that makes the call both ways round knows what it does.
    fn is_made_both_ways(&self, site: &Site<'p>, moves: &Moves) -> bool {
        let (facts, own) = (self.facts, self.facts.arguments(site));
        let sites = facts.clauses[site.clause as usize]
            .sites
            .clone()
            .take(512)
            .map(|at| &facts.sites[at as usize]);
        sites.filter(|other| other.target == site.target).any(|other| {
            moves.iter().all(|&(from, to)| {
                own[from]
                    .term
                    .variable()
                    .is_some_and(|it| facts.arguments(other)[to].term.variable() == Some(it))
            })
        })
    }

    fn judge_head(
        &self,
        clause: &ClauseFacts,
        values: &[Values],
        uses: &Uses<'_, 'p>,
    ) -> Option<Verdict> {
        let (program, id) = (self.context.program, clause.predicate);
        let predicate = program.predicate(id);
        // Between a head and one other witness there is no telling which is wrong.
        let witnesses = uses.heads.len() - 1
            + uses.calls.len()
            + usize::from(!predicate.declarations.is_empty());
        if witnesses < 2
            || predicate.language != Language::Prolog
            || self.context.unseen.is_expanded(id)
        {
            return None;
        }
        let (arguments, mut table) = (self.facts.head(clause), self.table(Source::Heads, values));
        for (at, evidence) in table.iter_mut().enumerate() {
            let (argument, position) = (&arguments[at / self.arity], at % self.arity);
            evidence.signs[Sign::WrongShape as usize] = self.is_no_closure(id, position, argument);
        }
        let allows = |moves: &Moves| {
            moves.iter().all(|it| it.0 < predicate.visible_arity() as usize)
                && !self.are_alike(moves)
                && !are_letters(arguments, moves)
        };
        // Two clauses with one body make a relation symmetric.
        let clauses = &predicate.definition.clauses;
        let body = |it: &Clause| program.project.file(it.file).source.slice(it.body.span);
        let own = &clauses[clause.index as usize];
        let is_mirrored =
            || clauses.iter().take(CLAUSES_SEARCHED).filter(|it| body(it) == body(own)).count() > 1;
        evidence::best(&table, self.arity, Source::Heads, allows).filter(|_| !is_mirrored())
    }

    /// Whether a position is called with more arguments, and a constant there names no predicate.
    fn is_no_closure(&self, id: PredId, position: usize, argument: &Argument<'_>) -> bool {
        let (program, term) = (self.context.program, argument.term);
        let mut runs = program.resolver().meta.at(id, position).filter(|run| !run.inferred);
        runs.any(|run| match (run.usage, term.kind) {
            (Usage::Goal(1..), TermKind::Number | TermKind::EmptyList) => true,
            (Usage::Goal(supplied @ 1..), TermKind::Atom) => {
                program.refs().namesakes.of(term.name, u32::from(supplied)).is_empty()
                    && BuiltinId::find(term.name, u32::from(supplied)).is_none()
            }
            _ => false,
        })
    }
}
