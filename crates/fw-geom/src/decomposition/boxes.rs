//! A static tree of boxes, for a list in which neighbours lie near each other.

use crate::Bounds;

const FAN_OUT: usize = 8;

/// The boxes, then boxes around groups of consecutive ones, and so on up to one.
#[derive(Clone, Debug)]
pub(super) struct BoxTree {
    levels: Vec<Vec<Bounds>>,
}

impl BoxTree {
    pub(super) fn new(leaves: Vec<Bounds>) -> Self {
        let around = |group: &[Bounds]| group.iter().fold(Bounds::EMPTY, |a, &b| a.union(b));
        let mut levels = vec![leaves];
        while let Some(level) = levels.last().filter(|level| level.len() > 1) {
            levels.push(level.chunks(FAN_OUT).map(around).collect());
        }
        Self { levels }
    }

    /// Visits the positions of the boxes that meet another, in order.
    pub(super) fn search(&self, query: Bounds, visit: &mut impl FnMut(usize)) {
        self.descend(self.levels.len() - 1, 0, query, visit);
    }

    fn descend(&self, level: usize, first: usize, query: Bounds, visit: &mut impl FnMut(usize)) {
        let boxes = &self.levels[level][first..];
        // All are tested before any is visited, since a branch for each is mostly mispredicted.
        let mut met = 0u32;
        for (bit, Bounds { min, max }) in boxes[..boxes.len().min(FAN_OUT)].iter().enumerate() {
            let across = (min.x <= query.max.x) & (query.min.x <= max.x);
            met |= u32::from(across & (min.y <= query.max.y) & (query.min.y <= max.y)) << bit;
        }
        while met != 0 {
            let index = first + met.trailing_zeros() as usize;
            met &= met - 1;
            match level {
                0 => visit(index),
                _ => self.descend(level - 1, index * FAN_OUT, query, visit),
            }
        }
    }
}
