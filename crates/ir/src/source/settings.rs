//! Operators and flags, as they pass from one file to another.

use std::collections::BTreeMap;
use std::sync::Arc;

use hornflow_syntax::{Operator, Reader, Specifier, Symbol, Term, TermKind};

/// Something that changes how text is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Setting {
    Operator(Operator),
    Flag { name: Symbol, value: Symbol },
}

/// Of two settings with one name and kind, the later replaces the earlier.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum SettingKind {
    Prefix,
    Infix,
    Postfix,
    Flag,
}

impl Setting {
    pub fn operator(self) -> Option<Operator> {
        match self {
            Setting::Operator(operator) => Some(operator),
            Setting::Flag { .. } => None,
        }
    }

    pub fn apply(self, reader: &mut Reader<'_>) {
        match self {
            Setting::Operator(operator) => reader.operators_mut().define(operator),
            Setting::Flag { name, value } => {
                reader.flags_mut().set(name.as_str(), value.as_str());
            }
        }
    }

    fn key(self) -> (SettingKind, Symbol) {
        match self {
            Setting::Flag { name, .. } => (SettingKind::Flag, name),
            Setting::Operator(operator) => match operator.specifier() {
                Specifier::Xfx | Specifier::Xfy | Specifier::Yfx => {
                    (SettingKind::Infix, operator.name())
                }
                Specifier::Xf | Specifier::Yf => (SettingKind::Postfix, operator.name()),
                _ => (SettingKind::Prefix, operator.name()),
            },
        }
    }
}

/// A set of settings that is cheap to clone, and costs nothing while it is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Settings(Option<Arc<BTreeMap<(SettingKind, Symbol), Setting>>>);

impl Settings {
    pub fn iter(&self) -> impl Iterator<Item = Setting> {
        self.0.iter().flat_map(|map| map.values().copied())
    }

    pub fn operators(&self) -> impl Iterator<Item = Setting> {
        self.iter().filter(|setting| setting.operator().is_some())
    }

    fn get(&self, like: Setting) -> Option<Setting> {
        self.0.as_ref()?.get(&like.key()).copied()
    }

    pub fn insert(&mut self, setting: Setting) {
        if self.get(setting) != Some(setting) {
            Arc::make_mut(self.0.get_or_insert_default()).insert(setting.key(), setting);
        }
    }

    /// Adds the operators of `other` that this set says nothing of, and says whether there were any.
    pub fn fill_from(&mut self, other: &Settings) -> bool {
        let missing: Vec<_> = other.operators().filter(|&new| self.get(new).is_none()).collect();
        self.extend(missing.iter().copied());
        !missing.is_empty()
    }

    /// The settings that only one of the two has.
    pub fn differences<'a>(&'a self, other: &'a Settings) -> impl Iterator<Item = Setting> {
        let only_in = |one: &'a Settings, other: &'a Settings| {
            one.iter().filter(move |&setting| other.get(setting) != Some(setting))
        };
        only_in(self, other).chain(only_in(other, self))
    }
}

impl Extend<Setting> for Settings {
    fn extend<I: IntoIterator<Item = Setting>>(&mut self, settings: I) {
        settings.into_iter().for_each(|setting| self.insert(setting));
    }
}

impl FromIterator<Setting> for Settings {
    fn from_iter<I: IntoIterator<Item = Setting>>(settings: I) -> Settings {
        let mut all = Settings::default();
        all.extend(settings);
        all
    }
}

/// Which of a module's exported operators an import takes.
#[derive(Clone, Debug)]
pub(crate) enum Selection {
    Only(Vec<Pattern>),
    Except(Vec<Pattern>),
}

impl Selection {
    pub const ALL: Selection = Selection::Except(Vec::new());
    pub const NONE: Selection = Selection::Only(Vec::new());

    /// From an import list, `except(List)` or `all`.
    pub fn of(imports: Term<'_>) -> Selection {
        let patterns = |list: Term<'_>| list.elements().flat_map(Pattern::of).collect();
        match imports.functor() {
            Some(("except", 1)) => Selection::Except(patterns(imports.arg(0))),
            Some(("all", 0)) => Selection::ALL,
            _ => Selection::Only(patterns(imports)),
        }
    }

    pub fn takes(&self, operator: Operator) -> bool {
        let any = |patterns: &[Pattern]| patterns.iter().any(|pattern| pattern.matches(operator));
        match self {
            Selection::Only(patterns) => any(patterns),
            Selection::Except(patterns) => !any(patterns),
        }
    }
}

/// `op(Priority, Specifier, Name)`, where any part may be a variable.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pattern {
    priority: Option<u16>,
    specifier: Option<Specifier>,
    name: Option<Symbol>,
}

impl Pattern {
    fn of(term: Term<'_>) -> Option<Pattern> {
        let part = |index| {
            Some(term.arg(index)).filter(|part| part.kind() != TermKind::Variable).map(Term::name)
        };
        term.is("op", 3).then(|| Pattern {
            priority: part(0).and_then(|digits| digits.as_str().parse().ok()),
            specifier: part(1).and_then(|name| Specifier::from_name(name.as_str())),
            name: part(2),
        })
    }

    fn matches(self, operator: Operator) -> bool {
        self.priority.is_none_or(|priority| priority == operator.priority())
            && self.specifier.is_none_or(|specifier| specifier == operator.specifier())
            && self.name.is_none_or(|name| name == operator.name())
    }
}
