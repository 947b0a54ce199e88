//! Links, and the history.

use super::{STORE, assert_quiet, open, shop};
use crate::support::Sandbox;

#[test]
fn a_flow_is_followed_into_the_mode_that_is_called() {
    let mut browser = open(&shop());
    browser.go("#predicate/shop:front/2");
    browser.click(".flow");
    browser.click("#caption a");
    assert_eq!(browser.texts("h1"), ["store:join/3"]);
    assert_eq!(browser.texts(".choices [aria-pressed=true]"), ["(out, out, in)"]);
    assert_eq!(browser.texts(".flow[aria-pressed=true] .ends"), ["Whole → Front "]);
    assert!(browser.texts("mark").contains(&"[X|Whole]".to_owned()));
    assert_quiet(&browser);
}

#[test]
fn back_restores_the_flow_mode_search_scroll_and_focus() {
    let mut browser = open(&shop());
    browser.resize(1000, 400);
    browser.type_text("/join");
    browser.press("Enter");
    browser.click(".choices button:last-child");
    browser.click(".flow:last-of-type");
    let link = "section a[href^='#clones']";
    browser.eval(&format!("document.querySelector({link:?}).focus()"));
    let state = "[location.hash, document.title, document.activeElement.textContent,
        document.getElementById('search').value, document.getElementById('view').scrollTop,
        ...[...document.querySelectorAll('[aria-pressed=true], mark, #list a')].map(it => it.textContent)]";
    let before = browser.eval(state);
    assert!(before[4].as_f64().unwrap() > 0.0, "{before}");
    browser.press("Enter");
    assert_eq!(browser.texts("#tabs [aria-pressed=true]"), ["Clones"]);
    browser.eval("history.back()");
    browser.wait_for("document.title.startsWith('store:join/3')");
    assert_eq!(browser.eval(state), before);
    assert_quiet(&browser);
}

#[test]
fn a_link_means_the_same_in_a_later_report() {
    let sandbox = shop();
    let mut browser = open(&sandbox);
    browser.type_text("/join");
    browser.press("Enter");
    browser.click(".choices button:last-child");
    browser.click(".flow");
    let marks = browser.texts("mark");
    let mut regenerate = |store: String| {
        sandbox.write("market/store.pl", store);
        sandbox.write("market/added.pl", "fact(1).\n");
        sandbox.run(&["report", "--output", "report.html"]).succeeds();
        browser.reload();
        (browser.texts("h1").concat(), browser.texts("mark"))
    };
    let moved = STORE.replacen("%!", "first(1).\n%!", 1);
    assert_eq!(regenerate(moved), ("store:join/3".to_owned(), marks));
    assert_eq!(regenerate(STORE.replace("join", "unite")).0, "Not found");
    for address in ["#predicate-3", "#predicate/%E0", "#constructor/x", "#file/none.pl?line=x"] {
        browser.go(address);
        assert_eq!(browser.texts("h1"), ["Not found"]);
    }
    assert_quiet(&browser);
}

#[test]
fn all_callers_can_be_opened() {
    let callers: String = (0..226).map(|n| format!("c{n} :- hub({n}).\n")).collect();
    let mut browser = open(&Sandbox::with(&[("a.pl", &format!("hub(X) :- print(X).\n{callers}"))]));
    browser.go("#predicate/a.pl:hub/1");
    assert_eq!(browser.texts("#view .more"), ["and 166 more"]);
    browser.click("#view .more");
    assert_eq!(browser.texts("section:last-child a").len(), 226);
}
