//! Two travel directions are L1 after a linear map, so the direct methods serve them too.

use fw_geom::{Norm, Point, Region};
use nalgebra::{Matrix2, Vector2};

use super::{Profiles, Trees, straight};
use crate::driver::Outcome;
use crate::median::Found;
use crate::{Distance, Method, Optimum, SolveError};

/// The median of even demand, unless no direct method fits. Its bound is in the norm.
///
/// `rounding` bounds the error of a mean in the region, and `measure` gives the mean of any site.
pub(crate) fn solve(
    region: &Region,
    (norm, distance): (&Norm<f64>, Distance),
    gap: f64,
    rounding: impl FnOnce() -> f64,
    measure: impl Fn(Point) -> Result<f64, SolveError>,
) -> Option<(Method, Found)> {
    let &[a, b, _, _] = norm.normals() else { return None };
    if distance == Distance::Geodesic && !region.is_tree() {
        return None;
    }
    // max(|a|, |b|) = |a + b| / 2 + |a - b| / 2.
    let map = Matrix2::new(a[0] + b[0], a[1] + b[1], a[0] - b[0], a[1] - b[1]) / 2.0;
    let (back, frame) = (map.try_inverse()?, region.frame());
    let apply =
        |map: &Matrix2<f64>, p: Point| Point::from(<[f64; 2]>::from(map * Vector2::new(p.x, p.y)));
    let parts = region.noded().into_iter().map(|part| part.map(|p| apply(&map, frame.local(p))));
    let image = Region::new(parts).ok()?;
    let place = |point: Point| region.nearest(frame.world(apply(&back, point)));
    let (method, Found { point, optima, outcome }) = match distance {
        Distance::Straight => {
            (Method::AxisMedians, straight::solve(&image, &Profiles::new(&image), gap))
        }
        _ => (Method::TreeMedians, Trees::new(&image)?.solve(|site| measure(place(site))).ok()?),
    };
    // The image's vertices are rounded, by as much more as the map is ill-conditioned.
    let outcome =
        Outcome::proved(outcome.lower_bound - rounding() * map.norm() * back.norm() / 2.0);
    let optima = optima.iter().flat_map(Optimum::points).map(place).map(Optimum::Point).collect();
    Some((method, Found { point: place(point), optima, outcome }))
}
