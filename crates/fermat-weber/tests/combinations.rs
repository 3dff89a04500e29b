//! What holds of every answer, whatever options are combined.

mod common;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use common::{Case, Placing, cases, valid};
use fermat_weber::{Distance, Error, ErrorKind, KMedian, Metric, Problem, Search, Site, Status};
use geo::{Area, CoordsIter};
use proptest::prelude::*;

/// The problem, unless rounding has made a layer invalid or there is nothing to solve.
fn prepared(case: &Case) -> Result<Option<Problem>, TestCaseError> {
    if !case.placing.is_exact() && case.request().lonlat(false).prepare().is_err() {
        return Ok(None);
    }
    let problem = case.request().prepare()?;
    let is_empty = |error: Error| error.kind() == ErrorKind::Problem;
    Ok((!problem.eval(None::<Site>).is_err_and(is_empty)).then_some(problem))
}

/// Checks that the sites are feasible, and with the fixed ones have the mean that was reported.
fn check_sites(
    case: &Case,
    problem: &Problem,
    [new, fixed]: [&[Site]; 2],
    mean: f64,
) -> Result<(), TestCaseError> {
    for site in new {
        prop_assert!(case.miss(site.point()) <= case.rounding(), "{site} is not feasible");
    }
    let found = problem.eval_with_fixed(new, fixed)?.mean();
    // Where a site is rounded to degrees, a micrometre is all that it may move.
    let slack = if case.placing.is_in_degrees { 1e-6 } else { 1e-12 * mean };
    prop_assert!((found - mean).abs() <= slack, "eval gives {found} for {mean} at {new:?}");
    Ok(())
}

fn fixed_sites(case: &Case, problem: &Problem, count: usize) -> Vec<Site> {
    let sites = case.sites.iter().map(|&site| Site::from(case.placing.place(site)));
    // Rounding can put a point of a slanted edge just outside.
    let is_taken = |site: &Site| {
        case.placing.is_exact() || problem.eval_with_fixed(None::<Site>, [site]).is_ok()
    };
    sites.filter(is_taken).take(count).collect()
}

/// Metres for each degree of longitude and of latitude on WGS 84.
fn metres(latitude: f64) -> [f64; 2] {
    let (sin, cos) = latitude.to_radians().sin_cos();
    let (flat, scale) = (0.006_694_38, 6_378_137f64.to_radians());
    let root = (1.0 - flat * sin * sin).sqrt();
    [scale * cos / root, scale * (1.0 - flat) / root.powi(3)]
}

proptest! {
    #![proptest_config(fw_testkit::config(64))]

    #[test]
    fn a_median_is_feasible_and_valid_and_has_its_mean(case in cases()) {
        let Some(problem) = prepared(&case)? else { return Ok(()) };
        let median = problem.median(&Search::new())?;
        check_sites(&case, &problem, [&[median.site().clone()], &[]], median.mean())?;
        prop_assert!(median.lower_bound() <= median.mean());
        valid(median.geojson()?)?;
        // In degrees, a tie that runs beside an edge may cross it by what chords do.
        let chords = if case.placing.is_in_degrees { 2e-4 * case.placing.step[0] } else { 0.0 };
        for corner in valid(&median)?.iter().flat_map(CoordsIter::coords_iter) {
            let miss = case.miss(corner.x_y().into());
            prop_assert!(miss <= case.rounding() + chords, "{corner:?} is {miss} outside");
        }
    }

    #[test]
    fn several_sites_are_feasible_and_have_their_mean_and_valid_areas(
        case in cases(), k in 1..4usize, fixed in 0..3usize
    ) {
        let Some(problem) = prepared(&case)? else { return Ok(()) };
        let fixed = fixed_sites(&case, &problem, fixed);
        let found = problem.kmedian(&KMedian::new(k).fixed(&fixed), &Search::new())?;
        check_sites(&case, &problem, [found.new_sites(), &fixed], found.mean())?;
        let served: f64 = valid(found.geojson()?)?.iter().map(Area::unsigned_area).sum();
        let area = case.placing.polygons(&case.region).unsigned_area();
        prop_assert!((served / area - 1.0).abs() < 1e-3, "{served} of {area} is served");
    }

    #[test]
    fn the_cells_of_a_map_are_valid_and_cover_the_region(case in cases()) {
        let (metric, distance) = (Metric::l1(), Distance::Geodesic);
        let case = Case { demand: common::Demand::Even, feasible: None, metric, distance, ..case };
        let Some(problem) = prepared(&case)? else { return Ok(()) };
        for source in fixed_sites(&case, &problem, 2) {
            let cells: f64 = valid(problem.spm(source)?)?.iter().map(Area::unsigned_area).sum();
            let area = case.placing.polygons(&case.region).unsigned_area();
            prop_assert!((cells / area - 1.0).abs() < 1e-3, "cells cover {cells} of {area}");
        }
    }

    /// A few hundred metres are nearly flat, so a plane with the same steps has the same answers.
    #[test]
    fn what_touches_in_degrees_touches_in_the_plane(
        case in cases(), latitude in prop::sample::select(&[0.0, 50.0, -67.0])
    ) {
        let degrees = Case { placing: Placing::degrees([10.0, latitude], 1.0 / 1024.0), ..case };
        let step = metres(latitude).map(|length| length.round() / 1024.0);
        let flat = Case { placing: Placing::planar([0.0; 2], step), ..degrees.clone() };
        let means = |case: &Case| -> Result<Vec<Option<f64>>, Error> {
            let problem = case.request().prepare()?;
            let sites = case.sites.iter().map(|&site| problem.eval([case.placing.place(site)]));
            let best = problem.median(&Search::new()).ok().map(|median| median.mean());
            Ok(sites.map(|value| value.ok().map(|value| value.mean())).chain([best]).collect())
        };
        let (found, expected) = (means(&degrees)?, means(&flat)?);
        // The optimum in a Euclidean metric is only as good as its gap.
        let slack = if flat.metric.is_euclidean() { 0.05 } else { 2e-3 };
        for (found, expected) in found.into_iter().zip(expected) {
            let is_near = found.zip(expected).map(|(a, b)| (a - b).abs() <= slack * b + 0.5);
            prop_assert!(is_near.unwrap_or(found == expected), "{found:?} for {expected:?}");
        }
    }

    #[test]
    fn a_search_with_no_time_still_answers_with_a_true_bound(
        case in cases(), is_interrupted: bool, fixed in 0..2usize
    ) {
        let Some(problem) = prepared(&case)? else { return Ok(()) };
        let (search, stopped) = match is_interrupted {
            true => (Search::new().interrupt(Arc::new(AtomicBool::new(true))), Status::Interrupted),
            false => (Search::new().time_limit(Duration::ZERO), Status::TimeLimit),
        };
        let (first, best) = (problem.median(&search)?, problem.median(&Search::new())?);
        // A direct method always finishes, and a search may with its first bound.
        prop_assert!(first.status() == stopped || first.status() == best.status());
        prop_assert!(first.lower_bound() <= best.mean() && best.lower_bound() <= first.mean());
        check_sites(&case, &problem, [&[first.site().clone()], &[]], first.mean())?;

        let fixed = fixed_sites(&case, &problem, fixed);
        let question = KMedian::new(2).fixed(&fixed).certify(true).service_areas(true);
        let found = problem.kmedian(&question, &search)?;
        prop_assert!(found.status() == stopped || found.gap() <= Some(0.05), "{}", found);
        prop_assert!(found.lower_bound().is_some_and(|bound| bound <= best.mean().min(found.mean())));
        check_sites(&case, &problem, [found.new_sites(), &fixed], found.mean())?;
        valid(found.geojson()?)?;
    }
}
