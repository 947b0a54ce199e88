//! Modes that the user gives for one run.

use std::fmt;
use std::str::FromStr;

use crate::model::mode::{ArgMode, ModeSource};
use crate::model::predicate::{ModeDeclaration, Predicate, PredicateKind};

/// A mode such as `append(+,+,-)`, `lists:last(in,out)` or `digits(-)//`, which overrides the source's.
#[derive(Clone, Debug)]
pub struct GivenMode {
    text: String,
    /// With its module, if one is given.
    name: String,
    modes: Vec<ArgMode>,
    grammar: bool,
}

impl GivenMode {
    /// Whether the two name a predicate in the same way.
    #[doc(hidden)]
    pub fn names_same_predicate(&self, other: &GivenMode) -> bool {
        let arity = |mode: &GivenMode| mode.modes.len() + if mode.grammar { 2 } else { 0 };
        unquoted(&self.name) == unquoted(&other.name) && arity(self) == arity(other)
    }

    /// Adds the mode to a predicate that it names. False if it does not.
    pub(crate) fn apply(&self, predicate: &mut Predicate) -> bool {
        let name = predicate.name.as_str();
        let is_qualified = |(module, rest): (&str, &str)| {
            unquoted(module) == predicate.module.as_str() && unquoted(rest) == name
        };
        if unquoted(&self.name) != name && !self.name.split_once(':').is_some_and(is_qualified) {
            return false;
        }
        let mut declaration =
            ModeDeclaration::unwritten(ModeSource::Given, self.modes.iter().copied());
        if self.grammar {
            declaration.add_grammar_lists();
        }
        if declaration.args.len() != predicate.arity as usize
            || predicate.kind == PredicateKind::Directives
        {
            return false;
        }
        let position =
            predicate.declarations.partition_point(|earlier| earlier.source == ModeSource::Given);
        predicate.declarations.insert(position, declaration);
        predicate
            .definition
            .clauses
            .iter_mut()
            .filter_map(|clause| clause.only_for.as_mut())
            .for_each(|index| *index += 1);
        true
    }
}

fn unquoted(name: &str) -> &str {
    let inside = |open, close| name.strip_prefix(open)?.strip_suffix(close);
    inside('\'', '\'').or_else(|| inside('(', ')')).unwrap_or(name)
}

impl FromStr for GivenMode {
    type Err = String;

    fn from_str(text: &str) -> Result<GivenMode, String> {
        let plain = text.trim().trim_end_matches('.');
        let (head, grammar) =
            plain.strip_suffix("//").map_or((plain, false), |head| (head.trim_end(), true));
        let Some((name, args)) = head
            .strip_suffix(')')
            .and_then(|open| open.rsplit_once('('))
            .filter(|(name, _)| !name.is_empty())
        else {
            return Err(
                "expected a head with a mode for each argument, such as `append(+,+,-)`".to_owned()
            );
        };
        let mode = |arg: &str| {
            let arg = arg.trim();
            let sign =
                arg.trim_end_matches(|letter: char| letter.is_alphanumeric() || letter == '_');
            let word = if sign.is_empty() { arg } else { sign };
            ArgMode::from_word(word).ok_or_else(|| {
                format!("`{arg}` is not a mode: write `+` or `in`, `-` or `out`, or `?`")
            })
        };
        let modes = args.split(',').map(mode).collect::<Result<_, _>>()?;
        Ok(GivenMode { text: text.to_owned(), name: name.to_owned(), modes, grammar })
    }
}

impl fmt::Display for GivenMode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
