//! Gives each argument its role, and says it in words.
//!
//! A phrase says that something happens in some clause, which stays true if more happens elsewhere.
//! Only "unused", "left unbound" and the values of an output claim that nothing else does, and they
//! are marked where that is not known.

use hornflow_ir::Mode;
use hornflow_ir::internal::model::{CLOSURE, Callee, Functor, GoalKind, PredicateKind};
use hornflow_syntax::{Span, TermKind, quote_atom, quote_string};

use super::kinship::Kinship;
use super::role::{ArgumentRole, Influence, Role};
use super::trace::may_hide_flows;
use super::usage::{Constants, Round, Usage};
use super::visible::{Site, Verb, Visible};
use crate::Procedure;
use crate::words::in_words;

/// The most patterns, and the most calls of one kind, that are named.
const LISTED: usize = 4;
const LONGEST_PATTERN: usize = 32;
const GRAMMAR_LIST: &str = "the grammar's list";

pub(super) fn describe(
    procedure: Procedure<'_>,
    usages: &[Usage],
    visible: &[Visible],
) -> Vec<ArgumentRole> {
    let mut sources = vec![Vec::new(); usages.len()];
    for (input, usage) in usages.iter().enumerate() {
        usage.flows.iter().for_each(|&(output, ways)| sources[output as usize].push((input, ways)));
    }
    let is_picked = |(usage, sources): (&Usage, &Vec<(usize, Kinship)>)| {
        let is_made = |ways: Kinship| ways.meets(Kinship::DATA.without(Kinship::AS_IS));
        !usage.origin.produced
            && !usage.origin.constructed
            && !sources.iter().any(|it| is_made(it.1))
    };
    let predicate = procedure.predicate();
    let is_grammar = predicate.kind == PredicateKind::Grammar;
    let wording = Wording {
        procedure,
        names: procedure.argument_names(),
        usages,
        visible,
        is_picked: usages.iter().zip(&sources).map(is_picked).collect(),
        sources,
        written: if is_grammar { predicate.visible_arity() as usize } else { usages.len() },
        is_approximate: may_hide_flows(procedure.flat()),
        has_produced_output: usages.iter().any(|usage| usage.origin.produced),
        drivers: usages.iter().filter(|usage| drives(usage)).count(),
    };
    (0..usages.len()).map(|position| wording.argument(position)).collect()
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
    /// For each output, the inputs that it stems from.
    sources: Vec<Vec<(usize, Kinship)>>,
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
        let influences: Vec<_> = if is_input {
            usage.flows.iter().map(|&(output, ways)| (output as usize, influence(ways))).collect()
        } else {
            self.sources[position].iter().map(|&(input, ways)| (input, influence(ways))).collect()
        };
        let (role, mut phrases, is_exact) = if is_input {
            let role = self.input_role(usage);
            // What a store or an exception is given may come back out of one.
            let may_return = usage.consumed && self.has_produced_output;
            (role, self.input(position, role, &influences), !usage.uncertain && !may_return)
        } else {
            let role = self.output_role(position);
            (role, self.output(position, role, &influences), !usage.origin.uncertain)
        };
        if position >= self.written {
            let side = if position == self.written { "before" } else { "after" };
            phrases = vec![format!("{GRAMMAR_LIST} {side} the rule")];
            phrases.extend(self.takers(&self.visible[position], |_| "passed to"));
        }
        let mut description = phrases.join("; ");
        let denies = matches!(role, Role::Unused | Role::Unbound);
        if position < self.written && (self.is_approximate || denies && !is_exact) {
            description += " (approximate)";
        }
        let related = influences.iter().filter(|it| it.1 != Influence::Choice);
        let related = related.map(|it| it.0).collect();
        ArgumentRole { role, related, influences, description, is_exact }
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

    fn input(&self, position: usize, role: Role, influences: &[(usize, Influence)]) -> Vec<String> {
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
        phrases.extend(visible.run_with.map(|more| match more {
            0 => "called as a goal".to_owned(),
            1 => "called with one more argument".to_owned(),
            _ => format!("called with {more} more arguments"),
        }));
        phrases.extend(visible.compared.then(|| "compared as a number".to_owned()));
        phrases.extend(self.takers(visible, |verb| match verb {
            Verb::Walks if usage.round != Round::Smaller => "walked by",
            Verb::Runs => "called by",
            Verb::Tests => "tested by",
            Verb::Walks | Verb::Takes => "passed to",
            Verb::TakesParts => "its parts go to",
            Verb::TestsParts => "its parts are tested by",
        }));
        let is_told = |output: &usize| role == Role::Accumulator && results.contains(output);
        phrases.extend(self.targets(usage, influences.iter().filter(|it| !is_told(&it.0))));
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

    fn unused(&self, usage: &Usage, visible: &Visible) -> String {
        let lead = if usage.uncertain { "no use was found" } else { "unused" };
        match self.takers(visible, |_| "only handed to").pop() {
            Some(takers) if usage.uncertain => format!("{lead}: {takers}"),
            Some(takers) => format!("{lead}: {takers}, where nothing depends on it"),
            None if usage.round == Round::Absent => lead.to_owned(),
            None => format!("{lead}: only handed round the recursion"),
        }
    }

    /// A phrase for each wording of the calls that take an input. A callee is named once.
    fn takers(&self, visible: &Visible, word: impl Fn(Verb) -> &'static str) -> Vec<String> {
        let mut takers = visible.takers.items.clone();
        takers.sort_by_key(|&(verb, _)| verb);
        let mut named = hashbrown::HashSet::new();
        takers.retain(|(_, site)| named.insert(site.called.callee));
        let groups = takers.chunk_by(|one, other| word(one.0) == word(other.0));
        let phrase = |group: &[(Verb, Site)]| {
            let sites: Vec<_> = group.iter().map(|it| it.1).collect();
            format!("{} {}", word(group[0].0), self.calls(&sites, "and"))
        };
        groups.map(phrase).collect()
    }

    /// What an input has to do with the outputs. That the rest of a grammar's list depends on what
    /// a rule is given goes without saying.
    fn targets<'i>(
        &self,
        usage: &Usage,
        influences: impl Iterator<Item = &'i (usize, Influence)>,
    ) -> Vec<String> {
        let mut groups: [Vec<usize>; 7] = Default::default();
        for &(output, influence) in influences {
            let is_copy = usage.flow_to(output as u32).data() == Kinship::SAME;
            let group = match influence {
                _ if output > self.written => continue,
                Influence::Data if is_copy && output < self.written => {
                    usize::from(!self.has_one_source(output))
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

    fn has_one_source(&self, output: usize) -> bool {
        let mut inputs = self.sources[output].iter().filter(|it| it.1.meets(Kinship::DATA));
        self.usages[output].origin.is_empty() && inputs.nth(1).is_none()
    }

    fn inputs(&self, output: usize, ways: Kinship) -> impl Iterator<Item = usize> {
        self.sources[output].iter().filter(move |it| it.1.meets(ways)).map(|it| it.0)
    }

    fn output_role(&self, position: usize) -> Role {
        let all = self.sources[position].iter().fold(Kinship::NONE, |all, it| all.or(it.1));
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

    fn output(
        &self,
        position: usize,
        role: Role,
        influences: &[(usize, Influence)],
    ) -> Vec<String> {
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
            let inputs = influences.iter().filter(|it| it.1 == influence).map(|it| it.0);
            let inputs = self.list(inputs.filter(|at| told.binary_search(at).is_err()), "and");
            phrases.extend((!inputs.is_empty()).then(|| format!("{verb} {inputs}")));
        }
        phrases
    }

    /// All that an output may be, and the inputs of which this says enough, sorted.
    fn values(&self, position: usize, role: Role) -> (String, Vec<usize>) {
        let visible = &self.visible[position];
        let (mut values, mut told) = (Vec::new(), Vec::new());
        let is_as_is = visible.from_input
            || matches!(role, Role::Copy | Role::Part) && self.usages[position].origin.is_empty();
        let mut other = visible.other;
        if role == Role::Result {
            told.extend(self.inputs(position, Kinship::LAST_VALUE));
            let lead = if self.drivers > 0 { "result of the accumulator" } else { "last value of" };
            values.push(format!("{lead} {}", self.list(told.iter().copied(), "or")));
        } else if is_as_is {
            let (same, parts) = (Kinship::SAME, Kinship::PART);
            for (ways, lead) in [(same, "the same as"), (parts, "a part of")] {
                let inputs = self.list(self.inputs(position, ways), "or");
                values.extend((!inputs.is_empty()).then(|| format!("{lead} {inputs}")));
            }
            told.extend(self.inputs(position, Kinship::AS_IS));
            let mut inputs = self.inputs(position, Kinship::AS_IS);
            other |= visible.from_recursion && inputs.any(|input| self.visible[input].replaced);
        }
        match &visible.patterns.items[..] {
            all if all.iter().all(|it| visible.arithmetic && it.kind == TermKind::Number) => {}
            all if is_list(all) => values.push("a list".to_owned()),
            all => values.push(patterns(all)),
        }
        let mut parts = (!visible.part_givers.items.is_empty())
            .then(|| format!(" with parts from {}", self.calls(&visible.part_givers.items, "and")));
        if let Some(built) =
            values.last_mut().filter(|_| visible.patterns.items.iter().any(|it| it.arity > 0))
        {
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
            [] => "left unbound".to_owned(),
            givers => format!("left to {} to bind", self.calls(givers, "or")),
        }
    }

    /// Arguments by their names. A grammar rule's head has none for its lists.
    fn list(&self, positions: impl IntoIterator<Item = usize>, conjunction: &str) -> String {
        let name = |at: usize| if at < self.written { self.names[at] } else { GRAMMAR_LIST };
        let mut names: Vec<_> = positions.into_iter().map(name).collect();
        names.dedup();
        in_words(&names, conjunction)
    }

    fn calls(&self, sites: &[Site], conjunction: &str) -> String {
        some_of(sites, |&site| Some(self.call(site)), conjunction, "predicate")
    }

    /// The callee as it is written: a nonterminal if a grammar rule calls it without its lists.
    fn call(&self, Site { called, span }: Site) -> String {
        let (program, caller) = (self.procedure.analysis().program(), self.procedure.predicate());
        if called.callee == Callee::Variable {
            return "a goal known only at run time".to_owned();
        }
        if called.arity == 3 && program.callee_name(called.callee).as_str() == "." {
            return "a dict access".to_owned();
        }
        let definition = &caller.definition;
        let is_nonterminal = || {
            let bodies = definition.clauses.iter().map(|clause| &clause.body);
            let mut goals = definition.goals.iter().chain(bodies);
            let goal = goals.find(|it| it.span == span && it.kind == GoalKind::Call(called.callee));
            goal.is_some_and(|goal| {
                let args = definition.exprs(goal.args).iter();
                let is_hidden =
                    |arg: Span| arg == span || arg.start() < span.start() || span.end() < arg.end();
                args.rev().take_while(|arg| is_hidden(arg.span)).count() == 2
            })
        };
        if caller.kind == PredicateKind::Grammar && is_nonterminal() {
            let name = program.callee_name(called.callee);
            return format!("{}//{}", quote_atom(name.as_str()), called.arity - 2);
        }
        called.text(program)
    }
}

/// Whether there is a list cell among them, and nothing else but `[]`.
fn is_list(patterns: &[Functor]) -> bool {
    patterns.iter().any(|it| it.is_list_cell())
        && patterns.iter().all(|it| it.is_list_cell() || it.kind == TermKind::EmptyList)
}

fn patterns(all: &[Functor]) -> String {
    let noun = if all.iter().all(|it| it.arity == 0) { "constant" } else { "term" };
    some_of(all, |&functor| pattern(functor), "or", noun)
}

/// None if it is too long to show, or cannot stand in backticks.
fn pattern(functor @ Functor { name, arity, kind }: Functor) -> Option<String> {
    let name = name.as_str();
    let is_infix = arity == 2 && name.chars().all(|c| "+-*/\\^<>=~:.?@#&,;".contains(c));
    let text = match kind {
        _ if name == CLOSURE => return None,
        _ if functor.is_list_cell() => "[_|_]".to_owned(),
        _ if is_infix && matches!(name, "," | ";") => format!("(_{name}_)"),
        _ if is_infix => format!("_{name}_"),
        TermKind::Compound if arity > 4 => format!("{}/{arity}", quote_atom(name)),
        TermKind::Compound => {
            format!("{}({})", quote_atom(name), vec!["_"; arity as usize].join(","))
        }
        TermKind::Atom => quote_atom(name).into_owned(),
        TermKind::String => quote_string(name).to_string(),
        _ => name.to_owned(),
    };
    (text.len() <= LONGEST_PATTERN && !text.contains('`')).then(|| format!("`{text}`"))
}

/// The first few that `text` can show, and a count of the others.
fn some_of<T>(
    all: &[T],
    text: impl Fn(&T) -> Option<String>,
    conjunction: &str,
    noun: &str,
) -> String {
    let most = if all.len() > LISTED { LISTED - 1 } else { LISTED };
    let mut words: Vec<_> = all.iter().filter_map(text).take(most).collect();
    match (words.len(), all.len() - words.len()) {
        (_, 0) => {}
        (0, 1) => words.push(format!("a {noun}")),
        (0, rest) => words.push(format!("one of {rest} {noun}s")),
        (_, 1) => words.push(format!("another {noun}")),
        (_, rest) => words.push(format!("{rest} other {noun}s")),
    }
    in_words(&words, conjunction)
}
