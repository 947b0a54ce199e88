//! Programs in which a goal for `target/3` is made, carried about, perhaps looked at, and run.

use fastrand::Rng;

pub struct Program {
    pub files: Vec<(&'static str, String)>,
    /// The goal is written out whole, and no expansion or other goal looks at it.
    pub is_harmless: bool,
}

/// A goal, and the clauses that it needs. `IN` and `OUT` stand for variables, and `#` for a number.
type Step = (&'static str, &'static str);

const WRITTEN: &[Step] = &[
    ("OUT = target(1, 2, 3)", ""),
    ("job#(OUT)", "job#(target(1, 2, 3))."),
    ("OUT = (true, target(1, 2, 3))", ""),
    ("OUT = user:target(1, 2, 3)", ""),
    ("OUT = forall(member(N#, [1]), target(N#, 2, 3))", ""),
    ("phrase(jobs#, [OUT])", "jobs# --> [target(1, 2, 3)]."),
];

const BUILT: &[Step] = &[
    ("OUT =.. [target, 1, 2, 3]", ""),
    ("atom_concat(tar, get, N#), OUT =.. [N#, 1, 2, 3]", ""),
    ("format(atom(N#), '~wget', [tar]), OUT = call(N#, 1, 2, 3)", ""),
    ("term_to_atom(OUT, 'target(1, 2, 3)')", ""),
    ("name#(N#), OUT = call(N#, 1, 2, 3)", "name#(target)."),
    ("OUT = maplist(target(1), [2], [3])", ""),
    ("clause(rule#, OUT)", ":- dynamic rule#/0.\nrule# :- target(1, 2, 3)."),
    ("made#(OUT)", "term_expansion(make#(N), made#(G)) :- G =.. [N, 1, 2, 3].\nmake#(target)."),
];

const CARRIED: &[Step] = &[
    ("OUT = IN", ""),
    ("same#(IN, OUT)", "same#(X, X)."),
    ("W# = box(0, IN), W# = box(_, OUT)", ""),
    ("reverse([true, IN], [OUT|_])", ""),
    ("assertz(kept#(IN)), retract(kept#(OUT))", ":- dynamic kept#/1."),
    ("keep#(held#(IN)), held#(OUT)", ":- dynamic held#/1.\nkeep#(F) :- assertz(F)."),
    ("nb_setval(key#, IN), nb_getval(key#, OUT)", ""),
    ("catch(throw(ball(IN)), ball(OUT), true)", ""),
    ("findall(X#, X# = IN, [OUT])", ""),
    ("list_to_assoc([k-IN], A#), get_assoc(k, A#, OUT)", ""),
    ("option(go(OUT), [go(IN)])", ""),
    ("maplist(copy#, [IN], [OUT])", "copy#(X, X)."),
    ("maplist([P#, Q#]>>(P# = Q#), [IN], [OUT])", ""),
    ("relay(IN, OUT)", ""),
    ("through(pass#, IN, OUT)", "pass#(X, X)."),
    ("deep#([IN], [], [OUT])", "deep#([], A, A).\ndeep#([H|T], A, R) :- deep#(T, [H|A], R)."),
    ("get_dict(go, _{go: IN}, OUT)", ""),
];

const LOOKED_AT: &[Step] = &[
    ("\\+ \\+ (numbervars(IN, 0, _), print(IN), nl), OUT = IN", ""),
    ("(IN = target(1, _, _) -> writeln(first) ; true), OUT = IN", ""),
    ("(arg(1, IN, A#), integer(A#) -> writeln(A#) ; true), OUT = IN", ""),
    ("note#(IN), OUT = IN", "note#(target(_, 2, _)) :- !, writeln(second).\nnote#(_)."),
    ("(ground(IN), IN @< target(2, 0, 0) -> writeln(less) ; true), OUT = IN", ""),
];

const RUN: &[Step] = &[
    ("IN", ""),
    ("call(IN)", ""),
    ("once(IN)", ""),
    ("maplist(call, [IN])", ""),
    ("run(IN)", ""),
    ("own#(IN)", "own#(G) :- \\+ \\+ G."),
    ("assertz((later# :- IN)), later#", ":- dynamic later#/0."),
    ("format('~@', [IN])", ""),
    ("freeze(F#, IN), F# = 1", ""),
    ("macro#(IN)", "goal_expansion(macro#(G), ignore(G))."),
];

const LIBRARY: &str = "\
:- module(lib, [relay/2, through/3, run/1]).
:- meta_predicate through(2, +, -), run(0).
relay(X, Y) :- Y = X.
through(G, X, Y) :- call(G, X, Y).
run(G) :- strip_module(G, M, Plain), call(M:Plain).
";

pub fn program(seed: u64) -> Program {
    let mut rng = Rng::with_seed(seed);
    let (is_built, is_looked_at) = (rng.u8(..3) == 0, rng.u8(..3) == 0);
    let mut kinds = vec![CARRIED; rng.usize(..4)];
    if is_looked_at {
        kinds.insert(rng.usize(..=kinds.len()), LOOKED_AT);
    }
    let kinds = [if is_built { BUILT } else { WRITTEN }].into_iter().chain(kinds).chain([RUN]);
    let (mut goals, mut clauses) = (Vec::new(), String::new());
    for (index, kind) in (1..).zip(kinds) {
        let (goal, needed) = kind[rng.usize(..kind.len())];
        let goal =
            goal.replace("IN", &format!("G{}", index - 1)).replace("OUT", &format!("G{index}"));
        goals.push(goal.replace('#', &index.to_string()));
        clauses += &(needed.replace('#', &index.to_string()) + "\n");
    }
    let main = format!(
        ":- use_module(lib).\ntarget(A, B, C) :- format('~w ~w ~w~n', [A, B, C]).\n{clauses}main :-\n    {}.\n",
        goals.join(",\n    ")
    );
    Program {
        files: vec![("main.pl", main), ("lib.pl", LIBRARY.to_owned())],
        is_harmless: !is_built && !is_looked_at && !clauses.contains("_expansion"),
    }
}
