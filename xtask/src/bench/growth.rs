//! How time and memory grow with the input.

use anyhow::Result;

use super::measure::{Cost, table_head};
use super::shapes::{self, Shape};
use super::{Bench, copy_library};

const COLUMNS: [&str; 5] =
    ["time", "CPU", "peak memory", "CPU against a tenth", "memory against a tenth"];

fn print_row(name: &str, whole: Cost, tenth: Cost) {
    println!(
        "| {name} | {} | {:.1}× | {:.1}× |",
        whole.cells(),
        whole.cpu_seconds / tenth.cpu_seconds,
        whole.megabytes / tenth.megabytes
    );
}

pub fn shapes(bench: &Bench) -> Result<()> {
    let costs = |shape: Shape, size: usize, commands: &[&str]| -> Result<Vec<Cost>> {
        let folder = tempfile::tempdir_in(&bench.folder)?;
        shape.write(folder.path(), size)?;
        let path = folder.path().to_string_lossy();
        commands.iter().map(|command| cost(bench, command, &path)).collect()
    };
    table_head(&[&["shape", "command"], &COLUMNS[..]].concat());
    for (name, shape, size, commands) in shapes::ALL {
        let (wholes, tenths) = (costs(shape, size, commands)?, costs(shape, size / 10, commands)?);
        for ((command, whole), tenth) in commands.iter().zip(wholes).zip(tenths) {
            print_row(&format!("`{name} {size}` | `{}`", name_of(command)), whole, tenth);
        }
    }
    Ok(())
}

fn name_of(command: &str) -> &str {
    match command.split_once(' ') {
        Some((name, flags)) if !flags.starts_with("--format") => name,
        _ => command,
    }
}

/// A command with its flags. Unless they say otherwise, one that has JSON prints it, so that each
/// run prints something.
fn cost(bench: &Bench, command: &str, path: &str) -> Result<Cost> {
    let has_json = !matches!(name_of(command), "report" | "graph") && !command.contains("--format");
    let format = ["--format", "json"].into_iter().filter(|_| has_json);
    let args: Vec<_> = command.split(' ').chain([path]).chain(format).collect();
    bench.hornflow(&args)
}

pub fn copies(bench: &Bench) -> Result<()> {
    for copy in 0..10 {
        copy_library(&bench.folder.path().join(format!("copies/{copy}")))?;
    }
    table_head(&[&["on ten copies of the library"], &COLUMNS[..]].concat());
    for command in ["profile", "check", "clones", "normalize", "annotate", "report --output -"] {
        let (whole, tenth) = (cost(bench, command, "copies")?, cost(bench, command, "library")?);
        print_row(&format!("`{}`", name_of(command)), whole, tenth);
    }
    Ok(())
}
