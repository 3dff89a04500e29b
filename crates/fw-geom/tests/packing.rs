//! Packed demand, against cutting and locating each piece by itself.

use std::collections::BTreeMap;

use fw_geom::convex::{Corner, PolygonStack};
use fw_geom::decomposition::TrapezoidId;
use fw_geom::demand::{Content, DemandIndex, DemandPiece, Grouping, Moments, NodeId, PackedDemand};
use fw_geom::number::{Linear, dot};
use fw_geom::{Bounds, Demand, Point, Polygon, Region};
use fw_testkit::{Sample, config, families, scattered};
use proptest::prelude::*;

type Placed = Vec<(Vec<TrapezoidId>, DemandPiece<f64>)>;

fn placed(region: &Region, pieces: Vec<DemandPiece<f64>>, grouping: Grouping) -> Placed {
    let (mut placed, keeps_outside) = (vec![], grouping == Grouping::InsideAndOutside);
    for piece in pieces {
        if let Some(&at) = piece.as_point() {
            let sides = region.vertical().sides(at.into(), region.tolerance());
            let sides: Vec<_> = sides.iter().map(|side| side.trapezoids[0]).collect();
            placed.extend((keeps_outside || !sides.is_empty()).then_some((sides, piece)));
            continue;
        }
        for (trapezoid, corners) in region.vertical().cut(&piece.corners) {
            let cut = DemandPiece { corners, density: piece.density };
            if cut.corners.len() > 2 {
                placed.extend(keeps_outside.then(|| (vec![], cut.negated())));
                placed.push((vec![trapezoid], cut));
            }
        }
        placed.extend(keeps_outside.then_some((vec![], piece)));
    }
    placed
}

/// The moments of a node's pieces, which must agree with each node on the way down to them.
fn moments(index: &DemandIndex<f64>, id: NodeId, allowed: f64) -> [f64; 3] {
    let node = index.node(id);
    let [min, max] = node.bounds;
    let holds = |at: &[f64; 2]| (0..2).all(|axis| (min[axis]..=max[axis]).contains(&at[axis]));
    let sums = match node.content {
        Content::Halves(halves) => {
            assert!(halves.iter().all(|&half| index.node(half).bounds.iter().all(holds)));
            let [a, b] = halves.map(|half| moments(index, half, allowed));
            [0, 1, 2].map(|term| a[term] + b[term])
        }
        Content::Piece(piece) => {
            let piece = index.piece(piece);
            for (from, to) in piece.corners.iter().zip(piece.corners.iter().cycle().skip(1)) {
                let ([x, y], [u, v]) = ([0, 1].map(|i| to.at[i] - from.at[i]), from.along);
                assert!(holds(&from.at) && (x * v - y * u).abs() <= 1e-9 * u.hypot(v), "{piece:?}");
            }
            let own = piece.moments();
            [own.mass, own.first[0], own.first[1]]
        }
    };
    let stored = [node.moments.mass, node.moments.first[0], node.moments.first[1]];
    assert!((0..3).all(|term| (sums[term] - stored[term]).abs() <= allowed), "{sums:?} {node:?}");
    sums
}

/// Adds a piece's moments on each side of a line, by cutting it.
fn cut(
    by: &Linear<f64>,
    corners: &[Corner<f64>],
    density: &Linear<f64>,
    sums: &mut [Moments<f64>; 2],
) {
    let mut polygons = PolygonStack::default();
    let whole = polygons.push(corners.iter().copied());
    // What lies on the line comes second here, and first in the sums.
    let parts = polygons.split(whole, &Linear::level(0.0).minus(by));
    for (sum, part) in sums.iter_mut().rev().zip(parts) {
        if let Some(part) = part {
            let piece = DemandPiece { corners: polygons.corners[part].to_vec(), density: *density };
            *sum = sum.plus(&piece.moments());
        }
    }
}

/// Divides a node by lines through the middle of its box, and through two of its corners.
fn check_sides(index: &DemandIndex<f64>, node: NodeId, allowed: f64) {
    let bounds = Bounds::around(index.node(node).bounds.map(Point::from));
    for (normal, through) in [
        ([0.0, 1.0], bounds.centre()),
        ([0.0, -1.0], bounds.max),
        ([1.0, 0.0], bounds.centre()),
        ([1.0, -1.0], bounds.min),
        ([-0.3, 0.7], bounds.centre()),
    ] {
        let by = Linear { constant: -dot(&normal, &through.into()), normal };
        let [mut found, mut expected] = [[Moments { mass: 0.0, first: [0.0; 2] }; 2]; 2];
        index.divide(node, &by, &mut found, &mut |own, density, sums| cut(&by, own, density, sums));
        index
            .each_piece(node, &mut |piece| cut(&by, &piece.corners, &piece.density, &mut expected));
        for (a, b) in found.iter().zip(expected) {
            let errors = [a.mass - b.mass, a.first[0] - b.first[0], a.first[1] - b.first[1]];
            assert!(errors.iter().all(|error| error.abs() <= allowed), "{by:?}: {a:?} {b:?}");
        }
    }
}

fn check(region: &Region, demand: &Demand, grouping: Grouping) {
    let (packed, rest) = PackedDemand::new(demand, region, grouping);
    let index = DemandIndex::new(placed(region, rest.pieces, grouping));
    let index = index.with_packed(packed.expect("there is enough to pack")).with_cuts(rest.cuts);
    assert!(index.groups.is_sorted_by(|a, b| a.trapezoids < b.trapezoids));
    let magnitude = region.vertical().bounds().magnitude();
    let allowed = 1e-13 * demand.total() * (1.0 + magnitude.x + magnitude.y);
    let mut left = BTreeMap::new();
    for group in &index.groups {
        check_sides(&index, group.root, allowed);
        left.insert(group.trapezoids.clone(), moments(&index, group.root, allowed));
    }
    let pieces = demand.pieces(Some(region.frame())).collect();
    for (trapezoids, piece) in placed(region, pieces, grouping) {
        let (sums, own) = (left.entry(trapezoids).or_default(), piece.moments());
        *sums = [sums[0] - own.mass, sums[1] - own.first[0], sums[2] - own.first[1]];
    }
    for (trapezoids, sums) in left {
        assert!(sums.iter().all(|sum| sum.abs() <= allowed), "{trapezoids:?}: {sums:?}");
    }
}

fn weight(index: usize) -> f64 {
    (index * index % 13) as f64
}

/// Cells, and a point on a corner of each, from a unit beyond the region. Without `shear` and with a
/// `step` that divides 1, many lie on the walls and edges of a region on whole numbers.
fn grid(region: &Region, step: f64, shear: f64, is_transposed: bool) -> Demand {
    let bounds = region.bounds().grown(1.0);
    let side = ((bounds.size() / step) as usize).max(17);
    let corner = |column: usize, row: usize| {
        let [u, v] = if is_transposed { [row, column] } else { [column, row] };
        let (u, v) = (step * u as f64, step * v as f64);
        Point::new(bounds.min.x + u + shear * v, bounds.min.y + v - shear * u)
    };
    let totals: Vec<f64> = (0..side * side).map(weight).collect();
    let add = |all: Demand, i| all.with_point(corner(i % side, i / side), 1.0 + weight(i)).unwrap();
    (0..side * side).fold(Demand::new().with_cells(side, &totals, corner).unwrap(), add)
}

fn mapped(region: &Region, map: impl Fn(&Point) -> (f64, f64) + Copy) -> Option<Region> {
    let polygon = |own: &Polygon| {
        let outer = Polygon::new(own.exterior().iter().map(map));
        own.rings().skip(1).fold(outer, |all, hole| all.with_hole(hole.iter().map(map)))
    };
    Region::new(region.polygons().iter().map(polygon)).ok()
}

proptest! {
    #![proptest_config(config(96))]

    #[test]
    fn each_trapezoid_gets_its_own(
        Sample { region, .. } in scattered(),
        Sample { region: town, .. } in scattered(),
        shear in prop::sample::select(vec![0.0, 0.0, 0.25, 0.013]),
        step in prop::sample::select(vec![0.25, 0.5, 1.0, 0.37]),
        (scale, shift) in prop::sample::select(vec![(1.0, 0.0), (1.0, 4e6), (1.1, -0.3)]),
        is_transposed: bool,
    ) {
        let map = |at: &Point| (shift + scale * at.x, shift + scale * at.y);
        // Rounding can break a ring that touches another.
        let (Some(region), Some(town)) = (mapped(&region, map), mapped(&town, map)) else {
            return Ok(());
        };
        let samples = region.bounds().corners().into_iter().zip([1.0, 2.0, 5.0, 3.0]);
        let demand = grid(&region, step, shear, is_transposed)
            .with_density(&town, 7.0)?
            .with_density(&region, 3.0)?
            .with_samples(samples)?;
        check(&region, &demand, Grouping::Inside);
    }
}

proptest! {
    #![proptest_config(config(8))]

    #[test]
    fn what_is_outside_is_the_rest(Sample { region, .. } in scattered(), is_sheared: bool) {
        let step = 0.5f64.powi((100.0 / (region.bounds().size() + 2.0)).log2().ceil() as i32);
        let demand = grid(&region, step, if is_sheared { 0.125 } else { 0.0 }, false);
        check(&region, &demand, Grouping::InsideAndOutside);
    }
}

#[test]
fn polygons_over_thin_trapezoids_keep_their_demand() {
    let region = families::coast(2000);
    let turned = mapped(&region, |at| (0.9 * at.y, at.x)).unwrap();
    let demand = Demand::even(&region).with_density(&turned, 2.0).unwrap();
    check(&region, &demand, Grouping::Inside);
}

#[test]
fn points_are_found_where_a_sweep_gives_up() {
    // Most vertical lines meet a thousand teeth.
    let region = families::comb(4000);
    let bounds = region.bounds();
    let add = |all: Demand, index: i32| {
        let [u, v] = [0.618_034, 0.754_878].map(|step| (step * f64::from(index)).fract());
        let at = Point::new(bounds.min.x + u * bounds.width(), bounds.min.y + v * bounds.height());
        all.with_point(at, 1.0).unwrap()
    };
    check(&region, &(0..2000).fold(Demand::new(), add), Grouping::Inside);
}
