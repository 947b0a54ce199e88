//! The report in a browser.

use serde_json::json;

use crate::browser::Browser;
use crate::support::Sandbox;
use crate::swi;

const PROGRAM: &str = "\
% Größe\r
%!  app(+Xs, +Ys, -Zs) is det.\r
app([], Ys, Ys).\r
app([X|Xs], Ys, [X|Zs]) :- app(Xs, Ys, Zs).\r
\r
cat(C, [], C).\r
cat([I|A], [I|B], C) :- cat(A, B, C).\r
\r
size([], _, 0).\r
size([_|T], Unit, N) :- size(T, Unit, M), N is M + 1.\r
\r
'</script><img src=x onerror=alert(1)>'(X, f(X)).\r
";

fn open(sandbox: &Sandbox) -> Browser {
    sandbox.run(&["report", "--output", "report.html"]).succeeds();
    Browser::open(&sandbox.path("report.html"))
}

/// No script failed, no dialog opened, and nothing was loaded but the page.
fn assert_quiet(browser: &Browser) {
    let heard =
        |method: &'static str| browser.events.iter().filter(move |event| event["method"] == method);
    for method in ["Runtime.exceptionThrown", "Page.javascriptDialogOpening", "Log.entryAdded"] {
        assert_eq!(heard(method).next(), None);
    }
    let requests = heard("Network.requestWillBeSent")
        .map(|event| event["params"]["request"]["url"].as_str().unwrap());
    assert_eq!(requests.filter(|url| !url.starts_with("data:")).count(), 1);
}

#[test]
fn it_works_by_keyboard_and_mouse_and_keeps_text_as_text() {
    let sandbox = Sandbox::with(&[("<img src=y>.pl", PROGRAM)]);
    let mut browser = open(&sandbox);
    assert_eq!(browser.texts("#count"), ["4 predicates"]);

    browser.type_text("/app");
    assert_eq!(browser.texts("#list code"), ["app/3"]);
    browser.press("ArrowDown");
    browser.press("Enter");
    assert_eq!(browser.texts("h1"), ["app/3"]);
    assert!(browser.texts("#roles tr")[0].contains("walked"));
    assert!(browser.texts("mark").is_empty());
    browser.press("Tab");
    browser.press("Enter");
    assert_eq!(browser.texts("mark"), ["[X|Xs]", "[X|Zs]", "app(Xs, Ys, Zs)"]);
    browser.click(".flow:last-of-type");
    assert_eq!(browser.texts("mark"), ["Ys", "[X|Zs]", "app(Xs, Ys, Zs)"]);

    browser.press("2");
    browser.press("Enter");
    assert_eq!(browser.texts(".pair h2"), ["app/3", "cat/3"]);
    assert_eq!(browser.texts(".join.moved").len(), 3);

    browser.click("#tabs button:last-child");
    browser.click("#list a");
    assert_eq!(browser.texts("h1"), ["unused-argument"]);
    assert_eq!(browser.texts("mark").len(), 1);

    browser.press("1");
    browser.type_text("onerror");
    browser.press("Enter");
    assert_eq!(browser.texts("h1"), ["'</script><img src=x onerror=alert(1)>'/2"]);
    assert!(browser.texts("img").is_empty());

    let mut colours = |scheme: &str| {
        browser.send(
            "Emulation.setEmulatedMedia",
            json!({"features": [{"name": "prefers-color-scheme", "value": scheme}]}),
        );
        browser.eval("getComputedStyle(document.body).backgroundColor")
    };
    assert_eq!(
        (colours("light"), colours("dark")),
        (json!("rgb(255, 255, 255)"), json!("rgb(13, 17, 23)"))
    );
    assert_quiet(&browser);
}

#[test]
fn it_holds_the_whole_library() {
    let sandbox = Sandbox::new();
    let library = swi::home().join("library");
    sandbox.run(&["report", library.to_str().unwrap(), "--output", "report.html"]);
    let mut browser = Browser::open(&sandbox.path("report.html"));
    browser.type_text("/lists:append/3");
    browser.press("Enter");
    assert_eq!(browser.texts("h1"), ["lists:append/3"]);
    for (route, step) in [("predicate", 499), ("clones", 23), ("finding", 3)] {
        for at in (0..10).map(|count| count * step) {
            browser.eval(&format!("location.hash = '#{route}-{at}'"));
            assert!(!browser.texts(".line").is_empty(), "{route} {at}");
        }
    }
    assert_quiet(&browser);
}
