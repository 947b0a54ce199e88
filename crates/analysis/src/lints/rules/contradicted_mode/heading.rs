//! A comment that introduces a predicate as `name/2` or `name(From, To)`, with another arity than it has.

use hornflow_ir::internal::model::{Place, PredId, Predicate, PredicateKind};
use hornflow_syntax::Span;

use crate::lints::context::Context;
use crate::lints::repeats::Cause;
use crate::lints::{Finding, Rule};
use crate::words::indicator;

/// How many bytes before a predicate's first clause are searched.
const SEARCHED: u32 = 2048;

pub(super) fn finding(context: &Context<'_>, id: PredId, predicate: &Predicate) -> Option<Finding> {
    let (program, first) = (context.program, predicate.definition.clauses.first()?);
    (predicate.kind == PredicateKind::Plain).then_some(())?;
    let (file, name) = (program.project.file(first.file), predicate.name.as_str());
    let (before, own) = file.items.split_at(first.item as usize);
    let end = own[0].span.start();
    let start = before.last().map_or(0, |it| it.span.end()).max(end.saturating_sub(SEARCHED));
    let text = file.source.text().get(start as usize..end as usize)?;
    let mut headings = text
        .split_inclusive('\n')
        .scan(start, |at, line| {
            *at += line.len() as u32;
            let rest = line.trim_start_matches(['%', '/', '*', '!', ' ', '\t']);
            let from = *at - rest.len() as u32;
            // Inside a block comment, a line without a margin may be code.
            let is_marked = |it: &&str| it.starts_with('/') || line.trim_start().len() > rest.len();
            let heading = rest.strip_prefix(name).filter(is_marked).and_then(arity);
            Some(heading.map(|(listed, length)| {
                (listed, Span::new(from, from + (name.len() + length) as u32))
            }))
        })
        .flatten();
    let (listed, span) = headings.next()?;
    let exists = |listed| !program.refs().namesakes.of(predicate.name, listed).is_empty();
    let is_outdated = !exists(listed)
        && !headings.any(|it| exists(it.0))
        && !text.contains(&format!("{name}/{}", predicate.arity))
        && !context.unseen.is_expanded(id);
    is_outdated.then(|| {
        let plural = if listed == 1 { "" } else { "s" };
        let (name, has) = (indicator(predicate), predicate.arity);
        let message = format!("this comment gives {listed} argument{plural}, but {name} has {has}");
        Finding::new(
            Rule::ContradictedMode,
            id,
            Place { file: first.file, span },
            "template",
            message,
        )
        .with_related(Some((predicate.place, "the first clause")))
        .with_cause(Cause::AddedArguments(has as isize - listed as isize))
        .of_later_kind(true)
    })
}

/// The arity that the text after a name gives, and the length of that text. What ends as a clause
/// or a goal does is code.
fn arity(text: &str) -> Option<(u32, usize)> {
    if let Some(rest) = text.strip_prefix('/') {
        let digits = rest.len() - rest.trim_start_matches(|c: char| c.is_ascii_digit()).len();
        let is_list = rest[digits..].starts_with([',', '/', '-', '+']);
        return Some((rest[..digits].parse().ok().filter(|_| !is_list)?, 1 + digits));
    }
    let (arguments, rest) = text.strip_prefix('(')?.split_once(')')?;
    let is_name = |it: &str| {
        it.starts_with(char::is_uppercase) && it.chars().all(|c| c.is_alphanumeric() || c == '_')
    };
    let is_code =
        [".", ",", ";", ":-", "-->", "=>", "//"].iter().any(|it| rest.trim_start().starts_with(it));
    (!is_code && arguments.split(',').map(str::trim).all(is_name))
        .then(|| (arguments.split(',').count() as u32, arguments.len() + 2))
}
