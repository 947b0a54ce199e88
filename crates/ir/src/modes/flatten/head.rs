//! The head: inputs are taken apart before the body, and outputs are built after it.

use smallvec::SmallVec;

use super::bindings::{State, VarFacts};
use super::faults::FaultKind;
use super::{ExprId, Flattener, ids};
use crate::model::flat::Var;
use crate::model::mode::Mode;
use crate::model::origin::IdxRange;
use crate::source::project::Language;

/// The variable that holds each argument.
pub(super) type Arguments = SmallVec<[Var; 16]>;

impl Flattener<'_> {
    #[inline(always)]
    fn terms_in_mode(&self, head: IdxRange, mode: Mode) -> SmallVec<[ExprId; 16]> {
        let mut terms = SmallVec::new();
        let wanted = ids(head).zip(self.modes).filter(|&(_, &own)| own == mode);
        wanted.for_each(|(term, _)| terms.push(term));
        terms
    }

    pub(super) fn enter(&mut self, head: IdxRange) -> Arguments {
        let mut arguments = Arguments::from_elem(Var(0), head.len as usize);
        let position = |term: ExprId| (term - head.start) as usize;
        self.receive(&self.terms_in_mode(head, Mode::In), |_, inputs| {
            inputs.iter().for_each(|input| arguments[position(input.term)] = input.holder);
        });

        let outputs = self.terms_in_mode(head, Mode::Out);
        for &term in &outputs {
            self.each_var(term, |this, var, _| {
                this.at.bindings[var].tally += 1;
                this.at.bindings[var].wanted = true;
            });
        }
        for &term in &outputs {
            let bindings = &self.at.bindings;
            let own = self
                .var(self.expr(term))
                .filter(|&var| bindings[var].tally == 1 && bindings[var].state == State::Free);
            arguments[position(term)] =
                own.unwrap_or_else(|| self.at.bindings.add(State::Free, None));
        }
        self.clear_tallies(&outputs);
        arguments
    }

    /// An unbound variable that stands twice in the outputs is there to be shared.
    fn mark_shared_holes(&mut self, outputs: &[ExprId]) {
        for &term in outputs {
            self.each_var(term, |this, var, _| {
                let slot = &mut this.at.bindings[var];
                slot.is_hole |= std::mem::replace(&mut slot.tally, 1) > 0;
            });
        }
        self.clear_tallies(outputs);
    }

    pub(super) fn leave(&mut self, head: IdxRange, arguments: &[Var]) {
        let outputs = self.terms_in_mode(head, Mode::Out);
        let holder = |term: ExprId| arguments[(term - head.start) as usize];
        let mut is_complete = true;
        for &term in &outputs {
            self.each_var(term, |this, var, _| is_complete &= this.at.bindings[var].is_readable());
        }
        let incomplete = if is_complete { &[] } else { &outputs[..] };
        self.mark_shared_holes(incomplete);
        for &term in incomplete {
            let expr = self.expr(term);
            let is_whole = expr.variable().is_some();
            self.each_var(term, |this, var, span| {
                let slot = this.at.bindings[var];
                let is_left_blank =
                    slot.is_void() && !is_whole && this.language == Language::Prolog;
                if slot.is_readable()
                    || is_left_blank
                    || slot.is_skeleton && slot.state == State::Maybe
                {
                    return;
                }
                if this.language != Language::Prolog || is_forgotten(&slot, is_whole) {
                    this.fault(FaultKind::Output(var, slot.state), span);
                }
                let is_own_hole = slot.state == State::Maybe || var == holder(term);
                if this.language == Language::Prolog && this.reachable && is_own_hole {
                    this.at.bindings.open(var);
                }
                // What the caller later puts into this argument also shows in the others that share it.
                if is_whole && var != holder(term) && this.reachable {
                    this.at.bindings.open(holder(term));
                    this.at.code.assign(var, holder(term), span);
                    this.at.bindings[var].tally += 1;
                }
            });
        }
        for &term in &outputs {
            let expr = self.expr(term);
            let has_nothing_to_take = |var: Var| {
                let slot = &self.at.bindings[var];
                var == holder(term) || slot.state == State::Free && slot.tally <= 1
            };
            if !self.var(expr).is_some_and(has_nothing_to_take) {
                self.build(holder(term), term, expr.span);
            }
        }
        self.clear_tallies(incomplete);
    }
}

/// Whether nothing shows that a variable in an output is left unbound on purpose.
fn is_forgotten(slot: &VarFacts, is_whole: bool) -> bool {
    let is_named = slot.name.is_some_and(|name| !name.as_str().starts_with('_'));
    slot.state == State::Free
        && is_named
        && !(slot.is_hole || slot.is_tested)
        && (is_whole || slot.is_void())
}
