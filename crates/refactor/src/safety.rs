//! Whether a predicate can be changed: where it is used, and what may use it unseen.
//!
//! A change edits the references that [`Safety::references`] gives, and no other term. One question
//! decides the rest: which terms can reach this place? [`reach`] asks it of every place that takes
//! code, and [`watch`] and [`inspection`] ask where goals and clauses go.

mod branches;
mod caught;
mod children;
mod comments;
mod determinism;
mod detours;
mod dicts;
mod doubts;
mod enumeration;
mod expansion;
mod facts;
mod files;
mod grouping;
mod guards;
mod inspection;
mod mentions;
mod modules;
mod numbered;
mod obstacle;
mod outside;
mod programs;
mod providers;
mod reach;
mod reflection;
mod runners;
mod sight;
mod spelled;
mod survey;
mod told;
mod unreadable;
mod waking;
mod watch;

use hornflow_domain::Permutation;
use hornflow_ir::Program;
use hornflow_ir::internal::model::{Place, PredId};
use hornflow_ir::internal::refs::{Clauses, Reference, Slots};
use hornflow_syntax::Symbol;

use self::facts::Facts;
use self::modules::Modules;
use self::numbered::Numbered;
pub use self::obstacle::{Caution, Obstacle, ObstacleKind, PathStep};
use self::reach::{Found, Lookups};
use self::survey::Survey;
pub(crate) use self::watch::Goal;

/// What is to become of a predicate. A doubt counts only where it matters to that.
#[derive(Clone, Copy, Debug)]
pub enum Change<'a> {
    Rename,
    /// The order covers the hidden arguments too.
    Reorder(&'a Permutation),
    /// It gains or loses an argument.
    Arity,
    /// It goes, and any calls go to another predicate.
    Remove,
}

/// What speaks against one change.
#[derive(Clone, Debug, Default)]
pub struct Judgement {
    /// The first is the one to report.
    pub obstacles: Vec<Obstacle>,
    /// What does not block, but is worth a warning.
    pub cautions: Vec<(Caution, Place)>,
}

impl Judgement {
    /// The cautions if the change may be made, or else why not. `force` turns doubts into cautions.
    pub fn verdict(mut self, force: bool) -> Result<Vec<(Caution, Place)>, Obstacle> {
        self.obstacles.sort();
        if let Some(at) = self.obstacles.iter().position(|it| !force || !it.kind.is_doubt()) {
            return Err(self.obstacles.swap_remove(at));
        }
        self.cautions.extend(self.obstacles.iter().map(|it| (Caution::Forced(it.kind), it.place)));
        Ok(self.cautions)
    }

    /// For a change that nobody asked for by name: the cautions of this kind block it.
    pub fn insist(&mut self, caution: Caution, kind: ObstacleKind) {
        let blocking = self.cautions.extract_if(.., |&mut (own, _)| own == caution);
        self.obstacles.extend(blocking.map(|(_, place)| kind.at(place)));
    }
}

/// What is known of the uses of a program's predicates.
#[derive(Debug)]
pub struct Safety<'p> {
    program: &'p Program,
    facts: Facts,
    lookups: Lookups,
}

impl<'p> Safety<'p> {
    pub fn new(program: &'p Program) -> Safety<'p> {
        let _span = tracing::info_span!("safety").entered();
        let (modules, mut facts) = (Modules::new(program), Facts::new(program));
        let clauses = Clauses::new(program.resolver(), Some(program.refs()));
        let survey = tracing::debug_span!("survey").in_scope(|| Survey::new(&clauses, &mut facts));
        tracing::debug_span!("waking").in_scope(|| waking::order(&clauses, &mut facts));
        let Found { reached, exposure, lookups, directives } = tracing::debug_span!("reach")
            .in_scope(|| reach::follow(&modules, &clauses, &survey.computing, &mut facts));
        let held = reached.iter().flat_map(|it| &it.uses).filter(|it| it.0.kind.is_called());
        let held: Vec<_> = held.filter_map(|it| it.0.callee.defined()).collect();
        determinism::find_observers(modules.namesakes, &survey.open_calls, &held, &mut facts);
        let read = exposure.block(&modules, &clauses, &mut facts);
        tracing::debug_span!("watch").in_scope(|| {
            watch::judge(&modules, &clauses, reached, &survey.handing, &read, &mut facts)
        });
        enumeration::block(&modules, &clauses, &mut facts);
        told::block(&modules, &clauses, &mut facts);
        tracing::debug_span!("caught").in_scope(|| caught::block(&modules, &clauses, &mut facts));
        survey.dicts.block(&modules, &mut facts);
        outside::block(&modules, &survey.loads_foreign, &mut facts);
        doubts::block_unshared(program, &mut facts);
        doubts::block(program, &mut facts);
        doubts::block_rivals(program, &mut facts);
        survey.detours.block(&modules, &mut facts);
        files::block(&modules, &survey.detours, &mut facts);
        providers::block(&modules, &mut facts);
        branches::block(&modules, &mut facts);
        children::tell(&modules, &clauses, &mut facts);
        spelled::block(&modules, &survey.spelled, &mut facts);
        unreadable::block(&modules, &mut facts);
        // Where an expansion applies depends on all the other doubts.
        tracing::debug_span!("expansion")
            .in_scope(|| expansion::block(&modules, &clauses, &directives, &lookups, &mut facts));
        expansion::block_added(&modules, &clauses, &survey.added_expansions, &mut facts);
        comments::block_kept(program, &mut facts);
        Safety { program, facts, lookups }
    }

    /// The references that a change must edit. One may be listed more than once: text that several
    /// modules include, or a goal that is run in several ways.
    pub fn references(&self, id: PredId) -> impl Iterator<Item = &Reference> + Clone {
        let is_written =
            |it: &&Reference| it.term.is_some() || matches!(it.slots, Slots::Comment(_));
        self.program
            .refs()
            .to(id)
            .filter(is_written)
            .chain(self.facts.of(id).followed.iter().map(|(reference, _)| reference))
    }

    /// A place that computes a goal, and would call a predicate that became `name/arity`.
    pub(crate) fn would_be_called(&self, id: PredId, name: Symbol, arity: u32) -> Option<Obstacle> {
        self.lookups.of(self.program, id, name, arity)
    }

    /// A term that the goals of a predicate would match if it became `name/arity`.
    pub(crate) fn would_match(&self, id: PredId, name: Symbol, arity: u32) -> Option<Obstacle> {
        self.facts.of(id).met.get(&(name, arity)).map(|&place| ObstacleKind::WouldMatch.at(place))
    }

    /// What is in the way of an argument whose value varies from call to call, if it comes or goes.
    pub(crate) fn memoized(&self, id: PredId) -> Option<Obstacle> {
        self.facts.of(id).tabled.map(|place| ObstacleKind::Memoized.at(place))
    }

    /// What would see a choice point, if the clauses were no longer told apart at `place`.
    pub(crate) fn observed(&self, id: PredId, place: Place) -> Option<Obstacle> {
        self.facts.of(id).observer.map(|(kind, by)| kind.at(place).because(Some(by)))
    }

    /// Whether the program looks at a closure that it is handed, and would see a wrapper instead.
    pub(crate) fn is_shown(&self, id: PredId, closure: &Reference) -> bool {
        self.facts.of(id).shown_closures.contains(&closure.place)
    }

    /// The number by which the declaration around a reference speaks of an argument.
    pub(crate) fn number_at(&self, id: PredId, reference: &Reference) -> Option<Numbered> {
        self.facts.of(id).numbered.iter().copied().find(|it| it.indicator == reference.place)
    }

    pub fn judge(&self, id: PredId, change: Change<'_>) -> Judgement {
        let (known, predicate) = (self.facts.of(id), self.program.predicate(id));
        let matters = |obstacle: &&Obstacle| match obstacle.kind {
            ObstacleKind::OptionPositions
            | ObstacleKind::Join
            | ObstacleKind::ArgumentsExpanded
            | ObstacleKind::ArgumentsRead => !matches!(change, Change::Rename),
            ObstacleKind::NameInspected
            | ObstacleKind::NameExpanded
            | ObstacleKind::NameRead
            | ObstacleKind::Enumerated
            | ObstacleKind::Told
            | ObstacleKind::Indexed
            | ObstacleKind::LookedUp => !matches!(change, Change::Reorder(_)),
            ObstacleKind::Described => {
                !matches!(change, Change::Reorder(_))
                    || predicate.meta.is_some()
                    || known.tabled.is_some()
            }
            ObstacleKind::VariablesInspected | ObstacleKind::GoalMatched => {
                matches!(change, Change::Arity)
            }
            ObstacleKind::Interpreted | ObstacleKind::ArityExpanded => {
                matches!(change, Change::Arity | Change::Remove)
            }
            _ => true,
        };
        let mut obstacles: Vec<_> = known.obstacles.iter().filter(matters).cloned().collect();
        let declared = known.numbered.iter().filter(|_| matches!(change, Change::Remove));
        obstacles.extend(declared.map(|it| ObstacleKind::OptionPositions.at(it.indicator)));
        // A closure that is held as a term is not wrapped, so only its own arguments can change.
        let is_stuck = |reference: &Reference| match change {
            Change::Rename => false,
            Change::Reorder(order) => {
                (reference.written_arity()..order.len()).any(|at| order.old_positions()[at] != at)
            }
            Change::Arity | Change::Remove => {
                (reference.written_arity() as u32) < predicate.visible_arity()
            }
        };
        obstacles.extend(
            known
                .followed
                .iter()
                .filter(|(reference, _)| is_stuck(reference))
                .map(|(_, obstacle)| obstacle.clone()),
        );
        let is_given =
            |it: &&Reference| self.program.project.file(it.place.file).role.is_reported();
        obstacles.extend(
            self.references(id)
                .find(|it| !is_given(it))
                .map(|it| ObstacleKind::NotGiven.at(it.place)),
        );
        let mut cautions: Vec<_> = predicate
            .exported
            .then_some((Caution::Exported, predicate.place))
            .into_iter()
            .collect();
        cautions.extend(known.outside.iter().map(|&place| (Caution::Outside, place)));
        if let Change::Reorder(order) = change {
            let order = order.old_positions();
            let is_kept =
                |ordered: &[usize]| order.iter().filter(|old| ordered.contains(old)).is_sorted();
            let broken = known.ordered.iter().filter(|(_, ordered)| !is_kept(ordered));
            obstacles.extend(broken.map(|&(place, _)| ObstacleKind::AnswerOrder.at(place)));
            let reindexed = determinism::reindexed(predicate, order[0])
                .filter(|_| predicate.language == hornflow_ir::Language::Prolog);
            cautions.extend(reindexed.map(|place| (Caution::Reindexed, place)));
            // Any clauses may be asserted.
            let open = (predicate.dynamic && order[0] != 0).then_some(predicate.place);
            obstacles.extend(reindexed.or(open).and_then(|place| self.observed(id, place)));
            cautions.extend(known.tabled.map(|place| (Caution::Tabled, place)));
        }
        obstacles.sort();
        Judgement { obstacles, cautions }
    }
}
