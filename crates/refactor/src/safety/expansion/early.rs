//! The text that has been read when a clause of an expansion comes to exist.

use hashbrown::HashSet;
use hornflow_ir::internal::builtins::{Trait, Usage};
use hornflow_ir::internal::model::FileId;
use hornflow_ir::internal::prolog::{directive_goal, unit_after};
use hornflow_ir::internal::refs::{Resolver, Unit, subterms};
use hornflow_ir::internal::source::{Load, LoadKind, LoadTime, Whereabouts};
use hornflow_syntax::Term;

use super::switch::Switches;

/// What stands above a clause in its file, and the files that are loaded there.
pub(super) struct Early {
    clause: Unit,
    files: HashSet<FileId>,
}

impl Early {
    pub fn has(&self, resolver: Resolver<'_>, unit: Unit) -> bool {
        let is_above = unit.file == self.clause.file && unit.item < self.clause.item;
        // The options of a test are expanded when it runs.
        let opens_tests =
            || directive_goal(resolver.term(unit)).and_then(unit_after).flatten().is_some();
        (is_above || self.files.contains(&unit.file)) && !unit.in_tests && !opens_tests()
    }
}

/// How the files of a program load each other.
pub(super) struct LoadOrder<'c, 'a> {
    switches: &'c Switches<'c, 'a>,
    /// For each file, the loads that may mean it, each with the file that it stands in.
    loads_of: Vec<Vec<(FileId, &'a Load)>>,
    /// The items that only load files, and do so as soon as they are read.
    prompt: HashSet<(FileId, u32)>,
    /// Some load names its file only as the program runs, and so may read any file early or again.
    is_computed: bool,
}

impl<'c, 'a> LoadOrder<'c, 'a> {
    pub fn new(switches: &'c Switches<'c, 'a>) -> Self {
        let (project, clauses) = (&switches.modules.program.project, switches.clauses);
        let mut loads_of = vec![Vec::new(); project.files.len()];
        for (id, file, _) in switches.modules.files() {
            for load in &file.loads {
                let targets = match load.whereabouts {
                    Whereabouts::OneOf(set) => &project.candidates[set as usize],
                    _ => load.target.as_slice(),
                };
                targets.iter().for_each(|target| loads_of[target.index()].push((id, load)));
            }
        }
        let calls = clauses.calls_of(|row| row.usage(0) == Usage::Files);
        let is_written =
            |files: Term<'a>| subterms(files, |_| true).all(|it| it.variable().is_none());
        let is_computed = !switches.facts.loaded.is_empty()
            || !calls.iter().all(|it| it.arg(0).is_some_and(is_written));
        let alone = calls.iter().filter(|it| !it.is(Trait::LoadsLate)).filter(|call| {
            let goal = directive_goal(clauses.resolver.term(call.unit));
            goal.is_some_and(|it| it.id() == call.term.id())
        });
        LoadOrder {
            switches,
            loads_of,
            is_computed,
            prompt: alone.map(|it| (it.unit.file, it.unit.item)).collect(),
        }
    }

    /// None if the clause's file may be read twice without the first reading being undone.
    pub fn before(&self, clause: Unit) -> Option<Early> {
        let project = &self.switches.modules.program.project;
        let mut own = self.loads_of[clause.file.index()].iter();
        own.all(|(_, load)| load.kind != LoadKind::Include).then_some(())?;
        // A file that leads to this one may be half read by then.
        let (mut leading, mut pending) = (HashSet::new(), vec![clause.file]);
        while let Some(file) = pending.pop() {
            if leading.insert(file) {
                pending.extend(self.loads_of[file.index()].iter().map(|it| it.0));
            }
        }
        let mut files = HashSet::new();
        let mut pending = Vec::from_iter((!self.is_computed).then_some((clause.file, clause.item)));
        while let Some((file, end)) = pending.pop() {
            let loads = project.file(file).loads.iter();
            for load in loads.filter(|it| it.item < end && self.is_sure(file, it)) {
                let target =
                    load.target.filter(|it| !leading.contains(it) && self.is_read_once(*it));
                pending.extend(target.filter(|&it| files.insert(it)).map(|it| (it, u32::MAX)));
            }
        }
        Some(Early { clause, files })
    }

    /// Whether its target is loaded once a load has been read.
    fn is_sure(&self, file: FileId, load: &Load) -> bool {
        (load.time, load.whereabouts) == (LoadTime::Directive, Whereabouts::Found)
            && !load.is_detachable
            && self.prompt.contains(&(file, load.item))
    }

    fn is_read_once(&self, file: FileId) -> bool {
        let loads = &self.loads_of[file.index()];
        loads.len() == 1 || loads.iter().all(|(_, load)| load.needs_module)
    }
}
