//! The goals after which Prolog may take a name, or a file, for another than name resolution did.

use hashbrown::{HashMap, HashSet};
use hornflow_ir::internal::builtins::{Trait, Usage};
use hornflow_ir::internal::model::{Callee, FileId, Place, PredId};
use hornflow_ir::internal::prolog::NamespaceId;
use hornflow_ir::internal::refs::{
    Form, Module, Named, Reading, Reference, Resolver, Unit, subterms,
};
use hornflow_ir::internal::source::Load;
use hornflow_syntax::{Span, Symbol, Term, TermKind};

use super::facts::Facts;
use super::modules::Modules;
use super::obstacle::ObstacleKind;

#[derive(Default)]
pub(super) struct Detours {
    /// The directives after which a file is read into another module.
    switches: Vec<Place>,
    grafts: Vec<Graft>,
    /// For each item, the stretches whose files are loaded into another module, the outer first.
    loads: HashMap<(FileId, u32), Vec<(Span, Module)>>,
    /// The items that load a module under another name.
    renamings: HashSet<(FileId, u32)>,
    /// Some goal changes the working directory.
    pub changes_folder: bool,
}

/// A goal by which names in `into` may come to mean the predicates of `source`.
struct Graft {
    source: NamespaceId,
    into: Module,
    place: Place,
}

impl Detours {
    pub fn read<'a>(&mut self, resolver: Resolver<'a>, unit: Unit, reading: &Reading<'a>) {
        for call in reading.named.iter().filter(|it| it.kind.is_called()) {
            let place = Place { file: unit.file, span: call.span };
            let is_directive = reading.head().is_none();
            self.switches.extend((is_directive && call.is(Trait::SwitchesModule)).then_some(place));
            self.changes_folder |= call.is(Trait::ChangesFolder) && !only_asks(call);
            let into = call.scope.context;
            self.grafts.extend(home_of_aliased(resolver, call).map(|source| Graft {
                source,
                into,
                place,
            }));
            if call.is(Trait::Grafts) {
                self.read_graft(resolver, unit, call, place);
            } else if call.row.is_some_and(|row| row.usage(0) == Usage::Files)
                || call.term.is("[|]", 2)
            {
                self.read_load(resolver, unit, call);
            }
        }
    }

    fn read_graft<'a>(
        &mut self,
        resolver: Resolver<'a>,
        unit: Unit,
        call: &Named<'a>,
        place: Place,
    ) {
        let (into, named) = match call.args[..] {
            [heir, base, _] => (resolver.qualifier(unit.namespace, heir), base),
            [only] => (call.scope.context, only),
            _ => return,
        };
        let is_followed =
            |source| into.known().is_some_and(|it| resolver.names.seen_from(it).contains(&source));
        let atoms = subterms(named, |_| true).filter(|it| it.kind() == TermKind::Atom);
        let sources = atoms.filter_map(|atom| resolver.module(unit.namespace, atom.name()).known());
        let sources = sources.filter(|&it| resolver.names.user_of(it) != it && !is_followed(it));
        self.grafts.extend(sources.map(|source| Graft { source, into, place }));
    }

    /// Finds the modules of `module:consult(file)` and `consult([module:file])`.
    fn read_load<'a>(&mut self, resolver: Resolver<'a>, unit: Unit, call: &Named<'a>) {
        let qualified =
            subterms(call.term, |_| true).filter_map(|term| match Form::of_goal(term) {
                Form::Qualified(module, _) => {
                    Some((term.span(), resolver.qualifier(unit.namespace, module)))
                }
                _ => None,
            });
        let is_away = call.scope.context != Module::Known(unit.namespace);
        for stretch in
            is_away.then_some((call.span, call.scope.context)).into_iter().chain(qualified)
        {
            self.loads.entry((unit.file, unit.item)).or_default().push(stretch);
        }
        let mut options = call.args.iter().skip(1).copied().flat_map(Term::elements);
        self.renamings
            .extend(options.any(|it| it.is("module", 1)).then_some((unit.file, unit.item)));
    }

    pub fn append(&mut self, mut other: Detours) {
        self.switches.append(&mut other.switches);
        self.grafts.append(&mut other.grafts);
        self.loads.extend(other.loads);
        self.renamings.extend(other.renamings);
        self.changes_folder |= other.changes_folder;
    }

    /// The module that a load in a file names for itself, if it does.
    pub fn module_of(&self, file: FileId, load: &Load) -> Option<Module> {
        let mut stretches = self.loads.get(&(file, load.item))?.iter();
        stretches.rfind(|(stretch, _)| stretch.contains(load.span)).map(|&(_, module)| module)
    }

    pub fn renames(&self, file: FileId, load: &Load) -> bool {
        self.renamings.contains(&(file, load.item))
    }

    pub fn block(&self, modules: &Modules<'_>, facts: &mut Facts) {
        let (program, mut seen) = (modules.program, HashSet::new());
        for graft in self.grafts.iter().filter(|it| seen.insert((it.source, it.into))) {
            let members = modules.members[graft.source.index()].iter();
            let offered = members.map(|&id| (program.predicate(id).name, id));
            block_offered(modules, offered, graft.into, graft.place, facts);
        }
        for switches in self.switches.chunk_by(|one, other| one.file == other.file) {
            let Place { file, span } = switches[0];
            let later =
                program.refs().inside(Place { file, span: Span::new(span.end(), u32::MAX) });
            block_namesakes(modules, later.iter(), facts);
        }
        for (id, file) in (0..).map(FileId).zip(&program.project.files) {
            if file.path.file_name().is_some_and(|name| name == "INDEX.pl") {
                block_indexed(modules, id, facts);
            }
        }
    }
}

/// `working_directory(Old, Old)`.
fn only_asks(call: &Named<'_>) -> bool {
    matches!(call.args[..], [old, new] if old.variable().is_some() && old.variable() == new.variable())
}

/// The module of a meta-predicate that is called by a name from `as`. SWI-Prolog gives it that name
/// by a clause, which may make its own module the context of its goals.
fn home_of_aliased(resolver: Resolver<'_>, call: &Named<'_>) -> Option<NamespaceId> {
    let callee = resolver.predicate(call.callee.defined()?);
    let is_aliased = callee.meta.is_some() && callee.name != call.term.name();
    resolver.names.of_file(callee.place.file).filter(|_| is_aliased)
}

/// Doubts each predicate that may become visible in `into` together with what its name was taken to
/// mean there.
pub(super) fn block_offered(
    modules: &Modules<'_>,
    offered: impl Iterator<Item = (Symbol, PredId)>,
    into: Module,
    place: Place,
    facts: &mut Facts,
) {
    let program = modules.program;
    for (name, id) in offered {
        let arity = program.predicate(id).arity;
        let bound = into.known().and_then(|it| program.names.bound(it, name, arity));
        let is_meant = |rival: PredId| match bound {
            Some(bound) => bound == Callee::Defined(rival),
            None => {
                program.predicate(rival).is_public()
                    && into.known().is_none_or(|it| modules.runs_with(rival, it))
            }
        };
        for &rival in
            modules.namesakes.of(name, arity).iter().filter(|&&it| it != id && is_meant(it))
        {
            facts.block(id, ObstacleKind::Ambiguous, place);
            facts.block(rival, ObstacleKind::Ambiguous, place);
        }
    }
}

/// In a file that is loaded into an unknown module, only its own predicates are sure.
pub(super) fn block_loaded_anywhere(modules: &Modules<'_>, file: FileId, facts: &mut Facts) {
    let is_own = |id| modules.program.predicate(id).place.file == file;
    let references = modules.program.refs().of_file(file).iter();
    block_namesakes(
        modules,
        references.filter(|it| !it.callee.defined().is_some_and(is_own)),
        facts,
    );
}

/// Each of these references may mean any predicate that has its name.
fn block_namesakes<'r>(
    modules: &Modules<'_>,
    references: impl Iterator<Item = &'r Reference>,
    facts: &mut Facts,
) {
    let mut seen = HashSet::new();
    for reference in references {
        let file = modules.program.project.file(reference.place.file);
        let Some(name) = reference.term.map(|term| file.terms.get(term).name()) else { continue };
        let namesakes = modules.namesakes.of(name, reference.arity);
        let is_sure = matches!(*namesakes, [only] if reference.callee == Callee::Defined(only));
        if !is_sure && seen.insert((name, reference.arity)) {
            namesakes
                .iter()
                .for_each(|&id| facts.block(id, ObstacleKind::Ambiguous, reference.place));
        }
    }
}

/// The autoloader finds an export by a fact `index(Name, Arity, Module, File)`.
fn block_indexed(modules: &Modules<'_>, index: FileId, facts: &mut Facts) {
    let (program, file) = (modules.program, modules.program.project.file(index));
    for fact in file.items.iter().map(|item| file.term(item)).filter(|it| it.is("index", 4)) {
        let Ok(arity) = fact.arg(1).name().as_str().parse() else { continue };
        for &id in modules.namesakes.of(fact.arg(0).name(), arity) {
            let predicate = program.predicate(id);
            if predicate.exported && predicate.module == fact.arg(2).name() {
                facts.block(id, ObstacleKind::Indexed, Place { file: index, span: fact.span() });
            }
        }
    }
}
