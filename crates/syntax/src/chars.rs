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

/// The length in bytes of the run of characters of a class that starts `text`.
pub(crate) fn run_length(text: &str, class: impl Fn(char) -> bool) -> usize {
    text.find(|c| !class(c)).unwrap_or(text.len())
}
