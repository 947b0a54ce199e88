//! The threads that all passes run on.

use std::io;
use std::num::NonZeroUsize;

/// A pool of threads whose stacks hold the deepest term that the reader accepts.
///
/// Work runs on any rayon pool, but deeply nested input needs this one.
#[derive(Debug)]
pub struct Workers(rayon::ThreadPool);

impl Workers {
    /// Passes recurse once for each level of a term, and the reader bounds the levels.
    /// Only the pages that are touched take memory.
    #[doc(hidden)]
    pub const STACK_BYTES: usize = 256 << 20;

    /// Starts `jobs` threads, or one for each core.
    pub fn new(jobs: Option<NonZeroUsize>) -> io::Result<Workers> {
        let builder = rayon::ThreadPoolBuilder::new().stack_size(Workers::STACK_BYTES);
        builder
            .num_threads(jobs.map_or(0, NonZeroUsize::get))
            .build()
            .map(Workers)
            .map_err(io::Error::other)
    }

    /// Runs `work` on these threads.
    pub fn run<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        self.0.install(work)
    }
}
