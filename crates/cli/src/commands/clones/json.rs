//! The JSON form of clones.

use std::borrow::Cow;
use std::io::{self, Write};

use hornflow_analysis::{CloneGroup, CloneMember};
use serde::Serialize;

use super::View;
use crate::json::{self, PredicateFields};
use crate::output::Output;

#[derive(Serialize)]
struct Group<'a> {
    kind: &'static str,
    size: usize,
    similarity: f64,
    saved: usize,
    porting_trap: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    in_file_copy: bool,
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
struct FileCopy<'a> {
    copy: Cow<'a, str>,
    original: Cow<'a, str>,
    predicates: usize,
    exact: usize,
    similar: usize,
    share: f64,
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
    fn of(group: &CloneGroup<'a>, in_file_copy: bool) -> Group<'a> {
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
            in_file_copy,
            members: group.members().iter().map(member).collect(),
        }
    }
}

/// One group on each line.
pub fn write(out: &mut Output, view: &View<'_>) -> io::Result<()> {
    write!(out, "{{\"schema\":{},\n\"groups\":[", json::SCHEMA)?;
    out.write_each(&view.groups, |index, &(group, in_file_copy), out| {
        out.write_all(if index == 0 { b"\n" } else { b",\n" })?;
        json::write_value(out, &Group::of(group, in_file_copy))
    })?;
    let copies = view.file_copies.iter().map(|it| FileCopy {
        copy: it.copy().to_string_lossy(),
        original: it.original().to_string_lossy(),
        predicates: it.predicates(),
        exact: it.exact(),
        similar: it.similar(),
        share: (it.share() * 100.0).floor() / 100.0,
    });
    let exhausted = view.clones.budget_exhausted().map(|(name, arity, place)| Exhausted {
        name,
        arity,
        file: place.path().to_string_lossy(),
        line: place.line(),
    });
    out.write_all(b"\n],\n\"file_copies\":")?;
    json::write_value(out, &copies.collect::<Vec<_>>())?;
    out.write_all(b",\n\"budget_exhausted\":")?;
    json::write_value(out, &exhausted.collect::<Vec<_>>())?;
    out.write_all(b"}\n")
}
