//! The terms that are data to their clause, and that a search has found to be goals or heads.

use hashbrown::HashMap;
use hornflow_syntax::{Term, TermId};
use smallvec::SmallVec;

use super::clauses::Site;
use super::question::{Asked, Context, Question};
use super::search::Search;
use crate::builtins::{BuiltinId, Part};
use crate::refs::Unit;

/// What one term has turned out to be, and what has been asked of its parts, whichever came first.
pub(super) struct Found<'a, Q> {
    sites: SmallVec<[Site<'a>; 1]>,
    asked: Vec<(Part, Asked<Q>)>,
}

pub(super) type AllFound<'a, Q> = HashMap<(Unit, TermId), Found<'a, Q>>;

impl<Q> Default for Found<'_, Q> {
    fn default() -> Self {
        Found { sites: SmallVec::new(), asked: Vec::new() }
    }
}

impl<'a, Q: Question> Search<'_, 'a, Q> {
    /// Adds a use whose own arguments lead into its callee too. Its term is written out, or is the
    /// variable in which a built-in makes it.
    pub fn add_code(&mut self, site: Site<'a>) {
        let found = self.found.entry((site.unit, site.term.id())).or_default();
        let same =
            |it: &Site<'a>| (it.callee, it.arity, it.kind) == (site.callee, site.arity, site.kind);
        if found.sites.iter().any(same) {
            return;
        }
        found.sites.push(site.clone());
        for (part, asked) in found.asked.clone() {
            self.enter_part(&site, part, &asked);
        }
        self.add_use(site);
    }

    /// Goes from an argument of a written term to whatever is unified with it, should it be code.
    pub(super) fn through_data(
        &mut self,
        unit: Unit,
        term: Term<'a>,
        part: Part,
        asked: &Asked<Q>,
    ) {
        let Some(refs) = self.clauses.refs.filter(|_| !asked.question.is_forward()) else { return };
        let name = term.name();
        let may_be_code = || {
            refs.namesakes.named(name).next().is_some()
                || BuiltinId::find(name, term.arity() as u32).is_some()
                || self.found.contains_key(&(unit, term.id()))
        };
        if !term.is("[|]", 2) && may_be_code() {
            self.through_found(unit, term, part, asked.clone());
        }
    }

    /// The same from a part of the term or the closure that a built-in makes.
    pub(super) fn through_made(&mut self, site: &Site<'a>, position: usize, asked: &Asked<Q>) {
        let makes = site.row.is_some_and(|row| row.makes_from_name(position));
        if let (Some(term), [part, rest @ ..]) = (site.arg(position), &asked.path[..])
            && makes
            && !asked.question.is_forward()
            && matches!(part, Part::AnyArgument | Part::Supplied { .. } | Part::Anywhere)
        {
            let rest = if *part == Part::Anywhere { &[Part::Anywhere] } else { rest };
            self.through_found(site.unit, term, *part, asked.at(rest, &[]));
        }
    }

    fn through_found(&mut self, unit: Unit, term: Term<'a>, part: Part, asked: Asked<Q>) {
        // Such a goal may run at any later time.
        let asked = Asked { context: Context::Before(u32::MAX), ..asked };
        let found = self.found.entry((unit, term.id())).or_default();
        for site in found.sites.clone() {
            self.enter_part(&site, part, &asked);
        }
        self.found.entry((unit, term.id())).or_default().asked.push((part, asked));
    }

    fn enter_part(&mut self, site: &Site<'a>, part: Part, asked: &Asked<Q>) {
        let written = site.held.map_or(site.term.arity(), |(_, arity)| arity as usize);
        let one = |at: usize| at..at + 1;
        let positions = match part {
            Part::Argument { position, .. } => one(position as usize),
            Part::Supplied { position, .. } => one(written + usize::from(position)),
            _ => 0..written,
        };
        for position in positions.filter(|&at| at < site.arity as usize) {
            self.enter(site.clone(), position, asked.clone());
        }
    }
}
