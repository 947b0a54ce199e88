//! The known names, arranged to find those that are spelt nearly like an unknown one.

use hashbrown::HashMap;
use hornflow_ir::Program;
use hornflow_ir::internal::builtins::BuiltinId;
use hornflow_syntax::Symbol;

use super::kin::{self, is_inner_edit, is_own_name};
use super::world::World;

/// Of the names of one length and arity, only so many are compared with an unknown one.
const NAMES_COMPARED: usize = 4096;

/// A name, with what rules out most others before their texts are compared.
pub(super) struct Spelling {
    pub name: Symbol,
    /// The set of its letters.
    pub letters: u64,
    /// The same for two names that differ only in style.
    pub style: u32,
    pub initial: Option<u8>,
}

impl Spelling {
    pub fn of(name: Symbol) -> Spelling {
        let text = name.as_str();
        let letters = text.bytes().fold(0, |set, byte| set | 1 << (byte % 64));
        let mix = |hash: u32, byte| hash.wrapping_mul(31).wrapping_add(u32::from(byte));
        let style = kin::letters(text).fold(0, mix);
        Spelling { name, letters, style, initial: text.bytes().next() }
    }
}

/// By arity and length.
pub(super) struct Spellings(HashMap<(u32, usize), Vec<Spelling>>);

impl Spellings {
    pub fn new(program: &Program, world: &World) -> Spellings {
        let own = program.predicates.iter().map(|it| (it.name, it.arity));
        let rows = BuiltinId::all().map(BuiltinId::indicator).map(|it| (Symbol::new(it.0), it.1));
        let mut customary = Vec::from_iter(world.customary());
        customary.sort_unstable();
        let mut all = HashMap::<_, Vec<_>>::new();
        for (name, arity) in own.chain(rows).chain(customary) {
            all.entry((arity, name.as_str().len())).or_default().push(Spelling::of(name));
        }
        Spellings(all)
    }

    /// The names of an arity whose length is within some letters of a text's.
    pub fn similar(
        &self,
        text: &str,
        arity: u32,
        letters: usize,
    ) -> impl Iterator<Item = &Spelling> {
        let lengths = text.len().saturating_sub(letters)..=text.len() + letters;
        lengths
            .filter_map(move |it| self.0.get(&(arity, it)))
            .flat_map(|it| it.iter().take(NAMES_COMPARED))
    }

    /// The visible name that is fewest edits away, if one is near. In an open world it must be nearer.
    pub fn nearest(
        &self,
        name: Symbol,
        arity: u32,
        is_open: bool,
        is_visible: impl Fn(Symbol) -> bool,
    ) -> Option<Symbol> {
        let (text, own) = (name.as_str(), Spelling::of(name));
        let allowed = match text.len() {
            0..=2 => 0,
            length if is_open || length < 6 => 1,
            _ => 2,
        };
        self.similar(text, arity, allowed)
            .filter(|it| (own.letters ^ it.letters).count_ones() as usize <= 2 * allowed)
            .map(|it| it.name)
            .filter(|near| !(is_open && is_own_name(near.as_str(), text)))
            // Many short names are one edit apart.
            .filter(|near| {
                !is_open
                    || text.len() > 3
                    || near.as_str().len() > 3 && is_inner_edit(text, near.as_str())
            })
            .map(|near| (strsim::osa_distance(text, near.as_str()), near))
            .filter(|&(edits, near)| edits <= allowed && is_visible(near))
            .min()
            .map(|(_, near)| near)
    }
}
