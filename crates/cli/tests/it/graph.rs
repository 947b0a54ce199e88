//! `graph` keeps users' text as text, and draws large graphs.

use crate::support::Sandbox;

const HOSTILE: &str = r#"
:- mode('</text><script>"&\\\e[2J'(+, -)).
'</text><script>"&\\\e[2J'(X, '<img src=x>'(X)).
caller(X, Y) :- '</text><script>"&\\\e[2J'(X, Y).
"#;

fn draw(args: &[&str]) -> String {
    let sandbox = Sandbox::with(&[("<b>\"a\".pl", HOSTILE)]);
    let printed = sandbox.run(&[&["graph"], args].concat()).succeeds().stdout;
    assert!(!printed.contains('\x1b'), "{printed}");
    printed
}

#[test]
fn names_stay_text_in_svg() {
    for args in [&["--format", "svg"][..], &["--format", "svg", "--pred", "caller/2"]] {
        let printed = draw(args);
        let document = roxmltree::Document::parse(&printed).unwrap();
        let tags = ["svg", "title", "style", "marker", "path", "rect", "g", "text"];
        assert!(
            document
                .descendants()
                .filter(|node| node.is_element())
                .all(|node| tags.contains(&node.tag_name().name()))
        );
        assert!(
            document
                .descendants()
                .any(|node| node.text().is_some_and(|text| text.contains("</text><script>\"&")))
        );
    }
}

#[test]
fn names_stay_text_in_dot() {
    let printed = draw(&[]);
    assert!(printed.contains(r#"[label="'</text><script>\"&amp;\\\\"#), "{printed}");
    for line in printed.lines() {
        assert_eq!(
            line.replace("\\\\", "").replace("\\\"", "").matches('"').count() % 2,
            0,
            "{line}"
        );
    }
}

#[test]
fn a_long_cycle_of_calls_is_drawn() {
    let ring: String =
        (0..3000).map(|link| format!("p{link} :- p{}.\n", (link + 1) % 3000)).collect();
    let printed =
        Sandbox::with(&[("ring.pl", &ring)]).run(&["graph", "--format", "svg"]).succeeds().stdout;
    assert_eq!(printed.matches("<text").count(), 3000);
    assert_eq!(printed.matches("stroke-dasharray=\"4 3\"").count(), 1);
}
