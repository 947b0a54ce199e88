//! `cargo xtask check-install`.

mod python;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};

use crate::workspace::{self, output};

/// Check that the last commit installs, and that its two base crates can be used alone
#[derive(Debug, clap::Args)]
pub struct Args {
    /// Install optimized, as users do; it takes several times as long
    #[arg(long)]
    release: bool,

    /// Check only the wheel and the pre-commit hook
    #[arg(long)]
    python_only: bool,
}

const PROGRAM: &str = ":- mode(app(+,+,-)).\napp([],Y,Y).\napp([E|Es],Y,[E|Zs]) :- app(Es,Y,Zs).\n";

/// A folder outside the checkout.
struct Outside {
    folder: tempfile::TempDir,
    release: bool,
}

pub fn run(args: Args) -> Result<()> {
    let outside = Outside { folder: tempfile::tempdir()?, release: args.release };
    outside.wheel_and_hook()?;
    if args.python_only {
        return Ok(());
    }
    let url = format!("file://{}", workspace::root().display());
    outside.install(
        "from-git",
        outside.cargo().args(["install", "--locked", "--git", &url, "hornflow-cli"]),
    )?;
    println!("ok: cargo install --git");

    let libraries = workspace::libraries(&workspace::root())?;
    outside.unpack_crates(&libraries)?;
    let mut install = outside.cargo();
    install.args(["install", "--path"]).arg(outside.unpacked("hornflow-cli"));
    for library in &libraries {
        install
            .arg("--config")
            .arg(format!("patch.crates-io.{library}.path={}", json!(outside.unpacked(library))));
    }
    outside.install("from-crates", &mut install)?;
    println!("ok: cargo install from the packaged crates");

    outside.use_alone("hornflow-domain", "own_order.rs", &[], "assigned first: concat(C, B, A)")?;
    println!("ok: a crate with its own order, on hornflow-domain alone");
    outside.use_alone("hornflow-syntax", "check.rs", &["../app.pl"], "3 clauses and 0 errors")?;
    println!("ok: a crate on hornflow-syntax alone");
    Ok(())
}

impl Outside {
    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn unpacked(&self, package: &str) -> PathBuf {
        self.path("crates").join(package)
    }

    /// Cargo, with nothing of the checkout but a place to keep what it has compiled.
    fn cargo(&self) -> Command {
        let mut cargo = workspace::cargo();
        cargo
            .current_dir(self.folder.path())
            .env("CARGO_TARGET_DIR", workspace::root().join("target/check-install"));
        cargo
            .env("CARGO_PROFILE_DEV_DEBUG", "false")
            .env("CARGO_PROFILE_DEV_OPT_LEVEL", "0")
            .arg("--quiet");
        cargo
    }

    /// Finishes a `cargo install`, and tries the binary.
    fn install(&self, root: &str, install: &mut Command) -> Result<()> {
        output(
            install.arg("--root").arg(self.path(root)).args((!self.release).then_some("--debug")),
        )?;
        self.try_binary(root)
    }

    /// Has the binary that is installed below `root` profile `append/3`.
    fn try_binary(&self, root: &str) -> Result<()> {
        fs::write(self.path("app.pl"), PROGRAM)?;
        let mut hornflow = Command::new(self.path(root).join("bin/hornflow"));
        let printed = output(
            hornflow
                .args(["profile", "app.pl", "--format", "json"])
                .current_dir(self.folder.path()),
        )?;
        let counts =
            &serde_json::from_str::<Value>(&printed)?["procedures"][0]["interactions"][0]["counts"];
        ensure!(
            *counts == json!({"assign": 0, "construct": 1, "deconstruct": 1, "call": 1}),
            "a wrong profile:\n{printed}"
        );
        Ok(())
    }

    fn unpack_crates(&self, libraries: &[String]) -> Result<()> {
        let mut package = workspace::cargo();
        package.args([
            "package",
            "--quiet",
            "--workspace",
            "--exclude",
            "xtask",
            "--no-verify",
            "--allow-dirty",
            "--target-dir",
        ]);
        output(package.arg(self.path("packaged")))?;
        let archives = workspace::files_below(&self.path("packaged/package"))?;
        for name in libraries.iter().map(String::as_str).chain(["hornflow-cli"]) {
            let is_it = |path: &&PathBuf| {
                path.file_name()
                    .and_then(|file| file.to_str())
                    .is_some_and(|file| file.starts_with(name) && file.ends_with(".crate"))
            };
            let archive =
                archives.iter().find(is_it).with_context(|| format!("{name} was not packaged"))?;
            fs::create_dir_all(self.unpacked(name))?;
            output(
                Command::new("tar")
                    .args(["--strip-components", "1", "-xzf"])
                    .arg(archive)
                    .current_dir(self.unpacked(name)),
            )?;
            ensure!(
                self.unpacked(name).join("LICENSE-MIT").is_file(),
                "{name} is packaged without its licence"
            );
        }
        Ok(())
    }

    /// Makes a new crate of a package's example, which must run with no other hornflow crate.
    fn use_alone(&self, package: &str, example: &str, args: &[&str], expected: &str) -> Result<()> {
        let (folder, dependency) = (self.path(&format!("uses-{package}")), self.unpacked(package));
        fs::create_dir_all(folder.join("src"))?;
        fs::copy(dependency.join("examples").join(example), folder.join("src/main.rs"))?;
        fs::write(folder.join("Cargo.toml"), manifest(package, &dependency))?;
        let printed = output(self.cargo().args(["run", "--"]).args(args).current_dir(&folder))?;
        ensure!(printed.contains(expected), "the example of {package} printed:\n{printed}");
        let tree = output(self.cargo().args(["tree", "--prefix", "none"]).current_dir(&folder))?;
        let siblings: Vec<_> = tree
            .lines()
            .filter(|line| line.starts_with("hornflow") && !line.starts_with(package))
            .collect();
        ensure!(siblings.is_empty(), "{package} pulls in {siblings:?}");
        Ok(())
    }
}

fn manifest(package: &str, path: &Path) -> String {
    format!(
        "[package]\nname = \"downstream\"\nedition = \"2024\"\n\n[dependencies]\n{package} = {{ path = {} }}\n",
        json!(path)
    )
}
