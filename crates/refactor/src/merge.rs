//! Replaces an exact clone by the predicate that it copies.

mod access;
mod context;
mod generalize;
mod loading;

use hashbrown::HashSet;
use hornflow_analysis::Mismatch;
use hornflow_analysis::internal::merge::{
    MismatchKind, Twins, compound, declarations, forwarding_clause, twins, written_clauses,
};
use hornflow_analysis::internal::roles::argument_names;
use hornflow_domain::Permutation;
use hornflow_ir::Language;
use hornflow_ir::internal::model::{FileId, PredId};
use hornflow_ir::internal::refs::Reference;
use hornflow_syntax::{Span, quote_atom};

use self::access::{Access, Target};
use crate::api::{Changes, Error, Refactorer};
use crate::patch::{Patch, comment_above};
use crate::request::InvalidRequest;
use crate::rewriter::{Changed, Rewrite, Rewriter};
use crate::safety::{Caution, Change, Judgement, Obstacle, ObstacleKind};
use crate::signature::Signature;

impl Refactorer<'_> {
    /// Replaces `copy` by `kept`, of which it is an exact clone, perhaps with its arguments in
    /// another order. Its helpers go with it. If it is exported, one clause stays that calls `kept`.
    ///
    /// ```
    /// # use hornflow_ir::{Program, Project};
    /// # use hornflow_refactor::{Error, Refactorer};
    /// let text = "half(N, H) :- H is N / 2.\nhalve(H, N) :- H is N / 2.\nmain :- halve(H, 8), print(H).\n";
    /// let program = Program::new(Project::from_texts([("a.pl", text)]), &[]);
    /// let changes = Refactorer::new(&program).merge("half/2", "halve/2")?;
    /// assert_eq!(changes.files()[0].text(), "half(N, H) :- H is N / 2.\nmain :- half(8, H), print(H).\n");
    /// # Ok::<(), Error>(())
    /// ```
    pub fn merge(&self, kept: &str, copy: &str) -> Result<Changes, Error> {
        self.whole(self.rewriter().merge(self.find(kept)?, self.find(copy)?)?)
    }

    /// Writes a predicate `name` with the differences of two near copies as its parameters, and
    /// turns both into calls of it.
    ///
    /// ```
    /// # use hornflow_ir::{Program, Project};
    /// # use hornflow_refactor::{Error, Refactorer};
    /// let text = "half(N, P) :- P is N / 2.\nthird(N, P) :- P is N / 3.\n";
    /// let program = Program::new(Project::from_texts([("a.pl", text)]), &[]);
    /// let changes = Refactorer::new(&program).generalize("half/2", "third/2", "part")?;
    /// let text = changes.files()[0].text();
    /// assert!(text.contains("part(N, Term1, P) :- P is N / Term1."));
    /// assert!(text.contains("third(N, P) :-\n    part(N, 3, P)."));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn generalize(&self, first: &str, second: &str, name: &str) -> Result<Changes, Error> {
        self.whole(self.rewriter().generalize(self.find(first)?, self.find(second)?, name)?)
    }
}

/// The clauses that go, each as its file and its index there.
type Clauses = HashSet<(FileId, usize)>;

impl<'p> Rewriter<'p> {
    pub fn merge(&self, kept: PredId, copy: PredId) -> Result<Rewrite, InvalidRequest> {
        distinct(kept, copy)?;
        Ok(self.try_merge(kept, copy).unwrap_or_else(|obstacle| refusal(copy, obstacle)))
    }

    fn try_merge(&self, kept: PredId, copy: PredId) -> Result<Rewrite, Obstacle> {
        let all = twins(self.program, [kept, copy]).map_err(obstacle)?;
        let (own, predicate) = (&all[0], self.program.predicate(copy));
        let mut judgement = self.judge_twins(own);
        // Code that cannot be seen needs no more than an export does: that the name stays.
        let is_unseen =
            |it: &Obstacle| matches!(it.kind, ObstacleKind::BuiltName | ObstacleKind::MissingFile);
        let doubt = judgement
            .obstacles
            .first()
            .filter(|_| !self.force && judgement.obstacles.iter().all(is_unseen));
        let doubt = doubt.map(|it| (Caution::Forwarded(it.kind), it.place));
        let stays = self.is_offered(copy) || doubt.is_some();
        if predicate.language != Language::Prolog && stays {
            return Err(ObstacleKind::Interface.at(predicate.place));
        }
        // Whatever uses it unseen still finds a predicate that stays. Its known calls then stay too.
        let mut keeps_calls = false;
        if stays {
            keeps_calls = !judgement.obstacles.iter().all(is_unseen);
            judgement.obstacles.retain(|it| concerns_clauses(it.kind));
            judgement
                .cautions
                .retain(|(it, _)| !matches!(it, Caution::Exported | Caution::Outside));
            judgement.cautions.extend(doubt.filter(|_| !self.is_offered(copy)));
            self.one_branch(copy)?;
        }
        let access = self.access(Target::existing(self.program, kept), copy, stays)?;
        judgement.obstacles.extend(self.doubts_of_moving(&all, &access));
        let (helpers, going) = self.helpers(&all, own.ids, &[copy]);

        let decision = (copy, judgement, Changed::Merged(kept));
        let mut rewrite = self.carry_out(vec![decision], |patch, _| {
            self.write_access(patch, &access, copy);
            let redirected = match (stays, keeps_calls || access.is_qualified()) {
                (true, true) => Ok(()),
                _ => self.redirect(patch, own, &going, stays),
            };
            let mut deleted: HashSet<PredId> = helpers.iter().map(|it| it.ids[1]).collect();
            if stays {
                self.replace_clauses(patch, &[(copy, &[self.forwarder(own, &access)])]);
            } else {
                deleted.insert(copy);
                self.write_deletion(patch, copy, &deleted);
            }
            let written =
                redirected.and_then(|()| self.write_helpers(patch, &helpers, &going, &deleted));
            written.err().map(|obstacle| (copy, obstacle)).into_iter().collect()
        });
        list_helpers(&mut rewrite, &helpers);
        Ok(rewrite)
    }

    /// Whether other modules are promised the predicate.
    fn is_offered(&self, id: PredId) -> bool {
        self.program.predicate(id).exported
            || declarations(self.program, id).iter().any(|it| it.is_import)
    }

    /// What speaks against sending the second's calls to the first.
    fn judge_twins(&self, Twins { ids: [kept, copy], mapping }: &Twins) -> Judgement {
        let mut judgement = self.safety.judge(*copy, Change::Remove);
        let order = Permutation::new(mapping.clone()).expect("each argument has one counterpart");
        if !order.is_identity() {
            let Judgement { obstacles, cautions } =
                self.safety.judge(*copy, Change::Reorder(&order));
            judgement.obstacles.extend(obstacles);
            judgement.cautions.extend(cautions.into_iter().filter(|it| it.0 == Caution::Reindexed));
        }
        // The name of the one that is kept must mean its clauses, whatever else is loaded.
        let own = self.safety.judge(*kept, Change::Remove).obstacles.into_iter();
        let is_unsure = |it: &Obstacle| {
            matches!(
                it.kind,
                ObstacleKind::Builtin | ObstacleKind::Conditional | ObstacleKind::Wrapped
            )
        };
        judgement.obstacles.extend(own.filter(is_unsure));
        for (one, other) in [(kept, copy), (copy, kept)] {
            let other = self.program.predicate(*other);
            let is_new = self.program.predicate(*one).name != other.name;
            let matched = self.safety.would_match(*one, other.name, other.arity);
            judgement.obstacles.extend(matched.filter(|_| is_new));
        }
        judgement
    }

    /// The helpers of the second of `ids` that can be merged too, and all the clauses that go with
    /// those of `emptied`. A helper stays if it is in any doubt, or would need an import of its own.
    fn helpers(
        &self,
        all: &[Twins],
        ids: [PredId; 2],
        emptied: &[PredId],
    ) -> (Vec<Twins>, Clauses) {
        let mut seen: HashSet<PredId> = all.iter().map(|it| it.ids[0]).chain(ids).collect();
        let can_go = |twins: &&Twins| {
            let Judgement { obstacles, cautions } = self.judge_twins(twins);
            let is_called_unseen = cautions.iter().any(|it| it.0 == Caution::Outside);
            obstacles.is_empty() && !is_called_unseen && !self.is_offered(twins.ids[1])
        };
        let mut helpers: Vec<Twins> =
            all.iter().filter(|it| seen.insert(it.ids[1])).filter(can_go).cloned().collect();
        loop {
            let ids = helpers.iter().map(|it| it.ids[1]).chain(emptied.iter().copied());
            let going: Clauses = ids.flat_map(|id| written_clauses(self.program, id)).collect();
            let count = helpers.len();
            helpers.retain(|twins| {
                let is_beside = |id| self.home(id) == self.home(twins.ids[1]);
                self.uses_that_stay(twins.ids[1], &going).is_empty()
                    || is_beside(twins.ids[0])
                        && self
                            .doubts_of_moving(std::slice::from_ref(twins), &Access::Visible)
                            .is_empty()
                        && self.stuck_reference(twins.ids[1], &self.signature(twins)).is_none()
            });
            if helpers.len() == count {
                return (helpers, going);
            }
        }
    }

    fn write_helpers(
        &self,
        patch: &mut Patch<'p>,
        helpers: &[Twins],
        going: &Clauses,
        deleted: &HashSet<PredId>,
    ) -> Result<(), Obstacle> {
        helpers.iter().try_for_each(|twins| {
            self.write_deletion(patch, twins.ids[1], deleted);
            self.redirect(patch, twins, going, false)
        })
    }

    fn uses_that_stay(&self, id: PredId, going: &Clauses) -> Vec<&Reference> {
        let mut uses = self.references(id);
        uses.retain(|it| !self.is_declaration(it) && !going.contains(&self.clause_of(it)));
        uses
    }

    fn signature(&self, twins: &Twins) -> Signature {
        let name = Some(self.program.predicate(twins.ids[0]).name);
        Signature { name, wraps: true, ..Signature::of(twins.mapping.iter().copied()) }
    }

    /// Turns the calls of the second into calls of the first. If the second `stays`, those of other
    /// modules do too.
    fn redirect(
        &self,
        patch: &mut Patch<'p>,
        twins: &Twins,
        going: &Clauses,
        stays: bool,
    ) -> Result<(), Obstacle> {
        let (copy, signature) = (twins.ids[1], self.signature(twins));
        let predicate = self.program.predicate(copy);
        let mut uses = self.uses_that_stay(copy, going);
        if stays {
            let is_plain =
                |it: &Reference| it.written_arity() == predicate.visible_arity() as usize;
            uses.retain(|it| {
                it.place.file == predicate.place.file && it.kind.is_called() && is_plain(it)
            });
        }
        let (arity, visible) = (predicate.arity as usize, predicate.visible_arity() as usize);
        if !signature.keeps_last(arity - visible, arity) {
            return Err(ObstacleKind::Hidden.at(predicate.place));
        }
        let kept = self.program.predicate(twins.ids[0]);
        let rival = |call: &&Reference| {
            let bound =
                self.program.names.bound(self.namespace_at(call.place)?, kept.name, kept.arity);
            bound?.defined().filter(|it| !twins.ids.contains(it))
        };
        if let Some(rival) = uses.iter().find_map(rival) {
            return Err(ObstacleKind::Taken.at(self.program.predicate(rival).place));
        }
        self.write_references(patch, copy, &signature, &uses, |_| String::new())?;
        if !stays {
            self.write_mentions(patch, copy, &signature, &self.references(copy));
        }
        Ok(())
    }

    fn forwarder(&self, twins: &Twins, access: &Access) -> String {
        let [kept, copy] = twins.ids.map(|id| self.program.predicate(id));
        let (names, visible) = (argument_names(copy), kept.visible_arity() as usize);
        let args: Vec<String> =
            twins.mapping[..visible].iter().map(|&at| names[at].to_string()).collect();
        let mut goal = compound(&quote_atom(kept.name.as_str()), &args);
        if access.is_qualified() {
            goal = format!("{}:{goal}", quote_atom(kept.module.as_str()));
        }
        forwarding_clause(self.program, twins.ids[1], &goal)
    }

    /// For each predicate, puts each text in the place of one clause. Clauses that are left over go,
    /// with their comments.
    fn replace_clauses(&self, patch: &mut Patch<'p>, new: &[(PredId, &[String])]) {
        let all: Clauses =
            new.iter().flat_map(|&(id, _)| written_clauses(self.program, id)).collect();
        for &(id, texts) in new {
            for (index, (file, item)) in written_clauses(self.program, id).into_iter().enumerate() {
                let follows_one = item > 0 && all.contains(&(file, item - 1));
                let file = patch.file(file, id);
                let (source, start) = (file.source, file.source.items[item].span.start());
                file.delete_item(item);
                let Some(text) = texts.get(index) else {
                    comment_above(source, item).into_iter().for_each(|it| file.delete_comment(it));
                    continue;
                };
                // A blank line between two deleted clauses goes with them.
                let is_set_off = || {
                    let between =
                        source.source.slice(Span::new(source.items[item - 1].span.end(), start));
                    between.matches('\n').count() > 1
                        && between.lines().skip(1).all(|line| line.trim().is_empty())
                };
                let gap = if follows_one && is_set_off() { "\n" } else { "" };
                file.insert_lines(start, &format!("{gap}{text}\n"));
            }
        }
    }
}

/// Whether an obstacle still counts if a predicate keeps its name and arguments, and only its
/// clauses change.
fn concerns_clauses(kind: ObstacleKind) -> bool {
    use ObstacleKind::*;
    matches!(
        kind,
        Kept | Builtin
            | Conditional
            | Expansion
            | Generated
            | Reflection
            | SharedText
            | Stored
            | Wrapped
    )
}

fn distinct(first: PredId, second: PredId) -> Result<(), InvalidRequest> {
    if first == second {
        Err(InvalidRequest::new("a predicate cannot be merged with itself"))
    } else {
        Ok(())
    }
}

fn refusal(id: PredId, obstacle: Obstacle) -> Rewrite {
    Rewrite { skipped: vec![(id, obstacle)], ..Rewrite::default() }
}

fn list_helpers(rewrite: &mut Rewrite, helpers: &[Twins]) {
    if !rewrite.changed.is_empty() {
        rewrite.changed.extend(helpers.iter().map(|it| (it.ids[1], Changed::Merged(it.ids[0]))));
        rewrite.changed.sort_by_key(|&(id, _)| id);
    }
}

fn obstacle(Mismatch { kind, place }: Mismatch) -> Obstacle {
    let kind = match kind {
        MismatchKind::NotClones => ObstacleKind::NoClone,
        MismatchKind::Reordered => ObstacleKind::ReorderedClone,
        MismatchKind::Open => ObstacleKind::Open,
        MismatchKind::Declarations => ObstacleKind::Declarations,
        MismatchKind::Clauses | MismatchKind::Arguments | MismatchKind::Goals => {
            ObstacleKind::Unlike
        }
        MismatchKind::Fixed => ObstacleKind::NoParameter,
        MismatchKind::Many => ObstacleKind::ManyParameters,
        MismatchKind::Language => ObstacleKind::Untyped,
    };
    kind.at(place)
}
