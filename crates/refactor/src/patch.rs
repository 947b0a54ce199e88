//! The changes that refactorings are made of, and their way to verified edits.
//!
//! Each change is recorded twice: as text, in an [`Editor`], and as the term that is
//! [intended](verify::Intended). [`Patch::finish`] reads every new text again and compares the two.
//!
//! | to | use |
//! |---|---|
//! | rename a reference; permute, drop or add its arguments | [`FilePatch::respell`] |
//! | replace a term, or put an operator before it | [`FilePatch::replace`], [`FilePatch::prefix`] |
//! | edit an export list or a declaration | [`FilePatch::remove_member`], [`FilePatch::add_member`] |
//! | delete or insert clauses and comments | [`FilePatch::delete_item`], [`FilePatch::delete_comment`], [`FilePatch::insert_lines`] |

mod align;
mod arguments;
mod compose;
mod lines;
mod members;
mod respell;
mod slot;
mod verify;

use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};
use hornflow_ir::Project;
use hornflow_ir::internal::model::{FileId, Place, PredId};
use hornflow_ir::internal::source::SourceFile;
use hornflow_syntax::{Edit, EditError, Editor, Source, Span, Symbol, Term, TermId, apply_edits};
use rayon::prelude::*;

pub(crate) use self::compose::compose;
pub(crate) use self::lines::{comment_above, comment_block, start_of_indentation};
use self::members::Members;
pub(crate) use self::slot::{Piece, Slot};
use self::verify::Intended;

/// The edits of one file. They are in text order and do not overlap.
#[derive(Clone, Debug)]
pub struct FileEdits {
    pub file: FileId,
    pub edits: Vec<Edit>,
}

impl FileEdits {
    /// The file's text after the edits.
    pub fn text(&self, project: &Project) -> String {
        apply_edits(project.file(self.file).source.text(), &self.edits).expect("they were verified")
    }
}

/// Changes to the files of a project. They may nest, and may come in any order.
pub(crate) struct Patch<'p> {
    project: &'p Project,
    files: BTreeMap<FileId, FilePatch<'p>>,
}

/// The changes to one file. Every span and term is of the old text.
pub(crate) struct FilePatch<'p> {
    pub source: &'p SourceFile,
    editor: Editor<'p>,
    intended: HashMap<TermId, Intended>,
    /// By the first cell of their list or conjunction.
    members: BTreeMap<TermId, Members>,
    deleted_items: HashSet<usize>,
    deleted_lines: Vec<Span>,
    inserted_lines: Vec<(u32, String)>,
    changes_comments: bool,
    /// The predicate for whose sake the next changes are made.
    owner: PredId,
    /// Where each change starts, and whose it is.
    owners: Vec<(u32, PredId)>,
}

impl<'p> Patch<'p> {
    pub fn new(project: &'p Project) -> Patch<'p> {
        Patch { project, files: BTreeMap::new() }
    }

    /// A file to change. If the changes spoil it, `owner` gets the blame.
    pub fn file(&mut self, file: FileId, owner: PredId) -> &mut FilePatch<'p> {
        let source = self.project.file(file);
        let patch = self.files.entry(file).or_insert_with(|| FilePatch {
            source,
            editor: Editor::new(source.source.text()),
            intended: HashMap::new(),
            members: BTreeMap::new(),
            deleted_items: HashSet::new(),
            deleted_lines: Vec::new(),
            inserted_lines: Vec::new(),
            changes_comments: false,
            owner,
            owners: Vec::new(),
        });
        patch.owner = owner;
        patch
    }

    /// The edits, or else the owners of the changes that do not read as intended.
    pub fn finish(self) -> Result<Vec<FileEdits>, Vec<(PredId, Place)>> {
        let (mut files, mut culprits) = (Vec::new(), Vec::new());
        let finish = |(file, patch): (FileId, FilePatch<'p>)| patch.finish(self.project, file);
        for result in self.files.into_par_iter().map(finish).collect::<Vec<_>>() {
            match result {
                Ok(edited) => files.extend(Some(edited).filter(|it| !it.edits.is_empty())),
                Err(blamed) => culprits.extend(blamed),
            }
        }
        if culprits.is_empty() { Ok(files) } else { Err(culprits) }
    }
}

impl FilePatch<'_> {
    /// Replaces a term by the text of another.
    pub fn replace(&mut self, term: Term<'_>, text: &str) {
        self.note(term.span());
        self.editor.replace(term.span(), text);
        self.intended.insert(term.id(), Intended::Text(text.to_owned()));
    }

    /// Makes a term, with the changes made to it so far, the right operand of an operator.
    /// `operator` may have blanks around it, and binds no tighter than the term's own.
    pub fn prefix(&mut self, term: Term<'_>, left: &str, operator: &str, in_parentheses: bool) {
        self.note(term.span());
        let in_parentheses = in_parentheses && !term.is_parenthesized();
        let (open, close) = if in_parentheses { ("(", ")") } else { ("", "") };
        self.editor.wrap(term.span(), format!("{open}{left}{operator}"), close);
        let operands = vec![Intended::Text(left.to_owned()), self.take_intended(term.id())];
        self.intended.insert(term.id(), Intended::Compound(Symbol::new(operator.trim()), operands));
    }

    /// Undoes [`FilePatch::prefix`]: leaves only the right operand of an operation.
    pub fn drop_prefix(&mut self, operation: Term<'_>) {
        let operand = operation.arg(1);
        self.note(operation.span());
        self.delete_code(Span::new(operation.span().start(), operand.outer_span().start()), false);
        self.intended.insert(operation.id(), Intended::Old(operand.id()));
    }

    /// Replaces a part of a comment.
    pub fn edit_comment(&mut self, span: Span, text: &str) {
        self.note(span);
        self.editor.replace(span, text);
    }

    fn take_intended(&mut self, id: TermId) -> Intended {
        self.intended.remove(&id).unwrap_or(Intended::Unchanged(id))
    }

    fn note(&mut self, span: Span) {
        self.owners.push((span.start(), self.owner));
    }

    fn finish(
        mut self,
        project: &Project,
        file: FileId,
    ) -> Result<FileEdits, Vec<(PredId, Place)>> {
        self.write_members();
        self.write_lines();
        self.owners.sort_unstable();
        let mismatches = match self.verified_edits(project, file) {
            Ok(Ok(edits)) => return Ok(FileEdits { file, edits }),
            Ok(Err(mismatches)) => mismatches,
            Err(EditError::Overlap(first, second)) => vec![first.cover(second)],
            Err(_) => vec![Span::default()],
        };
        let blamed = mismatches.into_iter().flat_map(|span| {
            let inside = self.owners_in(span);
            let suspects = if inside.is_empty() { &self.owners } else { inside };
            suspects.iter().map(move |&(_, owner)| (owner, Place { file, span }))
        });
        Err(blamed.collect())
    }

    fn owners_in(&self, span: Span) -> &[(u32, PredId)] {
        let before = |offset| self.owners.partition_point(|&(start, _)| start < offset);
        &self.owners[before(span.start())..before(span.end())]
    }

    /// The edits, or the stretches of the old text that they do not render as intended.
    fn verified_edits(
        &mut self,
        project: &Project,
        file: FileId,
    ) -> Result<Result<Vec<Edit>, Vec<Span>>, EditError> {
        let old = self.source.source.text();
        let edits = std::mem::replace(&mut self.editor, Editor::new(old)).into_edits()?;
        let new = project.reread(file, Source::new(apply_edits(old, &edits)?));
        let indents = match self.compare(&new) {
            Ok(pairs) => align::indents(self.source, &new, &pairs),
            Err(mismatches) => return Ok(Err(mismatches)),
        };
        if indents.is_empty() {
            return Ok(Ok(edits));
        }
        let edits = compose(old, &edits, new.source.text(), &indents);
        let aligned = project.reread(file, Source::new(apply_edits(old, &edits)?));
        Ok(self.compare(&aligned).map(|_| edits))
    }
}

/// The terms around `term`, from its whole clause to its parent.
pub(crate) fn ancestors<'a>(file: &'a SourceFile, term: Term<'a>) -> Vec<Term<'a>> {
    let root = file.items.get(file.item_at(term.span().start())).map(|item| file.term(item));
    let inner = |outer: &Term<'a>| outer.args().find(|arg| arg.span().contains(term.span()));
    std::iter::successors(root, inner).take_while(|outer| outer.id() != term.id()).collect()
}
