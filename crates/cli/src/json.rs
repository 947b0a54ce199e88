//! Writing JSON, and the fields that several commands share.

use std::borrow::Cow;
use std::io::{self, Write};

use hornflow_analysis::{Breach, CloneMember, Procedure};
use serde::Serialize;

use crate::places::Approximation;

/// The version of every document's layout.
pub const SCHEMA: u32 = 1;

/// Which predicate an entry is about.
#[derive(Serialize)]
pub struct PredicateFields<'a> {
    module: &'a str,
    name: &'a str,
    arity: usize,
    file: Cow<'a, str>,
    line: u32,
}

impl<'a> PredicateFields<'a> {
    pub fn of(member: &CloneMember<'a>) -> PredicateFields<'a> {
        let (file, line) = (member.location().path().to_string_lossy(), member.location().line());
        Self { module: member.module(), name: member.name(), arity: member.arity(), file, line }
    }
}

/// Which procedure an entry is about, and how far its profile can be trusted.
#[derive(Serialize)]
pub struct ProcedureFields<'a> {
    #[serde(flatten)]
    predicate: PredicateFields<'a>,
    modes: Vec<&'static str>,
    mode_source: &'static str,
    exact: bool,
    approximations: Vec<Approximation<'a>>,
}

impl<'a> ProcedureFields<'a> {
    pub fn of(procedure: Procedure<'a>) -> ProcedureFields<'a> {
        let (module, name, at) = (procedure.module(), procedure.name(), procedure.location());
        let (arity, file, line) = (procedure.arity(), at.path().to_string_lossy(), at.line());
        ProcedureFields {
            predicate: PredicateFields { module, name, arity, file, line },
            modes: procedure.modes().iter().map(|mode| mode.as_str()).collect(),
            mode_source: procedure.mode_source().as_str(),
            exact: procedure.is_exact(),
            approximations: Approximation::distinct_of(procedure),
        }
    }
}

/// Writes `body`, a struct, as an indented document that starts with `"schema"`.
pub fn write_document(out: &mut impl Write, body: &impl Serialize) -> io::Result<()> {
    #[derive(Serialize)]
    struct Document<T> {
        schema: u32,
        #[serde(flatten)]
        body: T,
    }
    serde_json::to_writer_pretty(&mut *out, &Document { schema: SCHEMA, body })?;
    out.write_all(b"\n")
}

/// Writes `value` with no layout and no line break.
pub fn write_value(out: &mut impl Write, value: &(impl Serialize + ?Sized)) -> io::Result<()> {
    Ok(serde_json::to_writer(out, value)?)
}

/// A convention that a predicate breaks.
#[derive(Serialize)]
pub struct BreachFields<'a> {
    convention: &'static str,
    arguments: Vec<usize>,
    description: &'a str,
}

impl BreachFields<'_> {
    pub fn list(breaches: &[Breach]) -> Vec<BreachFields<'_>> {
        let fields = breaches.iter().map(|breach| BreachFields {
            convention: breach.convention().as_str(),
            arguments: breach.arguments().iter().map(|position| position + 1).collect(),
            description: breach.description(),
        });
        fields.collect()
    }
}
