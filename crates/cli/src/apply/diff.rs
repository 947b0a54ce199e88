//! Unified diffs of a file's own bytes, which `git apply` and `patch -p1` accept.

use std::io::{self, Write};
use std::ops::Range;
use std::path::{Component, Path, PathBuf};
use std::{env, fs};

use anstyle::Style;

use super::Change;
use crate::style::Styles;
use crate::text;

const CONTEXT: usize = 3;

/// Writes the diff of one file. With `styles` it is for a terminal, and control characters show.
pub fn write(out: &mut Vec<u8>, change: &Change, styles: Option<Styles>) -> io::Result<()> {
    let lines = |bytes| <[u8]>::split_inclusive(bytes, |&byte| byte == b'\n').collect::<Vec<_>>();
    let (old, new) = (lines(&change.old), lines(&change.new));
    let Styles { name, accent, added, removed, .. } = styles.unwrap_or_default();
    // A `diff --git` line would make git take the paths from the top of its repository.
    let path = patch_path(&change.path);
    writeln!(
        out,
        "{name}--- {}{name:#}\n{name}+++ {}{name:#}",
        quoted("a/", &path),
        quoted("b/", &path)
    )?;
    // Line breaks only move, so lines pair up by their numbers.
    let differs = |&line: &usize| old.get(line) != new.get(line);
    for hunk in hunks((0..old.len().max(new.len())).filter(differs)) {
        let within = |lines: &[&[u8]], range: Range<usize>| {
            range.start.min(lines.len())..range.end.min(lines.len())
        };
        let (before, after) = (within(&old, hunk.clone()), within(&new, hunk.clone()));
        writeln!(
            out,
            "{accent}@@ -{},{} +{},{} @@{accent:#}",
            hunk.start + 1,
            before.len(),
            hunk.start + 1,
            after.len()
        )?;
        let numbers: Vec<usize> = hunk.collect();
        for run in numbers.chunk_by(|one, other| differs(one) == differs(other)) {
            let range = run[0]..run[0] + run.len();
            let (before, after) = (&old[within(&old, range.clone())], &new[within(&new, range)]);
            if differs(&run[0]) {
                write_lines(out, '-', before, styles.map(|_| removed))?;
                write_lines(out, '+', after, styles.map(|_| added))?;
            } else {
                write_lines(out, ' ', before, styles.map(|_| Style::new()))?;
            }
        }
    }
    Ok(())
}

fn hunks(differing: impl Iterator<Item = usize>) -> Vec<Range<usize>> {
    let mut hunks: Vec<Range<usize>> = Vec::new();
    for line in differing {
        let around = line.saturating_sub(CONTEXT)..line + 1 + CONTEXT;
        match hunks.last_mut() {
            Some(last) if around.start <= last.end => last.end = around.end,
            _ => hunks.push(around),
        }
    }
    hunks
}

fn write_lines(
    out: &mut Vec<u8>,
    sign: char,
    lines: &[&[u8]],
    style: Option<Style>,
) -> io::Result<()> {
    for line in lines {
        let content = line.strip_suffix(b"\n").unwrap_or(line);
        if let Some(style) = style {
            let shown = String::from_utf8_lossy(content.strip_suffix(b"\r").unwrap_or(content));
            writeln!(out, "{style}{sign}{}{style:#}", text::safe_lines(&shown))?;
        } else {
            out.extend([&[sign as u8], content, b"\n"].concat());
        }
        if content.len() == line.len() {
            out.extend(b"\\ No newline at end of file\n");
        }
    }
    Ok(())
}

/// The path from the working folder to the file itself, as no patch applies through a link.
fn patch_path(path: &Path) -> PathBuf {
    let from_here = || {
        let here = fs::canonicalize(env::current_dir().ok()?).ok()?;
        Some(fs::canonicalize(path).ok()?.strip_prefix(here).ok()?.to_owned())
    };
    let is_part =
        |part: &Component<'_>| matches!(part, Component::Normal(_) | Component::ParentDir);
    from_here().unwrap_or_else(|| path.components().filter(is_part).collect())
}

/// A path as git writes it: in C's quotes if it has unusual bytes, and with a tab after any blank.
fn quoted(prefix: &str, path: &Path) -> String {
    let parts: Vec<_> = path.iter().map(|part| part.as_encoded_bytes()).collect();
    let (mut name, mut is_plain) = (prefix.to_owned(), true);
    for chunk in parts.join(&b'/').utf8_chunks() {
        let mut escape = |name: &mut String, bytes: &[u8]| {
            is_plain &= bytes.is_empty();
            name.extend(bytes.iter().map(|byte| format!("\\{byte:03o}")));
        };
        for c in chunk.valid().chars() {
            if text::is_unsafe(c) || matches!(c, '"' | '\\') {
                escape(&mut name, c.encode_utf8(&mut [0; 4]).as_bytes());
            } else {
                name.push(c);
            }
        }
        escape(&mut name, chunk.invalid());
    }
    let tab = if name.contains(' ') { "\t" } else { "" };
    if is_plain { format!("{name}{tab}") } else { format!("\"{name}\"{tab}") }
}
