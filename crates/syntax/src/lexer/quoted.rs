//! Quoted text and its escapes.

use std::borrow::Cow;

use crate::error::{Fault, excerpt};
use crate::{Dialect, Span, chars};

/// The offset past the quote that closes the one at `start`.
pub(crate) fn end(text: &str, start: usize, escapes: bool) -> Option<usize> {
    let bytes = text.as_bytes();
    let quote = bytes[start];
    let mut at = start + 1;
    loop {
        at += memchr::memchr2(quote, b'\\', bytes.get(at..)?)?;
        if bytes[at] == quote {
            if bytes.get(at + 1) != Some(&quote) {
                return Some(at + 1);
            }
            at += 2;
        } else if escapes {
            at += numeric_escape(&bytes[at..]).map_or(2, |escape| escape.length);
        } else {
            at += 1;
        }
    }
}

/// What the quoted text at `span` stands for. A CRLF in it is one newline.
pub(crate) fn content(
    text: &str,
    span: Span,
    escapes: bool,
    dialect: Dialect,
) -> Result<Cow<'_, str>, Fault> {
    let quote = text.as_bytes()[span.start() as usize];
    let (mut at, end) = (span.start() as usize + 1, span.end() as usize - 1);
    let text = &text[..end];
    let special = |from: usize| memchr::memchr3(quote, b'\\', b'\r', &text.as_bytes()[from..]);
    if special(at).is_none() {
        return Ok(Cow::Borrowed(&text[at..]));
    }
    let mut content = String::with_capacity(end - at);
    while let Some(plain) = special(at) {
        content.push_str(&text[at..at + plain]);
        at += plain;
        let (meaning, length) = match text.as_bytes()[at..] {
            [b'\\', ..] if escapes => escape(text, at, dialect)?,
            [b'\r', b'\n', ..] => (Some('\n'), 2),
            [first, second, ..] if first == quote && second == quote => (Some(quote.into()), 2),
            _ => (Some(text.as_bytes()[at].into()), 1),
        };
        content.extend(meaning);
        at += length;
    }
    content.push_str(&text[at..]);
    Ok(Cow::Owned(content))
}

/// The character, if any, that the escape at `start` stands for, and the escape's length.
pub(crate) fn escape(
    text: &str,
    start: usize,
    dialect: Dialect,
) -> Result<(Option<char>, usize), Fault> {
    let rest = &text[start..];
    let span = |length: usize| Span::new(start as u32, (start + length) as u32);
    let code_point = |digits: &str, radix: u32, length: usize| {
        let c = u32::from_str_radix(digits, radix).ok().and_then(char::from_u32);
        let problem = || format!("`{}` is no Unicode character", excerpt(&rest[..length]));
        c.map(|c| (Some(c), length)).ok_or_else(|| Fault::new(span(length), problem()))
    };
    if let Some(Numeric { digits, radix, length }) = numeric_escape(rest.as_bytes()) {
        return code_point(&rest[digits], radix, length);
    }
    let Some(letter) = rest[1..].chars().next() else {
        return Err(Fault::new(span(1), "the text ends inside an escape"));
    };
    let meaning = match letter {
        'a' => '\x07',
        'b' => '\x08',
        'e' => '\x1b',
        'f' => '\x0c',
        'n' => '\n',
        'r' => '\r',
        's' => ' ',
        't' => '\t',
        'v' => '\x0b',
        'd' if dialect == Dialect::Sicstus => '\x7f',
        '\\' | '\'' | '"' | '`' => letter,
        'c' => return Ok((None, 2 + chars::run_length(&rest[2..], char::is_whitespace))),
        '\n' | '\r' => {
            let mut length = 2 + usize::from(rest[1..].starts_with("\r\n"));
            if dialect.extends_swi() {
                length += chars::run_length(&rest[length..], |c| matches!(c, ' ' | '\t'));
            }
            return Ok((None, length));
        }
        'u' | 'U' => {
            let count = if letter == 'u' { 4 } else { 8 };
            return match rest.get(2..2 + count) {
                Some(digits) if digits.bytes().all(|b| b.is_ascii_hexdigit()) => {
                    code_point(digits, 16, 2 + count)
                }
                _ => Err(Fault::new(span(2), format!("`\\{letter}` needs {count} hex digits"))),
            };
        }
        _ => {
            let length = 1 + letter.len_utf8();
            let problem = format!("unknown escape `{}`", excerpt(&rest[..length]));
            return Err(Fault::new(span(length), problem).help("write `\\\\` for a backslash"));
        }
    };
    Ok((Some(meaning), 2))
}

/// An escape such as `\101\` or `\x41\`. The closing backslash is optional.
struct Numeric {
    digits: std::ops::Range<usize>,
    radix: u32,
    length: usize,
}

fn numeric_escape(bytes: &[u8]) -> Option<Numeric> {
    let (first, radix) = if bytes.get(1) == Some(&b'x') { (2, 16) } else { (1, 8) };
    let count = bytes[first..].iter().take_while(|&&b| char::from(b).is_digit(radix)).count();
    let end = first + count;
    let length = end + usize::from(bytes.get(end) == Some(&b'\\'));
    (count > 0).then_some(Numeric { digits: first..end, radix, length })
}
