//! Blocks the predicates that another `:- if` branch may get from somewhere else.
//!
//! Names are resolved for the active branches. Calls and clauses in the others move along, which is
//! right as long as every branch means the same predicate.

use hashbrown::{HashMap, HashSet};
use hornflow_ir::internal::builtins::BuiltinId;
use hornflow_ir::internal::model::{Callee, FileId, Place, PredId};
use hornflow_ir::internal::prolog::{NamespaceId, WrittenClause, directive_goal, each_listed};
use hornflow_ir::internal::source::SourceFile;
use hornflow_syntax::{Span, Symbol, Term};

use super::comments::words;
use super::facts::Facts;
use super::modules::{Modules, file_stem};
use super::obstacle::ObstacleKind;
use hornflow_ir::internal::builtins::{Builtin, Trait, Usage};

#[derive(Default)]
struct Branch {
    defines: HashSet<PredId>,
    /// The stems of the files that it loads.
    loads: Vec<Option<Symbol>>,
}

struct Conditional<'a> {
    place: Place,
    branches: Vec<Branch>,
    /// The words of its conditions.
    tested: HashSet<&'a str>,
}

pub(super) fn block(modules: &Modules<'_>, facts: &mut Facts) {
    let mut alternatives = HashMap::new();
    for (file, source, namespace) in modules.files() {
        each_conditional(modules, file, source, namespace, |conditional| {
            conditional.block_fallbacks(modules, facts);
            if conditional.branches.iter().filter(|branch| !branch.loads.is_empty()).count() > 1 {
                let loaded = |stem: &Symbol| modules.by_stem.get(stem).into_iter().flatten();
                let in_all = |stem: &&Symbol| {
                    conditional.branches.iter().all(|branch| branch.loads.contains(&Some(**stem)))
                };
                let stems =
                    conditional.branches.iter().flat_map(|branch| branch.loads.iter().flatten());
                for &file in stems.filter(|stem| !in_all(stem)).flat_map(loaded) {
                    alternatives.entry(file).or_insert(conditional.place);
                }
            }
        });
    }
    for (id, predicate) in modules.predicates() {
        let is_module = |file| {
            modules.program.names.of_file(file).and_then(|id| modules.program.names.file(id))
                == Some(file)
        };
        let is_offered =
            modules.program.predicate(id).is_public() || !is_module(predicate.place.file);
        if let Some(&place) = alternatives.get(&predicate.place.file).filter(|_| is_offered) {
            facts.block(id, ObstacleKind::Conditional, place);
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
    for item in &source.items {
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
                    each_listed(goal, None, &mut |_, goal| add_loads(goal, &mut branch.loads))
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

fn add_loads(goal: Term<'_>, loads: &mut Vec<Option<Symbol>>) {
    let (name, arity) = (goal.name(), goal.arity() as u32);
    let row = Builtin::directive(name, arity)
        .or_else(|| BuiltinId::find(name, arity).map(BuiltinId::get));
    if row.is_some_and(|row| row.usage(0) == Usage::Files || row.is(Trait::LoadsForeign)) {
        each_listed(goal.arg(0), None, &mut |_, spec| loads.push(file_stem(spec)));
    }
}

impl Conditional<'_> {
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
