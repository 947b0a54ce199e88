//! A template of `format/2` with `~@` runs an argument, also where it is not written in the call.

use hornflow_ir::internal::builtins::{Trait, Usage};
use hornflow_ir::internal::refs::{
    Clauses, Met, Module, Search, Site, Unit, format_directives, subterms, text_of,
};
use hornflow_syntax::Term;

use crate::safety::modules::Modules;
use crate::safety::watch::Goal;

/// If following the templates takes longer, they may get to any call.
const STEPS: usize = 100_000;

/// Whether a term is a text with one of the directives.
fn has_directive(term: Term<'_>, letters: &[char]) -> bool {
    text_of(term)
        .is_some_and(|text| format_directives(text.as_str()).any(|it| letters.contains(&it.letter)))
}

/// The arguments of the calls whose template is not written there, or has one of the directives.
fn formatted<'a>(clauses: &Clauses<'a>, letters: &[char]) -> Vec<(Unit, Term<'a>)> {
    let arguments = |site: Site<'a>| {
        let at = site.row?.usages.iter().position(|&it| it == Usage::Format)?;
        let template = site.arg(at)?;
        let fits = text_of(template).is_none() || has_directive(template, letters);
        Some((site.unit, site.arg(at + 1).filter(|_| fits)?))
    };
    let sites = clauses.calls_of(|row| row.usages.contains(&Usage::Format));
    sites.into_iter().filter_map(arguments).collect()
}

/// The arguments that templates may hand to `portray/1`.
pub(super) fn portrayed<'a>(clauses: &Clauses<'a>) -> Vec<(Unit, Term<'a>)> {
    formatted(clauses, &['p', 'W'])
}

/// The arguments of the templates with `~@` that are data where they are written.
pub(super) fn run_arguments<'a>(
    modules: &Modules<'a>,
    clauses: &Clauses<'a>,
) -> Vec<(Unit, Term<'a>)> {
    let (resolver, mut found) = (clauses.resolver, Vec::new());
    let mut search = Search::new(clauses, STEPS);
    let files = modules.files().filter(|(_, file, _)| file.source.text().contains("~@"));
    let files: Vec<_> = files.map(|(id, ..)| id).collect();
    let regions = resolver.names.regions().iter();
    for region in regions.filter(|it| files.binary_search(&it.file).is_ok()) {
        for unit in resolver.units(region) {
            let view = clauses.view(unit);
            let leaves = view.reading.leaves.iter().filter(|it| it.usage != Usage::Format);
            for term in leaves.flat_map(|it| subterms(it.term, |it| text_of(it).is_none())) {
                // A line of a message holds a template and its arguments, for a library to print.
                if term.arity() == 2 && has_directive(term.arg(0), &['@']) {
                    found.push((unit, term.arg(1)));
                }
                if has_directive(term, &['@']) {
                    search.follow(unit, term, Goal, &[]);
                }
            }
        }
    }
    while let Some(meeting) = search.next() {
        let Met::Call(site, position) = &meeting.met else { continue };
        let Some(row) = site.row else { continue };
        if row.usage(*position) == Usage::Format {
            found.extend(site.arg(position + 1).map(|args| (site.unit, args)));
        } else if row.makes_text() && !row.is(Trait::Parses) {
            for &arg in &site.args {
                search.ask_on(&meeting, arg, Goal, Module::Any, &[]);
            }
        }
    }
    if search.ran_out() {
        found.extend(formatted(clauses, &[]));
    }
    found
}
