//! Names what is done with an argument.

use hornflow_ir::internal::model::PredicateKind;
use hornflow_ir::{Mode, Program};

use super::usage::{Kinship, Round, Usage};
use crate::Procedure;
use crate::words::{Called, in_words};

/// What an argument is for. The first nine are for inputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Role {
    /// A recursion, here or in a callee, goes on with a part of it.
    Walked,
    /// A recursion, here or in a callee, updates it, and at last hands it to an output.
    Accumulator,
    /// A recursion updates it, and no output is its last value: a counter, say.
    Stepped,
    /// It reaches an output, or the next round of a recursion, as it is.
    PassedThrough,
    /// It is run as a goal or closure.
    Called,
    /// An output is made from it, or from a part of it.
    Source,
    /// Its data ends up in no output, but goes to a predicate that may have an effect.
    Consumed,
    /// It is only matched and compared.
    Tested,
    /// Nothing depends on it.
    Unused,
    /// The last value of an accumulator.
    Result,
    /// An input, as it is.
    Copy,
    /// A part of an input.
    Part,
    /// Built or computed from inputs.
    Built,
    /// Given by a predicate without source, and made from no input.
    Produced,
    /// Made only of constants in the clauses.
    Constant,
    /// No clause binds it.
    Unbound,
}

impl Role {
    /// The name in lower case, with hyphens.
    pub fn as_str(self) -> &'static str {
        match self {
            Role::Walked => "walked",
            Role::Accumulator => "accumulator",
            Role::Stepped => "stepped",
            Role::PassedThrough => "passed-through",
            Role::Called => "called",
            Role::Source => "source",
            Role::Consumed => "consumed",
            Role::Tested => "tested",
            Role::Unused => "unused",
            Role::Result => "result",
            Role::Copy => "copy",
            Role::Part => "part",
            Role::Built => "built",
            Role::Produced => "produced",
            Role::Constant => "constant",
            Role::Unbound => "unbound",
        }
    }
}

/// The role of one argument.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ArgumentRole {
    role: Role,
    related: Vec<usize>,
    description: String,
}

impl ArgumentRole {
    /// The kind of role.
    pub fn role(&self) -> Role {
        self.role
    }

    /// The outputs that hold data of this input, or the inputs whose data this output holds.
    pub fn related(&self) -> &[usize] {
        &self.related
    }

    /// One line for a reader, such as "accumulator; its result is Sum". The wording may change.
    pub fn description(&self) -> &str {
        &self.description
    }
}

pub(super) fn assign(
    procedure: Procedure<'_>,
    usages: &[Usage],
    program: &Program,
) -> Vec<ArgumentRole> {
    let is_grammar = procedure.predicate().kind == PredicateKind::Grammar;
    let wording = Wording { program, names: procedure.argument_names(), usages, is_grammar };
    let role = |(position, mode): (usize, &Mode)| match mode {
        Mode::In => wording.input(position),
        Mode::Out => wording.output(position),
    };
    procedure.modes().iter().enumerate().map(role).collect()
}

struct Wording<'a> {
    program: &'a Program,
    names: Vec<&'a str>,
    usages: &'a [Usage],
    is_grammar: bool,
}

impl Wording<'_> {
    fn list(&self, positions: &[usize], conjunction: &str) -> String {
        in_words(&positions.iter().map(|&at| self.names[at]).collect::<Vec<_>>(), conjunction)
    }

    fn name(&self, called: Called) -> String {
        called.text(self.program)
    }

    fn inputs_that(&self, test: impl Fn(&Usage) -> bool) -> Vec<usize> {
        (0..self.usages.len()).filter(|&at| test(&self.usages[at])).collect()
    }

    fn input(&self, position: usize) -> ArgumentRole {
        let usage = &self.usages[position];
        let related: Vec<usize> = usage.flows.iter().map(|flow| flow.0 as usize).collect();
        let copies: Vec<usize> = usage.copies().map(|output| output as usize).collect();
        let (role, lead) = self.lead(usage, &copies);
        let is_copied = role == Role::PassedThrough && !self.is_carried_along(usage);
        let told = if is_copied || role == Role::Accumulator { &copies[..] } else { &[] };
        let others: Vec<usize> = related.iter().copied().filter(|at| !told.contains(at)).collect();
        let mut parts = vec![lead];
        if self.is_grammar && position + 2 == self.usages.len() {
            parts.insert(0, "the grammar's input".to_owned());
        }
        if !others.is_empty() {
            let also = if told.is_empty() { "" } else { "also " };
            parts.push(format!("{also}flows into {}", self.list(&others, "and")));
        }
        parts.extend(usage.consumer.map(|consumer| format!("used by {}", self.name(consumer))));
        parts.retain(|part| !part.is_empty());
        ArgumentRole { role, related, description: parts.join("; ") }
    }

    /// The role of an input, and the start of its description.
    fn lead(&self, usage: &Usage, copies: &[usize]) -> (Role, String) {
        let goes_nowhere = usage.flows.is_empty() && usage.consumer.is_none();
        let when = |condition: bool, words: &'static str| if condition { words } else { "" };
        match usage.round {
            _ if goes_nowhere && !usage.tested && !usage.called => {
                (Role::Unused, self.unused(usage))
            }
            Round::Smaller => (Role::Walked, "walked recursively".to_owned()),
            _ if usage.called && copies.is_empty() => (Role::Called, "called as a goal".to_owned()),
            _ if usage.accumulates() => {
                let results = self.list(copies, "or");
                (Role::Accumulator, format!("accumulator; its result is {results}"))
            }
            Round::Updated => {
                let tested = when(usage.tested, ", and tested");
                (Role::Stepped, format!("updated in each round of the recursion{tested}"))
            }
            Round::Absent if let Some(walker) = usage.walker.or(usage.part_walker) => {
                let apart = when(usage.walker.is_none(), "taken apart, and ");
                (Role::Walked, format!("{apart}walked recursively by {}", self.name(walker)))
            }
            Round::Unchanged if goes_nowhere => {
                (Role::Tested, "only tested; the same in each round of the recursion".to_owned())
            }
            _ if goes_nowhere => (Role::Tested, "only tested".to_owned()),
            _ if self.is_carried_along(usage) => {
                (Role::PassedThrough, "passed through the recursion unchanged".to_owned())
            }
            _ if !copies.is_empty() => {
                let tested = when(usage.tested, "tested, and ");
                let targets = self.list(copies, "and");
                let at_times = when(!self.is_only_copied(usage), " in some cases");
                let text = format!("{tested}passed through unchanged to {targets}{at_times}");
                (Role::PassedThrough, text)
            }
            _ if usage.flows.is_empty() => {
                (Role::Consumed, "none of its data ends up in an output".to_owned())
            }
            _ => (Role::Source, String::new()),
        }
    }

    fn is_carried_along(&self, usage: &Usage) -> bool {
        usage.round == Round::Unchanged && !self.is_only_copied(usage)
    }

    fn is_only_copied(&self, usage: &Usage) -> bool {
        usage.flows.iter().any(|flow| flow.1 == Kinship::SAME)
    }

    fn unused(&self, usage: &Usage) -> String {
        match (usage.round, usage.receiver) {
            (Round::Absent, None) => "unused".to_owned(),
            (Round::Absent, Some(receiver)) => {
                format!("unused: only handed to {}, which ignores it", self.name(receiver))
            }
            _ => "unused: only handed round the recursion".to_owned(),
        }
    }

    fn output(&self, position: usize) -> ArgumentRole {
        let usage = &self.usages[position];
        let kinship = |input: &Usage| input.flow_to(position as u32);
        let related = self.inputs_that(|input| kinship(input) != Kinship::NONE);
        let accumulators =
            self.inputs_that(|input| input.accumulates() && kinship(input).meets(Kinship::SAME));
        let all = related.iter().fold(Kinship::NONE, |all, &at| all.or(kinship(&self.usages[at])));
        let otherwise = match usage.origin.producer {
            Some(producer) => format!(", or comes from {}", self.name(producer)),
            None if usage.origin.constant || usage.origin.constructed => {
                ", or a constant".to_owned()
            }
            None => String::new(),
        };
        let (role, mut description) = if !accumulators.is_empty() {
            let mut text = format!("result of the accumulator {}", self.list(&accumulators, "or"));
            let others: Vec<_> =
                related.iter().copied().filter(|at| !accumulators.contains(at)).collect();
            if !others.is_empty() {
                text += &format!("; also built from {}", self.list(&others, "and"));
            }
            (Role::Result, text)
        } else if all.meets(Kinship::DERIVED) {
            (Role::Built, format!("built from {}", self.list(&related, "and")))
        } else if all.meets(Kinship::PART) {
            let amount = if all.meets(Kinship::SAME) { "all or a part" } else { "a part" };
            (Role::Part, format!("{amount} of {}{otherwise}", self.list(&related, "or")))
        } else if all.meets(Kinship::SAME) {
            (Role::Copy, format!("the same as {}{otherwise}", self.list(&related, "or")))
        } else {
            self.made_of_no_input(usage)
        };
        if self.is_grammar && position + 1 == self.usages.len() {
            description.insert_str(0, "what the grammar leaves; ");
        }
        ArgumentRole { role, related, description }
    }

    fn made_of_no_input(&self, usage: &Usage) -> (Role, String) {
        let (role, mut text) = match usage.origin.producer {
            Some(producer) => (Role::Produced, format!("comes from {}", self.name(producer))),
            None if usage.origin.constructed => (Role::Constant, "built from constants".to_owned()),
            None if usage.origin.constant => (Role::Constant, "a constant".to_owned()),
            None => return (Role::Unbound, "never bound".to_owned()),
        };
        let tested = self.inputs_that(|input| input.tested);
        if !tested.is_empty() {
            text += &format!(", depending on {}", self.list(&tested, "and"));
        }
        (role, text)
    }
}
