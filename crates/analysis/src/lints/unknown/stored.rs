//! Terms that are asserted or retracted with another arity than their file declares dynamic.

use hashbrown::HashMap;
use hornflow_ir::Program;
use hornflow_ir::internal::model::{Callee, PredId};
use hornflow_ir::internal::refs::{Reference, ReferenceKind};
use hornflow_syntax::quote_atom;

use crate::lints::{Finding, Rule};
use crate::words::indicator;

pub fn find(program: &Program) -> Vec<Finding> {
    let (refs, mut uses, mut suspects) = (program.refs(), HashMap::<_, usize>::new(), Vec::new());
    for own in refs.all().filter(|it| it.kind == ReferenceKind::Stored) {
        let name = program.callee_name(own.callee);
        let namesakes = || refs.namesakes.named(name).flat_map(|it| it.1).copied();
        let is_home = |&id: &PredId| {
            program.predicate(id).dynamic && program.predicate(id).place.file == own.place.file
        };
        let is_declared =
            |id| program.predicate(id).dynamic && program.predicate(id).arity == own.arity;
        if !own.skipped && own.doubt.is_none() && !namesakes().any(is_declared) {
            suspects.extend(namesakes().filter(is_home).map(|home| (own, name, home)));
        }
    }
    for reference in refs.all().take_while(|_| !suspects.is_empty()) {
        if let Callee::Unknown(name) = reference.callee {
            *uses.entry((name, reference.arity)).or_default() += 1;
        }
    }
    let findings = suspects.into_iter().filter_map(|(own, name, id)| {
        let stored = format!("{}/{}", quote_atom(name.as_str()), own.arity);
        let is_lone = own.callee.defined().is_none() && uses.get(&(name, own.arity)) == Some(&1);
        match is_lone && program.predicate(id).arity.abs_diff(own.arity) == 1 {
            true => lone_term(program, own, &stored, id),
            false => idle_declaration(program, own, &stored, id),
        }
    });
    findings.collect()
}

/// Nothing else has the term's arity, so the term is to blame.
fn lone_term(program: &Program, own: &Reference, stored: &str, id: PredId) -> Option<Finding> {
    let home = program.predicate(id);
    let message = format!("nothing else has {stored}, but {} is dynamic", indicator(home));
    let subject = format!("term {stored}");
    let finding = Finding::new(Rule::WrongArity, own.caller?, own.place, subject, message);
    Some(finding.with_related(Some((home.place, "declared here"))))
}

/// Nothing else has the declared arity, so the declaration is to blame.
fn idle_declaration(
    program: &Program,
    own: &Reference,
    stored: &str,
    id: PredId,
) -> Option<Finding> {
    let home = program.predicate(id);
    let is_idle = program.refs().to(id).all(|it| it.kind == ReferenceKind::Indicator);
    (is_idle && !home.multifile && !home.exported).then(|| {
        let message = format!("{} is declared dynamic, but only {stored} is used", indicator(home));
        let finding = Finding::new(Rule::WrongArity, id, home.place, "declaration", message);
        finding.with_related(Some((own.place, "as here")))
    })
}
