//! `--list-rules` and `--explain`.

use std::io::{self, Write};

use hornflow_analysis::Rule;
use serde_json::json;

use crate::json;

macro_rules! pages {
    ($($name:literal)*) => {
        [$(include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/", env!("RULE_PAGES"), "/", $name, ".md"))),*]
    };
}

const PAGES: &[&str] = &pages![
    "contradicted-mode" "dead-predicate" "format-arguments" "impossible-call" "never-succeeds"
    "not-steadfast" "singleton-variable" "stale-variable" "swapped-arguments" "unbound-input"
    "unbound-output" "unconventional-order" "undefined-predicate" "unused-argument" "wrong-arity"
];

/// A rule's page in Markdown, whose title is the rule's name.
pub fn page(rule: Rule) -> &'static str {
    let is_own = |page: &&&str| {
        page.lines().next().and_then(|it| it.strip_prefix("# ")) == Some(rule.name())
    };
    PAGES.iter().find(is_own).expect("every rule has a page")
}

/// The page's first paragraph, on one line.
pub fn description(rule: Rule) -> String {
    page(rule).lines().skip(2).take_while(|line| !line.is_empty()).collect::<Vec<_>>().join(" ")
}

pub fn list(out: &mut impl Write, as_json: bool) -> io::Result<()> {
    if as_json {
        let entry = |rule: &Rule| json!({ "name": rule.name(), "default": rule.is_default(), "summary": rule.summary() });
        return json::write_document(
            out,
            &json!({ "rules": Vec::from_iter(Rule::ALL.iter().map(entry)) }),
        );
    }
    let width = Rule::ALL.iter().map(|rule| rule.name().len()).max().unwrap_or(0);
    Rule::ALL.iter().try_for_each(|rule| {
        let state = if rule.is_default() { "on" } else { "off" };
        writeln!(out, "{rule:width$}  {state:3}  {}", rule.summary())
    })
}
