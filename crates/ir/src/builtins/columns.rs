//! What the table can say of a predicate, besides its modes.

use crate::model::mode::MetaArg;

/// Declares an enum whose variants are written as words in the table's files.
macro_rules! words {
    ($(#[$doc:meta])* $name:ident { $($(#[$about:meta])* $variant:ident = $word:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $name { $($(#[$about])* $variant,)* }

        impl $name {
            pub(super) fn from_word(word: &str) -> Option<$name> {
                match word { $($word => Some($name::$variant),)* _ => None }
            }
        }
    };
}

/// What a predicate does with the term in one argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Usage {
    /// It is plain data, which may be kept or handed back.
    Data,
    /// It is only printed or compared.
    Shown,
    /// Only its type is looked at.
    Tested,
    /// It is called with this many more arguments.
    Goal(u8),
    /// It is the body of a grammar rule.
    Grammar,
    /// It is rendered by `html//1`, which calls each `\rule` in it.
    Html,
    /// It is a list of goals.
    Goals,
    /// It is added to the program as a clause.
    Clause,
    /// It is unified with the clauses, or the heads, of a predicate.
    Pattern,
    /// It names predicates as `name/arity`.
    Indicators,
    /// It names predicates by heads whose arguments describe theirs.
    Templates,
    /// It names files to load.
    Files,
    /// It is a `format/2` template, whose arguments come next.
    Format,
    /// It is a list of options, of which some name a goal.
    Options,
    /// It is the options of a test or a test unit.
    TestOptions,
    /// Any term in it may be called, in a way that the table does not know.
    Callback,
    /// It is no clause by itself, so some expansion must make clauses of it.
    Expanded,
}

impl Usage {
    /// Whether the term is run: as a goal, a closure, a grammar body or HTML.
    pub fn is_run(self) -> bool {
        matches!(self, Usage::Goal(_) | Usage::Grammar | Usage::Html | Usage::Goals)
    }

    pub(crate) fn of_meta(arg: MetaArg) -> Usage {
        match arg {
            MetaArg::Data => Usage::Data,
            MetaArg::Qualified => Usage::Callback,
            MetaArg::Closure(supplied) => Usage::Goal(supplied),
            MetaArg::Existential => Usage::Goal(0),
            MetaArg::Grammar => Usage::Grammar,
        }
    }

    pub(super) fn from_word(word: &str) -> Option<Usage> {
        Some(match word {
            "data" => Usage::Data,
            "shown" => Usage::Shown,
            "tested" => Usage::Tested,
            "goal" => Usage::Goal(0),
            "html" => Usage::Html,
            "goals" => Usage::Goals,
            "clause" => Usage::Clause,
            "pattern" => Usage::Pattern,
            "indicators" => Usage::Indicators,
            "templates" => Usage::Templates,
            "files" => Usage::Files,
            "format" => Usage::Format,
            "options" => Usage::Options,
            "tests" => Usage::TestOptions,
            "callback" => Usage::Callback,
            _ => return None,
        })
    }
}

words! {
    /// A way of running goals that lowering expands in place. Each is named after its model.
    Construct {
        True = "true",
        Cut = "cut",
        Call = "call",
        /// `apply/2`: a call whose further arguments come in a list.
        Apply = "apply",
        /// `Parameters>>Body`.
        Lambda = "lambda",
        Not = "not",
        Ignore = "ignore",
        Forall = "forall",
        /// `;/2` as a closure.
        Or = "or",
        /// `if/3`.
        If = "if",
        /// `if_/3`, whose condition gives `true` or `false`.
        Reified = "reified",
        /// The goal, the ball and the recovery, in the order of the row's meta-arguments.
        Catch = "catch",
        Phrase = "phrase",
        Maplist = "maplist",
        Foldl = "foldl",
        /// `include/3` and its kin: the closure sorts the elements of one list into others.
        Partition = "partition",
        /// Templates, then a goal, then what is gathered from its answers.
        Findall = "findall",
        /// `Free/Goal`: the goal is copied before it runs, but for the variables of `Free`.
        Copy = "copy",
        /// `foldall/4`: a closure folds the answers of a goal.
        Foldall = "foldall",
        /// `listen/2`: the goal runs later, with the event bound.
        Listen = "listen",
    }
}

words! {
    /// A fact about a predicate as a whole.
    Trait {
        /// It does nothing but succeed, fail or bind its arguments.
        Pure = "pure",
        /// ISO reserves it, so a definition of it is rejected.
        Reserved = "iso",
        /// GNU Prolog has it built in, and ignores a definition of it.
        InGnu = "gnu",
        /// It ends the process, and no `catch/3` sees that.
        Halts = "halts",
        /// It is there to raise an error, always or if a check fails.
        Checks = "checks",
        /// It reports its arguments in an error or a message.
        Complains = "complains",
        /// It prints its arguments.
        Prints = "prints",
        /// It writes characters, bytes or lines to a stream.
        Emits = "emits",
        /// It changes which stream is the current output.
        Redirects = "redirects",
        /// It asks whether its argument is bound.
        TestsBinding = "tests-binding",
        /// It asks that of each part of its argument.
        TestsGround = "tests-ground",
        /// It succeeds if its argument is unbound.
        ExpectsUnbound = "expects-unbound",
        /// It fails if its argument is unbound.
        RejectsUnbound = "rejects-unbound",
        /// Its first argument only says which part of another is meant.
        Selects = "selects",
        /// It evaluates the terms in its inputs as arithmetic.
        Evaluates = "evaluates",
        /// It only gives its first argument a value that it computes from the others.
        Assigns = "assigns",
        /// It raises an error if an input is unbound.
        Strict = "strict",
        /// It narrows its unbound variables, which later goals narrow further.
        Constrains = "constrains",
        /// As a constraint, but one side gives the other if it is known.
        Equates = "equates",
        /// It hangs an attribute or a goal on a variable.
        Attaches = "attaches",
        /// Its goal waits on a variable.
        Suspends = "suspends",
        /// It gives the goals that wait, on variables or events, or that are under way, as terms.
        ReadsSuspended = "reads-suspended",
        /// Where its first argument is an output, it is a term whose parts are unbound.
        Sketches = "sketches",
        /// Its outputs may hold new unbound variables.
        LeavesHoles = "leaves-holes",
        /// Its second argument has unbound parts if the first has.
        Copies = "copies",
        /// It gives one answer for each binding of its goal's free variables, in their order.
        Groups = "groups",

        /// The order of the terms in its arguments decides its result.
        Compares = "compares",
        /// It compares the terms that its signature calls `k`, and only hands the others on.
        ComparesKeys = "compares-keys",
        /// It leaves none of the choice points of its goals.
        Commits = "commits",
        /// It runs a cleanup when its goal has no choice point left.
        Cleans = "cleans",
        /// It tells whether its goal, or with none its clause, has left a choice point.
        TellsChoices = "tells-choices",
        /// It raises an error if its goal, or the predicate that it declares, leaves a choice point.
        Deterministic = "det",
        /// It reads or writes the file that it is given as data, or opens a pipe.
        Opens = "opens",
        /// It gives the full path of the file that its first argument names.
        FindsFile = "finds-file",
        /// It starts another program.
        RunsCommand = "runs-command",
        /// It hands its arguments to a hook.
        FeedsHook = "feeds-hook",

        /// It joins two texts into its third argument.
        Concatenates = "concatenates",
        /// It joins a list of texts, perhaps with a separator, into its last argument.
        JoinsList = "joins-list",
        /// It makes a text from a list of characters or codes.
        Spells = "spells",
        /// It makes a character from a code, a class or another character.
        MakesCharacter = "characters",
        /// It gives the same text as another type.
        Converts = "converts",
        /// It changes the letter case or the spacing of a text.
        Recases = "recases",
        /// It adds a number to a name.
        Numbers = "numbers",
        /// It cuts a text into parts.
        Cuts = "cuts",
        /// It keeps what is printed as text.
        Captures = "captures",
        /// It reads text as a term.
        Parses = "parses",
        /// It makes a term and its name from each other.
        Builds = "builds",
        /// Its option `functor(Name)` names the terms that it reads.
        NamesRows = "names-rows",
        /// It makes a goal from the name, goal or indicator in another argument.
        Remakes = "remakes",
        /// Where it succeeds, its two arguments have the same name and arity.
        Matches = "matches",
        /// It only asks whether its two arguments are the same, or are not.
        TestsEquality = "tests-equality",
        /// It tells a term from a copy of it.
        TestsIdentity = "tests-identity",
        /// Its first argument is the name of a predicate.
        TakesName = "takes-name",
        /// Its last argument refers to a clause of the predicate in its first.
        Refers = "refers",

        /// Its outputs are its inputs or their elements, alone or in lists.
        Rearranges = "rearranges",
        /// Each part of an output is the same part of an input.
        KeepsShape = "keeps-shape",
        /// Its first argument is an element of the options in its second.
        GetsOption = "gets-option",
        /// Its third argument is the part of its second that the first numbers or names.
        GetsPart = "gets-part",
        /// Its last argument is the dict in its second, with the key in its first set to its third.
        PutsKey = "puts-key",
        /// `./3`: it applies a key or a function to a dict.
        AppliesToDict = "applies-to-dict",
        /// It keeps its inputs somewhere, although it has outputs too.
        Retains = "retains",

        /// It unifies its second argument with the bodies of clauses.
        ReadsBodies = "reads-bodies",
        /// It prints or copies whole clauses.
        Lists = "lists",
        /// It tells the properties of a predicate, some of which speak of arguments by position.
        Describes = "describes",
        /// If the predicate that it asks about is unbound, it gives each in turn.
        Enumerates = "enumerates",
        /// It tells the properties of a module, among them `exports(Indicators)`.
        TellsExports = "tells-exports",
        /// It tells the properties of a clause, among them `predicate(Indicator)`.
        TellsOwner = "tells-owner",
        /// It tells which file or module is being loaded, by the key in its first argument.
        TellsLoad = "tells-load",
        /// It puts a goal around each call of the predicate in its first argument.
        Wraps = "wraps",
        /// The closure that it keeps is known by its name, and is called with one more argument.
        Handles = "handles",
        /// The clauses of the predicates that it names pass through it, to a closure or to each other.
        Watches = "watches",
        /// The files that it loads are modules.
        Imports = "imports",
        /// It loads a file only when one of its predicates is first called.
        LoadsLate = "loads-late",
        LoadsForeign = "loads-foreign",
        /// It changes the working directory to its last argument.
        ChangesFolder = "changes-folder",
        /// As a directive, it has the rest of its file read into another module.
        SwitchesModule = "switches-module",
        /// It lets one module see the predicates of another that it names.
        Grafts = "grafts",
        /// It adds a function to arithmetic, whose uses are expanded as they are loaded.
        ExtendsArithmetic = "extends-arithmetic",
        /// It turns the compiler's warnings on and off.
        SetsStyle = "sets-style",
        /// It adds a directive to `format/2`.
        ExtendsFormat = "extends-format",
        DeclaresMultifile = "multifile",
        DeclaresPublic = "public",
        DeclaresPersistent = "persistent",
        DeclaresForeign = "foreign",
        DeclaresTabled = "tabled",
        DeclaresMeta = "meta",
        /// As a declaration, it changes nothing that a call does.
        Inert = "inert",
        /// As a directive, it runs its goal once the file is loaded.
        Defers = "defers",
        /// It tells the module that it is called in.
        ReadsModule = "reads-module",
        /// It takes the module qualifier off a term.
        Strips = "strips",
        /// It runs its goal with the meta-arguments taken from the module in its second argument.
        SetsContext = "sets-context",
        /// The options that it `calls:` hold whole goals.
        RunsOptions = "runs-options",
        /// It speaks of the arguments of the predicates that it names by number.
        DeclaresOptions = "positions",

        /// A hook that turns terms or goals into others as they are loaded.
        Expands = "expands",
        /// It hands its first argument to those hooks.
        RunsExpansions = "runs-expansions",
        /// One of those that is handed whole clauses.
        ExpandsTerms = "clauses",
        /// A hook that is handed the terms that are printed.
        Portrays = "portrays",
        /// A hook that is handed the terms of `print_message/2`.
        GetsMessages = "gets-messages",
        /// A hook that is handed an attribute, and the value that its variable is bound to.
        GetsAttributes = "gets-attributes",
        /// A hook that is handed what comes from outside the program.
        TakesInput = "input",
        /// Its library calls nothing that its arguments hold.
        TakesData = "data",
        /// A hook whose name is an everyday word: a program that calls it means something else.
        Everyday = "everyday",
        /// A hook that `user` has from the start, so that no import can bring one there.
        Predefined = "predefined",
    }
}

words! {
    /// The shape of an argument.
    Sort {
        List = "list",
        Number = "number",
        /// What arithmetic can evaluate.
        Expression = "expression",
        /// An atom, a string, a number, or a list of characters or codes.
        Text = "text",
        /// Any text as an input, and a list of characters or codes as an output.
        Codes = "codes",
        Atomic = "atomic",
        Compound = "compound",
        /// A stream, or its alias.
        Stream = "stream",
        /// A list or a dict.
        Options = "options",
        Dict = "dict",
        Assoc = "assoc",
        RedBlackTree = "rbtree",
    }
}

/// A set of [`Trait`]s.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Traits(u128);

impl Traits {
    pub const fn of(traits: &[Trait]) -> Traits {
        match traits {
            [first, rest @ ..] => Traits(1 << *first as u32 | Traits::of(rest).0),
            [] => Traits(0),
        }
    }

    pub fn has_any(self, others: Traits) -> bool {
        self.0 & others.0 != 0
    }

    pub fn insert(&mut self, one: Trait) {
        self.0 |= 1 << one as u32;
    }

    pub fn contains(self, one: Trait) -> bool {
        self.0 & 1 << one as u32 != 0
    }
}

words! {
    /// Where a value outlives the call that keeps it.
    Store {
        Database = "database",
        Global = "global",
        Record = "record",
        Flag = "flag",
        Message = "message",
        /// A broadcast, a signal or the ball of `shift/1`. Whoever gets it may bind its variables.
        Event = "event",
        Session = "session",
        Setting = "setting",
        /// Inside the term that is the key, which is changed in place.
        Term = "term",
        /// In an attribute, a trie or a set that is the key, and that cannot be taken apart.
        Handle = "handle",
    }
}

/// The positions of the key, and of the values that a predicate reads from and writes to a store.
#[derive(Clone, Copy, Debug)]
pub struct Access {
    pub store: Store,
    pub key: Option<usize>,
    pub reads: Option<usize>,
    pub writes: Option<usize>,
}

impl Store {
    /// Whether the value goes into the key itself.
    pub fn is_in_place(self) -> bool {
        matches!(self, Store::Term | Store::Handle)
    }
}
