//! One line of source, cut to a size that a terminal can show.

use hornflow_syntax::{Source, Span};
use unicode_width::UnicodeWidthStr;

use crate::text;

/// The most characters of a line that are shown.
const WINDOW: usize = 100;

/// The most characters before the span, where a line has to be cut.
const LEAD: usize = 40;

/// The line on which a span starts, made safe, and the columns that the span covers in it.
#[derive(Debug, PartialEq, Eq)]
pub struct Excerpt {
    pub text: String,
    pub indent: usize,
    /// At least 1.
    pub width: usize,
}

impl Excerpt {
    /// The cost does not depend on the length of the line.
    pub fn of(source: &Source, span: Span) -> Excerpt {
        let all = source.text();
        let start = all.floor_char_boundary(span.start() as usize);
        let mut before: Vec<char> =
            all[..start].chars().rev().take_while(|&c| c != '\n').take(WINDOW + 1).collect();
        let rest = all[start..].chars().take_while(|&c| c != '\n');
        let mut after: Vec<char> = rest.take(WINDOW + 1).collect();
        after.pop_if(|last| *last == '\r');

        let lead = LEAD.max(WINDOW.saturating_sub(after.len()));
        let opening = cut(&mut before, lead);
        let closing = cut(&mut after, WINDOW - before.len());
        let (before, after) = (String::from_iter(before.iter().rev()), String::from_iter(after));
        let end = after.floor_char_boundary(span.range().len());
        let [before, within, after] = [&before, &after[..end], &after[end..]].map(printable);
        let before = format!("{opening}{before}");
        let text = format!("{before}{within}{after}{closing}").trim_end().to_owned();
        Excerpt { text, indent: before.width(), width: within.width().max(1) }
    }
}

/// Keeps `most` characters, and gives the mark for what was cut.
fn cut(characters: &mut Vec<char>, most: usize) -> &'static str {
    let mark = if characters.len() > most { "…" } else { "" };
    characters.truncate(most);
    mark
}

fn printable(part: &str) -> String {
    text::safe(&part.replace('\t', "    ")).into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn excerpt(text: &str, start: u32, end: u32) -> (String, usize, usize) {
        let Excerpt { text, indent, width } =
            Excerpt::of(&Source::new(text), Span::new(start, end));
        (text, indent, width)
    }

    #[test]
    fn columns_follow_tabs_wide_characters_and_escapes() {
        assert_eq!(excerpt("a.\r\n\t猫(x).\r\nb.", 9, 10), ("    猫(x).".to_owned(), 7, 1));
        assert_eq!(excerpt("\x1b[m x", 4, 5), (r"\u{1b}[m x".to_owned(), 9, 1));
    }

    #[test]
    fn a_span_is_marked_to_the_end_of_its_first_line() {
        assert_eq!(excerpt("p :- q,\n  r.", 5, 11), ("p :- q,".to_owned(), 5, 2));
        assert_eq!(excerpt("p(", 2, 2), ("p(".to_owned(), 2, 1));
    }

    #[test]
    fn a_huge_line_is_cut_around_the_span() {
        let line = format!("{}X{}", "a".repeat(9000), "b".repeat(9000));
        let expected = format!("…{}X{}…", "a".repeat(40), "b".repeat(59));
        assert_eq!(excerpt(&line, 9000, 9001), (expected, 41, 1));
    }
}
