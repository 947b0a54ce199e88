//! The registry of rules.

use std::fmt;

use super::context::Context;
use super::{Finding, rules};

/// A kind of finding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Rule {
    /// No clause uses an argument, but to hand it to another that is unused.
    UnusedArgument,
    /// A call, or one clause's head, has its arguments in another order than the predicate.
    SwappedArguments,
    /// The clauses read a documented output, or produce a documented input.
    ContradictedMode,
    /// A clause can succeed without binding an output.
    UnboundOutput,
    /// No export, entry point, hook, test or directive reaches a predicate.
    DeadPredicate,
}

/// All that is known of one rule.
struct Entry {
    name: &'static str,
    is_default: bool,
    find: fn(&Context<'_>) -> Vec<Finding>,
    summary: &'static str,
    help: &'static str,
}

macro_rules! registry {
    ($($rule:ident $name:literal $module:ident $is_default:literal $summary:literal $help:literal;)*) => {
        impl Rule {
            /// Every rule, the surest first.
            pub const ALL: &[Rule] = &[$(Rule::$rule),*];

            fn entry(self) -> Entry {
                match self {
                    $(Rule::$rule => Entry {
                        name: $name,
                        is_default: $is_default,
                        find: rules::$module::find,
                        summary: $summary,
                        help: $help,
                    },)*
                }
            }
        }
    };
}

registry! {
    SwappedArguments "swapped-arguments" swapped_arguments true
        "A call, or one clause's head, has its arguments in another order than the predicate."
        "swap the two, or rename them if the order is meant";
    ContradictedMode "contradicted-mode" contradicted_mode true
        "The clauses read a documented output, or produce a documented input."
        "correct the mode, or the clauses";
    UnboundOutput "unbound-output" unbound_output true
        "A clause can succeed without binding an output."
        "bind it, let the clause fail, or document the argument as `?`";
    UnusedArgument "unused-argument" unused_argument true
        "No clause uses an argument, or it is only handed round a recursion."
        "use the argument, or remove it here and at every call";
    DeadPredicate "dead-predicate" dead_predicate false
        "No export, entry point, hook, test or directive reaches a predicate."
        "delete it, or list it under `entry-points` in hornflow.toml";
}

impl Rule {
    /// The name in flags, comments and reports.
    pub fn name(self) -> &'static str {
        self.entry().name
    }

    /// The rule with that name.
    pub fn named(name: &str) -> Option<Rule> {
        Rule::ALL.iter().copied().find(|rule| rule.name() == name)
    }

    /// What it finds, in a sentence.
    pub fn summary(self) -> &'static str {
        self.entry().summary
    }

    /// What to do about a finding.
    pub fn help(self) -> &'static str {
        self.entry().help
    }

    /// Whether it runs unless others are asked for.
    pub fn is_default(self) -> bool {
        self.entry().is_default
    }

    pub(super) fn find(self, context: &Context<'_>) -> Vec<Finding> {
        let _span = tracing::debug_span!("rule", name = self.name()).entered();
        (self.entry().find)(context)
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
