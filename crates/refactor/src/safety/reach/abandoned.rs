//! A question that took too long is in doubt: any term that is written as data may be its answer.

use std::collections::BTreeMap;

use hornflow_ir::internal::builtins::Usage;
use hornflow_ir::internal::model::Place;
use hornflow_ir::internal::prolog::NamespaceId;
use hornflow_ir::internal::refs::{Module, Reading};
use hornflow_syntax::{Symbol, Term};
use rayon::prelude::*;

use super::{Arity, Fate, Reach};
use crate::safety::modules::Modules;
use crate::safety::obstacle::ObstacleKind;

/// A term that has a predicate's name, and that is not seen to be a goal.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Mention {
    namespace: NamespaceId,
    name: Symbol,
    arity: u32,
    /// It stands behind a `\`, as a rule in HTML does.
    is_rule: bool,
}

/// The first place of each mention that may end up in a variable.
fn mentions(modules: &Modules<'_>) -> BTreeMap<Mention, Place> {
    let resolver = modules.program.resolver();
    let found = resolver.names.regions().par_iter().flat_map_iter(|region| {
        let (mut found, mut reading, mut pending) =
            (BTreeMap::new(), Reading::default(), Vec::<(Term<'_>, bool)>::new());
        for unit in resolver.units(region) {
            resolver.read(unit, &mut reading);
            pending.extend(
                reading
                    .leaves
                    .iter()
                    .filter(|it| it.usage == Usage::Data)
                    .map(|it| (it.term, false)),
            );
            while let Some((term, is_rule)) = pending.pop() {
                pending.extend(term.args().map(|arg| (arg, term.is("\\", 1))));
                if term.functor().is_some() && modules.namesakes.named(term.name()).next().is_some()
                {
                    let mention = Mention {
                        namespace: unit.namespace,
                        name: term.name(),
                        arity: term.arity() as u32,
                        is_rule,
                    };
                    found.entry(mention).or_insert(Place { file: unit.file, span: term.span() });
                }
            }
        }
        found
    });
    found.collect::<Vec<_>>().into_iter().rev().collect()
}

impl Reach<'_, '_> {
    pub(super) fn judge_abandoned(&mut self) {
        let abandoned = self.search.abandoned().to_vec();
        let mentions = if abandoned.is_empty() { BTreeMap::new() } else { mentions(self.modules) };
        let mut judged = hashbrown::HashSet::new();
        for (ask, module, trail) in abandoned {
            let sink = self.search.places(trail).last().expect("a trail starts somewhere");
            let Some(home) = self.modules.program.names.of_file(sink.file) else { continue };
            match ask.fate {
                Fate::Piece { join, index } => self.joins.open(join, index),
                Fate::Opened | Fate::Words { .. } | Fate::Code(Usage::Callback | Usage::Html) => {}
                fate => {
                    self.tell_module(module, home, fate.arity(), ObstacleKind::Outside, sink, trail)
                }
            }
            let is_code =
                matches!(ask.fate, Fate::Code(_) | Fate::Name(_) | Fate::Bodies(_) | Fate::Listed);
            let near = &self.modules.neighbours[home.index()];
            for (mention, &place) in mentions.iter().filter(|_| is_code) {
                let (arity, is_html) = match ask.fate {
                    Fate::Code(Usage::Html) => (Arity::Exactly(mention.arity + 2), true),
                    Fate::Bodies(_) | Fate::Code(Usage::Callback) => {
                        (Arity::Exactly(mention.arity), false)
                    }
                    fate => (fate.arity_with(mention.arity), false),
                };
                // Where the module is not known, a term is taken to mean what it does where it is written.
                let own = Module::Known(mention.namespace);
                let is_near = near.binary_search(&mention.namespace).is_ok();
                let meant = [
                    module.known().map(Module::Known),
                    (module == Module::Any || is_near).then_some(own),
                ];
                for module in meant.into_iter().flatten().filter(|_| mention.is_rule || !is_html) {
                    for id in self.named(module, mention.name, arity) {
                        match ask.fate {
                            Fate::Bodies(_) | Fate::Listed => {
                                self.expose(id, ask.fate.only_once(), place, trail)
                            }
                            _ if judged.insert(id) => self.facts.obstruct(
                                id,
                                ObstacleKind::Unfollowed.at(place).because(Some(sink)),
                            ),
                            _ => {}
                        }
                    }
                }
            }
        }
    }
}
