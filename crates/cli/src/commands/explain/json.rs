//! An explanation as JSON.

use std::borrow::Cow;
use std::io::{self, Write};

use hornflow_analysis::internal::roles::{flow_sites, indicator};
use hornflow_analysis::{Analysis, Procedure, Roles};
use hornflow_domain::Interaction;
use serde::Serialize;

use super::one_for_each_line;
use crate::json::{self, ProcedureFields};
use crate::places;

pub fn write(out: &mut impl Write, analysis: &Analysis<'_>, roles: &Roles<'_>) -> io::Result<()> {
    let template = analysis.procedures().next().map(|primary| roles.template(primary));
    let procedures = analysis.procedures().map(|one| Entry::new(analysis, roles, one)).collect();
    json::write_document(out, &Document { procedures, template })
}

#[derive(Serialize)]
struct Document<'a> {
    procedures: Vec<Entry<'a>>,
    template: Option<String>,
}

#[derive(Serialize)]
struct Entry<'a> {
    #[serde(flatten)]
    procedure: ProcedureFields<'a>,
    arguments: Vec<Argument<'a>>,
    interactions: Vec<Flow<'a>>,
}

#[derive(Serialize)]
struct Argument<'a> {
    position: usize,
    name: &'a str,
    mode: &'static str,
    role: &'static str,
    related: Vec<usize>,
    description: String,
}

#[derive(Serialize)]
struct Flow<'a> {
    from: usize,
    to: usize,
    lines: Vec<Line<'a>>,
    callees: Vec<String>,
    points_in_callees: usize,
}

#[derive(Serialize)]
struct Line<'a> {
    file: Cow<'a, str>,
    line: u32,
    text: String,
}

impl<'a> Entry<'a> {
    fn new(analysis: &'a Analysis<'a>, roles: &Roles<'_>, procedure: Procedure<'a>) -> Entry<'a> {
        let (names, modes) = (procedure.argument_names(), procedure.modes());
        let arguments = roles.of(procedure).into_iter().enumerate().map(|(at, role)| Argument {
            position: at + 1,
            name: names[at],
            mode: modes[at].as_str(),
            role: role.role().as_str(),
            related: role.related().iter().map(|other| other + 1).collect(),
            description: role.description().to_owned(),
        });
        let interactions = procedure.profile().interactions().iter();
        Entry {
            procedure: ProcedureFields::of(procedure),
            arguments: arguments.collect(),
            interactions: interactions.map(|flow| Flow::new(analysis, procedure, flow)).collect(),
        }
    }
}

impl<'a> Flow<'a> {
    fn new(analysis: &'a Analysis<'a>, procedure: Procedure<'a>, flow: &Interaction) -> Flow<'a> {
        let (program, found) = (analysis.program(), flow_sites(analysis, procedure.id(), flow));
        let project = &program.project;
        let lines = one_for_each_line(project, found.places).into_iter().map(|place| Line {
            file: project.file(place.file).path.to_string_lossy(),
            line: places::line(project, place),
            text: places::line_text(project, place),
        });
        Flow {
            from: flow.from() + 1,
            to: flow.to() + 1,
            lines: lines.collect(),
            callees: found.callees.iter().map(|&id| indicator(program.predicate(id))).collect(),
            points_in_callees: found.points_in_callees,
        }
    }
}
