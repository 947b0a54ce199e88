//! The clauses that an expansion tries on a term: a hook's own, or those of the helper that it hands the term to.

use hornflow_ir::internal::builtins::Trait;
use hornflow_ir::internal::model::PredId;
use hornflow_ir::internal::prolog::{NamespaceId, WrittenClause};
use hornflow_ir::internal::refs::{ClauseView, Clauses, Form, ReferenceKind, Site, Unit, subterms};
use hornflow_syntax::Term;

use super::switch::Switches;
use crate::safety::modules::Modules;

pub(super) struct Rule<'a> {
    pub hook: PredId,
    /// The clause of the hook, which is `unit` unless that is a helper's.
    pub entry: Unit,
    pub unit: Unit,
    pub pattern: Term<'a>,
    /// The only namespaces that switch it on, sorted.
    pub switched: Option<Vec<NamespaceId>>,
}

impl<'a> Rule<'a> {
    /// The rules of one clause of a hook, in the order in which they are tried.
    pub fn all_of(
        switches: &Switches<'_, 'a>,
        hook: PredId,
        head: &Site<'a>,
        switched: &Option<Vec<NamespaceId>>,
    ) -> Vec<Rule<'a>> {
        let entry = head.unit;
        let own = head.arg(0).map(|pattern| (entry, pattern));
        let helper = helper_patterns(switches.modules, switches.clauses, head)
            .filter(|it| switches.is_known(it.0));
        let all = helper.map_or_else(|| Vec::from_iter(own), |it| it.1);
        let rule =
            |(unit, pattern)| Rule { hook, entry, unit, pattern, switched: switched.clone() };
        all.into_iter().map(rule).collect()
    }

    /// Whether it is only tried once `other` has failed.
    pub fn follows(&self, other: &Rule<'a>) -> bool {
        (self.hook, self.entry.file) == (other.hook, other.entry.file)
            && (self.entry.item, self.unit.item) >= (other.entry.item, other.unit.item)
    }

    pub fn is_on_in(&self, namespace: NamespaceId) -> bool {
        self.switched.as_ref().is_none_or(|all| all.binary_search(&namespace).is_ok())
    }

    /// Whether it may take a term that stands in `namespace`, or keep later rules from it.
    pub fn may_take(&self, clauses: &Clauses<'a>, namespace: NamespaceId, term: Term<'a>) -> bool {
        let view = clauses.view(self.unit);
        let is_code =
            |it: Term<'a>| it.variable().is_some() && it.variable() == self.pattern.variable();
        let rejects = |goal: Term<'a>| match goal.functor() {
            Some(("=", 2)) => is_code(goal.arg(0)) && clash(goal.arg(1), term),
            Some(("\\=" | "\\==", 2)) => is_code(goal.arg(0)) && is_same(goal.arg(1), term),
            _ => false,
        };
        let cuts = |goal: Term<'a>| subterms(goal, |_| true).any(|it| it.is("!", 0));
        self.is_on_in(namespace)
            && !clash(self.pattern, term)
            && !conjuncts(clauses, &view).into_iter().take_while(|&it| !cuts(it)).any(rejects)
    }
}

/// The helper that a hook's clause hands its term to, with its patterns, if nothing else gets the term
/// and nothing else calls the helper.
pub(super) fn helper_patterns<'a>(
    modules: &Modules<'a>,
    clauses: &Clauses<'a>,
    head: &Site<'a>,
) -> Option<(PredId, Vec<(Unit, Term<'a>)>)> {
    let (view, code) = (clauses.view(head.unit), head.arg(0)?);
    (view.occurrences(code).len() == 2).then_some(())?;
    let is_code = |it: &Term<'a>| it.variable() == code.variable();
    let call = view.names(*conjuncts(clauses, &view).last()?).next()?;
    let (id, position) = (call.callee.defined()?, call.args.iter().position(is_code)?);
    let (predicate, refs) = (clauses.resolver.predicate(id), modules.program.refs());
    let is_closed = !predicate.dynamic
        && predicate.has_clauses
        && clauses.resolver.hook(id).is_none_or(|row| !row.is(Trait::Expands))
        && refs.to(id).filter(|it| it.kind.is_called()).count() == 1;
    is_closed.then_some(())?;
    let pattern = |it: Site<'a>| {
        let is_plain = it.kind == ReferenceKind::Head && it.unit.file == head.unit.file;
        Some((it.unit, it.arg(position).filter(|_| is_plain)?))
    };
    Some((id, clauses.clauses_of(call.callee, call.arity).map(pattern).collect::<Option<_>>()?))
}

/// The goals that the body of a plain clause or a directive runs one after the other.
pub(super) fn conjuncts<'a>(clauses: &Clauses<'a>, view: &ClauseView<'a>) -> Vec<Term<'a>> {
    let language = clauses.resolver.project.file(view.unit.file).language;
    let body = match view.reading.head() {
        Some(_) => {
            WrittenClause::of(view.clause, language).body.filter(|_| view.clause.is(":-", 2))
        }
        None => view.clause.args().next(),
    };
    let (mut pending, mut goals) = (Vec::from_iter(body), Vec::new());
    while let Some(goal) = pending.pop() {
        match Form::of_goal(goal) {
            Form::Conjunction(first, rest) => pending.extend([rest, first]),
            Form::Qualified(_, inner) => pending.push(inner),
            _ => goals.push(goal),
        }
    }
    goals
}

/// Whether two terms have different names somewhere, and so cannot be unified.
fn clash(one: Term<'_>, other: Term<'_>) -> bool {
    let mut pending = vec![(one, other)];
    while let Some((one, other)) = pending.pop() {
        match one.functor().zip(other.functor()) {
            Some((own, others)) if own != others => return true,
            Some(_) => pending.extend(one.args().zip(other.args())),
            None => {}
        }
    }
    false
}

/// Whether two terms are made of the same names, and of nothing else.
pub(super) fn is_same(one: Term<'_>, other: Term<'_>) -> bool {
    let is_named = |term| subterms(term, |_| true).all(|it| it.functor().is_some());
    is_named(one) && is_named(other) && !clash(one, other)
}
