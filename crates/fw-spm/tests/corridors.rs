//! Folded maps against the search that visits every trapezoid, in every kind of norm and demand.

use std::sync::Arc;

use fw_geom::convex::{Convex, directed};
use fw_geom::decomposition::TrapezoidId;
use fw_geom::demand::{DemandIndex, DemandPiece, Moments};
use fw_geom::number::Linear;
use fw_geom::{Metric, Norm, Point, Polygon, Region};
use fw_spm::DoorSearch;
use fw_spm::corridors::CorridorGraph;
use fw_spm::graph::DoorGraph;
use fw_spm::wavelets::{Domain, Part, Splitter, WaveletField, WaveletSource};
use fw_testkit::{Sample, config, connected, families};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

type Place = (TrapezoidId, Point);
type Pick = (Index, usize);

/// A corner or the middle of a trapezoid.
fn place(region: &Region, (trapezoid, corner): Pick) -> Place {
    let trapezoid = TrapezoidId::new(trapezoid.index(region.vertical().trapezoids().len()));
    let shape = region.vertical().trapezoid(trapezoid).shape;
    (trapezoid, shape.corners().get(corner).copied().unwrap_or(shape.centroid()))
}

fn picks(count: std::ops::Range<usize>) -> impl Strategy<Value = Vec<Pick>> {
    vec((any::<Index>(), 0..6usize), count)
}

/// Columns of pillars of uneven heights, between which trapezoids have many doors.
fn pillars() -> impl Strategy<Value = Region> {
    vec((0..3, 0..4), 28).prop_map(|pillars| {
        let yard = Polygon::new([(0.0, 0.0), (9.0, 0.0), (9.0, 29.0), (0.0, 29.0)]);
        let hole = |((from, to), index): ((i32, i32), i32)| {
            let (x, y) = (1 + 2 * (index % 4), 1 + 4 * (index / 4));
            let corners = [(x, y + from), (x + 1, y + from), (x + 1, y + to), (x, y + to)];
            (from < to).then(|| corners.map(|(x, y)| (f64::from(x), f64::from(y))))
        };
        let holes = pillars.into_iter().zip(0..).filter_map(hole);
        Region::new([holes.fold(yard, Polygon::with_hole)]).unwrap()
    })
}

#[derive(Clone, Debug)]
struct Case {
    sample: Sample,
    directions: Vec<f64>,
    /// Points, and halves of trapezoids with a sloping density; or else even demand.
    demand: Option<[Vec<Pick>; 2]>,
    /// Of a corridor.
    size: usize,
}

fn cases() -> impl Strategy<Value = Case> {
    let regions = prop_oneof![
        1 => pillars(),
        4 => connected().prop_map(|sample| sample.region),
        1 => (1..4u32, 8..40usize).prop_map(|(side, shore)| families::archipelago(side, shore)),
    ];
    let directions: [&[f64]; 9] = [
        &[0.0, 90.0],
        &[0.0, 90.0],
        &[30.0, 90.0],
        &[45.0, 135.0],
        &[30.0, 120.0],
        &[0.0, 60.0, 120.0],
        &[0.0, 45.0, 90.0, 135.0],
        &[10.0, 45.0, 100.0, 150.0],
        &[0.0, 20.0, 45.0, 90.0, 135.0],
    ];
    let demand = proptest::option::of([picks(1..40), picks(0..12)]);
    (regions, select(directions.map(Vec::from).to_vec()), demand, 1..40usize).prop_map(
        |(region, directions, demand, size)| Case {
            sample: Sample { area: region.area(), region },
            directions,
            demand,
            size,
        },
    )
}

/// A case's folded maps, and what the plain ones need.
struct Maps<'a> {
    corridors: CorridorGraph<'a>,
    domain: Domain<'a, f64>,
    norm: Norm<f64>,
}

impl Case {
    fn maps(&self) -> Maps<'_> {
        let (region, decomposition) = (&self.sample.region, self.sample.region.vertical());
        let piece =
            |trapezoid, corners, density| (vec![trapezoid], DemandPiece { corners, density });
        let pieces = match &self.demand {
            None => {
                let whole = |id| piece(id, decomposition.polygon(id), Linear::level(1.0));
                decomposition.ids().map(whole).collect()
            }
            Some([points, halves]) => {
                let point = |(id, at): Place| piece(id, directed(&[at.into()]), Linear::level(2.0));
                let half = |(id, _): Place| {
                    let density = Linear { constant: 4.0, normal: [0.1, -0.05] };
                    let corners: Vec<_> = decomposition.polygon(id).iter().map(|c| c.at).collect();
                    piece(id, directed(&corners[..3]), density)
                };
                let halves = halves.iter().map(|&pick| half(place(region, pick)));
                points.iter().map(|&pick| point(place(region, pick))).chain(halves).collect()
            }
        };
        let graph = Arc::new(DoorGraph::new(region).unwrap());
        let domain = Domain::new(Arc::clone(&graph), DemandIndex::new(pieces));
        let norm = Metric::directions(self.directions.clone()).unwrap().norm().0.normalised().0;
        let demand = self.demand.as_ref().map(|_| Arc::clone(&domain.demand));
        let corridors = CorridorGraph::with_corridors_of(graph, &norm, demand, self.size).unwrap();
        Maps { corridors, domain, norm }
    }

    fn places(&self, picks: &[Pick]) -> Vec<Place> {
        picks.iter().map(|&pick| place(&self.sample.region, pick)).collect()
    }
}

/// So much later does each site start, which is far above rounding.
const DELAY: f64 = 1e-7;

impl Maps<'_> {
    fn field(&self, sites: &[Place], delay: f64) -> WaveletField<f64> {
        let source = |(site, &(id, at)): (usize, &Place)| {
            WaveletSource::point(&self.norm, id, at.into(), site as f64 * delay, site)
        };
        let sources = sites.iter().enumerate().map(source).collect();
        self.domain.field(&self.norm, &DoorSearch::default(), sources).unwrap()
    }

    /// Each site's share and cost, and the greatest distance, by the plain map.
    fn plain(&self, sites: &[Place]) -> (Vec<[f64; 2]>, f64) {
        let (demand, field) = (&self.domain.demand, self.field(sites, DELAY));
        let (mut shares, mut most) = (vec![[0.0; 2]; sites.len()], 0f64);
        Splitter::new(&self.domain, &self.norm, &field).all(&mut |_, part, leg| {
            let mut reach = |piece: &[fw_geom::convex::Corner<f64>]| {
                most = piece.iter().map(|corner| leg.length.at(&corner.at)).fold(most, f64::max);
            };
            let moments = match part {
                Part::Node(node) => {
                    demand.each_piece(node, &mut |piece| reach(&piece.corners));
                    demand.node(node).moments
                }
                Part::Polygon(corners, piece) => {
                    reach(corners);
                    Moments::of(corners, &demand.piece(piece).density)
                }
            };
            let site = leg.departure.site();
            shares[site][0] += moments.mass / demand.mass;
            shares[site][1] +=
                (moments.integral(&leg.length) - moments.mass * site as f64 * DELAY) / demand.mass;
        });
        (shares, most)
    }

    fn mean(&self, site: Place) -> f64 {
        self.plain(&[site]).0[0][1]
    }
}

proptest! {
    #![proptest_config(config(1500))]

    #[test]
    fn folding_changes_no_distance_and_no_share(case in cases(), picks in picks(4..5)) {
        let (maps, all) = (case.maps(), case.places(&picks));
        let (fresh, baseline) = (case.maps().corridors, case.maps().corridors.with_baseline_instructions());
        maps.corridors.shares(&all[3..], 0.0);
        for sites in [&all[..1], &all[..3]] {
            let ((plain, most), folded) = (maps.plain(sites), maps.corridors.shares(sites, DELAY));
            for (share, [mass, cost]) in folded.iter().zip(plain) {
                prop_assert!((share.mass - mass).abs() <= 1e-12, "{share:?}, not {mass}");
                prop_assert!((share.cost - cost).abs() <= maps.corridors.rounding(), "{share:?}, not {cost}");
            }
            // Neither what is remembered nor the instructions change a bit.
            for other in [&fresh, &baseline] {
                prop_assert_eq!(format!("{folded:?}"), format!("{:?}", other.shares(sites, DELAY)));
            }
            if let &[site] = sites {
                prop_assert!((maps.corridors.farthest(site) - most).abs() <= 1e-12);
            }
            let (field, decomposition) = (maps.field(sites, 0.0), case.sample.region.vertical());
            let corners = |id| decomposition.trapezoid(id).shape.corners().map(|at| (id, at));
            let corners: Vec<Place> = decomposition.ids().flat_map(corners).collect();
            let mut splitter = Splitter::new(&maps.domain, &maps.norm, &field);
            for (&(id, at), distance) in corners.iter().zip(maps.corridors.distances(sites, &corners)) {
                let plain = splitter.leg_at(&[id], &at.into()).unwrap().length.at(&at.into());
                prop_assert!((distance - plain).abs() <= 1e-12, "{distance}, not {plain}, at {at}");
            }
        }
    }

    #[test]
    fn a_gradient_is_the_slope_of_the_mean(case in cases(), index in any::<Index>()) {
        let (maps, (id, centroid)) = (case.maps(), case.places(&[(index, 5)])[0]);
        let corners = case.sample.region.vertical().trapezoid(id).shape.corners();
        let at = centroid.towards(corners[0], 0.113_708).towards(corners[1], 0.061_803);
        let at = at.towards(corners[2], 0.031_416);
        let [x, y] = maps.corridors.shares(&[(id, at)], 0.0)[0].gradient;
        for next in corners.map(|corner| at.towards(corner, 1e-7)) {
            let rise = maps.mean((id, next)) - maps.mean((id, at));
            let error = rise - (x * (next.x - at.x) + y * (next.y - at.y));
            prop_assert!(error.abs() <= 1e-5 * at.l1_distance(next) + 1e-13, "off by {error:e}");
        }
    }

    /// Whole trapezoids, or small copies of them, wherever they lie.
    #[test]
    fn planes_are_below_the_mean(case in cases(), picks in picks(1..5), shrink in select(vec![0.0, 0.5, 0.99])) {
        let (maps, places) = (case.maps(), case.places(&picks));
        let copy = |&(id, towards): &Place| {
            let corners = case.sample.region.vertical().trapezoid(id).shape.corners();
            corners.map(|corner| (id, corner.towards(towards, shrink)))
        };
        let sites: Vec<Place> = places.iter().flat_map(copy).chain(places.clone()).collect();
        let mut trapezoids: Vec<_> = places.iter().map(|place| place.0).collect();
        trapezoids.sort();
        trapezoids.dedup();
        let hull = Convex::hull(sites.iter().map(|site| site.1));
        let overlay = maps.corridors.overlay(&trapezoids, hull.corners());
        let means: Vec<f64> = sites.iter().map(|&site| maps.mean(site)).collect();
        for plane in sites.iter().map(|site| overlay.plane(site.1)) {
            for (site, mean) in sites.iter().zip(&means) {
                let excess = plane.at(site.1) - mean;
                prop_assert!(excess <= maps.corridors.rounding(), "{excess:e} above at {site:?}");
            }
        }
    }

    #[test]
    fn the_plane_of_one_site_touches_the_mean(case in cases(), picks in picks(1..2)) {
        let (maps, (id, at)) = (case.maps(), case.places(&picks)[0]);
        let error = maps.corridors.overlay(&[id], &[at]).plane(at).value - maps.mean((id, at));
        prop_assert!(error.abs() <= maps.corridors.rounding(), "off by {error:e}");
    }
}

#[test]
fn some_norms_and_some_demand_do_not_fold() {
    let region = families::lattice(2);
    let graph = Arc::new(DoorGraph::new(&region).unwrap());
    let folds = |directions: &[f64], demand| {
        let norm = Metric::directions(directions.to_vec()).unwrap().norm().0.normalised().0;
        CorridorGraph::new(Arc::clone(&graph), &norm, demand).is_some()
    };
    assert!(folds(&[0.0, 89.0], None) && !folds(&[0.0, 89.5], None));
    assert!(!folds(&[0.0, 30.0, 60.0, 120.0, 150.0], None));
    let outside = DemandPiece { corners: directed(&[[50.0, 0.0]]), density: Linear::level(1.0) };
    assert!(!folds(&[0.0, 90.0], Some(Arc::new(DemandIndex::new(vec![(vec![], outside)])))));
}
