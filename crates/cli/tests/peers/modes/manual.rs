//! The table's modes, against the templates in SWI-Prolog's manual.

use std::collections::BTreeMap;
use std::fs;

use hornflow_ir::internal::builtins::{Availability, BuiltinId};
use hornflow_ir::internal::model::ArgMode;
use hornflow_syntax::Symbol;

/// Where Debian's `swi-prolog-doc` puts it.
const MANUAL: &str = "/usr/share/swi-prolog/doc/Manual";

/// Where the table departs from the manual on purpose. The manual's `atan/2` is a function, and the
/// others read an argument that it marks `-`.
/// `listen/2,3` bind their template to each event.
const DEPARTURES: &[&str] = &[
    "atan/2:2",
    "listen/2:1",
    "listen/3:2",
    "prolog_skip_frame/1:1",
    "put_attrs/2:2",
    "sub_var/2:1",
];

fn between<'a>(text: &'a str, open: &str, close: &str) -> Option<&'a str> {
    Some(text.split_once(open)?.1.split_once(close)?.0)
}

/// The sign before each argument, in every template of each predicate.
fn templates() -> BTreeMap<(String, u32), Vec<Vec<char>>> {
    let mut found = BTreeMap::<_, Vec<_>>::new();
    for entry in fs::read_dir(MANUAL).expect("the manual is installed") {
        let page = String::from_utf8_lossy(&fs::read(entry.unwrap().path()).unwrap_or_default())
            .into_owned();
        for entry in page
            .split("<dt class=\"pubdef\">")
            .skip(1)
            .filter_map(|rest| rest.split("</dt>").next())
        {
            let name = between(entry, "<strong>", "</strong>");
            let (Some(name), Some(args)) = (name, between(entry, "</strong>(<var>", "</var>)"))
            else {
                continue;
            };
            let signs: Vec<char> =
                args.split(',').filter_map(|arg| arg.trim().chars().next()).collect();
            if !entry.contains("</var>)</a><code>//") && !args.contains(['(', '[']) {
                found.entry((name.to_owned(), signs.len() as u32)).or_default().push(signs);
            }
        }
    }
    found
}

/// No argument is only ever an input in one of the two, and only ever an output in the other.
#[test]
fn the_table_contradicts_the_manual_only_on_purpose() {
    let (mut compared, mut contradictions) = (0, Vec::new());
    for ((name, arity), templates) in templates() {
        let is_swi = |id: &BuiltinId| id.availability() != Availability::Dialect;
        let Some(row) =
            BuiltinId::find(Symbol::new(&name), arity).filter(is_swi).map(BuiltinId::get)
        else {
            continue;
        };
        compared += 1;
        for position in 0..arity as usize {
            let says =
                |signs: &str| templates.iter().all(|template| signs.contains(template[position]));
            let has =
                |modes: &[ArgMode]| row.modes.iter().all(|mode| modes.contains(&mode[position]));
            if says("+@:") && has(&[ArgMode::Out])
                || says("-") && has(&[ArgMode::In, ArgMode::Inspected])
            {
                contradictions.push(format!("{name}/{arity}:{}", position + 1));
            }
        }
    }
    assert!(compared > 1000, "only {compared} predicates were compared");
    assert_eq!(contradictions, DEPARTURES);
}
