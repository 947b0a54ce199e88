//! The README's tour prints what the README shows, and the docs' links lead somewhere.

use std::fs;

use crate::support::{Outcome, Sandbox, fixture, repository};

#[test]
fn the_tour_prints_what_is_shown() {
    let readme = fs::read_to_string(repository().join("README.md")).unwrap();
    let sandbox = Sandbox::copy_of(&fixture("tour"));
    let blocks =
        readme.split("```console\n").skip(1).map(|block| block.split("```").next().unwrap());
    let steps: Vec<_> = blocks.flat_map(|block| block.split("$ hornflow ").skip(1)).collect();
    assert!(steps.len() >= 6);
    for step in steps {
        let (command, shown) = step.split_once('\n').unwrap();
        let printed = sandbox.run(&command.split(' ').collect::<Vec<_>>()).stdout;
        // A last line of `…` stands for the rest.
        match shown.strip_suffix("…\n") {
            Some(start) => assert!(printed.starts_with(start), "{command}:\n{printed}"),
            None => assert_eq!(printed.trim_end(), shown.trim_end(), "{command}"),
        }
    }
}

#[test]
fn the_first_command_runs_in_a_clone() {
    let readme = fs::read_to_string(repository().join("README.md")).unwrap();
    let line = readme.lines().find_map(|line| line.strip_prefix("cargo run -- ")).unwrap();
    let args: Vec<_> = line.split('#').next().unwrap().split_whitespace().collect();
    let outcome = Outcome::of(Sandbox::new().command(&args).current_dir(repository()));
    assert!(outcome.succeeds().stdout.contains("orders:sum_prices/4"));
}

#[test]
fn the_picture_is_current() {
    let drawn = Sandbox::copy_of(&fixture("tour")).run(&[
        "graph",
        "--pred",
        "sum_prices/4",
        "--format",
        "svg",
    ]);
    assert_eq!(
        drawn.succeeds().stdout,
        fs::read_to_string(repository().join("docs/flows.svg")).unwrap()
    );
}

#[test]
fn every_link_has_a_target() {
    let docs = ignore::Walk::new(repository().join("docs")).map(|entry| entry.unwrap().into_path());
    let pages = docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    for page in pages.chain([repository().join("README.md")]) {
        let text = fs::read_to_string(&page).unwrap();
        let prose = text.split('`').step_by(2);
        for link in
            prose.flat_map(|part| part.split("](").skip(1)).filter(|link| !link.starts_with("http"))
        {
            let target = link.split([')', '#']).next().unwrap();
            assert!(
                page.with_file_name(target).exists() || target.is_empty(),
                "{}: {target}",
                page.display()
            );
        }
    }
}
