//! What speaks for or against a term in a position, besides the clues that are counted.

use hornflow_ir::Mode;

use super::orders::Reason;
use crate::lints::clauses::occurs_in;
use crate::lints::facts::{Argument, Binding, Site, Wanted};
use crate::lints::odds::features;
use crate::lints::shape::Shape;

features! {
    Sign {
        /// A free variable where one raises an error.
        FreeAndNeeded,
        FreeAtInput,
        VoidAtInput,
        /// An output of the caller at an input.
        OutputAtInput,
        BoundAtOutput,
        TermAtOutput,
        OutputAtUsualInput,
        InputAtUsualOutput,
        OutputFirst,
        OutputLast,
        InputLast,
        ConstantFirst,
        /// A shape that cannot work.
        WrongShape,
        UnusualShape,
        UsualShape,
        /// The next goal that has the variable wants another shape.
        OtherShapeLater,
        /// The caller's head has the variable in this position.
        AsInHead,
        /// In a recursive call, the variable comes from this position of the head.
        FromHere,
    }
}

impl Sign {
    pub fn reason(self) -> Reason {
        match self as usize {
            at if at < Sign::WrongShape as usize => Reason::Modes,
            at if at < Sign::AsInHead as usize => Reason::Shapes,
            _ => Reason::Recursion,
        }
    }
}

/// A set of them.
#[derive(Clone, Copy, Default)]
pub(super) struct Signs(u32);

impl Signs {
    pub fn set(&mut self, sign: Sign, is_set: bool) {
        self.0 |= u32::from(is_set) << sign as u32;
    }

    pub fn has(self, sign: Sign) -> bool {
        self.0 >> sign as u32 & 1 == 1
    }

    pub fn iter(self) -> impl Iterator<Item = Sign> {
        let rests = std::iter::successors(Some(self.0), |rest| Some(rest & rest.wrapping_sub(1)));
        rests.take_while(|&rest| rest != 0).map(|rest| Sign::ALL[rest.trailing_zeros() as usize])
    }

    /// Whether the call cannot work so.
    pub fn is_broken(self) -> bool {
        self.has(Sign::FreeAndNeeded) || self.has(Sign::WrongShape)
    }

    /// Whether a term with these signs could work in a position where it has the other ones.
    pub fn may_become(self, other: Signs) -> bool {
        !other.is_broken() && (self.has(Sign::FreeAtInput) || !other.has(Sign::FreeAtInput))
    }

    /// The signs of an argument in the position `to`, of those that `wanted` describes.
    #[inline(always)]
    pub fn of(
        site: Site<'_>,
        argument: &Argument<'_>,
        passed: Option<Mode>,
        wanted: &[Wanted],
        to: usize,
    ) -> Signs {
        let (mut signs, is_last, wanted) = (Signs::default(), to + 1 == wanted.len(), wanted[to]);
        let (variable, is_free) = (argument.term.variable(), argument.binding == Binding::Free);
        let is_void = is_free && argument.term.name.as_str().starts_with('_');
        let (gives, takes) = (passed == Some(Mode::In), passed == Some(Mode::Out));
        let [is_input, is_output] = [Mode::In, Mode::Out].map(|it| wanted.direction == Some(it));
        signs.set(Sign::FreeAndNeeded, is_free && wanted.is_needed);
        signs.set(Sign::FreeAtInput, is_free && !is_void && is_input);
        signs.set(Sign::VoidAtInput, is_void && is_input);
        signs.set(Sign::OutputAtInput, !is_free && takes && is_input);
        signs.set(Sign::BoundAtOutput, gives && is_output);
        signs.set(Sign::TermAtOutput, variable.is_none() && is_output);
        signs.set(Sign::OutputAtUsualInput, takes && wanted.usual == Some(Mode::In));
        signs.set(Sign::InputAtUsualOutput, gives && wanted.usual == Some(Mode::Out));
        signs.set(Sign::OutputFirst, takes && to == 0);
        signs.set(Sign::OutputLast, takes && is_last);
        signs.set(Sign::InputLast, gives && is_last);
        signs.set(Sign::ConstantFirst, argument.term.ground && to == 0);
        if wanted.likely != Shape::ANY {
            let is_known = argument.likely != Shape::ANY;
            signs.set(Sign::WrongShape, !argument.sure.overlaps(wanted.sure));
            signs.set(Sign::UnusualShape, !argument.likely.widened().overlaps(wanted.likely));
            signs.set(Sign::UsualShape, is_known && argument.likely.overlaps(wanted.likely));
            signs.set(Sign::OtherShapeLater, !argument.later.widened().overlaps(wanted.likely));
        }
        if let (Some(variable), Some(own)) = (variable, site.clause.head().get(to)) {
            let is_part =
                || occurs_in(site.clause.definition, variable, std::slice::from_ref(own.term));
            signs.set(Sign::AsInHead, own.term.variable() == Some(variable));
            signs.set(Sign::FromHere, site.is_recursive() && is_part());
        }
        signs
    }
}
