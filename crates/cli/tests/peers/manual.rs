//! The table's argument names and needs against SWI-Prolog's manual.

use std::collections::HashMap;
use std::fs;

use hornflow_ir::internal::builtins::BuiltinId;

/// Where Debian's `swi-prolog-doc` has it.
const MANUAL: &str = "/usr/share/swi-prolog/doc";

/// The arguments of each template, such as `+List`, by the predicate's name.
fn templates() -> HashMap<String, Vec<Vec<String>>> {
    let mut all = HashMap::<_, Vec<_>>::new();
    let pages = ["Manual", "packages"]
        .into_iter()
        .flat_map(|it| fs::read_dir(format!("{MANUAL}/{it}")).unwrap());
    for page in pages
        .map(|it| it.unwrap().path())
        .filter(|it| it.extension().is_some_and(|it| it == "html"))
    {
        let html = String::from_utf8_lossy(&fs::read(page).unwrap()).into_owned();
        for entry in between(&html, "def\">", "</dt>") {
            let Some(name) = between(entry, "<strong>", "</strong>").next() else { continue };
            let name = name.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&");
            all.entry(name)
                .or_default()
                .push(between(entry, "<var>", "</var>").flat_map(arguments).collect());
        }
    }
    all
}

fn between<'t>(text: &'t str, open: &'t str, close: &'t str) -> impl Iterator<Item = &'t str> {
    text.split(open).skip(1).filter_map(move |rest| Some(rest.split_once(close)?.0))
}

fn arguments(list: &str) -> Vec<String> {
    let mut depth = 0;
    let is_comma = |c: char| {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        c == ',' && depth == 0
    };
    list.split(is_comma).map(|it| it.trim().to_owned()).collect()
}

#[test]
fn names_are_those_of_the_manual_and_no_result_is_needed() {
    let (manual, mut named, mut wrong) = (templates(), 0, Vec::new());
    for row in BuiltinId::all().map(BuiltinId::get) {
        let own = manual.get(row.name.as_str()).map_or(&[][..], Vec::as_slice);
        for position in 0..row.arity as usize {
            let Some(name) = row.argument_name(position) else { continue };
            let written = || own.iter().filter_map(|template| template.get(position));
            let has_name = |arg: &&String| {
                arg.split(|c: char| !c.is_alphanumeric() && c != '_').any(|it| it == name)
            };
            let is_needed = !row.needs.is_empty()
                && row.needs.iter().all(|set| u32::from(*set) >> position & 1 == 1);
            // The manual has `-` only for a result. `?` is also written for a pattern, as in `option/2`.
            let is_result = written().filter(has_name).all(|arg| arg.starts_with('-'));
            if !written().any(|it| has_name(&it)) || is_needed && is_result {
                wrong.push(format!("{}/{} argument {}", row.name, row.arity, position + 1));
            }
            named += 1;
        }
    }
    assert!(named > 4000 && wrong.is_empty(), "{named} names, of which wrong: {wrong:?}");
}
