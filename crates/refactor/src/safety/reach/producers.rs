//! The calls that make a term or a name, where the search cannot follow it as it is.

use hornflow_ir::internal::builtins::{Builtin, Construct, Part, Sort, Store, Trait, Usage};
use hornflow_ir::internal::model::Callee;
use hornflow_ir::internal::refs::{Meeting, ReferenceKind, Site};
use hornflow_syntax::{Term, TermKind};

use super::{Arity, Ask, Fate, Reach};
use crate::safety::guards::name_argument;
use crate::safety::obstacle::ObstacleKind;
use crate::safety::told::argument;

/// Whether a part of an argument may be a name that, by the signature, no other argument hands on.
fn is_told(row: &Builtin, position: usize, path: &[Part]) -> bool {
    let is_name = match (path, row.sort(position)) {
        ([], Some(Sort::Atomic)) => true,
        ([], None) => row.is(Trait::ReadsModule) || row.position_of(Sort::Dict).is_some(),
        ([Part::Element, Part::Argument { position: 0, .. }], _) => {
            row.position_of(Sort::Dict).is_some()
        }
        _ => false,
    };
    let is_handed_on = row.signature.as_ref().is_none_or(|all| {
        all.iter().any(|it| it.position == position && path.starts_with(&it.path))
    });
    is_name && !is_handed_on
}

/// Whether an argument may get a name from the system: a flag, a type, an error or a clause's goal.
fn gives_own_names(row: &Builtin, position: usize) -> bool {
    let is_handed_on = row.signature.iter().flatten().any(|it| it.position == position);
    let is_followed = match (row.construct, row.access) {
        (Some(construct), _) => construct != Construct::Catch || row.usage(position).is_run(),
        _ if row.is(Trait::ReadsBodies) => position != 1,
        (_, Some(access)) => access.store != Store::Setting,
        _ => {
            is_handed_on
                || row.is(Trait::Builds)
                || row.makes_text()
                || row.position_of(Sort::Dict).is_some()
                || row.usages.contains(&Usage::Format)
        }
    };
    row.may_bind(position)
        && !is_followed
        && !matches!(row.sort(position), Some(Sort::Number | Sort::Expression))
}

impl<'a> Reach<'_, 'a> {
    pub(super) fn producer(
        &mut self,
        meeting: &Meeting<'a, Ask>,
        site: &Site<'a>,
        position: usize,
    ) {
        let (ask, path) = (meeting.question(), meeting.path());
        let is_free = |this: &Self, at: usize| {
            site.arg(at).is_none_or(|arg| !this.clauses.is_bound(site.unit, arg, true))
        };
        if let Fate::Piece { join, index, .. } = ask.fate
            && site.row.is_none_or(|row| row.may_bind(position) && !row.is(Trait::Matches))
            && (site.row.is_some() || site.callee.defined().is_none())
        {
            self.joins.allow_number(join, index);
        }
        // The search still knows which part of the term it is after.
        let is_exact = !path.iter().any(|it| matches!(it, Part::Anywhere | Part::Supplied { .. }));
        let Some(row) = site.row else {
            let has_no_source = match site.callee {
                Callee::Defined(id) => {
                    let predicate = self.modules.program.predicate(id);
                    (!predicate.has_clauses && !predicate.dynamic && !predicate.multifile)
                        || self.facts.of(id).is_persistent
                }
                callee => !self.clauses.is_asserted(callee, site.arity),
            };
            if has_no_source
                && site.kind != ReferenceKind::Stored
                && is_exact
                && is_free(self, position)
            {
                self.outside(meeting, site.place());
            }
            return;
        };
        self.elements(meeting, site, position);
        if let Fate::Piece { join, index, .. } = ask.fate
            && gives_own_names(row, position)
            && is_free(self, position)
        {
            self.joins.open(join, index);
        }
        let is_whole = matches!(path, [] | [Part::Anywhere]);
        let is_character =
            row.is(Trait::MakesCharacter) && row.sort(position) != Some(Sort::Number);
        let tells_file = row.is(Trait::TellsLoad) || row.is(Trait::Enumerates);
        match ask.fate {
            _ if !row.may_bind(position) => {}
            _ if row.is(Trait::ReadsBodies) && position == 1 => {
                if matches!(ask.fate, Fate::Bodies(_) | Fate::BodiesByName(_)) {
                    self.exposure.goes_on(site.place())
                }
            }
            Fate::Listed if row.is(Trait::Refers) && position + 1 == site.arity as usize => {
                self.search.ask_argument(meeting, 0, ask, &[])
            }
            Fate::Opened { is_whole: true } if tells_file => self.own_file(meeting, site, row),
            Fate::Opened { .. } if tells_file => {}
            Fate::Opened { .. } if row.is(Trait::FindsFile) && position > 0 => {
                self.search.ask_argument(meeting, 0, ask, &[])
            }
            Fate::Opened { .. }
                if row.signature.is_none() && row.access.is_none() && row.construct.is_none() =>
            {
                let ask = Ask { fate: Fate::Opened { is_whole: false }, ..ask };
                for other in (0..site.arity as usize)
                    .filter(|&it| it != position && row.sort(it) != Some(Sort::Options))
                {
                    self.search.ask_argument(meeting, other, ask, &[]);
                    self.search.ask_argument(meeting, other, ask, &[Part::Element]);
                }
            }
            _ if row.is(Trait::Builds) => self.built(meeting, site, position),
            Fate::Code(_) if row.is(Trait::NamesRows) && is_exact && is_free(self, position) => {
                self.rows(meeting, site, row)
            }
            Fate::Code(_) | Fate::Name(_) | Fate::Indicator
                if row.is(Trait::Remakes) && is_whole =>
            {
                self.ask_others(
                    meeting,
                    site,
                    position,
                    Ask { fate: Fate::Code(Usage::Callback), ..ask },
                )
            }
            Fate::Words { .. } if row.makes_text() || row.usages.contains(&Usage::Format) => {
                self.ask_others(meeting, site, position, ask)
            }
            Fate::Words { .. } => {}
            _ if is_character && is_free(self, position) => self.character(meeting, site.place()),
            _ if is_character => {}
            // A name that the system gives is that of a predicate, before the change and after it.
            _ if row.is(Trait::Enumerates) && ask.is_lookup() => {}
            _ if row.is(Trait::Enumerates)
                && is_whole
                && self.is_settled(meeting, site, position) => {}
            _ if row.is(Trait::Enumerates) && is_whole && is_free(self, position) => {
                self.enumerated(meeting, site, row)
            }
            _ if row.is(Trait::Enumerates) => self.enumerated_part(meeting, site, row, position),
            _ if row.is(Trait::Parses) && is_free(self, position) => {
                self.unfollowed(meeting, site, position, false)
            }
            _ if self.joined(meeting, site, row, position) => {}
            _ if row.is(Trait::Converts) && is_whole => {
                self.ask_others(meeting, site, position, self.as_name(ask, 0))
            }
            _ if row.makes_text() => {
                let is_text =
                    is_whole || matches!(path, [Part::Element | Part::Argument { arity: 1, .. }]);
                // A text that is new here is not being cut.
                let is_joining = (row.is(Trait::Concatenates) || row.is(Trait::JoinsList))
                    && is_free(self, site.arity as usize - 1);
                if is_text && !is_joining && !row.is(Trait::Parses) && is_free(self, position) {
                    self.unfollowed(meeting, site, position, true);
                }
            }
            _ if is_told(row, position, path) && is_free(self, position) => {
                self.told(meeting, site, row, position)
            }
            _ if row.usage(position) == Usage::Callback
                && ask.fate.reads_clauses()
                && is_free(self, position) =>
            {
                self.registered(meeting, site, row)
            }
            _ if row.is(Trait::Pure)
                || row.signature.is_some()
                || row.access.is_some()
                || row.construct.is_some() => {}
            _ if is_exact
                && matches!(row.usage(position), Usage::Data | Usage::Shown)
                && is_free(self, position) =>
            {
                self.outside(meeting, site.place())
            }
            _ => {}
        }
    }

    /// A built-in hands on the elements of a list, and not the list itself.
    pub(super) fn elements(
        &mut self,
        meeting: &Meeting<'a, Ask>,
        site: &Site<'a>,
        position: usize,
    ) {
        let is_made = meeting.path().is_empty() && site.row.is_some_and(|it| it.may_bind(position));
        if let Some(each) = meeting.question().of_elements().filter(|_| is_made) {
            self.search.ask_within(meeting, each, &[Part::Element]);
        }
    }

    /// Rows come from outside, but their name may be written in the options.
    fn rows(&mut self, meeting: &Meeting<'a, Ask>, site: &Site<'a>, row: &Builtin) {
        self.outside(meeting, site.place());
        let options = row.position_of(Sort::Options);
        if let (Some(options), [] | [Part::Element]) = (options, meeting.path()) {
            let (name, path) =
                (self.name_of(meeting, None), [Part::Element, argument("functor", 1, 0)]);
            self.search.ask_argument(meeting, options, name, &path);
        }
    }

    /// A name that no other argument hands on: the tag or a key of a dict, or a module.
    fn told(
        &mut self,
        meeting: &Meeting<'a, Ask>,
        site: &Site<'a>,
        row: &Builtin,
        position: usize,
    ) {
        let ask = self.as_name(meeting.question(), 0);
        match (row.position_of(Sort::Dict), ask.fate) {
            (Some(dict), Fate::Name(_) | Fate::Piece { .. }) if dict != position => {
                self.search.ask_argument(meeting, dict, ask, &[Part::AnyArgument])
            }
            (None, Fate::Piece { join, index, .. }) => self.joins.open(join, index),
            // Which module it is was not followed, so this is as if its name came from outside.
            (None, Fate::Name(arity)) if meeting.path().is_empty() && !ask.is_lookup() => {
                if position > 0 {
                    self.search.ask_argument(meeting, 0, ask, &[argument(":", 2, 0)]);
                }
                let (names, sink) =
                    (&self.modules.program.names, self.sink(meeting.trail(), site.place()));
                for (module, _) in names.definitions() {
                    for id in self.named(meeting.module(), names.name(module), arity) {
                        self.facts.add_outside(id, sink);
                    }
                }
            }
            _ => {}
        }
    }

    /// The question about the name of a term that has `count` arguments.
    pub(super) fn as_name(&self, ask: Ask, count: u32) -> Ask {
        match ask.fate {
            Fate::Code(_) | Fate::Indicator => {
                Ask { fate: Fate::Name(ask.fate.arity_with(count)), ..ask }
            }
            _ => ask,
        }
    }

    /// The question about the name from which a term is made, perhaps with `count` arguments.
    pub(super) fn name_of(&self, meeting: &Meeting<'a, Ask>, count: Option<u32>) -> Ask {
        let ask = meeting.question();
        let fate = match (ask.fate, count) {
            (Fate::Code(_) | Fate::Indicator, Some(count)) => return self.as_name(ask, count),
            (Fate::Code(_) | Fate::Indicator, None) => Fate::Name(ask.fate.arity()),
            (Fate::Bodies(how), _) if meeting.path().is_empty() => Fate::BodiesByName(how),
            (Fate::Bodies(how), _) => Fate::BodiesByName(how).only_once(),
            (fate, _) => fate,
        };
        Ask { fate, ..ask }
    }

    fn ask_others(
        &mut self,
        meeting: &Meeting<'a, Ask>,
        site: &Site<'a>,
        position: usize,
        ask: Ask,
    ) {
        let path: &[Part] =
            if matches!(ask.fate, Fate::Words { .. }) { &[Part::Anywhere] } else { &[] };
        for other in (0..site.arity as usize).filter(|&other| other != position) {
            self.search.ask_argument(meeting, other, ask, path);
        }
    }

    /// A term or a name comes out of a text in a way that is not followed. That is as if it came
    /// from outside, but the names in the source's own texts are known to get there.
    fn unfollowed(
        &mut self,
        meeting: &Meeting<'a, Ask>,
        site: &Site<'a>,
        position: usize,
        is_cut: bool,
    ) {
        let Ask { fate, doubt, origin } = meeting.question();
        self.outside(meeting, site.place());
        if matches!(fate, Fate::Code(_) | Fate::Name(_)) {
            let captures = site.is(Trait::Captures);
            let arity = if is_cut && meeting.path().is_empty() {
                fate.arity_with(0)
            } else {
                Arity::AtLeast(0)
            };
            let doubt = if is_cut && !captures && !meeting.question().is_lookup() {
                ObstacleKind::BuiltName
            } else {
                doubt
            };
            self.ask_others(
                meeting,
                site,
                position,
                Ask { fate: Fate::Words { arity, is_cut }, doubt, origin },
            );
        }
    }

    /// `=..` and its kin: a term from a name, or a name from a term.
    fn built(&mut self, meeting: &Meeting<'a, Ask>, site: &Site<'a>, position: usize) {
        let (ask, path) = (meeting.question(), meeting.path());
        let is_univ = site.arity == 2;
        let is_new = |term| self.clauses.view(site.unit).is_new_in(site.term, term);
        match (position, path) {
            // It makes no term of a name that it has yet to give.
            (0, _) if name_argument(site).or(site.arg(1)).is_some_and(is_new) => {}
            (0, [] | [Part::Anywhere]) => {
                let number = |term: Term<'_>| {
                    (term.kind() == TermKind::Number).then(|| term.name().as_str().parse().ok())?
                };
                let listed = site
                    .list(site.arity as usize - 1)
                    .map(|list| list.len() as u32 - u32::from(is_univ && !list.is_empty()));
                let name = self.name_of(meeting, listed.or_else(|| site.arg(2).and_then(number)));
                match site.arg(1).filter(|list| is_univ && list.is("[|]", 2)) {
                    Some(list) => {
                        self.search.ask_on(meeting, list.arg(0), name, meeting.module(), &[])
                    }
                    None => self.search.ask_argument(
                        meeting,
                        1,
                        name,
                        if is_univ { &[Part::Element] } else { &[] },
                    ),
                }
                // The predicate that it names may call its arguments.
                if matches!(ask.fate, Fate::Code(_)) && path.is_empty() {
                    self.add_made(meeting, site, 0, name);
                    let arguments = site
                        .list(site.arity as usize - 1)
                        .into_iter()
                        .flatten()
                        .skip(usize::from(is_univ));
                    let handed = Ask { fate: Fate::Code(Usage::Callback), ..ask };
                    for arg in arguments.filter(|it| it.variable().is_none()) {
                        self.search.ask_on(meeting, arg, handed, meeting.module(), &[]);
                    }
                }
            }
            (
                1,
                [Part::Element | Part::Anywhere | Part::Argument { .. }]
                | [Part::Argument { .. }, Part::Anywhere],
            ) if is_univ => self.ask_name(meeting),
            (1, [] | [Part::Anywhere]) if !is_univ => self.ask_name(meeting),
            _ => {}
        }
    }

    /// Asks about the term whose name a call gives.
    fn ask_name(&mut self, meeting: &Meeting<'a, Ask>) {
        let mut ask = self.as_name(meeting.question(), 0);
        if let Fate::Piece { by_name, .. } = &mut ask.fate {
            // A search that has lost its way would take every term for the source of the name.
            *by_name |= meeting.path() != [Part::Anywhere];
        }
        self.search.ask_argument(meeting, 0, ask, &[])
    }
}
