//! Which tests pick between the values that clauses and branches bind.

use hornflow_ir::Mode;
use hornflow_ir::internal::builtins::Trait;
use hornflow_ir::internal::model::{Atom, Callee, FlatClause, Op, Procedure, Step, Var};

use super::kinship::Kinship;
use super::links::{Link, Links, operand_nodes};
use super::purity::is_pure;
use super::trace::Known;
use crate::dataflow::flow::NodeId;

/// A disjunction, if-then-else or negation that is being read, or the body itself.
#[derive(Default)]
struct Bracket {
    /// Every atom counts as a test: in a condition, in a negation, or before a cut.
    is_asking: bool,
    /// The current branch has had nothing but tests so far.
    is_leading: bool,
    is_negation: bool,
    branch: u32,
    tested: Vec<NodeId>,
    bound: Vec<(Var, u32, NodeId)>,
}

/// Whether more than one clause binds an output, so that picking a clause picks a value.
pub(super) fn has_rival_clauses(procedure: &Procedure) -> bool {
    let binds = |atom: &Atom| {
        let mut operands = procedure.operands(atom).iter();
        operands.any(|it| it.mode() == Mode::Out && it.var().index() < procedure.modes.len())
    };
    procedure.clauses.iter().filter(|it| procedure.atoms(it).iter().any(binds)).nth(1).is_some()
}

/// Links each tested value to the variables that rival branches bind, and with `has_rivals` to the
/// outputs.
pub(super) fn link(
    links: &mut Links,
    known: Known<'_>,
    procedure: &Procedure,
    clause: &FlatClause,
    has_rivals: bool,
) {
    let steps = procedure.steps(clause);
    let is_asking = has_outer_cut(steps);
    let (mut current, mut outer) =
        (Bracket { is_asking, is_leading: true, ..Bracket::default() }, Vec::new());
    let mut atoms = (0..).zip(procedure.atoms(clause));
    for &step in steps {
        match step {
            Step::Atom => {
                let Some((index, atom)) = atoms.next() else { break };
                let with = |mode| operand_nodes(&links.graph, procedure, atom, index, mode);
                let is_call = matches!(atom.op, Op::Call(_) | Op::External { .. });
                let is_test = is_test(known, procedure, atom);
                current.is_leading &= is_test || !is_call;
                if current.is_asking && (is_test || is_call) || current.is_leading && is_test {
                    let used = with(Mode::In).filter(|&(at, _)| !ignores(known, atom, at));
                    current.tested.extend(used.map(|(_, node)| node));
                }
                let operands = procedure.operands(atom);
                let bound = with(Mode::Out).filter(|_| !outer.is_empty());
                current.bound.extend(
                    bound.map(|(at, node)| (operands[at as usize].var(), current.branch, node)),
                );
            }
            Step::Or | Step::If | Step::Not => {
                let (is_asking, is_negation) = (step != Step::Or, step == Step::Not);
                let is_leading = !is_asking;
                let inner = Bracket { is_asking, is_leading, is_negation, ..Bracket::default() };
                outer.push(std::mem::replace(&mut current, inner));
            }
            Step::Then | Step::Cut => (current.is_asking, current.is_leading) = (false, false),
            Step::Else => (current.branch, current.is_leading) = (current.branch + 1, true),
            Step::End => {
                let mut done = std::mem::replace(&mut current, outer.pop().unwrap_or_default());
                done.bound.sort_unstable();
                let by_variable = || done.bound.chunk_by(|one, other| one.0 == other.0);
                let rivals = by_variable().filter(|all| all[0].1 != all[all.len() - 1].1);
                choose(links, &done.tested, rivals.map(|all| all[0].2));
                if !done.is_negation && !outer.is_empty() {
                    let branch = current.branch;
                    current.bound.extend(by_variable().map(|all| (all[0].0, branch, all[0].2)));
                }
                current.is_leading &= done.is_negation;
                if current.is_asking || current.is_leading {
                    current.tested.append(&mut done.tested);
                }
            }
            Step::Fail => {}
        }
    }
    if has_rivals {
        let outputs = (0..).zip(&procedure.modes).filter(|(_, mode)| **mode == Mode::Out);
        choose(links, &current.tested, outputs.map(|(node, _)| node));
    }
}

fn choose(links: &mut Links, tested: &[NodeId], chosen: impl Iterator<Item = NodeId>) {
    if !tested.is_empty() {
        let junction = links.junction();
        links.all.extend(tested.iter().map(|&node| (node, Link::Flow(junction, Kinship::CHOSEN))));
        links.all.extend(chosen.map(|node| (junction, Link::Flow(node, Kinship::SAME))));
    }
}

fn has_outer_cut(steps: &[Step]) -> bool {
    let mut depth = 0;
    steps.iter().any(|step| {
        match step {
            Step::Or | Step::If | Step::Not => depth += 1,
            Step::End => depth -= 1,
            _ => {}
        }
        *step == Step::Cut && depth == 0
    })
}

/// Whether an atom is there to succeed or fail.
fn is_test(known: Known<'_>, procedure: &Procedure, atom: &Atom) -> bool {
    let only_reads = || procedure.operands(atom).iter().all(|it| it.mode() == Mode::In);
    match atom.op {
        Op::Deconstruct(_) | Op::MatchGround(_) | Op::Test => true,
        Op::External { callee, .. } => only_reads() && is_pure(known.program(), callee),
        Op::Call(callee) => {
            only_reads() && known.of(callee).iter().all(|it| !it.consumed && !it.called)
        }
        _ => false,
    }
}

/// Whether an operand is known to have no say in whether the atom succeeds.
fn ignores(known: Known<'_>, atom: &Atom, operand: u32) -> bool {
    match atom.op {
        Op::Call(callee) => known.of(callee).get(operand as usize).is_none_or(|it| !it.tested),
        Op::External { callee: Callee::Builtin(row), .. } => !row.get().is(Trait::Pure),
        _ => false,
    }
}
