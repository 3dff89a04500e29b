//! A check that a [`PathFinder`] keeps its contract.

use std::ops::{Add, Sub};

use fw_geom::{Point, Polygon, Region};

use crate::graph::DoorGraph;
use crate::length::{Length, Ticks};
use crate::{Bends, DoorSearch, PathFinder};

const REGIONS: u64 = 120;

/// A case in which a finder's distance is wrong.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error(
    "from the starts {starts:?} in {region}, the bend at {bend} is at distance {expected:?}, not {found:?}"
)]
#[non_exhaustive]
pub struct Nonconformance {
    /// The region, as WKT.
    pub region: String,
    /// The bends that had a starting distance, each as x, y and that distance.
    pub starts: Vec<[f64; 3]>,
    /// The bend whose distance is wrong.
    pub bend: Point,
    /// Its true distance.
    pub expected: Option<f64>,
    /// What the finder gave. If it equals `expected`, the finder chose between near-equal lengths
    /// without comparing them.
    pub found: Option<f64>,
}

/// Compares a finder with [`DoorSearch`] on a fixed set of small regions.
///
/// They are full of what breaks path finders: collinear vertices, segments that graze edges,
/// pinches, tied paths, several starts, and lengths that only their own order tells apart.
///
/// # Errors
/// The first wrong distance, with a region to reproduce it.
pub fn check_finder(finder: &impl PathFinder) -> Result<(), Nonconformance> {
    let mut state = 2005u64;
    let mut random = move |below: usize| {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize % below
    };
    for index in 0..REGIONS {
        let Some(region) = region(3 + index % 5, index % 3, &mut random) else { continue };
        let Ok(graph) = DoorGraph::new(&region) else { continue };
        let (bends, scale) = (Bends::new(&graph), graph.scale());
        let count = bends.points().len();
        for sources in (0..4).filter(|_| count > 0) {
            let mut starts = vec![None; count];
            for _ in 0..sources {
                starts[random(count)] =
                    Some(Probe(scale.ticks(random(4) as f64), random(9) as i64));
            }
            let (mut expected, mut found) = (starts.clone(), starts.clone());
            DoorSearch.complete(&bends, &mut expected);
            finder.complete(&bends, &mut found);
            if let Some(wrong) = (0..count).find(|&bend| found[bend] != expected[bend]) {
                let real = |length: Option<Probe>| length.map(|length| scale.real(length.0));
                let starts = bends
                    .points()
                    .iter()
                    .zip(starts)
                    .filter_map(|(p, d)| Some([p.x, p.y, real(d)?]));
                let (expected, found) = (real(expected[wrong]), real(found[wrong]));
                let (region, bend) = (wkt(&region), bends.points()[wrong]);
                return Err(Nonconformance {
                    region,
                    starts: starts.collect(),
                    bend,
                    expected,
                    found,
                });
            }
        }
    }
    Ok(())
}

/// A length plus an infinitesimal one, as a moving site gives.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Probe(Ticks, i64);

impl Add for Probe {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }
}

impl Sub for Probe {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0, self.1 - other.1)
    }
}

impl Length for Probe {
    fn from_ticks(ticks: Ticks) -> Self {
        Self(ticks, 0)
    }

    fn estimate(&self) -> Ticks {
        self.0
    }
}

/// The largest part of a sheared grid of squares, some missing and some cut to triangles.
fn region(side: u64, shear: u64, random: &mut impl FnMut(usize) -> usize) -> Option<Region> {
    let pieces = (0..side * side).filter_map(|cell| {
        let kind = random(18);
        let corners =
            [(0, 0), (1, 0), (1, 1), (0, 1)].into_iter().enumerate().filter(|c| c.0 != kind);
        let at = |(x, y)| (cell % side + x, cell / side + y);
        let corners = corners.map(|c| at(c.1)).map(|(x, y)| ((x + shear * y) as f64, y as f64));
        (!(4..7).contains(&kind)).then(|| Polygon::new(corners))
    });
    let parts = Region::union(pieces).ok()?;
    Region::new(parts.polygons().iter().max_by_key(|part| part.rings().flatten().count()).cloned())
        .ok()
}

fn wkt(region: &Region) -> String {
    let ring = |ring: &[Point]| {
        let points: Vec<_> =
            ring.iter().chain(ring.first()).map(|p| format!("{} {}", p.x, p.y)).collect();
        format!("({})", points.join(","))
    };
    format!("POLYGON({})", region.polygons()[0].rings().map(ring).collect::<Vec<_>>().join(","))
}
