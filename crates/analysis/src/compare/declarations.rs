//! The directives that declare something of a predicate, and whether two predicates' agree.

use hornflow_ir::internal::builtins::{Builtin, BuiltinId, Trait};
use hornflow_ir::internal::model::{Place, PredId};
use hornflow_ir::internal::prolog::directive_goal;
use hornflow_ir::internal::refs::{Reference, ReferenceKind};
use hornflow_ir::internal::source::SourceFile;
use hornflow_ir::{Language, Program};
use hornflow_syntax::Term;

/// One directive's word on one predicate.
pub struct Declaration<'p> {
    pub reference: &'p Reference,
    /// The index of the directive in its file.
    pub item: usize,
    pub row: Option<&'static Builtin>,
    /// It changes nothing that a call does.
    pub is_inert: bool,
    /// It lists the predicate among those that a file imports.
    pub is_import: bool,
    /// The directive's goal, and the terms inside it down to the reference.
    path: Vec<Term<'p>>,
    file: &'p SourceFile,
}

/// The index of the clause or directive that holds a place.
pub(super) fn item_of(program: &Program, place: Place) -> usize {
    program.project.file(place.file).item_at(place.span.start())
}

pub fn declarations(program: &Program, id: PredId) -> Vec<Declaration<'_>> {
    let declaration = |reference| Declaration::new(program, reference);
    let mut all: Vec<_> = program.refs().to(id).filter_map(declaration).collect();
    all.dedup_by_key(|it| it.reference.place);
    all
}

impl<'p> Declaration<'p> {
    fn new(program: &'p Program, reference: &'p Reference) -> Option<Declaration<'p>> {
        matches!(reference.kind, ReferenceKind::Indicator | ReferenceKind::Template)
            .then_some(())?;
        let (file, item) =
            (program.project.file(reference.place.file), item_of(program, reference.place));
        let term = file.terms.get(reference.term?);
        let goal = directive_goal(file.term(file.items.get(item)?))?;
        let inner = |outer: &Term<'p>| {
            let is_above = outer.id() != term.id();
            outer.args().find(|arg| is_above && arg.span().contains(term.span()))
        };
        let mut path: Vec<_> = std::iter::successors(Some(goal), inner).collect();
        let is_prolog = file.language == Language::Prolog;
        path.retain(|&it| file.language == Language::Mercury || !only_lists(it));
        let is_member =
            |it: &Term<'_>| it.id() == term.id() || it.is("as", 2) || it.is("except", 1);
        if is_prolog && !path.iter().skip(1).all(is_member) {
            return None;
        }
        let (name, arity) = (path.first()?.name(), path[0].arity() as u32);
        let row = Builtin::directive(name, arity)
            .or_else(|| BuiltinId::find(name, arity).map(BuiltinId::get));
        let is_import = file.loads.iter().any(|load| load.item as usize == item) && is_prolog;
        let is_inert = is_import || is_prolog && row.is_some_and(|row| row.is(Trait::Inert));
        Some(Declaration { reference, item, row, is_inert, is_import, path, file })
    }

    /// Whether it is `meta_predicate`, by which a predicate gets its caller's module.
    pub fn is_meta(&self) -> bool {
        self.row.is_some_and(|row| row.is(Trait::DeclaresMeta))
    }

    /// All that it says, without the predicate's name, and with its arguments in this order.
    fn text(&self, order: &[usize]) -> Vec<String> {
        let bare =
            |term: Term<'_>| self.file.source.slice(term.span()).split_whitespace().collect();
        let mut parts = Vec::new();
        for [outer, inner] in self.path.array_windows() {
            parts.push(outer.name().to_string());
            parts.extend(outer.args().filter(|arg| !arg.span().contains(inner.span())).map(bare));
        }
        let own = self.path[self.path.len() - 1];
        parts.extend(order.iter().filter(|&&at| at < own.arity()).map(|&at| bare(own.arg(at))));
        parts
    }
}

/// Whether a term only lists, qualifies or counts what is declared.
fn only_lists(term: Term<'_>) -> bool {
    matches!(term.functor(), Some(("[|]" | "," | ":" | "/" | "//", 2) | ("//", 1)))
}

/// The place of a declaration that only one of two predicates has. `mapping` gives the second's
/// position for each argument of the first.
pub(super) fn disagreement(
    program: &Program,
    ids: [PredId; 2],
    mapping: &[usize],
) -> Option<Place> {
    let identity: Vec<usize> = (0..mapping.len()).collect();
    let [first, second] = [(ids[0], &identity[..]), (ids[1], mapping)].map(|(id, order)| {
        let binding = declarations(program, id).into_iter().filter(|it| !it.is_inert);
        binding.map(|it| (it.text(order), it.reference.place)).collect::<Vec<_>>()
    });
    let lone = |own: &[(Vec<String>, Place)], others: &[(Vec<String>, Place)]| {
        own.iter().find(|(text, _)| others.iter().all(|other| other.0 != *text)).map(|it| it.1)
    };
    lone(&second, &first).or_else(|| lone(&first, &second))
}
