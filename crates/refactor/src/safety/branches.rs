//! Blocks the predicates that another `:- if` branch may get from somewhere else.
//!
//! Names are resolved for the active branches. Calls and clauses in the others move along, which is
//! right as long as every branch means the same predicate.

use hashbrown::HashSet;
use hornflow_ir::internal::builtins::{BuiltinId, Trait};
use hornflow_ir::internal::model::{Callee, FileId, Place, PredId, words};
use hornflow_ir::internal::prolog::{NamespaceId, WrittenClause, directive_goal, each_listed};
use hornflow_ir::internal::source::{Load, LoadTime, SourceFile};
use hornflow_syntax::{Span, Term};

use super::facts::Facts;
use super::files::offered_by;
use super::modules::Modules;
use super::obstacle::ObstacleKind;

#[derive(Default)]
struct Branch {
    defines: HashSet<PredId>,
    /// The files that its directives load. None for a library without source, or a foreign one.
    loads: HashSet<Option<FileId>>,
}

struct Conditional<'a> {
    place: Place,
    branches: Vec<Branch>,
    /// The words of its conditions.
    tested: HashSet<&'a str>,
}

pub(super) fn block(modules: &Modules<'_>, facts: &mut Facts) {
    for (file, source, namespace) in modules.files() {
        each_conditional(modules, file, source, namespace, |conditional| {
            conditional.block_fallbacks(modules, facts);
            conditional.block_alternatives(modules, facts);
        });
        // A directive has branches too: `( Test -> Load ; Load )`, or `catch(Load, _, Load)`.
        for loads in source.loads.chunk_by(|one, other| one.item == other.item) {
            let item = &source.items[loads[0].item as usize];
            let (obeyed, others) = loads.iter().partition(|it| it.time == LoadTime::Directive);
            let branch = |loads: Vec<&Load>| Branch {
                defines: HashSet::new(),
                loads: loads.into_iter().map(|load| load.target).collect(),
            };
            if item.is_directive && item.active {
                let (place, tested) = (Place { file, span: item.span }, HashSet::new());
                let branches = vec![branch(obeyed), branch(others)];
                Conditional { place, branches, tested }.block_alternatives(modules, facts);
            }
        }
    }
}

fn each_conditional<'a>(
    modules: &Modules<'_>,
    file: FileId,
    source: &'a SourceFile,
    namespace: NamespaceId,
    mut visit: impl FnMut(&Conditional<'a>),
) {
    let mut open: Vec<Conditional<'a>> = Vec::new();
    let words_of = |span: Span| words(source.source.slice(span)).map(|(_, word)| word);
    for (index, item) in (0..).zip(&source.items) {
        let (term, place) = (source.term(item), Place { file, span: item.span });
        let goal = directive_goal(term);
        let keyword = goal.and_then(Term::functor).unwrap_or_default();
        if keyword == ("if", 1) {
            open.push(Conditional { place, branches: Vec::new(), tested: HashSet::new() });
        }
        let Some(current) = open.last_mut() else { continue };
        match (keyword, current.branches.last_mut()) {
            (("if" | "elif", 1) | ("else", 0), _) => {
                current.branches.push(Branch::default());
                current.tested.extend(
                    goal.into_iter().flat_map(Term::args).flat_map(|test| words_of(test.span())),
                );
            }
            (("endif", 0), _) => {
                visit(current);
                let closed = open.pop().into_iter().flat_map(|closed| closed.branches);
                if let Some(outer) = open.last_mut().and_then(|outer| outer.branches.last_mut()) {
                    for inner in closed {
                        outer.defines.extend(inner.defines);
                        outer.loads.extend(inner.loads);
                    }
                }
            }
            (_, Some(branch)) => match goal {
                Some(goal) => {
                    let later = &source.loads[source.loads.partition_point(|it| it.item < index)..];
                    let loads = later.iter().take_while(|load| load.item == index);
                    branch.loads.extend(loads.map(|load| load.target));
                    each_listed(goal, None, &mut |_, goal| {
                        branch.loads.extend(loads_foreign_code(goal).then_some(None))
                    })
                }
                None => {
                    let rule = WrittenClause::of(term, source.language);
                    if let Some(Callee::Defined(id)) =
                        modules.program.names.bound(namespace, rule.head.name(), rule.arity())
                    {
                        branch.defines.insert(id);
                    }
                }
            },
            (_, None) => {}
        }
    }
}

fn loads_foreign_code(goal: Term<'_>) -> bool {
    let row = BuiltinId::find(goal.name(), goal.arity() as u32);
    row.is_some_and(|row| row.get().is(Trait::LoadsForeign))
}

impl Conditional<'_> {
    /// A file that is loaded where a library is not stands in for that library.
    fn block_alternatives(&self, modules: &Modules<'_>, facts: &mut Facts) {
        let with_library: Vec<_> =
            self.branches.iter().filter(|it| it.loads.contains(&None)).collect();
        for &file in self.branches.iter().flat_map(|branch| &branch.loads).flatten() {
            if with_library.iter().any(|branch| !branch.loads.contains(&Some(file))) {
                for (_, id) in offered_by(modules.program, file) {
                    facts.block(id, ObstacleKind::Conditional, self.place);
                }
            }
        }
    }

    /// A predicate that is defined where it is missing, or where a library is not loaded, stands in
    /// for one whose arguments cannot move.
    fn block_fallbacks(&self, modules: &Modules<'_>, facts: &mut Facts) {
        for &id in self.branches.iter().flat_map(|branch| &branch.defines) {
            let predicate = modules.program.predicate(id);
            let imports_it =
                |branch: &Branch| !branch.defines.contains(&id) && !branch.loads.is_empty();
            let is_provided = BuiltinId::find(predicate.name, predicate.arity).is_some();
            let everywhere = self.branches.len() > 1
                && self.branches.iter().all(|branch| branch.defines.contains(&id));
            // Where its branch is not taken, its calls go to an import or to `user`.
            let hides = |&&other: &&PredId| {
                other != id
                    && modules.program.predicate(other).is_public()
                    && modules.home(id).is_some_and(|home| modules.sees(home, other))
            };
            let namesakes = modules.namesakes.of(predicate.name, predicate.arity).iter();
            for &hidden in namesakes.filter(hides).filter(|_| !everywhere) {
                [id, hidden]
                    .into_iter()
                    .for_each(|it| facts.block(it, ObstacleKind::Conditional, self.place));
            }
            if !everywhere
                && (is_provided
                    || self.tested.contains(predicate.name.as_str())
                    || self.branches.iter().any(imports_it))
            {
                facts.block(id, ObstacleKind::Conditional, self.place);
            }
        }
    }
}
