//! `hornflow completions`.

use crate::support::Sandbox;

#[test]
fn each_shell_learns_the_commands_and_flags() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = Sandbox::new().run(&["completions", shell]).succeeds().stdout;
        assert!(script.contains("profile") && script.contains("dialect"), "{shell}");
    }
    Sandbox::new().run(&["completions", "sh"]).exits(2);
}
