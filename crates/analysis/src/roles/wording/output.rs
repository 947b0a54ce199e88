//! The role of an output, and the words for it.

use hornflow_syntax::TermKind;

use super::Wording;
use crate::roles::kinship::Kinship;
use crate::roles::role::{Influence, Role};
use crate::roles::spelling::{is_list, patterns};
use crate::roles::usage::Constants;

impl Wording<'_> {
    fn inputs(&self, output: usize, ways: Kinship) -> impl Iterator<Item = usize> {
        self.sources(output).iter().filter(move |it| it.1.meets(ways)).map(|it| it.0 as usize)
    }

    pub(super) fn output_role(&self, position: usize) -> Role {
        let all = self.sources(position).iter().fold(Kinship::NONE, |all, it| all.or(it.1));
        let origin = self.usages[position].origin;
        match all.data() {
            _ if all.meets(Kinship::LAST_VALUE) => Role::Result,
            Kinship::NONE if origin.produced => Role::Produced,
            Kinship::NONE if origin.constructed || origin.constants != Constants::None => {
                Role::Constant
            }
            Kinship::NONE => Role::Unbound,
            Kinship::SAME => Role::Copy,
            ways if ways.without(Kinship::AS_IS) == Kinship::NONE => Role::Part,
            _ => Role::Built,
        }
    }

    pub(super) fn output(
        &self,
        position: usize,
        role: Role,
        influences: &[(u32, Influence)],
    ) -> Vec<String> {
        if role == Role::Unbound && self.usages[position].origin.is_empty() {
            return vec![self.unbound(position)];
        }
        let (values, told) = self.values(position, role);
        let mut phrases = vec![if values.is_empty() { self.unbound(position) } else { values }];
        for (influence, verb) in [
            (Influence::Data, "holds data of"),
            (Influence::Computed, "computed from"),
            (
                Influence::Choice,
                if self.is_picked[position] { "selected by" } else { "depends on" },
            ),
            (Influence::Possible, "may depend on"),
        ] {
            let inputs = influences.iter().zip(self.sources(position));
            let inputs = inputs.filter(|(it, source)| it.1 == influence && !source.1.meets(told));
            let inputs = self.list(inputs.map(|(it, _)| it.0 as usize), "and");
            phrases.extend((!inputs.is_empty()).then(|| format!("{verb} {inputs}")));
        }
        phrases
    }

    /// All that an output may be, and the ways of stemming from an input that this covers.
    fn values(&self, position: usize, role: Role) -> (String, Kinship) {
        let visible = &self.visible[position];
        let (mut values, mut told) = (Vec::new(), Kinship::NONE);
        let is_as_is = visible.from_input
            || matches!(role, Role::Copy | Role::Part) && self.usages[position].origin.is_empty();
        let mut other = visible.other;
        if role == Role::Result {
            told = Kinship::LAST_VALUE;
            let lead = if self.drivers > 0 { "result of the accumulator" } else { "last value of" };
            values.push(format!("{lead} {}", self.list(self.inputs(position, told), "or")));
        } else if is_as_is {
            let (same, parts) = (Kinship::SAME, Kinship::PART);
            for (ways, lead) in [(same, "the same as"), (parts, "a part of")] {
                let inputs = self.list(self.inputs(position, ways), "or");
                values.extend((!inputs.is_empty()).then(|| format!("{lead} {inputs}")));
            }
            told = Kinship::AS_IS;
            let mut inputs = self.inputs(position, Kinship::AS_IS);
            other |= visible.from_recursion && inputs.any(|input| self.visible[input].replaced);
        }
        match &visible.patterns.items[..] {
            all if all.iter().all(|it| visible.arithmetic && it.kind == TermKind::Number) => {}
            all if is_list(all) => values.push("a list".to_owned()),
            all => values.push(patterns(all)),
        }
        let is_built = visible.patterns.items.iter().any(|it| it.arity > 0);
        let lead =
            if visible.collected && !is_built { "from the answers of" } else { "with parts from" };
        // After several calls, it would not be clear which of them collects the answers.
        let is_clear = !visible.collected || is_built || visible.givers.items.len() == 1;
        let mut parts = (is_clear && !visible.part_givers.items.is_empty())
            .then(|| format!(" {lead} {}", self.calls(&visible.part_givers.items, "and")));
        if let Some(built) = values.last_mut().filter(|_| is_built) {
            built.extend(parts.take());
        }
        values.extend(visible.arithmetic.then(|| "a number".to_owned()));
        let givers = &visible.givers.items;
        let is_explained = is_as_is && !visible.from_input || role == Role::Result;
        let mut text = values.join(", or ");
        if !givers.is_empty() {
            let joint = match text.as_str() {
                "" => "",
                _ if is_explained && !visible.from_input && values.len() == 1 => ", ",
                _ => ", or ",
            };
            text += &format!("{joint}given by {}", self.calls(givers, "or"));
        }
        text.extend(parts.map(|parts| format!(",{parts}")));
        if other {
            text += if text.is_empty() { "bound in the clauses" } else { ", or another value" };
        }
        (text, told)
    }

    fn unbound(&self, position: usize) -> String {
        match &self.visible[position].givers.items[..] {
            _ if self.procedure.predicate().never_succeeds => {
                "never bound, as no clause succeeds".to_owned()
            }
            [] if !self.sources(position).is_empty() => "not bound here".to_owned(),
            [] => "left unbound".to_owned(),
            givers => format!("left to {} to bind", self.calls(givers, "or")),
        }
    }
}
