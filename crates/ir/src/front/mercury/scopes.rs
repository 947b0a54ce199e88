//! Implicit quantification: decides which occurrences of a name are one variable.
//!
//! Two occurrences are apart if they stand in parallel goals, which are different branches or
//! different lambdas, and no third occurrence joins them. One pass decides it: only the innermost
//! region around an occurrence and the one before it matters.

use smallvec::SmallVec;

use crate::model::definition::Variable;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum RegionKind {
    /// Its parts share their variables.
    Conjunction,
    /// Its parts are parallel.
    Choice,
    /// A conjunction that is parallel to other lambdas.
    Lambda,
}

#[derive(Clone, Copy)]
struct Region {
    kind: RegionKind,
    start: u32,
    /// How many lambdas it lies in, itself included.
    lambdas: u32,
}

/// Occurrences of one name that are known to be one variable.
#[derive(Clone, Copy)]
struct Group {
    variable: Variable,
    /// The start of the region throughout which the name means this variable.
    start: u32,
    lambdas: u32,
    /// The last earlier group that lies in fewer lambdas.
    shallower: Option<u32>,
}

/// The groups of one name, in text order.
#[derive(Clone, Default)]
pub(super) struct Groups(SmallVec<[Group; 2]>);

#[derive(Default)]
pub(super) struct Scopes {
    open: Vec<Region>,
    clock: u32,
    names: Vec<Groups>,
    /// Disjoint sets of variables.
    parents: Vec<Variable>,
}

impl Scopes {
    pub fn start_clause(&mut self) {
        self.open.clear();
        self.names.clear();
        self.parents.clear();
        self.clock = 0;
        self.enter(RegionKind::Conjunction);
    }

    pub fn enter(&mut self, kind: RegionKind) {
        let outer = self.open.last().map_or(0, |region| region.lambdas);
        self.clock += 1;
        self.open.push(Region {
            kind,
            start: self.clock,
            lambdas: outer + u32::from(kind == RegionKind::Lambda),
        });
    }

    pub fn leave(&mut self) {
        self.open.pop();
    }

    /// The variable that [`Self::fresh`] will give next. Later ones are greater.
    pub fn next(&self) -> Variable {
        Variable::new(self.parents.len())
    }

    pub fn fresh(&mut self) -> Variable {
        let variable = self.next();
        self.parents.push(variable);
        variable
    }

    pub fn representative(&mut self, mut variable: Variable) -> Variable {
        while self.parents[variable.index()] != variable {
            let grandparent = self.parents[self.parents[variable.index()].index()];
            self.parents[variable.index()] = grandparent;
            variable = grandparent;
        }
        variable
    }

    pub fn merge(&mut self, one: Variable, other: Variable) {
        let (one, other) = (self.representative(one), self.representative(other));
        self.parents[one.max(other).index()] = one.min(other);
    }

    /// Gives a name another meaning, and hands back the one that it had.
    pub fn replace(&mut self, name: u32, groups: Groups) -> Groups {
        if self.names.len() <= name as usize {
            self.names.resize_with(name as usize + 1, Groups::default);
        }
        std::mem::replace(&mut self.names[name as usize], groups)
    }

    /// The variable for an occurrence of a name in the innermost region.
    pub fn occurrence(&mut self, name: u32) -> Variable {
        let Groups(mut groups) = self.replace(name, Groups::default());
        let here = self.open[self.open.len() - 1];
        let variable = match groups.last().map(|last| (*last, self.around(last.start))) {
            Some((last, shared)) if shared.start == last.start => last.variable,
            Some((last, shared)) if joins(&groups, shared, here) => {
                let outside = groups.partition_point(|group| group.start < shared.start);
                for group in groups.drain(outside..) {
                    self.merge(group.variable, last.variable);
                }
                push(&mut groups, last.variable, shared)
            }
            _ => push(&mut groups, self.fresh(), here),
        };
        self.names[name as usize] = Groups(groups);
        variable
    }

    /// The innermost open region that had started at `time`.
    fn around(&self, time: u32) -> Region {
        self.open[self.open.partition_point(|region| region.start <= time) - 1]
    }
}

/// Whether an occurrence `here` is one variable with the earlier ones in `shared`.
fn joins(groups: &[Group], shared: Region, here: Region) -> bool {
    let earlier = |group: &&Group| group.shallower.map(|index| &groups[index as usize]);
    let mut inside =
        std::iter::successors(groups.last(), earlier).take_while(|it| it.start >= shared.start);
    shared.kind != RegionKind::Choice
        && (here.lambdas == shared.lambdas || inside.any(|group| group.lambdas == shared.lambdas))
}

fn push(groups: &mut SmallVec<[Group; 2]>, variable: Variable, region: Region) -> Variable {
    let mut shallower = (groups.len() as u32).checked_sub(1);
    while let Some(group) = shallower.map(|index| groups[index as usize])
        && group.lambdas >= region.lambdas
    {
        shallower = group.shallower;
    }
    groups.push(Group { variable, start: region.start, lambdas: region.lambdas, shallower });
    variable
}
