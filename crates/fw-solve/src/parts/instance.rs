//! A problem's demand and feasible set, laid over one region's trapezoids.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::sync::OnceLock;

use fw_geom::decomposition::TrapezoidId;
use fw_geom::demand::{Content, DemandIndex};
use fw_geom::{Bounds, Demand, Norm, Point, Region, rounding};
use fw_spm::MapError;
use fw_spm::corridors::CorridorGraph;
use fw_spm::graph::{DoorGraph, sides};
use fw_spm::wavelets::Domain;

use super::needs::{Need, needs};
use super::prepared::{Prepared, once, prepare};
use super::{FeasibleSet, PieceId, Places, Position, demand, euclid};
use crate::direct::{Profiles, Sheared, Trees};
use crate::{Distance, SolveError};

/// All of a problem but its metric. Each form of it is prepared when a solver first asks for it.
#[derive(Debug)]
pub struct Instance<'a> {
    /// The region as the user gave it.
    stated: &'a Region,
    /// The demand and the feasible polygons as the user gave them, unless they came laid out.
    stated_parts: Option<(Option<&'a Demand>, Option<&'a Region>)>,
    distance: Distance,
    feasible: FeasibleSet<'a>,
    /// Whether the demand has density 1 on the stated region.
    is_even: bool,
    /// Around the region, the demand and the feasible set.
    extent: Bounds,
    needs: Vec<Need>,
    left_out: f64,
    /// With straight-line Euclidean distance, what slicing thin triangles has cost the integral.
    sliced: Option<f64>,
    prepared: Box<dyn Prepared + 'a>,
    rounding: OnceLock<f64>,
    trees: Option<Trees<'a>>,
    profiles: OnceLock<Profiles>,
    sheared: OnceLock<Option<Sheared>>,
}

impl<'a> Instance<'a> {
    /// `is_round` prepares the demand for the closed form of straight-line Euclidean distance.
    pub(crate) fn new(
        stated: &'a Region,
        demand: Option<&'a Demand>,
        places: Places<'a>,
        distance: Distance,
        is_round: bool,
    ) -> Result<Self, SolveError> {
        if distance == Distance::Mixed && places.polygons.is_none() {
            return Err(SolveError::MixedNeedsFeasible);
        }
        let region = distance.regions(stated, places.polygons).0;
        let moved =
            (demand.is_none() && !std::ptr::eq(region, stated)).then(|| Demand::even(stated));
        let lay = |demand| demand::lay_out(demand, region, distance, is_round);
        let (laid, sliced) = demand.or(moved.as_ref()).map(lay).transpose()?.unzip();
        let sliced = is_round.then(|| sliced.unwrap_or(0.0));
        let mut instance = Self::of(places.lay_out(stated, distance)?, laid, distance);
        if distance == Distance::Geodesic && region.polygons().len() > 1 {
            instance.graph().seal();
            instance.needs = needs(instance.domain());
        }
        let stated_parts = Some((demand, places.polygons));
        Ok(Self { stated, stated_parts, is_even: demand.is_none(), sliced, ..instance })
    }

    /// From parts that are laid out. The demand comes with the share that was left out; without it,
    /// it is even on the region.
    pub(crate) fn of(
        feasible: FeasibleSet<'a>,
        demand: Option<(DemandIndex<f64>, f64)>,
        distance: Distance,
    ) -> Self {
        let (region, (demand, left_out)) = (feasible.region(), demand.unzip());
        let roots =
            demand.iter().flat_map(|all| all.groups.iter().map(|group| all.node(group.root)));
        let corners = roots.flat_map(|root| root.bounds).map(Point::from);
        let loose = feasible.loose().map(|piece| feasible.extent(piece));
        let extent = loose.fold(region.vertical().bounds(), Bounds::union);
        Self {
            stated: region,
            stated_parts: None,
            distance,
            feasible,
            is_even: demand.is_none(),
            extent: corners.fold(extent, Bounds::including),
            needs: vec![],
            left_out: left_out.unwrap_or(0.0),
            sliced: None,
            prepared: prepare(region, distance, demand),
            rounding: OnceLock::new(),
            trees: Trees::new(Cow::Borrowed(region)),
            profiles: OnceLock::new(),
            sheared: OnceLock::new(),
        }
    }

    /// The region whose trapezoids and local coordinates are used: the user's under geodesic
    /// distance, and otherwise the feasible set if there is one.
    pub fn region(&self) -> &'a Region {
        self.feasible.region()
    }

    pub(crate) fn stated_parts(&self) -> Option<(Option<&'a Demand>, Option<&'a Region>)> {
        self.stated_parts
    }

    /// The kind of distance.
    pub fn distance(&self) -> Distance {
        self.distance
    }

    /// Where sites may stand.
    pub fn feasible(&self) -> &FeasibleSet<'a> {
        &self.feasible
    }

    /// Whether the demand has density 1 on the user's region.
    pub fn is_even(&self) -> bool {
        self.is_even
    }

    /// Whether the demand has density 1 on [`region`](Self::region), and all travels one way to
    /// any site.
    pub(crate) fn is_uniform(&self) -> bool {
        let is_one_way = self.distance != Distance::Mixed && self.needs.is_empty();
        self.is_even && std::ptr::eq(self.region(), self.stated) && is_one_way
    }

    /// Under geodesic distance in a region of several parts, those that need a site. Else none.
    pub fn needs(&self) -> &[Need] {
        &self.needs
    }

    /// The needs that none of some sites meets.
    pub fn unmet(&self, sites: &[Position]) -> Vec<&Need> {
        let sites = sites.iter().take_while(|_| !self.needs.is_empty());
        let served: BTreeSet<_> = sites.map(|site| self.graph().component(site.0)).collect();
        self.needs.iter().filter(|need| !need.parts().iter().any(|p| served.contains(p))).collect()
    }

    /// Whether all demand reaches one of some sites.
    ///
    /// # Errors
    /// If it does not.
    pub fn check_served(&self, sites: &[Position]) -> Result<(), SolveError> {
        let unmet = self.unmet(sites);
        let Some(first) = unmet.first() else { return Ok(()) };
        Err(SolveError::Unserved { parts: unmet.len(), point: first.point() })
    }

    /// Whether one site could serve all demand, if it might stand anywhere.
    pub(crate) fn check_single(&self) -> Result<(), SolveError> {
        match self.needs.first() {
            Some(need) if !need.parts().iter().any(|&part| self.serves_all(part)) => {
                Ok(DoorGraph::new(self.region()).map(drop)?)
            }
            _ => Ok(()),
        }
    }

    fn serves_all(&self, trapezoid: TrapezoidId) -> bool {
        self.needs.iter().all(|need| need.parts().contains(&self.graph().component(trapezoid)))
    }

    /// The feasible pieces from which one site serves all demand.
    pub(crate) fn single_pieces(&self) -> impl Iterator<Item = PieceId> {
        self.feasible.all().filter(|&piece| self.serves_all(self.feasible.trapezoid(piece)))
    }

    pub(crate) fn left_out(&self) -> f64 {
        self.left_out
    }

    pub(crate) fn graph(&self) -> &DoorGraph<'_> {
        self.prepared.graph()
    }

    /// The door graph with the demand in each of its trapezoids.
    pub fn domain(&self) -> &Domain<'_, f64> {
        self.prepared.domain()
    }

    /// Uniform demand on the two trees of trapezoids, where no path goes around a hole.
    pub(crate) fn trees(&self) -> Option<&Trees<'a>> {
        self.trees.as_ref()
    }

    /// Uniform demand along the two axes.
    pub(crate) fn profiles(&self) -> &Profiles {
        once(&self.profiles, || Profiles::new(self.region()))
    }

    /// The region as a norm of two directions sees it. Only the problem's own norm may be given.
    pub(crate) fn sheared(&self, norm: &Norm<f64>) -> Option<&Sheared> {
        once(&self.sheared, || Sheared::new(self.region(), norm, self.distance)).as_ref()
    }

    /// The demand folded for a norm, if it can be. Only the problem's own norm may be given.
    pub(super) fn corridors(&self, norm: &Norm<f64>) -> Option<&CorridorGraph<'_>> {
        (self.distance == Distance::Geodesic).then(|| self.prepared.corridors(norm)).flatten()
    }

    /// All demand that counts.
    pub(crate) fn mass(&self) -> f64 {
        if self.is_even { self.stated.area() } else { self.domain().demand.mass }
    }

    /// The box around the region, the demand and the feasible set.
    pub(super) fn extent(&self) -> Bounds {
        self.extent
    }

    /// No distance exceeds this, in a norm that is at most L1.
    fn reach(&self) -> f64 {
        let across = self.extent.width() + self.extent.height();
        if self.distance == Distance::Straight { across } else { self.graph().reach().max(across) }
    }

    /// A bound on every local coordinate and distance.
    pub fn size(&self) -> f64 {
        self.reach() + self.extent.magnitude().x + self.extent.magnitude().y
    }

    /// Points nearer than this are one point.
    pub fn resolution(&self) -> f64 {
        rounding::resolution(self.size())
    }

    /// A bound on the rounding error of a mean over the [domain](Self::domain).
    pub(super) fn rounding(&self) -> f64 {
        *once(&self.rounding, || {
            let (demand, graph) = (&self.domain().demand, self.graph());
            let doors = if self.distance == Distance::Straight { 0 } else { graph.most_doors() };
            rounding::demand_mean(demand, self.reach(), self.extent.magnitude())
                + rounding::wavelets(doors, graph.noise())
                + self
                    .sliced
                    .map_or(0.0, |sliced| sliced / demand.mass + euclid::error(demand, self.extent))
        })
    }

    /// The sides of one of the user's points in [`region`](Self::region).
    fn sides_in_region(&self, point: Point) -> Result<Vec<Position>, MapError> {
        let sides = sides(self.region(), point)?;
        let all = sides.iter().map(|side| (side.trapezoids[0], side.point));
        // In a straight line, all sides are one.
        Ok(all.take(if self.distance == Distance::Straight { 1 } else { usize::MAX }).collect())
    }

    /// The sides of one of the user's points on which a new site may stand: at least one.
    ///
    /// # Errors
    /// If it is outside the region or the feasible set by more than rounding.
    pub fn sides(&self, site: Point) -> Result<Vec<Position>, SolveError> {
        let (region, feasible) = (self.region(), &self.feasible);
        let tolerance = || region.tolerance().max(self.resolution());
        let infeasible = |point| SolveError::Infeasible {
            point: site,
            nearest: feasible.place(feasible.nearest(point)),
        };
        if self.distance == Distance::Straight && feasible.has_thin() {
            let point = region.frame().local(SolveError::in_range(site)?);
            let piece =
                feasible.sides(point, tolerance()).first().ok_or_else(|| infeasible(point))?[0];
            return Ok(vec![feasible.position((piece, point))]);
        }
        let all = self.sides_in_region(site).map_err(|error| match error {
            MapError::Outside { point, nearest, .. } if !std::ptr::eq(region, self.stated) => {
                SolveError::Infeasible { point, nearest }
            }
            other => other.into(),
        })?;
        if feasible.is_whole() {
            return Ok(all);
        }
        let point = all[0].1;
        let sides = feasible.sides(point, tolerance());
        if sides.is_empty() {
            return Err(infeasible(point));
        }
        Ok(sides.into_iter().map(|pieces| feasible.position((pieces[0], point))).collect())
    }

    /// The sides of a site that exists already, and so need not be feasible: at least one.
    ///
    /// # Errors
    /// If it is out of range, or under geodesic distance outside the region.
    pub fn fixed_sides(&self, site: Point) -> Result<Vec<Position>, SolveError> {
        let region = self.region();
        if self.distance == Distance::Geodesic
            || !region.sides(SolveError::in_range(site)?).is_empty()
        {
            return Ok(self.sides_in_region(site)?);
        }
        Ok(vec![(TrapezoidId::NONE, region.frame().local(site))])
    }

    /// Whether some demand is at exactly this local point.
    pub(crate) fn has_demand_at(&self, point: Point) -> bool {
        !self.points_in(Bounds::at(point)).is_empty()
    }

    /// The points of demand in a box.
    pub(crate) fn points_in(&self, query: Bounds) -> Vec<Point> {
        let Some(demand) = (!self.is_even).then(|| &self.domain().demand) else { return vec![] };
        let mut stack: Vec<_> = demand.groups.iter().map(|group| group.root).collect();
        let mut found = vec![];
        while let Some(node) = stack.pop().map(|node| demand.node(node)) {
            match node.content {
                _ if !Bounds::around(node.bounds.map(Point::from)).meets(query) => {}
                Content::Halves(halves) => stack.extend(halves),
                Content::Piece(piece) => {
                    found.extend(demand.point(piece).map(Point::from));
                }
            }
        }
        found
    }
}
