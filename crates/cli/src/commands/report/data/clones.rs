//! The groups of clones, and how their members' clauses pair up.

use hornflow_analysis::{CloneGroup, CloneKind, CloneMember, ComparedClause};
use rayon::prelude::*;
use serde::Serialize;

use super::{Entry, Range, Report, range};

#[derive(Serialize)]
pub struct GroupData {
    key: String,
    kind: &'static str,
    size: usize,
    similarity: f64,
    trap: bool,
    members: Vec<usize>,
}

/// A group's first member and another.
#[derive(Serialize)]
pub struct Pairing<'a> {
    kind: &'static str,
    mapping: &'a [Option<usize>],
    clauses: Vec<[Option<ClauseData>; 2]>,
    /// A callee of each, where the two are clones.
    callees: Vec<(usize, usize, &'static str)>,
}

#[derive(Serialize)]
struct ClauseData {
    index: usize,
    place: Range,
    differences: Vec<Range>,
}

/// A member, with its index among the shown predicates.
type Member<'a> = (usize, &'a CloneMember<'a>);

impl ClauseData {
    fn of(clause: &ComparedClause<'_>) -> ClauseData {
        let place @ [file, start, _] = range(clause.place());
        let differences =
            clause.differences().map(|it| [file, start + it.start as u32, start + it.end as u32]);
        ClauseData { index: clause.index(), place, differences: differences.collect() }
    }
}

impl<'a> Report<'a> {
    /// Each group with its members that are shown, if there are two.
    fn shown_groups(&self) -> Vec<(&'a CloneGroup<'a>, Vec<Member<'a>>)> {
        let with_members = |group: &'a CloneGroup<'a>| {
            let members =
                group.members().iter().filter_map(|it| Some((self.index_of(it.id())?, it)));
            (group, Vec::from_iter(members))
        };
        self.clones.groups().iter().map(with_members).filter(|it| it.1.len() > 1).collect()
    }

    pub(super) fn groups(&self, entries: &[Entry]) -> Vec<GroupData> {
        let groups = self.shown_groups().into_iter().map(|(group, members)| GroupData {
            key: format!("{},{}", entries[members[0].0].key, entries[members[1].0].key),
            kind: group.kind().as_str(),
            size: group.size(),
            similarity: group.similarity(),
            trap: group.is_porting_trap(),
            members: members.iter().map(|member| member.0).collect(),
        });
        groups.collect()
    }

    pub fn pairings(&self) -> Vec<Vec<Pairing<'a>>> {
        let pairings = self.shown_groups().into_par_iter().map(|(_, members)| {
            members[1..].iter().map(|other| self.pairing(members[0].1, other.1)).collect()
        });
        pairings.collect()
    }

    fn pairing(&self, first: &CloneMember<'a>, other: &'a CloneMember<'a>) -> Pairing<'a> {
        let (kind, mapping) = (other.kind().as_str(), other.mapping());
        if other.kind() <= CloneKind::Permuted {
            let clause = |member: &CloneMember<'_>, index: usize| {
                let place = range(self.place(member.predicate().definition.clauses.get(index)?));
                Some(ClauseData { index, place, differences: Vec::new() })
            };
            let [one, two] = [first, other].map(|it| it.predicate().definition.clauses.len());
            let clauses = (0..one.max(two)).map(|at| [clause(first, at), clause(other, at)]);
            return Pairing { kind, mapping, clauses: clauses.collect(), callees: Vec::new() };
        }
        let comparison = self.clones.compare(first, other);
        let pairs = comparison.clauses().iter().map(|pair| [pair.first(), pair.second()]);
        let callees = comparison.callees().iter().filter_map(|[one, two]| {
            Some((self.index_of(one.id())?, self.index_of(two.id())?, two.kind().as_str()))
        });
        let clauses = pairs.map(|pair| pair.map(|clause| clause.map(ClauseData::of))).collect();
        Pairing { kind, mapping, clauses, callees: callees.collect() }
    }
}
