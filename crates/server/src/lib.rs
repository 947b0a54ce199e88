//! A language server for Prolog and Mercury. It needs no Prolog system, and runs none of the code.
//!
//! ```no_run
//! use std::io::{BufReader, stdin, stdout};
//!
//! hornflow_server::serve(BufReader::new(stdin()), stdout())?;
//! # Ok::<(), std::io::Error>(())
//! ```
//!
//! Three threads share the work. One reads messages. The session applies edits, previews their
//! findings, answers what needs no pass over the project, and writes every message. The worker
//! answers the other requests and runs the full checks.

#![warn(missing_docs)]

mod client;
mod cursor;
mod diagnostics;
mod markup;
mod positions;
mod requests;
mod session;
mod signature;
mod transport;
mod typing;
mod uri;
mod view;
mod visible;
mod worker;

use std::io::{self, BufRead, Write};
use std::num::NonZeroUsize;
use std::sync::mpsc;
use std::thread;

use hornflow_ir::Workers;

/// Serves one client until it says `exit`. Each pass uses as many threads as the current rayon pool has.
///
/// # Errors
/// If the output fails, or if the client leaves without asking for a `shutdown` first.
pub fn serve(input: impl BufRead + Send + 'static, output: impl Write + Send) -> io::Result<()> {
    let (events, inbox) = mpsc::channel();
    let threads = NonZeroUsize::new(rayon::current_num_threads());
    let worker = worker::Worker::start(Workers::new(threads)?)?;
    let from_client = events.clone();
    thread::Builder::new().spawn(move || transport::read_all(input, &from_client))?;
    Workers::new(threads)?.run(move || session::run(&inbox, events, worker, output))
}
