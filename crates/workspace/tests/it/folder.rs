//! A temporary folder of files.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use hornflow_ir::{Loader, Project};
use hornflow_workspace::Disk;
use hornflow_workspace::internal::Discovery;
use tempfile::TempDir;

pub struct Folder(TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    /// Runs git in a subfolder.
    pub fn git(&self, subfolder: &str, args: &[&str]) {
        let git = Command::new("git").current_dir(self.path(subfolder)).args(args).output();
        let git = git.expect("git is installed");
        assert!(git.status.success(), "{git:?}");
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn discover(&self, paths: &[&str], libraries: &[&str]) -> Result<Discovery, String> {
        let absolute = |names: &[&str]| Vec::from_iter(names.iter().map(|name| self.path(name)));
        Discovery::of(&absolute(paths), &absolute(libraries), None)
    }

    pub fn load(&self, paths: &[&str], libraries: &[&str]) -> Project {
        Loader::new(&Disk::default()).load(self.discover(paths, libraries).unwrap().inputs)
    }

    /// The files that would be reported on, relative to this folder.
    pub fn reported(&self, paths: &[&str], libraries: &[&str]) -> Vec<String> {
        self.reported_in(&self.load(paths, libraries))
    }

    pub fn reported_in(&self, project: &Project) -> Vec<String> {
        let paths = project.reported().map(|(_, file)| file.path.strip_prefix(self.0.path()));
        paths.map(|path| path.unwrap().display().to_string()).collect()
    }
}
