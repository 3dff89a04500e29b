//! The segments of Lemma 9: edges, chords through vertices, and every vertex's watersheds.

use std::collections::BTreeMap;

use fw_geom::Point;
use fw_geom::decomposition::{Decomposition, TrapezoidId};
use fw_geom::exact::{ExactPoint, Rational};
use fw_geom::number::Amount;
use fw_geom::slab::Form;
use fw_spm::cones::ConeField;
use fw_spm::graph::{DoorGraph, Ticks};
use fw_spm::{MapError, PathFinder};

use super::integrand::{ExactSlab, slabs};
use super::trace::ExactCoordinate;

pub(super) type Ends = [ExactPoint; 2];

pub(super) fn boundary(decomposition: &Decomposition) -> Vec<Ends> {
    let outline = decomposition.outline();
    outline.edges().map(|edge| outline.edge(edge).map(ExactPoint::of)).collect()
}

/// The doors of both decompositions.
pub(super) fn chords(graph: &DoorGraph) -> Vec<Ends> {
    let doors = |decomposition: &Decomposition| -> Vec<Ends> {
        let ends = |[west, east]: [TrapezoidId; 2]| {
            let ([_, a, b, _], [c, _, _, d]) =
                (decomposition.exact_corners(west), decomposition.exact_corners(east));
            [a.max(c), b.min(d)]
        };
        decomposition.doors().iter().map(|door| ends(door.trapezoids)).collect()
    };
    let level = doors(graph.region().horizontal())
        .into_iter()
        .map(|ends| ends.map(|p| ExactPoint::new(p.y, p.x)));
    doors(graph.decomposition()).into_iter().chain(level).collect()
}

/// The line y = offset if `slope` is `None`, else x = offset + slope · y.
type Course = (Option<Rational>, Rational);

/// Where the distance from a point of a trapezoid rises from both sides.
pub(super) fn watersheds(
    graph: &DoorGraph,
    finder: &impl PathFinder,
    trapezoid: TrapezoidId,
    source: Point,
) -> Result<Vec<Ends>, MapError> {
    let field = ConeField::with_finder(graph, &[graph.source(trapezoid, source)], finder)?;
    // For each line, the stretches that the distance climbs to from before it and from beyond.
    let mut climbs: BTreeMap<Course, [Vec<[Rational; 2]>; 2]> = BTreeMap::new();
    let mut visit = |slab: ExactSlab, form: Form<ExactCoordinate>| {
        if slab.widths().iter().all(|width| width.value.constant.is_zero()) {
            return;
        }
        let y = &slab.y[usize::from(form.north)];
        let across = [&slab.west, &slab.east].map(|side| side.at(y.clone()).value.constant);
        climbs.entry((None, y.value.constant.clone())).or_default()[usize::from(!form.north)]
            .push(across);
        let side = if form.east { &slab.east } else { &slab.west };
        if side.slope.is_zero() || side.slope.abs() == Rational::from(1) {
            let course = (
                Some(side.slope.clone()),
                side.at(ExactCoordinate::fixed(0.into())).value.constant,
            );
            climbs.entry(course).or_default()[usize::from(!form.east)]
                .push(slab.y.clone().map(|y| y.value.constant));
        }
    };
    for trapezoid in graph.decomposition().ids() {
        for slab in slabs(graph.decomposition(), trapezoid) {
            field.pieces(
                trapezoid,
                slab,
                |ticks: Ticks| ExactCoordinate::fixed(ticks.into()),
                &mut visit,
            );
        }
    }
    let mut ridges = vec![];
    for ((slope, offset), [near, far]) in climbs {
        for (a, b) in near.iter().flat_map(|a| far.iter().map(move |b| (a, b))) {
            let span = [(&a[0]).max(&b[0]), (&a[1]).min(&b[1])];
            ridges.extend((span[0] < span[1]).then(|| {
                span.map(|t| match &slope {
                    None => ExactPoint::new(t.clone(), offset.clone()),
                    Some(slope) => ExactPoint::new(slope * t + &offset, t.clone()),
                })
            }));
        }
    }
    Ok(ridges)
}
