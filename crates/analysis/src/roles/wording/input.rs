//! The role of an input, and the words for it.

use hashbrown::HashSet;
use hornflow_ir::internal::model::{Callee, Clause};

use super::{Wording, influence};
use crate::names::{argument_names, says_more};
use crate::roles::kinship::Kinship;
use crate::roles::role::{Influence, Role};
use crate::roles::spelling::{self, is_list, patterns};
use crate::roles::usage::{Round, Usage};
use crate::roles::visible::{Site, Verb, Visible};
use crate::words::in_words;

/// Where more calls take an input, a description does not follow their results.
const FEW_TAKERS: usize = 2;

impl Wording<'_> {
    pub(super) fn input_role(&self, usage: &Usage) -> Role {
        let is_copied = usage.reaches(Kinship::SAME);
        match usage.round {
            _ if usage.is_unused() => Role::Unused,
            Round::Smaller => Role::Walked,
            _ if usage.called && !is_copied => Role::Called,
            _ if usage.reaches(Kinship::LAST_VALUE) => Role::Accumulator,
            Round::Updated => Role::Stepped,
            Round::Absent if usage.walked || usage.part_walked => Role::Walked,
            _ if usage.is_only_tested() => Role::Tested,
            _ if is_copied || usage.round == Round::Unchanged => Role::PassedThrough,
            _ if usage.reaches(Kinship::DATA) => Role::Source,
            _ => Role::Consumed,
        }
    }

    pub(super) fn input(&self, position: usize, role: Role) -> Vec<String> {
        let (usage, visible) = (&self.usages[position], &self.visible[position]);
        if role == Role::Unused {
            return vec![self.unused(usage, visible)];
        }
        let results: Vec<_> = usage.outputs(Kinship::LAST_VALUE).collect();
        let is_list = is_list(&visible.patterns.items) && usage.round == Round::Smaller;
        let mut phrases = Vec::from_iter(match usage.round {
            _ if role == Role::Accumulator => {
                let results = self.list(results.iter().copied(), "or");
                Some(match self.drivers {
                    0 => format!("updated step by step; its last value is {results}"),
                    _ => format!("accumulator; its result is {results}"),
                })
            }
            Round::Smaller if is_list => Some("a list, walked recursively".to_owned()),
            Round::Smaller => Some("walked recursively".to_owned()),
            Round::Updated => Some("changes as the recursion goes on".to_owned()),
            Round::Unchanged => Some("passed on unchanged in the recursion".to_owned()),
            Round::Absent => None,
        });
        if !visible.patterns.items.is_empty() && !is_list {
            phrases.push(format!("matched against {}", patterns(&visible.patterns.items)));
        }
        phrases.extend(self.as_key(visible));
        let partner = |&(other, is_part): &(usize, bool)| {
            format!("{}{}", if is_part { "a part of " } else { "" }, self.list([other], "or"))
        };
        let partners: Vec<_> = visible.partners.items.iter().map(partner).collect();
        if !partners.is_empty() {
            phrases.push(format!("unified with {}", in_words(&partners, "or")));
        }
        phrases.extend(visible.run_with.map(|more| match more {
            0 => "called as a goal".to_owned(),
            1 => "called with one more argument".to_owned(),
            _ => format!("called with {more} more arguments"),
        }));
        phrases.extend(visible.compared.then(|| "compared as a number".to_owned()));
        phrases.extend(self.takers(visible, Some(self.names[position]), |verb| match verb {
            Verb::Walks if usage.round != Round::Smaller => "walked by",
            Verb::Qualifies => "the module of",
            Verb::Runs => "called by",
            Verb::Tests => "tested by",
            Verb::Walks | Verb::Takes => "passed to",
            Verb::TakesParts => "its parts go to",
            Verb::TestsParts => "its parts are tested by",
        }));
        if !usage.reaches(Kinship::DATA) {
            phrases.extend(self.later_takers(visible));
        }
        let is_told = |ways: Kinship| role == Role::Accumulator && ways.meets(Kinship::LAST_VALUE);
        phrases.extend(self.targets(usage.flows.iter().copied().filter(|it| !is_told(it.1))));
        if phrases.is_empty() {
            let last_resort = match usage.tested {
                _ if visible.arithmetic => "used in arithmetic",
                true if usage.round == Round::Absent && usage.is_only_tested() => {
                    "unified with another value"
                }
                _ => "passed on",
            };
            phrases.push(last_resort.to_owned());
        }
        phrases
    }

    /// Says so if each of several facts has its own term in a place.
    fn as_key(&self, visible: &Visible) -> Option<String> {
        let clauses = &self.procedure.predicate().definition.clauses;

        let count = visible.patterns.items.len();
        (count > 1 && count == clauses.len() && clauses.iter().all(Clause::is_fact))
            .then(|| format!("a key to the {count} facts"))
    }

    /// Where the results of the calls that take an input go, unless those calls are named already.
    pub(super) fn later_takers(&self, visible: &Visible) -> Option<String> {
        let named: HashSet<_> = visible.takers.items.iter().map(|it| it.1.called.callee).collect();
        let mut later = visible.later_takers.items.clone();
        later.retain(|site| !named.contains(&site.called.callee));
        (!later.is_empty() && (1..=FEW_TAKERS).contains(&named.len()))
            .then(|| format!("what comes back goes to {}", self.calls(&later, "and")))
    }

    fn unused(&self, usage: &Usage, visible: &Visible) -> String {
        let lead = if usage.uncertain { "no use was found" } else { "unused" };
        match self.takers(visible, None, |_| "only handed to").pop() {
            Some(takers) if usage.uncertain => format!("{lead}: {takers}"),
            Some(takers) => format!("{lead}: {takers}, where nothing depends on it"),
            None if usage.round == Round::Absent => lead.to_owned(),
            None => format!("{lead}: only handed round the recursion"),
        }
    }

    /// A phrase for each wording of the calls that take an input. A callee is named once. An only
    /// callee's name for the input is added if it says more than `own_name`.
    pub(super) fn takers(
        &self,
        visible: &Visible,
        own_name: Option<&str>,
        word: impl Fn(Verb) -> &'static str,
    ) -> Vec<String> {
        let mut takers = visible.takers.items.clone();
        takers.sort_by_key(|&(verb, _)| verb);
        let mut named = HashSet::new();
        takers.retain(|(_, site)| named.insert(site.called.callee));
        let groups = takers.chunk_by(|one, other| word(one.0) == word(other.0));
        let phrase = |group: &[(Verb, Site)]| {
            let sites: Vec<_> = group.iter().map(|it| it.1).collect();
            let phrase = format!("{} {}", word(group[0].0), self.calls(&sites, "and"));
            match (&sites[..], own_name) {
                (&[site], Some(own))
                    if let Some(name) = self.name_in(site).filter(|it| says_more(it, own)) =>
                {
                    format!("{phrase} as its {name}")
                }
                _ => phrase,
            }
        };
        groups.map(phrase).collect()
    }

    /// What a callee calls the argument that it is handed.
    fn name_in(&self, site: Site) -> Option<&'static str> {
        let (program, position) = (self.procedure.analysis().program(), site.position?);
        match site.called.callee {
            Callee::Defined(id) => {
                let mut known = self.callee_names.borrow_mut();
                let names =
                    known.entry(id).or_insert_with(|| argument_names(program.predicate(id)));
                names.get(position).map(|name| name.as_str())
            }
            _ if site.called.arity == 1 || spelling::is_dict_access(program, site) => None,
            // The atoms of a construct do not keep the order of its arguments.
            Callee::Builtin(row) if row.get().construct.is_none() => {
                row.get().argument_name(position)
            }
            _ => None,
        }
    }

    /// What an input has to do with the outputs. That the rest of a grammar's list depends on what
    /// a rule is given goes without saying.
    fn targets(&self, flows: impl Iterator<Item = (u32, Kinship)>) -> Vec<String> {
        let mut groups: [Vec<usize>; 7] = Default::default();
        for (output, ways) in flows {
            let (output, is_copy) = (output as usize, ways.data() == Kinship::SAME);
            let group = match influence(ways) {
                _ if output > self.written => continue,
                Influence::Data if is_copy && output < self.written => {
                    usize::from(!self.has_one_source[output])
                }
                Influence::Data => 2,
                Influence::Computed => 3,
                Influence::Choice => 4 + usize::from(!self.is_picked[output]),
                Influence::Possible => 6,
            };
            groups[group].push(output);
        }
        let words = [
            ("returned as", ""),
            ("returned as", " in some cases"),
            ("flows into", ""),
            ("used to compute", ""),
            ("selects", ""),
            ("affects", ""),
            ("may affect", ""),
        ];
        let phrases = groups.into_iter().zip(words).filter(|(outputs, _)| !outputs.is_empty());
        phrases
            .map(|(outputs, (verb, tail))| format!("{verb} {}{tail}", self.list(outputs, "and")))
            .collect()
    }
}
