//! The arguments that a user names, and requests that make no sense.

use std::fmt;

use hornflow_analysis::internal::roles::{argument_names, indicator};
use hornflow_domain::Permutation;
use hornflow_ir::internal::model::Predicate;

/// A request that makes no sense, such as the removal of an argument that does not exist.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InvalidRequest(String);

impl InvalidRequest {
    pub(crate) fn new(message: impl Into<String>) -> InvalidRequest {
        InvalidRequest(message.into())
    }
}

impl fmt::Display for InvalidRequest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for InvalidRequest {}

/// The position, from 0, of the argument that `text` gives by its position from 1 or by its name.
///
/// A name is the one that `explain` shows, or else one that the heads have in one position only.
pub fn argument_position(predicate: &Predicate, text: &str) -> Result<usize, InvalidRequest> {
    let (text, names) = (text.trim(), argument_names(predicate));
    let in_heads = || {
        let definition = &predicate.definition;
        let args =
            definition.clauses.iter().flat_map(|it| definition.exprs(it.head).iter().enumerate());
        let mut named = args.filter(|(_, arg)| {
            let name = arg.name.as_str();
            arg.variable().is_some()
                && name != "_"
                && [name, name.trim_start_matches('_')].contains(&text)
        });
        let (first, _) = named.next()?;
        named.all(|(position, _)| position == first).then_some(first)
    };
    let position = match text.parse::<usize>() {
        Ok(number) => number.checked_sub(1).filter(|&position| position < names.len()),
        Err(_) => names.iter().position(|name| name.as_str() == text).or_else(in_heads),
    };
    position.ok_or_else(|| {
        let visible = (1..=predicate.visible_arity()).zip(&names);
        let listed: Vec<String> =
            visible.map(|(number, name)| format!("{number} {name}")).collect();
        let listed = if listed.is_empty() { "none".to_owned() } else { listed.join(", ") };
        InvalidRequest(format!(
            "{} has no argument `{text}`; it has {listed}",
            indicator(predicate)
        ))
    })
}

/// The order of all arguments for one of the first few, which leaves the others in their places.
pub fn whole_order(predicate: &Predicate, first: &[usize]) -> Result<Permutation, InvalidRequest> {
    let positions = first.iter().copied().chain(first.len()..predicate.arity as usize);
    let order =
        Permutation::new(positions.collect()).filter(|it| it.len() == predicate.arity as usize);
    order.ok_or_else(|| {
        let count = first.len().min(predicate.arity as usize);
        InvalidRequest(format!("this is no permutation: each of 1 to {count} must appear once"))
    })
}

/// Refuses what no predicate should be called.
pub(crate) fn check_name(name: &str) -> Result<(), InvalidRequest> {
    if name.is_empty() || name.contains(char::is_control) {
        return Err(InvalidRequest::new("a name cannot be empty, or hold a control character"));
    }
    Ok(())
}
