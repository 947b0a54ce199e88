//! Findings as SARIF 2.1.0.

use std::fmt::Write as _;
use std::io::{self, Write};
use std::path::{Component, Path};

use hashbrown::HashMap;
use hornflow_analysis::{Finding, Rule};
use hornflow_ir::Program;
use hornflow_ir::internal::model::Place;
use hornflow_syntax::Severity;
use serde_json::{Value, json};

use super::SEVERITY;
use crate::places::Locator;
use crate::{input, text};

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

pub fn write(
    out: &mut impl Write,
    program: &Program,
    rules: &[Rule],
    findings: &[Finding],
) -> io::Result<()> {
    let mut locator = Locator::new(&program.project);
    let mut location = |place: Place| {
        let region = locator.region(place);
        json!({ "physicalLocation": {
            "artifactLocation": { "uri": uri(&program.project.file(place.file).path) },
            "region": {
                "startLine": region.line,
                "startColumn": region.column,
                "endLine": region.end_line,
                "endColumn": region.end_column,
            },
        }})
    };
    let mut occurrences = HashMap::<_, u32>::new();
    let mut results = Vec::new();
    for finding in findings {
        let (rule, key) = (finding.rule(), finding.key(program));
        let occurrence = occurrences.entry((finding.place().file, rule, key.clone())).or_default();
        *occurrence += 1;
        let mut result = json!({
            "ruleId": rule.name(),
            "ruleIndex": rules.iter().position(|&own| own == rule),
            "level": SEVERITY,
            "message": message(finding.message()),
            "locations": [location(finding.place())],
            "partialFingerprints": { "hornflowKey/v1": format!("{key} #{occurrence}") },
        });
        if let Some((place, remark)) = finding.related() {
            let mut related = location(place);
            related["message"] = message(remark);
            result["relatedLocations"] = json!([related]);
        }
        results.push(result);
    }
    // A clause that could not be read was not checked, so the log must list the errors too.
    let errors = input::diagnostics(program).filter(|(file, diagnostic)| {
        diagnostic.severity() == Severity::Error && program.project.file(*file).role.is_reported()
    });
    let errors = Vec::from_iter(errors.map(|(file, diagnostic)| {
        let place = Place { file, span: diagnostic.span() };
        json!({ "level": "error", "message": message(diagnostic.message()), "locations": [location(place)] })
    }));
    let log = json!({
        "$schema": SCHEMA,
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": {
                "name": "hornflow",
                "version": env!("CARGO_PKG_VERSION"),
                "rules": Vec::from_iter(rules.iter().copied().map(descriptor)),
            }},
            "invocations": [{ "executionSuccessful": errors.is_empty(), "toolExecutionNotifications": errors }],
            "columnKind": "unicodeCodePoints",
            "results": results,
        }],
    });
    serde_json::to_writer_pretty(&mut *out, &log)?;
    writeln!(out)
}

fn descriptor(rule: Rule) -> Value {
    json!({
        "id": rule.name(),
        "shortDescription": { "text": rule.summary() },
        "help": { "text": rule.help() },
        "defaultConfiguration": { "level": SEVERITY, "enabled": rule.is_default() },
    })
}

/// In a message, braces would make a placeholder and square brackets a link.
fn message(plain: &str) -> Value {
    let mut escaped = String::new();
    for c in text::safe(plain).chars() {
        match c {
            '{' | '}' => escaped.push(c),
            '[' | ']' | '\\' => escaped.push('\\'),
            _ => {}
        }
        escaped.push(c);
    }
    json!({ "text": escaped })
}

/// A relative reference for a relative path, and else a `file` URI.
fn uri(path: &Path) -> String {
    let mut parts = Vec::new();
    for component in
        path.components().filter(|part| !matches!(part, Component::CurDir | Component::RootDir))
    {
        let mut part = String::new();
        for &byte in component.as_os_str().as_encoded_bytes() {
            let is_drive = byte == b':' && matches!(component, Component::Prefix(_));
            if byte.is_ascii_alphanumeric() || b"-._~".contains(&byte) || is_drive {
                part.push(char::from(byte));
            } else {
                let _ = write!(part, "%{byte:02X}");
            }
        }
        parts.push(part);
    }
    format!("{}{}", if path.is_absolute() { "file:///" } else { "" }, parts.join("/"))
}
