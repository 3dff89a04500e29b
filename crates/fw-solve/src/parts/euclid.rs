//! Straight-line Euclidean distance, integrated in closed form over the edges of each demand piece.
//!
//! Where there is much demand, a whole box that is far from its site is summed by its expansion.

use fw_geom::convex::{Convex, Corner, HalfPlane, PolygonStack, convex};
use fw_geom::demand::{Content, DemandIndex, DemandPiece, Moments, NodeId, ShareSum};
use fw_geom::number::{Linear, dot};
use fw_geom::{Bounds, Point, rounding};

/// How many points stand in for a sliver.
const SLICES: usize = 1024;

/// Adds each site's share of all demand to its sums. Ties go to the earlier site.
pub(super) fn add_all(demand: &DemandIndex<f64>, sites: &[Point], sums: &mut [ShareSum]) {
    let mut tally =
        Tally { demand, sites, sums, rivals: (0..sites.len()).collect(), shape: Convex::default() };
    demand.groups.iter().for_each(|group| tally.node(group.root, 0));
}

/// A bound on the error of a mean, for demand and sites within a box.
pub(super) fn error(demand: &DemandIndex<f64>, extent: Bounds) -> f64 {
    rounding::euclidean_mean(demand, extent.width().hypot(extent.height()))
}

struct Tally<'a> {
    demand: &'a DemandIndex<f64>,
    sites: &'a [Point],
    sums: &'a mut [ShareSum],
    /// A stack of lists of the sites that may be nearest, each in order.
    rivals: Vec<usize>,
    shape: Convex,
}

fn distance(a: Point, b: Point) -> f64 {
    let (x, y) = (a.x - b.x, a.y - b.y);
    (x * x + y * y).sqrt()
}

/// Where `own` is no further than `other`.
fn nearer(own: Point, other: Point) -> HalfPlane {
    HalfPlane::through(own.towards(other, 0.5), [own.x - other.x, own.y - other.y])
}

/// Whether one site takes any of the hull of some points from another. Ties go to the earlier.
fn beats(sites: &[Point], site: usize, other: usize, points: &[Point]) -> bool {
    let mut leads = points.iter().map(|&point| nearer(sites[site], sites[other]).at(point));
    leads.any(|lead| lead > 0.0 || lead == 0.0 && site < other)
}

/// Cuts a polygon down to the Voronoi cell of `own` among some rivals. Ties go to the earlier site.
fn keep_cell(shape: &mut Convex, sites: &[Point], own: usize, rivals: &[usize]) {
    for &other in rivals.iter().filter(|&&other| other != own) {
        match sites[own] == sites[other] {
            true if other < own => shape.reset([]),
            _ => _ = shape.clip(nearer(sites[own], sites[other])),
        }
    }
}

/// The part of a polygon that is nearest to each site in a straight line, with the site's index.
pub fn voronoi(shape: &Convex, sites: &[Point]) -> Vec<(usize, Convex)> {
    let centre = shape.centre();
    let from_centre = |&site: &usize| distance(sites[site], centre);
    let nearest = (0..sites.len()).min_by(|a, b| from_centre(a).total_cmp(&from_centre(b)));
    let is_rival = |&site: &usize| {
        nearest.is_some_and(|best| site == best || beats(sites, site, best, shape.corners()))
    };
    let rivals: Vec<usize> = (0..sites.len()).filter(is_rival).collect();
    let cell = |&own: &usize| {
        let mut cell = shape.clone();
        keep_cell(&mut cell, sites, own, &rivals);
        (own, cell)
    };
    rivals.iter().map(cell).collect()
}

impl Tally<'_> {
    fn node(&mut self, index: NodeId, first: usize) {
        if let [own] = self.rivals[first..] {
            return self.alone(index, own, first);
        }
        let (node, start, sites) = (self.demand.node(index), self.rivals.len(), self.sites);
        let bounds = Bounds::around(node.bounds.map(Point::from));
        let from_centre = |&site: &usize| distance(sites[site], bounds.centre());
        let nearest = self.rivals[first..]
            .iter()
            .copied()
            .min_by(|a, b| from_centre(a).total_cmp(&from_centre(b)));
        let Some(nearest) = nearest else { return };
        for site in first..start {
            let site = self.rivals[site];
            if site == nearest || beats(sites, site, nearest, &bounds.corners()) {
                self.rivals.push(site);
            }
        }
        match node.content {
            _ if self.rivals.len() == start + 1 => self.alone(index, nearest, start),
            Content::Halves(halves) => halves.into_iter().for_each(|half| self.node(half, start)),
            Content::Piece(piece) => self.piece(&self.demand.piece(piece), start, nearest),
        }
        self.rivals.truncate(start);
    }

    /// Adds a node that one site serves alone, which is the only rival from `first` on.
    fn alone(&mut self, index: NodeId, own: usize, first: usize) {
        let demand = self.demand;
        let Some(expansion) = demand.expansion(index) else {
            return demand.each_piece(index, &mut |piece| self.piece(piece, first, own));
        };
        if let Some(terms) = expansion.at(self.sites[own]) {
            self.sums[own].add(terms);
        } else if let Content::Halves(halves) = demand.node(index).content {
            halves.into_iter().for_each(|half| self.alone(half, own, first));
        }
    }

    fn piece(&mut self, piece: &DemandPiece<f64>, first: usize, nearest: usize) {
        let mut add = |site: usize, terms: [f64; 4]| self.sums[site].add(terms);
        if let Some(&at) = piece.as_point() {
            let (site, weight) = (self.sites[nearest], piece.density.constant);
            let length = distance(site, at.into());
            let pull = if length > 0.0 { weight / length } else { 0.0 };
            return add(
                nearest,
                [weight, weight * length, pull * (site.x - at[0]), pull * (site.y - at[1])],
            );
        }
        for &own in &self.rivals[first..] {
            self.shape.reset(piece.corners.iter().map(|corner| corner.at.into()));
            keep_cell(&mut self.shape, self.sites, own, &self.rivals[first..]);
            if self.shape.corners().len() > 2 {
                add(own, integrals(&self.shape, &piece.density, self.sites[own]));
            }
        }
    }
}

/// The mass, the integral of the distance r from a site, and that integral's gradient.
///
/// By the divergence theorem, ∫ r = Σ (h/3) ∫ r ds and ∫ r·(p - site) = Σ n ∫ r³/3 ds over the
/// edges, where n is an edge's outward normal and h its distance from the site along n.
fn integrals(shape: &Convex, density: &Linear<f64>, site: Point) -> [f64; 4] {
    let (at_site, slope) = (density.at(&site.into()), density.normal);
    let (mut plain, mut sloped, mut gradient) = (0.0, 0.0, [0.0; 2]);
    for [a, b] in shape.edges() {
        let (length, from, to) = (distance(a, b), distance(a, site), distance(b, site));
        if length == 0.0 {
            continue;
        }
        let along = [(b.x - a.x) / length, (b.y - a.y) / length];
        let (outwards, start) = ([along[1], -along[0]], [a.x - site.x, a.y - site.y]);
        let (height, middle) = (dot(&outwards, &start), dot(&along, &start) + length / 2.0);
        // Differences between the ends are written so that they do not cancel.
        let (rise, ratio) = (2.0 * middle * length / (from + to), length / (from + to));
        let logarithm = if ratio < 1.0 { 2.0 * ratio.atanh() } else { 0.0 };
        let first =
            (length * (from + to) / 2.0 + middle * rise + height * height * logarithm) / 2.0;
        let cubes = rise * (from * from + from * to + to * to);
        let ends = length * (from.powi(3) + to.powi(3)) / 2.0 + middle * cubes;
        let third = (ends + 3.0 * height * height * first) / 4.0;
        plain += height * first / 3.0;
        sloped += dot(&slope, &outwards) * third / 3.0;
        let weighted =
            (at_site + height * dot(&slope, &outwards)) * first + dot(&slope, &along) * cubes / 3.0;
        (0..2).for_each(|axis| gradient[axis] -= outwards[axis] * weighted);
    }
    let mass = Moments::of_points(shape.corners().iter().map(|&p| p.into()), density).mass;
    [mass, at_site * plain + sloped, gradient[0] + slope[0] * plain, gradient[1] + slope[1] * plain]
}

/// Replaces with points each triangle so thin that its density's slope would drown the closed form
/// in rounding. Gives a bound on what that changes of the integral.
pub(super) fn slice_slivers(pieces: &mut Vec<DemandPiece<f64>>, region: Bounds) -> f64 {
    let extent =
        pieces.iter().fold(region, |all, piece| all.union(convex(&piece.corners).bounds()));
    let (diameter, mut points, mut error) = (extent.width().hypot(extent.height()), vec![], 0.0);
    pieces.retain(|piece| {
        let shape = convex(&piece.corners);
        let longest =
            shape.edges().max_by(|a, b| distance(a[0], a[1]).total_cmp(&distance(b[0], b[1])));
        let Some([a, b]) = longest.filter(|_| !piece.density.is_level()) else { return true };
        // A slice errs by its length beside the site, and by that over its rank further off.
        let (length, count) = (distance(a, b), SLICES as f64);
        let sliced = piece.moments().mass * length * 16.0 * (3.0 + count.ln()) / (count * count);
        if 2.0 * shape.area() > length * length / count
            || sliced >= rounding::euclidean(piece, diameter)
        {
            return true;
        }
        let (mut polygons, normal) = (PolygonStack::default(), [b.x - a.x, b.y - a.y]);
        let whole = polygons.push(piece.corners.iter().copied());
        let mut rest = Some(whole);
        for step in 1..=SLICES {
            let Some(polygon) = rest.take() else { break };
            let end = Linear {
                constant: -dot(&normal, &a.towards(b, step as f64 / count).into()),
                normal,
            };
            let slice;
            [slice, rest] =
                if step < SLICES { polygons.split(polygon, &end) } else { [Some(polygon), None] };
            let moments = slice.map(|slice| Moments::of(&polygons.corners[slice], &piece.density));
            points.extend(moments.filter(|moments| moments.mass > 0.0).map(
                |Moments { mass, first }| {
                    let at = shape.bounds().clamp(first.map(|moment| moment / mass).into()).into();
                    DemandPiece {
                        corners: vec![Corner { at, along: [0.0; 2] }],
                        density: Linear::level(mass),
                    }
                },
            ));
        }
        error += sliced;
        false
    });
    pieces.append(&mut points);
    error
}
