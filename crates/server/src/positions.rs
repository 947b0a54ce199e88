//! Byte offsets as the lines and columns of the protocol.

use hornflow_syntax::{Source, Span};
use lsp_types::{Position, Range};

/// What a column counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16,
}

impl Encoding {
    pub fn width(self, text: &str) -> u32 {
        match self {
            Encoding::Utf16 if !text.is_ascii() => text.encode_utf16().count() as u32,
            _ => text.len() as u32,
        }
    }

    pub fn position(self, source: &Source, offset: u32) -> Position {
        let offset = source.text().floor_char_boundary(offset as usize);
        let line = source.line(offset as u32);
        let start = source.line_span(line).start() as usize;
        Position::new(line - 1, self.width(&source.text()[start..offset]))
    }

    pub fn range(self, source: &Source, span: Span) -> Range {
        Range::new(self.position(source, span.start()), self.position(source, span.end()))
    }

    /// A position past the end of its line or of the text means that end. One inside a character
    /// means its start.
    pub fn offset(self, source: &Source, position: Position) -> u32 {
        let line = source.line_span(position.line.saturating_add(1));
        let (text, column) = (source.slice(line), position.character as usize);
        let within = match self {
            Encoding::Utf8 => text.floor_char_boundary(column),
            Encoding::Utf16 => {
                let mut units = 0;
                let passes = |(_, next): &(usize, char)| {
                    units += next.len_utf16();
                    units > column
                };
                text.char_indices().find(passes).map_or(text.len(), |(at, _)| at)
            }
        };
        line.start() + within as u32
    }

    pub fn span(self, source: &Source, range: Range) -> Span {
        let (start, end) = (self.offset(source, range.start), self.offset(source, range.end));
        Span::new(start.min(end), start.max(end))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_character_has_a_position_that_leads_back() {
        let source = Source::new("a('\u{1f600}\u{e9}').\r\n\n\tb.");
        for encoding in [Encoding::Utf8, Encoding::Utf16] {
            let starts = source.text().char_indices().filter(|(_, it)| *it != '\n');
            for (at, _) in starts {
                let position = encoding.position(&source, at as u32);
                assert_eq!(encoding.offset(&source, position), at as u32);
            }
        }
        assert_eq!(Encoding::Utf16.position(&source, 9), Position::new(0, 6));
        assert_eq!(Encoding::Utf8.position(&source, 9), Position::new(0, 9));
    }

    #[test]
    fn a_position_that_does_not_exist_is_moved_to_one_that_does() {
        let source = Source::new("\u{1f600}a\r\nb");
        let offset = |line, column| Encoding::Utf16.offset(&source, Position::new(line, column));
        assert_eq!([offset(0, 1), offset(0, 99), offset(7, 0), offset(u32::MAX, 0)], [0, 5, 8, 8]);
    }
}
