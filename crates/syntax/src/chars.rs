//! The classes of characters.

/// Whether `c` can start an unquoted atom. Letters without case can.
pub(crate) fn starts_atom(c: char) -> bool {
    unicode_ident::is_xid_start(c) && !c.is_uppercase()
}

/// Whether `c` can start a variable.
pub(crate) fn starts_variable(c: char) -> bool {
    c == '_' || (unicode_ident::is_xid_start(c) && c.is_uppercase())
}

/// Whether `c` can follow the first character of an unquoted atom or a variable.
pub(crate) fn continues_name(c: char) -> bool {
    unicode_ident::is_xid_continue(c)
}

/// Whether `c` separates tokens. A byte order mark turns up inside files that were concatenated.
pub(crate) fn is_layout(c: char) -> bool {
    c.is_whitespace() || c == '\u{feff}'
}

/// Whether `c` joins its like in atoms such as `=..`.
pub(crate) fn is_symbol(c: char) -> bool {
    if c.is_ascii() {
        "#$&*+-./:<=>?@^~\\".contains(c)
    } else {
        !(continues_name(c) || is_layout(c) || c.is_control())
    }
}

/// The value of a decimal digit in any script. Unicode keeps each script's ten digits in a row.
pub(crate) fn digit_value(c: char) -> Option<u8> {
    let is_digit = |&c: &char| c.is_numeric() && continues_name(c) && !c.is_alphabetic();
    let row = ('\0'..=c).rev().take_while(is_digit).count();
    Some((row.checked_sub(1)? % 10) as u8)
}

/// The length in bytes of the run of characters of a class that starts `text`.
pub(crate) fn run_length(text: &str, class: impl Fn(char) -> bool) -> usize {
    text.find(|c| !class(c)).unwrap_or(text.len())
}
