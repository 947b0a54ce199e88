//! The report in a browser, opened from a file.

mod firefox;
mod layout;
mod navigation;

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

const SHOP: &str = "\
:- module(shop, [bill/2, front/2, rate/3]).
:- use_module(store).
%!  bill(+Items, -Bill)
bill(Items, Bill) :- join(Items, [total], Bill).
%!  front(+Bill, -Items)
front(Bill, Items) :- join(Items, _, Bill).
%!  rate(+Kind, +Note, -Rate)
rate(Kind, Note, Rate) :- table_of(Kind, Note, Rate).
table_of(food, _, 7).
table_of(tool, _, 19).
";

const STORE: &str = "\
:- module(store, [join/3]).
%!  join(+Front, +Back, -Whole)
%!  join(-Front, -Back, +Whole)
join([], Back, Back).
join([X|Front], Back, [X|Whole]) :- join(Front, Back, Whole).

glue(Back, [], Back).
glue([X|Whole], [X|Front], Back) :- glue(Whole, Front, Back).

count([], _, 0).
count([_|T], Unit, N) :- count(T, Unit, M), N is M + 1.
";

fn shop() -> Sandbox {
    Sandbox::with(&[("market/shop.pl", SHOP), ("market/store.pl", STORE)])
}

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
    let mut requests = heard("Network.requestWillBeSent")
        .map(|event| event["params"]["request"]["url"].as_str().unwrap());
    assert_eq!(
        requests.find(|url| !url.starts_with("data:") && !url.ends_with("/report.html")),
        None
    );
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
    while browser.eval("document.activeElement.matches('.flow')") == false {
        browser.press("Tab");
    }
    browser.press("Enter");
    assert_eq!(browser.texts("mark"), ["[X|Xs]", "[X|Zs]", "app(Xs, Ys, Zs)"]);
    browser.click(".flow:last-of-type");
    assert_eq!(browser.texts("mark"), ["Ys", "[X|Zs]", "app(Xs, Ys, Zs)"]);
    assert!(browser.texts(".legend")[0].contains("×3 counts"));

    browser.press("2");
    browser.press("Enter");
    assert_eq!(browser.texts(".heading h2"), ["app/3", "cat/3"]);
    assert_eq!(browser.texts(".join.moved").len(), 3);

    browser.type_text("23");
    assert_eq!(browser.texts("#tabs [aria-pressed=true]"), ["Findings"]);
    assert_eq!(browser.eval("document.getElementById('search').value"), "");
    browser.type_text("/unused-argument");
    browser.click("#list a");
    assert_eq!(browser.texts("h1"), ["unused-argument"]);
    assert_eq!(browser.texts("mark").len(), 1);
    assert_eq!(browser.texts("#message code"), ["Unit"]);
    assert!(browser.texts("#fix")[0].contains("remove argument 2"));

    browser.type_text("1/onerror");
    browser.press("Enter");
    assert_eq!(browser.texts("h1"), ["'</script><img src=x onerror=alert(1)>'/2"]);
    assert!(browser.texts("img").is_empty());
    assert_quiet(&browser);
}

#[test]
fn the_overview_says_where_to_begin_and_what_is_missing() {
    let sandbox = shop();
    sandbox.write("market/old/broken.pl", "fine(1).\nbroken(.\n");
    let absolute = sandbox.path("market");
    sandbox.run(&["report", absolute.to_str().unwrap(), "--output", "report.html"]).exits(1);
    assert!(!sandbox.read("report.html").contains(sandbox.root().to_str().unwrap()));
    let mut browser = Browser::open(&sandbox.path("report.html"));
    assert_eq!(browser.texts("h1"), ["market"]);
    assert_eq!(browser.texts("#modules td:first-child"), ["store", "shop", "old/broken.pl"]);
    assert_eq!(browser.texts("#modules td:nth-child(3)"), ["", "store", ""]);
    assert_eq!(browser.texts("#problems a"), ["old/broken.pl:2"]);
    for (link, heading) in [
        ("#problems a", "old/broken.pl"),
        ("#modules a", "store"),
        ("#rules a[href*=unused-argument]", "unused-argument"),
        ("#largest a", "store:join/3, store:glue/3"),
    ] {
        browser.click(link);
        assert_eq!(browser.texts("h1"), [heading]);
        assert!(browser.eval("document.title").as_str().unwrap().contains(heading));
        browser.click("#home");
    }
    browser.type_text("1/market");
    assert!(browser.texts("#list a").is_empty());
    assert_quiet(&browser);
}

#[test]
fn a_module_of_hooks_is_no_place_to_begin() {
    let sandbox = shop();
    let hook = ":- multifile prolog:message//1.\nprolog:message(A) --> {store:join(A, A, B)}, B.\n";
    sandbox.write("market/messages.pl", hook);
    assert_eq!(open(&sandbox).texts("#view section:first-of-type a"), ["shop"]);
}

#[test]
fn arrows_agree_with_the_table() {
    let mut browser = open(&shop());
    browser.go("#predicate/shop:rate/3");
    let roles = browser.texts("#roles td:last-child");
    assert!(roles[0].ends_with("selects Rate") && roles[1].starts_with("unused"), "{roles:?}");
    assert_eq!(browser.texts(".flow"), ["Kind → Rate selects it; no data passes"]);
    assert_eq!(browser.texts(".flow.choice").len(), 1);
}

#[test]
fn the_comment_is_copied_from_near_the_top() {
    let mut browser = open(&shop());
    browser.go("#predicate/shop:bill/2");
    assert!(
        browser.eval("document.getElementById('copy').getBoundingClientRect().top < 200") == true
    );
    browser.click("#copy");
    browser.wait_for("document.getElementById('copy').textContent == 'Copied'");
    browser.click("#search");
    let paste = json!({"type": "keyDown", "key": "v", "commands": ["paste"]});
    browser.send("Input.dispatchKeyEvent", paste);
    browser
        .wait_for("document.getElementById('search').value.startsWith('%!  bill(+Items, -Bill)')");
}

#[test]
fn the_colours_follow_the_system_until_the_reader_picks() {
    let sandbox = shop();
    let mut browser = open(&sandbox);
    let (light, dark) = ("rgb(255, 255, 255)", "rgb(13, 17, 23)");
    let paper = "getComputedStyle(document.body).backgroundColor";
    for (scheme, colour) in [("dark", dark), ("light", light)] {
        let features = json!({"features": [{"name": "prefers-color-scheme", "value": scheme}]});
        browser.send("Emulation.setEmulatedMedia", features);
        assert_eq!(browser.eval(paper), colour);
    }
    browser.click("#theme");
    browser.reload();
    assert_eq!(browser.eval(paper), dark);
}

#[test]
fn it_holds_the_whole_library() {
    let sandbox = Sandbox::new();
    let library = swi::home().join("library");
    sandbox.run(&["report", library.to_str().unwrap(), "--output", "report.html"]);
    let mut browser = Browser::open(&sandbox.path("report.html"));
    let unlit = "[...document.querySelectorAll('[id^=file-]')]
        .flatMap(part => Object.values(JSON.parse(part.textContent).predicates))
        .flatMap(predicate => predicate.procedures).flatMap(procedure => procedure.flows)
        .filter(flow => !flow.places.some(([, start, end]) => start < end)).length";
    assert_eq!(browser.eval(unlit), 0);
    let untold = "[...document.querySelectorAll('[id^=file-]')]
        .flatMap(part => Object.values(JSON.parse(part.textContent).predicates))
        .flatMap(({names, procedures}) => procedures.flatMap(({roles, flows}) => flows
            .map(({from, to}) => [roles[from], names[to], roles[to], names[from]])
            .filter(([source, to, target, from]) => !source.includes(to) && !target.includes(from))))
        .filter(words => !/grammar's list|others/.test(words.join()))";
    assert_eq!(browser.eval(untold), json!([]));
    browser.type_text("/lists:append/3");
    browser.press("Enter");
    assert_eq!(browser.texts("h1"), ["lists:append/3"]);
    browser.click("#view h1");
    // Only another list than the present one starts with an empty search.
    for list in ["2", "3", "1"] {
        browser.press(list);
        for at in 0..10 {
            browser.eval(&format!("document.querySelectorAll('#list a')[{at}].click()"));
            assert!(!browser.texts(".line").is_empty(), "{list} {at}");
        }
    }
    assert_quiet(&browser);
}
