//! The mean distance in any metric and over any demand, and what each site serves.

use std::fmt;

use fw_arrangement::local::LocalCubic;
use fw_geom::convex::{Convex, directed};
use fw_geom::decomposition::TrapezoidId;
use fw_geom::demand::{DemandIndex, DemandPiece, Moments, ShareSum};
use fw_geom::number::Linear;
use fw_geom::{Metric, Point, rounding};
use fw_spm::MapError;
use fw_spm::corridors::CorridorGraph;
use fw_spm::wavelets::{Part, Splitter, SwappedMap, WaveletField, WaveletSource};

use super::maps::{Around, Finder, Maps, Swapped};
use super::{FeasibleSet, Gauge, Instance, PieceId, Position, Share, euclid};
use crate::{Distance, SolveError};

/// How many ways to put sites on the sides of pinches are tried at most.
const MAX_CHOICES: usize = 1 << 12;

/// An instance with its metric and its maps.
#[derive(Clone)]
pub struct Objective<'a> {
    instance: &'a Instance<'a>,
    gauge: Gauge,
    maps: Maps<'a>,
}

impl<'a> Objective<'a> {
    pub(crate) fn new(instance: &'a Instance<'a>, gauge: Gauge, finder: &'a dyn Finder) -> Self {
        Self { instance, gauge, maps: Maps::Finder(finder) }
    }

    /// The same with another map, which is prepared for the metric that the gauge is of.
    pub(crate) fn swapped(self, swapped: &'a Swapped, metric: &Metric) -> Result<Self, MapError> {
        if self.instance.distance() == Distance::Straight {
            return Ok(self);
        }
        let prepared = swapped.prepare(self.instance.graph(), metric)?;
        Ok(Self { maps: Maps::Swapped(swapped, prepared), ..self })
    }

    /// For a Euclidean metric, the same problem in the polygon that takes half of `gap`. Any other
    /// stays as it is.
    ///
    /// # Errors
    /// If a swapped map cannot be prepared for it.
    pub fn polygonal(&self, gap: f64) -> Result<Self, MapError> {
        let Some(metric) = Metric::euclidean_within(gap).ok().filter(|_| self.gauge.is_euclidean())
        else {
            return Ok(self.clone());
        };
        let polygonal = Self { gauge: Gauge::polygonal(&metric), ..self.clone() };
        match self.maps {
            Maps::Swapped(swapped, _) => polygonal.swapped(swapped, &metric),
            Maps::Finder(_) => Ok(polygonal),
        }
    }

    /// Lends the same objective for demand at some weighted points, with sites anywhere. Each point
    /// comes with the trapezoids of its group of demand.
    ///
    /// `None` under mixed distance, and where some part of the region needs a site of its own.
    pub fn on_points<T>(
        &self,
        points: &[(&[TrapezoidId], Point, f64)],
        work: impl FnOnce(&Objective) -> T,
    ) -> Option<T> {
        let (region, distance) = (self.instance.region(), self.instance.distance());
        if distance == Distance::Mixed || !self.instance.needs().is_empty() {
            return None;
        }
        let piece = |&(trapezoids, at, weight): &(&[TrapezoidId], Point, f64)| {
            let (corners, density) = (directed(&[at.into()]), Linear::level(weight));
            (trapezoids.to_vec(), DemandPiece { corners, density })
        };
        let demand = DemandIndex::new(points.iter().map(piece).collect());
        let instance =
            Instance::of(FeasibleSet::new(region, None, None), Some((demand, 0.0)), distance);
        Some(work(&Objective { instance: &instance, ..self.clone() }))
    }

    /// All but the metric.
    pub fn instance(&self) -> &'a Instance<'a> {
        self.instance
    }

    /// The metric.
    pub fn gauge(&self) -> &Gauge {
        &self.gauge
    }

    /// The path finder, unless a whole map is swapped in.
    pub(crate) fn finder(&self) -> Option<&'a dyn Finder> {
        if let Maps::Finder(finder) = self.maps { Some(finder) } else { None }
    }

    /// Whether the maps are the built-in ones, and the gauge is the problem's own metric.
    pub(crate) fn may_fold(&self) -> bool {
        self.finder().is_some_and(Finder::is_built_in) && !self.gauge.is_euclidean()
    }

    /// What gives folded maps, where the problem allows them.
    pub(crate) fn corridors(&self) -> Option<&'a CorridorGraph<'a>> {
        self.may_fold().then(|| self.instance.corridors(&self.gauge.norm)).flatten()
    }

    /// A bound on the rounding error of a [`mean`](Self::mean).
    pub fn rounding(&self) -> f64 {
        self.instance.rounding() + self.swapped_rounding()
    }

    fn swapped_rounding(&self) -> f64 {
        if self.finder().is_some() { 0.0 } else { SwappedMap::rounding(self.instance.graph()) }
    }

    /// How much later each site starts than the one before it, so that ties go to the earlier.
    pub fn delay(&self) -> f64 {
        rounding::delay(self.instance.size(), self.instance.graph().noise())
    }

    /// The same for sites that may all lie far outside. Only those about as near as the nearest
    /// serve any demand, so the nearest decides.
    pub fn delay_among(&self, sites: &[Position]) -> f64 {
        let outside = |site: &Position| self.instance.extent().clamp(site.1).l1_distance(site.1);
        let nearest = sites.iter().map(outside).reduce(f64::min).unwrap_or(0.0);
        self.delay() + rounding::delay(2.0 * nearest, 0.0)
    }

    /// The distance from the nearest of some sources.
    ///
    /// # Errors
    /// If the path finder or the swapped map fails.
    pub fn spread(&self, sources: Vec<WaveletSource<f64>>) -> Result<WaveletField<f64>, MapError> {
        match &self.maps {
            Maps::Finder(finder) => {
                finder.wavelets(self.instance.domain(), &self.gauge.norm, sources)
            }
            Maps::Swapped(_, map) => map.field(self.instance.domain(), sources),
        }
    }

    /// The distance from the nearest of some points, each starting `delay` after the one before.
    ///
    /// # Errors
    /// As [`spread`](Self::spread).
    pub fn field(&self, sites: &[Position], delay: f64) -> Result<WaveletField<f64>, MapError> {
        let source = |(index, &(trapezoid, point)): (usize, &Position)| {
            let start = index as f64 * delay;
            WaveletSource::point(&self.gauge.norm, trapezoid, point.into(), start, index)
        };
        self.spread(sites.iter().enumerate().map(source).collect())
    }

    /// A field that is nowhere above the least of `slope · q` + d(q, p) over the points q of some
    /// fragments, which are in order.
    ///
    /// # Errors
    /// As [`spread`](Self::spread).
    pub fn sloped_field(
        &self,
        fragments: &[(PieceId, Convex)],
        slope: [f64; 2],
    ) -> Result<WaveletField<f64>, MapError> {
        let trapezoid =
            |fragment: &(PieceId, Convex)| self.instance.feasible().trapezoid(fragment.0);
        let source = |together: &[(PieceId, Convex)]| {
            let corners: Vec<Point> =
                together.iter().flat_map(|fragment| fragment.1.corners()).copied().collect();
            WaveletSource::slope(&self.gauge.norm, trapezoid(&together[0]), &corners, slope)
        };
        self.spread(fragments.chunk_by(|a, b| trapezoid(a) == trapezoid(b)).map(source).collect())
    }

    /// Cuts along a field's creases.
    pub fn splitter<'s>(&'s self, field: &'s WaveletField<f64>) -> Splitter<'s, f64> {
        Splitter::new(self.instance.domain(), &self.gauge.norm, field)
    }

    /// What each site serves. Of demand that is equally near to several, the first takes all.
    ///
    /// # Errors
    /// As [`spread`](Self::spread).
    pub fn shares(&self, sites: &[Position]) -> Result<Vec<Share>, MapError> {
        if let Some(corridors) = self.corridors() {
            let shares = corridors.shares(sites, self.delay());
            // Only the unfolded map tells demand on a site from demand within rounding of it.
            if shares.iter().any(|share| share.cost > self.instance.resolution()) {
                return Ok(shares);
            }
        }
        if !self.gauge.is_round {
            return self.shares_by_legs(sites, |_, _, _, _| {});
        }
        let (demand, mut sums) =
            (&self.instance.domain().demand, vec![ShareSum::default(); sites.len()]);
        let points: Vec<Point> = sites.iter().map(|site| site.1).collect();
        euclid::add_all(demand, &points, &mut sums);
        Ok(sums.into_iter().map(|sums| sums.share_of(demand.mass)).collect())
    }

    /// The distance from the nearest site to each of some points, which come with the trapezoids of
    /// their group of demand. It is infinite if no site reaches the point.
    ///
    /// # Errors
    /// As [`spread`](Self::spread).
    pub fn distances(
        &self,
        sites: &[Position],
        points: &[(&[TrapezoidId], Point)],
    ) -> Result<Vec<f64>, MapError> {
        if self.gauge.is_round {
            let to =
                |at: Point| sites.iter().map(move |own| (own.1.x - at.x).hypot(own.1.y - at.y));
            return Ok(points.iter().map(|own| to(own.1).fold(f64::INFINITY, f64::min)).collect());
        } else if let Some(corridors) = self.corridors() {
            let points: Vec<Position> = points.iter().map(|own| (own.0[0], own.1)).collect();
            return Ok(corridors.distances(sites, &points));
        }
        let field = self.field(sites, 0.0)?;
        let mut splitter = self.splitter(&field);
        let distances = points.iter().map(|&(trapezoids, point)| {
            let leg = splitter.leg_at(trapezoids, &point.into());
            leg.map_or(f64::INFINITY, |leg| leg.length.at(&point.into()))
        });
        Ok(distances.collect())
    }

    /// The shares in a polygonal norm. Each part of the demand is also visited, with its group, its
    /// site and its distance from there.
    pub(crate) fn shares_by_legs(
        &self,
        sites: &[Position],
        mut visit: impl FnMut(usize, Part<'_, f64>, usize, Linear<f64>),
    ) -> Result<Vec<Share>, MapError> {
        let (demand, mut sums) =
            (&self.instance.domain().demand, vec![ShareSum::default(); sites.len()]);
        let (delay, normals) = (self.delay_among(sites), self.gauge.norm.normals());
        self.splitter(&self.field(sites, delay)?).all(&mut |group, part, leg| {
            let (moments, site) = (moments(demand, &part), leg.departure.site());
            let (at_site, late) = ([<[f64; 2]>::from(sites[site].1); 2], site as f64 * delay);
            let cost = match part {
                // Demand on the site itself costs nothing, not just nothing up to rounding.
                Part::Node(node) if demand.node(node).bounds == at_site => 0.0,
                _ => moments.integral(&leg.length) - moments.mass * late,
            };
            // Lemma 3: as the site moves, a path changes by how it begins.
            let [x, y] = normals[leg.departure.sector()];
            sums[site].add([moments.mass, cost, -x * moments.mass, -y * moments.mass]);
            visit(group, part, site, Linear { constant: leg.length.constant - late, ..leg.length });
        });
        Ok(sums.into_iter().map(|sums| sums.share_of(demand.mass)).collect())
    }

    /// The mean distance to the nearest of some points; infinite if some demand reaches none.
    ///
    /// # Errors
    /// As [`spread`](Self::spread).
    pub fn mean(&self, sites: &[Position]) -> Result<f64, MapError> {
        if !self.instance.unmet(sites).is_empty() {
            return Ok(f64::INFINITY);
        }
        Ok(self.shares(sites)?.iter().map(|share| share.cost).sum())
    }

    /// The mean and the greatest distance from one site, if maps fold.
    pub(crate) fn mean_and_max(&self, site: Position) -> Result<Option<[f64; 2]>, MapError> {
        let Some(corridors) = self.corridors() else { return Ok(None) };
        let mean = self.mean(&[site])?;
        Ok(Some([mean, if mean > 0.0 { corridors.farthest(site).max(mean) } else { 0.0 }]))
    }

    /// A cell on which the mean is one cubic. A Euclidean mean has none, and a swapped map cannot
    /// follow a moving site to find one.
    pub(crate) fn cell(&self, around: Around) -> Result<Option<LocalCubic>, MapError> {
        let (instance, norm) = (self.instance, &self.gauge.norm);
        let finder = self.finder().filter(|_| !self.gauge.is_euclidean());
        finder.map(|f| f.wavelet_cell(instance.domain(), norm, instance.size(), around)).transpose()
    }
}

impl fmt::Debug for Objective<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Objective").field("gauge", &self.gauge).finish_non_exhaustive()
    }
}

/// The mass and first moments of some demand.
#[inline]
pub(crate) fn moments(demand: &DemandIndex<f64>, part: &Part<'_, f64>) -> Moments<f64> {
    match *part {
        Part::Node(node) => demand.node(node).moments,
        Part::Polygon(corners, piece) => Moments::of(corners, &demand.piece(piece).density),
    }
}

/// Every way to give each site one of its sides.
///
/// # Errors
/// If there are more than 4,096.
pub fn choices<T: Clone>(sides: &[Vec<T>]) -> Result<impl Iterator<Item = Vec<T>>, SolveError> {
    let count = sides.iter().fold(1, |count: usize, sides| count.saturating_mul(sides.len()));
    if count > MAX_CHOICES {
        let sites = sides.iter().filter(|sides| sides.len() > 1).count();
        return Err(SolveError::TooManyPinches { sites });
    }
    Ok((0..count).map(|mut choice| {
        let pick = |sides: &Vec<T>| {
            let side = sides[choice % sides.len()].clone();
            choice /= sides.len();
            side
        };
        sides.iter().map(pick).collect()
    }))
}

/// The side of each site that gives the least mean. Off pinches there is nothing to measure.
///
/// # Errors
/// As [`choices`], or if `mean` fails.
pub fn best_sides(
    sides: &[Vec<Position>],
    mean: impl Fn(&[Position]) -> Result<f64, MapError>,
) -> Result<Vec<Position>, SolveError> {
    if sides.iter().all(|sides| sides.len() == 1) {
        return Ok(sides.concat());
    }
    let mut all: Vec<Vec<Position>> = choices(sides)?.collect();
    let means = all.iter().map(|chosen| mean(chosen));
    let means: Vec<f64> = means.collect::<Result<_, _>>()?;
    let best = (0..means.len()).min_by(|&a, &b| means[a].total_cmp(&means[b]));
    Ok(all.swap_remove(best.unwrap_or(0)))
}
