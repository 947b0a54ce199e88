//! Random moded programs give the same answers after their arguments have moved.

use fastrand::Rng;
use hornflow_analysis::internal::order::OrderKind;
use hornflow_refactor::internal::NormalizeOptions;

use crate::{normalize, program, reorder};

const PREDICATES: usize = 4;

/// Which arguments of a predicate are inputs.
type Inputs = Vec<bool>;

struct Generator {
    rng: Rng,
    predicates: Vec<Inputs>,
    /// The variables `V0` up to this one are bound.
    bound: usize,
}

impl Generator {
    fn new(seed: u64) -> Generator {
        let mut rng = Rng::with_seed(seed);
        let mut inputs = || {
            let mut inputs = vec![true, false];
            inputs.extend((0..rng.usize(..3)).map(|_| rng.bool()));
            rng.shuffle(&mut inputs);
            inputs
        };
        let predicates = (0..PREDICATES).map(|_| inputs()).collect();
        Generator { rng, predicates, bound: 0 }
    }

    fn fresh(&mut self) -> String {
        self.bound += 1;
        format!("V{}", self.bound - 1)
    }

    /// A ground term, whose functors may have the names of predicates.
    fn term(&mut self) -> String {
        match self.rng.usize(..6) {
            0 => ["a", "'b, c'", "0',", "[]"][self.rng.usize(..4)].to_owned(),
            1 => format!("p{}({}, {})", self.rng.usize(..PREDICATES), self.term(), self.term()),
            _ => format!("V{}", self.rng.usize(..self.bound)),
        }
    }

    fn written(&mut self, predicate: usize, args: &[String]) -> String {
        let mut text = format!("p{predicate}({}", args[0]);
        for arg in &args[1..] {
            text += [",", ", ", " , ", ", /* (x, */ ", ", % y)\r\n\t"][self.rng.usize(..5)];
            text += arg;
        }
        text + ")"
    }

    fn call(&mut self, callee: usize, smaller: Option<&str>) -> String {
        let inputs = self.predicates[callee].clone();
        let mut args: Vec<_> = inputs.iter().map(|_| self.term()).collect();
        if let Some(smaller) = smaller {
            args[inputs.iter().position(|&input| input).unwrap()] = smaller.to_owned();
        }
        for (arg, _) in args.iter_mut().zip(inputs).filter(|(_, input)| !input) {
            *arg = self.fresh();
        }
        self.written(callee, &args)
    }

    /// A clause that calls earlier predicates, and may recurse on a part of its first input.
    fn clause(&mut self, predicate: usize, recursive: bool) -> String {
        self.bound = 0;
        let inputs = self.predicates[predicate].clone();
        let head: Vec<_> = (0..inputs.len())
            .map(|at| if inputs[at] { self.fresh() } else { format!("Out{at}") })
            .collect();
        let mut goals = Vec::new();
        if recursive {
            let part = self.fresh();
            goals.extend([format!("V0 => s({part})"), self.call(predicate, Some(&part))]);
        } else if predicate > 0 {
            let callee = self.rng.usize(..predicate);
            goals.push(self.call(callee, None));
        }
        for output in head.iter().filter(|arg| arg.starts_with("Out")) {
            goals.push(format!("{output} = f({}, {})", self.term(), self.term()));
        }
        format!("{} :- {}.\n", self.written(predicate, &head), goals.join(", "))
    }

    /// The program. Its `top/1` calls each predicate in turn.
    fn program(&mut self) -> String {
        let mut text = ":- mode top(out).\n".to_owned();
        for predicate in 0..PREDICATES {
            let modes: Vec<_> = self.predicates[predicate]
                .iter()
                .map(|&input| if input { "in" } else { "out" }.to_owned())
                .collect();
            text += &format!(":- mode {}.\n", self.written(predicate, &modes));
            text += &(self.clause(predicate, false) + &self.clause(predicate, true));
            self.bound = 2;
            let call = self.call(predicate, Some("V0"));
            let all: Vec<_> = (0..self.bound).map(|variable| format!("V{variable}")).collect();
            text +=
                &format!("top(R) :- V0 = s(s(z)), V1 = k, {call}, R = r({}).\n", all.join(", "));
        }
        text
    }
}

fn answers(text: &str) -> Vec<String> {
    let program = program(&[("p.mlp", text)]);
    assert_eq!(program.diagnostics().count(), 0, "{text}");
    let answers = program.run("top(R)", 1_000_000).map(|answer| answer.unwrap().to_string());
    let answers: Vec<_> = answers.collect();
    assert!(answers.len() >= 3 * PREDICATES, "{answers:?}");
    answers
}

#[test]
fn a_reorder_keeps_the_answers_and_its_inverse_restores_the_bytes() {
    for seed in 0..30 {
        let mut generator = Generator::new(seed);
        let text = generator.program();
        let predicate = generator.rng.usize(..PREDICATES);
        let mut order: Vec<_> = (0..generator.predicates[predicate].len()).collect();
        while order.is_sorted() {
            generator.rng.shuffle(&mut order);
        }
        let mut inverse: Vec<_> = (0..order.len()).collect();
        inverse.sort_by_key(|&new| order[new]);
        let name = format!("p{predicate}/{}", order.len());
        let reordered =
            |text: &str, order| reorder(&program(&[("p.mlp", text)]), &name, order).texts.remove(0);
        let moved = reordered(&text, &order);
        assert_ne!(moved, text, "seed {seed}");
        assert_eq!(answers(&moved), answers(&text), "seed {seed}");
        assert_eq!(reordered(&moved, &inverse), text, "seed {seed}");
    }
}

#[test]
fn normalizing_keeps_the_answers_and_leaves_nothing_for_a_second_run() {
    let mut moved = 0;
    for seed in 100..130 {
        let text = Generator::new(seed).program();
        let order = [OrderKind::Canonical, OrderKind::Paper][seed as usize % 2];
        let options = NormalizeOptions { order, ..NormalizeOptions::default() };
        let first = normalize(&[("p.mlp", &text)], options);
        assert_eq!(first.skipped, [""; 0], "seed {seed}");
        moved += first.changed.len();
        assert_eq!(answers(&first.texts[0]), answers(&text), "seed {seed}");
        let second = normalize(&[("p.mlp", &first.texts[0])], options);
        assert_eq!((second.changed.len(), second.texts), (0, first.texts), "seed {seed}");
    }
    assert!(moved > 60, "{moved}");
}
