//! Decoded text, and its lines.

use std::sync::OnceLock;

/// The text of one file. Spans index [`Source::text`].
#[derive(Clone, Debug)]
pub struct Source {
    text: String,
    line_starts: OnceLock<Vec<u32>>,
}

impl Source {
    /// Text that is already decoded.
    pub fn new(text: impl Into<String>) -> Source {
        Source { text: text.into(), line_starts: OnceLock::new() }
    }

    /// The text, without a byte order mark.
    #[inline]
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The line that holds the byte at `offset`, counted from 1.
    pub fn line(&self, offset: u32) -> u32 {
        self.line_starts().partition_point(|&start| start <= offset) as u32
    }

    /// The column of the byte at `offset`, in characters and counted from 1.
    pub fn column(&self, offset: u32) -> u32 {
        let start = self.line_starts()[self.line(offset) as usize - 1] as usize;
        let end = self.text.floor_char_boundary(offset as usize);
        self.text[start..end].chars().count() as u32 + 1
    }

    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let breaks = memchr::memchr_iter(b'\n', self.text.as_bytes());
            std::iter::once(0).chain(breaks.map(|at| at as u32 + 1)).collect()
        })
    }
}
