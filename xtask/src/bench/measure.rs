//! Times commands.

use std::ffi::OsStr;
use std::fs::File;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

use super::Bench;

/// Medians over several runs.
#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    pub cpu_seconds: f64,
    pub megabytes: f64,
}

impl Cost {
    /// Three cells of a table.
    pub fn cells(self) -> String {
        format!("{:.3} s | {:.3} s | {:.0} MB", self.seconds, self.cpu_seconds, self.megabytes)
    }
}

pub fn table_head(columns: &[&str]) {
    println!("\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

impl Bench {
    pub fn hornflow(&self, args: &[&str]) -> Result<Cost> {
        self.measure(&self.binary, args, self.runs)
    }

    /// Runs a program in the bench's folder, with its output going to a file.
    pub fn measure(&self, program: impl AsRef<OsStr>, args: &[&str], runs: usize) -> Result<Cost> {
        let name = program.as_ref().display();
        let mut costs = Vec::new();
        for _ in 0..runs {
            let path = self.folder.path().join("output");
            let mut command = Command::new(&program);
            command
                .args(args)
                .current_dir(self.folder.path())
                .stdin(Stdio::null())
                .stderr(Stdio::null())
                .stdout(File::create(&path)?);
            let start = Instant::now();
            let usage = command.spawn().with_context(|| format!("cannot run {name}"))?.wait4()?;
            let seconds = start.elapsed().as_secs_f64();
            // Status 1 only says that some clause cannot be read.
            ensure!(
                matches!(usage.status.code(), Some(0 | 1)),
                "{name} {args:?} failed: {}",
                usage.status
            );
            ensure!(path.metadata()?.len() > 0, "{name} {args:?} printed nothing");
            let cpu_seconds = (usage.rusage.utime + usage.rusage.stime).as_secs_f64();
            costs.push(Cost { seconds, cpu_seconds, megabytes: usage.rusage.maxrss as f64 / 1e6 });
        }
        let median = |part: fn(&Cost) -> f64| {
            let mut values: Vec<f64> = costs.iter().map(part).collect();
            values.sort_by(f64::total_cmp);
            values[values.len() / 2]
        };
        Ok(Cost {
            seconds: median(|cost| cost.seconds),
            cpu_seconds: median(|cost| cost.cpu_seconds),
            megabytes: median(|cost| cost.megabytes),
        })
    }
}
