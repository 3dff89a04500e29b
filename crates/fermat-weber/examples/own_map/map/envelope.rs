//! The lower envelope of the distances through each root, by clipping convex polygons.

use fermat_weber::map::{Bounds, Convex, HalfPlane, Norm, Root, RootId};
use fermat_weber::{Point, Polygon};

use super::sight::View;

/// The part of a wedge in one sector of the norm. The distance through its root is linear there.
struct Patch {
    root: RootId,
    shape: Convex,
    bounds: Bounds,
    /// They come from the input. The sides of `shape` are rounded, and a short one may point anywhere.
    sides: [HalfPlane; 5],
    /// The distance is `constant + gradient · point`.
    constant: f64,
    gradient: [f64; 2],
}

/// Convex cells, each with its root. Those thinner than `hair` are left out.
pub fn cells(
    roots: &[Root],
    views: &[&View],
    norm: &Norm<f64>,
    hair: f64,
) -> Vec<(RootId, Polygon)> {
    let mut patches = vec![];
    for id in RootId::up_to(roots.len()) {
        add_patches(id, &roots[id], views[id], norm, &mut patches);
    }
    patches.retain(|patch| is_wide(&patch.shape, hair));
    let mut cells = vec![];
    for patch in &patches {
        let mut left = vec![patch.shape.clone()];
        for rival in &patches {
            if rival.root != patch.root
                && rival.bounds.meets(patch.bounds)
                && let Some(loss) = patch.loss_to(rival)
            {
                let lost: Vec<HalfPlane> = [loss].into_iter().chain(rival.sides).collect();
                left = left.into_iter().flat_map(|part| without(part, &lost, hair)).collect();
            }
            if left.is_empty() {
                break;
            }
        }
        cells.extend(left.iter().map(|part| (patch.root, Polygon::new(part.corners().to_vec()))));
    }
    cells
}

fn add_patches(id: RootId, root: &Root, view: &View, norm: &Norm<f64>, patches: &mut Vec<Patch>) {
    let (eye, normals) = (root.point, norm.normals());
    for (sector, &[x, y]) in normals.iter().enumerate() {
        // A sector is where its linear function exceeds those of its two neighbours.
        let [before, after] = [normals.len() - 1, 1].map(|step| {
            let other = normals[(sector + step) % normals.len()];
            HalfPlane::through(eye, [x - other[0], y - other[1]])
        });
        for wedge in &view.wedges {
            let mut shape = Convex::new(wedge.corners(eye));
            shape.clip(before);
            shape.clip(after);
            let [first, last] = wedge.rays.map(|ray| HalfPlane::left_of(eye, ray));
            let edge = HalfPlane::left_of(wedge.edge[0], wedge.edge[1]);
            patches.push(Patch {
                root: id,
                bounds: shape.bounds(),
                shape,
                sides: [first, last.flipped(), edge, before, after],
                constant: root.distance - x * eye.x - y * eye.y,
                gradient: [x, y],
            });
        }
    }
}

impl Patch {
    /// Where a rival's function is the lower, if anywhere on this patch.
    fn loss_to(&self, rival: &Self) -> Option<HalfPlane> {
        let normal = [0, 1].map(|axis| self.gradient[axis] - rival.gradient[axis]);
        let loss =
            HalfPlane { origin: Point::default(), value: self.constant - rival.constant, normal };
        let loses = match normal == [0.0, 0.0] {
            // In a polygonal norm, two roots can tie over a whole area. The earlier takes it.
            true => (rival.constant, rival.root) < (self.constant, self.root),
            false => self.shape.corners().iter().any(|&corner| loss.at(corner) > 0.0),
        };
        loses.then_some(loss)
    }
}

/// Convex polygons that make up what is not in all of the half-planes.
fn without(shape: Convex, halves: &[HalfPlane], hair: f64) -> Vec<Convex> {
    let (mut common, mut parts) = (shape.clone(), vec![]);
    for &half in halves {
        let mut outside = common.clone();
        if common.clip(half) {
            if !is_wide(&common, hair) {
                return vec![shape];
            }
            outside.clip(half.flipped());
            parts.extend(is_wide(&outside, hair).then_some(outside));
        }
    }
    parts
}

fn is_wide(shape: &Convex, hair: f64) -> bool {
    !shape.is_empty() && shape.area() > hair * shape.bounds().size()
}
