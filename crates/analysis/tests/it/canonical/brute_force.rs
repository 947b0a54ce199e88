//! The symmetries of a definition, found by writing it out in every order of its arguments.

use super::model::{Atom, Kind, Model};

/// A definition up to names and orders.
pub struct Class {
    text: Text,
    /// The orders of its arguments that give that text.
    pub orders: Vec<Vec<usize>>,
}

/// For each member of a component, its modes and its sorted clauses.
type Text = Vec<(Vec<bool>, Vec<Goals>)>;
type Goals = Vec<(Label, Vec<usize>)>;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Label {
    Unification(Kind),
    /// The first predicate with the callee's text.
    Class(usize),
    /// The callee's place in the component.
    Member(usize),
}

impl Class {
    /// Whether a symmetry takes one order of the arguments to the other.
    pub fn relates(&self, first: &[usize], second: &[usize]) -> bool {
        self.symmetries().any(|image| first.iter().map(|&own| &image[own]).eq(second))
    }

    pub fn ties(&self) -> Vec<Vec<usize>> {
        let orbit = |position: usize| {
            let mut orbit: Vec<usize> = self.symmetries().map(|image| image[position]).collect();
            orbit.sort_unstable();
            orbit.dedup();
            (orbit.len() > 1 && orbit[0] == position).then_some(orbit)
        };
        (0..self.orders[0].len()).filter_map(orbit).collect()
    }

    fn symmetries(&self) -> impl Iterator<Item = Vec<usize>> {
        self.orders.iter().map(|order| {
            let mut image = vec![0; order.len()];
            self.orders[0].iter().zip(order).for_each(|(&from, &to)| image[from] = to);
            image
        })
    }
}

pub fn classes(model: &Model) -> Vec<Class> {
    let mut classes: Vec<Class> = Vec::new();
    for (id, predicate) in model.0.iter().enumerate() {
        // Each member calls only the next, which fixes their order.
        let members: Vec<usize> =
            (id..predicate.component.end).chain(predicate.component.start..id).collect();
        let mut orders = permutations(predicate.is_input.len());
        orders.retain(|order| order.iter().map(|&old| predicate.is_input[old]).is_sorted());
        let mut texts: Vec<(Text, Vec<usize>)> = product(&vec![orders; members.len()])
            .into_iter()
            .map(|orders| {
                let writer =
                    Writer { model, classes: &classes, members: &members, orders: &orders };
                (writer.text(), orders[0].clone())
            })
            .collect();
        texts.sort();
        texts.dedup();
        let text = texts[0].0.clone();
        let orders = texts.into_iter().filter(|it| it.0 == text).map(|it| it.1).collect();
        classes.push(Class { text, orders });
    }
    classes
}

struct Writer<'a> {
    model: &'a Model,
    classes: &'a [Class],
    members: &'a [usize],
    orders: &'a [Vec<usize>],
}

impl Writer<'_> {
    fn text(&self) -> Text {
        let member = |(&id, order): (&usize, &Vec<usize>)| {
            let predicate = &self.model.0[id];
            let mut clauses: Vec<Goals> =
                predicate.clauses.iter().map(|clause| self.clause(clause, order)).collect();
            clauses.sort();
            (order.iter().map(|&old| predicate.is_input[old]).collect(), clauses)
        };
        self.members.iter().zip(self.orders).map(member).collect()
    }

    /// The least text over all orders of the goals and all ways to write each.
    fn clause(&self, waiting: &[Atom], seen: &[usize]) -> Goals {
        let mut starts = Vec::new();
        for (index, atom) in waiting.iter().enumerate() {
            let (label, ways) = self.ways(atom);
            for way in ways {
                let mut seen = seen.to_vec();
                let numbers = way.iter().map(|&own| number(&mut seen, atom.variables[own]));
                starts.push(((label, numbers.collect::<Vec<_>>()), index, seen));
            }
        }
        let Some(least) = starts.iter().map(|start| &start.0).min() else { return Vec::new() };
        let rests = starts.iter().filter(|start| start.0 == *least).map(|(_, index, seen)| {
            self.clause(&[&waiting[..*index], &waiting[index + 1..]].concat(), seen)
        });
        [least.clone()].into_iter().chain(rests.min().unwrap()).collect()
    }

    fn ways(&self, atom: &Atom) -> (Label, Vec<Vec<usize>>) {
        match atom.kind {
            Kind::Call(callee) => match self.members.iter().position(|&own| own == callee) {
                Some(place) => (Label::Member(place), vec![self.orders[place].clone()]),
                None => {
                    let class = &self.classes[callee];
                    let first = self.classes.iter().position(|other| other.text == class.text);
                    (Label::Class(first.unwrap()), class.orders.clone())
                }
            },
            Kind::Test => (Label::Unification(Kind::Test), permutations(2)),
            kind => (Label::Unification(kind), vec![(0..atom.variables.len()).collect()]),
        }
    }
}

/// Variables are numbered as they first occur.
fn number(seen: &mut Vec<usize>, variable: usize) -> usize {
    seen.iter().position(|&own| own == variable).unwrap_or_else(|| {
        seen.push(variable);
        seen.len() - 1
    })
}

fn permutations(len: usize) -> Vec<Vec<usize>> {
    let mut all = product(&vec![(0..len).collect(); len]);
    all.retain(|order| (0..len).all(|position| order.contains(&position)));
    all
}

fn product<T: Clone>(choices: &[Vec<T>]) -> Vec<Vec<T>> {
    choices.iter().fold(vec![Vec::new()], |rows, choice| {
        let longer = |row: Vec<T>| {
            choice.iter().map(move |it| [&row[..], std::slice::from_ref(it)].concat())
        };
        rows.into_iter().flat_map(longer).collect()
    })
}
