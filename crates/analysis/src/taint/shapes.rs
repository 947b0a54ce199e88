//! The terms that a flat clause builds and takes apart around a call.

use hashbrown::HashSet;
use hornflow_ir::Mode;
use hornflow_ir::internal::model::{Expr, FlatClause, Op, Procedure, Var};
use hornflow_syntax::Symbol;

use super::clause::ClauseView;
use super::graph::Node;

/// Which atoms of a kind there are for a variable.
#[derive(Clone, Copy)]
enum Atoms {
    None,
    One(usize),
    Several,
}

pub(super) struct Shapes {
    /// For each variable, the atoms that bind it.
    made_by: Vec<Atoms>,
    /// For each variable, the atoms that take it apart.
    matched_by: Vec<Atoms>,
    /// For each variable, the one that it is a copy of, or else itself.
    originals: Vec<Var>,
}

impl Shapes {
    pub fn of(procedure: &Procedure, clause: &FlatClause) -> Shapes {
        let (count, atoms) = (clause.variables.len as usize, procedure.atoms(clause));
        let (mut made_by, mut matched_by) = (vec![Atoms::None; count], vec![Atoms::None; count]);
        let note = |known: &mut Atoms, index| {
            *known = if matches!(known, Atoms::None) { Atoms::One(index) } else { Atoms::Several }
        };
        for (index, atom) in atoms.iter().enumerate() {
            let operands = procedure.operands(atom);
            if let Op::Deconstruct(_) | Op::MatchGround(_) = atom.op {
                note(&mut matched_by[operands[0].var().index()], index);
            }
            for operand in operands.iter().filter(|operand| operand.mode() == Mode::Out) {
                note(&mut made_by[operand.var().index()], index);
            }
        }
        let mut originals: Vec<Var> = (0..count).map(Var::new).collect();
        for atom in atoms.iter().filter(|atom| atom.op == Op::Assign) {
            let [copy, original] = [0, 1].map(|at| procedure.operands(atom)[at].var().index());
            if matches!(made_by[copy], Atoms::One(_)) {
                originals[copy] = originals[original];
            }
        }
        Shapes { made_by, matched_by, originals }
    }

    /// The position of the input that a variable is, or is a copy of.
    pub fn parameter(&self, procedure: &Procedure, variable: Var) -> Option<usize> {
        let position = self.original(variable).index();
        (procedure.modes.get(position) == Some(&Mode::In)).then_some(position)
    }

    pub fn original(&self, variable: Var) -> Var {
        self.originals[variable.index()]
    }
}

impl ClauseView<'_> {
    /// The one atom that builds an input, or that takes an output apart.
    pub fn shape(&self, atom: usize, position: usize) -> Option<usize> {
        let variable = self.variable(atom, position);
        let found = match self.operand(atom, position).1 {
            Mode::In => self.shapes.made_by[self.shapes.original(variable).index()],
            Mode::Out => self.shapes.matched_by[variable.index()],
        };
        let Atoms::One(found) = found else { return None };
        let is_built = matches!(self.atoms()[found].op, Op::Construct(_) | Op::BuildGround(_));
        (is_built || self.operand(atom, position).1 == Mode::Out).then_some(found)
    }

    /// The term of an operand, if it is written without variables.
    pub fn ground(&self, atom: usize, position: usize) -> Option<&Expr> {
        match self.atoms()[self.shape(atom, position)?].op {
            Op::BuildGround(term) | Op::MatchGround(term) => {
                Some(&self.definition.exprs[term as usize])
            }
            _ => None,
        }
    }

    /// The name of an operand's term.
    pub fn name(&self, atom: usize, position: usize) -> Option<Symbol> {
        match self.atoms()[self.shape(atom, position)?].op {
            Op::Construct(functor) | Op::Deconstruct(functor) => Some(functor.name),
            _ => Some(self.ground(atom, position)?.name),
        }
    }

    /// The name of an input's term without its module, and the nodes of its arguments. Those of a
    /// term without variables have none.
    pub fn built(&self, atom: usize, position: usize) -> Option<(Symbol, Vec<Option<Node>>)> {
        let (built, _) = self.head(atom, position)?;
        match self.atoms()[built].op {
            Op::Construct(functor) => Some((
                functor.name,
                (1..self.width(built)).map(|at| Some(self.operand(built, at).0)).collect(),
            )),
            Op::BuildGround(term) => {
                let mut term = &self.definition.exprs[term as usize];
                while (term.name.as_str(), term.arity) == (":", 2) {
                    term = &self.definition.exprs(term.args())[1];
                }
                Some((term.name, vec![None; term.arity as usize]))
            }
            _ => None,
        }
    }

    /// The atom with the head of the clause that an operand holds, and any module before it.
    pub fn head(&self, mut atom: usize, mut position: usize) -> Option<(usize, Option<Symbol>)> {
        let mut module = None;
        for _ in 0..=self.atoms().len() {
            atom = self.shape(atom, position)?;
            let (Op::Construct(functor) | Op::Deconstruct(functor)) = self.atoms()[atom].op else {
                return Some((atom, module));
            };
            match (functor.name.as_str(), functor.arity) {
                (":", 2) => (module, position) = (self.name(atom, 1), 2),
                (":-", 2) => position = 1,
                _ => return Some((atom, module)),
            }
        }
        None
    }

    /// The node of the body, if an operand is built as a rule.
    pub fn body(&self, atom: usize, position: usize) -> Option<Node> {
        let is = |atom: usize, name: &str| matches!(self.atoms()[atom].op, Op::Construct(of) if of.name.as_str() == name && of.arity == 2);
        let outer = self.shape(atom, position)?;
        let inner = if is(outer, ":") { self.shape(outer, 2)? } else { outer };
        is(inner, ":-").then(|| self.operand(inner, 2).0)
    }

    /// The nodes that a reading atom binds for the term at an operand of `atom`.
    pub fn bound_by(&self, reader: usize, atom: usize, position: usize) -> Vec<Node> {
        if let (node, Mode::Out) = self.operand(atom, position) {
            return vec![node];
        }
        let (mut inside, mut work) = (HashSet::new(), vec![(atom, position)]);
        while let Some((atom, position)) = work.pop() {
            if inside.insert(self.variable(atom, position))
                && let Some(built) = self.shape(atom, position)
            {
                work.extend((1..self.width(built)).map(|at| (built, at)));
            }
        }
        let is_inside = |&(at, _): &(usize, Node)| inside.contains(&self.variable(reader, at));
        self.operands(reader, Mode::Out).filter(is_inside).map(|(_, node)| node).collect()
    }
}
