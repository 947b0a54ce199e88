//! A cheap summary of how the clauses use each argument. It orders most without labelling a graph.
//!
//! Definitions with the same [form](super::form) have the same signatures, so these never separate
//! arguments that a symmetry exchanges.

use std::cmp::Reverse;
use std::sync::OnceLock;

use hornflow_domain::canonical::mix64;
use hornflow_ir::Program;
use hornflow_ir::internal::model::{Callee, Clause, Definition, Expr, Goal, GoalKind, PredId};
use smallvec::SmallVec;

use super::colour;

/// A signature of depth `d` sees `d` calls down.
pub(super) const DEPTHS: usize = 3;

/// Sorts first what the heads match on, and last what is not used.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Signature {
    /// The clauses in whose head it is no variable.
    patterns: Reverse<u64>,
    /// The other occurrences of its variables.
    uses: Reverse<u64>,
    hash: u64,
}

/// The signatures of a program's predicates, each worked out when it is first needed.
pub(super) struct Signatures(Vec<[OnceLock<Box<[Signature]>>; DEPTHS]>);

impl Signatures {
    pub fn new(program: &Program) -> Signatures {
        Signatures(program.predicates.iter().map(|_| Default::default()).collect())
    }

    pub fn of(&self, program: &Program, id: PredId, depth: usize) -> &[Signature] {
        self.0[id.index()][depth].get_or_init(|| {
            let predicate = program.predicate(id);
            let below = depth.checked_sub(1);
            let before = below.map(|below| self.of(program, id, below));
            let mut signatures = vec![Signature::default(); predicate.arity as usize];
            let mut add = |definition: &Definition| {
                let (variables, occurrences) = Default::default();
                let mut summary =
                    Summary { all: self, program, definition, below, variables, occurrences };
                for clause in &definition.clauses {
                    summary.clause(clause, before, &mut signatures);
                }
            };
            add(&predicate.definition);
            program.resolver().unfold(&predicate.definition).for_each(|rows| add(&rows));
            signatures.into()
        })
    }
}

#[derive(Clone, Copy, Default)]
struct Variable {
    colour: u64,
    /// The colour that it gets after this round.
    next: u64,
    occurrences: u64,
}

struct Summary<'a> {
    all: &'a Signatures,
    program: &'a Program,
    definition: &'a Definition,
    /// The depth of the signatures that stand for callees' positions.
    below: Option<usize>,
    variables: SmallVec<[Variable; 32]>,
    /// The variables of the terms just hashed, each with its path.
    occurrences: SmallVec<[(usize, u64); 32]>,
}

impl Summary<'_> {
    fn clause(&mut self, clause: &Clause, before: Option<&[Signature]>, sums: &mut [Signature]) {
        self.variables.clear();
        self.variables.resize(clause.variables as usize, Variable::default());
        let head = self.definition.exprs(clause.head);
        let mut whole = 0;
        for _ in 0..if self.below.is_some() { 2 } else { 1 } {
            self.variables.iter_mut().for_each(|variable| variable.occurrences = 0);
            let port = |position: usize| before.map_or(0, |before| before[position].hash);
            whole = self.terms(0, head, port).wrapping_add(self.goal(&clause.body, 1));
            self.variables.iter_mut().for_each(|variable| variable.colour = variable.next);
        }
        for (expr, sum) in head.iter().zip(sums) {
            sum.hash = sum.hash.wrapping_add(mix64(whole, self.term(expr, 0)));
            sum.patterns.0 += u64::from(expr.variable().is_none());
            for (variable, _) in self.occurrences.drain(..) {
                sum.uses.0 += self.variables[variable].occurrences - 1;
            }
        }
    }

    fn goal(&mut self, goal: &Goal, context: u64) -> u64 {
        let args = self.definition.exprs(goal.args);
        if let GoalKind::Call(Callee::Defined(callee)) = goal.kind
            && !self.program.predicate(callee).definition.clauses.is_empty()
        {
            let ports = self.below.map(|below| self.all.of(self.program, callee, below));
            let port = |position: usize| ports.map_or(0, |ports| ports[position].hash);
            return self.terms(context, args, port);
        }
        let own = mix64(context, colour::goal(self.program, goal.kind));
        let is_ordered = colour::is_ordered_goal(goal.kind);
        let mut sum =
            self.terms(own, args, |position| if is_ordered { position as u64 } else { 0 });
        for (role, child) in colour::subgoals(self.definition, goal) {
            sum = sum.wrapping_add(self.goal(child, mix64(own, role)));
        }
        mix64(sum, 0)
    }

    /// Hashes the terms of a head or goal, and adds to the next colour of each variable in them.
    fn terms(&mut self, context: u64, args: &[Expr], port: impl Fn(usize) -> u64) -> u64 {
        let hashes = args.iter().enumerate().map(|(position, arg)| self.term(arg, port(position)));
        let hash = mix64(context, hashes.fold(0, u64::wrapping_add));
        for (variable, path) in self.occurrences.drain(..) {
            let variable = &mut self.variables[variable];
            variable.next = variable.next.wrapping_add(mix64(hash, path));
            variable.occurrences += 1;
        }
        hash
    }

    /// The sum over a term's leaves, each hashed with the path to it.
    fn term<'e>(&mut self, mut expr: &'e Expr, mut path: u64) -> u64
    where
        Self: 'e,
    {
        let (mut sum, mut is_rule) = (0u64, false);
        loop {
            if let Some(variable) = expr.variable() {
                self.occurrences.push((variable.index(), path));
                return sum.wrapping_add(mix64(path, self.variables[variable.index()].colour));
            }
            // `\rule(…)` in an HTML term is a call, whose name and order of arguments may change.
            path = mix64(path, if is_rule { expr.arity.into() } else { colour::functor(expr) });
            let Some((last, rest)) = self.definition.exprs(expr.args()).split_last() else {
                return sum.wrapping_add(path);
            };
            let is_ordered = !is_rule && colour::is_ordered_term(expr);
            let step = |index: usize| path.wrapping_add(if is_ordered { index as u64 } else { 0 });
            for (index, arg) in rest.iter().enumerate() {
                sum = sum.wrapping_add(self.term(arg, step(index)));
            }
            is_rule = rest.is_empty() && expr.name.as_str() == "\\";
            (expr, path) = (last, step(rest.len()));
        }
    }
}
