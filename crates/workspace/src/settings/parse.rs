//! From the text of a settings file to [`Settings`], or to the first error and its place.

use std::ops::Range;
use std::path::{Path, PathBuf};

use hornflow_analysis::Rule;
use hornflow_ir::{GivenMode, Selector};
use hornflow_syntax::{Dialect, Operator, Source, read_term};
use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};

use super::{OrderSetting, Settings, SettingsError};
use crate::paths::folder_of;

/// The version of the format.
pub(super) const VERSION: &str = "1";

/// Each table with its keys. The first is the file itself.
const KEYS: [(&str, &[&str]); 3] = [
    (
        "",
        &[
            "version",
            "paths",
            "exclude",
            "library",
            "dialect",
            "operators",
            "modes",
            "entry-points",
            "defined",
            "order",
            "search-paths",
            "check",
            "taint",
        ],
    ),
    ("check", &["select", "ignore", "baseline"]),
    ("taint", &["sources", "sinks", "sanitizers"]),
];

/// The first name of each is the usual one.
pub(super) const DIALECTS: [(&str, Dialect); 6] = [
    ("swi", Dialect::Swi),
    ("iso", Dialect::Iso),
    ("gnu", Dialect::Gnu),
    ("sicstus", Dialect::Sicstus),
    ("scryer", Dialect::Scryer),
    ("gprolog", Dialect::Gnu),
];

const ORDERS: [(&str, OrderSetting); 3] = [
    ("paper", OrderSetting::Paper),
    ("canonical", OrderSetting::Canonical),
    ("conventional", OrderSetting::Conventional),
];

type Value<'t> = Spanned<DeValue<'t>>;

/// An error before it has its place.
struct Wrong {
    message: String,
    help: String,
}

impl Wrong {
    fn new(message: impl Into<String>, help: impl Into<String>) -> Wrong {
        Wrong { message: message.into(), help: help.into() }
    }

    fn at(self, span: Range<usize>) -> Placed {
        (span.start, self)
    }
}

/// With its offset.
type Placed = (usize, Wrong);

pub(super) fn settings(file: &Path, source: &Source) -> Result<Settings, SettingsError> {
    let settings = Settings { file: Some(file.into()), ..Settings::default() };
    let mut reader = Reader { settings, folder: folder_of(file) };
    match reader.file(source.text()) {
        Ok(()) => Ok(reader.settings),
        Err((offset, Wrong { message, help })) => {
            let offset = source.text().floor_char_boundary(offset) as u32;
            let place = Some((source.line(offset), source.column(offset)));
            Err(SettingsError { file: file.into(), place, message, help: Some(help) })
        }
    }
}

struct Reader<'a> {
    settings: Settings,
    folder: &'a Path,
}

impl Reader<'_> {
    fn file(&mut self, text: &str) -> Result<(), Placed> {
        let table = DeTable::parse(text).map_err(|error| {
            let wrong = Wrong::new(
                error.message(),
                "the file is TOML: write `key = \"text\"` or `key = [\"a\", \"b\"]`",
            );
            wrong.at(error.span().unwrap_or_default())
        })?;
        // The version comes first, as a later one may have any keys.
        let version = table.get_ref().get("version");
        let help = format!("write `version = {VERSION}`");
        match version.map(|value| (value.span(), value.get_ref().as_integer())) {
            Some((span, Some(number))) if number.as_str() != VERSION => {
                let message =
                    format!("this hornflow reads version {VERSION}, not {}", number.as_str());
                return Err(Wrong::new(message, format!("update hornflow, or {help}")).at(span));
            }
            Some((span, None)) => return Err(Wrong::new("expected a number", help).at(span)),
            _ => self.table("", table.get_ref())?,
        }
        version
            .map(drop)
            .ok_or_else(|| (0, Wrong::new("`version` is missing", format!("{help} at the top"))))
    }

    fn table(&mut self, name: &str, table: &DeTable<'_>) -> Result<(), Placed> {
        for (key, value) in in_text_order(table) {
            if !self.key(name, key.get_ref(), value)? {
                return Err(unknown_key(name, key.get_ref()).at(key.span()));
            }
        }
        Ok(())
    }

    /// Reads a key of a table. False if there is no such key.
    fn key(&mut self, table: &str, key: &str, value: &Value<'_>) -> Result<bool, Placed> {
        let (folder, settings) = (self.folder, &mut self.settings);
        let (path, existing) =
            (|text: &str| Ok(joined(folder, text)), |text: &str| existing(folder, text));
        match (table, key) {
            ("", "version") => {}
            ("", "paths") => settings.paths = list(value, existing)?,
            ("", "library") => settings.libraries = list(value, existing)?,
            ("", "exclude") => {
                let wrong = |why| Wrong::new(why, "a glob looks like \"old/**\"");
                list(value, |glob| settings.exclusions.add(glob, folder).map_err(wrong))?;
            }
            ("", "dialect") => {
                settings.dialect = Some(text(value, |it| one_of("dialect", it, DIALECTS))?)
            }
            ("", "operators") => settings.operators = list(value, operators)?.concat(),
            ("", "modes") => {
                let wrong = |why| Wrong::new(why, "a mode looks like \"lookup(+,-)\"");
                settings.modes = list(value, |mode| mode.parse::<GivenMode>().map_err(wrong))?;
            }
            ("", "entry-points") => settings.entry_points = list(value, predicate)?,
            ("", "defined") => settings.defined = list(value, predicate)?,
            ("", "order") => settings.order = Some(text(value, |it| one_of("order", it, ORDERS))?),
            ("", "search-paths") => {
                for (alias, folders) in in_text_order(inner_table(key, value)?) {
                    let named = |folder| (alias.get_ref().to_string(), folder);
                    settings.search_paths.extend(list(folders, path)?.into_iter().map(named));
                }
            }
            ("", "check" | "taint") => self.table(key, inner_table(key, value)?)?,
            ("check", "select") => settings.check.select = list(value, rule)?,
            ("check", "ignore") => settings.check.ignore = list(value, rule)?,
            ("check", "baseline") => settings.check.baseline = Some(text(value, path)?),
            ("taint", "sources") => settings.taint.sources = list(value, argument)?,
            ("taint", "sinks") => settings.taint.sinks = list(value, argument)?,
            ("taint", "sanitizers") => settings.taint.sanitizers = list(value, predicate)?,
            _ => return Ok(false),
        }
        Ok(true)
    }
}

fn in_text_order<'a, 't>(
    table: &'a DeTable<'t>,
) -> Vec<(&'a Spanned<DeString<'t>>, &'a Value<'t>)> {
    let mut entries: Vec<_> = table.iter().collect();
    entries.sort_by_key(|(key, _)| key.span().start);
    entries
}

fn inner_table<'a, 't>(key: &str, value: &'a Value<'t>) -> Result<&'a DeTable<'t>, Placed> {
    let help = || format!("write `[{key}]` on a line, and its keys below it");
    value
        .get_ref()
        .as_table()
        .ok_or_else(|| Wrong::new("expected a table", help()).at(value.span()))
}

fn text<T>(value: &Value<'_>, read: impl FnOnce(&str) -> Result<T, Wrong>) -> Result<T, Placed> {
    let found = value.get_ref().type_str();
    let wrong = || {
        Wrong::new(
            format!("expected a string, not this {found}"),
            "write one value in double quotes",
        )
    };
    value
        .get_ref()
        .as_str()
        .ok_or_else(wrong)
        .and_then(read)
        .map_err(|wrong| wrong.at(value.span()))
}

fn list<T>(
    value: &Value<'_>,
    mut read: impl FnMut(&str) -> Result<T, Wrong>,
) -> Result<Vec<T>, Placed> {
    let Some(items) = value.get_ref().as_array() else {
        let help = format!("write [{:?}]", value.get_ref().as_str().unwrap_or("…"));
        return Err(Wrong::new("expected a list of strings", help).at(value.span()));
    };
    items.iter().map(|item| text(item, &mut read)).collect()
}

fn joined(folder: &Path, path: &str) -> PathBuf {
    let path: PathBuf = folder.join(path).components().collect();
    path.strip_prefix(".").ok().filter(|rest| !rest.as_os_str().is_empty()).unwrap_or(&path).into()
}

fn existing(folder: &Path, text: &str) -> Result<PathBuf, Wrong> {
    let path = joined(folder, text);
    if path.exists() {
        return Ok(path);
    }
    let beside = folder_of(&path).read_dir().into_iter().flatten().flatten();
    let mut beside: Vec<_> = beside
        .map(|it| Path::new(text).with_file_name(it.file_name()).display().to_string())
        .collect();
    beside.sort();
    let help = did_you_mean(text, beside.iter().map(String::as_str));
    let help = help.unwrap_or_else(|| "paths are relative to the folder of this file".into());
    Err(Wrong::new(format!("there is no file or folder `{}`", text.escape_debug()), help))
}

fn operators(text: &str) -> Result<Vec<Operator>, Wrong> {
    let term = read_term(text, Dialect::Swi).ok();
    let operators = term.map(|term| Operator::from_term(term.term())).filter(|all| !all.is_empty());
    operators.ok_or_else(|| {
        Wrong::new("this declares no operator", "a declaration looks like \"op(700, xfx, likes)\"")
    })
}

fn predicate(text: &str) -> Result<Selector, Wrong> {
    let selector = text.parse::<Selector>().ok().filter(|selector| selector.arity().is_some());
    selector.ok_or_else(|| {
        Wrong::new("this names no predicate", "write \"name/arity\", perhaps after `module:`")
    })
}

fn argument(text: &str) -> Result<(Selector, usize), Wrong> {
    let read = || {
        let (name, number) = text.rsplit_once(':')?;
        let (selector, position) =
            (predicate(name).ok()?, number.parse::<u32>().ok()?.checked_sub(1)?);
        (Some(position) < selector.arity()).then_some((selector, position as usize))
    };
    read().ok_or_else(|| {
        Wrong::new(
            "this names no argument",
            "write a predicate and one of its positions, as in \"shell/1:1\"",
        )
    })
}

fn rule(name: &str) -> Result<Rule, Wrong> {
    one_of("rule", name, Rule::ALL.iter().map(|&rule| (rule.name(), rule)))
}

fn one_of<T>(
    kind: &str,
    name: &str,
    choices: impl IntoIterator<Item = (&'static str, T)> + Clone,
) -> Result<T, Wrong> {
    let found = choices.clone().into_iter().find(|(known, _)| *known == name);
    found.map(|(_, choice)| choice).ok_or_else(|| {
        let names: Vec<_> = choices.into_iter().map(|(name, _)| name).collect();
        unknown(kind, name, &names)
    })
}

fn unknown_key(table: &str, key: &str) -> Wrong {
    let known = KEYS.iter().find(|(name, _)| *name == table).map_or(&[][..], |(_, keys)| keys);
    let mut wrong = unknown("key", key, known);
    match KEYS.iter().find(|(_, keys)| keys.contains(&key)) {
        Some(("", _)) => wrong.help = "move it above the first table".into(),
        Some((home, _)) => wrong.help = format!("move it below `[{home}]`"),
        None => {}
    }
    wrong
}

fn unknown(kind: &str, name: &str, known: &[&str]) -> Wrong {
    let help = did_you_mean(name, known.iter().copied());
    let help = help.unwrap_or_else(|| format!("choose one of {}", known.join(", ")));
    Wrong::new(format!("unknown {kind} `{}`", name.escape_debug()), help)
}

fn did_you_mean<'k>(name: &str, known: impl Iterator<Item = &'k str>) -> Option<String> {
    let distances = known.map(|known| (strsim::osa_distance(&name.to_lowercase(), known), known));
    let (distance, nearest) = distances.min_by_key(|&(distance, _)| distance)?;
    (distance <= name.len().div_ceil(3)).then(|| format!("did you mean `{nearest}`?"))
}
