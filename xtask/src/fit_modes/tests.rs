use hornflow_ir::internal::infer::{Clue, SCORE_UNIT};

use super::table::When;
use super::*;

const SOURCE: &str = include_str!("../../../crates/ir/src/modes/infer/clue.rs");

const COMPUTED: Parameter =
    Parameter::Clue { clue: Clue::Computed, part: false, when: When::Always };

/// Twenty predicates that compute their first argument, with this template.
fn doubling(template: &str) -> Corpus {
    let predicate = |at| format!("%! p{at}({template})\np{at}(Y, X) :- Y is 2 * X.\n\n");
    Corpus::new(Project::from_texts([("a.pl", (0..20).map(predicate).collect::<String>())]))
}

#[test]
fn the_fit_follows_the_templates_and_repeats_itself() {
    for (template, sign, committed) in [("-Y, +X", -1.0, 100.0), ("+Y, -X", 1.0, 0.0)] {
        let corpus = doubling(template);
        let fitted = fit(&[(&corpus, 1.0)], true);
        assert_eq!(fitted[&COMPUTED].signum(), sign);
        assert_eq!(corpus.accuracy(&corpus.inference(), &WEIGHTS).0, committed);
        assert_eq!(corpus.accuracy(&corpus.inference(), &table::weights(&fitted)).0, 100.0);
        assert_eq!(fitted, fit(&[(&corpus, 1.0)], true));
    }
}

fn committed(model: &Model) -> Vec<f64> {
    let mut weights = vec![0.0; table::COUNT];
    model.parameters.iter().for_each(|it| weights[it.index()] = it.committed());
    weights
}

fn linked() -> Corpus {
    let text = "%! p(+A, -B)\np(A, B) :- q(A, C), q(C, B), phrase(g(B), A), r(A).\n\n\
                %! q(+A, -B)\nq([], 0).\nq([_|T], N) :- q(T, M), N is M + 1.\n\n\
                g(X) --> [X].\n:- mode(r(+)).\nr(_).\n";
    Corpus::new(Project::from_texts([("a.pl", text)]))
}

#[test]
fn the_model_has_the_scores_of_the_network() {
    let corpus = linked();
    let mut all = Vec::new();
    for inference in [corpus.inference(), corpus.inference_without_callers()] {
        let (model, (_, scores)) = (Model::new(&corpus, &inference), inference.run(&WEIGHTS));
        let last = model.run(&committed(&model)).pop().unwrap();
        assert_eq!((last.scores.len(), scores.len()), (8, 8));
        for (ours, &theirs) in last.scores.iter().zip(&scores) {
            let theirs = f64::from(theirs) / f64::from(SCORE_UNIT);
            assert!((ours - theirs).abs() < 0.5, "{ours}, {theirs}");
        }
        all.push(scores);
    }
    assert_ne!(all[0], all[1], "the callers were not taken away");
}

#[test]
fn the_gradient_is_the_slope_of_the_loss() {
    let corpus = linked();
    let model = Model::new(&corpus, &corpus.inference());
    // Weak weights leave a loss to have a slope.
    let weights: Vec<_> = committed(&model).iter().map(|weight| weight / 5.0).collect();
    let mut gradient = vec![0.0; table::COUNT];
    let loss = model.loss(&weights, 1.0, &mut gradient);
    assert!(gradient.iter().any(|slope| slope.abs() > 1e-3));
    for parameter in &model.parameters {
        let mut moved = weights.clone();
        moved[parameter.index()] += 1e-6;
        let slope = (model.loss(&moved, 1.0, &mut vec![0.0; table::COUNT]) - loss) / 1e-6;
        assert!((slope - gradient[parameter.index()]).abs() < 1e-6, "{parameter:?}");
    }
}

#[test]
fn only_the_weights_that_changed_are_rewritten() {
    let textbook = Corpus::new(Project::from_texts([("textbook.pl", TEXTBOOK)]));
    let parameters = Model::new(&textbook, &textbook.inference()).parameters;
    let mut fitted: Fitted = parameters.into_iter().map(|it| (it, it.committed())).collect();
    assert_eq!(table::rewrite(SOURCE, &fitted).unwrap(), SOURCE);

    fitted.extend([(COMPUTED, -77.4), (Parameter::LowestSibling, 55.0)]);
    let text = table::rewrite(SOURCE, &fitted).unwrap();
    assert!(text.contains("\n    Computed: (-77), (") && text.contains("siblings: [55, "));
    assert_eq!(text.lines().zip(SOURCE.lines()).filter(|(new, old)| new != old).count(), 2);
    assert!(table::rewrite("", &fitted).is_err());
}
