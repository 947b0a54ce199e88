//! Terms that are changed in place. The new value goes back to where the term was made, and from
//! there to all that hold it.

use smallvec::{SmallVec, smallvec};

use super::clause::{Source, Walk};
use super::summary::bit;
use crate::model::definition::Callee;
use crate::model::digraph::Lists;
use crate::model::flat::{LinkKind, Op, Reason, Var};
use crate::model::mode::Mode;

/// The most terms that the updates of one clause, with those in its callees, are traced to. Past
/// that, as in a constraint solver, nearly every argument would be said to flow into every other.
const MOST_TRACED: usize = 48;

/// Where in a term the change is made.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Depth {
    /// In an argument of its principal functor.
    Top,
    /// There, or in any subterm.
    Inside,
}

/// The terms that are yet to be traced.
type Due = SmallVec<[(Var, Depth); 16]>;

impl Walk<'_> {
    /// Puts the value of an operand into the term in `changed`.
    pub(super) fn update(&mut self, source: Source, changed: Var, depth: Depth) {
        let value = self.value(source.var).wrapped();
        if !value.has_data() {
            return;
        }
        let binders = self.at.binders.take().unwrap_or_else(|| self.binders());
        self.at.searches += 1;
        let places = self.at.seen.len().max(self.clause.variables.len as usize);
        self.at.seen.resize(places, [0; 2]);
        let mut due: Due = smallvec![(changed, depth)];
        while let Some((var, depth)) = due.pop() {
            let seen = &mut self.at.seen[var.index()][depth as usize];
            if std::mem::replace(seen, self.at.searches) == self.at.searches {
                continue;
            }
            self.traced += 1;
            if self.traced > MOST_TRACED {
                self.give_up(Reason::DestructiveUpdate, source.atom);
                break;
            }
            let is_input = self.procedure.modes.get(var.index()) == Some(&Mode::In);
            if is_input {
                let summary = &mut self.found.summary;
                summary.argument_mut(var.index()).updated_from |= value.from;
                summary.updated_inside |= if depth == Depth::Inside { bit(var.index()) } else { 0 };
            }
            let binders = if is_input { &[] } else { binders.get(var.0) };
            let mut is_made_here = binders.is_empty();
            for &(atom, position) in binders {
                let binding = Source { atom, position, var };
                is_made_here |= self.trace(source, binding, depth, &mut due);
            }
            if is_made_here {
                self.link(LinkKind::Update, source, source.atom, var, value);
            }
        }
        self.at.binders = Some(binders);
    }

    /// Lists the terms that change with the one that an operand binds. Says whether it may be new.
    fn trace(&mut self, source: Source, binding: Source, depth: Depth, due: &mut Due) -> bool {
        let (op, site) = (self.atom(binding.atom).op, self.site(binding.atom));
        let is_followed = |input: &usize| match op {
            Op::Construct(_) => depth == Depth::Inside,
            Op::Call(callee) => {
                let summary = self.summaries.of(callee);
                binding.position >= summary.arity || {
                    let output = summary.argument(binding.position as usize);
                    let inputs = if depth == Depth::Top { output.part_of } else { output.holds };
                    inputs & bit(*input) != 0
                }
            }
            Op::External { callee: Callee::Builtin(id), .. } => match id.get().access {
                Some(access) if access.store.is_in_place() && access.writes.is_some() => {
                    depth == Depth::Inside && access.writes == Some(*input)
                }
                _ => id.get().construct.is_some() || id.get().hands_on(*input),
            },
            _ => true,
        };
        let next = if op == Op::Assign { depth } else { Depth::Inside };
        let inputs = site.positions(Mode::In).filter(is_followed);
        inputs.for_each(|input| due.push((site.at(input).var, next)));
        if let Op::Call(_) | Op::External { .. } = op {
            self.write_back(source, binding.atom);
        }
        if let Op::Call(_) = op {
            // The callee may have put the term into its other outputs too.
            let value = self.value(source.var).wrapped();
            for output in site.positions(Mode::Out) {
                self.link(LinkKind::Update, source, source.atom, site.at(output).var, value);
            }
        }
        !matches!(op, Op::Assign | Op::Deconstruct(_))
    }

    fn binders(&self) -> Lists<(u32, u32)> {
        let bound_by = |atom| {
            let site = self.site(atom);
            site.positions(Mode::Out).map(move |at| (site.at(at).var.0, (atom, at as u32)))
        };
        let all = (0..self.clause.atoms.len).flat_map(bound_by);
        Lists::grouped(self.clause.variables.len as usize, all)
    }
}
