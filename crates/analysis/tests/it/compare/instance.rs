//! Checks that each predicate of a comparison is an instance of the generalization.

use std::collections::HashMap;

use hornflow_analysis::{ClausePair, ComparedClause, Comparison};
use hornflow_ir::Program;
use hornflow_ir::internal::prolog::WrittenClause;
use hornflow_ir::internal::source::SourceFile;
use hornflow_syntax::{Term, TermKind, read_term_with};

/// A term whose variables are known by name.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Tree(TermKind, String, Vec<Tree>);

fn tree(term: Term<'_>, values: &HashMap<&str, Option<Tree>>) -> Option<Tree> {
    if let Some(value) = term.variable().and(values.get(term.name().as_str())) {
        return value.clone();
    }
    let args = term.args().filter_map(|arg| tree(arg, values)).collect();
    let kind = if term.functor().is_some() { TermKind::Atom } else { term.kind() };
    Some(Tree(kind, term.name().to_string(), args))
}

/// Forgets what the generalization does not promise: the order of goals, trivial goals, `call/N`,
/// and the names and argument order of recursive calls and of calls to clones.
fn normal(Tree(kind, mut name, args): Tree, callees: &[&str]) -> Tree {
    let mut args: Vec<Tree> = args.into_iter().map(|arg| normal(arg, callees)).collect();
    let is_atom = |tree: &Tree, name: &str| tree.1 == name && tree.2.is_empty();
    if name == "call" && args.first().is_some_and(|first| first.0 == TermKind::Atom) {
        let Tree(_, callee, leading) = args.remove(0);
        return normal(Tree(kind, callee, [leading, args].concat()), callees);
    }
    if name == ":" && args.len() == 2 && args[1].0 == TermKind::Atom {
        return args.remove(1);
    }
    if name == "|" {
        name = ";".to_owned();
    }
    if args.len() == 2 && (name == "," || name == ";") {
        args = args
            .into_iter()
            .flat_map(|arg| if arg.1 == name { arg.2 } else { vec![arg] })
            .collect();
        args.retain(|arg| match name.as_str() {
            "," => !is_atom(arg, "true") && !is_atom(arg, "[]"),
            _ if arg.1 == "{}" => !arg.2.iter().any(|goal| is_atom(goal, "fail")),
            _ => !is_atom(arg, "fail"),
        });
        args.sort();
        match args.len() {
            0 => name = if name == "," { "true" } else { "fail" }.to_owned(),
            1 => return args.remove(0),
            _ => {}
        }
    } else if kind == TermKind::Atom && callees.contains(&name.as_str()) {
        name = "callee".to_owned();
        args.sort();
    }
    Tree(kind, name, args)
}

/// The head's arguments, and the guard and body as one conjunction.
fn parts(
    term: Term<'_>,
    file: &SourceFile,
    values: &HashMap<&str, Option<Tree>>,
) -> (Vec<Option<Tree>>, Tree) {
    let rule = WrittenClause::of(term, file.language);
    let has_guard = rule.body.is_some() && term.arity() == 2 && term.arg(0).is(",", 2);
    let goals = [has_guard.then(|| term.arg(0).arg(1)), rule.body];
    let truth = Tree(TermKind::Atom, "true".to_owned(), Vec::new());
    let goals =
        goals.map(|goals| goals.and_then(|goals| tree(goals, values)).unwrap_or(truth.clone()));
    let head = rule.head.args().map(|arg| tree(arg, values)).collect();
    (head, Tree(TermKind::Atom, ",".to_owned(), goals.into()))
}

/// Panics unless both predicates are instances of the generalization, clause by clause.
pub fn check(program: &Program, comparison: &Comparison<'_>) {
    for (side, member) in [comparison.first(), comparison.second()].into_iter().enumerate() {
        let clause = |pair| [ClausePair::first, ClausePair::second][side](pair);
        let mut indexes: Vec<_> =
            comparison.clauses().iter().filter_map(clause).map(ComparedClause::index).collect();
        indexes.sort_unstable();
        assert!(indexes.into_iter().eq(0..member.predicate().definition.clauses.len()));
        comparison.clauses().iter().for_each(|pair| check_clause(program, comparison, pair, side));
    }
}

fn check_clause(
    program: &Program,
    comparison: &Comparison<'_>,
    pair: &ClausePair<'_>,
    side: usize,
) {
    let members = [comparison.first(), comparison.second()];
    let clauses = [pair.first(), pair.second()];
    let file = |side: usize| {
        let place = clauses[side].map_or(members[side].predicate().place, ComparedClause::place);
        program.project.file(place.file)
    };
    let read = |text: &str, side: usize| {
        let term = read_term_with(text, file(side).dialect, &file(side).operators);
        term.unwrap_or_else(|error| panic!("cannot read {text}: {error:?}\n{pair:#?}"))
    };
    let value =
        |text: Option<&str>| tree(read(&format!("({})", text?), side).term(), &HashMap::new());
    let values: HashMap<&str, Option<Tree>> = (pair.bindings().iter())
        .map(|binding| (binding.variable(), value([binding.first(), binding.second()][side])))
        .collect();
    let (head, body) = parts(read(pair.generalization(), 0).term(), file(0), &values);

    let callees = comparison.callees().iter().flatten().chain(members);
    let callees: Vec<&str> = callees.map(|callee| callee.name()).chain(["callee"]).collect();
    let normal = |tree| normal(tree, &callees);
    let Some(clause) = clauses[side] else {
        assert!(format!("{body:?}").contains("\"fail\""), "{pair:#?}");
        return;
    };
    let (own_head, own_body) = parts(read(clause.text(), side).term(), file(side), &HashMap::new());
    let is_trivial = |tree: &Tree| tree.2.is_empty() && matches!(tree.1.as_str(), "true" | "[]");
    let [body, own_body] =
        [body, own_body].map(|body| Some(normal(body)).filter(|body| !is_trivial(body)));
    assert_eq!(body, own_body, "{pair:#?}");

    let mut order: Vec<usize> = (0..own_head.len()).collect();
    if side == 1 {
        let mapping = members[1].mapping();
        order.sort_by_key(|&to| {
            mapping.iter().position(|&image| image == Some(to)).unwrap_or(usize::MAX)
        });
    }
    let own_head = order.into_iter().filter_map(|position| own_head[position].clone());
    assert!(head.into_iter().flatten().map(normal).eq(own_head.map(normal)), "{pair:#?}");
}
