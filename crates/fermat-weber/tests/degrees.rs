//! Layers that touch in longitude and latitude. Lengths are those of paths projected with PROJ.
#![cfg(feature = "formats")]

mod common;

use fermat_weber::{Distance, ErrorKind, Input, Metric, Request, Search, Status};

fn degrees(region: &str) -> Request {
    Request::new(Input::bytes(region)).lonlat(true)
}

#[track_caller]
fn assert_near(found: f64, expected: f64, share: f64) {
    assert!((found / expected - 1.0).abs() <= share, "{found} for {expected}");
}

#[test]
fn demand_keeps_its_side_of_an_edge_of_the_feasible_set() {
    let mean = |latitude: f64| {
        let request = degrees("POLYGON((9.999 49.999,10.004 49.999,10.004 50.004,9.999 50.004))")
            .feasible(Input::bytes(
                "POLYGON((10 50,10.003 50,10.003 50.001,10.001 50.001,10.001 50.002,10.003 50.002,\
                 10.003 50.003,10 50.003))",
            ))
            .demand(Input::bytes(format!("lon,lat\n10.002,{latitude}\n")))
            .distance(Distance::Mixed);
        request.prepare().unwrap().eval([(10.002, 50.0005)]).unwrap().mean()
    };
    // On the edge or just within, it goes around the notch. Just outside, it crosses it.
    assert_near(mean(50.002), 310.231_793, 1e-6);
    assert_near(mean(50.002 + 1e-10), 310.231_793, 1e-6);
    assert_near(mean(50.002 - 1e-10), 166.84, 1e-4);
}

#[test]
fn a_site_on_a_pinch_comes_back_onto_it() {
    let problem = degrees("POLYGON((6 50,6 56,0 56,0 50),(1 51,0 53,4 54))")
        .feasible(Input::bytes("POLYGON((7 49,7 57,-1 57,-1 49))"))
        .demand(Input::bytes("lon,lat,w\n2,56,1\n0,53,2\n"))
        .weight("w");
    let problem = problem.prepare().unwrap();
    let median = problem.median(&Search::new()).unwrap();
    assert_eq!(*median.site(), (0.0, 53.0).into());
    assert_near(median.mean(), 156_354.110_8, 1e-8);
    assert_eq!(problem.eval([median.site()]).unwrap().mean(), median.mean());
}

#[test]
fn a_flat_optimum_on_a_turned_grid_is_valid() {
    let problem = degrees("POLYGON((-69.994 50,-69.994 50.004,-70 50.004,-70 50))")
        .demand(Input::bytes("lon,lat\n-69.997,50.003\n-69.998,50.002\n"))
        .metric(Metric::directions([45.0, 135.0]).unwrap());
    let median = problem.prepare().unwrap().median(&Search::new()).unwrap();
    assert_near(median.mean(), 78.650_520_77, 1e-8);
    assert_eq!(median.optima()[0].polygons().len(), 1);
    common::valid(&median).unwrap();
}

#[test]
fn a_corner_on_an_edge_of_the_feasible_set_reaches_the_gap() {
    let problem = degrees(
        "POLYGON((10.006 0,10.006 0.003,10 0.003,10 0),(10.002 0.003,10.002 0.001,10.004 0.001))",
    )
    .feasible(Input::bytes("POLYGON((10.007 0,10.007 0.002,10.004 0.002,10.004 0))"))
    .demand(Input::bytes("lon,lat\n10.001,0\n10.002,0.002\n10.006,0.001\n"));
    let median = problem.prepare().unwrap().median(&Search::new()).unwrap();
    assert_eq!(median.status(), Status::WithinGap);
    assert_near(median.mean(), 333.461_662_4, 1e-8);
}

#[test]
fn layers_that_only_touch_share_no_sliver() {
    // One stretch of the north edge, and one of the slanted edge in the south.
    for other in ["POLYGON((1 56,2.7 56,2 57))", "POLYGON((1.2 50.2,4.2 50.7,3 49))"] {
        let region = || degrees("POLYGON((0 50,6 51,6 56,0 56))");
        for (request, words) in [
            (region().feasible(Input::bytes(other)), "share no area"),
            (region().demand(Input::bytes(other)), "all demand lies outside"),
        ] {
            let error = request.prepare().unwrap().median(&Search::new()).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Problem);
            assert!(error.to_string().contains(words), "{error}");
        }
    }
}

#[test]
fn the_best_site_is_where_two_outlines_cross() {
    let problem = degrees("POLYGON((0 50,6 50,6 56,0 56))")
        .feasible(Input::bytes("POLYGON((2.3 49,7 49,7 57,2.3 57))"))
        .demand(Input::bytes("lon,lat\n0,56\n"));
    let problem = problem.prepare().unwrap();
    let median = problem.median(&Search::new()).unwrap();
    assert_eq!(*median.site(), (2.3, 56.0).into());
    assert_near(problem.eval([median.site()]).unwrap().mean(), median.mean(), 1e-14);
}

#[test]
fn a_shared_meridian_that_ends_at_a_reflex_vertex_holds_no_site() {
    let ring = |steps: &[(i32, i32)]| {
        let place = |&(x, y): &(i32, i32)| {
            format!("{} {}", 10.0 + f64::from(x) / 1024.0, 50.0 + f64::from(y) / 1024.0)
        };
        format!("({})", steps.iter().map(place).collect::<Vec<_>>().join(","))
    };
    #[rustfmt::skip]
    let shell = ring(&[
        (0, 5), (1, 5), (1, 3), (4, 3), (4, 1), (3, 1), (3, 0), (5, 0), (5, 2), (7, 2), (7, 6),
        (3, 6), (3, 4), (2, 4), (2, 6), (1, 6), (1, 7), (0, 7),
    ]);
    let hole = ring(&[(4, 3), (4, 5), (6, 5), (6, 3)]);
    let plot = ring(&[(3, -1), (2, -2), (4, -2), (4, 2), (2, 2), (3, 1), (2, 1), (3, 0), (2, -1)]);
    let request = degrees(&format!("POLYGON({shell},{hole})"));
    let problem = request.feasible(Input::bytes(format!("POLYGON({plot})"))).prepare().unwrap();
    // They share the square from (3, 0) to (4, 1), and above it only an edge.
    let best = (10.0 + 4.0 / 1024.0, 50.0 + 1.0 / 1024.0);
    assert_eq!(*problem.median(&Search::new()).unwrap().site(), best.into());
}
