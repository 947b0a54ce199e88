//! A template that describes no predicate, above the first clause of one that has no template.

use hornflow_ir::Program;
use hornflow_ir::internal::builtins::BuiltinId;
use hornflow_ir::internal::model::{Place, PredId, Predicate, PredicateKind};
use hornflow_ir::internal::prolog::{Template, templates_above};
use hornflow_syntax::quote_atom;

use crate::lints::context::Context;
use crate::lints::repeats::Cause;
use crate::lints::variable_names::bare;
use crate::lints::{Finding, Rule};
use crate::names::argument_names;
use crate::words::indicator;

pub(super) fn finding(context: &Context<'_>, id: PredId, predicate: &Predicate) -> Option<Finding> {
    let (program, first) = (context.program, predicate.definition.clauses.first()?);
    (predicate.kind != PredicateKind::Directives).then_some(())?;
    let above = templates_above(program.project.file(first.file), first.item);
    let template = above.last().filter(|it| is_astray(program, predicate, it))?;
    let (has, listed) = (predicate.visible_arity() as usize, template.args.len());
    let name = indicator(predicate);
    let (message, cause) = if template.name == predicate.name {
        // The commas of a type such as `map<K, V>` part no arguments.
        let text = program.project.file(first.file).source.slice(template.span);
        let is_miscounted = listed > has && text.contains('<');
        (listed != has && !is_miscounted && !is_nonterminal(program, id, template)).then_some(())?;
        let plural = if listed == 1 { "" } else { "s" };
        let message =
            format!("this template lists {listed} argument{plural}, but {name} has {has}");
        (message, changed_argument(predicate, template))
    } else {
        let is_unknown = BuiltinId::named(template.name).next().is_none();
        (is_unknown && has_its_arguments(predicate, template) && above.len() == 1).then_some(())?;
        let other = quote_atom(template.name.as_str());
        (format!("this template is for `{other}`, but stands above {name}"), None)
    };
    let place = Place { file: first.file, span: template.span };
    let finding = Finding::new(Rule::ContradictedMode, id, place, "template", message);
    (!context.unseen.is_expanded(id)).then(|| {
        let related = Some((predicate.place, "the first clause"));
        finding.with_related(related).with_cause(cause).of_later_kind(true)
    })
}

/// Whether a template describes no predicate, or is a copy of one that stands above its own. One
/// without arguments may be a word of the prose, and a comment's escapes are not read.
fn is_astray(program: &Program, predicate: &Predicate, template: &Template) -> bool {
    let has_own = |other: &Predicate| {
        other.definition.clauses.first().is_some_and(|first| {
            let above = templates_above(program.project.file(first.file), first.item);
            above.iter().any(|it| it.name == template.name)
        })
    };
    let namesakes = program.refs().namesakes.of(template.name, template.arity()).iter();
    let mut described =
        namesakes.map(|&id| program.predicate(id)).filter(|it| it.module == predicate.module);
    !template.args.is_empty()
        && !template.name.as_str().contains('\\')
        && described.all(|it| it.name != predicate.name && has_own(it))
}

/// The last argument that only the heads or only the template have. Many predicates may have gained
/// or lost it together.
fn changed_argument(predicate: &Predicate, template: &Template) -> Option<Cause> {
    let names = argument_names(predicate);
    let own: Vec<_> =
        names.iter().take(predicate.visible_arity() as usize).map(|it| it.as_str()).collect();
    let listed: Vec<_> =
        template.args.iter().map(|it| it.name.map_or("", |it| it.as_str())).collect();
    let [more, fewer] = if own.len() > listed.len() { [own, listed] } else { [listed, own] };
    more.iter().rfind(|it| !fewer.contains(it)).map(|&it| Cause::Text(it.to_owned()))
}

/// Whether the template leaves out just the two lists of a predicate that grammar rules call.
fn is_nonterminal(program: &Program, id: PredId, template: &Template) -> bool {
    let listed = template.args.len();
    program.predicate(id).arity as usize == listed + 2
        && program.refs().to(id).any(|it| it.kind.is_called() && it.written_arity() <= listed)
}

/// Whether the first head has as many arguments, and one under the template's name for it.
fn has_its_arguments(predicate: &Predicate, template: &Template) -> bool {
    let head = predicate.definition.exprs(predicate.definition.clauses[0].head);
    let mut pairs = head.iter().zip(&template.args);
    predicate.visible_arity() as usize == template.args.len()
        && pairs.any(|(own, listed)| listed.name.is_some_and(|it| bare(own) == Some(it.as_str())))
}
