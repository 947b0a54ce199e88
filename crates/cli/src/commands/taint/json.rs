//! Taint paths as JSON.

use std::io::{self, Write};

use hornflow_analysis::taint::{Caveat, Endpoint};
use hornflow_ir::Project;
use serde::Serialize;

use super::View;
use crate::places::{self, Approximation, Locator, Region};

pub fn write(out: &mut impl Write, view: &View<'_>) -> io::Result<()> {
    let project = &view.program.project;
    let mut locator = Locator::new(project);
    let pair = |source: &Endpoint, sink: &Endpoint, caveats| {
        let ends = [source, sink].map(ToString::to_string);
        Pair::new(project, ends, caveats)
    };
    let flows = view.flows.iter().map(|flow| Flow {
        pair: pair(flow.source(), flow.sink(), flow.caveats()),
        calls_reached: flow.calls_reached(),
        steps: Vec::from_iter(flow.steps().iter().map(|step| Step {
            region: locator.region(step.location().place()),
            kind: step.kind().as_str(),
            depth: step.depth(),
            description: step.description(),
        })),
    });
    let absent = view.absences.iter().map(|one| pair(one.source(), one.sink(), one.caveats()));
    crate::json::write_document(out, &Document { flows: flows.collect(), absent: absent.collect() })
}

#[derive(Serialize)]
struct Document<'a> {
    flows: Vec<Flow<'a>>,
    absent: Vec<Pair<'a>>,
}

#[derive(Serialize)]
struct Pair<'a> {
    source: String,
    sink: String,
    exact: bool,
    approximations: Vec<Approximation<'a>>,
}

impl<'a> Pair<'a> {
    fn new(
        project: &'a Project,
        [source, sink]: [String; 2],
        caveats: &'a [Caveat<'_>],
    ) -> Pair<'a> {
        let approximations = caveats.iter().map(|caveat| Approximation {
            reason: caveat.reason().to_owned(),
            file: project.file(caveat.location().place().file).path.to_string_lossy(),
            line: places::line(project, caveat.location().place()),
        });
        Pair { source, sink, exact: caveats.is_empty(), approximations: approximations.collect() }
    }
}

#[derive(Serialize)]
struct Flow<'a> {
    #[serde(flatten)]
    pair: Pair<'a>,
    calls_reached: usize,
    steps: Vec<Step<'a>>,
}

#[derive(Serialize)]
struct Step<'a> {
    #[serde(flatten)]
    region: Region<'a>,
    kind: &'static str,
    depth: usize,
    description: &'a str,
}
