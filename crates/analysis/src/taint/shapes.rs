//! The terms that a flat clause builds and takes apart around a call.

use hashbrown::{HashMap, HashSet};
use hornflow_ir::internal::model::{Op, Var};
use hornflow_ir::{Mode, Program};
use hornflow_syntax::Symbol;

use super::clause::ClauseView;
use super::graph::Node;

/// The atom of a clause that says what term each variable is.
pub(super) struct Shapes {
    atoms: HashMap<Var, usize>,
}

impl Shapes {
    pub fn of(view: &ClauseView<'_>) -> Shapes {
        let mut found: HashMap<Var, Option<usize>> = HashMap::new();
        for (index, atom) in view.atoms().iter().enumerate() {
            if matches!(
                atom.op,
                Op::Construct(_) | Op::Deconstruct(_) | Op::BuildGround(_) | Op::Assign
            ) {
                let variable = view.procedure.operands(atom)[0].var();
                found.entry(variable).and_modify(|known| *known = None).or_insert(Some(index));
            }
        }
        Shapes {
            atoms: found
                .into_iter()
                .filter_map(|(variable, atom)| Some((variable, atom?)))
                .collect(),
        }
    }

    /// The atom that builds or takes apart an operand, past any assignments.
    fn shape(&self, view: &ClauseView<'_>, mut atom: usize, mut position: usize) -> Option<usize> {
        for _ in 0..=self.atoms.len() {
            atom =
                *self.atoms.get(&view.procedure.operands(&view.atoms()[atom])[position].var())?;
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
        match view.atoms()[self.shape(view, atom, position)?].op {
            Op::Construct(functor) | Op::Deconstruct(functor) => Some(functor.name),
            Op::BuildGround(term) => Some(
                program.predicate(view.procedure.predicate).definition.exprs[term as usize].name,
            ),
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
        let is = |atom: usize, name| matches!(view.atoms()[atom].op, Op::Construct(of) if of.name.as_str() == name && of.arity == 2);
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
        let variable = |atom: usize, position: usize| {
            view.procedure.operands(&view.atoms()[atom])[position].var()
        };
        if let Some((node, Mode::Out)) = view.operand(atom, position) {
            return vec![node];
        }
        let (mut inside, mut work) = (HashSet::new(), vec![variable(atom, position)]);
        while let Some(next) = work.pop() {
            if inside.insert(next)
                && let Some(&built) = self
                    .atoms
                    .get(&next)
                    .filter(|&&at| matches!(view.atoms()[at].op, Op::Construct(_)))
            {
                work.extend(
                    (1..view.atoms()[built].operands.len as usize).map(|at| variable(built, at)),
                );
            }
        }
        let outputs = view.operands(reader, Mode::Out);
        outputs
            .filter(|&(at, _)| inside.contains(&variable(reader, at)))
            .map(|(_, node)| node)
            .collect()
    }
}
