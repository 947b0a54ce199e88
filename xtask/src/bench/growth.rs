//! How time and memory grow with the input.

use std::fs::File;
use std::io::{BufWriter, Write};

use anyhow::Result;

use super::measure::{Cost, table_head};
use super::shapes::{self, Shape};
use super::{Bench, copy_library};

/// The most runs of a command on ten copies of the library.
const RUNS: usize = 3;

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
    let profile = |shape: Shape, size: usize| {
        // Streamed, as a child's peak memory starts from this process's own.
        let mut file = BufWriter::new(File::create(bench.folder.path().join("shape.pl"))?);
        shape(&mut file, size)?;
        file.flush()?;
        bench.measure(&bench.binary, &["profile", "shape.pl", "--format", "json"], bench.runs)
    };
    table_head(&[&["`profile` on"], &COLUMNS[..]].concat());
    for (name, shape, size) in shapes::ALL {
        print_row(&format!("`{name} {size}`"), profile(shape, size)?, profile(shape, size / 10)?);
    }
    Ok(())
}

pub fn copies(bench: &Bench) -> Result<()> {
    for copy in 0..10 {
        copy_library(&bench.folder.path().join(format!("copies/{copy}")))?;
    }
    table_head(&[&["on ten copies of the library"], &COLUMNS[..]].concat());
    let commands: [(&str, &[&str]); 4] = [
        ("profile", &["--format", "json"]),
        ("clones", &["--format", "json"]),
        ("normalize", &[]),
        ("report", &["--output", "-"]),
    ];
    for (command, flags) in commands {
        let on = |path| {
            bench.measure(&bench.binary, &[&[command, path], flags].concat(), bench.runs.min(RUNS))
        };
        print_row(&format!("`{command}`"), on("copies")?, on("library")?);
    }
    Ok(())
}
