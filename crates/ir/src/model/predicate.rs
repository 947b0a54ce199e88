//! Predicates, and what is declared of them.

use hornflow_syntax::{Span, Symbol};

use crate::model::definition::Definition;
use crate::model::language::Language;
use crate::model::mode::{ArgMode, MetaArg, ModeSource};
use crate::model::origin::{Place, id};

id! {
    /// A predicate of a program. Ids follow the files and the text.
    PredId
}

/// A predicate that has clauses or a declaration.
#[derive(Debug)]
pub struct Predicate {
    pub module: Symbol,
    pub name: Symbol,
    /// Hidden arguments included.
    pub arity: u32,
    pub kind: PredicateKind,
    pub language: Language,
    /// The head of its first clause, or else its declaration.
    pub place: Place,
    /// It has a clause in a reported file, and is no [`PredicateKind::Directives`].
    pub reported: bool,
    pub exported: bool,
    /// `dynamic`, `thread_local` or `persistent`.
    pub dynamic: bool,
    /// The clauses that it may have at run time, if it is dynamic.
    pub asserts: Asserts,
    pub multifile: bool,
    /// `module_transparent`: its meta-calls run in its caller's module.
    pub transparent: bool,
    /// The source has a clause for it. Unlike the definition, this is known before lowering.
    pub has_clauses: bool,
    /// Mercury's `foreign_proc` gives it code besides its clauses.
    pub foreign: bool,
    /// It comes from the table of Mercury's standard library.
    pub standard: bool,
    /// What it does beyond its modes, if a library defines it from a declaration.
    pub generated: Option<Generated>,
    /// Every clause fails or throws.
    pub never_succeeds: bool,
    pub meta: Option<Box<[MetaArg]>>,
    /// Strongest source first, then in text order. Only those of the first one's source count.
    pub declarations: Vec<ModeDeclaration>,
    pub definition: Definition,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PredicateKind {
    Plain,
    /// Its last two arguments are a grammar rule's lists.
    Grammar,
    /// Its last argument is a function's result.
    Function,
    /// The goals that one file runs as it loads, and its tests: a clause each, of arity 0.
    Directives,
}

/// What is known of a dynamic predicate's clauses, from the most to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Asserts {
    /// All are facts that are written out, and pass nothing from one argument to another.
    PlainFacts,
    /// All are facts that are written out.
    Facts,
    /// It has written rules, and gains only facts that are written out.
    Rules,
    Unknown,
}

/// The effect of a predicate that `record` or `persistent` defines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Generated {
    /// It only computes its outputs.
    Plain,
    /// It makes a term whose parts may be unbound.
    Sketches,
    /// It puts its first argument into its second, in place.
    Updates,
    /// Its arguments are those of a fact with this name.
    Asserts(Symbol),
    Retracts(Symbol),
}

/// One `--mode`, mode declaration or PlDoc template.
#[derive(Clone, Debug)]
pub struct ModeDeclaration {
    pub source: ModeSource,
    /// One for each argument, hidden ones included.
    pub args: Box<[DeclaredArg]>,
    /// None for `--mode`.
    pub place: Option<Place>,
}

impl ModeDeclaration {
    /// A declaration that stands nowhere in the source.
    pub fn unwritten(
        source: ModeSource,
        modes: impl IntoIterator<Item = ArgMode>,
    ) -> ModeDeclaration {
        let args =
            modes.into_iter().map(|mode| DeclaredArg { mode, name: None, span: None }).collect();
        ModeDeclaration { source, args, place: None }
    }

    /// Appends the two lists of a grammar rule, of which it says nothing.
    pub fn add_grammar_lists(&mut self) {
        let list = DeclaredArg { mode: ArgMode::Either, name: None, span: None };
        self.args = self.args.iter().copied().chain([list; 2]).collect();
    }
}

#[derive(Clone, Copy, Debug)]
pub struct DeclaredArg {
    pub mode: ArgMode,
    pub name: Option<Symbol>,
    /// Its text with mode and type, where it is written.
    pub span: Option<Span>,
}

impl Predicate {
    /// A plain, private predicate with no clauses and no declarations.
    pub fn new(module: Symbol, name: Symbol, arity: u32, language: Language, place: Place) -> Self {
        Predicate {
            module,
            name,
            arity,
            kind: PredicateKind::Plain,
            language,
            place,
            reported: false,
            exported: false,
            dynamic: false,
            asserts: Asserts::Unknown,
            multifile: false,
            transparent: false,
            has_clauses: false,
            foreign: false,
            standard: false,
            generated: None,
            never_succeeds: false,
            meta: None,
            declarations: Vec::new(),
            definition: Definition::default(),
        }
    }

    pub fn is_in_user(&self) -> bool {
        self.module.as_str() == "user"
    }

    /// Whether it has the name by which a program is started.
    pub fn is_main(&self) -> bool {
        self.name.as_str() == "main" && self.arity == 0
    }

    /// Whether other modules can call it without naming its module.
    pub fn is_public(&self) -> bool {
        self.exported || self.is_in_user()
    }

    /// The number of arguments that are written between the head's parentheses.
    pub fn visible_arity(&self) -> u32 {
        match self.kind {
            PredicateKind::Grammar => self.arity - 2,
            PredicateKind::Function => self.arity - 1,
            PredicateKind::Plain | PredicateKind::Directives => self.arity,
        }
    }

    /// The declarations that decide its modes.
    pub fn binding_declarations(&self) -> impl Iterator<Item = &ModeDeclaration> {
        let source = self.declarations.first().map(|first| first.source);
        self.declarations.iter().take_while(move |declaration| Some(declaration.source) == source)
    }
}
