//! Standard output.

use std::io::{self, BufWriter, Write};

use anstream::AutoStream;
use clap::ValueEnum;
use rayon::prelude::*;

use crate::outcome::Failure;

/// The formats that every command has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
}

/// `--format text|json`.
#[derive(Debug, clap::Args)]
pub struct FormatArgs {
    /// The form of the output
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
}

/// Buffered standard output, which passes bytes on as they are.
///
/// `?` on a write turns a closed pipe into a quiet end.
pub struct Output(BufWriter<Box<dyn Write>>);

impl Output {
    pub fn new(colored: bool) -> Output {
        let stdout = io::stdout().lock();
        let stream: Box<dyn Write> =
            if colored { Box::new(AutoStream::always(stdout)) } else { Box::new(stdout) };
        Output(BufWriter::with_capacity(1 << 16, stream))
    }

    /// Renders `items` on every thread and writes them in order, a batch at a time.
    /// `render` gets an item's index, the item, and a buffer to append to.
    pub fn write_each<T: Sync>(
        &mut self,
        items: &[T],
        render: impl Fn(usize, &T, &mut Vec<u8>) -> io::Result<()> + Sync,
    ) -> io::Result<()> {
        let threads = rayon::current_num_threads();
        let chunk = (items.len() / (threads * 16)).clamp(1, 64);
        let mut rendered = vec![Vec::new(); threads * 8];
        let mut buffers = rendered.clone();
        let batch = chunk * buffers.len();
        for (round, items) in items.chunks(batch).enumerate() {
            let render_batch = |buffers: &mut [Vec<u8>]| {
                let work = items.par_chunks(chunk).zip(buffers).enumerate().with_max_len(1);
                work.try_for_each(|(nth, (items, buffer))| {
                    let mut numbered = (round * batch + nth * chunk..).zip(items);
                    numbered.try_for_each(|(index, item)| render(index, item, buffer))
                })
            };
            // Other threads start on this batch while the last one is written.
            let mut outcome = Ok(());
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| outcome = render_batch(&mut buffers));
                self.drain(&mut rendered)
            })?;
            outcome?;
            std::mem::swap(&mut buffers, &mut rendered);
        }
        self.drain(&mut rendered)
    }

    fn drain(&mut self, buffers: &mut [Vec<u8>]) -> io::Result<()> {
        for buffer in buffers {
            self.write_all(buffer)?;
            buffer.clear();
        }
        Ok(())
    }

    /// Writes what is left. Dropping does that too, but loses any error.
    pub fn finish(mut self) -> Result<(), Failure> {
        Ok(self.flush()?)
    }
}

impl Write for Output {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.0.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
