//! What a picture shows, whatever its format.

use std::collections::VecDeque;

use hornflow_analysis::{Analysis, Procedure};
use hornflow_ir::internal::model::PredId;
use hornflow_ir::{Mode, Program};
use serde::{Serialize, Serializer};

use crate::labels;
use crate::places::{file_and_line, qualified_name};
use crate::text::safe;

/// All its text is safe for a terminal.
#[derive(Serialize)]
pub struct Graph {
    pub title: String,
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
}

#[derive(Serialize)]
pub struct Node {
    pub label: String,
    pub kind: Kind,
    /// An argument's position and mode, or a predicate's place.
    pub detail: String,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Input,
    Output,
    Predicate,
    /// A predicate in a file that is not reported on.
    Library,
}

#[derive(Serialize)]
pub struct Edge {
    #[serde(serialize_with = "from_one")]
    pub from: usize,
    #[serde(serialize_with = "from_one")]
    pub to: usize,
    pub label: String,
}

fn from_one<S: Serializer>(index: &usize, serializer: S) -> Result<S::Ok, S::Error> {
    (index + 1).serialize(serializer)
}

impl Graph {
    /// The arguments, and an edge for each interaction.
    pub fn of_flows(analysis: &Analysis<'_>, procedure: Procedure<'_>) -> Graph {
        let modes: Vec<_> = procedure.modes().iter().map(|mode| mode.as_str()).collect();
        let caveat = if procedure.is_exact() { "" } else { ", approximate" };
        let title =
            format!("{} ({}){caveat}", qualified_name(procedure.predicate()), modes.join(", "));
        let node = |((name, &mode), position): ((&str, &Mode), usize)| Node {
            label: safe(name).into_owned(),
            kind: if mode == Mode::In { Kind::Input } else { Kind::Output },
            detail: format!("{position} {}", mode.as_str()),
        };
        let nodes = procedure
            .argument_names()
            .into_iter()
            .zip(procedure.modes())
            .zip(1..)
            .map(node)
            .collect();
        let flows = procedure.profile().interactions().iter();
        let edges = flows.map(|flow| Edge {
            from: flow.from(),
            to: flow.to(),
            label: labels::line(analysis, flow.points()),
        });
        Graph { title, nodes, edges: edges.collect() }
    }

    /// The calls from `root` down to a depth, or else those of every reported predicate.
    pub fn of_calls(program: &Program, root: Option<PredId>, depth: usize) -> Graph {
        let all = (0..program.predicates.len()).map(PredId::new);
        let mut shown: Vec<PredId> = root.map_or_else(
            || all.filter(|&id| program.predicate(id).reported).collect(),
            |root| vec![root],
        );
        let mut node_of = vec![None; program.predicates.len()];
        shown.iter().enumerate().for_each(|(node, id)| node_of[id.index()] = Some(node));
        let mut queue: VecDeque<_> = (0..shown.len()).map(|node| (node, 0)).collect();
        let mut edges = Vec::new();
        while let Some((from, level)) = queue.pop_front().filter(|&(_, level)| level < depth) {
            for callee in program.calls().get(shown[from].0).iter().copied().map(PredId) {
                let to = *node_of[callee.index()].get_or_insert_with(|| {
                    queue.extend(
                        program.predicate(callee).reported.then_some((shown.len(), level + 1)),
                    );
                    shown.push(callee);
                    shown.len() - 1
                });
                edges.push(Edge { from, to, label: String::new() });
            }
        }
        let nodes = shown.iter().map(|&id| program.predicate(id)).map(|predicate| Node {
            label: qualified_name(predicate),
            kind: if predicate.reported { Kind::Predicate } else { Kind::Library },
            detail: file_and_line(&program.project, predicate.place),
        });
        let title = root.map_or("calls".to_owned(), |root| {
            format!("calls from {}", qualified_name(program.predicate(root)))
        });
        Graph { title, nodes: nodes.collect(), edges }
    }
}
