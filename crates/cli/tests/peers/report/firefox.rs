//! A smoke test in Firefox. A script that is added to the page works it, and prints what it sees.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use super::shop;

/// They let a page print, and keep the browser off the network.
const PREFERENCES: &str = r#"
user_pref("browser.dom.window.dump.enabled", true);
user_pref("network.dns.disabled", true);
user_pref("network.captive-portal-service.enabled", false);
user_pref("network.connectivity-service.enabled", false);
user_pref("datareporting.policy.dataSubmissionEnabled", false);
user_pref("browser.shell.checkDefaultBrowser", false);
"#;

#[test]
fn the_page_works_in_firefox() {
    let sandbox = shop();
    let page = sandbox.run(&["report", "--output", "-"]).succeeds().stdout;
    let script = format!("<script type=\"module\">{}</script></body>", include_str!("smoke.js"));
    sandbox.write("report.html", page.replace("</body>", &script));
    sandbox.write("profile/user.js", PREFERENCES);
    let mut firefox = Command::new("firefox-esr")
        .args(["--headless", "--no-remote", "--profile"])
        .arg(sandbox.path("profile"))
        .arg(format!("file://{}", sandbox.path("report.html").display()))
        .env("HOME", sandbox.root())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .expect("firefox-esr is installed");
    let (lines, (sender, receiver)) =
        (BufReader::new(firefox.stdout.take().unwrap()).lines(), mpsc::channel());
    std::thread::spawn(move || {
        sender.send(lines.map_while(Result::ok).find(|line| line.starts_with("seen: ")))
    });
    let seen = receiver.recv_timeout(Duration::from_secs(300));
    firefox.kill().unwrap();
    firefox.wait().unwrap();
    assert_eq!(
        seen.expect("the page answers").expect("Firefox runs"),
        "seen: store | shop:bill/2 | join(Items, [total], Bill) | store:join/3 | Front → Whole \
         | shop:bill/2 | join(Items, [total], Bill) | store:join/3 | unused-argument"
    );
}
