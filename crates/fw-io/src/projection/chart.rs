//! Takes points to the plane and back, in step with the outlines there.
//!
//! Away from the outlines this is the projection itself. Near one it must allow for the chords:
//! the curved edge is `bulge` off its chord, so a thin lens around the two is stretched on one
//! side and squeezed on the other, until the edge lies on the chord.
//!
//! ```text
//!    projected   2b ──────────── 2b   in the plane
//!                 b ──edge──╮
//!                           ╰──── 0   chord
//!                -b ──────────── -b
//! ```
//!
//! That is one-to-one. So a site keeps its side of every edge, and comes back to where it was.

use std::sync::OnceLock;

use fw_geom::{Bounds, Point, Polygon};

use super::follower::{Follower, sag_bound};
use super::nodes::ROUNDING;
use super::segment::{Segment, edges, legs};
use crate::boxes::{BoxTree, Boxed};

/// [`ROUNDING`] in metres. The projection's own rounding is about a hundredth of it.
const NOISE: f64 = 1.2e5 * ROUNDING;

/// The solvers and the round trip move a site off a vertex by fewer degrees than this, or 1 µm.
const DRIFT: f64 = 10.0 * ROUNDING;

#[derive(Debug)]
pub(super) struct Chart {
    pub(super) follower: Follower,
    /// The region and the feasible set, in degrees and in the plane.
    outlines: Vec<[Vec<Polygon>; 2]>,
    /// The same of the feasible lines.
    lines: Vec<[Vec<Point>; 2]>,
    chords: OnceLock<BoxTree<Chord>>,
}

#[derive(Debug)]
struct Chord {
    edge: Segment,
    chord: Segment,
    /// Its lens lies within this of it.
    reach: f64,
}

impl Boxed for Chord {
    fn bounds(&self) -> Bounds {
        self.chord.bounds().grown(self.reach)
    }
}

/// The cut across a lens on which a point lies. Distances count from the chord, towards the edge.
struct Section {
    chord: Segment,
    along: f64,
    /// 1 if the edge is left of the chord, else -1.
    side: f64,
    offset: f64,
    bulge: f64,
    /// Where the cut meets the edge, in degrees.
    on_edge: Point,
}

impl Section {
    fn at(&self, offset: f64) -> Point {
        self.chord.beside(self.along, self.side * offset)
    }
}

impl Chart {
    pub(super) fn new(
        follower: Follower,
        outlines: Vec<[Vec<Polygon>; 2]>,
        lines: Vec<[Vec<Point>; 2]>,
    ) -> Self {
        Self { follower, outlines, lines, chords: OnceLock::new() }
    }

    /// The point's longitude must be near the plane's meridian.
    pub(super) fn to_plane(&self, point: Point) -> Point {
        let Follower { plane, nodes, fineness } = &self.follower;
        if let Some(node) = nodes.at(point, fineness.touch) {
            return plane.forward(node);
        }
        let projected = plane.forward(point);
        let Some(cut) = self.section(projected, |cut| cut.offset - cut.bulge) else {
            return projected;
        };
        cut.at(match cut.offset - cut.bulge {
            beyond if beyond.abs() <= NOISE => 0.0,
            beyond if beyond > 0.0 => 2.0 * beyond,
            beyond => beyond / 2.0,
        })
    }

    pub(super) fn to_degrees(&self, point: Point) -> Point {
        let Follower { plane, nodes, .. } = &self.follower;
        let plain = plane.inverse(point);
        if let Some(node) = nodes.nearest(plain, DRIFT) {
            return node;
        }
        let Some(cut) = self.section(point, |cut| cut.offset) else { return plain };
        match cut.offset {
            offset if offset.abs() <= NOISE => cut.on_edge,
            offset if offset > 0.0 => plane.inverse(cut.at(cut.bulge + offset / 2.0)),
            offset => plane.inverse(cut.at(cut.bulge + 2.0 * offset)),
        }
    }

    /// A path in degrees, with enough points to follow its legs as closely as chords follow edges.
    pub(super) fn path_to_degrees(&self, path: &[Point]) -> Vec<Point> {
        let tolerance = self.follower.tolerance(self.follower.fineness);
        let ends: Vec<Point> = path.iter().map(|&point| self.to_degrees(point)).collect();
        let mut points = Vec::from_iter(ends.first().copied());
        for (leg, edge) in legs(path).zip(legs(&ends)) {
            if sag_bound(edge) > tolerance {
                let sag = |along: f64| leg.locate(self.to_plane(edge.at(along))).1.abs();
                let sag = [0.25, 0.5, 0.75].map(sag).into_iter().fold(0.0, f64::max);
                let steps = (sag / tolerance).sqrt().ceil() as usize;
                let cuts = leg.either_way(|leg| leg.cuts(steps).collect());
                points.extend(cuts.into_iter().map(|cut| self.to_degrees(cut)));
            }
            points.push(edge.1);
        }
        points
    }

    /// Of the lenses that hold a point of the plane, the one that is nearest by `distance`.
    fn section(&self, point: Point, distance: impl Fn(&Section) -> f64) -> Option<Section> {
        let (query, mut found) = (Bounds::at(point), vec![]);
        let chords = self.chords.get_or_init(|| self.chords());
        chords.visit(|bounds| bounds.meets(query), |chord| found.extend(self.cut(chord, point)));
        found.into_iter().min_by(|a, b| distance(a).abs().total_cmp(&distance(b).abs()))
    }

    fn cut(&self, &Chord { edge, chord, reach }: &Chord, point: Point) -> Option<Section> {
        let ((along, left), slack) = (chord.locate(point), NOISE / chord.length());
        if !(-slack..=1.0 + slack).contains(&along) || left.abs() > reach {
            return None;
        }
        let along = along.clamp(0.0, 1.0);
        // The edge runs at nearly the chord's pace, so each step gains two digits or more.
        let (mut share, mut bulge) = (along, 0.0);
        for _ in 0..6 {
            let found = chord.locate(self.follower.plane.forward(edge.at(share)));
            (share, bulge) = ((share + along - found.0).clamp(0.0, 1.0), found.1);
            if (along - found.0).abs() <= slack / 100.0 {
                break;
            }
        }
        let (side, on_edge) = (1f64.copysign(bulge), edge.at(share));
        let (offset, bulge) = (side * left, side * bulge);
        let is_in_lens = (-bulge - NOISE..=2.0 * bulge + NOISE).contains(&offset);
        is_in_lens.then_some(Section { chord, along, side, offset, bulge, on_edge })
    }

    fn chords(&self) -> BoxTree<Chord> {
        let tolerance = self.follower.tolerance(self.follower.fineness);
        let all = |side: usize| {
            let polygons = self.outlines.iter().flat_map(move |outline| &outline[side]);
            let lines = self.lines.iter().flat_map(move |line| legs(&line[side]));
            polygons.flat_map(Polygon::rings).flat_map(edges).chain(lines)
        };
        let chord = |(edge, chord)| Chord {
            edge,
            chord,
            reach: 2.0 * sag_bound(edge).min(2.0 * tolerance) + NOISE,
        };
        BoxTree::new(all(0).zip(all(1)).map(chord).collect())
    }
}
