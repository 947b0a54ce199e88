//! Gives each argument its role, and says it in words.
//!
//! A phrase says that something happens in some clause, which stays true if more happens elsewhere.
//! Only "unused", "left unbound" and the values of an output claim that nothing else does, and they
//! are marked where that is not known.

use std::borrow::Cow;
use std::cell::RefCell;

use hashbrown::{HashMap, HashSet};
use hornflow_domain::Interaction;
use hornflow_ir::Mode;
use hornflow_ir::internal::model::{Callee, Clause, GoalKind, Lists, PredId, PredicateKind};
use hornflow_syntax::{Symbol, TermKind};

use super::callers::CallerUse;
use super::kinship::Kinship;
use super::role::{ArgumentRole, Influence, Role};
use super::spelling::{self, is_list, patterns};
use super::trace::may_hide_flows;
use super::usage::{Constants, Round, Usage};
use super::visible::{Site, Verb, Visible};
use crate::Procedure;
use crate::names::{argument_names, says_more};
use crate::words::{each_in_words, in_words, indicator};

/// Where more calls take an input, a description does not follow their results.
const FEW_TAKERS: usize = 2;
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
            let program = self.procedure.analysis().program();
            if position == self.written
                && let Some(terminals) = spelling::terminals(program, self.procedure.predicate())
            {
                phrases.push(format!("the rule spells out {terminals}"));
            }
        } else {
            phrases.extend(self.sideways(position, is_input));
            let caller_use = self.caller_uses[position].as_ref();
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

    fn input_role(&self, usage: &Usage) -> Role {
        let is_copied = usage.reaches(Kinship::SAME);
        match usage.round {
            _ if usage.is_unused() => Role::Unused,
            Round::Smaller => Role::Walked,
            _ if usage.called && !is_copied => Role::Called,
            _ if usage.reaches(Kinship::LAST_VALUE) => Role::Accumulator,
            Round::Updated => Role::Stepped,
            Round::Absent if usage.walked || usage.part_walked => Role::Walked,
            _ if usage.is_only_tested() => Role::Tested,
            _ if is_copied || usage.round == Round::Unchanged => Role::PassedThrough,
            _ if usage.reaches(Kinship::DATA) => Role::Source,
            _ => Role::Consumed,
        }
    }

    fn input(&self, position: usize, role: Role) -> Vec<String> {
        let (usage, visible) = (&self.usages[position], &self.visible[position]);
        if role == Role::Unused {
            return vec![self.unused(usage, visible)];
        }
        let results: Vec<_> = usage.outputs(Kinship::LAST_VALUE).collect();
        let is_list = is_list(&visible.patterns.items) && usage.round == Round::Smaller;
        let mut phrases = Vec::from_iter(match usage.round {
            _ if role == Role::Accumulator => {
                let results = self.list(results.iter().copied(), "or");
                Some(match self.drivers {
                    0 => format!("updated step by step; its last value is {results}"),
                    _ => format!("accumulator; its result is {results}"),
                })
            }
            Round::Smaller if is_list => Some("a list, walked recursively".to_owned()),
            Round::Smaller => Some("walked recursively".to_owned()),
            Round::Updated => Some("changes as the recursion goes on".to_owned()),
            Round::Unchanged => Some("passed on unchanged in the recursion".to_owned()),
            Round::Absent => None,
        });
        if !visible.patterns.items.is_empty() && !is_list {
            phrases.push(format!("matched against {}", patterns(&visible.patterns.items)));
        }
        phrases.extend(self.as_key(visible));
        let partner = |&(other, is_part): &(usize, bool)| {
            format!("{}{}", if is_part { "a part of " } else { "" }, self.list([other], "or"))
        };
        let partners: Vec<_> = visible.partners.items.iter().map(partner).collect();
        if !partners.is_empty() {
            phrases.push(format!("unified with {}", in_words(&partners, "or")));
        }
        phrases.extend(visible.run_with.map(|more| match more {
            0 => "called as a goal".to_owned(),
            1 => "called with one more argument".to_owned(),
            _ => format!("called with {more} more arguments"),
        }));
        phrases.extend(visible.compared.then(|| "compared as a number".to_owned()));
        phrases.extend(self.takers(visible, Some(self.names[position]), |verb| match verb {
            Verb::Walks if usage.round != Round::Smaller => "walked by",
            Verb::Runs => "called by",
            Verb::Tests => "tested by",
            Verb::Walks | Verb::Takes => "passed to",
            Verb::TakesParts => "its parts go to",
            Verb::TestsParts => "its parts are tested by",
        }));
        if !usage.reaches(Kinship::DATA) {
            phrases.extend(self.later_takers(visible));
        }
        let is_told = |ways: Kinship| role == Role::Accumulator && ways.meets(Kinship::LAST_VALUE);
        phrases.extend(self.targets(usage.flows.iter().copied().filter(|it| !is_told(it.1))));
        if phrases.is_empty() {
            let last_resort = match usage.tested {
                _ if visible.arithmetic => "used in arithmetic",
                true if usage.round == Round::Absent && usage.is_only_tested() => {
                    "unified with another value"
                }
                _ => "passed on",
            };
            phrases.push(last_resort.to_owned());
        }
        phrases
    }

    /// Says so if each of several facts has its own term in a place.
    fn as_key(&self, visible: &Visible) -> Option<String> {
        let clauses = &self.procedure.predicate().definition.clauses;
        let is_fact = |it: &Clause| it.body.kind == GoalKind::And && it.body.children.len == 0;
        let count = visible.patterns.items.len();
        (count > 1 && count == clauses.len() && clauses.iter().all(is_fact))
            .then(|| format!("a key to the {count} facts"))
    }

    /// Where the results of the calls that take an input go, unless those calls are named already.
    fn later_takers(&self, visible: &Visible) -> Option<String> {
        let named: HashSet<_> = visible.takers.items.iter().map(|it| it.1.called.callee).collect();
        let mut later = visible.later_takers.items.clone();
        later.retain(|site| !named.contains(&site.called.callee));
        (!later.is_empty() && (1..=FEW_TAKERS).contains(&named.len()))
            .then(|| format!("what comes back goes to {}", self.calls(&later, "and")))
    }

    fn unused(&self, usage: &Usage, visible: &Visible) -> String {
        let lead = if usage.uncertain { "no use was found" } else { "unused" };
        match self.takers(visible, None, |_| "only handed to").pop() {
            Some(takers) if usage.uncertain => format!("{lead}: {takers}"),
            Some(takers) => format!("{lead}: {takers}, where nothing depends on it"),
            None if usage.round == Round::Absent => lead.to_owned(),
            None => format!("{lead}: only handed round the recursion"),
        }
    }

    /// A phrase for each wording of the calls that take an input. A callee is named once. An only
    /// callee's name for the input is added if it says more than `own_name`.
    fn takers(
        &self,
        visible: &Visible,
        own_name: Option<&str>,
        word: impl Fn(Verb) -> &'static str,
    ) -> Vec<String> {
        let mut takers = visible.takers.items.clone();
        takers.sort_by_key(|&(verb, _)| verb);
        let mut named = HashSet::new();
        takers.retain(|(_, site)| named.insert(site.called.callee));
        let groups = takers.chunk_by(|one, other| word(one.0) == word(other.0));
        let phrase = |group: &[(Verb, Site)]| {
            let sites: Vec<_> = group.iter().map(|it| it.1).collect();
            let phrase = format!("{} {}", word(group[0].0), self.calls(&sites, "and"));
            match (&sites[..], own_name) {
                (&[site], Some(own))
                    if let Some(name) = self.name_in(site).filter(|it| says_more(it, own)) =>
                {
                    format!("{phrase} as its {name}")
                }
                _ => phrase,
            }
        };
        groups.map(phrase).collect()
    }

    /// What a callee calls the argument that it is handed.
    fn name_in(&self, site: Site) -> Option<&'static str> {
        let (program, position) = (self.procedure.analysis().program(), site.position?);
        match site.called.callee {
            Callee::Defined(id) => {
                let mut known = self.callee_names.borrow_mut();
                let names =
                    known.entry(id).or_insert_with(|| argument_names(program.predicate(id)));
                names.get(position).map(|name| name.as_str())
            }
            _ if site.called.arity == 1 || spelling::is_dict_access(program, site) => None,
            // The atoms of a construct do not keep the order of its arguments.
            Callee::Builtin(row) if row.get().construct.is_none() => {
                row.get().argument_name(position)
            }
            _ => None,
        }
    }

    /// What an input has to do with the outputs. That the rest of a grammar's list depends on what
    /// a rule is given goes without saying.
    fn targets(&self, flows: impl Iterator<Item = (u32, Kinship)>) -> Vec<String> {
        let mut groups: [Vec<usize>; 7] = Default::default();
        for (output, ways) in flows {
            let (output, is_copy) = (output as usize, ways.data() == Kinship::SAME);
            let group = match influence(ways) {
                _ if output > self.written => continue,
                Influence::Data if is_copy && output < self.written => {
                    usize::from(!self.has_one_source[output])
                }
                Influence::Data => 2,
                Influence::Computed => 3,
                Influence::Choice => 4 + usize::from(!self.is_picked[output]),
                Influence::Possible => 6,
            };
            groups[group].push(output);
        }
        let words = [
            ("returned as", ""),
            ("returned as", " in some cases"),
            ("flows into", ""),
            ("used to compute", ""),
            ("selects", ""),
            ("affects", ""),
            ("may affect", ""),
        ];
        let phrases = groups.into_iter().zip(words).filter(|(outputs, _)| !outputs.is_empty());
        phrases
            .map(|(outputs, (verb, tail))| format!("{verb} {}{tail}", self.list(outputs, "and")))
            .collect()
    }

    fn inputs(&self, output: usize, ways: Kinship) -> impl Iterator<Item = usize> {
        self.sources(output).iter().filter(move |it| it.1.meets(ways)).map(|it| it.0 as usize)
    }

    fn output_role(&self, position: usize) -> Role {
        let all = self.sources(position).iter().fold(Kinship::NONE, |all, it| all.or(it.1));
        let origin = self.usages[position].origin;
        match all.data() {
            _ if all.meets(Kinship::LAST_VALUE) => Role::Result,
            Kinship::NONE if origin.produced => Role::Produced,
            Kinship::NONE if origin.constructed || origin.constants != Constants::None => {
                Role::Constant
            }
            Kinship::NONE => Role::Unbound,
            Kinship::SAME => Role::Copy,
            ways if ways.without(Kinship::AS_IS) == Kinship::NONE => Role::Part,
            _ => Role::Built,
        }
    }

    fn output(&self, position: usize, role: Role, influences: &[(u32, Influence)]) -> Vec<String> {
        if role == Role::Unbound && self.usages[position].origin.is_empty() {
            return vec![self.unbound(position)];
        }
        let (values, told) = self.values(position, role);
        let mut phrases = vec![if values.is_empty() { self.unbound(position) } else { values }];
        for (influence, verb) in [
            (Influence::Data, "holds data of"),
            (Influence::Computed, "computed from"),
            (
                Influence::Choice,
                if self.is_picked[position] { "selected by" } else { "depends on" },
            ),
            (Influence::Possible, "may depend on"),
        ] {
            let inputs = influences.iter().zip(self.sources(position));
            let inputs = inputs.filter(|(it, source)| it.1 == influence && !source.1.meets(told));
            let inputs = self.list(inputs.map(|(it, _)| it.0 as usize), "and");
            phrases.extend((!inputs.is_empty()).then(|| format!("{verb} {inputs}")));
        }
        phrases
    }

    /// All that an output may be, and the ways of stemming from an input that this covers.
    fn values(&self, position: usize, role: Role) -> (String, Kinship) {
        let visible = &self.visible[position];
        let (mut values, mut told) = (Vec::new(), Kinship::NONE);
        let is_as_is = visible.from_input
            || matches!(role, Role::Copy | Role::Part) && self.usages[position].origin.is_empty();
        let mut other = visible.other;
        if role == Role::Result {
            told = Kinship::LAST_VALUE;
            let lead = if self.drivers > 0 { "result of the accumulator" } else { "last value of" };
            values.push(format!("{lead} {}", self.list(self.inputs(position, told), "or")));
        } else if is_as_is {
            let (same, parts) = (Kinship::SAME, Kinship::PART);
            for (ways, lead) in [(same, "the same as"), (parts, "a part of")] {
                let inputs = self.list(self.inputs(position, ways), "or");
                values.extend((!inputs.is_empty()).then(|| format!("{lead} {inputs}")));
            }
            told = Kinship::AS_IS;
            let mut inputs = self.inputs(position, Kinship::AS_IS);
            other |= visible.from_recursion && inputs.any(|input| self.visible[input].replaced);
        }
        match &visible.patterns.items[..] {
            all if all.iter().all(|it| visible.arithmetic && it.kind == TermKind::Number) => {}
            all if is_list(all) => values.push("a list".to_owned()),
            all => values.push(patterns(all)),
        }
        let is_built = visible.patterns.items.iter().any(|it| it.arity > 0);
        let lead =
            if visible.collected && !is_built { "from the answers of" } else { "with parts from" };
        // After several calls, it would not be clear which of them collects the answers.
        let is_clear = !visible.collected || is_built || visible.givers.items.len() == 1;
        let mut parts = (is_clear && !visible.part_givers.items.is_empty())
            .then(|| format!(" {lead} {}", self.calls(&visible.part_givers.items, "and")));
        if let Some(built) = values.last_mut().filter(|_| is_built) {
            built.extend(parts.take());
        }
        values.extend(visible.arithmetic.then(|| "a number".to_owned()));
        let givers = &visible.givers.items;
        let is_explained = is_as_is && !visible.from_input || role == Role::Result;
        let mut text = values.join(", or ");
        if !givers.is_empty() {
            let joint = match text.as_str() {
                "" => "",
                _ if is_explained && !visible.from_input && values.len() == 1 => ", ",
                _ => ", or ",
            };
            text += &format!("{joint}given by {}", self.calls(givers, "or"));
        }
        text.extend(parts.map(|parts| format!(",{parts}")));
        if other {
            text += if text.is_empty() { "bound in the clauses" } else { ", or another value" };
        }
        (text, told)
    }

    fn unbound(&self, position: usize) -> String {
        match &self.visible[position].givers.items[..] {
            _ if self.procedure.predicate().never_succeeds => {
                "never bound, as no clause succeeds".to_owned()
            }
            [] if !self.sources(position).is_empty() => "not bound here".to_owned(),
            [] => "left unbound".to_owned(),
            givers => format!("left to {} to bind", self.calls(givers, "or")),
        }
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
