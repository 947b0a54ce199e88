//! An explanation as JSON.

use std::borrow::Cow;
use std::io::{self, Write};

use hornflow_analysis::internal::roles::{flow_sites, indicator};
use hornflow_analysis::{Analysis, Procedure};
use hornflow_domain::Interaction;
use serde::{Serialize, Serializer};

use super::{Subject, one_for_each_line};
use crate::json::{self, ProcedureFields};
use crate::places;

/// With `is_one`, the analysis is of one predicate.
pub fn write(out: &mut impl Write, subject: Subject<'_>, is_one: bool) -> io::Result<()> {
    let primary = subject.analysis.procedures().next().filter(|_| is_one);
    let template = primary.map(|primary| subject.roles.template(primary));
    json::write_document(out, &Document { procedures: subject, template })
}

#[derive(Serialize)]
struct Document<'a> {
    #[serde(serialize_with = "entries")]
    procedures: Subject<'a>,
    template: Option<String>,
}

/// Makes each entry as it is written.
fn entries<S: Serializer>(subject: &Subject<'_>, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(subject.analysis.procedures().map(|one| Entry::new(*subject, one)))
}

#[derive(Serialize)]
struct Entry<'a> {
    #[serde(flatten)]
    procedure: ProcedureFields<'a>,
    conventional_order: Vec<usize>,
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
    exact: bool,
    influences: Vec<Influence>,
}

#[derive(Serialize)]
struct Influence {
    position: usize,
    kind: &'static str,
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
    fn new(subject: Subject<'a>, procedure: Procedure<'a>) -> Entry<'a> {
        let Subject { analysis, roles, conventions } = subject;
        let order = conventions.order(procedure);
        let (names, modes) = (procedure.argument_names(), procedure.modes());
        let arguments = roles.of(procedure).into_iter().enumerate().map(|(at, role)| Argument {
            position: at + 1,
            name: names[at],
            mode: modes[at].as_str(),
            role: role.role().as_str(),
            related: role.related().iter().map(|other| other + 1).collect(),
            description: role.description().to_owned(),
            exact: role.is_exact(),
            influences: Vec::from_iter(role.influences().iter().map(|&(other, influence)| {
                Influence { position: other as usize + 1, kind: influence.as_str() }
            })),
        });
        let interactions = procedure.profile().interactions().iter();
        Entry {
            procedure: ProcedureFields::of(procedure),
            conventional_order: order
                .permutation()
                .old_positions()
                .iter()
                .map(|at| at + 1)
                .collect(),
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
