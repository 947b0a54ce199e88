//! Turns two near copies into calls of one predicate that has their differences as parameters.

use hashbrown::HashSet;
use hornflow_analysis::Comparison;
use hornflow_analysis::internal::merge::{Twins, written_clauses};
use hornflow_ir::internal::builtins::Trait;
use hornflow_ir::internal::model::{FileId, Place, PredId};
use hornflow_syntax::Symbol;

use super::access::Target;
use super::{concerns_clauses, distinct, list_helpers, obstacle, refusal};
use crate::request::{InvalidRequest, check_name};
use crate::rewriter::{Changed, Rewrite, Rewriter};
use crate::safety::{Caution, Change, Judgement, Obstacle, ObstacleKind};

impl Rewriter<'_> {
    /// `name` is the atom itself, without quotes. The new predicate follows the first.
    pub fn generalize(
        &self,
        first: PredId,
        second: PredId,
        name: &str,
    ) -> Result<Rewrite, InvalidRequest> {
        distinct(first, second)?;
        check_name(name)?;
        let rewrite = self.try_generalize([first, second], Symbol::new(name));
        Ok(rewrite.unwrap_or_else(|obstacle| refusal(second, obstacle)))
    }

    /// A parameter in a head picks no clause, and one in an expression is not expanded.
    fn doubts_of_parameters(
        &self,
        id: PredId,
        in_head: Option<Place>,
    ) -> impl Iterator<Item = Obstacle> {
        let observed = in_head.and_then(|place| self.safety.observed(id, place));
        let evaluation = self.call_of(id, |row| row.is(Trait::Evaluates));
        let expanded = evaluation.filter(|_| self.has_functions(id));
        observed.into_iter().chain(expanded.map(|place| ObstacleKind::Expansion.at(place)))
    }

    fn try_generalize(
        &self,
        ids @ [first, second]: [PredId; 2],
        name: Symbol,
    ) -> Result<Rewrite, Obstacle> {
        let comparison = Comparison::of(self.program, first, second);
        let general = comparison.generalize(name.as_str()).map_err(obstacle)?;
        let (details, mut judgement) = (&general.details, Judgement::default());
        let target = Target::new(self.program, first, name, general.parameters() as u32);
        for id in ids {
            let place = self.program.predicate(id).place;
            self.one_branch(id)?;
            if !self.program.predicate(id).reported {
                return Err(ObstacleKind::NotGiven.at(place));
            }
            let own = self.safety.judge(id, Change::Remove).obstacles.into_iter();
            judgement.obstacles.extend(own.filter(|it| concerns_clauses(it.kind)));
            judgement.obstacles.extend(self.clash(id, name, target.arity));
            // What becomes a parameter is no longer written where a goal expansion would see it.
            let hooks = self.home(id).1.into_iter().flat_map(|home| self.expansions_in(home));
            let of_goals =
                hooks.filter(|(_, row)| !row.is(Trait::ExpandsTerms)).map(|(id, _)| id).min();
            judgement.obstacles.extend(
                of_goals.map(|it| ObstacleKind::Expansion.at(self.program.predicate(it).place)),
            );
        }
        judgement.obstacles.extend(
            ids.into_iter().flat_map(|id| self.doubts_of_parameters(id, details.unmatched)),
        );
        // An expansion may look for a call as it is written now.
        for &id in &details.disturbed {
            let own = self.safety.judge(id, Change::Remove).obstacles.into_iter();
            judgement.obstacles.extend(own.filter(|it| it.kind == ObstacleKind::Expansion));
        }
        judgement.cautions.extend(details.unindexed.map(|place| (Caution::Reindexed, place)));
        let access = self.access(target, second, false)?;
        let own = Twins { ids, mapping: Vec::new() };
        let all: Vec<Twins> = std::iter::once(own).chain(details.helpers.iter().cloned()).collect();
        judgement.obstacles.extend(self.doubts_of_moving(&all, &access));
        let (helpers, mut going) = self.helpers(&all, ids, &[second]);
        // The first's clauses are written anew from their old text, so nothing in them can follow.
        let is_untouched =
            |twins: &Twins| self.safety.references(twins.ids[1]).all(|it| it.caller != Some(first));
        let helpers = if helpers.iter().all(is_untouched) { helpers } else { Vec::new() };
        going.retain(|_| !helpers.is_empty());

        let mut clauses = general.clauses().to_vec();
        let mut declaration =
            general.declaration().map(|text| format!("{text}\n\n")).unwrap_or_default();
        let written = written_clauses(self.program, first);
        let stands_between = |&[(file, earlier), (_, later)]: &[(FileId, usize); 2]| {
            self.program
                .project
                .file(file)
                .items
                .get(earlier + 1..later)
                .is_none_or(|it| it.iter().any(|it| !it.is_directive))
        };
        if written.array_windows().any(stands_between) {
            declaration += &format!(":- discontiguous({}).\n\n", target.indicator(self.program));
        }
        clauses[0] = format!("{}\n\n{declaration}{}", general.calls()[0], clauses[0]);
        let decision = (second, judgement, Changed::Generalized(name));
        let mut rewrite = self.carry_out(vec![decision], |patch, _| {
            self.write_access(patch, &access, second);
            self.replace_clauses(patch, &[(first, &clauses), (second, &general.calls()[1..])]);
            let deleted: HashSet<PredId> = helpers.iter().map(|it| it.ids[1]).collect();
            let written = self.write_helpers(patch, &helpers, &going, &deleted);
            written.err().map(|obstacle| (second, obstacle)).into_iter().collect()
        });
        if !rewrite.changed.is_empty() {
            rewrite.changed.push((first, Changed::Generalized(name)));
        }
        list_helpers(&mut rewrite, &helpers);
        Ok(rewrite)
    }
}
