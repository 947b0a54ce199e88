//! Calls and terms, as a description writes them.

use hornflow_ir::internal::model::{CLOSURE, Callee, Functor, GoalKind, Predicate, PredicateKind};
use hornflow_ir::{Language, Program};
use hornflow_syntax::{Span, TermKind, quote_atom, quote_string};

use super::visible::Site;
use crate::words::in_words;

/// The most patterns, and the most calls of one kind, that are named.
const LISTED: usize = 4;
const LONGEST_PATTERN: usize = 40;

/// The callees of some calls in the clauses of `caller`, with a module where a name is not enough.
pub(super) fn calls(
    program: &Program,
    caller: &Predicate,
    sites: &[Site],
    conjunction: &str,
) -> String {
    let name = |site: &Site| (program.callee_name(site.called.callee), site.called.arity);
    let text = |site: &Site| {
        let is_namesake = |other: &Site| other.called != site.called && name(other) == name(site);
        let is_ambiguous =
            name(site) == (caller.name, caller.arity) || sites.iter().any(is_namesake);
        let module = site.called.callee.defined().filter(|_| is_ambiguous);
        let module = module.map(|id| format!("{}:", program.predicate(id).module));
        Some(module.unwrap_or_default() + &call(program, caller, *site))
    };
    some_of(sites, text, conjunction, "predicate")
}

/// The callee as it is written: a nonterminal if a grammar rule calls it without its lists.
fn call(program: &Program, caller: &Predicate, site @ Site { called, span, .. }: Site) -> String {
    if called.callee == Callee::Variable {
        return "a goal known only at run time".to_owned();
    }
    if is_dict_access(program, site) {
        return "a dict access".to_owned();
    }
    let definition = &caller.definition;
    let is_nonterminal = || {
        let bodies = definition.clauses.iter().map(|clause| &clause.body);
        let mut goals = definition.goals.iter().chain(bodies);
        let goal = goals.find(|it| it.span == span && it.kind == GoalKind::Call(called.callee));
        goal.is_some_and(|goal| {
            let args = definition.exprs(goal.args).iter();
            let is_hidden =
                |arg: Span| arg == span || arg.start() < span.start() || span.end() < arg.end();
            args.rev().take_while(|arg| is_hidden(arg.span)).count() == 2
        })
    };
    if caller.kind == PredicateKind::Grammar && is_nonterminal() {
        let name = program.callee_name(called.callee);
        return format!("{}//{}", quote_atom(name.as_str()), called.arity - 2);
    }
    called.text(program)
}

pub(super) fn is_dict_access(program: &Program, Site { called, .. }: Site) -> bool {
    called.arity == 3 && program.callee_name(called.callee).as_str() == "."
}

/// The terminals of a Prolog grammar rule as they are written, if it has any.
pub(super) fn terminals(program: &Program, rule: &Predicate) -> Option<String> {
    let (definition, mut seen, mut all) = (&rule.definition, hashbrown::HashSet::new(), Vec::new());
    for clause in definition.clauses.iter().filter(|_| rule.language == Language::Prolog) {
        definition.each_goal(&clause.body, &mut |goal| {
            // Only a unification that lowering has made has the span of one of its sides.
            if let (GoalKind::Unify(_), [_, list]) = (goal.kind, definition.exprs(goal.args))
                && list.span == goal.span
                && list.functor().is_list_cell()
            {
                let text = program.project.file(clause.file).source.slice(goal.span);
                all.extend(seen.insert(text).then_some(text));
            }
        });
    }
    (!all.is_empty()).then(|| some_of(&all, |text| in_backticks(text), "and", "terminal"))
}

/// Whether there is a list cell among them, and nothing else but `[]`.
pub(super) fn is_list(patterns: &[Functor]) -> bool {
    patterns.iter().any(|it| it.is_list_cell())
        && patterns.iter().all(|it| it.is_list_cell() || it.kind == TermKind::EmptyList)
}

pub(super) fn patterns(all: &[Functor]) -> String {
    let noun = if all.iter().all(|it| it.arity == 0) { "constant" } else { "term" };
    some_of(all, |&functor| pattern(functor), "or", noun)
}

/// None if it cannot stand in backticks.
fn pattern(functor @ Functor { name, arity, kind }: Functor) -> Option<String> {
    let name = name.as_str();
    let is_infix = arity == 2 && name.chars().all(|c| "+-*/\\^<>=~:.?@#&,;".contains(c));
    let text = match kind {
        _ if name == CLOSURE => return None,
        _ if functor.is_list_cell() => "[_|_]".to_owned(),
        _ if is_infix && matches!(name, "," | ";") => format!("(_{name}_)"),
        _ if is_infix => format!("_{name}_"),
        TermKind::Compound if arity > 4 => format!("{}/{arity}", quote_atom(name)),
        TermKind::Compound => {
            format!("{}({})", quote_atom(name), vec!["_"; arity as usize].join(","))
        }
        TermKind::Atom => quote_atom(name).into_owned(),
        TermKind::String => quote_string(name).to_string(),
        _ => name.to_owned(),
    };
    in_backticks(&text)
}

/// A long text loses its middle.
fn in_backticks(text: &str) -> Option<String> {
    if text.contains(['`', '\n']) {
        return None;
    }
    if text.len() <= LONGEST_PATTERN {
        return Some(format!("`{text}`"));
    }
    let start = &text[..text.floor_char_boundary(LONGEST_PATTERN / 2)];
    let end = &text[text.ceil_char_boundary(text.len() - LONGEST_PATTERN / 2)..];
    Some(format!("`{start}…{end}`"))
}

/// The first few that `text` can show, and a count of the others.
fn some_of<T>(
    all: &[T],
    text: impl Fn(&T) -> Option<String>,
    conjunction: &str,
    noun: &str,
) -> String {
    let most = if all.len() > LISTED { LISTED - 1 } else { LISTED };
    let mut words: Vec<_> = all.iter().filter_map(text).take(most).collect();
    match (words.len(), all.len() - words.len()) {
        (_, 0) => {}
        (0, 1) => words.push(format!("a {noun}")),
        (0, rest) => words.push(format!("one of {rest} {noun}s")),
        (_, 1) => words.push(format!("another {noun}")),
        (_, rest) => words.push(format!("{rest} other {noun}s")),
    }
    in_words(&words, conjunction)
}
