//! Global variables, the database and the other stores. What a clause writes reaches each later read
//! of the same key, in the clause or in its callees. By backtracking it also reaches the reads in the
//! other clauses, and the earlier reads of a loop.

use hornflow_syntax::Symbol;

use super::clause::{Scratch, Source, Value, Walk};
use super::summary::{Set, bit, members};
use super::{Found, NoteKind, Summaries};
use crate::builtins::{Access, Store};
use crate::model::flat::{Link, LinkSource, Operand, Reason, Step, Var};
use crate::model::mode::Mode;
use crate::model::origin::IdxRange;
use crate::modes::flatten::Flattened;

/// With more keys of one store than this, a set stands for all its keys.
const MOST_KEYS: usize = 16;

/// Looking through this many reads or writes takes one step of the budget.
const READS_PER_STEP: usize = 64;

/// A global variable, a dynamic predicate or the like.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Key {
    pub store: Store,
    /// With its arity. None stands for any.
    pub name: Option<(Symbol, u32)>,
}

impl Key {
    fn covers(self, other: Key) -> bool {
        self.store == other.store && (self.name.is_none() || self.name == other.name)
    }

    fn is_among(self, keys: &[Key]) -> bool {
        keys.iter().any(|&key| key.covers(self) || self.covers(key))
    }
}

fn add(keys: &mut Vec<Key>, mut new: Key) {
    if keys.iter().any(|key| key.covers(new)) {
        return;
    } else if keys.iter().filter(|key| key.store == new.store).count() == MOST_KEYS {
        new.name = None;
    }
    keys.retain(|&key| !new.covers(key));
    keys.push(new);
}

/// What passes between a procedure's arguments and the stores.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Traffic {
    /// The keys whose data reaches the arguments in `read_into`.
    reads: Vec<Key>,
    read_into: Set,
    /// The keys that get data from the arguments in `written_from`.
    writes: Vec<Key>,
    written_from: Set,
    /// The keys whose data goes to those in `moved_to`.
    moved_from: Vec<Key>,
    moved_to: Vec<Key>,
}

#[derive(Clone, Copy)]
pub(super) struct Read {
    atom: u32,
    /// Its number among the clause's reading atoms.
    number: usize,
    key: Key,
    /// The operands that get the data.
    into: Set,
}

#[derive(Clone, Copy)]
pub(super) struct Write {
    source: Source,
    /// Where its keys are among those that the clause writes.
    keys: IdxRange,
}

/// The variables of the operands in `into`. All of them means the outputs.
fn targets(operands: &[Operand], into: Set) -> impl Iterator<Item = Var> {
    let is_target = move |&at: &usize| into != Set::MAX || operands[at].mode() == Mode::Out;
    members(into, operands.len()).filter(is_target).map(|at| operands[at].var())
}

/// Links the inputs that one clause writes to a store with the reads in the other clauses.
pub(super) fn link_clauses(
    summaries: Summaries<'_>,
    flattened: &Flattened,
    traffic: &Traffic,
    scratch: &mut Scratch,
) -> Vec<Link> {
    let (procedure, mut links) = (&flattened.procedure, Vec::new());
    if procedure.clauses.len() < 2 || !traffic.writes.iter().any(|it| it.is_among(&traffic.reads)) {
        return links;
    }
    let arity = procedure.modes.len();
    let mut discarded = Found::new(arity);
    // For each key, the inputs that some clause writes to it, and those that several do.
    let mut written: Vec<_> = traffic.writes.iter().map(|&key| (key, 0, 0)).collect();
    let mut reads = Vec::new();
    for clause in &procedure.clauses {
        let mut walk = Walk::new(summaries, flattened, clause, &mut discarded, scratch);
        walk.run();
        for (key, by_some, by_several) in &mut written {
            let own = walk.written_from(*key);
            (*by_some, *by_several) = (*by_some | own, *by_several | *by_some & own);
            let own_reads = walk.at.reads.iter().filter(|read| read.key.is_among(&[*key]));
            reads.extend(own_reads.map(|read| (clause, *read, *key, own)));
        }
    }
    for (clause, read, key, own) in reads {
        let Some(&(_, by_some, by_several)) = written.iter().find(|it| it.0 == key) else {
            continue;
        };
        let via = clause.atoms.start + read.atom;
        for input in members(by_some & !own | by_several, arity) {
            let source = LinkSource::Argument(input as u32);
            let targets = targets(procedure.operands(&procedure.atoms[via as usize]), read.into);
            links.extend(targets.map(|target| Link { via, source, target }));
        }
    }
    links
}

impl Walk<'_> {
    /// The inputs whose data the clause writes under a key.
    fn written_from(&mut self, key: Key) -> Set {
        let mut from = 0;
        for index in 0..self.at.writes.len() {
            let Write { source, keys } = self.at.writes[index];
            if key.is_among(&self.at.keys[keys.range()]) {
                from |= self.value(self.var(source)).from;
            }
        }
        from
    }

    /// Whether the clause may read a store again after it has failed or left a negation.
    pub(super) fn rereads(&self) -> bool {
        let steps = self.procedure.steps(self.clause);
        !self.at.reads.is_empty() && steps.iter().any(|step| matches!(step, Step::Fail | Step::Not))
    }

    fn own_traffic(&mut self) -> &mut Traffic {
        self.found.summary.traffic.get_or_insert_default()
    }

    /// A built-in that reads or writes a store.
    pub(super) fn access(&mut self, atom: u32, access: Access) {
        let (notes, index) = (&self.flattened.notes, self.clause.atoms.start + atom);
        let key = match notes.get(notes.partition_point(|note| note.atom < index)) {
            Some(note)
                if note.atom == index
                    && let NoteKind::Key(key) = note.kind =>
            {
                key
            }
            _ => Key { store: access.store, name: None },
        };
        if access.reads.is_some() {
            self.read(atom, &[key], Set::MAX);
        }
        if let Some(position) = access.writes {
            self.write(Source { atom, position }, &[key]);
        }
    }

    /// A call of a procedure that does.
    pub(super) fn traffic(&mut self, atom: u32, arity: usize, traffic: &Traffic) {
        self.read(atom, &traffic.reads, traffic.read_into);
        if !traffic.moved_from.is_empty() {
            for (source, _) in self.writes_to(&traffic.moved_from, atom) {
                self.write(source, &traffic.moved_to);
            }
            let own = self.own_traffic();
            traffic.moved_from.iter().for_each(|&key| add(&mut own.moved_from, key));
            traffic.moved_to.iter().for_each(|&key| add(&mut own.moved_to, key));
        }
        for position in members(traffic.written_from, arity) {
            self.write(Source { atom, position }, &traffic.writes);
        }
    }

    /// Lets the data under some keys reach the operands in `into`. All of them means the outputs.
    pub(super) fn read(&mut self, atom: u32, keys: &[Key], into: Set) {
        let operands = self.operands(atom);
        let targets = || targets(operands, into);
        if keys.is_empty() || targets().next().is_none() {
            return;
        }
        let number = self.at.reads.last().map_or(0, |read| read.number + 1);
        self.at.reads.extend(keys.iter().map(|&key| Read { atom, number, key, into }));
        let stored = Value { reads: bit(number), ..Value::default() };
        targets().for_each(|target| self.join(target, stored, atom));
        for (source, is_global) in self.writes_to(keys, atom) {
            // A global variable may keep the term itself. The other stores keep a copy.
            let value = self.value(self.var(source));
            let value = if is_global { value.part() } else { value.data() };
            targets().for_each(|target| self.link(source, atom, target, value));
        }
    }

    /// The operands that have been written to one of these keys, and whether to a global variable.
    fn writes_to(&mut self, keys: &[Key], atom: u32) -> Vec<(Source, bool)> {
        let mut found = Vec::new();
        for index in 0..self.at.writes.len() {
            if !self.spend(Reason::DestructiveUpdate, atom) {
                break;
            }
            let Write { source, keys: written } = self.at.writes[index];
            let common = self.at.keys[written.range()].iter().filter(|key| key.is_among(keys));
            found.extend(common.map(|key| key.store == Store::Global).max().map(|it| (source, it)));
        }
        found.sort_unstable();
        found.dedup();
        found
    }

    fn write(&mut self, source: Source, keys: &[Key]) {
        let value = self.value(self.var(source));
        let cost = (self.at.reads.len() + self.at.writes.len()) / READS_PER_STEP;
        if !value.has_data()
            || !(0..cost).all(|_| self.spend(Reason::DestructiveUpdate, source.atom))
        {
            return;
        }
        let is_same = |it: &Write| it.source == source && self.at.keys[it.keys.range()] == *keys;
        if !(self.is_loop && self.at.writes.iter().any(is_same)) {
            let keys_before = self.at.keys.len();
            self.at.keys.extend_from_slice(keys);
            let keys = IdxRange::between(keys_before, self.at.keys.len());
            self.at.writes.push(Write { source, keys });
            self.is_stale |= self.is_loop;
        }
        let own = self.found.summary.traffic.get_or_insert_default();
        if value.from != 0 {
            own.written_from |= value.from;
            keys.iter().for_each(|&key| add(&mut own.writes, key));
        }
        let reads = self.at.reads.iter().take_while(|_| value.reads != 0);
        let mut moved = reads
            .filter(|read| value.reads & bit(read.number) != 0 && [read.key] != keys)
            .peekable();
        if moved.peek().is_some() {
            moved.for_each(|read| add(&mut own.moved_from, read.key));
            keys.iter().for_each(|&key| add(&mut own.moved_to, key));
        }
    }

    /// An update of a term that an atom took from a global variable is a write to that.
    pub(super) fn write_back(&mut self, source: Source, atom: u32) {
        let first = self.at.reads.partition_point(|read| read.atom < atom);
        let reads = self.at.reads[first..].iter().take_while(|read| read.atom == atom);
        let keys: Vec<Key> =
            reads.map(|read| read.key).filter(|key| key.store == Store::Global).collect();
        if !keys.is_empty() {
            self.write(source, &keys);
        }
    }

    /// Notes the reads whose data reaches an argument.
    pub(super) fn summarize_reads(&mut self, position: usize, reads: Set) {
        if reads != 0 {
            let own = self.found.summary.traffic.get_or_insert_default();
            own.read_into |= bit(position);
            let reaching = self.at.reads.iter().filter(|read| reads & bit(read.number) != 0);
            reaching.for_each(|read| add(&mut own.reads, read.key));
        }
    }
}
