//! Terms that are built a field at a time, as in `S ^ width = W, S ^ height = H`.
//!
//! Where a clause first mentions a variable to unify it with a term that has blank fields, that term
//! stands for the variable from then on. A later unification with the same functor goes to the
//! term's fields, so the term is built once they all have a value.

use hashbrown::{HashMap, HashSet};

use super::Emitter;
use crate::model::definition::{Expr, Variable};

#[derive(Default)]
pub(in crate::front::mercury) struct PartialTerms {
    /// How often each variable has been mentioned so far.
    mentions: Vec<u8>,
    /// The term of each variable that was given one in a conjunction around the current goal.
    terms: HashMap<Variable, Expr>,
    /// The keys of `terms`, the innermost last.
    open: Vec<Variable>,
    /// The variables whose conjunction has ended.
    closed: HashSet<Variable>,
}

impl PartialTerms {
    pub fn mention(&mut self, variable: Variable) {
        self.mentions.resize(self.mentions.len().max(variable.index() + 1), 0);
        self.mentions[variable.index()] = self.mentions[variable.index()].saturating_add(1);
    }

    pub fn open_scope(&self) -> usize {
        self.open.len()
    }

    pub fn close_scope(&mut self, start: usize) {
        for variable in self.open.drain(start..) {
            self.terms.remove(&variable);
            self.closed.insert(variable);
            // The next branch may build it again.
            self.mentions[variable.index()] = 0;
        }
    }
}

impl Emitter<'_, '_, '_> {
    /// The unifications of fields that stand for `one = other`, if that adds to a partial term.
    pub(super) fn fill(&mut self, one: Expr, other: Expr) -> Option<Vec<(Expr, Expr)>> {
        let (variable, term) = match (one.variable(), other.variable()) {
            (Some(variable), None) => (variable, other),
            (None, Some(variable)) => (variable, one),
            _ => return None,
        };
        let (definition, partial) = (&mut self.out.builder.definition, &mut self.partial);
        let has_blank = definition.exprs(term.args()).iter().any(is_blank);
        if let Some(known) = partial.terms.get(&variable) {
            let fields = |term: &Expr| definition.exprs(term.args()).iter().copied();
            let pairs = fields(known).zip(fields(&term));
            let is_same = (known.name, known.arity) == (term.name, term.arity);
            return is_same.then(|| pairs.collect());
        }
        if has_blank {
            // What one branch leaves blank and a later goal fills is not followed.
            definition.unchecked |= partial.closed.contains(&variable);
            if partial.mentions.get(variable.index()) == Some(&1) {
                partial.terms.insert(variable, term);
                partial.open.push(variable);
            }
        }
        None
    }
}

/// Whether a field is a variable without a name, as those that a field access leaves out are.
fn is_blank(field: &Expr) -> bool {
    field.variable().is_some() && field.name.as_str() == "_"
}
