//! The nodes that wait, and the least bound of those that are done.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

/// Gives the node with the lowest bound first, and of equal ones the oldest.
#[derive(Debug)]
pub struct Queue<N> {
    heap: BinaryHeap<Waiting<N>>,
    capacity: usize,
    /// What did not fit in the heap. It is taken first, newest first, so it stays short.
    overflow: Vec<Waiting<N>>,
    pushed: usize,
    closed: f64,
}

#[derive(Debug)]
struct Waiting<N> {
    bound: f64,
    age: usize,
    node: N,
}

impl<N> Queue<N> {
    /// An empty queue.
    pub fn new() -> Self {
        Self::holding(usize::MAX)
    }

    /// An empty queue that goes depth first while so many nodes wait, so that it stops growing.
    pub fn holding(capacity: usize) -> Self {
        let (heap, overflow) = Default::default();
        Self { heap, capacity, overflow, pushed: 0, closed: f64::INFINITY }
    }

    /// Adds a node in which no mean is below `bound`.
    pub fn push(&mut self, bound: f64, node: N) {
        debug_assert!(!bound.is_nan());
        let waiting = Waiting { bound: bound + 0.0, age: self.pushed, node };
        self.pushed += 1;
        if self.heap.len() < self.capacity {
            self.heap.push(waiting);
        } else {
            self.overflow.push(waiting);
        }
    }

    /// Notes the bound of a node that needs no more work.
    pub fn close(&mut self, bound: f64) {
        self.closed = self.closed.min(bound);
    }

    /// The next node whose bound is at most `cutoff`, with that bound.
    pub fn pop(&mut self, cutoff: f64) -> Option<(f64, N)> {
        while let Some(Waiting { bound, node, .. }) = self.overflow.pop() {
            if bound <= cutoff {
                return Some((bound, node));
            }
            self.close(bound);
        }
        self.heap.peek().filter(|next| next.bound <= cutoff)?;
        self.heap.pop().map(|next| (next.bound, next.node))
    }

    /// How many nodes wait.
    pub(crate) fn waiting(&self) -> usize {
        self.heap.len() + self.overflow.len()
    }

    /// How many nodes it has been given.
    pub(crate) fn pushed(&self) -> usize {
        self.pushed
    }

    /// The least bound of the nodes that wait.
    pub(super) fn least_open(&self) -> f64 {
        let bounds = self.heap.peek().into_iter().chain(&self.overflow);
        bounds.map(|waiting| waiting.bound).fold(f64::INFINITY, f64::min)
    }

    /// The least bound of all nodes, waiting or closed.
    pub(super) fn least(&self) -> f64 {
        self.least_open().min(self.closed)
    }
}

impl<N> Default for Queue<N> {
    fn default() -> Self {
        Self::new()
    }
}

impl<N> Ord for Waiting<N> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.total_cmp(&self.bound).then(other.age.cmp(&self.age))
    }
}

impl<N> PartialOrd for Waiting<N> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<N> PartialEq for Waiting<N> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<N> Eq for Waiting<N> {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_queue_goes_depth_first_and_forgets_no_bound() {
        let mut queue = Queue::holding(3);
        for (bound, node) in [(2.0, 'a'), (1.0, 'b'), (1.0, 'c'), (3.0, 'd'), (9.0, 'e')] {
            queue.push(bound, node);
        }
        let order: String = std::iter::from_fn(|| Some(queue.pop(5.0)?.1)).collect();
        assert_eq!(order, "dbca");
        assert_eq!((queue.least_open(), queue.least()), (f64::INFINITY, 9.0));
    }
}
