//! The JSON form of clones.

use std::borrow::Cow;
use std::io::{self, Write};

use hornflow_analysis::{CloneGroup, CloneMember, Clones};
use serde::Serialize;

use crate::json::{self, PredicateFields};
use crate::output::Output;

#[derive(Serialize)]
struct Group<'a> {
    kind: &'static str,
    size: usize,
    similarity: f64,
    saved: usize,
    porting_trap: bool,
    members: Vec<Member<'a>>,
}

#[derive(Serialize)]
struct Member<'a> {
    #[serde(flatten)]
    predicate: PredicateFields<'a>,
    mapping: Vec<Option<usize>>,
    kind: &'static str,
}

#[derive(Serialize)]
struct Exhausted<'a> {
    name: &'a str,
    arity: usize,
    file: Cow<'a, str>,
    line: u32,
}

/// A member's mapping, counted from 1.
pub fn mapping(member: &CloneMember<'_>) -> Vec<Option<usize>> {
    member.mapping().iter().map(|position| position.map(|position| position + 1)).collect()
}

impl<'a> Group<'a> {
    fn of(group: &CloneGroup<'a>) -> Group<'a> {
        let member = |member| Member {
            predicate: PredicateFields::of(member),
            mapping: mapping(member),
            kind: member.kind().as_str(),
        };
        Group {
            kind: group.kind().as_str(),
            size: group.size(),
            similarity: group.similarity(),
            saved: group.saved(),
            porting_trap: group.is_porting_trap(),
            members: group.members().iter().map(member).collect(),
        }
    }
}

/// One group on each line.
pub fn write(out: &mut Output, clones: &Clones<'_>) -> io::Result<()> {
    write!(out, "{{\"schema\":{},\n\"groups\":[", json::SCHEMA)?;
    out.write_each(clones.groups(), |index, group, out| {
        out.write_all(if index == 0 { b"\n" } else { b",\n" })?;
        json::write_value(out, &Group::of(group))
    })?;
    let exhausted = clones.budget_exhausted().map(|(name, arity, place)| Exhausted {
        name,
        arity,
        file: place.path().to_string_lossy(),
        line: place.line(),
    });
    out.write_all(b"\n],\n\"budget_exhausted\":")?;
    json::write_value(out, &exhausted.collect::<Vec<_>>())?;
    out.write_all(b"}\n")
}
