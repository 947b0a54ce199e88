//! Decoded text, and its lines.

use std::sync::{Arc, OnceLock};

use crate::Span;
use crate::encoding::{DecodeError, EncodeError, Format};

/// In a line longer than this many bytes, a column is not counted from the line's start.
const BLOCK: usize = 1024;

/// The text of one file. Spans index [`Source::text`]. A clone is cheap: it shares the text.
#[derive(Clone, Debug)]
pub struct Source {
    text: Arc<String>,
    format: Format,
    line_starts: Arc<OnceLock<Vec<u32>>>,
    /// The number of characters that start before each block.
    block_starts: OnceLock<Vec<u32>>,
}

impl Source {
    /// The size of the largest file that can be read.
    pub const MAX_BYTES: usize = 1 << 30;

    /// Text that is already decoded.
    pub fn new(text: impl Into<String>) -> Source {
        let (line_starts, block_starts) = Default::default();
        Source { text: Arc::new(text.into()), format: Format::default(), line_starts, block_starts }
    }

    /// The text of a file's bytes.
    ///
    /// A byte order mark decides the encoding; then the look of UTF-16, then an `:- encoding`
    /// directive. Other files are UTF-8 if they can be, and otherwise Latin-1.
    ///
    /// ```
    /// use hornflow_syntax::Source;
    ///
    /// let source = Source::decode(b"caf\xe9.".to_vec())?;
    /// assert_eq!(source.text(), "café.");
    /// assert_eq!(source.encode("thé.")?, b"th\xe9.");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn decode(bytes: Vec<u8>) -> Result<Source, DecodeError> {
        let (text, format) = Format::decode(bytes)?;
        Ok(Source { format, ..Source::new(text) })
    }

    /// `text` as bytes, in this source's encoding and with its byte order mark.
    ///
    /// The source's own text gives back the bytes that it was decoded from.
    pub fn encode(&self, text: &str) -> Result<Vec<u8>, EncodeError> {
        self.format.encode(text)
    }

    /// The text at `span`.
    ///
    /// # Panics
    /// If the span lies outside the text or splits a character.
    #[inline]
    pub fn slice(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    /// The number of lines. A line break at the very end starts one more, which is empty.
    pub fn line_count(&self) -> u32 {
        self.line_starts().len() as u32
    }

    /// A line, counted from 1, without its line break. Past the last it is empty.
    pub fn line_span(&self, line: u32) -> Span {
        let (starts, length) = (self.line_starts(), self.text.len() as u32);
        let index = line.saturating_sub(1) as usize;
        let start = starts.get(index).copied().unwrap_or(length);
        let Some(&next) = starts.get(index + 1) else { return Span::new(start, length) };
        let crlf = self.text[start as usize..next as usize].ends_with("\r\n");
        Span::new(start, next - 1 - u32::from(crlf))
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
        if end - start <= BLOCK {
            return characters(&self.text.as_bytes()[start..end]) + 1;
        }
        self.characters_before(end) - self.characters_before(start) + 1
    }

    fn characters_before(&self, offset: usize) -> u32 {
        let bytes = self.text.as_bytes();
        let block_starts = self.block_starts.get_or_init(|| {
            let totals = bytes.chunks(BLOCK).scan(0, |total, block| {
                *total += characters(block);
                Some(*total)
            });
            std::iter::once(0).chain(totals).collect()
        });
        block_starts[offset / BLOCK] + characters(&bytes[offset - offset % BLOCK..offset])
    }

    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let breaks = memchr::memchr_iter(b'\n', self.text.as_bytes());
            std::iter::once(0).chain(breaks.map(|at| at as u32 + 1)).collect()
        })
    }
}

/// How many characters start in these bytes of UTF-8.
fn characters(bytes: &[u8]) -> u32 {
    bytes.iter().map(|&byte| u32::from(byte & 0xc0 != 0x80)).sum()
}
