//! Cells, expansions and clipping, against closed forms and a clipper of the test's own.

use fw_geom::demand::{DemandIndex, Grouping, PackedDemand};
use fw_geom::{Bounds, Demand, Point, Polygon, Region, rounding};

fn square(x: f64, y: f64, side: f64) -> Polygon {
    Polygon::new([(x, y), (x + side, y), (x + side, y + side), (x, y + side)])
}

/// The area of a ring within a box, by Green's theorem on its edges clamped to the box.
fn area_within(ring: &[Point], Bounds { min, max }: Bounds) -> f64 {
    let under = |(&a, &b): (&Point, &Point)| {
        let (from, to) = (a.x.clamp(min.x, max.x), b.x.clamp(min.x, max.x));
        if from == to {
            return 0.0;
        }
        let slope = (b.y - a.y) / (b.x - a.x);
        let height = |x: f64| (a.y + (x - a.x) * slope).clamp(min.y, max.y) - min.y;
        let meets = |y: f64| (a.x + (y - a.y) / slope).max(from.min(to)).min(from.max(to));
        let mut stops = [from, to, meets(min.y), meets(max.y)];
        stops.sort_by(f64::total_cmp);
        let parts = stops.windows(2).map(|x| (x[1] - x[0]) * height((x[0] + x[1]) / 2.0));
        parts.sum::<f64>() * (from - to).signum()
    };
    ring.iter().zip(ring.iter().cycle().skip(1)).map(under).sum()
}

fn islands(shift: f64) -> Region {
    let at =
        |points: &[(f64, f64)]| Vec::from_iter(points.iter().map(|p| (p.0 + shift, p.1 + shift)));
    let main =
        Polygon::new(at(&[(3.3, 2.1), (61.7, 9.4), (70.0, 55.0), (33.1, 31.9), (8.0, 66.6)]))
            .with_hole(at(&[(20.0, 15.0), (30.0, 15.0), (30.0, 22.5), (21.2, 25.0)]));
    Region::new([main, Polygon::new(at(&[(40.0, 60.0), (95.5, 70.2), (50.0, 77.0)]))]).unwrap()
}

#[test]
fn cells_count_by_their_share_of_area() {
    for (count, shift, is_mirrored) in [(3, 0.0, true), (40, 5e6, false), (160, -300.0, true)] {
        let (region, side) = (islands(shift), 80.0 / count as f64);
        let totals: Vec<f64> = (0..count * count).map(|cell| (cell * cell % 7) as f64).collect();
        let corner = |column: usize, row: usize| {
            let row = if is_mirrored { count - row } else { row };
            Point::new(shift + side * column as f64, shift + side * row as f64)
        };
        let demand = Demand::new().with_cells(count, &totals, corner).unwrap();
        assert_eq!(demand.total(), totals.iter().sum::<f64>());
        let parts = demand.by_part(&region);
        for (polygon, found) in region.polygons().iter().zip(&parts) {
            let share = |(cell, total): (usize, &f64)| {
                let (column, row) = (cell % count, cell / count);
                let cell = Bounds::around([corner(column, row), corner(column + 1, row + 1)]);
                total * polygon.rings().map(|ring| area_within(ring, cell)).sum::<f64>()
                    / side
                    / side
            };
            let expected: f64 = totals.iter().enumerate().map(share).sum();
            assert!((found / expected - 1.0).abs() < 1e-9, "{count}: {found} {expected}");
        }
        let clipped = demand.clipped(&region);
        assert!((clipped.total() / parts.iter().sum::<f64>() - 1.0).abs() < 1e-12);
        assert!((clipped.by_part(&region)[1] / parts[1] - 1.0).abs() < 1e-9);
        assert!(clipped.bounds().min.x >= region.bounds().min.x - 1e-6);
    }
}

#[test]
fn points_stay_where_the_region_holds_them() {
    let region = islands(1000.0);
    let lattice = (0..200 * 200).map(|i| [i % 200, i / 200].map(|v| 1000.0 + 0.5 * f64::from(v)));
    let points: Vec<Point> = lattice.map(Point::from).collect();
    let demand = points.iter().fold(Demand::new(), |all, &at| all.with_point(at, 2.0).unwrap());
    let weight_in = |polygon: &Polygon| {
        let part = Region::new([polygon.clone()]).unwrap();
        2.0 * points.iter().filter(|&&at| !part.sides(at).is_empty()).count() as f64
    };
    let expected: Vec<f64> = region.polygons().iter().map(weight_in).collect();
    assert_eq!(demand.by_part(&region), expected);
    assert_eq!(demand.clipped(&region).total(), expected[0] + expected[1]);
}

#[test]
fn a_neighbour_goes_and_a_point_on_the_fence_stays() {
    let [a, b] = [Point::new(0.1, 0.3), Point::new(7.7, 9.1)];
    let region = Region::new([Polygon::new([a, b, Point::new(0.0, 9.0)])]).unwrap();
    let beside = Polygon::new([a.towards(b, 0.13), Point::new(9.0, 0.0), a.towards(b, 0.71)]);
    let neighbour = Demand::even(&Region::new([beside]).unwrap());
    assert_eq!(neighbour.by_part(&region), [0.0]);
    assert_eq!(neighbour.clipped(&region).bounds(), Bounds::EMPTY);
    let gates = (1..100).map(|step| a.towards(b, f64::from(step) / 100.0));
    let gates = gates.fold(Demand::new(), |all, at| all.with_point(at, 1.0).unwrap());
    assert_eq!(gates.clipped(&region).total(), 99.0);
}

#[test]
fn a_sloping_density_is_cut_with_its_slope() {
    let samples = square(0.0, 0.0, 4.0).exterior().iter().map(|&at| (at, at.x)).collect::<Vec<_>>();
    let demand = Demand::new().with_samples(samples).unwrap();
    let region = Region::new([square(-1.0, -1.0, 2.0), square(2.0, 2.0, 5.0)]).unwrap();
    let parts = demand.by_part(&region);
    assert!((parts[0] - 0.5).abs() < 1e-12 && (parts[1] - 12.0).abs() < 1e-12, "{parts:?}");
}

#[test]
fn a_cell_that_has_collapsed_keeps_its_total() {
    // A triangle, as at a pole, and then a line.
    let corner =
        |column: usize, row: usize| Point::new((column * usize::from(row == 0)) as f64, row as f64);
    let demand = Demand::new().with_cells(1, &[3.0, 5.0], corner).unwrap();
    let masses: Vec<_> =
        demand.pieces(None).map(|own| (own.corners.len(), own.moments().mass)).collect();
    assert_eq!(masses, [(3, 3.0), (1, 5.0)]);
    assert!(Demand::new().with_cells(1, &[-1.0], corner).is_err());
    assert!(Demand::new().with_cells(1, &[1.0], |_, _| Point::new(f64::NAN, 0.0)).is_err());
}

#[test]
fn an_expansion_keeps_within_its_allowance_wherever_it_answers() {
    // Nearly all mass is in one corner of the box, which is the worst case.
    let heavy = Point::new(3.0, 1.0);
    let demand = Demand::new().with_point(Point::new(-1.0, -2.0), 1e-30).unwrap();
    let demand = (0..1 << 15).fold(demand, |all, _| all.with_point(heavy, 1.0).unwrap());
    let region = Region::new([square(0.0, 0.0, 1.0)]).unwrap();
    let packed = PackedDemand::new(&demand, &region, Grouping::Together).0.unwrap();
    let index = DemandIndex::new(vec![]).with_packed(packed).with_expansions();
    let expansion = index.expansion(index.groups[0].root).unwrap();
    let mut nearest = f64::INFINITY;
    for (step, turn) in (1..200).flat_map(|step| (0..90).map(move |turn| (step, turn))) {
        let (radius, (sin, cos)) = (0.25 * f64::from(step), (0.07 * f64::from(turn)).sin_cos());
        let site = Point::new(1.0 + radius * cos, -0.5 + radius * sin);
        let Some([mass, cost, east, north]) = expansion.at(site) else { continue };
        let (x, y) = (site.x - heavy.x, site.y - heavy.y);
        let length = x.hypot(y);
        let slope = (east / mass - x / length).hypot(north / mass - y / length);
        assert!((cost / mass - length).abs() / radius + slope < 0.5 * rounding::EXPANSION);
        nearest = nearest.min(radius);
    }
    assert!(nearest < 9.0 * 2.5);
}

#[test]
fn coarse_demand_keeps_its_mass_and_its_place() {
    let totals: Vec<f64> = (0..90 * 70).map(|cell| f64::from(cell % 90 < 45)).collect();
    let corner = |column: usize, row: usize| Point::new(column as f64, row as f64);
    let add =
        |all: Demand, index: usize| all.with_point(corner(index % 31, index % 37), 2.0).unwrap();
    let demand = (0..1000).fold(Demand::new().with_cells(90, &totals, corner).unwrap(), add);
    let moments = |demand: &Demand| {
        let all =
            demand.pieces(None).map(|piece| piece.moments()).reduce(|a, b| a.plus(&b)).unwrap();
        [all.mass, all.first[0], all.first[1]]
    };
    let coarse = demand.coarse(14);
    assert!(coarse.pieces(None).count() <= 2 * 14 * 14);
    for (found, expected) in moments(&coarse).into_iter().zip(moments(&demand)) {
        assert!((found / expected - 1.0).abs() < 1e-12);
    }
}
