//! A mesh as triangles on welded vertices, and the edges at which they meet.

use std::collections::HashMap;

use super::block::{Block, Tree};
use super::cover::{TwoWay, cover};
use super::error::{Place, SolidError, checked};
use super::triangle::{Triangle, Vertex, facing, shadow, turn};

/// A triangle with area.
#[derive(Clone, Copy)]
pub(super) struct Facet {
    pub(super) corners: [usize; 3],
    pub(super) face: usize,
    /// The corners' indices before welding. Without them, its direction is not the input's either.
    pub(super) given: Option<[usize; 3]>,
}

/// A facet's part in an edge that has no vertex between its ends.
pub(super) struct Hinge {
    /// In rising order.
    pub(super) ends: [usize; 2],
    pub(super) facet: usize,
    /// The facet's corner at which its side begins.
    pub(super) side: usize,
    pub(super) is_rising: bool,
}

#[derive(Default)]
pub(super) struct Surface {
    pub(super) vertices: Vec<Vertex>,
    pub(super) facets: Vec<Facet>,
    ids: HashMap<[u64; 3], usize>,
}

impl Surface {
    /// Welds and triangulates. Faces without area are left out.
    pub(super) fn new(
        vertices: &[Vertex],
        faces: impl IntoIterator<Item: AsRef<[usize]>>,
    ) -> Result<Self, SolidError> {
        let (mut surface, mut is_empty) = (Self::default(), true);
        for (face, given) in faces.into_iter().enumerate() {
            let given = given.as_ref();
            if given.len() < 3 {
                let (place, found) = (Place::Face(face), given.len());
                return Err(SolidError::Corners { place, found, needed: 3 });
            }
            let mut ring = Vec::with_capacity(given.len());
            for &index in given {
                let missing = SolidError::NoSuchVertex { face, index, vertices: vertices.len() };
                let vertex = checked(*vertices.get(index).ok_or(missing)?, Place::Vertex(index))?;
                ring.push((surface.weld(vertex), index));
            }
            surface.add_face(face, ring).ok_or(SolidError::TwistedFace { face })?;
            is_empty = false;
        }
        if is_empty { Err(SolidError::Empty) } else { Ok(surface) }
    }

    pub(super) fn weld(&mut self, vertex: Vertex) -> usize {
        *self.ids.entry(vertex.map(f64::to_bits)).or_insert_with(|| {
            self.vertices.push(vertex);
            self.vertices.len() - 1
        })
    }

    /// `ring` has each corner's welded and given index.
    fn add_face(&mut self, face: usize, mut ring: Vec<(usize, usize)>) -> Option<()> {
        if let [a, b, c] = ring[..] {
            let facet = Facet { corners: [a.0, b.0, c.0], face, given: Some([a.1, b.1, c.1]) };
            self.facets.extend(facing(&self.triangle(&facet)).map(|_| facet));
            return Some(());
        }
        let edges = (0..ring.len()).map(|k| [ring[k].0, ring[(k + 1) % ring.len()].0]);
        let edges: Vec<_> = edges.filter(|[a, b]| a != b).collect();
        ring.sort_unstable();
        let first = self.vertices[ring[0].0];
        let fan = edges.iter().map(|&[a, b]| [first, self.vertices[a], self.vertices[b]]);
        let Some(fallback) = fan.clone().find_map(|triangle| facing(&triangle)) else {
            return Some(());
        };
        let areas = [0, 1, 2].map(|axis| fan.clone().map(|t| shadow(&t, axis)).sum::<f64>().abs());
        // Rounding must not choose between equal shadows, or a face and its reverse could differ.
        let largest = areas.into_iter().fold(0.0, f64::max);
        let axis = (0..3).find(|&axis| areas[axis] > 0.93 * largest).unwrap_or(fallback);
        let triangles = cover(&self.vertices, &edges, axis, TwoWay::Cancel)?;
        for &([a, b, c], winding) in &triangles {
            if winding.abs() != 1 || winding != triangles[0].1 {
                return None;
            }
            let corners = if winding > 0 { [a, b, c] } else { [a, c, b] };
            let given = corners.map(|id| ring[ring.partition_point(|corner| corner.0 < id)].1);
            self.facets.push(Facet { corners, face, given: Some(given) });
        }
        Some(())
    }

    pub(super) fn triangle(&self, facet: &Facet) -> Triangle {
        facet.corners.map(|id| self.vertices[id])
    }

    /// Every side of every facet, cut at the vertices on it so that T-junctions close. They are in
    /// the order of the facets.
    pub(super) fn hinges(&self) -> Vec<Hinge> {
        let tree = Tree::new(self.vertices.iter().map(|&vertex| Block::around([vertex])));
        let mut hinges = Vec::with_capacity(3 * self.facets.len());
        for (facet, Facet { corners, .. }) in self.facets.iter().enumerate() {
            for side in 0..3 {
                let [a, b] = [side, (side + 1) % 3].map(|k| self.vertices[corners[k]]);
                let mut chain = tree.meeting(&Block::around([a, b]));
                chain.retain(|&id| (0..3).all(|axis| turn(a, b, self.vertices[id], axis) == 0));
                let axis = (0..3).find(|&axis| a[axis] != b[axis]).unwrap_or(0);
                let along = |id: usize| self.vertices[id][axis] * (b[axis] - a[axis]).signum();
                chain.sort_by(|&p, &q| along(p).total_cmp(&along(q)));
                hinges.extend(chain.windows(2).map(|link| Hinge {
                    ends: [link[0].min(link[1]), link[0].max(link[1])],
                    facet,
                    side,
                    is_rising: link[0] < link[1],
                }));
            }
        }
        hinges
    }
}

impl Hinge {
    /// Its ends, as its facet runs.
    pub(super) fn directed(&self) -> [usize; 2] {
        if self.is_rising { self.ends } else { [self.ends[1], self.ends[0]] }
    }
}

/// The hinges of one facet, from a list in the order of the facets.
pub(super) fn hinges_of(hinges: &[Hinge], facet: usize) -> &[Hinge] {
    let start = |facet| hinges.partition_point(|hinge| hinge.facet < facet);
    &hinges[start(facet)..start(facet + 1)]
}

/// The hinges at each edge.
pub(super) fn edges(hinges: &[Hinge]) -> Vec<Vec<&Hinge>> {
    let mut sorted: Vec<&Hinge> = hinges.iter().collect();
    sorted.sort_by_key(|hinge| hinge.ends);
    sorted.chunk_by(|a, b| a.ends == b.ends).map(<[_]>::to_vec).collect()
}
