//! A program that is read for one question answers it as the whole program does.

use std::fmt::Write;

use fastrand::Rng;
use hornflow_analysis::{Analysis, Rule, check};
use hornflow_ir::internal::source::Need;
use hornflow_ir::{Input, Loader, MemoryFiles, Program};

/// Files whose paths start with `lib/` are a library.
fn read(texts: &[(&str, &str)], need: Need) -> Program {
    let (mut files, mut inputs) = (MemoryFiles::new(), Vec::new());
    for &(path, text) in texts {
        files.insert(path, text);
        let input = Input::new(path);
        inputs.push(if path.starts_with("lib/") { input.library() } else { input });
    }
    Program::new(Loader::new(&files).needing(need).load(inputs), &[])
}

fn profiles(program: &Program) -> Vec<String> {
    let analysis = Analysis::new(program);
    let described = analysis.procedures().map(|it| {
        let flows = it.profile().interactions().iter();
        let points: Vec<Vec<_>> = flows.map(|flow| flow.points().iter().collect()).collect();
        let (modes, order) = (it.modes(), it.canonical_order());
        let (name, line) = (it.name(), it.location().line());
        format!("{name} {line} {modes:?} {} {} {order:?} {points:?}", it.is_exact(), it.psi())
    });
    let operations = (0..program.procedures().points + 2).map(|it| analysis.operation(it));
    described.chain([format!("{:?}", Vec::from_iter(operations))]).collect()
}

/// A table with callers in several modes. Its rows may mirror each other but for one, be
/// interrupted by another predicate, or have a rule among them.
fn table(rng: &mut Rng) -> String {
    let mut text = String::from("first(X, Y) :- row(X, Y, _).\n");
    let (is_mirrored, odd) = (rng.bool(), rng.usize(..1600));
    for index in 0..rng.usize(520..800) {
        let cells = ["a", "1", "\"s\"", "[]", "f(b, [2])"];
        let (one, other) = (rng.choice(cells).unwrap(), rng.choice(cells).unwrap());
        let mirror = if is_mirrored && index != odd { (other, one) } else { (one, "z") };
        writeln!(
            text,
            "row({one}, {other}, k{index}).\nrow({}, {}, k{index}).",
            mirror.0, mirror.1
        )
        .unwrap();
        match rng.usize(..3000) {
            0 => text += "row(X, X, _).\n",
            1..10 => text += "between(X, f(X)).\n",
            _ => {}
        }
    }
    text + "last(K, X-Y) :- atom(K), row(X, Y, K).\nboth(X, Y, K) :- X @< Y, row(X, Y, K).\n"
}

#[test]
fn folding_a_table_changes_no_profile_order_or_point() {
    let mut folded = 0;
    for seed in 0..16 {
        let text = table(&mut Rng::with_seed(seed));
        let [small, whole] =
            [Need::Profiles, Need::Everything].map(|need| read(&[("a.pl", &text)], need));
        assert_eq!(profiles(&small), profiles(&whole), "seed {seed}");
        folded += usize::from(small.predicates.iter().all(|it| it.definition.clauses.len() < 50));
    }
    assert!((8..16).contains(&folded), "{folded}");
}

#[test]
fn a_released_text_keeps_its_lines_and_a_quoted_one_stays() {
    let texts = [
        ("a.pl", "a(X, X).\r\n\n% é\nb(X, f(X)).\nc."),
        ("b.pl", "\nd(X, X).\ne(."),
        ("c.pl", "\n1.\nf."),
    ];
    let [small, whole] = [Need::Profiles, Need::Everything].map(|need| read(&texts, need));
    assert_eq!(profiles(&small), profiles(&whole));
    let kept = small.project.files.iter().map(|file| file.source.text());
    assert_eq!(Vec::from_iter(kept), ["", texts[1].1, texts[2].1]);
}

const LIBRARY: [(&str, &str); 7] = [
    ("lib/front.pl", ":- module(front, []). :- reexport(shapes). version(1)."),
    ("lib/shapes.pl", ":- module(shapes, [area/2, op(200, xf, cm)]). area(N cm, A) :- A is N * N."),
    (
        "lib/relay.pl",
        ":- module(relay, [size/2, idle/0]). :- use_module(deep, [count/2 as tally]).
         size(L, N) :- tally(L, N). idle :- far.",
    ),
    ("lib/deep.pl", ":- module(deep, [count/2]). count([], 0). count([_|T], s(N)) :- count(T, N)."),
    ("lib/far.pl", ":- module(far, [far/0]). far."),
    ("lib/hidden.pl", ":- module(hidden, []). secret(1)."),
    ("lib/plain.pl", "loose(1)."),
];

#[test]
fn a_library_in_reach_gives_the_findings_of_the_whole() {
    let main = ":- use_module(lib/front).
        a :- area(1 cm). b :- size(abc, N), print(N). c :- hidden:secret(1), hidden:secret, loose(1).";
    let texts: Vec<_> = [("main.pl", main)].into_iter().chain(LIBRARY).collect();
    let [small, whole] = [Need::Findings, Need::Everything].map(|need| read(&texts, need));
    let messages = |program| {
        Vec::from_iter(check(program, Rule::ALL).iter().map(|it| it.message().to_owned()))
    };
    assert_eq!(messages(&small), messages(&whole));
    assert!(messages(&small).len() >= 3, "{:?}", messages(&small));
    assert_eq!(small.diagnostics().count(), 0);

    let has = |name: &str| small.predicates.iter().any(|it| it.name.as_str() == name);
    assert!(["area", "count", "secret", "loose", "idle"].into_iter().all(has));
    assert!(!has("far"), "only a clause that nothing reaches calls it");
}
