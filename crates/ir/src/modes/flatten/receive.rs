//! Takes values for the inputs of a head, or for the outputs of a call.

use hornflow_syntax::Span;
use smallvec::SmallVec;

use super::bindings::State;
use super::{ExprId, Flattener};
use crate::model::flat::{Op, Var};

/// A term that gets a value, and the variable that holds the value until it is matched with the term.
#[derive(Clone, Copy)]
pub(super) struct Received {
    pub term: ExprId,
    pub holder: Var,
}

impl Flattener<'_> {
    /// Takes values for several terms at once. `emit` is handed the variable to bind for each.
    ///
    /// No position is favoured: a variable in several of the terms takes its value from each alike.
    pub(super) fn receive(&mut self, terms: &[ExprId], emit: impl FnOnce(&mut Self, &[Received])) {
        if terms.is_empty() {
            return emit(self, &[]);
        }
        let shared = self.shared_variables(terms);
        let mut received = SmallVec::<[Received; 8]>::new();
        for &term in terms {
            let is_shared =
                self.var(self.expr(term)).is_some_and(|var| shared.binary_search(&var).is_ok());
            let holder =
                if is_shared { self.at.bindings.temporary() } else { self.holder_for(term) };
            received.push(Received { term, holder });
        }
        emit(self, &received);

        let mut copies = Vec::new();
        for &Received { term, holder } in &received {
            let (first, expr) = (copies.len(), self.expr(term));
            if !shared.is_empty() {
                self.each_var(term, |this, var, span| {
                    let bindings = &mut this.at.bindings;
                    if bindings[var].proxy == var && shared.binary_search(&var).is_ok() {
                        let copy =
                            if expr.arity == 0 { holder } else { bindings.add(State::Free, None) };
                        bindings[copy].name = bindings[var].name;
                        bindings[var].proxy = copy;
                        copies.push((var, (copy, span)));
                    }
                });
            }
            self.match_term(holder, term, expr.span);
            copies[first..].iter().for_each(|&(var, _)| self.at.bindings[var].proxy = var);
        }
        copies.sort_by_key(|&(var, _)| var);
        for group in copies.chunk_by(|one, other| one.0 == other.0) {
            let sources: SmallVec<[_; 4]> = group.iter().map(|&(_, copy)| copy).collect();
            self.join_copies(group[0].0, &sources);
        }
    }

    /// The unbound variables that occur in more than one of the terms, sorted.
    fn shared_variables(&mut self, terms: &[ExprId]) -> Vec<Var> {
        let mut shared = Vec::new();
        if terms.len() > 1 {
            for (&term, owner) in terms.iter().zip(1..) {
                self.each_var(term, |this, var, _| {
                    let slot = &mut this.at.bindings[var];
                    let before = std::mem::replace(&mut slot.tally, owner);
                    shared.extend(
                        (before != 0 && before != owner && slot.state != State::Bound)
                            .then_some(var),
                    );
                });
            }
            self.clear_tallies(terms);
        }
        shared.sort_unstable();
        shared
    }

    /// Tests that the copies of a variable are equal, and binds it to them.
    fn join_copies(&mut self, var: Var, copies: &[(Var, Span)]) {
        if let [(one, _), (other, span)] = *copies {
            self.at.code.test(one, other, span);
            if self.at.bindings[var].occurrences > 2 {
                self.at.code.either(Op::Assign, var, copies);
            }
        } else {
            self.at.code.either(Op::Assign, var, copies);
            copies.iter().for_each(|&(copy, span)| self.at.code.test(var, copy, span));
        }
        self.at.bindings.bind(var);
    }
}
