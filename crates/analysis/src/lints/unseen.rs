//! What a program may hold besides the clauses that were read.

use hashbrown::{HashMap, HashSet};
use hornflow_ir::internal::builtins::{BuiltinId, Trait};
use hornflow_ir::internal::model::{Expr, FileId, PredId};
use hornflow_ir::internal::refs::ReferenceKind;
use hornflow_ir::{Language, Program};
use hornflow_syntax::Symbol;
use rayon::prelude::*;

pub(super) struct Unseen<'p> {
    program: &'p Program,
    /// The names and arities in `term_expansion` rules.
    in_term_expansion: HashSet<(Symbol, u32)>,
    /// Those that the head of a `goal_expansion` rule takes.
    in_goal_expansion: HashSet<(Symbol, u32)>,
    /// Whether a `term_expansion` rule takes every directive.
    expands_directives: bool,
    /// Whether an expansion rule of the project takes every term or goal.
    expands_everything: bool,
    /// The names that start a clause which could not be read, each with its files.
    unread: HashMap<Symbol, Vec<FileId>>,
    /// For each predicate, [`Unseen::may_have_clauses`].
    is_open: Vec<bool>,
    /// For each predicate, [`Unseen::is_expanded`].
    is_expanded: Vec<bool>,
}

impl<'p> Unseen<'p> {
    pub fn new(program: &'p Program) -> Unseen<'p> {
        // The index is built in parallel, so not from inside a rule's own loop.
        let (_, mut unseen) =
            rayon::join(|| program.refs(), || Unseen::without_references(program));
        let all = (0..program.predicates.len()).into_par_iter();
        unseen.is_open = all.map(|index| unseen.find_clauses(PredId::new(index))).collect();
        unseen
    }

    fn without_references(program: &'p Program) -> Unseen<'p> {
        let (mut in_term_expansion, mut in_goal_expansion) = (HashSet::new(), HashSet::new());
        let (mut expands_directives, mut expands_everything) = (false, false);
        for (index, predicate) in program.predicates.iter().enumerate() {
            let (definition, hook) =
                (&predicate.definition, program.resolver().hook(PredId::new(index)));
            expands_everything |= predicate.reported
                && hook.is_some_and(|row| row.is(Trait::Expands))
                && definition
                    .clauses
                    .iter()
                    .any(|it| definition.exprs(it.head)[0].variable().is_some());
            if hook.is_some_and(|row| row.is(Trait::ExpandsTerms)) {
                in_term_expansion.extend(definition.exprs.iter().map(|it| (it.name, it.arity)));
                expands_directives |= definition.clauses.iter().any(|clause| {
                    let taken = definition.exprs(clause.head)[0];
                    matches!(definition.exprs(taken.args()), [goal] if goal.variable().is_some())
                        && taken.name.as_str() == ":-"
                });
            } else if hook.is_some_and(|row| row.is(Trait::Expands)) {
                let goals = definition.clauses.iter().map(|it| definition.exprs(it.head)[0]);
                in_goal_expansion.extend(goals.map(|it| (it.name, it.arity)));
            }
        }
        let (mut unread, is_open) = (HashMap::<_, Vec<_>>::new(), Vec::new());
        for (id, file) in (0..).map(FileId).zip(&program.project.files) {
            for &span in &file.unreadable {
                let files =
                    unread.entry(Symbol::new(head_name(file.source.slice(span)))).or_default();
                files.extend((files.last() != Some(&id)).then_some(id));
            }
        }
        let is_expanded = program
            .predicates
            .iter()
            .map(|it| in_term_expansion.contains(&(it.name, it.arity)))
            .collect();
        Unseen {
            is_expanded,
            program,
            in_term_expansion,
            in_goal_expansion,
            expands_directives,
            expands_everything,
            unread,
            is_open,
        }
    }

    /// Whether an expansion rule mentions a name, and so may define it or replace its calls.
    pub fn expands(&self, name: Symbol, arity: u32) -> bool {
        [&self.in_term_expansion, &self.in_goal_expansion]
            .iter()
            .any(|it| it.contains(&(name, arity)))
    }

    /// Whether a `term_expansion` rule mentions a predicate, whose clauses may then not be those written.
    pub fn is_expanded(&self, id: PredId) -> bool {
        self.is_expanded[id.index()]
    }

    /// Whether any directive may be replaced before it runs.
    pub fn expands_directives(&self) -> bool {
        self.expands_directives
    }

    /// Whether a predicate only stands in for a directive that an expansion carries out.
    /// By convention its one clause raises a `nodirective` error.
    pub fn is_declaration(&self, id: PredId) -> bool {
        let definition = &self.program.predicate(id).definition;
        definition.clauses.len() == 1
            && definition.exprs.iter().any(|it| it.name.as_str() == "nodirective")
    }

    /// Whether a clause with this name could not be read.
    pub fn is_unread(&self, file: FileId, name: Symbol) -> bool {
        self.unread.get(&name).is_some_and(|files| files.binary_search(&file).is_ok())
    }

    /// The same for any file.
    pub fn is_unread_anywhere(&self, name: Symbol) -> bool {
        self.unread.contains_key(&name)
    }

    /// Whether a term has an operator that may be the project's notation for another term.
    pub fn may_be_notation(&self, term: &Expr) -> bool {
        self.expands_everything
            && term.arity == 2
            && !term.functor().is_list_cell()
            && !term.name.as_str().starts_with(char::is_alphabetic)
    }

    /// Whether a call may run other code than the predicate's clauses, in the order of their goals.
    pub fn may_have_clauses(&self, id: PredId) -> bool {
        self.is_open[id.index()]
    }

    fn find_clauses(&self, id: PredId) -> bool {
        let predicate = self.program.predicate(id);
        (predicate.dynamic || predicate.multifile || predicate.definition.clauses.is_empty())
            || predicate.language != Language::Prolog
            // The system refuses such a clause, and runs its own predicate.
|| BuiltinId::find(predicate.name, predicate.arity).is_some_and(|it| it.get().is(Trait::Reserved))
|| self.expands(predicate.name, predicate.arity)
            || self.is_unread(predicate.place.file, predicate.name)
            || self.program.refs().to(id).any(|it| match it.kind {
                ReferenceKind::Head => it.skipped,
                ReferenceKind::Stored => true,
                _ => false,
            })
    }
}

/// The word that starts a clause's text, after any module.
fn head_name(text: &str) -> &str {
    fn split(text: &str) -> (&str, &str) {
        let text = text.trim_start();
        text.split_at(text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len()))
    }
    let (first, rest) = split(text);
    let second = rest.trim_start().strip_prefix(':').map(|rest| split(rest).0);
    second.filter(|name| !name.is_empty()).unwrap_or(first)
}
