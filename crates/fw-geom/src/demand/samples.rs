//! Densities that are linear on the Delaunay triangles of sample points.

use spade::{DelaunayTriangulation, HasPosition, Point2, Triangulation, mitigate_underflow};

use super::error::DemandError;
use super::piece::DemandPiece;
use crate::convex::directed;
use crate::decomposition::Frame;
use crate::number::{Linear, dot, left, minus};
use crate::{Bounds, Point, rounding};

struct Sample {
    /// Scaled into the range that the triangulation takes.
    position: Point2<f64>,
    at: [f64; 2],
    density: f64,
}

impl HasPosition for Sample {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.position
    }
}

/// The triangles, in coordinates from the point that comes with them.
pub(super) fn triangles(
    mut samples: Vec<(Point, f64)>,
) -> Result<(Point, Vec<DemandPiece<f64>>), DemandError> {
    // In order, so that where four lie on a circle the order in the file does not pick the
    // diagonal.
    samples.sort_by(|a, b| a.0.lexicographic(&b.0));
    samples.dedup();
    if let Some(pair) = samples.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        return Err(DemandError::TwoSamples { at: pair[0].0 });
    }
    let bounds = Bounds::around(samples.iter().map(|sample| sample.0));
    let (frame, flat) = (Frame::new(bounds), DemandError::FlatSamples { samples: samples.len() });
    let unit = 2f64.powi(bounds.size().log2().clamp(-500.0, 500.0) as i32);
    let sample = |&(point, density): &(Point, f64)| {
        let at = frame.local(point);
        let position = mitigate_underflow(Point2::new(at.x / unit, at.y / unit));
        Sample { position, at: at.into(), density }
    };
    let mesh =
        DelaunayTriangulation::<Sample>::bulk_load_stable(samples.iter().map(sample).collect());
    let mesh = mesh.map_err(|_| flat.clone())?;
    let faces = mesh.inner_faces().filter_map(|face| {
        let vertices = face.vertices();
        let [a, b, c] = vertices.each_ref().map(|vertex| vertex.data());
        let (u, v) = (minus(&b.at, &a.at), minus(&c.at, &a.at));
        let (twice_area, rises) =
            (dot(&left(&u), &v), [b.density - a.density, c.density - a.density]);
        let sides: f64 = u.iter().chain(&v).map(|length| length.abs()).sum();
        // Nearly collinear points on the hull make slivers, whose slope would be only rounding.
        (twice_area > rounding::flat_triangle(unit, sides)).then(|| {
            let normal = [dot(&rises, &[v[1], -u[1]]), dot(&rises, &[-v[0], u[0]])];
            let normal = normal.map(|slope: f64| slope / twice_area);
            let density = Linear { constant: a.density - dot(&normal, &a.at), normal };
            (
                DemandPiece { corners: directed(&[a.at, b.at, c.at]), density },
                rises != [0.0; 2] || a.density > 0.0,
            )
        })
    });
    let faces: Vec<(DemandPiece<f64>, bool)> = faces.collect();
    if faces.is_empty() {
        return Err(flat);
    }
    let pieces = faces.into_iter().filter_map(|(piece, has_demand)| has_demand.then_some(piece));
    Ok((frame.world(Point::default()), pieces.collect()))
}
