//! Calls such as `Module:goal(X)`. They are lowered as calls of the variable, which is no goal.

use hornflow_ir::Program;
use hornflow_ir::internal::model::{Atom, Callee, GoalKind, Op, Procedure};
use hornflow_syntax::{Span, Symbol};

/// The calls of one procedure whose module is a variable, sorted, each with its name if that is a word.
#[derive(Default)]
pub(super) struct QualifiedCalls(Vec<(Span, Option<Symbol>)>);

impl QualifiedCalls {
    /// None if the procedure calls no variable.
    pub fn of(program: &Program, procedure: &Procedure) -> Option<QualifiedCalls> {
        procedure.atoms.iter().find(|atom| calls_variable(atom))?;
        let (definition, mut all) =
            (&program.predicate(procedure.predicate).definition, Vec::new());
        for clause in &definition.clauses {
            let text = program.project.file(clause.file).source.text();
            definition.each_goal(&clause.body, &mut |goal| {
                if let (GoalKind::Call(Callee::Variable), [module, ..]) =
                    (goal.kind, definition.exprs(goal.args))
                    && module.variable().is_some()
                    && let Some(rest) =
                        text[module.span.end() as usize..].trim_start().strip_prefix(':')
                    && !rest.starts_with(['-', '='])
                {
                    let word = rest
                        .trim_start()
                        .split(|it: char| !it.is_alphanumeric() && it != '_')
                        .next();
                    all.push((goal.span, word.filter(|it| !it.is_empty()).map(Symbol::new)));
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
        Some(name.map_or(Callee::Variable, Callee::Unknown))
    }
}

fn calls_variable(atom: &Atom) -> bool {
    matches!(atom.op, Op::External { callee: Callee::Variable, .. })
}
