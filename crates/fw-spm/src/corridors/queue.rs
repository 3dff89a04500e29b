//! The queue of a search from port to port: buckets of distances, and a heap for the nearest.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fw_geom::count::count;

use crate::labels::LabelId;
use crate::length::Ticks;

const END: u32 = u32::MAX;

/// Gives the labels in about the order of their distances, by 32 bits of each.
pub(super) struct Queue {
    shift: u32,
    /// A key's bucket is its leading bits.
    bucket_shift: u32,
    /// The buckets up to this one have gone to the heap.
    reached: usize,
    firsts: Vec<u32>,
    /// Each with the next of its bucket.
    waiting: Vec<(u64, u32)>,
    left: usize,
    heap: BinaryHeap<Reverse<u64>>,
}

impl Queue {
    /// For about so many labels, none of them beyond the horizon.
    pub(super) fn new(horizon: Ticks, labels: usize) -> Self {
        let bits = labels.max(2).ilog2().min(20);
        Self {
            shift: 32u32.saturating_sub(horizon.leading_zeros()),
            bucket_shift: 64 - bits,
            reached: 0,
            firsts: vec![END; 1 << bits],
            waiting: Vec::with_capacity(labels),
            left: 0,
            heap: BinaryHeap::new(),
        }
    }

    #[inline]
    pub(super) fn push(&mut self, distance: Ticks, label: LabelId) {
        let key = (distance.max(0) as u64 >> self.shift) << 32 | label.index() as u64;
        let bucket = (key >> self.bucket_shift) as usize;
        if bucket <= self.reached {
            return self.heap.push(Reverse(key));
        }
        let next = std::mem::replace(&mut self.firsts[bucket], self.waiting.len() as u32);
        self.waiting.push((key, next));
        self.left += 1;
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Option<LabelId> {
        while self.heap.is_empty() && self.left > 0 {
            self.reached += 1;
            let mut index = self.firsts[self.reached];
            while let Some(&(key, next)) = self.waiting.get(index as usize) {
                self.heap.push(Reverse(key));
                (index, self.left) = (next, self.left - 1);
            }
        }
        count(self.heap.len().max(2).ilog2() as usize);
        self.heap.pop().map(|Reverse(key)| LabelId::new(key as u32 as usize))
    }
}
