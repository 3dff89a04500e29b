//! The example's map passes the conformance check, and broken copies of it do not.

use std::error::Error;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use fw_geom::demand::DemandIndex;
use fw_geom::{Metric, Point, Polygon, Region};
use fw_spm::graph::DoorGraph;
use fw_spm::wavelets::{Domain, SwappedMap, WaveletSource};
use fw_spm::{
    CellMap, MapBuilder, MapError, MapFault, MapNonconformance, MapSource, Mismatch, PreparedMap,
    Root, RootId, check_map,
};

use crate::map::VisibilityMap;

type Outcome<T> = Result<T, Box<dyn Error + Send + Sync>>;
type Cells = Vec<(RootId, Polygon)>;

/// The example's map, with its input or its answer changed.
#[derive(Clone, Copy)]
pub struct Broken {
    region: fn(&Region) -> Region,
    metric: fn(&Metric) -> Metric,
    answer: fn(&mut Vec<Root>, &mut Cells) -> Outcome<()>,
}

const SOUND: Broken =
    Broken { region: Region::clone, metric: Metric::clone, answer: |_, _| Ok(()) };

impl MapBuilder for Broken {
    fn takes(&self, _: &Metric) -> bool {
        true
    }

    fn prepare(&self, region: &Region, metric: &Metric) -> Outcome<Box<dyn PreparedMap>> {
        let inner = VisibilityMap.prepare(&(self.region)(region), &(self.metric)(metric))?;
        Ok(Box::new(Tampered(*self, inner)))
    }
}

struct Tampered(Broken, Box<dyn PreparedMap>);

impl PreparedMap for Tampered {
    fn map(&self, sources: &[MapSource]) -> Outcome<CellMap> {
        let sound = self.1.map(sources)?;
        let mut roots = sound.roots().to_vec();
        let mut cells = sound.cells().map(|(root, cell)| (root, cell.clone())).collect();
        (self.0.answer)(&mut roots, &mut cells)?;
        let (given, bends) = roots.split_at(sources.len());
        let given: Vec<_> =
            given.iter().map(|root| MapSource::new(root.point, root.distance)).collect();
        let mut map = CellMap::new(&given);
        for bend in bends {
            map.add_root(bend.point, bend.distance, bend.predecessor.unwrap());
        }
        cells.into_iter().for_each(|(root, cell)| map.add_cell(root, cell));
        Ok(map)
    }
}

/// The failure, which must have been shrunk to so many vertices and one source.
fn caught(builder: &Broken, vertices: usize) -> MapNonconformance {
    let failure = *check_map(builder).unwrap_err();
    assert!(
        failure.region.matches(',').count() <= vertices && failure.sources.len() == 1,
        "{failure}"
    );
    failure
}

#[test]
fn the_example_conforms() {
    check_map(&VisibilityMap).unwrap();
}

#[test]
fn a_missing_cell_is_caught() {
    let answer = |roots: &mut Vec<Root>, cells: &mut Cells| {
        cells.pop_if(|cell| roots[cell.0].predecessor.is_some());
        Ok(())
    };
    let failure = caught(&Broken { answer, ..SOUND }, 8);
    let Mismatch::Failed(MapError::Malformed { fault, .. }) = failure.mismatch else {
        panic!("{failure}")
    };
    assert_eq!(fault, MapFault::Uncovered);
}

#[test]
fn a_map_that_is_wrong_in_one_metric_is_caught() {
    let metric = |metric: &Metric| match metric.to_string().as_str() {
        "4-direction" => Metric::directions([0.0, 44.0, 90.0, 135.0]).unwrap(),
        _ => metric.clone(),
    };
    assert_eq!(caught(&Broken { metric, ..SOUND }, 8).metric.to_string(), "4-direction");
}

#[test]
fn a_leak_through_a_pinch_is_caught() {
    let region = |region: &Region| {
        let noded = region.noded();
        let vertices: Vec<Point> =
            noded.iter().flat_map(Polygon::rings).flatten().copied().collect();
        let pinches = vertices.iter().filter(|&p| vertices.iter().filter(|&q| q == p).count() > 1);
        let gaps =
            pinches.map(|&p| Polygon::new(fw_geom::Bounds::at(p).grown(1.0 / 1024.0).corners()));
        Region::union(noded.iter().cloned().chain(gaps)).unwrap()
    };
    let failure = caught(&Broken { region, ..SOUND }, 16);
    let Mismatch::Distance { expected, found, .. } = failure.mismatch else { panic!("{failure}") };
    assert!(found < expected, "{failure}");
}

/// Far from the origin, so that a place in the builder's own coordinates would show.
const FAR: f64 = 1000.0;

/// The error from (1, 5) in a yard with a hole, with its place counted from the yard's corner.
fn error(builder: &dyn MapBuilder, metric: &Metric) -> Option<MapError> {
    let yard = Polygon::new([(0.0, 0.0), (10.0, 0.0), (10.0, 10.0), (0.0, 10.0)]).with_hole([
        (4.0, 2.0),
        (6.0, 2.0),
        (6.0, 7.0),
        (4.0, 7.0),
    ]);
    let region = Region::new([yard.map(|p| Point::new(p.x + FAR, p.y + FAR))]).unwrap();
    let (graph, norm) = (Arc::new(DoorGraph::of_parts(&region)), metric.norm().0.normalised().0);
    let side = &region.sides(Point::new(FAR + 1.0, FAR + 5.0))[0];
    let source = WaveletSource::point(&norm, side.trapezoids[0], side.point.into(), 0.0, 0);
    let domain = Domain::new(Arc::clone(&graph), DemandIndex::new(vec![])).with_doors();
    let field =
        SwappedMap::new(builder, &graph, metric).and_then(|map| map.field(&domain, vec![source]));
    field.err().map(|error| error.moved(|p| Point::new(p.x - FAR, p.y - FAR)))
}

fn fault(change: fn(&mut Vec<Root>, &mut Cells) -> Outcome<()>) -> (MapFault, [f64; 2]) {
    match error(&Broken { answer: change, ..SOUND }, &Metric::l1()) {
        Some(MapError::Malformed { fault, point, .. }) => (fault, point.into()),
        other => panic!("{other:?}"),
    }
}

fn square(x: f64, y: f64) -> [(f64, f64); 4] {
    [(x, y), (x + 1.0, y), (x + 1.0, y + 1.0), (x, y + 1.0)]
}

fn band(low: f64, high: f64) -> Polygon {
    Polygon::new([(0.0, low), (10.0, low), (10.0, high), (0.0, high)])
}

#[test]
fn malformed_answers_are_named_and_placed() {
    macro_rules! after {
        (|$roots:pat_param, $cells:pat_param| $change:expr) => {
            fault(|$roots, $cells| {
                $change;
                Ok(())
            })
        };
    }
    // The nearest bend is the hole's north-west corner.
    let (source, bend) = ([1.0, 5.0], [4.0, 7.0]);
    assert_eq!(after!(|roots, _| roots[0].distance = 1.0), (MapFault::OtherSources, source));
    assert_eq!(
        after!(|roots, _| roots[1].predecessor = Some(RootId::NONE)),
        (MapFault::NoSuchRoot, bend)
    );
    assert_eq!(
        after!(|roots, _| roots[1].predecessor = Some(RootId::new(1))),
        (MapFault::Cycle, bend)
    );
    assert_eq!(after!(|roots, _| roots[1].distance = f64::NAN), (MapFault::WrongDistance, bend));
    assert_eq!(after!(|roots, _| roots[1].distance += 1e-9), (MapFault::WrongDistance, bend));
    assert_eq!(after!(|roots, _| roots[1].point.x = f64::INFINITY), (MapFault::OutOfRange, source));
    assert_eq!(
        after!(|_, cells| cells.push((RootId::new(99), Polygon::new(square(8.0, 1.0))))),
        (MapFault::NoSuchRoot, [8.0, 1.0])
    );
    assert_eq!(
        after!(|_, cells| cells.push((RootId::new(1), Polygon::new(square(f64::NAN, 1.0))))),
        (MapFault::OutOfRange, bend)
    );
    let (twice, [x, y]) =
        after!(|_, cells| cells.push((RootId::new(1), Polygon::new(square(8.0, 1.0)))));
    assert!(twice == MapFault::CoveredTwice && (8.0..9.0).contains(&x) && (1.0..2.0).contains(&y));
    let (gap, [x, y]) = after!(
        |_, cells| *cells = vec![(RootId::new(0), band(0.0, 10.0).with_hole(square(8.0, 1.0)))]
    );
    assert!(gap == MapFault::Uncovered && (8.0..9.0).contains(&x) && (1.0..2.0).contains(&y));
    let jump = after!(|_, cells| *cells =
        vec![(RootId::new(0), band(0.0, 9.0)), (RootId::new(4), band(9.0, 10.0))]);
    assert_eq!(jump, (MapFault::Jump, [4.0, 9.0]));
    fn strip(west: f64, east: f64) -> Polygon {
        band(west, east).map(|p| Point::new(p.y, p.x))
    }
    let hidden = after!(|_, cells| *cells =
        vec![(RootId::new(4), strip(0.0, 5.0)), (RootId::new(0), strip(5.0, 10.0))]);
    assert_eq!(hidden.0, MapFault::HiddenRoot);
}

#[test]
fn cells_may_be_empty_or_stick_out() {
    let answer = |_: &mut Vec<Root>, cells: &mut Cells| {
        let rings =
            [vec![], vec![(1.0, 1.0)], vec![(1.0, 1.0), (3.0, 2.0)], square(4.5, 3.0).to_vec()];
        cells.extend(rings.map(|ring| (RootId::new(2), Polygon::new(ring))));
        Ok(())
    };
    assert_eq!(error(&Broken { answer, ..SOUND }, &Metric::l1()), None);
}

#[test]
fn the_builders_own_error_comes_back_whole() {
    fn is_still<E: Clone + PartialEq + Send + Sync + UnwindSafe + RefUnwindSafe>(_: &E) {}
    let answer = |_: &mut Vec<Root>, _: &mut Cells| Err(std::fmt::Error.into());
    let error = error(&Broken { answer, ..SOUND }, &Metric::l1()).unwrap();
    is_still(&error);
    assert!(error.source().unwrap().is::<std::fmt::Error>() && error == error.clone());
    assert!(matches!(error, MapError::Builder(own) if own.is::<std::fmt::Error>()));
}

#[test]
fn a_builder_gets_only_the_metrics_that_it_takes() {
    struct OnlyL1;
    impl MapBuilder for OnlyL1 {
        fn prepare(&self, region: &Region, _: &Metric) -> Outcome<Box<dyn PreparedMap>> {
            VisibilityMap.prepare(region, &Metric::l1())
        }
    }
    check_map(&OnlyL1).unwrap();
    assert!(matches!(error(&OnlyL1, &Metric::euclidean()), Some(MapError::MetricNotTaken { .. })));
}
