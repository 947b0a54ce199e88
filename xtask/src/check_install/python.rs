//! The wheel and the pre-commit hook.

use std::fs;
use std::process::Command;

use anyhow::{Result, ensure};

use super::{Outside, PROGRAM};
use crate::workspace::{self, output};

const TOOLS: [&str; 2] = ["maturin>=1.9,<2", "pre-commit>=4,<5"];

impl Outside {
    pub(super) fn wheel_and_hook(&self) -> Result<()> {
        output(Command::new("python3").args(["-m", "venv"]).arg(self.path("python")))?;
        output(self.tool("pip").args(["install", "--quiet"]).args(TOOLS))?;
        self.wheel()?;
        println!("ok: pip install of the wheel, without Rust");
        self.hook()?;
        println!("ok: the pre-commit hook");
        Ok(())
    }

    fn profile(&self) -> &'static str {
        if self.release { "release" } else { "dev" }
    }

    /// A program of the virtual environment. It builds in the checkout's target folder, where the
    /// tests have compiled the dependencies.
    fn tool(&self, name: &str) -> Command {
        let mut tool = Command::new(self.path("python/bin").join(name));
        workspace::hide_package(&mut tool)
            .current_dir(workspace::root())
            .env("CARGO_TARGET_DIR", workspace::root().join("target"))
            .env("MATURIN_PEP517_ARGS", format!("--profile {}", self.profile()))
            .env("PIP_DISABLE_PIP_VERSION_CHECK", "1")
            .env("PRE_COMMIT_HOME", self.path("pre-commit"));
        tool
    }

    fn wheel(&self) -> Result<()> {
        let build = ["build", "--quiet", "--profile", self.profile(), "--out"];
        output(self.tool("maturin").args(build).arg(self.path("wheels")))?;
        let install = ["install", "--quiet", "--no-index", "hornflow", "--find-links"];
        output(self.tool("pip").args(install).arg(self.path("wheels")).env("PATH", ""))?;
        self.try_binary("python")
    }

    /// The hook of the last commit must pass a clean project, and stop one with an error.
    fn hook(&self) -> Result<()> {
        let (root, project) = (workspace::root(), self.path("project"));
        let commit = output(Command::new("git").args(["rev-parse", "HEAD"]).current_dir(&root))?;
        let hooks = serde_json::json!({"repos": [
            {"repo": root, "rev": commit.trim(), "hooks": [{"id": "hornflow-check"}]}
        ]});
        fs::create_dir(&project)?;
        fs::write(project.join(".pre-commit-config.yaml"), hooks.to_string())?;
        output(Command::new("git").args(["init", "--quiet"]).current_dir(&project))?;
        for (text, passes, says) in [(PROGRAM, true, "Passed"), ("app(.\n", false, "app.pl:1:")] {
            fs::write(project.join("app.pl"), text)?;
            output(Command::new("git").args(["add", "."]).current_dir(&project))?;
            let run = self.tool("pre-commit").arg("run").current_dir(&project).output()?;
            let printed = String::from_utf8_lossy(&run.stdout);
            ensure!(
                run.status.success() == passes && printed.contains(says),
                "the hook printed:\n{printed}"
            );
        }
        Ok(())
    }
}
