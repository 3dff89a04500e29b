//! What is measured, on which families, and what we claim of it.

use fw_arrangement::Overlay;
use fw_geom::decomposition::TrapezoidId;
use fw_growth::shapes::{
    COAST, COMB, FRAME, ISLANDS, LATTICE, POND, SAWTOOTH, SHORES, SPIRAL, STAIRCASE, Shape, side,
};
use fw_growth::{Claim, Failure, Family, Ladder, Reading, Subject};
use fw_kmedian::KMedian;
use fw_kmedian::reduction::{self, Formula, Reduction};
use fw_solve::{
    Demand, Distance, ExactProblem, ExactRegion, Median, Options, Point, Problem, Region, Status,
};
use fw_spm::ShortestPathMap;
use fw_spm::corridors::CorridorGraph;
use fw_spm::graph::DoorGraph;
use fw_testkit::families::{archipelago, frame, lattice};

/// They go from polygons to the answer, and so are also measured at ten times the size.
pub(crate) const WHOLE_DIRECT_METHODS: [&str; 2] = ["Theorem 5", "Theorem 8"];

const TREES: [Shape; 4] = [COAST, COMB, SPIRAL, STAIRCASE];

const MILLION: Ladder =
    Ladder::new(&[1000, 3162, 10_000, 31_623, 100_000, 316_228, 1_000_000]).quick(5);
const LARGE: Ladder = Ladder::new(&[100, 316, 1000, 3162, 10_000, 31_623, 100_000]).quick(5);
const DEMAND: Ladder = MILLION.quick(4);
const GAPS: Ladder = Ladder::new(&[1, 2, 3, 4, 5, 6, 7, 8, 9]);

type Outcome = Result<(), Failure>;

fn subject(
    name: &'static str,
    paper: &'static str,
    claim: Claim,
    families: Vec<Family<'static>>,
) -> Subject<'static> {
    let mut subject = Subject::new(name, claim, families);
    subject.paper = paper;
    subject
}

/// With other things on its axes than operations against vertices.
fn counting(
    counted: &'static str,
    unit: &'static str,
    mut subject: Subject<'static>,
) -> Subject<'static> {
    (subject.counted, subject.unit) = (counted, unit);
    subject
}

pub(crate) fn all() -> Vec<Subject<'static>> {
    let (linear, sorting) = (Claim::LINEAR, Claim::SORTING);
    let claim = |text, power, logs| Claim { text, power, logs };
    let on = |shapes: &[Shape], ladder, run: fn(Region, &mut Reading) -> Outcome| {
        Family::on(shapes, ladder, run)
    };
    let straight = [COAST, COMB, SPIRAL, STAIRCASE, ISLANDS];
    let overlay = on(&[SAWTOOTH], Ladder::new(&[34, 54, 84, 134, 204, 294]).quick(4), faces);
    let arrangements =
        on(&[SAWTOOTH, POND], Ladder::new(&[9, 14, 24, 39, 64, 94]).quick(5), arrangement);
    let gaps =
        [("archipelago", archipelago(6, 24)), ("lattice", lattice(12)), ("flat frame", frame(40))];
    let gaps =
        gaps.map(|(name, region)| Family::new(name, GAPS, move |n, meter| gap(&region, n, meter)));
    let sites =
        Family::new("archipelago", Ladder::new(&[2, 5, 12, 30, 80, 200]).quick(5), |k, meter| {
            kmedian(&archipelago(4, 12), k, k, meter)
        });
    let clauses = Ladder::new(&[10, 32, 100, 316, 1000, 3162]);
    let formulas =
        vec![Family::new("chain", clauses, chain), Family::new("triangles", clauses, triangles)];
    let demand = |name, unit, run: fn(&Region, usize, &mut Reading) -> Outcome| {
        let region = archipelago(4, 24);
        let family = Family::new("16 islands", DEMAND, move |n, meter| run(&region, n, meter));
        counting("operations", unit, subject(name, "", sorting, vec![family]))
    };
    let [theorem_5, theorem_8] = WHOLE_DIRECT_METHODS;
    vec![
        subject("Map", "n log n", sorting, on(&[COMB, SPIRAL, ISLANDS, LATTICE], LARGE, map)),
        Subject::built_in_map(LARGE),
        subject("Folded map, 16 holes", "n log n", linear, on(&[SHORES], MILLION, folded)),
        subject(theorem_5, "n²", sorting, on(&straight, MILLION, straight_line)),
        subject(theorem_8, "n", sorting, on(&TREES, MILLION, geodesic)),
        subject("Theorem 8, sweeps", "n", sorting, on(&TREES, MILLION, sweeps)),
        subject("Theorem 8, after them", "n", linear, on(&TREES, MILLION, after_sweeps)),
        counting(
            "faces",
            "vertices",
            subject("Overlay, faces", "n⁴", claim("n³", 3.0, 0), overlay),
        ),
        subject("Theorem 10", "n⁴", claim("n⁴", 4.0, 0), arrangements),
        subject(
            "Branch and bound",
            "n⁴",
            claim("n^1.5", 1.5, 0),
            on(&[ISLANDS, SHORES, LATTICE], LARGE, geodesic),
        ),
        subject(
            "Branch and bound, flat",
            "n⁴",
            claim("n²", 2.0, 0),
            on(&[FRAME, POND], LARGE.first(5), geodesic),
        ),
        counting(
            "operations",
            "1 / gap",
            subject("Branch and bound, gap", "", claim("log(1/gap)", 0.0, 1), gaps.into()),
        ),
        demand("Demand, points", "points", points),
        demand("Demand, cells", "cells", cells),
        subject(
            "k-median, k = 5",
            "NP-hard",
            sorting,
            on(&[COAST, ISLANDS], LARGE.first(6), five_sites),
        ),
        counting(
            "operations",
            "k",
            subject("k-median, k", "NP-hard", claim("k", 1.0, 0), vec![sites]),
        ),
        counting(
            "vertices",
            "clauses",
            subject("Reduction, vertices", "polynomial", claim("m²", 2.0, 0), formulas),
        ),
    ]
}

/// A run that gave up early would flatter the curve.
fn finished(median: &Median) {
    assert!(median.gap() < 1e-6 && median.status() != Status::TimeLimit, "{median:?}");
}

fn map(region: Region, meter: &mut Reading) -> Outcome {
    let source = region.nearest(region.bounds().centre());
    let build = || ShortestPathMap::new(&region, source).unwrap().mean_distance();
    meter.take(region.vertex_count(), build);
    Ok(())
}

fn folded(region: Region, meter: &mut Reading) -> Outcome {
    let (graph, decomposition) = (DoorGraph::new(&region).unwrap(), region.vertical());
    let corridors =
        CorridorGraph::new(graph.into(), &fw_geom::Metric::l1().norm().0, None).unwrap();
    // One map in all would depend too much on where its source is.
    let sites: Vec<_> = (1..16)
        .map(|step| TrapezoidId::new(step * decomposition.trapezoids().len() / 16))
        .map(|trapezoid| [(trapezoid, decomposition.trapezoid(trapezoid).shape.centroid())])
        .collect();
    let mean = |sites: &[_; 1]| corridors.shares(sites, 0.0)[0].cost;
    meter.take(region.vertex_count(), || sites.iter().map(mean).sum::<f64>());
    Ok(())
}

fn from_polygons(region: Region, distance: Distance, meter: &mut Reading) -> Outcome {
    let (size, polygons) = (region.vertex_count(), region.polygons().to_vec());
    drop(region);
    finished(&meter.take(size, || {
        let region = Region::new(polygons).unwrap();
        Problem::new(&region).distance(distance).median(&Options::new()).unwrap()
    }));
    Ok(())
}

fn straight_line(region: Region, meter: &mut Reading) -> Outcome {
    from_polygons(region, Distance::Straight, meter)
}

fn geodesic(region: Region, meter: &mut Reading) -> Outcome {
    from_polygons(region, Distance::Geodesic, meter)
}

fn sweeps(region: Region, meter: &mut Reading) -> Outcome {
    let polygons = region.polygons().to_vec();
    meter.take(region.vertex_count(), || Region::new(polygons).unwrap().horizontal().area());
    Ok(())
}

fn after_sweeps(region: Region, meter: &mut Reading) -> Outcome {
    region.horizontal();
    let solve = || Problem::new(&region).median(&Options::new()).unwrap();
    finished(&meter.take(region.vertex_count(), solve));
    Ok(())
}

fn faces(region: Region, meter: &mut Reading) -> Outcome {
    let exact = ExactRegion::new(region.polygons().to_vec()).unwrap();
    let faces = meter.take(region.vertex_count(), || Overlay::new(&exact).unwrap().faces().len());
    meter.operations = faces as f64;
    Ok(())
}

fn arrangement(region: Region, meter: &mut Reading) -> Outcome {
    let exact = ExactRegion::new(region.polygons().to_vec()).unwrap();
    let solve = || ExactProblem::new(&exact).median_by_arrangement(&Options::new()).unwrap();
    finished(&meter.take(region.vertex_count(), solve));
    Ok(())
}

fn gap(region: &Region, digits: usize, meter: &mut Reading) -> Outcome {
    let inverse = 10usize.pow(digits as u32);
    let options = Options::new().gap(1.0 / inverse as f64);
    let median = meter.take(inverse, || Problem::new(region).median(&options).unwrap());
    assert_eq!(median.status(), Status::WithinGap);
    Ok(())
}

/// Evenly at random over the region, with uneven weights.
fn points(region: &Region, count: usize, meter: &mut Reading) -> Outcome {
    let (mut random, side) = (fastrand::Rng::with_seed(1), region.bounds().size());
    let draw = || (Point::new(side * random.f64(), side * random.f64()), 1.0 + 9.0 * random.f64());
    let mut inside = std::iter::repeat_with(draw).filter(|own| region.contains(own.0)).take(count);
    let demand = inside.try_fold(Demand::new(), |all, (at, weight)| all.with_point(at, weight))?;
    with_demand(region, &demand, count, meter)
}

/// A square raster over the region's box, with uneven totals.
fn cells(region: &Region, count: usize, meter: &mut Reading) -> Outcome {
    let (mut random, columns) = (fastrand::Rng::with_seed(1), side(count, 1) as usize);
    let totals: Vec<f64> = (0..columns * columns).map(|_| 1.0 + 9.0 * random.f64()).collect();
    let step = region.bounds().size() / columns as f64;
    let corner = |column, row| Point::new(step * column as f64, step * row as f64);
    with_demand(region, &Demand::new().with_cells(columns, &totals, corner)?, totals.len(), meter)
}

fn with_demand(region: &Region, demand: &Demand, size: usize, meter: &mut Reading) -> Outcome {
    let solve = || Problem::new(region).demand(demand).median(&Options::new()).unwrap();
    finished(&meter.take(size, solve));
    Ok(())
}

fn kmedian(region: &Region, k: usize, size: usize, meter: &mut Reading) -> Outcome {
    meter.take(size, || KMedian::new(k).solve(&Problem::new(region), &Options::new()).unwrap());
    Ok(())
}

fn five_sites(region: Region, meter: &mut Reading) -> Outcome {
    kmedian(&region, 5, region.vertex_count(), meter)
}

fn reduce(variables: usize, clauses: Vec<[i32; 3]>, meter: &mut Reading) -> Outcome {
    let size = clauses.len();
    let formula = Formula::new(variables, clauses).unwrap();
    let build = || Reduction::new(&formula, &reduction::Options::new()).unwrap().vertex_count();
    meter.operations = meter.take(size, build) as f64;
    Ok(())
}

fn chain(clauses: usize, meter: &mut Reading) -> Outcome {
    reduce(clauses + 2, (1..=clauses as i32).map(|x| [x, -(x + 1), x + 2]).collect(), meter)
}

/// A clause for each triangle of a grid of variables.
fn triangles(clauses: usize, meter: &mut Reading) -> Outcome {
    let side = side(clauses, 2) as i32 + 1;
    let corners = (1..=side * (side - 1)).filter(|x| x % side != 0);
    let both = |x: i32| [[x, x + 1, -(x + side)], [-(x + 1), x + side, x + side + 1]];
    reduce((side * side) as usize, corners.flat_map(both).collect(), meter)
}
