//! Links namespaces by their exports, imports and reexports.

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;
use hornflow_syntax::{Symbol, Term, TermKind};
use rayon::prelude::*;

use super::declaration::Indicator;
use super::names::{Key, Link, Names, NamespaceId};
use super::reexports::{MOST_HOPS, Reexports, WholeImport};
use crate::model::origin::FileId;
use crate::source::project::{Load, LoadKind, LoadTime, Project};

/// A loading directive, and the namespace that it stands in.
pub(super) struct Import {
    pub file: FileId,
    pub load: Load,
    pub into: NamespaceId,
}

/// Fills in every namespace's imports. Their own exports are already there.
pub(super) fn link(project: &Project, names: &mut Names, mut imports: Vec<Import>) {
    let (mut growing, mut has_long_chain) = (true, false);
    while std::mem::take(&mut growing) {
        for import in imports.iter().filter(|import| import.load.kind == LoadKind::Reexport) {
            let mut keys = Vec::new();
            each_imported(project, names, import, |key, _, hops| keys.push((key, hops)));
            let exports = &mut names.namespaces[import.into.index()].exports;
            for (key, hops) in keys {
                match exports.entry(key) {
                    Entry::Occupied(_) => {}
                    Entry::Vacant(_) if hops > MOST_HOPS => has_long_chain = true,
                    Entry::Vacant(entry) => {
                        entry.insert(hops);
                        growing = true;
                    }
                }
            }
        }
    }
    if has_long_chain {
        names.reexports = long_chains(project, names, &imports);
    }

    imports.sort_by_key(|import| (import.into, import.load.time != LoadTime::Directive));
    let tables: Vec<_> = imports
        .par_chunk_by(|one, other| one.into == other.into)
        .map(|group| {
            let mut table = HashMap::new();
            for import in group {
                each_imported(project, names, import, |key, link, _| {
                    _ = table.entry(key).or_insert(link)
                });
            }
            (group[0].into, table)
        })
        .collect();
    let links = tables.iter().flat_map(|(_, table)| table);
    let mut renamings: Vec<_> =
        links.map(|(key, link)| (link.name, key.0)).filter(|(old, new)| old != new).collect();
    renamings.sort_unstable();
    renamings.dedup();
    names.aliases = aliases(&renamings);
    for (id, table) in tables {
        names.namespaces[id.index()].imports = table;
    }
}

/// All the new names of each old one, from sorted pairs of them.
fn aliases(renamings: &[(Symbol, Symbol)]) -> HashMap<Symbol, Vec<Symbol>> {
    let all_of = |group: &[(Symbol, Symbol)]| {
        let (mut names, mut next) = (vec![group[0].0], 0);
        while let Some(&name) = names.get(next) {
            let start = renamings.partition_point(|&(old, _)| old < name);
            for &(_, new) in renamings[start..].iter().take_while(|&&(old, _)| old == name) {
                names.extend((!names.contains(&new)).then_some(new));
            }
            next += 1;
        }
        (names.remove(0), names)
    };
    renamings.chunk_by(|one, other| one.0 == other.0).map(all_of).collect()
}

fn long_chains(project: &Project, names: &Names, imports: &[Import]) -> Reexports {
    let mut whole: Vec<_> = names.namespaces.iter().map(|_| Vec::new()).collect();
    for import in imports {
        let source = import.load.target.and_then(|file| names.of_file(file));
        if let (Some(source), (listed, true)) = (source, selection(project, import)) {
            let except = listed.into_iter().map(|(key, _)| key).collect();
            let is_reexport = import.load.kind == LoadKind::Reexport;
            whole[import.into.index()].push(WholeImport { source, except, is_reexport });
        }
    }
    let listed = names.namespaces.iter().enumerate().flat_map(|(index, namespace)| {
        let own = namespace.exports.iter().filter(|&(_, &hops)| hops == 0);
        own.map(move |(&key, _)| (NamespaceId::new(index), key))
    });
    Reexports::new(whole, listed)
}

/// The names that an import lists, each with any new name, and whether it takes all others.
fn selection(project: &Project, import: &Import) -> (Vec<(Key, Option<Symbol>)>, bool) {
    let written = import.load.imports.map(|term| project.file(import.file).terms.get(term));
    let (listed, takes_rest) = match written {
        Some(term) if term.is("except", 1) => (Some(term.arg(0)), true),
        Some(term) if term.is("all", 0) => (None, true),
        list => (list, list.is_none()),
    };
    (listed.into_iter().flat_map(Term::elements).filter_map(renaming).collect(), takes_rest)
}

/// Visits each name with where it leads, and how many imports away it was last listed.
fn each_imported(
    project: &Project,
    names: &Names,
    import: &Import,
    mut visit: impl FnMut(Key, Link, u8),
) {
    let namespace = import.load.target.and_then(|file| names.of_file(file));
    if namespace == Some(import.into) {
        return;
    }
    let (listed, takes_rest) = selection(project, import);
    for &((name, arity), alias) in &listed {
        if let Some(local) = alias.or((!takes_rest).then_some(name)) {
            let is_of_library = import.load.library.is_some();
            visit((local, arity), Link { namespace, name, is_of_library }, 0);
        }
    }
    if let Some(id) = namespace.filter(|_| takes_rest) {
        let source = names.get(id);
        // A file without a module offers all that it defines.
        let offered =
            (!is_module_file(project, import)).then(|| source.defined.keys()).into_iter().flatten();
        let exported = source.exports.iter().map(|(&key, &hops)| (key, hops + 1));
        for (key, hops) in exported.chain(offered.map(|&key| (key, 0))) {
            if listed.iter().all(|&(other, _)| other != key) {
                visit(key, Link::to(id, key.0), hops);
            }
        }
    }
}

fn is_module_file(project: &Project, import: &Import) -> bool {
    import
        .load
        .target
        .is_some_and(|file| super::layout::module_header(project.file(file)).is_some())
}

/// `name/arity`, perhaps with `as alias`.
fn renaming(term: Term<'_>) -> Option<(Key, Option<Symbol>)> {
    let renamed = term.is("as", 2) && term.arg(1).kind() == TermKind::Atom;
    let Indicator { name, arity, .. } = Indicator::of(if renamed { term.arg(0) } else { term })?;
    Some(((name, arity), renamed.then(|| term.arg(1).name())))
}
