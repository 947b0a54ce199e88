//! SWI-Prolog prints the same, and warns of nothing, after two random copies are merged.

use fastrand::Rng;

use crate::refactorings::{output, texts};
use crate::support::Sandbox;

const PROGRAMS: u64 = 30;

/// Each row is one choice, in the spellings in which near copies may differ.
const STARTS: [&str; 4] = ["0", "1", "-1", "2.5"];
const TESTS: [&str; 4] = ["X > 1", "X < 3", "X =\\= 2", "small(X, 2)"];
const VALUES: [&str; 6] = ["X + V", "X * V", "V - X", "max(X, V)", "V", "7"];
const TAGS: [&str; 6] = ["X", "f(X)", "X-_", "[X, X]", "\"s\"", "(+)"];
const EFFECTS: [&str; 3] = ["print(X)", "write(seen)", "integer(X)"];

/// What the two copies have in common.
#[derive(Clone, Copy)]
struct Shape {
    is_grammar: bool,
    has_cut: bool,
    has_helper: bool,
    is_closure: bool,
    tags_in_head: bool,
}

/// One of the two copies, which folds a list into a value and a list of tags.
#[derive(Clone)]
struct Fold {
    name: &'static str,
    order: [usize; 3],
    choices: [usize; 5],
}

impl Fold {
    fn goal(&self, args: [&str; 3]) -> String {
        format!("{}({})", self.name, self.order.map(|at| args[at]).join(", "))
    }

    fn text(&self, shape: Shape) -> String {
        let [start, test, value, tag, effect] = self.choices;
        let (name, test, value, tag) = (self.name, TESTS[test], VALUES[value], TAGS[tag]);
        let (neck, open, close) =
            if shape.is_grammar { ("-->", "{ ", " }") } else { (":-", "", "") };
        let (cut, token) =
            (if shape.has_cut { ", !" } else { "" }, if shape.is_grammar { "[X], " } else { "" });
        let step =
            if shape.has_helper { format!("{name}_note(X)") } else { EFFECTS[effect].to_owned() };
        let (tags, tagging) = match shape.tags_in_head {
            true => (format!("[{tag}|Tags]"), String::new()),
            false => ("All".to_owned(), format!(", All = [{tag}|Tags]")),
        };
        let base = self.goal(["[]", STARTS[start], "[]"])
            + if shape.is_grammar { " --> []." } else { "." };
        format!(
            "% The end.\n{base}\n{} {neck}\n    {token}{open}{test}{close}{cut}, % picked\n    {},\n    \
             {open}{step}, number(V), R is {value}{tagging}{close}.\n{} {neck} {}.\n\n{}",
            self.goal(["[X|Xs]", "R", &tags]),
            self.goal(["Xs", "V", "Tags"]),
            self.goal(["[_|Xs]", "R", "Tags"]),
            self.goal(["Xs", "R", "Tags"]),
            if shape.has_helper {
                format!("{name}_note(X) :- print(X-X).\n")
            } else {
                String::new()
            },
        )
    }

    /// A goal that prints all its answers.
    fn show(&self, shape: Shape) -> String {
        let args = ["[1, 2, 3]", "R", "T"];
        let goal = match (shape.is_grammar, shape.is_closure) {
            (true, _) => format!("phrase({}, [2, 3, 1], _)", self.goal(args)),
            (_, true) => format!(
                "maplist({}, {})",
                self.name,
                self.order.map(|at| format!("[{}]", args[at])).join(", ")
            ),
            _ => self.goal(args),
        };
        format!("show_{} :- forall({goal}, (numbervars(T, 0, _), print(R-T), nl)).\n", self.name)
    }
}

/// A project with `one` and its copy `two`, and their indicators.
fn project(rng: &mut Rng, is_exact: bool) -> (Sandbox, [String; 2]) {
    let [is_grammar, has_cut, has_helper, is_closure, tags_in_head] =
        [(); 5].map(|()| rng.u8(..3) == 0);
    let shape = Shape { is_grammar, has_cut, has_helper, is_closure, tags_in_head };
    let sizes = [STARTS.len(), TESTS.len(), VALUES.len(), TAGS.len(), EFFECTS.len()];
    let one = Fold { name: "one", order: [0, 1, 2], choices: sizes.map(|size| rng.usize(..size)) };
    let mut two = Fold { name: "two", ..one.clone() };
    rng.shuffle(&mut two.order);
    for (choice, size) in two.choices.iter_mut().zip(sizes).filter(|_| !is_exact) {
        *choice = if rng.bool() { rng.usize(..size) } else { *choice };
    }
    let indicators =
        ["one", "two"].map(|name| format!("{name}{}3", if is_grammar { "//" } else { "/" }));
    let [first, second] =
        [&one, &two].map(|copy| format!("{}\n{}", copy.show(shape), copy.text(shape)));
    let (main, small) = ("main :- show_one, show_two.\n", "small(X, Y) :- X =< Y.\n");
    if rng.bool() {
        let text = format!("{main}{small}\n{first}\n{second}");
        let text = if rng.bool() { text.replace('\n', "\r\n") } else { text };
        return (Sandbox::with(&[("main.pl", &text)]), indicators);
    }
    let export = if rng.bool() { format!(", {}", indicators[1]) } else { String::new() };
    let files = [
        ("main.pl", format!(":- use_module(second).\n:- use_module(first).\n{main}")),
        ("first.pl", format!(":- module(first, [show_one/0]).\n\n{first}{small}")),
        ("second.pl", format!(":- module(second, [show_two/0{export}]).\n\n{second}{small}")),
    ];
    (Sandbox::with(&files.each_ref().map(|(path, text)| (*path, &**text))), indicators)
}

fn keeps_behaviour(first_seed: u64, flags: &[&str]) {
    for seed in first_seed..first_seed + PROGRAMS {
        let (project, [one, two]) = project(&mut Rng::with_seed(seed), flags.is_empty());
        let (old, printed) = (texts(&project), output(&project));
        let outcome =
            project.run(&[&["merge", "--pred", &one, "--with", &two, "--write"], flags].concat());
        assert_eq!(outcome.status, 0, "seed {seed}: {}\n{old}", outcome.stderr);
        let new = texts(&project);
        assert_eq!(output(&project), printed, "seed {seed}:\n{old}\n{new}");
        assert!(!printed.is_empty() && !new.contains("two_note"), "seed {seed}:\n{new}");
        assert_eq!(new.matches("% picked").count(), 1, "seed {seed}:\n{new}");
        assert!(!old.contains('\r') || !new.replace("\r\n", "").contains('\n'), "{new:?}");
    }
}

#[test]
fn merging_exact_clones_keeps_behaviour() {
    keeps_behaviour(0, &[]);
}

#[test]
fn generalizing_near_copies_keeps_behaviour() {
    keeps_behaviour(100, &["--generalize", "both"]);
}
