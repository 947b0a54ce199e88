//! Runs the user's command that checks the written files.

use std::process::{Command, Stdio};
use std::time::Duration;
use std::{io, thread};

use super::interrupt::Interrupt;
use super::lock::VERIFYING;

const POLL: Duration = Duration::from_millis(10);

/// Runs `command` in the shell. Its output goes to standard error, to stay out of the results.
pub fn run(command: &str, interrupt: &Interrupt) -> Result<(), String> {
    let (shell, flag) = if cfg!(windows) { ("cmd", "/C") } else { ("sh", "-c") };
    let failed = |error| format!("cannot run the --verify command: {error}");
    let mut shell = Command::new(shell);
    shell.args([flag, command]).env(VERIFYING, "1").stdin(Stdio::null()).stdout(io::stderr());
    #[cfg(unix)]
    let _group = Group::around(&mut shell).map_err(failed)?;
    let mut child = shell.spawn().map_err(failed)?;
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

/// A process group that ends when this is dropped, or when this process is killed. Its leader waits
/// for the end of a pipe from here, and then kills the group.
#[cfg(unix)]
struct Group(std::process::Child);

#[cfg(unix)]
impl Group {
    fn around(command: &mut Command) -> io::Result<Group> {
        use std::os::unix::process::CommandExt;
        let leader = Command::new("sh")
            .args(["-c", "trap '' HUP INT TERM; read -r line; kill -s KILL 0"])
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .process_group(0)
            .spawn()?;
        command.process_group(leader.id().cast_signed());
        Ok(Group(leader))
    }
}

#[cfg(unix)]
impl Drop for Group {
    fn drop(&mut self) {
        // Waiting closes the pipe.
        let _ = self.0.wait();
    }
}
