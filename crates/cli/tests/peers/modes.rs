//! Inference on SWI-Prolog's library, and the table of built-ins against SWI-Prolog and its manual.

mod manual;
#[allow(dead_code)]
#[path = "../../../../xtask/src/measure_modes/score.rs"]
mod score;
mod table;

use self::score::{Score, percent};
use crate::swi;

#[test]
fn the_library_gets_its_documented_modes_and_is_mostly_exact() {
    let score = Score::of(&swi::library_files()).unwrap();
    let (predicates, arguments) = score.accuracy(|trial| trial.inferred.clone());
    assert!(score.trials.len() >= 2000, "{} templates", score.trials.len());
    assert!(predicates >= 94.0 && arguments >= 95.0, "{predicates}% and {arguments}% right");

    let census = score.with_comments;
    assert!(census.predicates >= 11_500, "{} predicates", census.predicates);
    assert!(percent(census.exact, census.predicates) >= 90.0, "{} exact", census.exact);
    assert!(percent(census.tie_broken, census.predicates) <= 10.0, "{} ties", census.tie_broken);
}
