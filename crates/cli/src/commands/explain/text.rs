//! An explanation for reading. It stays short however large the predicate is.

use std::io::{self, Write};

use hornflow_analysis::internal::roles::{Influence, RankedFlows, flow_sites, in_words, indicator};
use hornflow_analysis::{Analysis, ArgumentRole, Conventions, Procedure};
use hornflow_domain::Interaction;
use hornflow_ir::Mode;
use hornflow_ir::internal::model::{Place, PredId};
use rayon::prelude::*;
use unicode_width::UnicodeWidthStr;

use super::{Subject, one_for_each_line};
use crate::labels::atom;
use crate::places::{self, Approximation};
use crate::style::Styles;
use crate::text::{count, safe, safe_lines};

const MOST_FLOWS: usize = 16;
const MOST_LINES: usize = 6;

pub fn write(out: &mut impl Write, subject: Subject<'_>, styles: Styles) -> io::Result<()> {
    let Subject { analysis, roles, .. } = subject;
    let mut template = String::new();
    for procedure in analysis.procedures() {
        let block = Block::new(subject, procedure, styles);
        block.title(out)?;
        if procedure.is_primary() {
            block.neighbours(out)?;
            block.order(out, subject.conventions, true)?;
        }
        block.arguments(out)?;
        Approximation::write_list(out, &Vec::from_iter(Approximation::all_of(procedure)), styles)?;
        writeln!(out)?;
        if procedure.is_primary() {
            block.flows(out)?;
            template = roles.template_with(procedure, &block.roles);
        }
    }
    write!(out, "{}", safe_lines(&template))
}

/// The arguments of every predicate, in its primary mode.
pub fn write_briefly(out: &mut impl Write, subject: Subject<'_>, styles: Styles) -> io::Result<()> {
    const BATCH: usize = 1024;
    let primaries: Vec<_> = subject.analysis.procedures().filter(|one| one.is_primary()).collect();
    let render = |&procedure: &Procedure<'_>| {
        let (mut text, block) = (Vec::new(), Block::new(subject, procedure, styles));
        block.title(&mut text)?;
        block.order(&mut text, subject.conventions, false)?;
        block.arguments(&mut text)?;
        let reasons = Approximation::distinct_of(procedure);
        Approximation::write_list(&mut text, &reasons, styles)?;
        writeln!(text).map(|()| text)
    };
    for batch in primaries.chunks(BATCH) {
        let texts: io::Result<Vec<_>> = batch.par_iter().map(render).collect();
        texts?.iter().try_for_each(|text| out.write_all(text))?;
    }
    writeln!(out, "{}; `--pred` shows one with its flows", count(primaries.len(), "predicate"))
}

struct Block<'a> {
    analysis: &'a Analysis<'a>,
    procedure: Procedure<'a>,
    styles: Styles,
    names: Vec<&'a str>,
    roles: Vec<ArgumentRole>,
}

impl<'a> Block<'a> {
    fn new(subject: Subject<'a>, procedure: Procedure<'a>, styles: Styles) -> Block<'a> {
        let Subject { analysis, roles, .. } = subject;
        let (names, roles) = (procedure.argument_names(), roles.of(procedure));
        Block { analysis, procedure, styles, names, roles }
    }

    fn title(&self, out: &mut impl Write) -> io::Result<()> {
        let (Styles { name, dim, .. }, predicate) = (self.styles, self.procedure.predicate());
        let place = places::file_and_line(&self.analysis.program().project, predicate.place);
        let (title, source) =
            (places::qualified_name(predicate), self.procedure.mode_source().as_str());
        let further = if self.procedure.is_primary() { "" } else { "further " };
        writeln!(out, "{name}{title}{name:#}  {dim}{place}  ({further}modes {source}){dim:#}")
    }

    /// The other predicates with clauses that it is seen to call, and those that call it.
    fn neighbours(&self, out: &mut impl Write) -> io::Result<()> {
        let (program, own) = (self.analysis.program(), self.procedure.flat().predicate.0);
        let callees = program.calls().get(own).to_vec();
        let calls_it = |&id: &u32| program.calls().get(id).contains(&own);
        let callers = (0..program.predicates.len() as u32).filter(calls_it).collect();
        for (lead, ids) in [("calls", callees), ("called by", callers)] {
            let others = ids.into_iter().filter(|&id| id != own);
            let mut names: Vec<_> =
                others.map(|id| indicator(program.predicate(PredId(id)))).collect();
            names.dedup();
            if !names.is_empty() {
                writeln!(out, "  {lead} {}", safe(&in_words(&names, "and")))?;
            }
        }
        Ok(())
    }

    /// The head in the conventional order, and what the written order breaks. Unless `always`, an
    /// order that breaks nothing goes unsaid.
    fn order(
        &self,
        out: &mut impl Write,
        conventions: &Conventions<'_>,
        always: bool,
    ) -> io::Result<()> {
        let (Styles { warning, .. }, repair) = (self.styles, conventions.repair(self.procedure));
        let (order, written) = (
            conventions.order(self.procedure),
            self.procedure.predicate().visible_arity() as usize,
        );
        if written < 2 || order.budget_exhausted() || !always && repair.is_none() {
            return Ok(());
        }
        let positions = order.permutation().old_positions().iter().filter(|&&at| at < written);
        let remark = if positions.clone().is_sorted() { "  (as written)" } else { "" };
        let names = positions.map(|&at| self.names[at]).collect::<Vec<_>>().join(", ");
        let head = format!("{}({})", atom(self.procedure.name()), safe(&names));
        writeln!(out, "  conventional order: {head}{remark}")?;
        repair.iter().flat_map(|repair| repair.breaches()).try_for_each(|breach| {
            let (name, why) = (breach.convention().as_str(), safe(breach.description()));
            writeln!(out, "  {warning}breaks {name}{warning:#}: {why}")
        })
    }

    fn arguments(&self, out: &mut impl Write) -> io::Result<()> {
        let Styles { input, output, .. } = self.styles;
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
        let RankedFlows { first, active, idle } =
            RankedFlows::new(self.procedure, &self.roles, MOST_FLOWS);
        first.iter().try_for_each(|&(flow, kind)| self.flow(out, flow, kind))?;
        if active + idle > MOST_FLOWS {
            let more = count(active + idle - MOST_FLOWS, "more flow");
            writeln!(out, "  {more}; `--format json` lists all\n")?;
        }
        Ok(())
    }

    fn flow(
        &self,
        out: &mut impl Write,
        flow: &Interaction,
        kind: Option<Influence>,
    ) -> io::Result<()> {
        let (Styles { accent, dim, .. }, program) = (self.styles, self.analysis.program());
        let (project, found) =
            (&program.project, flow_sites(self.analysis, self.procedure.id(), flow));
        let (from, to) = (safe(self.names[flow.from()]), safe(self.names[flow.to()]));
        write!(out, "  {accent}{from} → {to}{accent:#}")?;
        let remark = match kind {
            Some(Influence::Data | Influence::Computed) => None,
            Some(Influence::Possible) => Some("data may pass"),
            Some(Influence::Choice) => Some("it selects the value, but no data passes"),
            None if !self.roles[flow.from()].is_exact() && !self.roles[flow.to()].is_exact() => {
                Some("they meet in a call, in which a flow may have been missed")
            }
            None => Some("they meet in a call, but no data passes"),
        };
        if let Some(remark) = remark {
            write!(out, "  {dim}({remark}){dim:#}")?;
        }
        writeln!(out)?;

        let lines = one_for_each_line(project, found.places);
        let shown = &lines[..if lines.len() > MOST_LINES + 1 { MOST_LINES } else { lines.len() }];
        let label = |place: Place| {
            if place.file == self.procedure.predicate().place.file {
                places::line(project, place).to_string()
            } else {
                places::file_and_line(project, place)
            }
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
