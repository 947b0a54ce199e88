//! Reading one file, a clause at a time, while obeying its directives.

use std::cell::RefCell;
use std::path::PathBuf;

use hashbrown::HashSet;
use hornflow_syntax::{Clause, Diagnostic, Dialect, Flags, Operators, Reader, Source, Span};
use hornflow_syntax::{Symbol, SyntaxError, Term};

use super::branches::{Branches, Verdict};
use super::condition::{Conditions, FileSoFar};
use super::directive::{self, Action, Reach, Request};
use super::goals::each_goal;
use super::link::{Event, Import, Lookup, Outline};
use super::locate::Spec;
use super::search_path::{Declaration, declared_by_clause, declared_by_goal, forget_uncalled};
use super::settings::{Selection, Setting, Settings};
use super::standard;
use crate::front::prolog::{directive_goal, pldoc};
use crate::source::project::{FileRole, Item, Language, Load, LoadTime, SourceFile, Whereabouts};

/// What is known of a file before it is read.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Header {
    pub path: PathBuf,
    pub language: Language,
    pub dialect: Dialect,
    pub role: FileRole,
    /// If it is a module, reading stops at its first clause.
    pub skims: bool,
}

impl SourceFile {
    pub(super) fn header(&self) -> Header {
        let SourceFile { language, dialect, role, is_skimmed, .. } = *self;
        Header { path: self.path.clone(), language, dialect, role, skims: is_skimmed }
    }
}

impl Header {
    /// Reads `source`. `lookup` finds each file that it loads, with what that exports.
    pub fn read(
        self,
        source: Source,
        inherited: Settings,
        lookup: &dyn Fn(&Spec) -> Lookup,
    ) -> SourceFile {
        let Header { path, language, dialect, role, skims } = self;
        let mut reading = Reading::new(&source, dialect, inherited, lookup);
        let is_skimmed = reading.run(skims);
        let Reading { reader, items, loads, unreadable, mut diagnostics, outline, .. } = reading;
        diagnostics.extend(reading.branches.finish().filter(|_| !is_skimmed));
        diagnostics.sort_by_key(|diagnostic| diagnostic.span().start());
        let operators = reader.operators().clone();
        let (mut terms, comments) = reader.finish();
        let documenting = if language == Language::Prolog { &comments[..] } else { &[] };
        let templates = pldoc::scan(source.text(), documenting).into();
        outline.operators().for_each(|operator| terms.note_declared(operator.name()));
        SourceFile {
            path,
            language,
            dialect,
            role,
            failed: false,
            source,
            terms: terms.into(),
            items,
            comments,
            templates,
            loads,
            unreadable,
            diagnostics,
            operators,
            outline,
            is_skimmed,
            line_breaks: None,
        }
    }

    /// An empty file that says why it could not be read.
    pub fn fail(self, message: String) -> SourceFile {
        let file = self.read(Source::new(""), Settings::default(), &|_| Lookup::default());
        let diagnostics = vec![Diagnostic::error(Span::default(), message)];
        SourceFile { failed: true, diagnostics, ..file }
    }
}

struct Reading<'a> {
    source: &'a Source,
    reader: Reader<'a>,
    dialect: Dialect,
    /// The dialect whose libraries are meant, which `expects_dialect` changes.
    expected: Dialect,
    lookup: &'a dyn Fn(&Spec) -> Lookup,
    branches: Branches,
    conditions: Conditions,
    /// A skipped branch is read with its own operators and flags. These are the ones to go back
    /// to when it ends, with its depth.
    before_skipped: Option<(usize, Operators, Flags)>,
    /// Operators that may be in force, and are tried on a clause that does not read without them.
    reserve: Settings,
    /// The first file that is loaded, but neither at hand nor a standard library.
    first_missing: Option<Span>,
    items: Vec<Item>,
    loads: Vec<Load>,
    unreadable: Vec<Span>,
    diagnostics: Vec<Diagnostic>,
    outline: Outline,
}

impl<'a> Reading<'a> {
    fn new(
        source: &'a Source,
        dialect: Dialect,
        inherited: Settings,
        lookup: &'a dyn Fn(&Spec) -> Lookup,
    ) -> Reading<'a> {
        let mut reader = Reader::new(source, dialect);
        if dialect != Dialect::Mercury {
            inherited.iter().for_each(|setting| setting.apply(&mut reader));
        }
        Reading {
            source,
            reader,
            dialect,
            expected: dialect,
            lookup,
            branches: Branches::default(),
            conditions: Conditions::default(),
            before_skipped: None,
            reserve: Settings::default(),
            first_missing: None,
            items: Vec::new(),
            loads: Vec::new(),
            unreadable: Vec::new(),
            diagnostics: Vec::new(),
            outline: Outline { inherited, ..Outline::default() },
        }
    }

    /// Says whether it stopped at the first clause of a module, as `skims` allows.
    fn run(&mut self, mut skims: bool) -> bool {
        let prolog = self.dialect != Dialect::Mercury;
        // In Scryer Prolog, the terms after a `?-` query describe its answers.
        let mut after_query = false;
        let mut is_skimmed = false;
        while let Some(next) = self.reader.next() {
            let next = next.or_else(|error| self.retry(error));
            let Some(clause) = next.map_err(|error| self.error(error)).ok() else { continue };
            let term = self.reader.terms().get(clause.root());
            let is_answer = after_query && is_answer(term);
            after_query = is_answer || (self.dialect == Dialect::Scryer && term.is("?-", 1));
            let is_directive = directive_goal(term).is_some();
            if !is_directive && std::mem::take(&mut skims) && self.outline.is_module {
                is_skimmed = true;
                break;
            }
            let active = if prolog && is_directive {
                self.directive(clause)
            } else {
                self.branches.active() && !is_answer
            };
            let (term, span, variables) = (clause.root(), clause.span(), clause.variable_count());
            let item = Item { term, span, variables, active, is_directive };
            if prolog {
                self.search(item);
            }
            self.items.push(item);
        }
        let directives = self.items.iter().filter(|item| item.is_directive);
        let directives = directives.map(|item| self.reader.terms().get(item.term));
        forget_uncalled(&mut self.outline.search_paths, directives);
        let is_lent = |&at: &usize| self.loads[at].time != LoadTime::Directive;
        self.outline.events.extend((0..self.loads.len()).filter(is_lent).map(Event::Lend));
        is_skimmed
    }

    /// Notes an item's search paths, and the loads that obeying it has not shown.
    fn search(&mut self, item: Item) {
        let term = self.reader.terms().get(item.term);
        let (mut requests, mut declared) = (Vec::new(), Vec::new());
        let read = (self.reader.terms(), &self.items[..]);
        declared.extend(declared_by_clause(term, self.outline.is_module, read));
        each_goal(term, &mut |goal| {
            if !goal.may_load() {
                return;
            }
            declared.extend(declared_by_goal(goal, term, read));
            let is_skipped = !self.branches.active() || (item.is_directive && goal.in_branch);
            let time = if is_skipped { LoadTime::Skipped } else { LoadTime::Run };
            requests.extend(directive::requests(goal).into_iter().map(|request| (request, time)));
        });
        let index = self.items.len() as u32;
        let earlier = self.loads.partition_point(|load| load.item < index);
        for declaration in declared {
            let uses_it = |import: &Import| {
                import.spec.alias == Some(declaration.alias)
                    && import.lookup.located.found.is_some()
            };
            let is_certain = declaration.is_certain
                && item.active
                && !self.branches.guessed()
                && !(declaration.is_first && self.outline.imports[..earlier].iter().any(uses_it));
            self.outline.search_paths.push(Declaration { is_certain, ..declaration });
        }
        if !requests.is_empty() {
            let known: HashSet<_> = self.loads[earlier..].iter().map(|load| load.span).collect();
            requests.retain(|(request, _)| !known.contains(&request.span));
            requests.into_iter().for_each(|(request, time)| self.load(request, time));
        }
    }

    /// Reads a faulty clause again with the operators in reserve. A directive also gets those of
    /// other systems' declarations, such as `:- mode p(+, -)`.
    fn retry(&mut self, error: SyntaxError) -> Result<Clause, SyntaxError> {
        let mut extra = self.reserve.clone();
        if self.source.slice(error.skipped()).starts_with(":-") {
            extra.extend(standard::settings(self.dialect, "declarations").iter());
        }
        // In Ciao and in older versions of XSB, a backslash need not start an escape.
        let is_ciao = self.reserve.iter().any(|setting| setting.operator().is_none());
        let is_literal = self.dialect == Dialect::Xsb
            || is_ciao && self.source.slice(error.diagnostic().span()).starts_with('\\');
        if extra == Settings::default() && !is_literal
            || matches!(self.dialect, Dialect::Mlp | Dialect::Mercury)
        {
            return Err(error);
        }
        let (own, flags) = (self.reader.operators().clone(), self.reader.flags());
        if is_literal {
            self.reader.flags_mut().set("character_escapes", "false");
        }
        extra.iter().for_each(|setting| setting.apply(&mut self.reader));
        self.reader.retry(&error);
        let outcome = self.reader.next();
        *self.reader.operators_mut() = own;
        *self.reader.flags_mut() = flags;
        outcome.unwrap_or(Err(error))
    }

    fn error(&mut self, error: SyntaxError) {
        self.unreadable.push(error.skipped());
        if !self.branches.active() {
            return;
        }
        let mut error = error.into_diagnostic();
        // An error with labels is about a bracket or quote, which no operator would mend.
        if let Some(import) = self.first_missing.filter(|_| error.labels().next().is_none()) {
            let label = "this was not found, so any operators that it exports are unknown";
            error = error.with_label(import, label);
        }
        self.diagnostics.push(if self.branches.guessed() {
            Diagnostic::warning(error.span(), error.message())
                .with_help("this is no error if the `:- if` branch around it is for another system")
        } else {
            error
        });
    }

    /// Obeys a directive, and says whether it is active.
    fn directive(&mut self, clause: Clause) -> bool {
        let goal = self.reader.terms().get(clause.root()).arg(0);
        if let Some(functor @ (("if" | "elif", 1) | ("else" | "endif", 0))) = goal.functor() {
            self.conditional(functor.0, clause);
            return false;
        }
        let actions = self.with_decider(|reader, _, decide| {
            let goal = reader.terms().get(clause.root()).arg(0);
            directive::actions(goal, &mut |condition| decide(condition).holds)
        });
        actions.into_iter().for_each(|action| self.act(action));
        self.branches.active()
    }

    fn conditional(&mut self, keyword: &str, clause: Clause) {
        let span = clause.span();
        if keyword == "if" {
            self.branches.open(span);
        } else if let Some((_, operators, flags)) =
            self.before_skipped.take_if(|(depth, ..)| *depth == self.branches.depth())
        {
            *self.reader.operators_mut() = operators;
            *self.reader.flags_mut() = flags;
        }
        let outcome = self.with_decider(|reader, branches, decide| match keyword {
            "else" => branches.otherwise(span),
            "endif" => branches.close(span),
            _ => branches.next(span, || decide(reader.terms().get(clause.root()).arg(0).arg(0))),
        });
        self.diagnostics.extend(outcome.err());
        if !self.branches.active() && self.before_skipped.is_none() {
            let operators = self.reader.operators().clone();
            self.before_skipped = Some((self.branches.depth(), operators, self.reader.flags()));
        }
    }

    /// Runs `work` with a way to decide conditions.
    fn with_decider<T>(
        &mut self,
        work: impl FnOnce(&Reader<'_>, &mut Branches, Decide<'_>) -> T,
    ) -> T {
        let (lookup, tested) = (self.lookup, RefCell::new(&mut self.outline.tested));
        let exists = |spec: &Spec| {
            let located = lookup(spec).located;
            let verdict = match located.found {
                Some(_) => Some(true),
                None if spec.alias.is_none() => Some(false),
                None => spec.library().is_some_and(standard::is_library).then_some(true),
            };
            tested.borrow_mut().push((spec.clone(), located));
            verdict
        };
        let (dialect, terms) = (self.dialect, self.reader.terms());
        let so_far = FileSoFar { dialect, terms, items: &self.items, exists: &exists };
        work(&self.reader, &mut self.branches, &mut |goal| self.conditions.decide(goal, so_far))
    }

    fn act(&mut self, action: Action) {
        match action {
            Action::DeclareModule => self.outline.is_module |= self.branches.active(),
            Action::Set(setting, reach) => self.set(setting, reach),
            Action::Load(request) if self.branches.active() => {
                self.load(request, LoadTime::Directive)
            }
            Action::Load(request) => {
                // A skipped branch is read with its own imports.
                self.load(request, LoadTime::Skipped);
                self.take_last_import();
            }
            Action::Reserve(name) => {
                self.reserve.extend(standard::settings(self.expected, &name).iter())
            }
            Action::ExpectDialect(name) => {
                self.expected = standard::dialect_named(name.as_str()).unwrap_or(self.expected);
                let settings = standard::settings(self.dialect, &format!("dialect/{name}"));
                settings.iter().for_each(|setting| self.set(setting, Reach::Local));
            }
        }
    }

    fn set(&mut self, setting: Setting, reach: Reach) {
        setting.apply(&mut self.reader);
        if self.branches.active() {
            let global = setting.operator().is_some() && standard::shares_operators(self.expected);
            self.outline
                .events
                .push(Event::Set(setting, if global { Reach::Global } else { reach }));
        }
    }

    fn load(&mut self, request: Request, time: LoadTime) {
        let Request { mut spec, span, kind, reach, imports, selection, needs_module } = request;
        spec.is_late = time == LoadTime::Run && spec.alias.is_none();
        let standard = spec.library().map(|name| standard::settings(self.expected, name));
        let standard = standard.unwrap_or_default();
        let lookup = (self.lookup)(&spec);
        let is_standard =
            standard != Settings::default() || spec.library().is_some_and(standard::is_shipped);
        if lookup.located.found.is_none() && !is_standard && time == LoadTime::Directive {
            self.first_missing.get_or_insert(span);
        }
        self.loads.push(Load {
            item: self.items.len() as u32,
            span,
            kind,
            time,
            whereabouts: Whereabouts::Elsewhere,
            needs_module,
            into_user: reach == Reach::Global,
            is_detachable: self.branches.depth() > 0 || spec.path.starts_with(['/', '~', '$']),
            target: None,
            library: spec.library().map(Symbol::new),
            imports,
        });
        let selection =
            if standard::shares_operators(self.expected) { Selection::ALL } else { selection };
        self.outline.imports.push(Import { spec, kind, reach, selection, standard, lookup });
        if time == LoadTime::Directive {
            self.outline.events.push(Event::Import(self.loads.len() - 1));
            self.take_last_import();
        }
    }

    fn take_last_import(&mut self) {
        let Some(import) = self.outline.imports.last() else { return };
        for (setting, _) in import.settings(import.lookup.interface.as_ref()) {
            setting.apply(&mut self.reader);
        }
    }
}

/// Whether a term has the form of a query's answer, which no clause has.
fn is_answer(term: Term<'_>) -> bool {
    matches!(
        term.functor(),
        Some(("," | ";" | "|" | "=", 2) | ("true" | "false", 0) | ("error", 2))
    )
}

type Decide<'a> = &'a mut dyn FnMut(Term<'_>) -> Verdict;
