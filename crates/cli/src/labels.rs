//! The operations of a flow, in short.

use std::collections::BTreeMap;

use hornflow_analysis::Analysis;
use hornflow_domain::{Operation, PointSet};
use hornflow_ir::internal::model::Op;
use hornflow_syntax::quote_atom;

use crate::text::safe;

/// A flow with more points than this, or more distinct operations, is shown by its counts.
const MOST_POINTS: usize = 24;
const MOST_NAMED: usize = 8;

/// Names the operations of a small set and the kinds of a large one, each with its count.
pub fn of_flow(analysis: &Analysis<'_>, points: &PointSet) -> Vec<(String, usize)> {
    let mut named = BTreeMap::<_, usize>::new();
    for point in points.iter().take(if points.len() <= MOST_POINTS { MOST_POINTS } else { 0 }) {
        of_point(analysis, point)
            .into_iter()
            .for_each(|label| *named.entry(label).or_default() += 1);
    }
    if (1..=MOST_NAMED).contains(&named.len()) {
        return named.into_iter().map(|((_, name), count)| (name, count)).collect();
    }
    let counts = points.counts();
    let kinds = [
        ("⇒", counts.deconstruct()),
        (":=", counts.assign()),
        ("ψ", counts.call()),
        ("⇐", counts.construct()),
    ];
    kinds
        .into_iter()
        .filter(|&(_, count)| count > 0)
        .map(|(sign, count)| (sign.to_owned(), count))
        .collect()
}

/// [`of_flow`] as one short line.
pub fn line(analysis: &Analysis<'_>, points: &PointSet) -> String {
    const WIDEST: usize = 64;
    let counted = |(label, count)| if count == 1 { label } else { format!("{label}×{count}") };
    crate::text::shortened(
        &of_flow(analysis, points).into_iter().map(counted).collect::<Vec<_>>().join(", "),
        WIDEST,
    )
}

/// An operation's sort key and its short name. A callee is shown by its name.
fn of_point(analysis: &Analysis<'_>, point: u32) -> Option<(u8, String)> {
    Some(match (analysis.operation(point)?, analysis.flat().locate(point).2.op) {
        (Operation::Deconstruct(functor), _) => (0, format!("⇒{}", functor_name(functor.name()))),
        (Operation::Assign, _) => (1, ":=".to_owned()),
        (Operation::Call(_), Op::Call(callee)) => {
            let callee = analysis.procedure(callee);
            (3, format!("ψ({}/{})", atom(callee.name()), callee.arity()))
        }
        (Operation::External(callee), _) => {
            (4, format!("{}/{}", atom(callee.name()), callee.arity()))
        }
        (Operation::Construct(functor), _) => (5, format!("⇐{}", functor_name(functor.name()))),
        (operation, _) => (2, operation.to_string()),
    })
}

pub fn atom(name: &str) -> String {
    safe(&quote_atom(name)).into_owned()
}

fn functor_name(name: &str) -> String {
    if name == "[|]" { name.to_owned() } else { atom(name) }
}
