//! The rules of `check`, and the analyses that they share.
//!
//! Rules read the clauses as written, so that a wrongly inferred mode causes no finding.

mod causes;
mod clauses;
mod context;
mod facts;
mod finding;
mod generated;
mod kinship;
mod loose;
mod odds;
mod options;
mod pass;
mod repeats;
mod rule;
mod rules;
mod shape;
mod suppression;
mod unknown;
mod unseen;
mod variable_names;

use hornflow_ir::Program;
use hornflow_ir::internal::model::FileId;
use hornflow_syntax::Diagnostic;
use rayon::prelude::*;

use self::context::Context;
pub use self::finding::{Applicability, Change, Finding, Fix};
pub use self::odds::{Case, Model};
pub use self::options::CheckOptions;
use self::pass::Pass;
pub use self::rule::Rule;

/// Runs `rules` on the files that a program reports on. Findings come in text order, without
/// those that a comment allows.
///
/// ```
/// use hornflow_analysis::{Rule, check};
/// use hornflow_ir::{Program, Project};
///
/// let text = "size([], _, 0).  size([_|T], Unit, N) :- size(T, Unit, M), N is M + 1.";
/// let program = Program::new(Project::from_texts([("size.pl", text)]), &[]);
/// let findings = check(&program, Rule::ALL);
/// assert_eq!(findings[0].key(&program), "user:size/3 argument 2");
/// ```
pub fn check(program: &Program, rules: &[Rule]) -> Vec<Finding> {
    CheckOptions::default().only(rules.iter().copied()).check(program)
}

impl CheckOptions {
    /// Runs the rules, as [`check`] does.
    pub fn check(&self, program: &Program) -> Vec<Finding> {
        run(&Context::new(program, self, None))
    }

    /// As [`CheckOptions::check`], for a process that is about to end. It frees nothing.
    #[doc(hidden)]
    pub fn check_before_exit(&self, program: &Program) -> Vec<Finding> {
        run(&std::mem::ManuallyDrop::new(Context::new(program, self, None)))
    }

    /// The findings that stand in some files, with the whole program as their context.
    #[doc(hidden)]
    pub fn check_files(&self, program: &Program, files: &[FileId]) -> Vec<Finding> {
        run(&Context::new(program, self, Some(files)))
    }
}

fn run(context: &Context<'_>) -> Vec<Finding> {
    let _span = tracing::info_span!("check").entered();
    let (program, rules) = (context.program, context.options.rules());
    // What is built in parallel on first use must not be built from inside a parallel loop. The
    // default rules need only the facts.
    let (together, alone): (Vec<Rule>, Vec<Rule>) =
        rules.iter().partition(|it| it.is_default() && rules.len() > 1);
    if !together.is_empty() {
        context.facts();
    }
    let passes = together.par_iter().with_max_len(1).map(|rule| rule.find(context));
    let shared = passes.reduce(Pass::default, Pass::and);
    let mut findings =
        alone.iter().map(|rule| rule.find(context)).fold(shared, Pass::and).run(context);
    findings.retain(|&Finding { place, rule, is_doubtful, .. }| {
        let is_apart = || {
            context.is_generated(place.file)
                || loose::presumes_prolog(rule) && context.is_loose(place.file)
        };
        context.reports_on(place.file)
            && (context.options.is_named(rule) || !is_doubtful && !is_apart())
    });
    findings.sort_by(|a, b| (a.place, a.rule, &a.subject).cmp(&(b.place, b.rule, &b.subject)));
    // A file that several modules include has its clauses in each.
    findings.dedup_by(|a, b| (a.place, a.rule, &a.subject) == (b.place, b.rule, &b.subject));
    causes::drop_consequences(program, &mut findings);
    suppression::apply(program, &mut findings);
    repeats::merge(context, &mut findings);
    findings
}

/// The models whose weights `cargo xtask fit-check` writes.
pub fn models() -> [&'static Model; 5] {
    use self::rules::swapped_arguments::{BUILTIN_CALLS, HEADS, OWN_CALLS};
    [
        &OWN_CALLS.model,
        &BUILTIN_CALLS.model,
        &HEADS.model,
        &rules::unbound_input::MODEL,
        &rules::stale_variable::MODEL,
    ]
}

/// Shows an observer every case that those models weigh, from several threads.
pub fn observe_cases(program: &Program, observer: &(dyn Fn(Case<'_>) + Sync)) {
    let options = CheckOptions::default();
    let mut context = Context::new(program, &options, None);
    context.observer = Some(observer);
    for rule in [Rule::SwappedArguments, Rule::UnboundInput, Rule::StaleVariable] {
        rule.find(&context).run(&context);
    }
}

/// A warning for each suppression comment that is malformed or names no rule.
pub fn suppression_warnings(program: &Program) -> Vec<(FileId, Diagnostic)> {
    let files: Vec<_> = program.project.reported().collect();
    files
        .into_par_iter()
        .flat_map_iter(|(id, file)| {
            suppression::warnings(file).into_iter().map(move |one| (id, one))
        })
        .collect()
}
