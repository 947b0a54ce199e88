//! The atoms and steps of the procedure being flattened.

use hornflow_syntax::Span;

use crate::model::flat::{Atom, Op, Operand, Step, Var};
use crate::model::mode::Mode;
use crate::model::origin::IdxRange;

#[derive(Default)]
pub(super) struct Code {
    pub atoms: Vec<Atom>,
    pub steps: Vec<Step>,
    pub operands: Vec<Operand>,
}

#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub atoms: usize,
    pub steps: usize,
    pub operands: usize,
}

#[inline]
pub(super) fn input(var: Var) -> Operand {
    Operand::new(var, Mode::In)
}

#[inline]
pub(super) fn output(var: Var) -> Operand {
    Operand::new(var, Mode::Out)
}

impl Code {
    #[inline]
    pub fn atom(&mut self, op: Op, operands: impl IntoIterator<Item = Operand>, span: Span) {
        let start = self.operands.len();
        self.operands.extend(operands);
        self.atoms.push(Atom { op, operands: IdxRange::between(start, self.operands.len()), span });
        self.steps.push(Step::Atom);
    }

    pub fn assign(&mut self, target: Var, source: Var, span: Span) {
        self.atom(Op::Assign, [output(target), input(source)], span);
    }

    pub fn test(&mut self, one: Var, other: Var, span: Span) {
        self.atom(Op::Test, [input(one), input(other)], span);
    }

    /// Binds `target` from each of the sources alike, in a branch for each.
    pub fn either(&mut self, op: Op, target: Var, sources: &[(Var, Span)]) {
        let several = sources.len() > 1;
        for (index, &(source, span)) in sources.iter().enumerate() {
            self.steps.extend(several.then_some(if index == 0 { Step::Or } else { Step::Else }));
            self.atom(op, [output(target), input(source)], span);
        }
        self.steps.extend(several.then_some(Step::End));
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        Mark { atoms: self.atoms.len(), steps: self.steps.len(), operands: self.operands.len() }
    }

    pub fn roll_back(&mut self, to: Mark) {
        self.atoms.truncate(to.atoms);
        self.steps.truncate(to.steps);
        self.operands.truncate(to.operands);
    }
}
