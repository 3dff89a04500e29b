//! What is measured, on which families, and what we claim of it.

use fw_arrangement::Overlay;
use fw_benches::fit::Claim;
use fw_kmedian::KMedian;
use fw_kmedian::reduction::{self, Formula, Reduction};
use fw_solve::{Distance, ExactProblem, ExactRegion, Median, Options, Problem, Region, Status};
use fw_spm::corridors::{CorridorGraph, FoldedField};
use fw_spm::graph::DoorGraph;
use fw_spm::{DoorSearch, ShortestPathMap};
use fw_testkit::families::{archipelago, coast, comb, frame, lattice, pond, spiral, staircase};
use fw_testkit::sawtooth_channel;

use crate::meter::Reading;

pub(crate) struct Subject {
    pub(crate) name: &'static str,
    /// What the size counts.
    pub(crate) unit: &'static str,
    pub(crate) paper: &'static str,
    pub(crate) claim: Claim,
    pub(crate) families: Vec<Family>,
    /// Whether it goes from polygons to the answer, and so has a target for ten times the size.
    pub(crate) is_whole_direct_method: bool,
}

impl Subject {
    /// What stands in the place of operations: for a size, what follows the name's comma.
    pub(crate) fn counted(&self) -> &'static str {
        ["faces", "vertices"]
            .into_iter()
            .find(|size| self.name.ends_with(size))
            .unwrap_or("operations")
    }
}

/// Builds the input for a step, and takes a reading.
type Run = dyn Fn(usize, &mut Reading);

pub(crate) struct Family {
    pub(crate) name: &'static str,
    pub(crate) steps: &'static [usize],
    /// How many of the steps a quick run takes.
    pub(crate) quick: usize,
    pub(crate) run: Box<Run>,
}

/// A name, and the region with about so many vertices.
type Shape = (&'static str, fn(usize) -> Region);
/// Steps, and how many of them are quick.
type Ladder = (&'static [usize], usize);

const COAST: Shape = ("coast", coast);
const COMB: Shape = ("comb", comb);
const SPIRAL: Shape = ("spiral", spiral);
const STAIRCASE: Shape = ("staircase", staircase);
const FRAME: Shape = ("flat frame", frame);
const POND: Shape = ("round pond", pond);
const ISLANDS: Shape = ("archipelago", |n| archipelago(side(n, 24), 24));
const SHORES: Shape = ("16 islands", |n| archipelago(4, n / 16));
const LATTICE: Shape = ("lattice", |n| lattice(side(n, 4)));
const SAWTOOTH: Shape = ("sawtooth", |n| sawtooth_channel((n as i32 - 4) / 5));
const TREES: [Shape; 4] = [COAST, COMB, SPIRAL, STAIRCASE];

const MILLION: Ladder = (&[1000, 3162, 10_000, 31_623, 100_000, 316_228, 1_000_000], 5);
const LARGE: Ladder = (&[100, 316, 1000, 3162, 10_000, 31_623, 100_000], 5);
const GAPS: Ladder = (&[1, 2, 3, 4, 5, 6, 7, 8, 9], 9);

const LINEAR: Claim = Claim { text: "n", power: 1.0, logs: 0 };
const SORTING: Claim = Claim { text: "n log n", power: 1.0, logs: 1 };

fn side(vertices: usize, each: usize) -> u32 {
    (vertices as f64 / each as f64).sqrt().round() as u32
}

fn family(
    name: &'static str,
    ladder: Ladder,
    run: impl Fn(usize, &mut Reading) + 'static,
) -> Family {
    Family { name, steps: ladder.0, quick: ladder.1, run: Box::new(run) }
}

fn on(shapes: &[Shape], ladder: Ladder, run: fn(Region, &mut Reading)) -> Vec<Family> {
    let each = |&(name, build): &Shape| family(name, ladder, move |n, meter| run(build(n), meter));
    shapes.iter().map(each).collect()
}

fn subject(
    name: &'static str,
    paper: &'static str,
    claim: Claim,
    families: Vec<Family>,
) -> Subject {
    Subject { name, unit: "vertices", paper, claim, families, is_whole_direct_method: false }
}

pub(crate) fn all() -> Vec<Subject> {
    let whole = |subject| Subject { is_whole_direct_method: true, ..subject };
    let claim = |text, power, logs| Claim { text, power, logs };
    let cut = |ladder: Ladder, len: usize| (&ladder.0[..len], ladder.1.min(len));
    let straight = [COAST, COMB, SPIRAL, STAIRCASE, ISLANDS];
    let overlay = (&[34, 54, 84, 134, 204, 294][..], 4);
    let gaps =
        [("archipelago", archipelago(6, 24)), ("lattice", lattice(12)), ("flat frame", frame(40))];
    let gaps =
        gaps.map(|(name, region)| family(name, GAPS, move |n, meter| gap(&region, n, meter)));
    let sites = family("archipelago", (&[2, 5, 12, 30, 80, 200], 5), |k, meter| {
        kmedian(&archipelago(4, 12), k, k, meter);
    });
    let clauses = (&[10, 32, 100, 316, 1000, 3162][..], 6);
    let formulas = vec![family("chain", clauses, chain), family("triangles", clauses, triangles)];
    vec![
        subject("Map", "n log n", SORTING, on(&[COMB, SPIRAL, ISLANDS, LATTICE], LARGE, map)),
        subject(
            "Map, with cells",
            "n log n",
            SORTING,
            on(&[COMB, SPIRAL, ISLANDS, LATTICE], LARGE, cells),
        ),
        subject("Folded map, 16 holes", "n log n", LINEAR, on(&[SHORES], MILLION, folded)),
        whole(subject("Theorem 5", "n²", SORTING, on(&straight, MILLION, straight_line))),
        whole(subject("Theorem 8", "n", SORTING, on(&TREES, MILLION, geodesic))),
        subject("Theorem 8, sweeps", "n", SORTING, on(&TREES, MILLION, sweeps)),
        subject("Theorem 8, after them", "n", LINEAR, on(&TREES, MILLION, after_sweeps)),
        subject("Overlay, faces", "n⁴", claim("n³", 3.0, 0), on(&[SAWTOOTH], overlay, faces)),
        subject(
            "Theorem 10",
            "n⁴",
            claim("n⁴", 4.0, 0),
            on(&[SAWTOOTH, POND], (&[9, 14, 24, 39, 64, 94], 5), arrangement),
        ),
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
            on(&[FRAME, POND], cut(LARGE, 5), geodesic),
        ),
        Subject {
            unit: "1 / gap",
            ..subject("Branch and bound, gap", "", claim("log(1/gap)", 0.0, 1), gaps.into())
        },
        subject(
            "k-median, k = 5",
            "NP-hard",
            SORTING,
            on(&[COAST, ISLANDS], cut(LARGE, 6), five_sites),
        ),
        Subject { unit: "k", ..subject("k-median, k", "NP-hard", claim("k", 1.0, 0), vec![sites]) },
        Subject {
            unit: "clauses",
            ..subject("Reduction, vertices", "polynomial", claim("m²", 2.0, 0), formulas)
        },
    ]
}

/// A run that gave up early would flatter the curve.
fn finished(median: &Median) {
    assert!(median.gap() < 1e-6 && median.status() != Status::TimeLimit, "{median:?}");
}

fn map(region: Region, meter: &mut Reading) {
    let source = region.nearest(region.bounds().centre());
    let build = || ShortestPathMap::new(&region, source).unwrap().mean_distance();
    meter.take(region.vertex_count(), build);
}

fn cells(region: Region, meter: &mut Reading) {
    let source = region.nearest(region.bounds().centre());
    let build = || ShortestPathMap::new(&region, source).unwrap().subdivision().cells().len();
    meter.take(region.vertex_count(), build);
}

fn folded(region: Region, meter: &mut Reading) {
    let graph = DoorGraph::new(&region).unwrap();
    let (corridors, decomposition) = (CorridorGraph::new(&graph), graph.decomposition());
    // One map in all would depend too much on where its source is.
    let sources: Vec<_> = (1..16)
        .map(|step| (step * decomposition.trapezoids().len() / 16) as u32)
        .map(|trapezoid| {
            [graph.source(trapezoid, decomposition.trapezoid(trapezoid).shape.centroid())]
        })
        .collect();
    let folded = |sources: &[_; 1]| {
        FoldedField::new(&corridors, &DoorSearch::default(), sources, &[]).unwrap()
    };
    meter.take(region.vertex_count(), || sources.iter().map(|s| folded(s).mean()).sum::<f64>());
}

fn from_polygons(region: Region, distance: Distance, meter: &mut Reading) {
    let (size, polygons) = (region.vertex_count(), region.polygons().to_vec());
    drop(region);
    finished(&meter.take(size, || {
        let region = Region::new(polygons).unwrap();
        Problem::new(&region).distance(distance).median(&Options::new()).unwrap()
    }));
}

fn straight_line(region: Region, meter: &mut Reading) {
    from_polygons(region, Distance::Straight, meter);
}

fn geodesic(region: Region, meter: &mut Reading) {
    from_polygons(region, Distance::Geodesic, meter);
}

fn sweeps(region: Region, meter: &mut Reading) {
    let polygons = region.polygons().to_vec();
    meter.take(region.vertex_count(), || Region::new(polygons).unwrap().horizontal().area());
}

fn after_sweeps(region: Region, meter: &mut Reading) {
    region.horizontal();
    let solve = || Problem::new(&region).median(&Options::new()).unwrap();
    finished(&meter.take(region.vertex_count(), solve));
}

fn faces(region: Region, meter: &mut Reading) {
    let exact = ExactRegion::new(region.polygons().to_vec()).unwrap();
    let faces = meter.take(region.vertex_count(), || Overlay::new(&exact).unwrap().faces().len());
    meter.operations = faces as f64;
}

fn arrangement(region: Region, meter: &mut Reading) {
    let exact = ExactRegion::new(region.polygons().to_vec()).unwrap();
    let solve = || ExactProblem::new(&exact).median_by_arrangement(&Options::new()).unwrap();
    finished(&meter.take(region.vertex_count(), solve));
}

fn gap(region: &Region, digits: usize, meter: &mut Reading) {
    let inverse = 10usize.pow(digits as u32);
    let options = Options::new().gap(1.0 / inverse as f64);
    let median = meter.take(inverse, || Problem::new(region).median(&options).unwrap());
    assert_eq!(median.status(), Status::WithinGap);
}

fn kmedian(region: &Region, k: usize, size: usize, meter: &mut Reading) {
    meter.take(size, || KMedian::new(k).solve(&Problem::new(region), &Options::new()).unwrap());
}

fn five_sites(region: Region, meter: &mut Reading) {
    kmedian(&region, 5, region.vertex_count(), meter);
}

fn reduce(variables: usize, clauses: Vec<[i32; 3]>, meter: &mut Reading) {
    let size = clauses.len();
    let formula = Formula::new(variables, clauses).unwrap();
    let build = || Reduction::new(&formula, &reduction::Options::new()).unwrap().vertex_count();
    meter.operations = meter.take(size, build) as f64;
}

fn chain(clauses: usize, meter: &mut Reading) {
    reduce(clauses + 2, (1..=clauses as i32).map(|x| [x, -(x + 1), x + 2]).collect(), meter);
}

/// A clause for each triangle of a grid of variables.
fn triangles(clauses: usize, meter: &mut Reading) {
    let side = side(clauses, 2) as i32 + 1;
    let corners = (1..=side * (side - 1)).filter(|x| x % side != 0);
    let both = |x: i32| [[x, x + 1, -(x + side)], [-(x + 1), x + side, x + side + 1]];
    reduce((side * side) as usize, corners.flat_map(both).collect(), meter);
}
