//! Global variables, the database and the other stores. What a clause writes reaches each later read
//! of the same key, in the clause or in its callees. By backtracking it also reaches the reads in the
//! other clauses, and the earlier reads of a loop.

use super::clause::{Scratch, Site, Source, Walk};
use super::keys::{Key, Keys};
use super::summary::{Set, bit, members};
use super::value::Value;
use super::{Found, NoteKind, Summaries};
use crate::builtins::Access;
use crate::model::flat::{Link, LinkKind, LinkSource, Operand, Reason, Step, Var};
use crate::model::mode::Mode;
use crate::modes::flatten::Flattened;

/// Looking through this many reads or writes takes one step of the budget.
const ENTRIES_PER_STEP: usize = 4;

/// In a procedure with more writes than this, they are not told apart.
const MOST_WRITERS: usize = 64;

/// What passes between a procedure's arguments and the stores.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Traffic {
    /// The keys whose data reaches the arguments in `read_into`.
    reads: Keys,
    read_into: Set,
    /// The keys that get data from the arguments in `written_from`.
    writes: Keys,
    written_from: Set,
    /// The keys whose data goes to those in `moved_to`.
    moved_from: Keys,
    moved_to: Keys,
}

impl Traffic {
    /// That of a procedure that may do anything with its arguments and these keys.
    pub fn any(arguments: Set, keys: Keys) -> Traffic {
        Traffic {
            reads: keys,
            read_into: arguments,
            writes: keys,
            written_from: arguments,
            moved_from: keys,
            moved_to: keys,
        }
    }

    pub fn add_keys_to(&self, all: &mut Keys) {
        for keys in [&self.reads, &self.writes, &self.moved_from, &self.moved_to] {
            *all |= keys;
        }
    }
}

/// An atom that reads. Its index among those of the clause is its bit in [`Value::reads`].
#[derive(Clone, Copy)]
pub(super) struct Read {
    atom: u32,
    keys: Keys,
    into: Targets,
}

/// The operands that get the data of a read.
#[derive(Clone, Copy)]
pub(super) enum Targets {
    Outputs,
    Arguments(Set),
}

impl Targets {
    fn among(self, operands: &[Operand]) -> impl Iterator<Item = Var> {
        let is_target = move |&(position, operand): &(usize, &Operand)| match self {
            Targets::Outputs => operand.mode() == Mode::Out,
            Targets::Arguments(set) => set & bit(position) != 0,
        };
        operands.iter().enumerate().filter(is_target).map(|(_, operand)| operand.var())
    }
}

#[derive(Clone, Copy)]
pub(super) struct Write {
    source: Source,
    keys: Keys,
}

/// Links the inputs that one clause writes to a store with the reads in the other clauses.
pub(super) fn link_clauses(
    summaries: Summaries<'_>,
    flattened: &Flattened,
    traffic: &Traffic,
    scratch: &mut Scratch,
) -> Vec<Link> {
    let (procedure, mut links) = (&flattened.procedure, Vec::new());
    let arity = procedure.modes.len();
    if arity < 2 || procedure.clauses.len() < 2 || !traffic.writes.meets(&traffic.reads) {
        return links;
    }
    let mut discarded = Found::new(arity);
    let (mut reads, mut writes) = (Vec::new(), Vec::new());
    for clause in &procedure.clauses {
        let mut walk = Walk::new(summaries, flattened, clause, &mut discarded, scratch);
        // It has kept to its budget before.
        _ = walk.run();
        let first = clause.atoms.start;
        reads.extend(walk.at.reads.iter().map(|&read| (first, read)));
        for index in 0..walk.at.writes.len() {
            let Write { source, keys } = walk.at.writes[index];
            writes.push((Some(first), keys, walk.value(source.var).from));
        }
    }
    if writes.len() > MOST_WRITERS {
        writes = vec![(None, traffic.writes, traffic.written_from)];
    }
    for (first, read) in reads {
        let others = writes.iter().filter(|it| it.0 != Some(first) && it.1.meets(&read.keys));
        let via = first + read.atom;
        for input in members(others.fold(0, |from, it| from | it.2), arity) {
            let source = LinkSource::Argument(input as u32);
            let targets = read.into.among(procedure.operands(&procedure.atoms[via as usize]));
            links.extend(targets.map(|target| Link { via, source, target, kind: LinkKind::Store }));
        }
    }
    links
}

impl Walk<'_> {
    /// Whether the clause may read a store again after it has failed or left a negation.
    pub(super) fn rereads(&self) -> bool {
        let steps = self.procedure.steps(self.clause);
        self.at.reads.iter().any(|read| read.keys.meets(&self.at.written))
            && steps.iter().any(|step| matches!(step, Step::Fail | Step::Not))
    }

    /// A built-in that reads or writes a store.
    pub(super) fn access(&mut self, call: Site<'_>, access: Access) {
        let (notes, index) = (&self.flattened.notes, self.clause.atoms.start + call.atom);
        let key = match notes.get(notes.partition_point(|note| note.atom < index)) {
            Some(note)
                if note.atom == index
                    && let NoteKind::Key { key, .. } = note.kind =>
            {
                key
            }
            _ => Key { store: access.store, name: None },
        };
        let keys = self.summaries.component.keys.set_of(key);
        if access.reads.is_some() {
            self.read(call.atom, &keys, Targets::Outputs);
        }
        if let Some(position) = access.writes {
            self.write(call.at(position), &keys);
        }
    }

    /// A call of a procedure that does.
    pub(super) fn traffic(&mut self, call: Site<'_>, arity: usize, traffic: &Traffic) {
        let atom = call.atom;
        self.read(atom, &traffic.reads, Targets::Arguments(traffic.read_into));
        if !traffic.moved_from.is_empty() {
            let mut moved = Value::default();
            for index in 0..self.writes_to_search(&traffic.moved_from, atom) {
                let Write { source, ref keys } = self.at.writes[index];
                if keys.meets(&traffic.moved_from) {
                    moved = moved.with(self.store(source, &traffic.moved_to));
                }
            }
            self.summarize_write(moved, &traffic.moved_to);
            let own = self.found.summary.traffic.get_or_insert_default();
            own.moved_from |= &traffic.moved_from;
            own.moved_to |= &traffic.moved_to;
        }
        let sources = members(traffic.written_from, arity).map(|position| call.at(position));
        let written =
            sources.fold(Value::default(), |all, it| all.with(self.store(it, &traffic.writes)));
        self.summarize_write(written, &traffic.writes);
    }

    /// Lets the data under some keys reach some operands.
    pub(super) fn read(&mut self, atom: u32, keys: &Keys, into: Targets) {
        let operands = self.operands(atom);
        if keys.is_empty() || into.among(operands).next().is_none() {
            return;
        }
        let stored = Value { reads: bit(self.at.reads.len()), ..Value::default() };
        self.at.reads.push(Read { atom, keys: *keys, into });
        into.among(operands).for_each(|target| self.join(target, stored, atom));
        for index in 0..self.writes_to_search(keys, atom) {
            let Write { source, keys: ref written } = self.at.writes[index];
            if written.meets(keys) {
                // A global variable may keep the term itself. The other stores keep a copy.
                let is_global = self.summaries.component.keys.globals(written).meets(keys);
                if !self.spend(Reason::DestructiveUpdate, atom) {
                    return;
                }
                let value = self.value(source.var);
                let value = if is_global { value.part() } else { value.data() };
                into.among(operands)
                    .for_each(|target| self.link(LinkKind::Store, source, atom, target, value));
            }
        }
    }

    /// The number of writes so far, or 0 if none can be to one of these keys.
    fn writes_to_search(&mut self, keys: &Keys, atom: u32) -> usize {
        let count = self.at.writes.len();
        if self.at.written.meets(keys) && self.pay_for(count, atom) { count } else { 0 }
    }

    fn pay_for(&mut self, entries: usize, atom: u32) -> bool {
        (0..entries / ENTRIES_PER_STEP).all(|_| self.spend(Reason::DestructiveUpdate, atom))
    }

    pub(super) fn write(&mut self, source: Source, keys: &Keys) {
        let value = self.store(source, keys);
        self.summarize_write(value, keys);
    }

    /// Lets the later reads of the clause find an operand under some keys, and gives its value.
    fn store(&mut self, source: Source, keys: &Keys) -> Value {
        let value = self.value(source.var);
        let entries = self.at.reads.len() + self.at.writes.len();
        if !value.has_data() || !self.pay_for(entries, source.atom) {
            return Value::default();
        }
        if let Some(write) = self.at.writes.iter_mut().rfind(|write| write.source == source) {
            self.is_stale |= self.is_loop && !write.keys.includes(keys);
            write.keys |= keys;
        } else {
            self.at.writes.push(Write { source, keys: *keys });
            self.is_stale |= self.is_loop;
        }
        value
    }

    /// Notes where the data that has gone under some keys comes from.
    fn summarize_write(&mut self, value: Value, keys: &Keys) {
        if !value.has_data() {
            return;
        }
        self.at.written |= keys;
        let own = self.found.summary.traffic.get_or_insert_default();
        if value.from != 0 {
            own.written_from |= value.from;
            own.writes |= keys;
        }
        let reads = members(value.reads, self.at.reads.len()).map(|read| &self.at.reads[read].keys);
        let mut is_moved = false;
        for from in reads.filter(|&from| !(from == keys && keys.is_single())) {
            own.moved_from |= from;
            is_moved = true;
        }
        if is_moved {
            own.moved_to |= keys;
        }
    }

    /// An update of a term that an atom took from a global variable is a write to that.
    pub(super) fn write_back(&mut self, source: Source, atom: u32) {
        if let Ok(read) = self.at.reads.binary_search_by_key(&atom, |read| read.atom) {
            let globals = self.summaries.component.keys.globals(&self.at.reads[read].keys);
            if !globals.is_empty() {
                self.write(source, &globals);
            }
        }
    }

    /// Notes the reads whose data reaches an argument.
    pub(super) fn summarize_reads(&mut self, position: usize, reads: Set) {
        if reads != 0 {
            let own = self.found.summary.traffic.get_or_insert_default();
            own.read_into |= bit(position);
            members(reads, self.at.reads.len()).for_each(|it| own.reads |= &self.at.reads[it].keys);
        }
    }
}
