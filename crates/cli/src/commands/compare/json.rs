//! The JSON form of a comparison.

use std::borrow::Cow;
use std::io::{self, Write};

use hornflow_analysis::{ClausePair, CloneKind, ComparedClause, Comparison};
use serde::Serialize;

use super::General;
use crate::commands::clones::json::mapping;
use crate::json::{self, PredicateFields};

#[derive(Serialize)]
struct Document<'a> {
    first: PredicateFields<'a>,
    second: PredicateFields<'a>,
    kind: Option<&'static str>,
    similarity: f64,
    mapping: Vec<Option<usize>>,
    clause_mapping: Vec<Option<usize>>,
    callees: Vec<Callees<'a>>,
    generalization: String,
    runnable: Option<Runnable<'a>>,
    clauses: Vec<Pair<'a>>,
    budget_exhausted: bool,
}

#[derive(Serialize)]
struct Runnable<'a> {
    name: &'a str,
    parameters: usize,
    text: String,
}

#[derive(Serialize)]
struct Callees<'a> {
    first: PredicateFields<'a>,
    second: PredicateFields<'a>,
    mapping: Vec<Option<usize>>,
}

#[derive(Serialize)]
struct Pair<'a> {
    first: Option<Clause<'a>>,
    second: Option<Clause<'a>>,
    generalization: &'a str,
    bindings: Vec<Binding<'a>>,
}

#[derive(Serialize)]
struct Clause<'a> {
    clause: usize,
    file: Cow<'a, str>,
    line: u32,
    text: &'a str,
    differences: Vec<Difference<'a>>,
}

/// `start` and `end` are byte offsets into the clause's text.
#[derive(Serialize)]
struct Difference<'a> {
    start: usize,
    end: usize,
    text: &'a str,
}

#[derive(Serialize)]
struct Binding<'a> {
    variable: &'a str,
    first: Option<&'a str>,
    second: Option<&'a str>,
    differs: bool,
}

impl<'a> Clause<'a> {
    fn of(clause: &ComparedClause<'a>) -> Clause<'a> {
        let text = clause.text();
        let differences = clause.differences().map(|range| Difference {
            start: range.start,
            end: range.end,
            text: &text[range],
        });
        Clause {
            clause: clause.index() + 1,
            file: clause.location().path().to_string_lossy(),
            line: clause.location().line(),
            text,
            differences: differences.collect(),
        }
    }
}

impl<'a> Pair<'a> {
    fn of(pair: &'a ClausePair<'a>) -> Pair<'a> {
        let bindings = pair.bindings().iter().map(|binding| Binding {
            variable: binding.variable(),
            first: binding.first(),
            second: binding.second(),
            differs: binding.is_difference(),
        });
        Pair {
            first: pair.first().map(Clause::of),
            second: pair.second().map(Clause::of),
            generalization: pair.generalization(),
            bindings: bindings.collect(),
        }
    }
}

pub fn write(
    out: &mut impl Write,
    comparison: &Comparison<'_>,
    general: &General,
) -> io::Result<()> {
    let pairs = comparison.clauses();
    let of_first = pairs.iter().filter(|pair| pair.first().is_some());
    let callees = comparison.callees().iter().map(|[first, second]| Callees {
        first: PredicateFields::of(first),
        second: PredicateFields::of(second),
        mapping: mapping(second),
    });
    let document = Document {
        first: PredicateFields::of(comparison.first()),
        second: PredicateFields::of(comparison.second()),
        kind: comparison.kind().map(CloneKind::as_str),
        similarity: comparison.similarity(),
        mapping: mapping(comparison.second()),
        clause_mapping: of_first.map(|pair| Some(pair.second()?.index() + 1)).collect(),
        callees: callees.collect(),
        generalization: pairs.iter().flat_map(|pair| [pair.generalization(), "\n"]).collect(),
        runnable: general.predicate.as_ref().ok().map(|it| Runnable {
            name: &general.name,
            parameters: it.parameters(),
            text: it.text(),
        }),
        clauses: pairs.iter().map(Pair::of).collect(),
        budget_exhausted: comparison.budget_exhausted(),
    };
    json::write_document(out, &document)
}
