//! The operations behind an interaction, as multisets.

use std::collections::BTreeMap;

use hornflow_analysis::Analysis;
use hornflow_domain::{Operation, PointSet};

/// Each operation with its count, in an order that depends on no point and no predicate's name.
pub fn tally<'a>(analysis: &Analysis<'a>, points: &PointSet) -> BTreeMap<Operation<'a>, usize> {
    let mut tally = BTreeMap::new();
    for operation in points.iter().filter_map(|point| analysis.operation(point)) {
        *tally.entry(operation).or_default() += 1;
    }
    tally
}
