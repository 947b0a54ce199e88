//! Declarations, loading, and the options of tests.

use hornflow_ir::internal::model::{Callee, PredId};
use hornflow_ir::internal::prolog::{Indicator, each_listed};
use hornflow_syntax::{Symbol, Term, TermKind};
use smallvec::SmallVec;

use super::data::proper_list;
use super::finding::{Finding, Module, Opening, Reach};
use super::goal::Call;
use super::scene::stem;
use super::walk::{CALLBACK, Scope, Walker};
use crate::reorder::obstacle::ObstacleKind;

impl<'a> Walker<'a> {
    /// Whether a call could be a declaration, as no predicate of the same module takes it.
    pub fn may_declare(&self, call: Call<'_, 'a>, callee: Callee) -> bool {
        let Callee::Defined(id) = callee else {
            return self.head.is_none()
                || matches!(callee, Callee::Builtin(_))
                || call.name == "[|]";
        };
        let is_own = || self.scene.members[self.unit.namespace.index()].binary_search(&id).is_ok();
        self.head.is_none() && (call.name == "mode" || !is_own())
    }

    /// Walks a declaration, and says whether `call` is one.
    pub fn declaration(&mut self, call: Call<'_, 'a>) -> bool {
        let scope = call.inner();
        match (call.name, call.arity) {
            ("module", 2 | 3)
            | ("else" | "endif", 0)
            | ("encoding" | "end_tests" | "expects_dialect", 1) => {}
            (
                "dynamic" | "discontiguous" | "thread_local" | "volatile" | "det" | "non_terminal",
                1,
            )
            | (
                "noprofile" | "module_transparent" | "export" | "import" | "require" | "untable",
                1,
            )
            | ("dynamic", 2) => {
                call.terms().for_each(|arg| self.term(arg, scope.module, Reach::Nowhere))
            }
            ("if" | "elif", 1) => call.terms().for_each(|condition| self.goal(condition, scope)),
            ("multifile", 1) => self.forbid(call, ObstacleKind::Multifile),
            ("public", 1) => self.forbid(call, ObstacleKind::Public),
            ("persistent", 1) => self.forbid(call, ObstacleKind::Stored),
            ("foreign", 1 | 2) => self.forbid(call, ObstacleKind::Foreign),
            ("record", 1) => call.terms().for_each(|arg| self.data(arg, scope)),
            ("predicate_options", 3) => {
                call.terms().for_each(|arg| self.options_declaration(arg, scope))
            }
            ("meta_predicate" | "html_meta" | "rdf_meta" | "table", 1)
            | ("mode" | "block", 1..) => {
                for arg in call.terms() {
                    each_listed(arg, None, &mut |module, spec| {
                        self.template(call, self.module_named(module, scope.module), spec)
                    });
                }
            }
            ("arithmetic_function", 1) => {
                call.terms().for_each(|arg| self.term(arg, scope.module, CALLBACK))
            }
            ("begin_tests", 1 | 2) => {
                call.terms().skip(1).for_each(|options| self.test_options(options, scope))
            }
            ("use_foreign_library" | "load_foreign_library" | "load_foreign_resource", 1 | 2) => {
                self.note(call.span, Finding::LoadsForeign);
            }
            ("use_module" | "autoload" | "reexport" | "load_files" | "qcompile", 1 | 2)
            | ("consult" | "reconsult" | "ensure_loaded" | "include" | "compile", 1) => {
                call.terms().take(1).for_each(|files| self.load(call, files));
            }
            ("[|]", 2) => call.terms().for_each(|files| self.load(call, files)),
            _ => return false,
        }
        true
    }

    /// The predicate of an indicator or a head.
    fn declared(&mut self, module: Module, spec: Term<'a>) -> Option<PredId> {
        let (module, name, arity) = match Indicator::of(spec) {
            Some(found) => (self.module_named(found.module, module), found.name, found.arity),
            None if matches!(spec.functor(), None | Some(("/" | "//" | ":", 2))) => {
                self.term(spec, module, CALLBACK);
                return None;
            }
            None => (module, spec.name(), spec.arity() as u32),
        };
        let Module::Known(namespace) = module else { return None };
        match self.scene.program.names.bound(namespace, name, arity)? {
            Callee::Defined(id) => Some(id),
            _ => None,
        }
    }

    fn forbid(&mut self, call: Call<'_, 'a>, kind: ObstacleKind) {
        for list in call.terms().take(1) {
            each_listed(list, None, &mut |module, spec| {
                if let Some(id) = self.declared(self.module_named(module, call.scope.context), spec)
                {
                    self.note(spec.span(), Finding::Blocks(id, kind));
                }
            });
        }
    }

    /// A head whose arguments describe those of its predicate.
    fn template(&mut self, call: Call<'_, 'a>, module: Module, spec: Term<'a>) {
        // `name(…)//` is written in tabling and by some systems.
        let (spec, hidden) = if spec.is("//", 1) { (spec.arg(0), 2) } else { (spec, 0) };
        let is_indicator = Indicator::of(spec).is_some();
        if call.name == "table" && !is_indicator {
            // `lattice(Name/3)` and `po(Name/2)` name predicates that the table calls.
            spec.args().flat_map(Term::args).for_each(|named| self.term(named, module, CALLBACK));
        }
        let as_grammar = |walker: &Self| {
            let Module::Known(namespace) = module else { return None };
            let program = walker.scene.program;
            let Callee::Defined(id) =
                program.names.bound(namespace, spec.name(), spec.arity() as u32 + 2)?
            else {
                return None;
            };
            (hidden == 2 || program.predicate(id).visible_arity() as usize == spec.arity())
                .then_some(id)
        };
        let plain = if hidden == 0 { self.declared(module, spec) } else { None };
        let Some(id) = plain.or_else(|| as_grammar(self).filter(|_| !is_indicator)) else { return };
        if call.name == "table" {
            self.note(spec.span(), Finding::Tabled(id));
        }
        if !is_indicator {
            let args: SmallVec<[_; 8]> = self.arguments(spec).collect();
            self.record(id, spec, &args, false);
        }
    }

    /// `predicate_options/3` gives argument positions by number, its own and in `pass_to/2`.
    fn options_declaration(&mut self, term: Term<'a>, scope: Scope) {
        let passed =
            term.elements().filter(|option| option.is("pass_to", 2)).map(|option| option.arg(0));
        for spec in passed.chain([term]).filter(|&spec| Indicator::of(spec).is_some()) {
            if let Some(id) = self.declared(scope.module, spec) {
                self.note(spec.span(), Finding::Blocks(id, ObstacleKind::Callback));
            }
        }
    }

    /// The options of a test or a test unit.
    pub fn test_options(&mut self, options: Term<'a>, scope: Scope) {
        for option in proper_list(options).unwrap_or_else(|| vec![options]) {
            match option.functor() {
                Some(("setup" | "cleanup" | "condition" | "forall" | "true", 1)) => {
                    self.goal(option.arg(0), scope)
                }
                Some(("=" | "==" | "=@=" | "=:=", 2)) => self.goal(option, scope),
                Some(("all" | "set" | "throws" | "error" | "blocked" | "fixme", 1 | 2)) => {
                    option.args().for_each(|arg| self.term(arg, scope.module, Reach::Nowhere));
                }
                Some((_, 0)) => {}
                _ => self.term(option, scope.module, CALLBACK),
            }
        }
    }

    /// The loader has followed the files that a directive names. Any others are noted.
    fn load(&mut self, call: Call<'_, 'a>, files: Term<'a>) {
        let item = self.unit.item;
        let followed = self.file.loads.binary_search_by_key(&item, |load| load.item).is_ok();
        let is_skipped = !self.file.items[item as usize].active;
        each_listed(files, None, &mut |_, spec| {
            let stem = file_stem(spec);
            if spec.is("library", 1) || (stem.is_some() && (followed || is_skipped)) {
                return;
            }
            self.data(spec, call.scope);
            self.note(spec.span(), Finding::Loads(stem));
            if !matches!(call.name, "use_module" | "autoload" | "reexport") {
                self.note(spec.span(), Finding::Opens(Opening::Store));
                self.note(spec.span(), Finding::Parses);
            }
        });
    }
}

/// The stem of the file that a specification such as `dir/name` or `alias(name)` stands for.
pub(super) fn file_stem(mut spec: Term<'_>) -> Option<Symbol> {
    while spec.is("/", 2) || spec.arity() == 1 {
        spec = spec.arg(spec.arity() - 1);
    }
    matches!(spec.kind(), TermKind::Atom | TermKind::String).then(|| stem(spec.name().as_str()))
}
