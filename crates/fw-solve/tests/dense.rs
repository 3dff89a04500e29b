//! Demand that is packed and summed from afar, against the same in small lots and closed forms.

use std::ops::Range;

use fw_geom::{Demand, Metric, Point, Polygon, Region};
use fw_solve::{Distance, Options, Problem, SolveError, Status};

const SIDE: usize = 150;

/// With a slanted shore, a pond, and a pinch at (70, 30).
fn region(shift: f64) -> Region {
    let ring =
        |points: &[(f64, f64)]| Vec::from_iter(points.iter().map(|p| (p.0 + shift, p.1 + shift)));
    let shore =
        (0..40).map(|step| (98.0 - 2.4 * f64::from(step), 90.0 + f64::from(step * step % 7)));
    let outer: Vec<_> = [(1.0, 2.5), (60.0, 0.0), (99.0, 9.0)].into_iter().chain(shore).collect();
    let polygon = Polygon::new(ring(&outer))
        .with_hole(ring(&[(30.0, 30.0), (70.0, 30.0), (52.3, 61.1), (30.0, 55.0)]))
        .with_hole(ring(&[(70.0, 30.0), (80.0, 15.0), (85.0, 33.0)]));
    Region::new([polygon]).unwrap()
}

fn weight(index: usize) -> f64 {
    (index * index % 13 + usize::from(index.is_multiple_of(977)) * 500) as f64
}

/// Some rows of a bent grid, which reaches past the region.
fn cells(rows: Range<usize>, shift: f64) -> Demand {
    let totals: Vec<f64> = (rows.start * SIDE..rows.end * SIDE).map(weight).collect();
    let corner = |column: usize, row: usize| {
        let (u, v) = (0.7 * column as f64, 0.7 * (rows.start + row) as f64);
        Point::new(shift - 3.0 + u + 3e-4 * u * v, shift + 101.0 - v + 2e-4 * u * u)
    };
    Demand::new().with_cells(SIDE, &totals, corner).unwrap()
}

/// On a lattice, so that some lie on walls, on edges and on the pinch.
fn point(index: usize, shift: f64) -> Point {
    Point::new(shift + 0.5 * (index % 240) as f64, shift + 0.5 * (index / 240) as f64)
}

fn points(rows: Range<usize>, shift: f64) -> Demand {
    let add =
        |all: Demand, index| all.with_point(point(index, shift), weight(index) + 1.0).unwrap();
    (rows.start * 240..rows.end * 240).fold(Demand::new(), add)
}

fn both(rows: Range<usize>, shift: f64) -> Demand {
    cells(rows.clone(), shift).plus(points(rows, shift))
}

#[test]
fn the_whole_is_the_sum_of_its_lots() {
    let hexagon = Metric::directions([0.0, 60.0, 120.0]).unwrap();
    for (distance, metric, shift) in [
        (Distance::Straight, Metric::euclidean(), 0.0),
        (Distance::Straight, Metric::euclidean(), 4e6),
        (Distance::Straight, Metric::default(), -500.0),
        (Distance::Geodesic, Metric::default(), 0.0),
        (Distance::Geodesic, hexagon, 4e6),
        (Distance::Mixed, Metric::default(), 0.0),
    ] {
        let region = region(shift);
        let sites = [(20.0, 20.5), (75.3, 70.1), (22.0, 80.0)]
            .map(|p| Point::new(p.0 + shift, p.1 + shift));
        // Each site's demand, its cost, what is within 21.3 of it, and the greatest distance.
        let totals = |demand: &Demand| {
            let problem =
                Problem::new(&region).distance(distance).metric(metric.clone()).demand(demand);
            let problem =
                if distance == Distance::Mixed { problem.feasible(&region) } else { problem };
            let service = problem.service(&sites, &[], Some(21.3)).unwrap();
            let of = |own: &fw_solve::Served| {
                let mass = own.demand();
                [mass, mass * own.mean(), mass * own.within().unwrap(), own.max()]
            };
            Vec::from_iter(service.sites().iter().flat_map(of))
        };
        let mut expected = vec![0.0; 12];
        for first in (0..SIDE).step_by(15) {
            let lot = totals(&both(first..first + 15, shift));
            for (index, (sum, more)) in expected.iter_mut().zip(lot).enumerate() {
                *sum = if index % 4 == 3 { more.max(*sum) } else { *sum + more };
            }
        }
        for (index, (found, expected)) in
            totals(&both(0..SIDE, shift)).iter().zip(expected).enumerate()
        {
            assert!(
                (found / expected - 1.0).abs() < 1e-10,
                "{distance:?} {shift} {index}: {found} {expected}"
            );
        }
    }
}

#[test]
fn expansions_agree_with_a_plain_sum() {
    let (region, demand) = (region(0.0), points(0..SIDE, 0.0));
    let problem = Problem::new(&region)
        .distance(Distance::Straight)
        .metric(Metric::euclidean())
        .demand(&demand);
    let plain = |site: Point| {
        let mut sums = [fw_geom::number::Sum::default(); 3];
        for index in 0..SIDE * 240 {
            let (x, y) = (site.x - point(index, 0.0).x, site.y - point(index, 0.0).y);
            let terms = [x.hypot(y), x / x.hypot(y), y / x.hypot(y)];
            sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += (weight(index) + 1.0) * term);
        }
        sums.map(|sum| sum.total() / demand.total())
    };
    for site in [Point::new(20.1, 20.2), Point::new(95.7, 88.8), Point::new(59.9, 0.1)] {
        let ([mean, x, y], gradient) = (plain(site), problem.gradient(site).unwrap().unwrap());
        assert!((problem.mean(&[site]).unwrap() / mean - 1.0).abs() < 1e-13);
        assert!((gradient[0] - x).hypot(gradient[1] - y) < 1e-13);
    }
    let median = problem.median(&Options::new().gap(1e-9)).unwrap();
    assert_eq!(median.status(), Status::WithinGap);
    assert!(median.lower_bound() <= plain(median.point())[0]);
}

#[test]
fn an_even_raster_has_the_median_of_its_square() {
    let corner = |column: usize, row: usize| Point::new(column as f64 / 200.0, row as f64 / 200.0);
    let demand = Demand::new().with_cells(200, &vec![3.0; 200 * 200], corner).unwrap();
    let region = Region::new([Polygon::new([(-0.3, 0.1), (1.0, 0.0), (0.9, 1.2)])]).unwrap();
    let round = (2f64.sqrt() + 1f64.asinh()) / 6.0;
    for (metric, mean) in [(Metric::euclidean(), round), (Metric::default(), 0.5)] {
        let problem = || {
            Problem::new(&region)
                .distance(Distance::Straight)
                .metric(metric.clone())
                .demand(&demand)
        };
        let on = |threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| problem().median(&Options::new().gap(1e-9)).unwrap())
        };
        let (median, again) = (on(1), on(3));
        assert_eq!((median.point(), median.mean()), (again.point(), again.mean()));
        assert_eq!(median.status(), Status::WithinGap);
        assert!(median.lower_bound() <= mean && (median.mean() - mean).abs() < 1e-11, "{median:?}");
        assert!(median.point().l1_distance(Point::new(0.5, 0.5)) < 1e-6);
    }
}

#[test]
fn cells_that_a_shore_cuts_too_finely_are_refused() {
    // Each of 1,000 trapezoids meets all 30,000 cells.
    let shore = (0..=1000).rev().map(|step| (f64::from(step), 3e4 + f64::from(step % 2)));
    let region =
        Region::new([Polygon::new([(0.0, 0.0), (1e3, 0.0)].into_iter().chain(shore))]).unwrap();
    let corner = |column: usize, row: usize| Point::new(1e3 * column as f64, row as f64);
    let demand = Demand::new().with_cells(1, &vec![1.0; 30_000], corner).unwrap();
    let (problem, middle) = (Problem::new(&region).demand(&demand), [Point::new(500.0, 15e3)]);
    let refusal = problem.mean(&middle).unwrap_err();
    assert!(matches!(refusal, SolveError::TooManyPieces { pieces: 29_000_000..32_000_000, .. }));
    let straight = problem.distance(Distance::Straight).mean(&middle).unwrap();
    assert!((straight - 7750.0).abs() < 1e-6, "{straight}");
}

/// Above a slanted floor with 400 vertices, which rounding puts on either side of its line.
fn bank() -> (Region, impl Fn(f64, f64) -> (f64, f64)) {
    let at = |x: f64, up: f64| (4e6 + x, 5e6 + 0.3 * x + up);
    let floor = (0..=400).map(|step| at(0.1 * f64::from(step), 0.0));
    (Region::new([Polygon::new(floor.chain([at(40.0, 9.0), at(0.0, 9.0)]))]).unwrap(), at)
}

#[test]
fn polygons_and_cells_that_only_touch_the_region_are_outside() {
    let (region, at) = bank();
    let below = Polygon::new([at(0.0, 0.0), at(0.0, -5.0), at(40.0, -5.0), at(40.0, 0.0)]);
    let corner = |column: usize, row: usize| at(0.7 * column as f64, -(row as f64)).into();
    // These reach over the west wall by one step of the doubles.
    let beside = |column: usize, row: usize| {
        Point::new(4e6f64.next_up() - column as f64, 5e6 + 0.5 * row as f64)
    };
    for demand in [
        Demand::even(&Region::new([below]).unwrap()),
        Demand::new().with_cells(50, &[1.0; 500], corner).unwrap(),
        Demand::new().with_cells(50, &[1.0; 500], beside).unwrap(),
    ] {
        let refusal = Problem::new(&region).demand(&demand).mean(&[at(20.0, 4.0).into()]);
        assert_eq!(refusal, Err(SolveError::DemandOutside));
    }
}

#[test]
fn a_polygon_around_the_region_is_even_demand_on_any_threads() {
    let (region, at) = bank();
    let around = Polygon::new([at(-3.0, -7.0), at(50.0, 0.0), at(45.0, 20.0), at(-1.0, 12.0)]);
    let demand = Demand::even(&Region::new([around]).unwrap()).plus(Demand::even(&region));
    let site = [at(13.05, 4.0).into()];
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| Problem::new(&region).demand(&demand).mean(&site).unwrap())
    };
    assert_eq!(on(1), on(3));
    assert!((on(1) / Problem::new(&region).mean(&site).unwrap() - 1.0).abs() < 1e-12);
}
