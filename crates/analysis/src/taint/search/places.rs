//! The places that one search has met, each kept once, and the bounds on their number.

use hashbrown::HashMap;
use smallvec::SmallVec;

use crate::taint::graph::Node;
use crate::taint::parts::{Part, Transfer};

pub(super) type PlaceId = u32;

pub(super) const WHOLE: PlaceId = 0;

/// A node that has this many places takes no more of several parts, but their first parts.
const MOST_DEEP_PLACES: usize = 8;

/// A node that has this many places takes no more, but is tainted as a whole.
const MOST_PLACES: usize = 24;

pub(super) struct Places {
    depth: usize,
    /// Each place, and the one without its last part.
    list: Vec<(Vec<Part>, PlaceId)>,
    ids: HashMap<Vec<Part>, PlaceId>,
    moves: HashMap<(Transfer, PlaceId), Option<PlaceId>>,
    admitted: HashMap<Node, SmallVec<[PlaceId; 2]>>,
}

impl Places {
    pub fn new(depth: usize) -> Places {
        let (list, ids) = (vec![(Vec::new(), WHOLE)], HashMap::from([(Vec::new(), WHOLE)]));
        Places { depth, list, ids, moves: HashMap::new(), admitted: HashMap::new() }
    }

    pub fn get(&self, id: PlaceId) -> &[Part] {
        &self.list[id as usize].0
    }

    /// Cuts a place to the depth, and gives its id.
    pub fn intern(&mut self, mut parts: Vec<Part>) -> PlaceId {
        parts.truncate(self.depth);
        if let Some(&id) = self.ids.get(&parts) {
            return id;
        }
        let outer = self.intern(parts[..parts.len() - 1].to_vec());
        let id = self.list.len() as PlaceId;
        self.ids.insert(parts.clone(), id);
        self.list.push((parts, outer));
        id
    }

    /// A place, then each one around it.
    pub fn outwards(&self, id: PlaceId) -> impl Iterator<Item = PlaceId> {
        std::iter::successors(Some(id), |&id| (id != WHOLE).then(|| self.list[id as usize].1))
    }

    pub fn after(&mut self, transfer: Transfer, id: PlaceId) -> Option<PlaceId> {
        match transfer {
            Transfer::Keep => return Some(id),
            Transfer::Spread => return Some(WHOLE),
            _ => {}
        }
        if let Some(&known) = self.moves.get(&(transfer, id)) {
            return known;
        }
        let moved = transfer.apply(self.get(id)).map(|parts| self.intern(parts));
        self.moves.insert((transfer, id), moved);
        moved
    }

    /// The place itself if the node has room for it, or else one around it. This keeps a search
    /// linear in the size of the graph.
    pub fn admit(&mut self, node: Node, mut id: PlaceId) -> PlaceId {
        while id != WHOLE {
            let (known, outer) = (self.admitted.entry(node).or_default(), self.list[id as usize].1);
            if known.contains(&id) {
                break;
            }
            if known.len() < if outer == WHOLE { MOST_PLACES } else { MOST_DEEP_PLACES } {
                known.push(id);
                break;
            }
            id = outer;
        }
        id
    }
}
