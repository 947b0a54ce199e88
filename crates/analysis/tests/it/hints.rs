//! What is reported only in a small program, in one file alone, or by a named rule.

use hornflow_analysis::{CheckOptions, Rule};
use hornflow_ir::{Program, Project};

/// A text with so many other predicates that it is no small program.
fn large(text: &str) -> String {
    let others: String = (0..50).map(|nth| format!("other{nth}.\n")).collect();
    format!("{text}\n{others}")
}

fn program(texts: &[&str]) -> Program {
    let paths = ["a.pl", "b.pl"].into_iter();
    Program::new(Project::from_texts(paths.zip(texts.iter().copied())), &[])
}

fn rules(options: &CheckOptions, texts: &[&str]) -> Vec<Rule> {
    options.check(&program(texts)).iter().map(|it| it.rule()).collect()
}

const OTHER: &str = ":- module(b, []).\nsecret(1).";

#[test]
fn a_hint_is_left_out_of_a_large_project_only() {
    let hints = [
        (Rule::ImpossibleCall, "p(C) :- atom(C), append(\"ab\", [C], L), print(L)."),
        (Rule::ImpossibleCall, "p :- q(c).\nq(a) :- nl.\nq(b) :- nl."),
        (Rule::ContradictedMode, "%! p(-N)\np(N) :- N > 0.\nbroken :- )."),
        (Rule::NeverSucceeds, "p([_|T]) :- p(T)."),
        (Rule::SingletonVariable, "p(a, b).\np(X, c)."),
        (Rule::UnboundOutput, "%! p(+K, -V)\np(K, V) :- ( K > 0 -> V = 1 ; nl )."),
        (Rule::UndefinedPredicate, "p :- draw_window(1)."),
        (Rule::UndefinedPredicate, "p :- xrender(1).\nrender(1)."),
        (Rule::UnusedArgument, "p([], _).\np([_|T], Unit) :- p(T, Unit)."),
        (Rule::WrongArity, "p :- close."),
    ];
    let default = CheckOptions::default();
    for (rule, text) in hints {
        assert_eq!(rules(&default, &[text, OTHER]), [rule], "small: {text}");
        let text = &large(text);
        assert_eq!(rules(&default, &[text]), [rule], "alone: {text}");
        assert_eq!(rules(&default, &[text, OTHER]), [], "large: {text}");
        assert_eq!(rules(&default.clone().only([rule]), &[text, OTHER]), [rule], "named: {text}");
    }
}

#[test]
fn a_sure_finding_is_reported_in_a_large_project() {
    let findings = [
        (Rule::ImpossibleCall, "p(N) :- length(a, N)."),
        (Rule::ImpossibleCall, "p :- q(c).\nq(f(_)) :- nl."),
        (Rule::NeverSucceeds, "q :- p([]).\np([]) :- p([a]).\np([_|T]) :- p(T)."),
        (Rule::SingletonVariable, "p(Total) :- length([], Totla)."),
        (Rule::UndefinedPredicate, ":- module(a, [p/0]).\np :- draw_window(1)."),
        (Rule::UndefinedPredicate, "p :- rendr(1).\nrender(1)."),
        (Rule::UnboundOutput, "%! p(+K, -V)\np(K, V) :- ( K > 0 -> V = 1 ; V = V )."),
        (Rule::WrongArity, "p :- render.\nrender(1)."),
        (Rule::WrongArity, "p :- render(1, 2).\nrender(1)."),
    ];
    for (rule, text) in findings {
        assert_eq!(rules(&CheckOptions::default(), &[&large(text), OTHER]), [rule], "{text}");
    }
}

#[test]
fn only_what_the_whole_project_would_leave_out_is_marked_as_a_hint() {
    let text = "p :- close.";
    let is_hint = |text: &str| CheckOptions::default().check(&program(&[text]))[0].is_hint();
    assert!(is_hint(&large(text)));
    assert!(!is_hint(text));
}
