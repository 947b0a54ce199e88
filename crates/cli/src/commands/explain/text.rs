//! An explanation for reading. It stays short however large the predicate is.

use std::io::{self, Write};

use hornflow_analysis::internal::roles::{flow_sites, in_words, indicator};
use hornflow_analysis::{Analysis, ArgumentRole, Procedure, Roles};
use hornflow_domain::Interaction;
use hornflow_ir::Mode;
use unicode_width::UnicodeWidthStr;

use super::one_for_each_line;
use crate::places::{self, Approximation};
use crate::style::Styles;
use crate::text::{count, safe, safe_lines};

const MOST_FLOWS: usize = 16;
const MOST_LINES: usize = 6;

pub fn write(
    out: &mut impl Write,
    analysis: &Analysis<'_>,
    roles: &Roles<'_>,
    styles: Styles,
) -> io::Result<()> {
    for procedure in analysis.procedures() {
        let names = procedure.argument_names();
        let block = Block { analysis, procedure, styles, names, roles: roles.of(procedure) };
        block.arguments(out)?;
        Approximation::write_list(out, &Vec::from_iter(Approximation::all_of(procedure)), styles)?;
        writeln!(out)?;
        if procedure.is_primary() {
            block.flows(out)?;
        }
    }
    match analysis.procedures().next() {
        Some(primary) => write!(out, "{}", safe_lines(&roles.template(primary))),
        None => Ok(()),
    }
}

struct Block<'a> {
    analysis: &'a Analysis<'a>,
    procedure: Procedure<'a>,
    styles: Styles,
    names: Vec<&'a str>,
    roles: Vec<ArgumentRole>,
}

impl Block<'_> {
    fn arguments(&self, out: &mut impl Write) -> io::Result<()> {
        let (Styles { name, dim, input, output, .. }, predicate) =
            (self.styles, self.procedure.predicate());
        let place = places::file_and_line(&self.analysis.program().project, predicate.place);
        let (title, source) =
            (places::qualified_name(predicate), self.procedure.mode_source().as_str());
        let further = if self.procedure.is_primary() { "" } else { "further " };
        writeln!(out, "{name}{title}{name:#}  {dim}{place}  ({further}modes {source}){dim:#}")?;
        let digits = self.names.len().to_string().len();
        let widest = self.names.iter().map(|name| name.width()).max().unwrap_or(0);
        for (at, &mode) in self.procedure.modes().iter().enumerate() {
            let style = if mode == Mode::In { input } else { output };
            let (number, gap) = (at + 1, widest - self.names[at].width());
            write!(out, "  {number:>digits$}  {}{:gap$}  ", safe(self.names[at]), "")?;
            writeln!(
                out,
                "{style}{:3}{style:#}  {}",
                mode.as_str(),
                safe(self.roles[at].description())
            )?;
        }
        Ok(())
    }

    /// Writes the flows, with those that carry data first.
    fn flows(&self, out: &mut impl Write) -> io::Result<()> {
        let mut flows: Vec<_> = self.procedure.profile().interactions().iter().collect();
        flows.sort_by_key(|flow| self.only_decides(flow));
        flows.iter().take(MOST_FLOWS).try_for_each(|flow| self.flow(out, flow))?;
        if flows.len() > MOST_FLOWS {
            let more = count(flows.len() - MOST_FLOWS, "more flow");
            writeln!(out, "  {more}; `--format json` lists all\n")?;
        }
        Ok(())
    }

    /// A profile joins each input of a call to each output, even where no data passes.
    fn only_decides(&self, flow: &Interaction) -> bool {
        self.procedure.modes()[flow.from()] == Mode::In
            && !self.roles[flow.from()].related().contains(&flow.to())
    }

    fn flow(&self, out: &mut impl Write, flow: &Interaction) -> io::Result<()> {
        let (Styles { accent, dim, .. }, program) = (self.styles, self.analysis.program());
        let (project, found) =
            (&program.project, flow_sites(self.analysis, self.procedure.id(), flow));
        let (from, to) = (safe(self.names[flow.from()]), safe(self.names[flow.to()]));
        write!(out, "  {accent}{from} → {to}{accent:#}")?;
        if self.only_decides(flow) {
            write!(out, "  {dim}(they meet in a call, but no data passes){dim:#}")?;
        }
        writeln!(out)?;

        let lines = one_for_each_line(project, found.places);
        let shown = &lines[..if lines.len() > MOST_LINES + 1 { MOST_LINES } else { lines.len() }];
        let label = |place| match place {
            hornflow_ir::internal::model::Place { file, .. }
                if file == self.procedure.predicate().place.file =>
            {
                places::line(project, place).to_string()
            }
            _ => places::file_and_line(project, place),
        };
        let width = shown.iter().map(|&place| label(place).len()).max().unwrap_or(0);
        for &place in shown {
            writeln!(
                out,
                "    {dim}{:>width$} |{dim:#} {}",
                label(place),
                places::line_text(project, place)
            )?;
        }
        let mut rest = Vec::new();
        if shown.len() < lines.len() {
            rest.push(count(lines.len() - shown.len(), "more line"));
        }
        if found.points_in_callees > 0 {
            let names: Vec<_> =
                found.callees.iter().map(|&id| indicator(program.predicate(id))).collect();
            let callees =
                if names.is_empty() { "other modes".to_owned() } else { in_words(&names, "and") };
            rest.push(format!(
                "{} under {}",
                count(found.points_in_callees, "point"),
                safe(&callees)
            ));
        }
        if !rest.is_empty() {
            let (from, to) = (flow.from() + 1, flow.to() + 1);
            writeln!(
                out,
                "    {dim}and {} (slice --from {from} --to {to}){dim:#}",
                rest.join(", and ")
            )?;
        }
        writeln!(out)
    }
}
