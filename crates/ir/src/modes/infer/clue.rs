//! The kinds of evidence, and what each weighs.
//!
//! A weight is in tenths of a unit of log-odds: above zero for an input, below for an output.
//! `cargo xtask fit-modes --write` rewrites the numbers in this file.

use super::slots::Slot;

/// One clue about one argument.
#[derive(Clone, Copy)]
pub struct NotedClue {
    pub target: Slot,
    /// The argument whose mode the weight depends on, or else `target`.
    pub source: Slot,
    pub clue: Clue,
    /// The clue is about a variable inside the argument, not about the whole argument.
    pub part: bool,
}

/// The number of values of [`NotedClue::kind`].
pub(super) const KINDS: usize = 2 * CLUE_WEIGHTS.len();

impl NotedClue {
    #[inline]
    pub fn kind(self) -> usize {
        2 * self.clue as usize + usize::from(self.part)
    }
}

#[derive(Clone, Copy)]
pub struct Weight {
    pub always: i32,
    /// What is added if the source is certainly an input.
    pub if_input: i32,
    pub if_output: i32,
}

/// Everything that is fitted.
#[derive(Clone)]
pub struct Weights {
    /// For each clue, its weight for a whole argument and for a part of one.
    pub clues: [[Weight; 2]; CLUE_WEIGHTS.len()],
    /// The weights of the lowest and the highest belief among a predicate's other arguments.
    pub siblings: [i32; 2],
}

pub static WEIGHTS: Weights = Weights { clues: CLUE_WEIGHTS, siblings: [-8, -10] };

/// Each row has the weight for a whole argument and then, if it differs, that for a part of one.
/// A link's weight is `(always, if_input, if_output)`.
macro_rules! clues {
    ($($(#[$doc:meta])* $name:ident: $($weight:tt),+;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Clue {
            $($(#[$doc])* $name,)*
        }

        const CLUE_WEIGHTS: [[Weight; 2]; [$(Clue::$name),*].len()] = [$(clues!(@row $($weight),+)),*];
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
    Argument: (7);
    OnlyArgument: (1);
    /// A grammar rule's first list.
    GrammarList: (10);
    /// A written argument of a grammar rule, linked to the rule's direction.
    GrammarArgument: (2, -6, 11);
    /// `meta_predicate` marks it as a goal or as sensitive to the module.
    MetaArgument: (29);

    // The argument in all heads together.
    /// The one clause has a ground term there.
    OnlyValue: (-11);
    /// Each clause has a principal functor of its own there.
    Key: (6);
    /// No two clauses have the same, but some have a variable.
    PartialKey: (0);
    OneFunctor: (-3);
    Repeats: (-1);
    /// Some clauses have a constant there, and all others a compound term.
    BaseAndStep: (3);

    // The argument in one head.
    /// A pattern of a `=>` rule, which cannot bind.
    Matched: (30);
    HeadEmptyList: (-3);
    HeadNumber: (-3);
    HeadConstant: (1);
    HeadConstantBeforeCut: (4);
    HeadGroundTerm: (-2);
    HeadList: (-2);
    HeadPattern: (-4);
    HeadPatternBeforeCut: (2);
    /// Its variable is another argument too.
    SharedWithWhole: (-1, -20, 19), (1, -19, 18);
    /// Its variable is inside another argument too.
    SharedWithPart: (-1, -18, 20), (-1, -21, 20);
    /// Its variable is in another argument too, and in the body.
    SharedAndUsed: (2), (2);
    /// Another argument is a list whose first pair has it as its key.
    KeyOfPair: (22);
    /// Only the linked argument can give or take its value. It weighs nothing, but makes ties.
    Twin: (0);
    /// Only the linked argument, which has a pattern, can give or take its value.
    Tail: (0, 0, 100);

    // The first use of its variable in the body.
    Unused: (25), (17);
    UnusedInBranch: (12), (7);
    /// A built-in needs it bound.
    Read: (37), (30);
    UsuallyRead: (13), (9);
    /// A built-in binds it.
    Computed: (-30), (-30);
    UsuallyComputed: (-7), (-9);
    ReadOrComputed: (-1), (-1);
    /// It is inside a pattern that a built-in takes either way.
    Queried: (-17), (-1);
    /// A built-in reads it, bound or not.
    Inspected: (25), (21);
    /// `var/1` tests it.
    MayBeUnbound: (12), (10);
    /// It is unified with a term that is already known.
    Unified: (-29), (-25);
    UnifiedInGuard: (5), (5);
    /// It is unified with a term that has fresh variables.
    TakenApart: (-4), (-1);
    TakenApartInGuard: (15), (15);
    /// It is inside a term that is unified with a fresh variable.
    BuiltInto: (10), (10);
    /// It is inside a term that is unified with a bound variable.
    Extracted: (-16), (-15);
    /// It is inside a negation or `findall`, which cannot bind it.
    Enclosed: (20), (20);
    FirstInGuard: (3), (-1);
    FirstInLastGoal: (-5), (2);
    /// A later goal uses it too.
    UsedAgain: (5), (2);
    HandedToUnknown: (11), (11);
    LastOfUnknown: (-4), (-6);
    /// A recursive call has it in the same position.
    Recurs: (-5), (-1);
    /// A recursive call has it inside a term in the same position.
    Accumulated: (15), (0);
    /// It is an argument of a call, linked to the callee's.
    HandedOn: (0, 40, -37), (-4, 30, -32);
    HandedOnInside: (5, 17, -16), (2, 14, -15);
    /// The callee is dynamic or a table of facts, and so serves any mode.
    LookedUp: (-3, 20, -20), (-1, 20, -20);
    /// It is a terminal, linked to the rule's direction.
    Terminal: (-10, -21, 29), (-1, -21, 20);
    InTerminal: (7, -14, 20), (5, -15, 20);

    // The argument at a call site.
    GivenFresh: (-41);
    /// A term with a fresh variable.
    GivenPattern: (-14);
    GivenBound: (23);
    /// A variable that stands in several of the caller's arguments.
    GivenShared: (15);
    GivenConstant: (21);
    GivenEmptyList: (16);
    GivenTerm: (15);
    /// The caller's own argument, linked to it.
    HandedDown: (-2, 29, -33), (3, 32, -30);
    HandedDownInside: (-1, 10, -10), (-1, 10, -11);

    // The argument in a recursive call.
    RecursOnFresh: (-40);
    RecursOnPattern: (-15);
    RecursOnBound: (6);
    RecursOnShared: (8);
    RecursOnTerm: (16);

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

    /// Whether it is direct evidence, which an argument that is only passed along does not have.
    pub fn is_own(self) -> bool {
        use Clue::*;
        let is_presumed = matches!(self, Argument | OnlyArgument | GrammarList | GrammarArgument);
        !is_presumed && !self.relays() && !matches!(self, Recurs | FirstInGuard | FirstInLastGoal)
    }
}
