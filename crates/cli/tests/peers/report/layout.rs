//! What is in view.

use super::{assert_quiet, open, shop};
use crate::browser::Browser;
use crate::support::Sandbox;

/// Whether the first element that a selector matches is on the screen, with nothing over it.
fn is_in_view(browser: &mut Browser, selector: &str) -> bool {
    browser.eval("0");
    let test = format!(
        "(element => {{
            const {{ left, right, top, height }} = element.getClientRects()[0];
            return right <= innerWidth && element.contains(document.elementFromPoint(left + 1, top + height / 2));
        }})(document.querySelector({selector:?}))"
    );
    browser.eval(&test) == true
}

fn overflows(browser: &mut Browser) -> bool {
    let all = "[...document.querySelectorAll('html, #view, .flows, .lines, .clause')]";
    browser.eval(&format!("{all}.some(it => it.scrollWidth > it.clientWidth)")) == true
}

#[test]
fn a_mark_far_down_comes_into_view() {
    let facts: String = (0..1200).map(|n| format!("long({n}, {n}).\n")).collect();
    let text = format!(
        "%!  long(+Key, -Value)\n{facts}long(box(X), X).\nlong(last, Value) :- true.\n{}",
        facts.replace("long(", "long(-")
    );
    let mut browser = open(&Sandbox::with(&[("a.pl", &text)]));
    browser.go("#predicate/a.pl:long/2");
    browser.click(".flow");
    assert_eq!(browser.texts("mark")[0], "box(X)");
    assert!(is_in_view(&mut browser, "mark"));
    browser.type_text("3/unbound-output");
    browser.press("Enter");
    assert!(is_in_view(&mut browser, "mark") && is_in_view(&mut browser, "#message"));
    assert_quiet(&browser);
}

#[test]
fn names_stay_in_view_on_a_tall_diagram() {
    let all = "A, B, C, D, E, F";
    let text = format!(
        "%!  p(+A, +B, +C, +D, +E, +F, -X, -Y, -Z)\np({all}, x({all}), y({all}), z({all}))."
    );
    let mut browser = open(&Sandbox::with(&[("a.pl", &text)]));
    browser.go("#predicate/a.pl:p/9");
    browser.eval("document.querySelector('.flow:last-of-type').scrollIntoView({block: 'nearest'})");
    assert!(!is_in_view(&mut browser, ".flow") && is_in_view(&mut browser, ".heads"));
}

#[test]
fn clones_are_aligned_and_wrapped_with_their_differences_in_view() {
    let padding = "a_long_atom, ".repeat(20);
    let goals: String = (0..60).map(|n| format!("    step{n}(X),\n")).collect();
    let text = format!(
        "one(X) :-\n{goals}    last({padding}X, first).\n\
         two(X) :-\n    % a remark\n{goals}    last({padding}X, second).\n\
         left(X, Y) :-\n    open_it(X, f(Y, 1)),\n    read_it(Y, g(X, 2)),\n    close_it(X, h(Y, 3)).\n\
         right(X, Y) :-\n    read_it(Y, g(X, 2)),\n    open_it(X, f(Y, 1)),\n    close_it(X, h(Y, 3)).\n"
    );
    let mut browser = open(&Sandbox::with(&[("a.pl", &text)]));
    browser.go("#clones/a.pl:one/1,a.pl:two/1");
    assert_eq!(browser.texts(".row:last-child mark"), ["first", "second"]);
    assert!(
        is_in_view(&mut browser, ".row:last-child .line + .line mark") && !overflows(&mut browser)
    );
    assert!(browser.texts("#kind")[0].contains("Alike but for"));

    browser.go("#clones/a.pl:left/2,a.pl:right/2");
    assert!(browser.texts("#kind")[0].starts_with("reordered"));
    assert_eq!(browser.texts(".row.faults:has(mark)").len(), 2);
    assert_quiet(&browser);
}

#[test]
fn a_phone_shows_one_pane_at_a_time_and_cuts_nothing_off() {
    let mut browser = open(&shop());
    browser.resize(360, 700);
    let panes = "['aside', 'main'].map(pane => document.querySelector(pane).offsetWidth).join()";
    assert_eq!(browser.eval(panes), "0,360");
    assert!(!overflows(&mut browser));
    for (list, shown) in [(1, ".flow"), (2, ".mapping"), (3, "mark"), (4, "section")] {
        browser.click("#pane");
        assert_eq!(browser.eval(panes), "360,0");
        browser.click(&format!("#tabs button:nth-child({list})"));
        browser.click("#list a");
        assert_eq!(browser.eval(panes), "0,360");
        assert!(!browser.texts(shown).is_empty() && !overflows(&mut browser), "{shown}");
    }
    assert_quiet(&browser);
}
