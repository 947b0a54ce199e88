//! The written terms that a search meets, and the uses of predicates that they turn out to be.

use hornflow_ir::internal::builtins::Usage;
use hornflow_ir::internal::model::{Callee, Place};
use hornflow_ir::internal::prolog::{Indicator, directive_goal};
use hornflow_ir::internal::refs::{Meeting, Module, Named, Reading, Reference, ReferenceKind};
use hornflow_syntax::Term;

use super::{Arity, Ask, Fate, Reach, Reached, names};
use crate::safety::obstacle::ObstacleKind;

impl<'a> Reach<'_, 'a> {
    pub(super) fn term(&mut self, meeting: &Meeting<'a, Ask>, term: Term<'a>) {
        let (Ask { fate, .. }, module) = (meeting.question(), meeting.module());
        let place = Place { file: meeting.unit.file, span: term.span() };
        if term.is(":", 2) && !matches!(fate, Fate::Code(usage) if usage != Usage::Callback) {
            let inner = self.clauses.resolver.qualifier(meeting.unit.namespace, term.arg(0));
            // What follows a module that has no source may be data, such as a type.
            let inner = if inner == Module::Outside || matches!(fate, Fate::Piece { .. }) {
                module
            } else {
                inner
            };
            return self.search.ask_on(meeting, term.arg(1), meeting.question(), inner, &[]);
        }
        match fate {
            Fate::Code(Usage::Callback) => {
                let is_name = term.functor().is_some() && !term.is("[|]", 2);
                let arity = Indicator::of(term).map(|it| (it.name, Arity::AtLeast(it.arity)));
                let (name, least) =
                    arity.unwrap_or((term.name(), Arity::AtLeast(term.arity() as u32)));
                if is_name {
                    self.doubt_named(meeting, module, name, least, place);
                }
                // The variables that are followed are those that are written at the place, or in its options.
                let is_at_hand = self.search.places(meeting.trail()).nth(1).is_none()
                    || term.arity() == 1
                    || term.is("[|]", 2);
                let is_followed = |arg: &Term<'a>| {
                    arity.is_none()
                        && meeting.path().is_empty()
                        && (is_at_hand || arg.variable().is_none())
                };
                for arg in term.args().filter(is_followed).collect::<Vec<_>>() {
                    self.search.ask_on(meeting, arg, meeting.question(), module, &[]);
                }
            }
            Fate::Code(usage) => self.code(meeting, term, usage),
            Fate::Name(arity) => {
                let name = names::text(term).unwrap_or(term.name());
                self.lookups.add_name(name, module, arity, place);
                if meeting.path().is_empty() && !meeting.question().is_lookup() {
                    self.add_made_name(meeting.question(), module, name);
                }
                self.doubt_named(meeting, module, name, arity, place);
            }
            Fate::Piece { join, index, by_name } => self.joins.add_text(
                join,
                index,
                names::text(term).or((by_name && meeting.path().is_empty()).then(|| term.name())),
            ),
            Fate::Words { arity, is_cut } => self.words(meeting, term, arity, is_cut),
            Fate::Bodies(_) | Fate::BodiesByName(_) | Fate::Listed => {
                self.read_clauses(meeting, term)
            }
            Fate::Indicator => self.indicator(meeting, term),
            Fate::Loaded { is_module } => self.loaded(meeting, term, is_module),
            Fate::Opened { .. } => self.opened(meeting, term),
        }
    }

    /// A written term that is run or asserted.
    fn code(&mut self, meeting: &Meeting<'a, Ask>, term: Term<'a>, usage: Usage) {
        let (unit, ask, module) = (meeting.unit, meeting.question(), meeting.module());
        let (resolver, view) = (self.clauses.resolver, self.clauses.view(unit));
        let is_whole = meeting.path().is_empty();
        // What an expansion gives may be a list of clauses, or a directive.
        if usage == Usage::Clause && (term.is("[|]", 2) || directive_goal(term).is_some()) {
            let fate = if term.arity() == 1 { Fate::Code(Usage::Goal(0)) } else { ask.fate };
            return term.args().filter(|_| is_whole).for_each(|arg| {
                self.search.ask_on(meeting, arg, Ask { fate, ..ask }, module, &[])
            });
        }
        let body = (usage == Usage::Pattern && is_whole && term.is(":-", 2)).then(|| term.arg(1));
        if let Some(body) = body.filter(|_| view.names(term.arg(0)).next().is_none()) {
            // Whoever holds the whole rule may look at a body that has no name.
            let named = (!view.is_singleton(body)).then_some((unit, body));
            let fate = Fate::Bodies(self.exposure.reader(view.place(term), named));
            let ask = Ask { fate, doubt: ObstacleKind::Reflection, ..ask };
            self.search.ask_on(meeting, term.arg(0), ask, module, &[]);
        }
        // The clause's own reading has this goal already, with all that is inside it.
        let is_read = |own: &Named<'a>| {
            let supplied =
                (own.arity as usize).checked_sub(term.arity()).and_then(|it| u8::try_from(it).ok());
            own.kind.is_called()
                && supplied.map(Usage::Goal) == Some(usage)
                && own.scope.module == module
        };
        if view.names(term).any(is_read) {
            return;
        }
        let mut reading = Reading::default();
        resolver.read_term(unit, term, usage, module, &mut reading);
        let is_rule = usage == Usage::Clause && is_whole && term.is(":-", 2);
        for named in reading.named.iter().filter(|it| it.kind.has_arguments()) {
            let is_listed = |callee| {
                view.names(named.term).any(|own| {
                    own.callee == callee
                        || (named.scope.module == Module::Any && own.arity == named.arity)
                })
            };
            if meeting.is_bare() && is_whole && named.callee.defined().is_some() {
                let was_meant = view.names(named.term).filter(|own| own.callee != named.callee);
                for id in was_meant.filter_map(|own| own.callee.defined()) {
                    self.facts.block(id, ObstacleKind::Ambiguous, view.place(named.term));
                }
            }
            let callees = match named.callee {
                Callee::Unknown(name) => {
                    self.search.callees(unit, named.scope.module, name, named.arity)
                }
                callee => [callee].into_iter().collect(),
            };
            for callee in callees.into_iter().filter(|&callee| !is_listed(callee)) {
                let mut site = self.clauses.site_of_named(unit, named);
                site.callee = callee;
                if is_rule {
                    let own = callee.defined().filter(|_| named.kind == ReferenceKind::Stored);
                    own.into_iter().for_each(|id| self.facts.of_mut(id).has_held_rule = true);
                }
                if is_whole {
                    self.search.add_code(site);
                } else {
                    self.search.add_use(site);
                }
                let Some(id) = callee.defined() else {
                    let (arity, place) = (Arity::Exactly(named.arity), view.place(named.term));
                    self.lookups.add_name(named.term.name(), named.scope.module, arity, place);
                    if named.kind == ReferenceKind::Stored && usage == Usage::Clause && is_whole {
                        self.facts.made.insert((named.term.name(), named.arity));
                    }
                    continue;
                };
                if !self.may_mean(ask, named.scope.module, id) {
                    continue;
                }
                self.facts.of_mut(id).has_found_call |= is_whole
                    && named.kind == ReferenceKind::Call
                    && named.args.iter().any(|it| it.variable().is_some());
                let reference = Reference {
                    callee,
                    caller: view.reading.owner,
                    ..resolver.reference(unit, named)
                };
                let namesakes = self.modules.namesakes;
                let is_sure = callee == named.callee
                    && ask.doubt != ObstacleKind::Expansion
                    && named.scope.module != Module::Any
                    && namesakes
                        .doubt(
                            resolver,
                            unit.file,
                            named.scope.module,
                            callee,
                            named.term.name(),
                            named.arity,
                        )
                        .is_none();
                let obstacle = self.obstacle(ask.doubt, reference.place, meeting.trail());
                let new = Reached { unit, term: named.term, uses: Vec::new(), is_sure: true };
                let reached = self.reached.entry((unit, named.term.id())).or_insert(new);
                reached.is_sure &= is_sure && view.names(named.term).next().is_none();
                if reached.uses.iter().all(|(own, _)| own.callee != callee) {
                    reached.uses.push((reference, obstacle));
                }
            }
        }
        if is_whole {
            self.ask_sinks(unit, &reading, Some(meeting));
        }
    }
}
