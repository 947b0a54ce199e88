//! The files in which Mercury looks for the modules that a project lacks.

use std::path::PathBuf;

use hashbrown::HashSet;
use hornflow_syntax::Symbol;
use rayon::prelude::*;

use super::scan::scan;
use crate::model::origin::FileId;
use crate::source::project::{Language, SourceFile};

/// The modules that the files read so far define.
#[derive(Default)]
pub(crate) struct Siblings(HashSet<Symbol>);

impl Siblings {
    /// For each import, submodule and parent of `files` that no file defines: `NAME.m` beside the
    /// file that needs it.
    pub fn wanted_by(&mut self, files: &[SourceFile]) -> Vec<PathBuf> {
        let mercury = files.par_iter().filter(|file| file.language == Language::Mercury);
        let scans: Vec<_> = mercury.map(|file| (file, scan(FileId(0), file).modules)).collect();
        self.0.extend(scans.iter().flat_map(|(_, modules)| modules).map(|module| module.name));
        let mut paths = Vec::new();
        for (file, module) in
            scans.iter().flat_map(|(file, all)| all.iter().map(move |it| (file, it)))
        {
            let parent =
                module.name.as_str().rsplit_once('.').map(|(parent, _)| Symbol::new(parent));
            let imports = module.imports.iter().map(|import| import.module);
            let needed = imports.chain(module.children.iter().map(|&(name, _)| name)).chain(parent);
            let lacking = needed
                .filter(|name| !self.0.contains(name) && !name.as_str().contains(['/', '\\']));
            paths.extend(lacking.map(|name| file.path.with_file_name(format!("{name}.m"))));
        }
        paths.sort_unstable();
        paths.dedup();
        paths
    }
}
