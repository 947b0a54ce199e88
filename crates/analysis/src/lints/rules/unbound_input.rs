//! `unbound-input`: a variable is certainly free, on some path, where a callee needs it bound.

use hashbrown::{HashMap, HashSet};
use hornflow_ir::Mode;
use hornflow_ir::internal::builtins::{Trait, Usage};
use hornflow_ir::internal::model::{ArgMode, Callee, Expr, GoalKind, PredId};
use hornflow_syntax::TermKind;

use crate::lints::clauses::{callee_in_words, declared_mode, occurs_in};
use crate::lints::context::Context;
use crate::lints::facts::{Argument, Binding, Facts, Need, Site, Target, Unbound};
use crate::lints::{Finding, Rule};
use crate::words::Called;

pub(in crate::lints) fn find(context: &Context<'_>) -> Vec<Finding> {
    let facts = context.facts();
    let search = Search { context, facts, votes: votes(facts) };
    let (mut findings, mut seen) = (Vec::new(), HashSet::new());
    let early = search.used_early();
    for unbound in facts.unbound.iter().chain(&early) {
        let site = &facts.sites[unbound.site as usize];
        if context.judges(site)
            && search.is_certain(unbound)
            && seen.insert((site.clause, unbound.variable.link))
        {
            findings.push(search.finding(unbound));
        }
    }
    findings
}

/// For each argument of a callee, how many calls bind it and how many leave it free.
type Votes = HashMap<(PredId, usize), [u32; 2]>;

fn votes(facts: &Facts<'_>) -> Votes {
    let mut votes = Votes::new();
    for site in &facts.sites {
        let Some(Target::Own(id)) = site.target else { continue };
        for (position, argument) in facts.arguments(site).iter().enumerate() {
            if let Some(mode) = facts.passed(site, argument).filter(|_| id != facts.caller(site)) {
                votes.entry((id, position)).or_default()[mode as usize] += 1;
            }
        }
    }
    votes
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Sureness {
    /// Nothing speaks against it.
    Open,
    Likely,
    Sure,
}

struct Search<'c, 'p> {
    context: &'c Context<'p>,
    facts: &'c Facts<'p>,
    votes: Votes,
}

impl<'p> Search<'_, 'p> {
    /// How many other calls of a predicate bind an argument, and how many leave it free.
    fn other_calls(&self, id: PredId, position: usize, own: Mode) -> [u32; 2] {
        let mut votes = self.votes.get(&(id, position)).copied().unwrap_or_default();
        votes[own as usize] = votes[own as usize].saturating_sub(1);
        votes
    }

    /// Free variables at inputs that no error is known for. They count only if they are produced later.
    fn used_early(&self) -> Vec<Unbound<'p>> {
        let mut found = Vec::new();
        for (index, site) in (0..).zip(&self.facts.sites).filter(|(_, it)| self.context.judges(it))
        {
            for (position, argument) in self.facts.arguments(site).iter().enumerate() {
                let variable = argument.term;
                if argument.value.binding == Binding::Free
                    && !variable.name.as_str().starts_with('_')
                {
                    found.push(Unbound {
                        site: index,
                        position,
                        variable,
                        need: Need::None,
                        branch: None,
                    });
                }
            }
        }
        found
    }

    /// How sure it is that an argument is an input. None if it may well be something else.
    fn as_input(&self, site: &Site<'_>, position: usize) -> Option<Sureness> {
        let arguments = self.facts.arguments(site);
        match site.target? {
            Target::Row(row) => {
                let is_free = |at: usize| arguments[at].value.binding == Binding::Free;
                let misfits = |mode: &[ArgMode]| {
                    (0..mode.len()).any(|at| mode[at] == ArgMode::In && is_free(at))
                };
                // That a mode with no input fits says little.
                let mut modes = row.get().modes.iter().filter(|mode| mode.contains(&ArgMode::In));
                (row.get().modes.first()?[position] == ArgMode::In).then_some(())?;
                match (modes.all(|mode| misfits(mode)), row.get().sort(position)) {
                    (true, Some(_)) => Some(Sureness::Sure),
                    (false, Some(_)) => None,
                    // It may be a value that is only put into a term.
                    (is_input, None) => {
                        (is_input && !row.get().is(Trait::Pure)).then_some(Sureness::Likely)
                    }
                }
            }
            Target::Own(id) => {
                let (parameter, predicate) =
                    (self.facts.parameters(id)[position], self.context.program.predicate(id));
                let [bound, free] = self.other_calls(id, position, Mode::Out);
                let declared =
                    declared_mode(predicate, position).filter(|&it| it != ArgMode::Either);
                let is_other =
                    parameter.is_tested || parameter.is_tied || parameter.is_written || free > 0;
                match declared {
                    _ if is_other || position >= predicate.visible_arity() as usize => None,
                    Some(ArgMode::Out) => None,
                    _ if parameter.is_read => Some(Sureness::Sure),
                    Some(_) => Some(Sureness::Likely),
                    None if bound > 0 => Some(Sureness::Likely),
                    None => (!self.context.unseen.may_have_clauses(id)).then_some(Sureness::Open),
                }
            }
        }
    }

    /// How sure it is that a goal gives the variables of one argument a value.
    fn as_output(&self, site: &Site<'p>, position: usize) -> Option<Sureness> {
        let arguments = self.facts.arguments(site);
        let is_whole = arguments[position].term.variable().is_some();
        match (site.goal.kind, site.target) {
            (GoalKind::Unify(_), _) => {
                let other = arguments[1 - position];
                let has_value = self.facts.passed(site, &other) == Some(Mode::In);
                (has_value && other.term.kind != TermKind::EmptyList).then_some(Sureness::Likely)
            }
            (GoalKind::Element(_), _) => Some(Sureness::Open),
            (_, Some(Target::Row(row))) => {
                let mut marks = row.get().modes.iter().map(|mode| mode[position]);
                match self.facts.defined_direction(Target::Row(row), position) {
                    Some(Mode::Out) => Some(Sureness::Sure),
                    _ if is_whole && marks.clone().next() == Some(ArgMode::Out) => {
                        Some(Sureness::Likely)
                    }
                    _ => marks
                        .any(|it| it == ArgMode::Either || !is_whole && it == ArgMode::Out)
                        .then_some(Sureness::Likely),
                }
            }
            (_, Some(Target::Own(id))) => {
                match (
                    self.facts.defined_direction(Target::Own(id), position),
                    self.other_calls(id, position, Mode::In),
                ) {
                    (Some(Mode::Out), [0, _]) if is_whole => Some(Sureness::Sure),
                    (Some(Mode::Out), _) | (None, [0, (1..)]) => Some(Sureness::Likely),
                    (None, [0, 0]) if is_whole => Some(Sureness::Open),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// The next goal that has a variable, if it has it as a result, with whether it comes at once.
    fn producer(&self, from: u32, variable: &Expr) -> Option<(&Site<'p>, Sureness, bool)> {
        let (variable, span) = (variable.variable()?, self.facts.sites[from as usize].goal.span);
        let later = self.facts.after(from).filter(|(_, site)| site.goal.span != span);
        later.enumerate().find_map(|(nth, (_, site))| {
            let (definition, arguments) = (self.facts.definition(site), self.facts.arguments(site));
            let has =
                |it: &Argument<'_>| occurs_in(definition, variable, std::slice::from_ref(it.term));
            let position = arguments.iter().position(has)?;
            Some(self.as_output(site, position).map(|sureness| (site, sureness, nth == 0)))
        })?
    }

    /// Whether the use as an input and the later use as an output are, together, sure enough.
    fn comes_later(&self, unbound: &Unbound<'p>) -> bool {
        let site = &self.facts.sites[unbound.site as usize];
        let input = match unbound.need {
            _ if unbound.branch.is_some() => None,
            Need::None => self.as_input(site, unbound.position),
            _ => Some(Sureness::Sure),
        };
        input.is_some_and(|input| {
            self.producer(unbound.site, unbound.variable).is_some_and(|(_, output, is_next)| {
                input.max(output) == Sureness::Sure
                    && (is_next || input.min(output) >= Sureness::Likely)
            })
        })
    }

    fn is_certain(&self, unbound: &Unbound<'p>) -> bool {
        let (site, variable) = (&self.facts.sites[unbound.site as usize], unbound.variable);
        let is_marked = variable.name.as_str().starts_with('_');
        let comes_later = || self.comes_later(unbound);
        let prints = matches!(site.target, Some(Target::Row(row))
            if row.get().is(Trait::Prints) || row.get().usages.contains(&Usage::Format));
        // A constant may choose a clause that has no such need.
        let chooses = || self.facts.arguments(site).iter().any(|it| it.term.variable().is_none());
        self.context.is_written(site, variable)
            && match unbound.need {
                Need::Always if site.is_tried => {
                    !is_marked && (unbound.branch.is_some() || comes_later())
                }
                Need::Always => true,
                _ if is_marked => false,
                Need::Sometimes => {
                    unbound.branch.is_none() && !site.is_tried && !chooses() || comes_later()
                }
                Need::Shown => {
                    prints || unbound.branch.is_none() && (!site.is_tried || comes_later())
                }
                Need::Copied | Need::None => comes_later(),
            }
    }

    fn finding(&self, unbound: &Unbound<'p>) -> Finding {
        let (facts, program) = (self.facts, self.context.program);
        let (site, name) = (&facts.sites[unbound.site as usize], unbound.variable.name);
        let callee = callee_in_words(program, site);
        let cause = match site.target {
            Some(Target::Own(id)) => facts.parameters(id)[unbound.position].cause,
            _ => None,
        };
        let want = match (unbound.need, cause) {
            (Need::Always | Need::Sometimes, Some((_, builtin))) if builtin != Callee::Variable => {
                format!(
                    "hands it to {}, which needs its value",
                    Called { callee: builtin, arity: 0 }.text(program)
                )
            }
            (Need::Always | Need::Sometimes, _) => "needs its value".to_owned(),
            _ => "takes it as an input".to_owned(),
        };
        let state = if unbound.branch.is_some() { "may be unbound" } else { "is unbound" };
        let message = format!("`{name}` {state} here, but {callee} {want}");
        let producer = || self.producer(unbound.site, unbound.variable);
        let related = (unbound
            .branch
            .map(|span| (facts.place(site, span), "this branch does not bind it")))
        .or_else(|| {
            producer().map(|(it, ..)| (facts.place(it, it.goal.span), "it is bound only here"))
        })
        .or(cause.map(|(place, _)| (place, "its value is needed here")));
        let subject = format!("call of {callee}, argument {}", unbound.position + 1);
        let place = facts.place(site, unbound.variable.span);
        Finding::new(Rule::UnboundInput, facts.caller(site), place, subject, message)
            .about(name)
            .with_related(related)
    }
}
