//! Names that are joined from pieces, and which predicates they can spell.

use std::collections::BTreeSet;

use hashbrown::{HashMap, HashSet};
use hornflow_ir::internal::builtins::{Builtin, Part, Trait, Usage};
use hornflow_ir::internal::model::{Place, PredId};
use hornflow_ir::internal::prolog::NamespaceId;
use hornflow_ir::internal::refs::{
    Meeting, Module, Site, Trail, Unit, format_directives, proper_list, text_of,
};
use hornflow_syntax::{Symbol, Term, TermId};

use super::{Arity, Ask, Fate, Origin, Reach};
use crate::safety::obstacle::ObstacleKind;

/// A name that has this many letters from the source is meant, even if the rest comes from outside.
const TELLING: usize = 3;
/// Joins inside joins are followed this deep, and a name is tried in this many steps.
const DEPTH: u32 = 2;
const STEPS: u32 = 200;
/// The names that may be tried in all, and for each predicate. Past that, a join spells any name.
const TRIES: usize = 1_000_000;
const TRIES_PER_PREDICATE: usize = 200;

/// What one piece may be.
#[derive(Debug, Default)]
struct Piece {
    texts: BTreeSet<&'static str>,
    joins: BTreeSet<u32>,
    /// It may be a text that is not in the source.
    is_open: bool,
    may_be_number: bool,
}

impl Piece {
    /// Whether it is always one of its texts, and no empty one.
    fn is_written(&self) -> bool {
        !self.is_open && !self.may_be_number && self.joins.is_empty() && !self.texts.contains("")
    }
}

#[derive(Debug)]
struct Join {
    place: Place,
    pieces: Vec<Piece>,
    /// The pieces may follow each other any number of times, as those of a list do.
    repeats: bool,
    /// Where it is used as a name.
    uses: Vec<Use>,
}

#[derive(Clone, Copy, Debug)]
struct Use {
    ask: Ask,
    module: Module,
    namespace: NamespaceId,
    arity: Arity,
    trail: Trail,
}

impl Use {
    /// What tells uses apart that have different results.
    fn key(&self) -> (Module, Arity, Option<ObstacleKind>, Option<Origin>) {
        let Ask { doubt, origin, .. } = self.ask;
        let scope = matches!(origin, Origin::Directive(_)).then_some(origin);
        (self.module, self.arity, self.ask.is_lookup().then_some(doubt), scope)
    }
}

#[derive(Debug, Default)]
pub(super) struct Joins {
    all: Vec<Join>,
    by_site: HashMap<(Unit, TermId), u32>,
    /// The calls whose names have been looked for, with each question.
    called: HashSet<(Unit, TermId, Ask, Module)>,
}

/// How a name was spelled.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Spelling {
    is_closed: bool,
    /// The letters and digits that the source gave.
    letters: usize,
}

impl Spelling {
    /// Whether the source means this name, and not only may.
    fn is_meant(self, join: &Join) -> bool {
        self.is_closed || (self.letters >= TELLING && !join.repeats)
    }
}

impl Joins {
    fn piece(&mut self, join: u32, index: u32) -> &mut Piece {
        &mut self.all[join as usize].pieces[index as usize]
    }

    pub fn add_text(&mut self, join: u32, index: u32, text: Option<Symbol>) {
        self.piece(join, index).texts.extend(text.map(Symbol::as_str));
    }

    pub fn open(&mut self, join: u32, index: u32) {
        self.piece(join, index).is_open = true;
    }

    pub fn allow_number(&mut self, join: u32, index: u32) {
        self.piece(join, index).may_be_number = true;
    }

    fn spelling(&self, join: &Join, name: Symbol) -> Option<Spelling> {
        self.spell(join, 0, name.as_str(), DEPTH, &mut { STEPS })
    }

    /// Where a join that the source spells as `name` is used.
    pub fn uses_of(&self, name: Symbol) -> impl Iterator<Item = (Module, Arity, Place)> {
        let spells =
            move |join: &&Join| self.spelling(join, name).is_some_and(|it| it.is_meant(join));
        let uses = self
            .all
            .iter()
            .filter(spells)
            .flat_map(|join| join.uses.iter().map(|it| (it, join.place)));
        uses.map(|(it, place)| (it.module, it.arity, place))
    }

    /// For each text of a written piece, the predicates whose names hold it.
    fn holders(&self, names: &[(Symbol, PredId)]) -> HashMap<&'static str, Vec<PredId>> {
        let pieces = self.all.iter().flat_map(|join| &join.pieces).filter(|it| it.is_written());
        let mut found: HashMap<_, Vec<_>> =
            pieces.flat_map(|it| &it.texts).map(|&text| (text, Vec::new())).collect();
        let lengths: BTreeSet<usize> = found.keys().map(|text| text.len()).collect();
        for &(name, id) in names {
            let name = name.as_str();
            for (start, _) in name.char_indices() {
                let parts = lengths.range(..=name.len() - start);
                for part in parts.filter_map(|length| name.get(start..start + length)) {
                    found.get_mut(part).into_iter().for_each(|ids| ids.push(id));
                }
            }
        }
        found
    }

    /// The most telling way in which the pieces from `index` on spell `text`.
    fn spell(
        &self,
        join: &Join,
        index: usize,
        text: &str,
        depth: u32,
        steps: &mut u32,
    ) -> Option<Spelling> {
        let closed = Spelling { is_closed: true, letters: 0 };
        if text.is_empty() && (index == join.pieces.len() || (join.repeats && index == 1)) {
            return Some(closed);
        }
        // A name that takes too long may be spelled, as one that comes from outside may.
        let Some(left) = steps.checked_sub(1) else { return Some(Spelling::default()) };
        *steps = left;
        let index = if join.repeats { index % join.pieces.len() } else { index };
        let piece = join.pieces.get(index)?;
        let mut best = None;
        let is_last = !join.repeats && index + 1 == join.pieces.len();
        let inner = if is_last { "" } else { text };
        let ends = inner.char_indices().map(|(at, _)| at).chain([text.len()]);
        for (own, rest) in ends
            .map(|end| text.split_at(end))
            .filter(|(own, _)| !(join.repeats && index == 0 && own.is_empty()))
        {
            let literal = piece.texts.contains(own).then(|| Spelling {
                letters: own.chars().filter(|it| it.is_alphanumeric()).count(),
                ..closed
            });
            let number = (piece.may_be_number
                && !own.is_empty()
                && own.bytes().all(|it| it.is_ascii_digit()))
            .then_some(closed);
            let mut nested = None;
            if depth > 0 && literal.is_none() {
                for &inner in &piece.joins {
                    nested =
                        nested.max(self.spell(&self.all[inner as usize], 0, own, depth - 1, steps));
                    if *steps == 0 {
                        return best.max(Some(Spelling::default()));
                    }
                }
            }
            let open =
                (piece.is_open || (depth == 0 && !piece.joins.is_empty())).then(Spelling::default);
            let Some(first) = literal.max(number).max(nested).max(open) else { continue };
            let rest = self.spell(join, index + 1, rest, depth, steps);
            if *steps == 0 {
                return best.max(Some(Spelling::default()));
            }
            best = best.max(rest.map(|rest| Spelling {
                is_closed: first.is_closed && rest.is_closed,
                letters: first.letters + rest.letters,
            }));
        }
        best
    }
}

/// A piece as the call gives it.
enum Written<'a> {
    Text(&'static str),
    Term(Term<'a>),
    Argument(usize, &'static [Part]),
    Number,
    Unknown,
}

impl<'a> Written<'a> {
    fn text(&self, site: &Site<'a>) -> Option<&'static str> {
        match *self {
            Written::Text(text) => Some(text),
            Written::Term(term) => text_of(term).map(Symbol::as_str),
            Written::Argument(at, []) => text_of(site.arg(at)?).map(Symbol::as_str),
            _ => None,
        }
    }
}

/// The pieces of the text that a call makes in `position`, and whether they repeat.
fn pieces<'a>(
    site: &Site<'a>,
    row: &Builtin,
    position: usize,
    path: &[Part],
) -> Option<(Vec<Written<'a>>, bool)> {
    let is_result = position + 1 == site.arity as usize && matches!(path, [] | [Part::Anywhere]);
    let argument = |at| Written::Argument(at, &[]);
    if let Some(at) = row.usages.iter().position(|&it| it == Usage::Format) {
        matches!(path, [] | [Part::Argument { arity: 1, .. } | Part::Anywhere]).then_some(())?;
        let Some(template) = site.arg(at).and_then(text_of) else {
            return Some((vec![Written::Unknown], false));
        };
        let args = site.arg(at + 1).map(|it| {
            proper_list(it).unwrap_or_else(|| vec![it; usize::from(it.variable().is_none())])
        });
        let (mut args, mut found, mut rest) =
            (args.into_iter().flatten(), Vec::new(), template.as_str());
        for directive in format_directives(rest) {
            found.push(Written::Text(directive.before));
            found.extend(
                (0..directive.takes).map(|_| args.next().map_or(Written::Unknown, Written::Term)),
            );
            rest = directive.after;
        }
        found.push(Written::Text(rest));
        return Some((found, false));
    }
    let separator = || (site.arity == 3).then(|| argument(1));
    match site.list(0) {
        _ if !is_result => None,
        _ if row.is(Trait::Concatenates) => Some((vec![argument(0), argument(1)], false)),
        _ if row.is(Trait::Numbers) => Some((vec![argument(0), Written::Number], false)),
        _ if !row.is(Trait::JoinsList) => None,
        Some(list) => {
            let separated =
                list.into_iter().flat_map(|it| separator().into_iter().chain([Written::Term(it)]));
            Some((separated.skip(usize::from(site.arity == 3)).collect(), false))
        }
        None => Some((
            [Written::Argument(0, &[Part::Element])].into_iter().chain(separator()).collect(),
            true,
        )),
    }
}

impl<'a> Reach<'_, 'a> {
    /// Asks about the pieces of a text that a call joins, and says whether it is such a call.
    pub(super) fn joined(
        &mut self,
        meeting: &Meeting<'a, Ask>,
        site: &Site<'a>,
        row: &Builtin,
        position: usize,
    ) -> bool {
        let Some((written, repeats)) = pieces(site, row, position, meeting.path()) else {
            return false;
        };
        let next = self.joins.all.len() as u32;
        let join = *self.joins.by_site.entry((site.unit, site.term.id())).or_insert(next);
        if join == next {
            let pieces = written.iter().map(|_| Piece::default()).collect();
            self.joins.all.push(Join { place: site.place(), pieces, repeats, uses: Vec::new() });
        }
        match self.as_name(meeting.question(), 0).fate {
            Fate::Name(arity) => self.joins.all[join as usize].uses.push(Use {
                ask: meeting.question(),
                module: meeting.module(),
                namespace: site.unit.namespace,
                arity,
                trail: meeting.trail(),
            }),
            Fate::Piece { join: outer, index, .. } => {
                _ = self.joins.piece(outer, index).joins.insert(join)
            }

            _ => {
                self.outside(meeting, site.place());
                return true;
            }
        }
        self.call_joined(meeting, site, position, &written);
        for (index, piece) in (0..).zip(written).filter(|_| join == next) {
            let ask =
                Ask::new(Fate::Piece { join, index, by_name: false }, ObstacleKind::BuiltName);
            match piece {
                Written::Text(text) => _ = self.joins.piece(join, index).texts.insert(text),
                Written::Term(term) => self.search.ask(site.unit, term, ask, Module::Any, &[]),
                Written::Argument(at, path) => self.search.ask_at(site, at, ask, Module::Any, path),
                Written::Number => self.joins.allow_number(join, index),
                Written::Unknown => self.joins.open(join, index),
            }
        }
        true
    }

    /// Lets arguments pass to and from the predicates whose names hold the texts that a call writes out.
    fn call_joined(
        &mut self,
        meeting: &Meeting<'a, Ask>,
        site: &Site<'a>,
        position: usize,
        pieces: &[Written<'a>],
    ) {
        let (name, module) = (self.as_name(meeting.question(), 0), meeting.module());
        let texts: Vec<_> = pieces.iter().filter_map(|it| it.text(site)).collect();
        let is_called = matches!(name.fate, Fate::Name(arity) if arity != Arity::Exactly(0))
            && !name.is_lookup();
        if !is_called || !meeting.path().is_empty() || texts.concat().len() < TELLING {
            return;
        }
        self.add_made(meeting, site, position, name);
        if !self.joins.called.insert((site.unit, site.term.id(), name, module)) {
            return;
        }
        for &id in self.modules.members_of(module, site.unit.namespace) {
            let own = self.modules.program.predicate(id).name;
            if texts.iter().all(|text| own.as_str().contains(text)) {
                self.add_made_name(name, module, own);
            }
        }
    }

    /// Puts in doubt the predicates whose names the source spells. Those that it only may are told of.
    pub(super) fn judge_joins(&mut self) {
        let (joins, program) = (std::mem::take(&mut self.joins), self.modules.program);
        let names_of = |id| {
            let name = program.predicate(id).name;
            program.names.aliases(name).chain([name])
        };
        let is_used = joins.all.iter().any(|join| !join.uses.is_empty());
        let all: Vec<_> = self.modules.predicates().map(|(id, _)| id).filter(|_| is_used).collect();
        let names = all.iter().flat_map(|&id| names_of(id).map(move |name| (name, id)));
        let holders = joins.holders(&names.collect::<Vec<_>>());
        let mut tries = TRIES + TRIES_PER_PREDICATE * all.len();
        let (mut callable, mut given_up) = (HashMap::new(), HashSet::new());
        for join in joins.all.iter().filter(|join| !join.uses.is_empty()) {
            // A name must hold a text of each written piece, so the rarest decides which are tried.
            let written = join.pieces.iter().filter(|it| it.is_written() && !join.repeats);
            let lists = written.map(|it| it.texts.iter().map(|text| &holders[text]));
            let rarest = lists.min_by_key(|lists| lists.clone().map(Vec::len).sum::<usize>());
            let (mut judged, mut spelled) = (HashSet::new(), HashMap::new());
            for it in join.uses.iter().filter(|it| judged.insert(it.key())) {
                let key = (it.module, it.namespace);
                let near: &Vec<_> =
                    callable.entry(key).or_insert_with(|| self.modules.callable_from(key.0, key.1));
                let visible = if it.module == Module::Any { &all } else { near };
                let candidates: Vec<_> = match rarest.clone() {
                    Some(lists) if tries > 0 => lists.collect(),
                    _ if tries > 0 || given_up.insert(it.key()) => {
                        vec![visible]
                    }
                    _ => continue,
                };
                let is_tried = tries > 0;
                for &id in candidates.into_iter().flatten() {
                    tries = tries.saturating_sub(1);
                    if !it.arity.admits(program.predicate(id).arity)
                        || visible.binary_search(&id).is_err()
                    {
                        continue;
                    }
                    let spelling = if is_tried {
                        let spell = |name| {
                            *spelled.entry(name).or_insert_with(|| joins.spelling(join, name))
                        };
                        names_of(id).filter_map(spell).max()
                    } else {
                        Some(Spelling { is_closed: true, letters: 0 })
                    };
                    if let Some(spelling) =
                        spelling.filter(|_| !is_tried || self.may_mean(it.ask, it.module, id))
                    {
                        self.spelled(join, it, id, spelling, near);
                    }
                }
            }
        }
        self.lookups.joins = joins;
    }

    /// A join may spell the name of a predicate. One that it only may counts if it is `near`.
    fn spelled(
        &mut self,
        join: &Join,
        used: &Use,
        id: PredId,
        spelling: Spelling,
        near: &[PredId],
    ) {
        let is_called = !used.ask.is_lookup();
        if spelling.is_meant(join) {
            let kind = if is_called { ObstacleKind::BuiltName } else { used.ask.doubt };
            self.facts.obstruct(id, self.obstacle(kind, join.place, used.trail));
        } else if is_called && near.binary_search(&id).is_ok() {
            self.facts.add_outside(id, self.sink(used.trail, join.place));
        }
    }
}
