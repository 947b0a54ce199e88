//! Modules, and which names each one sees.

use hashbrown::HashMap;
use hornflow_syntax::Symbol;
use smallvec::SmallVec;

use super::name::Name;
use super::scan::{Import, ModuleText};
use super::standard;
use crate::model::origin::{Place, id};
use crate::source::project::Project;

id! {
    /// The project's modules come first, then those of the standard library that it lacks.
    ModuleId
}

pub(super) struct Module {
    pub name: Symbol,
    /// Its header. For a standard module, its first import, if there is one.
    pub place: Option<Place>,
    sees: HashMap<ModuleId, Access>,
    /// The imports and ancestors that were not found.
    missing: Vec<Import>,
    /// Where it includes a submodule that was not found, or that includes one.
    pub missing_child: Option<Place>,
}

#[derive(Clone, Copy, Default)]
struct Access {
    /// What it does not export is seen too.
    private: bool,
    unqualified: bool,
    in_interface: bool,
}

pub(super) struct Modules {
    pub list: Vec<Module>,
    by_name: HashMap<Symbol, SmallVec<[ModuleId; 1]>>,
}

impl Modules {
    pub fn new(project: &Project, texts: &[ModuleText<'_>]) -> Modules {
        let mut modules = Modules { list: Vec::new(), by_name: HashMap::new() };
        texts.iter().for_each(|text| modules.add(text.name, Some(text.place)));
        for name in standard::module_names() {
            if !modules.by_name.contains_key(&name) {
                modules.add(name, None);
            }
        }
        let mut parents_first: Vec<usize> = (0..texts.len()).collect();
        parents_first.sort_by_key(|&index| texts[index].name.as_str().len());
        for index in parents_first {
            modules.link(project, ModuleId::new(index), texts);
        }
        modules
    }

    fn add(&mut self, name: Symbol, place: Option<Place>) {
        self.by_name.entry(name).or_default().push(ModuleId::new(self.list.len()));
        self.list.push(Module {
            name,
            place,
            sees: HashMap::new(),
            missing: Vec::new(),
            missing_child: None,
        });
    }

    fn link(&mut self, project: &Project, id: ModuleId, texts: &[ModuleText<'_>]) {
        let text = &texts[id.index()];
        // Of several modules with one name, the nearest in the file system is meant.
        let find = |modules: &Modules, name: Symbol| match &modules.by_name.get(&name)?[..] {
            [only] => Some(*only),
            several => several.iter().rev().copied().max_by_key(|other| {
                let path = |text: &ModuleText<'_>| project.file(text.place.file).path.iter();
                path(text).zip(path(&texts[other.index()])).take_while(|(a, b)| a == b).count()
            }),
        };
        let implicit = |module, unqualified| Import {
            module: Symbol::new(module),
            unqualified,
            in_interface: true,
            place: text.place,
        };
        let (mut sees, mut missing) = (HashMap::new(), Vec::new());
        if let Some((parent, _)) = text.name.as_str().rsplit_once('.') {
            match find(self, Symbol::new(parent)).filter(|parent| parent.index() < texts.len()) {
                Some(parent) => {
                    sees.clone_from(&self.get(parent).sees);
                    missing.clone_from(&self.get(parent).missing);
                }
                None => missing.push(implicit(parent, true)),
            }
        }
        sees.insert(id, Access { private: true, unqualified: true, in_interface: true });
        // `trace` and `try` goals bring the last two with them.
        let implied = ["builtin", "private_builtin", "io", "exception"];
        let implied = implied.map(|name| implicit(name, name == "builtin"));
        for import in text.imports.iter().chain(&implied) {
            let Some(target) = find(self, import.module) else {
                missing.push(*import);
                continue;
            };
            self.list[target.index()].place.get_or_insert(import.place);
            let access: &mut Access = sees.entry(target).or_default();
            access.unqualified |= import.unqualified;
            access.in_interface |= import.in_interface;
        }
        let is_missing = |name| find(self, name).is_none_or(|child| child.index() >= texts.len());
        if let Some(&(_, place)) = text.children.iter().find(|&&(name, _)| is_missing(name)) {
            for (ancestor, _) in sees.iter().filter(|(_, access)| access.private) {
                self.list[ancestor.index()].missing_child.get_or_insert(place);
            }
        }
        let module = &mut self.list[id.index()];
        (module.sees, module.missing) = (sees, missing);
    }

    #[inline]
    pub fn get(&self, id: ModuleId) -> &Module {
        &self.list[id.index()]
    }

    /// Whether `from` is `module` or lies inside it.
    pub fn is_within(&self, from: ModuleId, module: ModuleId) -> bool {
        self.get(from).sees.get(&module).is_some_and(|access| access.private)
    }

    /// A module that was not found, and that could give `name` its meaning in `from`.
    pub fn missing_source(&self, from: ModuleId, name: Name) -> Option<Symbol> {
        let fits = |import: &&Import| {
            (import.unqualified || name.qualifier.is_some()) && name.may_be_in(import.module)
        };
        self.get(from).missing.iter().find(fits).map(|import| import.module)
    }
}

/// Something that a module declares.
#[derive(Clone, Copy)]
pub(super) struct Declared<T> {
    pub module: ModuleId,
    pub exported: bool,
    pub arity: u32,
    pub what: T,
}

/// One namespace of all modules.
pub(super) struct Table<T>(HashMap<Symbol, SmallVec<[Declared<T>; 1]>>);

impl<T> Default for Table<T> {
    fn default() -> Table<T> {
        Table(HashMap::new())
    }
}

impl<T> Table<T> {
    pub fn add(&mut self, name: Symbol, declared: Declared<T>) {
        self.0.entry(name).or_default().push(declared);
    }

    /// All that have the name, in any module.
    pub fn named(&self, name: Symbol) -> &[Declared<T>] {
        self.0.get(&name).map_or(&[], |list| list)
    }

    /// What a module exports, by name and arity.
    pub fn exported_by(&self, module: ModuleId) -> Vec<(Symbol, &Declared<T>)> {
        let all = self.0.iter().flat_map(|(&name, list)| list.iter().map(move |it| (name, it)));
        let mut found: Vec<_> = all.filter(|(_, it)| it.module == module && it.exported).collect();
        found.sort_by_key(|&(name, it)| (name, it.arity));
        found
    }

    /// All that `name` could mean in `from`.
    pub fn visible<'t>(
        &'t self,
        modules: &'t Modules,
        from: ModuleId,
        name: Name,
    ) -> impl Iterator<Item = &'t Declared<T>> + Clone {
        let sees = &modules.get(from).sees;
        self.named(name.base).iter().filter(move |declared| {
            sees.get(&declared.module).is_some_and(|access| {
                (declared.exported || access.private)
                    && (access.unqualified || name.qualifier.is_some())
                    && name.may_be_in(modules.get(declared.module).name)
            })
        })
    }

    /// The one type, inst, mode or class that `name` means in `from`.
    pub fn find<'t>(
        &'t self,
        modules: &'t Modules,
        from: ModuleId,
        name: Name,
        arity: usize,
    ) -> Option<&'t Declared<T>> {
        fn only<I: Iterator>(mut items: I) -> Option<I::Item> {
            items.next().filter(|_| items.next().is_none())
        }
        let found = self.visible(modules, from, name).filter(|it| it.arity as usize == arity);
        let is_named_in_full =
            |it: &&Declared<T>| name.qualifier == Some(modules.get(it.module).name);
        // A name that is ambiguous in the implementation can stand only in the interface.
        let in_interface =
            |it: &&Declared<T>| it.exported && modules.get(from).sees[&it.module].in_interface;
        only(found.clone())
            .or_else(|| only(found.clone().filter(is_named_in_full)))
            .or_else(|| only(found.filter(in_interface)))
    }
}
