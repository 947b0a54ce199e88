//! The rules, beyond what their fixtures show.

use hornflow_analysis::internal::lints::Change;
use hornflow_analysis::{CheckOptions, Rule, check};
use hornflow_ir::internal::model::FileId;
use hornflow_ir::{Program, Project};

fn keys(rule: Rule, text: &str) -> Vec<String> {
    let program = Program::new(Project::from_texts([("a.pl", text)]), &[]);
    let findings = check(&program, &[rule]);
    findings.iter().map(|finding| finding.key(&program).replace("user:", "")).collect()
}

#[test]
fn an_argument_is_needed_if_any_round_of_a_recursion_needs_it() {
    let turning = |last| format!("p([], {last}). p([_|T], A, B) :- p(T, B, A).");
    assert_eq!(keys(Rule::UnusedArgument, &turning("_, _")), ["p/3 argument 2", "p/3 argument 3"]);
    assert!(keys(Rule::UnusedArgument, &turning("done, _")).is_empty());
}

#[test]
fn a_value_that_is_compared_or_called_is_used() {
    for body in ["X = 1", "Y = X, Y = 1", "1 is X", "X", "Y = f(X), print(Y)", "unknown(X)"] {
        assert!(keys(Rule::UnusedArgument, &format!("p(X) :- {body}.")).is_empty(), "{body}");
    }
}

#[test]
fn an_argument_of_a_dead_computation_is_not_said_to_be_never_used() {
    let program = Program::new(Project::from_texts([("a.pl", "p(X, Y) :- Z is X + 1.")]), &[]);
    let findings = check(&program, &[Rule::UnusedArgument]);
    assert!(findings[0].message().ends_with("p/2 only goes into a value that is never used"));
    assert!(findings[1].message().ends_with("p/2 is never used"));
}

#[test]
fn a_closure_must_keep_only_the_arguments_that_are_supplied() {
    let text = "p(L) :- maplist(q(1), L). q(_, _) :- nl.";
    assert_eq!(keys(Rule::UnusedArgument, text), ["q/2 argument 1"]);
}

#[test]
fn clauses_that_term_expansion_may_replace_are_not_judged() {
    let clauses = ":- mode(p(+,-)). p(a, _). p(b, _).";
    for rule in [Rule::UnusedArgument, Rule::UnboundOutput] {
        assert!(!keys(rule, clauses).is_empty());
        assert!(keys(rule, &format!("term_expansion(q(X), p(X, X)). {clauses}")).is_empty());
    }
}

#[test]
fn an_inferred_output_is_one_that_some_clause_plainly_binds() {
    let text = |body| {
        format!("main :- p(1, Y, G), print(Y-G). p(X, Y, G) :- ( X > 0 -> {body} ; G = none ).")
    };
    assert_eq!(keys(Rule::UnboundOutput, &text("Y is X + 1, G = some")), ["p/3 argument 2"]);
    assert!(keys(Rule::UnboundOutput, &text("G = print(Y)")).is_empty());
}

#[test]
fn names_that_differ_only_in_a_last_letter_play_one_role() {
    let text =
        "within(SetA, SetB) :- subset(SetA, SetB). around(SetA, SetB) :- within(SetB, SetA).";
    assert!(keys(Rule::SwappedArguments, text).is_empty());
}

#[test]
fn a_grammar_rule_answers_for_its_written_arguments() {
    assert_eq!(keys(Rule::UnusedArgument, "g(_) --> [a]. h --> { nl }."), ["g//1 argument 1"]);
}

#[test]
fn a_callee_that_uses_both_orders_of_names_has_no_wrong_one() {
    let call = "p(From, To) :- edge(To, From).";
    let edge = "edge(From, To) :- arc(From, To).";
    assert_eq!(keys(Rule::SwappedArguments, &format!("{call} {edge}")).len(), 1);
    let both = format!("{call} {edge} edge(To, From) :- arc(From, To).");
    assert!(keys(Rule::SwappedArguments, &both).is_empty());
}

#[test]
fn names_may_come_from_the_documentation() {
    let text = "%! edge(?From, ?To)\nedge(a, b).\np(From, To) :- edge(To, From).";
    assert_eq!(keys(Rule::SwappedArguments, text), ["p/2 call of edge/2, arguments 1 and 2"]);
}

#[test]
fn a_binding_under_negation_is_none() {
    let text = |body| format!(":- mode(p(-)). q(1). p(X) :- {body}.");
    assert_eq!(keys(Rule::UnboundOutput, &text("\\+ q(X)")), ["p/1 argument 1"]);
    assert_eq!(keys(Rule::UnboundOutput, &text("forall(q(X), true)")), ["p/1 argument 1"]);
    assert!(keys(Rule::UnboundOutput, &text("findall(Y, q(Y), X)")).is_empty());
    assert!(keys(Rule::UnboundOutput, &text("( q(X) -> true ; fail )")).is_empty());
}

#[test]
fn a_goal_that_is_out_of_sight_may_throw_or_bind() {
    let text = |body| format!(":- mode(p(+,-)). parse_error(X) :- '$raise'(X). p(G, _) :- {body}.");
    assert_eq!(keys(Rule::UnboundOutput, &text("print(G)")), ["p/2 argument 2"]);
    for body in ["parse_error(G)", "nl, give_up(G)", "G, nl"] {
        assert!(keys(Rule::UnboundOutput, &text(body)).is_empty(), "{body}");
    }
}

#[test]
fn an_output_that_is_bound_first_may_be_read() {
    let text = |body| format!(":- mode(p(-)). q(1). p(X) :- {body}.");
    assert!(keys(Rule::ContradictedMode, &text("q(X), X > 0")).is_empty());
    assert_eq!(keys(Rule::ContradictedMode, &text("X > 0, q(X)")), ["p/1 argument 1"]);
}

fn by_default(text: &str) -> Vec<Rule> {
    let program = Program::new(Project::from_texts([("a.pl", text)]), &[]);
    CheckOptions::default().check(&program).iter().map(|finding| finding.rule()).collect()
}

#[test]
fn by_default_an_argument_that_every_clause_marks_is_not_reported() {
    let text = "p(X, _) :- print(X). q(X, Y) :- p(X, Y).";
    assert_eq!(keys(Rule::UnusedArgument, text).len(), 2);
    assert!(by_default(text).is_empty());
}

#[test]
fn a_closure_of_a_plug_in_keeps_its_arguments() {
    let text = ":- module(m, []). run(M) :- M:start(1, 2). start(A, _) :- print(A).";
    assert!(keys(Rule::UnusedArgument, text).is_empty());
}

#[test]
fn one_cause_gives_one_finding() {
    let cases = [
        ("p(N) :- N is M + 1.", Rule::UnboundInput),
        ("p([_|T], N0, N) :- N1 is N0 + 1, p(T, N1, N).", Rule::NeverSucceeds),
        ("p(Xs, N) :- msort(Xs, Ys), length(Count, Ys), N is Count + 1.", Rule::SwappedArguments),
        ("p(Items, N) :- length(Itmes, N).", Rule::SingletonVariable),
    ];
    for (text, rule) in cases {
        assert_eq!(by_default(text), [rule], "{text}");
    }
}

#[test]
fn each_suggested_fix_removes_its_finding() {
    for text in [
        "p(L) :- lenght(L, 1).",
        "t(From, To) :- print(From-To). p(From, To) :- t((To), From).",
        "s(A, B) :- B is A + 1. p(S0, S) :- s(S0, _S1), s(S0, S2), s(S2, S).",
        "p(Items, Total) :- sum_list(Items, Totla).",
        "%! p(-Twice, +Number)\np(Number, Twice) :- Twice is 2 * Number.",
    ] {
        let program = Program::new(Project::from_texts([("a.pl", text)]), &[]);
        let findings = CheckOptions::default().check(&program);
        let Some(Change::Edits(_, edits)) = findings[0].fix().map(|fix| &fix.change) else {
            panic!("{text}")
        };
        let fixed = hornflow_syntax::apply_edits(text, edits).unwrap();
        assert_eq!(by_default(&fixed), [], "{fixed}");
    }
}

#[test]
fn a_predicate_that_the_options_define_exists() {
    let program = Program::new(Project::from_texts([("a.pl", "p :- db_query(1).")]), &[]);
    assert_eq!(CheckOptions::default().check(&program).len(), 1);
    assert!(
        CheckOptions::default().defined(["db_query/1".parse().unwrap()]).check(&program).is_empty()
    );
}

#[test]
fn one_file_is_checked_with_the_others_as_its_context() {
    let files =
        [("a.pl", "p(Y) :- q(X, Y), print(X)."), ("b.pl", "q(X, Y) :- Y is X + Z, print(Z).")];
    let (program, options) =
        (Program::new(Project::from_texts(files), &[]), CheckOptions::default());
    let keys = |all: Vec<hornflow_analysis::Finding>| {
        Vec::from_iter(all.iter().map(|it| it.key(&program)))
    };
    let each = [0, 1].map(|file| keys(options.check_files(&program, &[FileId(file)])));
    assert_eq!(each.each_ref().map(Vec::len), [1, 1]);
    assert_eq!(each.concat(), keys(options.check(&program)));
}

#[test]
fn a_variable_is_not_assigned_to() {
    for body in ["N is N + 1, print(N)", "length(L0, N), L = [a|L], print(L0-L)"] {
        assert_eq!(by_default(&format!("p(N) :- {body}.")), [Rule::ImpossibleCall], "{body}");
    }
    for body in ["L = [N|L], print(L)", "( N is N * N -> true ; nl )"] {
        assert_eq!(by_default(&format!("p(N) :- {body}.")), [], "{body}");
    }
}

#[test]
fn a_stray_clause_is_found_unless_something_calls_it() {
    let text = |stray| format!("message(a, 1). {stray}. message(c, 3). :- message(_, _).");
    assert_eq!(by_default(&text("mesage(b, 2)")), [Rule::UndefinedPredicate]);
    assert_eq!(by_default(&text("message(b)")), [Rule::WrongArity]);
    assert_eq!(by_default(&format!("{} p :- message(b).", text("message(b)"))), []);
}

#[test]
fn a_stored_term_is_held_against_its_predicate() {
    let text = ":- dynamic owes/2. add(From, To) :- assertz(owes(From, To)).
        a(From, To) :- owes(From, To). b(From) :- owes(From, To), print(To).
        c(From, To) :- \\+ owes(From, To). drop(From, To) :- retractall(owes(To, From)).";
    assert_eq!(keys(Rule::SwappedArguments, text), ["drop/2 call of owes/2, arguments 1 and 2"]);
}

#[test]
fn a_value_is_stored_only_once_it_is_known() {
    for body in [
        "( K == a -> W = 1 ; true ), assertz(s(W)), V = W",
        "atom_length(K, N), assertz(s(V)), V = N",
    ] {
        let text = format!(":- dynamic s/1. :- mode(p(+,-)). p(K, V) :- {body}.");
        assert_eq!(by_default(&text), [Rule::UnboundInput], "{body}");
    }
}

#[test]
fn a_variable_of_findall_is_free_after_it() {
    let text = |name| {
        format!(
            "%! drop(+Id)\ndrop(Id) :- retract(s(Id)).
            p :- findall(Id, s(Id), Ids), forall(member(One, Ids), (print(One), drop({name})))."
        )
    };
    assert_eq!(by_default(&text("Id")), [Rule::UnboundInput]);
    assert_eq!(by_default(&text("One")), []);
}

#[test]
fn where_singletons_are_a_habit_only_a_misspelling_is_reported() {
    let text =
        format!("{}q(Total) :- length([], Totla).", "p(X, Y) :- print(X).\np(a, b).\n".repeat(6));
    assert_eq!(by_default(&text), [Rule::SingletonVariable]);
    assert_eq!(keys(Rule::SingletonVariable, &text).len(), 7);
}

#[test]
fn a_generated_file_is_checked_only_by_named_rules() {
    let text = "% Generated from a.chr. Do not edit.\np(N) :- N is M + 1.";
    assert_eq!(by_default(text), []);
    assert_eq!(keys(Rule::UnboundInput, text).len(), 1);
}

#[test]
fn an_output_may_be_left_free_on_purpose() {
    let text = |comment, body| format!("%! p(+K, -V)\n% {comment}\np(K, V) :- {body}.");
    let partly = "( K > 0 -> V = 1 ; true )";
    assert_eq!(by_default(&text("The sign.", partly)), [Rule::UnboundOutput]);
    assert_eq!(by_default(&text("V stays unbound for 0.", partly)), []);
    assert_eq!(by_default(&text("", "( memberchk(v(V), K) -> true ; true )")), []);
    assert_eq!(by_default(&text("", "( K > 0 -> V = 1 ; print('Error: no sign') )")), []);
}

#[test]
fn clauses_that_an_expansion_rewrites_may_have_other_arities() {
    let rules = "zero --> [0]. p(Tree, S0, S) :- zero(Tree, S0, S).";
    assert_eq!(by_default(rules), [Rule::WrongArity]);
    let expansion = "term_expansion((A --> B), Rule) :- Rule = (tree(A) :- B).";
    assert!(keys(Rule::WrongArity, &format!("{expansion} {rules}")).is_empty());
    assert!(keys(Rule::WrongArity, &format!(":- begin_model. {rules}")).is_empty());
}

#[test]
fn a_stored_term_has_the_arity_of_its_predicate() {
    let text = |term| format!(":- dynamic seen/2. forget(Key) :- retractall({term}).");
    assert_eq!(by_default(&text("seen(Key)")), [Rule::WrongArity]);
    assert_eq!(by_default(&text("seen(Key, _)")), []);
}

#[test]
fn the_names_of_a_built_in_count_unless_it_takes_any_term() {
    let text = "p(Needle, Haystack) :- sub_atom_icasechk(Needle, _, Haystack).";
    assert_eq!(by_default(text), [Rule::SwappedArguments]);
    assert_eq!(by_default("p(Key, Value, A0, A) :- put_assoc(Value, A0, Key, A)."), []);
}

#[test]
fn a_check_takes_its_type_first() {
    assert_eq!(by_default("p(Flag) :- must_be(Flag, oneof([on]))."), [Rule::SwappedArguments]);
    assert_eq!(by_default("p(Type, Value) :- must_be(Type, Value), must_be(Type, 0)."), []);
}

#[test]
fn by_default_an_argument_that_goes_round_a_recursion_must_lose_a_value() {
    let walk = "walk([], _). walk([X|Xs], Unit) :- print(X), walk(Xs, Unit).";
    for (caller, is_lost) in [
        ("", true),
        ("p(L) :- walk(L, cm).", true),
        ("p(L) :- read(U), walk(L, U).", true),
        ("p(L, U) :- walk(L, U).", true),
        ("p(L) :- walk(L, _).", false),
        ("p(L) :- read(U), print(U), walk(L, U).", false),
        ("p(L, U) :- walk(L, U). q(L, U) :- print(U), p(L, U).", false),
    ] {
        let text = format!("{walk} {caller}");
        assert_eq!(by_default(&text) == [Rule::UnusedArgument], is_lost, "{caller}");
        assert!(!keys(Rule::UnusedArgument, &text).is_empty());
    }
}

#[test]
fn where_a_few_singletons_are_let_pass_an_ignored_value_is_no_finding() {
    assert_eq!(by_default("p :- read(Term)."), [Rule::SingletonVariable]);
    let ignored = "p :- read(Term).\nq([], Rest).\nq([X], X).\nr(f(Y), a).\n";
    assert_eq!(by_default(ignored), []);
    assert_eq!(keys(Rule::SingletonVariable, ignored).len(), 3);
    let slip = format!("{ignored}s(pair(Left, Right)) :- print(Left).");
    assert_eq!(by_default(&slip), [Rule::SingletonVariable]);
}

#[test]
fn a_library_that_was_not_found_may_have_what_a_namesake_wraps() {
    let wrapper = "render(File) :- render(File, []).";
    assert_eq!(keys(Rule::WrongArity, wrapper).len(), 1);
    assert!(
        keys(Rule::WrongArity, &format!(":- use_module(library(absent)). {wrapper}")).is_empty()
    );
    let dropped = ":- use_module(library(absent)). render(_, _). p :- render(a).";
    assert_eq!(keys(Rule::WrongArity, dropped).len(), 1);
}

#[test]
fn exports_in_a_form_of_their_own_may_name_any_predicate() {
    let count = |exports| {
        let log = format!(":- module(log, [{exports}]). note(X) :- print(X).");
        let files = [("a.pl", ":- module(a, []). p :- note(1)."), ("log.pl", log.as_str())];
        check(&Program::new(Project::from_texts(files), &[]), &[Rule::UndefinedPredicate]).len()
    };
    assert_eq!([count(""), count("note(+)")], [1, 0]);
}

#[test]
fn a_list_is_not_its_own_element() {
    assert_eq!(keys(Rule::ImpossibleCall, "p(Items) :- member(Items, Items).").len(), 1);
    assert!(keys(Rule::ImpossibleCall, "p(Items) :- append(Items, Items, _).").is_empty());
}

#[test]
fn an_argument_that_a_template_does_not_take_is_not_also_unbound() {
    assert_eq!(by_default("p :- format(\"a\", [X]), print(X)."), [Rule::FormatArguments]);
}

#[test]
fn a_clause_that_was_not_read_may_match_though_its_head_names_a_module() {
    let text = |other| format!(":- module(m, []).\nm:q(a) :- nl.\nm:{other}(b ? c).\np :- q(b).\n");
    assert_eq!(keys(Rule::ImpossibleCall, &text("r")).len(), 1);
    assert!(keys(Rule::ImpossibleCall, &text("q")).is_empty());
}

#[test]
fn a_choice_binds_after_a_goal_that_never_succeeds() {
    let text = "todo :- fail. p(N, Y) :- todo, ( N > 0 -> M = 1 ; M = 2 ), Y is M + 1.";
    assert!(keys(Rule::UnboundInput, text).is_empty());
}

#[test]
fn an_argument_that_fills_a_new_term_is_no_output() {
    let text = |first| format!(":- mode(p(+,+)). p(Name, X) :- {first}, arg(1, T, X), print(T).");
    assert_eq!(keys(Rule::ContradictedMode, &text("read(Name, T)")), ["p/2 argument 2"]);
    assert!(keys(Rule::ContradictedMode, &text("functor(T, Name, 1)")).is_empty());
}

#[test]
fn a_wrong_count_in_a_meta_declaration_gives_one_finding() {
    let text = ":- meta_predicate(m(1)). m(G) :- call(G, 1, 2). a(_, _). b(_, _). p :- m(a), m(b).";
    assert_eq!(keys(Rule::WrongArity, text).len(), 1);
}

#[test]
fn the_manuals_names_crosswise_are_a_swap_where_the_sorts_differ() {
    let swaps = |goal: &str| {
        let text = format!("p(Index, List, Elem, Key, Value) :- {goal}.");
        keys(Rule::SwappedArguments, &text).len()
    };
    assert_eq!(swaps("nth0(List, Index, Elem)"), 1);
    assert_eq!(swaps("nth0(Index, List, Elem)"), 0);
    assert_eq!(swaps("put_assoc(Value, List, Key, Elem)"), 0);
}

#[test]
fn a_swapped_call_does_not_put_the_callees_documentation_in_the_wrong() {
    let text = "%! total(+Items, -Total)\ntotal(Items, Total) :- length(Items, Total).
        vat(Items, Vat) :- total(Total, Items), Vat is Total * 0.2.";
    let program = Program::new(Project::from_texts([("a.pl", text)]), &[]);
    let rules: Vec<_> = check(&program, Rule::ALL).iter().map(|it| it.rule()).collect();
    assert_eq!(rules, [Rule::SwappedArguments]);
    assert_eq!(keys(Rule::ContradictedMode, text).len(), 1);
}

#[test]
fn a_missing_file_behind_a_chain_of_reexports_may_define_anything() {
    let undefined = |last: &str| {
        let files = [
            ("a.pl", ":- module(a, [p/0]). :- use_module(b). p :- elsewhere."),
            ("b.pl", ":- module(b, []). :- reexport(c)."),
            ("c.pl", &format!(":- module(c, []). :- reexport({last}).")),
        ];
        check(&Program::new(Project::from_texts(files), &[]), &[Rule::UndefinedPredicate]).len()
    };
    assert_eq!((undefined("gone"), undefined("b")), (0, 1));
}

#[test]
fn an_exchange_in_a_small_program_is_found_and_its_fix_removes_it() {
    let cases = [
        ("p(Xs, X) :- member(@), X > 1.", "Xs", "X"),
        ("p(Entries, Entry) :- memberchk(@).", "Entries", "Entry"),
        ("p(Items, Name) :- memberchk(@).", "Items", "item(Name)"),
        ("p(Xs) :- \\+ memberchk(@).", "Xs", "stop"),
        ("p(List, Sorted) :- msort(@).", "Sorted", "List"),
        ("p(List, Len) :- length(@).", "Len", "List"),
        ("p(Pairs, Keys) :- pairs_keys(@).", "Keys", "Pairs"),
        ("p(Items, Index) :- nth1(@, _).", "Items", "Index"),
        ("p(Label, Width) :- atom_length(@).", "Width", "Label"),
        ("p(Ns, Sum, N) :- sum_list(@), length(Ns, N).", "Sum", "Ns"),
        ("p(File, Term) :- open(File, read, In), read(@), close(In).", "Term", "In"),
        (":- dynamic age/2. p(N, A) :- retractall(age(@)), assertz(age(N, A)).", "_", "N"),
        ("p(Key, Value, Assoc0, Assoc) :- put_assoc(Key, @, Assoc).", "Value", "Assoc0"),
        ("p(Keys, Values, Pairs) :- pairs_keys_values(@).", "Keys, Values", "Pairs"),
        ("p(Items, Sum0, Sum) :- foldl(plus, @, Sum).", "Sum0", "Items"),
        ("p(Value) :- domain_error(@).", "Value", "positive"),
        ("p(C) :- code_type(@).", "alpha", "C"),
        ("p([], []). p([H|T], [H|R]) :- p(@).", "R", "T"),
        ("p(@). p([_|T], N) :- p(T, M), N is M + 1.", "0", "[]"),
        ("p(L, S) :- p(L, @). p([], S, S). p([X|T], A, S) :- B is A + X, p(T, B, S).", "S", "0"),
        (
            "p(n(N), _, N). p(@, X) :- memberchk(V-X, Env). p(-A, Env, -X) :- p(A, Env, X).",
            "Env",
            "v(V)",
        ),
    ];
    for (text, one, other) in cases {
        let wrong = text.replace('@', &format!("{one}, {other}"));
        let right = text.replace('@', &format!("{other}, {one}"));
        let program = Program::new(Project::from_texts([("a.pl", &*wrong)]), &[]);
        let findings = CheckOptions::default().check(&program);
        let titles: Vec<_> = findings.iter().map(|it| it.fix().map(|fix| &fix.title)).collect();
        assert_eq!(titles, [Some(&format!("write `{other}, {one}`"))], "{wrong}");
        assert_eq!(by_default(&right), [], "{right}");
    }
}

#[test]
fn one_odd_name_is_no_exchange() {
    for text in [
        "p(List, Vs) :- term_variables(List, Vs).",
        "p(List, Prefix) :- append(Prefix, _, List).",
        "p(Stats, Here) :- arg(1, Stats, ring(Here)).",
        "p(Args, Clauses) :- member(Args, Clauses).",
        "p(C, Cls) :- memberchk(Cls, C).",
        "p(Xs0, Ys, Xs) :- foldl(select, Xs0, Ys, Xs).",
        "p(Path, Index, IndexFile) :- directory_file_path(Path, Index, IndexFile).",
        "p(F) :- close(F), atom_concat(F, x, Alias), open(F, read, Alias, []).",
    ] {
        assert_eq!(by_default(text), [], "{text}");
    }
}

#[test]
fn a_goal_that_cannot_succeed_is_told_from_a_test() {
    let cases = [
        ("p(L, N) :- append(L, L, Ys), sort(Ys, Ys), length(Ys, N).", "p(Ys) :- sort(Ys, Ys)."),
        ("p(X, Xs) :- append(Xs, [X], Xs).", "p(X, Xs) :- subtract(Xs, [X], Xs)."),
        ("p(X) :- nonvar(Y), print(X-Y).", "p(X, Y) :- nonvar(Y), print(X-Y)."),
        (
            "p(G) :- E = error(_, _), catch(G, E, true), var(E).",
            "p(G) :- catch(G, E, true), var(E).",
        ),
        ("p(L, K) :- length(L, K), K = size(L).", "p(L, K) :- length(L, K), K = 2."),
    ];
    for (wrong, right) in cases {
        assert_eq!(by_default(wrong), [Rule::ImpossibleCall], "{wrong}");
        assert_eq!(by_default(right), [], "{right}");
    }
}

#[test]
fn further_small_slips_get_their_own_rule() {
    let cases = [
        ("p(Name) :- format(\"Hello ~w~n\", Name, []).", Rule::FormatArguments),
        ("p(A, B) :- print_message(error, format('~w', [A, B])).", Rule::FormatArguments),
        ("p(M, S) :- format(string(S), '~d:~d', [M, S]).", Rule::ImpossibleCall),
        ("p(0) :- !. p(N) :- N1 is N - 1, print(N1), p(N).", Rule::StaleVariable),
        ("p(N, G) :- ( N > 5 -> R = pass ; nl ), atom_string(R, G).", Rule::UnboundInput),
    ];
    for (text, rule) in cases {
        assert_eq!(by_default(text), [rule], "{text}");
    }
}

/// The number of a rule's findings in some files: by default, and where it is named.
fn counts(rule: Rule, texts: &[&str]) -> [usize; 2] {
    let files = texts.iter().enumerate().map(|(at, text)| (format!("{at}.pl"), *text));
    let program = Program::new(Project::from_texts(files), &[]);
    [CheckOptions::default().check(&program), check(&program, &[rule])]
        .map(|all| all.iter().filter(|it| it.rule() == rule).count())
}

#[test]
fn a_singleton_is_judged_by_its_clause_whatever_other_files_have() {
    let harmful = [
        "p(Items, N) :- length(Items, N), store(Itmes).",
        "p(Item) :- assertz(seen(Item, When)).",
        "p(Link0, Out) :- atom_concat(a, Link0, Link), format(atom(Out), '~w', [Link0]).",
        "p(Text, Name) :- upcase_atom(Text, Upper).",
        "p(Items, Out) :- length(Items, N), maplist(scale(N), Values, Out).",
        "p(Goal, Out) :- solve(G, Steps), Out = Steps.",
        "p(Term) :- is_open(Stream), close(Stream).",
        "p(Q, R) :- ( atom(Q) -> atom_codes(Q, Codes) ; name(Q, Codes), R = Codes ).",
        "p(leaf, 0). p(node(Left, Right), D) :- p(Left, E), D is E + 1.",
        "main :- p([1], 0, S), print(S). p([], Sum, Total). p([X|T], A, S) :- B is A + X, p(T, B, C), S is C.",
    ];
    let harmless = [
        "p([], Unit, 0). p([_|T], Unit, N) :- p(T, Unit, M), N is M + Unit.",
        "p(Pairs, Key) :- member(Key-Value, Pairs).",
        "p(Term, N) :- functor(Term, Name, N).",
        "p(A, B) :- atom_length(A, Width1), atom_length(B, Width2).",
        "p(Request) :- print(hello).",
    ];
    let careless = "q(A, B). r(A, B). s(A, B). t(A, B). u(A, B). v(A, B).";
    let found = |text, other| counts(Rule::SingletonVariable, &[text, other])[0];
    for text in harmful {
        assert_eq!([found(text, "q."), found(text, careless)], [1, 1], "{text}");
    }
    for text in harmless {
        assert_eq!(found(text, careless), 0, "{text}");
    }
    // Where they are rare, one in a goal is new.
    assert_eq!(harmless.map(|text| found(text, "q.")), [0, 1, 1, 1, 0]);
    assert_eq!(counts(Rule::SingletonVariable, &[harmless[4]]), [1, 1]);
}

#[test]
fn among_many_marked_arguments_an_unused_one_must_lose_a_result() {
    let marked = "m(X, _, _, _, _, _, _, _, _) :- print(X).";
    let idle = "p([], _). p([X|T], U) :- print(X), p(T, U).";
    let lost =
        "q(L) :- s(L, 0, S), print(S). s([], _, 0). s([X|T], A, S) :- B is A + X, s(T, B, S).";
    assert_eq!(counts(Rule::UnusedArgument, &[idle]), [1, 1]);
    assert_eq!(counts(Rule::UnusedArgument, &[idle, marked]), [0, 9]);
    assert_eq!(counts(Rule::UnusedArgument, &[lost, marked]), [1, 9]);
}

#[test]
fn loose_files_beside_modules_may_be_in_another_language() {
    let loose = ["p :- p.", "q(Name) :- print(Nmae).", "r :- assertz(seen(Item)).", "s."];
    let modules = ["a", "b", "c", "d", "e"].map(|name| format!(":- module({name}, [])."));
    let all: Vec<&str> = modules.iter().map(String::as_str).chain(loose).collect();
    assert_eq!(counts(Rule::NeverSucceeds, &loose), [1, 1]);
    assert_eq!(counts(Rule::NeverSucceeds, &all), [0, 1]);
    assert_eq!(counts(Rule::SingletonVariable, &all), [1, 2]);
}

#[test]
fn a_missing_clause_is_reported_once_in_a_file() {
    let text = "p(f(X)) :- print(X). q :- p(g(1)). r :- p(g(2)).";
    assert_eq!(counts(Rule::ImpossibleCall, &[text]), [1, 2]);
}

#[test]
fn an_input_that_every_call_binds_is_tested_and_not_produced() {
    let text = "%! small(+Code)\nsmall(Code) :- between(1, 9, Code).\n";
    assert_eq!(counts(Rule::ContradictedMode, &[text]), [1, 1]);
    assert_eq!(counts(Rule::ContradictedMode, &[&format!("{text}p :- small(3).")]), [0, 1]);
}

#[test]
fn customs_of_working_code_are_left_alone() {
    for text in [
        "p([], [], []). p([H|T], [H|Evens], Odds) :- p(T, Odds, Evens).",
        "p([], L, L). p([H|T], L, [H|R]) :- p(L, T, R).",
        "p(not(Class), Class) :- !. p(Class, not(Class)). q(Y) :- p(not(a), Y), p(not(b), Y).",
        "bool(X) :- X = true. bool(X) :- X = false. p(V) :- number(V), \\+ bool(V).",
        "p(User) :- debug(login(User), '~w', [User]), ansi_format(fg(User), '~w', [User]).",
    ] {
        assert_eq!(by_default(text), [], "{text}");
    }
    assert_eq!(by_default("p(L, R) :- append(a, L, R)."), [Rule::ImpossibleCall]);
}

#[test]
fn a_module_among_tests_that_is_no_test_is_their_input() {
    let count = |path: &str, more: &str| {
        let modules = ["a", "b", "c", "d", "e"]
            .map(|it| (format!("{it}.pl"), format!(":- module({it}, []).")));
        let own = (path.to_owned(), format!(":- module(m, []). p :- p. {more}"));
        let program = Program::new(Project::from_texts(modules.into_iter().chain([own])), &[]);
        CheckOptions::default().check(&program).len()
    };
    assert_eq!(count("tests/sample.pl", ""), 0);
    assert_eq!(count("tests/sample.pl", ":- begin_tests(u). test(t) :- p. :- end_tests(u)."), 1);
    assert_eq!(count("tests/test_p.pl", ""), 1);
    assert_eq!(count("src/sample.pl", ""), 1);
}

#[test]
fn a_name_may_belong_to_a_library_or_a_system_that_is_not_here() {
    let calls = |text: &str| keys(Rule::WrongArity, text).len();
    assert_eq!(calls("p(X) :- minimize(X)."), 1);
    assert_eq!(calls(":- use_module(library(elsewhere)). p(X) :- minimize(X)."), 0);
    assert_eq!(calls("a(F, _) :- a(F). b(F, _) :- b(F)."), 2);
    assert_eq!(calls("a(F, _) :- a(F). b(F, _) :- b(F). c(F, _) :- c(F)."), 0);
}

#[test]
fn a_directive_that_an_expansion_may_replace_is_no_impossible_call() {
    let text = "kind(L) :- length(L, _). :- kind(shape/1).";
    let count = |more: &str| keys(Rule::ImpossibleCall, &format!("{more} {text}")).len();
    assert_eq!(count(""), 1);
    assert_eq!(count("term_expansion((:- other(X)), fact(X))."), 1);
    assert_eq!(count("term_expansion((:- D), Facts) :- declare(D, Facts)."), 0);
}

#[test]
fn a_directive_that_only_an_expansion_carries_out_may_define_what_it_names() {
    let count = |body: &str, name: &str| {
        let text = format!("wrap(L) :- {body}. :- wrap([{name}(int)]). sync(X) :- sync(X, _).");
        keys(Rule::WrongArity, &text).len()
    };
    let refusal = "throw(error(context_error(nodirective, wrap(L)), _))";
    assert_eq!(count("print(L)", "sync"), 1);
    assert_eq!(count(refusal, "other"), 1);
    assert_eq!(count(refusal, "sync"), 0);
}

fn messages(files: &[(&str, &str)]) -> Vec<String> {
    let program = Program::new(Project::from_texts(files.iter().copied()), &[]);
    CheckOptions::default().check(&program).iter().map(|it| it.message().to_owned()).collect()
}

#[test]
fn a_repeated_cause_is_one_finding_that_names_the_other_lines() {
    let text = "p(L) :- vanished(L, 1).\nq(L) :- vanished(L, 2).\nr(L) :- vanished(L, 3).";
    let told = "vanished/2 is not defined (likewise on lines 2 and 3)";
    assert_eq!(messages(&[("a.pl", text)]), [told]);
    assert_eq!(counts(Rule::UndefinedPredicate, &[text, "s."]), [1, 3]);
    let allowed = text.replacen('\n', " % hornflow: allow(undefined-predicate)\n", 1);
    assert!(messages(&[("a.pl", &allowed)])[0].ends_with("(likewise on line 3)"));
}

#[test]
fn like_slips_with_their_own_mends_are_each_a_finding() {
    let text = "p(L) :- lenght(L, 1).\nq(L) :- lenght(L, 2).";
    assert_eq!(messages(&[("a.pl", text)]), ["lenght/2 is not defined; did you mean length/2?"; 2]);
}

#[test]
fn different_words_may_have_one_cause() {
    for (rule, text) in [
        (Rule::UndefinedPredicate, ":- module(m, [gone/1, lost/2]). p."),
        (Rule::FormatArguments, "p :- debug(a, 'One', true), debug(a, 'Two', true)."),
        (Rule::UnboundInput, "p(A, B) --> As, Bs, { atom_codes(A, As), atom_codes(B, Bs) }."),
        (
            Rule::UnusedArgument,
            "p([], _U). p([_|T], U) :- p(T, U). q([], _U). q([_|T], U) :- q(T, U).",
        ),
        (Rule::ContradictedMode, "%! p(+A)\np(A, M) :- print(A-M).\n%! q(+A)\nq(A, M) :- p(A, M)."),
    ] {
        assert_eq!(counts(rule, &[text]), [1, 2], "{text}");
    }
    let variables = "p(X) :- X is N + 1.\nq(X) :- X is N + 2.\nq(X) :- X is N + 3.";
    assert_eq!(counts(Rule::UnboundInput, &[variables]), [2, 3]);
    let templates = "p(A) :- format('One', [A]), format('Two', [A]).";
    assert_eq!(counts(Rule::FormatArguments, &[templates]), [2, 2]);
}

#[test]
fn a_custom_of_another_system_is_a_habit_the_third_time() {
    for (rule, clause) in [
        (Rule::ImpossibleCall, "p@(A, B) :- append(\"a@\", A, B)."),
        (Rule::FormatArguments, "p@(N) :- format('%@d', [N])."),
        (Rule::NeverSucceeds, "p@(A) :- p@(A)."),
    ] {
        let text = |count| {
            String::from_iter((0..count).map(|at: u32| clause.replace('@', &at.to_string()) + "\n"))
        };
        assert_eq!(counts(rule, &[&text(2)]), [1, 2], "{clause}");
        assert_eq!(counts(rule, &[&text(3)]), [0, 3], "{clause}");
    }
}

#[test]
fn a_namesake_in_another_folder_counts_only_if_something_links_the_files() {
    let count = |path, text| messages(&[("a/a.pl", text), (path, "split([], []). other.")]).len();
    assert_eq!(count("b/b.pl", "p :- split([])."), 0);
    assert_eq!(count("b/b.pl", "p :- split(3, _)."), 0);
    assert_eq!(count("a/b.pl", "p :- split([])."), 1);
    assert_eq!(count("b/b.pl", "p :- other, split([])."), 1);
    assert_eq!(count("b/b.pl", ":- ensure_loaded('../b/b'). p :- split([])."), 1);
}

#[test]
fn unknown_names_that_are_in_use_or_many_are_defined_out_of_sight() {
    let module = |name, body| format!(":- module({name}, []). p :- {body}.");
    let count = |texts: &[&str]| counts(Rule::UndefinedPredicate, texts);
    assert_eq!(count(&[&module("a", "config(1)"), &module("b", "nl")]), [1, 1]);
    assert_eq!(count(&[&module("a", "config(1)"), &module("b", "config(2)")]), [0, 2]);
    assert_eq!(count(&[&module("a", "db_open, db_query")]), [2, 2]);
    assert_eq!(count(&[&module("a", "db_open, db_query, db_commit, lenght(_, _)")]), [1, 4]);
}

#[test]
fn an_open_world_may_give_a_library_name_other_arguments() {
    let count = |goal| counts(Rule::WrongArity, &[&format!(":- use_module(absent). p :- {goal}.")]);
    assert_eq!(count("last(_, _, _)"), [0, 1]);
    assert_eq!(count("last(_)"), [1, 1]);
    assert_eq!(count("erase(_, _)"), [0, 1]);
    assert_eq!(counts(Rule::WrongArity, &["p :- catch(erase(_, _), _, fail)."]), [1, 1]);
}

#[test]
fn a_name_that_is_called_often_is_known_enough_to_be_misspelt() {
    let count = |name: &str| {
        let calls = format!("db_get_row(1), db_get_row(2), db_get_row(3), {name}(4)");
        keys(Rule::UndefinedPredicate, &format!(":- use_module(absent). p :- {calls}.")).len()
    };
    assert_eq!([count("db_get_rwo"), count("db_gte_row"), count("db_set_row")], [1, 1, 0]);
    assert_eq!(keys(Rule::UndefinedPredicate, ":- begin_model. p :- fomat('a'), cold.").len(), 1);
}

#[test]
fn a_template_that_describes_no_predicate_is_out_of_date() {
    let told = |text| messages(&[("a.pl", text)]);
    assert_eq!(
        told("%! pad(+Text, -Padded)\npad(T, N, T-N)."),
        ["this template lists 2 arguments, but pad/3 has 3"]
    );
    assert_eq!(
        told("%! fill(+Text, -Padded)\npad(Text, Text)."),
        ["this template is for `fill`, but stands above pad/2"]
    );
    for text in [
        "%! pad(+Text, -Padded)\npad(T, N, T-N).\npad(T, T).",
        "%! pad(+Text)\npad(T, [T|S], S).\nq --> pad(a).",
        "%! fill(+Text, -Padded)\npad(A, A).",
        "%! fill(+Text, -Padded)\n:- use_foreign_library(fill).\npad(Text, Text).",
        "%! pad(+Map:map<K,V>)\npad([]).",
        "% pad(Text, Padded).\npad(T, N, T-N).",
    ] {
        assert_eq!(told(text), [""; 0], "{text}");
    }
}

#[test]
fn a_declaration_is_to_blame_if_only_another_arity_is_used() {
    let text = ":- dynamic seen/1. p(K) :- \\+ seen(K, _), assertz(seen(K, 1)).";
    assert_eq!(
        messages(&[("a.pl", text)]),
        ["seen/1 is declared dynamic, but only seen/2 is used"]
    );
    assert_eq!(by_default(&format!(":- dynamic seen/2. {text}")), []);
    assert_eq!(by_default(&format!("{text} q :- seen(a).")), []);
}

#[test]
fn a_goal_and_a_template_in_each_others_place_are_found() {
    assert_eq!(by_default("d(1). p(L) :- findall(d(X), X, L)."), [Rule::UnboundInput]);
    assert_eq!(by_default("p(Out) :- format(Out, 'done~n')."), [Rule::FormatArguments]);
    assert_eq!(by_default("p :- format('~w', '~n')."), []);
    assert_eq!(by_default("p(Cs, X) :- phrase(Cs, word(X))."), [Rule::ImpossibleCall]);
    assert_eq!(by_default("p(G, X) :- phrase(G, [X]), call(G, word(X), [])."), []);
}

#[test]
fn what_working_code_often_has_needs_its_rule_named() {
    for (rule, text) in [
        (Rule::NeverSucceeds, "CLAUSES p([]).\np([_|T]) :- p(T).\n"),
        (
            Rule::SwappedArguments,
            "p(A, B) :- q(\"x\", A, B), q(A, \"y\", B). q(L, M, N) :- length(L, N), print(M).",
        ),
        (
            Rule::ImpossibleCall,
            ":- begin_tests(u). test(t, fail) :- length(L, L). :- end_tests(u).",
        ),
        (Rule::UnboundOutput, "m :- p(F, 1), print(F). p(F, N) :- ( N > 0 -> F = 1 ; nl )."),
    ] {
        let [default, named] = counts(rule, &[text]);
        assert!(default == 0 && named > 0, "{text}");
    }
}

#[test]
fn results_and_siblings_are_not_taken_for_slips() {
    for text in [
        "n(X, Y) :- ( X > 0 -> member(Y, [1]) ; Z is Y, print(Z) ). p(X) :- n(X, Y), print(Y).",
        "e(A, S, S-A). p(A, B, V, V0) :- e(A, V, V1), e(B, V, V2), V1 @> V2, V0 = V.",
        "todo(a) :- fail. p :- todo(b).",
        "p(Lists, N) :- findall(N, (member(L, Lists), length(L, N)), N).",
        "p(a, _Size, _Card). p(b, Card, Size) :- Card < Size. q(Card, Size) :- p(b, Card, Size).",
        "term_expansion(A, B) :- copy_term(A, B). p(X, S) :- member(X, stack^S).",
        "p(N) :- compound_name_arguments(a(), N, _).",
    ] {
        assert_eq!(by_default(text), [], "{text}");
    }
    let habit = "p(X, Y) :- print(X).\np(a, b).\n".repeat(6);
    assert_eq!(by_default(&format!("{habit}q([Move|Moves]) :- print(Move).")), []);
}

#[test]
fn a_clause_that_another_file_could_not_read_may_define_a_name() {
    let count = |unread| {
        counts(Rule::WrongArity, &["p :- verb(a, b).", &format!("verb(a).\n{unread}(a, b c).\n")])
    };
    assert_eq!([count("noun"), count("verb")], [[1, 1], [0, 1]]);
}

#[test]
fn a_variable_that_is_used_later_is_no_result_where_other_calls_bind_it() {
    let text = "n(X, Y) :- ( X > 0 -> print(X) ; Z is Y, print(Z) ). p(X) :- n(X, Y), print(Y).";
    assert_eq!(counts(Rule::UnboundInput, &[text, "q :- n(1, 2)."]), [1, 1]);
    assert_eq!(counts(Rule::UnboundInput, &[text, "q :- n(1, _)."]), [0, 0]);
    assert_eq!(counts(Rule::UnboundInput, &[&text.replace("print(Y)", "Y is 2")]), [1, 1]);
}

#[test]
fn in_an_open_world_a_lone_name_is_matched_with_its_kin() {
    let count = |text: &str| {
        counts(Rule::UndefinedPredicate, &[&format!(":- use_module(absent). {text}")])[0]
    };
    for (wrong, right) in [
        ("p :- show_row_(1). show_row(_).", "show_row(X) :- show_row_(X)."),
        ("p :- isEmptyRow(1). is_empty_row(_).", "p :- show_row1(1). show_row2(_)."),
        ("p :- read_one_row(1). read_row(_).", "p :- read_one_row(1), read_row(2). read_row(_)."),
        ("p :- is_unmber(1). is_number(_).", "p :- set_number(1). get_number(_)."),
        ("p :- hooks:covert(1). hooks:convert(_).", "p :- hooks:revert(1). hooks:convert(_)."),
        ("p :- chek_row(1). check_row(_).", "p :- xcheck_row(1). check_row(_)."),
    ] {
        assert_eq!([count(wrong), count(right)], [1, 0], "{wrong}");
    }
}

#[test]
fn a_lone_call_is_compared_with_a_module_that_no_load_shows() {
    let other = ":- module(rows, [merge_rows/2]). merge_rows(X, X).";
    let caller = |goal| format!(":- module(a, []). :- use_module(absent). p :- {goal}.");
    assert_eq!(counts(Rule::WrongArity, &[&caller("merge_rows(1)"), other]), [1, 1]);
    assert_eq!(counts(Rule::UndefinedPredicate, &[&caller("mege_rows(1, _)"), other]), [1, 1]);
    assert_eq!(counts(Rule::WrongArity, &[&caller("merge_rows(1, _)"), other]), [0, 0]);
}

#[test]
fn a_stored_term_that_nothing_reads_is_compared_with_the_dynamic_predicates() {
    let text = ":- dynamic seen_nodes/1. p(X) :- assertz(seen_node(X)). q(X) :- seen_nodes(X).";
    assert_eq!(by_default(text), [Rule::UndefinedPredicate]);
    assert_eq!(by_default(&format!("{text} r(X) :- seen_node(X).")), []);
}

#[test]
fn a_last_fact_with_an_argument_too_few_is_a_stray() {
    let text = |last| {
        format!(":- module(a, [p/2]). p(X, Y) :- q(X, Y, 1). q(f(X), X, N) :- N > 0, !. {last}")
    };
    assert_eq!(counts(Rule::WrongArity, &[&text("q(X, X).")]), [1, 1]);
    assert_eq!(counts(Rule::WrongArity, &[&text("q(X, Y) :- q(X, Y, 0).")]), [0, 0]);
}

#[test]
fn an_unknown_operator_is_reported_only_on_request() {
    let text = ":- op(700, xfx, ::). p(W) :- W :: noun.";
    assert_eq!(counts(Rule::UndefinedPredicate, &[text]), [0, 1]);
}

#[test]
fn a_branch_that_does_other_work_needs_no_undocumented_result() {
    let text =
        |branch| format!("p(X, Y) :- ( X > 0 -> Y = 1 ; {branch} ). q :- p(1, Y), print(Y).");
    assert_eq!(counts(Rule::UnboundOutput, &[&text("X < 0")]), [1, 1]);
    assert_eq!(counts(Rule::UnboundOutput, &[&text("assertz(low(X))")]), [0, 1]);
}

#[test]
fn a_built_in_that_gives_a_value_is_not_said_to_lack_it() {
    for text in [
        "p :- working_directory(Old, Old), print(Old).",
        "p :- read_line_to_string(user_input, S), number_string(N, S), between(1, 9, N).",
    ] {
        assert_eq!(by_default(text), [], "{text}");
    }
}

#[test]
fn the_template_of_an_earlier_findall_is_no_value() {
    let text = "p :- findall(Id, id(Id), Ids), forall(member(F, Ids), (print(F), drop(Id))).
        id(1). drop(X) :- retractall(row(X)).";
    assert_eq!(by_default(text), [Rule::UnboundInput]);
}

#[test]
fn a_built_in_with_a_new_variable_or_a_list_of_choices_in_the_wrong_place_is_swapped() {
    for (wrong, right) in [
        (
            "p(A, B) :- compare(A, B, Comp), print(Comp).",
            "p(A, B) :- compare(Comp, A, B), print(Comp).",
        ),
        ("p(Op) :- member([<, >], Op).", "p(Pairs) :- member([a, b], Pairs)."),
    ] {
        assert_eq!(by_default(wrong), [Rule::SwappedArguments], "{wrong}");
        assert_eq!(by_default(right), [], "{right}");
    }
}

#[test]
fn a_value_that_is_computed_after_its_use_comes_too_late() {
    let text = "take(_, 0, []). take([X|Xs], N, [X|Ys]) :- take(Xs, N1, Ys), N1 is N - 1.";
    assert_eq!(by_default(text), [Rule::UnboundInput]);
}

#[test]
fn a_closure_needs_only_one_of_the_arities_that_its_callee_may_give_it() {
    let run = "run(none, P, X) :- !, call(P, X). run(Extra, P, X) :- call(P, Extra, X).";
    let count = |own| counts(Rule::WrongArity, &[&format!("{run} p :- run(none, show, 1). {own}")]);
    assert_eq!(count("show(X) :- print(X)."), [0, 0]);
    assert_ne!(count("show(X, Y, Z) :- print(X-Y-Z)."), [0, 0]);
}

#[test]
fn a_marked_part_of_a_value_is_not_its_successor() {
    let text =
        "p(Items2, Vars1) :- Items2 = [Item|_Items3], q(Item, Items2, Items4), p(Items4, Vars1).";
    assert!(keys(Rule::StaleVariable, text).is_empty());
}

#[test]
fn a_test_without_options_may_pass_arguments_in_an_unusual_order() {
    let text = "pairs([], [], _). pairs([K-V|Ps], [V|Vs], K) :- pairs(Ps, Vs, K).
        :- begin_tests(pairs).
        test(all) :- pairs([], _, []), pairs([K-A], [A], K), pairs([K-A, K-B], [A, B], K),
            pairs([K-A, K-B, K-C], [A, B, C], K).
        :- end_tests(pairs).";
    assert!(keys(Rule::SwappedArguments, text).is_empty());
}

#[test]
fn a_comment_that_gives_another_arity_is_out_of_date() {
    let found = |comment: &str| {
        counts(Rule::ContradictedMode, &[&format!("{comment}\nmove(A, B, C) :- print(A-B-C).")])[0]
    };
    for comment in ["% move/2", "/* move/4 moves. */", "% move(From, To) is true if it moves"] {
        assert_eq!(found(comment), 1, "{comment}");
    }
    for comment in ["% move/3", "% move/2 calls move/3", "% move(A, B) :- true.", "% move(a, b)"] {
        assert_eq!(found(comment), 0, "{comment}");
    }
    assert_eq!(found("move(A, B) :- move(A, B, 0).\n% move/2"), 0);
}

#[test]
fn a_template_that_was_copied_to_another_predicate_is_out_of_date() {
    let [add, remove] = ["add(Item) :- assertz(has(Item)).", "remove(Item) :- retract(has(Item))."];
    let copied = format!("%! add(+Item)\n{add}\n%! add(+Item)\n{remove}");
    assert_eq!(counts(Rule::ContradictedMode, &[&copied]), [1, 1]);
    assert_eq!(
        counts(Rule::ContradictedMode, &[&format!("%! add(+Item)\n{remove}\n{add}")]),
        [0, 0]
    );
}

#[test]
fn templates_share_a_finding_only_if_they_lack_the_same_argument() {
    let text = |last| {
        format!(
            "%! p(+Item)\np(Item, Store) :- print(Item-Store).\n%! q(+Item)\nq(Item, {last}) :- print(Item-{last})."
        )
    };
    assert_eq!(counts(Rule::ContradictedMode, &[&text("Store")]), [1, 2]);
    assert_eq!(counts(Rule::ContradictedMode, &[&text("Depth")]), [2, 2]);
}

#[test]
fn a_long_term_has_the_arity_of_all_others_of_its_name() {
    let others = "a(game(A,_,_,_,_), A). b(game(_,B,_,_,_), B). c(game(_,_,C,_,_), C). d(game(_,_,_,D,_), D).";
    let found = |last| keys(Rule::WrongArity, &format!("{others} {last}"));
    assert_eq!(found("e(G, E) :- G = game(_,_,_,E)."), ["e/2 term game/4"]);
    assert!(found("e(game(_,_,_,E), E). f(game(F,_,_,_), F).").is_empty());
}

#[test]
fn a_module_that_exports_one_arity_keeps_the_other_to_itself() {
    let library = ":- module(tools, [find/2]). find(A, B) :- find(A, B, _). find(A, A, A).";
    let user = ":- module(app, []). :- use_module(tools). :- use_module(gone). p(A, B, C) :- find(A, B, C).";
    let found = messages(&[("tools.pl", library), ("app.pl", user)]);
    assert_eq!(found, ["find/3 is not defined, but find/2 is"]);
}

#[test]
fn what_is_often_meant_needs_its_rule_named() {
    let question = "ill :- has(fever). has(cough) :- print(a). has(rash) :- print(b).";
    assert_eq!(counts(Rule::ImpossibleCall, &[question]), [0, 1]);
    let logging = |name| format!(":- module({name}, []). p :- debuc(a, b, []), debuc(c, d, []).");
    assert_eq!(counts(Rule::UndefinedPredicate, &[&logging("a"), &logging("b")]), [0, 4]);
    let foreign = ":- module(f, []). :- use_foreign_library(solver).";
    let caller = ":- module(m, [p/0]). p :- solver_reset.";
    assert_eq!(counts(Rule::UndefinedPredicate, &[caller, foreign]), [0, 1]);
    assert_eq!(counts(Rule::UndefinedPredicate, &[caller]), [1, 1]);
    let checked =
        ":- begin_tests(t). test(a) :- total([1], N), N is 1. :- end_tests(t). total(L, L).";
    assert_eq!(counts(Rule::UnboundInput, &[checked])[0], 0);
    let expanded = ":- op(1200, xfx, -->>). len(L, N) :- len(0, N, L, []). len -->> [].";
    assert_eq!(counts(Rule::WrongArity, &[expanded]), [0, 0]);
    let tried = "p(S0, S) :- ( step(S0, _S1) -> step(S0, S) ; S = S0 ). step(A, B) :- B is A + 1.";
    assert_eq!(counts(Rule::StaleVariable, &[tried]), [0, 1]);
}

#[test]
fn a_collected_variable_must_come_from_the_goal() {
    let found = |text| counts(Rule::UnboundInput, &[text]);
    assert_eq!(found("p(L, R) :- findall(K-V, member(K, L), R)."), [1, 1]);
    assert_eq!(found("p(L, V, R) :- findall(K-V, member(K, L), R)."), [0, 0]);
    assert_eq!(found("p(L, R) :- findall(edge(K, V)-V, member(K, L), R)."), [0, 0]);
    assert_eq!(found("p(L, N) :- findall(V, member(_, L), R), length(R, N)."), [0, 1]);
}

#[test]
fn a_copied_goal_that_kept_its_inputs_or_its_result_is_stale() {
    let found = |body| {
        let text = format!("p(S0, T, R) :- {body}. add(X, A, B) :- B is A + X.");
        keys(Rule::StaleVariable, &text).iter().filter(|it| it.contains("repeated call")).count()
    };
    assert_eq!(found("length(S0, A), length(S0, B), R = A-B-T"), 1);
    assert_eq!(found("arg(1, T, A), arg(1, T, B), R = A-B-S0"), 1);
    assert_eq!(found("add(1, S0, S1), add(T, S0, S1), R = S1"), 1);
    assert_eq!(found("length(S0, A), length(T, B), R = A-B"), 0);
    assert_eq!(found("member(A, T), member(B, T), R = A-B-S0"), 0);
    assert_eq!(found("between(1, T, A), between(1, T, B), R = A-B-S0"), 0);
    assert_eq!(found("add(1, S0, S1), add(T, S0, S1), R = agreed"), 0);
}

#[test]
fn a_result_of_a_built_in_is_neither_its_input_nor_its_options() {
    let found = |body| keys(Rule::ImpossibleCall, &format!("p(T) :- {body}.")).len();
    assert_eq!(found("format_time(string(T), '%F', T)"), 1);
    assert_eq!(found("format_time(string(S), '%F', T), print(S)"), 0);
    assert_eq!(found("alarm(T, nl, [remove(true)])"), 1);
    assert_eq!(found("alarm(T, nl, _, [remove(true)])"), 0);
}

#[test]
fn a_wrong_meta_predicate_declaration_is_blamed_and_its_closures_are_not() {
    let text = |count| {
        format!(
            ":- meta_predicate run({count}, ?). run(G, X) :- call(G, X). p :- run(show, 1). show(X) :- print(X)."
        )
    };
    let told =
        "`meta_predicate` declares argument 1 (`G`) of run/2 as `2`, but it is called with 1 more";
    assert_eq!(messages(&[("a.pl", &text(2))]), [told]);
    assert!(messages(&[("a.pl", &text(1))]).is_empty());
    let both = ":- meta_predicate run(2, ?). run(G, X) :- call(G, X), call(G, X, _).";
    assert!(keys(Rule::ContradictedMode, both).is_empty());
}

#[test]
fn minor_findings_are_for_one_file_or_a_small_program() {
    let many: String = (0..40).map(|n| format!("fact{n}. ")).collect();
    let minor = [
        (
            Rule::UnusedArgument,
            "p(Items, Unit) :- q(Items, Unit). q([], _). q([_|T], U) :- q(T, U). r :- p([], cm).",
        ),
        (Rule::UnboundOutput, "%! p(+X, -Y)\np(X, Y) :- ( X > 0 -> Y = 1 ; true )."),
        (Rule::ImpossibleCall, "p(C) :- member(C, \"aeiou\")."),
    ];
    for (rule, text) in minor {
        assert_eq!(counts(rule, &[&format!("{text} {many}")])[0], 1, "{text}");
        assert_eq!(counts(rule, &[text, "few."])[0], 1, "{text}");
        let [by_default, named] = counts(rule, &[text, &many]);
        assert!(by_default == 0 && named > 0, "{text}");
    }
}

#[test]
fn a_lone_arity_in_a_head_and_a_call_for_all_answers_need_their_rules_named() {
    let others = "a(game(A,_,_,_,_), A). b(game(_,B,_,_,_), B). c(game(_,_,C,_,_), C). d(game(_,_,_,D,_), D).";
    assert_eq!(counts(Rule::WrongArity, &[others, "e(game(_,_,_,E), E)."]), [0, 1]);
    assert_eq!(counts(Rule::WrongArity, &[others, "e(G, E) :- G = game(_,_,_,E)."]), [1, 1]);
    let all = "p(L) :- findall(I-M, q(I, M), L). r(M) :- q(1, M). q(I, M) :- I > 0, M = a. q(I, b) :- print(I).";
    assert_eq!(counts(Rule::UnboundInput, &[all]), [0, 1]);
}

#[test]
fn an_import_from_a_missing_file_is_not_the_librarys_predicate() {
    let text =
        |from| format!(":- use_module({from}, [option/2]). p :- option('--dir', D), print(D).");
    assert_eq!(by_default(&text("app(options)")), []);
    assert_ne!(by_default(&text("library(option)")), []);
}

#[test]
fn a_tabled_negation_is_a_way_out_of_a_recursion() {
    let text = |goal| format!(":- table s/1. s(P) :- q(P), {goal}. q(1).");
    assert_eq!(by_default(&text("tnot(s(P))")), []);
    assert_eq!(by_default(&text("once(s(P))")), [Rule::NeverSucceeds]);
}

#[test]
fn a_call_far_from_a_librarys_arity_is_a_slip_if_it_is_lone_and_has_arguments() {
    let many: String = (0..40).map(|n| format!("fact{n}. ")).collect();
    for other in ["few.", &many] {
        let found = |text| counts(Rule::WrongArity, &[text, other]);
        assert_eq!(found("p(A, B, C) :- tell(A, B, C)."), [1, 1]);
        assert_eq!(found("p(A, B, C) :- tell(A, B, C), tell(C, B, A)."), [0, 2]);
        assert_eq!(found("p :- append."), [1, 1]);
        assert_eq!(found("p :- atom_length."), [0, 1]);
    }
}

#[test]
fn a_name_in_another_style_is_a_slip_twice_in_one_file() {
    let found = |name| {
        let calls = format!("p(A, B) :- {name}(A), {name}(B).");
        let text = format!(":- use_module(gone). is_empty_row([]). {calls}");
        counts(Rule::UndefinedPredicate, &[&text])[0]
    };
    assert_eq!(["isEmptyRow", "is_empty_row1"].map(found), [2, 0]);
}

#[test]
fn in_an_open_world_a_predicate_may_wrap_one_with_another_last_letter() {
    let text = "store_s(X) :- store_i(X).";
    assert_eq!(counts(Rule::UndefinedPredicate, &[text]), [1, 1]);
    let open = format!(":- use_module(gone). {text}");
    assert_eq!(counts(Rule::UndefinedPredicate, &[&open]), [0, 1]);
}

#[test]
fn a_stray_clause_may_call_itself_but_does_not_start_its_neighbour() {
    let text = "p(L, N) :- size(L, 0, N). size([], N, N). size([_|T], N) :- size(T, N).";
    assert_eq!(keys(Rule::WrongArity, text), ["size/2 stray clause"]);
    let text = "go(a) :- nl. go :- go(a). go(b) :- nl.";
    assert!(keys(Rule::WrongArity, text).is_empty());
}

#[test]
fn an_acronym_tells_a_role_but_not_to_the_first_baselines() {
    let text = "join(URL, Base, Base-URL). p(URL, Base) :- join(Base, URL, All), print(All).";
    let program = Program::new(Project::from_texts([("a.pl", text)]), &[]);
    let findings = CheckOptions::default().check(&program);
    let [only] = &findings[..] else { panic!("{findings:?}") };
    assert!(only.rule() == Rule::SwappedArguments && only.is_later_kind());
}

#[test]
fn most_other_calls_outvote_the_names_of_one() {
    let text = |last| {
        format!(
            ":- dynamic has/2.
             a(Plan, Node) :- has(Plan, Node), nl.  b(Plan, Goal) :- has(Plan, Goal), nl.
             c(Plan, Step) :- has(Plan, Step), nl.  d(Step, Plan) :- has({last}), nl."
        )
    };
    let found = ["d/2 call of has/2, arguments 1 and 2"];
    assert_eq!(keys(Rule::SwappedArguments, &text("Step, Plan")), found);
    assert!(keys(Rule::SwappedArguments, &text("Plan, Step")).is_empty());
}

#[test]
fn a_head_ignores_the_position_that_the_others_ignore() {
    let text = |last| {
        format!(
            "run(a, _, Table, R) :- get(Table, R).  run(b, _, Table, R) :- put(Table, R).
             run(c, Kind, Table, R) :- call(Kind, Table, R).  run(d, {last}, R) :- del(Table, R)."
        )
    };
    assert_eq!(keys(Rule::SwappedArguments, &text("Table, _")), ["run/4 head, arguments 2 and 3"]);
    assert!(keys(Rule::SwappedArguments, &text("_, Table")).is_empty());
}

#[test]
fn the_name_of_a_file_is_not_its_stream() {
    let slips = [
        "p(File, T) :- open(File, read, In), read(In, T), close(File).",
        "p(File, T) :- open(File, write, Out, [type(text)]), writeq(File, T), close(Out).",
    ];
    let meant = [
        "p(File, T) :- open(File, read, In), read(In, T), close(In).",
        "p(File, T) :- open(File, read, _, [alias(File)]), read(File, T), close(File).",
        "p(File, Options) :- open(File, read, _, Options), close(File).",
        "p(From, T) :- ( exists_file(From) -> open(From, read, In), read(In, T) ; read(From, T) ).",
    ];
    assert_eq!(slips.map(by_default), [[Rule::ImpossibleCall]; 2]);
    assert_eq!(meant.map(by_default), [[]; 4]);
}

#[test]
fn a_stream_is_not_opened_twice() {
    let found = |between| {
        let text =
            format!("p(A, B) :- open(A, read, S), close(S){between} open(B, read, S), close(S).");
        by_default(&text)
    };
    assert_eq!([",", ";"].map(found), [vec![Rule::ImpossibleCall], vec![]]);
}

#[test]
fn these_singletons_are_slips_where_others_are_a_habit() {
    let habit = "a(X). b(X). c(X).";
    let found = |text| counts(Rule::SingletonVariable, &[text, habit])[0];
    for slip in [
        "p(_) :- print_message(warning, no_command(Command)).",
        "p(Link) :- look_up(Link, Time, Pose), print(Pose).",
        "p(pair(a, Item), R) :- has(Item1, Part), has(Part, Item1), R = Part.",
        "p(a, ContName) :- has(x, name(ContainerName)).",
    ] {
        assert_eq!(found(slip), 1, "{slip}");
    }
    for meant in [
        "p :- look_up(Key, Pose), print(Pose).",
        "p :- assertz(user:(same(X) :- true)).",
        "p(Depth, Depth1) :- Depth2 is Depth + 1, print(Depth2).",
    ] {
        assert_eq!(found(meant), 0, "{meant}");
    }
}

#[test]
fn what_the_system_allows_is_no_finding() {
    for fine in [
        "pi is 3.14. p(X, Y) :- Y is X + 1.",
        "p(Body, N) :- call_dcg(Body, n(0), n(N)).",
        "p(Name) :- open_resource(Name, image, In), close(In).",
        "p(T, Vs, Rest) :- term_variables(T, Vs, Tail), Tail = Rest.",
        "p(File) :- file_base_name(File, Base), file_name_extension(Name, _, Base), print(Name).",
        ":- _.",
    ] {
        assert_eq!(by_default(fine), [], "{fine}");
    }
    assert_eq!(by_default("p(Body, N) :- phrase(Body, n(0), N)."), [Rule::ImpossibleCall]);
    assert_eq!(by_default("p :- findall(a, _, _)."), [Rule::UnboundInput]);
}

#[test]
fn a_template_that_gets_other_arguments_too_has_no_wrapper() {
    let found = |other| {
        let log =
            format!("log(Kind, Text, Args) :- ( Kind == a -> format(Text, Args) ; {other} ).");
        keys(Rule::FormatArguments, &format!("{log} p :- log(b, 'Name', [1]).")).len()
    };
    assert_eq!(["nl", "format(Text, []), print(Args)"].map(found), [1, 0]);
}
