//! The known names, arranged to find those that are spelt nearly like an unknown one.

use hashbrown::HashMap;
use hornflow_ir::Program;
use hornflow_ir::internal::builtins::BuiltinId;
use hornflow_syntax::Symbol;

use super::kin;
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
        let rows = BuiltinId::all().map(|row| (row.get().name, row.get().arity));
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
}
