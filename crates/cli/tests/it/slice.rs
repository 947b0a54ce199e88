//! `hornflow slice`. What a slice holds is tested in `analysis`.

use serde_json::json;

use crate::support::Sandbox;

#[test]
fn json_has_the_points_and_the_conditions_that_the_flags_ask_for() {
    let sandbox =
        Sandbox::with(&[("a.pl", ":- mode(p(+,+,-)).\np(X, K, Y) :-\n  K > 0,\n  Y is X.")]);
    let points = |flags: &[&str]| {
        let args = [&["slice", "--pred=p/3", "--format=json"], flags].concat();
        let found = sandbox.run(&args).succeeds().json();
        let points = found["points"].as_array().unwrap().iter();
        Vec::from_iter(points.map(|at| json!([at["line"], at["column"], at["condition"]])))
    };
    assert_eq!(points(&["--from=1", "--to=3"]), [json!([4, 3, false])]);
    assert_eq!(points(&["--to=3", "--conditions"]), [json!([3, 3, true]), json!([4, 3, false])]);
    assert!(points(&["--from=2"]).is_empty());
}

#[test]
fn colour_marks_the_atoms() {
    let sandbox = Sandbox::with(&[("a.pl", ":- mode(p(+,-)).\np(X, Y) :- nl, Y is X.")]);
    let out = sandbox.run(&["slice", "--pred=p/2", "--color=always"]).succeeds().stdout;
    assert!(out.contains("nl, \x1b[1m\x1b[36mY is X\x1b[0m."), "{out:?}");
}

#[test]
fn a_flow_of_another_mode_is_pointed_out() {
    let sandbox = Sandbox::with(&[("a.pl", "%! p(+X, -Y)\n%! p(-X, +Y)\np(X, f(X)).")]);
    let outcome = sandbox.run(&["slice", "--pred=p/2", "--from=2"]).succeeds().says("p(-,+)");
    assert!(outcome.stdout.contains("no flow"));
}
