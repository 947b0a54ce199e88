//! The table of built-ins: all that is known of predicates by their names.
//!
//! Most rows are predicates that a Prolog system or its libraries provide. Two small files list the
//! directives, and the hooks that a system calls.

mod columns;
mod parse;
mod signature;

use std::sync::{LazyLock, OnceLock};

use hashbrown::HashMap;
use hornflow_syntax::Symbol;

use self::columns::Traits;
pub use self::columns::{Access, Construct, Sort, Store, Trait, Usage};

pub use self::signature::{Occurrence, Part, Path};
use crate::model::mode::{ArgMode, MetaArg};
use crate::model::origin::id;

id! {
    /// A row of the table.
    BuiltinId
}

/// A built-in, or a library predicate.
#[derive(Debug)]
pub struct Builtin {
    pub name: Symbol,
    pub arity: u32,
    /// The library that exports it, such as `lists` or `dcg/basics`; none for a system's own.
    pub library: Option<Symbol>,
    /// Its modes, the usual one first. Empty if only its name or its meta-arguments are known.
    pub modes: Vec<Box<[ArgMode]>>,
    pub meta: Option<Box<[MetaArg]>>,
    /// It always fails, throws or halts.
    pub never_succeeds: bool,
    pub usages: Box<[Usage]>,
    pub construct: Option<Construct>,
    pub access: Option<Access>,
    /// Where it puts the terms that it is handed, if that is known.
    pub signature: Option<Box<[Occurrence]>>,
    /// The names of its options that name a goal.
    pub callbacks: Box<[Symbol]>,
    /// The names of the properties that it tells, and that speak of arguments by position.
    pub positional: Box<[Symbol]>,
    /// A signature whose extra, last argument is the ball that it throws or catches.
    pub ball: Box<[Occurrence]>,
    traits: Traits,
    /// The names of the written arguments, between commas.
    names: &'static str,
    sorts: Box<[Option<Sort>]>,
    /// Sets of positions, as bits. A call is an error unless all of one set are bound.
    pub needs: Box<[u16]>,
}

/// The modules in which a hook counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HookScope {
    Any,
    User,
    /// A module that has no source here, such as `prolog`.
    Library,
    /// A plunit unit.
    Tests,
}

/// The built-ins with one of these make their outputs anew.
const MAKES_ANEW: Traits = Traits::of(&[
    Trait::Evaluates,
    Trait::Sketches,
    Trait::Copies,
    Trait::Prints,
    Trait::Concatenates,
    Trait::JoinsList,
    Trait::Spells,
    Trait::Recases,
    Trait::Numbers,
    Trait::Cuts,
    Trait::Parses,
]);

impl Builtin {
    #[inline]
    pub fn is(&self, one: Trait) -> bool {
        self.traits.contains(one)
    }

    /// What it does with an argument. A row that stands for any arity repeats its last.
    pub fn usage(&self, position: usize) -> Usage {
        self.usages.get(position).or(self.usages.last()).copied().unwrap_or(Usage::Data)
    }

    /// The name that SWI-Prolog's manual gives to an argument. A grammar rule's lists have none.
    pub fn argument_name(&self, position: usize) -> Option<&'static str> {
        self.names.split(',').nth(position).filter(|name| !matches!(*name, "" | "_"))
    }

    /// The shape that an argument must have, or gets.
    pub fn sort(&self, position: usize) -> Option<Sort> {
        *self.sorts.get(position)?
    }

    /// Whether the term in one argument, or a part of it, may turn up in another.
    pub fn hands_on(&self, position: usize) -> bool {
        !(self.traits.has_any(MAKES_ANEW)
            || matches!(self.usage(position), Usage::Shown | Usage::Tested | Usage::Format)
            || position == 0 && self.is(Trait::Selects)
            || self.access.is_some_and(|access| !access.store.is_in_place()))
    }

    /// Whether its signature says that two arguments have a term in common.
    pub fn shares(&self, one: usize, other: usize) -> bool {
        let at =
            |position| self.signature.iter().flatten().filter(move |it| it.position == position);
        self.hands_on(one) && at(one).any(|own| at(other).any(|it| it.letter == own.letter))
    }

    /// Whether its first argument may be a term that gets the text, as in `format(atom(Text), …)`.
    pub fn takes_sink(&self) -> bool {
        self.is(Trait::Captures) || self.usage(1) == Usage::Format
    }

    /// Whether the outputs of a call may hold new unbound variables.
    pub fn leaves_holes(&self, is_input: impl Fn(usize) -> bool) -> bool {
        let named = self.signature.as_deref().unwrap_or_default();
        let is_given = |letter| named.iter().any(|it| it.letter == letter && is_input(it.position));
        self.traits.has_any(Traits::of(&[Trait::LeavesHoles, Trait::Copies, Trait::Parses]))
            || self.is(Trait::Pure) && !named.iter().all(|it| is_given(it.letter))
    }

    /// The row of a directive. One that lists templates may take any number of them.
    pub fn directive(name: Symbol, arity: u32) -> Option<&'static Builtin> {
        let fits =
            |row: &&Builtin| row.arity == arity || (arity > 0 && row.usage(0) == Usage::Templates);
        DIRECTIVES.get(&name)?.iter().find(fits)
    }

    /// The row of a hook, for a predicate in a module of that scope.
    pub fn hook(name: Symbol, arity: u32, scope: HookScope) -> Option<&'static Builtin> {
        let counts = |row: &Builtin| match row.library.map(Symbol::as_str) {
            Some("user") => scope == HookScope::User,
            Some("library") => scope == HookScope::Library,
            Some("tests") => scope == HookScope::Tests,
            _ => true,
        };
        HOOKS.get(&name)?.iter().find(|row| row.arity == arity && counts(row))
    }
}

impl BuiltinId {
    /// The row for a name and arity, hidden grammar arguments included. Of several, it is the
    /// system's, else an autoloaded library's, else another system's, else an imported library's.
    #[inline]
    pub fn find(name: Symbol, arity: u32) -> Option<BuiltinId> {
        TABLE.first.get(&(name, arity)).copied()
    }

    /// The row that `library` exports under a name and arity.
    pub fn find_in(library: Symbol, name: Symbol, arity: u32) -> Option<BuiltinId> {
        BuiltinId::namesakes(name, arity).find(|id| id.row().line.section == Some(library.as_str()))
    }

    /// All rows for a name and arity, the one that [`BuiltinId::find`] gives first.
    pub fn namesakes(name: Symbol, arity: u32) -> impl Iterator<Item = BuiltinId> {
        std::iter::successors(BuiltinId::find(name, arity), |id| id.row().namesake)
    }

    /// The rows of a name that has few arguments, such as that of a construct.
    pub fn named(name: Symbol) -> impl Iterator<Item = BuiltinId> {
        (0..=3).filter_map(move |arity| BuiltinId::find(name, arity))
    }

    /// Every row.
    pub fn all() -> impl Iterator<Item = BuiltinId> {
        (0..TABLE.rows.len()).map(BuiltinId::new)
    }

    #[inline]
    pub fn get(self) -> &'static Builtin {
        let row = self.row();
        row.parsed.get_or_init(|| Box::new(row.line.parse()))
    }

    /// Its name and arity, for which the row need not be parsed.
    pub fn indicator(self) -> (&'static str, u32) {
        (self.row().line.name, self.row().line.arity)
    }

    /// The library that exports it, likewise.
    pub fn library(self) -> Option<&'static str> {
        self.row().line.section
    }

    pub fn availability(self) -> Availability {
        self.row().availability
    }

    fn row(self) -> &'static Row {
        &TABLE.rows[self.index()]
    }
}

/// What a program has to do before it can call a [`Builtin`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Availability {
    /// Nothing: it is part of SWI-Prolog.
    System,
    /// Nothing: SWI-Prolog loads its library on demand.
    Autoloaded,
    /// Run on another Prolog system, or a newer SWI-Prolog.
    Dialect,
    /// Import its library.
    Imported,
}

const FILES: [(Availability, &str); 4] = [
    (Availability::System, include_str!("builtins/system.txt")),
    (Availability::Autoloaded, include_str!("builtins/autoload.txt")),
    (Availability::Dialect, include_str!("builtins/dialects.txt")),
    (Availability::Imported, include_str!("builtins/imported.txt")),
];

/// The sources and sinks of `taint --preset web`. The file describes its format.
pub const WEB_ENDPOINTS: &str = include_str!("builtins/web.txt");

static TABLE: LazyLock<Table> = LazyLock::new(Table::new);

static DIRECTIVES: LazyLock<ByName> =
    LazyLock::new(|| by_name(include_str!("builtins/directives.txt")));
static HOOKS: LazyLock<ByName> = LazyLock::new(|| by_name(include_str!("builtins/hooks.txt")));

type ByName = HashMap<Symbol, Vec<Builtin>>;

fn by_name(text: &'static str) -> ByName {
    let mut rows = ByName::new();
    parse::lines(text)
        .map(parse::Line::parse)
        .for_each(|row| rows.entry(row.name).or_default().push(row));
    rows
}

struct Table {
    rows: Vec<Row>,
    first: HashMap<(Symbol, u32), BuiltinId>,
}

/// A program uses few of the rows, so each is parsed when it is first asked for.
struct Row {
    line: parse::Line,
    availability: Availability,
    /// The next row with this name and arity.
    namesake: Option<BuiltinId>,
    parsed: OnceLock<Box<Builtin>>,
}

impl Table {
    fn new() -> Table {
        let mut rows = Vec::new();
        for (availability, text) in FILES {
            rows.extend(parse::lines(text).map(|mut line| {
                line.section = line.section.filter(|_| availability != Availability::Dialect);
                Row { line, availability, namesake: None, parsed: OnceLock::new() }
            }));
        }
        let mut first = HashMap::with_capacity(rows.len());
        for (index, row) in rows.iter_mut().enumerate().rev() {
            let key = (Symbol::new(row.line.name), row.line.arity);
            row.namesake = first.insert(key, BuiltinId::new(index));
        }
        Table { rows, first }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn row(name: &str, arity: u32) -> &'static Builtin {
        BuiltinId::find(Symbol::new(name), arity).expect("the row exists").get()
    }

    #[test]
    fn every_row_has_a_mark_for_each_argument() {
        for row in BuiltinId::all().map(BuiltinId::get) {
            let arity = row.arity as usize;
            assert!(row.modes.iter().all(|mode| mode.len() == arity), "{row:?}");
            assert!(row.meta.iter().all(|meta| meta.len() == arity), "{row:?}");
        }
    }

    #[test]
    fn columns_are_read_from_rows_and_sections() {
        assert!(row("append", 3).is(Trait::Pure) && !row("shell", 1).is(Trait::Pure));
        assert_eq!(*row("format", 3).usages, [Usage::Shown, Usage::Format, Usage::Shown]);
        assert_eq!(*row("maplist", 3).usages, [Usage::Goal(2), Usage::Data, Usage::Data]);
        assert_eq!(row("atom_length", 2).argument_name(1), Some("Length"));
        assert_eq!(row("length", 2).sort(0), Some(Sort::List));
        assert_eq!(*row("functor", 3).needs, [0b001, 0b110]);
        assert_eq!(row("apply", 2).construct, Some(Construct::Apply));
        let flag = row("flag", 3).access.unwrap();
        assert_eq!(
            (flag.store, flag.key, flag.reads, flag.writes),
            (Store::Flag, Some(0), Some(1), Some(2))
        );
    }

    #[test]
    fn a_hook_counts_only_in_its_modules() {
        let is_hook = |name, arity, scope| Builtin::hook(Symbol::new(name), arity, scope).is_some();
        assert!(
            is_hook("prolog_load_file", 2, HookScope::User)
                && !is_hook("prolog_load_file", 2, HookScope::Any)
        );
        assert!(
            is_hook("attr_unify_hook", 2, HookScope::User)
                && !is_hook("attr_unify_hook", 3, HookScope::User)
        );
        assert!(Builtin::directive(Symbol::new("mode"), 3).is_some());
        assert!(Builtin::directive(Symbol::new("include"), 3).is_none());
    }

    #[test]
    fn no_library_lists_a_predicate_twice() {
        let mut seen = hashbrown::HashSet::new();
        for id in BuiltinId::all() {
            let row = id.get();
            assert!(seen.insert((row.library, row.name, row.arity)), "{row:?}");
        }
    }

    #[test]
    fn rows_keep_their_modes_in_order() {
        use ArgMode::{In, Out};
        assert_eq!(row("functor", 3).modes, [[In, Out, Out].into(), [Out, In, In].into()]);
        assert_eq!(row("functor", 3).library, None);
        assert_eq!(row("append", 3).library, Some(Symbol::new("lists")));
        assert_eq!(row("nl", 0).modes.len(), 1);
        assert!(row("throw", 1).never_succeeds && !row("write", 1).never_succeeds);
        assert_eq!(row("phrase", 2).meta.as_deref(), Some(&[MetaArg::Grammar, MetaArg::Data][..]));
        assert_eq!(row("/", 2).library, Some(Symbol::new("yall")));
    }

    #[test]
    fn a_library_has_its_own_row_for_a_shared_name() {
        let library = |of| {
            let id = BuiltinId::find_in(Symbol::new(of), Symbol::new("digit"), 3);
            id.and_then(|id| id.get().library)
        };
        assert_eq!(library("dcg/basics"), Some(Symbol::new("dcg/basics")));
        assert_eq!(library("lists"), None);
        let of_rdf = |of| BuiltinId::find_in(Symbol::new(of), Symbol::new("rdf_assert"), 3);
        assert_ne!(of_rdf("semweb/rdf_db").unwrap(), of_rdf("semweb/rdf11").unwrap());
    }
}
