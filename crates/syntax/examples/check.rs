//! Checks the syntax of Prolog and Mercury files, and says how fast they were read.
//!
//! `cargo run --release -p hornflow-syntax --example check -- FILE…`

use std::path::Path;
use std::process::ExitCode;
use std::time::{Duration, Instant};
use std::{env, fs};

use hornflow_syntax::{Dialect, Source, read};

fn main() -> ExitCode {
    let (mut bytes, mut clauses, mut errors, mut time) = (0, 0, 0, Duration::ZERO);
    for path in env::args_os().skip(1) {
        let path = Path::new(&path);
        let source = match load(path) {
            Ok(source) => source,
            Err(error) => {
                eprintln!("{}: {error}", path.display());
                errors += 1;
                continue;
            }
        };
        let is_mercury = path.extension().is_some_and(|extension| extension == "m");
        let started = Instant::now();
        let document = read(&source, if is_mercury { Dialect::Mercury } else { Dialect::Swi });
        time += started.elapsed();

        for error in document.errors() {
            let at = error.diagnostic().span().start();
            eprintln!("{}:{}:{}: {error}", path.display(), source.line(at), source.column(at));
        }
        bytes += source.text().len();
        clauses += document.clauses().len();
        errors += document.errors().len();
    }
    let speed = bytes as f64 / 1e6 / time.as_secs_f64().max(1e-9);
    println!("{clauses} clauses and {errors} errors in {bytes} bytes, read at {speed:.0} MB/s");
    if errors == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn load(path: &Path) -> Result<Source, Box<dyn std::error::Error>> {
    Ok(Source::decode(fs::read(path)?)?)
}
