//! Where to take the next plane, and what the planes so far show.

use fw_geom::convex::{Convex, HalfPlane};
use fw_geom::{Bounds, Point};

use crate::parts::node::Cut;
use crate::parts::{PieceId, Site};

/// On so many fragments, planes are compared with care.
pub(super) const FEW: usize = 16;

/// Where on some fragments the planes allow the least mean, and that bound.
pub(super) fn lowest(fragments: &[(PieceId, Convex)], cuts: &[Cut]) -> Option<(Site, f64)> {
    let floor = |(piece, fragment): &(PieceId, Convex)| {
        let (point, value) = least_highest(fragment, cuts, fragments.len() <= FEW)?;
        Some(((*piece, point), value))
    };
    fragments.iter().filter_map(floor).min_by(|a, b| a.1.total_cmp(&b.1))
}

/// Where on a polygon the highest of the planes is least, and that value; or with less care, a
/// lower one.
pub(super) fn least_highest(
    polygon: &Convex,
    cuts: &[Cut],
    is_careful: bool,
) -> Option<(Point, f64)> {
    let mut part = Convex::default();
    let least = cuts.iter().filter_map(|Cut { plane, .. }| {
        part.reset(polygon.corners().iter().copied());
        for other in cuts.iter().filter(|_| is_careful).map(|cut| cut.plane) {
            let normal = [0, 1].map(|axis| plane.normal[axis] - other.normal[axis]);
            let origin = polygon.corners()[0];
            part.clip(HalfPlane { origin, value: plane.at(origin) - other.at(origin), normal });
        }
        part.corners()
            .iter()
            .map(|&corner| (corner, plane.at(corner)))
            .min_by(|a, b| a.1.total_cmp(&b.1))
    });
    let order = |a: &(Point, f64), b: &(Point, f64)| a.1.total_cmp(&b.1);
    if is_careful { least.min_by(order) } else { least.max_by(order) }
}

/// The fragments' centre of mass, or a point well inside the nearest fragment.
pub(super) fn centre(fragments: &[(PieceId, Convex)]) -> Option<Site> {
    // Segments and points have no mass.
    let corners = fragments.iter().flat_map(|fragment| fragment.1.corners()).copied();
    let (mut mass, mut centre) = (0.0, Bounds::around(corners).centre());
    for (_, fragment) in fragments.iter().filter(|fragment| fragment.1.area() > 0.0) {
        mass += fragment.area();
        centre = centre.towards(fragment.centroid(), fragment.area() / mass);
    }
    let distances =
        fragments.iter().map(|(piece, fragment)| (fragment.distance(centre), *piece, fragment));
    let (distance, piece, fragment) = distances.min_by(|a, b| a.0.total_cmp(&b.0))?;
    Some((
        piece,
        if distance == 0.0 || fragment.corners().len() <= 2 {
            fragment.nearest(centre)
        } else {
            fragment.nearest(centre).towards(fragment.centre(), 0.3)
        },
    ))
}
