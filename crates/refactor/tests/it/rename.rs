//! Renaming a predicate.

use crate::{Rewritten, refactor};

fn rename(files: &[(&str, &str)], predicate: &str, name: &str) -> Rewritten {
    refactor(files, predicate, |rewriter, id| rewriter.rename(id, name).unwrap())
}

/// Renames `p/2`, and checks that renaming it back restores the bytes.
#[track_caller]
fn there_and_back(old: &str, name: &str) -> String {
    let new = rename(&[("a.pl", old)], "p/2", name).text();
    assert_eq!(rename(&[("a.pl", &new)], &format!("'{name}'/2"), "p").text(), old);
    new
}

#[test]
fn every_kind_of_reference_follows_and_data_stays() {
    let old = "\
:- module(a, [p/2]).
:- dynamic p/2.
%!  p(+A, -B) is det.
%   See a:p/2, but not p/22, up/2 or b:p/2.
p(A, p(A, _)).
q :- 'p'(1, _), maplist(p(1), _), call(p, 1, _), a:p(1, _), assertz(p(2, 3)), p(1).
p(_).
";
    let new = "\
:- module(a, [new/2]).
:- dynamic new/2.
%!  new(+A, -B) is det.
%   See a:new/2, but not p/22, up/2 or b:p/2.
new(A, p(A, _)).
q :- 'new'(1, _), maplist(new(1), _), call(new, 1, _), a:new(1, _), assertz(new(2, 3)), p(1).
p(_).
";
    assert_eq!(there_and_back(old, "new"), new);
    assert!(there_and_back(old, "table").contains(":- dynamic (table)/2."));
    assert!(there_and_back("%! p(+A, -B)\np(a, b).\n", "A b").ends_with("\n'A b'(a, b).\n"));
}

#[test]
fn aligned_lines_stay_aligned_and_others_stay_put() {
    let old = "\
%!  p(+A,
%!    -B)
p(A,
  B) :-
    p([1,
       2],
      f(A,  % first
        B,
        \"two
         lines\")), x(A,
                    B),
    p(
        A,
        B).
p(a, b) :- x(a, a),
           x(b, b).
x(_, _).
";
    let new = "\
%!  long(+A,
%!       -B)
long(A,
     B) :-
    long([1,
          2],
         f(A,  % first
           B,
           \"two
         lines\")), x(A,
                    B),
    long(
        A,
        B).
long(a, b) :- x(a, a),
              x(b, b).
x(_, _).
";
    assert_eq!(there_and_back(old, "long"), new);
    assert_eq!(there_and_back(&old.replace('\n', "\r\n"), "long"), new.replace('\n', "\r\n"));
    assert_eq!(
        there_and_back("p(a, b) :-\n\tp(a,\n\t  b).\n", "much_longer"),
        "much_longer(a, b) :-\n\tmuch_longer(a,\n\t\t    b).\n"
    );
}

#[test]
fn an_operation_keeps_its_notation_only_under_a_like_operator() {
    let text = ":- op(700, xfx, [p, q]).\na p b.\nr :- \\+ a p (b, c).\n";
    assert!(
        rename(&[("a.pl", text)], "p/2", "q").text().ends_with("a q b.\nr :- \\+ a q (b, c).\n")
    );
    let plain = rename(&[("a.pl", text)], "p/2", "s").text();
    assert!(plain.ends_with("s(a, b).\nr :- \\+ s(a, (b, c)).\n"), "{plain}");
}

#[test]
fn a_name_that_an_import_gives_stays() {
    let main = ":- use_module(m, [p/2 as q]).\nmain :- q(_, _).\n";
    let files = [("main.pl", main), ("m.pl", ":- module(m, [p/2]).\np(a, b).\n")];
    let texts = rename(&files, "p/2", "r").texts;
    assert!(texts.contains(&main.replace("p/2", "r/2")), "{texts:?}");
}

#[test]
fn a_name_that_means_something_else_is_refused() {
    let refusal = |others: &str, name| {
        let files = [("a.pl", ":- module(a, [p/2]).\np(a, b).\n"), ("b.pl", others)];
        rename(&files, "p/2", name).refusal()
    };
    assert_eq!(refusal("", "atom_length"), "p: clash at a.pl:2:1");
    assert_eq!(refusal("", "term_expansion"), "p: clash at a.pl:2:1");
    assert_eq!(refusal(":- use_module(a).\nq(_, _).\n", "q"), "p: clash at b.pl:2:1");
    assert_eq!(refusal(":- use_module(a).\nq :- last([a], _).\n", "last"), "p: clash at b.pl:2:6");
    let as_data = ":- use_module(a).\nq(G) :- G = last([a], _), call(G).\n";
    assert_eq!(refusal(as_data, "last"), "p: clash at b.pl:2:13");

    let apart = [("a.pl", ":- module(a, []).\np(a, b).\n"), ("b.pl", "q :- last([a], _).\n")];
    assert!(rename(&apart, "p/2", "last").text().ends_with("last(a, b).\n"));
}

#[test]
fn mercury_declarations_pragmas_and_qualified_calls_follow() {
    let old = "\
:- module m.
:- interface.
    % p(X, Y) = X:
    %
:- func p(int, int) = int.
:- implementation.
:- pragma inline(func(p/2)).
p(X, _) = X.
:- func q = int.
q = m.p(1, 2 `p` m__p(3, 4)).
";
    let new = old.replace("p(int", "r(int").replace("p/2", "r/2").replace("p(X", "r(X");
    let new = new.replace("m.p(1, 2 `p` m__p", "m.r(1, 2 `r` m__r");
    assert_eq!(rename(&[("m.m", old)], "p/3", "r").text(), new);
    let uses_int = old.replace(":- implementation.", ":- implementation.\n:- import_module int.");
    assert_eq!(
        rename(&[("m.m", &uses_int.replace("m.p(1, 2 `p` m__p(3, 4))", "p(1, 2)"))], "p/3", "max")
            .refusal(),
        "p: clash at m.m:7:18"
    );
    assert_eq!(rename(&[("m.m", old)], "p/3", "q").refusal(), "p: clash at m.m:9:9");
}
