//! A goal is at odds with an earlier one that opened a stream.

use hornflow_ir::Mode;
use hornflow_ir::internal::builtins::{Sort, Trait};
use hornflow_ir::internal::model::Expr;

use crate::lints::clauses::callee_in_words;
use crate::lints::context::Context;
use crate::lints::facts::{Argument, Binding, Site};
use crate::lints::{Finding, Rule};

/// How many earlier goals are searched for the one that opened a stream.
const SEARCHED: usize = 256;

pub(super) fn finding(context: &Context<'_>, site: Site<'_>) -> Option<Finding> {
    let (own, direction) = stream(context, site)?;
    let variable = own.term.variable().filter(|_| own.binding != Binding::Free)?;
    let earlier = (0..site.index).rev().take(SEARCHED).map(|at| site.clause.site(at));
    let mut openings =
        earlier.filter_map(|it| Some((it, opened(context, it)?))).filter(|it| it.0.precedes(site));
    if opened(context, site).is_some() {
        // `open(A, read, S), close(S), open(B, read, S)`: a new stream cannot be the one before.
        (own.binding == Binding::Bound).then_some(())?;
        let (first, _) = openings
            .find(|(_, it)| it.binding == Binding::Free && it.term.variable() == Some(variable))?;
        let message =
            format!("`{}` is a stream already; a new value needs a new variable", own.term.name);
        return Some(report(context, site, own.term, first, message));
    }
    // `open(File, read, In), close(File)`. Options may make the name an alias.
    (direction == Some(Mode::In) && !site.is_condition).then_some(())?;
    let (first, meant) = openings.find(|(opening, stream)| {
        let [source, .., last] = opening.arguments() else { return false };
        source.term.variable() == Some(variable)
            && opening.row().is_some_and(|row| row.sort(0) != Some(Sort::Stream))
            && stream.binding == Binding::Free
            && (std::ptr::eq(last, *stream) || last.term.ground)
    })?;
    let message =
        format!("`{}` is what was opened, and its stream is `{}`", own.term.name, meant.term.name);
    context.is_written(site, own.term).then(|| report(context, site, own.term, first, message))
}

/// The first argument of a built-in that is a stream, and its direction.
fn stream<'f>(context: &Context<'_>, site: Site<'f>) -> Option<(&'f Argument<'f>, Option<Mode>)> {
    let at = site.row()?.position_of(Sort::Stream)?;
    Some((&site.arguments()[at], context.facts().defined_direction(site.target?, at)))
}

fn opened<'f>(context: &Context<'_>, site: Site<'f>) -> Option<&'f Argument<'f>> {
    site.row().filter(|row| row.is(Trait::Opens))?;
    stream(context, site).filter(|it| it.1 == Some(Mode::Out)).map(|it| it.0)
}

fn report(
    context: &Context<'_>,
    site: Site<'_>,
    term: &Expr,
    opening: Site<'_>,
    message: String,
) -> Finding {
    let subject = format!("call of {}", callee_in_words(context.program, site));
    Finding::new(Rule::ImpossibleCall, site.caller(), site.place(term.span), subject, message)
        .with_related(Some((site.place(opening.goal.span), "opened here")))
}
