//! Everything that the Mercury modules of a project declare.

use hashbrown::HashMap;
use hornflow_syntax::{Diagnostic, Symbol, Term};
use rayon::prelude::*;

use super::insts::{ArgFlow, Body, Insts};
use super::modules::{Declared, ModuleId, Modules, Table};
use super::name::{Name, operands, split};
use super::routine::{Class, Origin, Routine, RoutineId};
use super::scan::{self, Entry, EntryKind, ModuleText};
use super::types::{Constructor, Shape, Type, TypeDefinition, TypeId};
use super::{declare, instance, standard};
use crate::model::origin::{FileId, id};
use crate::source::project::{Language, Project};

id! {
    /// A data constructor.
    ConstructorId
}

/// What a name in a goal or expression can be.
#[derive(Clone, Copy)]
pub(super) enum Entity {
    Constructor(ConstructorId),
    /// The function that gives a field.
    Select(ConstructorId, u32),
    /// The function that replaces a field.
    Update(ConstructorId, u32),
    Routine(RoutineId),
}

pub(super) struct Catalog<'a> {
    pub project: &'a Project,
    /// The text of each module that has one.
    pub texts: Vec<ModuleText<'a>>,
    pub modules: Modules,
    pub insts: Insts<'a>,
    pub types: Vec<TypeDefinition>,
    pub type_names: Table<TypeId>,
    pub constructors: Vec<Constructor>,
    pub routines: Vec<Routine<'a>>,
    pub entities: Table<Entity>,
    pub classes: Table<Class>,
    pub errors: Vec<(FileId, Diagnostic)>,
}

impl<'a> Catalog<'a> {
    /// None if the project has no Mercury in it.
    pub fn new(project: &'a Project) -> Option<Catalog<'a>> {
        let files = project.files.par_iter().enumerate();
        let scans: Vec<_> = files
            .filter(|(_, file)| file.language == Language::Mercury)
            .map(|(index, file)| (FileId::new(index), scan::scan(FileId::new(index), file)))
            .collect();
        let (mut texts, mut errors) = (Vec::new(), Vec::new());
        for (file, scan) in scans {
            texts.extend(scan.modules);
            errors.extend(scan.errors.into_iter().map(|error| (file, error)));
        }
        if texts.is_empty() {
            return None;
        }
        let mut catalog = Catalog {
            project,
            modules: Modules::new(project, &texts),
            texts,
            insts: Insts::default(),
            types: Vec::new(),
            type_names: Table::default(),
            constructors: Vec::new(),
            routines: Vec::new(),
            entities: Table::default(),
            classes: Table::default(),
            errors,
        };
        catalog.name_insts();
        let definitions = catalog.name_types();
        standard::name_types(&mut catalog);
        catalog.define_types(&definitions);
        catalog.declare_routines();
        standard::declare(&mut catalog);
        instance::add_methods(&mut catalog);
        Some(catalog)
    }

    pub fn flow(&self, module: ModuleId, mode: Term<'a>) -> ArgFlow {
        self.insts.flow(&self.modules, module, mode)
    }

    #[inline]
    pub fn routine(&self, id: RoutineId) -> &Routine<'a> {
        &self.routines[id.index()]
    }

    /// The file of a module that has text.
    pub fn file(&self, module: ModuleId) -> FileId {
        self.texts[module.index()].place.file
    }

    /// The items of one kind in all modules.
    pub fn entries(&self, kind: EntryKind) -> Vec<(ModuleId, Entry<'a>)> {
        let of_module = |(index, text): (usize, &ModuleText<'a>)| -> Vec<_> {
            let entries = text.items.iter().filter(|entry| entry.kind == kind);
            entries.map(|&entry| (ModuleId::new(index), entry)).collect()
        };
        self.texts.iter().enumerate().flat_map(of_module).collect()
    }

    pub fn error(&mut self, module: ModuleId, term: Term<'a>, message: &str) {
        self.errors.push((self.file(module), Diagnostic::error(term.span(), message)));
    }

    fn name_insts(&mut self) {
        let kinds = [EntryKind::Inst, EntryKind::ModeDefinition];
        for (module, Entry { kind, term, exported, .. }) in
            kinds.map(|it| self.entries(it)).concat()
        {
            let functors = term.is("--->", 2);
            let (left, body) = split(term, if functors { "--->" } else { "==" });
            let (Some((name, head)), Some(body)) = (Name::of(split(left, "for").0), body) else {
                continue;
            };
            let arity = head.arity() as u32;
            if kind == EntryKind::Inst {
                let what = Body::Written { head, body, functors };
                self.insts.insts.add(name.base, Declared { module, exported, arity, what });
            } else {
                let what = Body::Written { head, body, functors };
                self.insts.modes.add(name.base, Declared { module, exported, arity, what });
            }
        }
    }

    pub fn add_type(
        &mut self,
        module: ModuleId,
        name: Symbol,
        arity: u32,
        exported: bool,
    ) -> TypeId {
        let what = TypeId::new(self.types.len());
        self.types.push(TypeDefinition { module, name, equivalent: None });
        self.type_names.add(name, Declared { module, exported, arity, what });
        what
    }

    /// Gives every type its id, and lists the items that define them.
    fn name_types(&mut self) -> Vec<TypeText<'a>> {
        let mut entries = self.entries(EntryKind::Type);
        // An abstract declaration exports a type that the implementation defines.
        entries.sort_by_key(|(module, entry)| (*module, !entry.exported));
        let mut known = HashMap::new();
        let mut texts = Vec::new();
        for (module, Entry { term, exported, .. }) in entries {
            let term = split(term, "where").0;
            let is_union = term.is("--->", 2);
            let (left, body) = split(term, if is_union { "--->" } else { "==" });
            let Some((name, head)) = Name::of(split(left, "=<").0) else {
                self.error(module, left, "this is not the name of a type");
                continue;
            };
            let arity = head.arity() as u32;
            let add = || self.add_type(module, name.base, arity, exported);
            let id = *known.entry((module, name.base, arity)).or_insert_with(add);
            texts.extend(body.map(|body| TypeText { module, id, head, body, is_union, exported }));
        }
        texts
    }

    fn define_types(&mut self, texts: &[TypeText<'a>]) {
        let define = |text: &TypeText<'a>| {
            if text.is_union {
                return (None, self.constructors_of(text));
            }
            let position =
                |variable| text.head.args().position(|it| it.variable() == Some(variable));
            let renumber =
                |variable| position(variable).map_or(Type::Any, |at| Type::Parameter(at as u32));
            let body = self.type_of(text.module, text.body).substitute(&renumber);
            (Some((body, text.exported)), Vec::new())
        };
        let defined: Vec<_> = texts.par_iter().map(define).collect();
        for (text, (equivalent, constructors)) in texts.iter().zip(defined) {
            self.types[text.id.index()].equivalent = equivalent;
            for constructor in constructors {
                self.add_constructor(text.module, text.exported, constructor);
            }
        }
    }

    fn constructors_of(&self, text: &TypeText<'a>) -> Vec<Constructor> {
        let parameters = text.head.args().map(|arg| self.type_of(text.module, arg));
        let own = Type::Apply(Shape::Named(text.id), parameters.collect());
        let constructor = |mut term: Term<'a>| {
            if term.is("some", 2) && term.arg(0).is("[|]", 2) {
                term = split(term.arg(1), "=>").0;
            }
            let (name, term) = Name::of(if term.is("{}", 1) { term.arg(0) } else { term })?;
            let type_of = |arg| self.type_of(text.module, split(arg, "::").1.unwrap_or(arg));
            let field = |arg: Term<'a>| Name::of(arg.is("::", 2).then(|| arg.arg(0))?);
            Some(Constructor {
                name: name.base,
                types: term.args().map(type_of).chain([own.clone()]).collect(),
                fields: term.args().map(|arg| field(arg).map(|(name, _)| name.base)).collect(),
            })
        };
        operands(split(text.body, "where").0, ";").filter_map(constructor).collect()
    }

    pub fn add_constructor(&mut self, module: ModuleId, exported: bool, constructor: Constructor) {
        let id = ConstructorId::new(self.constructors.len());
        let mut add =
            |name, arity, what| self.entities.add(name, Declared { module, exported, arity, what });
        add(constructor.name, constructor.fields.len() as u32, Entity::Constructor(id));
        for (index, field) in (0..).zip(&constructor.fields) {
            if let Some(base) = *field {
                add(base, 1, Entity::Select(id, index));
                add(Name { qualifier: None, base }.updater().base, 2, Entity::Update(id, index));
            }
        }
        self.constructors.push(constructor);
    }

    fn declare_routines(&mut self) {
        let modules = (0..self.texts.len()).into_par_iter().map(ModuleId::new);
        let declared: Vec<_> = modules.map(|module| declare::declare(self, module)).collect();
        for (index, declared) in declared.into_iter().enumerate() {
            let (file, first) = (self.texts[index].place.file, self.routines.len() as u32);
            self.errors.extend(declared.errors.into_iter().map(|error| (file, error)));
            declared.routines.into_iter().for_each(|routine| self.add_routine(routine));
            for (name, mut class) in declared.classes {
                class.what.methods.iter_mut().for_each(|method| method.0 += first);
                self.classes.add(name, class);
            }
        }
    }

    pub fn add_routine(&mut self, routine: Routine<'a>) {
        let Routine { module, name, exported, origin, .. } = routine;
        if origin != Origin::Instance {
            let what = Entity::Routine(RoutineId::new(self.routines.len()));
            let arity = routine.written_arity() as u32;
            self.entities.add(name, Declared { module, exported, arity, what });
        }
        self.routines.push(routine);
    }
}

struct TypeText<'a> {
    module: ModuleId,
    id: TypeId,
    head: Term<'a>,
    body: Term<'a>,
    is_union: bool,
    exported: bool,
}
