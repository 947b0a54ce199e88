//! A first settings file, from what a folder holds.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::path::{Path, PathBuf};

use hornflow_ir::internal::source::Whereabouts;
use hornflow_ir::{Loader, Project};
use hornflow_syntax::Dialect;

use super::parse::{DIALECTS, VERSION};
use crate::{Disk, discover::Discovery};

/// The usual names of folders with other people's code.
const VENDORED: &[&str] =
    &["vendor", "vendored", "third_party", "third-party", "external", "deps", "packs"];

const FURTHER_KEYS: &str = r#"
# exclude = ["old/**"]
# operators = ["op(700, xfx, likes)"]  # those of packs that are not at hand
# modes = ["lookup(+,-)"]
# entry-points = ["main/0"]            # called from outside
# defined = ["db_query/3"]             # foreign or generated
# order = "conventional"
"#;

const FURTHER_TABLES: &str = r#"
# [check]
# select = []                          # besides the default rules
# ignore = []
# baseline = "known.json"
"#;

/// The text of a settings file for the project in `folder`.
pub fn first_settings(folder: &Path) -> Result<String, String> {
    let inputs = Discovery::of(&[folder.into()], &[], None)?.inputs;
    let load = |dialect| Loader::new(&Disk::default()).dialect(dialect).load(inputs.clone());
    let errors =
        |project: &Project| project.reported().map(|(_, it)| it.error_count()).sum::<usize>();
    let project = load(Dialect::Swi);
    // Another dialect must read clearly better, as each lacks some syntax that is rarely used.
    let others = DIALECTS[1..5].iter().filter(|_| errors(&project) > 0);
    let best = others.map(|&(name, dialect)| (errors(&load(dialect)), name)).min_by_key(|it| it.0);
    let dialect = best.filter(|&(count, _)| count * 2 < errors(&project)).map_or("swi", |it| it.1);

    let inside = |path: &Path| path.strip_prefix(folder).ok().map(Path::to_owned);
    let files: Vec<_> = project.reported().filter_map(|(_, file)| inside(&file.path)).collect();
    let is_vendored = |path: &&Path| VENDORED.iter().any(|name| path.ends_with(name));
    let vendored = |file: &PathBuf| file.ancestors().filter(is_vendored).last().map(Path::to_owned);
    let libraries: BTreeSet<_> = files.iter().filter_map(vendored).collect();
    let own = files.iter().filter(|file| vendored(file).is_none());
    let tops: BTreeSet<_> = own.map(|file| file.parent().and_then(|it| it.iter().next())).collect();
    let paths: Option<Vec<_>> = tops.into_iter().map(|top| top.map(PathBuf::from)).collect();
    let paths = paths.filter(|paths| !paths.is_empty()).unwrap_or_else(|| vec![".".into()]);

    let mut text = format!("version = {VERSION}\npaths = {}\n", list(&paths));
    if !libraries.is_empty() {
        let _ = writeln!(text, "library = {}", list(&libraries));
    }
    let _ = write!(text, "dialect = \"{dialect}\"\n{FURTHER_KEYS}");
    let choices = undecided_aliases(&project, &inside);
    if !choices.is_empty() {
        text += "\n# Several files fit these aliases. Keep the folders that are meant, in order.\n";
        text += "# [search-paths]\n";
        for (alias, folders) in choices {
            let _ = writeln!(text, "# {} = {}", quoted(&alias), list(&folders));
        }
    }
    Ok(text + FURTHER_TABLES)
}

/// The aliases of the loads that several files fit, with the folders that they might stand for.
fn undecided_aliases(
    project: &Project,
    inside: &dyn Fn(&Path) -> Option<PathBuf>,
) -> BTreeMap<String, BTreeSet<PathBuf>> {
    let mut choices = BTreeMap::<_, BTreeSet<_>>::new();
    for (_, file) in project.reported() {
        for load in &file.loads {
            let (Whereabouts::OneOf(set), Some((alias, path))) =
                (load.whereabouts, file.source.slice(load.span).split_once('('))
            else {
                continue;
            };
            let root =
                |&id| inside(project.file(id).path.ancestors().nth(path.split('/').count())?);
            let roots = project.candidates[set as usize].iter().filter_map(root);
            choices.entry(alias.to_owned()).or_default().extend(roots);
        }
    }
    choices
}

fn list<'a>(paths: impl IntoIterator<Item = &'a PathBuf>) -> String {
    let text = |path: &PathBuf| match path.to_string_lossy() {
        text if text.is_empty() => quoted("."),
        text => quoted(&text.replace(std::path::MAIN_SEPARATOR, "/")),
    };
    format!("[{}]", Vec::from_iter(paths.into_iter().map(text)).join(", "))
}

/// A string of JSON is one of TOML too.
fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}
