//! What `hornflow clones --format json` says of two predicates.

use std::collections::HashMap;
use std::fmt;

use anyhow::{Context, Result};
use serde_json::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Renamed,
    Permuted,
    Reordered,
    Similar,
}

const KINDS: [(&str, Kind); 4] = [
    ("renamed", Kind::Renamed),
    ("permuted", Kind::Permuted),
    ("reordered", Kind::Reordered),
    ("similar", Kind::Similar),
];

/// A predicate's file, name and arity.
pub type Key = (String, String, usize);

/// For each argument of one predicate, its position in another, counted from 0.
pub type Mapping = Vec<Option<usize>>;

#[derive(Default)]
pub struct Groups {
    kinds: Vec<Kind>,
    /// For a member of an exact group: the group's kind and first member, and the mapping from that.
    exact: HashMap<Key, (Kind, Key, Mapping)>,
    similar: HashMap<(Key, Key), Mapping>,
}

impl Groups {
    pub fn parse(json: &[u8]) -> Result<Groups> {
        let (document, mut groups) = (serde_json::from_slice::<Value>(json)?, Groups::default());
        for group in document["groups"].as_array().context("no groups")? {
            groups.add(group).with_context(|| format!("a malformed group: {group}"))?;
        }
        Ok(groups)
    }

    fn add(&mut self, group: &Value) -> Option<()> {
        let (_, kind) = KINDS.into_iter().find(|(name, _)| group["kind"] == *name)?;
        self.kinds.push(kind);
        let mut first = None;
        for member in group["members"].as_array()? {
            let text = |field: &str| member[field].as_str().map(str::to_owned);
            let key = (text("file")?, text("name")?, member["arity"].as_u64()? as usize);
            let positions = member["mapping"].as_array()?.iter();
            let mapping = positions.map(|position| Some(position.as_u64()? as usize - 1)).collect();
            let first = first.get_or_insert(key.clone()).clone();
            if kind != Kind::Similar {
                self.exact.insert(key, (kind, first, mapping));
            } else if key != first {
                self.similar.insert((key.clone(), first.clone()), inverse(&mapping, key.2));
                self.similar.insert((first, key), mapping);
            }
        }
        Some(())
    }

    pub fn count(&self) -> usize {
        self.kinds.len()
    }

    /// The kind of the exact group that a predicate is in.
    pub fn kind_of(&self, key: &Key) -> Option<Kind> {
        self.exact.get(key).map(|&(kind, ..)| kind)
    }

    /// The kind of the group that joins two predicates, and the mapping from one to the other.
    pub fn relate(&self, one: &Key, other: &Key) -> Option<(Kind, Mapping)> {
        let lead = |key: &Key| {
            let alone = || (Kind::Renamed, key.clone(), (0..key.2).map(Some).collect());
            self.exact.get(key).cloned().unwrap_or_else(alone)
        };
        let ((kind, first, to_one), (_, second, to_other)) = (lead(one), lead(other));
        let to_first = inverse(&to_one, one.2);
        if first == second {
            return Some((kind, then(&to_first, &to_other)));
        }
        let between = self.similar.get(&(first, second))?;
        Some((Kind::Similar, then(&then(&to_first, between), &to_other)))
    }
}

fn inverse(mapping: &Mapping, arity: usize) -> Mapping {
    (0..arity).map(|position| mapping.iter().position(|&to| to == Some(position))).collect()
}

fn then(first: &Mapping, second: &Mapping) -> Mapping {
    first.iter().map(|&position| second[position?]).collect()
}

impl fmt::Display for Groups {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let count = |kind| self.kinds.iter().filter(|&&found| found == kind).count();
        let kinds = KINDS.map(|(name, kind)| format!("{} {name}", count(kind)));
        write!(f, "{} groups ({})", self.count(), kinds.join(", "))
    }
}
