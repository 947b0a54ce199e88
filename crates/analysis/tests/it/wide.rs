//! Files with more wide predicates than profiles can be kept for.

use hornflow_analysis::Analysis;

use crate::program;

/// So many predicates of the greatest arity, each of which copies its first argument to its last.
fn wide_predicates(prefix: &str, count: usize) -> String {
    let (modes, idle) = ("+, ".repeat(1023), "_, ".repeat(1022));
    let one = |nth| format!(":- mode {prefix}{nth}({modes}-).\n{prefix}{nth}(X, {idle}X).\n");
    (0..count).map(one).collect()
}

#[test]
fn only_the_wide_predicates_of_a_file_with_too_many_lose_their_flows() {
    let caller =
        format!(":- mode narrow(+, -).\nnarrow(X, Y) :- many0(X, {}Y).", "0, ".repeat(1022));
    let (many, few) = (wide_predicates("many", 9) + &caller, wide_predicates("few", 8));
    let program = program(&[("many.pl", &many), ("few.pl", &few)]);
    let analysis = Analysis::new(&program);
    assert_eq!(analysis.procedures().len(), 18);
    for procedure in analysis.procedures() {
        let reasons: Vec<_> = procedure.approximations().map(|(reason, _)| reason).collect();
        let flow = procedure.profile().interaction(0, procedure.arity() - 1);
        let name = procedure.name();
        assert_eq!(flow.is_none(), name.starts_with("many"), "{name}");
        assert_eq!(reasons == ["too many wide predicates"], name.starts_with("many"), "{name}");
        assert!(reasons.is_empty() || !name.starts_with("few"), "{name}");
    }
}
