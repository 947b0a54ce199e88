//! The predicates whose bodies the program reads as terms, and so the goals in them.

use hashbrown::{HashMap, HashSet};
use hornflow_ir::Program;
use hornflow_ir::internal::model::{Lists, Place, PredId};

use super::facts::Facts;
use super::obstacle::ObstacleKind;

#[derive(Default)]
pub(super) struct Exposure {
    readers: Vec<Place>,
    /// The readers whose bodies come back to be read, as those of an interpreter do.
    interpreters: HashSet<Place>,
    /// Each with its reader if that may go on, where it is named, and where it is read.
    exposed: Vec<(PredId, Option<u32>, [Place; 2])>,
}

impl Exposure {
    /// The number of a place that reads bodies.
    pub fn reader(&mut self, place: Place) -> u32 {
        let known = self.readers.iter().rposition(|&own| own == place);
        self.readers.extend(known.is_none().then_some(place));
        known.unwrap_or(self.readers.len() - 1) as u32
    }

    pub fn goes_on(&mut self, reader: Place) {
        self.interpreters.insert(reader);
    }

    pub fn add(&mut self, id: PredId, reader: Option<u32>, named: Place, read: Place) {
        self.exposed.push((id, reader, [named, read]));
    }

    /// Blocks what the bodies call, and gives for each predicate that is read where that is.
    pub fn block(self, program: &Program, facts: &mut Facts) -> HashMap<PredId, Place> {
        let (all, mut read) = (program.refs().all(), HashMap::new());
        if self.exposed.is_empty() {
            return read;
        }
        let calls = (0..).zip(all).filter(|(_, it)| {
            it.kind.is_called() || it.kind == hornflow_ir::internal::refs::ReferenceKind::Stored
        });
        let by_caller = Lists::grouped(
            program.predicates.len(),
            calls.filter_map(|(index, it)| Some((it.caller?.0, index))),
        );
        let goes_on = |reader: Option<u32>| {
            reader.is_some_and(|it| self.interpreters.contains(&self.readers[it as usize]))
        };
        let mut pending: Vec<_> = self
            .exposed
            .iter()
            .rev()
            .map(|&(id, reader, place)| (id, goes_on(reader), place))
            .collect();
        let mut seen = HashSet::new();
        while let Some((id, goes_on, reader)) = pending.pop() {
            read.entry(id).or_insert(reader[1]);
            let is_new = seen.insert((id, goes_on));
            for call in
                by_caller.get(id.0).iter().filter(|_| is_new).map(|&index: &usize| &all[index])
            {
                let Some(callee) = call.callee.defined() else { continue };
                facts.obstruct(
                    callee,
                    ObstacleKind::Reflection.at(call.place).along(program, reader.into_iter()),
                );
                pending.extend(goes_on.then_some((callee, true, reader)));
            }
        }
        read
    }
}
