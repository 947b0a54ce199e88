//! A revision has the references that resolving the whole project again gives.

use fastrand::Rng;
use hornflow_ir::internal::model::{Callee, FileId};
use hornflow_ir::internal::refs::{Reference, Revision};
use hornflow_ir::{Program, Project};
use hornflow_syntax::Source;

const OTHER: &str = "\
:- module(other, [each/2, shown/1]).
:- use_module(edited, [total/2 as sum]).
each(Goal, List) :- maplist(Goal, List).
shown(List) :- sum(List, N), edited:relay(leaf, N), edited:fresh(shown, N), edited:leaf(N).
leaf(_).
";

const HEADER: &str = ":- module(edited, [total/2, absent/1]).";

/// Some change which predicates there are, which arguments they run, or what is loaded.
const LINES: [&str; 24] = [
    "absent(X) :- leaf(X).",
    "dynamic(X) :- leaf(X).",
    ":- use_module(other).",
    ":- meta_predicate fresh(1, +).",
    "total([], 0).",
    "total([X|Xs], N) :- total(Xs, M), leaf(X), N is M + X.",
    "leaf(_).",
    "leaf(X) :- each(leaf, [X]), fresh(total(X), _).",
    "relay(Goal, X) :- call(Goal, X).",
    "relay(Goal, X) :- relay(Goal, X).",
    "relay(_, X) :- leaf(X).",
    "fresh(_, X) :- total([X], _), shown([X]).",
    "fresh(Goal, X) :- each(Goal, [X]).",
    "each(_, _).",
    "maplist(_, _).",
    "words --> [a], {leaf(a)}, words.",
    "words(X, X).",
    "other:leaf(X) :- leaf(X).",
    "a <=> leaf(a).",
    "later :- use_module(other).",
    "%!  absent(+X)",
    "%!  leaf(+X)",
    "broken(X) :- leaf(X",
    "use :- absent(1), relay(leaf, 2), assertz((stored(X) :- leaf(X))), phrase(words, []).",
];

fn program(text: &str) -> Program {
    Program::new(Project::from_texts([("edited.pl", text), ("other.pl", OTHER)]), &[])
}

fn shown(program: &Program, reference: &Reference) -> String {
    let Reference { callee, arity, kind, place, name, doubt, skipped, .. } = reference;
    let callee = match *callee {
        Callee::Defined(id) => format!("in {}", program.predicate(id).module),
        other => format!("{other:?}"),
    };
    format!("{place:?} {name:?} {callee} {arity} {kind:?} {doubt:?} {skipped}")
}

#[test]
fn after_random_edits_it_agrees_with_a_fresh_program_or_declines() {
    const EDITS: usize = 400;
    let (mut rng, edited, mut revised) = (Rng::with_seed(1), FileId(0), 0);
    let text = |lines: &[&str]| format!("{HEADER}\n{}\n", lines.join("\n"));
    for _ in 0..EDITS {
        let mut lines: Vec<_> = LINES.into_iter().filter(|_| rng.bool()).collect();
        let before = text(&lines);
        let at = rng.usize(..lines.len());
        lines.splice(at..at + rng.usize(..2), rng.choice(LINES).filter(|_| rng.u8(..4) > 0));
        let after = text(&lines);

        let (old, fresh) = (program(&before), program(&after));
        let Some(revision) = Revision::new(&old, edited, Source::new(&*after)) else { continue };
        let others = old.refs().all().filter(|it| it.place.file != edited);
        let ours = revision.references.iter().chain(others);
        let ours = ours.filter(|it| revision.knows(&old, it.callee)).map(|it| shown(&old, it));
        let is_known =
            |it: &&Reference| revision.knows(&old, Callee::Unknown(fresh.callee_name(it.callee)));
        let theirs = fresh.refs().all().filter(is_known).map(|it| shown(&fresh, it));
        assert_eq!(Vec::from_iter(ours), Vec::from_iter(theirs), "{before}\n{after}");
        revised += 1;
    }
    assert!(revised > EDITS / 4, "only {revised} edits were followed");
}
