//! A builder's roots, checked, as the points from which wavelets spread.

use fw_geom::decomposition::Heading;
use fw_geom::number::{dot, minus};
use fw_geom::{MAX_COORDINATE, Norm, Point};

use super::starts::Start;
use crate::wavelets::Departure;
use crate::wavelets::field::Term;
use crate::{CellMap, MapError, MapFault, MapSource, Root, RootId};

/// A root, measured from where its source truly stands.
#[derive(Clone, Copy)]
pub(super) struct Apex {
    pub(super) point: Point,
    distance: f64,
    path: Path,
}

/// How the path to an apex begins.
#[derive(Clone, Copy)]
enum Path {
    /// It has not left this site yet.
    At(usize),
    Left(Departure),
}

impl Path {
    /// How it begins if it goes on in a sector.
    fn onward(self, sector: usize) -> Departure {
        match self {
            Self::At(site) => Departure::straight(site, sector),
            Self::Left(departure) if departure.sector() == sector => departure,
            Self::Left(departure) => departure.bent(),
        }
    }
}

impl Apex {
    /// The length of the path that goes straight on to a point.
    pub(super) fn distance_to(&self, norm: &Norm<f64>, point: Point) -> f64 {
        self.distance + norm.length(&minus(&point.into(), &self.point.into()))
    }

    /// The end of that path.
    fn step_to(&self, norm: &Norm<f64>, point: Point) -> Self {
        if point == self.point {
            return *self;
        }
        let step = minus(&point.into(), &self.point.into());
        let length = |sector: &usize| dot(&norm.normals()[*sector], &step);
        let sectors = 0..norm.normals().len();
        let sector = sectors.max_by(|a, b| length(a).total_cmp(&length(b))).unwrap_or(0);
        let path = Path::Left(self.path.onward(sector));
        Self { point, distance: self.distance + length(&sector), path }
    }

    /// The wavelet of the paths from here through a stretch of the wall at `x`.
    ///
    /// A sector that meets the stretch goes on unchanged. Any other begins at the nearer end.
    pub(super) fn through(
        &self,
        norm: &Norm<f64>,
        heading: Heading,
        x: f64,
        span: [f64; 2],
    ) -> Vec<Term<f64>> {
        let is_beyond = heading.sign() * (self.point.x - x) > 0.0;
        let apex = if is_beyond { self.step_to(norm, Point::new(x, self.point.y)) } else { *self };
        let [low, high] = span.map(|y| Point::new(x, y));
        let rise = |place: usize, end: Point| {
            let turn = minus(norm.normal(heading, place + 1), norm.normal(heading, place));
            dot(&turn, &minus(&end.into(), &apex.point.into()))
        };
        // A sector that only touches an end counts as meeting the stretch.
        let top = norm.fan() - 1;
        let first = (0..top).find(|&place| rise(place, low) <= 0.0).unwrap_or(top);
        let last = (first..top).rfind(|&place| rise(place, high) >= 0.0).map_or(first, |p| p + 1);
        let [low, high] = [low, high].map(|end| apex.step_to(norm, end));
        let term = |place: usize| {
            let (from, is_bent) = match place {
                _ if place < first => (&low, true),
                _ if place > last => (&high, true),
                _ => (&apex, false),
            };
            let departure = from.path.onward(norm.sector(heading, place));
            Term {
                value: from.distance - dot(norm.normal(heading, place), &from.point.into()),
                departure: if is_bent { departure.bent() } else { departure },
            }
        };
        (0..=top).map(term).collect()
    }
}

/// Whether a point is finite, and small enough for products of its coordinates to be so.
pub(super) fn is_in_range(point: Point) -> bool {
    point.x.abs() <= 2.0 * MAX_COORDINATE && point.y.abs() <= 2.0 * MAX_COORDINATE
}

/// One for each root of the map, which was asked for `sources` in place of `starts`.
///
/// The distances are summed anew along the tree, which undoes the sources' steps inside.
pub(super) fn apexes(
    map: &CellMap,
    sources: &[MapSource],
    starts: &[Start],
    (norm, unit): (&Norm<f64>, f64),
    tolerance: f64,
) -> Result<Vec<Apex>, MapError> {
    let (roots, fault) = (map.roots(), |fault, point| Err(MapError::malformed(fault, point)));
    let given = roots.iter().take_while(|root| root.predecessor.is_none());
    if !given.map(|root| MapSource::new(root.point, root.distance)).eq(sources.iter().copied()) {
        return fault(MapFault::OtherSources, sources[0].point);
    }
    let place = |root: &Root| if is_in_range(root.point) { root.point } else { sources[0].point };
    let mut apexes = vec![None; roots.len()];
    for (apex, &Start { point, offset, site, .. }) in apexes.iter_mut().zip(starts) {
        *apex = Some(Apex { point, distance: offset, path: Path::At(site) });
    }
    let mut chain = vec![];
    for mut id in RootId::up_to(roots.len()) {
        // Up the tree to a root that is known, then down again.
        let mut apex = loop {
            match (apexes[id], roots[id].predecessor.filter(|id| id.index() < roots.len())) {
                (Some(apex), _) => break apex,
                (None, None) => return fault(MapFault::NoSuchRoot, place(&roots[id])),
                _ if chain.len() == roots.len() => {
                    return fault(MapFault::Cycle, place(&roots[id]));
                }
                (None, Some(predecessor)) => chain.push(std::mem::replace(&mut id, predecessor)),
            }
        };
        while let Some(next) = chain.pop() {
            let (from, to) = (&roots[id], &roots[next]);
            if !is_in_range(to.point) {
                return fault(MapFault::OutOfRange, from.point);
            }
            let step = norm.length(&minus(&to.point.into(), &from.point.into()));
            let excess = (to.distance - from.distance) / unit - step;
            if !(-tolerance..=tolerance).contains(&excess) {
                return fault(MapFault::WrongDistance, to.point);
            }
            (id, apex) = (next, apex.step_to(norm, to.point));
            apexes[id] = Some(apex);
        }
    }
    Ok(apexes.into_iter().flatten().collect())
}
