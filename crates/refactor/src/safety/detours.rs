//! The goals after which Prolog may take a name, or a file, for another than name resolution did.

use hashbrown::HashMap;
use hornflow_ir::internal::builtins::{Trait, Usage};
use hornflow_ir::internal::model::{Callee, FileId, Place, PredId};
use hornflow_ir::internal::prolog::NamespaceId;
use hornflow_ir::internal::refs::{Form, Named, Reading, Resolver, Unit};
use hornflow_syntax::Span;

use super::facts::Facts;
use super::modules::Modules;
use super::obstacle::ObstacleKind;

#[derive(Default)]
pub(super) struct Detours {
    /// The directives after which a file is read into another module.
    switches: Vec<Place>,
    /// The goals that may be run in the module of a meta-predicate, with what they mean there.
    strays: Vec<(Callee, PredId, Place)>,
    /// For each item, its calls that load files into a module that they name.
    loads: HashMap<(FileId, u32), Vec<(Span, NamespaceId)>>,
    /// Some goal changes the working directory.
    pub changes_folder: bool,
}

impl Detours {
    pub fn read<'a>(&mut self, resolver: Resolver<'a>, unit: Unit, reading: &Reading<'a>) {
        for named in reading.named.iter().filter(|it| it.kind.is_called()) {
            let place = Place { file: unit.file, span: named.span };
            let is_directive = reading.head().is_none();
            self.switches
                .extend((is_directive && named.is(Trait::SwitchesModule)).then_some(place));
            self.changes_folder |= named.is(Trait::ChangesFolder) && !only_asks(named);
            if let Some(module) = loads_into(resolver, unit, named) {
                self.loads.entry((unit.file, unit.item)).or_default().push((named.span, module));
            }
            let around = reading.around(named.within);
            for home in around.filter_map(|(call, _)| home_of_aliased(resolver, call)) {
                let there = resolver.names.bound(home, named.term.name(), named.arity);
                let rival = there.filter(|&it| it != named.callee).and_then(Callee::defined);
                self.strays.extend(rival.map(|rival| (named.callee, rival, place)));
            }
        }
    }

    pub fn append(&mut self, mut other: Detours) {
        self.switches.append(&mut other.switches);
        self.strays.append(&mut other.strays);
        self.loads.extend(other.loads);
        self.changes_folder |= other.changes_folder;
    }

    /// The module that the call around the name of a file names for it.
    pub fn module_of_load(&self, item: u32, name: Place) -> Option<NamespaceId> {
        let mut calls = self.loads.get(&(name.file, item))?.iter();
        calls.find(|(call, _)| call.contains(name.span)).map(|&(_, module)| module)
    }

    pub fn block(&self, modules: &Modules<'_>, facts: &mut Facts) {
        for &(written, rival, place) in &self.strays {
            let both = written.defined().into_iter().chain([rival]);
            both.for_each(|id| facts.block(id, ObstacleKind::Ambiguous, place));
        }
        for switches in self.switches.chunk_by(|one, other| one.file == other.file) {
            block_after(modules, switches[0], facts);
        }
        for (index, file) in modules.program.project.files.iter().enumerate() {
            if file.path.file_name().is_some_and(|name| name == "INDEX.pl") {
                block_indexed(modules, FileId::new(index), facts);
            }
        }
    }
}

/// `working_directory(Old, Old)`.
fn only_asks(call: &Named<'_>) -> bool {
    matches!(call.args[..], [old, new] if old.variable().is_some() && old.variable() == new.variable())
}

/// The other module of `module:consult(file)` or `consult(module:file)`.
fn loads_into(resolver: Resolver<'_>, unit: Unit, call: &Named<'_>) -> Option<NamespaceId> {
    call.row.filter(|row| row.usage(0) == Usage::Files)?;
    let module = match Form::of_goal(*call.args.first()?) {
        Form::Qualified(module, _) => resolver.qualifier(unit.namespace, module),
        _ => call.scope.context,
    };
    module.known().filter(|&it| it != unit.namespace)
}

/// The module of a meta-predicate that is called by a name from `as`. SWI-Prolog gives it that name
/// by a clause, which may make its own module the context of its goals.
fn home_of_aliased(resolver: Resolver<'_>, call: &Named<'_>) -> Option<NamespaceId> {
    let callee = resolver.predicate(call.callee.defined()?);
    let is_aliased = callee.meta.is_some() && callee.name != call.term.name();
    resolver.names.of_file(callee.place.file).filter(|_| is_aliased)
}

/// Past a switch of module, a name may mean any predicate that has it.
fn block_after(modules: &Modules<'_>, switch: Place, facts: &mut Facts) {
    let file = modules.program.project.file(switch.file);
    let references = modules.program.refs().of_file(switch.file).iter();
    for reference in references.filter(|it| it.place.span.start() > switch.span.start()) {
        let Some(term) = reference.term else { continue };
        let namesakes = modules.namesakes.of(file.terms.get(term).name(), reference.arity);
        let is_sure = matches!(*namesakes, [only] if reference.callee == Callee::Defined(only));
        for &id in namesakes.iter().filter(|_| !is_sure) {
            facts.block(id, ObstacleKind::Ambiguous, reference.place);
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
