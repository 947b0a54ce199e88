//! Which rules run, and what they are told of the world outside the files.

use hornflow_ir::Selector;

use super::Rule;

/// How to check a program. By default, the default rules run.
///
/// ```
/// use hornflow_analysis::{CheckOptions, Rule};
/// use hornflow_ir::{Program, Project};
///
/// let text = ":- module(m, []).  start :- nl.  old :- nl.";
/// let program = Program::new(Project::from_texts([("m.pl", text)]), &[]);
/// let options = CheckOptions::default().select([Rule::DeadPredicate]);
/// let findings = options.entry_points(["start/0".parse()?]).check(&program);
/// assert_eq!(findings.len(), 1);
/// # Ok::<(), hornflow_ir::SelectorError>(())
/// ```
#[derive(Clone, Debug)]
pub struct CheckOptions {
    /// In the order of [`Rule::ALL`].
    rules: Vec<Rule>,
    /// The rules that were asked for by name.
    named: Vec<Rule>,
    pub(super) entry_points: Vec<Selector>,
    pub(super) defined: Vec<Selector>,
    pub(super) lists_repeats: bool,
}

impl Default for CheckOptions {
    fn default() -> CheckOptions {
        CheckOptions {
            rules: Rule::ALL.iter().copied().filter(|rule| rule.is_default()).collect(),
            named: Vec::new(),
            entry_points: Vec::new(),
            defined: Vec::new(),
            lists_repeats: false,
        }
    }
}

impl CheckOptions {
    /// Runs just these rules, as [`select`](Self::select) would.
    #[must_use]
    pub fn only(self, rules: impl IntoIterator<Item = Rule>) -> CheckOptions {
        CheckOptions { rules: Vec::new(), named: Vec::new(), ..self }.select(rules)
    }

    /// Runs these rules too. A rule that is asked for reports all that it finds, such as an unused
    /// argument that is marked with `_`.
    #[must_use]
    pub fn select(mut self, rules: impl IntoIterator<Item = Rule>) -> CheckOptions {
        self.named.extend(rules);
        let runs = |rule: &Rule| self.rules.contains(rule) || self.named.contains(rule);
        self.rules = Rule::ALL.iter().copied().filter(runs).collect();
        self
    }

    /// Does not run these rules.
    #[must_use]
    pub fn ignore(mut self, rules: impl IntoIterator<Item = Rule>) -> CheckOptions {
        for ignored in rules {
            self.rules.retain(|&rule| rule != ignored);
            self.named.retain(|&rule| rule != ignored);
        }
        self
    }

    /// Adds predicates that are called from outside, so that they are alive and keep their arguments.
    #[must_use]
    pub fn entry_points(mut self, predicates: impl IntoIterator<Item = Selector>) -> CheckOptions {
        self.entry_points.extend(predicates);
        self
    }

    /// Adds predicates that exist though no file defines them: foreign or generated ones.
    #[must_use]
    pub fn defined(mut self, predicates: impl IntoIterator<Item = Selector>) -> CheckOptions {
        self.defined.extend(predicates);
        self
    }

    /// Gives each place that repeats a cause its own finding, to fix, accept or underline.
    #[doc(hidden)]
    #[must_use]
    pub fn listing_repeats(self) -> CheckOptions {
        CheckOptions { lists_repeats: true, ..self }
    }

    /// The rules that run, the surest first.
    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    pub(super) fn is_named(&self, rule: Rule) -> bool {
        self.named.contains(&rule)
    }
}
