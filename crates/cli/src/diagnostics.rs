//! Diagnostics with excerpts of the source.

mod excerpt;

use std::fmt::Write;

use anstyle::Style;
use hornflow_ir::Project;
use hornflow_ir::internal::model::FileId;
use hornflow_ir::internal::source::SourceFile;
use hornflow_syntax::{Diagnostic, Severity, Span};

pub use self::excerpt::Excerpt;
use crate::style::Styles;
use crate::text;

/// A message may quote the source, so it too is cut, at this many characters.
const LONGEST_MESSAGE: usize = 400;

/// The most labels that one diagnostic shows.
const MOST_LABELS: usize = 8;

/// At most `limit` of the diagnostics, in text order, and a count of the rest.
pub fn render_all(
    project: &Project,
    mut diagnostics: Vec<(FileId, &Diagnostic)>,
    limit: usize,
    styles: Styles,
) -> String {
    diagnostics.sort_by_key(|(file, diagnostic)| (*file, diagnostic.span().start()));
    let mut out = String::new();
    for index in choose(&diagnostics, limit) {
        let (file, diagnostic) = diagnostics[index];
        out += &render(project.file(file), diagnostic, styles);
    }
    if diagnostics.len() > limit {
        let errors = diagnostics.iter().filter(|(_, found)| is_error(found)).count();
        let (accent, warnings) = (styles.accent, diagnostics.len() - errors);
        let (errors, warnings) = (text::count(errors, "error"), text::count(warnings, "warning"));
        let _ = writeln!(
            out,
            "{accent}note{accent:#}: showing {limit} of {errors} and {warnings}; \
             `--max-diagnostics 0` shows all"
        );
    }
    out
}

fn is_error(diagnostic: &Diagnostic) -> bool {
    diagnostic.severity() == Severity::Error
}

/// Prefers errors, and the first ones of each file, so that one broken file cannot fill the limit.
fn choose(diagnostics: &[(FileId, &Diagnostic)], limit: usize) -> Vec<usize> {
    let ranks = diagnostics.chunk_by(|a, b| a.0 == b.0).flat_map(|of_file| {
        of_file.iter().enumerate().map(|(nth, (_, found))| (!is_error(found), nth))
    });
    let mut ranked: Vec<_> = ranks.zip(0..).collect();
    ranked.sort_unstable();
    let mut chosen: Vec<_> = ranked.into_iter().take(limit).map(|(_, index)| index).collect();
    chosen.sort_unstable();
    chosen
}

/// One diagnostic, which starts with `file:line:column`.
pub fn render(file: &SourceFile, diagnostic: &Diagnostic, styles: Styles) -> String {
    let (level, style) = match diagnostic.severity() {
        Severity::Error => ("error", styles.error),
        _ => ("warning", styles.warning),
    };
    render_as(level, style, file, diagnostic, styles)
}

/// As [`render`], with another word than `error` or `warning`.
pub fn render_as(
    level: &str,
    style: Style,
    file: &SourceFile,
    diagnostic: &Diagnostic,
    styles: Styles,
) -> String {
    let Styles { name, dim, accent, .. } = styles;
    let (source, path, at) = (&file.source, text::safe_path(&file.path), diagnostic.span().start());
    let (line, column, message) = (source.line(at), source.column(at), brief(diagnostic.message()));
    let mut out =
        format!("{name}{path}:{line}:{column}:{name:#} {style}{level}{style:#}: {message}\n");

    let marks = if file.failed { Vec::new() } else { marks(diagnostic) };
    let width = marks.last().map_or(1, |(span, _)| source.line(span.start()).to_string().len());
    let mut shown = None;
    for (span, label) in marks {
        let Excerpt { text, indent, width: length } = Excerpt::of(source, span);
        let line = source.line(span.start());
        if shown.replace((line, text.clone())) != Some((line, text.clone())) {
            let _ = writeln!(out, " {dim}{line:>width$} |{dim:#} {text}");
        }
        let (sign, style) = if span == diagnostic.span() { ("^", style) } else { ("-", accent) };
        let mark = format!("{} {}", sign.repeat(length), brief(label));
        let (blank, mark) = ("", mark.trim_end());
        let _ =
            writeln!(out, " {dim}{blank:width$} |{dim:#} {blank:indent$}{style}{mark}{style:#}");
    }
    if let Some(help) = diagnostic.help() {
        let _ = writeln!(out, " {:width$} {dim}={dim:#} {name}help{name:#}: {}", "", brief(help));
    }
    out
}

/// The spans to underline, with their labels, in text order.
fn marks(diagnostic: &Diagnostic) -> Vec<(Span, &str)> {
    let mut marks: Vec<_> = diagnostic.labels().take(MOST_LABELS).collect();
    if marks.iter().all(|(span, _)| *span != diagnostic.span()) {
        marks.push((diagnostic.span(), ""));
    }
    marks.sort_by_key(|(span, _)| *span);
    marks
}

fn brief(message: &str) -> String {
    match message.char_indices().nth(LONGEST_MESSAGE) {
        Some((end, _)) => format!("{}…", text::safe(&message[..end])),
        None => text::safe(message).into_owned(),
    }
}
