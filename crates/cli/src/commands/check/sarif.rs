//! Findings as SARIF 2.1.0.

use std::fmt::Write as _;
use std::io::{self, Write};
use std::path::{Component, Path};

use hashbrown::HashMap;
use hornflow_analysis::Rule;
use hornflow_analysis::internal::lints::Change;
use hornflow_ir::internal::model::Place;
use hornflow_syntax::{Severity, Source, Symbol};
use serde_json::{Value, json};

use super::{Report, pages};
use crate::places::Locator;
use crate::{input, text};

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

pub fn write(out: &mut impl Write, report: &Report<'_>, rules: &[Rule]) -> io::Result<()> {
    let Report { program, findings, .. } = *report;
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
    let (mut lines, mut results) = (HashMap::<_, u32>::new(), Vec::new());
    for finding in findings {
        let (rule, key) = (finding.rule(), finding.key(program));
        let occurrence = occurrences.entry((finding.place().file, rule, key.clone())).or_default();
        *occurrence += 1;
        let hash = line_hash(&program.project.file(finding.place().file).source, finding.place());
        let repeats = lines.entry((finding.place().file, hash)).or_default();
        *repeats += 1;
        let mut result = json!({
            "ruleId": rule.name(),
            "ruleIndex": rules.iter().position(|&own| own == rule),
            "level": report.severity(finding),
            "message": message(finding.message()),
            "locations": [location(finding.place())],
            "partialFingerprints": {
                "hornflowKey/v1": format!("{key} #{occurrence}"),
                "primaryLocationLineHash": format!("{hash:016x}:{repeats}"),
            },
        });
        if let Some((place, remark)) = finding.related() {
            let mut related = location(place);
            related["message"] = message(remark);
            result["relatedLocations"] = json!([related]);
        }
        if let Some((fix, Change::Edits(file, edits))) = finding.fix().map(|fix| (fix, &fix.change))
        {
            let mut place = |span| location(Place { file: *file, span })["physicalLocation"].take();
            let artifact = place(finding.place().span)["artifactLocation"].take();
            let replacements = Vec::from_iter(edits.iter().map(|edit| {
                json!({ "deletedRegion": place(edit.span())["region"], "insertedContent": { "text": edit.text() } })
            }));
            let change = json!({ "artifactLocation": artifact, "replacements": replacements });
            result["fixes"] =
                json!([{ "description": message(&fix.title), "artifactChanges": [change] }]);
        }
        results.push(result);
    }
    // A clause that could not be read was not checked, so the log must list the errors too.
    // The run has still completed, and GitHub drops a log that says otherwise.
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
            "invocations": [{ "executionSuccessful": true, "toolExecutionNotifications": errors }],
            "columnKind": "unicodeCodePoints",
            "results": results,
        }],
    });
    serde_json::to_writer_pretty(&mut *out, &log)?;
    writeln!(out)
}

/// A hash of the start of a place's line that its spacing does not change.
fn line_hash(source: &Source, place: Place) -> u64 {
    const HASHED: usize = 100;
    let line = source.slice(source.line_span(source.line(place.span.start())));
    let text: String = line.chars().filter(|c| !c.is_whitespace()).take(HASHED).collect();
    Symbol::new(&text).stable_hash()
}

fn descriptor(rule: Rule) -> Value {
    json!({
        "id": rule.name(),
        "shortDescription": { "text": rule.summary() },
        "fullDescription": { "text": pages::description(rule) },
        "help": { "text": rule.help(), "markdown": pages::page(rule) },
        "defaultConfiguration": { "level": "warning", "enabled": rule.is_default() },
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
