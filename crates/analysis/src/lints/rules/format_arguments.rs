//! `format-arguments`: a template does not fit its arguments.

use std::sync::OnceLock;

use hashbrown::HashMap;
use hornflow_ir::internal::builtins::{BuiltinId, Trait, Usage};
use hornflow_ir::internal::model::{Callee, Definition, Expr, Place, PredId, PredicateKind};
use hornflow_ir::internal::refs::format_directives;
use hornflow_syntax::TermKind;

use crate::lints::clauses::{callee_in_words, elements, has_unchecked_modes};
use crate::lints::context::Context;
use crate::lints::facts::{Argument, Binding, ClauseFacts, Site, Target};
use crate::lints::pass::Pass;
use crate::lints::repeats::Cause;
use crate::lints::shape::Shape;
use crate::lints::{Finding, Rule};

/// The letters that SWI-Prolog's `format/2` knows.
const DIRECTIVES: &str = "acdDefghHiIkNnpqrRsStwW@|+~";

/// How many predicates deep a template is followed to `format/2`.
const DEPTH: usize = 3;

/// The positions of a template and of its arguments.
type Slots = (usize, Option<usize>);

pub(in crate::lints) fn find<'c>(context: &'c Context<'_>) -> Pass<'c> {
    let (facts, program) = (context.facts(), context.program);
    let wrappers = wrappers(context);
    let extends =
        |callee| matches!(callee, Callee::Builtin(row) if row.get().is(Trait::ExtendsFormat));
    let is_extended = move || {
        facts.all_clauses().flat_map(ClauseFacts::sites).any(|it| it.callee().is_some_and(extends))
    };
    let extended = OnceLock::new();
    // Messages and HTML have templates as `Template-Arguments` in lists.
    let in_messages = Pass::over_predicates(move |id, predicate, findings| {
        if predicate.kind == PredicateKind::Grammar && has_unchecked_modes(predicate) {
            in_lists(id, &predicate.definition, findings);
        }
    });
    in_messages.and(Pass::over_prolog_clauses(context, move |clause, findings| {
        let is_extended = || *extended.get_or_init(is_extended);
        for site in clause.sites().filter(|site| !site.is_tried) {
            let args = clause.definition.exprs(site.goal.args);
            let direct = site.target.and_then(|it| slots(it, &wrappers)).map(|slots| (args, slots));
            let Some((args, (template, list))) = direct.or_else(|| in_message(site)) else {
                continue;
            };
            let output = args[..template].first().filter(|it| is_output(site) && is_template(it));
            let (template, list) = (&args[template], list.map(|at| &args[at]));
            let is_text = matches!(template.kind, TermKind::Atom | TermKind::String);
            let late = list.filter(|it| !is_text && is_template(it));
            let misplaced =
                output.map(|_| "the output belongs").or(late.map(|_| "its arguments belong"));
            let misplaced = misplaced.map(|it| format!("this template stands where {it}"));
            let template = output.or(late).unwrap_or(template);
            if let Some(message) =
                misplaced.or_else(|| misfit(clause.definition, template, list, &is_extended))
            {
                let subject = format!("call of {}", callee_in_words(program, site));
                let (id, place) = (clause.predicate, clause.place(template.span));
                let finding = Finding::new(Rule::FormatArguments, id, place, subject, message);
                findings.push(finding.with_cause(cause(template, list)));
            }
        }
    }))
}

/// A template is a cause of its own, unless it has C's directives or one atom stands for `[]`.
fn cause(template: &Expr, list: Option<&Expr>) -> Cause {
    let text = template.name.as_str();
    let is_directive = |rest: &str| {
        let rest = rest.trim_start_matches(|c: char| c.is_ascii_digit() || matches!(c, '-' | '.'));
        rest.starts_with(['d', 'f', 's'])
    };
    if text.split('%').skip(1).any(is_directive) {
        return Cause::PercentDirectives;
    }
    let atom = list.filter(|it| it.kind == TermKind::Atom);
    Cause::Text(atom.unwrap_or(template).name.to_string())
}

/// The arguments of a message that is itself a call with a template, as in
/// `print_message(error, format(Template, Arguments))`.
fn in_message<'f>(site: Site<'f>) -> Option<(&'f [Expr], Slots)> {
    site.row().filter(|row| row.is(Trait::Complains))?;
    let message = site.arguments().last()?.term;
    let row = BuiltinId::find(message.name, message.arity).filter(|_| message.arity == 2)?;
    (row.get().usage(0) == Usage::Format)
        .then(|| (site.clause.definition.exprs(message.args()), (0, Some(1))))
}

/// Whether the argument before a built-in's template says where the text goes.
fn is_output(site: Site<'_>) -> bool {
    site.row().is_some_and(|row| row.usage(0) == Usage::Shown)
}

fn is_template(term: &Expr) -> bool {
    matches!(term.kind, TermKind::Atom | TermKind::String) && term.name.as_str().contains('~')
}

fn slots(target: Target, wrappers: &HashMap<PredId, Slots>) -> Option<Slots> {
    match target {
        Target::Row(row) => {
            let at = row.get().usages.iter().position(|&usage| usage == Usage::Format)?;
            Some((at, Some(at + 1).filter(|&next| next < row.get().arity as usize)))
        }
        Target::Own(id) => wrappers.get(&id).copied(),
    }
}

/// The predicates that hand two of their arguments to `format/2` as they are, and give that template
/// no other arguments.
fn wrappers(context: &Context<'_>) -> HashMap<PredId, Slots> {
    let (facts, mut found) = (context.facts(), HashMap::new());
    let is_parameter = |it: &&Argument<'_>| matches!(it.binding, Binding::Parameter(_));
    let hands_on = |site: &Site<'_>| site.arguments().iter().filter(is_parameter).count() > 1;
    let sites = facts.all_clauses().flat_map(ClauseFacts::sites).filter(hands_on);
    let sites: Vec<_> = sites.filter_map(|it| Some((it.caller(), it.target?, it))).collect();
    for _ in 0..DEPTH {
        let known = found.len();
        for own in sites.chunk_by(|a, b| a.0 == b.0) {
            let formatting = own.iter().filter(|it| slots(it.1, &found).is_some());
            let is_whole = |it: &Slots| it.1.is_some();
            let Some(handed) = formatting.filter_map(|it| handed_on(it.2, &found)).find(is_whole)
            else {
                continue;
            };
            let all = facts.clauses(own[0].0).iter().flat_map(ClauseFacts::sites);
            if all.filter_map(|it| handed_on(it, &found)).all(|it| it.0 != handed.0 || it == handed)
            {
                found.insert(own[0].0, handed);
            }
        }
        if found.len() == known {
            break;
        }
    }
    found
}

/// Where the head has a site's template, and its arguments if it has those too.
fn handed_on(site: Site<'_>, wrappers: &HashMap<PredId, Slots>) -> Option<Slots> {
    let ((template, list), definition) = (slots(site.target?, wrappers)?, site.clause.definition);
    let own = |at: usize| {
        let variable = definition.exprs(site.goal.args)[at].variable()?;
        definition
            .exprs(site.clause.written.head)
            .iter()
            .position(|arg| arg.variable() == Some(variable))
    };
    Some((own(template)?, list.and_then(own)))
}

fn in_lists(id: PredId, definition: &Definition, findings: &mut Vec<Finding>) {
    for clause in &definition.clauses {
        let mut work: Vec<&Expr> = Vec::new();
        definition.each_goal(&clause.body, &mut |goal| work.extend(definition.exprs(goal.args)));
        while let Some(term) = work.pop() {
            work.extend(definition.exprs(term.args()));
            let ("-", [template, list]) = (term.name.as_str(), definition.exprs(term.args()))
            else {
                continue;
            };
            let is_template = template.name.as_str().contains(['~', ' ']);
            if is_template
                && Shape::of(list).is_within(Shape::LIST)
                && let Some(message) = misfit(definition, template, Some(list), &|| true)
            {
                let place = Place { file: clause.file, span: template.span };
                let finding = Finding::new(Rule::FormatArguments, id, place, "template", message);
                findings.push(finding.with_cause(cause(template, Some(list))));
            }
        }
    }
}

/// What is wrong with a template and its arguments, if they are written out.
fn misfit(
    definition: &Definition,
    template: &Expr,
    list: Option<&Expr>,
    is_extended: &dyn Fn() -> bool,
) -> Option<String> {
    matches!(template.kind, TermKind::Atom | TermKind::String).then_some(())?;
    let text = template.name.as_str();
    let directives: Vec<_> = format_directives(text).collect();
    if directives.last().map_or(text, |last| last.after).contains('~') {
        return Some(
            "this template ends in the middle of a directive; write `~~` for a tilde".to_owned(),
        );
    }
    if let Some(unknown) = directives.iter().find(|it| !DIRECTIVES.contains(it.letter)) {
        return (!is_extended())
            .then(|| format!("`~{}` is no directive of format/2", unknown.letter));
    }
    let given = match list.map(|list| (list, elements(definition, list))) {
        None => Vec::new(),
        Some((_, (_, end))) if Shape::of(end) == Shape::ANY => return None,
        Some((_, (listed, end))) if end.kind == TermKind::EmptyList => listed,
        Some((single, _)) => vec![single],
    };
    let wanted: usize = directives.iter().map(|it| it.takes).sum();
    if wanted != given.len() {
        let plural = if wanted == 1 { "" } else { "s" };
        return Some(format!(
            "this template takes {wanted} argument{plural}, and gets {}",
            given.len()
        ));
    }
    let mut taken = 0;
    directives.iter().find_map(|directive| {
        taken += directive.takes;
        let (shape, word) = match directive.letter {
            'd' | 'D' | 'c' => (Shape::NUMBER.join(Shape::COMPOUND), "an integer"),
            's' => (Shape::LIST.join(Shape::TEXT), "a string or a list of codes"),
            _ => return None,
        };
        let fits = Shape::of(given[taken - 1]).overlaps(shape);
        (!fits)
            .then(|| format!("`~{}` takes {word}, and argument {taken} is none", directive.letter))
    })
}
