//! The conventional order, and what a written order breaks.

use hornflow_analysis::{Analysis, Conventions};

/// A program with a predicate `p`, whose arguments can be written in any order.
struct Sample {
    /// `@` stands for each use in turn.
    text: &'static str,
    /// The arguments of each use, in the conventional order.
    uses: &'static [&'static [&'static str]],
}

impl Sample {
    fn written(&self, order: &[usize]) -> String {
        let goal = |args: &&[&str]| {
            format!("p({})", order.iter().map(|&at| args[at]).collect::<Vec<_>>().join(", "))
        };
        self.uses.iter().map(goal).fold(self.text.to_owned(), |text, it| text.replacen('@', &it, 1))
    }

    /// The best order and the repaired one, in the sample's own positions, and what is broken.
    fn judged(&self, order: &[usize]) -> (Vec<usize>, Vec<usize>, Vec<&'static str>) {
        let program = crate::program(&[("main.pl", &self.written(order))]);
        let (analysis, conventions) = (Analysis::new(&program), Conventions::new(&program));
        let p = analysis.procedures().find(|it| it.name() == "p").unwrap();
        let own =
            |new: &[usize]| new[..order.len()].iter().map(|&at| order[at]).collect::<Vec<_>>();
        let best = own(conventions.order(p).permutation().old_positions());
        let Some(repair) = conventions.repair(p) else { return (best, order.to_vec(), Vec::new()) };
        let broken = repair.breaches().iter().map(|it| it.convention().as_str()).collect();
        (best, own(repair.order().old_positions()), broken)
    }
}

const REVERSE: Sample = Sample {
    text: "@.  @ :- @.  main :- @, print(R).",
    uses: &[
        &["[]", "Acc", "Acc"],
        &["[X|Xs]", "Acc0", "Acc"],
        &["Xs", "[X|Acc0]", "Acc"],
        &["[1]", "[]", "R"],
    ],
};
const RENDER: Sample = Sample {
    text: "@ :- option(gap(Gap), Options, ' '), atom_concat(Word, Gap, Text).  main :- @, print(T).",
    uses: &[&["Word", "Text", "Options"], &["a", "T", "[]"]],
};
const EMIT: Sample = Sample {
    text: "@ :- write(Stream, Term), nl(Stream).  main :- current_output(Out), @.",
    uses: &[&["Stream", "Term"], &["Out", "a"]],
};
const TWICE: Sample = Sample {
    text: "@ :- call(Goal, X, Y), call(Goal, Y, Z).  main :- @, print(R).",
    uses: &[&["Goal", "X", "Z"], &["succ", "1", "R"]],
};
const LEAVES: Sample = Sample {
    text: "@.  @ :- @, @.  main :- @, print(Ls).",
    uses: &[
        &["leaf(X)", "[X|Tail]", "Tail"],
        &["node(L, R)", "List", "Tail"],
        &["L", "List", "Rest"],
        &["R", "Rest", "Tail"],
        &["leaf(1)", "Ls", "[]"],
    ],
};
const COUNT: Sample = Sample {
    text: "@ --> [Key], { N is N0 + 1 }.  main :- phrase(@, [a]), print(N).",
    uses: &[&["Key", "N0", "N"], &["a", "0", "N"]],
};
const SAMPLES: [Sample; 6] = [REVERSE, RENDER, EMIT, TWICE, LEAVES, COUNT];

fn orders(width: usize) -> Vec<Vec<usize>> {
    (0..width).fold(vec![Vec::new()], |orders, new| {
        let insert = |order: &Vec<usize>, at| [&order[..at], &[new], &order[at..]].concat();
        orders.iter().flat_map(|order| (0..=new).map(move |at| insert(order, at))).collect()
    })
}

#[test]
fn the_best_order_is_the_usual_one_however_it_is_written() {
    for sample in SAMPLES {
        let usual: Vec<usize> = (0..sample.uses[0].len()).collect();
        for order in orders(usual.len()) {
            assert_eq!(sample.judged(&order).0, usual, "{}", sample.written(&order));
        }
        assert_eq!(sample.judged(&usual).2, [""; 0], "{}", sample.written(&usual));
    }
}

#[test]
fn each_breach_has_its_name() {
    let first = |sample: Sample, order: &[usize]| sample.judged(order).2.first().copied();
    assert_eq!(first(REVERSE, &[0, 2, 1]), Some("state-pair"));
    assert_eq!(first(REVERSE, &[1, 2, 0]), Some("selector-first"));
    assert_eq!(first(RENDER, &[2, 0, 1]), Some("options-last"));
    assert_eq!(first(RENDER, &[1, 0, 2]), Some("inputs-first"));
    assert_eq!(first(EMIT, &[1, 0]), Some("stream-first"));
    assert_eq!(first(TWICE, &[1, 0, 2]), Some("closure-first"));
    assert_eq!(first(LEAVES, &[0, 2, 1]), Some("difference-list"));
}

#[test]
fn a_repaired_order_breaks_nothing() {
    for sample in SAMPLES {
        for order in orders(sample.uses[0].len()) {
            let repaired = sample.judged(&order).1;
            assert_eq!(sample.judged(&repaired).2, [""; 0], "{}", sample.written(&order));
        }
    }
}

#[test]
fn arguments_that_break_nothing_keep_their_order() {
    let sample = Sample {
        text: "@ :- option(gap(G), Options), print(S-P-O-G).  main :- @.",
        uses: &[&["S", "P", "O", "Options"], &["s", "p", "o", "[]"]],
    };
    assert_eq!(sample.judged(&[2, 3, 0, 1]).1, [2, 0, 1, 3]);
    assert_eq!(sample.judged(&[2, 0, 1, 3]).2, [""; 0]);
}

#[test]
fn a_helper_follows_the_exported_predicate_that_hands_it_its_values() {
    let sample = Sample {
        text: ":- module(m, [store/2]).  store(Zone, Badge) :- @.  @ :- print(f(Zone, Badge)).",
        uses: &[&["Zone", "Badge"], &["Zone", "Badge"]],
    };
    assert_eq!(sample.judged(&[1, 0]), (vec![0, 1], vec![0, 1], vec!["same-order"]));
}

#[test]
fn what_the_callers_of_a_closure_supply_stays_last() {
    let sample = Sample {
        text: "@ :- option(by(N), Options), Y is X + N.  main :- maplist(p([]), [1], Ys), print(Ys).",
        uses: &[&["Options", "X", "Y"]],
    };
    assert_eq!(sample.judged(&[0, 1, 2]), (vec![0, 1, 2], vec![0, 1, 2], vec![]));
}
