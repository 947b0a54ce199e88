//! What an argument is for, as a library user sees it.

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
    /// Its data is not seen to reach an output, but goes to a predicate that may have an effect.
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

/// What an input has to do with an output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Influence {
    /// The output is or holds the input, or a part of it.
    Data,
    /// Built-ins compute the output from the input.
    Computed,
    /// Data may pass where it cannot be followed.
    Possible,
    /// No data passes, but a test of the input picks the output.
    Choice,
}

impl Influence {
    /// The name in lower case.
    pub fn as_str(self) -> &'static str {
        match self {
            Influence::Data => "data",
            Influence::Computed => "computed",
            Influence::Possible => "possible",
            Influence::Choice => "choice",
        }
    }
}

/// The role of one argument.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ArgumentRole {
    pub(super) role: Role,
    pub(super) related: Vec<usize>,
    pub(super) influences: Vec<(u32, Influence)>,
    pub(super) description: String,
    pub(super) is_exact: bool,
}

impl ArgumentRole {
    /// The kind of role.
    pub fn role(&self) -> Role {
        self.role
    }

    /// The outputs that may hold data of this input, or the inputs whose data this output may hold.
    pub fn related(&self) -> &[usize] {
        &self.related
    }

    /// One line for a reader, such as "accumulator; its result is Sum". Terms stand in backticks.
    /// The wording may change.
    pub fn description(&self) -> &str {
        &self.description
    }

    /// False if a use or a source of the argument may have been missed, here or in a callee.
    pub fn is_exact(&self) -> bool {
        self.is_exact
    }

    /// The outputs that this input has to do with, or the inputs of this output, sorted.
    #[doc(hidden)]
    pub fn influences(&self) -> &[(u32, Influence)] {
        &self.influences
    }
}
