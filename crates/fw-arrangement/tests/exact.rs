//! The overlay and its cells, against Euler's formula, the maps themselves and direct evaluation.

use fw_arrangement::exact::geodesic_mean;
use fw_arrangement::{Arrangement, ArrangementError, Overlay, SegmentKind};
use fw_geom::exact::{ExactPoint, ExactRegion, Rational};
use fw_geom::{Point, Polygon, Region};
use fw_spm::graph::DoorGraph;
use fw_spm::{DoorSearch, ShortestPathMap};
use fw_testkit::{config, connected, region, sawtooth_channel};
use fw_visibility::VisibilityGraph;
use proptest::prelude::*;

fn exact(region: &Region) -> ExactRegion {
    ExactRegion::new(region.polygons().to_vec()).unwrap()
}

fn r(text: &str) -> Rational {
    text.parse().unwrap()
}

fn area(ring: &[ExactPoint]) -> Rational {
    ring.iter()
        .zip(ring.iter().cycle().skip(1))
        .map(|(a, b)| &a.x * &b.y - &a.y * &b.x)
        .sum::<Rational>()
        / r("2")
}

/// The mean by a map of this one site, with no symbols.
fn direct(region: &ExactRegion, site: &ExactPoint) -> Rational {
    let (graph, site) =
        (DoorGraph::new(region.grid()).and_then(DoorGraph::on_grid).unwrap(), region.to_grid(site));
    geodesic_mean(
        region,
        &graph,
        &DoorSearch::default(),
        &[(region.trapezoids_at(&site)[0], &site)],
    )
    .unwrap()
        * region.unit()
}

#[test]
fn the_counterexample_to_lemma_4_has_its_cubic() {
    let region =
        exact(&region(&[&[(0, 0), (10, 0), (10, 10), (0, 10)], &[(3, 4), (7, 3), (6, 7)]]));
    let cubic = Arrangement::new(&region)
        .unwrap()
        .cell_at(&ExactPoint::new(r("4.6"), r("6.7")))
        .unwrap()
        .cubic();
    let rows: [&[&str]; 4] =
        [&["1987/3", "-17/2", "-2", "4/15"], &["-19/2", "-2", "-1/5"], &["8", "-1/5"], &["-2/5"]];
    for (i, row) in rows.into_iter().enumerate() {
        row.iter()
            .enumerate()
            .for_each(|(j, term)| assert_eq!(cubic.coefficient(i, j) * r("185/2"), r(term)));
    }
}

#[test]
fn the_counterexample_to_lemma_9_has_two_cubics_in_one_face() {
    let holes: [&[_]; 2] = [&[(11, 5), (6, 10), (10, 9)], &[(4, 8), (9, 2), (2, 4)]];
    let region = exact(&region(&[&[(0, 0), (12, 0), (12, 12), (0, 12)], holes[0], holes[1]]));
    let arrangement = Arrangement::new(&region).unwrap();
    let sites =
        ["10.125", "10.25", "10.375", "10.5", "10.625"].map(|x| ExactPoint::new(r(x), r("10.1")));
    let cells = sites.each_ref().map(|site| arrangement.cell_at(site).unwrap());
    assert!(cells.iter().all(|cell| cell.face() == cells[0].face()));
    let terms = cells.iter().zip(&sites).zip([1, -4, 6, -4, 1]);
    let difference: Rational =
        terms.map(|((cell, site), weight)| cell.cubic().value(site) * Rational::from(weight)).sum();
    assert_eq!(difference, r("-3/848320"));
}

#[test]
fn a_row_of_teeth_gives_a_cubic_number_of_faces() {
    for teeth in [2, 4, 6] {
        let region = exact(&sawtooth_channel(teeth));
        assert!(Overlay::new(&region).unwrap().faces().len() as i32 >= teeth * teeth * (teeth - 1));
    }
}

#[test]
fn a_large_region_is_refused() {
    let parabola = (0..400).map(|i| Point::new(f64::from(i), f64::from(i * i)));
    let region = ExactRegion::new([Polygon::new(parabola)]).unwrap();
    assert!(matches!(Overlay::new(&region), Err(ArrangementError::TooLarge { count: 400, .. })));
    assert!(matches!(
        Arrangement::new(&region),
        Err(ArrangementError::TooLarge { count: 400, .. })
    ));
}

proptest! {
    #![proptest_config(config(40))]

    #[test]
    fn the_overlay_is_a_subdivision_with_every_watershed(sample in connected()) {
        let region = exact(&sample.region);
        let overlay = Overlay::new(&region).unwrap();
        let faces = overlay.faces();
        prop_assert_eq!(overlay.vertex_count() + faces.len() + sample.region.hole_count(), overlay.edge_count() + 1);
        prop_assert_eq!(faces.iter().map(|face| area(face.boundary())).sum::<Rational>(), region.area());
        for (index, face) in faces.iter().enumerate() {
            let edges = |index: usize| faces[index].boundary().iter().zip(faces[index].boundary().iter().cycle().skip(1));
            let shares = |other: usize| edges(index).any(|(a, b)| edges(other).any(|edge| edge == (b, a)));
            prop_assert!(face.neighbours().iter().all(|&other| shares(other) && faces[other].neighbours().contains(&index)));
            let found = overlay.locate(&face.boundary()[0].towards(&face.boundary()[1], &r("1/2"))).unwrap();
            prop_assert!(found == index || face.neighbours().contains(&found));
        }
        prop_assert_eq!(overlay.segments(), Overlay::with_finder(&region, &VisibilityGraph::new()).unwrap().segments().to_vec());

        let watersheds = overlay.segments().iter().filter(|segment| segment.kind() == SegmentKind::Watershed);
        let watersheds: Vec<_> = watersheds.map(|segment| segment.ends().each_ref().map(ExactPoint::to_point)).collect();
        let length = |a: Point, b: Point| (a.x - b.x).hypot(a.y - b.y);
        for &vertex in sample.region.polygons()[0].rings().flatten() {
            let map = ShortestPathMap::new(&sample.region, vertex).unwrap().subdivision();
            for [a, b] in map.bisectors().iter().filter(|b| b.is_watershed()).map(|b| b.ends()) {
                let on = |p, [c, d]: [Point; 2]| length(c, p) + length(p, d) < length(c, d) + 1e-9;
                prop_assert!(watersheds.iter().any(|&ends| on(a, ends) && on(b, ends)), "{} to {} from {}", a, b, vertex);
            }
        }
    }
}

proptest! {
    #![proptest_config(config(12))]

    #[test]
    fn each_cells_cubic_is_the_direct_mean(sample in connected(), swapped: bool, weights in prop::collection::vec(1..99i64, 7)) {
        let region = exact(&sample.region);
        let arrangement = if swapped { Arrangement::with_finder(&region, &VisibilityGraph::new()) } else { Arrangement::new(&region) };
        let arrangement = arrangement.unwrap();
        prop_assert_eq!(arrangement.cells().map(|cell| area(&cell.corners())).sum::<Rational>(), region.area());
        for (index, cell) in arrangement.cells().enumerate() {
            let (corners, shares) = (cell.corners(), weights.iter().cycle().skip(index));
            let pull = |site: ExactPoint, (corner, &share)| site.towards(corner, &(Rational::from(share) / r("100")));
            let site = corners.iter().zip(shares).fold(corners[0].clone(), pull);
            prop_assert_eq!(cell.cubic().value(&site), direct(&region, &site), "at {:?}", site);
            prop_assert_eq!(arrangement.cell_at(&site).map(|found| found.corners()), Some(corners));
        }
    }
}
