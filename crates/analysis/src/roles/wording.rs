//! Gives each argument its role, and says it in words.
//!
//! A phrase says that something happens in some clause, which stays true if more happens elsewhere.
//! Only "unused", "left unbound", a result and the values of an output claim that nothing else does, and they
//! are marked where that is not known.

mod input;
mod output;

use std::borrow::Cow;
use std::cell::RefCell;

use hashbrown::HashMap;
use hornflow_domain::Interaction;
use hornflow_ir::Mode;
use hornflow_ir::internal::model::{Lists, PredId, PredicateKind};
use hornflow_syntax::Symbol;

use super::callers::CallerUse;
use super::kinship::Kinship;
use super::role::{ArgumentRole, Influence, Role};
use super::spelling::{self, patterns};
use super::trace::may_hide_flows;
use super::usage::{Round, Usage};
use super::visible::{Site, Verb, Visible};
use crate::Procedure;
use crate::words::{each_in_words, indicator};

const GRAMMAR_LIST: &str = "the grammar's list";

pub(super) fn describe(
    procedure: Procedure<'_>,
    usages: &[Usage],
    visible: &[Visible],
    caller_uses: &[Option<CallerUse>],
) -> Vec<ArgumentRole> {
    let usages = &*without_rivalled_results(usages, visible);
    let flows = (0..).zip(usages).flat_map(|(input, usage)| {
        usage.flows.iter().map(move |&(output, ways)| (output, (input, ways)))
    });
    let sources = Lists::grouped(usages.len(), flows);
    let has_one_source = |(output, usage): (u32, &Usage)| {
        let mut inputs = sources.get(output).iter().filter(|it| it.1.meets(Kinship::DATA));
        usage.origin.is_empty() && inputs.nth(1).is_none()
    };
    let is_picked = |(output, usage): (u32, &Usage)| {
        let is_made = |ways: Kinship| ways.meets(Kinship::DATA.without(Kinship::AS_IS));
        !usage.origin.produced
            && !usage.origin.constructed
            && !sources.get(output).iter().any(|it| is_made(it.1))
    };
    let predicate = procedure.predicate();
    let is_grammar = predicate.kind == PredicateKind::Grammar;
    let wording = Wording {
        procedure,
        names: procedure.argument_names(),
        usages,
        visible,
        caller_uses,
        callee_names: RefCell::default(),
        is_picked: (0..).zip(usages).map(is_picked).collect(),
        has_one_source: (0..).zip(usages).map(has_one_source).collect(),
        sources,
        sideways: sideways(procedure, usages),
        written: if is_grammar { predicate.visible_arity() as usize } else { usages.len() },
        is_approximate: may_hide_flows(procedure.flat()),
        has_produced_output: usages.iter().any(|usage| usage.origin.produced),
        drivers: usages.iter().filter(|usage| drives(usage)).count(),
    };
    (0..usages.len()).map(|position| wording.argument(position)).collect()
}

/// For each argument, those that the profile has flow into it, other than inputs into an output.
fn sideways(procedure: Procedure<'_>, usages: &[Usage]) -> Lists {
    let modes = procedure.modes();
    let is_sideways = |flow: &&Interaction| match (modes[flow.from()], modes[flow.to()]) {
        (Mode::In, Mode::Out) => false,
        (Mode::In, Mode::In) => !usages[flow.from()].is_unused(),
        (Mode::Out, _) => true,
    };
    let flows: Vec<_> = procedure.profile().interactions().iter().filter(is_sideways).collect();
    Lists::grouped(modes.len(), flows.iter().map(|it| (it.to() as u32, it.from() as u32)))
}

/// An output that one callee accumulates is no accumulator's result if other calls give it too.
fn without_rivalled_results<'a>(usages: &'a [Usage], visible: &[Visible]) -> Cow<'a, [Usage]> {
    let mut kept = Cow::Borrowed(usages);
    for (input, usage) in usages.iter().enumerate().filter(|(_, it)| it.round == Round::Absent) {
        for (at, &(output, ways)) in usage.flows.iter().enumerate() {
            let takers = &visible[input].takers.items;
            let is_rival = |giver: &Site| takers.iter().all(|it| it.1.called != giver.called);
            if ways.meets(Kinship::LAST_VALUE)
                && let [_, _, ..] = visible[output as usize].givers.items[..]
                && visible[output as usize].givers.items.iter().any(is_rival)
            {
                kept.to_mut()[input].flows[at].1 = ways.without(Kinship::LAST_VALUE);
            }
        }
    }
    kept
}

/// Whether the input may be what makes a recursion go on.
fn drives(usage: &Usage) -> bool {
    matches!(usage.round, Round::Smaller | Round::Updated) && !usage.reaches(Kinship::LAST_VALUE)
}

fn influence(ways: Kinship) -> Influence {
    match ways {
        _ if ways.meets(Kinship::STRUCTURAL) => Influence::Data,
        _ if ways.meets(Kinship::ANY_COMPUTED) => Influence::Computed,
        _ if ways.meets(Kinship::UNSURE) => Influence::Possible,
        _ => Influence::Choice,
    }
}

struct Wording<'a> {
    procedure: Procedure<'a>,
    names: Vec<&'a str>,
    usages: &'a [Usage],
    visible: &'a [Visible],
    caller_uses: &'a [Option<CallerUse>],
    callee_names: RefCell<HashMap<PredId, Vec<Symbol>>>,
    /// For each output, the inputs that it stems from.
    sources: Lists<(u32, Kinship)>,
    sideways: Lists,
    /// For each output, whether nothing but one input gives it.
    has_one_source: Vec<bool>,
    /// For each output, whether it is one of several values at hand, and not built or computed.
    is_picked: Vec<bool>,
    /// The arguments past this many are a grammar rule's lists.
    written: usize,
    is_approximate: bool,
    has_produced_output: bool,
    /// How many inputs may make the recursion go on.
    drivers: usize,
}

impl Wording<'_> {
    fn argument(&self, position: usize) -> ArgumentRole {
        let usage = &self.usages[position];
        let is_input = self.procedure.modes()[position] == Mode::In;
        let others = if is_input { &usage.flows } else { self.sources(position) };
        let influences: Vec<_> = others.iter().map(|&(at, ways)| (at, influence(ways))).collect();
        let (role, mut phrases, is_exact) = if is_input {
            let role = self.input_role(usage);
            // What a store or an exception is given may come back out of one.
            let may_return = usage.consumed && self.has_produced_output;
            (role, self.input(position, role), !usage.uncertain && !may_return)
        } else {
            let role = self.output_role(position);
            (role, self.output(position, role, &influences), !usage.origin.uncertain)
        };
        if position >= self.written {
            let side = if position == self.written { "before" } else { "after" };
            phrases = vec![format!("{GRAMMAR_LIST} {side} the rule")];
            phrases.extend(self.takers(&self.visible[position], None, |_| "passed to"));
            phrases.extend(self.later_takers(&self.visible[position]));
            let program = self.procedure.analysis().program();
            if position == self.written
                && let Some(terminals) = spelling::terminals(program, self.procedure.predicate())
            {
                phrases.push(format!("the rule spells out {terminals}"));
            }
        } else {
            phrases.extend(self.sideways(position, is_input));
            let caller_use = self.caller_uses.get(position).and_then(Option::as_ref);
            phrases.extend(caller_use.map(|it| self.caller_use(it, is_input)));
        }
        let mut description = phrases.join("; ");
        let denies = matches!(role, Role::Unused | Role::Unbound | Role::Result);
        if position < self.written && (self.is_approximate || denies && !is_exact) {
            description += " (approximate)";
        }
        let mut related = Vec::with_capacity(influences.len());
        let passing = influences.iter().filter(|it| it.1 != Influence::Choice);
        related.extend(passing.map(|it| it.0 as usize));
        ArgumentRole { role, related, influences, description, is_exact }
    }

    fn sources(&self, output: usize) -> &[(u32, Kinship)] {
        self.sources.get(output as u32)
    }

    fn sideways(&self, position: usize, is_input: bool) -> Option<String> {
        let others = self.sideways.get(position as u32).iter().map(|&at| at as usize);
        let others = Some(self.list(others, "and")).filter(|names| !names.is_empty())?;
        Some(format!(
            "{} {others}",
            if is_input { "may get data of" } else { "may depend on the output" }
        ))
    }

    /// Where a caller gets an input, or what it does with an output.
    fn caller_use(&self, caller_use: &CallerUse, is_input: bool) -> String {
        let (analysis, visible) = (self.procedure.analysis(), &caller_use.visible);
        let caller = analysis.procedure(caller_use.caller).predicate();
        let calls = |sites, joint| spelling::calls(analysis.program(), caller, sites, joint);
        let mut takers: Vec<_> = visible.takers.items.iter().map(|it| it.1).collect();
        takers.dedup_by_key(|site| site.called);
        let is_whole = |it: &(Verb, Site)| it.0 < Verb::TakesParts;
        let what = if visible.takers.items.iter().all(is_whole) { "it" } else { "its data" };
        let deed = match (is_input, &visible.patterns.items[..], &visible.givers.items[..]) {
            (true, _, givers @ [_, ..]) => format!("gets it from {}", calls(givers, "or")),
            (true, terms @ [_, ..], _) => format!("passes {}", patterns(terms)),
            (true, ..) if visible.arithmetic => "computes it".to_owned(),
            (true, ..) if visible.from_input => "takes it from its own input".to_owned(),
            (true, ..) => "passes it".to_owned(),
            _ if !takers.is_empty() => format!("hands {what} on to {}", calls(&takers, "and")),
            (_, terms @ [_, ..], _) => format!("matches it against {}", patterns(terms)),
            _ if visible.run_with.is_some() => "calls it".to_owned(),
            _ if visible.arithmetic => "uses it in arithmetic".to_owned(),
            _ if caller_use.returned.meets(Kinship::SAME) => "returns it".to_owned(),
            _ if caller_use.returned.meets(Kinship::HOLDS) => "puts it into its result".to_owned(),
            _ => "asks for it".to_owned(),
        };
        format!("{} {deed}", indicator(caller))
    }

    /// Arguments by their names. A grammar rule's head has none for its lists.
    fn list(&self, positions: impl IntoIterator<Item = usize>, conjunction: &str) -> String {
        let name = |at: usize| if at < self.written { self.names[at] } else { GRAMMAR_LIST };
        let mut has_list = false;
        let is_new = |&at: &usize| at < self.written || !std::mem::replace(&mut has_list, true);
        each_in_words(positions.into_iter().filter(is_new).map(name), conjunction)
    }

    fn calls(&self, sites: &[Site], conjunction: &str) -> String {
        let (program, caller) = (self.procedure.analysis().program(), self.procedure.predicate());
        spelling::calls(program, caller, sites, conjunction)
    }
}
