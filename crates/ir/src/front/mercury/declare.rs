//! Gathers the declarations and clauses of one module into its predicates and functions.

use hashbrown::HashMap;
use hornflow_syntax::{Diagnostic, Span, Symbol, Term};

use super::catalog::Catalog;
use super::insts::{ArgFlow, Inst, function_modes};
use super::modules::{Declared, ModuleId};
use super::name::{Head, MercuryClause, Name, split, without_purity};
use super::routine::{Class, ModeLine, Origin, Routine, RoutineId};
use super::scan::{Entry, EntryKind};
use crate::model::limits::MAX_ARITY;
use crate::model::mode::ArgMode;
use crate::model::origin::Place;

/// What one module declares. Methods are numbered within `routines`.
#[derive(Default)]
pub(super) struct Declarations<'a> {
    pub routines: Vec<Routine<'a>>,
    pub classes: Vec<(Symbol, Declared<Class>)>,
    pub errors: Vec<Diagnostic>,
}

pub(super) fn declare<'a>(catalog: &Catalog<'a>, module: ModuleId) -> Declarations<'a> {
    let mut declarer =
        Declarer { catalog, module, found: Declarations::default(), index: HashMap::new() };
    let items = &catalog.texts[module.index()].items;
    for entry in items {
        match entry.kind {
            EntryKind::Signature => declarer.signature(entry.term, entry.exported, Origin::Plain),
            EntryKind::Class => declarer.class(entry),
            EntryKind::Mutable => declarer.mutable(entry.term),
            _ => {}
        }
    }
    for entry in items {
        match entry.kind {
            EntryKind::Mode => declarer.mode(entry.term),
            EntryKind::Clause => declarer.clause(entry),
            EntryKind::Pragma
                if entry.term.arity() == 2
                    && matches!(
                        entry.term.name().as_str(),
                        "memo" | "loop_check" | "minimal_model"
                    ) =>
            {
                declarer.table(entry.term.arg(0), entry.term.arg(1))
            }
            EntryKind::Pragma if entry.term.is("foreign_proc", 4) => {
                declarer.foreign(entry.term.arg(1))
            }
            _ => {}
        }
    }
    declarer.found.routines.iter_mut().for_each(Routine::add_default_mode);
    declarer.found
}

/// A `pred`, `func` or `mode` declaration, taken apart.
struct Signature<'a> {
    head: Head<'a>,
    determinism: Option<Term<'a>>,
    /// The closure type and inst that stand for further arguments.
    with_type: Option<Term<'a>>,
    with_inst: Option<Term<'a>>,
}

impl<'a> Signature<'a> {
    fn of(term: Term<'a>) -> Option<Signature<'a>> {
        let (term, determinism) = split(without_context(term), "is");
        let (term, with_inst) = split(term, "with_inst");
        let (term, with_type) = split(term, if term.is(":", 2) { ":" } else { "with_type" });
        Some(Signature { head: Head::of(term)?, determinism, with_type, with_inst })
    }

    fn succeeds(&self) -> bool {
        !self.determinism.is_some_and(|it| it.is("erroneous", 0) || it.is("failure", 0))
    }
}

/// A declaration without its quantifiers, constraints and purity.
fn without_context(mut term: Term<'_>) -> Term<'_> {
    loop {
        term = match without_purity(term) {
            term if term.is("<=", 2) || term.is("=>", 2) => term.arg(0),
            term if (term.is("some", 2) || term.is("all", 2)) && term.arg(0).is("[|]", 2) => {
                term.arg(1)
            }
            term => return term,
        };
    }
}

fn is_existential(term: Term<'_>) -> bool {
    match term.functor().unwrap_or_default() {
        ("some", 2) => true,
        ("all", 2) => is_existential(term.arg(1)),
        ("<=" | "=>", 2) | ("impure" | "semipure", 1) => is_existential(term.arg(0)),
        _ => false,
    }
}

struct Declarer<'c, 'a> {
    catalog: &'c Catalog<'a>,
    module: ModuleId,
    found: Declarations<'a>,
    /// By name, whether it is a function, and arity.
    index: HashMap<(Symbol, bool, usize), usize>,
}

impl<'a> Declarer<'_, 'a> {
    fn place(&self, span: Span) -> Place {
        Place { file: self.catalog.file(self.module), span }
    }

    fn error(&mut self, span: Span, message: impl Into<String>) {
        self.found.errors.push(Diagnostic::error(span, message));
    }

    /// The routine of that name, which is added if it is new. None past the limit on arity.
    fn routine(
        &mut self,
        name: Symbol,
        function: bool,
        arity: usize,
        span: Span,
    ) -> Option<&mut Routine<'a>> {
        if arity > MAX_ARITY as usize {
            self.error(span, format!("this has {arity} arguments; the limit is {MAX_ARITY}"));
            return None;
        }
        let (place, routines) = (self.place(span), &mut self.found.routines);
        let index = *self.index.entry((name, function, arity)).or_insert_with(|| {
            routines.push(Routine::new(self.module, name, function, arity, place));
            routines.len() - 1
        });
        Some(&mut routines[index])
    }

    fn signature(&mut self, whole: Term<'a>, exported: bool, origin: Origin) {
        let term = without_context(whole);
        let function = term.is("func", 1);
        let signature =
            (function || term.is("pred", 1)).then(|| Signature::of(term.arg(0))).flatten();
        let is_complete =
            |it: &Signature<'_>| it.with_type.is_some() || it.head.result.is_some() == function;
        let Some(signature) = signature.filter(is_complete) else {
            return self.error(whole.span(), "this does not declare a predicate or function");
        };
        let (catalog, module, head) = (self.catalog, self.module, &signature.head);
        let mut types: Vec<_> =
            head.terms().map(|arg| catalog.type_of(module, split(arg, "::").0)).collect();
        if let Some(rest) = signature.with_type {
            // Without the type's definition the arity is unknown, so the clauses stand alone.
            let rest = catalog.closure_types(module, catalog.type_of(module, rest));
            let Some((_, rest)) = rest.filter(|(is_function, _)| *is_function == function) else {
                return;
            };
            types.extend(rest);
        }
        let modes: Option<Vec<_>> = head.terms().map(|arg| split(arg, "::").1).collect();
        if modes.is_none() && head.terms().any(|arg| arg.is("::", 2)) {
            self.error(head.span, "some arguments have a mode and some have none");
        }
        let mut line = modes.map(|modes| self.mode_line(&signature, modes));
        if function && line.is_none() && !signature.succeeds() {
            line = Some(ModeLine {
                succeeds: false,
                ..ModeLine::unwritten(function_modes(types.len()))
            });
        }
        let Some(routine) = self.routine(head.name.base, function, types.len(), head.span) else {
            return;
        };
        let says_nothing = types.is_empty() && signature.determinism.is_none();
        routine.modes.extend(line.filter(|line| line.args.len() == types.len() && !says_nothing));
        (routine.types, routine.origin) = (types.into(), origin);
        routine.existential = is_existential(whole);
        routine.exported |= exported;
        routine.heads.push(signature.head);
    }

    fn mode_line(&self, signature: &Signature<'a>, terms: Vec<Term<'a>>) -> ModeLine<'a> {
        let Catalog { insts, modules, .. } = self.catalog;
        let mut args: Vec<_> =
            terms.iter().map(|&mode| self.catalog.flow(self.module, mode)).collect();
        if let Some(Inst::Closure(rest)) =
            signature.with_inst.map(|it| insts.inst(modules, self.module, it))
        {
            args.extend(rest.into_iter().map(ArgFlow::plain));
        }
        ModeLine {
            args: args.into(),
            terms,
            place: Some(self.place(signature.head.span)),
            succeeds: signature.succeeds(),
        }
    }

    fn mode(&mut self, term: Term<'a>) {
        let Some(signature) = Signature::of(term) else {
            return self.error(term.span(), "this does not declare a mode");
        };
        let line = self.mode_line(&signature, signature.head.terms().collect());
        let Signature { head, with_inst, .. } = signature;
        let (name, arity) = (head.name.base, line.args.len());
        let is_declared = |function| self.index.contains_key(&(name, function, arity));
        let function = head.result.is_some() || (with_inst.is_some() && !is_declared(false));
        if with_inst.is_some() && !is_declared(function) {
            return;
        }
        if let Some(routine) = self.routine(name, function, arity, head.span) {
            routine.modes.push(line);
            routine.heads.push(head);
        }
    }

    fn clause(&mut self, entry: &Entry<'a>) {
        let Some(rule) = MercuryClause::of(entry.term) else {
            return self.error(entry.term.span(), "this is not the head of a clause");
        };
        let Head { name, result, span, .. } = rule.head;
        if let Some(routine) = self.routine(name.base, result.is_some(), rule.arity(), span) {
            routine.clauses.push((entry.item, entry.term));
        }
    }

    fn foreign(&mut self, term: Term<'a>) {
        let Some(head) = Head::of(term) else {
            return self.error(term.span(), "this is not the head of a foreign procedure");
        };
        let (function, arity) = (head.result.is_some(), head.terms().count());
        if let Some(routine) = self.routine(head.name.base, function, arity, head.span) {
            routine.foreign = true;
            routine.heads.push(head);
        }
    }

    fn class(&mut self, entry: &Entry<'a>) {
        let (left, Some(methods)) = split(entry.term, "where") else { return };
        let Some((name, head)) = Name::of(split(left, "<=").0) else {
            return self.error(left.span(), "this is not the name of a type class");
        };
        let first = self.found.routines.len();
        for method in methods.elements() {
            if method.is("mode", 1) {
                self.mode(method.arg(0));
            } else {
                self.signature(method, entry.exported, Origin::Method);
            }
        }
        let what = Class {
            parameters: head.args().map(Term::variable).collect(),
            methods: (first..self.found.routines.len()).map(RoutineId::new).collect(),
        };
        let (module, exported, arity) = (self.module, entry.exported, head.arity() as u32);
        self.found.classes.push((name.base, Declared { module, exported, arity, what }));
    }

    /// Declares the predicates that the attributes of a tabling pragma ask for.
    fn table(&mut self, mut tabled: Term<'a>, attributes: Term<'a>) {
        if matches!(tabled.functor(), Some(("pred" | "func", 1))) && tabled.arg(0).is("/", 2) {
            tabled = tabled.arg(0);
        }
        let named = match split(tabled, "/") {
            (name, Some(arity)) => Name::of(name)
                .zip(arity.name().as_str().parse().ok())
                .map(|((name, _), arity)| (name, arity)),
            _ => Head::of(tabled).map(|head| (head.name, head.args.len())),
        };
        let Some((Name { base, .. }, arity)) = named else { return };
        let declared = [(base, false, arity), (base, true, arity.saturating_add(1))]
            .into_iter()
            .find_map(|key| self.index.get(&key));
        let modes = declared.map_or(0, |&index| self.found.routines[index].modes.len());
        // With several modes, each has its own predicate.
        let suffixes: Vec<_> = (0..modes)
            .map(|mode| format!("_{mode}"))
            .filter(|_| modes > 1)
            .chain([String::new()])
            .collect();
        for attribute in attributes.elements() {
            let (verb, modes) = match attribute.name().as_str() {
                "allow_reset" => ("reset", &[ArgMode::In, ArgMode::Out][..]),
                "statistics" => ("statistics", &[ArgMode::Out, ArgMode::In, ArgMode::Out][..]),
                _ => continue,
            };
            for suffix in &suffixes {
                let name = Symbol::new(&format!("table_{verb}_for_{base}_{arity}{suffix}"));
                if let Some(routine) = self.routine(name, false, modes.len(), attribute.span())
                    && routine.modes.is_empty()
                {
                    routine.modes.push(ModeLine::unwritten(modes.iter().copied()));
                }
            }
        }
    }

    /// Declares the predicates that read and write `mutable(Name, Type, Value, Inst, Attributes)`.
    fn mutable(&mut self, term: Term<'a>) {
        let has =
            |attribute| term.args().skip(4).flat_map(Term::elements).any(|it| it.is(attribute, 0));
        let value = self.catalog.type_of(self.module, term.arg(1));
        let closure = match self.catalog.insts.inst(&self.catalog.modules, self.module, term.arg(3))
        {
            Inst::Closure(modes) => Some(modes),
            _ => None,
        };
        let accessors = [("get", ArgMode::Out), ("set", ArgMode::In)];
        for &(verb, mode) in &accessors[..if has("constant") { 1 } else { 2 }] {
            let name = Symbol::new(&format!("{verb}_{}", term.arg(0).name()));
            for arity in [1].into_iter().chain(has("attach_to_io_state").then_some(3)) {
                let mut line =
                    ModeLine::unwritten([mode, ArgMode::In, ArgMode::Out].into_iter().take(arity));
                line.args[0].closure.clone_from(&closure);
                if let Some(routine) = self.routine(name, false, arity, term.arg(0).span()) {
                    (routine.types[0], routine.origin) = (value.clone(), Origin::Mutable);
                    routine.modes.push(line);
                }
            }
        }
    }
}
