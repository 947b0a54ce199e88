//! The mode templates of PlDoc comments.

mod template;
#[cfg(test)]
mod tests;

use hornflow_syntax::{Span, Symbol};

use self::template::{Scanner, Strictness};
use crate::model::mode::{ArgMode, ModeSource};
use crate::model::predicate::{DeclaredArg, ModeDeclaration, Predicate};
use crate::source::project::SourceFile;

/// One template, such as `nth(+Index, +List, -Element)`.
#[derive(Clone, Debug)]
pub struct Template {
    pub module: Option<Symbol>,
    pub name: Symbol,
    /// It ends in `//`, so the predicate has two more arguments than `args`.
    pub grammar: bool,
    pub args: Box<[DeclaredArg]>,
    /// From its first character through its last argument, parenthesis or `//`.
    pub span: Span,
}

impl Template {
    /// That of the predicate which it describes.
    pub fn arity(&self) -> u32 {
        self.args.len() as u32 + if self.grammar { 2 } else { 0 }
    }
}

/// The templates in the comments between a clause and the one before it.
pub fn templates_above(file: &SourceFile, item: u32) -> &[Template] {
    let (before, own) = (&file.items[..item as usize], &file.items[item as usize]);
    let gap = [before.last().map_or(0, |it| it.span.end()), own.span.start()];
    let [first, end] = gap.map(|at| file.templates.partition_point(|it| it.span.start() < at));
    file.templates.get(first..end).unwrap_or(&[])
}

/// Takes the modes out of a predicate's templates. Their names and places stay, for a rewrite to move.
pub(crate) fn forget_modes(predicate: &mut Predicate) {
    let is_template = |declaration: &ModeDeclaration| declaration.source == ModeSource::Documented;
    if predicate.arity == 0 || predicate.definition.clauses.is_empty() && !predicate.dynamic {
        predicate.declarations.retain(|declaration| !is_template(declaration));
    }
    for template in predicate.declarations.iter_mut().filter(|found| is_template(found)) {
        template.args.iter_mut().for_each(|arg| arg.mode = ArgMode::Either);
    }
}

/// The templates in the comments of a text, in text order.
pub(crate) fn scan(text: &str, comments: &[Span]) -> Vec<Template> {
    let mut found = Vec::new();
    let mut rest = comments;
    while let [first, others @ ..] = rest {
        let mut block = *first;
        rest = others;
        if text[first.range()].starts_with('%') {
            if !starts_line(text, first.start() as usize) {
                continue;
            }
            while let [next, others @ ..] = rest
                && continues(text, block, *next)
            {
                block = block.cover(*next);
                rest = others;
            }
        }
        if starts_line(text, block.start() as usize) {
            scan_block(text, block, &mut found);
        }
    }
    found
}

fn starts_line(text: &str, at: usize) -> bool {
    let before = text.as_bytes()[..at].iter().rev().find(|byte| !matches!(byte, b' ' | b'\t'));
    matches!(before, None | Some(b'\n' | b'\r'))
}

/// Whether `next` is a line comment on the line right below `block`.
fn continues(text: &str, block: Span, next: Span) -> bool {
    let last = (block.end() as usize).saturating_sub(1);
    let gap = &text.as_bytes()[last..next.start() as usize];
    text[next.range()].starts_with('%')
        && gap[1..].iter().all(u8::is_ascii_whitespace)
        && gap.iter().filter(|&&byte| byte == b'\n').count() <= 1
}

/// Reads the templates of a block comment, or of a run of line comments.
///
/// A `%!` line may hold one anywhere. Other templates stand in the header: before any prose, or
/// right after a rule or a title that a rule frames.
fn scan_block(text: &str, block: Span, found: &mut Vec<Template>) {
    let (mut at, mut end) = (block.start() as usize, block.end() as usize);
    let bytes = text.as_bytes();
    let lines = bytes[at] == b'%';
    let mut block_strictness = Strictness::Plain;
    if !lines {
        if bytes[at..end].starts_with(b"/**") {
            block_strictness = Strictness::Structured;
        }
        if bytes[at..end].ends_with(b"*/") {
            end -= 2;
        }
        at += 2;
    }
    let mut in_header = true;
    while at < end {
        let line = &bytes[at..end];
        let indent = line.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
        let announced = lines && line[indent..].starts_with(b"%!");
        if in_header || announced {
            let strictness = match line[indent..] {
                _ if announced => Strictness::Structured,
                [b'%', b'%', b' ' | b'\t', ..] => Strictness::Doubled,
                _ => block_strictness,
            };
            let mut scanner = Scanner::new(&text[..end], at, lines);
            scanner.skip_margin();
            let before = found.len();
            if scanner.at_rule() {
                in_header = true;
            } else {
                at = scanner.templates(strictness, found).max(at);
                in_header = found.len() > before;
            }
        } else {
            in_header = is_rule(&line[indent..]);
        }
        at += memchr::memchr(b'\n', &bytes[at..end]).map_or(end - at, |length| length + 1);
    }
}

/// Whether a line is a long rule, such as `%-------`, which may start another header.
fn is_rule(line: &[u8]) -> bool {
    let marks =
        line.iter().take_while(|byte| matches!(byte, b'%' | b'*' | b'-' | b'=' | b'#' | b' '));
    let length = marks.clone().count();
    length >= 16
        && marks.filter(|&&byte| byte != b' ').count() >= 12
        && matches!(line.get(length), None | Some(b'\n' | b'\r'))
}
