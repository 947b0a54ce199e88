//! Paths from sources to sinks.

use std::collections::HashMap;

use hornflow_analysis::taint::{Caveat, Flow, Preset, StepKind, Taint, TaintQuery};
use hornflow_ir::Program;

use crate::generate::{self, Predicate};
use crate::program;

/// Each end is a predicate and a position.
fn query<'p>(program: &'p Program, source: (&str, usize), sink: (&str, usize)) -> TaintQuery<'p> {
    let query = TaintQuery::new(program).source(&source.0.parse().unwrap(), source.1).unwrap();
    query.sink(&sink.0.parse().unwrap(), sink.1).unwrap()
}

fn read_to_shell(program: &Program) -> TaintQuery<'_> {
    query(program, ("read/1", 0), ("shell/1", 0))
}

/// The program lives to the end of the tests, as the result borrows it.
fn kept(text: &str) -> &'static Program {
    Box::leak(Box::new(program(&[("a.pl", text)])))
}

fn taint(text: &str) -> Taint<'static> {
    read_to_shell(kept(text)).run()
}

#[track_caller]
fn assert_flows(expected: bool, text: &str) {
    assert_eq!(taint(text).flows().len(), usize::from(expected), "{text}");
}

fn lines(flow: &Flow<'_>) -> Vec<u32> {
    let mut lines: Vec<_> = flow.steps().iter().map(|step| step.location().line()).collect();
    lines.dedup();
    lines
}

/// `line: reason` for each caveat. There are none if the result is exact.
fn reasons(caveats: &[Caveat<'_>]) -> Vec<String> {
    caveats.iter().map(|one| format!("{}: {}", one.location().line(), one.reason())).collect()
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
        let name = format!("main/{}", inputs + outputs).parse().unwrap();
        // The reference takes each term as a whole.
        let query =
            (0..inputs).try_fold(TaintQuery::new(&main).depth(0), |it, at| it.source(&name, at));
        let found = (inputs..inputs + outputs)
            .try_fold(query.unwrap(), |it, at| it.sink(&name, at))
            .unwrap()
            .run();
        for (input, output) in (0..inputs)
            .flat_map(|input| (inputs..inputs + outputs).map(move |output| (input, output)))
        {
            let flow = found
                .flows()
                .iter()
                .find(|flow| (flow.source().position(), flow.sink().position()) == (input, output));
            let length = expected.get(&(0, input, output));
            assert_eq!(flow.is_some(), length.is_some(), "{input} to {output} in\n{text}");
            let Some(steps) = flow.map(|flow| flow.steps()) else {
                absent += 1;
                continue;
            };
            if steps.iter().all(|step| step.kind() != StepKind::Through) {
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
    let found = taint("ask(X) :- read(X).\nrun(C) :- shell(C).\nmain :- ask(X),\nrun(X).");
    assert_eq!(lines(&found.flows()[0]), [1, 3, 4, 2]);
    assert!(found.flows()[0].caveats().is_empty());
}

#[test]
fn a_key_that_selects_a_constant_does_not_taint_it() {
    let found =
        taint("command(list, ls). command(date, date). main :- read(K), command(K, C), shell(C).");
    assert_eq!((found.flows().len(), found.absences()[0].caveats().len()), (0, 0));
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
    let found = taint(
        ":- dynamic f/1. keep(T) :- assertz(T). a :- read(X), keep(f(X)). b :- f(C), shell(C).",
    );
    assert!(reasons(found.flows()[0].caveats()).concat().contains("known only at run time"));
}

#[test]
fn modules_have_their_own_dynamic_predicates() {
    let files = [
        ("a.pl", ":- module(a, []). :- dynamic f/1. a :- read(X), assertz(f(X))."),
        ("b.pl", ":- module(b, []). :- dynamic f/1. b :- f(C), shell(C)."),
        ("c.pl", ":- module(c, []). c :- read(X), assertz(b:f(X))."),
    ];
    let flows = |files| read_to_shell(&program(files)).run().flows().len();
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
    let found = taint("a :- read(X),\nclean(X, C), shell(C).");
    assert_eq!(reasons(found.flows()[0].caveats()), ["2: unknown callee: clean/2"]);
    let absence = |text| {
        let found = taint(text);
        reasons(found.absences()[0].caveats())
    };
    assert_eq!(absence("a :- read(X),\nsend(X), shell(ls)."), ["2: unknown callee: send/1"]);
    assert!(!absence("a :- read(X), assertz((b :- send(X))).").is_empty());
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
        !query(&program, ("progname_base/4", 1), ("call_system/4", 0)).run().flows().is_empty()
    };
    assert!(!flows(
        "io.write_string(X, !IO), io.progname(\"a\", C, !IO), io.call_system(C, _, !IO)"
    ));
    assert!(flows("( try [] throw(X) then true catch C -> io.call_system(C, _, !IO) )"));
}

#[test]
fn each_call_lists_the_nearest_first() {
    let program = program(&[("a.pl", "far(C) :- shell(C).\na :- read(X), far(X),\nshell(X).")]);
    let found = read_to_shell(&program).each_call(true).run();
    let all: Vec<_> = found.flows().iter().map(lines).collect();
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
    assert!((200..2000).contains(&taint(&text).flows()[0].steps().len()));
}

#[test]
fn parts_are_told_apart_to_the_stated_depth_and_a_deeper_path_says_so() {
    let nested = |depth: usize, pair: &str| {
        format!("{}{pair}{}", "f(".repeat(depth - 1), ")".repeat(depth - 1))
    };
    let text = |depth| {
        format!(
            "a :- read(X), b({}). b({}) :- shell(C).",
            nested(depth, "X-ls"),
            nested(depth, "_-C")
        )
    };
    assert_flows(false, &text(TaintQuery::DEPTH));
    let deeper = taint(&text(TaintQuery::DEPTH + 1));
    assert!(reasons(deeper.flows()[0].caveats()).concat().contains("too deep"));
}

#[test]
fn a_value_that_lies_in_very_many_places_is_still_followed() {
    let wrappers: String = (0..200).map(|n| format!("w(X, Y) :- w(f{n}(X), Y).\n")).collect();
    let text =
        format!(":- mode(w(+,-)). w(X, X). {wrappers} a :- read(X), w(X, f199(f7(C))), shell(C).");
    assert_flows(true, &text);
}

#[test]
fn data_in_a_goal_s_arguments_is_not_the_goal() {
    for (is_run, is_exact, goal) in [
        (false, true, "logged(greet(X))"),
        (false, true, "logged((nl, greet(X)))"),
        (false, false, "first([greet(X)])"),
        (false, false, "G =.. [greet, X], logged(G)"),
        (true, true, "logged(X)"),
        (true, true, "logged((nl, X))"),
        (true, true, "first([(nl, X)])"),
        (true, true, "G =.. [X, a], logged(G)"),
    ] {
        let text = format!(
            "logged(G) :- nl, call(G). first([G|_]) :- G. greet(N) :- print(N). a :- read(X), {goal}."
        );
        let found = query(kept(&text), ("read/1", 0), ("call/1", 0)).run();
        assert_eq!(!found.flows().is_empty(), is_run, "{goal}");
        assert!(
            is_run || !is_exact || found.absences()[0].caveats().is_empty(),
            "{goal}: {found:?}"
        );
    }
}

#[test]
fn a_library_predicate_that_may_run_or_keep_the_data_makes_an_absence_approximate() {
    for goal in [
        "rdf_assert(a, b, X)",
        "setenv(a, X)",
        "shift(X)",
        "prolog_listen(abort, X)",
        "thread_create(nl, _, [at_exit(X)])",
        "put_attr(_, a, X)",
    ] {
        let found = taint(&format!(
            ":- use_module(library(semweb/rdf_db)). a :- read(X), {goal}, shell(ls)."
        ));
        assert!(!found.absences()[0].caveats().is_empty(), "{goal}");
    }
    for goal in ["exists_file(X)", "atom_length(X, _)", "must_be(atom, X)", "debug(a, '~w', [X])"] {
        assert!(
            taint(&format!("a :- read(X), {goal}, shell(ls).")).absences()[0].caveats().is_empty(),
            "{goal}"
        );
    }
}

#[test]
fn data_stops_at_a_sanitizer() {
    for (flows, sanitizer, body) in [
        (0, "quote/2", "quote(X, C)"),
        (0, "quote/2", "maplist(quote, [X], [C])"),
        (0, "atom_length/2", "atom_length(X, C)"),
        (0, "elsewhere/2", "elsewhere(X, C)"),
        (1, "quote/2", "quote(X, _), C = X"),
        (1, "quote/2", "(quote(X, C) ; atom_concat(a, X, C))"),
    ] {
        let program = kept(&format!("quote(A, q(A)). a :- read(X), {body}, shell(C)."));
        assert_eq!(read_to_shell(program).run().flows().len(), 1, "{body}");
        let found = read_to_shell(program).sanitizer(&sanitizer.parse().unwrap()).unwrap().run();
        assert_eq!(found.flows().len(), flows, "{body}");
        assert!(found.absences().iter().all(|it| it.caveats().is_empty()), "{body}");
    }
}

#[test]
fn the_web_preset_starts_at_handlers_and_skips_a_program_s_own_namesakes() {
    let text = ":- use_module(library(http/http_dispatch)). :- use_module(library(http/http_parameters)).
        :- http_handler(root(a), page, []). :- http_handler(root(b/Name), file(Name), []).
        page(Request) :- memberchk(path(Path), Request), shell(Path), exec(Path).
        file(Name, _) :- delete_file(Name).
        other(R) :- http_parameters(R, [q(Text, [])]), term_to_atom(Goal, Text), call(Goal), tell(log).
        exec(X) :- print(X).";
    let found = TaintQuery::new(kept(text)).preset(Preset::Web).run();
    assert_eq!(
        Vec::from_iter(found.flows().iter().map(Flow::key)),
        [
            "http_handler/3:2 to shell/1:1 in user:page/1",
            "http_handler/3:2 to delete_file/1:1 in user:file/2",
            "http_parameters/2:2 to call/1:1 in user:other/1",
        ]
    );
    assert!(found.unused_endpoints().is_empty());
}

#[test]
fn a_query_refuses_what_names_no_argument() {
    let source =
        |name: &str, position| TaintQuery::new(kept("a.")).source(&name.parse().unwrap(), position);
    assert!(
        source("read/1", 0).is_ok() && source("read/1", 1).is_err() && source("raed/1", 0).is_err()
    );
}

#[test]
fn a_mercury_lambda_gets_what_a_library_predicate_hands_it() {
    let text = r#":- module a. :- interface. :- import_module io. :- pred main(io::di, io::uo) is det.
        :- implementation. :- import_module list.
        main(!IO) :- io.command_line_arguments(Args, !IO),
            list.foldl((pred(C::in, !.IO::di, !:IO::uo) is det :- io.call_system(C, _, !IO)), Args, !IO)."#;
    let program = program(&[("a.m", text)]);
    assert_eq!(
        query(&program, ("command_line_arguments/3", 0), ("call_system/4", 0)).run().flows().len(),
        1
    );
}

/// Whether the answer is "no flow", with no caveat.
fn is_surely_clean(text: &str) -> bool {
    taint(text).absences().first().is_some_and(|absence| absence.caveats().is_empty())
}

#[test]
fn what_is_written_to_a_stream_may_be_read_back() {
    let through = |write: &str| {
        is_surely_clean(&format!(
            "main :- read(X), new_memory_file(F), open_memory_file(F, write, S), {write}, close(S),
                 memory_file_to_atom(F, Y), shell(Y)."
        ))
    };
    for write in
        ["write(S, X)", "format(S, '~w', [X])", "put_char(S, X)", "set_output(S), print(X)"]
    {
        assert!(!through(write), "{write}");
    }
    for write in ["write(X)", "format(user_error, '~w', [X])", "write(S, ok)"] {
        assert!(through(write), "{write}");
    }
    assert!(!is_surely_clean(
        "main :- read(X), tell(f), write(X), told, see(f), get_char(Y), shell(Y)."
    ));
}

#[test]
fn goals_in_a_list_that_is_run_may_pass_data_on() {
    assert!(!is_surely_clean(
        "main :- read(X), p(X, Y), shell(Y).
         p(X, Y) :- Goals = [A = X, Y = A], maplist(call, Goals)."
    ));
}
