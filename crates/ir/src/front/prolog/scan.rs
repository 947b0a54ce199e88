//! Finds the heads and declarations of one file, before any name is resolved.

use hashbrown::HashMap;
use hornflow_syntax::{Diagnostic, Notation, Span, Symbol, Term, TermKind};
use smallvec::SmallVec;

use super::declaration::{Indicator, arg_mode, each_listed, meta_arg};
use super::generated;
use super::layout::Part;
use super::rule::{ClauseForm, WrittenClause, directive_goal, unit_after, unqualified};
use crate::model::limits::MAX_ARITY;
use crate::model::mode::{ArgMode, MetaArg, ModeSource};
use crate::model::origin::{FileId, Place};
use crate::model::predicate::{DeclaredArg, Generated, ModeDeclaration, PredicateKind};
use crate::source::project::{Language, Project, SourceFile};

/// A predicate as one file names it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct LocalName {
    /// An index into [`Scan::sections`].
    pub section: u32,
    pub module: Option<Symbol>,
    pub name: Symbol,
    pub arity: u32,
}

/// A stretch of a file inside one test unit, or outside all.
pub(super) struct Section {
    pub first_item: u32,
    pub unit: Option<Symbol>,
}

/// A predicate's clauses in one section.
pub(super) struct Clauses {
    pub name: LocalName,
    pub kind: PredicateKind,
    pub first_head: Span,
    pub items: SmallVec<[u32; 4]>,
}

pub(super) enum Property {
    Dynamic,
    Multifile,
    Transparent,
    Exported,
    Meta(Box<[MetaArg]>),
    Mode(ModeDeclaration),
    /// A library defines it from a declaration, with these modes.
    Generated(Vec<ArgMode>, Generated),
}

/// `set_module(base(Base))` or `add_import_module(Module, Base, Where)`.
pub(super) struct Inheritance {
    /// An index into [`Scan::sections`].
    pub section: usize,
    /// None for the section's own module.
    pub module: Option<Symbol>,
    pub base: Symbol,
    /// The base is searched after `user`.
    pub is_late: bool,
}

#[derive(Default)]
pub(super) struct Scan {
    pub inheritances: Vec<Inheritance>,
    pub sections: Vec<Section>,
    pub clauses: Vec<Clauses>,
    pub properties: Vec<(LocalName, Span, Property)>,
    pub diagnostics: Vec<Diagnostic>,
}

pub(super) fn scan(project: &Project, Part { file: id, unit, .. }: Part) -> Scan {
    let file = project.file(id);
    let sections = vec![Section { first_item: 0, unit }];
    let scan = Scan { sections, ..Scan::default() };
    let mut scanner = Scanner { id, file, scan, index: HashMap::new(), has_constraints: false };
    for (index, item) in file.items.iter().enumerate().filter(|(_, item)| item.active) {
        file.prefetch_after(index as u32);
        match directive_goal(file.term(item)) {
            Some(goal) => scanner.directive(goal, index as u32),
            None => scanner.clause(file.term(item), index as u32),
        }
    }
    scanner.documentation();
    scanner.scan
}

struct Scanner<'a> {
    id: FileId,
    file: &'a SourceFile,
    scan: Scan,
    index: HashMap<LocalName, usize>,
    /// The file declares CHR constraints, so its rules are no clauses.
    has_constraints: bool,
}

impl<'a> Scanner<'a> {
    fn name(&self, module: Option<Symbol>, name: Symbol, arity: u32) -> LocalName {
        LocalName { section: self.scan.sections.len() as u32 - 1, module, name, arity }
    }

    fn clause(&mut self, term: Term<'a>, item: u32) {
        if self.has_constraints
            && matches!(term.functor(), Some(("<=>" | "==>" | "@" | "pragma", 2)))
        {
            return;
        }
        let rule = WrittenClause::of(term, self.file.language);
        let (head, arity) = (rule.head, rule.arity());
        let problem = match head.functor() {
            None => Some("a clause's head must be an atom or a compound term".to_owned()),
            Some((",", 2)) if head.notation() != Notation::Plain => Some("a clause's head cannot be a conjunction: is a `:-` missing, or a full stop too many?".to_owned()),
            _ if arity > MAX_ARITY => Some(format!("this predicate has {arity} arguments; the limit is {MAX_ARITY}")),
            _ => None,
        };
        if let Some(problem) = problem {
            return self.scan.diagnostics.push(Diagnostic::error(head.span(), problem));
        }
        let kind = if matches!(rule.form, ClauseForm::Grammar { .. }) {
            PredicateKind::Grammar
        } else {
            PredicateKind::Plain
        };
        self.add_clause(self.name(rule.head_module, head.name(), arity), kind, head.span(), item);
    }

    fn add_clause(&mut self, name: LocalName, kind: PredicateKind, head: Span, item: u32) {
        let all = &mut self.scan.clauses;
        let index = match all.last() {
            Some(last) if last.name == name => all.len() - 1,
            _ => *self.index.entry(name).or_insert_with(|| {
                all.push(Clauses { name, kind, first_head: head, items: SmallVec::new() });
                all.len() - 1
            }),
        };
        if kind == PredicateKind::Grammar {
            all[index].kind = kind;
        }
        all[index].items.push(item);
    }

    fn directive(&mut self, goal: Term<'a>, item: u32) {
        let mut runs = false;
        let mut rest = Some(goal);
        while let Some(goal) = rest.take() {
            let (first, others) =
                if goal.is(",", 2) { (goal.arg(0), Some(goal.arg(1))) } else { (goal, None) };
            runs |= !self.declaration(first, item);
            rest = others;
        }
        if runs && self.file.language == Language::Prolog {
            // No clause can have this name, as a term `:- Goal` is a directive.
            self.add_clause(
                self.name(None, Symbol::new(":-"), 0),
                PredicateKind::Directives,
                goal.span(),
                item,
            );
        }
    }

    /// Records what a directive declares. False if it is a goal like any other.
    fn declaration(&mut self, goal: Term<'a>, item: u32) -> bool {
        let (module, goal) = unqualified(goal);
        match goal.functor().unwrap_or_default() {
            ("module", 2 | 3) => self.indicators(goal.arg(1), None, || Property::Exported),
            ("export", 1) => self.indicators(goal.arg(0), module, || Property::Exported),
            ("dynamic" | "thread_local", 1) | ("dynamic", 2) => {
                self.indicators(goal.arg(0), module, || Property::Dynamic)
            }
            ("data" | "concurrent", 1) if goal.notation() == Notation::Prefix => {
                self.indicators(goal.arg(0), module, || Property::Dynamic)
            }
            ("multifile", 1) => self.indicators(goal.arg(0), module, || Property::Multifile),
            ("module_transparent", 1) => {
                self.indicators(goal.arg(0), module, || Property::Transparent)
            }
            ("meta_predicate" | "html_meta", 1) => {
                each_listed(goal.arg(0), module, &mut |module, head| {
                    self.head_property(
                        module,
                        head,
                        Property::Meta(head.args().map(meta_arg).collect()),
                    );
                })
            }
            ("mode", 1..) => goal.args().for_each(|arg| {
                each_listed(arg, module, &mut |module, head| self.mode(module, head))
            }),
            ("record", 1) => each_listed(goal.arg(0), module, &mut |module, spec| {
                self.generated(module, spec, generated::record(spec));
            }),
            ("persistent", 1) => each_listed(goal.arg(0), module, &mut |module, spec| {
                self.head_property(module, spec, Property::Dynamic);
                self.generated(module, spec, generated::persistent(spec));
            }),
            ("chr_constraint" | "constraints", 1) => {
                self.has_constraints = true;
                each_listed(goal.arg(0), module, &mut |module, spec| match Indicator::of(spec) {
                    Some(_) => self.indicators(spec, module, || Property::Dynamic),
                    None => self.head_property(module, spec, Property::Dynamic),
                });
            }
            ("set_module", 1) => {
                let (qualifier, property) = unqualified(goal.arg(0));
                if property.is("base", 1) {
                    self.inherit(qualifier.or(module), property.arg(0), false);
                }
            }
            ("add_import_module", 3) => {
                // A variable is how a file names its own module.
                let heir = Some(goal.arg(0)).filter(|it| it.kind() == TermKind::Atom);
                self.inherit(heir.map(Term::name), goal.arg(1), goal.arg(2).is("end", 0));
                return false;
            }
            _ if let Some(unit) = unit_after(goal) => {
                let first_item = item + u32::from(unit.is_none());
                self.scan.sections.push(Section { first_item, unit });
            }
            ("use_module" | "autoload" | "reexport", 1 | 2)
            | (
                "discontiguous" | "public" | "table" | "det" | "include" | "ensure_loaded"
                | "encoding",
                1,
            )
            | ("op" | "predicate_options", 3) => {}
            _ => return false,
        }
        true
    }

    fn inherit(&mut self, module: Option<Symbol>, base: Term<'a>, is_late: bool) {
        if base.kind() == TermKind::Atom && !matches!(base.name().as_str(), "system" | "user") {
            let section = self.scan.sections.len() - 1;
            self.scan.inheritances.push(Inheritance {
                section,
                module,
                base: base.name(),
                is_late,
            });
        }
    }

    fn indicators(
        &mut self,
        list: Term<'a>,
        module: Option<Symbol>,
        property: impl Fn() -> Property,
    ) {
        each_listed(list, module, &mut |module, term| {
            if let Some(found) = Indicator::of(term).filter(|found| found.arity <= MAX_ARITY) {
                let name = self.name(found.module.or(module), found.name, found.arity);
                self.scan.properties.push((name, term.span(), property()));
            }
        });
    }

    fn head_property(&mut self, module: Option<Symbol>, head: Term<'a>, property: Property) {
        if head.functor().is_some() {
            self.scan.properties.push((
                self.name(module, head.name(), head.arity() as u32),
                head.span(),
                property,
            ));
        }
    }

    fn generated(&mut self, module: Option<Symbol>, spec: Term<'a>, made: Vec<generated::Made>) {
        for (name, modes, effect) in made.into_iter().filter(|_| spec.kind() == TermKind::Compound)
        {
            self.scan.properties.push((
                self.name(module, name, modes.len() as u32),
                spec.span(),
                Property::Generated(modes, effect),
            ));
        }
    }

    fn mode(&mut self, module: Option<Symbol>, head: Term<'a>) {
        let strict = self.file.language == Language::Mlp;
        let mut args = Vec::with_capacity(head.arity());
        for arg in head.args() {
            let mode = arg_mode(arg);
            if strict && !matches!(mode, Some(ArgMode::In | ArgMode::Out)) {
                let help = "write `in` or `out`, `input` or `output`, `+` or `-`";
                self.scan
                    .diagnostics
                    .push(Diagnostic::error(arg.span(), "this is not a mode").with_help(help));
            }
            args.push(DeclaredArg {
                mode: mode.unwrap_or(ArgMode::Either),
                name: None,
                span: Some(arg.span()),
            });
        }
        let place = Some(Place { file: self.id, span: head.span() });
        let declaration =
            ModeDeclaration { source: ModeSource::Declared, args: args.into(), place };
        self.head_property(module, head, Property::Mode(declaration));
    }

    fn documentation(&mut self) {
        for template in self.file.templates.iter() {
            let next_item = self.file.item_at(template.span.start()) as u32;
            let section =
                self.scan.sections.partition_point(|section| section.first_item <= next_item)
                    as u32
                    - 1;
            let place = Some(Place { file: self.id, span: template.span });
            let mut declaration = ModeDeclaration {
                source: ModeSource::Documented,
                args: template.args.clone(),
                place,
            };
            if template.grammar {
                declaration.add_grammar_lists();
            }
            let name = LocalName {
                section,
                module: template.module,
                name: template.name,
                arity: declaration.args.len() as u32,
            };
            self.scan.properties.push((name, template.span, Property::Mode(declaration)));
        }
    }
}
