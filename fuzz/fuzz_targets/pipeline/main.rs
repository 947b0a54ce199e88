//! Any text goes through every analysis, as Prolog, `.mlp` or Mercury.
//!
//! A form feed starts the next of three files, `a`, `b` and `c`, which may load each other.

#![no_main]

mod mutate;
mod refactor;

use hornflow_analysis::internal::lints::suppression_warnings;
use hornflow_analysis::internal::slice::{Criterion, slice};
use hornflow_analysis::taint::TaintQuery;
use hornflow_analysis::{
    Analysis, CloneOptions, Clones, Comparison, Procedure, Roles, Rule, check,
};
use hornflow_ir::internal::model::Place;
use hornflow_ir::{Mode, Program, Project, Selector};
use hornflow_syntax::{Dialect, quote_atom};

/// How many procedures get the commands that take one predicate.
const CHOSEN: usize = 4;

libfuzzer_sys::fuzz_target!(
    init: {
        // Coverage is steadier, and a run is quicker, on the fuzzer's own thread.
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread();
        pool.build_global().expect("there is no pool yet");
    },
    |bytes: &[u8]| {
        let text = String::from_utf8_lossy(bytes);
        let paths = ["a", "b", "c"].map(|name| format!("{name}.{}", extension(&text)));
        let project = Project::from_texts(paths.into_iter().zip(text.split('\x0c')));
        analyse(&Program::new(project, &[]));
    }
);

libfuzzer_sys::fuzz_mutator!(|bytes: &mut [u8], size: usize, most: usize, seed: u32| {
    let text = String::from_utf8_lossy(&bytes[..size]);
    let dialect = match extension(&text) {
        "m" => Dialect::Mercury,
        "mlp" => Dialect::Mlp,
        _ => Dialect::Swi,
    };
    let changed = if seed.is_multiple_of(8) { None } else { mutate::terms(&text, dialect, seed) };
    match changed.filter(|changed| changed.len() <= most) {
        Some(changed) => {
            bytes[..changed.len()].copy_from_slice(changed.as_bytes());
            changed.len()
        }
        None => libfuzzer_sys::fuzzer_mutate(bytes, size, most),
    }
});

/// The declarations choose the language, so that any source file is a seed as it stands.
fn extension(text: &str) -> &'static str {
    let declares = |word| text.contains(&format!(":- {word} "));
    if ["module", "pred", "func"].into_iter().any(declares) {
        "m"
    } else if declares("mode") {
        "mlp"
    } else {
        "pl"
    }
}

fn analyse(program: &Program) {
    for (_, source, diagnostic) in program.diagnostics() {
        source.slice(diagnostic.span());
    }
    let analysis = Analysis::new(program);
    let roles = Roles::new(&analysis);
    for procedure in analysis.procedures() {
        assert_eq!(procedure.is_exact(), procedure.approximations().count() == 0);
        assert_eq!(procedure.argument_names().len(), procedure.arity());
        assert_eq!(procedure.canonical_order().permutation().len(), procedure.arity());
        assert_eq!(roles.of(procedure).len(), procedure.arity());
        roles.template(procedure);
    }
    for finding in check(program, Rule::ALL) {
        show(program, finding.place());
        finding.key(program);
    }
    suppression_warnings(program);

    let chosen: Vec<_> = analysis.procedures().take(CHOSEN).collect();
    for procedure in &chosen {
        let criterion = Criterion { conditions: true, ..Criterion::default() };
        for point in slice(&analysis, procedure.id(), criterion) {
            show(program, point.place);
        }
        program.run(&query(*procedure), 200).take(3).for_each(drop);
    }
    let selectors: Vec<_> = chosen.iter().filter_map(|&procedure| selector(procedure)).collect();
    clones(program, &selectors);
    taint(program, &selectors);
    refactor::reorder(&analysis, &chosen);
    refactor::others(program, &selectors, program.predicates.len().is_multiple_of(2));
}

fn clones(program: &Program, selectors: &[Selector]) {
    let clones = Clones::new(program, CloneOptions::default().min_size(4).similarity(0.6));
    for group in clones.groups().iter().take(CHOSEN) {
        show_comparison(&clones.compare(&group.members()[0], &group.members()[1]));
    }
    if let [first, .., last] = selectors
        && let Ok(comparison) = Comparison::new(program, first, last)
    {
        show_comparison(&comparison);
    }
}

fn taint<'p>(program: &'p Program, selectors: &[Selector]) {
    let mut query = TaintQuery::new(program).each_call(true);
    for selector in selectors {
        let last = selector.arity().and_then(|arity| arity.checked_sub(1));
        let with_ends = |query: TaintQuery<'p>| {
            query.source(selector, 0).ok()?.sink(selector, last? as usize).ok()
        };
        if with_ends(TaintQuery::new(program)).is_some() {
            query = with_ends(query).expect("the same ends were taken before");
        }
    }
    query.run();
}

fn selector(procedure: Procedure<'_>) -> Option<Selector> {
    format!("{}/{}", quote_atom(procedure.name()), procedure.arity()).parse().ok()
}

/// A call with a short list for each input.
fn query(procedure: Procedure<'_>) -> String {
    let argument = |(position, mode): (usize, &Mode)| match mode {
        Mode::In if position % 2 == 0 => "[a,b]".to_owned(),
        Mode::In => "cons(a,nil)".to_owned(),
        _ => format!("X{position}"),
    };
    let arguments: Vec<_> = procedure.modes().iter().enumerate().map(argument).collect();
    format!("{}({})", quote_atom(procedure.name()), arguments.join(","))
}

/// Panics unless `place` can be shown to a user.
fn show(program: &Program, place: Place) {
    program.project.file(place.file).source.slice(place.span);
}

fn show_comparison(comparison: &Comparison<'_>) {
    let pairs = comparison.clauses().iter();
    for clause in pairs.flat_map(|pair| [pair.first(), pair.second()]).flatten() {
        let mut end = 0;
        for range in clause.differences() {
            assert!(end <= range.start, "differences are in order, and do not overlap");
            end = range.end;
            assert!(clause.text().get(range).is_some(), "a difference is in its clause");
        }
    }
}
