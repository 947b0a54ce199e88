//! Calls such as `Module:goal(X)`. They are lowered as calls of the variable, which is no goal.

use hashbrown::HashMap;
use hornflow_ir::Program;
use hornflow_ir::internal::model::{Atom, Callee, GoalKind, Op, Procedure};
use hornflow_syntax::{Span, Symbol, Term};

/// The calls of one procedure whose module is a variable, sorted, each with its name.
#[derive(Default)]
pub(super) struct QualifiedCalls(Vec<(Span, Symbol)>);

impl QualifiedCalls {
    /// None if the procedure calls no variable.
    pub fn of(program: &Program, procedure: &Procedure) -> Option<QualifiedCalls> {
        procedure.atoms.iter().find(|atom| calls_variable(atom))?;
        let (definition, mut all) =
            (&program.predicate(procedure.predicate).definition, Vec::new());
        for clause in &definition.clauses {
            let file = program.project.file(clause.file);
            let names = qualified_names(file.term(&file.items[clause.item as usize]));
            definition.each_goal(&clause.body, &mut |goal| {
                if let (GoalKind::Call(Callee::Variable), [first, ..]) =
                    (goal.kind, definition.exprs(goal.args))
                {
                    all.extend(names.get(&first.span).map(|&name| (goal.span, name)));
                }
            });
        }
        all.sort_unstable();
        Some(QualifiedCalls(all))
    }

    /// If the atom is such a call, whose first operand is then the module, what it calls.
    pub fn callee(&self, atom: &Atom) -> Option<Callee> {
        let found = self.0.binary_search_by_key(&atom.span, |call| call.0).ok();
        let (_, name) = self.0[found.filter(|_| calls_variable(atom))?];
        Some(Callee::Unknown(name))
    }
}

/// For each `Variable:name(…)` in a clause, the name by the variable's span.
fn qualified_names(clause: Term<'_>) -> HashMap<Span, Symbol> {
    let (mut names, mut waiting) = (HashMap::new(), vec![clause]);
    while let Some(term) = waiting.pop() {
        if term.is(":", 2) && term.arg(0).variable().is_some() {
            names.insert(term.arg(0).span(), term.arg(1).name());
        }
        waiting.extend(term.args());
    }
    names
}

fn calls_variable(atom: &Atom) -> bool {
    matches!(atom.op, Op::External { callee: Callee::Variable, .. })
}
