//! The calls that nothing defines, with what each may have meant.

mod arities;
mod incomplete;
mod kin;
mod names;
mod spellings;
pub(super) mod stored;
pub(super) mod strays;
mod suspect;
pub(super) mod terms;
mod world;

use std::cell::OnceCell;

use hashbrown::HashMap;
use hornflow_ir::internal::model::{Place, PredId, PredicateKind};
use hornflow_ir::internal::refs::{Reading, ReferenceKind, name_span};
use hornflow_ir::{Language, Program};
use hornflow_syntax::{Symbol, quote_atom};

use self::arities::Arity;
use self::spellings::Spellings;
use self::suspect::Suspect;
use self::world::World;
use super::context::Context;
use super::repeats::Cause;

/// A name of so many letters is seldom chosen twice by chance.
const DISTINCTIVE: usize = 8;

#[derive(Clone)]
pub(super) struct UnknownCall {
    pub caller: PredId,
    /// Where the name is written.
    pub place: Place,
    pub name: Symbol,
    /// With the hidden and the supplied arguments.
    pub arity: u32,
    supplied: u32,
    kind: ReferenceKind,
    pub guess: Guess,
    /// Something suggests that it is defined out of sight.
    pub is_doubtful: bool,
}

#[derive(Clone)]
pub(super) enum Guess {
    /// The name has these other arities.
    Arities(Vec<Arity>),
    Name(Symbol),
    /// Another module defines it and keeps it private.
    Private(PredId),
    Nothing,
}

impl UnknownCall {
    /// `name/arity`, or `name//arity` if the call stands in a grammar body.
    pub fn indicator(&self, name: Symbol, arity: u32) -> String {
        let name = quote_atom(name.as_str());
        match self.kind == ReferenceKind::Call && self.supplied == 2 && arity >= 2 {
            true => format!("{name}//{}", arity - 2),
            false => format!("{name}/{arity}"),
        }
    }

    pub fn is_stored(&self) -> bool {
        self.kind == ReferenceKind::Stored
    }

    fn lacks_one_argument(&self) -> bool {
        matches!(&self.guess, Guess::Arities(others) if others.iter().any(|it| it.0 == self.arity + 1))
    }

    /// What it has in common with calls of other names.
    pub fn cause(&self, program: &Program) -> Option<Cause> {
        match self.guess {
            _ if self.kind == ReferenceKind::Indicator => Some(Cause::Exports),
            Guess::Private(id) => Some(Cause::Module(program.predicate(id).module)),
            _ => None,
        }
    }

    /// What to say of a reference that is no plain call.
    pub fn note(&self) -> String {
        match self.kind {
            ReferenceKind::Closure => {
                format!(": this closure is called with {} more", self.supplied)
            }
            ReferenceKind::Indicator => ": the module exports what it does not have".to_owned(),
            _ => String::new(),
        }
    }
}

pub(super) fn find(context: &Context<'_>) -> Vec<UnknownCall> {
    let (program, resolver) = (context.program, context.program.resolver());
    let search = Search { context, world: World::new(context), spellings: OnceCell::new() };
    // A directive may belong to no predicate, so its finding goes to the file's first.
    let mut stand_ins = HashMap::new();
    for (index, predicate) in program.predicates.iter().enumerate() {
        let known = stand_ins.entry(predicate.place.file).or_insert(PredId::new(index));
        *known =
            if predicate.kind == PredicateKind::Directives { PredId::new(index) } else { *known };
    }
    let (mut found, mut reading) = (Vec::new(), Reading::default());
    for region in program.names.regions().iter().filter(|it| context.reports_on(it.file)) {
        let file = program.project.file(region.file);
        for unit in resolver.units(region).filter(|_| file.language == Language::Prolog) {
            let item = &file.items[unit.item as usize];
            if !item.active || !search.world.has_unknown(unit) {
                continue;
            }
            resolver.read(unit, &mut reading);
            let Some(caller) = reading.owner.or(stand_ins.get(&unit.file).copied()) else {
                continue;
            };
            for named in &reading.named {
                let suspect = Suspect::new(&search, unit, &reading, named);
                let Some((guess, is_doubtful)) = suspect.and_then(|it| it.judge()) else {
                    continue;
                };
                let place = Place { file: unit.file, span: name_span(file, named.term) };
                let supplied = named.arity.saturating_sub(named.args.len() as u32);
                let (name, arity, kind) = (named.term.name(), named.arity, named.kind);
                let is_doubtful = is_doubtful || context.unseen.is_unread_anywhere(name);
                found.push(UnknownCall {
                    caller,
                    place,
                    name,
                    arity,
                    supplied,
                    kind,
                    guess,
                    is_doubtful,
                });
            }
        }
    }
    let by_file = found.chunk_by(|a, b| a.place.file == b.place.file);
    let slips = by_file.flat_map(|calls| incomplete::slips(context, calls));
    slips.chain(stored::lone_terms(&search)).collect()
}

/// What all guesses of one run share.
struct Search<'c, 'p> {
    context: &'c Context<'p>,
    world: World,
    spellings: OnceCell<Spellings>,
}

impl Search<'_, '_> {
    fn spellings(&self) -> &Spellings {
        self.spellings.get_or_init(|| Spellings::new(self.context.program, &self.world))
    }
}
