//! Integrates distance over a box, given the distances to its corners.
//!
//! Within the box, distance is the least over the corners of the corner's own plus the way from it.

use std::array::from_fn;

use fw_geom::rounding;

/// The integral of distance over the box.
pub(super) fn integral(sides: [f64; 3], distances: [f64; 8]) -> f64 {
    let volume: f64 = sides.iter().product();
    let rises: [f64; 3] = from_fn(|k| distances[1 << k] - distances[0]);
    let slack = rounding::tie(16, distances[0] + sides.iter().sum::<f64>());
    let is_sum = |corner: usize| {
        let sum: f64 = (0..3).filter(|k| corner >> k & 1 == 1).map(|k| rises[k]).sum();
        (distances[0] + sum - distances[corner]).abs() <= slack
    };
    if volume == 0.0 {
        0.0
    } else if [3, 5, 6, 7].into_iter().all(is_sum) {
        // Nearly always, distance is a sum of one tent for each axis.
        let tent = |k: usize| {
            let rise = rises[k].clamp(-sides[k], sides[k]);
            rise / 2.0 + (sides[k] - rise * (rise / sides[k])) / 4.0
        };
        volume * (distances[0] + (0..3).map(tent).sum::<f64>())
    } else {
        let of_corner = |corner: usize| {
            let [volume, moment] = territory(sides, distances, corner);
            distances[corner] * volume + moment
        };
        (0..8).map(of_corner).sum()
    }
}

/// The volume that is reached through one corner, and the integral over it of the way from there.
pub(super) fn territory(sides: [f64; 3], distances: [f64; 8], corner: usize) -> [f64; 2] {
    // With the corner as origin, it beats another where the sum of the coordinates in which the
    // two differ is below a limit.
    let [_, x, y, xy, z, xz, yz, xyz] = from_fn(|axes: usize| {
        let apart: f64 = (0..3).filter(|k| axes >> k & 1 == 1).map(|k| sides[k]).sum();
        ((distances[corner ^ axes] - distances[corner] + apart) / 2.0).clamp(0.0, apart)
    });
    let top = z.min(xz).min(yz).min(xyz);
    if top.min(x).min(y).min(xy) <= 0.0 {
        return [0.0; 2];
    }
    // A level slice is a rectangle with a corner cut off. These are its sides and the cut.
    let slice = |height: f64| [x.min(xz - height), y.min(yz - height), xy.min(xyz - height)];
    let mut bends = [0.0, xz - x, yz - y, xyz - xy, top].map(|height| height.clamp(0.0, top));
    bends.sort_unstable_by(f64::total_cmp);
    let mut sums = [0.0; 2];
    for pair in bends.windows(2).filter(|pair| pair[0] < pair[1]) {
        let [from, to] = [pair[0], pair[1]]
            .map(slice)
            .map(|[width, depth, cut]| [cut - width, cut - depth, cut - width - depth]);
        let root = |k: usize| if from[k] * to[k] < 0.0 { from[k] / (from[k] - to[k]) } else { 0.0 };
        let mut shares = [0.0, root(0), root(1), root(2), 1.0];
        shares.sort_unstable_by(f64::total_cmp);
        let heights = shares.map(|share| pair[0] + share * (pair[1] - pair[0]));
        for stretch in heights.windows(2).filter(|stretch| stretch[0] < stretch[1]) {
            for (height, weight) in gauss(stretch[0], stretch[1]) {
                let [area, moment] = cut_rectangle(slice(height));
                sums = [sums[0] + weight * area, sums[1] + weight * (moment + height * area)];
            }
        }
    }
    sums
}

/// The area of the part of a rectangle where x + y ≤ cut, and the integral of x + y over it.
fn cut_rectangle([width, depth, cut]: [f64; 3]) -> [f64; 2] {
    let end = width.min(cut);
    let bend = (cut - depth).min(end).max(0.0);
    let whole = [bend * depth, bend * depth * (bend + depth) / 2.0];
    gauss(bend, end).into_iter().fold(whole, |[area, moment], (x, weight)| {
        let length = depth.min(cut - x);
        [area + weight * length, moment + weight * length * (x + length / 2.0)]
    })
}

/// Two points with weights that integrate every cubic exactly.
fn gauss(from: f64, to: f64) -> [(f64, f64); 2] {
    let half = (to - from) / 2.0;
    [-1.0, 1.0].map(|side| (from + half * (1.0 + side / 3f64.sqrt()), half))
}
