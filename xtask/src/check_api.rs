//! `cargo xtask check-api`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::workspace::{self, output};

/// The commit of the last release.
const RELEASE: &str = "ee5d60167da5b0c81811ab56c9fffebc8302af54";

/// cargo-semver-checks reads rustdoc's JSON, and itself tells which items are public.
const RUSTDOC_FLAGS: &str = "-Z unstable-options --output-format=json --cap-lints=allow \
                             --document-private-items --document-hidden-items";

/// Check that each library keeps the public API of the last release; needs cargo-semver-checks
#[derive(Debug, clap::Args)]
pub struct Args {}

pub fn run(_: Args) -> Result<()> {
    output(workspace::cargo().args(["semver-checks", "--version"]))
        .context("cargo-semver-checks is missing; `.ci/run` shows how to install it")?;
    let scratch = workspace::root().join("target/check-api");
    let release = scratch.join(RELEASE);
    unpack_release(&release).context("cannot read the release; a shallow clone lacks it")?;
    // A library that is newer than the release has promised nothing yet.
    let libraries = workspace::libraries(&release)?;
    let old = document(&release, &libraries, &release.join("target"))?;
    let new = document(&workspace::root(), &libraries, &scratch.join("current"))?;

    let mut broken = Vec::new();
    for library in &libraries {
        let json = format!("{}.json", library.replace('-', "_"));
        let mut check = workspace::cargo();
        // Left to read the version numbers, it would let 0.2 break what 0.1 promised.
        check.args(["semver-checks", "--release-type", "minor"]);
        check.arg("--baseline-rustdoc").arg(old.join(&json));
        check.arg("--current-rustdoc").arg(new.join(&json));
        if check.status()?.success() {
            println!("ok: {library}");
        } else {
            broken.push(library.as_str());
        }
    }
    ensure!(broken.is_empty(), "the API check failed for {}", broken.join(", "));
    Ok(())
}

fn unpack_release(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder)?;
    let archive = folder.join("release.tar");
    let mut git = Command::new("git");
    output(git.current_dir(workspace::root()).args(["archive", RELEASE, "-o"]).arg(&archive))?;
    output(Command::new("tar").arg("-xf").arg(&archive).current_dir(folder))?;
    Ok(())
}

/// Writes the rustdoc JSON of a checkout's `libraries`, and gives the folder that holds it.
fn document(checkout: &Path, libraries: &[String], target: &Path) -> Result<PathBuf> {
    let mut doc = workspace::cargo();
    doc.current_dir(checkout).args(["doc", "--quiet", "--locked", "--no-deps", "--lib"]);
    doc.args(libraries.iter().flat_map(|library| ["--package", library]));
    doc.arg("--target-dir").arg(target);
    // The JSON format is unstable, and this allows it on a stable toolchain.
    output(doc.env("RUSTC_BOOTSTRAP", "1").env("RUSTDOCFLAGS", RUSTDOC_FLAGS))?;
    Ok(target.join("doc"))
}
