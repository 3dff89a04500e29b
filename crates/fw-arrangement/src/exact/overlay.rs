//! The overlay of Lemma 9.

use fw_geom::Bounds;
use fw_geom::exact::{ExactConvex, ExactPoint, ExactRegion};
use fw_spm::graph::DoorGraph;
use fw_spm::{DoorSearch, MapError, PathFinder};
use rayon::prelude::*;

use super::error::{ArrangementError, check_size};
use super::planar::{Planar, convex_parts, merged, rough_bounds};
use super::segments::{Ends, boundary, chords, watersheds};

const MAX_VERTICES: usize = 300;
const MAX_SEGMENTS: usize = 20_000;

/// The subdivision of a region by the watersheds of every vertex's map and the horizontal and
/// vertical chords through its vertices. All of it is exact.
///
/// The mean distance need not be one cubic on a face; see [`Arrangement`](crate::Arrangement).
#[derive(Clone, Debug)]
pub struct Overlay<'a> {
    pub(super) region: &'a ExactRegion,
    segments: Vec<Segment>,
    counts: [usize; 3],
    faces: Vec<Face>,
    /// The faces in each trapezoid. The vertical chords keep each face within one.
    pub(super) by_trapezoid: Vec<Vec<usize>>,
}

/// What a segment of the overlay is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SegmentKind {
    /// Part of the region's boundary.
    Boundary,
    /// A horizontal or vertical chord through a vertex.
    Chord,
    /// A watershed in the map of some vertex.
    Watershed,
}

/// A maximal segment of one kind.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Segment {
    ends: Ends,
    kind: SegmentKind,
}

/// A connected part of the region that no segment passes through.
#[derive(Clone, Debug)]
pub struct Face {
    boundary: Vec<ExactPoint>,
    neighbours: Vec<usize>,
    /// In grid coordinates.
    pub(super) parts: Vec<ExactConvex>,
    bounds: Bounds,
}

impl<'a> Overlay<'a> {
    /// The overlay of a connected region.
    ///
    /// # Errors
    /// If the region has separate parts, more than 300 vertices, or too many segments or crossings.
    pub fn new(region: &'a ExactRegion) -> Result<Self, ArrangementError> {
        Self::with_finder(region, &DoorSearch::default())
    }

    /// As [`new`](Self::new), with distances from another algorithm.
    ///
    /// # Errors
    /// As `new`, or if the finder leaves a bend out.
    pub fn with_finder(
        region: &'a ExactRegion,
        finder: &impl PathFinder,
    ) -> Result<Self, ArrangementError> {
        let placed = |error: MapError| error.moved(|point| region.rounded(point));
        let graph = DoorGraph::new(region.grid()).and_then(DoorGraph::on_grid).map_err(placed)?;
        check_size("vertices", region.grid().vertex_count(), MAX_VERTICES)?;
        let sources: Vec<_> = graph.vertices().filter(|_| !graph.region().is_tree()).collect();
        let ridges = sources
            .into_par_iter()
            .map(|(trapezoid, point)| watersheds(&graph, finder, trapezoid, point));
        let ridges = ridges.collect::<Result<Vec<_>, _>>().map_err(placed)?.concat();
        let edges = boundary(graph.decomposition());
        let kinds = [
            (SegmentKind::Boundary, merged(edges.clone())),
            (SegmentKind::Chord, merged(chords(&graph))),
            (SegmentKind::Watershed, merged(ridges)),
        ];
        let all = merged(kinds.iter().flat_map(|kind| kind.1.clone()));
        check_size("segments", all.len(), MAX_SEGMENTS)?;
        let planar = Planar::new(&all)?;

        let segment = |kind, ends: &Ends| Segment {
            ends: ends.each_ref().map(|end| region.to_world(end)),
            kind,
        };
        let segments = kinds
            .iter()
            .flat_map(|(kind, all)| all.iter().map(|ends| segment(*kind, ends)))
            .collect();
        let counts = [all.len(), planar.vertices.len(), planar.tails.len() / 2];
        let by_trapezoid = vec![vec![]; graph.decomposition().trapezoids().len()];
        let mut overlay = Self { region, segments, counts, faces: vec![], by_trapezoid };
        overlay.add_faces(&planar, &edges);
        Ok(overlay)
    }

    fn add_faces(&mut self, planar: &Planar, edges: &[Ends]) {
        let mut is_outside = vec![false; planar.tails.len()];
        edges
            .iter()
            .filter_map(|[a, b]| planar.leaving(b, a))
            .for_each(|half| is_outside[half] = true);
        let mut cycles = planar.cycles();
        cycles.retain(|cycle| !cycle.iter().any(|&half| is_outside[half]));

        let region = self.region;
        let faces = cycles.into_par_iter().filter_map(|cycle| {
            let ring: Vec<_> =
                cycle.iter().map(|&half| planar.vertices[planar.tails[half]].clone()).collect();
            let (parts, bounds) = (convex_parts(&ring), rough_bounds(&ring));
            let trapezoid = *region.trapezoids_at(&parts.first()?.inner_point()).first()?;
            let boundary = ring.iter().map(|point| region.to_world(point)).collect();
            Some((cycle, trapezoid, Face { boundary, neighbours: vec![], parts, bounds }))
        });
        let mut face_of = vec![None; planar.tails.len()];
        for (cycle, trapezoid, face) in faces.collect::<Vec<_>>() {
            cycle.into_iter().for_each(|half| face_of[half] = Some(self.faces.len()));
            self.by_trapezoid[trapezoid].push(self.faces.len());
            self.faces.push(face);
        }
        for (half, &face) in face_of.iter().enumerate() {
            if let Some((face, other)) =
                face.zip(face_of[half ^ 1]).filter(|(face, other)| face != other)
            {
                self.faces[face].neighbours.push(other);
            }
        }
        for Face { neighbours, .. } in &mut self.faces {
            neighbours.sort_unstable();
            neighbours.dedup();
        }
    }

    /// The maximal segments of each kind. Segments of different kinds may overlap.
    pub fn segments(&self) -> &[Segment] {
        &self.segments
    }

    /// The number of maximal segments, whatever their kinds.
    pub fn segment_count(&self) -> usize {
        self.counts[0]
    }

    /// The number of points at which segments end or meet.
    pub fn vertex_count(&self) -> usize {
        self.counts[1]
    }

    /// The number of stretches between those points.
    pub fn edge_count(&self) -> usize {
        self.counts[2]
    }

    /// The faces within the region.
    pub fn faces(&self) -> &[Face] {
        &self.faces
    }

    /// The index of a face that holds the point, unless the point is outside the region.
    pub fn locate(&self, point: &ExactPoint) -> Option<usize> {
        self.faces_at(&self.region.to_grid(point)).first().copied()
    }

    /// Every face that holds a point in grid coordinates.
    pub(super) fn faces_at(&self, point: &ExactPoint) -> Vec<usize> {
        let near = rough_bounds([point]);
        let holds = |face: &Face| {
            face.bounds.meets(near) && face.parts.iter().any(|part| part.contains(point))
        };
        let candidates = self
            .region
            .trapezoids_at(point)
            .into_iter()
            .flat_map(|trapezoid| &self.by_trapezoid[trapezoid]);
        candidates.copied().filter(|&face| holds(&self.faces[face])).collect()
    }
}

impl Segment {
    /// Its ends, in order.
    pub fn ends(&self) -> &[ExactPoint; 2] {
        &self.ends
    }

    /// What it is.
    pub fn kind(&self) -> SegmentKind {
        self.kind
    }
}

impl Face {
    /// The vertices around it, anticlockwise.
    pub fn boundary(&self) -> &[ExactPoint] {
        &self.boundary
    }

    /// The indices of the faces that share an edge with it, in order.
    pub fn neighbours(&self) -> &[usize] {
        &self.neighbours
    }
}
