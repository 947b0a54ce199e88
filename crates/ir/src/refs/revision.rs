//! The references of a program after an edit of one file, with no name resolved again.
//!
//! What a name means depends on the loads, the directives, which predicates there are, and which
//! arguments they run. Most edits of clauses change none of these, or add a plain predicate. Then the
//! other files keep their references, and the edited one is read with the names as they were.

use std::ops::Range;

use hashbrown::HashSet;
use hornflow_syntax::{Source, Symbol, Term};

use super::index::in_file;
use super::reading::Reading;
use super::reference::Reference;
use super::resolver::Resolver;
use crate::Program;
use crate::builtins::{Builtin, BuiltinId};
use crate::front::prolog::{ClauseForm, Region, WrittenClause, module_header, pldoc};
use crate::front::terms::subterms;
use crate::model::definition::Callee;
use crate::model::limits::MAX_ARITY;
use crate::model::origin::FileId;
use crate::source::project::{Item, Language, LoadKind, Project, SourceFile};

/// One file's new text, beside the program that had the old one.
#[derive(Debug)]
pub struct Revision {
    /// With the new text.
    pub project: Project,
    pub file: FileId,
    /// Those of the file, in text order. The clauses of a new predicate have no caller.
    pub references: Vec<Reference>,
    /// The names of the predicates that may have come or gone.
    unsettled: HashSet<Symbol>,
    /// The names of all whose clauses or templates differ.
    edited: HashSet<Symbol>,
}

/// A predicate as a head or a PlDoc template names it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    module: Option<Symbol>,
    name: Symbol,
    arity: u32,
    is_grammar: bool,
    is_template: bool,
}

impl Revision {
    /// None if the edit may change what a name means, other than that of a predicate that it adds or
    /// removes. The program's references must have been built.
    pub fn new(program: &Program, file: FileId, text: Source) -> Option<Revision> {
        let _span = tracing::info_span!("revision").entered();
        let mut regions = program.names.regions().iter().filter(|region| region.file == file);
        let (old, namespace) = (program.project.file(file), regions.next()?.namespace);
        if old.language != Language::Prolog || regions.next().is_some() {
            return None;
        }
        let mut new = program.project.reread(file, text);
        let [removed, added] = changed_items(old, &new);
        if !declares_the_same(old, &new) || loads_in(old, &removed) || loads_in(&new, &added) {
            return None;
        }
        let (old_templates, new_templates) = (templates(old), templates(&new));
        let (old_keys, new_keys) = (keys(old, &old_templates), keys(&new, &new_templates));
        let mut changed = old_keys.symmetric_difference(&new_keys);
        let unsettled: HashSet<Symbol> = changed.clone().map(|key| key.name).collect();
        let fresh = new_keys.difference(&old_keys).map(|key| key.name).collect();
        if !changed.all(|&key| is_plain(program, key)) || is_declared(program, &fresh) {
            return None;
        }
        let mut edited = unsettled.clone();
        for (file, items) in [(old, &removed), (&new, &added)] {
            let heads = items.clone().filter_map(|at| head_key(file, &file.items[at as usize]));
            edited.extend(heads.map(|key| key.name));
        }
        if old_templates != new_templates {
            let is_same = |(one, other): &(_, _)| one == other;
            let start = old_templates.iter().zip(&new_templates).take_while(is_same).count();
            let later = old_templates[start..].iter().chain(&new_templates[start..]);
            edited.extend(later.map(|(key, _)| key.name));
        }

        // The walk reads a clause of a predicate that it does not know only if that is skipped.
        let is_unknown = |&at: &usize| {
            head_key(&new, &new.items[at]).is_some_and(|key| !old_keys.contains(&key))
        };
        let unknown: Vec<usize> = added.clone().map(|at| at as usize).filter(is_unknown).collect();
        let is_operator = |&at: &usize| {
            let head = WrittenClause::of(new.term(&new.items[at]), new.language).head;
            head.functor().is_none() || head.priority() > 0
        };
        if unknown.iter().any(is_operator) {
            return None;
        }
        unknown.iter().for_each(|&at| new.items[at].active = false);
        let region = |items| Region { file, items, namespace };
        let whole = region(0..new.items.len() as u32);
        let mut project = program.project.clone();
        project.files[file.index()] = new;

        let resolver = Resolver { project: &project, ..program.resolver() };
        if runs_unwritten(program.resolver(), &region(removed))
            || runs_unwritten(resolver, &region(added))
        {
            return None;
        }
        let mut references = in_file(resolver, &program.refs().namesakes, &[whole]);
        let items = &mut project.files[file.index()].items;
        unknown.iter().for_each(|&at| items[at].active = true);
        for reference in &mut references {
            reference.skipped &= reference.unit.is_some_and(|it| !items[it.item as usize].active);
        }
        Some(Revision { project, file, references, unsettled, edited })
    }

    /// The names, those given by `as` too, of the predicates that the program no longer has as they are.
    pub fn edited<'a>(&'a self, program: &'a Program) -> impl Iterator<Item = Symbol> {
        self.edited.iter().flat_map(|&name| program.names.aliases(name).chain([name]))
    }

    /// Whether the references to a callee, here and in the program's other files, are those that a
    /// program with the new text has.
    pub fn knows(&self, program: &Program, callee: Callee) -> bool {
        let name = program.callee_name(callee);
        !program.names.aliases(name).chain([name]).any(|it| self.unsettled.contains(&it))
    }
}

/// What tells whether two items read alike, given the same directives.
fn spelling<'a>(file: &'a SourceFile, item: &Item) -> (&'a str, bool) {
    (file.source.slice(item.span), item.active)
}

/// The items of each file between those that both start with and those that both end with.
fn changed_items(old: &SourceFile, new: &SourceFile) -> [Range<u32>; 2] {
    let is_same = |(one, other): &(&Item, &Item)| spelling(old, one) == spelling(new, other);
    let start = old.items.iter().zip(&new.items).take_while(is_same).count();
    let tails = old.items[start..].iter().rev().zip(new.items[start..].iter().rev());
    let tail = tails.take_while(is_same).count();
    [old, new].map(|file| start as u32..(file.items.len() - tail) as u32)
}

/// Clauses may pass an `include`, whose file would then be read otherwise, so none may be there.
fn declares_the_same(old: &SourceFile, new: &SourceFile) -> bool {
    fn directives(file: &SourceFile) -> impl Iterator<Item = (&str, bool)> {
        file.items.iter().filter(|item| item.is_directive).map(|item| spelling(file, item))
    }
    directives(old).eq(directives(new))
        && module_header(old).is_some() == module_header(new).is_some()
        && old.outline.search_paths == new.outline.search_paths
        && old.loads.iter().all(|load| load.kind != LoadKind::Include)
}

fn loads_in(file: &SourceFile, items: &Range<u32>) -> bool {
    let by_clause = |item: u32| !file.items[item as usize].is_directive;
    file.loads.iter().any(|load| items.contains(&load.item) && by_clause(load.item))
}

fn head_key(file: &SourceFile, item: &Item) -> Option<Key> {
    let is_clause = item.active && !item.is_directive;
    let clause = is_clause.then(|| WrittenClause::of(file.term(item), file.language))?;
    Some(Key {
        module: clause.head_module,
        name: clause.head.name(),
        arity: clause.arity(),
        is_grammar: matches!(clause.form, ClauseForm::Grammar { .. }),
        is_template: false,
    })
}

/// Each with its text.
fn templates(file: &SourceFile) -> Vec<(Key, &str)> {
    let with_text = |template: &pldoc::Template| {
        let (&pldoc::Template { module, name, grammar, span, .. }, arity) =
            (template, template.arity());
        let key = Key { module, name, arity, is_grammar: grammar, is_template: true };
        (key, file.source.slice(span))
    };
    file.templates.iter().map(with_text).collect()
}

/// A template counts, as that of an export without clauses makes a foreign predicate.
fn keys(file: &SourceFile, templates: &[(Key, &str)]) -> HashSet<Key> {
    let heads = file.items.iter().filter_map(|item| head_key(file, item));
    heads.chain(templates.iter().map(|(key, _)| *key)).collect()
}

/// Whether the arguments of a call of this name are data, whichever predicate it means.
fn is_plain(program: &Program, Key { module, name, arity, .. }: Key) -> bool {
    let resolver = program.resolver();
    let takes_goals =
        |&id| resolver.predicate(id).meta.is_some() || !resolver.meta.of(id).is_empty();
    module.is_none()
        && arity <= MAX_ARITY
        && BuiltinId::namesakes(name, arity).next().is_none()
        && Builtin::directive(name, arity).is_none()
        && resolver.row(Callee::Unknown(name)).is_none()
        && !program.refs().namesakes.of(name, arity).iter().any(takes_goals)
}

/// Whether a directive of any file has one of the names, and does more than export it.
fn is_declared(program: &Program, names: &HashSet<Symbol>) -> bool {
    let mentions = |file: &SourceFile| {
        let directives = file.items.iter().filter(|item| item.is_directive);
        let header = module_header(file).map(Term::id);
        let is_open = |term: Term<'_>| Some(term.id()) != header;
        let mut terms = directives.flat_map(|item| subterms(file.term(item), is_open));
        terms.any(|term| names.contains(&term.name()))
    };
    !names.is_empty() && program.project.files.iter().any(mentions)
}

/// Whether a clause runs a term that is not written out, which may be one of its arguments.
fn runs_unwritten(resolver: Resolver<'_>, region: &Region) -> bool {
    let mut reading = Reading::default();
    resolver.units(region).any(|unit| {
        resolver.read(unit, &mut reading);
        reading.head().is_some() && reading.leaves.iter().any(|leaf| leaf.usage.is_run())
    })
}
