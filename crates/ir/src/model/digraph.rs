//! Directed graphs over numbered vertices, and their strongly connected components.

use std::sync::OnceLock;

use rayon::prelude::*;

/// How many lists one job makes.
const LISTS_PER_JOB: usize = 512;

/// The most components in one job. A running job is not shared, so a long one would end alone.
const JOB: usize = 128;

/// Lists stored end to end. As a graph, list `v` holds the successors of vertex `v`.
#[derive(Clone, Debug, Default)]
pub struct Lists<T = u32> {
    ends: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy> Lists<T> {
    /// `count` lists, from pairs of a list's number and an item. Items keep their order.
    pub fn grouped(count: usize, pairs: impl Iterator<Item = (u32, T)> + Clone) -> Lists<T> {
        let mut ends = vec![0u32; count];
        pairs.clone().for_each(|(list, _)| ends[list as usize] += 1);
        let mut total = 0;
        for end in &mut ends {
            total += std::mem::replace(end, total);
        }
        let mut items = pairs.clone().next().map_or(Vec::new(), |any| vec![any.1; total as usize]);
        pairs.for_each(|(list, item)| {
            items[ends[list as usize] as usize] = item;
            ends[list as usize] += 1;
        });
        Lists { ends, items }
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    #[inline]
    pub fn get(&self, list: u32) -> &[T] {
        let start = if list == 0 { 0 } else { self.ends[list as usize - 1] };
        &self.items[start as usize..self.ends[list as usize] as usize]
    }

    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.ends.push(self.items.len() as u32);
    }

    pub fn clear(&mut self) {
        self.ends.clear();
        self.items.clear();
    }
}

impl Lists {
    /// `count` lists, which are made in parallel. `fill` gets a list's number and an empty list.
    pub fn in_parallel(count: usize, fill: impl Fn(usize, &mut Vec<u32>) + Sync) -> Lists {
        let job = |job: usize| {
            let (mut lists, mut list) = (Lists::default(), Vec::new());
            for index in (job * LISTS_PER_JOB..count).take(LISTS_PER_JOB) {
                fill(index, &mut list);
                lists.push(list.drain(..));
            }
            lists
        };
        let parts: Vec<Lists> =
            (0..count.div_ceil(LISTS_PER_JOB)).into_par_iter().map(job).collect();
        let mut all = Lists::default();
        for Lists { ends, items } in parts {
            let start = all.items.len() as u32;
            all.ends.extend(ends.into_iter().map(|end| start + end));
            all.items.extend(items);
        }
        all
    }

    /// The graph with every edge turned round.
    pub fn reversed(&self) -> Lists {
        let into = |source| self.get(source).iter().map(move |&target| (target, source));
        Lists::grouped(self.len(), (0..self.len() as u32).flat_map(into))
    }
}

const NONE: u32 = u32::MAX;

/// The strongly connected components of a graph. Each comes after all that it reaches.
#[derive(Debug, Default)]
pub struct Components {
    members: Lists,
    of_vertex: Vec<u32>,
    /// For a vertex on `open`, the lowest place there that it is known to reach.
    low: Vec<u32>,
    /// The visited vertices that have no component yet.
    open: Vec<u32>,
    path: Vec<Visit>,
}

#[derive(Clone, Copy, Debug)]
struct Visit {
    vertex: u32,
    place: u32,
    next_edge: u32,
}

impl Components {
    /// Finds the components that `roots` reach, by Tarjan's method on a stack of its own.
    pub fn find(&mut self, graph: &Lists, roots: impl IntoIterator<Item = u32>) {
        self.members.clear();
        for column in [&mut self.of_vertex, &mut self.low] {
            column.clear();
            column.resize(graph.len(), NONE);
        }
        for root in roots {
            if self.low[root as usize] == NONE {
                self.enter(root);
                self.search(graph);
            }
        }
    }

    pub fn len(&self) -> usize {
        self.members.len()
    }

    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    /// The vertices of a component, sorted.
    #[inline]
    pub fn members(&self, component: u32) -> &[u32] {
        self.members.get(component)
    }

    /// The vertices of the next component, if there is one.
    #[inline]
    pub fn members_after(&self, component: u32) -> &[u32] {
        if (component as usize + 1) < self.len() { self.members(component + 1) } else { &[] }
    }

    /// The component of a vertex that some root reaches.
    #[inline]
    pub fn of(&self, vertex: u32) -> Option<u32> {
        Some(self.of_vertex[vertex as usize]).filter(|&component| component != NONE)
    }

    /// Runs `visit` on each component after all that it reaches in `graph`, in parallel. A job takes
    /// neighbouring components, whose data lies together, and first does any that they still need.
    /// `visit` must not wait for other jobs.
    pub fn bottom_up<S: Default>(&self, graph: &Lists, visit: impl Fn(&mut S, u32) + Sync) {
        let done = vec![OnceLock::new(); self.len()];
        let is_due = |component: u32| done[component as usize].get().is_none();
        let run = |(state, due): &mut (S, Vec<(u32, bool)>), first: u32| {
            due.push((first, false));
            while let Some((component, is_ready)) = due.pop() {
                if is_ready {
                    done[component as usize].get_or_init(|| visit(state, component));
                } else if is_due(component) {
                    due.push((component, true));
                    let reached = self.members(component).iter().flat_map(|&it| graph.get(it));
                    let below = reached.map(|&vertex| self.of_vertex[vertex as usize]);
                    let below = below.filter(|&other| other != component && is_due(other));
                    due.extend(below.map(|other| (other, false)));
                }
            }
        };
        (0..self.len() as u32)
            .into_par_iter()
            .with_min_len(JOB / 2)
            .with_max_len(JOB)
            .for_each_init(Default::default, run);
    }

    fn enter(&mut self, vertex: u32) {
        let place = self.open.len() as u32;
        self.low[vertex as usize] = place;
        self.open.push(vertex);
        self.path.push(Visit { vertex, place, next_edge: 0 });
    }

    fn search(&mut self, graph: &Lists) {
        while let Some(visit) = self.path.last_mut() {
            let vertex = visit.vertex as usize;
            match graph.get(visit.vertex).get(visit.next_edge as usize) {
                // The edge is looked at again once its target has been searched.
                Some(&next) if self.low[next as usize] == NONE => self.enter(next),
                Some(&next) => {
                    visit.next_edge += 1;
                    if self.of_vertex[next as usize] == NONE {
                        self.low[vertex] = self.low[vertex].min(self.low[next as usize]);
                    }
                }
                None => {
                    let place = visit.place;
                    self.path.pop();
                    if self.low[vertex] == place {
                        self.close(place as usize);
                    }
                }
            }
        }
    }

    fn close(&mut self, place: usize) {
        let component = self.members.len() as u32;
        self.open[place..].sort_unstable();
        self.open[place..].iter().for_each(|&member| self.of_vertex[member as usize] = component);
        self.members.push(self.open.drain(place..));
    }
}
