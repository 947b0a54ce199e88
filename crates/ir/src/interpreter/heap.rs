//! Ground terms. Each is stored once, so that two are compared in one step.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use crate::model::flat::Functor;
use crate::model::origin::{IdxRange, id};
use crate::model::text;

id! {
    /// A ground term.
    Value
}

struct Cell {
    functor: Functor,
    args: IdxRange,
    /// The number of functors that writing it out would take.
    size: u64,
}

#[derive(Default)]
pub(super) struct Heap {
    cells: Vec<Cell>,
    args: Vec<Value>,
    known: HashTable<Value>,
    hasher: DefaultHashBuilder,
}

impl Heap {
    pub fn make(&mut self, functor: Functor, parts: &[Value]) -> Value {
        let Heap { cells, args, known, hasher } = self;
        let view = |value: &Value| {
            (cells[value.index()].functor, &args[cells[value.index()].args.range()])
        };
        let hash = hasher.hash_one((functor, parts));
        let new = Value::new(cells.len());
        let entry = known.entry(
            hash,
            |value| view(value) == (functor, parts),
            |value| hasher.hash_one(view(value)),
        );
        let value = *entry.or_insert(new).get();
        if value == new {
            let size =
                parts.iter().fold(1, |sum: u64, part| sum.saturating_add(cells[part.index()].size));
            cells.push(Cell {
                functor,
                args: IdxRange::between(args.len(), args.len() + parts.len()),
                size,
            });
            args.extend_from_slice(parts);
        }
        value
    }

    /// The term for a tree of any depth, or none if `view` finds a part without a value.
    pub fn load<T: Copy, A: DoubleEndedIterator<Item = T>>(
        &mut self,
        root: T,
        view: impl Fn(T) -> Option<Part<A>>,
    ) -> Option<Value> {
        enum Task<T> {
            Visit(T),
            Make(Functor),
        }
        let (mut tasks, mut values) = (vec![Task::Visit(root)], Vec::new());
        while let Some(task) = tasks.pop() {
            match task {
                Task::Visit(term) => match view(term)? {
                    Part::Known(value) => values.push(value),
                    Part::Term(functor, args) => {
                        tasks.push(Task::Make(functor));
                        tasks.extend(args.rev().map(Task::Visit));
                    }
                },
                Task::Make(functor) => {
                    let start = values.len() - functor.arity as usize;
                    let value = self.make(functor, &values[start..]);
                    values.truncate(start);
                    values.push(value);
                }
            }
        }
        values.pop()
    }

    pub fn view(&self, value: Value) -> (Functor, &[Value]) {
        let cell = &self.cells[value.index()];
        (cell.functor, &self.args[cell.args.range()])
    }

    pub fn size(&self, value: Value) -> u64 {
        self.cells[value.index()].size
    }

    pub fn text(&self, value: Value) -> String {
        let mut out = String::new();
        text::write_term(&value, |&value| self.view(value), &mut out);
        out
    }
}

/// What [`Heap::load`] finds at one place of a tree.
pub(super) enum Part<A> {
    Known(Value),
    Term(Functor, A),
}
