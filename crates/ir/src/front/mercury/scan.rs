//! Divides a file into its modules, and sorts their items by what they declare.

use hornflow_syntax::{Diagnostic, Span, Symbol, Term};

use super::name::{Name, join, module_name, operands};
use crate::model::origin::{FileId, Place};
use crate::source::project::SourceFile;

/// One module of a file, without those nested in it.
pub(super) struct ModuleText<'a> {
    pub name: Symbol,
    pub place: Place,
    pub imports: Vec<Import>,
    /// The submodules that have files of their own.
    pub children: Vec<(Symbol, Place)>,
    pub items: Vec<Entry<'a>>,
}

#[derive(Clone, Copy)]
pub(super) struct Import {
    pub module: Symbol,
    /// `import_module`, not `use_module`.
    pub unqualified: bool,
    pub in_interface: bool,
    pub place: Place,
}

#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    pub kind: EntryKind,
    /// What follows the keyword; for a signature, with the keyword and all around it.
    pub term: Term<'a>,
    /// Its index in the file's items.
    pub item: u32,
    pub exported: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum EntryKind {
    Clause,
    Type,
    Inst,
    ModeDefinition,
    /// `pred` or `func`.
    Signature,
    Mode,
    Class,
    Instance,
    Pragma,
    Mutable,
    Promise,
    /// `initialise` or `finalise`.
    Hook,
}

pub(super) struct Scan<'a> {
    pub modules: Vec<ModuleText<'a>>,
    pub errors: Vec<Diagnostic>,
    file: FileId,
    /// The modules that have not ended, and whether each is in its interface.
    open: Vec<(usize, bool)>,
}

pub(super) fn scan(id: FileId, file: &SourceFile) -> Scan<'_> {
    let mut scan = Scan { modules: Vec::new(), errors: Vec::new(), file: id, open: Vec::new() };
    for (index, item) in file.items.iter().enumerate() {
        let term = file.term(item);
        let is_header = term.is(":-", 1) && term.arg(0).is("module", 1);
        if is_header && let Some(name) = module_name(term.arg(0).arg(0)) {
            scan.enter(name, item.span);
            continue;
        }
        if scan.open.is_empty() {
            let stem = file.path.file_stem().unwrap_or_default().to_string_lossy();
            scan.enter(Symbol::new(&stem), item.span);
        }
        if term.is(":-", 1) {
            scan.declaration(term.arg(0), index as u32);
        } else {
            scan.add(EntryKind::Clause, term, index as u32);
        }
    }
    scan
}

impl<'a> Scan<'a> {
    fn enter(&mut self, name: Symbol, span: Span) {
        let outer = self.open.last().map(|&(index, _)| self.modules[index].name);
        let own = |name: Symbol| Symbol::new(name.as_str().rsplit('.').next().unwrap_or_default());
        let name = if outer.is_some() { join(outer, own(name)) } else { name };
        // A nested module's interface and implementation may stand apart.
        let index = self.modules.iter().position(|module| module.name == name);
        let index = index.unwrap_or_else(|| {
            let place = Place { file: self.file, span };
            let (imports, children, items) = Default::default();
            self.modules.push(ModuleText { name, place, imports, children, items });
            self.modules.len() - 1
        });
        self.open.push((index, false));
    }

    fn current(&mut self) -> &mut (usize, bool) {
        self.open.last_mut().expect("a module is opened before any item")
    }

    fn add(&mut self, kind: EntryKind, term: Term<'a>, item: u32) {
        let (module, exported) = *self.current();
        self.modules[module].items.push(Entry { kind, term, item, exported });
    }

    fn declaration(&mut self, term: Term<'a>, item: u32) {
        let mut add = |kind, term| self.add(kind, term, item);
        match term.functor().unwrap_or_default() {
            ("interface", 0) => self.current().1 = true,
            ("implementation", 0) => self.current().1 = false,
            ("end_module", 1) => self.open.truncate(self.open.len().max(2) - 1),
            ("import_module", 1) => self.import(term.arg(0), true),
            ("use_module", 1) => self.import(term.arg(0), false),
            ("include_module", 1) => self.include(term.arg(0)),
            ("type", 1) => add(EntryKind::Type, term.arg(0)),
            ("solver", 1) if term.arg(0).is("type", 1) => add(EntryKind::Type, term.arg(0).arg(0)),
            ("inst", 1) => add(EntryKind::Inst, term.arg(0)),
            ("mode", 1) if term.arg(0).is("==", 2) => add(EntryKind::ModeDefinition, term.arg(0)),
            ("mode", 1) => add(EntryKind::Mode, term.arg(0)),
            ("typeclass", 1) => add(EntryKind::Class, term.arg(0)),
            ("instance", 1) => add(EntryKind::Instance, term.arg(0)),
            ("pragma", 1) => add(EntryKind::Pragma, term.arg(0)),
            ("mutable", 4 | 5) => add(EntryKind::Mutable, term),
            ("initialise" | "initialize" | "finalise" | "finalize", 1) => {
                add(EntryKind::Hook, term.arg(0));
            }
            (word, 1) if word.starts_with("promise") => add(EntryKind::Promise, term.arg(0)),
            ("all", 2) if term.arg(1).name().as_str().starts_with("promise_ex") => {
                term.arg(1).args().for_each(|goal| add(EntryKind::Promise, goal));
            }
            // The constraints of a mode are on its insts.
            ("<=", 2) if term.arg(0).is("mode", 1) => add(EntryKind::Mode, term.arg(0).arg(0)),
            ("pred" | "func" | "impure" | "semipure", 1) | ("some" | "all" | "<=" | "=>", 2) => {
                add(EntryKind::Signature, term);
            }
            _ => self.error(term, "this is not a Mercury declaration"),
        }
    }

    fn include(&mut self, list: Term<'a>) {
        let index = self.current().0;
        let module = &mut self.modules[index];
        for (name, term) in operands(list, ",").filter_map(Name::of) {
            let place = Place { file: self.file, span: term.span() };
            module.children.push((join(Some(module.name), name.base), place));
        }
    }

    fn import(&mut self, list: Term<'a>, unqualified: bool) {
        let (index, in_interface) = *self.current();
        for term in operands(list, ",") {
            let Some(module) = module_name(term) else {
                self.error(term, "this is not the name of a module");
                continue;
            };
            let place = Place { file: self.file, span: term.span() };
            self.modules[index].imports.push(Import { module, unqualified, in_interface, place });
        }
    }

    fn error(&mut self, term: Term<'a>, message: &str) {
        self.errors.push(Diagnostic::error(term.span(), message));
    }
}
