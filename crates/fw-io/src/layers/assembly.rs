//! The steps from layers in the region's own numbers to layers in the plane.

use std::mem::take;

use fw_geom::{Bounds, Demand, Point, Region};

use super::sites::listed;
use super::{Candidates, Layers, Listed, PlaneLayers, Reprojection, Role, Rules, nearness};
use crate::decimals::Decimals;
use crate::demand::{Gathered, Outside, Target};
use crate::ground::{Obstacles, bridged, grown};
use crate::parsed::{Converter, Parsed};
use crate::precision::{Build, Load, Precision};
use crate::projection::{Plane, Projection, vertices};
use crate::reader::{Input, box_around};
use crate::{NoticeKind, Notices, ReadError};

/// With the layer that is at fault.
type Fault = (Role, ReadError);

fn of(role: Role) -> impl Fn(ReadError) -> Fault {
    move |error| (role, error)
}

fn nothing_left(role: Role, cause: &'static str) -> Fault {
    (role, ReadError::NothingLeft { cause })
}

struct Assembly<'a, R: Precision> {
    /// What is yet to be taken.
    layers: Layers<R>,
    rules: Rules,
    notices: &'a mut Vec<(Role, Notices)>,
    /// What has been, at first in the region's own numbers.
    done: PlaneLayers<R>,
    /// The region without its bridges, if it has any.
    land: Option<Region>,
    obstacles: Option<Region>,
}

impl<R: Precision> Layers<R> {
    /// Checks the polygons, overlays obstacles and bridges, and projects what is in degrees. Notices
    /// are added as they arise.
    ///
    /// # Errors
    /// If a polygon is invalid, a layer does not fit in the region's plane, or nothing is left of it.
    pub fn into_plane(
        mut self,
        rules: Rules,
        notices: &mut Vec<(Role, Notices)>,
    ) -> Result<PlaneLayers<R>, (Role, ReadError)> {
        let has_others = self.others.iter().any(|other| matches!(other.0, Role::Demand(_)));
        let is_cut = self.others.iter().any(|other| other.0 == Role::Obstacles);
        let is_boxed = self.is_points_alone() && !is_cut;
        if self.reader.fields.are_given() || self.is_points_alone() {
            let (mut own, mut more) = (self.own_demand(rules), Notices::default());
            own.weigh(&self.reader.fields, &mut more).map_err(of(Role::Region))?;
            notices.push((Role::Region, more));
            self.others.insert(0, (Role::Region, own));
        }
        let has_points = self.others.iter().any(|other| !other.1.contents.rows.is_empty());
        let region = self.reader.outline(&mut self.main, &self.system, None);
        let done = PlaneLayers {
            region: region.map_err(of(Role::Region))?,
            demand: None,
            feasible: None,
            lines: vec![],
            candidates: None,
            outside: None,
            is_bent: self.others.iter().any(|other| !other.1.conversions.is_empty()),
            snap: None,
            reprojection: None,
        };
        let rules = Rules { clip: rules.clip || self.is_part && has_others, ..rules };
        let mut assembly =
            Assembly { layers: self, rules, notices, done, land: None, obstacles: None };
        assembly.overlay()?;
        let is_trimmed = assembly.layers.reader.trim(&mut assembly.done.region);
        assembly.notices.push((Role::Region, take(&mut assembly.done.region.notices)));
        let mut plane = assembly.finish(is_trimmed)?;
        plane.outside.take_if(|_| !(has_others || has_points && !is_boxed || is_trimmed));
        Ok(plane)
    }

    /// The main layer as demand. If it has only points, a box takes their place.
    fn own_demand(&mut self, rules: Rules) -> Parsed {
        if !self.is_points_alone() {
            let rows = take(&mut self.main.contents.rows);
            let mut own = self.main.clone();
            own.contents.rows = rows;
            return own;
        }
        let own = take(&mut self.main);
        // Paths need room to pass every obstacle, and to reach every site.
        let others = self.others.iter().filter(|_| rules.is_geodesic);
        let others = others.map(|other| other.1.contents.bounds(true));
        let corners = others.filter(|&own| own != Bounds::EMPTY).flat_map(Bounds::corners);
        let points = own.contents.points().chain(corners).collect();
        let mut record = crate::contents::Record::default();
        record.polygons.push(box_around(points, self.system.degrees.is_some()));
        self.main.contents.records.push(record);
        self.bounds = self.main.contents.bounds(false);
        own
    }
}

impl<R: Precision> Assembly<'_, R> {
    /// Where the other layers' longitudes are brought to.
    fn meridian(&self) -> Option<f64> {
        self.done.region.region.as_doubles().map(|region| region.bounds().centre().x)
    }

    /// The union of a layer's polygons, if it has any.
    fn union<P: Precision>(
        &mut self,
        role: Role,
        parsed: &mut Parsed,
    ) -> Result<Option<Input<P>>, Fault> {
        if parsed.contents.polygons().next().is_none() {
            return Ok(None);
        }
        let input = self.layers.reader.outline(parsed, &self.layers.system, self.meridian());
        let mut input = input.map_err(of(role))?;
        self.notices.push((role, take(&mut input.notices)));
        Ok(Some(input))
    }

    /// How far conversion may have parted edges that were one, in the region's own numbers. A point
    /// on such an edge still snaps.
    fn hairline(&self) -> f64 {
        let Layers { bounds, ref system, .. } = self.layers;
        let shrink = system.degrees.as_ref().map_or(1.0, |_| bounds.centre().y.to_radians().cos());
        0.9 * Rules::SNAP * bounds.height().max(shrink * bounds.width())
    }

    /// Takes the obstacles out of the region, and then adds the bridges.
    fn overlay(&mut self) -> Result<(), Fault> {
        for (role, what) in [(Role::Obstacles, "obstacles"), (Role::Bridges, "bridges")] {
            let Some(mut parsed) = self.layers.take(role) else { continue };
            if role == Role::Obstacles {
                // A fault in one that is far away does not matter.
                let Layers { bounds, ref system, .. } = self.layers;
                let records = &mut parsed.contents.records;
                records
                    .retain(|own| nearness::meets(bounds, Bounds::around(own.vertices()), system));
            }
            let mut all = self.union::<Region>(role, &mut parsed)?.map(Input::into_region);
            if let Some(all) = all.as_mut().filter(|_| !parsed.conversions.is_empty()) {
                *all = grown(all, self.hairline());
            }
            let region = self.done.region.region.as_doubles_mut();
            let region = region.ok_or((role, ReadError::Inexact { what }))?;
            let invalid = |cause| (role, ReadError::Invalid { place: None, cause });
            match all {
                Some(all) if role == Role::Obstacles => {
                    let rest = region.difference(&all).map_err(invalid)?;
                    *region = rest.ok_or(nothing_left(role, "the obstacles cover the region"))?;
                    self.obstacles = Some(all);
                }
                Some(all) => {
                    let whole = bridged(region, &all).map_err(invalid)?;
                    self.land = Some(std::mem::replace(region, whole));
                }
                None => {}
            }
        }
        Ok(())
    }

    fn finish(mut self, is_trimmed: bool) -> Result<PlaneLayers<R>, Fault> {
        self.take_feasible()?;
        let given = self.layers.take(Role::Candidates).map(|own| listed(own.contents.records));
        let mut points = given.iter().flatten().map(|own| own.point).collect();
        if self.rules.reproject && self.layers.system.degrees.is_none() {
            self.reproject(&mut points)?;
        }
        let window = self.done.region.region.as_doubles().map(Region::bounds);
        let (mut demand, mut outside) = (self.gather()?, Outside::default());
        let is_bounded = self.rules.is_geodesic || self.rules.clip;
        let plane = self.project(&mut demand, is_bounded.then_some(&mut outside), &points)?;

        let (input, rules) = (&self.done.region, self.rules);
        let region = input.region.as_doubles();
        let snap = |region: &Region| rules.snap.unwrap_or(Rules::SNAP * region.bounds().size());
        self.done.snap = region.filter(|_| rules.is_geodesic).map(snap);
        let target = region.map(|region| Target {
            region,
            land: self.land.as_ref().filter(|_| is_bounded),
            projection: input.projection().map(|own| (own, own.follower())),
            snap: self.done.snap,
            window: window.filter(|_| is_bounded),
            nodata: self.layers.reader.fields.nodata,
        });
        for (role, gathered) in demand {
            let mut notices = Notices::default();
            let more = gathered.into_plane(target.as_ref(), &mut outside, &mut notices);
            self.notices.push((role, notices));
            let all = self.done.demand.take().into_iter().chain([more.map_err(of(role))?]);
            self.done.demand = all.reduce(Load::plus);
        }
        self.done.outside = Some(outside).filter(|_| !rules.clip);
        self.confine(is_trimmed)?;
        self.done.candidates = given.map(|given| self.candidates(given, points)).transpose()?;
        self.done.is_bent |= plane.is_some();
        Ok(self.done)
    }

    fn take_feasible(&mut self) -> Result<(), Fault> {
        let role = Role::Feasible;
        let Some(mut parsed) = self.layers.take(role) else { return Ok(()) };
        let lines = parsed.contents.records.iter_mut().flat_map(|record| take(&mut record.lines));
        let mut lines: Vec<_> = lines.collect();
        let mut areas: Option<Input<R>> = self.union(role, &mut parsed)?;
        let (region, system) = (self.done.region.region.as_doubles(), &self.layers.system);
        if region.is_none() && !lines.is_empty() {
            return Err((role, ReadError::Inexact { what: "lines" }));
        }
        if let Some(region) = region.filter(|_| self.rules.is_geodesic || self.layers.is_part) {
            let around = |line: &[Point]| Bounds::around(line.iter().copied());
            lines.retain(|line| nearness::meets(region.bounds(), around(line), system));
        }
        // Under geodesic distance the solver does this.
        if let Some(region) = region.filter(|_| self.layers.is_part && !self.rules.is_geodesic) {
            lines = lines.iter().flat_map(|line| region.clip_path(line)).collect();
            if let Some(own) = areas.as_mut().and_then(|input| input.region.as_doubles_mut()) {
                let invalid = |cause| (role, ReadError::Invalid { place: None, cause });
                match own.intersection(region).map_err(invalid)? {
                    Some(shared) => *own = shared,
                    None => areas = None,
                }
            }
        }
        if areas.is_none() && lines.is_empty() {
            return Err(nothing_left(role, "the feasible set is empty within the region"));
        }
        (self.done.feasible, self.done.lines) = (areas, lines);
        Ok(())
    }

    /// Takes all layers to longitude and latitude. They have been overlaid in their own numbers,
    /// where neighbours share their edges exactly.
    fn reproject(&mut self, candidates: &mut Vec<Point>) -> Result<(), Fault> {
        let (system, forward) = self.layers.system.in_degrees().map_err(of(Role::Region))?;
        let (decimals, mut outlines) = (Decimals::default(), vec![]);
        let mut plan = self.layers.reader.clone().repair(true).plan(&system, None, &decimals);
        let PlaneLayers { region, feasible, lines, .. } = &mut self.done;
        region.system.unit.clone_from(&system.unit);
        let own = region.region.as_doubles_mut();
        let own = own.ok_or((Role::Region, ReadError::Inexact { what: "reprojection" }))?;
        let feasible = feasible.as_mut().and_then(|input| input.region.as_doubles_mut());
        let regions = [(Role::Region, Some(own)), (Role::Feasible, feasible)].into_iter();
        let ground =
            [(Role::Bridges, self.land.as_mut()), (Role::Obstacles, self.obstacles.as_mut())];
        for (role, region) in regions.chain(ground) {
            let Some(region) = region else { continue };
            let polygons = Converter::region(&forward, region).map_err(of(role))?;
            let built =
                Region::build(polygons, &plan, &|cause| ReadError::Invalid { place: None, cause });
            let given = std::mem::replace(region, built.map_err(of(role))?.region);
            plan.meridian.get_or_insert(region.bounds().centre().x);
            outlines.extend(matches!(role, Role::Region | Role::Feasible).then_some(given));
        }
        let size = outlines[0].bounds().size();
        let unreached = |role, at| (role, ReadError::OutOfReach { place: None, at });
        for line in lines {
            *line = forward.path(line, size).ok_or(unreached(Role::Feasible, line[0]))?;
        }
        for at in candidates {
            *at = forward.forward(*at).ok_or(unreached(Role::Candidates, *at))?;
        }
        for (role, parsed) in &mut self.layers.others {
            parsed.convert(forward.clone()).map_err(of(*role))?;
        }
        (self.layers.system, self.done.reprojection) =
            (system, Some(Reprojection { forward, outlines }.into()));
        Ok(())
    }

    /// All layers that are left are demand.
    fn gather(&mut self) -> Result<Vec<(Role, Gathered<R>)>, Fault> {
        let (obstacles, mut all) = (self.obstacles.as_ref().map(Obstacles::new), vec![]);
        for (role, mut parsed) in take(&mut self.layers.others) {
            let Layers { reader, system, .. } = &self.layers;
            if let Some(region) = self.done.region.region.as_doubles().filter(|_| self.rules.clip) {
                let is_near = |own| nearness::meets(region.bounds(), own, system);
                parsed.contents.records.retain(|own| is_near(Bounds::around(own.vertices())));
            }
            let (decimals, mut notices) = (take(&mut parsed.decimals), Notices::default());
            let plan = reader.plan(system, self.meridian(), &decimals);
            let gathered = Gathered::new(parsed, &plan, obstacles.as_ref(), &mut notices);
            // The region's own polygons have had their say.
            notices.retain(|kind| role != Role::Region || kind == NoticeKind::WithinObstacles);
            self.notices.push((role, notices));
            all.push((role, gathered.map_err(of(role))?));
        }
        Ok(all)
    }

    /// Replaces the outlines and lines with their images, if they are in degrees.
    fn project(
        &mut self,
        demand: &mut [(Role, Gathered<R>)],
        mut outside: Option<&mut Outside>,
        candidates: &[Point],
    ) -> Result<Option<Plane>, Fault> {
        let PlaneLayers { region, feasible, lines, .. } = &mut self.done;
        let degrees = self.layers.system.degrees.as_ref().and(region.region.as_doubles());
        let plane = degrees.map(Plane::around).transpose().map_err(of(Role::Region))?;
        let Some(plane) = plane else { return Ok(None) };
        for (role, gathered) in &mut *demand {
            gathered.admit(&plane, outside.as_deref_mut()).map_err(of(*role))?;
        }
        for at in lines.iter_mut().flatten() {
            *at = plane.admit(*at, None).map_err(of(Role::Feasible))?;
        }
        let others = demand.iter().flat_map(|own| own.1.vertices());
        let others = others.chain(self.land.iter().flat_map(|land| vertices(land.polygons())));
        let others = others.chain(candidates.iter().filter_map(|&at| plane.admit(at, None).ok()));
        let mut inputs: Vec<_> = [region].into_iter().chain(feasible).collect();
        let mut outlines: Vec<_> =
            inputs.iter_mut().filter_map(|input| input.region.as_doubles_mut()).collect();
        let projections = Projection::apply(&plane, &mut outlines, lines, others)
            .map_err(|(index, error)| ([Role::Region, Role::Feasible][index], error))?;
        if let Some(land) = &mut self.land {
            *land = projections[0].follower().region(land.polygons()).map_err(of(Role::Region))?;
        }
        inputs.into_iter().zip(projections).for_each(|(input, own)| input.projection = Some(own));
        Ok(Some(plane))
    }

    /// Keeps even demand off the bridges, and clips any other.
    fn confine(&mut self, is_trimmed: bool) -> Result<(), Fault> {
        let PlaneLayers { region, demand, .. } = &mut self.done;
        let land = self.land.as_ref().filter(|_| demand.is_none());
        if land.is_none() && !(self.rules.clip && demand.is_some()) {
            return Ok(());
        }
        let both = region.region.as_doubles().zip(demand.get_or_insert_default().as_doubles_mut());
        let (region, demand) =
            both.ok_or((Role::Region, ReadError::Inexact { what: "clipping" }))?;
        *demand = match land {
            Some(land) if is_trimmed => Demand::even(land).clipped(region),
            Some(land) => Demand::even(land),
            None => take(demand).clipped(region),
        };
        let refusal = || nothing_left(Role::Region, "there is no demand within the region");
        (demand.total() > 0.0).then_some(()).ok_or_else(refusal)
    }

    /// Those that a path reaches, in the plane. `points` are in the numbers that were projected.
    fn candidates(&mut self, given: Vec<Listed>, points: Vec<Point>) -> Result<Candidates, Fault> {
        let (role, input) = (Role::Candidates, &self.done.region);
        let refusal = (role, ReadError::Inexact { what: "candidates" });
        let region = input.region.as_doubles().ok_or(refusal)?;
        let reach = self.done.snap.or(self.layers.is_part.then_some(0.0));
        let (mut kept, mut missed) = (Candidates::default(), vec![]);
        for (listed, at) in given.into_iter().zip(points) {
            let at = input.projection().map_or(Ok(at), |own| own.to_plane(at, region));
            let moved = match (&at, reach) {
                (Ok(at), Some(reach)) => region.nearest_within(*at, reach),
                (Ok(at), None) => Some(*at),
                (Err(_), Some(_)) => None,
                (Err(_), None) => {
                    return Err((
                        role,
                        ReadError::TooFar { place: listed.place, at: listed.point },
                    ));
                }
            };
            match moved {
                Some(moved) => {
                    kept.points.push(moved);
                    kept.listed.push((listed, at != Ok(moved)));
                }
                None => missed.push(listed),
            }
        }
        if kept.points.is_empty() {
            return Err(nothing_left(role, "no candidate lies in the region"));
        }
        let mut notices = Notices::default();
        let notice = missed.first().filter(|_| !self.layers.is_part).map(|first| {
            let (count, all) = (missed.len(), missed.len() + kept.points.len());
            let place = first.place.map_or(first.point.to_string(), |place| place.to_string());
            format!(
                "{count} of {all} candidates lie outside the region and are left out, first {place}"
            )
        });
        notices.add(NoticeKind::CandidatesOutside, notice);
        self.notices.push((role, notices));
        Ok(kept)
    }
}
