//! Groups of permutations of the positions `0..degree`.

use super::schreier;

/// The points that a permutation moves, ascending, with their images.
pub(super) type Moves = Vec<(u32, u32)>;

/// A permutation group, held as a strong generating set: for each `k`, the generators that fix the
/// first `k` points generate every element that does.
#[derive(Clone, Debug, Default)]
pub struct Group {
    degree: usize,
    generators: Vec<Moves>,
}

impl Group {
    /// The group that some permutations generate, each given as the images of all points.
    /// None if that takes too long to work out.
    pub fn generated_by(degree: usize, permutations: &[Vec<u32>]) -> Option<Group> {
        let strong = schreier::strong_generators(degree, permutations)?;
        Some(Group::from_strong_generators(degree, strong.into_iter()))
    }

    pub(super) fn from_strong_generators(degree: usize, all: impl Iterator<Item = Moves>) -> Group {
        let mut generators: Vec<Moves> = all.filter(|moves| !moves.is_empty()).collect();
        generators.iter_mut().for_each(|moves| moves.sort_unstable());
        generators.sort_unstable();
        generators.dedup();
        Group { degree, generators }
    }

    /// The number of points.
    pub(super) fn degree(&self) -> usize {
        self.degree
    }

    /// Whether it moves nothing.
    pub fn is_trivial(&self) -> bool {
        self.generators.is_empty()
    }

    /// Each generator, as the points that it moves with their images.
    pub fn generators(&self) -> impl Iterator<Item = &[(u32, u32)]> {
        self.generators.iter().map(Vec::as_slice)
    }

    /// For each point, the least point of its orbit.
    pub fn orbits(&self) -> Vec<u32> {
        let mut orbits = Orbits::new(self.degree);
        self.generators.iter().flatten().for_each(|&(from, to)| orbits.join(from, to));
        (0..self.degree as u32).map(|point| orbits.least(point)).collect()
    }

    /// The orbits of two or more points, sorted, with point `i` called `names[i]`.
    pub(super) fn ties(&self, names: &[u32]) -> Vec<Vec<u32>> {
        if self.is_trivial() {
            return Vec::new();
        }
        let mut ties = vec![Vec::new(); self.degree];
        self.orbits().iter().zip(names).for_each(|(&orbit, &name)| ties[orbit as usize].push(name));
        ties.retain(|tie| tie.len() > 1);
        ties.iter_mut().for_each(|tie| tie.sort_unstable());
        ties.sort_unstable();
        ties
    }

    /// As [`Group::orbits`], but only for orbits whose points can be permuted in every way while
    /// all others stay. Any other point stands for itself.
    pub(super) fn free_orbits(&self) -> Vec<u32> {
        let orbits = self.orbits();
        let mut chain = Chain::new(self);
        let mut free = vec![true; self.degree];
        let mut previous: Vec<usize> = (0..self.degree).collect();
        for (point, &orbit) in orbits.iter().enumerate() {
            let neighbour = std::mem::replace(&mut previous[orbit as usize], point);
            if neighbour != point && free[orbit as usize] {
                let mut swap: Vec<u32> = (0..self.degree as u32).collect();
                swap.swap(neighbour, point);
                free[orbit as usize] = chain.contains(swap);
            }
        }
        (0..)
            .zip(orbits)
            .map(|(own, orbit)| if free[orbit as usize] { orbit } else { own })
            .collect()
    }

    /// Whether these permutations, each given as the images of all points, are elements.
    pub(super) fn contains_all(&self, mut permutations: impl Iterator<Item = Vec<u32>>) -> bool {
        let mut chain = Chain::new(self);
        permutations.all(|permutation| chain.contains(permutation))
    }

    /// What it does to the points `kept`, which move independently of the others.
    pub(super) fn restricted_to(&self, kept: &[bool]) -> Group {
        let keep = |moves: &Moves| moves.iter().copied().filter(|m| kept[m.0 as usize]).collect();
        Group::from_strong_generators(self.degree, self.generators.iter().map(keep))
    }

    /// Permutes `values` by the element that makes them lexicographically least. They are distinct.
    pub fn minimize(&self, values: &mut [u32]) {
        if self.is_trivial() {
            return;
        }
        let mut chain = Chain::new(self);
        for level in self.levels() {
            let orbit = chain.explore(level).iter().copied();
            let least = orbit.min_by_key(|&point| values[point as usize]).unwrap_or(level);
            chain.fetch(least, values);
        }
    }

    /// Every element, as the images of all points. None if there are more than `limit`.
    pub fn elements(&self, limit: usize) -> Option<Vec<Vec<u32>>> {
        let mut chain = Chain::new(self);
        let mut elements = vec![(0..self.degree as u32).collect::<Vec<u32>>()];
        for level in self.levels() {
            let orbit = chain.explore(level).to_vec();
            if elements.len() * orbit.len() > limit {
                return None;
            }
            for index in 0..elements.len() {
                for &point in &orbit[1..] {
                    let mut element = elements[index].clone();
                    chain.fetch(point, &mut element);
                    elements.push(element);
                }
            }
        }
        Some(elements)
    }

    /// The points that can still move when all before them are fixed.
    fn levels(&self) -> impl Iterator<Item = u32> {
        self.generators.chunk_by(|a, b| a[0].0 == b[0].0).map(|same| same[0][0].0)
    }
}

/// Walks the orbit of a point under the elements that fix all points before it.
struct Chain<'a> {
    generators: &'a [Moves],
    /// For each point, the generators that move it and where to.
    edges: Vec<Vec<(u32, u32)>>,
    orbit: Vec<u32>,
    /// For each point of the orbit, the point and generator by which it was reached.
    reached: Vec<Option<(u32, u32)>>,
    moved: Vec<u32>,
}

impl<'a> Chain<'a> {
    fn new(group: &'a Group) -> Chain<'a> {
        let mut edges = vec![Vec::new(); group.degree];
        for (index, moves) in (0..).zip(&group.generators) {
            moves.iter().for_each(|&(from, to)| edges[from as usize].push((index, to)));
        }
        let reached = vec![None; group.degree];
        Chain {
            generators: &group.generators,
            edges,
            orbit: Vec::new(),
            reached,
            moved: Vec::new(),
        }
    }

    fn explore(&mut self, level: u32) -> &[u32] {
        self.orbit.drain(..).for_each(|point| self.reached[point as usize] = None);
        self.orbit.push(level);
        let first = self.generators.partition_point(|moves| moves[0].0 < level) as u32;
        let mut next = 0;
        while let Some(&point) = self.orbit.get(next) {
            for &(generator, image) in &self.edges[point as usize] {
                if generator >= first && image != level && self.reached[image as usize].is_none() {
                    self.reached[image as usize] = Some((point, generator));
                    self.orbit.push(image);
                }
            }
            next += 1;
        }
        &self.orbit
    }

    /// Permutes `values` so that the one at `point` comes to the level last explored.
    fn fetch(&mut self, mut point: u32, values: &mut [u32]) {
        while let Some((previous, generator)) = self.reached[point as usize] {
            let moves = &self.generators[generator as usize];
            self.moved.clear();
            self.moved.extend(moves.iter().map(|&(_, to)| values[to as usize]));
            for (&(from, _), &value) in moves.iter().zip(&self.moved) {
                values[from as usize] = value;
            }
            point = previous;
        }
    }

    fn contains(&mut self, mut permutation: Vec<u32>) -> bool {
        for level in 0..permutation.len() as u32 {
            if permutation[level as usize] != level {
                let orbit = self.explore(level);
                match orbit.iter().find(|&&point| permutation[point as usize] == level) {
                    Some(&point) => self.fetch(point, &mut permutation),
                    None => return false,
                }
            }
        }
        true
    }
}

/// Disjoint sets, each named by its least member.
pub(super) struct Orbits(Vec<u32>);

impl Orbits {
    pub fn new(len: usize) -> Orbits {
        Orbits((0..len as u32).collect())
    }

    pub fn least(&mut self, mut point: u32) -> u32 {
        while self.0[point as usize] != point {
            let above = self.0[self.0[point as usize] as usize];
            self.0[point as usize] = above;
            point = above;
        }
        point
    }

    pub fn join(&mut self, a: u32, b: u32) {
        let (a, b) = (self.least(a), self.least(b));
        self.0[a.max(b) as usize] = a.min(b);
    }
}
