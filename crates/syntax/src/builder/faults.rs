//! What to say when a sequence forms no term.

use crate::error::{Fault, excerpt};
use crate::term::Node;
use crate::{Dialect, Operators, Span, Symbol, TermKind};

/// A term longer than this is pointed at, not underlined.
const LONGEST_UNDERLINED: usize = 80;

/// `next`, which stands at `place`, follows `previous` with nothing between them.
#[cold]
pub(super) fn missing_operator(
    previous: &Node,
    next: &Node,
    place: Span,
    dialect: Dialect,
) -> Fault {
    let long = place.range().len() > LONGEST_UNDERLINED;
    let place = if long { Span::new(place.start(), place.start()) } else { place };
    let is_atom = |node: &&Node| node.kind == TermKind::Atom && node.parentheses == 0;
    let mut suspects = [next, previous]
        .into_iter()
        .filter(is_atom)
        .filter(|atom| atom.priority == 0 && dialect != Dialect::Mercury)
        .map(|atom| atom.name);
    let foreign = suspects.clone().find_map(|name| Some((name, home_of(name, dialect)?)));
    let help = if let Some((name, system)) = foreign {
        format!("`{name}` is no operator here: declare or import it, or read the file as {system}")
    } else if is_atom(&previous) && next.parentheses != 0 {
        format!("to call `{}`, leave no space before its `(`", excerpt(previous.name.as_str()))
    } else if let Some(name) = suspects.next() {
        let name = excerpt(name.as_str());
        format!("a comma or a full stop may be missing, or `{name}` may need an op/3 declaration")
    } else {
        "a comma or a full stop may be missing".to_owned()
    };
    Fault::new(place, "expected an operator before this term").help(help)
}

/// A system that has this operator, where `dialect` has not.
fn home_of(name: Symbol, dialect: Dialect) -> Option<&'static str> {
    let has = |dialect| Operators::new(dialect).definitions(name).is_some();
    let systems = [
        (Dialect::Swi, "SWI-Prolog"),
        (Dialect::Gnu, "GNU Prolog"),
        (Dialect::Sicstus, "SICStus Prolog"),
        (Dialect::Scryer, "Scryer Prolog"),
    ];
    systems.into_iter().find(|&(other, _)| has(other) && !has(dialect)).map(|(_, system)| system)
}

/// The operator `outer`, at `place`, binds too tightly to have an `inner` term as its operand.
#[cold]
pub(super) fn clash(outer: Symbol, place: Span, inner: Symbol) -> Fault {
    let [outer, inner] = [outer, inner].map(|name| excerpt(name.as_str()));
    let help = if [&outer, &inner].iter().all(|name| matches!(name.as_str(), ":-" | "-->")) {
        "a full stop may be missing between two clauses"
    } else {
        "add parentheses to say which applies first"
    };
    Fault::new(place, format!("the priorities of `{outer}` and `{inner}` clash")).help(help)
}
