//! Messages, their places, and recovery.

use hornflow_syntax::{Dialect, read_term};

use crate::{clauses, document};

#[test]
fn each_error_has_its_place_and_costs_one_clause() {
    // The place is the text after `§`.
    let cases = [
        ("p(a §b).", "expected an operator before this term"),
        ("p §(a).", "expected an operator before this term"),
        ("a §= b = c.", "the priorities of `=` and `=` clash"),
        ("p :- a§, .", "expected a term after `,`"),
        ("p §:- , a.", "expected a term after `:-`"),
        ("p(a, §).", "expected a term before `)`"),
        ("p(a§.", "expected `)` before the end of the clause"),
        ("p([a§).", "expected `]` before `)`"),
        ("p§).", "this `)` closes no bracket"),
        ("[a|b§,c].", "unexpected `,` in this list"),
        ("§.", "expected a term before `.`"),
        (r"p('§\z').", r"unknown escape `\z`"),
        (r"p('§\x110000\').", r"`\x110000\` is no Unicode character"),
        (r"p('§\u12').", r"`\u` needs 4 hex digits"),
        ("p(§1.0e999).", "this float is too large"),
        ("p(§1r0).", "the denominator of this rational is zero"),
        ("p(§\x01).", "illegal character U+0001"),
        ("p(_{§a-1}).", "expected `Key: Value` in a dict"),
        ("p(§\"open).", "this quote is never closed"),
        ("p({|q§||open).", "this quasi quotation has no closing `|}`"),
    ];
    for (marked, message) in cases {
        let faulty = marked.replace('§', "");
        let text = format!("before.\n{faulty}\nafter.\n");
        let document = document(&text, Dialect::Swi);
        assert_eq!(clauses(&document), ["before", "after"], "{faulty}");
        let [error] = document.errors() else { panic!("{faulty}: {:?}", document.errors()) };
        assert_eq!(error.to_string(), format!("syntax error: {message}"), "{faulty}");
        let place = "before.\n".len() + marked.find('§').unwrap();
        assert_eq!(error.diagnostic().span().start() as usize, place, "{faulty}");
        assert_eq!(text[error.skipped().range()], faulty);
    }
}

#[test]
fn a_missing_quote_does_not_turn_the_rest_inside_out() {
    let text = "a :-\n    write('oops),\n    nl.\nb('x'). % kept\nc('y').\n";
    let document = document(text, Dialect::Swi);
    assert_eq!(clauses(&document), ["b(x)", "c(y)"]);
    let [error] = document.errors() else { panic!("{:?}", document.errors()) };
    let (quote, label) = error.diagnostic().labels().last().unwrap();
    assert_eq!(quote.start() as usize, text.find('\'').unwrap());
    assert_eq!(label, "this quote is not closed on its line");
    assert_eq!(document.comments().len(), 1);
}

#[test]
fn the_end_of_the_text_is_no_stop() {
    for (text, message) in [
        ("a. b", "the text ends inside a clause"),
        ("a. b(", "expected `)` before the end of the text"),
        ("a. /* b.", "this comment is never closed"),
        ("a. 0'", "expected a character after `0'`"),
    ] {
        let document = document(text, Dialect::Swi);
        assert_eq!(clauses(&document), ["a"]);
        let messages: Vec<_> = document.errors().iter().map(ToString::to_string).collect();
        assert_eq!(messages, [format!("syntax error: {message}")]);
    }
}

#[test]
fn help_names_the_likely_cause() {
    let help = |text| read_term(text, Dialect::Swi).unwrap_err().help().unwrap().to_owned();
    assert!(help("p (a)").contains("leave no space"));
    assert!(help("X likes Y").contains("`likes` may need an op/3"));
    assert!(help("a :- b,\nc :- d").contains("full stop"));
    assert!(help("X #= 1").contains("GNU Prolog"));
}

#[test]
fn read_term_wants_exactly_one() {
    for text in ["", "% nothing", "a. b", "a. b."] {
        assert!(read_term(text, Dialect::Swi).is_err(), "{text}");
    }
    for text in ["a", "a.", "a. % done", "end_of_file"] {
        assert!(read_term(text, Dialect::Swi).is_ok(), "{text}");
    }
}
