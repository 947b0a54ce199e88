//! One cheap pass over a definition: its size, its callees, and two hashes that propose clones.

use hornflow_domain::canonical::mix64;
use hornflow_ir::Program;
use hornflow_ir::internal::model::{
    Clause, Definition, Goal, GoalKind, IdxRange, Lists, PredId, Predicate,
};

use crate::similarity::vocabulary::{Target, Vocabulary, keeps_argument_order};

/// What is known of a predicate before any other is looked at.
#[derive(Clone, Copy, Default)]
pub(super) struct Outline {
    /// A hash of the clauses in their order, less the names of variables and of closed callees.
    pub ordered: u64,
    /// The flow signature: a hash of the goals, and of the places where each variable occurs. It
    /// knows no modes, and no order of arguments, clauses or goals.
    pub flow: u64,
    /// The functors, constants and variables as written.
    pub size: u32,
    /// The cost of a pass over the definition.
    pub weight: u32,
}

/// Outlines one predicate after another.
pub(super) struct Outliner<'a> {
    program: &'a Program,
    vocabulary: &'a Vocabulary,
    outline: Outline,
    /// For each variable of the clause, its number by first occurrence (from 1), and its places.
    variables: Vec<(u32, u64)>,
    seen: u32,
    occurrences: Vec<u32>,
    calls: Vec<u32>,
    /// The closed callees of each predicate so far, one for each call, in text order.
    pub callees: Lists,
}

impl<'a> Outliner<'a> {
    pub fn new(program: &'a Program, vocabulary: &'a Vocabulary) -> Outliner<'a> {
        Outliner {
            program,
            vocabulary,
            outline: Outline::default(),
            variables: Vec::new(),
            seen: 0,
            occurrences: Vec::new(),
            calls: Vec::new(),
            callees: Lists::default(),
        }
    }

    pub fn outline(&mut self, id: PredId, predicate: &Predicate) -> Outline {
        self.outline = Outline { ordered: predicate.arity.into(), ..Outline::default() };
        for clause in &predicate.definition.clauses {
            let flow = self.clause(id, &predicate.definition, clause);
            self.outline.flow = self.outline.flow.wrapping_add(flow);
        }
        self.callees.push(self.calls.drain(..));
        self.outline
    }

    fn clause(&mut self, id: PredId, definition: &Definition, clause: &Clause) -> u64 {
        let written = self.vocabulary.written(self.program, clause);
        self.outline.size = self.outline.size.saturating_add(written.size);
        self.variables.clear();
        self.variables.resize(clause.variables as usize, (0, 0));
        self.seen = 0;
        self.record(written.mark);
        let head = self.arguments(definition, clause.head, 0, false);
        let body = self.goal(id, definition, &clause.body);
        let used = self.variables.iter().filter(|&&(number, _)| number > 0);
        let flows = used.fold(head, |sum, &(_, places)| sum.wrapping_add(mix64(places, 0)));
        mix64(flows, body ^ written.mark)
    }

    fn goal(&mut self, id: PredId, definition: &Definition, goal: &Goal) -> u64 {
        let (label, target) = self.vocabulary.goal(self.program, id, goal);
        self.record(label);
        if let Target::Closed(callee) = target {
            self.calls.push(callee.0);
        }
        let positional = target == Target::Fixed && keeps_argument_order(goal);
        let mut sum = self.arguments(definition, goal.args, label, positional);
        for (index, child) in (1..).zip(definition.goals(goal.children)) {
            let place = if goal.kind == GoalKind::IfThenElse { index } else { 0 };
            sum = sum.wrapping_add(self.goal(id, definition, child).rotate_left(place));
        }
        mix64(label, sum)
    }

    fn arguments(
        &mut self,
        definition: &Definition,
        args: IdxRange,
        label: u64,
        positional: bool,
    ) -> u64 {
        let mut sum = 0u64;
        for (position, arg) in (1..).zip(definition.exprs(args)) {
            self.occurrences.clear();
            let skeleton = self.vocabulary.skeleton(definition, arg, &mut self.occurrences);
            self.record(skeleton.hash);
            self.outline.weight = self.outline.weight.saturating_add(skeleton.nodes);
            let place = mix64(label ^ if positional { position } else { 0 }, skeleton.hash);
            sum = sum.wrapping_add(place);
            for index in 0..self.occurrences.len() {
                let (number, places) = &mut self.variables[self.occurrences[index] as usize];
                if *number == 0 {
                    self.seen += 1;
                    *number = self.seen;
                }
                *places = places.wrapping_add(mix64(place, skeleton.place_of(index)));
                let number = *number;
                self.record(number.into());
            }
        }
        sum
    }

    #[inline]
    fn record(&mut self, value: u64) {
        self.outline.ordered = mix64(self.outline.ordered, value);
    }
}
