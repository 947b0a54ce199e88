//! `hornflow explain`, and what it shares with `slice`, `taint` and `check`.

use crate::support::Sandbox;

#[test]
fn the_template_reads_back_as_the_same_modes() {
    for (clauses, pred, mode) in [
        ("app([], Y, Y). app([E|X], Y, [E|Z]) :- app(X, Y, Z).", "app/3", "app(-,-,+)"),
        ("'two words'(f(X), X).", "'two words'/2", "'two words'(-,+)"),
    ] {
        let sandbox = Sandbox::with(&[("a.pl", clauses)]);
        let given = sandbox
            .run(&["explain", "--pred", pred, "--mode", mode, "--format=json"])
            .succeeds()
            .json();
        sandbox.write("a.pl", format!("{}\n{clauses}", given["template"].as_str().unwrap()));
        let read = sandbox.run(&["explain", "--pred", pred, "--format=json"]).succeeds().json();
        assert_eq!(read["procedures"][0]["mode_source"], "documented");
        assert_eq!(read["procedures"][0]["arguments"], given["procedures"][0]["arguments"]);
    }
}

#[test]
fn the_text_stays_short_for_a_large_predicate() {
    let clauses: String =
        (0..500).map(|n| format!("p(f{n}(X), Y) :- q{n}(X, Y).\nq{n}(X, g(X)).\n")).collect();
    let sandbox = Sandbox::with(&[("a.pl", &format!(":- mode(p(+,-)).\n{clauses}"))]);
    let out = sandbox.run(&["explain", "--pred=p/2"]).succeeds().stdout;
    assert!(out.contains("494 more lines") && out.len() < 1500, "{out}");
}

#[test]
fn without_a_predicate_all_are_explained() {
    let sandbox =
        Sandbox::with(&[("src/a.pl", "p(X) :- q(X).\n"), ("src/b.pl", "q(X) :- print(X).\n")]);
    let text = sandbox.run(&["explain", "src"]).succeeds().stdout;
    assert!(text.contains("passed to q/1") && text.contains("passed to print/1"), "{text}");
    let json = sandbox.run(&["explain", "src/b.pl", "--format=json"]).succeeds().json();
    assert_eq!(json["procedures"].as_array().unwrap().len(), 1);
    assert!(json["template"].is_null());
}

#[cfg(unix)]
#[test]
fn names_with_markup_quotes_and_escapes_stay_text() {
    let name = "'</script><img src=x>\"\x1b[2J'";
    let text = format!(
        "{name}(X, _, Y) :- 'x\x1b]0;'(X, Y).\nmain :- read(X), {name}(X, 1, Y), shell(Y)."
    );
    let sandbox = Sandbox::with(&[("<b>\"\x1b[31m.pl", &text)]);
    let pred = format!("--pred={name}/3");
    for command in [
        &["explain", &pred][..],
        &["slice", &pred, "--conditions"],
        &["taint", "--source=read/1:1", "--sink=shell/1:1"],
        &["check", "--rule=unused-argument"],
    ] {
        let text = sandbox.run(command);
        assert!(text.stdout.contains("</script><img src=x>"), "{text:?}");
        assert!(!text.stdout.contains('\x1b') && !text.stderr.contains('\x1b'), "{text:?}");
        let json = sandbox.run(&[command, &["--format=json"]].concat());
        assert!(!json.stdout.contains('\x1b'));
        assert!(json.json().to_string().contains(r#""file":"./<b>\"\u001b[31m.pl""#), "{json:?}");
    }
}
