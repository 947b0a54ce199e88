//! The terms that a flat clause builds and takes apart around a call.

use hashbrown::{HashMap, HashSet};
use hornflow_ir::internal::model::{Op, Var};
use hornflow_ir::{Mode, Program};
use hornflow_syntax::Symbol;

use super::clause::ClauseView;
use super::graph::Node;

/// For each variable, the atom that builds it, takes it apart or assigns it. None if several do.
pub(super) struct Shapes {
    atoms: HashMap<Var, Option<usize>>,
}

impl Shapes {
    pub fn of(view: &ClauseView<'_>) -> Shapes {
        let mut atoms = HashMap::new();
        for (index, atom) in view.atoms().iter().enumerate() {
            if let Op::Construct(_) | Op::Deconstruct(_) | Op::BuildGround(_) | Op::Assign = atom.op
            {
                let variable = view.variable(index, 0);
                atoms.entry(variable).and_modify(|known| *known = None).or_insert(Some(index));
            }
        }
        Shapes { atoms }
    }

    /// The atom that builds or takes apart an operand, past any assignments.
    fn shape(&self, view: &ClauseView<'_>, mut atom: usize, mut position: usize) -> Option<usize> {
        for _ in 0..=self.atoms.len() {
            atom = (*self.atoms.get(&view.variable(atom, position))?)?;
            if view.atoms()[atom].op != Op::Assign {
                return Some(atom);
            }
            position = 1;
        }
        None
    }

    /// The name of an operand's term.
    pub fn name(
        &self,
        program: &Program,
        view: &ClauseView<'_>,
        atom: usize,
        position: usize,
    ) -> Option<Symbol> {
        let definition = &program.predicate(view.procedure.predicate).definition;
        match view.atoms()[self.shape(view, atom, position)?].op {
            Op::Construct(functor) | Op::Deconstruct(functor) => Some(functor.name),
            Op::BuildGround(term) => Some(definition.exprs[term as usize].name),
            _ => None,
        }
    }

    /// The atom with the head of the clause that an operand holds, and any module before it.
    pub fn head(
        &self,
        program: &Program,
        view: &ClauseView<'_>,
        mut atom: usize,
        mut position: usize,
    ) -> Option<(usize, Option<Symbol>)> {
        let mut module = None;
        for _ in 0..=self.atoms.len() {
            atom = self.shape(view, atom, position)?;
            let (Op::Construct(functor) | Op::Deconstruct(functor)) = view.atoms()[atom].op else {
                return Some((atom, module));
            };
            match (functor.name.as_str(), functor.arity) {
                (":", 2) => (module, position) = (self.name(program, view, atom, 1), 2),
                (":-", 2) => position = 1,
                _ => return Some((atom, module)),
            }
        }
        None
    }

    /// The atom that joins a head and a body in a call's first argument.
    pub fn body(&self, view: &ClauseView<'_>, call: usize) -> Option<usize> {
        let is = |atom: usize, name: &str| {
            let op = view.atoms()[atom].op;
            matches!(op, Op::Construct(of) if of.name.as_str() == name && of.arity == 2)
        };
        let outer = self.shape(view, call, 0)?;
        let inner = if is(outer, ":") { self.shape(view, outer, 2)? } else { outer };
        is(inner, ":-").then_some(inner)
    }

    /// The nodes that a reading atom binds for the term at an operand of `atom`.
    pub fn bound_by(
        &self,
        view: &ClauseView<'_>,
        reader: usize,
        atom: usize,
        position: usize,
    ) -> Vec<Node> {
        if let Some((node, Mode::Out)) = view.operand(atom, position) {
            return vec![node];
        }
        let (mut inside, mut work) = (HashSet::new(), vec![view.variable(atom, position)]);
        while let Some(next) = work.pop() {
            if inside.insert(next)
                && let Some(&Some(built)) = self.atoms.get(&next)
                && let Op::Construct(_) = view.atoms()[built].op
            {
                let parts = 1..view.atoms()[built].operands.len as usize;
                work.extend(parts.map(|at| view.variable(built, at)));
            }
        }
        let is_inside = |&(at, _): &(usize, Node)| inside.contains(&view.variable(reader, at));
        view.operands(reader, Mode::Out).filter(is_inside).map(|(_, node)| node).collect()
    }
}
