//! What a directive does that bears on reading.

use hornflow_syntax::{Dialect, Flags, Operator, Span, Symbol, Term, TermId, TermKind};

use super::goals::Goal;
use super::locate::Spec;
use super::settings::{Selection, Setting};
use super::standard;
use crate::builtins::{BuiltinId, Trait, Usage};
use crate::source::project::LoadKind;

/// Whom a setting or an import is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reach {
    /// The current module.
    Local,
    /// The current module, and those that import it.
    Exported,
    /// Every module, as with `user:`.
    Global,
}

pub(super) enum Action {
    DeclareModule,
    Set(Setting, Reach),
    Load(Request),
    ExpectDialect(Symbol),
    /// The operators of this entry of the standard table may be in force from here on.
    Reserve(String),
}

/// One file that a directive asks for.
pub(super) struct Request {
    pub spec: Spec,
    pub span: Span,
    pub kind: LoadKind,
    pub reach: Reach,
    pub imports: Option<TermId>,
    pub selection: Selection,
    pub needs_module: bool,
}

/// The actions of a directive's goal, in order. `decide` says whether a condition in it holds.
pub(super) fn actions<'t>(goal: Term<'t>, decide: &mut dyn FnMut(Term<'t>) -> bool) -> Vec<Action> {
    let mut collector = Collector { actions: Vec::new(), decide, needs_module: false };
    collector.goal(goal, Reach::Local);
    collector.actions
}

/// The files that a goal loads when it is called, itself or as in `maplist(consult, [a, b])`.
pub(super) fn requests(goal: Goal<'_>) -> Vec<Request> {
    let usage = goal.row.filter(|row| row.arity > 0).map(|row| row.usage(0));
    let mut collector =
        Collector { actions: Vec::new(), decide: &mut |_| true, needs_module: false };
    let (term, reach) = unqualified(goal.written, Reach::Local);
    if usage == Some(Usage::Files) || term.is("[|]", 2) {
        collector.call(term, reach);
    } else if usage == Some(Usage::Goal(1)) && term.arity() == 2 {
        let (closure, reach) = unqualified(term.arg(0), reach);
        let row = BuiltinId::find(closure.name(), 1).filter(|_| closure.kind() == TermKind::Atom);
        if let Some(row) = row.map(BuiltinId::get).filter(|row| row.usage(0) == Usage::Files) {
            collector.needs_module = row.is(Trait::Imports);
            let kind =
                if row.name.as_str() == "reexport" { LoadKind::Reexport } else { LoadKind::Use };
            collector.load(term.arg(1), kind, reach, None);
        }
    }
    let request = |action| if let Action::Load(request) = action { Some(request) } else { None };
    collector.actions.into_iter().filter_map(request).collect()
}

struct Collector<'a, 't> {
    actions: Vec<Action>,
    decide: &'a mut dyn FnMut(Term<'t>) -> bool,
    /// The current goal loads only modules.
    needs_module: bool,
}

impl<'t> Collector<'_, 't> {
    fn goal(&mut self, mut goal: Term<'t>, mut reach: Reach) {
        loop {
            (goal, reach) = unqualified(goal, reach);
            goal = match goal.functor() {
                Some((",", 2)) => {
                    self.goal(goal.arg(0), reach);
                    goal.arg(1)
                }
                Some((";", 2)) if !goal.arg(0).is("->", 2) => {
                    goal.arg(usize::from(!(self.decide)(goal.arg(0))))
                }
                Some((";", 2)) => goal.arg(usize::from(!(self.decide)(goal.arg(0).arg(0)))),
                Some(("->", 2)) if (self.decide)(goal.arg(0)) => {
                    self.goal(goal.arg(0), reach);
                    goal.arg(1)
                }
                Some(("call" | "once" | "ignore", 1) | ("catch", 3) | ("initialization", 1)) => {
                    goal.arg(0)
                }
                _ => return self.call(goal, reach),
            };
        }
    }

    fn call(&mut self, goal: Term<'t>, reach: Reach) {
        use LoadKind::{Include, Reexport, Use};
        let Some(functor) = goal.functor() else { return };
        let second = goal.args().nth(1);
        let row = BuiltinId::find(goal.name(), goal.arity() as u32);
        self.needs_module = row.is_some_and(|row| row.get().is(Trait::Imports));
        match functor {
            ("module", 2 | 3) => self.module(goal),
            ("op", 3) => self.operators(goal, reach),
            ("export", 1) => self.operators(goal.arg(0), Reach::Exported),
            ("set_prolog_flag", 2) => self.flag(goal),
            ("expects_dialect", 1) => self.actions.push(Action::ExpectDialect(goal.arg(0).name())),
            ("include", 1) => self.load(goal.arg(0), Include, reach, None),
            ("reexport", 1 | 2) => self.load(goal.arg(0), Reexport, Reach::Exported, second),
            ("use_module", 2) => self.load(goal.arg(0), Use, reach, second),
            ("use_module", 3) => self.load(goal.arg(1), Use, reach, Some(goal.arg(2))),
            ("use_module" | "ensure_loaded" | "consult" | "reconsult" | "compile", 1)
            | ("load_files", 1) => self.load(goal.arg(0), Use, reach, None),
            ("[|]", 2) => self.load(goal, Use, reach, None),
            ("load_files", 2) => self.load_files(goal, reach),
            ("autoload", 1 | 2) => self.autoload(goal.arg(0), reach, second),
            ("use_package" | "package", 1) => self.ciao_packages(goal.arg(0)),
            ("pce_begin_class" | "pce_extend_class", _) => {
                self.actions.push(Action::Reserve("pce/class".to_owned()));
            }
            _ => {}
        }
    }

    fn module(&mut self, goal: Term<'t>) {
        self.actions.push(Action::DeclareModule);
        let dialects = goal.args().skip(2).flat_map(Term::elements);
        self.actions.extend(dialects.map(|dialect| Action::ExpectDialect(dialect.name())));
        goal.args().skip(2).for_each(|packages| self.ciao_packages(packages));
        goal.arg(1).elements().for_each(|export| self.operators(export, Reach::Exported));
    }

    /// One of Ciao's packages, or a list of them. The name `ciao` stands for what all files have.
    fn ciao_packages(&mut self, packages: Term<'t>) {
        let names = packages.elements().chain([packages]).map(|package| package.name().as_str());
        self.actions
            .extend(names.chain(["ciao"]).map(|name| Action::Reserve(format!("package/{name}"))));
    }

    fn operators(&mut self, term: Term<'t>, reach: Reach) {
        if !term.is("op", 3) {
            return;
        }
        let (names, reach) = unqualified(term.arg(2), reach);
        let reach = names.elements().fold(reach, |reach, name| unqualified(name, reach).1);
        let operators = Operator::from_term(term).into_iter().map(Setting::Operator);
        self.actions.extend(operators.map(|setting| Action::Set(setting, reach)));
    }

    fn flag(&mut self, goal: Term<'t>) {
        let (name, value) = (unqualified(goal.arg(0), Reach::Local).0.name(), goal.arg(1).name());
        if Flags::new(Dialect::Swi).set(name.as_str(), value.as_str()) {
            self.actions.push(Action::Set(Setting::Flag { name, value }, Reach::Local));
        }
    }

    fn load_files(&mut self, goal: Term<'t>, reach: Reach) {
        let option = |name| goal.arg(1).elements().find(|option| option.is(name, 1));
        if option("stream").is_some() {
            return;
        }
        let imports = option("imports").map(|option| option.arg(0));
        let imports = imports.filter(|imports| !imports.is("all", 0));
        if option("reexport").is_some_and(|option| option.arg(0).is("true", 0)) {
            self.load(goal.arg(0), LoadKind::Reexport, Reach::Exported, imports);
        } else {
            self.load(goal.arg(0), LoadKind::Use, reach, imports);
        }
    }

    /// The file is not loaded until it is called, so its operators do not arrive unless listed.
    fn autoload(&mut self, files: Term<'t>, reach: Reach, imports: Option<Term<'t>>) {
        let (first, mut libraries) = (self.actions.len(), Vec::new());
        self.load(files, LoadKind::Use, reach, imports);
        for action in &mut self.actions[first..] {
            if let Action::Load(request) = action {
                libraries.extend(request.spec.library().map(str::to_owned));
                if imports.is_none() {
                    request.selection = Selection::NONE;
                }
            }
        }
        self.actions.extend(libraries.into_iter().map(Action::Reserve));
    }

    fn load(&mut self, files: Term<'t>, kind: LoadKind, reach: Reach, imports: Option<Term<'t>>) {
        let (files, reach) = unqualified(files, reach);
        if let Some(spec) = Spec::of(files) {
            let selection = imports.map_or(Selection::ALL, Selection::of);
            let (span, imports) = (files.span(), imports.map(Term::id));
            self.actions.push(Action::Load(Request {
                spec,
                span,
                kind,
                reach,
                imports,
                selection,
                needs_module: self.needs_module,
            }));
        } else {
            files.elements().for_each(|file| self.load(file, kind, reach, imports));
        }
        // An operator that is imported in full is defined, even if its library is not at hand.
        imports.into_iter().flat_map(Term::elements).for_each(|item| self.operators(item, reach));
    }
}

/// `term` without its modules, and the reach that they give it.
fn unqualified(mut term: Term<'_>, mut reach: Reach) -> (Term<'_>, Reach) {
    while term.is(":", 2) {
        let module = term.arg(0);
        if module.kind() == TermKind::Atom && standard::is_global_module(module.name().as_str()) {
            reach = Reach::Global;
        }
        term = term.arg(1);
    }
    (term, reach)
}
