//! `hornflow lsp`, driven by Neovim with the recipe that the docs offer.

use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs, iter};

use serde_json::{Value, json};

use crate::support::{Outcome, Sandbox, repository};

const MAIN: &str = "\
:- use_module(twice).
go(Sizes) :- size(['\u{1f600}'], cm, N), maplist(double, [N], Sizes).
size([], _, 0).
size([_|T], Unit, N) :- size(T, Unit, M), N is M + 1.
";

const TWICE: &str = "\
:- module(twice, [double/2]).

%!  double(+Number, -Twice) is det.
%   Multiplies by two.
double(Number, Twice) :- Twice is 2 * Number.
";

#[test]
fn neovim_shows_findings_and_applies_a_fix_and_a_rename() {
    let docs = fs::read_to_string(repository().join("docs/editors.md")).unwrap();
    let recipe = docs.split("```").filter_map(|block| block.strip_prefix("lua")).last().unwrap();
    let sandbox = Sandbox::with(&[("main.pl", MAIN), ("twice.pl", TWICE), ("recipe.lua", recipe)]);
    let folder = Path::new(env!("CARGO_BIN_EXE_hornflow")).parent().unwrap().to_owned();
    let path = env::var_os("PATH").unwrap_or_default();
    let mut neovim = Command::new("nvim");
    neovim
        .args(["--headless", "--clean", "-n", "-S", "recipe.lua", "-S"])
        .arg(repository().join("crates/cli/tests/peers/lsp/session.lua"))
        .env("PATH", env::join_paths(iter::once(folder).chain(env::split_paths(&path))).unwrap())
        .envs(["XDG_CACHE_HOME", "XDG_STATE_HOME"].map(|name| (name, sandbox.path(".neovim"))))
        .current_dir(sandbox.root())
        .stdin(Stdio::null());
    Outcome::of(&mut neovim).exits(0);

    let seen: Value = serde_json::from_str(&sandbox.read("seen.json")).unwrap();
    assert_eq!(seen["failure"], Value::Null, "{seen:#}");
    assert_eq!(seen["opened"], json!(["unused-argument"]));
    assert_eq!(seen["broken"], json!(["unused-argument", "syntax"]));
    assert!(seen["hover"].as_str().unwrap().contains("Multiplies by two."), "{seen:#}");
    assert_eq!(seen["definition"], TWICE.lines().last().unwrap());
    let fixed = MAIN.replace(" cm,", "").replace(" _,", "").replace(" Unit,", "");
    assert_eq!(sandbox.read("main.pl"), fixed.replace("double", "twofold"));
    assert_eq!(sandbox.read("twice.pl"), TWICE.replace("double", "twofold"));
}
