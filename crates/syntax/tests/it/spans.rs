//! Where terms, clauses, comments and lines are.

use hornflow_syntax::{Dialect, Notation, Source, read, read_term};

#[test]
fn a_term_knows_its_text_with_and_without_parentheses() {
    let text = "f( ((a + b)) * - c, [x, (y) | T], \"s\" )";
    let term = read_term(text, Dialect::Swi).unwrap();
    let (product, list) = (term.term().arg(0), term.term().arg(1));
    let sum = product.arg(0);
    assert_eq!(&text[product.span().range()], "((a + b)) * - c");
    assert_eq!(&text[sum.span().range()], "a + b");
    assert_eq!(&text[sum.outer_span().range()], "((a + b))");
    assert_eq!((sum.is_parenthesized(), product.is_parenthesized()), (true, false));
    assert_eq!([sum, product, list].map(|it| it.priority()), [500, 400, 0]);
    assert_eq!(product.arg(1).notation(), Notation::Prefix);
    assert_eq!(&text[list.span().range()], "[x, (y) | T]");
    assert_eq!(&text[list.arg(1).span().range()], "(y) | T]");
    assert_eq!(&text[term.term().arg(2).span().range()], "\"s\"");
}

#[test]
fn an_operator_as_an_atom_has_no_priority() {
    let term = read_term("f(-, dynamic)", Dialect::Swi).unwrap();
    assert!(term.term().args().all(|it| it.priority() == 0 && it.notation() == Notation::Plain));
}

#[test]
fn clauses_and_comments() {
    let source = Source::new("% one\r\n  p(/* two */ '%') . % three");
    let document = read(&source, Dialect::Swi);
    assert_eq!(source.slice(document.clauses()[0].span()), "p(/* two */ '%') .");
    let comments: Vec<_> = document.comments().iter().map(|&span| source.slice(span)).collect();
    assert_eq!(comments, ["% one", "/* two */", "% three"]);
}

#[test]
fn lines_and_columns() {
    let source = Source::new("a\r\néb\n\nc");
    let lines: Vec<_> = (1..=5).map(|line| source.slice(source.line_span(line))).collect();
    assert_eq!(lines, ["a", "éb", "", "c", ""]);
    assert_eq!((source.line_count(), source.line(5), source.column(5)), (4, 2, 2));
}
