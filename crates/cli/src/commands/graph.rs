//! `hornflow graph`.

mod call_svg;
mod dot;
mod flow_svg;
mod model;
mod svg;

use std::io::{self, Write};

use clap::ValueEnum;
use hornflow_ir::Selector;
use serde::Serialize;

use self::model::Graph;

use crate::context::Context;
use crate::input::InputArgs;
use crate::outcome::{Failure, Status};
use crate::{json, select};

/// Draw a predicate's flows, or the call graph
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,

    /// Draw the flows of this predicate, in each of its modes
    #[arg(long, value_name = "PRED")]
    pred: Option<Selector>,

    /// Draw what that predicate calls instead
    #[arg(long, requires = "pred")]
    calls: bool,

    /// Follow its calls this many levels down
    #[arg(long, value_name = "N", requires = "calls")]
    depth: Option<usize>,

    /// The form of the output
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
enum Format {
    /// For Graphviz
    #[default]
    Dot,
    /// A picture, made without Graphviz
    Svg,
    Text,
    Json,
}

const EXAMPLES: &str = "\
Examples:
  hornflow graph lists.pl --pred append/3 --format svg > append.svg
  hornflow graph src --pred main/0 --calls --depth 3 --format svg > main.svg
  hornflow graph src | dot -Tpdf > calls.pdf";

#[derive(Serialize)]
struct Document<'a> {
    graphs: &'a [Graph],
}

pub fn run(args: Args, context: &Context) -> Result<Status, Failure> {
    let program = args.input.program(context)?;
    let shows_flows = args.pred.is_some() && !args.calls;
    let graphs = if shows_flows {
        let analysis = select::analysis(program, &args.pred)?;
        analysis.procedures().map(|procedure| Graph::of_flows(&analysis, procedure)).collect()
    } else {
        let root =
            args.pred.as_ref().map(|selector| select::predicate(program, selector)).transpose()?;
        vec![Graph::of_calls(program, root, args.depth.unwrap_or(usize::MAX))]
    };
    let mut out = context.stdout();
    match args.format {
        Format::Dot => dot::write(&mut out, &graphs),
        Format::Svg if shows_flows => flow_svg::write(&mut out, &graphs),
        Format::Svg => call_svg::write(&mut out, &graphs[0]),
        Format::Text => write_text(&mut out, &graphs),
        Format::Json => json::write_document(&mut out, &Document { graphs: &graphs }),
    }?;
    out.finish()?;
    Ok(Status::Done)
}

fn write_text(out: &mut impl Write, graphs: &[Graph]) -> io::Result<()> {
    for graph in graphs {
        writeln!(out, "{}", graph.title)?;
        for edge in &graph.edges {
            let line = format!(
                "  {} → {}  {}",
                graph.nodes[edge.from].label, graph.nodes[edge.to].label, edge.label
            );
            writeln!(out, "{}", line.trim_end())?;
        }
    }
    Ok(())
}
