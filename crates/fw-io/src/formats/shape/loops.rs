//! Parts a ring that touches itself into simple rings.
//!
//! Esri stores a hole that touches its outline as a loop of that outline, which OGC forbids.

use std::collections::HashMap;

use fw_geom::{Point, Polygon};

/// The ring's loops. One with a spike stays whole, to be refused or repaired as in any format.
pub(super) fn split(ring: Vec<Point>) -> Vec<Vec<Point>> {
    // Adding 0 makes one number of the two zeros.
    let key = |point: &Point| [point.x, point.y].map(|value| (value + 0.0).to_bits());
    let corners = || ring.windows(2).filter(|edge| edge[0] != edge[1]).map(|edge| edge[0]);
    // Few rings touch themselves, and sorting shows that sooner than a map does.
    let mut keys: Vec<_> = corners().map(|corner| key(&corner)).collect();
    keys.sort_unstable();
    if keys.windows(2).all(|pair| pair[0] != pair[1]) {
        return vec![ring];
    }
    let (mut loops, mut path, mut seen) = (vec![], vec![], HashMap::new());
    for point in corners().chain(ring.last().copied()) {
        if let Some(&start) = seen.get(&key(&point)) {
            let closed: Vec<Point> = path.drain(start..).chain([point]).collect();
            closed.iter().for_each(|corner| _ = seen.remove(&key(corner)));
            loops.push(closed);
        }
        seen.insert(key(&point), path.len());
        path.push(point);
    }
    // A ring that lacks its closing point.
    loops.extend((path.len() > 1).then_some(path));
    let is_flat = |own: &Vec<Point>| Polygon::new(own.clone()).is_collapsed();
    if loops.iter().any(is_flat) { vec![ring] } else { loops }
}
