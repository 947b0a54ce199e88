//! `hornflow profile` on SWI-Prolog's library.

use serde_json::Value;

use crate::support::{Outcome, hornflow};
use crate::swi;

#[test]
fn the_whole_library_is_profiled_and_every_guess_has_a_reason() {
    let mut command = hornflow();
    command.args(["profile", "--format", "json"]).args(swi::library_files());
    let outcome = Outcome::of(&mut command);
    let document = outcome.json();
    let list = |name: &str| document[name].as_array().unwrap();
    let errors: u64 = list("files").iter().map(|file| file["errors"].as_u64().unwrap()).sum();
    assert!(errors <= 10, "{}", outcome.stderr);

    let procedures = list("procedures");
    let same = |a: &Value, b: &Value| ["module", "name", "arity"].iter().all(|it| a[it] == b[it]);
    assert!(procedures.chunk_by(same).count() >= 11_500);
    let exact = procedures.iter().filter(|procedure| procedure["exact"] == true).count();
    assert!(exact * 100 >= procedures.len() * 90, "{exact} of {}", procedures.len());
    for procedure in procedures {
        let reasons = procedure["approximations"].as_array().unwrap();
        assert_eq!(procedure["exact"], reasons.is_empty(), "{procedure}");
    }
}

#[test]
fn the_list_predicates_have_the_flows_that_their_names_promise() {
    let lists = swi::home().join("library/lists.pl");
    for (mode, pred, expected) in [
        ("append(+,+,-)", "append/3", &[(1, 3), (2, 3)][..]),
        ("append(-,-,+)", "append/3", &[(3, 1), (3, 2)]),
        ("member(-,+)", "member/2", &[(2, 1)]),
        ("nextto(-,-,+)", "nextto/3", &[(3, 1), (3, 2)]),
        ("last(+,-)", "last/2", &[(1, 2)]),
        ("sum_list(+,-)", "sum_list/2", &[(1, 2)]),
    ] {
        let args = ["profile", "--format", "json", "--mode", mode, "--pred", pred];
        let document = Outcome::of(hornflow().args(args).arg(&lists)).succeeds().json();
        let ends = |flow: &Value| (flow["from"].as_u64().unwrap(), flow["to"].as_u64().unwrap());
        let flows = document["procedures"][0]["interactions"].as_array().unwrap();
        assert_eq!(flows.iter().map(ends).collect::<Vec<_>>(), expected, "{mode}");
    }
}
