//! Working out, from the files' directives, which settings pass between them.

use hornflow_syntax::{Operator, Symbol};

use super::directive::Reach;
use super::locate::{Located, Spec};
use super::search_path::Declaration;
use super::settings::{Selection, Setting, Settings};
use crate::source::project::{LoadKind, LoadTime, SourceFile};

/// The settings and imports that a file declares, and the settings that it was read with.
#[derive(Clone, Debug, Default)]
pub(crate) struct Outline {
    pub is_module: bool,
    pub inherited: Settings,
    pub events: Vec<Event>,
    /// One for each of the file's loads.
    pub imports: Vec<Import>,
    /// The files that its conditions ask for, and whether each was found.
    pub tested: Vec<(Spec, Located)>,
    pub search_paths: Vec<Declaration>,
}

impl Outline {
    /// The operators that the file declares, imports or inherits.
    pub(super) fn operators(&self) -> impl Iterator<Item = Operator> {
        let imported = self.imports.iter().flat_map(|it| it.settings(it.lookup.interface.as_ref()));
        let own = self.events.iter().filter_map(|&event| match event {
            Event::Set(setting, _) => Some(setting),
            _ => None,
        });
        let all = self.inherited.iter().chain(own).chain(imported.map(|(setting, _)| setting));
        all.filter_map(Setting::operator)
    }

    pub(super) fn lookup_of(&self, spec: &Spec) -> Lookup {
        let import = self.imports.iter().find(|import| import.spec == *spec);
        let tested = || {
            let (_, located) = self.tested.iter().find(|(tested, _)| tested == spec)?;
            Some(Lookup { located: located.clone(), interface: None })
        };
        import.map(|import| import.lookup.clone()).or_else(tested).unwrap_or_default()
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Event {
    Set(Setting, Reach),
    /// An index of [`Outline::imports`].
    Import(usize),
    /// The same for a load that is not obeyed here: its file gets settings, and gives none.
    Lend(usize),
}

#[derive(Clone, Debug)]
pub(crate) struct Import {
    pub spec: Spec,
    pub kind: LoadKind,
    pub reach: Reach,
    pub selection: Selection,
    /// What the standard library of that name exports. It stands in for a file that is not known.
    pub standard: Settings,
    pub lookup: Lookup,
}

/// The result of looking for a file that a directive names.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Lookup {
    pub located: Located,
    /// None until the files have been linked.
    pub interface: Option<Interface>,
}

/// What loading a file changes for the file that loads it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Interface {
    /// A module's operators, of which an import list may choose.
    exported: Settings,
    /// All that a file without a module sets. Its flags outlast only an `include`.
    spilled: Settings,
    global: Settings,
}

impl Import {
    /// What the import sets, if its file has that interface.
    pub(super) fn settings<'a>(
        &'a self,
        interface: Option<&'a Interface>,
    ) -> impl Iterator<Item = (Setting, Reach)> {
        let exported = interface.map_or(&self.standard, |interface| &interface.exported).iter();
        let exported = exported
            .filter(|setting| setting.operator().is_some_and(|one| self.selection.takes(one)));
        let spilled = interface.into_iter().flat_map(|interface| interface.spilled.iter());
        let spilled = spilled
            .filter(|setting| self.kind == LoadKind::Include || setting.operator().is_some());
        let global = interface.into_iter().flat_map(|interface| interface.global.iter());
        (global.map(|setting| (setting, Reach::Global)))
            .chain(spilled.chain(exported).map(|setting| (setting, self.reach)))
    }
}

/// For each file, the settings that it exports and those that it inherits.
#[derive(Default)]
pub(super) struct Links {
    pub interfaces: Vec<Option<Interface>>,
    pub inherited: Vec<Settings>,
}

impl Links {
    /// Follows the loads as Prolog would, starting from the files that nobody loads.
    pub fn new(files: &[SourceFile], given: &Settings) -> Links {
        let mut loaded = vec![(false, false); files.len()];
        for load in files.iter().flat_map(|file| &file.loads) {
            if let Some((by_directive, at_all)) = load.target.map(|id| &mut loaded[id.index()]) {
                *by_directive |= load.time == LoadTime::Directive;
                *at_all = true;
            }
        }
        let mut order: Vec<_> = (0..files.len()).collect();
        order.sort_by_key(|&file| loaded[file]);

        let links = Links {
            interfaces: vec![None; files.len()],
            inherited: vec![Settings::default(); files.len()],
        };
        let mut linker = Linker { files, links, visits: vec![Visit::Never; files.len()] };
        order.iter().for_each(|&file| linker.summarize(file));
        let start = Scope { current: given.clone(), user: given.clone(), in_module: false };
        order.iter().for_each(|&file| linker.hand_down(file, &start));
        linker.links
    }

    fn interface_of(&self, file: &SourceFile, load: usize) -> Option<&Interface> {
        self.interfaces[file.loads[load].target?.index()].as_ref()
    }

    /// Notes the settings of a file that they do not outdate, as a new text for it may need them.
    pub fn note(&self, index: usize, file: &mut SourceFile) {
        file.outline.inherited = self.inherited[index].clone();
        for load in 0..file.loads.len() {
            if let Some(interface) = self.interface_of(file, load) {
                file.outline.imports[load].lookup.interface = Some(interface.clone());
            }
        }
    }

    /// Whether the file was read without a setting that could change how it reads.
    pub fn outdates(&self, index: usize, file: &SourceFile) -> bool {
        let outline = &file.outline;
        let mut changed: Vec<_> = outline.inherited.differences(&self.inherited[index]).collect();
        let imports = outline.imports.iter().enumerate();
        for (load, import) in imports.filter(|&(at, _)| file.loads[at].time == LoadTime::Directive)
        {
            let all =
                |interface| import.settings(interface).map(|(one, _)| one).collect::<Settings>();
            let (had, due) =
                (all(import.lookup.interface.as_ref()), all(self.interface_of(file, load)));
            changed.extend(had.differences(&due));
        }
        let names = changed.iter().map(|setting| Some(setting.operator()?.name()));
        match names.collect::<Option<hashbrown::HashSet<Symbol>>>() {
            Some(names) if names.is_empty() => false,
            Some(names) => !file.unreadable.is_empty() || mentions(file, &names),
            None => true,
        }
    }
}

fn mentions(file: &SourceFile, names: &hashbrown::HashSet<Symbol>) -> bool {
    let mut pending: Vec<_> = file.items.iter().map(|item| file.term(item)).collect();
    while let Some(term) = pending.pop() {
        if names.contains(&term.name()) {
            return true;
        }
        pending.extend(term.args().rev());
    }
    false
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Visit {
    Never,
    UnderWay,
    Done,
}

/// The settings at some point of loading.
#[derive(Clone, Default)]
struct Scope {
    /// Those of the module being loaded.
    current: Settings,
    /// Those of `user`, which every module sees.
    user: Settings,
    in_module: bool,
}

impl Scope {
    fn set(&mut self, setting: Setting, reach: Reach) {
        self.current.insert(setting);
        if setting.operator().is_some() && (reach == Reach::Global || !self.in_module) {
            self.user.insert(setting);
        }
    }
}

struct Linker<'a> {
    files: &'a [SourceFile],
    links: Links,
    visits: Vec<Visit>,
}

impl Linker<'_> {
    /// Computes a file's interface. In a cycle, the others see as much as has been declared.
    fn summarize(&mut self, index: usize) {
        if self.links.interfaces[index].is_some() {
            return;
        }
        self.links.interfaces[index] = Some(Interface::default());
        let file = &self.files[index];
        for &event in &file.outline.events {
            if let Event::Import(load) = event
                && let Some(target) = file.loads[load].target
            {
                self.summarize(target.index());
            }
            let settings = self.effect(file, event);
            let interface = self.links.interfaces[index].get_or_insert_default();
            for (setting, reach) in settings {
                match reach {
                    Reach::Global if setting.operator().is_some() => {
                        interface.global.insert(setting)
                    }
                    _ if !file.outline.is_module => interface.spilled.insert(setting),
                    Reach::Exported => interface.exported.insert(setting),
                    Reach::Local | Reach::Global => {}
                }
            }
        }
    }

    /// Passes the loader's settings to a file. Of several loaders the first counts, and the others add
    /// the operators that it lacks.
    fn hand_down(&mut self, index: usize, loader: &Scope) {
        let file = &self.files[index];
        let offered = if file.outline.is_module { &loader.user } else { &loader.current };
        let inherited = &mut self.links.inherited[index];
        match self.visits[index] {
            Visit::Never => *inherited = offered.clone(),
            Visit::Done if inherited.fill_from(offered) => {}
            Visit::Done | Visit::UnderWay => return,
        }
        let in_module = loader.in_module || file.outline.is_module;
        let mut scope = Scope { current: inherited.clone(), user: loader.user.clone(), in_module };
        self.visits[index] = Visit::UnderWay;
        for &event in &file.outline.events {
            if let Event::Import(load) | Event::Lend(load) = event
                && let Some(target) = file.loads[load].target
            {
                self.hand_down(target.index(), &scope);
            }
            self.effect(file, event).into_iter().for_each(|(one, reach)| scope.set(one, reach));
        }
        self.visits[index] = Visit::Done;
    }

    fn effect(&self, file: &SourceFile, event: Event) -> Vec<(Setting, Reach)> {
        match event {
            Event::Set(setting, reach) => vec![(setting, reach)],
            Event::Lend(_) => Vec::new(),
            Event::Import(load) => {
                file.outline.imports[load].settings(self.links.interface_of(file, load)).collect()
            }
        }
    }
}
