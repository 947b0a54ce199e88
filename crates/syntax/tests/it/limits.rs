//! Huge and deep input. Anything quadratic or recursive here would hang or overflow the stack.

use hornflow_syntax::{Dialect, MAX_NESTING, Source};

use crate::{clauses, document};

const MILLION: usize = 1_000_000;

fn nested(open: &str, close: &str, depth: usize) -> String {
    format!("{}a{}", open.repeat(depth), close.repeat(depth))
}

const NESTINGS: [(&str, &str); 7] =
    [("f(", ")"), ("[", "]"), ("{ ", "}"), ("(", ")"), ("- ", ""), ("", "+a"), ("a^", "")];

#[track_caller]
fn assert_refused(clause: &str, message: &str) {
    let document = document(&format!("{clause}.\nafter.\n"), Dialect::Swi);
    let [error] = document.errors() else { panic!("{} errors", document.errors().len()) };
    assert!(error.to_string().contains(message) && error.to_string().len() < 100, "{error}");
    assert!(error.diagnostic().span().range().len() < 100);
    assert_eq!(clauses(&document), ["after"]);
}

#[test]
fn nesting_up_to_the_limit_is_read_and_written() {
    for (open, close) in NESTINGS {
        let document = document(&format!("{} .", nested(open, close, MAX_NESTING)), Dialect::Swi);
        assert_eq!(clauses(&document).len(), 1, "{open}{close}");
    }
}

#[test]
fn deeper_nesting_is_one_short_error() {
    for (open, close) in NESTINGS {
        assert_refused(&nested(open, close, MAX_NESTING + 1), "limit of 12000");
        assert_refused(&nested(open, close, MILLION / 4), "limit of 12000");
    }
    assert_refused(&"(".repeat(MILLION), "limit of 12000");
}

#[test]
fn spines_have_no_limit() {
    let items = |separator: &str| vec!["a"; MILLION / 4].join(separator);
    let text = format!("[{0}]. p :- {0}. p :- {1}. f({0}). `{0}`.", items(","), items(";"));
    assert_eq!(clauses(&document(&text, Dialect::Swi)).len(), 5);
}

#[test]
fn each_else_branch_is_a_level() {
    for branch in ["a -> b ; ", "a *-> b ; ", "a -> b | "] {
        let document = document(&format!("{} .", nested(branch, "", 10_000)), Dialect::Swi);
        assert_eq!(clauses(&document).len(), 1, "{branch}");
        assert_refused(&nested(branch, "", MAX_NESTING + 1), "limit of 12000");
    }
}

#[test]
fn columns_in_a_huge_line() {
    let source = Source::new(format!("é.\n{}", "a猫".repeat(MILLION / 4)));
    for (column, (offset, _)) in (1..).zip(source.text().char_indices().skip(3)) {
        assert_eq!(source.column(offset as u32), column);
    }
}

#[test]
fn an_unclosed_quote_is_one_short_error() {
    assert_refused(&format!("p('{}", "a".repeat(5 * MILLION)), "never closed");
}

#[test]
fn touching_comments_are_read_once() {
    let document = document(&"/**/".repeat(MILLION), Dialect::Swi);
    assert_eq!(document.comments().len(), MILLION);
}

#[test]
fn huge_numbers() {
    let digits = "7".repeat(MILLION);
    assert_eq!(clauses(&document(&format!("{digits}."), Dialect::Swi)), [&*digits]);
    assert_eq!(clauses(&document(&format!("0.{digits}."), Dialect::Swi)), ["0.7777777777777778"]);
    assert_refused(&format!("0x{digits}"), "limit of 20000 digits");
    assert_refused(&format!("1r{digits}"), "limit of 20000 digits");
}

#[test]
fn recovery_is_linear() {
    for line in ["p(\\').\n", "{|a||.\n", "/* /* */ a b.\n", "a b.\n", ") ", "#{'", "a./*\n"] {
        let document = document(&line.repeat(100_000), Dialect::Swi);
        assert!(document.clauses().len() <= 1 && !document.errors().is_empty(), "{line}");
    }
}
