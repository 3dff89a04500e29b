//! Takes rings to the plane, with chords that follow their curved edges.

use fw_geom::{Point, Polygon, Region};

use super::nodes::{Nodes, Touch};
use super::plane::{Plane, RADIUS};
use super::segment::{Segment, edges, legs, map_rings};
use crate::ReadError;

/// How closely chords follow the edges.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Fineness {
    /// As a share of the region's size.
    share: f64,
    pub(super) touch: Touch,
}

impl Fineness {
    const USUAL: Self = Self { share: 1e-5, touch: Touch::WithinRounding };

    /// The first outcome that is valid: with this fineness, or else with a finer one. Coarse chords
    /// can cross in a narrow gap, and closing a hairline can cut a polygon in two.
    fn or_finer<T, E>(self, mut attempt: impl FnMut(Self) -> Result<T, E>) -> Result<T, E> {
        let all = [1e-5, 1e-7, 1e-9].into_iter().flat_map(|share| {
            [Touch::WithinRounding, Touch::Exactly].map(|touch| Self { share, touch })
        });
        let finer = all.skip_while(|&other| other != self).skip(1);
        finer.fold(attempt(self), |found, finer| found.or_else(|_| attempt(finer)))
    }
}

/// What every layer of a problem is projected with.
#[derive(Debug)]
pub(crate) struct Follower {
    pub(super) plane: Plane,
    pub(super) nodes: Nodes,
    pub(super) fineness: Fineness,
}

/// Polygons with a vertex at each end of a chord, in degrees and in the plane.
pub(super) struct Followed {
    pub(super) degrees: Vec<Polygon>,
    pub(super) plane: Vec<Polygon>,
    pub(super) region: Region,
}

impl Follower {
    /// `nodes` must hold every vertex of what is to be followed.
    pub(crate) fn new(plane: &Plane, nodes: impl Iterator<Item = Point>) -> Self {
        let nodes = Nodes::new(nodes.collect());
        Self { plane: plane.clone(), nodes, fineness: Fineness::USUAL }
    }

    /// Follows some outlines with one fineness, which it keeps. An error has its outline's index.
    pub(super) fn settle(
        &mut self,
        outlines: &[&[Polygon]],
    ) -> Result<Vec<Followed>, (usize, ReadError)> {
        let (fineness, followed) = self.fineness.or_finer(|fineness| {
            let all = outlines.iter().enumerate().map(|(index, polygons)| {
                self.follow(polygons, fineness).map_err(|error| (index, error))
            });
            Ok((fineness, all.collect::<Result<_, _>>()?))
        })?;
        self.fineness = fineness;
        Ok(followed)
    }

    /// Valid polygons, in the plane.
    pub(crate) fn region(&self, polygons: &[Polygon]) -> Result<Region, ReadError> {
        self.plane.strain(polygons)?;
        Ok(self.fineness.or_finer(|fineness| self.follow(polygons, fineness))?.region)
    }

    /// How far a chord may be from its edge, in metres.
    pub(super) fn tolerance(&self, fineness: Fineness) -> f64 {
        (fineness.share * self.plane.size()).max(1e-7)
    }

    /// A path with a vertex at each end of a chord, in degrees and in the plane.
    pub(super) fn line(&self, path: &[Point]) -> [Vec<Point>; 2] {
        let mut nodes = self.split(legs(path), self.fineness);
        nodes.extend(path.last());
        nodes.dedup();
        let mut degrees = self.cut(legs(&nodes), self.fineness);
        degrees.extend(nodes.last());
        let plane = degrees.iter().map(|&point| self.plane.forward(point)).collect();
        [degrees, plane]
    }

    /// The starts of some edges, once the nodes have split them.
    fn split(&self, edges: impl Iterator<Item = Segment>, fineness: Fineness) -> Vec<Point> {
        let tolerance = self.tolerance(fineness);
        // In degrees of longitude, which are the shorter.
        let reach = |edge: Segment| {
            let parallel = RADIUS * edge.0.y.abs().max(edge.1.y.abs()).to_radians().cos();
            (sag_bound(edge).min(2.0 * tolerance) / parallel).to_degrees()
        };
        self.nodes.split(edges, fineness.touch, reach)
    }

    /// The starts of their chords.
    fn cut(&self, edges: impl Iterator<Item = Segment>, fineness: Fineness) -> Vec<Point> {
        let (tolerance, mut points) = (self.tolerance(fineness), vec![]);
        for edge in edges {
            points.push(edge.0);
            points.extend(edge.either_way(|e| e.cuts(self.steps(e, tolerance)).collect()));
        }
        points
    }

    fn follow(&self, polygons: &[Polygon], fineness: Fineness) -> Result<Followed, ReadError> {
        let chords = |ring: &[Point]| self.cut(edges(&self.split(edges(ring), fineness)), fineness);
        let degrees = map_rings(polygons, chords);
        let plane: Vec<Polygon> =
            degrees.iter().map(|polygon| polygon.map(|point| self.plane.forward(point))).collect();
        let region = Region::new(plane.iter().cloned()).map_err(|cause| ReadError::Invalid {
            place: None,
            cause: cause.moved(|point| self.plane.inverse(point)),
        })?;
        Ok(Followed { degrees, plane, region })
    }

    /// How many chords an edge needs. A chord's sag falls with the square of its length.
    fn steps(&self, edge: Segment, tolerance: f64) -> usize {
        if sag_bound(edge) <= tolerance {
            return 1;
        }
        let chord = Segment(self.plane.forward(edge.0), self.plane.forward(edge.1));
        let sag = |along: f64| self.plane.forward(edge.at(along)).l1_distance(chord.at(along));
        (sag(0.5).max(sag(0.25)) / tolerance).sqrt().ceil() as usize
    }
}

/// The most that an edge strays from its chord, in metres.
///
/// Along an edge of L radians, the point in the plane accelerates by less than 2 R L², and so sags
/// by less than an eighth of that. The rest is a margin, which also covers the L1 norm.
pub(super) fn sag_bound(edge: Segment) -> f64 {
    RADIUS * edge.length().to_radians().powi(2)
}
