//! Whether one argument of a goal looks like an input or like a result.

use hornflow_ir::Mode;
use hornflow_ir::internal::builtins::{Builtin, Trait};
use hornflow_ir::internal::model::{ArgMode, GoalKind, PredId};

use crate::lints::clauses::declared_mode;
use crate::lints::context::Context;
use crate::lints::facts::{Site, Target};
use crate::lints::odds::{damped, features};

features! {
    /// What is said of the argument that has the variable, in each of the two goals.
    Feature {
        /// The variable is only a part of it.
        Part,
        PartOfList,
        First,
        Last,
        Only,
        /// A later argument is an output, and an earlier one is not bound.
        OutputAfter,
        OutputBefore,
        /// Every other argument is bound.
        RestBound,
        Recursive,
        Unifies,
        Unknown,
        DeclaredInput,
        DeclaredOutput,
        DeclaredEither,
        Read,
        Written,
        Tested,
        Tied,
        /// Every head has a term there, and not a variable.
        Matched,
        Dynamic,
        /// Counts of the other calls.
        BoundElsewhere,
        FreeElsewhere,
        AlwaysInput,
        AlwaysOutput,
        UsualInput,
        UsualOutput,
        /// A mode of the built-in fits if the variable is free, and another if it is bound.
        FitsFree,
        FitsBound,
        HasSort,
        Pure,
    }
}

#[derive(Clone, Copy)]
pub(super) struct Slot<'a, 'p> {
    context: &'a Context<'p>,
    site: Site<'a>,
    position: usize,
    /// Without the lists of a grammar rule.
    arity: usize,
}

impl<'a, 'p> Slot<'a, 'p> {
    pub fn new(context: &'a Context<'p>, site: Site<'a>, position: usize) -> Self {
        let own = site.callee().and_then(|it| it.defined()).map(|id| context.program.predicate(id));
        let all = site.arguments().len();
        Slot {
            context,
            site,
            position,
            arity: own.map_or(all, |it| it.visible_arity() as usize).min(all),
        }
    }

    pub fn value(self, feature: Feature) -> f32 {
        match feature {
            Feature::BoundElsewhere => damped(self.other_calls(Mode::In)),
            Feature::FreeElsewhere => damped(self.other_calls(Mode::Out)),
            _ => f32::from(self.is(feature)),
        }
    }

    pub fn is(self, feature: Feature) -> bool {
        let Slot { site, position, arity, .. } = self;
        let term = site.arguments()[position].term;
        let is_output = |at| self.passed(at) == Some(Mode::Out);
        match (feature, site.target) {
            (Feature::Part, _) => term.variable().is_none(),
            (Feature::PartOfList, _) => term.functor().is_list_cell(),
            (Feature::First, _) => position == 0 && arity > 1,
            (Feature::Last, _) => position + 1 >= arity && arity > 1,
            (Feature::Only, _) => arity == 1,
            (Feature::OutputAfter, _) => (position + 1..arity).any(is_output),
            (Feature::OutputBefore, _) => (0..position).any(is_output),
            (Feature::RestBound, _) => {
                (0..arity).all(|at| at == position || self.passed(at) == Some(Mode::In))
            }
            (Feature::Recursive, _) => site.is_recursive(),
            (Feature::BoundElsewhere, _) => self.other_calls(Mode::In) > 0,
            (Feature::FreeElsewhere, _) => self.other_calls(Mode::Out) > 0,
            (Feature::Unifies, None) => matches!(site.goal.kind, GoalKind::Unify(_)),
            (Feature::Unknown, None) => !self.is(Feature::Unifies),
            (_, Some(Target::Own(id))) => self.is_by_clauses(feature, id),
            (_, Some(target @ Target::Row(row))) => self.is_by_table(feature, target, row.get()),
            (_, None) => false,
        }
    }

    fn is_by_clauses(self, feature: Feature, id: PredId) -> bool {
        let (predicate, position) = (self.context.program.predicate(id), self.position);
        let own = &self.context.facts().parameters(id)[position];
        let declared = || declared_mode(predicate, position);
        match feature {
            Feature::DeclaredInput => declared().and_then(ArgMode::definite) == Some(Mode::In),
            Feature::DeclaredOutput => declared() == Some(ArgMode::Out),
            Feature::DeclaredEither => declared() == Some(ArgMode::Either),
            Feature::Read => own.is_read,
            Feature::Written => own.is_written,
            Feature::Tested => own.is_tested,
            Feature::Tied => own.is_tied,
            Feature::Matched => {
                let mut heads = predicate.definition.clauses.iter().take(8);
                heads.all(|it| predicate.definition.exprs(it.head)[position].variable().is_none())
            }
            Feature::Dynamic => self.context.unseen.may_have_clauses(id),
            _ => false,
        }
    }

    fn is_by_table(self, feature: Feature, target: Target, row: &Builtin) -> bool {
        let (facts, position) = (self.context.facts(), self.position);
        let fits = |is_input: bool| {
            row.modes.iter().any(|mode| {
                let is_met = |at: usize| {
                    at == position || mode[at] != ArgMode::In || self.passed(at) != Some(Mode::Out)
                };
                (mode[position].definite() == Some(Mode::In)) == is_input
                    && (0..self.arity).all(is_met)
            })
        };
        match feature {
            Feature::AlwaysInput => facts.defined_direction(target, position) == Some(Mode::In),
            Feature::AlwaysOutput => facts.defined_direction(target, position) == Some(Mode::Out),
            Feature::UsualInput => facts.wanted(target, position).usual == Some(Mode::In),
            Feature::UsualOutput => facts.wanted(target, position).usual == Some(Mode::Out),
            Feature::FitsFree => fits(false),
            Feature::FitsBound => fits(true),
            Feature::HasSort => row.sort(position).is_some(),
            Feature::Pure => row.is(Trait::Pure),
            _ => false,
        }
    }

    fn passed(self, position: usize) -> Option<Mode> {
        self.context.facts().passed(self.site, &self.site.arguments()[position])
    }

    fn other_calls(self, mode: Mode) -> usize {
        self.context.facts().other_calls(self.site, self.position)[mode as usize] as usize
    }
}
