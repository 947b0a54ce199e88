//! Terms that are asserted or retracted, and nearly fit a dynamic predicate of their file.

use hornflow_ir::Program;
use hornflow_ir::internal::model::{Place, PredId};
use hornflow_ir::internal::refs::{Reference, ReferenceKind};
use hornflow_syntax::{Symbol, quote_atom};

use super::{DISTINCTIVE, Guess, Search, UnknownCall};
use crate::lints::context::Context;
use crate::lints::{Finding, Rule};
use crate::words::indicator;

/// The dynamic predicates of a name that stand in the file of a stored term.
fn homes<'p>(
    program: &'p Program,
    term: &Reference,
    name: Symbol,
) -> impl Iterator<Item = (u32, PredId)> + use<'p> {
    let (file, all) = (term.place.file, program.refs().namesakes.named(name).flat_map(|it| it.1));
    all.map(|&id| (id, program.predicate(id)))
        .filter(move |(_, it)| it.dynamic && it.place.file == file)
        .map(|(id, it)| (it.arity, id))
}

/// Nothing else has a term's name and arity, so the term is to blame.
pub(super) fn lone_terms(search: &Search<'_, '_>) -> impl Iterator<Item = UnknownCall> {
    let (context, program) = (search.context, search.context.program);
    let asked = search.world.lone_terms(program).filter(|it| context.reports_on(it.place.file));
    asked.filter_map(move |own| {
        let (name, arity) = (program.callee_name(own.callee), own.arity);
        let near_arity = || {
            let (other, id) = homes(program, own, name).find(|it| it.0.abs_diff(arity) == 1)?;
            is_undeclared(program, own).then(|| Guess::Arities(vec![(other, Some(id))]))
        };
        let near_name = || {
            (name.as_str().len() >= DISTINCTIVE).then_some(())?;
            let is_home = |near| homes(program, own, near).any(|it| it.0 == arity);
            search.spellings().nearest(name, arity, true, is_home).map(Guess::Name)
        };
        Some(UnknownCall {
            caller: own.caller?,
            place: Place { span: own.name, ..own.place },
            name,
            arity,
            supplied: 0,
            kind: own.kind,
            guess: near_arity().or_else(near_name)?,
            is_doubtful: false,
        })
    })
}

/// Nothing else has a declared arity, so the declaration is to blame.
pub fn idle_declarations(context: &Context<'_>) -> Vec<Finding> {
    let (program, mut findings) = (context.program, Vec::new());
    for own in program.refs().all().filter(|it| it.kind == ReferenceKind::Stored) {
        let name = program.callee_name(own.callee);
        let is_blamed =
            |it: &UnknownCall| it.is_stored() && (it.name, it.arity) == (name, own.arity);
        for (_, id) in homes(program, own, name).filter(|_| is_undeclared(program, own)) {
            let home = program.predicate(id);
            let is_idle = program.refs().to(id).all(|it| it.kind == ReferenceKind::Indicator);
            if !is_idle
                || home.multifile
                || home.exported
                || context.unknown_calls().iter().any(is_blamed)
            {
                continue;
            }
            let stored = format!("{}/{}", quote_atom(name.as_str()), own.arity);
            let message =
                format!("{} is declared dynamic, but only {stored} is used", indicator(home));
            let finding = Finding::new(Rule::WrongArity, id, home.place, "declaration", message);
            findings.push(finding.with_related(Some((own.place, "as here"))));
        }
    }
    findings
}

/// Whether a term is surely stored, and no module has its name and arity as a dynamic predicate.
fn is_undeclared(program: &Program, term: &Reference) -> bool {
    let namesakes = program.refs().namesakes.of(program.callee_name(term.callee), term.arity);
    !term.skipped
        && term.doubt.is_none()
        && !namesakes.iter().any(|&id| program.predicate(id).dynamic)
}
