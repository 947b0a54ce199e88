//! Numbers in all their forms, to canonical text.

use std::borrow::Cow;

use num_bigint::BigUint;
use num_integer::Integer;

use super::quoted;
use crate::error::Fault;
use crate::{Dialect, Flags, Span, chars};

/// The most digits in a number that needs arithmetic to read, which takes quadratic time.
/// Decimal integers need none, and have no limit.
const MAX_CONVERTED_DIGITS: usize = 20_000;

const MERCURY_SUFFIXES: [&str; 10] =
    ["i8", "i16", "i32", "i64", "i", "u8", "u16", "u32", "u64", "u"];

/// Reads one number.
pub(crate) struct NumberReader<'s> {
    text: &'s str,
    start: usize,
    /// The offset past what has been read, also after a fault.
    pub(crate) at: usize,
    dialect: Dialect,
    flags: Flags,
}

/// Whether the digits before `rest` are a whole number, whatever the dialect.
#[inline]
pub(crate) fn ends_integer(rest: &[u8]) -> bool {
    matches!(rest, [b',' | b')' | b']' | b'\n', ..] | [b'.', b'\n', ..])
}

/// The canonical text of the negative of a number.
pub(crate) fn negated(number: &str) -> Cow<'_, str> {
    let zero = number.strip_prefix('0').is_some_and(|rest| !rest.starts_with('.'));
    if zero { number.into() } else { format!("-{number}").into() }
}

impl<'s> NumberReader<'s> {
    pub(crate) fn new(text: &'s str, start: usize, dialect: Dialect, flags: Flags) -> Self {
        NumberReader { text, start, at: start, dialect, flags }
    }

    /// The canonical text of the number, which starts with a digit.
    pub(crate) fn read(&mut self) -> Result<Cow<'s, str>, Fault> {
        if !self.digit_at(self.at, 10) {
            return self.other_script().map(Cow::Owned);
        }
        if self.rest().starts_with("0'") {
            return Ok(u32::from(self.character()?).to_string().into());
        }
        if let Some(radix) = self.radix_prefix() {
            let digits = self.digits(radix);
            let value = self.convert(&digits, radix)?.to_string();
            return Ok(self.with_suffix(value.into()));
        }
        let digits = self.digits(10);
        if let Some(float) = self.float(&digits)? {
            return Ok(float.into());
        }
        if let Some(rational) = self.rational(&digits)? {
            return Ok(rational.into());
        }
        let zeros = digits[..digits.len() - 1].bytes().take_while(|&b| b == b'0').count();
        let value = if zeros == 0 { digits } else { digits[zeros..].to_owned().into() };
        Ok(self.with_suffix(value))
    }

    fn rest(&self) -> &'s str {
        &self.text[self.at..]
    }

    fn digit_at(&self, offset: usize, radix: u32) -> bool {
        self.text.as_bytes().get(offset).is_some_and(|&b| char::from(b).is_digit(radix))
    }

    fn fault(&self, problem: &str) -> Fault {
        Fault::new(Span::new(self.start as u32, self.at as u32), problem)
    }

    /// A number whose digits are those of another script, such as `१२.५`.
    #[cold]
    fn other_script(&mut self) -> Result<String, Fault> {
        // A point, an `e` and a sign at most.
        let mut marks = 0..3;
        let transliterate = |c: char| match chars::digit_value(c) {
            Some(value) => Some(char::from(b'0' + value)),
            None => marks.next().map(|_| c).filter(|&c| ".eEr+-".contains(c)),
        };
        let ascii: String = self.rest().chars().map_while(transliterate).collect();
        let mut reader = NumberReader::new(&ascii, 0, self.dialect, self.flags);
        let value = reader.read().map(Cow::into_owned);
        self.at += self.rest().chars().take(reader.at).map(char::len_utf8).sum::<usize>();
        value.map_err(|_| self.fault("illegal number"))
    }

    /// The character of a `0'c`.
    fn character(&mut self) -> Result<char, Fault> {
        self.at += 2;
        let mercury = self.dialect == Dialect::Mercury;
        let rest = self.rest();
        let (character, length) = match rest.chars().next() {
            Some('\\') if self.flags.character_escapes && !mercury => {
                quoted::escape(self.text, self.at, self.dialect)?
            }
            Some('\'') if rest.starts_with("''") && !mercury => (Some('\''), 2),
            Some('\r') if rest.starts_with("\r\n") => (Some('\n'), 2),
            first => (first, first.map_or(0, char::len_utf8)),
        };
        self.at += length;
        character.ok_or_else(|| self.fault("expected a character after `0'`"))
    }

    /// Passes a `0x`, `0o`, `0b` or `Radix'` that has a digit after it.
    fn radix_prefix(&mut self) -> Option<u32> {
        let value = |digit: u8| u32::from(digit - b'0');
        let mercury = self.dialect == Dialect::Mercury;
        let (radix, mut length) = match *self.rest().as_bytes() {
            [b'0', b'x', ..] => (16, 2),
            [b'0', b'o', ..] => (8, 2),
            [b'0', b'b', ..] => (2, 2),
            [ones, b'\'', ..] if !mercury => (value(ones), 2),
            [tens, ones @ b'0'..=b'9', b'\'', ..] if !mercury => {
                (10 * value(tens) + value(ones), 3)
            }
            _ => return None,
        };
        length += self.underscores(self.at + length);
        if !(2..=36).contains(&radix) || !self.digit_at(self.at + length, radix) {
            return None;
        }
        self.at += length;
        Some(radix)
    }

    /// How many of the underscores that Mercury allows in a number start at `offset`.
    fn underscores(&self, offset: usize) -> usize {
        match self.dialect {
            Dialect::Mercury => chars::run_length(&self.text[offset..], |c| c == '_'),
            _ => 0,
        }
    }

    /// Passes digits, and gives them without what separates their groups.
    fn digits(&mut self, radix: u32) -> Cow<'s, str> {
        let mut digits = Cow::Borrowed(self.group(radix));
        loop {
            let rest = self.rest();
            let separator = match (self.dialect, rest.as_bytes().first()) {
                (Dialect::Swi | Dialect::Mlp | Dialect::Scryer, Some(b'_')) => {
                    1 + chars::run_length(&rest[1..], char::is_whitespace)
                }
                (Dialect::Swi | Dialect::Mlp, Some(b' ')) if radix <= 10 => 1,
                _ => self.underscores(self.at),
            };
            if separator == 0 || !self.digit_at(self.at + separator, radix) {
                return digits;
            }
            self.at += separator;
            digits.to_mut().push_str(self.group(radix));
        }
    }

    fn group(&mut self, radix: u32) -> &'s str {
        let rest = self.rest();
        let length = chars::run_length(rest, |c| c.is_digit(radix));
        self.at += length;
        &rest[..length]
    }

    /// Digits after a point or an `e`, where only Mercury has groups.
    fn float_digits(&mut self) -> Cow<'s, str> {
        if self.dialect == Dialect::Mercury { self.digits(10) } else { self.group(10).into() }
    }

    fn convert(&self, digits: &str, radix: u32) -> Result<BigUint, Fault> {
        if digits.len() > MAX_CONVERTED_DIGITS {
            let problem = format!("this number is past the limit of {MAX_CONVERTED_DIGITS} digits");
            return Err(Fault::new(Span::new(self.start as u32, self.start as u32 + 1), problem));
        }
        BigUint::parse_bytes(digits.as_bytes(), radix).ok_or_else(|| self.fault("illegal number"))
    }

    /// The float that starts with the digits `whole`, if a fraction or an exponent follows them.
    fn float(&mut self, whole: &str) -> Result<Option<String>, Fault> {
        let mut fraction = None;
        if self.rest().starts_with('.') && self.digit_at(self.at + 1, 10) {
            self.at += 1;
            let digits = self.float_digits();
            let mut specials = ["Inf", "NaN"].into_iter();
            if let Some(special) = specials.find(|name| self.rest().starts_with(name)) {
                self.at += special.len();
                return Ok(Some(format!("{whole}.{digits}{special}")));
            }
            fraction = Some(digits);
        }
        let exponent = self.exponent();
        if fraction.is_none() && exponent.is_none() {
            return Ok(None);
        }
        let (fraction, exponent) = (fraction.as_deref(), exponent.as_deref());
        let written = format!("{whole}.{}e{}", fraction.unwrap_or("0"), exponent.unwrap_or("0"));
        let value = written.parse::<f64>().ok().filter(|value| value.is_finite());
        let shortest = format!("{:?}", value.ok_or_else(|| self.fault("this float is too large"))?);
        Ok(Some(if shortest.contains('.') { shortest } else { shortest.replace('e', ".0e") }))
    }

    fn exponent(&mut self) -> Option<String> {
        let letter = self.at + self.underscores(self.at);
        let (sign, first) = match self.text.as_bytes()[letter..] {
            [b'e' | b'E', b'-', ..] => ("-", letter + 2),
            [b'e' | b'E', b'+', ..] => ("", letter + 2),
            [b'e' | b'E', ..] => ("", letter + 1),
            _ => return None,
        };
        self.digit_at(first, 10).then(|| {
            self.at = first;
            format!("{sign}{}", self.float_digits())
        })
    }

    /// The rational in lowest terms, if a denominator follows.
    fn rational(&mut self, numerator: &str) -> Result<Option<String>, Fault> {
        let separated = match self.rest().as_bytes().first() {
            Some(b'r') => self.dialect.extends_swi(),
            Some(b'/') => self.flags.natural_rationals,
            _ => false,
        };
        if !separated || !self.digit_at(self.at + 1, 10) {
            return Ok(None);
        }
        self.at += 1;
        let denominator = self.digits(10);
        let (numerator, denominator) =
            (self.convert(numerator, 10)?, self.convert(&denominator, 10)?);
        if denominator == BigUint::ZERO {
            return Err(self.fault("the denominator of this rational is zero"));
        }
        let common = numerator.gcd(&denominator);
        Ok(Some(if common == denominator {
            (numerator / common).to_string()
        } else {
            format!("{}r{}", numerator / &common, denominator / &common)
        }))
    }

    /// Adds a Mercury integer's size, as in `255u8`. A plain `i` says nothing, and is dropped.
    fn with_suffix(&mut self, mut value: Cow<'s, str>) -> Cow<'s, str> {
        if self.dialect == Dialect::Mercury {
            let first = self.at + self.underscores(self.at);
            let word = &self.text[first..];
            let word = &word[..chars::run_length(word, chars::continues_name)];
            if MERCURY_SUFFIXES.contains(&word) {
                self.at = first + word.len();
                if word != "i" {
                    value.to_mut().push_str(word);
                }
            }
        }
        value
    }
}
