//! Fixes and templates, which take as many rounds as they need.

use hornflow_analysis::{CheckOptions, Rule};
use hornflow_refactor::internal::{Changed, FixOptions, annotate, fix};

use crate::{Rewritten, program};

fn fixed(text: &str, rule: Rule, exports: bool) -> Rewritten {
    let (program, check) = (program(&[("a.pl", text)]), CheckOptions::default().only([rule]));
    let options = FixOptions { exports, ..FixOptions::default() };
    Rewritten::new(&program, &fix(&program, options, |it| check.check(it)).rewrite)
}

#[test]
fn a_name_that_one_round_frees_is_taken_in_the_next() {
    let text = "p(A, _, B) :- print(A-B).\np(A, _) :- print(A).\nmain :- p(1, 2, 3), p(4, 5).\n";
    let (program, check) =
        (program(&[("a.pl", text)]), CheckOptions::default().only([Rule::UnusedArgument]));
    let done = fix(&program, FixOptions::default(), |it| check.check(it));
    let changes: Vec<_> =
        done.rewrite.changed.iter().map(|(id, it)| (id.index(), it.clone())).collect();
    assert_eq!(
        changes,
        [(0, Changed::LostArguments(vec![1])), (1, Changed::LostArguments(vec![1]))]
    );
    assert!(done.findings.is_empty());
    assert_eq!(
        Rewritten::new(&program, &done.rewrite).text(),
        "p(A, B) :- print(A-B).\np(A) :- print(A).\nmain :- p(1, 3), p(4).\n"
    );
}

#[test]
fn an_export_stays_with_what_is_handed_to_it_and_the_rest_is_fixed() {
    let text = "\
:- module(a, [top/0, e/2]).
top :- p(1, 2, 3).
p(A, B, _) :- e(A, B).
e(A, _) :- print(A).
";
    let careful = fixed(text, Rule::UnusedArgument, false);
    assert_eq!(careful.texts[0], text.replace(", 3)", ")").replace("B, _)", "B)"));
    assert_eq!(careful.skipped, ["p: used", "e: exported"]);
    assert_eq!(careful.obstacles, ["a.pl:3:20", "a.pl:4:1"]);
    assert_eq!(
        fixed(text, Rule::UnusedArgument, true).text(),
        ":- module(a, [top/0, e/1]).\ntop :- p(1).\np(A) :- e(A).\ne(A) :- print(A).\n"
    );
}

#[test]
fn a_dead_predicate_goes_with_its_declarations_and_comments_and_leaves_no_hole() {
    let old = "\
:- module(a, [top/0]).
:- det(old/1).
:- discontiguous
    old/1,
    new/1,
    older/0.

top :- new(_).

%!  old(-X) is det.
%
%   Gives one.

old(1). % one
old(2) :- older.

%!  new(-X) is det.
%!  older is det.
new(1).

% Nothing.
older.
";
    let new = "\
:- module(a, [top/0]).
:- discontiguous
    new/1.

top :- new(_).

%!  new(-X) is det.
new(1).
";
    assert_eq!(fixed(old, Rule::DeadPredicate, false).text(), new);
    let crlf = |text: &str| text.replace('\n', "\r\n");
    assert_eq!(fixed(&crlf(old), Rule::DeadPredicate, false).text(), crlf(new));
}

#[test]
fn a_template_starts_a_comment_of_its_own_or_heads_the_prose_that_is_there() {
    let old = "\
%!  top(+N) is det.
top(N) :- twice(N, M), half(M, H), print(H).
twice(N, M) :- M is 2 * N.

% Rounds down.
half(M, H) :- H is M // 2.
";
    let program = program(&[("a.pl", old)]);
    let new = Rewritten::new(&program, &annotate(&program, None)).text();
    let heads = new.lines().map(|line| line.split(" is ").next().unwrap());
    assert_eq!(
        heads.collect::<Vec<_>>()[2..],
        [
            "",
            "%!  twice(+N, -M)",
            "twice(N, M) :- M",
            "",
            "%!  half(+M, -H)",
            "%",
            "% Rounds down.",
            "half(M, H) :- H"
        ]
    );
    let again = crate::program(&[("a.pl", &new)]);
    assert!(annotate(&again, None).files.is_empty());
}

#[test]
fn a_file_that_spaces_its_comments_gets_spaced_templates_and_data_gets_none() {
    let old = "name(pack).\n\n%!  a(+N).\n\na(N) :- b(N).\n\n% Checks.\n\nb(N) :- N > 0, c(N).\n\nc(N) :- N < 9.\n";
    let program = program(&[("a.pl", old)]);
    let new = Rewritten::new(&program, &annotate(&program, None)).text();
    let lines: Vec<_> = new.lines().map(|line| line.split(" is ").next().unwrap()).collect();
    let expected =
        old.replace("% Checks", "%!  b(+N)\n%\n% Checks").replace("\nc(N)", "\n%!  c(+N)\n\nc(N)");
    assert_eq!(lines.join("\n") + "\n", expected);
}
