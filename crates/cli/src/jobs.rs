//! How many threads fit in the memory that the process may map.

use std::num::NonZeroUsize;
use std::{fs, thread};

use hornflow_ir::Workers;

/// `jobs`, or one for each core, capped so that stacks take at most half of `ulimit -d` and `-v`.
///
/// Linux counts all of a thread's stack against those limits, even the pages that it never touches.
pub fn affordable(jobs: Option<NonZeroUsize>) -> Option<NonZeroUsize> {
    let limits = fs::read_to_string("/proc/self/limits").unwrap_or_default();
    let Some(bytes) = limits.lines().filter_map(memory_limit).min() else { return jobs };
    let most = NonZeroUsize::new(bytes / 2 / Workers::STACK_BYTES).unwrap_or(NonZeroUsize::MIN);
    Some(jobs.or_else(|| thread::available_parallelism().ok())?.min(most))
}

fn memory_limit(line: &str) -> Option<usize> {
    let values = line.strip_prefix("Max data size").or(line.strip_prefix("Max address space"))?;
    values.split_whitespace().next()?.parse().ok()
}
