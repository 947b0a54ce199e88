//! The values of a goal variable, where its own clause gives them all.

use hornflow_syntax::Term;

use super::clauses::Clauses;
use super::question::{Met, Question};
use super::search::Search;
use crate::builtins::Trait;
use crate::refs::{Module, Resolver, Unit};

/// More steps than this, and the variable is not worth following.
const BUDGET: usize = 256;
/// The clause is read anew for each variable, so it must not have more bytes than this.
const LONGEST_CLAUSE: usize = 8_000;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Values;

impl Question for Values {
    fn is_forward(&self) -> bool {
        false
    }
}

pub(crate) struct Known<'a> {
    /// In text order.
    pub values: Vec<Term<'a>>,
    /// The variable stands nowhere else than here, and alone beside each value in a unification.
    pub is_only_carried: bool,
}

impl<'a> Resolver<'a> {
    /// The terms that a variable may be when it is used. None if it may get a value
    /// from a caller, or from a goal that does more than hand terms on.
    pub(crate) fn known_values(&self, unit: Unit, variable: Term<'a>) -> Option<Known<'a>> {
        (self.term(unit).span().range().len() <= LONGEST_CLAUSE).then_some(())?;
        let clauses = Clauses::new(*self, None);
        let (mut search, mut values) = (Search::new(&clauses, BUDGET), Vec::new());
        search.ask(unit, variable, Values, Module::Any, &[]);
        for meeting in search.by_ref() {
            match &meeting.met {
                Met::Term(term) if meeting.path().is_empty() => values.push(*term),
                Met::Call(site, position) if let Some(row) = site.row => {
                    let hands_on = row.signature.is_some()
                        && !row.is(Trait::Builds)
                        && !row.is(Trait::Copies)
                        && row.construct.is_none();
                    (hands_on || row.usage(*position).is_run() || !row.may_bind(*position))
                        .then_some(())?;
                }
                _ => return None,
            }
        }
        values.sort_by_key(|term| term.span());
        values.dedup_by_key(|term| term.id());
        let view = clauses.view(unit);
        let is_beside_value = |occurrence: &&Term<'a>| {
            view.parents.get(&occurrence.id()).is_some_and(|&(parent, side)| {
                parent.is("=", 2)
                    && values.iter().any(|it| it.id() == parent.arg(1 - side as usize).id())
            })
        };
        let mut others = view.occurrences[variable.variable()? as usize]
            .iter()
            .filter(|it| it.id() != variable.id());
        let is_only_carried = others.all(|it| is_beside_value(&it));
        (!search.ran_out() && !values.is_empty()).then_some(Known { values, is_only_carried })
    }
}
