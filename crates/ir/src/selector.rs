//! The text with which a user names a predicate.

use std::error::Error;
use std::fmt;
use std::path::{Component, Path};
use std::str::FromStr;

use crate::model::origin::Place;
use crate::model::predicate::{PredId, Predicate, PredicateKind};
use crate::program::Program;
use crate::source::project::Language;

/// How many candidates an error lists.
const LISTED: usize = 12;

/// `name/arity` or `name//arity`, optionally with `module:` or `FILE:` before it. `FILE:LINE`
/// names the predicate whose clause or declaration is there.
///
/// ```
/// let selector: hornflow_ir::Selector = "src/lists.pl:'a name'//1".parse()?;
/// assert_eq!((selector.name(), selector.arity()), ("a name", Some(3)));
/// # Ok::<(), hornflow_ir::SelectorError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Selector {
    text: String,
    scope: Option<String>,
    name: String,
    /// Hidden arguments included. Without it nothing matches, and the error lists the arities.
    arity: Option<u32>,
    grammar: bool,
    /// A line of the file that `scope` names. Then there is no name.
    line: Option<u32>,
}

/// A selector is malformed, or names no predicate or several. The message lists candidates.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SelectorError(String);

impl fmt::Display for SelectorError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl Error for SelectorError {}

impl fmt::Display for Selector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl FromStr for Selector {
    type Err = SelectorError;

    fn from_str(text: &str) -> Result<Selector, SelectorError> {
        let text = text.trim();
        let malformed =
            || SelectorError("expected name/arity, name//arity or FILE:LINE".to_owned());
        if let Some((file, line)) = text.rsplit_once(':').filter(|(file, _)| !file.is_empty())
            && let Ok(line) = line.parse()
        {
            let (text, scope, name) = (text.to_owned(), Some(file.to_owned()), String::new());
            return Ok(Selector {
                text,
                scope,
                name,
                arity: None,
                grammar: false,
                line: Some(line),
            });
        }
        let (rest, arity, grammar) = match text.rsplit_once('/') {
            Some((rest, digits)) if digits.trim().bytes().all(|byte| byte.is_ascii_digit()) => {
                let arity = digits.trim().parse::<u32>().map_err(|_| malformed())?;
                match rest.strip_suffix('/').filter(|name| !name.ends_with(is_symbolic)) {
                    Some(name) if !name.is_empty() => (name, Some(arity.saturating_add(2)), true),
                    _ => (rest, Some(arity), false),
                }
            }
            _ => (text, None, false),
        };
        let (scope, name) = match split_scope(rest.trim_end()) {
            (None, name) => split_dotted(name),
            scoped => scoped,
        };
        if name.is_empty() {
            return Err(malformed());
        }
        let (scope, name) = (scope.map(unquote), unquote(name));
        Ok(Selector { text: text.to_owned(), scope, name, arity, grammar, line: None })
    }
}

impl Selector {
    /// The predicate's name, without quotes.
    #[doc(hidden)]
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of arguments, with the two that `//` hides. None where it was left out.
    #[doc(hidden)]
    pub fn arity(&self) -> Option<u32> {
        self.arity
    }

    /// The module or file before the colon.
    #[doc(hidden)]
    pub fn scope(&self) -> Option<&str> {
        self.scope.as_deref()
    }

    /// Whether it was written with `//`.
    #[doc(hidden)]
    pub fn is_grammar(&self) -> bool {
        self.grammar
    }

    /// Every predicate that matches. Those in reported files hide those that are only lent.
    #[doc(hidden)]
    pub fn find_all(&self, program: &Program) -> Vec<PredId> {
        let mut found: Vec<_> = predicates(program)
            .filter(|(_, predicate)| match self.line {
                Some(line) => self.is_on_line(program, predicate, line),
                None => {
                    predicate.name.as_str() == self.name
                        && Some(predicate.arity) == self.arity
                        && self.in_scope(program, predicate)
                }
            })
            .collect();
        prefer(&mut found, |predicate| predicate.reported);
        prefer(&mut found, |predicate| self.scope() == path(program, predicate).to_str());
        if self.grammar {
            prefer(&mut found, |predicate| predicate.kind == PredicateKind::Grammar);
        }
        // Mercury lets a predicate and a function share a name and a number of arguments.
        if found.windows(2).all(|pair| pair[0].1.module == pair[1].1.module) {
            prefer(&mut found, |predicate| predicate.kind != PredicateKind::Function);
        }
        found.into_iter().map(|(id, _)| id).collect()
    }

    /// The one predicate that matches.
    #[doc(hidden)]
    pub fn find(&self, program: &Program) -> Result<PredId, SelectorError> {
        let (problem, candidates) = match self.find_all(program)[..] {
            [only] => return Ok(only),
            [] if self.line.is_some() => (format!("no clause stands at `{self}`"), Vec::new()),
            [] if self.arity.is_none() => {
                (format!("`{self}` needs an arity, as in `{self}/2`"), self.near_misses(program))
            }
            [] => (format!("no predicate matches `{self}`"), self.near_misses(program)),
            ref several => (format!("`{self}` matches several predicates"), several.to_vec()),
        };
        Err(SelectorError(problem + &list(program, &candidates)))
    }

    fn is_on_line(&self, program: &Program, predicate: &Predicate, line: u32) -> bool {
        let clauses = predicate.definition.clauses.iter().filter_map(|clause| {
            let item = program.project.file(clause.file).items.get(clause.item as usize)?;
            Some(Place { file: clause.file, span: item.span })
        });
        let declared = predicate.declarations.iter().filter_map(|declaration| declaration.place);
        clauses.chain(declared).chain([predicate.place]).any(|Place { file, span }| {
            let file = program.project.file(file);
            (file.line(span.start())..=file.line(span.end())).contains(&line)
                && self.scope().is_some_and(|scope| same_file(&file.path, Path::new(scope)))
        })
    }

    fn in_scope(&self, program: &Program, predicate: &Predicate) -> bool {
        let Some(scope) = self.scope() else { return true };
        let clauses = predicate.definition.clauses.iter().map(|clause| clause.file);
        let mut files = std::iter::once(predicate.place.file).chain(clauses);
        predicate.module.as_str() == scope
            || files.any(|file| same_file(&program.project.file(file).path, Path::new(scope)))
    }

    /// The predicates with this name, or else with the names most like it.
    fn near_misses(&self, program: &Program) -> Vec<PredId> {
        let distance = |predicate: &Predicate| {
            let name = predicate.name.as_str();
            let allowed = self.name.len().div_ceil(3);
            let close = name.len().abs_diff(self.name.len()) <= allowed;
            let edits = close.then(|| edit_distance(name, &self.name));
            let edits = edits.filter(|&edits| edits <= allowed);
            edits.or_else(|| name.contains(&self.name).then_some(allowed + 1))
        };
        let mut near: Vec<_> = predicates(program)
            .filter_map(|(id, predicate)| {
                let other_arity = Some(predicate.arity) != self.arity;
                Some((distance(predicate)?, !predicate.reported, other_arity, id))
            })
            .collect();
        near.sort_unstable();
        let same_name = near.first().is_some_and(|best| best.0 == 0);
        near.iter().filter(|miss| !same_name || miss.0 == 0).map(|miss| miss.3).collect()
    }
}

fn predicates(program: &Program) -> impl Iterator<Item = (PredId, &Predicate)> {
    let numbered = program.predicates.iter().enumerate();
    numbered
        .filter(|(_, predicate)| predicate.kind != PredicateKind::Directives)
        .map(|(index, predicate)| (PredId::new(index), predicate))
}

fn path<'a>(program: &'a Program, predicate: &Predicate) -> &'a Path {
    &program.project.file(predicate.place.file).path
}

/// Keeps only those that pass `test`, if any does.
fn prefer(found: &mut Vec<(PredId, &Predicate)>, test: impl Fn(&Predicate) -> bool) {
    if found.iter().any(|(_, predicate)| test(predicate)) {
        found.retain(|(_, predicate)| test(predicate));
    }
}

/// Whether `typed` is the end of `path`, or an absolute path that ends in it.
fn same_file(path: &Path, typed: &Path) -> bool {
    fn from_end(path: &Path) -> impl Iterator<Item = Component<'_>> {
        path.components().rev().filter(|part| *part != Component::CurDir)
    }
    let (have, want) = (from_end(path).count(), from_end(typed).count());
    want > 0
        && (want <= have || typed.is_absolute())
        && from_end(path).zip(from_end(typed)).all(|(ours, theirs)| ours == theirs)
}

/// Each candidate as a selector that picks it, with its place.
fn list(program: &Program, candidates: &[PredId]) -> String {
    let mut text = String::from(if candidates.is_empty() { "" } else { "; candidates:" });
    for &id in candidates.iter().take(LISTED) {
        let predicate = program.predicate(id);
        let file = program.project.file(predicate.place.file);
        let (path, line) = (file.path.display(), file.line(predicate.place.span.start()));
        let scope = match predicate.module.as_str() {
            "user" if predicate.language != Language::Mercury => path.to_string(),
            module => module.to_owned(),
        };
        let arity = match predicate.kind {
            PredicateKind::Grammar => format!("//{}", predicate.visible_arity()),
            _ => format!("/{}", predicate.arity),
        };
        text += &format!("\n  {scope}:{}{arity}  ({path}:{line})", quote(predicate.name.as_str()));
    }
    if candidates.len() > LISTED {
        text += &format!("\n  and {} more", candidates.len() - LISTED);
    }
    text
}

fn is_symbolic(c: char) -> bool {
    "#$&*+-./:<=>?@^~\\".contains(c)
}

/// Splits at the colon that ends the scope. A name may hold colons if it is quoted, in
/// parentheses or symbolic, and a path may hold them anywhere.
fn split_scope(text: &str) -> (Option<&str>, &str) {
    let whole = |name: &str| {
        let enclosed =
            |open, close| name.len() > 1 && name.starts_with(open) && name.ends_with(close);
        let quoted = enclosed('\'', '\'') && !name[1..name.len() - 1].contains("':'");
        quoted || enclosed('(', ')') || name.chars().all(is_symbolic) || !name.contains(':')
    };
    let splits = text.match_indices(':').map(|(at, _)| (Some(&text[..at]), &text[at + 1..]));
    let mut splits = std::iter::once((None, text)).chain(splits);
    splits.find(|(_, name)| whole(name)).unwrap_or((None, text))
}

/// Splits Mercury's `module.submodule.name`.
fn split_dotted(text: &str) -> (Option<&str>, &str) {
    let mut name = text;
    while let Some((_, rest)) =
        name.split_once('.').filter(|(module, rest)| is_word(module) && !rest.is_empty())
    {
        name = rest;
    }
    (text[..text.len() - name.len()].strip_suffix('.'), name)
}

fn is_word(name: &str) -> bool {
    name.starts_with(char::is_lowercase) && name.chars().all(|c| c.is_alphanumeric() || c == '_')
}

fn unquote(text: &str) -> String {
    let inside = |text: &'_ str, open, close| {
        text.strip_prefix(open).and_then(|rest| rest.strip_suffix(close)).map(str::to_owned)
    };
    let text = inside(text, '(', ')').unwrap_or_else(|| text.to_owned());
    let Some(quoted) = inside(&text, '\'', '\'') else { return text };
    let (mut name, mut chars) = (String::new(), quoted.chars());
    while let Some(c) = chars.next() {
        name.push(match (c, matches!(c, '\\' | '\'').then(|| chars.next()).flatten()) {
            ('\\', Some('n')) => '\n',
            ('\\', Some('t')) => '\t',
            (_, escaped) => escaped.unwrap_or(c),
        });
    }
    name
}

fn quote(name: &str) -> String {
    if is_word(name) {
        return name.to_owned();
    }
    let escaped = name.replace('\\', "\\\\").replace('\'', "\\'").replace('\n', "\\n");
    format!("'{escaped}'")
}

/// The fewest bytes to insert, delete or replace, letter case aside.
fn edit_distance(from: &str, to: &str) -> usize {
    let mut row: Vec<usize> = (0..=to.len()).collect();
    for (done, a) in from.bytes().enumerate() {
        let mut diagonal = std::mem::replace(&mut row[0], done + 1);
        for (at, b) in to.bytes().enumerate() {
            let replaced = diagonal + usize::from(!a.eq_ignore_ascii_case(&b));
            diagonal = row[at + 1];
            row[at + 1] = replaced.min(diagonal + 1).min(row[at] + 1);
        }
    }
    row[to.len()]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parses_every_form() {
        for (text, scope, name, arity) in [
            ("app/3", None, "app", Some(3)),
            ("digits//1", None, "digits", Some(3)),
            ("lists:append/3", Some("lists"), "append", Some(3)),
            ("src/a b.pl:p/0", Some("src/a b.pl"), "p", Some(0)),
            (r"C:\src\a.pl:p/1", Some(r"C:\src\a.pl"), "p", Some(1)),
            ("'a:b/2'/1", None, "a:b/2", Some(1)),
            ("'my mod':'it''s'/1", Some("my mod"), "it's", Some(1)),
            ("=:=/2", None, "=:=", Some(2)),
            ("m:=:=/2", Some("m"), "=:=", Some(2)),
            ("m:(::)/2", Some("m"), "::", Some(2)),
            ("//2", None, "/", Some(2)),
            ("///2", None, "//", Some(2)),
            ("(+)//1", None, "+", Some(3)),
            ("io.print/3", Some("io"), "print", Some(3)),
            ("a.b.'c.d'/1", Some("a.b"), "c.d", Some(1)),
            ("a.b:c/1", Some("a.b"), "c", Some(1)),
            ("int.+/3", Some("int"), "+", Some(3)),
            ("'a.b'/1", None, "a.b", Some(1)),
            ("=../2", None, "=..", Some(2)),
            ("append", None, "append", None),
            ("src/a.pl:p", Some("src/a.pl"), "p", None),
        ] {
            let selector: Selector = text.parse().unwrap();
            assert_eq!((selector.scope(), selector.name(), selector.arity()), (scope, name, arity));
        }
    }

    #[test]
    fn refuses_what_has_no_name_or_a_bad_arity() {
        for text in ["", "/2", "p/", "m:/", "p/99999999999"] {
            assert!(text.parse::<Selector>().is_err(), "{text}");
        }
    }
}
