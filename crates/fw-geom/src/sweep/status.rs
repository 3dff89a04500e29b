//! The edges that the sweep line cuts, from bottom to top.
//!
//! A treap threaded as a list. Sorted containers do not fit: edges have no key, only an order
//! against a point, and most events swap one edge for the next in constant time.

use crate::Point;
use crate::count::count;
use crate::decomposition::EdgeId;
use crate::predicates::turn;

crate::typed_index! {
    /// A place in the [`Status`]. It outlives the edges that pass through it.
    pub(super) SlotId
}

pub(super) const NONE: SlotId = SlotId::NONE;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Slot {
    edge: EdgeId,
    /// The edge's ends in sweep order, kept here so that a search reads one place for each step.
    span: [Point; 2],
    priority: u32,
    parent: SlotId,
    /// The lower and the upper subtree.
    child: [SlotId; 2],
    /// The slots just below and just above.
    neighbour: [SlotId; 2],
}

pub(super) struct Status {
    slots: Vec<Slot>,
    free: Vec<SlotId>,
    root: SlotId,
    random: u64,
}

impl Status {
    pub(super) fn new() -> Self {
        Self { slots: vec![], free: vec![], root: NONE, random: 0x9e37_79b9_7f4a_7c15 }
    }

    fn at(&mut self, slot: SlotId) -> &mut Slot {
        &mut self.slots[slot]
    }

    pub(super) fn edge(&self, slot: SlotId) -> Option<EdgeId> {
        self.slots.get(slot.index()).map(|slot| slot.edge)
    }

    pub(super) fn below(&self, slot: SlotId) -> SlotId {
        self.slots[slot].neighbour[0]
    }

    pub(super) fn above(&self, slot: SlotId) -> SlotId {
        self.slots[slot].neighbour[1]
    }

    pub(super) fn len(&self) -> usize {
        self.slots.len() - self.free.len()
    }

    pub(super) fn root(&self) -> SlotId {
        self.root
    }

    pub(super) fn replace(&mut self, slot: SlotId, edge: EdgeId, span: [Point; 2]) {
        (self.at(slot).edge, self.at(slot).span) = (edge, span);
    }

    /// The edge in a slot, if its line passes through a point.
    pub(super) fn touching(&self, slot: SlotId, point: Point) -> Option<EdgeId> {
        let slot = self.slots.get(slot.index())?;
        turn(slot.span[0], slot.span[1], point).is_eq().then_some(slot.edge)
    }

    /// The highest slot whose edge is below a point, and the slot above it.
    pub(super) fn search(&self, point: Point) -> [SlotId; 2] {
        let (mut found, mut slot) = ([NONE; 2], self.root);
        while let Some(node) = self.slots.get(slot.index()) {
            let up = usize::from(turn(node.span[0], node.span[1], point).is_gt());
            found[1 - up] = slot;
            slot = node.child[up];
        }
        found
    }

    /// A guess at the next step of a search.
    pub(super) fn towards(&self, slot: SlotId, point: Point) -> SlotId {
        let Slot { span: [a, b], child, .. } = self.slots[slot];
        child[usize::from((b.x - a.x) * (point.y - a.y) > (b.y - a.y) * (point.x - a.x))]
    }

    /// Reads the slots that removing one would change.
    pub(super) fn peek_family(&self, slot: SlotId) -> [Option<EdgeId>; 3] {
        let Slot { parent, child, .. } = self.slots[slot];
        [parent, child[0], child[1]].map(|slot| self.edge(slot))
    }

    /// Makes an empty slot between two adjacent ones.
    pub(super) fn insert(&mut self, neighbour: [SlotId; 2]) -> SlotId {
        self.random ^= self.random << 13;
        self.random ^= self.random >> 7;
        self.random ^= self.random << 17;
        let [below, above] = neighbour;
        let hangs_from_below = below != NONE && self.at(below).child[1] == NONE;
        let parent = if hangs_from_below { below } else { above };
        let priority = (self.random >> 32) as u32;
        let node = Slot {
            edge: EdgeId::NONE,
            span: [Point::default(); 2],
            priority,
            parent,
            child: [NONE; 2],
            neighbour,
        };
        let slot = self.free.pop().unwrap_or_else(|| {
            self.slots.push(node);
            SlotId::new(self.slots.len() - 1)
        });
        *self.at(slot) = node;
        match parent {
            NONE => self.root = slot,
            _ => self.at(parent).child[usize::from(hangs_from_below)] = slot,
        }
        self.link(below, slot);
        self.link(slot, above);
        loop {
            let parent = self.at(slot).parent;
            if parent == NONE || self.at(parent).priority >= priority {
                return slot;
            }
            self.rotate_up(slot);
        }
    }

    pub(super) fn remove(&mut self, slot: SlotId) {
        loop {
            let children = self.at(slot).child.into_iter().filter(|&child| child != NONE);
            match children.max_by_key(|&child| self.slots[child].priority) {
                Some(child) => self.rotate_up(child),
                None => break,
            }
        }
        let Slot { parent, neighbour: [below, above], .. } = *self.at(slot);
        self.swap_child(parent, slot, NONE);
        self.link(below, above);
        self.free.push(slot);
    }

    fn link(&mut self, below: SlotId, above: SlotId) {
        if below != NONE {
            self.at(below).neighbour[1] = above;
        }
        if above != NONE {
            self.at(above).neighbour[0] = below;
        }
    }

    fn swap_child(&mut self, parent: SlotId, old: SlotId, new: SlotId) {
        if parent == NONE {
            self.root = new;
        } else {
            let child = &mut self.at(parent).child;
            child[usize::from(child[1] == old)] = new;
        }
    }

    fn rotate_up(&mut self, slot: SlotId) {
        count(1);
        let parent = self.at(slot).parent;
        let grandparent = self.at(parent).parent;
        let side = usize::from(self.at(parent).child[1] == slot);
        let inner = std::mem::replace(&mut self.at(slot).child[1 - side], parent);
        self.at(parent).child[side] = inner;
        if inner != NONE {
            self.at(inner).parent = parent;
        }
        self.at(parent).parent = slot;
        self.at(slot).parent = grandparent;
        self.swap_child(grandparent, parent, slot);
    }
}
