//! What can be noted about an argument, or about two. None depends on their written order.

use std::fmt;

use hornflow_ir::Mode;
use hornflow_syntax::Symbol;

macro_rules! clues {
    ($(#[$doc:meta])* $kind:ident { $($(#[$about:meta])* $name:ident,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum $kind { $($(#[$about])* $name,)* }

        impl $kind {
            fn parse(word: &str) -> Option<$kind> {
                match word { $(stringify!($name) => Some($kind::$name),)* _ => None }
            }
        }
    };
}

clues! {
    /// A fact about one argument.
    Clue {
        /// How sure its mode is.
        ModeCertain,
        ModeSure,
        ModeLikely,
        ModeWeak,
        ModeUnknown,
        /// No other argument has its mode.
        AloneInMode,
        /// It is run as a goal.
        Closure,

        /// A head has a term there, or a clause starts by unifying it with one.
        Matched,
        AlwaysMatched,
        /// The heads have several functors there.
        SeveralFunctors,
        /// They have more of them there than in any other argument.
        MostFunctors,
        /// No other argument is ever matched.
        OnlyMatched,
        MatchedInFirstClause,
        EmptyListAndCell,
        HeadEmptyList,
        HeadCell,
        HeadAtom,
        HeadNumber,
        HeadTruth,
        HeadCompound,
        /// A head has a variable there that occurs nowhere else.
        Void,
        /// A head has a variable there that is also another argument, or a part of one.
        Repeated,

        /// A recursive call has a part of it, it, a term around it or something else in its place.
        Walked,
        Unchanged,
        Grown,
        Updated,

        /// The first goal to use any argument uses it.
        UsedFirst,
        /// No other argument is used before the second goal.
        UsedFirstAlone,
        OnlyInLastGoal,
        UsedOnce,
        UsedOften,
        UsedBeforeCut,
        Tested,
        Evaluated,
        Shown,
        Unified,
        /// A list whose elements are handed to a closure.
        Mapped,
        UsedAsOptions,
        UsedAsStream,
        InsideTerm,
        HandedOn,
        PartHandedOn,
        FirstOfBuiltin,
        MiddleOfBuiltin,
        LastOfBuiltin,
        FirstOfEffect,

        /// What a call has there.
        GivenAtom,
        GivenNumber,
        GivenEmptyList,
        GivenList,
        GivenCompound,
        GivenVoid,
        /// An argument of the caller, or a part of one.
        GivenArgument,
        GivenPart,
        /// A variable that first occurs in this call, in the goal before or earlier.
        GivenFresh,
        GivenJustMade,
        GivenOld,
        /// A variable that the next goal uses, or that no later goal uses.
        UsedNext,
        UsedNoMore,
        /// A variable that many goals of the caller use.
        GivenCommon,

        NameEndsInZero,
        NameEndsInDigit,
        NameIsPlural,
        NameIsLetter,
        NoName,
        /// The predicate's name has the last word of its name: first, last or between.
        StartsPredicateName,
        InPredicateName,
        EndsPredicateName,
        /// It is the first or the second of a pair such as `S0` and `S`.
        OldOfPair,
        NewOfPair,

        /// Where a predicate that cannot move takes the same value, or an argument of this name.
        FirstOfAnchor,
        LastOfAnchor,
        NameFirstInAnchors,
        NameLastInAnchors,
        /// The same, by the order that another predicate chose.
        FirstOfCaller,
        LastOfCaller,
        FirstOfCallee,
        LastOfCallee,
        NameFirstInFile,
        NameLastInFile,
    }
}

clues! {
    /// A fact about one argument and another, which is not one about the other and the first.
    Link {
        /// They are a state pair, or a difference list and its tail.
        Couple,
        /// Names such as `S0` and `S`, or `In` and `Out`, in heads or in calls.
        OldAndNew,
        GivenOldAndNew,
        /// Names such as `X1` and `X2`.
        Numbered,
        GivenNumbered,
        /// Names such as `Xs` and `XsTail`, or `X` and `Xs`.
        NameExtended,
        /// Names such as `A` and `B`.
        NextLetter,
        LaterLetter,
        /// Their names have a word in common, and the first is an input or sorts first.
        CommonWord,
        /// The predicate's name has their words in this order.
        PredicateName,

        /// One variable stands for both in a head, and the first is more of an input.
        SameInHead,
        /// The second is the tail of the first in a head, or another part of it.
        TailInHead,
        PartInHead,
        /// Their terms in a head have a variable in common, and the first is more of an input.
        SharedInHead,
        /// Both are matched with one functor, and the first is more of an input.
        SameFunctor,
        /// One call hands on as the first what the call before it had as the second.
        Threaded,
        /// A call has one variable as the second and inside the first.
        GivenTail,

        /// By the first goal that uses each, for two of one mode or of two modes.
        UsedEarlier,
        UsedEarlierAcrossModes,
        DoneEarlier,
        /// They come in this order in one term of a head, of a body, or in a built-in's call.
        InHeadTerm,
        InBodyTerm,
        InBuiltin,
        NextInBuiltin,
        /// The caller gets the first value before the second, or both in this order from one term.
        MadeEarlier,
        MadeTogether,
        /// The caller goes on to use the first before the second.
        NeededEarlier,

        /// A predicate that cannot move takes the values, or values made of them, in this order.
        AnchorTakes,
        AnchorTakesNext,
        AnchorTakesParts,
        AnchorBeside,
        /// The same, by the order that another predicate chose.
        CallerTakes,
        CallerTakesNext,
        CallerTakesParts,
        CalleeTakes,
        CalleeTakesNext,
        CalleeTakesParts,
        SiblingTakes,
        /// Other predicates have arguments of these names in this order.
        NamesInAnchorsOfFile,
        NamesInAnchors,
        NamesInFile,
        NamesInProgram,
    }
}

clues! {
    /// What an argument is to the conventions.
    Part {
        Closure,
        Stream,
        /// The clauses are picked by it.
        Selector,
        Input,
        /// Its mode is in doubt.
        Unclear,
        /// The first or the second of a state pair or a difference list.
        Old,
        New,
        /// It may belong to such a pair.
        Threaded,
        Output,
        Options,
    }
}

impl Part {
    pub(super) fn is_threaded(self) -> bool {
        matches!(self, Part::Old | Part::New | Part::Threaded)
    }
}

/// What has weights.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Key {
    Argument(Mode, Clue),
    Pair(Link),
    Part(Part),
    /// The parts of two arguments, in the order of their variants.
    Parts(Part, Part),
    /// The last word of an argument's name.
    Word(Mode, Symbol),
    /// Those of two arguments, in alphabetical order.
    Words(Symbol, Symbol),
}

impl Key {
    /// Whether it has a word of the program in it.
    pub fn is_word(self) -> bool {
        matches!(self, Key::Word(..) | Key::Words(..))
    }

    pub(super) fn parse(kind: &str, name: &str) -> Option<Key> {
        Some(match kind {
            "in" => Key::Argument(Mode::In, Clue::parse(name)?),
            "out" => Key::Argument(Mode::Out, Clue::parse(name)?),
            "pair" => Key::Pair(Link::parse(name)?),
            "part" => Key::Part(Part::parse(name)?),
            "parts" => {
                let (first, second) = name.split_once(',')?;
                Key::Parts(Part::parse(first)?, Part::parse(second)?)
            }
            "in-word" => Key::Word(Mode::In, Symbol::new(name)),
            "out-word" => Key::Word(Mode::Out, Symbol::new(name)),
            "words" => {
                let (first, second) = name.split_once(',')?;
                Key::Words(Symbol::new(first), Symbol::new(second))
            }
            _ => return None,
        })
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Key::Argument(mode, clue) => write!(f, "{} {clue:?}", mode.as_str()),
            Key::Pair(link) => write!(f, "pair {link:?}"),
            Key::Part(part) => write!(f, "part {part:?}"),
            Key::Parts(first, second) => write!(f, "parts {first:?},{second:?}"),
            Key::Word(mode, word) => write!(f, "{}-word {word}", mode.as_str()),
            Key::Words(first, second) => write!(f, "words {first},{second}"),
        }
    }
}

/// A key that holds for one argument, where `first` is `second`, or for two.
#[derive(Clone, Copy, Debug)]
pub struct Note {
    pub key: Key,
    pub first: u8,
    pub second: u8,
    /// How far it holds, up to [`WHOLE`](super::WHOLE).
    pub strength: u8,
}

/// One sighting of a clue or a link.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Vote {
    Argument(Clue, u8),
    Pair(Link, u8, u8),
}

impl Clue {
    /// Whether it is seen once for each call, and not for each clause.
    pub(super) fn is_of_calls(self) -> bool {
        (Clue::GivenAtom..=Clue::GivenCommon).contains(&self)
    }
}
