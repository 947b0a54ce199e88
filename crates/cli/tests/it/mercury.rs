//! Mercury, from source text to profiles and rewrites.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::support::{Sandbox, fixture};

/// A folder with the module `m`, which imports `imports` and exports nothing.
fn module(imports: &str, body: &str) -> Sandbox {
    let header =
        format!(":- module m.\n:- interface.\n:- implementation.\n:- import_module {imports}.\n");
    Sandbox::with(&[("m.m", &(header + body))])
}

fn list<'v>(value: &'v Value, field: &str) -> &'v [Value] {
    value[field].as_array().expect("a list")
}

fn profile(sandbox: &Sandbox) -> Vec<Value> {
    let output = sandbox.run(&["profile", ".", "--format", "json"]).succeeds().json();
    list(&output, "procedures").to_vec()
}

fn constructs() -> Vec<Value> {
    profile(&Sandbox::copy_of(&fixture("mercury/constructs")))
}

#[track_caller]
fn named<'p>(procedures: &'p [Value], name: &str) -> &'p Value {
    procedures.iter().find(|it| it["name"] == name).expect("a procedure of that name")
}

/// Such as `1>3 2>3`.
fn flows(procedure: &Value) -> String {
    let each =
        list(procedure, "interactions").iter().map(|it| format!("{}>{}", it["from"], it["to"]));
    each.collect::<Vec<_>>().join(" ")
}

fn reasons(procedure: &Value) -> Vec<&str> {
    list(procedure, "approximations").iter().filter_map(|it| it["reason"].as_str()).collect()
}

#[test]
fn sugar_has_the_profile_of_its_expansion() {
    let procedures = constructs();
    let pairs: Vec<_> = procedures
        .iter()
        .filter_map(|it| Some((it["name"].as_str()?.strip_suffix("_plain")?, it)))
        .collect();
    assert_eq!(pairs.len(), 11);
    for (name, plain) in pairs {
        let sweet = named(&procedures, name);
        assert_ne!(flows(plain), "", "{name}");
        assert_eq!((flows(sweet), &sweet["psi"]), (flows(plain), &plain["psi"]), "{name}");
    }
}

#[test]
fn constructs_have_the_flows_that_their_code_shows() {
    let procedures = constructs();
    for (name, expected) in [
        ("greet", "2>4 3>4"),
        ("pick", "2>4 3>4"),
        ("implied", "2>3"),
        ("prefix", "1>2"),
        ("keep", "2>3"),
        ("twice", "1>3 2>3"),
        ("curried", "1>3 2>3"),
        ("lambdas", "1>4 3>4"),
        ("doubled", "1>2"),
        ("swap", "1>4 3>2"),
        ("replace", "1>4 3>2"),
        ("shadowed", "2>3"),
        ("doubly_negated", "1>2"),
        ("guarded", "1>3 1>5 2>3 4>5"),
        ("size", "1>2"),
        ("double", "1>2"),
        ("whole", "1>2"),
        ("exchange", "1>4 3>2 3>4"),
    ] {
        assert_eq!(flows(named(&procedures, name)), expected, "{name}");
    }
}

#[test]
fn each_mode_takes_its_own_clauses() {
    let procedures = constructs();
    let wrapped = procedures.iter().filter(|it| it["name"] == "wrapped");
    let counts: Vec<_> = wrapped
        .map(|it| &it["interactions"][0]["counts"])
        .map(|it| (it["construct"].as_u64(), it["call"].as_u64()))
        .collect();
    assert_eq!(counts, [(Some(1), Some(0)), (Some(0), Some(1))]);
}

#[test]
fn modules_see_only_what_they_may() {
    let procedures = profile(&Sandbox::copy_of(&fixture("mercury/modules")));
    let price = named(&procedures, "price");
    assert_eq!(reasons(price), [""; 0]);
    // `*`, and the call of the `with_tax` that multiplies, divides and adds.
    assert_eq!(price["interactions"][1]["counts"]["call"], 5);
    assert_eq!(reasons(named(&procedures, "total")), ["unknown callee: print_receipt/2"]);
}

#[test]
fn modules_beside_a_file_lend_their_definitions() {
    let sandbox = Sandbox::copy_of(&fixture("mercury/modules"));
    let alone = sandbox.run(&["profile", "till.m", "--format", "json"]).succeeds().json();
    assert_eq!(
        list(&alone, "procedures"),
        [named(&profile(&sandbox), "total").clone()].map(|mut total| {
            total["file"] = "till.m".into();
            total["approximations"][0]["file"] = "till.m".into();
            total
        })
    );
}

#[test]
fn other_languages_in_a_folder_are_skipped() {
    let sandbox = module("int", ":- func one = int.  one = 1.");
    sandbox.write("view.m", "#import <Foundation/Foundation.h>\n@implementation View\n@end\n");
    sandbox.write("plot.m", "function y = plot(x)\n  y = x .* 2;\nend\n");
    let outcome = sandbox.run(&["profile", ".", "--format", "json"]).succeeds();
    assert_eq!(list(&outcome.says("Objective-C").says("MATLAB").json(), "procedures").len(), 1);
}

#[test]
fn the_other_commands_see_through_the_sugar() {
    let sandbox = Sandbox::copy_of(&fixture("mercury/constructs"));
    let json = |args: &[&str]| sandbox.run(&[args, &[".", "--format", "json"]].concat()).json();
    let clones = json(&["clones"]);
    let is_greet = |group: &&Value| group["members"][0]["name"] == "greet";
    let group = list(&clones, "groups").iter().find(is_greet).expect("a group for greet");
    assert_eq!(
        (&group["kind"], &group["members"][1]["name"]),
        (&"renamed".into(), &"greet_plain".into())
    );
    let slice = json(&["slice", "--pred", "lambdas/4", "--from", "1", "--to", "4"]);
    assert!(
        list(&slice, "points").iter().any(|point| point["line"] == 23),
        "`Factor` is on the flow"
    );
    let taint = |source| json(&["taint", "--source", source, "--sink", "write_int/3:1"]);
    assert_eq!(list(&taint("guarded/5:1"), "flows").len(), 1);
    assert_eq!(list(&taint("guarded/5:2"), "flows").len(), 0);
    let check = json(&["check", "--rule", "unused-argument"]);
    assert!(
        list(&check, "findings").iter().any(|it| it["message"].to_string().contains("lambdas/4"))
    );
}

#[test]
fn explain_graph_and_report_name_state_variables() {
    let sandbox = Sandbox::copy_of(&fixture("mercury/constructs"));
    let text = |args: &[&str]| {
        sandbox.run(&[args, &[".", "--pred", "greet/4"]].concat()).succeeds().stdout
    };
    assert!(text(&["explain"]).contains("may depend on Name and IO0"));
    assert!(text(&["graph", "--format", "dot"]).contains("IO0"));
    sandbox.run(&["report", ".", "--output", "page.html"]).succeeds();
    assert!(sandbox.read("page.html").contains("greet_plain"));
}

const OVERLOADS: [(&str, &str); 2] = [
    (
        "left.m",
        ":- module left. :- interface. :- pred get(int::in, string::in, T::in, T::out) is det.
         :- implementation. get(_, _, X, X).",
    ),
    (
        "right.m",
        ":- module right. :- interface. :- pred get(string::in, int::in, T::in, int::out) is det.
         :- implementation. get(_, N, _, N).",
    ),
];

fn with_overloads(body: &str) -> Sandbox {
    let sandbox = module("left, right", body);
    OVERLOADS.iter().for_each(|(path, text)| sandbox.write(path, text));
    sandbox
}

#[test]
fn the_flows_are_those_of_the_overload_that_types_choose() {
    let procedures = profile(&with_overloads(
        ":- pred one(int::in, int::in, int::out) is det.  one(N, X, Y) :- get(N, \"\", X, Y).
         :- pred other(int::in, int::in, int::out) is det.  other(N, X, Y) :- get(\"\", N, X, Y).",
    ));
    let assigns = |name| {
        [0, 1].map(|at| named(&procedures, name)["interactions"][at]["counts"]["assign"].as_u64())
    };
    assert_eq!(assigns("one"), [Some(0), Some(1)]);
    assert_eq!(assigns("other"), [Some(1), Some(0)]);
}

#[test]
fn a_closure_without_a_known_inst_is_approximate() {
    let procedures = profile(&module(
        "int",
        ":- type task ---> task(pred(int, int)).
         :- inst task ---> task(pred(in, out) is det).
         :- pred run(task::in(task), int::out) is det.  run(task(P), Y) :- P(1, Y).",
    ));
    assert_eq!(reasons(named(&procedures, "run")), ["goal known only at run time"]);
    assert_eq!(flows(named(&procedures, "run")), "1>2");
}

#[test]
fn a_condition_or_closure_waits_for_the_variables_that_it_shares() {
    let procedures = profile(&module(
        "int, list",
        ":- pred test(int::in, int::in, int::out) is det.
         test(A, B, Y) :- ( if X = A then Y = X else Y = 0 ), X = B + 1.
         :- func map(int, list(int)) = list(int).
         map(A, Xs) = Ys :- Ys = list.map(plus(X), Xs), X = A + 1.
         :- pred dead(int::in) is semidet.
         dead(A) :- ( if ( X > 1 ; X < 0 ) then fail else true ), X = A.",
    ));
    assert_eq!(flows(named(&procedures, "test")), "2>3");
    assert_eq!(flows(named(&procedures, "map")), "1>3 2>3");
    assert_eq!(named(&procedures, "dead")["exact"], true);
}

#[test]
fn circular_definitions_and_long_terms_end() {
    let (items, goals) =
        (vec!["X + 1"; 20_000].join(", "), vec!["!:N = !.N + 1"; 20_000].join(", "));
    let procedures = profile(&module(
        "int, list",
        &format!(
            ":- type a == {{b, b}}.  :- type b == {{a, a}}.  :- inst i == i.  :- mode m == m.
             :- pred circular(a::in(i), a::m) is det.  circular(X, Y) :- Y = X, X = {{X, X}}.
             :- func long(int) = list(int).  long(X) = [{items}].
             :- pred steps(int::in, int::out) is det.  steps(!N) :- {goals}."
        ),
    ));
    assert_eq!(named(&procedures, "circular")["exact"], false);
    assert_eq!(flows(named(&procedures, "long")), "1>2");
    assert_eq!(named(&procedures, "steps")["interactions"][0]["counts"]["call"], 20_000);
}

fn fingerprints(sandbox: &Sandbox) -> BTreeMap<String, Vec<String>> {
    let mut all = BTreeMap::<_, Vec<_>>::new();
    for it in profile(sandbox) {
        all.entry(format!("{}.{}/{}", it["module"], it["name"], it["arity"]))
            .or_default()
            .push(it["psi"].to_string());
    }
    all
}

#[test]
fn normalize_keeps_every_psi_and_converges() {
    for folder in ["mercury/constructs", "mercury/rewrite"] {
        let sandbox = Sandbox::copy_of(&fixture(folder));
        let before = fingerprints(&sandbox);
        let done = sandbox
            .run(&["normalize", ".", "--exports", "--write", "--format", "json"])
            .succeeds()
            .json();
        assert!(!list(&done, "changed").is_empty());
        assert_eq!(fingerprints(&sandbox), before);
        sandbox.run(&["normalize", ".", "--exports", "--check"]).succeeds();
    }
}

#[test]
fn reorder_moves_declarations_clauses_calls_and_pragmas() {
    let text = |[a, b, c]: [usize; 3]| {
        let args = |all: [&str; 3]| format!("p({}, {}, {})", all[a], all[b], all[c]);
        format!(
            ":- pred {}.\n:- mode {} is det.\n:- pragma memo({}).\n\
             :- pragma foreign_proc(\"C\", {}, [], \"\").\n{} :- m.{}.\n\
             :- promise all [X] {}.\n\
             :- pred q(int::in, int::out) is det.\nq(!N) :- F = (pred(Y::out) is det :- {}), F(_), {}.\n",
            args(["string", "int, int", "float"]),
            args(["in", "di, uo", "out"]),
            args(["in", "di, uo", "out"]),
            args(["S::in", "A::di, B::uo", "F::out"]),
            args(["S", "!N", "F"]),
            args(["S", "!N", "F"]),
            args(["\"\"", "1, X", "0.0"]),
            args(["\"a\"", "!.N, _", "Y"]),
            args(["\"b\"", "!N", "_"]),
        )
    };
    let sandbox = module("int", &text([0, 1, 2]));
    sandbox.run(&["reorder", ".", "--pred", "p/4", "--to", "4,1,2,3", "--write"]).succeeds();
    assert_eq!(sandbox.read("m.m"), module("int", &text([2, 0, 1])).read("m.m"));
}

#[track_caller]
fn assert_refused(sandbox: &Sandbox, predicate: &str, order: &str, reason: &str) {
    let before = sandbox.read("m.m");
    sandbox
        .run(&["reorder", ".", "--pred", predicate, "--to", order, "--write"])
        .exits(1)
        .says(reason);
    assert_eq!(sandbox.read("m.m"), before);
}

#[test]
fn reorder_refuses_a_use_that_cannot_follow() {
    let define = ":- pred p(int::in, int::out) is det.\np(X, X).\n";
    let class = ":- typeclass c(T) where [pred c(T::in, T::out) is det].";
    for (rest, reason) in [
        (":- pred q(int::in, int::out) is det. q(!N) :- p(!N).", "would be parted"),
        (
            ":- func q(list(int)) = list(int). q(Xs) = Ys :- list.map(p, Xs, Ys).",
            "added by its caller",
        ),
        (":- pred q(int::in, int::out) is det. q --> p.", "added by its caller"),
        (":- pragma foreign_export(\"C\", p(in, out), \"p\").", "another language"),
        (":- pragma memo(pred(p/2), [specified([addr, output])]).", "a pragma"),
        (&format!("{class} :- instance c(int) where [pred(c/2) is p]."), "an instance names it"),
        (":- type t ---> t(int) where equality is p.", "hook"),
        (":- initialise p/2.", "hook"),
        (":- include_module child.", "submodule"),
        (":- pred q is semidet. q :- ( if p(1, _) then true ).", "may hide a use"),
        (":- import_module absent. :- pred q(int::out) is det. q(Y) :- p(1, Y).", "was not read"),
    ] {
        assert_refused(&module("list", &format!("{define}{rest}\n")), "p/2", "2,1", reason);
    }
    let field = ":- func f(int, string) = int.\nf(N, _) = N.\n:- func g = int.\ng = \"\" ^ f(1).\n";
    assert_refused(&module("int", field), "f/3", "2,1,3", "field access");
}

#[test]
fn reorder_refuses_to_make_a_use_mean_something_else() {
    let caller =
        |name| format!(":- pred one(int::out) is det.  one(Y) :- {name}(1, \"\", 2, Y).\n");
    assert_refused(&with_overloads(&caller("get")), "left:get/4", "2,1,3,4", "overloaded");
    assert_refused(&with_overloads(&caller("get")), "right:get/4", "2,1,3,4", "overloaded");
    let qualified = with_overloads(&caller("left.get"));
    qualified
        .run(&["reorder", ".", "--pred", "left:get/4", "--to", "2,1,3,4", "--write"])
        .succeeds();
    assert!(qualified.read("m.m").contains("left.get(\"\", 1, 2, Y)"));
}
