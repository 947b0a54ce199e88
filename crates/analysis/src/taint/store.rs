//! Data that outlives a call: the database, global variables, records, flags and messages.

use hashbrown::HashMap;
use hornflow_ir::internal::builtins::{Access, Store};
use hornflow_ir::internal::model::{Callee, Generated, Op, PredId, Predicate};
use hornflow_ir::{Mode, Program};
use hornflow_syntax::Symbol;

use super::clause::ClauseView;
use super::graph::{Doubt, EdgeKind, Node, NodeKind, Sharing, ValueGraph};
use super::parts::{Part, Transfer};

/// One place where values are kept.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Cell {
    /// An argument of a dynamic predicate. One that is declared nowhere has no module.
    Argument {
        module: Option<Symbol>,
        name: Symbol,
        arity: u32,
        position: u32,
    },
    Keyed(Store, Symbol),
    /// Holds what was written under a key known only at run time. Every read sees it.
    Anywhere(Store),
    /// Holds all that was written, for the reads whose key is known only at run time.
    Everything(Store),
}

impl Cell {
    /// Where its value lies in a whole fact.
    fn part(self) -> Option<Part> {
        let Cell::Argument { name, arity, position, .. } = self else { return None };
        Some(Part::Field { name, arity, index: position })
    }
}

pub(super) struct Stores {
    cells: HashMap<Cell, Node>,
    /// The modules that declare a dynamic predicate of each name and arity.
    declared: HashMap<(Symbol, u32), Vec<Symbol>>,
}

impl Stores {
    pub fn new(program: &Program) -> Stores {
        let mut declared = HashMap::<_, Vec<_>>::new();
        for predicate in program.predicates.iter().filter(|predicate| predicate.dynamic) {
            declared.entry((predicate.name, predicate.arity)).or_default().push(predicate.module);
        }
        Stores { cells: HashMap::new(), declared }
    }

    /// The node of a dynamic predicate's argument, if anything writes or reads it.
    pub fn argument_of(&self, program: &Program, id: PredId, position: usize) -> Option<Node> {
        let predicate = program.predicate(id);
        let (module, name, arity) = (Some(predicate.module), predicate.name, predicate.arity);
        self.cells.get(&Cell::Argument { module, name, arity, position: position as u32 }).copied()
    }

    /// Adds the edges by which the call at `atom` writes and reads.
    pub fn connect(
        &mut self,
        program: &Program,
        graph: &mut ValueGraph,
        view: &ClauseView<'_>,
        atom: usize,
        callee: Callee,
        arity: u32,
    ) {
        let name = program.callee_name(callee);
        let module = match callee {
            Callee::Defined(id) => {
                Some(program.predicate(id)).filter(|it| it.dynamic).map(|it| Some(it.module))
            }
            Callee::Unknown(_) => Some(None),
            Callee::Builtin(_) | Callee::Variable => None,
        };
        let access = if let Callee::Builtin(id) = callee { id.get().access } else { None };
        let access = access.filter(|access| !access.store.is_in_place());
        let database = access.filter(|access| access.store == Store::Database).and_then(|access| {
            access.writes.map(|_| EdgeKind::Store).or(access.reads.map(|_| EdgeKind::Load))
        });
        let mut site = Site { program, graph, view, atom, cells: &mut self.cells };
        if let Some(accessor) = callee.defined().map(|id| program.predicate(id)) {
            site.accessor(accessor);
        }
        match (database, access, module) {
            (Some(kind), ..) => site.clause(kind, &self.declared),
            (_, Some(access), _) => site.keyed(&access),
            (.., Some(module)) => {
                for position in 0..arity {
                    site.read(
                        Store::Database,
                        Some(Cell::Argument { module, name, arity, position }),
                        atom,
                        position as usize,
                    );
                }
            }
            _ => {}
        }
    }
}

/// One call that writes or reads.
struct Site<'a> {
    program: &'a Program,
    graph: &'a mut ValueGraph,
    view: &'a ClauseView<'a>,
    atom: usize,

    cells: &'a mut HashMap<Cell, Node>,
}

impl Site<'_> {
    fn node(&mut self, cell: Cell) -> Node {
        *self.cells.entry(cell).or_insert_with(|| self.graph.add_node(NodeKind::Unnamed))
    }

    /// `assert`, `retract` and their kin, argument by argument where the head is in sight.
    fn clause(&mut self, kind: EdgeKind, declared: &HashMap<(Symbol, u32), Vec<Symbol>>) {
        let Site { program, view, atom, .. } = *self;
        let mut transfer = |cell, atom, position| match kind {
            EdgeKind::Store => self.write(Store::Database, cell, atom, position),
            _ => self.read(Store::Database, cell, atom, position),
        };
        let Some((head, qualifier)) = view.head(atom, 0) else {
            return transfer(None, atom, 0);
        };
        let (Op::Construct(functor) | Op::Deconstruct(functor)) = view.atoms()[head].op else {
            return;
        };
        let (name, arity) = (functor.name, functor.arity);
        let own = qualifier.unwrap_or(program.predicate(view.procedure.predicate).module);
        // A predicate that the module does not declare is imported, or made by the first assert.
        let modules: Vec<Option<Symbol>> = match declared.get(&(name, arity)) {
            Some(all) if all.contains(&own) => vec![Some(own)],
            Some(all) => all.iter().copied().map(Some).chain([None]).collect(),
            None => vec![None],
        };
        for (module, position) in
            modules.into_iter().flat_map(|module| (0..arity).map(move |at| (module, at)))
        {
            transfer(
                Some(Cell::Argument { module, name, arity, position }),
                head,
                position as usize + 1,
            );
        }
    }

    /// A predicate that `persistent` defines.
    fn accessor(&mut self, predicate: &Predicate) {
        let Predicate { module, arity, generated, .. } = *predicate;
        let Some(Generated::Asserts(name) | Generated::Retracts(name)) = generated else { return };
        for position in 0..arity {
            let cell = Some(Cell::Argument { module: Some(module), name, arity, position });
            if generated == Some(Generated::Asserts(name)) {
                self.write(Store::Database, cell, self.atom, position as usize);
            } else {
                self.read(Store::Database, cell, self.atom, position as usize);
            }
        }
    }

    fn keyed(&mut self, access: &Access) {
        let cell = match access.key {
            Some(key) => self.view.name(self.atom, key).map(|key| Cell::Keyed(access.store, key)),
            // Any thread's queue may be the reader's own.
            None if access.store == Store::Message => None,
            None => Some(Cell::Keyed(access.store, Symbol::new(""))),
        };
        if let Some(position) = access.reads {
            self.read(access.store, cell, self.atom, position);
        }
        let is_sent = |&at: &usize| {
            access.store == Store::Event && self.view.operand(self.atom, at).1 == Mode::In
        };
        if let Some(position) = access.writes.or(access.reads.filter(is_sent)) {
            self.write(access.store, cell, self.atom, position);
        }
    }

    /// Keeps an operand of `atom`, in a cell that may be known only at run time.
    fn write(&mut self, store: Store, cell: Option<Cell>, atom: usize, position: usize) {
        let (value, point) = (self.view.operand(atom, position).0, self.view.point(self.atom));
        let doubt = if cell.is_some() { Doubt::Order } else { Doubt::Key };
        let into_whole = cell.and_then(Cell::part).map_or(Transfer::Keep, Transfer::Put);
        for (cell, transfer) in [
            (cell.unwrap_or(Cell::Anywhere(store)), Transfer::Keep),
            (Cell::Everything(store), into_whole),
        ] {
            let cell = self.node(cell);
            let edge = self.graph.add_edge(value, cell, EdgeKind::Store, point);
            // A global variable keeps the holes of its term, and every reader may fill them.
            if store == Store::Global {
                edge.sharing = Sharing::Yes;
            }
            edge.moving(transfer).doubting(doubt);
        }
    }

    fn read(&mut self, store: Store, cell: Option<Cell>, atom: usize, position: usize) {
        let cells = match cell {
            Some(cell) => {
                let from_whole = cell.part().map_or(Transfer::Keep, Transfer::Take);
                vec![(cell, Transfer::Keep, None), (Cell::Anywhere(store), from_whole, None)]
            }
            None => vec![(Cell::Everything(store), Transfer::Keep, Some(Doubt::Key))],
        };
        let is_whole = self.view.operand(atom, position).1 == Mode::Out;
        for value in self.view.bound_by(self.atom, atom, position) {
            for &(cell, transfer, doubt) in &cells {
                let cell = self.node(cell);
                let edge =
                    self.graph.add_edge(cell, value, EdgeKind::Load, self.view.point(self.atom));
                // The other stores give a copy.
                if matches!(store, Store::Global | Store::Event) {
                    edge.sharing = Sharing::Yes;
                }
                edge.moving(if is_whole { transfer } else { Transfer::Spread }).doubting(doubt);
            }
        }
    }
}
