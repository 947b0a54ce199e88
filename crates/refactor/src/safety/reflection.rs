//! The predicates whose bodies the program reads as terms, and so the goals in them.

use hashbrown::{HashMap, HashSet};
use hornflow_ir::internal::model::{Place, PredId};
use hornflow_ir::internal::refs::{Clauses, Reference, ReferenceKind, Unit};
use hornflow_syntax::Term;

use super::facts::Facts;
use super::inspection::{Aspect, Held, Look, Subject, inspect};
use super::modules::Modules;
use super::obstacle::ObstacleKind;

/// What this many readers do with their bodies is followed. The others are taken to look at all.
const MOST_INSPECTED: usize = 64;

/// A place that reads bodies.
struct Reader<'a> {
    place: Place,
    /// The term that a body is unified with.
    body: Option<(Unit, Term<'a>)>,
}

/// How the bodies of a predicate are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Read {
    /// None where they are printed.
    pub reader: Option<u32>,
    /// An interpreter reads the clauses for their goals in turn.
    pub may_go_on: bool,
}

impl Read {
    pub const PRINTED: Read = Read { reader: None, may_go_on: false };
}

#[derive(Default)]
pub(super) struct Exposure<'a> {
    readers: Vec<Reader<'a>>,
    numbers: HashMap<Place, u32>,
    /// The readers whose bodies come back to be read, as those of an interpreter do.
    interpreters: HashSet<Place>,
    /// Each with where it is named, and where it is read.
    exposed: Vec<(PredId, Read, [Place; 2])>,
}

impl<'a> Exposure<'a> {
    /// Notes a place that reads bodies.
    pub fn reader(&mut self, place: Place, body: Option<(Unit, Term<'a>)>) -> Read {
        let number = *self.numbers.entry(place).or_insert_with(|| {
            self.readers.push(Reader { place, body });
            self.readers.len() as u32 - 1
        });
        Read { reader: Some(number), may_go_on: true }
    }

    pub fn goes_on(&mut self, reader: Place) {
        self.interpreters.insert(reader);
    }

    pub fn add(&mut self, id: PredId, how: Read, named: Place, read: Place) {
        self.exposed.push((id, how, [named, read]));
    }

    /// Blocks what the bodies call, and gives for each predicate that is read where that is.
    pub fn block(
        self,
        modules: &Modules<'a>,
        clauses: &Clauses<'a>,
        facts: &mut Facts,
    ) -> HashMap<PredId, Place> {
        let (program, mut read) = (modules.program, HashMap::new());
        if self.exposed.is_empty() {
            return read;
        }
        let looks = self.looks(modules, clauses, facts);
        let known = |how: Read| Read {
            reader: how.reader.filter(|it| looks.contains_key(it)),
            may_go_on: how.may_go_on
                && how
                    .reader
                    .is_some_and(|it| self.interpreters.contains(&self.readers[it as usize].place)),
        };
        let exposed = self.exposed.iter().rev();
        let mut pending: Vec<_> =
            exposed.map(|&(id, how, places)| (id, known(how), places)).collect();
        let mut seen = HashSet::new();
        while let Some((id, how, places)) = pending.pop() {
            read.entry(id).or_insert(places[1]);
            let is_new = seen.insert((id, how));
            for &call in modules.goals_in(id).iter().filter(|_| is_new) {
                let Some(callee) = call.callee.defined() else { continue };
                facts.of_mut(callee).has_held_goal = true;
                let kinds = how.reader.and_then(|it| obstacles(modules, &looks[&it], call, callee));
                for kind in kinds.unwrap_or_else(|| vec![ObstacleKind::Reflection]) {
                    facts.obstruct(callee, kind.at(call.place).along(program, places.into_iter()));
                }
                pending.extend(how.may_go_on.then_some((callee, how, places)));
            }
        }
        read
    }

    /// What each reader looks at, of those that do not look at everything.
    fn looks(
        &self,
        modules: &Modules<'a>,
        clauses: &Clauses<'a>,
        facts: &Facts,
    ) -> HashMap<u32, Vec<Look>> {
        let mut used: Vec<u32> = self.exposed.iter().filter_map(|(_, how, _)| how.reader).collect();
        used.sort_unstable();
        used.dedup();
        let sees_all = |look: &Look| {
            look.aspect == Aspect::Everything
                && matches!(look.subject, Subject::Any { count: None, .. })
        };
        let inspected = used.into_iter().take(MOST_INSPECTED).filter_map(|reader| {
            let looks = inspect(
                modules,
                clauses,
                facts,
                &[self.readers[reader as usize].body?],
                Held::Whole,
                None,
            );
            (!looks.iter().any(sees_all)).then_some((reader, looks))
        });
        inspected.collect()
    }
}

/// What it means for a goal that a reader with these `looks` gets it. None if nothing is sure.
fn obstacles(
    modules: &Modules<'_>,
    looks: &[Look],
    call: &Reference,
    id: PredId,
) -> Option<Vec<ObstacleKind>> {
    let predicate = modules.program.predicate(id);
    // A goal may be run in another module than its own, and a closure may be wrapped.
    let is_plain = call.kind == ReferenceKind::Call
        && modules.namesakes.of(predicate.name, predicate.arity).len() == 1
        && modules.program.names.aliases(predicate.name).next().is_none();
    let own = looks.iter().filter(|look| match look.subject {
        Subject::Named(name, _) => name == predicate.name,
        Subject::Any { count, .. } => count.is_none_or(|count| count == call.written_arity()),
        Subject::Mentioned => true,
        Subject::Kept => false,
    });
    let kinds = own.map(|look| match look.aspect {
        Aspect::Everything => ObstacleKind::Reflection,
        Aspect::Positions => ObstacleKind::ArgumentsRead,
        Aspect::Arity => ObstacleKind::Interpreted,
        Aspect::Name => ObstacleKind::NameRead,
    });
    is_plain.then(|| kinds.chain([ObstacleKind::Interpreted]).collect())
}
