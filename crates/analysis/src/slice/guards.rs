//! The tests that decide whether the atoms of a slice run.

use hashbrown::HashMap;
use hornflow_ir::internal::model::{
    Atom, Callee, FlatClause, Op, ProcId, Procedure, Procedures, Step,
};
use hornflow_ir::{Mode, Program};

use super::SlicePoint;
use crate::roles::is_pure;

/// How many calls deep a test is looked for. A predicate that goes deeper is taken to have one.
const DEPTH: u32 = 8;

/// The points of the guards, in no order. Some may be in the slice.
pub(super) fn find(program: &Program, flat: &Procedures, slice: &[SlicePoint]) -> Vec<u32> {
    let mut finder = Finder { program, flat, may_fail: HashMap::new(), found: Vec::new() };
    // For each procedure, its last clause with a point of the slice.
    let mut last_clauses = HashMap::new();
    for points in slice.chunk_by(|a, b| (a.procedure, a.clause) == (b.procedure, b.clause)) {
        let (id, clause, _) = flat.locate(points[0].point);
        finder.within(flat.get(id), clause, points);
        let last = last_clauses.entry(id).or_insert(clause.source);
        *last = clause.source.max(*last);
    }
    for (id, last) in last_clauses {
        let procedure = flat.get(id);
        for clause in procedure.clauses.iter().filter(|clause| clause.source < last) {
            finder.before_cut(procedure, clause);
        }
    }
    finder.found
}

struct Finder<'a> {
    program: &'a Program,
    flat: &'a Procedures,
    may_fail: HashMap<ProcId, bool>,
    found: Vec<u32>,
}

/// A disjunction, if-then-else or negation that is being read, or the body itself.
#[derive(Default)]
struct Bracket {
    is_negation: bool,
    /// Of the current branch.
    tests: Vec<u32>,
    has_slice: bool,
    /// What guards the slice in the finished branches.
    guards: Vec<u32>,
    /// The tests of the finished branches that hold nothing of the slice.
    other_tests: Vec<u32>,
    condition: Vec<u32>,
    any_has_slice: bool,
    /// Some finished branch has no test.
    is_open: bool,
    /// Some branch holds a `fail`.
    fails: bool,
}

impl Bracket {
    fn end_branch(&mut self) {
        let has_slice = std::mem::take(&mut self.has_slice);
        self.any_has_slice |= has_slice;
        self.is_open |= self.tests.is_empty();
        let tests = if has_slice { &mut self.guards } else { &mut self.other_tests };
        tests.append(&mut self.tests);
    }
}

impl Finder<'_> {
    /// The tests that stand in a conjunction with a point, and the conditions of its branches.
    fn within(&mut self, procedure: &Procedure, clause: &FlatClause, slice: &[SlicePoint]) {
        let (mut current, mut outer) = (Bracket::default(), Vec::new());
        let mut atoms = (clause.first_point..).zip(procedure.atoms(clause));
        // The number of open conditions and negations.
        let mut asking = 0;
        for &step in procedure.steps(clause) {
            match step {
                Step::Atom => {
                    let Some((point, atom)) = atoms.next() else { break };
                    if slice.binary_search_by_key(&point, |one| one.point).is_ok() {
                        current.has_slice = true;
                    }
                    if self.is_test(procedure, atom, asking > 0, DEPTH) {
                        current.tests.push(point);
                    }
                }
                Step::Or | Step::If | Step::Not => {
                    asking += u32::from(step != Step::Or);
                    let inner = Bracket { is_negation: step == Step::Not, ..Bracket::default() };
                    outer.push(std::mem::replace(&mut current, inner));
                }
                Step::Then => {
                    asking -= 1;
                    current.condition = std::mem::take(&mut current.tests);
                }
                Step::Else => current.end_branch(),
                Step::End => {
                    current.end_branch();
                    asking -= u32::from(current.is_negation);
                    let mut done = std::mem::replace(&mut current, outer.pop().unwrap_or_default());
                    current.has_slice |= done.any_has_slice;
                    let is_one_test = done.is_negation || done.fails || !done.is_open;
                    if done.any_has_slice || is_one_test {
                        current.tests.append(&mut done.condition);
                        current.tests.append(&mut done.guards);
                    }
                    if !done.any_has_slice && is_one_test {
                        current.tests.append(&mut done.other_tests);
                    }
                }
                Step::Fail => current.fails = true,
                Step::Cut => {}
            }
        }
        self.found.append(&mut current.tests);
    }

    /// The tests before a clause's cut, which must fail for a later clause to run.
    fn before_cut(&mut self, procedure: &Procedure, clause: &FlatClause) {
        let steps = procedure.steps(clause);
        let Some(cut) = steps.iter().position(|&step| step == Step::Cut) else { return };
        let count = steps[..cut].iter().filter(|&&step| step == Step::Atom).count();
        for (point, atom) in (clause.first_point..).zip(&procedure.atoms(clause)[..count]) {
            if self.is_test(procedure, atom, true, DEPTH) {
                self.found.push(point);
            }
        }
    }

    /// Whether the atom serves as a test. With `is_asking`, it stands in a condition, in a negation
    /// or before a cut, where every call does.
    fn is_test(&mut self, procedure: &Procedure, atom: &Atom, is_asking: bool, depth: u32) -> bool {
        let only_reads = procedure.operands(atom).iter().all(|operand| operand.mode() == Mode::In);
        match atom.op {
            Op::Test | Op::MatchGround(_) | Op::Deconstruct(_) => true,
            Op::Call(_) | Op::External { .. } if is_asking => true,
            Op::Call(callee) => only_reads && self.may_fail(callee, depth),
            Op::External { callee, .. } => {
                only_reads
                    && (!matches!(callee, Callee::Builtin(_)) || is_pure(self.program, callee))
            }
            Op::Construct(_) | Op::BuildGround(_) | Op::Assign | Op::Receive => false,
        }
    }

    fn may_fail(&mut self, id: ProcId, depth: u32) -> bool {
        if let Some(&known) = self.may_fail.get(&id) {
            return known;
        }
        self.may_fail.insert(id, false);
        let procedure = self.flat.get(id);
        let answer = depth == 0
            || procedure.steps.contains(&Step::Fail)
            || procedure.atoms.iter().any(|atom| self.is_test(procedure, atom, false, depth - 1));
        self.may_fail.insert(id, answer);
        answer
    }
}
