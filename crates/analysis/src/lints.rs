//! Findings about arguments. Each rule has a file.
//!
//! Rules read the clauses as written, so that a wrongly inferred mode causes no finding.

mod clauses;
mod contradicted_mode;
mod suppression;
mod swapped_arguments;
mod unbound_output;
mod unused_argument;

use std::fmt;

use hornflow_ir::Program;
use hornflow_ir::internal::model::{FileId, Place, PredId};
use hornflow_syntax::{Diagnostic, quote_atom};

use crate::Location;
use crate::words::indicator;

/// A kind of finding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Rule {
    /// No clause uses an argument, but to hand it to another that is unused.
    UnusedArgument,
    /// A call passes `To, From` where the callee has `From, To`.
    SwappedArguments,
    /// The clauses read a documented output, or produce a documented input.
    ContradictedMode,
    /// A clause can succeed without binding an output.
    UnboundOutput,
}

impl Rule {
    /// Every rule.
    pub const ALL: &[Rule] = &[
        Rule::UnusedArgument,
        Rule::SwappedArguments,
        Rule::ContradictedMode,
        Rule::UnboundOutput,
    ];

    /// The name in flags, comments and reports.
    pub fn name(self) -> &'static str {
        match self {
            Rule::UnusedArgument => "unused-argument",
            Rule::SwappedArguments => "swapped-arguments",
            Rule::ContradictedMode => "contradicted-mode",
            Rule::UnboundOutput => "unbound-output",
        }
    }

    /// The rule with that name.
    pub fn named(name: &str) -> Option<Rule> {
        Rule::ALL.iter().copied().find(|rule| rule.name() == name)
    }

    /// What it finds, in a sentence.
    pub fn summary(self) -> &'static str {
        match self {
            Rule::UnusedArgument => {
                "No clause uses an argument, or it is only handed round a recursion."
            }
            Rule::SwappedArguments => {
                "A call passes two variables whose names fit each other's places."
            }
            Rule::ContradictedMode => {
                "The clauses read a documented output, or produce a documented input."
            }
            Rule::UnboundOutput => "A clause can succeed without binding an output.",
        }
    }

    /// What to do about a finding.
    pub fn help(self) -> &'static str {
        match self {
            Rule::UnusedArgument => "use the argument, or remove it here and at every call",
            Rule::SwappedArguments => "swap the two, or rename them if the order is meant",
            Rule::ContradictedMode => "correct the mode, or the clauses",
            Rule::UnboundOutput => "bind it, let the clause fail, or document the argument as `?`",
        }
    }

    /// Whether it runs unless others are asked for: at least 80% of its sampled findings were true.
    pub fn is_default(self) -> bool {
        true
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// What a rule found.
#[derive(Clone, Debug)]
pub struct Finding {
    rule: Rule,
    predicate: PredId,
    place: Place,
    message: String,
    /// What tells it from the rule's other findings in the predicate, and names no place.
    subject: String,
    related: Option<(Place, String)>,
}

impl Finding {
    /// The rule that found it.
    pub fn rule(&self) -> Rule {
        self.rule
    }

    /// What is wrong. The wording may change.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Where it is in the program that was checked.
    pub fn location<'a>(&self, program: &'a Program) -> Location<'a> {
        Location::new(program, self.place)
    }

    /// What it is about, such as `lists:last/2 argument 1`. This stays the same when lines move or
    /// variables are renamed. Findings in different clauses may share it.
    pub fn key(&self, program: &Program) -> String {
        let predicate = program.predicate(self.predicate);
        format!(
            "{}:{} {}",
            quote_atom(predicate.module.as_str()),
            indicator(predicate),
            self.subject
        )
    }

    #[doc(hidden)]
    pub fn place(&self) -> Place {
        self.place
    }

    #[doc(hidden)]
    pub fn predicate(&self) -> PredId {
        self.predicate
    }

    /// A second place that the reader needs, with a remark on it.
    #[doc(hidden)]
    pub fn related(&self) -> Option<(Place, &str)> {
        self.related.as_ref().map(|(place, remark)| (*place, remark.as_str()))
    }
}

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
    let _span = tracing::info_span!("check").entered();
    let mut findings = Vec::new();
    for rule in Rule::ALL.iter().filter(|rule| rules.contains(rule)) {
        findings.extend(match rule {
            Rule::UnusedArgument => unused_argument::find(program),
            Rule::SwappedArguments => swapped_arguments::find(program),
            Rule::ContradictedMode => contradicted_mode::find(program),
            Rule::UnboundOutput => unbound_output::find(program),
        });
    }
    findings.retain(|finding| program.project.file(finding.place.file).role.is_reported());
    findings.sort_by(|a, b| (a.place, a.rule, &a.subject).cmp(&(b.place, b.rule, &b.subject)));
    // A file that several modules include has its clauses in each.
    findings.dedup_by(|a, b| (a.place, a.rule, &a.subject) == (b.place, b.rule, &b.subject));
    suppression::apply(program, &mut findings);
    findings
}

/// A warning for each suppression comment that is malformed or names no rule.
pub fn suppression_warnings(program: &Program) -> Vec<(FileId, Diagnostic)> {
    let files = program.project.reported();
    files
        .flat_map(|(id, file)| suppression::warnings(file).into_iter().map(move |one| (id, one)))
        .collect()
}
