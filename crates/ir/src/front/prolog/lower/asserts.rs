//! Which dynamic predicates gain only clauses that are written out in the program's `assert`s.

use hashbrown::HashSet;
use hornflow_syntax::Term;

use super::{Arg, Lowering};
use crate::builtins::{Builtin, Usage};
use crate::front::prolog::names::{Names, NamespaceId};
use crate::front::prolog::rule::{ClauseForm, WrittenClause};
use crate::model::definition::{Definition, GoalKind};
use crate::model::predicate::{Asserts, PredId, Predicate};
use crate::refs::{Form, Module, each_variable};

/// One place that adds a clause.
#[derive(Clone, Copy)]
pub(crate) enum Assertion {
    To(PredId, Asserts),
    /// Its head is known only at run time. This is the predicate's module, or else the caller's.
    Unknown(NamespaceId),
}

fn repeats_a_variable(head: Term<'_>) -> bool {
    let mut variables = Vec::new();
    each_variable(head, &mut |_, variable| variables.push(variable));
    variables.sort_unstable();
    variables.windows(2).any(|pair| pair[0] == pair[1])
}

impl<'a> Lowering<'a> {
    pub(super) fn note_assertion(&mut self, row: &Builtin, args: &[Arg<'a>]) {
        let Some(position) = row.usages.iter().position(|&usage| usage == Usage::Clause) else {
            return;
        };
        let unknown = |module: Module| Assertion::Unknown(module.known().unwrap_or(self.home));
        let Arg::Written(mut term) = args[position] else {
            return self.assertions.push(unknown(self.module));
        };
        let mut module = self.module;
        let mut unqualify = |term: &mut Term<'a>| {
            while let Form::Qualified(qualifier, inner) = Form::of_goal(*term) {
                (module, *term) = (self.resolver.qualifier(self.home, qualifier), inner);
            }
        };
        unqualify(&mut term);
        let WrittenClause { form, mut head, head_module, body, .. } =
            WrittenClause::of(term, self.language);
        unqualify(&mut head);
        let mut module = head_module.map_or(module, |name| self.resolver.module(self.home, name));
        if head.functor().is_none() || !matches!(form, ClauseForm::Plain) {
            return self.assertions.push(unknown(module));
        } else if module == Module::Any {
            module = Module::Known(self.home);
        }
        let asserts = match body {
            Some(_) => Asserts::Unknown,
            None if repeats_a_variable(head) => Asserts::Facts,
            None => Asserts::PlainFacts,
        };
        let callee = self.resolver.callee(self.file, module, head.name(), head.arity() as u32);
        self.assertions.extend(callee.defined().map(|id| Assertion::To(id, asserts)));
    }
}

/// Sets [`Predicate::asserts`]. An unknown head may be that of any dynamic predicate of its own
/// module, and of any public one.
pub(crate) fn classify_dynamic(
    predicates: &mut [Predicate],
    names: &Names,
    assertions: &[Assertion],
) {
    let mut open = HashSet::new();
    for assertion in assertions {
        if let Assertion::Unknown(namespace) = *assertion {
            open.insert(names.get(namespace).name);
        }
    }
    for predicate in predicates.iter_mut().filter(|predicate| predicate.dynamic) {
        let is_open = predicate.multifile
            || open.contains(&predicate.module)
            || predicate.is_public() && !open.is_empty();
        predicate.asserts = if is_open { Asserts::Unknown } else { written(&predicate.definition) };
    }
    for assertion in assertions {
        if let Assertion::To(id, asserts) = *assertion {
            let known = &mut predicates[id.index()].asserts;
            *known = asserts.max(*known);
        }
    }
}

fn written(definition: &Definition) -> Asserts {
    let kinds = definition.clauses.iter().map(|clause| {
        if clause.body.kind != GoalKind::And || clause.body.children.len > 0 {
            Asserts::Rules
        } else if definition.exprs(clause.head).iter().all(|arg| arg.ground) {
            Asserts::PlainFacts
        } else {
            Asserts::Facts
        }
    });
    kinds.max().unwrap_or(Asserts::PlainFacts)
}
