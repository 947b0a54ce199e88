//! The public face of the refactorings.

use std::fmt;
use std::path::Path;
use std::sync::OnceLock;

use hornflow_analysis::CheckOptions;
use hornflow_analysis::internal::roles::indicator;
use hornflow_ir::internal::model::{Place, PredId};
use hornflow_ir::{Program, Selector};
use hornflow_syntax::{Edit, Span};

use crate::add_argument::NewArgument;
use crate::fix::{FixOptions, fix};
use crate::request::{InvalidRequest, argument_position, whole_order};
use crate::rewriter::{Rewrite, Rewriter};
use crate::safety::Obstacle;

/// Makes refactorings of one program. Each is made on the program as it was read.
///
/// A predicate is named as on the command line: `name/2`, `module:name//1` or `FILE:LINE`. An
/// argument is named by its position from 1 or by its name.
#[derive(Debug)]
pub struct Refactorer<'p> {
    program: &'p Program,
    options: FixOptions,
    rewriter: OnceLock<Rewriter<'p>>,
}

impl<'p> Refactorer<'p> {
    /// The files that `program` reports on are taken as the whole program.
    pub fn new(program: &'p Program) -> Refactorer<'p> {
        Refactorer { program, options: FixOptions::default(), rewriter: OnceLock::new() }
    }

    /// Makes the known edits even where a change is in doubt, and warns of each doubt.
    #[must_use]
    pub fn force(self) -> Refactorer<'p> {
        Refactorer {
            options: FixOptions { force: true, ..self.options },
            ..Refactorer::new(self.program)
        }
    }

    /// Lets [`fix`](Self::fix) change exported predicates too.
    #[must_use]
    pub fn fix_exports(self) -> Refactorer<'p> {
        Refactorer { options: FixOptions { exports: true, ..self.options }, ..self }
    }

    /// Renames a predicate. `name` is the atom itself, without quotes.
    ///
    /// ```
    /// # use hornflow_ir::{Program, Project};
    /// # use hornflow_refactor::{Error, Refactorer};
    /// let text = "step(A, B) :- B is A + 1.  main :- step(1, N), print(step(N)).";
    /// let program = Program::new(Project::from_texts([("a.pl", text)]), &[]);
    /// let refactorer = Refactorer::new(&program);
    /// let changes = refactorer.rename("step/2", "next")?;
    /// assert_eq!(changes.files()[0].text(), "next(A, B) :- B is A + 1.  main :- next(1, N), print(step(N)).");
    ///
    /// let Err(Error::Refused(why)) = refactorer.rename("step/2", "succ") else { panic!() };
    /// assert_eq!(why.code(), "clash");
    /// # Ok::<(), Error>(())
    /// ```
    pub fn rename(&self, predicate: &str, name: &str) -> Result<Changes, Error> {
        let id = self.find(predicate)?;
        self.whole(self.rewriter().rename(id, name)?)
    }

    /// Moves a predicate's arguments. `order` lists the written ones in their new order.
    ///
    /// ```
    /// # use hornflow_ir::{Program, Project};
    /// # use hornflow_refactor::{Error, Refactorer};
    /// let program = Program::new(Project::from_texts([("a.pl", "half(H, N) :- H is N / 2.")]), &[]);
    /// let changes = Refactorer::new(&program).reorder("half/2", &["N", "1"])?;
    /// assert_eq!(changes.files()[0].text(), "half(N, H) :- H is N / 2.");
    /// # Ok::<(), Error>(())
    /// ```
    pub fn reorder(&self, predicate: &str, order: &[&str]) -> Result<Changes, Error> {
        let id = self.find(predicate)?;
        let predicate = self.program.predicate(id);
        let order = order.iter().map(|item| argument_position(predicate, item));
        let order = whole_order(predicate, &order.collect::<Result<Vec<_>, _>>()?)?;
        self.whole(self.rewriter().reorder(id, order))
    }

    /// Adds an argument at a position from 1, or else after the written ones. The heads get the
    /// variable `name`, the predicate's calls of itself hand it on, and other calls pass `value`.
    ///
    /// ```
    /// # use hornflow_ir::{Program, Project};
    /// # use hornflow_refactor::{Error, Refactorer};
    /// let text = "loop(N) :- loop(s(N)).  main :- loop(0).";
    /// let program = Program::new(Project::from_texts([("a.pl", text)]), &[]);
    /// let changes = Refactorer::new(&program).add_argument("loop/1", "Options", "[]", None)?;
    /// assert_eq!(changes.files()[0].text(), "loop(N, Options) :- loop(s(N), Options).  main :- loop(0, []).");
    /// # Ok::<(), Error>(())
    /// ```
    pub fn add_argument(
        &self,
        predicate: &str,
        name: &str,
        value: &str,
        at: Option<usize>,
    ) -> Result<Changes, Error> {
        // Position 0 wraps round to one that is refused.
        let (id, at) = (self.find(predicate)?, at.map(|at| at.wrapping_sub(1)));
        self.whole(self.rewriter().add_argument(id, NewArgument { name, value, at })?)
    }

    /// Removes an argument that nothing depends on, and those that it is only handed to.
    ///
    /// ```
    /// # use hornflow_ir::{Program, Project};
    /// # use hornflow_refactor::{Error, Refactorer};
    /// let text = "show(X, _Style) :- print(X).  main(Style) :- show(1, Style).";
    /// let program = Program::new(Project::from_texts([("a.pl", text)]), &[]);
    /// let changes = Refactorer::new(&program).remove_argument("show/2", "Style")?;
    /// assert_eq!(changes.files()[0].text(), "show(X) :- print(X).  main(_Style) :- show(1).");
    /// # Ok::<(), Error>(())
    /// ```
    pub fn remove_argument(&self, predicate: &str, argument: &str) -> Result<Changes, Error> {
        let id = self.find(predicate)?;
        let position = argument_position(self.program.predicate(id), argument)?;
        self.whole(self.rewriter().remove_argument(id, position))
    }

    /// Writes a PlDoc template above one predicate, or above each that has none and whose modes are
    /// no guess.
    ///
    /// ```
    /// # use hornflow_ir::{Program, Project};
    /// # use hornflow_refactor::{Error, Refactorer};
    /// let text = "double(N, Twice) :- Twice is 2 * N.";
    /// let program = Program::new(Project::from_texts([("a.pl", text)]), &[]);
    /// let changes = Refactorer::new(&program).annotate(None)?;
    /// assert!(changes.files()[0].text().starts_with("%!  double(+N, -Twice)"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn annotate(&self, predicate: Option<&str>) -> Result<Changes, Error> {
        let only = predicate.map(|predicate| self.find(predicate)).transpose()?;
        let rewrite = crate::annotate::annotate(self.program, only);
        if only.is_some() { self.whole(rewrite) } else { Ok(Changes::new(self.program, rewrite)) }
    }

    /// Applies the safe fixes of what `check` finds, until none is left that can be applied.
    ///
    /// ```
    /// # use hornflow_ir::{Program, Project};
    /// # use hornflow_refactor::Refactorer;
    /// use hornflow_analysis::{CheckOptions, Rule};
    ///
    /// let text = "len([], _, 0).  len([_|T], Unit, s(N)) :- len(T, Unit, N).";
    /// let program = Program::new(Project::from_texts([("a.pl", text)]), &[]);
    /// let changes = Refactorer::new(&program).fix(&CheckOptions::default().only([Rule::UnusedArgument]));
    /// assert_eq!(changes.files()[0].text(), "len([], 0).  len([_|T], s(N)) :- len(T, N).");
    /// ```
    pub fn fix(&self, check: &CheckOptions) -> Changes {
        let check = check.clone().listing_repeats();
        Changes::new(self.program, fix(self.program, self.options, |it| check.check(it)).rewrite)
    }

    pub(crate) fn rewriter(&self) -> &Rewriter<'p> {
        self.rewriter.get_or_init(|| Rewriter::new(self.program).forcing(self.options.force))
    }

    pub(crate) fn find(&self, predicate: &str) -> Result<PredId, Error> {
        let found = predicate.parse().and_then(|it: Selector| it.find(self.program));
        found.map_err(|error| Error::Invalid(error.to_string()))
    }

    /// A rewrite that was asked for by name is made whole or refused.
    pub(crate) fn whole(&self, rewrite: Rewrite) -> Result<Changes, Error> {
        let mut changes = Changes::new(self.program, rewrite);
        changes.skipped.pop().map_or(Ok(changes), |why| Err(Error::Refused(Box::new(why))))
    }
}

/// Edits whose result has been read again and found as intended.
#[derive(Clone, Debug)]
pub struct Changes {
    files: Vec<ChangedFile>,
    warnings: Vec<Remark>,
    skipped: Vec<Remark>,
}

impl Changes {
    fn new(program: &Program, rewrite: Rewrite) -> Changes {
        let remark = |id, code, reason: &str, place: Place, is_doubt| Remark {
            code,
            message: format!("{}: {reason}", indicator(program.predicate(id))),
            path: program.project.file(place.file).path.as_path().into(),
            span: place.span,
            is_doubt,
        };
        let files = rewrite.files.into_iter().map(|edited| {
            let file = program.project.file(edited.file);
            let text = edited.text(&program.project);
            ChangedFile { path: file.path.as_path().into(), edits: edited.edits, text }
        });
        let warnings = rewrite.cautions.iter().map(|&(id, caution, place)| {
            remark(id, caution.code(), &format!("it {}", caution.message()), place, false)
        });
        let skipped = rewrite.skipped.iter().map(|&(id, Obstacle { kind, place, .. })| {
            remark(id, kind.code(), kind.reason(), place, kind.is_doubt())
        });
        Changes { files: files.collect(), warnings: warnings.collect(), skipped: skipped.collect() }
    }

    /// The files that change.
    pub fn files(&self) -> &[ChangedFile] {
        &self.files
    }

    /// What the user should know of the changes, such as that a predicate is exported.
    pub fn warnings(&self) -> &[Remark] {
        &self.warnings
    }

    /// Why some predicates stay as they are, where many were to change.
    pub fn skipped(&self) -> &[Remark] {
        &self.skipped
    }
}

/// The changes of one file.
#[derive(Clone, Debug)]
pub struct ChangedFile {
    path: Box<Path>,
    edits: Vec<Edit>,
    text: String,
}

impl ChangedFile {
    /// The file, as it was named when the project was read.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Edits of its decoded text. They are in text order, and do not overlap.
    pub fn edits(&self) -> &[Edit] {
        &self.edits
    }

    /// Its text after the edits.
    pub fn text(&self) -> &str {
        &self.text
    }
}

/// A warning, or a reason for a refusal. It displays as a sentence, whose wording may change.
#[derive(Clone, Debug)]
pub struct Remark {
    code: &'static str,
    message: String,
    path: Box<Path>,
    span: Span,
    is_doubt: bool,
}

impl Remark {
    /// The `code` of the JSON output, such as `clash`.
    pub fn code(&self) -> &str {
        self.code
    }

    /// The file that it points at.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Where it points in that file's old text.
    pub fn span(&self) -> Span {
        self.span
    }

    /// Whether it is a refusal that [`Refactorer::force`] overrules.
    pub fn is_doubt(&self) -> bool {
        self.is_doubt
    }
}

impl fmt::Display for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// Why a refactoring changes nothing.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Error {
    /// The request names no predicate or argument, or its name or value cannot be read.
    Invalid(String),
    /// The change might not keep the program's behaviour.
    Refused(Box<Remark>),
}

impl From<InvalidRequest> for Error {
    fn from(error: InvalidRequest) -> Error {
        Error::Invalid(error.to_string())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Invalid(message) => f.write_str(message),
            Error::Refused(why) => write!(f, "cannot change {why}"),
        }
    }
}

impl std::error::Error for Error {}
