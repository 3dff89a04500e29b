//! What a layout must keep to: a site in each part that needs one, and no candidate twice.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use fw_geom::Point;
use fw_geom::decomposition::TrapezoidId;
use fw_solve::SolveError;
use fw_solve::parts::{Instance, PieceId, Site, choices};
use fw_spm::wavelets::Domain;

use crate::KMedianError;
use crate::task::Task;

/// What tells the places of two candidates apart.
pub(super) fn place(point: Point) -> [u64; 2] {
    [point.x, point.y].map(|value| (value + 0.0).to_bits())
}

/// The part of the region that a piece lies in.
pub(super) fn part(instance: &Instance, piece: PieceId) -> TrapezoidId {
    instance.domain().graph.component(instance.feasible().trapezoid(piece))
}

/// Whether a site in a piece can serve any demand.
pub(super) fn is_useful<'a>(instance: &'a Instance) -> impl Fn(PieceId) -> bool + 'a {
    let Domain { graph, demand, .. } = instance.domain();
    let groups = demand.groups.iter().take_while(|_| !instance.needs().is_empty());
    let groups = groups.filter(|group| demand.node(group.root).moments.mass > 0.0);
    let parts: BTreeSet<_> =
        groups.flat_map(|group| &group.trapezoids).map(|&id| graph.component(id)).collect();
    move |piece| parts.is_empty() || parts.contains(&part(instance, piece))
}

/// Checks that k sites can be placed, and puts the fixed ones on sides that allow it.
pub(crate) fn prepare(task: &mut Task, k: usize) -> Result<(), KMedianError> {
    let feasible = task.objective.instance().feasible();
    if feasible.is_discrete() {
        let places: HashSet<_> = feasible.all().map(|p| place(feasible.extent(p).min)).collect();
        if k > places.len() {
            return Err(KMedianError::TooFewCandidates { sites: k, candidates: places.len() });
        }
    }
    let mut fewest = (task.fixed.clone(), anchors(task));
    let count = |anchors: &Result<Vec<Site>, _>| anchors.as_ref().map_or(usize::MAX, Vec::len);
    for fixed in choices(&task.sides.clone())?.skip(1) {
        if count(&fewest.1) <= k {
            break;
        }
        task.fixed = fixed;
        let anchors = anchors(task);
        if count(&anchors) < count(&fewest.1) {
            fewest = (task.fixed.clone(), anchors);
        }
    }
    task.fixed = fewest.0;
    match (fewest.1?.len(), task.objective.instance().unmet(&task.fixed).last()) {
        (parts, Some(need)) if parts > k => {
            Err(KMedianError::TooFewSites { sites: k, parts, point: need.point() })
        }
        _ => Ok(()),
    }
}

/// A site for each part whose demand the fixed sites do not serve, near some of that demand.
pub(super) fn anchors(task: &Task) -> Result<Vec<Site>, SolveError> {
    let instance = task.objective.instance();
    let (feasible, mut unmet) = (instance.feasible(), instance.unmet(&task.fixed));
    let mut pieces: BTreeMap<TrapezoidId, Vec<PieceId>> = BTreeMap::new();
    for piece in feasible.all().take_while(|_| !unmet.is_empty()) {
        pieces.entry(part(instance, piece)).or_default().push(piece);
    }
    let (mut anchors, mut taken, mut lost) = (vec![], HashSet::new(), vec![]);
    while let Some(&need) = unmet.first() {
        let meets = |part: &&TrapezoidId| unmet.iter().filter(|n| n.parts().contains(part)).count();
        let open = need.parts().iter().filter(|part| pieces.contains_key(part));
        let Some(part) = open.max_by_key(meets) else {
            lost.push(unmet.remove(0));
            continue;
        };
        let target = instance.region().frame().local(need.point());
        let rank =
            |site: &Site| (taken.contains(&place(site.1)), site.1.l1_distance(target).to_bits());
        let sites = pieces[part].iter().map(|&piece| (piece, feasible.shape(piece).centre()));
        anchors.extend(sites.min_by_key(rank));
        taken.extend(anchors.last().map(|site| place(site.1)));
        unmet.retain(|other| !other.parts().contains(part));
    }
    lost.first().map_or(Ok(anchors), |need| Err(SolveError::unserved(lost.len(), need.point())))
}

/// The sites, with those that are spare moved to where one is lacking. There must be no fewer of
/// them than [`anchors`], and no more than candidates.
pub(crate) fn mended(task: &Task, anchors: &[Site], mut sites: Vec<Site>) -> Vec<Site> {
    let instance = task.objective.instance();
    let mut lacking: BTreeMap<_, _> = anchors.iter().map(|&a| (part(instance, a.0), a)).collect();
    // The first site in each anchor's part is needed there.
    let mut is_needed: Vec<bool> =
        sites.iter().map(|site| lacking.remove(&part(instance, site.0)).is_some()).collect();
    if !instance.unmet(&task.with_fixed(&sites)).is_empty() {
        let spare: Vec<usize> = (0..sites.len()).rev().filter(|&i| !is_needed[i]).collect();
        for (index, anchor) in spare.into_iter().zip(lacking.into_values()) {
            (sites[index], is_needed[index]) = (anchor, true);
        }
    }
    if instance.feasible().is_discrete() {
        separate(instance, &mut sites, &is_needed);
    }
    sites
}

/// Moves each site that repeats a place to the nearest candidate that is free.
fn separate(instance: &Instance, sites: &mut [Site], is_needed: &[bool]) {
    let (feasible, is_useful) = (instance.feasible(), is_useful(instance));
    let (mut order, mut taken) = (Vec::from_iter(0..sites.len()), HashSet::new());
    order.sort_by_key(|&index| !is_needed[index]);
    order.retain(|&index| !taken.insert(place(sites[index].1)));
    for index in order {
        let (own, at) = sites[index];
        let all = || feasible.nearest_first(at).map(|piece| (piece, feasible.extent(piece).min));
        let free = || all().filter(|site| !taken.contains(&place(site.1)));
        // Only a candidate at which two parts touch can be needed twice.
        let other = match is_needed[index] {
            true => free().find(|site| part(instance, site.0) == part(instance, own)),
            false => free().find(|site| is_useful(site.0)).or_else(|| free().next()),
        };
        sites[index] = other.unwrap_or(sites[index]);
        taken.insert(place(sites[index].1));
    }
}
