//! The guess that a call has a wrong name.

use hornflow_ir::internal::model::{Callee, PredId};
use hornflow_syntax::Symbol;

use super::kin::{is_inner_edit, is_one_word_apart, is_own_name, is_restyled};
use super::spellings::Spelling;
use super::suspect::{Suspect, Verdict};
use super::{DISTINCTIVE, Guess, strays};

/// How many letters a name may gain or lose with its style, and with a word.
const STYLE_LETTERS: usize = 3;
const WORD_LETTERS: usize = 10;

impl Suspect<'_, '_> {
    /// A hook that has clauses is one letter away.
    pub fn misspelt_hook(&self) -> Option<Verdict> {
        let is_hook = |near: Symbol| {
            is_inner_edit(self.name.as_str(), near.as_str()) && self.own(near).is_some()
        };
        let near = self.search.spellings().nearest(self.name, self.arity, true, is_hook)?;
        Some((Guess::Name(near), false))
    }

    /// A known name is a letter or two away.
    pub fn misspelt(&self) -> Option<Verdict> {
        (!self.is_habit()).then_some(())?;
        let (text, spellings) = (self.name.as_str(), self.search.spellings());
        let near =
            spellings.nearest(self.name, self.arity, self.is_open, |it| self.is_known(it))?;
        // A name that is called again and again is meant, and so may be a distant one.
        let is_meant = self.is_widespread() && self.world.is_customary(self.name, self.arity)
            || strsim::osa_distance(text, near.as_str()) > 1 && self.world.may_define_anything();
        Some((Guess::Name(near), is_meant || self.may_be_other_name(near)))
    }

    /// Whether a near name is visible, or exists elsewhere and differs by a slip of the pen.
    fn is_known(&self, near: Symbol) -> bool {
        let text = self.name.as_str();
        let is_slip = || self.uses == 1 && is_inner_edit(text, near.as_str());
        let is_elsewhere = || {
            text.len() >= DISTINCTIVE
                && !self.program.refs().namesakes.of(near, self.arity).is_empty()
        };
        match self.meaning(near, self.arity) {
            Some(_) => !self.is_rewritten || is_slip(),
            None => (self.world.is_customary(near, self.arity) || is_elsewhere()) && is_slip(),
        }
    }

    /// Where not all is seen, another first letter makes another name more often than a slip. So
    /// does another last one, beside the caller's name, a library's, or foreign code.
    fn may_be_other_name(&self, near: Symbol) -> bool {
        let [own, other] = [self.name, near].map(|it| it.as_str().as_bytes());
        let is_library = |it: Callee| {
            it.defined().is_none_or(|id| self.program.resolver().library_row(id).is_some())
        };
        !self.is_closed() && own.first() != other.first()
            || self.is_open
                && own.last() != other.last()
                && (self.is_called_by(near)
                    || self.meaning(near, self.arity).is_some_and(is_library)
                    || self.world.has_foreign_code(self.module))
    }

    /// A visible predicate has the name in another style, or else one of the same file that nothing
    /// calls has it but for a word.
    pub fn renamed(&self) -> Option<Verdict> {
        let (text, own) = (self.name.as_str(), Spelling::of(self.name));
        (text.len() >= DISTINCTIVE && self.may_be_slip()).then_some(())?;
        let is_orphan = |id: PredId| {
            let own = self.program.predicate(id);
            own.place.file == self.unit.file && !own.exported && strays::is_unused(self.context, id)
        };
        let within = |letters| self.search.spellings().similar(text, self.arity, letters);
        let restyled = within(STYLE_LETTERS).filter(|it| {
            it.style == own.style
                && is_restyled(text, it.name.as_str())
                && self.own(it.name).is_some()
        });
        let reworded = within(WORD_LETTERS).filter(|it| {
            it.initial == own.initial
                && self
                    .program
                    .refs()
                    .namesakes
                    .of(it.name, self.arity)
                    .iter()
                    .any(|&id| is_orphan(id) && self.own(it.name) == Some(id))
                && is_one_word_apart(text, it.name.as_str())
        });
        let near = restyled.map(|it| it.name).min().or_else(|| reworded.map(|it| it.name).min())?;
        // A predicate often wraps a generated one of nearly its own name.
        let is_meant =
            self.is_called_by(near) || self.is_habit() && is_own_name(text, near.as_str());
        (self.is_closed() || !is_meant).then_some((Guess::Name(near), false))
    }

    /// Whether it is called so seldom, and from where so much is seen, that a distant guess is safe.
    pub fn may_be_slip(&self) -> bool {
        self.uses <= 2
            && !self.is_widespread()
            && !self.is_rewritten
            && !self.is_export
            && !self.world.has_foreign_code(self.module)
    }

    /// The predicate of the program that another name would call in its place.
    fn own(&self, name: Symbol) -> Option<PredId> {
        self.meaning(name, self.arity)?.defined()
    }
}
