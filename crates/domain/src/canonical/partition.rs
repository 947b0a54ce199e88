//! Ordered partitions of the nodes, and their refinement in O(m log n) splitting steps.

use std::collections::VecDeque;
use std::ops::Range;

use super::graph::Adjacency;
use super::hash::{mix64, pair};

/// Consecutive positions that hold nodes not yet told apart.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cell {
    pub start: u32,
    pub end: u32,
    /// How many of its nodes the current splitter links to. They stand first.
    touched: u32,
    queued: bool,
}

impl Cell {
    #[inline]
    pub fn len(self) -> u32 {
        self.end - self.start
    }

    #[inline]
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// The nodes in a row, cut into cells. The cuts do not depend on how the nodes are numbered.
#[derive(Debug, Default)]
pub(super) struct Partition {
    pub order: Vec<u32>,
    pub position: Vec<u32>,
    pub cell_of: Vec<u32>,
    pub cells: Vec<Cell>,
}

impl Partition {
    /// Takes the nodes in `order`, with a cut between neighbours that are not `alike`.
    pub fn cut(&mut self, alike: impl Fn(u32, u32) -> bool) {
        self.cells.clear();
        self.position.resize(self.order.len(), 0);
        self.cell_of.resize(self.order.len(), 0);
        let mut start = 0;
        for nodes in self.order.chunk_by(|&a, &b| alike(a, b)) {
            for (position, &node) in (start..).zip(nodes) {
                self.position[node as usize] = position;
                self.cell_of[node as usize] = self.cells.len() as u32;
            }
            let end = start + nodes.len() as u32;
            self.cells.push(Cell { start, end, touched: 0, queued: false });
            start = end;
        }
    }

    pub fn copy_from(&mut self, other: &Partition) {
        self.order.clone_from(&other.order);
        self.position.clone_from(&other.position);
        self.cell_of.clone_from(&other.cell_of);
        self.cells.clone_from(&other.cells);
    }

    pub fn is_discrete(&self) -> bool {
        self.cells.len() == self.order.len()
    }

    #[inline]
    pub fn cell(&self, node: u32) -> Cell {
        self.cells[self.cell_of[node as usize] as usize]
    }

    #[inline]
    pub fn place(&mut self, node: u32, position: u32) {
        self.order[position as usize] = node;
        self.position[node as usize] = position;
    }

    #[inline]
    fn swap_into(&mut self, node: u32, position: u32) {
        self.place(self.order[position as usize], self.position[node as usize]);
        self.place(node, position);
    }

    /// Makes a new cell of the first `len` nodes of a cell.
    fn split_off(&mut self, id: u32, len: u32) -> u32 {
        let new = self.cells.len() as u32;
        let rest = &mut self.cells[id as usize];
        let cell = Cell { start: rest.start, end: rest.start + len, touched: 0, queued: false };
        rest.start = cell.end;
        self.order[cell.range()].iter().for_each(|&node| self.cell_of[node as usize] = new);
        self.cells.push(cell);
        new
    }
}

/// Splits cells until the nodes of each have the same links into every cell.
#[derive(Debug, Default)]
pub(super) struct Refiner {
    queue: VecDeque<u32>,
    splitter: Vec<u32>,
    touched: Vec<u32>,
    /// For each touched node, the sum of its links from the splitter.
    keys: Vec<u64>,
    /// A hash of the splits made, which does not depend on how the nodes are numbered.
    trace: u64,
}

impl Refiner {
    pub fn refine(&mut self, graph: &Adjacency, partition: &mut Partition) {
        (0..partition.cells.len() as u32).for_each(|id| self.enqueue(partition, id));
        self.run(graph, partition);
    }

    /// Puts `node` first in its cell and apart from it, refines, and returns the trace.
    pub fn single_out(&mut self, graph: &Adjacency, partition: &mut Partition, node: u32) -> u64 {
        partition.swap_into(node, partition.cell(node).start);
        let alone = partition.split_off(partition.cell_of[node as usize], 1);
        self.enqueue(partition, alone);
        self.run(graph, partition);
        self.trace
    }

    fn enqueue(&mut self, partition: &mut Partition, id: u32) {
        if !std::mem::replace(&mut partition.cells[id as usize].queued, true) {
            self.queue.push_back(id);
        }
    }

    fn run(&mut self, graph: &Adjacency, partition: &mut Partition) {
        self.trace = 0;
        if self.keys.len() < partition.order.len() {
            self.keys.resize(partition.order.len(), 0);
        }
        while let Some(splitter) = self.queue.pop_front() {
            partition.cells[splitter as usize].queued = false;
            if partition.is_discrete() {
                continue;
            }
            self.touch(graph, partition, splitter);
            self.touched.sort_unstable_by_key(|&id| partition.cells[id as usize].start);
            while let Some(id) = self.touched.pop() {
                self.split(partition, id);
            }
        }
    }

    fn touch(&mut self, graph: &Adjacency, partition: &mut Partition, splitter: u32) {
        self.splitter.clear();
        self.splitter
            .extend_from_slice(&partition.order[partition.cells[splitter as usize].range()]);
        for &source in &self.splitter {
            for link in graph.links(source) {
                let node = link.to as usize;
                let id = partition.cell_of[node];
                let cell = &mut partition.cells[id as usize];
                if cell.len() == 1 {
                    continue;
                }
                let untouched = cell.start + cell.touched;
                if partition.position[node] < untouched {
                    self.keys[node] = self.keys[node].wrapping_add(link.weight);
                    continue;
                }
                if cell.touched == 0 {
                    self.touched.push(id);
                }
                cell.touched += 1;
                self.keys[node] = link.weight;
                partition.swap_into(link.to, untouched);
            }
        }
    }

    /// Splits a cell by key, in time that depends on its touched nodes alone.
    fn split(&mut self, partition: &mut Partition, id: u32) {
        let cell = partition.cells[id as usize];
        partition.cells[id as usize].touched = 0;
        let (mut start, end) = (cell.start as usize, (cell.start + cell.touched) as usize);
        let key = |node: u32| self.keys[node as usize];
        if !partition.order[start..end].is_sorted_by_key(|&node| key(node)) {
            partition.order[start..end].sort_unstable_by_key(|&node| key(node));
            for position in start..end {
                partition.position[partition.order[position] as usize] = position as u32;
            }
        }
        let first_new = partition.cells.len() as u32;
        while start < end {
            let nodes = &partition.order[start..end];
            let len = nodes.iter().take_while(|&&node| key(node) == key(nodes[0])).count();
            self.trace = mix64(self.trace ^ key(nodes[0]), pair(start as u32, len as u32));
            start += len;
            if start < cell.end as usize {
                partition.split_off(id, len as u32);
            }
        }
        // The links into the largest part follow from those into the others and into the whole.
        let parts = (first_new..partition.cells.len() as u32).chain([id]);
        let largest = parts.clone().max_by_key(|&part| partition.cells[part as usize].len());
        for part in parts.filter(|&part| cell.queued || Some(part) != largest) {
            self.enqueue(partition, part);
        }
    }
}
