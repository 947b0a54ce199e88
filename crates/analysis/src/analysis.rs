//! The profiles of a program.

use std::cell::RefCell;
use std::fmt;
use std::sync::OnceLock;

use hornflow_domain::{Functor, Operation, OperationTable, Profile, Psi};
use hornflow_ir::Program;
use hornflow_ir::internal::model::{Atom, Op, ProcId, Procedures};

use crate::Procedure;
use crate::dataflow::fixpoint::Solver;
use crate::dataflow::schedule::CallGraph;
use crate::names::Namer;
use crate::order::OrderCache;

thread_local! {
    static SOLVER: RefCell<Solver> = RefCell::default();
}

/// The profile of every procedure that a program reports on.
pub struct Analysis<'p> {
    program: &'p Program,
    flat: &'p Procedures,
    roots: Vec<ProcId>,
    graph: CallGraph<'p>,
    table: OperationTable,
    outcomes: Vec<OnceLock<Outcome>>,
    order_cache: OrderCache,
    namer: Namer<'p>,
}

struct Outcome {
    profile: Profile,
    psi: Psi,
    psi_budget_exhausted: bool,
}

impl<'p> Analysis<'p> {
    /// Analyses the predicates of the given files and all that they call, on the current rayon pool.
    pub fn new(program: &'p Program) -> Analysis<'p> {
        let flat = program.procedures();
        let is_reported = |&id: &ProcId| program.predicate(flat.get(id).predicate).reported;
        Analysis::of(program, (0..flat.list.len()).map(ProcId::new).filter(is_reported))
    }

    /// The procedures in the order of the files and their text. Each predicate's primary one is first.
    pub fn procedures(&self) -> impl ExactSizeIterator<Item = Procedure<'_>> {
        self.roots.iter().map(|&id| self.procedure(id))
    }

    /// The operation at a program point. There is none at a test or at a unification with a
    /// constant, which pass no data on, and none at a point that was not analysed.
    pub fn operation(&self, point: u32) -> Option<Operation<'p>> {
        let is_point = (1..=self.flat.points).contains(&point);
        let (id, _, atom) = is_point.then(|| self.flat.locate(point))?;
        self.graph.reaches(id).then(|| self.operation_of(id, atom))?
    }
}

#[doc(hidden)]
impl<'p> Analysis<'p> {
    /// Analyses `roots` and all that they call.
    pub fn of(program: &'p Program, roots: impl IntoIterator<Item = ProcId>) -> Analysis<'p> {
        let flat = program.procedures();
        let _span = tracing::info_span!("analyse").entered();
        let roots: Vec<ProcId> = roots.into_iter().collect();
        let outcomes = flat.list.iter().map(|_| OnceLock::new()).collect();
        let (graph, table) = rayon::join(
            || CallGraph::new(flat, roots.iter().copied()),
            || OperationTable::new(flat.points),
        );
        let (order_cache, namer) = (OrderCache::default(), Namer::new(program));
        let analysis =
            Analysis { program, flat, roots, graph, table, outcomes, order_cache, namer };
        analysis.graph.bottom_up(|component| {
            analysis.graph.members_after(component).for_each(|next| flat.get(next).prefetch());
            SOLVER.with_borrow_mut(|solver| solver.solve(&analysis, component));
        });
        tracing::debug!(components = analysis.graph.components(), points = flat.points, "analysed");
        analysis
    }

    #[inline]
    pub fn program(&self) -> &'p Program {
        self.program
    }

    #[inline]
    pub fn flat(&self) -> &'p Procedures {
        self.flat
    }

    /// The procedures that were asked for.
    pub fn roots(&self) -> &[ProcId] {
        &self.roots
    }

    #[inline]
    pub fn graph(&self) -> &CallGraph<'p> {
        &self.graph
    }

    #[inline]
    pub fn table(&self) -> &OperationTable {
        &self.table
    }

    pub fn procedure(&self, id: ProcId) -> Procedure<'_> {
        Procedure::new(self, id)
    }

    /// The profile of a procedure that the roots reach.
    #[inline]
    pub fn profile(&self, id: ProcId) -> &Profile {
        &self.outcome(id).profile
    }

    #[inline]
    pub fn psi(&self, id: ProcId) -> Psi {
        self.outcome(id).psi
    }

    pub fn psi_budget_exhausted(&self, id: ProcId) -> bool {
        self.outcome(id).psi_budget_exhausted
    }

    /// The operation of an atom of `caller`, if it is of a kind that passes data on.
    pub fn operation_of(&self, caller: ProcId, atom: &Atom) -> Option<Operation<'p>> {
        Some(match atom.op {
            Op::Assign => Operation::Assign,
            Op::Construct(of) if of.arity > 0 => {
                Operation::Construct(Functor::new(of.name.as_str(), of.arity))
            }
            Op::Deconstruct(of) if of.arity > 0 => {
                Operation::Deconstruct(Functor::new(of.name.as_str(), of.arity))
            }
            Op::Call(callee) if self.graph.are_together(caller, callee) => Operation::Recursive,
            Op::Call(callee) => Operation::Call(self.psi(callee)),
            Op::External { callee, arity } => {
                Operation::External(Functor::new(self.program.callee_name(callee).as_str(), arity))
            }
            _ => return None,
        })
    }

    pub(crate) fn namer(&self) -> &Namer<'p> {
        &self.namer
    }

    pub(crate) fn order_cache(&self) -> &OrderCache {
        &self.order_cache
    }

    pub(crate) fn record(&self, point: u32, caller: ProcId, atom: &Atom) {
        // A test has an edge only where it fills a hole.
        let operation = self.operation_of(caller, atom).unwrap_or(Operation::Assign);
        self.table.record(point, operation);
    }

    pub(crate) fn finish(&self, id: ProcId, profile: Profile) {
        let (psi, psi_budget_exhausted) = Psi::search(&profile);
        self.outcomes[id.index()].get_or_init(|| Outcome { profile, psi, psi_budget_exhausted });
    }

    #[inline]
    fn outcome(&self, id: ProcId) -> &Outcome {
        self.outcomes[id.index()].get().expect("the procedure has been analysed")
    }
}

impl fmt::Debug for Analysis<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.procedures()).finish()
    }
}
