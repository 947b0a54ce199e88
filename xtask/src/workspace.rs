//! What several tasks need: the checkout, the binary and SWI-Prolog's library.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

/// The root of the checkout.
pub fn root() -> PathBuf {
    // Cargo sets this when it runs the task too, which holds even if the checkout has moved.
    let package = env::var_os("CARGO_MANIFEST_DIR").unwrap_or(env!("CARGO_MANIFEST_DIR").into());
    Path::new(&package).parent().expect("xtask is inside the checkout").to_owned()
}

/// Cargo, ready to run in the checkout.
pub fn cargo() -> Command {
    let mut command = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    hide_package(&mut command).current_dir(root());
    command
}

/// Keeps this package's variables from a command. Build scripts watch them, so handing them on would
/// rebuild dependencies.
pub fn hide_package(command: &mut Command) -> &mut Command {
    for (name, _) in env::vars_os() {
        let text = name.to_string_lossy();
        if text.starts_with("CARGO_PKG_") || text.starts_with("CARGO_MANIFEST_") {
            command.env_remove(name);
        }
    }
    command
}

/// The package names of a checkout's library crates, sorted.
pub fn libraries(checkout: &Path) -> Result<Vec<String>> {
    let mut names = Vec::new();
    for entry in fs::read_dir(checkout.join("crates"))? {
        let entry = entry?;
        if entry.path().join("src/lib.rs").exists() {
            names.push(format!("hornflow-{}", entry.file_name().display()));
        }
    }
    ensure!(!names.is_empty(), "{} has no library crate", checkout.display());
    names.sort();
    Ok(names)
}

/// The standard output of a command that must succeed.
pub fn output(command: &mut Command) -> Result<String> {
    let program = command.get_program().display().to_string();
    let output = command.stderr(Stdio::inherit()).output();
    let output = output.with_context(|| format!("cannot run {program}"))?;
    ensure!(output.status.success(), "{program} failed: {}", output.status);
    Ok(String::from_utf8(output.stdout)?)
}

/// Builds `hornflow` in a Cargo profile, such as `dev` or `release`, and gives its path.
pub fn build_hornflow(profile: &str) -> Result<PathBuf> {
    // With the features of the whole workspace, the build of `cargo test --workspace` is reused.
    let scope = if profile == "dev" { "--workspace" } else { "--package=hornflow-cli" };
    let messages = output(
        cargo()
            .args(["build", scope, "--bin", "hornflow", "--profile", profile])
            .arg("--message-format=json-render-diagnostics"),
    )?;
    let mut messages = messages.lines().filter_map(|line| serde_json::from_str::<Value>(line).ok());
    messages
        .find_map(|message| message["executable"].as_str().map(PathBuf::from))
        .context("cargo built no executable")
}

/// The folder of the installed SWI-Prolog's library.
pub fn swi_library() -> Result<PathBuf> {
    Ok(Path::new(output(Command::new("swipl").arg("--home"))?.trim()).join("library"))
}

/// The `.pl` files of that library, less the generated indexes, in sorted order.
pub fn swi_library_files() -> Result<Vec<PathBuf>> {
    let mut files = files_below(&swi_library()?)?;
    files.retain(|path| path.extension().is_some_and(|extension| extension == "pl"));
    files.retain(|path| !path.ends_with("INDEX.pl") && !path.ends_with("MKINDEX.pl"));
    Ok(files)
}

/// Every file below `folder`, in sorted order. Links to folders are not followed.
pub fn files_below(folder: &Path) -> Result<Vec<PathBuf>> {
    let (mut files, mut folders) = (Vec::new(), vec![folder.to_owned()]);
    while let Some(folder) = folders.pop() {
        let entries = fs::read_dir(&folder);
        for entry in entries.with_context(|| format!("cannot list {}", folder.display()))? {
            let entry = entry?;
            if entry.file_type()?.is_dir() { &mut folders } else { &mut files }.push(entry.path());
        }
    }
    files.sort();
    Ok(files)
}
