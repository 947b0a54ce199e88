//! Bytes to text, and back to the same bytes.

use std::fmt;

use crate::Source;

/// How much of a file's start decides whether it is text.
const SAMPLE_BYTES: usize = 8192;

/// A stray byte in UTF-8 reads as this private-use character plus the byte.
const STRAY_BASE: u32 = 0x10_fd00;

/// Why a file's bytes are no source text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecodeError {
    /// They are not text in any encoding that is known.
    Binary,
    /// There are more than [`Source::MAX_BYTES`].
    TooLarge,
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            DecodeError::Binary => f.write_str("this is a binary file, not source text"),
            DecodeError::TooLarge => {
                write!(f, "the file is larger than the limit of {} MB", Source::MAX_BYTES >> 20)
            }
        }
    }
}

impl std::error::Error for DecodeError {}

/// A character that a file's encoding cannot hold.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EncodeError(char);

impl fmt::Display for EncodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the character U+{:04X} cannot be written in Latin-1", u32::from(self.0))
    }
}

impl std::error::Error for EncodeError {}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Encoding {
    #[default]
    Utf8,
    /// UTF-8 with a few bytes that are not, as after an edit in the wrong encoding.
    DamagedUtf8,
    Latin1,
    Utf16Little,
    Utf16Big,
}

/// How a file stores its text.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Format {
    encoding: Encoding,
    byte_order_mark: &'static [u8],
    /// Lines end in a bare carriage return, which reads as a newline.
    bare_returns: bool,
}

impl Format {
    pub(crate) fn decode(mut bytes: Vec<u8>) -> Result<(String, Format), DecodeError> {
        if bytes.len() > Source::MAX_BYTES {
            return Err(DecodeError::TooLarge);
        }
        let (byte_order_mark, stated): (&[u8], _) = match bytes[..] {
            [0xef, 0xbb, 0xbf, ..] => (b"\xef\xbb\xbf", Some(Encoding::Utf8)),
            [0xff, 0xfe, ..] => (b"\xff\xfe", Some(Encoding::Utf16Little)),
            [0xfe, 0xff, ..] => (b"\xfe\xff", Some(Encoding::Utf16Big)),
            _ => (b"", unmarked_utf16(&bytes)),
        };
        bytes.drain(..byte_order_mark.len());
        let (mut text, encoding) = match stated {
            Some(Encoding::Utf16Little) => {
                (utf16(&bytes, u16::from_le_bytes)?, Encoding::Utf16Little)
            }
            Some(Encoding::Utf16Big) => (utf16(&bytes, u16::from_be_bytes)?, Encoding::Utf16Big),
            _ => eight_bit(bytes, stated),
        };
        if is_binary(&text) {
            return Err(DecodeError::Binary);
        }
        if text.len() > Source::MAX_BYTES {
            return Err(DecodeError::TooLarge);
        }
        let bare_returns = !text.contains('\n') && text.contains('\r');
        if bare_returns {
            text = text.replace('\r', "\n");
        }
        Ok((text, Format { encoding, byte_order_mark, bare_returns }))
    }

    pub(crate) fn encode(self, text: &str) -> Result<Vec<u8>, EncodeError> {
        let restored = self.bare_returns.then(|| text.replace('\n', "\r"));
        let text = restored.as_deref().unwrap_or(text);
        let mut bytes = self.byte_order_mark.to_vec();
        match self.encoding {
            Encoding::Utf8 => bytes.extend(text.as_bytes()),
            Encoding::Utf16Little => bytes.extend(text.encode_utf16().flat_map(u16::to_le_bytes)),
            Encoding::Utf16Big => bytes.extend(text.encode_utf16().flat_map(u16::to_be_bytes)),
            Encoding::Latin1 => {
                for c in text.chars() {
                    bytes.push(u8::try_from(c).map_err(|_| EncodeError(c))?);
                }
            }
            Encoding::DamagedUtf8 => {
                for c in text.chars() {
                    match stray_byte(c) {
                        Some(byte) => bytes.push(byte),
                        None => bytes.extend(c.encode_utf8(&mut [0; 4]).as_bytes()),
                    }
                }
            }
        }
        Ok(bytes)
    }
}

/// Source text is mostly ASCII, so in UTF-16 most bytes of one parity are zero and few of the other.
fn unmarked_utf16(bytes: &[u8]) -> Option<Encoding> {
    let sample = &bytes[..bytes.len().min(SAMPLE_BYTES)];
    memchr::memchr(0, sample)?;
    let zeros = |parity| sample.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let dominates = |many: usize, few: usize| many * 4 > sample.len() && few * 16 < many;
    let (even, odd) = (zeros(0), zeros(1));
    let little = dominates(odd, even).then_some(Encoding::Utf16Little);
    little.or(dominates(even, odd).then_some(Encoding::Utf16Big))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, DecodeError> {
    let (pairs, []) = bytes.as_chunks() else { return Err(DecodeError::Binary) };
    let characters = char::decode_utf16(pairs.iter().copied().map(unit));
    characters.collect::<Result<_, _>>().map_err(|_| DecodeError::Binary)
}

fn eight_bit(bytes: Vec<u8>, marked: Option<Encoding>) -> (String, Encoding) {
    let latin1 = |bytes: &[u8]| (bytes.iter().copied().map(char::from).collect(), Encoding::Latin1);
    let stated = marked.or_else(|| if bytes.is_ascii() { None } else { declared(&bytes) });
    if stated == Some(Encoding::Latin1) {
        return latin1(&bytes);
    }
    let bytes = match String::from_utf8(bytes) {
        Ok(text) => return (text, Encoding::Utf8),
        Err(error) => error.into_bytes(),
    };
    let (mut text, mut wide, mut strays) = (String::new(), 0, 0);
    for chunk in bytes.utf8_chunks() {
        if chunk.valid().chars().any(|c| stray_byte(c).is_some()) {
            return latin1(&bytes);
        }
        wide += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        strays += chunk.invalid().len();
        text.push_str(chunk.valid());
        text.extend(
            chunk.invalid().iter().filter_map(|&b| char::from_u32(STRAY_BASE + u32::from(b))),
        );
    }
    let mostly_utf8 = wide > strays || (wide > 0 && stated.is_some());
    if mostly_utf8 { (text, Encoding::DamagedUtf8) } else { latin1(&bytes) }
}

fn stray_byte(c: char) -> Option<u8> {
    let byte = u8::try_from(u32::from(c).checked_sub(STRAY_BASE)?).ok()?;
    (!byte.is_ascii()).then_some(byte)
}

/// What the first `:- encoding(Name)` that starts a line says.
fn declared(bytes: &[u8]) -> Option<Encoding> {
    const OPENER: &[u8] = b"encoding(";
    let name = memchr::memmem::find_iter(bytes, OPENER).find_map(|at| {
        let before = bytes[..at].trim_ascii_end().strip_suffix(b":-")?;
        let previous = before.iter().rfind(|byte| !matches!(byte, b' ' | b'\t'));
        matches!(previous, None | Some(b'\n' | b'\r')).then(|| &bytes[at + OPENER.len()..])
    })?;
    let name = name.iter().take(32).take_while(|&&byte| byte != b')');
    let name: Vec<u8> =
        name.filter(|b| b.is_ascii_alphanumeric()).map(u8::to_ascii_lowercase).collect();
    match &name[..] {
        b"utf8" => Some(Encoding::Utf8),
        b"isolatin1" | b"iso88591" | b"octet" => Some(Encoding::Latin1),
        _ => None,
    }
}

/// Whether the text starts with more control characters than a damaged program would have.
fn is_binary(text: &str) -> bool {
    let sample = &text.as_bytes()[..text.len().min(SAMPLE_BYTES)];
    // Tabs, line breaks, form feeds, Control-Z and escapes do occur in programs.
    let is_control = |byte: u8| (byte < 7) | (14..26).contains(&byte) | (28..32).contains(&byte);
    let controls: u16 = sample.iter().map(|&byte| u16::from(is_control(byte))).sum();
    usize::from(controls) * 32 > sample.len().max(64)
}
