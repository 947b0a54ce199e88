//! The data that the page shows. `page/data.js` has the same types.

use std::collections::BTreeMap;

use hornflow_analysis::internal::roles::flow_sites;
use hornflow_analysis::{Analysis, CloneGroup, CloneKind, Clones, Finding, Procedure, Roles};
use hornflow_domain::Interaction;
use hornflow_ir::Program;
use hornflow_ir::internal::model::{FileId, Place, PredId, Predicate};
use hornflow_syntax::Span;
use rayon::prelude::*;
use serde::Serialize;

use crate::labels;
use crate::places::{line, qualified_name};
use crate::text::{safe, safe_path};

/// The most flows of one procedure that are drawn. The others are counted.
const MOST_FLOWS: usize = 200;

/// A file, and the bytes from a start up to an end.
type Range = [u32; 3];

fn range(Place { file, span }: Place) -> Range {
    [file.0, span.start(), span.end()]
}

pub struct Report<'a> {
    program: &'a Program,
    analysis: &'a Analysis<'a>,
    roles: &'a Roles<'a>,
    clones: &'a Clones<'a>,
    findings: &'a [Finding],
    /// The reported predicates. The page knows each by its index here.
    shown: Vec<PredId>,
    callees: Vec<Vec<usize>>,
    callers: Vec<Vec<usize>>,
    /// The predicates that begin in each file. Every file that has a clause of one is a key.
    of_file: BTreeMap<FileId, Vec<usize>>,
}

/// What is parsed as the page opens.
#[derive(Serialize)]
pub struct Index<'a> {
    paths: BTreeMap<u32, String>,
    /// The name, file and line of each predicate.
    predicates: Vec<(String, u32, u32)>,
    exact: usize,
    procedures: usize,
    clones: Vec<GroupData<'a>>,
    findings: Vec<FindingData<'a>>,
}

#[derive(Serialize)]
struct GroupData<'a> {
    kind: &'static str,
    size: usize,
    similarity: f64,
    trap: bool,
    members: Vec<(usize, &'a [Option<usize>])>,
    differences: Vec<Range>,
}

#[derive(Serialize)]
struct FindingData<'a> {
    rule: &'static str,
    message: String,
    help: &'a str,
    predicate: Option<usize>,
    place: Range,
    line: u32,
}

#[derive(Serialize)]
pub struct FileData<'a> {
    source: &'a str,
    predicates: BTreeMap<usize, PredicateData<'a>>,
}

#[derive(Serialize)]
struct PredicateData<'a> {
    names: Vec<&'a str>,
    /// Runs of neighbouring clauses.
    text: Vec<Range>,
    template: String,
    procedures: Vec<ProcedureData>,
    callees: &'a [usize],
    callers: &'a [usize],
}

#[derive(Serialize)]
struct ProcedureData {
    modes: Vec<&'static str>,
    source: &'static str,
    roles: Vec<String>,
    flows: Vec<FlowData>,
    undrawn: usize,
    approximations: Vec<(String, u32)>,
}

#[derive(Serialize)]
struct FlowData {
    from: usize,
    to: usize,
    label: String,
    places: Vec<Range>,
    callees: Vec<usize>,
    deeper: usize,
}

impl<'a> Report<'a> {
    pub fn new(
        analysis: &'a Analysis<'a>,
        roles: &'a Roles<'a>,
        clones: &'a Clones<'a>,
        findings: &'a [Finding],
    ) -> Report<'a> {
        let program = analysis.program();
        let shown: Vec<_> = analysis
            .procedures()
            .filter(|one| one.is_primary())
            .map(|one| one.flat().predicate)
            .collect();
        let known = |&id: &PredId| {
            program
                .calls()
                .get(id.0)
                .iter()
                .filter_map(|&callee| shown.binary_search(&PredId(callee)).ok())
                .collect()
        };
        let callees: Vec<Vec<usize>> = shown.iter().map(known).collect();
        let mut callers = vec![Vec::new(); shown.len()];
        let mut of_file: BTreeMap<_, _> =
            program.project.reported().map(|(id, _)| (id, Vec::new())).collect();
        for (index, &id) in shown.iter().enumerate() {
            callees[index].iter().for_each(|&callee| callers[callee].push(index));
            let predicate = program.predicate(id);
            of_file.entry(predicate.place.file).or_default().push(index);
            predicate
                .definition
                .clauses
                .iter()
                .for_each(|clause| _ = of_file.entry(clause.file).or_default());
        }
        Report { program, analysis, roles, clones, findings, shown, callees, callers, of_file }
    }

    pub fn predicate_count(&self) -> usize {
        self.shown.len()
    }

    pub fn files(&self) -> Vec<FileId> {
        self.of_file.keys().copied().collect()
    }

    fn index_of(&self, id: PredId) -> Option<usize> {
        self.shown.binary_search(&id).ok()
    }

    pub fn index(&self) -> Index<'a> {
        let project = &self.program.project;
        let entry = |predicate: &Predicate| {
            (qualified_name(predicate), predicate.place.file.0, line(project, predicate.place))
        };
        let finding = |finding: &'a Finding| FindingData {
            rule: finding.rule().name(),
            message: safe(finding.message()).into_owned(),
            help: finding.rule().help(),
            predicate: self.index_of(finding.predicate()),
            place: range(finding.place()),
            line: line(project, finding.place()),
        };
        Index {
            paths: self
                .of_file
                .keys()
                .map(|&id| (id.0, safe_path(&project.file(id).path)))
                .collect(),
            predicates: self
                .shown
                .par_iter()
                .map(|&id| entry(self.program.predicate(id)))
                .collect(),
            exact: self.analysis.procedures().filter(|procedure| procedure.is_exact()).count(),
            procedures: self.analysis.procedures().len(),
            clones: self.clones.groups().par_iter().map(|group| self.group(group)).collect(),
            findings: self.findings.iter().map(finding).collect(),
        }
    }

    fn group(&self, group: &'a CloneGroup<'a>) -> GroupData<'a> {
        let mut differences = Vec::new();
        if let (CloneKind::Similar, [first, second]) = (group.kind(), group.members()) {
            let comparison = self.clones.compare(first, second);
            for clause in
                comparison.clauses().iter().flat_map(|pair| [pair.first(), pair.second()]).flatten()
            {
                let [file, start, _] = range(clause.place());
                differences.extend(
                    clause
                        .differences()
                        .map(|bytes| [file, start + bytes.start as u32, start + bytes.end as u32]),
                );
            }
        }
        let members = group
            .members()
            .iter()
            .filter_map(|member| Some((self.index_of(member.id())?, member.mapping())));
        GroupData {
            kind: group.kind().as_str(),
            size: group.size(),
            similarity: group.similarity(),
            trap: group.is_porting_trap(),
            members: members.collect(),
            differences,
        }
    }

    pub fn file(&self, id: FileId) -> FileData<'_> {
        let predicates =
            self.of_file[&id].par_iter().map(|&index| (index, self.predicate(index))).collect();
        FileData { source: self.program.project.file(id).source.text(), predicates }
    }

    fn predicate(&self, index: usize) -> PredicateData<'_> {
        let procedures: Vec<_> = self
            .analysis
            .flat()
            .of(self.shown[index])
            .map(|id| self.analysis.procedure(id))
            .collect();
        PredicateData {
            names: procedures[0].argument_names(),
            text: self.text(procedures[0].predicate()),
            template: self.roles.template(procedures[0]),
            procedures: procedures.into_iter().map(|procedure| self.procedure(procedure)).collect(),
            callees: &self.callees[index],
            callers: &self.callers[index],
        }
    }

    fn text(&self, predicate: &Predicate) -> Vec<Range> {
        let runs = predicate
            .definition
            .clauses
            .chunk_by(|one, next| one.file == next.file && one.item + 1 == next.item);
        runs.map(|run| {
            let (id, file) = (run[0].file, self.program.project.file(run[0].file));
            let (first, last) =
                (file.items[run[0].item as usize], file.items[run[run.len() - 1].item as usize]);
            // A clause is shown with the comments between it and the item before it.
            let before =
                (run[0].item as usize).checked_sub(1).map_or(0, |item| file.items[item].span.end());
            let above = &file.comments
                [..file.comments.partition_point(|comment| comment.end() <= first.span.start())];
            let mut start = first.span.start();
            for comment in
                above.iter().rev().take_while(|comment| comment.start() > before || before == 0)
            {
                let is_near = file.source.line(start) - file.source.line(comment.end())
                    <= if start == first.span.start() { 2 } else { 1 };
                if !is_near
                    || before > 0 && file.source.line(comment.start()) == file.source.line(before)
                {
                    break;
                }
                start = comment.start();
            }
            range(Place { file: id, span: Span::new(start, last.span.end()) })
        })
        .collect()
    }

    fn procedure(&self, procedure: Procedure<'_>) -> ProcedureData {
        let flows = procedure.profile().interactions();
        ProcedureData {
            modes: procedure.modes().iter().map(|mode| mode.as_str()).collect(),
            source: procedure.mode_source().as_str(),
            roles: self
                .roles
                .of(procedure)
                .iter()
                .map(|role| safe(role.description()).into_owned())
                .collect(),
            flows: flows.iter().take(MOST_FLOWS).map(|flow| self.flow(procedure, flow)).collect(),
            undrawn: flows.len().saturating_sub(MOST_FLOWS),
            approximations: procedure
                .approximations()
                .map(|(reason, at)| (safe(&reason).into_owned(), at.line()))
                .collect(),
        }
    }

    fn flow(&self, procedure: Procedure<'_>, flow: &Interaction) -> FlowData {
        let found = flow_sites(self.analysis, procedure.id(), flow);
        FlowData {
            from: flow.from(),
            to: flow.to(),
            label: labels::line(self.analysis, flow.points()),
            places: found.places.into_iter().map(range).collect(),
            callees: found.callees.into_iter().filter_map(|id| self.index_of(id)).collect(),
            deeper: found.points_in_callees,
        }
    }
}
