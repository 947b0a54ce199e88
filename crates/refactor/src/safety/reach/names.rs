//! Which predicates a name, a text or a file may mean.

use hornflow_ir::internal::builtins::Part;
use hornflow_ir::internal::model::{Place, PredId, words};
use hornflow_ir::internal::prolog::{Indicator, NamespaceId};
use hornflow_ir::internal::refs::{Meeting, Module, Trail, spelled_text, text_of};
use hornflow_syntax::{Notation, Symbol, Term, TermKind};

use super::{Arity, Ask, Fate, Reach};
use crate::safety::detours::block_loaded_anywhere;
use crate::safety::obstacle::{Obstacle, ObstacleKind};

/// A longer text is not searched for the names that it starts or ends with.
const LONGEST_NAME: usize = 128;

/// The text of a constant, or of a list of characters or codes.
pub(super) fn text(term: Term<'_>) -> Option<Symbol> {
    spelled_text(term, LONGEST_NAME)
}

impl<'a> Reach<'_, 'a> {
    /// The predicates that a name may mean in a module.
    pub(super) fn named(&self, module: Module, name: Symbol, arity: Arity) -> Vec<PredId> {
        self.modules.reachable(module, name, |own| arity.admits(own))
    }

    pub(super) fn doubt_named(
        &mut self,
        meeting: &Meeting<'a, Ask>,
        module: Module,
        name: Symbol,
        arity: Arity,
        place: Place,
    ) {
        let ask = meeting.question();
        for id in self.named(module, name, arity) {
            if self.may_mean(ask, module, id) {
                self.facts.obstruct(id, self.obstacle(ask.doubt, place, meeting.trail()));
            }
        }
    }

    /// A term by which a predicate is declared or asked about.
    pub(super) fn indicator(&mut self, meeting: &Meeting<'a, Ask>, term: Term<'a>) {
        let (ask, module) = (meeting.question(), meeting.module());
        let place = Place { file: meeting.unit.file, span: term.span() };
        // The clause's own reading may have it, and then it is edited.
        let view = self.clauses.view(meeting.unit);
        let is_read = |term| view.names(term).next().is_some();
        match (Indicator::of(term), term.functor()) {
            (Some(Indicator { module: own, name, arity }), _) if !is_read(term.arg(0)) => {
                let own = own.map(|it| self.clauses.resolver.module(meeting.unit.namespace, it));
                self.doubt_named(meeting, own.unwrap_or(module), name, Arity::Exactly(arity), place)
            }
            (None, Some((slash @ ("/" | "//"), 2))) => {
                let hidden = if slash == "/" { 0 } else { 2 };
                let written = text_of(term.arg(1)).and_then(|it| it.as_str().parse::<u16>().ok());
                let arity = written
                    .map_or(Arity::AtLeast(hidden), |it| Arity::Exactly(u32::from(it) + hidden));
                let ask = Ask { fate: Fate::Name(arity), ..ask };
                self.search.ask_on(meeting, term.arg(0), ask, module, &[])
            }
            // The calls of an import's new name were not resolved.
            (None, Some(("as", 2))) if self.is_called_as(term) => {
                let ask = Ask { doubt: ObstacleKind::NamedAsData, ..ask };
                self.search.ask_on(meeting, term.arg(0), ask, module, &[])
            }
            (None, Some(("[|]" | "," | "as", 2))) => {
                term.args().for_each(|part| self.search.ask_on(meeting, part, ask, module, &[]))
            }
            (None, Some((_, arity))) if !is_read(term) => {
                self.doubt_named(meeting, module, term.name(), Arity::Exactly(arity as u32), place)
            }
            _ => {}
        }
    }

    /// Whether the new name in `Indicator as Name` has a use that was taken to mean something else.
    fn is_called_as(&self, import: Term<'a>) -> bool {
        Indicator::of(import.arg(0)).is_some_and(|old| {
            let sites = self.modules.sites_named(self.clauses, import.arg(1).name(), old.arity);
            let means_old = |id| self.modules.program.predicate(id).name == old.name;
            sites.iter().any(|it| !it.callee.defined().is_some_and(means_old))
        })
    }

    /// A text that is parsed or cut, or a term that is printed into one.
    pub(super) fn words(
        &mut self,
        meeting: &Meeting<'a, Ask>,
        term: Term<'a>,
        arity: Arity,
        is_cut: bool,
    ) {
        let place = Place { file: meeting.unit.file, span: term.span() };
        let whole = text(term).unwrap_or(term.name()).as_str();
        // A text may name another module, and an operator's name needs no parenthesis.
        let module = if whole.contains(':') { Module::Any } else { meeting.module() };
        let mut names: Vec<&str> = words(whole).map(|(_, word)| word).chain([whole]).collect();
        if is_cut && whole.len() <= LONGEST_NAME {
            names.extend(
                whole
                    .char_indices()
                    .flat_map(|(at, _)| [&whole[..at], &whole[at..]])
                    .filter(|it| it.len() > 2),
            );
        }
        let lowered = whole.to_lowercase();
        names.extend(is_cut.then_some(&*lowered));
        for name in names {
            self.doubt_named(meeting, module, Symbol::new(name), arity, place);
        }
    }

    /// A character that is computed at `place` may be any name of one character.
    pub(super) fn character(&mut self, meeting: &Meeting<'a, Ask>, place: Place) {
        let (ask, module) = (meeting.question(), meeting.module());
        match ask.fate {
            Fate::Piece { join, index, .. } => self.joins.open(join, index),
            Fate::Code(_) | Fate::Name(_) | Fate::Indicator => {
                let kind = if ask.is_lookup() { ask.doubt } else { ObstacleKind::BuiltName };
                for id in self.modules.callable_from(module, meeting.unit.namespace) {
                    let predicate = self.modules.program.predicate(id);
                    if predicate.name.as_str().parse::<char>().is_ok()
                        && ask.fate.arity_with(0).admits(predicate.arity)
                    {
                        self.facts.obstruct(id, self.obstacle(kind, place, meeting.trail()));
                    }
                }
            }
            _ => {}
        }
    }

    /// The place that takes the term, where a trail started.
    pub(super) fn sink(&self, trail: Trail, otherwise: Place) -> Place {
        self.search.start(trail).unwrap_or(otherwise)
    }

    /// The term that is asked about may come from outside the source, at `place`.
    pub(super) fn outside(&mut self, meeting: &Meeting<'a, Ask>, place: Place) {
        match meeting.question() {
            Ask { fate: Fate::Piece { join, index, .. }, .. } => self.joins.open(join, index),
            // What is only handed on, as to an unknown predicate, is not known to be called at all.
            Ask {
                fate:
                    Fate::Opened { .. }
                    | Fate::Words { .. }
                    | Fate::Code(hornflow_ir::internal::builtins::Usage::Callback),
                ..
            }
            | Ask {
                doubt:
                    ObstacleKind::Callback
                    | ObstacleKind::Wrapped
                    | ObstacleKind::LookedUp
                    | ObstacleKind::Described,
                ..
            } => {}
            Ask { fate, .. } => self.tell_module(
                meeting.module(),
                meeting.unit.namespace,
                fate.arity(),
                ObstacleKind::Outside,
                place,
                meeting.trail(),
            ),
        }
    }

    /// Gives an obstacle, or word of a call from outside, to all that a module can call.
    pub(super) fn tell_module(
        &mut self,
        module: Module,
        near: NamespaceId,
        arity: Arity,
        kind: ObstacleKind,
        place: Place,
        trail: Trail,
    ) {
        let (program, sink) = (self.modules.program, self.sink(trail, place));
        if !self.told.insert((module, arity, kind, (module == Module::Any).then_some(sink))) {
            return;
        }
        let home = program.names.of_file(sink.file).unwrap_or(near);
        let obstacle: Obstacle = self.obstacle(kind, place, trail);
        let all = if kind == ObstacleKind::Outside {
            let named = (module == Module::Any)
                .then(|| self.modules.named_by_callers(sink))
                .into_iter()
                .flatten();
            let mut all = self.modules.callable_from(module, home);
            all.extend(named.flat_map(|it| &self.modules.members[it.index()]));
            all
        } else {
            self.modules.members_of(module, home).to_vec()
        };
        for id in all.into_iter().filter(|&id| arity.admits(program.predicate(id).arity)) {
            match kind {
                ObstacleKind::Outside => self.facts.add_outside(id, sink),
                _ => self.facts.obstruct(id, obstacle.clone()),
            }
        }
    }

    /// A file that is loaded under a name that the loader did not see.
    pub(super) fn loaded(&mut self, meeting: &Meeting<'a, Ask>, spec: Term<'a>, is_module: bool) {
        let (ask, module) = (meeting.question(), meeting.module());
        let place = Place { file: meeting.unit.file, span: spec.span() };
        match (spec.functor(), text_of(spec)) {
            _ if !meeting.path().is_empty() && spec.arity() > 0 => {}
            (Some(("library", 1)), _) => {}
            (Some(("[|]", 2)), _) if spec.notation() != Notation::Text => {
                self.search.ask_on(meeting, spec, ask, module, &[Part::Element])
            }
            (Some(("/", 2) | (_, 1)), _) => {
                self.search.ask_on(meeting, spec.arg(spec.arity() - 1), ask, module, &[])
            }
            (_, Some(name)) if spec.kind() != TermKind::Number => {
                let files = self.modules.files_named(name.as_str(), true);
                self.facts.loaded.extend(&files);
                let is_apart = |&file: &_| {
                    self.modules.program.names.of_file(file) != module.known()
                        && !self.modules.is_module(file)
                };
                for &file in files.iter().filter(|&it| module == Module::Any && is_apart(it)) {
                    block_loaded_anywhere(self.modules, file, self.facts);
                }
                // A plain file joins the module that loads it, which name resolution has missed.
                if files.is_empty() || files.iter().any(is_apart) {
                    // A word that only may get here is no sure sign of a file.
                    let is_file = meeting.path().is_empty()
                        && (std::path::Path::new(name.as_str()).extension().is_some()
                            || self.sink(meeting.trail(), place).span.contains(place.span));
                    let kind =
                        if is_module || !is_file { ObstacleKind::Outside } else { ask.doubt };
                    self.tell_module(
                        module,
                        meeting.unit.namespace,
                        Arity::AtLeast(0),
                        kind,
                        place,
                        meeting.trail(),
                    );
                    self.tell_module(
                        module,
                        meeting.unit.namespace,
                        Arity::AtLeast(0),
                        ObstacleKind::Outside,
                        place,
                        meeting.trail(),
                    );
                }
            }
            _ => {}
        }
    }
}
