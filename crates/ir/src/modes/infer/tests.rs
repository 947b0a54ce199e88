//! What inference finds, and what it must not depend on.

use std::collections::BTreeMap;
use std::fmt::Write;

use fastrand::Rng;

use super::primary_modes;
use crate::{Mode, Program, Project};

/// Each predicate's primary modes as signs, and whether position broke a tie.
fn infer(files: &[String]) -> BTreeMap<String, (Vec<u8>, bool)> {
    let project = Project::from_texts(
        files.iter().enumerate().map(|(index, text)| (format!("{index}.pl"), text)),
    );
    assert_eq!(project.diagnostics().count(), 0, "{files:?}");
    let program = Program::new(project, &[]);
    let sign = |mode: &Mode| if *mode == Mode::In { b'+' } else { b'-' };
    let named = program.predicates.iter().zip(primary_modes(&program));
    named
        .map(|(predicate, primary)| {
            (
                predicate.name.to_string(),
                (primary.modes.iter().map(sign).collect(), primary.tie_broken),
            )
        })
        .collect()
}

#[track_caller]
fn check(text: &str, name: &str, modes: &str, tie_broken: bool) {
    let (found, is_tie) = infer(&[text.to_owned()]).remove(name).unwrap();
    assert_eq!((str::from_utf8(&found).unwrap(), is_tie), (modes, tie_broken), "{name} in {text}");
}

const JOIN: &str = "j(Y, [], Y). j([E|Zs], [E|Es], Y) :- j(Zs, Es, Y).\n";

#[test]
fn clauses_decide_wherever_the_output_stands() {
    check("twice(Y, X) :- Y is 2 * X.", "twice", "-+", false);
    check("sum(S, [], S). sum(S, [X|Xs], A) :- B is A + X, sum(S, Xs, B).", "sum", "-++", false);
    check("sign(S, X) :- ( X < 0 -> S = minus ; S = plus ).", "sign", "-+", false);
    check("size(N, L) :- findall(X, member(X, L), Xs), length(Xs, N).", "size", "-+", false);
    check("doubles(Ys, Xs) :- maplist(d, Xs, Ys). d(X, Y) :- Y is 2 * X.", "doubles", "-+", false);
}

#[test]
fn textbook_predicates_need_no_caller() {
    let text = include_str!("textbook.pl");
    let (documented, inferred) =
        (infer(&[text.to_owned()]), infer(&[text.replace("%!", "% Usually")]));
    let misses: Vec<_> =
        documented.keys().filter(|&name| documented[name].0 != inferred[name].0).collect();
    assert!(misses.is_empty(), "{misses:?}");
    assert!(documented["copy"] != inferred["copy"], "the templates were not hidden");
    assert!(["app", "concat", "rev", "len"].iter().all(|&name| !inferred[name].1));
}

#[test]
fn one_call_that_checks_a_result_does_not_decide() {
    let calls = "a :- j([1, 2], [1], [2]). b :- j(L, [1], [2]), print(L).";
    check(&format!("{JOIN}{calls}"), "j", "-++", false);
}

#[test]
fn the_tail_of_a_difference_list_is_an_input() {
    let copy = "d([], T, T). d([X|Xs], [X|L], T) :- d(Xs, L, T).";
    check(&format!("{copy} p(L) :- d([a], L, T), T = []. q :- p(L), print(L)."), "d", "+-+", false);
}

#[test]
fn a_declaration_holds_and_the_rest_is_filled_in() {
    check("%! twice(+Y, -X)\ntwice(Y, X) :- Y is 2 * X.", "twice", "+-", false);
    check("%! twice(?Y, +X)\ntwice(Y, X) :- Y is 2 * X.", "twice", "-+", false);
}

#[test]
fn a_grammar_rule_parses_unless_it_is_used_to_generate() {
    let rules = "g(X) --> [a], h(X). h(X) --> [X].\n";
    check(&format!("{rules}p :- phrase(g(X), [a, b]), print(X)."), "h", "-+-", false);
    check(&format!("{rules}p :- phrase(g(b), L), print(L)."), "h", "+-+", false);
    check("greeting --> [hello], [world].", "greeting", "+-", false);
}

#[test]
fn position_breaks_a_tie_and_says_so() {
    check("edge(a, b). edge(b, c). edge(c, a).", "edge", "+-", true);
    check("parent(ann, bob). parent(ann, cy).", "parent", "+-", true);
    check("same(X, X).", "same", "+-", true);
}

#[test]
fn modes_pass_through_any_number_of_wrappers() {
    let mut text = "p0(Y, X, Z) :- Y is X + Z.\n".to_owned();
    (0..300).for_each(|n| writeln!(text, "p{}(A, B, C) :- p{n}(A, B, C).", n + 1).unwrap());
    assert!(infer(&[text]).values().all(|found| *found == (b"-++".to_vec(), false)));
}

/// A random program, whose text is the same for one seed but for what `scramble` changes.
struct Writer {
    random: Rng,
    /// For each predicate, its name and the old positions in their new order.
    layouts: Vec<(String, Vec<usize>)>,
}

impl Writer {
    fn term(&mut self) -> String {
        let (one, other) = (self.random.u8(0..6), self.random.u8(0..6));
        match self.random.u8(0..12) {
            0 => "[]".to_owned(),
            1 => format!("c{one}"),
            2 => format!("[V{one}|V{other}]"),
            3 => format!("f(V{one}, _)"),
            _ => format!("V{one}"),
        }
    }

    fn call(&mut self, predicate: usize) -> String {
        let args: Vec<_> = (0..self.layouts[predicate].1.len()).map(|_| self.term()).collect();
        let (name, order) = &self.layouts[predicate];
        format!("{name}({})", order.iter().map(|&old| &*args[old]).collect::<Vec<_>>().join(", "))
    }

    fn goal(&mut self) -> String {
        let callee = self.random.usize(..self.layouts.len());
        match self.random.u8(0..16) {
            0 => format!("{} = {}", self.term(), self.term()),
            1 => format!("atom_codes({}, {})", self.term(), self.term()),
            2 => format!("{} is {}", self.term(), self.term()),
            3 => format!("( {} -> {} ; {} )", self.goal(), self.goal(), self.goal()),
            4 => format!("\\+ ( {} )", self.goal()),
            5 => format!("findall({}, ( {} ), {})", self.term(), self.goal(), self.term()),
            6 => format!("elsewhere({}, {})", self.term(), self.term()),
            7 => "!".to_owned(),
            _ if callee % 4 == 3 => format!("phrase({}, {})", self.call(callee), self.term()),
            _ => self.call(callee),
        }
    }

    fn clauses(&mut self) -> Vec<Vec<String>> {
        let clause = |this: &mut Self, predicate| {
            let goals: Vec<_> = (0..this.random.u8(0..4)).map(|_| this.goal() + ", ").collect();
            let neck = if predicate % 4 == 3 { "-->" } else { ":-" };
            let body = goals.concat() + "true";
            let body =
                if predicate % 4 == 3 { format!("[{}], {{ {body} }}", this.term()) } else { body };
            format!("{} {neck} {body}.\n", this.call(predicate))
        };
        (0..self.layouts.len())
            .map(|predicate| (0..self.random.u8(1..4)).map(|_| clause(self, predicate)).collect())
            .collect()
    }
}

#[test]
fn no_order_of_arguments_clauses_or_files_and_no_name_matters() {
    let mut decided = 0;
    for seed in 0..300 {
        let mut random = Rng::with_seed(seed);
        let plain: Vec<(String, Vec<usize>)> =
            (0..8).map(|n| (format!("p{n}"), (0..random.usize(1..6)).collect())).collect();
        let mut scrambled = plain.clone();
        for (index, (name, order)) in scrambled.iter_mut().enumerate() {
            *name = format!("q{}", 9 - index);
            random.shuffle(order);
        }
        let write = |layouts: &Vec<_>| {
            Writer { random: Rng::with_seed(!seed), layouts: layouts.clone() }.clauses()
        };
        let before = infer(&[write(&plain).concat().concat()]);
        let mut files = write(&scrambled);
        files.iter_mut().for_each(|clauses| random.shuffle(clauses));
        random.shuffle(&mut files);
        let after = infer(&files.iter().map(|clauses| clauses.concat()).collect::<Vec<_>>());
        for ((old_name, _), (new_name, order)) in plain.iter().zip(&scrambled) {
            let ((old, was_tie), (new, is_tie)) = (&before[old_name], &after[new_name]);
            let moved: Vec<u8> = order
                .iter()
                .copied()
                .chain(order.len()..old.len())
                .map(|position| old[position])
                .collect();
            assert!(was_tie == is_tie && (*is_tie || moved == *new), "seed {seed}, {old_name}");
            decided += usize::from(!is_tie);
        }
    }
    assert!(decided > 1200, "only {decided} predicates were decided");
}
