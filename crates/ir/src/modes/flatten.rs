//! Flattens one predicate in one mode to the paper's four unifications and calls.
//!
//! A goal is first *attempted*. If it needs a variable that is not bound yet it is delayed, and
//! tried again when that changes. Where no order works, one goal is *forced*: it reads its variables
//! as they are, and the procedure becomes approximate or, in a strict language, wrong.

mod bindings;
mod call;
mod choice;
mod code;
mod control;
mod dead;
mod effects;
mod faults;
mod head;
mod notes;
mod receive;
mod schedule;
mod terms;
mod unify;

use hornflow_syntax::{Diagnostic, Symbol};

use self::bindings::Bindings;
use self::code::Code;
use self::faults::Fault;
use self::schedule::Wait;
use crate::front::builder::take_tight;
use crate::model::definition::{CLOSURE, Clause, Definition, Expr, Goal, GoalKind};
use crate::model::flat::{
    Approximation, FlatClause, Operand, Procedure, Reason, Var, VariableInfo,
};
use crate::model::mode::{Mode, Modes};
use crate::model::origin::{FileId, IdxRange};
use crate::model::predicate::{Asserts, PredId, Predicate};
use crate::modes::procedures::{Entry, Table};
use crate::modes::sharing::Note;
use crate::program::Program;
use crate::source::project::Language;

/// An index into [`Definition::exprs`].
type ExprId = u32;

/// The scheduling budget of a clause, for each goal and each occurrence of a variable. Once it is
/// spent, no goal is delayed.
const FUEL_PER_NODE: usize = 256;

/// A procedure, with the procedures that it needs to be made.
pub(crate) struct Flattened {
    pub procedure: Procedure,
    /// Calls in a mode that has no procedure yet. The atom's callee is a stand-in.
    pub requests: Vec<Request>,
    /// In the order of their atoms.
    pub notes: Vec<Note>,
    pub errors: Vec<(FileId, Diagnostic)>,
}

pub(crate) struct Request {
    pub atom: u32,
    pub callee: Entry,
}

/// The buffers that one procedure after another is flattened in.
#[derive(Default)]
pub(crate) struct Scratch {
    bindings: Bindings,
    code: Code,
    faults: Vec<Fault>,
    requests: Vec<Request>,
    notes: Vec<Note>,
    dead: Vec<IdxRange>,
    /// What the goals that are blocked now wait for.
    waits: Vec<Wait>,
    /// Operands of the atoms under construction.
    stack: Vec<Var>,
    clauses: Vec<FlatClause>,
    variables: Vec<VariableInfo>,
}

struct Flattener<'a> {
    program: &'a Program,
    table: &'a Table,
    id: PredId,
    predicate: &'a Predicate,
    definition: &'a Definition,
    modes: &'a Modes,
    language: Language,
    closure: Symbol,
    /// False after a goal that cannot succeed.
    reachable: bool,
    /// True after a test that fails in this mode.
    is_dead: bool,
    /// The clause is Prolog, and has no closure that may run later than it is written.
    runs_in_order: bool,
    file: FileId,
    fuel: usize,
    at: Scratch,
}

/// A state to go back to when an attempt is blocked.
#[derive(Clone, Copy)]
struct Checkpoint {
    bindings: bindings::Mark,
    code: code::Mark,
    faults: usize,
    requests: usize,
    notes: usize,
    dead: usize,
    is_dead: bool,
    reachable: bool,
}

impl Scratch {
    pub fn flatten(&mut self, program: &Program, table: &Table, entry: &Entry) -> Flattened {
        let Entry { predicate: id, ref modes, source: mode_source } = *entry;
        let predicate = program.predicate(id);
        let definition = &predicate.definition;
        let mut flattener = Flattener {
            program,
            table,
            id,
            predicate,
            definition,
            modes,
            language: predicate.language,
            closure: Symbol::new(CLOSURE),
            reachable: true,
            is_dead: false,
            runs_in_order: false,
            file: predicate.place.file,
            fuel: 0,
            at: std::mem::take(self),
        };
        let (mut approximations, mut errors) = (definition.approximations.clone(), Vec::new());
        let is_own = |only_for: u32| {
            table.modes_of(id, &predicate.declarations[only_for as usize]) == *modes
        };
        let has_own = definition.clauses.iter().any(|clause| clause.only_for.is_none_or(is_own));
        let mut is_committed = false;
        for (index, clause) in definition.clauses.iter().enumerate() {
            if !has_own || clause.only_for.is_none_or(is_own) {
                let (start, arguments) = flattener.clause(clause, &mut is_committed);
                flattener.report(clause, start, &mut approximations, &mut errors);
                flattener.finish_clause(index, start, &arguments);
            }
        }
        if predicate.dynamic && predicate.asserts == Asserts::Unknown {
            approximations.push(Approximation {
                reason: Reason::Dynamic,
                subject: None,
                place: predicate.place,
            });
        }
        Approximation::sort(&mut approximations);

        *self = flattener.at;
        let procedure = Procedure {
            predicate: id,
            modes: modes.clone(),
            mode_source,
            tie_broken: table.is_tie_broken(id),
            is_left_out: false,
            clauses: take_tight(&mut self.clauses),
            atoms: take_tight(&mut self.code.atoms),
            steps: take_tight(&mut self.code.steps),
            operands: take_tight(&mut self.code.operands),
            variables: take_tight(&mut self.variables),
            links: Vec::new(),
            dead: take_tight(&mut self.dead),
            approximations,
        };
        let notes = take_tight(&mut self.notes);
        Flattened { procedure, requests: std::mem::take(&mut self.requests), notes, errors }
    }
}

impl<'a> Flattener<'a> {
    /// Gives where the clause's code starts, and the variable that holds each argument.
    /// `is_committed` says whether the clauses so far leave no call to this one and the next.
    fn clause(
        &mut self,
        clause: &'a Clause,
        is_committed: &mut bool,
    ) -> (code::Mark, head::Arguments) {
        self.at.bindings.start(clause.variables);
        let start = self.checkpoint();
        (self.file, self.runs_in_order) = (clause.file, self.language == Language::Prolog);
        (self.reachable, self.fuel) = (true, FUEL_PER_NODE);
        self.count_occurrences(clause.head);
        self.definition.each_goal(&clause.body, &mut |goal| {
            self.fuel += FUEL_PER_NODE;
            self.runs_in_order &= goal.kind != GoalKind::Wrap(self.closure);
            if !lists_variables_again(goal) {
                self.count_occurrences(goal.args);
            }
        });
        let arguments = self.enter(clause.head);
        let is_never_tried = *is_committed;
        *is_committed |= self.surely_commits(clause);
        let outcome = self.conjunction(&clause.body, None, true);
        debug_assert!(outcome.is_ok(), "a forced goal is never blocked");
        self.leave(clause.head, &arguments);
        self.bury(start);
        // Its flows stay, as no profile depends on the order of clauses.
        if is_never_tried {
            self.forgive(start);
        }
        (start.code, arguments)
    }

    fn count_occurrences(&mut self, terms: IdxRange) {
        for term in self.definition.exprs(terms) {
            self.definition.each_variable(term, &mut |variable, expr| {
                self.fuel += FUEL_PER_NODE;
                self.at
                    .bindings
                    .count(Var(variable.0), Some(expr.name).filter(|&it| it != Symbol::ANONYMOUS));
            });
        }
    }

    /// Numbers the variables that are used without gaps, arguments first.
    fn finish_clause(&mut self, source: usize, start: code::Mark, arguments: &[Var]) {
        let Scratch { bindings, code, variables, clauses, .. } = &mut self.at;
        let first = variables.len();
        let mut number = bindings.numbering(variables);
        arguments.iter().for_each(|&argument| _ = number(argument, Mode::In));
        for operand in &mut code.operands[start.operands..] {
            *operand = Operand::new(number(operand.var(), operand.mode()), operand.mode());
        }
        drop(number);
        clauses.push(FlatClause {
            source: source as u32,
            file: self.definition.clauses[source].file,
            first_point: 0,
            atoms: IdxRange::between(start.atoms, code.atoms.len()),
            steps: IdxRange::between(start.steps, code.steps.len()),
            variables: IdxRange::between(first, variables.len()),
        });
    }

    #[inline]
    fn expr(&self, id: ExprId) -> &'a Expr {
        &self.definition.exprs[id as usize]
    }

    #[inline]
    fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            bindings: self.at.bindings.mark(),
            code: self.at.code.mark(),
            faults: self.at.faults.len(),
            requests: self.at.requests.len(),
            notes: self.at.notes.len(),
            dead: self.at.dead.len(),
            is_dead: self.is_dead,
            reachable: self.reachable,
        }
    }

    fn roll_back(&mut self, to: Checkpoint) {
        self.at.bindings.roll_back(to.bindings);
        self.at.code.roll_back(to.code);
        self.at.faults.truncate(to.faults);
        self.at.requests.truncate(to.requests);
        self.at.notes.truncate(to.notes);
        self.at.dead.truncate(to.dead);
        (self.reachable, self.is_dead) = (to.reachable, to.is_dead);
    }
}

/// Whether a goal's own terms only repeat variables that occur elsewhere.
fn lists_variables_again(goal: &Goal) -> bool {
    matches!(goal.kind, GoalKind::Scope(_) | GoalKind::Closure { .. })
}

fn ids(terms: IdxRange) -> std::ops::Range<ExprId> {
    terms.start..terms.start + terms.len
}
