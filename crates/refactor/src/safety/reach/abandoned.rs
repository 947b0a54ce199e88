//! A question that took too long is in doubt: any data that may become code may be its answer.

use hornflow_ir::internal::builtins::Usage;
use hornflow_ir::internal::refs::Module;

use super::{Arity, Fate, Reach};
use crate::safety::obstacle::ObstacleKind;

impl Reach<'_, '_> {
    pub(super) fn judge_abandoned(&mut self) {
        let abandoned = self.search.abandoned().to_vec();
        if abandoned.is_empty() {
            return;
        }
        let mentions = self.modules.mentions().loose(self.modules, self.clauses);
        let mut judged = hashbrown::HashSet::new();
        for (ask, module, trail) in abandoned {
            let sink = self.search.start(trail).expect("a trail starts somewhere");
            let Some(home) = self.modules.program.names.of_file(sink.file) else { continue };
            match ask.fate {
                Fate::Piece { join, index, .. } => self.joins.open(join, index),
                Fate::Opened { .. }
                | Fate::Words { .. }
                | Fate::Code(Usage::Callback | Usage::Html) => {}
                _ if ask.is_lookup() => {}
                fate => {
                    self.tell_module(module, home, fate.arity(), ObstacleKind::Outside, sink, trail)
                }
            }
            let is_code = matches!(ask.fate, Fate::Code(_) | Fate::Name(_) | Fate::Indicator)
                || ask.fate.reads_clauses();
            let kind = if ask.is_lookup() { ask.doubt } else { ObstacleKind::Unfollowed };
            let near = &self.modules.neighbours[home.index()];
            for &(mention, place) in mentions.iter().filter(|_| is_code) {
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
                for own in meant.into_iter().flatten().filter(|_| mention.is_rule || !is_html) {
                    for id in self.named(own, mention.name, arity) {
                        if !self.may_mean(ask, module, id) {
                            continue;
                        }
                        if self.is_apart(ask, mention.namespace) {
                            self.facts.add_outside(id, sink);
                        } else if ask.fate.reads_clauses() {
                            self.expose(id, ask.fate.only_once(), place, trail);
                        } else if judged.insert((id, kind)) {
                            self.facts.obstruct(id, kind.at(place).because(Some(sink)));
                        }
                    }
                }
            }
        }
    }
}
