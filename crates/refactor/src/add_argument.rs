//! Gives a predicate one more argument, which its clauses ignore until someone uses it.

use hashbrown::HashMap;
use hornflow_domain::Permutation;
use hornflow_ir::Language;
use hornflow_ir::internal::builtins::{BuiltinId, Trait};
use hornflow_ir::internal::model::{FileId, MAX_ARITY, PredId};
use hornflow_ir::internal::prolog::directive_goal;
use hornflow_ir::internal::refs::{Reference, ReferenceKind, each_variable};
use hornflow_ir::internal::source::SourceFile;
use hornflow_syntax::{OwnedTerm, Symbol, Term, read_term, read_term_with};

use crate::clause::{Variables, clause_around, dict_calls, has_named_variable, is_in_scope};

use crate::request::InvalidRequest;
use crate::rewriter::{Changed, Rewrite, Rewriter};
use crate::safety::{Caution, Change, Judgement, ObstacleKind};
use crate::signature::Signature;

/// A new argument.
#[derive(Clone, Copy, Debug)]
pub struct NewArgument<'a> {
    /// The variable that the heads get.
    pub name: &'a str,
    /// The term that callers pass.
    pub value: &'a str,
    /// Its position from 0, or none for the last of the written ones.
    pub at: Option<usize>,
}

impl Rewriter<'_> {
    pub fn add_argument(
        &self,
        id: PredId,
        new: NewArgument<'_>,
    ) -> Result<Rewrite, InvalidRequest> {
        let predicate = self.program.predicate(id);
        let (home, visible) =
            (self.program.project.file(predicate.place.file), predicate.visible_arity());
        let at = new.at.unwrap_or(visible as usize);
        if predicate.arity as usize >= MAX_ARITY as usize {
            return Err(InvalidRequest::new(format!(
                "a predicate may have at most {MAX_ARITY} arguments"
            )));
        }
        if at > visible as usize {
            let message = format!("the new argument can stand at 1 to {}", visible + 1);
            return Err(InvalidRequest::new(message));
        }
        let is_variable =
            |it: OwnedTerm| it.term().variable().is_some() && it.term().name().as_str() == new.name;
        if new.name.starts_with('_') || !read_term(new.name, home.dialect).is_ok_and(is_variable) {
            let message = format!("`{}` is no name for a variable, such as `Options`", new.name);
            return Err(InvalidRequest::new(message));
        }
        let (value, term) = read_value(home, new.value)?;

        let mut judgement = self.safety.judge(id, Change::Arity);
        judgement.obstacles.extend(self.clash(id, predicate.name, predicate.arity + 1));
        judgement
            .obstacles
            .extend(self.safety.memoized(id).filter(|_| has_named_variable(term.term())));
        if at == 0 {
            self.judge_new_first(id, &mut judgement);
        }
        if predicate.language == Language::Mercury {
            judgement.obstacles = vec![ObstacleKind::Untyped.at(predicate.place)];
        }
        let references = self.references(id);
        let own = self.head_variables(&references, new.name);
        let variable = |reference: &Reference| own.get(&self.clause_of(reference));
        let mut callers =
            references.iter().filter(|it| it.kind.is_called() && variable(it).is_none());
        let stranger = callers.find(|it| !self.has_variables_of(it, term.term()));
        judgement.obstacles.extend(stranger.map(|it| ObstacleKind::UnknownVariable.at(it.place)));

        let added = |reference: &Reference| match (reference.kind, variable(reference)) {
            (ReferenceKind::Template, _) => self.declared(reference, new.name),
            (ReferenceKind::Stored, _) => "_".to_owned(),
            (_, Some(variable)) => variable.clone(),
            (_, None) => value.clone(),
        };
        let mut signature = Signature { wraps: true, ..Signature::of(0..predicate.arity as usize) };
        signature.args.insert(at, None);
        Ok(self.carry_out(vec![(id, judgement, Changed::GainedArgument(at))], |patch, _| {
            let written = self.write_signature(patch, id, &signature, added);
            written.err().map(|obstacle| (id, obstacle)).into_iter().collect()
        }))
    }

    /// Adds what speaks against a variable in the first place, by which no clause can be picked.
    fn judge_new_first(&self, id: PredId, judgement: &mut Judgement) {
        let arity = self.program.predicate(id).arity as usize;
        let order = Permutation::new([arity].into_iter().chain(0..arity).collect());
        let moved =
            self.safety.judge(id, Change::Reorder(&order.expect("each position is there once")));
        if let Some(&(caution, place)) = moved.cautions.iter().find(|it| it.0 == Caution::Reindexed)
        {
            judgement.cautions.push((caution, place));
            judgement.obstacles.extend(moved.obstacles.into_iter().filter(|it| it.place == place));
        }
    }

    /// The variable that each of the predicate's clauses gets, marked with `_` unless it is handed on.
    fn head_variables(
        &self,
        references: &[&Reference],
        name: &str,
    ) -> HashMap<(FileId, usize), String> {
        let clauses =
            references.chunk_by(|one, other| self.clause_of(one) == self.clause_of(other));
        let variable = |clause: &[&Reference]| {
            let head = clause.iter().find(|it| it.kind == ReferenceKind::Head)?;
            let file = self.file(head);
            let mark = if clause.iter().any(|it| it.kind.is_called()) { "" } else { "_" };
            let variable =
                Variables::around(file, file.terms.get(head.term?)).fresh(&format!("{mark}{name}"));
            Some((self.clause_of(head), variable))
        };
        clauses.filter_map(variable).collect()
    }

    /// Whether each named variable of the value means something at a call.
    fn has_variables_of(&self, call: &Reference, value: Term<'_>) -> bool {
        let (file, mut has_all) = (self.file(call), true);
        each_variable(value, &mut |variable, _| {
            let has = |term| is_in_scope(file, file.terms.get(term), variable.name());
            has_all &= variable.name() == Symbol::ANONYMOUS || call.term.is_some_and(has);
        });
        has_all
    }

    /// What a template says of an input, in the words of its neighbours.
    fn declared(&self, template: &Reference, name: &str) -> String {
        let file = self.file(template);
        let Some(term) = template.term.map(|term| file.terms.get(term)) else {
            return format!("+{name}");
        };
        let directive = directive_goal(clause_around(file, term));
        let row = directive.and_then(|it| BuiltinId::find(it.name(), it.arity() as u32));
        let has = |words: &[&str]| term.args().any(|arg| words.iter().any(|word| arg.is(word, 0)));
        match () {
            () if row.is_some_and(|row| row.get().is(Trait::DeclaresTabled)) => "_",
            () if has(&["in", "out"]) || file.language == Language::Mlp && term.arity() == 0 => {
                "in"
            }
            () if has(&["?"]) && !has(&["+"]) => "?",
            () => "+",
        }
        .to_owned()
    }
}

/// The value as it may stand in an argument, and as a term.
fn read_value(file: &SourceFile, text: &str) -> Result<(String, OwnedTerm), InvalidRequest> {
    let invalid = |why: &str| InvalidRequest::new(format!("`{text}` cannot be the value: {why}"));
    let read =
        read_term_with(text, file.dialect, &file.operators).map_err(|it| invalid(it.message()))?;
    let term = read.term();
    if !dict_calls(term).is_empty() {
        return Err(invalid("a call on a dict may fail"));
    }
    let mut is_marked = false;
    each_variable(term, &mut |it, _| {
        is_marked |= it.name().as_str().strip_prefix('_').is_some_and(|it| !it.is_empty())
    });
    if is_marked {
        return Err(invalid(
            "a variable that starts with `_` is marked as unused; rename it first, or write `_`",
        ));
    }
    let text = &text[term.outer_span().range()];
    let is_bare = term.is_parenthesized() || term.priority() < 1000;
    Ok((if is_bare { text.to_owned() } else { format!("({text})") }, read))
}
