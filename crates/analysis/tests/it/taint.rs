//! Paths from sources to sinks.

use std::collections::HashMap;

use hornflow_analysis::internal::taint::{
    Caveat, Endpoint, StepKind, Taint, TaintFlow, TaintQuery,
};
use hornflow_ir::Program;

use crate::generate::{self, Predicate};
use crate::{line, program};

fn endpoint(program: &Program, predicate: &str, position: usize) -> Endpoint {
    Endpoint::new(program, &predicate.parse().unwrap(), position).unwrap()
}

/// From `read/1` to `shell/1`.
fn read_to_shell(program: &Program, each_call: bool) -> Taint {
    let [sources, sinks] = ["read/1", "shell/1"].map(|name| [endpoint(program, name, 0)]);
    TaintQuery::new(program, &sources, &sinks).run(each_call)
}

fn taint(text: &str) -> (Program, Taint) {
    let program = program(&[("a.pl", text)]);
    let found = read_to_shell(&program, false);
    (program, found)
}

#[track_caller]
fn assert_flows(expected: bool, text: &str) {
    assert_eq!(taint(text).1.flows.len(), usize::from(expected), "{text}");
}

fn lines(program: &Program, flow: &TaintFlow) -> Vec<u32> {
    let mut lines: Vec<_> = flow.steps.iter().map(|step| line(program, step.place)).collect();
    lines.dedup();
    lines
}

/// `line: reason` for each caveat. There are none if the result is exact.
fn reasons(program: &Program, caveats: &[Caveat]) -> Vec<String> {
    caveats.iter().map(|one| format!("{}: {}", line(program, one.place), one.reason)).collect()
}

/// The fewest steps from each input to each output, by relaxing every atom until nothing changes.
fn distances(program: &[Predicate]) -> HashMap<(usize, usize, usize), usize> {
    fn lower<K: std::hash::Hash + Eq>(map: &mut HashMap<K, usize>, key: K, length: usize) {
        map.entry(key).and_modify(|known| *known = length.min(*known)).or_insert(length);
    }
    let mut known = HashMap::new();
    loop {
        let before = known.clone();
        for (number, predicate) in program.iter().enumerate() {
            let starts = predicate
                .clauses
                .iter()
                .flat_map(|atoms| (0..predicate.inputs).map(move |input| (atoms, input)));
            for (atoms, input) in starts {
                // Entering the clause is a step, and so are a call and a return.
                let mut reached = HashMap::from([(input, 1)]);
                for atom in atoms {
                    for (from, read) in atom.reads.iter().enumerate() {
                        for (to, &bound) in (atom.reads.len()..).zip(&atom.binds) {
                            let through =
                                |callee| before.get(&(callee, from, to)).map(|inner| inner + 2);
                            if let Some((start, step)) =
                                reached.get(read).copied().zip(atom.callee.map_or(Some(1), through))
                            {
                                lower(&mut reached, bound, start + step);
                            }
                        }
                    }
                }
                for output in predicate.inputs..predicate.inputs + predicate.outputs {
                    reached
                        .get(&output)
                        .into_iter()
                        .for_each(|&length| lower(&mut known, (number, input, output), length));
                }
            }
        }
        if known == before {
            return known;
        }
    }
}

#[test]
fn paths_exist_and_are_as_short_as_a_slow_reference_says() {
    let (mut present, mut absent) = (0, 0);
    for seed in 0..60 {
        let program = generate::program(&mut fastrand::Rng::with_seed(seed));
        let (inputs, outputs, expected) =
            (program[0].inputs, program[0].outputs, distances(&program));
        // Nothing calls `main`, so that every path is one way through `p0`.
        let args = (0..inputs + outputs).map(|at| format!("V{at}")).collect::<Vec<_>>().join(", ");
        let modes = [vec!["in"; inputs], vec!["out"; outputs]].concat().join(", ");
        let text = format!(
            ":- mode main({modes}).\nmain({args}) :- p0({args}).\n{}",
            generate::text(&program)
        );
        let main = crate::program(&[("a.mlp", &text)]);
        let end = |at| endpoint(&main, &format!("main/{}", inputs + outputs), at);
        let ends = Vec::from_iter((0..inputs + outputs).map(end));
        let found = TaintQuery::new(&main, &ends[..inputs], &ends[inputs..]).run(false);
        for (input, output) in (0..inputs)
            .flat_map(|input| (inputs..inputs + outputs).map(move |output| (input, output)))
        {
            let flow = found
                .flows
                .iter()
                .find(|flow| (flow.source, inputs + flow.sink) == (input, output));
            let length = expected.get(&(0, input, output));
            assert_eq!(flow.is_some(), length.is_some(), "{input} to {output} in\n{text}");
            let Some(steps) = flow.map(|flow| &flow.steps) else {
                absent += 1;
                continue;
            };
            if steps.iter().all(|step| step.kind != StepKind::Through) {
                assert_eq!(
                    Some(steps.len()),
                    length.map(|length| length + 5),
                    "{input} to {output} in\n{text}"
                );
                present += 1;
            }
        }
    }
    assert!(present > 40 && absent > 40, "{present} paths and {absent} absences");
}

#[test]
fn a_return_goes_back_to_its_own_call() {
    let same = ":- mode(same(+,-)). same(X, X).";
    assert_flows(
        false,
        &format!("{same} a :- read(X), same(X, Y), print(Y). b :- same(ls, C), shell(C)."),
    );
    assert_flows(true, &format!("{same} a :- read(X), same(X, Y), same(Y, Z), shell(Z)."));
}

#[test]
fn a_source_in_a_callee_returns_to_every_caller() {
    let (program, found) =
        taint("ask(X) :- read(X).\nrun(C) :- shell(C).\nmain :- ask(X),\nrun(X).");
    assert_eq!(lines(&program, &found.flows[0]), [1, 3, 4, 2]);
    assert_eq!(found.flows[0].caveats, []);
}

#[test]
fn a_key_that_selects_a_constant_does_not_taint_it() {
    let (_, found) =
        taint("command(list, ls). command(date, date). main :- read(K), command(K, C), shell(C).");
    assert_eq!((found.flows.len(), found.absences[0].caveats.len()), (0, 0));
}

#[test]
fn the_database_keeps_predicates_and_arguments_apart() {
    for declared in [":- dynamic f/2, g/2.", ""] {
        for (flows, read) in [
            (true, "f(C, _)"),
            (true, "f(C, safe)"),
            (true, "f(k(C), _)"),
            (true, "retract(f(C, _))"),
            (true, "retract(f(k(C), safe))"),
            (true, "clause(f(C, _), true)"),
            (false, "f(_, C)"),
            (false, "retract(f(_, C))"),
            (false, "g(C, _)"),
        ] {
            for write in
                ["assertz(f(X, safe))", "T = f(X, safe), asserta(T)", "assertz(user:f(X, safe))"]
            {
                assert_flows(
                    flows,
                    &format!("{declared} a :- read(X), {write}. b :- {read}, shell(C)."),
                );
            }
        }
    }
}

#[test]
fn a_fact_that_is_out_of_sight_reaches_every_read_as_a_guess() {
    let (program, found) = taint(
        ":- dynamic f/1. keep(T) :- assertz(T). a :- read(X), keep(f(X)). b :- f(C), shell(C).",
    );
    assert!(reasons(&program, &found.flows[0].caveats).concat().contains("known only at run time"));
}

#[test]
fn modules_have_their_own_dynamic_predicates() {
    let files = [
        ("a.pl", ":- module(a, []). :- dynamic f/1. a :- read(X), assertz(f(X))."),
        ("b.pl", ":- module(b, []). :- dynamic f/1. b :- f(C), shell(C)."),
        ("c.pl", ":- module(c, []). c :- read(X), assertz(b:f(X))."),
    ];
    let flows = |files| read_to_shell(&program(files), false).flows.len();
    assert_eq!([flows(&files[..2]), flows(&files)], [0, 1]);
}

#[test]
fn global_variables_and_records_go_by_key() {
    for (write, read) in
        [("nb_setval", "nb_getval"), ("b_setval", "b_getval"), ("recordz", "recorded")]
    {
        for (flows, key) in [(true, "k"), (false, "other")] {
            assert_flows(
                flows,
                &format!("a :- read(X), {write}(k, X). b :- {read}({key}, C), shell(C)."),
            );
        }
    }
}

#[test]
fn an_exception_reaches_only_a_catch_around_its_call() {
    let thrower = "t :- read(X), throw(bad(X)). u :- t.";
    assert_flows(true, &format!("{thrower} a :- catch(u, bad(C), shell(C))."));
    assert_flows(false, &format!("{thrower} a :- u, catch(nl, bad(C), shell(C))."));
}

#[test]
fn data_passes_through_meta_predicates_and_grammars() {
    for body in [
        "maplist(shell, X)",
        "maplist([C]>>shell(C), X)",
        "findall(C, member(C, X), [D|_]), shell(D)",
        "forall(member(C, X), shell(C))",
        "format(atom(C), 'ls ~w', [X]), shell(C)",
        "phrase(word(C), X), shell(C)",
        "if(X = ls, C = ls, C = X), shell(C)",
        "on_exception(C, throw(X), shell(C))",
    ] {
        assert_flows(true, &format!("word(W) --> [W]. a :- read(X), {body}."));
    }
}

#[test]
fn an_unknown_callee_makes_a_path_and_an_absence_approximate() {
    let (program, found) = taint("a :- read(X),\nclean(X, C), shell(C).");
    assert_eq!(reasons(&program, &found.flows[0].caveats), ["2: unknown callee: clean/2"]);
    let absence = |text| {
        let (program, found) = taint(text);
        reasons(&program, &found.absences[0].caveats)
    };
    assert_eq!(absence("a :- read(X),\nsend(X), shell(ls)."), ["2: unknown callee: send/1"]);
    assert!(!absence("a :- read(X), assertz((b :- shell(X))).").is_empty());
    assert!(absence("a :- read(X), print(X), send(ls), shell(ls).").is_empty());
}

#[test]
fn mercury_s_io_state_is_not_followed_but_an_exception_is() {
    let flows = |goal: &str| {
        let text = format!(
            ":- module a. :- interface. :- import_module io. :- pred main(io::di, io::uo) is cc_multi.
             :- implementation. :- import_module exception.
             main(!IO) :- io.progname_base(\"a\", X, !IO), {goal}."
        );
        let program = program(&[("a.m", &text)]);
        let sources = [endpoint(&program, "progname_base/4", 1)];
        let sinks = [endpoint(&program, "call_system/4", 0)];
        !TaintQuery::new(&program, &sources, &sinks).run(false).flows.is_empty()
    };
    assert!(!flows(
        "io.write_string(X, !IO), io.progname(\"a\", C, !IO), io.call_system(C, _, !IO)"
    ));
    assert!(flows("( try [] throw(X) then true catch C -> io.call_system(C, _, !IO) )"));
}

#[test]
fn each_call_lists_the_nearest_first() {
    let program = program(&[("a.pl", "far(C) :- shell(C).\na :- read(X), far(X),\nshell(X).")]);
    let found = read_to_shell(&program, true);
    let all: Vec<_> = found.flows.iter().map(|flow| lines(&program, flow)).collect();
    assert_eq!(all, [[2, 3], [2, 1]]);
}

#[test]
fn a_path_that_doubles_at_each_level_stays_short() {
    let levels = (1..=200)
        .map(|n| format!(":- mode(p{n}(+,-)). p{n}(X, Z) :- p{0}(X, Y), p{0}(Y, Z).\n", n - 1));
    let text = format!(
        ":- mode(p0(+,-)). p0(X, f(X)). a :- read(X), p200(X, C), shell(C).\n{}",
        levels.collect::<String>()
    );
    assert!((200..2000).contains(&taint(&text).1.flows[0].steps.len()));
}
