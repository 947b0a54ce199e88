//! The comment that describes a predicate.

use hornflow_ir::ModeSource;
use hornflow_ir::internal::model::{Place, PredId};
use hornflow_ir::internal::refs::ReferenceKind;
use hornflow_ir::internal::source::SourceFile;
use hornflow_syntax::Span;

use crate::view::View;

const TAB_WIDTH: usize = 8;

/// The comment that holds a predicate's PlDoc template, or else the one right above its declaration
/// or its first clause. Templates and comment marks are left out.
pub fn documentation(view: View<'_>, id: PredId) -> Option<String> {
    let predicate = view.program.predicate(id);
    let documented = predicate.declarations.iter().filter(|it| it.source == ModeSource::Documented);
    let declared = view.references_to(id).find(|it| it.kind == ReferenceKind::Template);
    let defined = view.definitions(id).into_iter().chain(declared).map(|it| it.place);
    documented.filter_map(|it| it.place).chain(defined).find_map(|Place { file, span }| {
        let view = view.of(file);
        let block = block_at(view.source_file(), span.start())?;
        Some(prose(view, block)).filter(|text| !text.is_empty())
    })
}

/// The run of comments that holds an offset, or that ends on the line above it.
fn block_at(file: &SourceFile, offset: u32) -> Option<Span> {
    let (source, comments) = (&file.source, &file.comments);
    let is_alone = |comment: Span| {
        let line = source.line_span(source.line(comment.start()));
        source.slice(Span::new(line.start(), comment.start())).trim().is_empty()
    };
    let is_right_above = |comment: Span, offset: u32| {
        is_alone(comment) && source.line(offset) <= source.line(comment.end().saturating_sub(1)) + 1
    };
    let mut first = comments.partition_point(|comment| comment.start() <= offset).checked_sub(1)?;
    let mut last = first;
    if !is_right_above(comments[first], offset) {
        return None;
    }
    while first > 0 && is_right_above(comments[first - 1], comments[first].start()) {
        first -= 1;
    }
    let follows =
        |last: usize, next: &Span| is_alone(*next) && is_right_above(comments[last], next.start());
    while comments.get(last + 1).is_some_and(|next| follows(last, next)) {
        last += 1;
    }
    Some(comments[first].cover(comments[last]))
}

fn prose(view: View<'_>, block: Span) -> String {
    let source = &view.source_file().source;
    let lines_of = |span: Span| source.line(span.start())..=source.line(span.end());
    let templates: Vec<_> = view.references_in(block).map(|it| lines_of(it.place.span)).collect();
    let numbered = source.slice(block).lines().zip(source.line(block.start())..);
    let own = numbered.filter(|(_, number)| !templates.iter().any(|lines| lines.contains(number)));
    let lines: Vec<String> = own.map(|(line, _)| without_marks(line)).collect();
    let indent = |line: &String| line.len() - line.trim_start_matches(' ').len();
    let margin = lines.iter().filter(|line| !line.is_empty()).map(indent).min().unwrap_or(0);
    let lines: Vec<_> = lines.iter().map(|line| line.get(margin..).unwrap_or("")).collect();
    lines.join("\n").trim_matches('\n').to_owned()
}

/// A line with blanks for its comment marks and tabs. A rule of dashes becomes empty.
fn without_marks(line: &str) -> String {
    let line = line.trim_start().trim_end_matches("*/");
    let rest = line.trim_start_matches(['%', '!', '/', '*']);
    let mut plain = " ".repeat(line.len() - rest.len());
    for character in rest.trim_end().chars() {
        match character {
            '\t' => plain += &" ".repeat(TAB_WIDTH - plain.chars().count() % TAB_WIDTH),
            _ => plain.push(character),
        }
    }
    if plain.chars().all(|it| " -%*".contains(it)) { String::new() } else { plain }
}
