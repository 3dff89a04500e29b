//! Takes coordinates from one system to another.

use std::sync::Arc;

use fw_geom::{Bounds, Point};

use super::datum::Helmert;
use super::definition::Definition;
use super::mapping::Mapping;

/// Systems that agree to so many metres on the data are one.
const NEGLIGIBLE: f64 = 1e-3;

/// From a file's system to the region's. Angles are degrees, and longitude comes first.
#[derive(Clone, Debug)]
pub(crate) struct Conversion {
    ends: [End; 2],
    is_shifted: bool,
}

#[derive(Clone, Debug)]
struct End {
    mapping: Arc<Mapping>,
    /// To WGS 84.
    shift: Helmert,
    /// A full turn if the numbers are angles, and the longitude that results stay near.
    turn: Option<(f64, f64)>,
}

impl End {
    fn new(mapping: Mapping, shift: Helmert, bounds: Bounds) -> Self {
        let middle = Some(bounds.centre().x).filter(|x| x.is_finite()).unwrap_or(0.0);
        let turn = mapping.turn().map(|turn| (turn, middle.clamp(-turn / 2.0, turn / 2.0)));
        Self { mapping: Arc::new(mapping), shift, turn }
    }

    /// The same place, with its longitude within half a turn of another.
    fn beside(&self, point: Point, longitude: f64) -> Point {
        match self.turn {
            Some((turn, _)) if (point.x - longitude).abs() > turn * (0.5 + 1e-12) => {
                Point::new(point.x - turn * ((point.x - longitude) / turn).round(), point.y)
            }
            _ => point,
        }
    }
}

/// What it takes to bring a file to a region.
pub(crate) struct Route {
    /// Unless the numbers can stay as they are.
    pub(crate) conversion: Option<Conversion>,
    /// How far the datum shift may be off, in metres. `None` if the shift is missing.
    pub(crate) error: Option<f64>,
    /// The region's size in metres.
    pub(crate) size: f64,
}

impl Route {
    /// The file comes first, and then the region, each with the box around its numbers.
    ///
    /// The error says which of the two cannot be computed, and why.
    pub(super) fn new(
        systems: [&Definition; 2],
        bounds: [Bounds; 2],
    ) -> Result<Self, (usize, String)> {
        let [file, region] = systems;
        let mappings = systems.map(Mapping::new);
        let place = |end: usize| {
            let middle = Some(bounds[end].centre()).filter(|middle| middle.is_finite())?;
            Some(mappings[end].as_ref().ok()?.to_angles(middle)?.map(f64::to_degrees))
        };
        let origin = || {
            let (projection, datum) = region.projection.as_ref().zip(region.datum.as_ref())?;
            Some([datum.meridian + projection.get("lon_0"), projection.get("lat_0")])
        };
        let at = place(1).or_else(|| place(0)).or_else(origin).unwrap_or_default();
        let passage = file.datum.as_ref().zip(region.datum.as_ref()).map(|(a, b)| a.passage(b, at));
        let (shifts, error) = passage.map_or((None, Some(0.0)), |own| (own.shifts, own.error));
        let size = bounds[1].size() * mappings[1].as_ref().map_or(region.scale(), Mapping::metres);
        if shifts.is_none() && file.has_terms_of(region) {
            return Ok(Self { conversion: None, error, size });
        }
        let [from, to] = mappings;
        let mappings = [from.map_err(|cause| (0, cause))?, to.map_err(|cause| (1, cause))?];
        let conversion = Conversion::new(mappings, shifts, bounds);
        let extent = if bounds[0] == Bounds::EMPTY { bounds[1] } else { bounds[0] };
        Ok(Self { conversion: Some(conversion).filter(|own| own.moves(extent)), error, size })
    }
}

impl Conversion {
    pub(super) fn new(
        [from, to]: [Mapping; 2],
        shifts: Option<[Helmert; 2]>,
        bounds: [Bounds; 2],
    ) -> Self {
        let [first, second] = shifts.unwrap_or_default();
        let ends = [End::new(from, first, bounds[0]), End::new(to, second, bounds[1])];
        Self { ends, is_shifted: shifts.is_some() }
    }

    /// Whether it does anything to the numbers in a box. Where it fails, it may.
    fn moves(&self, bounds: Bounds) -> bool {
        let ([_, to], steps) = (&self.ends, [0.0, 0.3, 0.7, 1.0]);
        let mix = |low: f64, high: f64, share: f64| low + share * (high - low);
        let stays = |across: f64, up: f64| {
            let Bounds { min, max } = bounds;
            let point = Point::new(mix(min.x, max.x, across), mix(min.y, max.y, up));
            let moved = self.forward(point).map(|own| to.beside(own, point.x).l1_distance(point));
            moved.is_some_and(|moved| moved * to.mapping.metres() <= NEGLIGIBLE)
        };
        !steps.iter().all(|&across| steps.iter().all(|&up| stays(across, up)))
    }

    fn between(&self, from: &End, to: &End, point: Point) -> Option<Point> {
        let mut angles = from.mapping.to_angles(point)?;
        if self.is_shifted {
            let geocentric = from.shift.forward(from.mapping.ellipsoid.to_geocentric(angles));
            angles = to.mapping.ellipsoid.to_angles(to.shift.inverse(geocentric));
        }
        let point = to.mapping.to_numbers(angles)?;
        Some(to.turn.map_or(point, |(_, middle)| to.beside(point, middle)))
    }

    /// `None` where the systems do not reach.
    pub(crate) fn forward(&self, point: Point) -> Option<Point> {
        self.between(&self.ends[0], &self.ends[1], point)
    }

    pub(crate) fn inverse(&self, point: Point) -> Option<Point> {
        self.between(&self.ends[1], &self.ends[0], point)
    }

    /// The opposite conversion.
    pub(crate) fn reversed(&self) -> Self {
        let [from, to] = self.ends.clone();
        Self { ends: [to, from], ..*self }
    }

    /// A path whose legs are straight in the file's system, with enough points to follow them to a
    /// millionth of `size`, which is in the file's numbers. A leg gets the same points either way.
    pub(crate) fn path(&self, points: &[Point], size: f64) -> Option<Vec<Point>> {
        let (mut path, mut last) = (Vec::with_capacity(points.len()), None::<Stop>);
        for &given in points {
            let given = last.map_or(given, |last| self.ends[0].beside(given, last.0.x));
            let next = (given, self.forward(given)?);
            if let Some(last) = last {
                let (start, is_backward) = (path.len(), (given.x, given.y) < (last.0.x, last.0.y));
                self.refine(
                    if is_backward { [next, last] } else { [last, next] },
                    size,
                    &mut path,
                )?;
                if is_backward {
                    path[start..].reverse();
                }
            }
            path.push(next.1);
            last = Some(next);
        }
        Some(path)
    }

    /// Adds the points that a leg needs between its ends.
    fn refine(&self, [from, to]: [Stop; 2], size: f64, path: &mut Vec<Point>) -> Option<()> {
        let (dx, dy) = (to.0.x - from.0.x, to.0.y - from.0.y);
        // No map bends so short a leg by as much, short of a pole. This also ends the halving.
        let length = dx.hypot(dy);
        if length <= 1e-3 * size || length * self.ends[0].mapping.metres() < 1.0 {
            return Some(());
        }
        let stop = |share: f64| {
            let given = Point::new(from.0.x + share * dx, from.0.y + share * dy);
            Some((given, self.forward(given)?))
        };
        let offset = |stop: Stop| {
            let point = self.ends[1].beside(stop.1, from.1.x);
            (point.x - from.1.x, point.y - from.1.y)
        };
        let (x, y) = offset(to);
        let is_close = |(own_x, own_y): (f64, f64)| {
            (x * own_y - y * own_x).abs() * length <= 0.7e-6 * size * (x * x + y * y)
        };
        // A leg that bends both ways is straight in the middle.
        let middle = stop(0.5)?;
        if !is_close(offset(middle)) || !is_close(offset(stop(0.25)?)) {
            self.refine([from, middle], size, path)?;
            path.push(middle.1);
            self.refine([middle, to], size, path)?;
        }
        Some(())
    }
}

/// A point in the file's numbers, and in the region's.
type Stop = (Point, Point);
