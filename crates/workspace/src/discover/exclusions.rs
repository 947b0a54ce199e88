//! The files that the user leaves out.

use std::path::{Path, PathBuf};

use globset::{GlobBuilder, GlobMatcher};

use crate::paths::absolute;

/// Globs for files and folders. One without a `/` matches a name at any depth.
#[derive(Clone, Debug, Default)]
pub struct Exclusions(Vec<Exclusion>);

#[derive(Clone, Debug)]
struct Exclusion {
    glob: GlobMatcher,
    is_name: bool,
    /// The absolute folder that it is relative to.
    base: PathBuf,
    /// It came from the command line, so it may also be relative to a `PATH`, or spelt like one.
    is_typed: bool,
}

impl Exclusions {
    /// Adds a glob that was typed in the working directory.
    pub fn add_typed(&mut self, glob: &str) -> Result<(), String> {
        self.push(glob, Path::new("."), true)
    }

    /// Adds a glob that is relative to `folder`.
    pub fn add(&mut self, glob: &str, folder: &Path) -> Result<(), String> {
        self.push(glob, folder, false)
    }

    fn push(&mut self, glob: &str, base: &Path, is_typed: bool) -> Result<(), String> {
        let glob = glob.trim_end_matches('/');
        let is_name = !glob.contains('/');
        let built = GlobBuilder::new(glob.trim_start_matches("./")).literal_separator(true).build();
        let glob = built.map_err(|error| format!("this is no glob: {}", error.kind()))?;
        self.0.push(Exclusion {
            glob: glob.compile_matcher(),
            is_name,
            base: absolute(base),
            is_typed,
        });
        Ok(())
    }

    /// Whether a glob matches `path` or a folder above it. It was found by searching `root`.
    pub fn excludes(&self, path: &Path, root: &Path) -> bool {
        if self.0.is_empty() {
            return false;
        }
        let whole = absolute(path);
        self.0.iter().any(|Exclusion { glob, is_name, base, is_typed }| {
            let below_root = path.strip_prefix(root).ok().filter(|_| *is_typed);
            let mut relative = whole.strip_prefix(base).ok().into_iter().chain(below_root);
            if *is_name {
                return relative.any(|path| path.iter().any(|name| glob.is_match(name)));
            }
            let spelt = [path, &whole].into_iter().filter(|_| *is_typed);
            relative.chain(spelt).flat_map(Path::ancestors).any(|path| glob.is_match(path))
        })
    }
}
