//! The kinds of evidence, and what each weighs.
//!
//! A weight is in tenths of a unit of log-odds: above zero for an input, below for an output.

use super::slots::Slot;

/// One clue about one argument.
#[derive(Clone, Copy)]
pub(super) struct Evidence {
    pub target: Slot,
    /// The argument whose mode the weight depends on, or else `target`.
    pub source: Slot,
    pub clue: Clue,
    /// The variable that shows it is only a part of the head's argument.
    pub part: bool,
}

/// The number of values of [`Evidence::kind`].
pub(super) const KINDS: usize = 2 * WEIGHTS.len();

impl Evidence {
    #[inline]
    pub fn kind(self) -> usize {
        2 * self.clue as usize + usize::from(self.part)
    }

    #[inline]
    pub fn weight(self) -> Weight {
        WEIGHTS[self.clue as usize][usize::from(self.part)]
    }
}

#[derive(Clone, Copy)]
pub(super) struct Weight {
    pub always: i32,
    /// What is added if the source is certainly an input.
    pub if_input: i32,
    pub if_output: i32,
}

/// The weights of the lowest and the highest belief among a predicate's other arguments.
pub(super) struct Siblings {
    pub lowest: i32,
    pub highest: i32,
}

pub(super) const SIBLINGS: Siblings = Siblings { lowest: -10, highest: -10 };

/// Each row has the weight for a whole argument and then, if it differs, that for a part of one.
/// A link's weight is `(always, if_input, if_output)`.
macro_rules! clues {
    ($($(#[$doc:meta])* $name:ident: $($weight:tt),+;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Clue {
            $($(#[$doc])* $name,)*
        }

        static WEIGHTS: [[Weight; 2]; [$(Clue::$name),*].len()] = [$(clues!(@row $($weight),+)),*];
    };
    (@row $both:tt) => { [clues!(@weight $both); 2] };
    (@row $whole:tt, $part:tt) => { [clues!(@weight $whole), clues!(@weight $part)] };
    (@weight ($always:literal)) => { clues!(@weight ($always, 0, 0)) };
    (@weight ($always:literal, $if_input:literal, $if_output:literal)) => {
        Weight { always: $always, if_input: $if_input, if_output: $if_output }
    };
}

clues! {
    // What is presumed of any argument.
    Argument: (5);
    OnlyArgument: (5);
    /// A grammar rule's first list.
    GrammarList: (10);
    /// A written argument of a grammar rule, linked to the rule's direction.
    GrammarArgument: (0, -5, 10);
    /// `meta_predicate` marks it as a goal or as sensitive to the module.
    MetaArgument: (30);

    // The argument in all heads together.
    /// Each clause has a principal functor of its own there.
    Key: (5);
    /// No two clauses have the same, but some have a variable.
    PartialKey: (0);
    OneFunctor: (0);
    Repeats: (-5);

    // The argument in one head.
    /// A pattern of a `=>` rule, which cannot bind.
    Matched: (30);
    HeadEmptyList: (0);
    HeadNumber: (0);
    HeadConstant: (0);
    HeadConstantBeforeCut: (0);
    HeadGroundTerm: (0);
    HeadList: (0);
    HeadPattern: (0);
    HeadPatternBeforeCut: (0);
    /// Its variable is another argument too.
    SharedWithWhole: (0, -20, 20), (0, -20, 20);
    /// Its variable is inside another argument too.
    SharedWithPart: (0, -20, 20), (0, -20, 20);

    // The first use of its variable in the body.
    Unused: (20), (20);
    UnusedInBranch: (10), (10);
    /// A built-in needs it bound.
    Read: (30), (30);
    UsuallyRead: (10), (10);
    /// A built-in binds it.
    Computed: (-30), (-30);
    UsuallyComputed: (-10), (-10);
    ReadOrComputed: (0), (0);
    /// A built-in reads it, bound or not.
    Inspected: (20), (20);
    /// `var/1` tests it.
    MayBeUnbound: (10), (10);
    /// It is unified with a term that is already known.
    Unified: (-25), (-25);
    UnifiedInGuard: (5), (5);
    /// It is unified with a term that has fresh variables.
    TakenApart: (0), (0);
    TakenApartInGuard: (15), (15);
    /// It is inside a term that is unified with a fresh variable.
    BuiltInto: (10), (10);
    /// It is inside a term that is unified with a bound variable.
    Extracted: (-15), (-15);
    /// It is inside a negation or `findall`, which cannot bind it.
    Enclosed: (20), (20);
    FirstInGuard: (3), (3);
    FirstInLastGoal: (-3), (-3);
    /// A later goal uses it too.
    UsedAgain: (10), (10);
    HandedToUnknown: (10), (10);
    LastOfUnknown: (-5), (-5);
    /// A recursive call has it in the same position.
    Recurs: (0), (0);
    /// A recursive call has it inside a term in the same position.
    Accumulated: (15), (0);
    /// It is an argument of a call, linked to the callee's.
    HandedOn: (0, 30, -30), (0, 30, -30);
    HandedOnInside: (5, 15, -15), (5, 15, -15);
    /// The callee is dynamic or a table of facts, and so serves any mode.
    LookedUp: (0, 20, -20), (0, 20, -20);
    /// It is a terminal, linked to the rule's direction.
    Terminal: (0, -20, 20), (0, -20, 20);
    InTerminal: (5, -15, 20), (5, -15, 20);

    // The argument at a call site.
    GivenFresh: (-40);
    /// A term with a fresh variable.
    GivenPattern: (-15);
    GivenBound: (25);
    RecursOnBound: (20);
    /// A variable that stands in several of the caller's arguments.
    GivenShared: (15);
    GivenConstant: (20);
    GivenEmptyList: (15);
    GivenTerm: (15);
    /// The caller's own argument, linked to it.
    HandedDown: (0, 30, -30), (0, 30, -30);
    HandedDownInside: (0, 10, -10), (0, 10, -10);

    // Whether a grammar rule parses. Here a part is a variable inside a terminal.
    FreshTerminal: (25), (15);
    BoundTerminal: (-10), (-25);
    /// A terminal holds an argument, linked to it.
    ArgumentTerminal: (0, -5, 20), (0, -30, 20);
    /// It calls a built-in nonterminal that only parses.
    Consumes: (15);
    Emits: (-25);
    /// Linked to the direction of a rule that calls it.
    ThreadedDown: (0, 25, -50);
    /// Linked to the direction of a rule that it calls.
    ThreadedOn: (0, 10, -30);
}

impl Clue {
    /// Whether it links two arguments that hold the very same value.
    pub fn relays(self) -> bool {
        use Clue::*;
        matches!(self, HandedOn | LookedUp | HandedDown | ThreadedOn | ThreadedDown)
    }

    /// Whether it says something of this argument that does not hold of a mere wrapper's.
    pub fn is_own(self) -> bool {
        use Clue::*;
        let is_presumed = matches!(self, Argument | OnlyArgument | GrammarList | GrammarArgument);
        !is_presumed && !self.relays() && !matches!(self, Recurs | FirstInGuard | FirstInLastGoal)
    }
}
