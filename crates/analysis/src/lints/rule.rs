//! The registry of rules.

use std::fmt;

use super::context::Context;
use super::pass::Pass;
use super::rules;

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
    /// A `format` or `debug` template does not fit its arguments.
    FormatArguments,
    /// A call has a name that is defined, but not with that many arguments.
    WrongArity,
    /// Nothing defines a predicate that is called.
    UndefinedPredicate,
    /// A recursion has no way out and no side effect.
    NeverSucceeds,
    /// A variable is free, on some path, where the callee needs its value.
    UnboundInput,
    /// No clause can match a call, or an argument has a shape that cannot work.
    ImpossibleCall,
    /// A named variable occurs only once in its clause or its branch.
    SingletonVariable,
    /// A variable is used again where its successor was meant.
    StaleVariable,
    /// An output is bound before the cut, so a call with it bound takes a wrong clause.
    NotSteadfast,
    /// The arguments of a predicate are in an order that breaks a convention.
    UnconventionalOrder,
}

/// All that is known of one rule.
struct Entry {
    name: &'static str,
    is_default: bool,
    find: for<'c> fn(&'c Context<'_>) -> Pass<'c>,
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
    FormatArguments "format-arguments" format_arguments true
        "A `format` or `debug` template does not fit its arguments."
        "make the template and the arguments agree";
    WrongArity "wrong-arity" wrong_arity true
        "A call has a name that is defined, but not with that many arguments."
        "add or remove arguments, here or in the definition";
    UndefinedPredicate "undefined-predicate" undefined_predicate true
        "Nothing defines a predicate that is called."
        "define or import it, or list it under `defined` in hornflow.toml";
    NeverSucceeds "never-succeeds" never_succeeds true
        "A recursion has no way out and no side effect."
        "add the clause that ends the recursion";
    UnboundInput "unbound-input" unbound_input true
        "A variable is free, on some path, where the callee needs its value."
        "bind it before this goal, on every path";
    ImpossibleCall "impossible-call" impossible_call true
        "No clause can match a call, or an argument has a shape that cannot work."
        "correct the argument, or the code that it does not fit";
    SingletonVariable "singleton-variable" singleton_variable true
        "A named variable occurs only once in its clause or its branch."
        "correct the name, or start it with `_` if it is meant";
    SwappedArguments "swapped-arguments" swapped_arguments true
        "A call, or one clause's head, has its arguments in another order than the predicate."
        "swap the two, or rename them if the order is meant";
    StaleVariable "stale-variable" stale_variable true
        "A variable is used again where its successor was meant."
        "use the successor, or name the two apart if the old value is meant";
    ContradictedMode "contradicted-mode" contradicted_mode true
        "The clauses read a documented output, or produce a documented input."
        "correct the mode, or the clauses";
    UnboundOutput "unbound-output" unbound_output true
        "A clause can succeed without binding an output."
        "bind it, let the clause fail, or document the argument as `?`";
    UnusedArgument "unused-argument" unused_argument true
        "No clause uses an argument, or it is only handed round a recursion."
        "use the argument, or remove it here and at every call";
    NotSteadfast "not-steadfast" not_steadfast false
        "An output is bound before the cut, so a call with it bound takes a wrong clause."
        "put a new variable in the head, and unify it after the cut";
    DeadPredicate "dead-predicate" dead_predicate false
        "No export, entry point, hook, test or directive reaches a predicate."
        "delete it, or list it under `entry-points` in hornflow.toml";
    UnconventionalOrder "unconventional-order" unconventional_order false
        "The arguments of a predicate are in an order that breaks a convention."
        "reorder them, as `hornflow normalize --order conventional` does";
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

    pub(super) fn find<'c>(self, context: &'c Context<'_>) -> Pass<'c> {
        let _span = tracing::debug_span!("rule", name = self.name()).entered();
        (self.entry().find)(context)
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
