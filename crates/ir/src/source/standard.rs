//! What is known of Prolog systems without having them.

use std::sync::LazyLock;

use hashbrown::{HashMap, HashSet};
use hornflow_syntax::{Dialect, Operator, Specifier, Symbol};

use super::settings::{Setting, Settings};

/// The folders of SWI-Prolog's library whose files are named without them.
pub(super) const SEARCHED_FOLDERS: [&str; 2] = ["clp", "unicode"];

/// By system and library. The system `*` stands for any.
static SETTINGS: LazyLock<HashMap<&str, HashMap<&str, Settings>>> =
    LazyLock::new(|| parse_settings(include_str!("library_operators.txt")));

static LIBRARIES: LazyLock<HashSet<&str>> = LazyLock::new(|| {
    rows(include_str!("library_names.txt")).flat_map(str::split_ascii_whitespace).collect()
});

/// The operators that `library(name)` exports.
pub(super) fn settings(dialect: Dialect, name: &str) -> Settings {
    let of = |system| SETTINGS.get(system)?.get(name);
    of(dialect_name(dialect)).or_else(|| of("*")).cloned().unwrap_or_default()
}

/// Whether `library(name)` is one that comes with SWI-Prolog, outside any subfolder.
pub(super) fn is_library(name: &str) -> bool {
    LIBRARIES.contains(name)
}

/// Whether `library(name)` comes with SWI-Prolog, in any folder.
pub(super) fn is_shipped(name: &str) -> bool {
    let folder = name.split_once('/').map(|(folder, _)| folder);
    is_library(name)
        || matches!(folder, Some("clp" | "dcg" | "dialect" | "http" | "pldoc" | "semweb"))
}

/// Whether a Prolog system itself defines this alias, for its own folders or those of packs.
pub(super) fn is_system_alias(alias: &str) -> bool {
    matches!(
        alias,
        "library"
            | "swi"
            | "swi_backcomp"
            | "autoload"
            | "foreign"
            | "pack"
            | "pldoc"
            | "chr"
            | "pce"
            | "pce_boot"
            | "emacs"
            | "demo"
            | "contrib"
            | "system"
            | "runtime"
            | "app_config"
            | "app_data"
            | "app_preferences"
            | "user_app_config"
            | "user_app_data"
            | "common_app_config"
            | "common_app_data"
            | "user_profile"
    )
}

/// Whether every module sees this one's operators.
pub(super) fn is_global_module(name: &str) -> bool {
    matches!(name, "user" | "system")
}

/// Whether an operator holds for all modules, whichever declares it.
pub(super) fn shares_operators(dialect: Dialect) -> bool {
    matches!(dialect, Dialect::Sicstus | Dialect::Gnu | Dialect::Iso | Dialect::Xsb)
}

/// The value of the flag `dialect`.
pub(super) fn dialect_name(dialect: Dialect) -> &'static str {
    match dialect {
        Dialect::Iso => "iso",
        Dialect::Gnu => "gprolog",
        Dialect::Sicstus => "sicstus",
        Dialect::Scryer => "scryer",
        Dialect::Xsb => "xsb",
        _ => "swi",
    }
}

/// The dialect whose libraries `expects_dialect(name)` asks for.
pub(super) fn dialect_named(name: &str) -> Option<Dialect> {
    match name {
        "swi" => Some(Dialect::Swi),
        "sicstus" | "sicstus4" => Some(Dialect::Sicstus),
        _ => None,
    }
}

/// A flag on a usual 64-bit Unix installation: none if that cannot be told, and `Some(None)` if
/// it is not set.
pub(super) fn flag(dialect: Dialect, name: &str) -> Option<Option<&'static str>> {
    let swi = dialect_name(dialect) == "swi";
    Some(Some(match name {
        "dialect" => dialect_name(dialect),
        "bounded" if dialect == Dialect::Gnu => "true",
        "bounded" => "false",
        "windows" | "apple" | "emscripten" | "android" => return Some(None),
        "unix" => "true",
        "address_bits" => "64",
        "threads" if swi => "true",
        "version" if swi => "100112",
        "xref" | "iso" | "optimise" if swi => "false",
        _ => return None,
    }))
}

fn rows(table: &str) -> impl Iterator<Item = &str> {
    table.lines().filter(|line| !line.is_empty() && !line.starts_with('%'))
}

fn parse_settings(table: &str) -> HashMap<&str, HashMap<&str, Settings>> {
    let mut systems: HashMap<_, HashMap<_, Settings>> = HashMap::new();
    let mut owners = Vec::new();
    for row in rows(table) {
        if row.starts_with(' ') {
            let settings = parse_row(row).expect("a well-formed row");
            for &(system, library) in &owners {
                let libraries = systems.entry(system).or_default();
                libraries.entry(library).or_default().extend(settings.iter().copied());
            }
        } else {
            let owner = |word| str::split_once(word, ':').unwrap_or(("*", word));
            owners = row.split_ascii_whitespace().map(owner).collect();
        }
    }
    systems
}

fn parse_row(row: &str) -> Option<Vec<Setting>> {
    let mut words = row.split_ascii_whitespace();
    let (first, second) = (words.next()?, words.next()?);
    if first == "flag" {
        return Some(vec![Setting::Flag {
            name: Symbol::new(second),
            value: Symbol::new(words.next()?),
        }]);
    }
    let (priority, specifier) = (first.parse().ok()?, Specifier::from_name(second)?);
    let operator = |name| Operator::new(priority, specifier, Symbol::new(name));
    Some(words.map(operator).map(Setting::Operator).collect())
}
