//! The weights one by one, and their text in the source.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result};
use hornflow_ir::internal::infer::{Clue, WEIGHTS, Weights};

/// The weights that are being fitted, in points. All others keep their committed values.
pub type Fitted = BTreeMap<Parameter, f64>;

pub const COUNT: usize = 2 + 3 * 2 * WEIGHTS.clues.len();

/// One number of the table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Parameter {
    Clue { clue: Clue, part: bool, when: When },
    LowestSibling,
    HighestSibling,
}

/// The mode of the linked argument for which a weight counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum When {
    Always,
    Input,
    Output,
}

impl Parameter {
    /// Twins and tails are rules of the network, and their weights are part of those rules.
    pub fn is_fixed(self) -> bool {
        matches!(self, Parameter::Clue { clue: Clue::Twin | Clue::Tail, .. })
    }

    /// Its place among all [`COUNT`] weights.
    pub fn index(self) -> usize {
        match self {
            Parameter::LowestSibling => 0,
            Parameter::HighestSibling => 1,
            Parameter::Clue { clue, part, when } => {
                2 + 3 * (2 * clue as usize + usize::from(part)) + when as usize
            }
        }
    }

    pub fn committed(self) -> f64 {
        f64::from(*self.place_in(&mut WEIGHTS.clone()))
    }

    fn place_in(self, weights: &mut Weights) -> &mut i32 {
        match self {
            Parameter::LowestSibling => &mut weights.siblings[0],
            Parameter::HighestSibling => &mut weights.siblings[1],
            Parameter::Clue { clue, part, when } => {
                let weight = &mut weights.clues[clue as usize][usize::from(part)];
                match when {
                    When::Always => &mut weight.always,
                    When::Input => &mut weight.if_input,
                    When::Output => &mut weight.if_output,
                }
            }
        }
    }
}

/// The committed weights, with the fitted ones rounded in.
pub fn weights(fitted: &Fitted) -> Weights {
    let mut weights = WEIGHTS.clone();
    for (parameter, value) in fitted {
        *parameter.place_in(&mut weights) = value.round() as i32;
    }
    weights
}

/// The text of `clue.rs` with the fitted weights in it.
pub fn rewrite(source: &str, fitted: &Fitted) -> Result<String> {
    let weights = weights(fitted);
    let seen: BTreeSet<_> = (fitted.keys())
        .filter_map(|parameter| match *parameter {
            Parameter::Clue { clue, part, .. } => Some((clue, part)),
            _ => None,
        })
        .collect();
    let mut text = source.to_owned();
    let [lowest, highest] = weights.siblings;
    replace(&mut text, "CLUE_WEIGHTS, siblings: [", ']', &format!("{lowest}, {highest}"))?;
    for &(clue, _) in &seen {
        let [whole, part] = weights.clues[clue as usize].map(|weight| {
            match (weight.always, weight.if_input, weight.if_output) {
                (always, 0, 0) => format!("({always})"),
                link => format!("{link:?}"),
            }
        });
        // One weight stands for both, so a row keeps that form while no part has shown the clue.
        replace_row(&mut text, clue, |old| {
            let has_part = old.contains("), (") || seen.contains(&(clue, true)) && part != whole;
            if has_part { format!("{whole}, {part}") } else { whole }
        })?;
    }
    Ok(text)
}

fn replace_row(text: &mut String, clue: Clue, row: impl FnOnce(&str) -> String) -> Result<()> {
    let range = between(text, &format!("\n    {clue:?}: "), ';')?;
    text.replace_range(range.clone(), &row(&text[range]));
    Ok(())
}

fn replace(text: &mut String, opening: &str, closing: char, new: &str) -> Result<()> {
    text.replace_range(between(text, opening, closing)?, new);
    Ok(())
}

fn between(text: &str, opening: &str, closing: char) -> Result<std::ops::Range<usize>> {
    let start = text.find(opening).map(|at| at + opening.len());
    let range = start.and_then(|start| Some(start..start + text[start..].find(closing)?));
    range.with_context(|| format!("the table of weights has no `{}`", opening.trim()))
}
