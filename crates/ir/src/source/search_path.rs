//! The folders that an alias such as `library` or `app` stands for.

mod declaration;

use std::path::{Path, PathBuf};

use hashbrown::HashMap;
use hornflow_syntax::Symbol;

pub(super) use self::declaration::{
    Declaration, Folder, declared_by_clause, declared_by_goal, forget_uncalled,
};
use super::files::{folders_above, without_detours};
use super::standard;
use crate::source::project::SourceFile;

/// An alias that stands for more folders than this is taken to stand for any.
const MOST_FOLDERS: usize = 512;

/// All that the files and the user declare.
#[derive(Default, PartialEq)]
pub(super) struct SearchPaths {
    /// The user's, in order.
    given: Vec<(Symbol, PathBuf)>,
    /// With the path of the declaring file. Those of one file are together, in the order tried.
    declared: HashMap<Symbol, Vec<(PathBuf, Declaration)>>,
    /// The folder that holds all of the project's files.
    top: PathBuf,
}

/// What an alias stands for.
#[derive(Default)]
pub(super) struct Expansion<'a> {
    pub folders: Vec<Expanded<'a>>,
    /// It may stand for other folders as well.
    pub is_open: bool,
    /// Likely ones among those: the folders around the files that compute them.
    pub guesses: Vec<PathBuf>,
    /// Such a folder may be tried before those of the standard libraries.
    pub may_shadow: bool,
    /// It leads into a Prolog installation or its packs.
    pub is_installed: bool,
}

pub(super) struct Expanded<'a> {
    pub path: PathBuf,
    /// The declaring file and its declaration. None for one that the user gave.
    pub origin: Option<&'a (PathBuf, Declaration)>,
}

impl SearchPaths {
    pub fn new(given: &[(String, PathBuf)], top: &Path, files: &[SourceFile]) -> SearchPaths {
        let given = given.iter().map(|(alias, path)| (Symbol::new(alias), path.clone())).collect();
        let mut declared: HashMap<_, Vec<_>> = HashMap::new();
        for file in files {
            let all = || file.outline.search_paths.iter();
            let in_order = all().rev().filter(|it| it.is_first);
            for declaration in in_order.chain(all().filter(|it| !it.is_first)) {
                let entry = (file.path.clone(), declaration.clone());
                declared.entry(declaration.alias).or_default().push(entry);
            }
        }
        SearchPaths { given, declared, top: top.to_owned() }
    }

    /// Where the program that holds `file` may be started: beside it, above it, or here.
    pub fn working_folders<'p>(&self, file: &'p Path) -> impl Iterator<Item = &'p Path> {
        let is_inside = |folder: &Path| folder.starts_with(&self.top);
        let above = folders_above(file).skip(1).take_while(move |folder| is_inside(folder));
        file.parent().into_iter().chain(above).chain([Path::new("")])
    }

    pub fn expand(&self, alias: Symbol) -> Expansion<'_> {
        self.expand_within(alias, &mut Vec::new(), &mut 0)
    }

    /// `open` holds the aliases that are being expanded, and `steps` counts the declarations tried.
    fn expand_within(
        &self,
        alias: Symbol,
        open: &mut Vec<Symbol>,
        steps: &mut usize,
    ) -> Expansion<'_> {
        let given = self.given.iter().filter(|(name, _)| *name == alias);
        let folders: Vec<_> =
            given.map(|(_, path)| Expanded { path: path.clone(), origin: None }).collect();
        let (is_given, declared) = (!folders.is_empty(), self.declared.get(&alias));
        let is_installed = standard::is_system_alias(alias.as_str());
        let is_open = declared.is_none() && !is_installed;
        let mut all = Expansion { folders, is_open, is_installed, ..Expansion::default() };
        open.push(alias);
        for origin @ (file, declaration) in declared.into_iter().flatten() {
            *steps += 1;
            if *steps > MOST_FOLDERS || all.folders.len() > MOST_FOLDERS {
                all.is_open = true;
                break;
            }
            let mut is_open = false;
            let paths = match &declaration.folder {
                Folder::Relative(path) => {
                    self.working_folders(file).map(|folder| folder.join(path)).collect()
                }
                Folder::FromFile(path) => vec![file.join(path)],
                Folder::Aliased(base, _) if open.contains(base) => Vec::new(),
                Folder::Aliased(base, path) => {
                    let base = self.expand_within(*base, open, steps);
                    is_open = base.is_open;
                    all.is_installed |= base.is_installed;
                    all.guesses.extend(base.guesses.iter().map(|folder| folder.join(path)));
                    base.folders.iter().map(|folder| folder.path.join(path)).collect()
                }
                Folder::Unknown => {
                    is_open = true;
                    all.guesses.extend(self.working_folders(file).map(Path::to_owned));
                    Vec::new()
                }
            };
            all.is_open |= is_open;
            all.may_shadow |= is_open && declaration.is_first;
            let mut paths: Vec<_> = paths.iter().map(|path| without_detours(path)).collect();
            paths.dedup();
            all.folders
                .extend(paths.into_iter().map(|path| Expanded { path, origin: Some(origin) }));
        }
        open.pop();
        all.is_open &= !is_given;
        all.may_shadow &= !is_given;
        all
    }
}
