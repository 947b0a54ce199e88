//! Asks of each place that takes code which terms can reach it.
//!
//! A written term that does is a use of the predicate that it names. It is edited if
//! [nothing else looks at it](super::watch), and is a doubt otherwise. [`producers`] judges the
//! built-ins that make terms and names, and [`names`] which predicates those may mean.

mod abandoned;
mod ask;
mod built;
mod heads;
mod introspection;
mod joins;
mod lookups;
mod names;
mod opened;
mod origin;
mod producers;
mod readers;
mod rules;
mod sinks;
mod templates;
mod terms;

use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};
use hornflow_ir::internal::builtins::{Part, Trait, Usage};
use hornflow_ir::internal::model::{FileId, Place};
use hornflow_ir::internal::refs::{Clauses, Met, Module, Reference, Search, Trail, Unit};
use hornflow_ir::internal::source::SourceFile;
use hornflow_syntax::{Term, TermId};

use self::ask::{Arity, Ask, Fate};
use self::built::Built;
use self::joins::Joins;
pub(super) use self::lookups::Lookups;
use self::origin::{Origin, Scopes};
pub(super) use self::sinks::{added_expansion, has_sink, is_positional};
use super::expansion::Directives;
use super::facts::Facts;
use super::modules::Modules;
use super::obstacle::{Obstacle, ObstacleKind};
use super::reflection::Exposure;

/// The steps that a search without modes may take, and with them, each of its questions.
const BUDGET: usize = 100_000;
const SHARE: usize = 8_000;
const BUDGET_PER_REFERENCE: usize = 10;

/// A term that is not written where code stands, but may get there.
pub(super) struct Reached<'a> {
    pub unit: Unit,
    pub term: Term<'a>,
    /// One for each predicate that it may mean, with the obstacle that it is if it cannot be edited.
    pub uses: Vec<(Reference, Obstacle)>,
    /// It is sure which predicate it means, and it becomes code as it stands.
    pub is_sure: bool,
}

/// What following all values has shown.
#[derive(Default)]
pub(super) struct Found<'a> {
    pub reached: Vec<Reached<'a>>,
    pub exposure: Exposure<'a>,
    pub lookups: Lookups,
    pub directives: Directives<'a>,
}

struct Reach<'c, 'a> {
    modules: &'c Modules<'a>,
    clauses: &'c Clauses<'a>,
    search: Search<'c, 'a, Ask>,
    facts: &'c mut Facts,
    exposure: Exposure<'a>,
    lookups: Lookups,
    scopes: Scopes,
    directives: Directives<'a>,
    /// Whether each term that was met by a search that had lost its way is plain data.
    staying: HashMap<(Unit, TermId), bool>,
    reached: BTreeMap<(Unit, TermId), Reached<'a>>,
    data_files: Vec<(FileId, &'a SourceFile)>,
    joins: Joins,
    built: Built<'a>,
    /// What has been said of every predicate that a module can call.
    told: HashSet<(Module, Arity, ObstacleKind, Option<Place>)>,
    /// The arguments of the built-ins that hand terms to hooks.
    hook_arguments: Vec<(Unit, Term<'a>)>,
    portrayed: Vec<(Unit, Term<'a>)>,
    fed_hooks: HashSet<(Ask, Module, Vec<Part>, bool)>,
}

/// Follows the values of the sinks in `units`, and gives the written terms that reach them.
pub(super) fn follow<'a>(
    modules: &Modules<'a>,
    clauses: &Clauses<'a>,
    units: &[Unit],
    facts: &mut Facts,
) -> Found<'a> {
    let mut tried = facts.clone();
    if let Some(found) = search(modules, Search::new(clauses, BUDGET), units, &mut tried) {
        *facts = tried;
        return found;
    }
    clauses.trust(modules.program.procedures());
    search(
        modules,
        Search::new(clauses, 2 * BUDGET + BUDGET_PER_REFERENCE * modules.program.refs().count())
            .sharing(SHARE),
        units,
        facts,
    )
    .unwrap_or_default()
}

/// None if the whole budget ran out.
fn search<'c, 'a>(
    modules: &'c Modules<'a>,
    search: Search<'c, 'a, Ask>,
    units: &[Unit],
    facts: &'c mut Facts,
) -> Option<Found<'a>> {
    let (clauses, exposure) = (search.clauses, Exposure::default());
    let feeds_hook = |row: &hornflow_ir::internal::builtins::Builtin| row.is(Trait::FeedsHook);
    let hook_arguments = clauses
        .calls_of(feeds_hook)
        .into_iter()
        .flat_map(|site| site.args.into_iter().map(move |arg| (site.unit, arg)));
    let (reached, joins, told, fed_hooks) = Default::default();
    let mut reach = Reach {
        modules,
        clauses,
        search,
        facts,
        exposure,
        lookups: Lookups::default(),
        staying: HashMap::new(),
        scopes: Scopes::default(),
        directives: Directives::new(modules, clauses),
        reached,
        joins,
        built: Built::default(),
        data_files: opened::data_files(&modules.program.project.files),
        told,
        hook_arguments: hook_arguments.collect(),
        portrayed: templates::portrayed(clauses),
        fed_hooks,
    };
    for (unit, args) in templates::run_arguments(modules, clauses) {
        let ask = Ask::new(Fate::Code(Usage::Callback), ObstacleKind::Callback);
        for path in [&[][..], &[Part::Element]] {
            reach.search.ask(unit, args, ask, Module::Known(unit.namespace), path);
        }
    }
    for &unit in units {
        reach.ask_sinks(unit, &clauses.view(unit).reading, None);
    }
    while let Some(meeting) = reach.search.next() {
        let Some(meeting) = reach.if_near(meeting) else { continue };
        match &meeting.met {
            Met::Term(term) => reach.term(&meeting, *term),
            // What is only handed to unknown code counts where it is written, not where it is made.
            Met::Call(site, position) if meeting.question().fate == Fate::Code(Usage::Callback) => {
                reach.elements(&meeting, site, *position)
            }
            Met::Call(site, position) => reach.producer(&meeting, site, *position),
            Met::Head(head, position) => reach.head(&meeting, head, *position),
            Met::Code(_) => {}
        }
    }
    if reach.search.ran_out() {
        return None;
    }
    reach.judge_abandoned();
    reach.judge_joins();
    let Reach { reached, exposure, lookups, directives, .. } = reach;
    Some(Found { reached: reached.into_values().collect(), exposure, lookups, directives })
}

impl<'a> Reach<'_, 'a> {
    /// An obstacle at `place`, with the way from there to the place that takes the term.
    fn obstacle(&self, kind: ObstacleKind, place: Place, trail: Trail) -> Obstacle {
        kind.at(place).along(self.modules.program, self.search.places(trail))
    }
}
