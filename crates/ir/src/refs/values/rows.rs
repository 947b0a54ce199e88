//! The search through built-ins: from one argument to another, and through stores and exceptions.

use hashbrown::HashSet;
use hornflow_syntax::{Symbol, Term};

use super::clauses::Site;
use super::question::{Asked, Context, Question};
use super::search::Search;
use crate::builtins::{Access, Builtin, Construct, Part, Sort, Store, Trait, Usage};
use crate::front::terms::subterms;
use crate::model::mode::ArgMode;
use crate::model::origin::Place;
use crate::model::predicate::Generated;
use crate::refs::{Lambda, Unit, text_of};

/// The questions that have gone through each store, and to the balls.
#[derive(Default)]
pub(super) struct Crossed {
    stores: HashSet<(Store, Option<Symbol>, u32)>,
    balls: HashSet<u32>,
}

impl<'a, Q: Question> Search<'_, 'a, Q> {
    /// Goes from one argument of a built-in to the others that it may share the part with.
    pub(super) fn through_row(
        &mut self,
        site: &Site<'a>,
        row: &'static Builtin,
        position: usize,
        asked: &Asked<Q>,
    ) {
        let (arity, path) = (site.arity as usize, &asked.path[..]);
        let supplied = |count: usize, position: usize| {
            [Part::Supplied { count: count as u8, position: position as u8 }]
        };
        match (row.construct, position, path.first()) {
            (Some(Construct::Call), 0, Some(&Part::Supplied { position, .. })) => {
                self.leave(site, usize::from(position) + 1, asked.at(&path[1..], &[]))
            }
            (Some(Construct::Call), 1.., _) => {
                self.leave(site, 0, asked.at(&supplied(arity - 1, position - 1), path))
            }
            (Some(Construct::Lambda), _, first) => {
                let parameters =
                    site.arg(0).and_then(Lambda::of).map(|it| it.parameters).unwrap_or_default();
                let (taken, at) = (parameters.len() + 2, position.wrapping_sub(2));
                match (position, first) {
                    (1, Some(&Part::Supplied { position, .. })) => {
                        self.leave(site, taken + usize::from(position), asked.at(&path[1..], &[]))
                    }
                    (0 | 1, _) => {}
                    _ if position < taken => {
                        self.push(site.unit, Some(parameters[at]), asked.clone())
                    }
                    _ => self.leave(
                        site,
                        1,
                        asked.at(&supplied(arity - taken, position - taken), path),
                    ),
                }
            }
            (Some(Construct::Phrase), 1.., _) => {
                self.push(site.unit, None, asked.clone());
                (0..2).for_each(|at| self.leave(site, 0, asked.at(&supplied(2, at), path)));
            }
            (Some(Construct::Phrase), 0, Some(Part::Supplied { .. })) => {
                (1..arity).for_each(|at| self.leave(site, at, asked.at(&path[1..], &[])))
            }
            _ if row.is(Trait::Strips) => {
                self.through_signature(site, row, position, &asked.stripped())
            }
            _ if row.signature.is_some() => self.through_signature(site, row, position, asked),
            _ if row.construct.is_some()
                || (row.library.is_none() && !row.is(Trait::Pure))
                || row.makes_text() => {}
            // Of any other, nothing is known but that its results may hold any part of its arguments.
            _ if matches!(path.first(), Some(Part::Supplied { .. }))
                || (row.usage(position) == Usage::Data
                    && (row.may_bind(position) || asked.question.is_forward())) =>
            {
                for other in (0..arity).filter(|&other| other != position) {
                    match row.usage(other) {
                        Usage::Data => self.leave(site, other, asked.at(&[Part::Anywhere], &[])),
                        Usage::Goal(count) => (0..count.into()).for_each(|at| {
                            self.leave(
                                site,
                                other,
                                asked.at(&supplied(count.into(), at), &[Part::Anywhere]),
                            )
                        }),
                        _ => {}
                    }
                }
            }
            _ => {}
        }
        if row.is(Trait::GetsOption)
            && position == 1
            && let Some(rest) = beyond_key(path)
        {
            self.leave(site, 0, asked.at(&[Part::AnyArgument], rest));
        }
        self.through_store(site, row, position, asked);
        self.through_ball(row, position, asked);
    }

    /// Goes through a predicate that `record` defines, and says whether it is one. Each of its
    /// arguments may hold any part of the others, and of the declaration's defaults.
    pub(super) fn through_record(
        &mut self,
        site: &Site<'a>,
        position: usize,
        asked: &Asked<Q>,
    ) -> bool {
        // In a large program that mixes up too much, and a field counts as coming from outside.
        let (resolver, is_small) = (self.clauses.resolver, !self.clauses.trusts_modes());
        let Some(predicate) =
            site.callee.defined().filter(|_| is_small).map(|id| resolver.predicate(id))
        else {
            return false;
        };
        let Some(effect @ (Generated::Plain | Generated::Sketches | Generated::Updates)) =
            predicate.generated
        else {
            return false;
        };
        let anywhere = asked.at(&[Part::Anywhere], &[]);
        for other in (0..site.arity as usize).filter(|&other| other != position) {
            self.leave(site, other, anywhere.clone());
        }
        let Place { file, span } = predicate.place;
        let source = resolver.project.file(file);
        let item = source.item_at(span.start());
        if let Some(namespace) = resolver
            .names
            .of_file(file)
            .filter(|_| effect == Generated::Sketches && item < source.items.len())
        {
            let unit = Unit { file, item: item as u32, namespace, in_tests: false };
            let is_default = |term: Term<'_>| term.is("=", 2) && span.contains(term.span());
            for term in
                subterms(resolver.term(unit), |it| !is_default(it)).filter(|&it| is_default(it))
            {
                self.push(unit, Some(term.arg(1)), anywhere.within(Context::Before(u32::MAX)));
            }
        }
        !predicate.has_clauses
    }

    /// From what is caught to all that is thrown, or the other way.
    fn through_ball(&mut self, row: &Builtin, position: usize, asked: &Asked<Q>) {
        let [near, ball] = &row.ball[..] else { return };
        // Where the culprit of an error goes is not asked: its text is outside the promise.
        let is_start = if asked.question.is_forward() {
            row.never_succeeds && ball.path.is_empty()
        } else {
            !row.never_succeeds
        };
        let rest = beyond(&near.path, &asked.path);
        let Some(rest) = rest.filter(|_| is_start && near.position == position) else { return };
        let asked = asked.at(&ball.path, rest).within(Context::Before(u32::MAX));
        let number = self.number(&asked);
        if !self.crossed.balls.insert(number) {
            return;
        }
        for other in self.clauses.with_ball(!row.never_succeeds) {
            if self.ran_out() {
                return;
            }
            let Some([far, ball]) = other.row.map(|row| &row.ball[..]) else { continue };
            if let Some(rest) = beyond(&ball.path, &asked.path) {
                let trail = self.step(other.place(), asked.trail);
                self.leave(other, far.position, Asked { trail, ..asked.at(&far.path, rest) });
            }
        }
    }

    fn through_signature(
        &mut self,
        site: &Site<'a>,
        row: &'static Builtin,
        position: usize,
        asked: &Asked<Q>,
    ) {
        let all = row.signature.as_deref().unwrap_or_default();
        for (index, from) in all.iter().enumerate().filter(|(_, it)| it.position == position) {
            let Some(rest) = beyond(&from.path, &asked.path) else { continue };
            for (_, to) in all
                .iter()
                .enumerate()
                .filter(|&(other, to)| other != index && to.letter == from.letter)
            {
                let is_univ = row.is(Trait::Builds) && (row.arity, to.position) == (2, 1);
                match site.arg(1).filter(|list| is_univ && list.is("[|]", 2)) {
                    // The first in the list is the name.
                    Some(list) => self.push(site.unit, Some(list.arg(1)), asked.at(&to.path, rest)),
                    None => self.leave(site, to.position, asked.at(&to.path, rest)),
                }
            }
        }
    }

    /// From a value that is read to all that are written under its key, or the other way.
    fn through_store(&mut self, site: &Site<'a>, row: &Builtin, position: usize, asked: &Asked<Q>) {
        let ends = |row: &Builtin, is_near: bool| {
            let access =
                row.access.filter(|it| it.store != Store::Database && !it.store.is_in_place())?;
            // A listener may bind what it is sent, and whoever reads a global variable may change its parts.
            let is_shared = access.store == Store::Event
                || (access.store == Store::Global && !asked.path.is_empty());
            let end =
                if asked.question.is_forward() == is_near { access.writes } else { access.reads };
            Some((access, end.or(access.reads.or(access.writes).filter(|_| is_shared))?))
        };
        let Some((access, _)) = ends(row, true).filter(|&(_, at)| at == position) else { return };
        let key_of = |site: &Site<'a>, access: Access| site.arg(access.key?).and_then(text_of);
        let (key, number) = (key_of(site, access), self.number(asked));
        if !self.crossed.stores.insert((access.store, key, number)) {
            return;
        }
        for other in self.clauses.storing() {
            let end = other.row.and_then(|row| ends(row, false));
            let Some((own, at)) = end.filter(|(own, _)| own.store == access.store) else {
                continue;
            };
            if key.zip(key_of(other, own)).is_none_or(|(one, other)| one == other) {
                let trail = self.step(other.place(), asked.trail);
                self.leave(other, at, Asked { trail, ..asked.within(Context::Before(u32::MAX)) });
            }
        }
    }
}

/// What is left of a path into options past a value, if that is written `name = Value` or in a dict.
fn beyond_key(path: &[Part]) -> Option<&[Part]> {
    match path {
        [Part::Element, Part::Argument { name, arity: 2, position: 1 }, rest @ ..] => {
            (name.as_str() == "=").then_some(rest)
        }
        [Part::Argument { .. }, rest @ ..] => Some(rest),
        _ => None,
    }
}

/// What is left of `path` past the place that `to` leads to, if it may lead through there.
fn beyond<'p>(to: &[Part], mut path: &'p [Part]) -> Option<&'p [Part]> {
    for &part in to {
        path = match (part, path.split_first()) {
            (Part::Element | Part::Supplied { .. }, Some((Part::Anywhere, _))) => path,
            (Part::Anywhere, _) | (_, Some((Part::Anywhere, _))) => return Some(&[Part::Anywhere]),
            (Part::AnyArgument, Some((Part::Argument { .. } | Part::Element, rest))) => rest,
            (Part::Argument { .. } | Part::Element, Some((Part::AnyArgument, rest))) => rest,
            (_, Some((&own, rest))) if own == part => rest,
            _ => return None,
        };
    }
    Some(path)
}

impl Builtin {
    /// Whether some mode lets it bind an argument.
    pub fn may_bind(&self, position: usize) -> bool {
        self.modes
            .iter()
            .any(|mode| matches!(mode.get(position), Some(ArgMode::Out | ArgMode::Either)))
    }

    /// The position of its first argument of a sort.
    pub fn position_of(&self, sort: Sort) -> Option<usize> {
        (0..self.arity as usize).find(|&at| self.sort(at) == Some(sort))
    }

    /// Whether the part of an argument that `path` leads to may be in a key that it compares.
    pub fn compares_key(&self, position: usize, path: &[Part]) -> bool {
        let mut keys = self.signature.iter().flatten().filter(|it| it.letter == b'k');
        self.is(Trait::ComparesKeys)
            && keys.any(|key| key.position == position && beyond(&key.path, path).is_some())
    }

    /// Whether the term in one argument may be a goal or a closure that it makes from a name.
    pub fn makes_from_name(&self, position: usize) -> bool {
        self.makes_text() || (position == 0 && self.is(Trait::Builds))
    }

    /// Whether it makes texts of texts, or terms of them, and hands no term on.
    pub fn makes_text(&self) -> bool {
        use Trait::{
            Captures, Concatenates, Converts, Cuts, JoinsList, Numbers, Parses, Recases, Spells,
        };
        [Captures, Concatenates, Converts, Cuts, JoinsList, Numbers, Parses, Recases, Spells]
            .into_iter()
            .any(|one| self.is(one))
    }
}
