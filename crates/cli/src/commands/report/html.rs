//! Puts the page together. Its data is JSON in script elements that are parsed only when needed.

use std::io::{self, Write};

use rayon::prelude::*;
use serde::Serialize;

use super::data::Report;
use crate::text::markup;

const PAGE: &str = include_str!("page/page.html");
const STYLE: &str = include_str!("page/page.css");

/// Modules that become one script. Each comes after those whose values it needs as it loads.
const SCRIPTS: [&str; 13] = [
    include_str!("page/data.js"),
    include_str!("page/dom.js"),
    include_str!("page/theme.js"),
    include_str!("page/address.js"),
    include_str!("page/source.js"),
    include_str!("page/align.js"),
    include_str!("page/diagrams.js"),
    include_str!("page/clones.js"),
    include_str!("page/findings.js"),
    include_str!("page/predicate.js"),
    include_str!("page/overview.js"),
    include_str!("page/list.js"),
    include_str!("page/main.js"),
];

/// The files that are rendered at once, and so held in memory.
const BATCH: usize = 64;

pub fn write(out: &mut dyn Write, report: &Report<'_>) -> io::Result<()> {
    let page = PAGE
        .replace("<style></style>", &format!("<style>\n{STYLE}</style>"))
        .replace("TITLE", &markup(report.title()));
    let (before, after) = page.split_at(page.rfind("</body>").unwrap_or(page.len()));
    out.write_all(before.as_bytes())?;
    out.write_all(&embedded("index", &report.index())?)?;
    out.write_all(&embedded("pairings", &report.pairings())?)?;
    for batch in report.files().chunks(BATCH) {
        let parts: io::Result<Vec<_>> = batch
            .par_iter()
            .map(|&file| embedded(&format!("file-{}", file.0), &report.file(file)))
            .collect();
        parts?.iter().try_for_each(|part| out.write_all(part))?;
    }
    writeln!(out, "<script type=\"module\">")?;
    let mut in_import = false;
    for line in SCRIPTS.iter().flat_map(|script| script.lines()) {
        if in_import || line.starts_with("import ") {
            in_import = !line.ends_with(';');
            continue;
        }
        writeln!(out, "{}", line.strip_prefix("export ").unwrap_or(line))?;
    }
    write!(out, "</script>\n{after}")
}

/// A script element with a value. No `<` is left in it, so nothing in it can end the element.
fn embedded(id: &str, value: &impl Serialize) -> io::Result<Vec<u8>> {
    let json = serde_json::to_string(value)?.replace('<', "\\u003c");
    Ok(format!("<script type=\"application/json\" id=\"{id}\">{json}</script>\n").into_bytes())
}
