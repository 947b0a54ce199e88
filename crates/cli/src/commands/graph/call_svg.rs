//! The call graph in columns, callers left of their callees. It takes near-linear time.

use std::io::{self, Write};

use super::model::Graph;
use super::svg::{self, MARGIN, NODE_HEIGHT};

const ROW: i64 = NODE_HEIGHT + 12;
const GAP: i64 = 70;

/// Each node's column: the longest path to it, leaving out the calls that close a cycle.
fn columns(callees: &[Vec<usize>], callers: &[Vec<usize>]) -> Vec<usize> {
    let (mut seen, mut finished) = (vec![false; callees.len()], Vec::new());
    let entries = (0..callees.len()).filter(|&node| callers[node].is_empty());
    for root in entries.chain(0..callees.len()) {
        let mut stack = Vec::from_iter(
            (!std::mem::replace(&mut seen[root], true)).then(|| (root, callees[root].iter())),
        );
        while let Some((node, rest)) = stack.last_mut() {
            match rest.find(|&&next| !std::mem::replace(&mut seen[next], true)) {
                Some(&next) => stack.push((next, callees[next].iter())),
                None => {
                    finished.push(*node);
                    stack.pop();
                }
            }
        }
    }
    let mut column: Vec<Option<usize>> = vec![None; callees.len()];
    for &node in finished.iter().rev() {
        column[node] = Some(
            callers[node]
                .iter()
                .filter_map(|&caller| column[caller])
                .max()
                .map_or(0, |left| left + 1),
        );
    }
    column.into_iter().flatten().collect()
}

/// Each node's top left corner. A node lies as near to the mean of its callers as there is room.
fn corners(graph: &Graph) -> Vec<(i64, i64)> {
    let (mut callees, mut callers) =
        (vec![Vec::new(); graph.nodes.len()], vec![Vec::new(); graph.nodes.len()]);
    for edge in graph.edges.iter().filter(|edge| edge.from != edge.to) {
        callees[edge.from].push(edge.to);
        callers[edge.to].push(edge.from);
    }
    let column = columns(&callees, &callers);
    let mut nodes: Vec<usize> = (0..graph.nodes.len()).collect();
    nodes.sort_by_key(|&node| (column[node], callees[node].is_empty()));
    let (mut corners, mut x) = (vec![(0, 0); nodes.len()], MARGIN);
    for members in nodes.chunk_by(|&one, &other| column[one] == column[other]) {
        let wish = |&node: &usize| {
            let placed = callers[node].iter().filter(|&&caller| column[caller] < column[node]);
            let (sum, count) =
                placed.fold((0, 0), |(sum, count), &caller| (sum + corners[caller].1, count + 1));
            (sum / count.max(1), node)
        };
        let mut wishes: Vec<_> = members.iter().map(wish).collect();
        wishes.sort_by_key(|&(y, _)| y);
        let mut free = MARGIN;
        for (y, node) in wishes {
            corners[node] = (x, y.max(free));
            free = y.max(free) + ROW;
        }
        x += members.iter().map(|&node| svg::node_width(&graph.nodes[node])).max().unwrap_or(0)
            + GAP;
    }
    corners
}

pub fn write(out: &mut impl Write, graph: &Graph) -> io::Result<()> {
    let corners = corners(graph);
    let right = |node: usize| corners[node].0 + svg::node_width(&graph.nodes[node]);
    let width = (0..corners.len()).map(right).max().unwrap_or(0) + GAP / 2 + MARGIN;
    let height = corners.iter().map(|corner| corner.1).max().unwrap_or(0) + NODE_HEIGHT + MARGIN;
    svg::open(out, &graph.title, width, height)?;
    writeln!(out, r##"<g class="edge" fill="none" stroke="#59636e" marker-end="url(#tip)">"##)?;
    for edge in &graph.edges {
        let (x, y) = (right(edge.from), corners[edge.from].1 + NODE_HEIGHT / 2);
        let (to_x, to_y) = (corners[edge.to].0, corners[edge.to].1 + NODE_HEIGHT / 2);
        if edge.from == edge.to {
            writeln!(out, r#"<path d="M{x} {}c26 -10 26 22 0 12"/>"#, y - 6)?;
        } else if to_x > x {
            writeln!(
                out,
                r#"<path d="M{x} {y}C{} {y} {} {to_y} {to_x} {to_y}"/>"#,
                (x + to_x) / 2,
                to_x - GAP / 2
            )?;
        } else {
            // A call that closes a cycle runs back, from below one box to below the other.
            let (x, y, to_x, to_y) = (
                corners[edge.from].0 + 12,
                y + NODE_HEIGHT / 2,
                right(edge.to) - 12,
                to_y + NODE_HEIGHT / 2,
            );
            writeln!(
                out,
                r#"<path stroke-dasharray="4 3" d="M{x} {y}C{} {} {} {} {to_x} {to_y}"/>"#,
                x - 20,
                y + 20,
                to_x + 20,
                to_y + 20
            )?;
        }
    }
    writeln!(out, "</g>")?;
    graph.nodes.iter().zip(&corners).try_for_each(|(node, &(x, y))| svg::node(out, node, x, y))?;
    svg::close(out)
}
