use hornflow_syntax::Span;

use super::{Template, scan};
use crate::model::mode::ArgMode;

/// Finds the comments of a text that has no quoted `%` or `/*` outside them.
fn comments(text: &str) -> Vec<Span> {
    let mut spans = Vec::new();
    let mut at = 0;
    while let Some(offset) = text[at..].find(['%', '/']) {
        let start = at + offset;
        let rest = &text[start..];
        let length = if rest.starts_with('%') {
            rest.find('\n').unwrap_or(rest.len())
        } else if let Some(inner) = rest.strip_prefix("/*") {
            inner.find("*/").map_or(rest.len(), |end| end + 4)
        } else {
            at = start + 1;
            continue;
        };
        at = start + length;
        spans.push(Span::new(start as u32, at as u32));
    }
    spans
}

fn show(template: &Template) -> String {
    let marks = template.args.iter().map(|arg| match arg.mode {
        ArgMode::In => '+',
        ArgMode::Out => '-',
        ArgMode::Either => '?',
        ArgMode::Inspected => '@',
    });
    let module = template.module.map_or(String::new(), |module| format!("{module}:"));
    let grammar = if template.grammar { "//" } else { "" };
    format!("{module}{}({}){grammar}", template.name, marks.collect::<String>())
}

#[track_caller]
fn check(text: &str, expected: &str) {
    for text in [text.to_owned(), text.replace('\n', "\r\n")] {
        let found: Vec<String> = scan(&text, &comments(&text)).iter().map(show).collect();
        assert_eq!(found.join(" "), expected, "in {text:?}");
    }
}

#[test]
fn every_mode_mark() {
    check("%! p(+A, -B, ?C, ++D, --E, @F, :G, !H, I) is det.", "p(+-?+-@++?)");
}

#[test]
fn every_kind_of_comment() {
    check("%%\tp(+A, -B)\n%\n%\tText.\n", "p(+-)");
    check("/** p(+A, -B) is det.\n\nText.\n*/", "p(+-)");
    check("/**\n * p(+A, -B) is det.\n * p(-A, +B) is nondet.\n *\n * Text.\n */", "p(+-) p(-+)");
    check("% p(+A, -B)\n% Text.\np(a, b).", "p(+-)");
    check("% p(+A, -B): turns A into B\n", "p(+-)");
    check("/* p(+list, -int) */", "p(+-)");
    check("% Lists\n%--------------------\n% p(+A, B)\n", "p(+?)");
    check("%-----\n%\n%   p(+, -)\n", "p(+-)");
}

#[test]
fn several_templates() {
    check("%! p(+A) is det.\n%! p(-A) is nondet.\n%! q(+A)//\n", "p(+) p(-) q(+)//");
    check("%! p(+A) is det, q(-A) is det.\n", "p(+) q(-)");
    check("%! p(+A).\n%  Text.\n%! q(-A).\n", "p(+) q(-)");
}

#[test]
fn types_patterns_and_ellipses() {
    check("%! p(+A:list(pair(K,V)), -B:{a,b}, +f(X,Y), -[H|T], +Rest...)", "p(+-+-+)");
    check("%! p(+Sep:oneof([',', ')']), -B)", "p(+-)");
    check("%! größe(+Äpfel, -Maß)", "größe(+-)");
}

#[test]
fn heads() {
    check("%! prolog:message(+Term)// is semidet.", "prolog:message(+)//");
    check("%! '$hidden name'(+A)", "$hidden name(+)");
    check("%! ?X #= ?Y\n%! +Var in +Domain is det\n%! #\\ +Q\n", "#=(??) in(++) #\\(+)");
    check("%! dynamic +Spec is det.\n%! >>(+Params, :Body).", "dynamic(+) >>(++)");
    check("%! main is det.\n%! blanks//\n", "main() blanks()//");
}

#[test]
fn a_template_over_several_lines() {
    let text =
        "%!  p(+Long:atom,\n%!    -Other\n%!   ) is det.\n%!  q(+A,\n%     -B)\n%!    is det.";
    check(text, "p(+-) q(+-)");
    let first = &scan(text, &comments(text))[0];
    let spans: Vec<_> = first.args.iter().map(|arg| &text[arg.span.unwrap().range()]).collect();
    assert_eq!(spans, ["+Long:atom", "-Other"]);
    assert_eq!(first.args[1].name.unwrap().as_str(), "Other");
}

#[test]
fn prose_and_code_are_no_templates() {
    check("% Calls the hook, as in\n% p(+A, -B).\n", "");
    check("% p(A, B) :- q(A, B).\n", "");
    check("%% p(A, B).\n", "");
    check("% p(-A, B) :- q(A, B).\n", "");
    check("% offset(-1, X).\n", "");
    check("% neg(-X, foo(X)).\n", "");
    check("p(a). % p(+A)\n", "");
    check("%! this is a remark\n", "");
    check("%! note: see below\n", "");
    check("/** <module> Lists\n\np(+A, -B)\n*/", "");
    check("%% A + B\n", "");
    check("%! p(+A, -B\nq(a).\n% )", "");
}

#[test]
fn any_text_is_scanned_without_a_panic() {
    let pieces = [
        "%", "%!", "%%", "/**", "/*", "*/", "*", "\n", "\r\n", " ", "p", "é", "É", "(", ")", ",",
        "+A", "-", ":", "'", "\"", "[", "]", "//", " is det", ".", "#=", "{}",
    ];
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..20_000 {
        let text: String = (0..14).map(|_| pieces[random.usize(..pieces.len())]).collect();
        for template in scan(&text, &comments(&text)) {
            let mut spans = template.args.iter().filter_map(|arg| arg.span);
            assert!(spans.all(|span| template.span.contains(span)), "{text:?}");
            assert!(text.get(template.span.range()).is_some(), "{text:?}");
        }
    }
}
