//! What the unknown names of a file show together: that it needs more than was found.

use hashbrown::{HashMap, HashSet};
use hornflow_ir::internal::model::Goal;
use hornflow_ir::internal::refs::ReferenceKind;
use hornflow_syntax::Symbol;

use super::kin::is_restyled;
use super::{Guess, UnknownCall};
use crate::lints::context::Context;

/// A file with more names that have no near one surely needs more than was found.
const MOST_UNKNOWN: usize = 5;

/// With more than so many it presumably does, as with so many unknown arities of one name.
const FEW_UNKNOWN: usize = 2;

/// Those of one file's calls that may be slips.
pub(super) fn slips(context: &Context<'_>, calls: &[UnknownCall]) -> Vec<UnknownCall> {
    let (program, file) = (context.program, calls[0].place.file);
    let mut kept = calls.to_vec();
    // Several closures in a row with one wrong count show a wrong `meta_predicate` declaration.
    let lacks_arguments = |it: &UnknownCall| {
        let is_short = it.kind == ReferenceKind::Closure && matches!(it.guess, Guess::Arities(_));
        is_short.then_some((it.caller, it.supplied))
    };
    kept.dedup_by(|a, b| lacks_arguments(a).is_some() && lacks_arguments(a) == lacks_arguments(b));
    // Where grammar rules are expanded, many that lack one argument show that the expansion adds it.
    let lacks_one = |it: &UnknownCall| {
        it.kind == ReferenceKind::Call && it.supplied == 2 && it.lacks_one_argument()
    };
    if context.unseen.expands(Symbol::new("-->"), 2) && names(&kept, lacks_one) > 2 {
        kept.retain(|it| !lacks_one(it));
    }
    // Several predicates that only call a missing namesake adapt the built-ins of another system.
    let adapts = |it: &UnknownCall| {
        let caller = program.predicate(it.caller);
        let is_call =
            |body: &Goal| body.children.len <= 1 && body.span.start() == it.place.span.start();
        caller.name == it.name
            && matches!(&caller.definition.clauses[..], [only] if is_call(&only.body))
    };
    if names(&kept, adapts) > 2 {
        kept.retain(|it| !adapts(it));
    }
    // Among other files, one with no directive is often data for them, or needs them loaded first.
    let is_fragment = program.project.reported().nth(1).is_some()
        && !program.project.file(file).items.iter().any(|item| item.is_directive);
    let far = names(&kept, |it| !is_near(it));
    kept.retain(|call| is_near(call) || far <= if is_fragment { 1 } else { MOST_UNKNOWN });
    let mut arities = HashMap::<_, HashSet<u32>>::new();
    kept.iter().for_each(|call| _ = arities.entry(call.name).or_default().insert(call.arity));
    for call in &mut kept {
        call.is_doubtful |= match &call.guess {
            // What the file itself defines is at hand, whatever else it needs.
            Guess::Arities(others) => {
                let mut defined = others.iter().filter_map(|it| it.1);
                let is_other = arities[&call.name].len() > FEW_UNKNOWN;
                (is_other || far > FEW_UNKNOWN && !call.lacks_one_argument())
                    && !defined.any(|id| program.predicate(id).place.file == file)
            }
            _ => far > FEW_UNKNOWN && !is_near(call) && call.kind != ReferenceKind::Indicator,
        };
    }
    kept
}

fn is_near(call: &UnknownCall) -> bool {
    match call.guess {
        Guess::Arities(_) => true,
        Guess::Name(near) => {
            let (one, other) = (near.as_str(), call.name.as_str());
            strsim::osa_distance(one, other) == 1 || is_restyled(one, other)
        }
        Guess::Private(_) | Guess::Nothing => false,
    }
}

/// How many different predicates some of the calls name.
fn names(calls: &[UnknownCall], test: impl Fn(&UnknownCall) -> bool) -> usize {
    let named = calls.iter().filter(|it| test(it)).map(|it| (it.name, it.arity));
    named.collect::<HashSet<_>>().len()
}
