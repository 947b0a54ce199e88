//! Paths as the page shows them: from the project's folder, wherever that is.

use std::path::{Component, MAIN_SEPARATOR, Path, PathBuf};

use hornflow_ir::Project;

use crate::text::{safe, safe_path};

/// The deepest folder that holds all that is reported on.
pub struct Root {
    folder: PathBuf,
    pub title: String,
}

impl Root {
    pub fn of(given: &[PathBuf], project: &Project) -> Root {
        let files: Vec<_> = project.reported().map(|(_, file)| normalized(&file.path)).collect();
        let folders = given.iter().filter(|path| path.is_dir()).map(|path| normalized(path));
        let parents = files.iter().filter_map(|file| Some(file.parent()?.to_owned()));
        let shared = |one: PathBuf, other: PathBuf| {
            let pairs = one.components().zip(other.components());
            pairs.map_while(|(one, other)| (one == other).then_some(one)).collect()
        };
        let folder: PathBuf = folders.chain(parents).reduce(shared).unwrap_or_default();
        let named = match (given, &files[..]) {
            ([path], [file]) if path.is_file() => file,
            _ => &folder,
        };
        Root { title: safe_path(named.file_name().map_or(named, Path::new)), folder }
    }

    /// With `/` between folders on every system, as links hold it.
    pub fn relative(&self, path: &Path) -> String {
        let whole = normalized(path);
        let path = whole.strip_prefix(&self.folder).unwrap_or(path);
        safe(&path.to_string_lossy().replace(MAIN_SEPARATOR, "/")).into_owned()
    }

    /// A message, without the folder in the paths that it names.
    pub fn strip_from(&self, message: &str) -> String {
        match self.folder.parent() {
            Some(_) => message.replace(&format!("{}{MAIN_SEPARATOR}", self.folder.display()), ""),
            None => message.to_owned(),
        }
    }
}

/// Absolute, with no `.` or `..`. Links are not followed.
fn normalized(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in std::path::absolute(path).as_deref().unwrap_or(path).components() {
        match component {
            Component::ParentDir => _ = normal.pop(),
            Component::CurDir => {}
            _ => normal.push(component),
        }
    }
    normal
}
