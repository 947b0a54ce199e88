//! Runs the user's command that checks the written files.

use std::process::{Command, Stdio};
use std::time::Duration;
use std::{io, thread};

use super::interrupt::Interrupt;

const POLL: Duration = Duration::from_millis(10);

/// Runs `command` in the shell. Its output goes to standard error, to stay out of the results.
pub fn run(command: &str, interrupt: &Interrupt) -> Result<(), String> {
    let (shell, flag) = if cfg!(windows) { ("cmd", "/C") } else { ("sh", "-c") };
    let failed = |error| format!("cannot run the --verify command: {error}");
    let mut child = Command::new(shell)
        .args([flag, command])
        .stdin(Stdio::null())
        .stdout(io::stderr())
        .spawn()
        .map_err(failed)?;
    loop {
        let status = child.try_wait().map_err(failed)?;
        if let Err(problem) = interrupt.check() {
            // This fails if the same signal has ended the command already.
            let _ = child.kill().and_then(|()| child.wait());
            return Err(problem);
        }
        match status {
            Some(status) if status.success() => return Ok(()),
            Some(status) => return Err(format!("the --verify command failed ({status})")),
            None => thread::sleep(POLL),
        }
    }
}
