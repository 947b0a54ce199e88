//! Generalizes a clause that only one of the two predicates has.

use hornflow_ir::internal::model::PredicateKind;
use hornflow_ir::internal::prolog::{ClauseForm, WrittenClause};
use hornflow_syntax::{Term, quote_atom};

use super::names::{Binding, Names};
use super::text;
use super::view::View;
use crate::similarity::written::Parts;

/// A clause of variables alone, whose body is `fail` in the predicate that lacks it.
pub(super) fn generalize(
    view: &View<'_>,
    names: &mut Names,
    owner: usize,
    clause: u32,
) -> (String, Vec<Binding>) {
    let (side, predicates) = (view.side(owner, clause), view.predicates());
    let (term, language) = (side.term(clause), side.file.language);
    let parts = Parts::of(term, language, predicates[owner].kind);
    let text = |term: Term<'_>| text::plain(side.file, term.span());
    let mut bindings = Vec::new();
    let mut variable = |stem, own: Option<String>, other: Option<&str>| {
        let mut values = [own, other.map(str::to_owned)];
        values.rotate_left(owner);
        let variable = names.fresh(stem);
        bindings.push(Binding { variable: variable.clone(), values, is_difference: true });
        variable
    };

    let head = side.tree.node(side.tree.node(clause).link);
    let written = |position: usize| head.children().nth(position);
    let mut args = Vec::new();
    for positions in view.general_arguments(owner, head.len as usize) {
        args.push(variable("Arg", positions.and_then(written).map(|arg| side.written(arg)), None));
    }
    let mut general = quote_atom(predicates[0].name.as_str()).into_owned();
    if !args.is_empty() {
        general = format!("{general}({})", args.join(", "));
    }
    let mut extras = parts.extras.iter().map(|&extra| variable("Term", Some(text(extra)), None));
    general = match (extras.next(), extras.next(), WrittenClause::of(term, language).form) {
        (Some(dict), Some(result), _) => format!("{dict}.{general} := {result}"),
        (Some(pushback), _, ClauseForm::Grammar { .. })
            if predicates[owner].kind != PredicateKind::Function =>
        {
            format!("{general}, {pushback}")
        }
        (Some(result), _, _) => format!("{general} = {result}"),
        (None, _, _) => general,
    };
    let (truth, failure) = parts.neck.trivial_goals();
    if let Some(guard) = parts.guard {
        general = format!("{general}, {}", variable("Goal", Some(text(guard)), Some(failure)));
    }
    let body = variable("Goal", Some(parts.body.map_or(truth.to_owned(), text)), Some(failure));
    (format!("{general} {} {body}.", parts.neck.as_str()), bindings)
}
