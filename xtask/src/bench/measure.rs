//! Times commands.

use std::fs::File;
use std::path::Path;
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

    pub fn measure(&self, program: impl AsRef<Path>, args: &[&str], runs: usize) -> Result<Cost> {
        Ok(self.in_turns(&[(program.as_ref(), args.to_vec())], runs)?[0])
    }

    /// Runs commands one after the other, round after round, so that a slow spell hits them alike.
    pub fn in_turns(&self, commands: &[(&Path, Vec<&str>)], runs: usize) -> Result<Vec<Cost>> {
        let mut costs = vec![Vec::new(); commands.len()];
        for _ in 0..runs {
            for ((program, args), costs) in commands.iter().zip(&mut costs) {
                costs.push(self.run(program, args)?);
            }
        }
        Ok(costs.iter().map(|costs| medians(costs)).collect())
    }

    /// Runs a program in the bench's folder, with its output going to a file.
    fn run(&self, program: &Path, args: &[&str]) -> Result<Cost> {
        let (name, path) = (program.display(), self.folder.path().join("output"));
        let mut command = Command::new(program);
        command
            .args(args)
            .current_dir(self.folder.path())
            .stdin(Stdio::null())
            .stderr(Stdio::null())
            .stdout(File::create(&path)?);
        let start = Instant::now();
        let usage = command.spawn().with_context(|| format!("cannot run {name}"))?.wait4()?;
        let seconds = start.elapsed().as_secs_f64();
        // Status 1 only says that something was found, or that some clause cannot be read.
        ensure!(
            matches!(usage.status.code(), Some(0 | 1)),
            "{name} {args:?} failed: {}",
            usage.status
        );
        ensure!(path.metadata()?.len() > 0, "{name} {args:?} printed nothing");
        let cpu_seconds = (usage.rusage.utime + usage.rusage.stime).as_secs_f64();
        Ok(Cost { seconds, cpu_seconds, megabytes: usage.rusage.maxrss as f64 / 1e6 })
    }
}

fn medians(costs: &[Cost]) -> Cost {
    let median = |part: fn(&Cost) -> f64| {
        let mut values: Vec<f64> = costs.iter().map(part).collect();
        values.sort_by(f64::total_cmp);
        values[values.len() / 2]
    };
    Cost {
        seconds: median(|cost| cost.seconds),
        cpu_seconds: median(|cost| cost.cpu_seconds),
        megabytes: median(|cost| cost.megabytes),
    }
}
