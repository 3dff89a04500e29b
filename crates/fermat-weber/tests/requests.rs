//! The front door as a library: its inputs, reports, warnings and errors.
#![cfg(all(feature = "formats", feature = "pictures"))]

use std::error::Error as _;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use fermat_weber::map::{CellMap, MapBuilder, MapSource, PreparedMap, Region, RootId};
use fermat_weber::{
    Distance, Each, Error, ErrorKind, Event, Input, KMedian, KMedianReport, Layer, MedianReport,
    Metric, NoticeKind, Polygon, Problem, Request, Search, Site, Status, WarningKind,
};
use geo::{Geometry, GeometryCollection, Point, Rect, Triangle, wkt};
use serde_json::json;

const YARD: &str = "POLYGON((0 0,10 0,10 10,0 10),(3 4,7 3,6 7))";

fn yard() -> Request {
    Request::new(Input::bytes(YARD))
}

fn median(request: Request) -> MedianReport {
    request.prepare().unwrap().median(&Search::new()).unwrap()
}

#[test]
fn all_that_a_binding_keeps_may_move_between_threads() {
    fn shared<T: Send + Sync + 'static>() {}
    fn sent<T: Send + 'static>() {}
    shared::<(Request, Problem, Search, KMedian, MedianReport, KMedianReport, Error)>();
    sent::<Each>();

    let problem = yard().threads(2).prepare().unwrap();
    let ask = |problem: Problem| std::thread::spawn(move || problem.median(&Search::new()));
    for thread in [problem.clone(), problem].map(ask) {
        assert_eq!(thread.join().unwrap().unwrap().mean(), median(yard()).mean());
    }
}

#[test]
fn geometries_take_the_road_that_files_take() {
    let file = r#"{"type":"FeatureCollection","crs":{"type":"name","properties":{"name":"EPSG:4326"}},"features":[
        {"type":"Feature","properties":{"n":5},"geometry":{"type":"Polygon","coordinates":[[[8,47],[9,47],[9,48],[8,48]]]}},
        {"type":"Feature","properties":{"n":2},"geometry":{"type":"Polygon","coordinates":[[[9,47],[10,47],[9,48]]]}},
        {"type":"Feature","properties":{"n":1},"geometry":{"type":"Point","coordinates":[9.5,47]}}]}"#;
    let triangle = Triangle::from([(9.0, 47.0), (10.0, 47.0), (9.0, 48.0)]);
    let nested = Geometry::GeometryCollection(GeometryCollection(vec![triangle.into()]));
    let layer = Layer::new()
        .crs("EPSG:4326")
        .with_feature(&Rect::new((8.0, 47.0), (9.0, 48.0)), [("n", 5)])
        .with_feature(&nested, [("n", 2)])
        .with_feature(&Point::new(9.5, 47.0), [("n", 1)]);
    let [from_file, from_layer] = [Input::bytes(file), layer.into()]
        .map(|input| serde_json::to_value(median(Request::new(input).weight("n"))).unwrap());
    assert_eq!(from_layer, from_file);
    assert_eq!(from_layer["unit"], "metre");
}

#[test]
fn an_exact_request_takes_doubles_as_their_decimals() {
    let plot = Polygon::new([(0.0, 0.0), (0.2, 0.0), (0.2, 0.2), (0.0, 0.2)]);
    let problem = Request::new(plot).exact(true).prepare().unwrap();
    let exact = |site: Site| problem.eval([site]).unwrap().exact().unwrap().to_string();
    assert_eq!(exact((0.1, 0.1).into()), "1/10");
    assert_eq!(exact("1/15,0".parse().unwrap()), "7/45");
}

#[test]
fn warnings_are_heard_once_and_listed_in_every_report() {
    let heard = Arc::new(Mutex::new(vec![]));
    let listener = Arc::clone(&heard);
    let homes =
        Layer::new().with(&wkt!(MULTIPOINT(1. 1., 5. 5.))).with(&wkt!(LINESTRING(0. 0., 1. 1.)));
    let request = yard().demand(Input::from(homes).named("homes")).on_event(move |event| {
        if let Event::Warning(warning) = event {
            listener.lock().unwrap().push(warning.kind());
        }
    });
    let problem = request.prepare().unwrap();
    let expected = json!([
        {"kind": "skipped", "message": "homes: skipped the line geometry in feature 2"},
        {"kind": "demand_outside", "message": "50% of the demand lies outside the region, and is left \
            out; the first such point, feature 1, is 0.707107 away, and --snap DISTANCE moves those \
            that are near into the region"},
    ]);
    assert_eq!(json!(problem.median(&Search::new()).unwrap())["warnings"], expected);
    assert_eq!(json!(problem.eval([(0.0, 0.0)]).unwrap())["warnings"], expected);
    let kinds = [WarningKind::Reading(NoticeKind::Skipped), WarningKind::DemandOutside];
    assert_eq!(*heard.lock().unwrap(), kinds);
}

#[test]
fn errors_have_a_kind_and_name_their_cause() {
    let search = Search::new();
    let problem = yard().prepare().unwrap();
    let degrees = Request::new(Input::bytes(YARD)).lonlat(true).prepare().unwrap();
    let endless = Polygon::new([(0.0, 0.0), (f64::NAN, 0.0), (0.0, 1.0)]);
    let crossed = Layer::new().with(&wkt!(POLYGON((0. 0., 2. 2., 2. 0., 0. 3.))));
    let mixed = yard().distance(Distance::Mixed).prepare().unwrap();
    let turned = yard().metric(Metric::euclidean()).prepare().unwrap();
    let exact = yard().exact(true).prepare().unwrap();
    for (error, kind, words) in [
        (
            Request::new(Input::file("/no/such")).prepare().err(),
            ErrorKind::Unreadable,
            "cannot read",
        ),
        (Request::new(endless).prepare().err(), ErrorKind::Input, "feature 1: invalid geometry"),
        (Request::new(crossed).prepare().err(), ErrorKind::Input, "--repair mends"),
        (yard().feasible(Layer::new()).prepare().err(), ErrorKind::Input, "set is empty"),
        (yard().planar(true).lonlat(true).prepare().err(), ErrorKind::Options, "--planar"),
        (yard().exact(true).repair(true).prepare().err(), ErrorKind::Options, "--repair"),
        (yard().threads(0).prepare().err(), ErrorKind::Options, "--threads"),
        (yard().exact(true).each().err(), ErrorKind::Options, "--each"),
        (yard().density("n").arrangement().err(), ErrorKind::Options, "--density"),
        (problem.median(&search.clone().gap(f64::NAN)).err(), ErrorKind::Options, "gap"),
        (problem.median(&search.clone().by_arrangement(true)).err(), ErrorKind::Options, "--exact"),
        (problem.kmedian(&KMedian::new(0), &search).err(), ErrorKind::Options, "k is 0"),
        (exact.kmedian(&KMedian::new(2), &search).err(), ErrorKind::Options, "--exact"),
        (mixed.median(&search).err(), ErrorKind::Options, "needs a feasible set"),
        (turned.spm((0.0, 0.0)).err(), ErrorKind::Options, "geodesic L1"),
        (problem.eval([(5.0, 5.0)]).err(), ErrorKind::Site, "outside the region"),
        (problem.eval([[1.0, 1.0, 1.0]]).err(), ErrorKind::Site, "the region is flat"),
        (degrees.eval([(f64::NAN, 1.0)]).err(), ErrorKind::Site, "not finite"),
        (degrees.eval([(1e300, 1e300)]).err(), ErrorKind::Site, "outside the region"),
        (exact.eval([(f64::INFINITY, 1.0)]).err(), ErrorKind::Site, "not finite"),
    ] {
        let error = error.unwrap_or_else(|| panic!("no error that says {words}"));
        assert!(error.kind() == kind && error.to_string().contains(words), "{error:?}");
        assert!(error.is_bad_request());
    }
    let outside = problem.eval([(5.0, 5.0)]).unwrap_err();
    assert!(outside.source().is_some_and(|cause| cause.is::<fw_solve::SolveError>()));
}

#[test]
fn an_observer_can_end_a_search() {
    let flag = Arc::new(AtomicBool::new(false));
    let seen = Arc::clone(&flag);
    let search =
        Search::new().interrupt(flag).on_progress(move |_| seen.store(true, Ordering::Relaxed));
    let first = yard().prepare().unwrap().median(&search).unwrap();
    assert_eq!(first.status(), Status::Interrupted);
    assert!(first.lower_bound() <= median(yard()).mean());
}

#[test]
fn leaving_time_for_service_areas_changes_no_answer() {
    let (problem, question) = (yard().prepare().unwrap(), KMedian::new(3));
    let ample = Search::new().time_limit(std::time::Duration::MAX);
    let plain = problem.kmedian(&question, &Search::new()).unwrap();
    let limited = problem.kmedian(&question.service_areas(true), &ample).unwrap();
    assert_eq!(json!(limited), json!(plain));
    assert_eq!(limited.service_areas().unwrap(), plain.service_areas().unwrap());
}

#[test]
fn a_fault_in_one_feature_of_a_layer_spoils_no_other() {
    let layer = Layer::new()
        .with_feature(&Rect::new((0.0, 0.0), (2.0, 4.0)), [("name", "field")])
        .with(&Point::new(f64::NAN, 0.0));
    let reports = Request::new(layer).each().unwrap().medians(&Search::new()).unwrap();
    let lines = json!(reports);
    assert_eq!(
        (&lines[0]["properties"]["name"], &lines[0]["mean"]),
        (&json!("field"), &json!(1.5))
    );
    assert_eq!(reports[1].report().unwrap_err().kind(), ErrorKind::Input);
}

#[test]
fn a_fixed_site_takes_a_side_of_a_pinch_that_is_not_feasible() {
    let request = Request::new(Input::bytes("POLYGON((0 0,6 0,6 6,0 6),(4 3,2 1,3 0))"))
        .feasible(Input::bytes("POLYGON((3 0,1 1,3 1))"))
        .demand(Input::bytes("x,y,w\n5,1,2\n2,4,3\n"));
    let (problem, pinch) = (request.weight("w").prepare().unwrap(), [(3.0, 0.0)]);
    let found = problem.kmedian(&KMedian::new(1).fixed(pinch), &Search::new()).unwrap();
    let means = [
        found.mean(),
        problem.eval_with_fixed(found.new_sites(), pinch).unwrap().mean(),
        problem.eval(found.sites()).unwrap().mean(),
    ];
    // The nearer demand is 3 from the pinch's east side, and else 7 from the new site.
    assert!(means.iter().zip([3.0, 3.0, 4.6]).all(|(a, b)| (a - b).abs() < 1e-12), "{means:?}");
}

/// In a convex region, a source sees all. It takes one source, and refuses holes.
struct Convex(Vec<Polygon>);

impl MapBuilder for Convex {
    fn prepare(&self, region: &Region, _: &Metric) -> Result<Box<dyn PreparedMap>, OwnError> {
        if region.hole_count() > 0 {
            return Err(std::fmt::Error.into());
        }
        Ok(Box::new(Self(region.polygons().into())))
    }
}

impl PreparedMap for Convex {
    fn map(&self, sources: &[MapSource]) -> Result<CellMap, OwnError> {
        let [_] = sources else { return Err("several sources".into()) };
        let mut map = CellMap::new(sources);
        map.add_cell(RootId::new(0), self.0[0].clone());
        Ok(map)
    }
}

type OwnError = Box<dyn std::error::Error + Send + Sync>;

#[test]
fn a_request_takes_a_map_and_gives_back_its_error() {
    let field = Polygon::new([(0.0, 0.0), (4.0, 0.0), (4.0, 2.0), (0.0, 2.0)]);
    let request = Request::new(field).map(Arc::new(Convex(vec![])));
    let problem = request.clone().prepare().unwrap();
    assert!((problem.eval([(2.0, 1.0)]).unwrap().mean() - 1.5).abs() < 1e-12);
    let holed = yard().map(Arc::new(Convex(vec![]))).prepare().unwrap();
    let error = holed.eval([(1.0, 1.0)]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Map);
    assert!(error.map_error().is_some_and(|own| own.is::<std::fmt::Error>()));
    assert_eq!(request.exact(true).prepare().unwrap_err().kind(), ErrorKind::Options);
}

#[test]
fn a_solid_has_three_coordinates_and_no_picture() {
    let mesh = "v 0 0 0\nv 3 0 0\nv 0 2 0\nv 0 0 1\nf 1 2 3\nf 1 2 4\nf 1 3 4\nf 2 3 4\n";
    let report = median(Request::new(Input::bytes(mesh)).distance(Distance::Straight));
    // Half of a tetrahedron lies beyond this share of each edge at the corner.
    let share = 1.0 - 0.5f64.cbrt();
    assert!((report.site().z().unwrap() - share).abs() < 1e-12);
    assert_eq!(json!(report)["optima"][0]["coordinates"], json!(report.site()));
    assert!(report.svg().unwrap_err().to_string().contains("only in the plane"));
}
