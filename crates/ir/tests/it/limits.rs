//! Input past the limits.

use hornflow_ir::Workers;

use crate::support::{diagnostics, procedures, program};

#[test]
fn input_past_a_limit_names_it_and_the_rest_is_analysed() {
    let arguments: Vec<_> = (0..1025).map(|at| format!("A{at}")).collect();
    let workers = Workers::new(None).unwrap();
    for (clause, message) in [
        (format!("p({}a{}).", "f(".repeat(100_000), ")".repeat(100_000)), "limit of 12000"),
        (format!("p({}).", arguments.join(",")), "the limit is 1024"),
        (format!("p :- !{}.", ",!".repeat(250_000)), "more than 250000 goals"),
        (format!("p({}.", "[".repeat(100_000)), "limit of 12000"),
        (format!("p('{}).", "x".repeat(500_000)), "never closed"),
    ] {
        workers.run(|| {
            let program = program(&[("a.pl", &format!("{clause}\nafter(ok).\n"))]);
            let said = diagnostics(&program);
            assert!(said.starts_with("a.pl:1:") && said.contains(": Error: "), "{said}");
            assert!(said.contains(message) && said.len() < 1000, "{said}");
            assert!(procedures(&program).iter().any(|it| it.0 == "after"), "{said}");
        });
    }
}
