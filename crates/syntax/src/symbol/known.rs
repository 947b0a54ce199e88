//! The names of punctuation, which are constants: comparing with one reads no memory.

use xxhash_rust::const_xxh3::xxh3_64;

use super::{Entry, Symbol};

macro_rules! known {
    ($($visibility:vis $name:ident = $text:literal;)*) => {
        $(static $name: Entry = Entry { hash: xxh3_64($text.as_bytes()), text: $text };)*

        impl Symbol {
            $(
                #[doc = concat!("The name `", $text, "`.")]
                $visibility const $name: Symbol = Symbol(&$name);
            )*
        }

        /// The constant for `text`, if there is one.
        pub(super) fn find(text: &str) -> Option<Symbol> {
            match text {
                $($text => Some(Symbol::$name),)*
                _ => None,
            }
        }
    };
}

known! {
    pub ANONYMOUS = "_";
    pub BAR = "|";
    pub CARET = "^";
    pub COLON = ":";
    pub COMMA = ",";
    pub IF_THEN = "->";
    pub LIST_CELL = "[|]";
    pub SEMICOLON = ";";
    pub SOFT_IF_THEN = "*->";
    pub(crate) APPLY = "";
    pub(crate) BARS = "||";
    pub(crate) BRACES = "{}";
    pub(crate) DICT = "dict";
    pub(crate) DOT = ".";
    pub(crate) END_OF_FILE = "end_of_file";
    pub(crate) NIL = "[]";
    pub(crate) QUASI_QUOTATION = "$quasi_quotation";
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_constant_is_the_symbol_of_its_text() {
        for known in [Symbol::COMMA, Symbol::APPLY, Symbol::QUASI_QUOTATION] {
            let text = known.as_str().to_owned();
            assert_eq!(Symbol::new(&text), known);
            assert_eq!(known.stable_hash(), xxhash_rust::xxh3::xxh3_64(text.as_bytes()));
        }
    }
}
