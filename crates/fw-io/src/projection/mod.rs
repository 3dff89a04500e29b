//! Takes regions in longitude and latitude to a local plane in metres, and answers back.

mod chart;
mod follower;
mod longitudes;
mod nodes;
mod plane;
mod segment;

use std::sync::Arc;

use fw_geom::{Point, Polygon, Region};

use crate::ReadError;
use chart::Chart;
pub(crate) use follower::Follower;
use longitudes::near;
pub(crate) use longitudes::{jump_notice, unwrapped, unwrapped_points};
use nodes::{ROUNDING, crossings};
use plane::Strain;
pub(crate) use plane::{Plane, RADIUS};
pub(crate) use segment::vertices;
use segment::{edges, legs, map_rings};

/// Lambert's azimuthal equal-area projection about a region's middle, with north up there.
///
/// It keeps areas, so evenly spread demand stays evenly spread.
#[derive(Clone, Debug)]
pub struct Projection {
    /// One for all layers that were projected together.
    chart: Arc<Chart>,
    /// Its longitudes run on across the antimeridian.
    degrees: Region,
    strain: Strain,
}

impl Projection {
    /// Replaces a region in degrees, perhaps a feasible set, and some lines with their images in
    /// the plane.
    ///
    /// The plane's strain must be that of the first. `others` are the problem's other vertices and
    /// points. An error has its outline's index.
    pub(crate) fn apply(
        plane: &Plane,
        outlines: &mut [&mut Region],
        lines: &mut [Vec<Point>],
        others: impl Iterator<Item = Point>,
    ) -> Result<Vec<Self>, (usize, ReadError)> {
        let polygons: Vec<&[Polygon]> = outlines.iter().map(|region| region.polygons()).collect();
        let strain = |(index, polygons): (usize, &&[Polygon])| match index {
            0 => Ok(plane.strain),
            _ => plane.strain(polygons).map_err(|error| (index, error)),
        };
        let strains: Vec<_> = polygons.iter().enumerate().map(strain).collect::<Result<_, _>>()?;
        // Where two outlines cross is a corner of where sites may stand, and often the best site.
        let rings = |index: usize| polygons.get(index).into_iter().copied().flatten();
        let sides = |index| rings(index).flat_map(Polygon::rings).flat_map(edges);
        let feasible: Vec<_> = sides(1).chain(lines.iter().flat_map(|line| legs(line))).collect();
        let corners = if feasible.is_empty() { vec![] } else { crossings(sides(0), feasible) };
        let own = polygons.iter().flat_map(|polygons| vertices(polygons));
        let own = own.chain(lines.iter().flatten().copied());
        let mut follower = Follower::new(plane, own.chain(corners).chain(others));
        let (mut chords, mut in_degrees) = (vec![], vec![]);
        for (followed, region) in follower.settle(&polygons)?.into_iter().zip(outlines) {
            chords.push([followed.degrees, followed.plane]);
            in_degrees.push(std::mem::replace(*region, followed.region));
        }
        let followed: Vec<_> = lines.iter().map(|line| follower.line(line)).collect();
        lines.iter_mut().zip(&followed).for_each(|(line, both)| line.clone_from(&both[1]));
        let chart = Arc::new(Chart::new(follower, chords, followed));
        let projection = |(degrees, strain)| Self { chart: Arc::clone(&chart), degrees, strain };
        Ok(in_degrees.into_iter().zip(strains).map(projection).collect())
    }

    pub(crate) fn follower(&self) -> &Follower {
        &self.chart.follower
    }

    pub(crate) fn plane(&self) -> &Plane {
        &self.chart.follower.plane
    }

    /// Where a point that the plane [admits](Plane::admit) goes. One of the region stays in it.
    pub(crate) fn point_to_plane(&self, point: Point, plane: &Region) -> Point {
        let found = self.chart.to_plane(point);
        let has_left = !plane.contains(found) && self.degrees.contains(point);
        if has_left { plane.nearest(found) } else { found }
    }

    /// Where any point in degrees is in the plane. One of the region stays in its image, `plane`.
    ///
    /// # Errors
    /// If it is too far from the region for the plane.
    pub fn to_plane(&self, point: Point, plane: &Region) -> Result<Point, ReadError> {
        Ok(self.point_to_plane(self.plane().admit(point, None)?, plane))
    }

    /// The projection as a PROJ string.
    pub fn definition(&self) -> &str {
        &self.plane().definition
    }

    /// The largest relative error in the length of a short step, at any vertex.
    pub fn distortion(&self) -> f64 {
        self.strain.distortion
    }

    /// The largest angle in degrees between the plane's y axis and true north, at any vertex.
    pub fn rotation(&self) -> f64 {
        self.strain.rotation
    }

    /// The region in degrees. Its longitudes run on past ±180 where it crosses the antimeridian.
    pub fn degrees(&self) -> &Region {
        &self.degrees
    }

    /// The longitude and latitude of a point of the plane, as in [`degrees`](Self::degrees).
    ///
    /// A vertex goes back to exactly where it was, and a point of the boundary onto its edge.
    pub fn to_degrees(&self, point: Point) -> Point {
        self.chart.to_degrees(point)
    }

    /// A path of the plane in degrees. A long leg is curved there, and gets more points.
    pub fn path_to_degrees(&self, path: &[Point]) -> Vec<Point> {
        self.chart.path_to_degrees(path)
    }

    /// Polygons of the plane in degrees, with edges as [paths](Self::path_to_degrees) have them.
    ///
    /// They are valid by the OGC rules. What is too thin to have an area in degrees vanishes.
    pub fn polygons_to_degrees(&self, polygons: &[Polygon]) -> Vec<Polygon> {
        let polygons = map_rings(polygons, |ring| {
            let mut points = self.path_to_degrees(&[ring, &ring[..ring.len().min(1)]].concat());
            points.dedup();
            points.pop();
            points
        });
        // Doubles are coarser in degrees, so corners that were just apart can meet or cross.
        match Region::new(polygons.clone()) {
            Ok(_) => polygons,
            Err(_) => Region::repaired(polygons).map_or(vec![], |region| region.polygons().into()),
        }
    }

    /// Where a site of the plane's region is in degrees, within the region there too.
    ///
    /// The longitude is from -180 to 180, unless that would take it out of the file's range.
    pub fn site_to_degrees(&self, site: Point) -> Point {
        self.wrapped(self.degrees.nearest(self.to_degrees(site)))
    }

    /// As [`site_to_degrees`](Self::site_to_degrees), for a site that is also in another region
    /// of the same [`Layers`](crate::Layers).
    ///
    /// Where no double nearby lies in both, it misses the other by rounding.
    pub fn shared_site_to_degrees(&self, site: Point, other: &Self) -> Point {
        let point = self.degrees.nearest(other.degrees.nearest(self.to_degrees(site)));
        let unit = |value: f64| value.abs().next_up() - value.abs();
        let steps = [0.0, 1.0, -1.0, 2.0, -2.0, 4.0, -4.0];
        let mut nudged = steps.iter().flat_map(|i| {
            steps.map(|j| Point::new(point.x + i * unit(point.x), point.y + j * unit(point.y)))
        });
        let shared = nudged.find(|&p| self.degrees.contains(p) && other.degrees.contains(p));
        self.wrapped(shared.unwrap_or(point))
    }

    /// A point in degrees, with its longitude as a [site](Self::site_to_degrees) has it.
    pub fn wrapped(&self, point: Point) -> Point {
        let bounds = self.degrees.bounds();
        let crosses = |meridian: f64| bounds.min.x < meridian && meridian < bounds.max.x;
        if crosses(180.0) || crosses(-180.0) {
            Point::new(near(point.x, 0.0), point.y)
        } else {
            point
        }
    }

    /// Where a site in degrees stands in the plane's region. One on the boundary stays on it.
    ///
    /// # Errors
    /// The region's nearest point, in degrees, if the site is outside by more than rounding.
    pub fn site_to_plane(&self, site: Point, plane: &Region) -> Result<Point, Point> {
        let point = self.plane().unwrapped(site);
        match self.degrees.nearest(point) {
            within if within.l1_distance(point) <= ROUNDING => {
                Ok(plane.nearest(self.chart.to_plane(point)))
            }
            edge => Err(Point::new(near(edge.x, site.x), edge.y)),
        }
    }
}
