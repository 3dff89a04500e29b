//! Two hard regions, as WKT.
//!
//! They repeat the families of these names in `fw-testkit`, since xtask links none of the product.

use std::f64::consts::TAU;

use super::inputs::{polygon, rectangle};

/// A ring with a radius for each angle.
fn shore([x, y]: [f64; 2], vertices: u32, radius: impl Fn(f64) -> f64) -> Vec<[f64; 2]> {
    let vertex = |index| {
        let angle = TAU * f64::from(index) / f64::from(vertices);
        let radius = radius(angle);
        [x + radius * angle.cos(), y + radius * angle.sin()].map(|own| (own * 1e9).round() / 1e9)
    };
    (0..vertices).map(vertex).collect()
}

/// A square around a round pond, along whose shore the mean is nearly flat.
pub(super) fn pond(vertices: u32) -> String {
    polygon(&[rectangle([-2.0, 2.0], [-2.0, 2.0]), shore([0.0; 2], vertices, |_| 1.0)])
}

/// A square sea with `side`² ragged islands of so many vertices each.
pub(super) fn archipelago(side: u32, vertices: u32) -> String {
    let islands = (0..side * side).map(|index| {
        let [column, row, phase] = [index % side, index / side, index].map(f64::from);
        let (x, y) = (column + 0.09 * phase.sin(), row + 0.09 * (1.7 * phase).cos());
        shore([x + 0.5, y + 0.5], vertices, |angle| {
            let wave = |octave: i32| {
                (angle * 3f64.powi(octave) + phase * f64::from(octave)).sin() / 2f64.powi(octave)
            };
            0.4 * (0.7 + 0.3 * (1..10).map(wave).sum::<f64>())
        })
    });
    let sea = rectangle([0.0, side.into()], [0.0, side.into()]);
    polygon(&Vec::from_iter([sea].into_iter().chain(islands)))
}

#[test]
fn a_pond_is_round_and_each_island_keeps_to_its_square() {
    let diamond = "POLYGON((-2 -2,2 -2,2 2,-2 2,-2 -2),(1 0,0 1,-1 0,0 -1,1 0))";
    assert_eq!(pond(4).replace("-0", "0"), diamond);
    let text = archipelago(3, 24);
    assert_eq!(text.split("),(").count(), 1 + 9);
    for (index, ring) in text.split("),(").skip(1).enumerate() {
        let numbers = ring.split([',', ' ', ')']).filter_map(|word| word.parse::<f64>().ok());
        let squares: Vec<usize> = numbers.map(|number| number as usize).collect();
        assert_eq!(squares, [index % 3, index / 3].repeat(25));
    }
}
