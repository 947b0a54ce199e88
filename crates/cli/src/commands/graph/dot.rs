//! Graphs in Graphviz's language.

use std::io::{self, Write};

use super::model::{Graph, Kind};

/// A quoted string. Graphviz reads entities and backslash escapes in labels.
fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;"))
}

pub fn write(out: &mut impl Write, graphs: &[Graph]) -> io::Result<()> {
    writeln!(out, "digraph hornflow {{\n  rankdir=LR;\n  node [shape=box, style=rounded];")?;
    for (graph, number) in graphs.iter().zip(1..) {
        writeln!(
            out,
            "  subgraph cluster_{number} {{\n    label={};\n    color=gray;",
            quoted(&graph.title)
        )?;
        for (node, id) in graph.nodes.iter().zip(1..) {
            let style = match node.kind {
                Kind::Output => ", peripheries=2",
                Kind::Library => ", style=\"rounded,dashed\"",
                Kind::Input | Kind::Predicate => "",
            };
            writeln!(
                out,
                "    n{number}_{id} [label={}, tooltip={}{style}];",
                quoted(&node.label),
                quoted(&node.detail)
            )?;
        }
        for edge in &graph.edges {
            let label = if edge.label.is_empty() {
                String::new()
            } else {
                format!(" [label={}]", quoted(&edge.label))
            };
            writeln!(out, "    n{number}_{} -> n{number}_{}{label};", edge.from + 1, edge.to + 1)?;
        }
        writeln!(out, "  }}")?;
    }
    writeln!(out, "}}")
}
