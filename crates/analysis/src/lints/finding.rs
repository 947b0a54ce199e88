//! What a rule reports, and the fix that may come with it.

use hornflow_ir::Program;
use hornflow_ir::internal::model::{FileId, Place, PredId};
use hornflow_syntax::{Edit, Span, Symbol, quote_atom};

use super::Rule;
use super::repeats::Cause;
use crate::Location;
use crate::words::indicator;

/// What a rule found.
#[derive(Clone, Debug)]
pub struct Finding {
    pub(super) rule: Rule,
    pub(super) predicate: PredId,
    pub(super) place: Place,
    pub(super) message: String,
    /// What tells it from the rule's other findings in the predicate, and names no place.
    pub(super) subject: String,
    pub(super) related: Option<(Place, String)>,
    pub(super) fix: Option<Fix>,
    /// The variable that it is about.
    pub(super) variable: Option<Symbol>,
    /// What it may share with others of its rule. Without one, only equal words show that.
    pub(super) cause: Option<Cause>,
    /// Working code often gets such a finding, so it is reported only if its rule is named.
    pub(super) is_doubtful: bool,
    /// Its rule did not find this kind of fault in the first release.
    is_later_kind: bool,
}

/// A change that removes a finding.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    /// What it does, in the imperative and in lower case: "remove argument 2 of size/3".
    pub title: String,
    pub applicability: Applicability,
    pub change: Change,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Applicability {
    /// It keeps behaviour, unless the refactoring that carries it out refuses.
    Safe,
    /// It changes behaviour, so a person has to choose it.
    Suggested,
}

/// Plain edits, or a request for a refactoring. Positions count from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Change {
    /// Edits of one file, which do not overlap.
    Edits(FileId, Vec<Edit>),
    RemoveArgument {
        predicate: PredId,
        position: usize,
    },
    DeletePredicate(PredId),
    /// `order` has the old position of each written argument, in the new order.
    Reorder {
        predicate: PredId,
        order: Vec<usize>,
    },
}

impl Fix {
    pub(super) fn safe(title: String, change: Change) -> Fix {
        Fix { title, applicability: Applicability::Safe, change }
    }

    pub(super) fn suggested(title: String, file: FileId, edits: Vec<Edit>) -> Fix {
        Fix { title, applicability: Applicability::Suggested, change: Change::Edits(file, edits) }
    }
}

/// Gives an argument of a template another sign, if it is written with one.
pub(super) fn mark_as(program: &Program, argument: Place, sign: char) -> Option<Fix> {
    let text = program.project.file(argument.file).source.slice(argument.span);
    let length = (text.len() - text.trim_start_matches(['+', '-']).len()) as u32;
    let edit = Edit::new(Span::new(argument.span.start(), argument.span.start() + length), sign);
    (length > 0).then(|| {
        Fix::suggested(format!("mark the argument with `{sign}`"), argument.file, vec![edit])
    })
}

impl Finding {
    pub(super) fn new(
        rule: Rule,
        predicate: PredId,
        place: Place,
        subject: impl Into<String>,
        message: String,
    ) -> Finding {
        let subject = subject.into();
        Finding {
            rule,
            predicate,
            place,
            message,
            subject,
            related: None,
            fix: None,
            variable: None,
            cause: None,
            is_doubtful: false,
            is_later_kind: false,
        }
    }

    pub(super) fn with_fix(self, fix: impl Into<Option<Fix>>) -> Finding {
        Finding { fix: fix.into(), ..self }
    }

    pub(super) fn with_related(self, related: Option<(Place, &str)>) -> Finding {
        Finding { related: related.map(|(place, remark)| (place, remark.to_owned())), ..self }
    }

    pub(super) fn about(self, variable: Symbol) -> Finding {
        Finding { variable: Some(variable), ..self }
    }

    pub(super) fn with_cause(self, cause: impl Into<Option<Cause>>) -> Finding {
        Finding { cause: cause.into(), ..self }
    }

    pub(super) fn doubted_if(self, is_doubtful: bool) -> Finding {
        Finding { is_doubtful: self.is_doubtful || is_doubtful, ..self }
    }

    pub(super) fn of_later_kind(self, is_later_kind: bool) -> Finding {
        Finding { is_later_kind, ..self }
    }

    /// Whether its rule has found this kind of fault only since baselines have version 2.
    #[doc(hidden)]
    pub fn is_later_kind(&self) -> bool {
        self.is_later_kind
    }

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
        let module = quote_atom(predicate.module.as_str());
        format!("{module}:{} {}", indicator(predicate), self.subject)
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

    #[doc(hidden)]
    pub fn fix(&self) -> Option<&Fix> {
        self.fix.as_ref()
    }
}
