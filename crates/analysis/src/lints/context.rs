//! What the rules of one run share.

use std::sync::OnceLock;

use hashbrown::HashSet;
use hornflow_ir::Program;
use hornflow_ir::internal::model::{Callee, Expr, FileId, PredId, Predicate};
use hornflow_ir::internal::source::SourceFile;
use hornflow_syntax::{Span, Symbol};
use rayon::prelude::*;

use super::CheckOptions;
use super::clauses::expects_failure;
use super::facts::{ClauseFacts, Facts, Site, Target};
use super::generated::is_generated;
use super::kinship::Kinship;
use super::loose::loose_files;
use super::odds::{Case, Features, Model, Observer};
use super::unknown::{self, UnknownCall};
use super::unseen::Unseen;

pub(super) struct Context<'p> {
    pub program: &'p Program,
    pub options: &'p CheckOptions,
    /// For each file, whether to report on it.
    reported_files: Vec<bool>,
    /// For each predicate, whether it has a clause in one of those.
    reported_predicates: Vec<bool>,
    entry_points: HashSet<PredId>,
    generated: Vec<bool>,
    loose: OnceLock<HashSet<FileId>>,
    kinship: OnceLock<Kinship>,
    is_small: OnceLock<bool>,
    pub observer: Option<Observer<'p>>,
    pub unseen: Unseen<'p>,
    facts: OnceLock<Facts<'p>>,
    unknown_calls: OnceLock<Vec<UnknownCall>>,
}

impl<'p> Context<'p> {
    pub fn new(
        program: &'p Program,
        options: &'p CheckOptions,
        only: Option<&'p [FileId]>,
    ) -> Self {
        let entry_points = options.entry_points.iter().flat_map(|it| it.find_all(program));
        let (entry_points, unseen) = (entry_points.collect(), Unseen::new(program));
        let (facts, unknown_calls) = Default::default();
        let files = program.project.files.iter();
        let generated = files.map(|it| it.role.is_reported() && is_generated(it)).collect();
        let is_asked = |(index, file): (usize, &SourceFile)| {
            only.map_or(file.role.is_reported(), |only| only.contains(&FileId::new(index)))
        };
        let reported_files: Vec<_> =
            program.project.files.iter().enumerate().map(is_asked).collect();
        let has_clause =
            |it: &Predicate| it.definition.clauses.iter().any(|it| reported_files[it.file.index()]);
        let reported_predicates = program.predicates.par_iter().map(has_clause).collect();
        Context {
            program,
            options,
            reported_files,
            reported_predicates,
            entry_points,
            generated,
            loose: OnceLock::new(),
            kinship: OnceLock::new(),
            is_small: OnceLock::new(),
            observer: None,
            unseen,
            facts,
            unknown_calls,
        }
    }

    pub fn facts(&self) -> &Facts<'p> {
        self.facts.get_or_init(|| Facts::new(self.program, &self.unseen))
    }

    pub fn unknown_calls(&self) -> &[UnknownCall] {
        self.unknown_calls.get_or_init(|| unknown::find(self))
    }

    /// Whether the options say that a predicate exists.
    pub fn is_declared_defined(&self, name: Symbol, arity: u32) -> bool {
        self.options
            .defined
            .iter()
            .any(|it| it.name() == name.as_str() && it.arity() == Some(arity))
    }

    /// Whether what is checked is one file or a few predicates, where even a minor finding is cheap to read.
    pub fn is_small(&self) -> bool {
        const MOST_PREDICATES: usize = 32;
        let mut own = self.program.predicates.iter().filter(|it| it.reported);
        *self.is_small.get_or_init(|| {
            self.program.project.reported().nth(1).is_none() || own.nth(MOST_PREDICATES).is_none()
        })
    }

    pub fn is_generated(&self, file: FileId) -> bool {
        self.generated[file.index()]
    }

    /// Whether a file seems to be input for the project, and no part of its program.
    pub fn is_loose(&self, file: FileId) -> bool {
        self.loose.get_or_init(|| loose_files(self.program)).contains(&file)
    }

    /// Whether a predicate may belong to another program than a file does.
    pub fn is_stranger(&self, file: FileId, id: PredId) -> bool {
        let kinship = || self.kinship.get_or_init(|| Kinship::new(self.program));
        self.program.predicate(id).place.file != file
            && kinship().is_stranger(self.program, file, id)
    }

    /// Whether a call that looks wrong may be right: its callee may be another, or a test wants it
    /// to fail.
    pub fn may_be_misread(&self, site: Site<'_>) -> bool {
        let clause = site.clause.written;
        expects_failure(self.program, site.caller(), clause)
            || matches!(site.target, Some(Target::Own(id)) if self.is_stranger(clause.file, id))
    }

    /// The log of the odds that a case is a slip, which `mend` would undo.
    pub fn odds(
        &self,
        model: &'static Model,
        clause: &ClauseFacts<'_>,
        mend: &[(Span, Span)],
        features: &Features,
    ) -> f32 {
        let (odds, file) = (model.odds(features), clause.written.file);
        if let Some(observer) = self.observer.filter(|_| !self.is_generated(file)) {
            observer(Case { model, file, mend, odds, features: &|| features.clone() });
        }
        odds
    }

    fn text(&self, site: Site<'_>, span: Span) -> &'p str {
        self.program.project.file(site.clause.written.file).source.slice(span)
    }

    /// Whether a term stands in the source, and is no variable that lowering made.
    pub fn is_written(&self, site: Site<'_>, term: &Expr) -> bool {
        let is_goal = || {
            site.callee() == Some(Callee::Variable)
                && self.text(site, term.span) == term.name.as_str()
        };
        (term.span != site.goal.span || is_goal())
            && (term.name.as_str() != "_" || self.text(site, term.span) == "_")
    }

    /// Some text of a site's clause, for a message.
    pub fn quote(&self, site: Site<'_>, span: Span) -> String {
        format!("`{}`", brief(self.text(site, span)))
    }

    pub fn has_clause_to_report(&self, id: PredId) -> bool {
        self.reported_predicates[id.index()]
    }

    pub fn reports_on(&self, file: FileId) -> bool {
        self.reported_files[file.index()]
    }

    pub fn is_entry_point(&self, id: PredId) -> bool {
        self.entry_points.contains(&id)
    }

    /// Asks for the memory that a pass through the predicates needs after that of this one.
    pub fn prefetch_after(&self, id: PredId) {
        self.program.prefetch_after(id);
        if let Some(facts) = self.facts.get() {
            facts.prefetch_after(id);
        }
    }
}

/// The start of a text, on one line.
pub(super) fn brief(text: &str) -> String {
    const LONGEST: usize = 32;
    let line = text.lines().next().unwrap_or("");
    let end = line.char_indices().nth(LONGEST).map_or(line.len(), |(at, _)| at);
    format!("{}{}", &line[..end], if end < text.len() { "…" } else { "" })
}
