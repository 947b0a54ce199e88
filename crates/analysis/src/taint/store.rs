//! Data that outlives a call: the database, global variables, records, flags and messages.

use hashbrown::HashMap;
use hornflow_ir::Program;
use hornflow_ir::internal::builtins::{Access, Store};
use hornflow_ir::internal::model::{Callee, Op, PredId};
use hornflow_syntax::Symbol;

use super::clause::ClauseView;
use super::graph::{Doubt, EdgeKind, Leak, Node, ValueGraph};
use super::shapes::Shapes;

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

pub(super) struct Stores {
    cells: HashMap<Cell, Node>,
    /// The modules that declare a dynamic predicate of each name and arity.
    declared: HashMap<(Symbol, u32), Vec<Symbol>>,
    /// For the current clause, once it is needed.
    shapes: Option<Shapes>,
}

impl Stores {
    pub fn new(program: &Program) -> Stores {
        let mut declared = HashMap::<_, Vec<_>>::new();
        for predicate in program.predicates.iter().filter(|predicate| predicate.dynamic) {
            declared.entry((predicate.name, predicate.arity)).or_default().push(predicate.module);
        }
        Stores { cells: HashMap::new(), declared, shapes: None }
    }

    pub fn start_clause(&mut self) {
        self.shapes = None;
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
        if module.is_none() && database.is_none() && access.is_none() {
            return;
        }
        let shapes = self.shapes.get_or_insert_with(|| Shapes::of(view));
        let mut site = Site { program, graph, view, atom, shapes, cells: &mut self.cells };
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
    shapes: &'a Shapes,
    cells: &'a mut HashMap<Cell, Node>,
}

impl Site<'_> {
    fn node(&mut self, cell: Cell) -> Node {
        *self.cells.entry(cell).or_insert_with(|| self.graph.add_node(None))
    }

    /// `assert`, `retract` and their kin, argument by argument where the head is in sight.
    fn clause(&mut self, kind: EdgeKind, declared: &HashMap<(Symbol, u32), Vec<Symbol>>) {
        let Site { program, view, shapes, atom, .. } = *self;
        if kind == EdgeKind::Store
            && let Some((node, _)) = shapes.body(view, atom).and_then(|rule| view.operand(rule, 2))
        {
            self.graph.leaks.push(Leak { node, point: view.point(atom), doubt: Doubt::Rule });
        }
        let mut transfer = |cell, atom, position| match kind {
            EdgeKind::Store => self.write(Store::Database, cell, atom, position),
            _ => self.read(Store::Database, cell, atom, position),
        };
        let Some((head, qualifier)) = shapes.head(program, view, atom, 0) else {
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

    fn keyed(&mut self, access: &Access) {
        let key =
            access.key.and_then(|key| self.shapes.name(self.program, self.view, self.atom, key));
        let cell = key.map(|key| Cell::Keyed(access.store, key));
        access
            .reads
            .into_iter()
            .for_each(|position| self.read(access.store, cell, self.atom, position));
        access
            .writes
            .into_iter()
            .for_each(|position| self.write(access.store, cell, self.atom, position));
    }

    /// Keeps an operand of `atom`, in a cell that may be known only at run time.
    fn write(&mut self, store: Store, cell: Option<Cell>, atom: usize, position: usize) {
        let Some((value, _)) = self.view.operand(atom, position) else { return };
        let doubt = if cell.is_some() { Doubt::Order } else { Doubt::Key };
        for cell in [cell.unwrap_or(Cell::Anywhere(store)), Cell::Everything(store)] {
            let cell = self.node(cell);
            self.graph.add_edge(value, cell, EdgeKind::Store, self.view.point(self.atom)).doubt =
                Some(doubt);
        }
    }

    fn read(&mut self, store: Store, cell: Option<Cell>, atom: usize, position: usize) {
        let cells = match cell {
            Some(cell) => vec![(cell, None), (Cell::Anywhere(store), None)],
            None => vec![(Cell::Everything(store), Some(Doubt::Key))],
        };
        for value in self.shapes.bound_by(self.view, self.atom, atom, position) {
            for &(cell, doubt) in &cells {
                let cell = self.node(cell);
                self.graph
                    .add_edge(cell, value, EdgeKind::Load, self.view.point(self.atom))
                    .doubt = doubt;
            }
        }
    }
}
