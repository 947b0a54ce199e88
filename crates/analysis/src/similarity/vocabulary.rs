//! What counts in a goal, a term and a clause when definitions are matched.

use hornflow_domain::canonical::mix64;
use hornflow_ir::Program;
use hornflow_ir::internal::builtins::BuiltinId;
use hornflow_ir::internal::model::{
    CLOSURE, Callee, Clause, Definition, Expr, Goal, GoalKind, MetaArg, PredId, Predicate,
};
use hornflow_ir::internal::prolog::{ClauseForm, WrittenClause};
use hornflow_syntax::{Notation, Symbol, Term, TermKind};

/// Whether a predicate is more than its clauses, so that only it can stand for itself in a call.
pub(super) fn is_open(predicate: &Predicate) -> bool {
    predicate.dynamic || predicate.multifile || predicate.definition.clauses.is_empty()
}

/// False for the goals whose terms are a set of variables.
pub(super) fn keeps_argument_order(goal: &Goal) -> bool {
    !matches!(goal.kind, GoalKind::Closure { .. } | GoalKind::Scope(_))
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Target {
    /// The goal's label says all.
    Fixed,
    /// It calls a predicate that a clone can stand for.
    Closed(PredId),
}

/// A term with its variables blanked.
pub(super) struct Skeleton {
    pub hash: u64,
    pub nodes: u32,
    is_set: bool,
}

impl Skeleton {
    /// What tells the place of an occurrence of a variable from the others in the term.
    #[inline]
    pub fn place_of(&self, occurrence: usize) -> u64 {
        if self.is_set { 0 } else { occurrence as u64 }
    }
}

/// What only the text of a clause shows.
pub(super) struct Written {
    pub size: u32,
    /// A hash of what lowering drops because no flow depends on it, though behaviour does: `=>`,
    /// `*->`, the module of a callee without source, and where the goals of `setup_call_cleanup`
    /// and its kin part.
    pub mark: u64,
}

pub(super) struct Vocabulary {
    closure: Symbol,
    comma: Symbol,
    truth: Symbol,
    soft_cut: Symbol,
    colon: Symbol,
}

impl Vocabulary {
    pub fn new() -> Vocabulary {
        let [closure, comma, truth, soft_cut, colon] =
            [CLOSURE, ",", "true", "*->", ":"].map(Symbol::new);
        Vocabulary { closure, comma, truth, soft_cut, colon }
    }

    /// The label of a goal in `caller`, without its terms and subgoals.
    #[inline]
    pub fn goal(&self, program: &Program, caller: PredId, goal: &Goal) -> (u64, Target) {
        let mut target = Target::Fixed;
        let (kind, detail) = match goal.kind {
            GoalKind::And => (0, 0),
            GoalKind::Or => (1, 0),
            GoalKind::IfThenElse => (2, 0),
            GoalKind::Not => (3, 0),
            GoalKind::Cut => (4, 0),
            GoalKind::Receive => (5, 0),
            GoalKind::Unify(unification) => (6, unification as u64),
            GoalKind::Closure { supplied } => (7, supplied.into()),
            GoalKind::Element(row) => (8, row.0.into()),
            GoalKind::Wrap(name) => (9, name.stable_hash()),
            GoalKind::Scope(name) => (10, name.stable_hash()),
            GoalKind::Call(Callee::Variable) => (11, 0),
            GoalKind::Call(Callee::Builtin(row)) => (12, row.0.into()),
            GoalKind::Call(Callee::Unknown(name)) => (13, name.stable_hash()),
            GoalKind::Call(Callee::Defined(id)) => {
                if id != caller && is_open(program.predicate(id)) {
                    (14, id.0.into())
                } else {
                    target = Target::Closed(id);
                    (15, 0)
                }
            }
        };
        let shape = kind | u64::from(goal.args.len) << 4 | u64::from(goal.children.len) << 34;
        (mix64(shape, detail), target)
    }

    /// Appends the term's variables to `occurrences`, from left to right.
    #[inline]
    pub fn skeleton(
        &self,
        definition: &Definition,
        expr: &Expr,
        occurrences: &mut Vec<u32>,
    ) -> Skeleton {
        let mut skeleton = Skeleton { hash: 1, nodes: 1, is_set: expr.name == self.closure };
        match expr.variable() {
            Some(variable) => occurrences.push(variable.0),
            None => blank(definition, expr, &mut skeleton, occurrences),
        }
        skeleton
    }

    pub fn written(&self, program: &Program, clause: &Clause) -> Written {
        let file = program.project.file(clause.file);
        let term = file.term(&file.items[clause.item as usize]);
        let rule = WrittenClause::of(term, file.language);
        let matches = rule.is_matching_grammar || matches!(rule.form, ClauseForm::Matching { .. });
        let mut written = Written { size: 0, mark: matches.into() };
        let is_foreign = |module| {
            let home = program.names.of_file(clause.file);
            home.is_some_and(|home| program.names.module(&program.project, home, module).is_none())
        };
        self.measure(term, &is_foreign, &mut written);
        written
    }

    fn measure(
        &self,
        mut term: Term<'_>,
        is_foreign: &dyn Fn(Symbol) -> bool,
        written: &mut Written,
    ) {
        loop {
            written.size += 1;
            let mut args = term.args();
            let Some(last) = args.next_back() else { return };
            match term.notation() {
                Notation::Text => return,
                Notation::Infix if term.name() == self.soft_cut => {
                    written.mark = written.mark.wrapping_add(2);
                }
                Notation::Infix if term.name() == self.colon => {
                    let (module, name) = (term.arg(0), last.name());
                    if module.kind() == TermKind::Atom
                        && last.functor().is_some()
                        && BuiltinId::find(name, last.arity() as u32).is_none()
                        && is_foreign(module.name())
                    {
                        let callee = mix64(module.name().stable_hash(), name.stable_hash());
                        written.mark = written.mark.wrapping_add(callee);
                    }
                }
                Notation::Plain if term.arity() > 1 => {
                    written.mark = written.mark.wrapping_add(self.partings(term));
                }
                _ => {}
            }
            for arg in args {
                if arg.arity() == 0 {
                    written.size += 1
                } else {
                    self.measure(arg, is_foreign, written)
                }
            }
            term = last;
        }
    }

    /// A hash of how many goals each argument holds, if `call` runs all its arguments and some
    /// hold other than one.
    fn partings(&self, call: Term<'_>) -> u64 {
        let is_uneven = |arg: Term<'_>| arg.name() == self.comma || arg.name() == self.truth;
        let runs_all = || {
            let row = BuiltinId::find(call.name(), call.arity() as u32);
            let meta = row.and_then(|row| row.get().meta.as_deref());
            meta.is_some_and(|meta| meta.iter().all(|&arg| arg == MetaArg::Closure(0)))
        };
        if !(call.args().any(is_uneven) && runs_all()) {
            return 0;
        }
        call.args().fold(0, |hash, arg| {
            let rest =
                std::iter::successors(Some(arg), |rest| rest.is(",", 2).then(|| rest.arg(1)));
            mix64(hash, rest.filter(|goal| !goal.is("true", 0)).count() as u64)
        })
    }
}

fn blank<'a>(
    definition: &'a Definition,
    mut expr: &'a Expr,
    skeleton: &mut Skeleton,
    occurrences: &mut Vec<u32>,
) {
    loop {
        skeleton.nodes += 1;
        if let Some(variable) = expr.variable() {
            occurrences.push(variable.0);
            skeleton.hash = mix64(skeleton.hash, 0);
            return;
        }
        let form = u64::from(expr.arity) << 8 | expr.kind as u64;
        skeleton.hash = mix64(skeleton.hash, expr.name.stable_hash() ^ form);
        let Some((last, rest)) = definition.exprs(expr.args()).split_last() else { return };
        rest.iter().for_each(|arg| blank(definition, arg, skeleton, occurrences));
        expr = last;
    }
}
