//! What the page shows of one predicate.

use hashbrown::HashSet;
use hornflow_analysis::internal::roles::{
    CallOnFlow, Influence, RankedFlows, calls_on_flows, flow_sites,
};
use hornflow_analysis::{ArgumentRole, Procedure};
use hornflow_domain::Interaction;
use hornflow_ir::internal::model::{Place, Predicate};
use hornflow_syntax::Span;
use serde::Serialize;

use super::{Range, Report, range};
use crate::labels;
use crate::text::safe;

/// The most flows of one procedure that are drawn. The others are counted.
const MOST_FLOWS: usize = 200;

#[derive(Serialize)]
pub struct PredicateData<'a> {
    names: Vec<&'a str>,
    /// Runs of neighbouring clauses.
    text: Vec<Range>,
    template: String,
    procedures: Vec<ProcedureData>,
    callees: &'a [usize],
    callers: &'a [usize],
}

#[derive(Serialize)]
struct ProcedureData {
    modes: Vec<&'static str>,
    source: &'static str,
    roles: Vec<String>,
    flows: Vec<FlowData>,
    undrawn: usize,
    /// The interactions whose ends only meet in a call.
    idle: usize,
    approximations: Vec<(String, u32)>,
}

#[derive(Serialize)]
struct FlowData {
    from: usize,
    to: usize,
    kind: &'static str,
    label: String,
    places: Vec<Range>,
    steps: Vec<Step>,
    deeper: usize,
}

/// Where a flow goes on in a callee.
#[derive(Serialize)]
struct Step {
    predicate: usize,
    mode: String,
    flow: Option<(usize, usize)>,
}

fn mode_names(procedure: Procedure<'_>) -> Vec<&'static str> {
    procedure.modes().iter().map(|mode| mode.as_str()).collect()
}

impl Report<'_> {
    pub(super) fn predicate(&self, index: usize) -> PredicateData<'_> {
        let ids = self.analysis.flat().of(self.shown[index]);
        let procedures: Vec<_> = ids.map(|id| self.analysis.procedure(id)).collect();
        let roles: Vec<_> = procedures.iter().map(|&procedure| self.roles.of(procedure)).collect();
        let with_roles = procedures.iter().zip(&roles);
        PredicateData {
            names: procedures[0].argument_names(),
            text: self.text(procedures[0].predicate()),
            template: self.roles.template_with(procedures[0], &roles[0]),
            procedures: with_roles
                .map(|(&procedure, roles)| self.procedure(procedure, roles))
                .collect(),
            callees: &self.callees[index],
            callers: &self.callers[index],
        }
    }

    fn text(&self, predicate: &Predicate) -> Vec<Range> {
        let runs = predicate
            .definition
            .clauses
            .chunk_by(|one, next| one.file == next.file && one.item + 1 == next.item);
        runs.map(|run| {
            let (id, file) = (run[0].file, self.program.project.file(run[0].file));
            let (first, last) =
                (file.items[run[0].item as usize], file.items[run[run.len() - 1].item as usize]);
            // A clause is shown with the comments between it and the item before it.
            let before =
                (run[0].item as usize).checked_sub(1).map_or(0, |item| file.items[item].span.end());
            let above = &file.comments
                [..file.comments.partition_point(|comment| comment.end() <= first.span.start())];
            let mut start = first.span.start();
            for comment in
                above.iter().rev().take_while(|comment| comment.start() > before || before == 0)
            {
                let is_near = file.source.line(start) - file.source.line(comment.end())
                    <= if start == first.span.start() { 2 } else { 1 };
                if !is_near
                    || before > 0 && file.source.line(comment.start()) == file.source.line(before)
                {
                    break;
                }
                start = comment.start();
            }
            range(Place { file: id, span: Span::new(start, last.span.end()) })
        })
        .collect()
    }

    fn procedure(&self, procedure: Procedure<'_>, roles: &[ArgumentRole]) -> ProcedureData {
        let RankedFlows { first, active, idle } = RankedFlows::new(procedure, roles, MOST_FLOWS);
        let (drawn, kinds): (Vec<_>, Vec<_>) =
            first.into_iter().filter_map(|(flow, kind)| Some((flow, kind?))).unzip();
        let calls = calls_on_flows(self.analysis, procedure.id(), &drawn);
        let flow = |at: usize| self.flow(procedure, drawn[at], kinds[at], &calls[at]);
        let mut reasons = HashSet::new();
        let approximations =
            procedure.approximations().map(|(why, at)| (self.prose(&why), at.line()));
        ProcedureData {
            modes: mode_names(procedure),
            source: procedure.mode_source().as_str(),
            roles: roles.iter().map(|role| safe(role.description()).into_owned()).collect(),
            flows: (0..drawn.len()).map(flow).collect(),
            undrawn: active - drawn.len(),
            idle,
            approximations: approximations.filter(|one| reasons.insert(one.clone())).collect(),
        }
    }

    fn flow(
        &self,
        procedure: Procedure<'_>,
        flow: &Interaction,
        kind: Influence,
        calls: &[CallOnFlow],
    ) -> FlowData {
        let mut found = flow_sites(self.analysis, procedure.id(), flow);
        found.places.extend(calls.iter().map(|call| call.place));
        found.places.sort_unstable();
        found.places.dedup();
        FlowData {
            from: flow.from(),
            to: flow.to(),
            kind: kind.as_str(),
            label: labels::line(self.analysis, flow.points()),
            places: found.places.into_iter().map(range).collect(),
            steps: self.steps(procedure, calls),
            deeper: found.points_in_callees,
        }
    }

    /// The flows that the page draws in the callees, or else just their modes.
    fn steps(&self, caller: Procedure<'_>, calls: &[CallOnFlow]) -> Vec<Step> {
        let is_drawn = |call: &CallOnFlow| {
            call.through.is_some_and(|(from, to)| self.roles.joins(call.callee, from, to))
        };
        let entered: HashSet<_> =
            calls.iter().filter(|it| is_drawn(it)).map(|it| it.callee).collect();
        let mut seen = HashSet::new();
        let step = |call: &CallOnFlow| {
            let (callee, flow) =
                (self.analysis.procedure(call.callee), call.through.filter(|_| is_drawn(call)));
            let is_wanted =
                call.callee != caller.id() && (flow.is_some() || !entered.contains(&call.callee));
            let predicate = self.index_of(callee.flat().predicate)?;
            (is_wanted && seen.insert((call.callee, flow))).then(|| Step {
                predicate,
                mode: mode_names(callee).join(","),
                flow,
            })
        };
        calls.iter().filter_map(step).collect()
    }
}
