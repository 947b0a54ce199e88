//! Why a predicate stays as it is, and what to look out for when it changes.

use hornflow_ir::Program;
use hornflow_ir::internal::model::Place;

/// A longer path is shown by its ends.
const LONGEST_PATH: usize = 6;

/// A reason not to change a predicate, with its place.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Obstacle {
    pub kind: ObstacleKind,
    pub place: Place,
    /// How a term gets from `place` to where it is called or looked at, which comes last.
    pub path: Vec<PathStep>,
}

/// One place that a term passes, and what happens to it there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct PathStep {
    pub place: Place,
    pub what: &'static str,
}

impl Obstacle {
    /// With the places that the term passes, of which one is shown for each line.
    pub(crate) fn along(self, program: &Program, places: impl Iterator<Item = Place>) -> Obstacle {
        let line = |place: Place| {
            (place.file, program.project.file(place.file).source.line(place.span.start()))
        };
        let mut places: Vec<Place> = places.collect();
        let Some(last) = places.pop() else { return self };
        let mut shown = vec![line(self.place), line(last)];
        places.retain(|&place| {
            !shown.contains(&line(place)) && {
                shown.push(line(place));
                true
            }
        });
        if places.len() > LONGEST_PATH {
            places.drain(LONGEST_PATH / 2..places.len() - LONGEST_PATH / 2);
        }
        let passed =
            places.into_iter().map(|place| PathStep { place, what: "it is handed on here" });
        let last =
            (last != self.place).then_some(PathStep { place: last, what: self.kind.because() });
        Obstacle { path: passed.chain(last).collect(), ..self }
    }

    /// With a second place that it takes to make this an obstacle.
    pub(crate) fn because(self, place: Option<Place>) -> Obstacle {
        let what = self.kind.because();
        Obstacle { path: place.map(|place| PathStep { place, what }).into_iter().collect(), ..self }
    }
}

macro_rules! obstacles {
    ($($kind:ident $code:literal $reason:literal $help:literal;)*) => {
        /// The kinds of obstacle. Of several, the first in this order is reported.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum ObstacleKind {
            $(#[doc = $reason] $kind,)*
        }

        impl ObstacleKind {
            /// A short name for scripts.
            pub fn code(self) -> &'static str {
                match self { $(ObstacleKind::$kind => $code,)* }
            }

            /// What is in the way, as a clause about the predicate.
            pub fn reason(self) -> &'static str {
                match self { $(ObstacleKind::$kind => $reason,)* }
            }

            /// What the user can do.
            pub fn help(self) -> &'static str {
                match self { $(ObstacleKind::$kind => $help,)* }
            }
        }
    };
}

obstacles! {
    Kept "kept" "a comment keeps it as it is"
        "remove the `hornflow: keep` comment";
    Taken "clash" "its new name and arity are taken where it is used"
        "choose another name, or rename one of the two first";
    TakenBySystem "clash" "its new name and arity are those of a built-in predicate or a hook"
        "give it another name";
    Captures "clash" "it would capture a use of its new name that means something else"
        "give it another name, or qualify that use with its module";
    Matched "matched" "a head matches on the argument"
        "make the clause work without the argument first";
    Used "used" "the argument is used"
        "make the clause work without the argument first";
    Effect "effect" "a term that is passed there may fail, throw or decide the order of answers"
        "compute the term in a goal of its own";
    NewWarning "effect" "this test would be of a variable that nothing mentions before it"
        "remove the test, whose result is always the same";
    Constrained "typed" "a type class constraint may depend on the argument"
        "change the declaration and the clauses by hand";
    Untyped "typed" "a new argument needs a type and a mode in Mercury"
        "change the declaration and the clauses by hand";
    UnknownVariable "unknown-variable" "a variable of the value has no meaning at this call"
        "write `_` in the value instead";
    Undocumentable "no-pldoc" "PlDoc describes only Prolog clauses in their own module's file"
        "take the comment that `hornflow explain` prints";
    NoClone "no-clone" "it is not written as an exact clone of the other"
        "`hornflow compare` shows how they differ, and --generalize merges near copies";
    ReorderedClone "answer-order" "its clauses or goals come in another order, and so may its answers and effects"
        "put them in the other's order first, if that does no harm";
    Open "open" "it or the other is dynamic, multifile or foreign, so its clauses are not all known"
        "merge them by hand";
    Declarations "declarations" "a declaration holds for only one of the two or of their helpers, or would not hold for the new predicate"
        "declare both alike, or neither";
    Unlike "differences" "the two differ in more than terms and called predicates"
        "give both the same arguments, clauses and goals first; `hornflow compare` shows where";
    NoParameter "no-parameter" "the two differ, or recur, where no parameter can stand"
        "move that goal to a predicate of its own";
    ManyParameters "differences" "the two differ in too many places"
        "keep both";
    Interface "interface" "the change would reach beyond its own module's implementation"
        "merge them by hand";
    Unreachable "not-importable" "its module cannot import the one that is kept"
        "move that one to a module, or merge them the other way round";
    ExportTaken "clash" "exporting the one that is kept would clash with another of its name"
        "rename the one that is kept first";
    Branches "conditional" "the two are not defined under the same `:- if` conditions"
        "merge them the other way round, or by hand";
    ModuleSensitive "module" "what it does may depend on its module"
        "declare its goal arguments with meta_predicate in both";
    CompiledDifferently "module" "the two files compile this goal in different ways"
        "give both the same imports, flags and arithmetic functions first";
    LoadOrder "load-order" "the one that is kept may be loaded too late, or change what runs as files load"
        "merge them the other way round, or load the one that is kept first";
    Exported "exported" "it is exported"
        "pass --exports if the files given hold all its callers";
    Hook "hook" "it is a hook, which is called from outside these files"
        "keep the hook, and let it call a new predicate";
    Multifile "multifile" "it is multifile, so other files may have clauses for it"
        "remove the declaration if the files given hold all its clauses";
    Public "public" "it is declared public, so it is called from outside these files"
        "remove the declaration if the files given hold all its callers";
    EntryPoint "entry-point" "the settings say that it is called from outside these files"
        "pass --force, and change those callers too";
    Builtin "built-in" "a built-in predicate has its name, and calls may go there"
        "rename it first";
    Foreign "foreign" "code in another language defines it or may call it"
        "keep it, and let it call a new predicate";
    Generated "generated" "a library defines it from a declaration"
        "wrap it in a predicate that has the order you want";
    Stored "stored" "its clauses may be stored outside these files"
        "convert the stored clauses by hand, together with the code";
    Unreadable "unreadable" "text that cannot be read may hide a use of it"
        "fix that error first, name the pack that has its operators with --library, or leave out a file of data with --exclude";
    NotGiven "not-given" "it is used in a file that is not among those given"
        "add that file to the paths";
    AmbiguousFile "ambiguous-file" "a load may mean its file or another of that name"
        "say which folder is meant with --search-path, or leave the other out with --exclude";
    MissingFile "missing-file" "a file that was not read may use it"
        "build that file first, or say where it is with --search-path, or --exclude the file that loads it if that is no part of the program";
    Conditional "conditional" "another `:- if` branch may get it from somewhere else"
        "give the predicate that is defined here a name of its own";
    SharedText "shared-text" "the same text also stands for another predicate"
        "load the included file as a module instead";
    Expansion "expansion" "a term or goal expansion names it or takes its terms apart"
        "change the expansion and the predicate together, by hand";
    ArgumentsExpanded "expansion" "a term or goal expansion takes its terms apart"
        "change the expansion and the predicate together, by hand";
    ArityExpanded "expansion" "a term or goal expansion looks at its arity"
        "change the expansion and the predicate together, by hand";
    NameExpanded "expansion" "a term or goal expansion looks at its name"
        "change the expansion and the predicate together, by hand";
    Callback "callback" "it is named to code that may call it in its own way"
        "name a new predicate there, and call this one from it";
    Wrapped "callback" "it has a wrapper, which each call goes through"
        "take the wrapper's work into its clauses";
    DictFunction "callback" "a call on a dict may mean it"
        "keep it, and let it call a new predicate";
    Join "callback" "a table calls it to join its answers"
        "name a new predicate there, and call this one from it";
    OptionPositions "callback" "`predicate_options/3` speaks of its arguments by number"
        "remove the declaration, make the change, and write the declaration anew";
    Ambiguous "ambiguous" "a use of its name may or may not mean this predicate"
        "import the predicate that is meant there, or qualify the use with its module";
    Method "method" "it is a method of a type class, or an instance names it for one"
        "keep it, and let it call a new predicate";
    FieldAccess "field-access" "it is written as a field access, which fixes the order"
        "call it as `name(Arguments)` everywhere";
    Pragma "pragma" "a pragma speaks of its arguments by position"
        "remove the pragma, move the arguments, and write the pragma anew";
    MissingSubmodule "missing-submodule" "a submodule that was not read may use it"
        "add the submodule's file to the paths";
    MissingModule "missing-module" "a module that is imported where it is used was not read, and may have its name too"
        "pass that module's folder with --library, or qualify the use";
    Overloaded "overloaded" "its name is overloaded, and a use of it may mean something else before or after the move"
        "qualify the use with its module, or rename the predicate";
    Inspected "inspected" "a goal for it is also used as a term, or called in several ways"
        "hand over a goal for a new predicate, and call this one from it";
    NameInspected "inspected" "the name of a goal for it is looked at"
        "hand over a goal for a new predicate, and call this one from it";
    VariablesInspected "inspected" "a goal for it is tested for having variables"
        "hand over a goal for a new predicate, and call this one from it";
    GoalMatched "inspected" "a goal for it is matched with other goals, or stored, so each argument counts"
        "hand over a goal for a new predicate, and call this one from it";
    Caught "inspected" "an error or a message may hold a goal for it, and the program looks into that"
        "change it by hand, together with the code that looks at the goal";
    Reflection "reflection" "its clauses, or clauses that call it, are read as terms"
        "move the arguments by hand, together with the code that reads the clauses";
    ArgumentsRead "reflection" "the clauses that call it are read as terms, and its goals are taken apart"
        "move the arguments by hand, together with the code that reads the clauses";
    Enumerated "reflection" "the predicates of its module are listed, and their names are looked at"
        "change it by hand, together with the code that lists them";
    NameRead "reflection" "its name is read from the clauses that call it"
        "change it by hand, together with the code that reads the clauses";
    Interpreted "reflection" "the clauses that call it are read as terms, and run"
        "change it by hand, together with the code that reads the clauses";
    LookedUp "named-as-data" "it is looked up or declared by a name that cannot be changed where it is written"
        "write `name/arity` out where it is used, or give the data another name";
    Indexed "named-as-data" "the autoloader finds it by this line of an index"
        "pass --force, and make the index anew with make_library_index/1";
    Told "reflection" "the system tells its name, in a property or an error, and the program looks at it"
        "change it by hand, together with the code that looks at the name";
    Described "reflection" "its declarations are read through a term that cannot be changed where it is written"
        "write its head out where it is asked about";
    NamedAsData "named-as-data" "a term with its name is called, and cannot be changed where it is written"
        "write the goal out where it is called, or give the data another name";
    BuiltName "built-name" "its name is put together or looked up at run time, and called"
        "call it by its name instead, for example from a table of clauses";
    Spelled "named-as-data" "a goal for it is written as text, and the program runs goals that it reads"
        "write the goal as a term, for example with `~q`";
    WouldBeCalled "clash" "a goal that is computed here may have its new name, and would now call it"
        "give it another name";
    WouldMatch "clash" "a goal for it is matched with a term that has its new name"
        "give it another name";
    Memoized "tabled" "it is tabled, so its arguments decide how often it runs"
        "pass --force if it has no side effects";
    Determinism "indexing" "it may now leave a choice point, where it is promised to leave none"
        "keep the first argument first, or add a cut to its clauses";
    Cleanup "indexing" "it may now leave a choice point, which would put off a cleanup or change what a test for one says"
        "keep the first argument first, or call it inside once/1";
    Unfollowed "named-as-data" "its name occurs as data, and following the terms that the program calls took too long"
        "write the goal out where it is called, or give the data another name";
    Hidden "hidden" "a grammar rule's lists and a function's result stay last"
        "leave those positions alone";
    Supplied "closure" "an argument that would change is not written in this use, but added by its caller"
        "wrap the use in a lambda that writes every argument, or leave those positions alone";
    Inseparable "inseparable" "arguments that are written as one would be parted"
        "keep them next to each other, in their order";
    AnswerOrder "answer-order" "the order of these arguments decides the order of answers or effects"
        "keep these arguments in their order, or move the goal to a predicate of its own";
    Outside "outside" "a goal from outside the source may call it"
        "pass --exports if no such goal does";
    Dynamic "dynamic" "it is dynamic, so its clauses are not all known"
        "use `hornflow reorder`";
    Tabled "tabled" "it is tabled, so its answers might come in another order"
        "use `hornflow reorder`";
    GuessedModes "guessed-modes" "position or names decided its modes"
        "declare or document its modes";
    Budget "budget" "the search for its order ran out of its budget"
        "use `hornflow reorder`";
    Indexing "indexing" "its clauses are picked by the first argument, which would move"
        "pass --allow-reindex if a choice point more does no harm";
    Called "used" "code that stays refers to it"
        "delete that code first";
    HandedOn "used" "the argument is handed to one that cannot be removed"
        "remove that one first";
    Unverified "unverified" "the new text would not read as intended"
        "write the use as `name(Arguments)`";
}

impl ObstacleKind {
    pub(crate) fn at(self, place: Place) -> Obstacle {
        Obstacle { kind: self, place, path: Vec::new() }
    }

    /// Whether the change is only in doubt, so that `--force` may make it. Otherwise it is impossible.
    pub fn is_doubt(self) -> bool {
        use ObstacleKind::*;
        !matches!(
            self,
            Kept | Taken
                | NoClone
                | ReorderedClone
                | Open
                | Declarations
                | Unlike
                | NoParameter
                | ManyParameters
                | Interface
                | Unreachable
                | ExportTaken
                | TakenBySystem
                | Captures
                | Matched
                | Used
                | Effect
                | NewWarning
                | Constrained
                | Untyped
                | UnknownVariable
                | Undocumentable
                | Called
                | HandedOn
                | Builtin
                | Generated
                | SharedText
                | FieldAccess
                | Dynamic
                | GuessedModes
                | Budget
                | Exported
                | Outside
                | Tabled
                | Indexing
                | Hidden
                | Supplied
                | Inseparable
                | Unverified
        )
    }

    fn because(self) -> &'static str {
        match self {
            ObstacleKind::Inspected
            | ObstacleKind::NameInspected
            | ObstacleKind::VariablesInspected
            | ObstacleKind::GoalMatched
            | ObstacleKind::Caught
            | ObstacleKind::Enumerated
            | ObstacleKind::Told => "it is looked at here",
            ObstacleKind::Reflection
            | ObstacleKind::NameRead
            | ObstacleKind::ArgumentsRead
            | ObstacleKind::Interpreted => "clauses are read here",
            ObstacleKind::LookedUp | ObstacleKind::Described => "it is looked up here",
            ObstacleKind::Expansion
            | ObstacleKind::NameExpanded
            | ObstacleKind::ArityExpanded
            | ObstacleKind::ArgumentsExpanded => "the expansion is here",
            ObstacleKind::Stored => "it is stored here",
            ObstacleKind::MissingFile => "it is loaded here",
            ObstacleKind::Callback => "it is handed over here",
            ObstacleKind::Determinism | ObstacleKind::Cleanup => "the choice point would show here",
            _ => "it is called here",
        }
    }
}

/// What the user should know of a change that was made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Caution {
    Exported,
    Reindexed,
    Tabled,
    /// A goal that comes from outside the source may call it.
    Outside,
    /// A doubt that was overruled.
    Forced(ObstacleKind),
    /// A doubt for which a copy stays, as one clause.
    Forwarded(ObstacleKind),
}

impl Caution {
    /// A short name for scripts.
    pub fn code(self) -> &'static str {
        match self {
            Caution::Exported => ObstacleKind::Exported.code(),
            Caution::Reindexed => ObstacleKind::Indexing.code(),
            Caution::Tabled => ObstacleKind::Tabled.code(),
            Caution::Outside => ObstacleKind::Outside.code(),
            Caution::Forced(kind) | Caution::Forwarded(kind) => kind.code(),
        }
    }

    /// A clause about the predicate.
    pub fn message(self) -> String {
        match self {
            Caution::Exported => "is exported: callers outside these files must change too",
            Caution::Reindexed => {
                "is indexed on its first argument, which moves: a call may now leave a choice point"
            }
            Caution::Tabled => "is tabled: its answers may now come in another order",
            Caution::Outside => {
                "may be called here by a goal from outside the source, which must change too"
            }
            Caution::Forwarded(kind) => {
                return format!("stays as one clause, because {}", kind.reason());
            }
            Caution::Forced(kind) => return format!("was changed although {}", kind.reason()),
        }
        .to_owned()
    }
}
