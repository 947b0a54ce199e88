//! A project with its names resolved.

use std::path::Path;
use std::sync::OnceLock;

use hornflow_syntax::{Diagnostic, Source, Symbol};
use rayon::prelude::*;

use crate::front::prolog::Names;
use crate::front::{failure, mercury, prolog};
use crate::model::definition::Callee;
use crate::model::digraph::Lists;
use crate::model::flat::Procedures;
use crate::model::origin::FileId;
use crate::model::predicate::{PredId, Predicate};
use crate::modes::given::GivenMode;
use crate::modes::procedures;
use crate::refs::{MetaArguments, Refs, Resolver, call_graph};
use crate::source::project::{Language, Need, Project};

/// The predicates of a [`Project`], with every call resolved.
#[derive(Debug)]
pub struct Program {
    #[doc(hidden)]
    pub project: Project,
    #[doc(hidden)]
    pub predicates: Vec<Predicate>,
    #[doc(hidden)]
    pub names: Names,
    /// Errors in clauses and declarations that could be read, in text order.
    #[doc(hidden)]
    pub diagnostics: Vec<(FileId, Diagnostic)>,
    given_modes: Vec<GivenMode>,
    ignores_pldoc: bool,
    unmatched_modes: Vec<GivenMode>,
    meta: MetaArguments,
    refs: OnceLock<Refs>,
    calls: Lists,
    procedures: OnceLock<Procedures>,
}

impl Program {
    /// Resolves a project. The `given` modes override those in its source.
    pub fn new(mut project: Project, given: &[GivenMode]) -> Program {
        let _span = tracing::info_span!("lower").entered();
        let mut diagnostics = Vec::new();
        let (mut predicates, names, meta) = prolog::lower(&project, &mut diagnostics);
        mercury::lower(&project, &mut predicates, &mut diagnostics);
        let calls = call_graph(&predicates);
        failure::mark_failing(&mut predicates);
        sort_diagnostics(&mut diagnostics);
        let mut matches = |mode: &GivenMode| {
            predicates.iter_mut().fold(false, |any, predicate| mode.apply(predicate) | any)
        };
        let unmatched_modes = given.iter().filter(|mode| !matches(mode)).cloned().collect();
        if project.need == Need::Profiles {
            release_sources(&mut project, &predicates, &diagnostics);
        }
        tracing::debug!(predicates = predicates.len());
        Program {
            project,
            predicates,
            names,
            diagnostics,
            given_modes: given.to_vec(),
            ignores_pldoc: false,
            unmatched_modes,
            meta,
            refs: OnceLock::new(),
            calls,
            procedures: OnceLock::new(),
        }
    }

    /// What is wrong in the files that are reported on, with each one's path and text: first what
    /// cannot be read, then what has no meaning, then the mode errors.
    pub fn diagnostics(&self) -> impl Iterator<Item = (&Path, &Source, &Diagnostic)> {
        let own = self.diagnostics.iter().chain(&self.procedures().diagnostics);
        self.project.diagnostics().chain(own.filter_map(|(id, diagnostic)| {
            let file = self.project.file(*id);
            file.role.is_reported().then_some((&*file.path, &file.source, diagnostic))
        }))
    }

    /// Infers modes as if there were no PlDoc comments.
    #[must_use]
    pub fn ignoring_pldoc(mut self) -> Program {
        self.predicates.iter_mut().for_each(crate::front::prolog::pldoc::forget_modes);
        self.procedures.take();
        self.ignores_pldoc = true;
        self
    }

    /// The given modes that name no predicate.
    pub fn unmatched_modes(&self) -> &[GivenMode] {
        &self.unmatched_modes
    }
}

#[doc(hidden)]
impl Program {
    /// The predicates in their modes. The first call flattens them all, in parallel, so it must not
    /// come from inside a parallel loop.
    pub fn procedures(&self) -> &Procedures {
        self.procedures.get_or_init(|| procedures::discover(self))
    }

    /// Every reference to a predicate. As with [`Program::procedures`], the first call does the work.
    pub fn refs(&self) -> &Refs {
        self.refs.get_or_init(|| Refs::new(self.resolver()))
    }

    /// The call graph: for each predicate, the ids of those with clauses that it calls.
    pub fn calls(&self) -> &Lists {
        &self.calls
    }

    #[inline]
    pub fn resolver(&self) -> Resolver<'_> {
        let Program { project, names, predicates, meta, .. } = self;
        Resolver { project, names, predicates, meta }
    }

    /// The program after some files have got new texts, which load what the old ones did.
    pub fn with_texts(&self, texts: Vec<(FileId, String)>) -> Program {
        let reread = |(id, text)| (id, self.project.reread(id, Source::new(text)));
        let mut project = self.project.clone();
        for (id, file) in texts.into_par_iter().map(reread).collect::<Vec<(FileId, _)>>() {
            project.files[id.index()] = file;
        }
        let program = Program::new(project, &self.given_modes);
        if self.ignores_pldoc { program.ignoring_pldoc() } else { program }
    }

    #[inline]
    pub fn predicate(&self, id: PredId) -> &Predicate {
        &self.predicates[id.index()]
    }

    /// Asks for the definition that a pass through the predicates needs after this one.
    #[inline]
    pub fn prefetch_after(&self, id: PredId) {
        self.predicates.get(id.index() + 1).inspect(|next| next.definition.prefetch());
    }

    pub fn callee_name(&self, callee: Callee) -> Symbol {
        match callee {
            Callee::Defined(id) => self.predicate(id).name,
            Callee::Builtin(id) => id.get().name,
            Callee::Unknown(name) => name,
            Callee::Variable => Symbol::new("call"),
        }
    }
}

/// Frees the terms as they were read, but for those of folded rows, and the texts that no diagnostic
/// will quote. Later passes reuse the memory.
fn release_sources(
    project: &mut Project,
    predicates: &[Predicate],
    diagnostics: &[(FileId, Diagnostic)],
) {
    let mut has_rows = vec![false; project.files.len()];
    for Predicate { definition, .. } in predicates {
        for rows in &definition.folded {
            has_rows[definition.clauses[rows.clause as usize].file.index()] = true;
        }
    }
    project.files.par_iter_mut().enumerate().for_each(|(index, file)| {
        if !has_rows[index] {
            (file.terms, file.comments, file.templates) = Default::default();
        }
        // The other languages may yet get mode errors.
        let is_quoted = file.language != Language::Prolog
            || !file.diagnostics.is_empty()
            || diagnostics.binary_search_by_key(&index, |(id, _)| id.index()).is_ok();
        if !is_quoted && !has_rows[index] {
            file.release_text();
        }
    });
}

/// Puts diagnostics in text order. Text that is lowered twice is reported once.
pub(crate) fn sort_diagnostics(diagnostics: &mut Vec<(FileId, Diagnostic)>) {
    diagnostics.sort_by_key(|(file, diagnostic)| (*file, diagnostic.span()));
    diagnostics.dedup();
}
