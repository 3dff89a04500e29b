//! What sites serve, against closed forms and against sampling.

use std::f64::consts::{PI, SQRT_2};

use fw_solve::parts::choices;
use fw_solve::{Demand, Distance, ExactProblem, ExactRegion, Metric, Options, Point, Polygon};
use fw_solve::{Problem, Served, Service, SolveError};
use fw_testkit::{config, connected, half_grid};
use fw_visibility::VisibilityGraph;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;

use crate::case::{Case, assert_close, block, cases, p, points, rectangle};

fn figures(site: &Served) -> [f64; 4] {
    [site.demand(), site.mean(), site.max(), site.within().unwrap_or(0.0)]
}

#[track_caller]
fn assert_serves(service: &Service, expected: &[[f64; 4]]) {
    assert_eq!(service.sites().len(), expected.len());
    let found = service.sites().iter().flat_map(figures);
    found.zip(expected.concat()).for_each(|(found, expected)| assert_close(found, expected));
}

#[test]
fn two_sites_share_a_strip_and_a_third_on_the_first_serves_nothing() {
    let (strip, sites) = (block(0.0, 0.0, 3.0, 1.0), [p(0.5, 0.5), p(1.5, 0.5), p(0.5, 0.5)]);
    for distance in [Distance::Geodesic, Distance::Straight] {
        let problem = Problem::new(&strip).distance(distance);
        let service = problem.service(&sites[..1], &sites[1..], Some(0.5)).unwrap();
        assert_serves(&service, &[[1.0, 0.5, 1.0, 0.5], [2.0, 0.875, 2.0, 0.25], [0.0; 4]]);
        assert_close(service.within().unwrap(), 1.0 / 3.0);
        assert_eq!((service.demand(), service.max()), (3.0, 2.0));
        assert_eq!(problem.service(&[], &sites, Some(0.5)), Ok(service));
    }
}

#[test]
fn a_disc_is_cut_from_level_and_sloping_demand() {
    let square = block(0.0, 0.0, 2.0, 2.0);
    let round = || Problem::new(&square).distance(Distance::Straight).metric(Metric::euclidean());
    let within = |problem: &Problem, site, radius| {
        problem.service(&[], &[site], Some(radius)).unwrap().within().unwrap()
    };
    let segment = |radius: f64, height: f64| {
        radius * radius * (height / radius).acos()
            - height * (radius * radius - height * height).sqrt()
    };
    assert_close(within(&round(), p(1.0, 1.0), 0.5), PI / 16.0);
    assert_close(within(&round(), p(1.0, 1.0), 1.2), (PI * 1.44 - 4.0 * segment(1.2, 1.0)) / 4.0);
    assert_close(within(&round(), p(-1.0, 1.0), 1.3), segment(1.3, 1.0) / 4.0);
    assert_eq!([0.0, 1.5].map(|radius| within(&round(), p(1.0, 1.0), radius)), [0.0, 1.0]);
    assert_close(round().service(&[p(1.0, 1.0)], &[], None).unwrap().max(), SQRT_2);

    // Density x + 2y totals 12, and on a quarter disc at the origin it is r³.
    let corners = [(0.0, 0.0), (2.0, 0.0), (2.0, 2.0), (0.0, 2.0), (0.3, 0.9)];
    let ramp = Demand::new().with_samples(corners.map(|(x, y)| (p(x, y), x + 2.0 * y))).unwrap();
    assert_close(within(&round().demand(&ramp), p(0.0, 0.0), 1.5), 1.5f64.powi(3) / 12.0);
    assert_close(within(&round().demand(&ramp), p(1.0, 1.0), 0.7), 3.0 * PI * 0.49 / 12.0);
}

#[test]
fn thousands_of_homes_give_the_sums_over_each() {
    let (square, sites) = (block(0.0, 0.0, 1.0, 1.0), [p(0.21, 0.3), p(0.7, 0.64), p(0.5, 0.0)]);
    let home = |i: f64| ((i * 0.754_877_666).fract(), (i * 0.569_840_291).fract(), 1.0 + i % 3.0);
    let homes: Vec<_> = (1..40_000).map(|i| home(i.into())).collect();
    let (demand, rule) = (points(&homes), Vec::from_iter(homes.iter().map(|h| (p(h.0, h.1), h.2))));
    for (metric, distance) in
        [(Metric::l1(), Distance::Geodesic), (Metric::euclidean(), Distance::Straight)]
    {
        let length = |a: Point, b: Point| match distance {
            Distance::Geodesic => a.l1_distance(b),
            _ => (a.x - b.x).hypot(a.y - b.y),
        };
        let rows = sites.map(|site| Vec::from_iter(rule.iter().map(|home| length(site, home.0))));
        let sums = sampled(&rule, &rows.each_ref(), 0.25).into_iter();
        let expected = sums.map(|[mass, cost, max, near]| [mass, cost / mass, max, near / mass]);
        let problem = Problem::new(&square).demand(&demand).metric(metric).distance(distance);
        assert_serves(
            &problem.service(&sites, &[], Some(0.25)).unwrap(),
            &Vec::from_iter(expected),
        );
    }
}

#[test]
fn a_home_halfway_between_two_sites_is_counted_once() {
    let (square, homes) =
        (block(-3.0, -3.0, 9.0, 9.0), points(&[(1.0, 5.0, 1.0), (-1.0, 0.0, 1.0)]));
    let problem = Problem::new(&square).demand(&homes).distance(Distance::Straight);
    let sites = [p(2.0, 0.0), p(0.0, 0.0)];
    let service = problem.metric(Metric::euclidean()).service(&sites, &[], Some(2.0)).unwrap();
    assert_eq!((service.max(), service.within()), (26f64.sqrt(), Some(0.5)));
    assert_eq!(service.sites().iter().map(Served::demand).sum::<f64>(), 2.0);
}

#[test]
fn a_site_in_a_straight_line_may_be_fixed_anywhere() {
    let (square, homes) = (block(0.0, 0.0, 2.0, 2.0), points(&[(0.0, 0.0, 1.0), (2.0, 0.0, 3.0)]));
    let straight = || Problem::new(&square).distance(Distance::Straight);
    for far in [5.0, 1e7 + 0.1, 1e15] {
        // Beyond a corner, the two are equally near to all.
        let fixed = [p(-far, -0.3), p(-0.3, -far)];
        let service = straight().service(&[], &fixed, None).unwrap();
        assert_serves(&service, &[[4.0, far + 2.3, far + 4.3, 0.0], [0.0; 4]]);
        assert_close(straight().mean_with_fixed(&[], &fixed).unwrap(), far + 2.3);
        assert_close(straight().mean_with_fixed(&[p(1.0, 1.0)], &fixed).unwrap(), 1.0);
        let round = straight().metric(Metric::euclidean()).demand(&homes);
        assert_close(round.mean_with_fixed(&[], &[p(-far, 0.0)]).unwrap(), far + 1.5);
    }
    assert!(straight().mean(&[p(3.0, 0.0)]).is_err());
    assert!(Problem::new(&square).mean_with_fixed(&[], &[p(3.0, 0.0)]).is_err());
    let error = straight().mean_with_fixed(&[], &[p(1e300, 0.0)]);
    assert!(matches!(error, Err(SolveError::OutOfRange { .. })));
}

#[test]
fn no_site_and_a_negative_distance_are_refused() {
    let square = block(0.0, 0.0, 2.0, 2.0);
    let problem = Problem::new(&square);
    assert_eq!(problem.service(&[], &[], None), Err(SolveError::NoSites));
    for within in [-1.0, f64::NAN] {
        let error = problem.service(&[p(1.0, 1.0)], &[], Some(within));
        assert!(matches!(error, Err(SolveError::InvalidWithin { .. })));
    }
}

#[test]
fn an_exact_problem_reports_in_the_users_units() {
    let region = ExactRegion::new([rectangle(5e6, 4e6, 0.75, 0.25)]).unwrap();
    let sites = [p(5e6 + 0.125, 4e6 + 0.125), p(5e6 + 0.375, 4e6 + 0.125)];
    let service = ExactProblem::new(&region).service(&sites, Some(0.125)).unwrap();
    assert_serves(&service, &[[0.0625, 0.125, 0.25, 0.5], [0.125, 0.21875, 0.5, 0.25]]);

    // The optimum is on a slanted edge, which its double misses.
    let bend = [(0.0, 0.0), (9.0, 1.0), (9.0, 2.0), (1.0, 1.0), (3.0, 10.0), (2.0, 10.0)];
    let region = ExactRegion::new([Polygon::new(bend.map(|(x, y)| (x + 5e6, y + 4e6)))]).unwrap();
    let problem = ExactProblem::new(&region).distance(Distance::Straight);
    let median = problem.median(&Options::new()).unwrap();
    let service = problem.service(&[median.point()], None).unwrap();
    assert!((service.mean() - median.mean()).abs() < 1e-8);
}

/// For each site the sampled mass, cost, greatest distance and mass within the radius.
fn sampled(rule: &[(Point, f64)], rows: &[&Vec<f64>], radius: f64) -> Vec<[f64; 4]> {
    let mut sums = vec![[0.0; 4]; rows.len()];
    for (index, &(_, weight)) in rule.iter().enumerate() {
        let least = rows.iter().map(|row| row[index]).fold(f64::INFINITY, f64::min);
        let site = rows.iter().position(|row| row[index] <= least + 1e-9).unwrap();
        let [mass, cost, max, near] = sums[site];
        let near = near + if least <= radius + 1e-9 { weight } else { 0.0 };
        sums[site] = [mass + weight, cost + weight * least, least.max(max), near];
    }
    sums
}

/// Whether the service is that of one of the best choices of sides.
pub(crate) fn check_service(
    case: &Case,
    problem: &Problem,
    sites: &[Point],
    radius: f64,
) -> Result<(), TestCaseError> {
    let (rule, service) = (case.rule(), problem.service(&[], sites, Some(radius))?);
    let total: f64 = rule.iter().map(|node| node.1).sum();
    let sides: Vec<_> = sites.iter().map(|&site| case.distances(site, &rule)).collect();
    let sides: Vec<_> = sides.iter().map(Vec::from_iter).collect();
    let all: Vec<_> = choices(&sides)?.map(|rows| sampled(&rule, &rows, radius)).collect();
    let mean = |sums: &Vec<[f64; 4]>| sums.iter().map(|sums| sums[1]).sum::<f64>() / total;

    // Sampling is exact for points, and in L1 for all but the greatest distance. Under mixed
    // distance, the feasible set's edges cut the samples' cells.
    let is_exact = !case.has_areas() || (case.is_l1() && case.distance != Distance::Mixed);
    let cell = if case.has_areas() { 0.4 * case.length(p(0.0, 0.0), p(1.0, -1.0)) } else { 0.0 };
    let path = problem.path_gap().unwrap_or(0.0) * service.max() + 1e-9;
    let (length, mass) = if is_exact { (path, 1e-9 * total) } else { (path + 0.05, 0.07 * total) };
    let least = all.iter().map(mean).fold(f64::INFINITY, f64::min);
    prop_assert!((service.mean() - least).abs() <= length, "{service:?} against {least}");
    prop_assert!((service.mean() - problem.mean_with_fixed(&[], sites)?).abs() <= 1e-12);
    prop_assert!((service.demand() - total).abs() <= 1e-9 * total);
    let agrees = |sums: &Vec<[f64; 4]>| {
        let max = sums.iter().map(|sums| sums[2]).fold(0.0, f64::max);
        let near = sums.iter().map(|sums| sums[3]).sum::<f64>();
        let is_same = |(site, sums): (&Served, &[f64; 4])| {
            (site.demand() - sums[0]).abs() <= mass
                && (site.demand() * site.within().unwrap() - sums[3]).abs() <= mass
                && site.max() >= sums[2] - path
                && (!is_exact || site.max() <= sums[2] + cell + path)
                && (!is_exact || (site.demand() * site.mean() - sums[1]).abs() <= 1e-8 * total)
        };
        // The polygon that stands in for a circle breaks its ties.
        (max - path..=max + cell + path).contains(&service.max())
            && (problem.path_gap().is_some()
                || ((service.within().unwrap() * total - near).abs() <= mass
                    && service.sites().iter().zip(sums).all(is_same)))
    };
    let mut best = all.iter().filter(|sums| mean(sums) <= least + 2.0 * length);
    prop_assert!(best.any(agrees), "{service:?} against {all:?}");
    Ok(())
}

proptest! {
    #![proptest_config(config(120))]

    #[test]
    fn a_service_is_what_sampling_finds(
        case in cases(connected()),
        sites in vec(any::<Index>(), 1..4),
        halves in 0..9u8,
    ) {
        let demand = case.demand();
        let problem = case.problem(&demand);
        prop_assume!(problem.objective(1.0).is_ok());
        let is_free = case.distance != Distance::Geodesic;
        let grid = if is_free { half_grid(&block(-2.0, -2.0, 10.0, 10.0)) } else { half_grid(&case.sample.region) };
        let sites: Vec<Point> = sites.iter().map(|index| *index.get(&grid)).collect();
        check_service(&case, &problem, &sites, f64::from(halves) / 2.0)?;
    }

    #[test]
    fn the_tuned_kernels_and_a_path_finder_give_the_general_figures(
        sample in connected(),
        site in any::<Index>(),
    ) {
        let site = [*site.get(&half_grid(&sample.region))];
        for distance in [Distance::Geodesic, Distance::Straight] {
            let problem = Problem::new(&sample.region).distance(distance);
            let (quick, general) = (problem.service(&site, &[], None)?, problem.service(&site, &[], Some(1.0))?);
            let problem = problem.path_finder(VisibilityGraph::default());
            for other in [quick, problem.service(&site, &[], None)?, problem.service(&site, &[], Some(1.0))?] {
                assert_close(other.demand(), general.demand());
                assert_close(other.mean(), general.mean());
                // Sides of a pinch may tie in their mean.
                if sample.region.sides(site[0]).len() == 1 {
                    assert_close(other.max(), general.max());
                }
            }
        }
    }
}
