//! The clause that is being typed, which the reader cannot read yet.

use hornflow_ir::Language;
use hornflow_ir::internal::source::SourceFile;
use hornflow_syntax::Span;

/// The text of a clause up to the cursor.
pub struct Typing<'a> {
    text: &'a str,
    /// Where the clause starts.
    pub start: usize,
    /// The cursor is in a comment, a quoted name or a string.
    pub in_text: bool,
    /// The brackets that are open, from the outermost.
    open: Vec<Bracket>,
    qualifier_mark: char,
}

struct Bracket {
    at: usize,
    commas: usize,
}

/// A name as far as it has been typed.
pub struct Name<'a> {
    pub qualifier: Option<&'a str>,
    pub text: &'a str,
    pub span: Span,
}

impl<'a> Typing<'a> {
    pub fn at(file: &'a SourceFile, cursor: u32) -> Typing<'a> {
        let before = file.item_at(cursor);
        let start = before.checked_sub(1).map_or(0, |last| file.items[last].span.end());
        let qualifier_mark = if file.language == Language::Mercury { '.' } else { ':' };
        Typing::scan(&file.source.text()[..cursor as usize], start as usize, qualifier_mark)
    }

    fn scan(text: &'a str, start: usize, qualifier_mark: char) -> Typing<'a> {
        let mut typing = Typing { text, start, in_text: false, open: Vec::new(), qualifier_mark };
        let (bytes, mut at) = (text.as_bytes(), start);
        let past = |from: usize, end: &str| text[from..].find(end).map(|it| from + it + end.len());
        while at < bytes.len() {
            let follows_word =
                at > 0 && (bytes[at - 1].is_ascii_alphanumeric() || bytes[at - 1] == b'_');
            let next = match bytes[at..] {
                [b'%', ..] => past(at, "\n"),
                [b'/', b'*', ..] => past(at + 2, "*/"),
                [b'0', b'\'', b'\\', ..] | [b'0', b'\'', b'\'', b'\'', ..] if !follows_word => {
                    Some(at + 4)
                }
                [b'0', b'\'', ..] if !follows_word => Some(at + 3),
                [digit, b'\'', ..] if digit.is_ascii_digit() => Some(at + 2),
                [b'\'' | b'"' | b'`', ..] => past_quoted(bytes, at),
                [byte, ..] => {
                    typing.punctuation(byte, at);
                    Some(at + 1)
                }
                [] => None,
            };
            typing.in_text = next.is_none();
            at = next.unwrap_or(bytes.len());
        }
        typing
    }

    fn punctuation(&mut self, byte: u8, at: usize) {
        match byte {
            b'(' | b'[' | b'{' => self.open.push(Bracket { at, commas: 0 }),
            b')' | b']' | b'}' => drop(self.open.pop()),
            b',' => self.open.last_mut().into_iter().for_each(|inner| inner.commas += 1),
            // The end of an earlier clause that has an error too.
            b'.' if matches!(self.text.as_bytes().get(at + 1), Some(b'\n' | b'\r')) => {
                (self.start, self.open) = (at + 1, Vec::new());
            }
            _ => {}
        }
    }

    /// The word that ends at the cursor, which may be empty.
    pub fn word(&self) -> Name<'a> {
        self.name_before(self.text.len())
    }

    /// The terms whose arguments are open, from the innermost, each with the position that is being typed.
    pub fn calls(&self) -> impl Iterator<Item = (Name<'a>, usize)> {
        let round = self.open.iter().rev().filter(|it| self.text.as_bytes()[it.at] == b'(');
        round
            .map(|it| (self.name_before(it.at), it.commas))
            .filter(|(name, _)| !name.text.is_empty())
    }

    fn name_before(&self, end: usize) -> Name<'a> {
        let word_start = |end: usize| self.text[..end].trim_end_matches(is_word).len();
        let start = word_start(end);
        let qualifier = self.text[..start].strip_suffix(self.qualifier_mark);
        let qualifier = qualifier.map(|rest| &rest[word_start(rest.len())..]);
        Name {
            qualifier: qualifier.filter(|name| name.starts_with(char::is_lowercase)),
            text: &self.text[start..end],
            span: Span::new(start as u32, end as u32),
        }
    }
}

pub fn is_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The offset after the quoted text that starts at `start`, if it is closed.
fn past_quoted(bytes: &[u8], start: usize) -> Option<usize> {
    let mut at = start + 1;
    loop {
        match bytes.get(at..)? {
            // An escape by number ends in a backslash of its own.
            [b'\\', b'x' | b'0'..=b'7', rest @ ..] => {
                let digits = rest.iter().take_while(|it| it.is_ascii_hexdigit()).count();
                at += 2 + digits + usize::from(rest.get(digits) == Some(&b'\\'));
            }
            [b'\\', ..] => at += 2,
            [byte, ..] if *byte == bytes[start] => return Some(at + 1),
            [_, ..] => at += 1,
            [] => return None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn calls(text: &str) -> Vec<(&str, usize)> {
        Typing::scan(text, 0, ':').calls().map(|(name, position)| (name.text, position)).collect()
    }

    #[test]
    fn commas_and_brackets_count_only_in_code() {
        assert_eq!(calls("p :- q(a, [b, c], (d, r(e"), [("r", 0), ("q", 2)]);
        assert_eq!(
            calls("p :- q(0',, 0'(, 0''', 16'ff, 'a,''(', \"\\\",\\x41\\\", /* ( */ % ,\n"),
            [("q", 6)]
        );
        assert_eq!(calls("p :- q(a.\nr :- s(0'\u{e9}, "), [("s", 1)]);
    }

    #[test]
    fn comments_and_quotes_are_text() {
        for text in ["p. % ab", "p :- /* ab", "p('ab", "p(\"a\\"] {
            assert!(Typing::scan(text, 0, ':').in_text, "{text}");
        }
        let word = Typing::scan("p :- 'a', lists:app", 0, ':').word();
        assert_eq!((word.qualifier, word.text), (Some("lists"), "app"));
    }
}
