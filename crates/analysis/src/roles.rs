//! What each argument is for, in words, and the source behind each flow.

mod callers;
mod choices;
mod kinship;
mod links;
mod purity;
mod qualified;
mod recursion;
mod role;
mod sites;
mod spelling;
mod template;
mod trace;
mod usage;
mod visible;
mod wording;

use std::cell::RefCell;
use std::sync::OnceLock;

use hornflow_ir::Mode;
use hornflow_ir::internal::model::ProcId;

use self::kinship::Kinship;
pub(crate) use self::purity::{calls_closure, is_pure, walks_list};
pub use self::role::{ArgumentRole, Influence, Role};
pub use self::sites::{CallOnFlow, FlowSites, RankedFlows, calls_on_flows, flow_sites};
use self::trace::Tracer;
use self::usage::Usage;
use self::visible::Visible;
use crate::{Analysis, Procedure};

thread_local! {
    static TRACER: RefCell<Tracer> = RefCell::default();
}

/// The role of every argument of an [`Analysis`].
///
/// ```
/// use hornflow_analysis::{Analysis, Role, Roles};
/// use hornflow_ir::{Program, Project};
///
/// let text = ":- mode(rev(+, +, -)).
///             rev([], Done, Done).
///             rev([X|Xs], Done, All) :- rev(Xs, [X|Done], All).";
/// let program = Program::new(Project::from_texts([("rev.pl", text)]), &[]);
/// let analysis = Analysis::new(&program);
/// let rev = analysis.procedures().next().unwrap();
/// let roles: Vec<_> = Roles::new(&analysis).of(rev).iter().map(|one| one.role()).collect();
/// assert_eq!(roles, [Role::Walked, Role::Accumulator, Role::Result]);
/// ```
#[derive(Debug)]
pub struct Roles<'a> {
    analysis: &'a Analysis<'a>,
    usages: Vec<OnceLock<Box<[Usage]>>>,
}

impl<'a> Roles<'a> {
    /// Follows every argument through its clauses and callees, on the current rayon pool.
    pub fn new(analysis: &'a Analysis<'a>) -> Roles<'a> {
        let _span = tracing::info_span!("roles").entered();
        let usages = analysis.flat().list.iter().map(|_| OnceLock::new()).collect();
        let roles = Roles { analysis, usages };
        analysis.graph().bottom_up(|component| {
            let solved =
                TRACER.with_borrow_mut(|tracer| recursion::solve(&roles, component, tracer));
            for (member, usages) in analysis.graph().members(component).iter().zip(solved) {
                roles.usages[member.index()].get_or_init(|| usages);
            }
        });
        roles
    }

    /// The role of each argument of a procedure.
    ///
    /// # Panics
    /// If the procedure is of another analysis.
    pub fn of(&self, procedure: Procedure<'_>) -> Vec<ArgumentRole> {
        let (visible, uses) = TRACER.with_borrow_mut(|Tracer { links, .. }| {
            let visible = visible::find(self, procedure, links);
            let shows_use = visible.iter().any(Visible::meets_call);
            (visible, if shows_use { Vec::new() } else { callers::uses(self, procedure, links) })
        });
        wording::describe(procedure, self.usages(procedure.id()), &visible, &uses)
    }

    /// A comment to paste above the predicate: PlDoc with a template for each of its modes, or a
    /// plain comment for Mercury.
    ///
    /// # Panics
    /// If the procedure is of another analysis.
    pub fn template(&self, procedure: Procedure<'_>) -> String {
        self.template_with(procedure, &self.of(procedure))
    }

    /// As [`Roles::template`], for one who has the procedure's roles already.
    #[doc(hidden)]
    pub fn template_with(&self, procedure: Procedure<'_>, roles: &[ArgumentRole]) -> String {
        template::write(self.analysis, procedure, roles)
    }

    /// Whether an interaction of a procedure has an [`Influence`].
    #[doc(hidden)]
    pub fn joins(&self, id: ProcId, from: usize, to: usize) -> bool {
        let modes = self.analysis.procedure(id).modes();
        (modes[from], modes[to]) != (Mode::In, Mode::Out)
            || self.usages(id)[from].flow_to(to as u32) != Kinship::NONE
    }

    fn usages(&self, id: ProcId) -> &[Usage] {
        self.usages[id.index()].get().expect("the procedure has been analysed")
    }

    /// None for a procedure that the analysis does not reach, such as one that only a caller calls.
    fn usage(&self, id: ProcId, position: usize) -> Option<&Usage> {
        self.usages[id.index()].get()?.get(position)
    }
}
