//! The variables of a generalization.

use hashbrown::{HashMap, HashSet};

/// A variable of a generalized clause, and the text that it stands for in each predicate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Binding {
    pub(super) variable: String,
    pub(super) values: [Option<String>; 2],
    pub(super) is_difference: bool,
}

impl Binding {
    /// Its name in the generalized clause.
    pub fn variable(&self) -> &str {
        &self.variable
    }

    /// What it is in the first predicate. None for an argument or clause that this one lacks.
    pub fn first(&self) -> Option<&str> {
        self.values[0].as_deref()
    }

    /// What it is in the second predicate.
    pub fn second(&self) -> Option<&str> {
        self.values[1].as_deref()
    }

    /// False for a variable that both clauses have, perhaps under different names.
    pub fn is_difference(&self) -> bool {
        self.is_difference
    }
}

/// Names the differences. The same pair of terms gets the same name wherever it occurs, which is
/// what makes a generalization the most specific.
pub(super) struct Names {
    taken: HashSet<&'static str>,
    counts: HashMap<&'static str, u32>,
    known: HashMap<[Option<String>; 2], String>,
}

impl Names {
    pub fn new(taken: impl Iterator<Item = &'static str>) -> Names {
        Names { taken: taken.collect(), counts: HashMap::new(), known: HashMap::new() }
    }

    pub fn fresh(&mut self, stem: &'static str) -> String {
        let count = self.counts.entry(stem).or_default();
        loop {
            *count += 1;
            let name = format!("{stem}{count}");
            if !self.taken.contains(name.as_str()) {
                return name;
            }
        }
    }

    pub fn for_pair(&mut self, stem: &'static str, values: &[Option<String>; 2]) -> String {
        // Two terms that are written alike are still not the same if they hold a `_`.
        let is_anonymous = |text: &String| {
            text.split(|letter: char| !letter.is_alphanumeric() && letter != '_')
                .any(|word| word == "_")
        };
        if values.iter().flatten().any(is_anonymous) {
            return self.fresh(stem);
        }
        if let Some(name) = self.known.get(values) {
            return name.clone();
        }
        let name = self.fresh(stem);
        self.known.insert(values.clone(), name.clone());
        name
    }
}
