//! Goals that the program writes out as text. Where it also runs what it reads, they may come back.

use hornflow_ir::internal::builtins::{Trait, Usage};
use hornflow_ir::internal::model::{Place, words};
use hornflow_ir::internal::refs::{Reading, Unit, subterms, text_of};
use hornflow_syntax::Symbol;

use super::facts::Facts;
use super::modules::Modules;
use super::obstacle::ObstacleKind;

/// Of a longer text, only so many bytes are searched for the end of a goal.
const LONGEST_GOAL: usize = 1_000;

/// `name(` in a text.
pub(super) struct Spelled {
    unit: Unit,
    place: Place,
    name: Symbol,
    /// None if the text ends before the goal does.
    arity: Option<u32>,
}

/// Adds the goals in the texts that a clause prints or joins, other than to complain.
pub(super) fn read(unit: Unit, reading: &Reading<'_>, found: &mut Vec<Spelled>) {
    for leaf in &reading.leaves {
        let Some((call, _)) = reading.around(leaf.within).next() else { continue };
        let writes = [
            Trait::Prints,
            Trait::Emits,
            Trait::Concatenates,
            Trait::JoinsList,
            Trait::RunsCommand,
        ];
        if call.is(Trait::Complains)
            || !(leaf.usage == Usage::Format || writes.iter().any(|&it| call.is(it)))
        {
            continue;
        }
        for term in subterms(leaf.term, |it| text_of(it).is_none()) {
            let Some(text) = text_of(term).map(Symbol::as_str) else { continue };
            let place = Place { file: unit.file, span: term.span() };
            for (at, word) in words(text) {
                let Some(rest) = text[at + word.len()..].strip_prefix('(') else { continue };
                // The letter of a directive such as `~n` is no part of the name.
                let name = word.get(usize::from(text[..at].ends_with('~'))..).unwrap_or(word);
                found.push(Spelled { unit, place, name: Symbol::new(name), arity: arity(rest) });
            }
        }
    }
}

/// The number of arguments before the closing parenthesis.
fn arity(arguments: &str) -> Option<u32> {
    let (mut depth, mut count, mut quote) = (0_u32, 1, None);
    for byte in arguments.bytes().take(LONGEST_GOAL) {
        match (byte, quote) {
            (_, Some(own)) => quote = quote.filter(|_| byte != own),
            (b'"' | b'\'', _) => quote = Some(byte),
            (b'(' | b'[' | b'{', _) => depth += 1,
            (b')' | b']' | b'}', _) if depth == 0 => return Some(count),
            (b')' | b']' | b'}', _) => depth -= 1,
            (b',', _) if depth == 0 => count += 1,
            _ => {}
        }
    }
    None
}

pub(super) fn block(modules: &Modules<'_>, all: &[Spelled], facts: &mut Facts) {
    for goal in all {
        let fits = |&(arity, _): &(u32, _)| goal.arity.map_or(arity > 0, |own| own == arity);
        for &id in modules.namesakes.named(goal.name).filter(fits).flat_map(|(_, ids)| ids) {
            let is_near = modules.runs_with(id, goal.unit.namespace);
            if let Some(&call) = facts.of(id).outside.first().filter(|_| is_near) {
                facts.obstruct(id, ObstacleKind::Spelled.at(goal.place).because(Some(call)));
            }
        }
    }
}
