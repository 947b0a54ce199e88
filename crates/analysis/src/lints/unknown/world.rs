//! Where a name that no file defines may still exist.

use std::cell::LazyCell;

use hashbrown::{HashMap, HashSet};
use hornflow_ir::Program;
use hornflow_ir::internal::builtins::{Availability, Builtin, BuiltinId, Trait, Usage};
use hornflow_ir::internal::model::{Callee, FileId, PredId, Predicate, PredicateKind};
use hornflow_ir::internal::prolog::{NamespaceId, directive_goal, module_header};
use hornflow_ir::internal::refs::{Reference, ReferenceKind, Unit};
use hornflow_ir::internal::source::{Load, LoadKind, SourceFile};
use hornflow_syntax::{Dialect, Symbol, Term, TermKind};

use crate::lints::context::Context;

#[derive(Default)]
pub(super) struct World {
    /// The modules that may have predicates which no clause here shows.
    open: HashSet<NamespaceId>,
    foreign: HashSet<NamespaceId>,
    /// Whether a reported file loads foreign code.
    loads_foreign_code: bool,
    /// The modules that load a file which was not found.
    lacking: HashSet<NamespaceId>,
    /// Unknown names that are asserted, declared, tested for, or defined in a skipped branch.
    mentioned: HashMap<(Symbol, u32), u32>,
    /// The references that assert or retract one of those.
    stored: Vec<Reference>,
    /// The names in directives that some expansion has to carry out.
    declared: HashSet<Symbol>,
    uses: HashMap<(Symbol, u32), u32>,
    /// For each unknown name that is called, its file, unless there are several.
    callers: HashMap<(Symbol, u32), Option<FileId>>,
    /// The unknown names that the reported files call.
    in_reported: HashSet<Symbol>,
    /// The clauses and directives that have an unknown name.
    items: HashSet<(FileId, u32)>,
    /// The files with a directive that starts a section in another language.
    rewritten: HashSet<FileId>,
}

impl World {
    pub fn new(context: &Context<'_>) -> World {
        let (program, mut world) = (context.program, World::default());
        let lacking = files_that_lack_source(program);
        let (mut open, mut foreign) = (incomplete_files(context), HashSet::new());
        open.extend(&lacking);
        world.rewritten = rewritten_files(context);
        world.declared.extend(heads_of_operator_rules(program));
        let mut last = None;
        for reference in program.refs().all() {
            let (id, file) = (reference.place.file, program.project.file(reference.place.file));
            match reference.callee {
                Callee::Unknown(name) if reference.kind.is_called() => {
                    let index = file.item_at(reference.name.start());
                    let Some(item) = file.items.get(index).filter(|it| it.active) else { continue };
                    world.items.insert((id, index as u32));
                    world.in_reported.extend(file.role.is_reported().then_some(name));
                    // Text that several modules include is listed for each.
                    let is_new = last.replace(reference.place) != Some(reference.place);
                    *world.uses.entry((name, reference.arity)).or_default() += u32::from(is_new);
                    let caller = world.callers.entry((name, reference.arity)).or_insert(Some(id));
                    *caller = caller.filter(|&it| it == id);
                    let goal = directive_goal(file.term(item));
                    let is_declaration = goal.is_some_and(|goal| Some(goal.id()) == reference.term)
                        && Builtin::directive(name, reference.arity).is_none();
                    if let Some(goal) = goal.filter(|_| is_declaration) {
                        open.insert(id);
                        world.declare_names_in(goal);
                    }
                }
                Callee::Defined(callee)
                    if reference.caller.is_none()
                        && reference.kind == ReferenceKind::Call
                        && context.unseen.is_declaration(callee) =>
                {
                    let Some(goal) = reference.term else { continue };
                    world.declare_names_in(file.terms.get(goal));
                }
                Callee::Unknown(name) => {
                    *world.mentioned.entry((name, reference.arity)).or_default() += 1;
                    world.stored.extend(
                        (reference.kind == ReferenceKind::Stored).then(|| reference.clone()),
                    );
                    if reference.kind == ReferenceKind::Indicator {
                        let index = file.item_at(reference.name.start());
                        world.items.insert((id, index as u32));
                    }
                }
                callee if reference.kind.is_called() => {
                    let row = match callee {
                        Callee::Builtin(row) => Some(row),
                        Callee::Defined(id) if program.predicate(id).exported => {
                            program.resolver().library_row(id)
                        }
                        _ => None,
                    };
                    let Some(row) = row else { continue };
                    if matches!(row.availability(), Availability::Dialect | Availability::Imported)
                    {
                        *world.uses.entry((row.get().name, row.get().arity)).or_default() += 1;
                    }
                    let row = row.get();
                    let loads_later = row.usage(0) == Usage::Files && reference.caller.is_some();
                    foreign.extend(row.is(Trait::LoadsForeign).then_some(id));
                    open.extend((loads_later || row.is(Trait::LoadsForeign)).then_some(id));
                }
                _ => {}
            }
        }
        world.loads_foreign_code =
            foreign.iter().any(|&it| program.project.file(it).role.is_reported());
        for region in program.names.regions() {
            let own = [Some(region.namespace), program.names.of_file(region.file)];
            world.open.extend(own.into_iter().flatten().filter(|_| open.contains(&region.file)));
            world.lacking.extend(lacking.contains(&region.file).then_some(region.namespace));
            world.foreign.extend(foreign.contains(&region.file).then_some(region.namespace));
        }
        world
    }

    fn declare_names_in(&mut self, declaration: Term<'_>) {
        let mut work = vec![declaration];
        while let Some(term) = work.pop() {
            self.declared.extend(term.args().map(|arg| arg.name()));
            work.extend(term.args());
        }
    }

    pub fn is_open(&self, module: NamespaceId) -> bool {
        self.open.contains(&module)
    }

    pub fn has_foreign_code(&self, module: NamespaceId) -> bool {
        self.foreign.contains(&module)
    }

    /// Whether the project loads foreign code, or has more unknown names than slips would give.
    pub fn may_define_anything(&self) -> bool {
        const MOST_SLIPS: usize = 10;
        self.loads_foreign_code || self.in_reported.len() > MOST_SLIPS
    }

    pub fn lacks_source(&self, module: NamespaceId) -> bool {
        self.lacking.contains(&module)
    }

    pub fn is_mentioned(&self, name: Symbol, arity: u32) -> bool {
        self.mentioned.contains_key(&(name, arity)) || self.declared.contains(&name)
    }

    /// The terms that are asserted or retracted, and whose name stands nowhere else.
    pub fn lone_terms<'p>(&'p self, program: &'p Program) -> impl Iterator<Item = &'p Reference> {
        self.stored.iter().filter(|it| {
            let key = (program.callee_name(it.callee), it.arity);
            self.mentioned[&key] == 1 && !self.uses.contains_key(&key) && !it.skipped
        })
    }

    /// Whether so many names are unknown that much of the project must be defined elsewhere.
    pub fn is_partial(&self) -> bool {
        const MOST_UNKNOWN: usize = 25;
        self.in_reported.len() > MOST_UNKNOWN
    }

    /// The names that are called so often that they presumably exist.
    pub fn customary(&self) -> impl Iterator<Item = (Symbol, u32)> {
        self.uses.keys().copied().filter(|&(name, arity)| self.is_customary(name, arity))
    }

    pub fn is_customary(&self, name: Symbol, arity: u32) -> bool {
        self.uses(name, arity) > 2
    }

    /// How often a name is called that is unknown, or that only some systems or libraries have.
    pub fn uses(&self, name: Symbol, arity: u32) -> u32 {
        self.uses.get(&(name, arity)).copied().unwrap_or(0)
    }

    /// Whether several files call an unknown name.
    pub fn is_widespread(&self, name: Symbol, arity: u32) -> bool {
        self.callers.get(&(name, arity)) == Some(&None)
    }

    pub fn has_unknown(&self, unit: Unit) -> bool {
        self.items.contains(&(unit.file, unit.item))
    }

    pub fn is_rewritten(&self, file: FileId) -> bool {
        self.rewritten.contains(&file)
    }
}

/// Whether a module lists its exports in a form of its own, which only an expansion can read.
pub(super) fn has_expanded_exports(file: &SourceFile) -> bool {
    let is_plain = |it: Term<'_>| it.is("/", 2) || it.is("//", 2) || it.is("op", 3);
    module_header(file).is_some_and(|header| !header.arg(1).elements().all(is_plain))
}

/// The files with a bare directive, such as `:- begin_rules.`, that an expansion has to carry out.
fn rewritten_files(context: &Context<'_>) -> HashSet<FileId> {
    let is_marker = |goal: Term<'_>| {
        let name = goal.name();
        let is_undefined = || context.program.refs().namesakes.of(name, 0).is_empty();
        goal.kind() == TermKind::Atom
            && BuiltinId::find(name, 0).is_none()
            && Builtin::directive(name, 0).is_none()
            && (context.unseen.expands(name, 0)
                || name.as_str().starts_with("begin_") && is_undefined())
    };
    let files = context.program.project.reported().filter(|(_, file)| {
        let directives = file.items.iter().filter(|item| item.is_directive && item.active);
        directives.filter_map(|item| directive_goal(file.term(item))).any(is_marker)
    });
    files.map(|(id, _)| id).collect()
}

/// The files that have an unreadable clause or another dialect, or that an expansion works on.
fn incomplete_files(context: &Context<'_>) -> HashSet<FileId> {
    let mut found = expanded_files(context);
    for (at, file) in context.program.project.files.iter().enumerate() {
        if !file.unreadable.is_empty() || file.dialect != Dialect::Swi {
            found.insert(FileId::new(at));
        }
    }
    found
}

/// The files that load what was not found.
fn files_that_lack_source(program: &Program) -> HashSet<FileId> {
    let libraries = LazyCell::new(|| {
        HashSet::<&str>::from_iter(BuiltinId::all().filter_map(BuiltinId::library))
    });
    let is_missing = |file: FileId, load: &Load| {
        let imports = load.imports.map(|term| program.project.file(file).terms.get(term));
        let is_listed =
            imports.is_some_and(|it| it.is("[|]", 2) || it.kind() == TermKind::EmptyList);
        load.target.is_none()
            && !is_listed
            && !load.library.is_some_and(|it| libraries.contains(it.as_str()))
    };
    let files = || program.project.files.iter().enumerate().map(|(at, it)| (FileId::new(at), it));
    let passing = files_that_pass_a_gap(program, &is_missing);
    let has_gap = |id, load: &Load| {
        is_missing(id, load) || load.target.is_some_and(|it| passing.contains(&it))
    };
    let lacking = files().filter(|(id, file)| file.followed_loads().any(|it| has_gap(*id, it)));
    lacking.map(|(id, _)| id).collect()
}

/// The files that reexport one that was not found, directly or not.
fn files_that_pass_a_gap(
    program: &Program,
    is_missing: &impl Fn(FileId, &Load) -> bool,
) -> HashSet<FileId> {
    let files = &program.project.files;
    let (mut reexporters, mut pending) = (vec![Vec::new(); files.len()], Vec::new());
    for (id, file) in (0..).map(FileId).zip(files) {
        for load in file.followed_loads().filter(|it| it.kind == LoadKind::Reexport) {
            match load.target {
                Some(target) => reexporters[target.index()].push(id),
                None => pending.extend(is_missing(id, load).then_some(id)),
            }
        }
    }
    let mut found = HashSet::new();
    while let Some(id) = pending.pop() {
        if found.insert(id) {
            pending.append(&mut reexporters[id.index()]);
        }
    }
    found
}

/// The files that have a `term_expansion` rule, or a clause or directive that one mentions.
fn expanded_files(context: &Context<'_>) -> HashSet<FileId> {
    let (program, mut found) = (context.program, HashSet::new());
    for (index, predicate) in program.predicates.iter().enumerate() {
        let (id, definition) = (PredId::new(index), &predicate.definition);
        let expands = program.resolver().hook(id).is_some_and(|row| row.is(Trait::Expands));

        if expands || is_operator_rule(predicate) || context.unseen.is_expanded(id) {
            found.extend(definition.clauses.iter().map(|clause| clause.file));
        }
    }
    found
}

/// `Head <=> Body` and its like are read as clauses of the operator.
fn is_operator_rule(predicate: &Predicate) -> bool {
    predicate.kind == PredicateKind::Plain
        && predicate.name.as_str().starts_with(|c: char| c.is_ascii_punctuation() && c != '$')
}

/// The names in the heads of such rules, which an expansion may define with any arity.
fn heads_of_operator_rules(program: &Program) -> impl Iterator<Item = Symbol> {
    let rules = program
        .predicates
        .iter()
        .filter(|it| it.arity == 2 && is_operator_rule(it) && it.name.as_str().contains('>'));
    rules.flat_map(|Predicate { definition, .. }| {
        definition
            .clauses
            .iter()
            .filter(|it| it.is_fact())
            .map(|it| definition.exprs(it.head)[0].name)
    })
}
