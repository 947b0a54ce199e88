//! Flows as the paper draws them: zigzag arrows under their operations.
//!
//! Each argument has a lane and each flow a row, so no two arrows or labels meet.

use std::io::{self, Write};

use super::model::{Edge, Graph};
use super::svg::{self, MARGIN, NODE_HEIGHT};
use crate::text::markup;

const ROW: i64 = 42;
/// The title, the positions and the arguments.
const HEADING: i64 = 46 + NODE_HEIGHT;
const ZIGZAG: i64 = 6;

/// Where each argument's lane runs. Lanes are far enough apart for the labels between them.
fn lanes(graph: &Graph) -> Vec<i64> {
    let mut ending_at = vec![Vec::new(); graph.nodes.len()];
    graph.edges.iter().for_each(|edge| ending_at[edge.from.max(edge.to)].push(edge));
    let mut lanes: Vec<i64> = Vec::new();
    let mut free = MARGIN;
    for (node, edges) in graph.nodes.iter().zip(ending_at) {
        let half = svg::node_width(node).max(56) / 2;
        let fits_label =
            |edge: &&Edge| lanes[edge.from.min(edge.to)] + svg::text_width(&edge.label) + 32;
        let lane = edges.iter().map(fits_label).fold(free + half, i64::max);
        lanes.push(lane);
        free = lane + half + MARGIN;
    }
    lanes
}

fn height(graph: &Graph) -> i64 {
    HEADING + ROW * graph.edges.len() as i64 + 2 * MARGIN
}

/// One picture, with the graphs below each other.
pub fn write(out: &mut impl Write, graphs: &[Graph]) -> io::Result<()> {
    let all_lanes: Vec<_> = graphs.iter().map(lanes).collect();
    let width = |(graph, lanes): (&Graph, &Vec<i64>)| {
        let last = lanes
            .last()
            .zip(graph.nodes.last())
            .map_or(0, |(lane, node)| lane + svg::node_width(node).max(56) / 2);
        last.max(MARGIN + svg::text_width(&graph.title)) + MARGIN
    };
    let width = graphs.iter().zip(&all_lanes).map(width).max().unwrap_or(0);
    svg::open(
        out,
        graphs.first().map_or("", |graph| &graph.title),
        width,
        graphs.iter().map(height).sum::<i64>() + MARGIN / 2,
    )?;
    let mut top = MARGIN / 2;
    for (graph, lanes) in graphs.iter().zip(&all_lanes) {
        draw(out, graph, lanes, top)?;
        top += height(graph);
    }
    svg::close(out)
}

fn draw(out: &mut impl Write, graph: &Graph, lanes: &[i64], top: i64) -> io::Result<()> {
    writeln!(
        out,
        r#"<text x="{MARGIN}" y="{}" text-anchor="start" font-weight="bold">{}</text>"#,
        top + 16,
        markup(&graph.title)
    )?;
    let (start, end) = (top + HEADING, top + height(graph) - MARGIN);
    for (node, &lane) in graph.nodes.iter().zip(lanes) {
        writeln!(out, r##"<path class="faint" stroke="#d1d9e0" d="M{lane} {start}V{end}"/>"##)?;
        writeln!(
            out,
            r##"<text class="dim" fill="#59636e" font-size="11" x="{lane}" y="{}">{}</text>"##,
            top + 40,
            markup(&node.detail)
        )?;
        svg::node(out, node, lane - svg::node_width(node) / 2, start - NODE_HEIGHT)?;
    }
    for (edge, row) in graph.edges.iter().zip(1..) {
        let (from, to, y) = (lanes[edge.from], lanes[edge.to], start + row * ROW);
        let (middle, width) = ((from + to) / 2, svg::text_width(&edge.label));
        writeln!(
            out,
            r##"<rect class="paper" fill="#fff" x="{}" y="{}" width="{width}" height="18"/>"##,
            middle - width / 2,
            y - 24
        )?;
        writeln!(out, r#"<text x="{middle}" y="{}">{}</text>"#, y - 10, markup(&edge.label))?;
        // Only the stretch under the label zigzags, so that a long arrow stays a short path.
        let (step, teeth) = (ZIGZAG * (to - from).signum(), (width / (2 * ZIGZAG)).max(1));
        let tooth = format!("l{} -3l{step} 6l{} -3", step / 2, step / 2).repeat(teeth as usize);
        let path = format!("M{from} {y}H{}{tooth}H{to}", middle - teeth * step);
        writeln!(
            out,
            r##"<path class="ink" fill="none" stroke="#1f2328" marker-end="url(#tip)" d="{path}"/>"##
        )?;
    }
    Ok(())
}
