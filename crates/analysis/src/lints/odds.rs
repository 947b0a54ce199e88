//! Weighs evidence where no single fact proves a slip.
//!
//! A model is a weight for each feature of a case, and their sum is the log of the odds of a slip.
//! A case is reported if that is positive. `cargo xtask fit-check` writes the weights.

use std::sync::OnceLock;

use hashbrown::HashMap;
use hornflow_ir::internal::model::FileId;
use hornflow_syntax::Span;

/// A line `[model]`, and then a feature and its weight on each line.
const WEIGHTS: &str = include_str!("odds/weights.txt");

/// Declares an enum of features, which the weights name by their variants.
macro_rules! features {
    ($(#[$doc:meta])* $name:ident { $($(#[$about:meta])* $variant:ident,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $name { $($(#[$about])* $variant,)* }

        impl $name {
            pub const ALL: &[$name] = &[$($name::$variant),*];
        }
    };
}
pub(super) use features;

pub struct Model {
    pub name: &'static str,
    /// The name of each feature. The first is in every case.
    pub features: fn() -> Vec<String>,
    weights: OnceLock<Vec<f32>>,
}

impl Model {
    pub(super) const fn new(name: &'static str, features: fn() -> Vec<String>) -> Model {
        Model { name, features, weights: OnceLock::new() }
    }

    pub(super) fn weights(&self) -> &[f32] {
        self.weights.get_or_init(|| {
            let header = format!("[{}]", self.name);
            let lines = WEIGHTS.lines().skip_while(|line| *line != header).skip(1);
            let known: HashMap<_, _> = lines.map_while(|line| line.split_once(' ')).collect();
            let weight = |name: &String| known.get(name.as_str())?.parse().ok();
            (self.features)().iter().map(|name| weight(name).unwrap_or(0.0)).collect()
        })
    }

    pub(super) fn odds(&self, features: &Features) -> f32 {
        let weights = self.weights();
        features.iter().map(|&(feature, value)| weights[feature] * value).sum()
    }
}

/// Each with its value. One that is listed twice counts twice.
pub type Features = Vec<(usize, f32)>;

/// A possible slip, for the tool that fits the weights.
pub struct Case<'a> {
    pub model: &'static Model,
    pub file: FileId,
    /// What would mend it: each text to replace, with the text to copy there.
    pub mend: &'a [(Span, Span)],
    pub odds: f32,
    pub features: &'a dyn Fn() -> Features,
}

/// Is shown every case that is weighed.
pub type Observer<'a> = &'a (dyn Fn(Case<'_>) + Sync);

/// The names of some features, each after a prefix.
pub(super) fn names<T: std::fmt::Debug>(prefix: &str, all: &[T]) -> Vec<String> {
    all.iter().map(|it| format!("{prefix}{it:?}")).collect()
}

/// A count as a feature, in which the first few matter most.
pub(super) fn damped(count: usize) -> f32 {
    const LOGS: [f32; 9] = [0.0, 0.69, 1.1, 1.39, 1.61, 1.79, 1.95, 2.08, 2.2];
    LOGS[count.min(LOGS.len() - 1)]
}
