//! The heads whose callers are not all in the source: those of hooks and expansions.

use hornflow_ir::internal::builtins::{Part, Trait};
use hornflow_ir::internal::refs::{Form, Meeting, ReferenceKind, Site};

use super::{Ask, Fate, Reach};

impl<'a> Reach<'_, 'a> {
    /// The search has come to an argument of a head. Some callers may not be in the source.
    pub(super) fn head(&mut self, meeting: &Meeting<'a, Ask>, head: &Site<'a>, position: usize) {
        let Some(id) = head.callee.defined() else { return };
        let (program, hook) = (self.modules.program, self.clauses.resolver.hook(id));
        if hook.is_some_and(|row| row.is(Trait::Expands)) {
            return self.expanded_text(meeting, position);
        }
        if let Fate::Piece { join, index, .. } = meeting.question().fate
            && (program.predicate(id).exported
                || !program.refs().to(id).any(|it| it.kind.is_called()))
        {
            self.joins.open(join, index);
        }
        let portrays = hook.is_some_and(|row| row.is(Trait::Portrays));
        if hook.map_or_else(|| self.modules.extends_library(id), |row| row.is(Trait::TakesInput)) {
            self.outside(meeting, head.place());
        } else if hook.is_some()
            && self.fed_hooks.insert((
                meeting.question(),
                meeting.module(),
                meeting.path().to_vec(),
                portrays,
            ))
        {
            let portrayed = self.portrayed.iter().filter(|_| portrays);
            for &(unit, arg) in self.hook_arguments.iter().chain(portrayed) {
                self.search.resume(meeting, unit, arg, meeting.path());
                self.search.resume(
                    meeting,
                    unit,
                    arg,
                    &[&[Part::Element], meeting.path()].concat(),
                );
            }
        }
    }

    /// An expansion makes code of a part of the clause or goal that it is handed.
    fn expanded_text(&mut self, meeting: &Meeting<'a, Ask>, position: usize) {
        let path = match meeting.path() {
            [Part::Argument { name, position: 0, .. }, rest @ ..]
                if Form::is_neck(name.as_str(), 2) =>
            {
                rest
            }
            path => path,
        };
        let (0, [Part::Argument { name, arity, position }, rest @ ..]) = (position, path) else {
            return;
        };
        for &(unit, goal) in self.directives.made(*name, *arity) {
            self.search.resume(meeting, unit, goal.arg(*position as usize), rest);
        }
        for own in [*arity, *arity + 2] {
            let sites = self.modules.sites_named(self.clauses, *name, own);
            for site in sites.iter().filter(|it| it.kind != ReferenceKind::Stored) {
                site.arg(*position as usize)
                    .into_iter()
                    .for_each(|arg| self.search.resume(meeting, site.unit, arg, rest));
            }
        }
    }
}
