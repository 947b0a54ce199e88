//! Unified diffs of a file's own bytes, which `git apply` and `patch -p1` accept.

#[cfg(test)]
mod tests;

use std::convert::Infallible;
use std::fs;
use std::io::{self, Write};
use std::ops::Range;
use std::path::{Component, Path, PathBuf};

use anstyle::Style;
use hornflow_syntax::{Edit, Source};
use similar::algorithms::{Capture, DiffHook, NoFinishHook, Replace, myers};
use similar::{DiffOp, DiffTag, group_diff_ops};

use super::Change;
use crate::style::Styles;
use crate::text;

const CONTEXT: usize = 3;

/// Searching for common lines is quadratic, so a longer edited region is shown as replaced whole.
const MAX_SEARCHED_LINES: usize = 2000;

/// Writes the diff of the `change` that `edits`, in text order, make of `source`. With `styles` it
/// is for a terminal, and control characters show.
pub fn write(
    out: &mut Vec<u8>,
    root: &Root,
    change: &Change,
    source: &Source,
    edits: &[Edit],
    styles: Option<Styles>,
) -> io::Result<()> {
    let lines = |bytes| <[u8]>::split_inclusive(bytes, |&byte| byte == b'\n').collect::<Vec<_>>();
    let (old, new) = (lines(&change.old), lines(&change.new));
    let Styles { name, accent, added, removed, .. } = styles.unwrap_or_default();
    // A `diff --git` line would make git take the paths from the top of its repository.
    let path = root.path_of(&change.path);
    writeln!(
        out,
        "{name}--- {}{name:#}\n{name}+++ {}{name:#}",
        quoted("a/", &path),
        quoted("b/", &path)
    )?;
    let Ok(operations) = compare(&old, &new, edited_regions(source, edits));
    for hunk in group_diff_ops(operations, CONTEXT) {
        let (first, last) = (hunk[0], hunk[hunk.len() - 1]);
        let before = numbered(first.old_range().start..last.old_range().end);
        let after = numbered(first.new_range().start..last.new_range().end);
        writeln!(out, "{accent}@@ -{before} +{after} @@{accent:#}")?;
        for (tag, before, after) in hunk.iter().map(DiffOp::as_tag_tuple) {
            if tag == DiffTag::Equal {
                write_lines(out, ' ', &old[before], styles.map(|_| Style::new()))?;
            } else {
                write_lines(out, '-', &old[before], styles.map(|_| removed))?;
                write_lines(out, '+', &new[after], styles.map(|_| added))?;
            }
        }
    }
    Ok(())
}

/// A hunk's lines as `first,count`. With no lines, it names the line before them.
fn numbered(lines: Range<usize>) -> String {
    format!("{},{}", lines.start + usize::from(!lines.is_empty()), lines.len())
}

/// The lines that the edits touch, in the old bytes and in the new. No two regions share a line.
fn edited_regions(source: &Source, edits: &[Edit]) -> Vec<[Range<usize>; 2]> {
    // A line of a patch ends at a newline byte, which in some encodings is no line break.
    let breaks = |text: &str| {
        source.encode(text).unwrap_or_default().iter().filter(|&&byte| byte == b'\n').count()
    };
    let mut regions: Vec<[Range<usize>; 2]> = Vec::new();
    let (mut offset, mut old_line, mut new_line) = (0, 0, 0);
    for edit in edits {
        let kept = breaks(&source.text()[offset..edit.span().range().start]);
        let (old_start, new_start) = (old_line + kept, new_line + kept);
        offset = edit.span().range().end;
        old_line = old_start + breaks(source.slice(edit.span()));
        new_line = new_start + breaks(edit.text());
        match regions.last_mut().filter(|_| kept == 0) {
            Some([old, new]) => (old.end, new.end) = (old_line + 1, new_line + 1),
            None => regions.push([old_start..old_line + 1, new_start..new_line + 1]),
        }
    }
    regions
}

/// Compares the lines inside the regions. All others are the same.
fn compare(
    old: &[&[u8]],
    new: &[&[u8]],
    regions: Vec<[Range<usize>; 2]>,
) -> Result<Vec<DiffOp>, Infallible> {
    let mut found = NoFinishHook::new(Replace::new(Capture::new()));
    let (mut old_end, mut new_end) = (0, 0);
    let end_of_file = [old.len()..old.len(), new.len()..new.len()];
    for [before, after] in regions.into_iter().chain([end_of_file]) {
        if old_end < before.start {
            found.equal(old_end, new_end, before.start - old_end)?;
        }
        (old_end, new_end) = (before.end.min(old.len()), after.end.min(new.len()));
        let (before, after) = (before.start..old_end, after.start..new_end);
        if before.len() + after.len() > MAX_SEARCHED_LINES
            && !before.is_empty()
            && !after.is_empty()
        {
            found.delete(before.start, before.len(), after.start)?;
            found.insert(before.end, after.start, after.len())?;
        } else {
            myers::diff(&mut found, old, before, new, after)?;
        }
    }
    let mut found = found.into_inner();
    found.finish()?;
    Ok(found.into_inner().into_ops())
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

/// The folder in which a diff applies: the working directory, or else the nearest above it that holds
/// all the files. Neither git nor `patch` takes a path with `..`.
#[derive(Default)]
pub struct Root {
    real: Option<PathBuf>,
    /// The way to it, if it is not the working directory.
    way: Option<PathBuf>,
}

impl Root {
    pub fn of(changes: &[Change]) -> Root {
        let Ok(here) = fs::canonicalize(".") else { return Root::default() };
        let real = changes.iter().filter_map(|change| fs::canonicalize(&change.path).ok());
        let real: Vec<_> = real.collect();
        let holds_all = |folder: &Path| real.iter().all(|path| path.starts_with(folder));
        let (top, way) = match here.ancestors().enumerate().find(|(_, it)| holds_all(it)) {
            Some((0, _)) => (Some(&*here), None),
            Some((up, top)) if changes.iter().all(|change| change.path.is_relative()) => {
                (Some(top), Some(std::iter::repeat_n(Component::ParentDir, up).collect()))
            }
            _ => (here.ancestors().last(), here.ancestors().last().map(Path::to_owned)),
        };
        Root { real: top.map(Path::to_owned), way }
    }

    /// How to apply the diff, unless that is as usual.
    pub fn advice(&self) -> Option<String> {
        let way = self.way.as_ref()?.display();
        Some(format!(
            "git takes no path outside the working directory, so apply this diff with `git -C {way} apply`"
        ))
    }

    fn path_of(&self, path: &Path) -> PathBuf {
        let inside = || {
            Some(fs::canonicalize(path).ok()?.strip_prefix(self.real.as_ref()?).ok()?.to_owned())
        };
        let is_name = |part: &Component<'_>| matches!(part, Component::Normal(_));
        inside().unwrap_or_else(|| path.components().filter(is_name).collect())
    }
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
