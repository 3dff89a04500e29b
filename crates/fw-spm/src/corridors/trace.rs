//! How the distances of a folded map change as its site moves.

use fw_geom::convex::Corner;
use fw_geom::number::{Amount, Linear};

use super::contest::{Contest, Portion};
use super::local::Local;
use super::section::{EntryId, Section};
use super::sites::SiteMap;
use super::wave::{Traced, Wave};

/// Takes some demand, and an amount that changes as a part of its distance does.
pub type Visit<'v, R> = dyn FnMut(Portion<'_, R>, R) + 'v;

fn lump<'a, R>(mass: f64) -> Portion<'a, R> {
    Portion::Point([0.0; 2], mass)
}

/// Visits portions of the demand such that the sum of their masses times their amounts' gradients is
/// the gradient of the integral.
pub(super) fn trace<L: Traced, const N: usize>(map: &SiteMap<L, N>, visit: &mut Visit<L::Amount>) {
    let (sections, tick) = (map.sections, map.sections.lanes.scale.tick());
    let (mut local, mut contest) = (Local::default(), Contest::default());
    for (id, section) in sections.loaded() {
        let (waves, entry) = (map.arrivals.entering(section), map.arrivals.only_entry(section));
        let is_done = !map.is_sourced[id]
            && match (in_step(waves.iter().copied()), waves, entry) {
                (Some(base), _, _) => {
                    visit(lump(section.mass), base.lift(tick));
                    true
                }
                (None, &[wave], Some(entry)) => {
                    folded(map, (section, entry), wave, visit).is_some()
                }
                _ => false,
            };
        for id in map.loaded(section).take_while(|_| !is_done) {
            let member = &sections.members[id];
            map.unfold(id, &mut local);
            local.narrow(&member.load);
            let waves = local.fronts.iter().map(|front| front.wave);
            if let Some(base) = in_step(waves).filter(|_| local.sources.is_empty()) {
                visit(lump(member.load.moments.mass), base.lift(tick));
                continue;
            }
            local.add_planes((&sections.lanes, &member.load), &mut contest.planes);
            let demand = sections.demand.as_deref().map(|own| (own, member.load.node));
            contest.divide(demand, &member.shape, &mut |portion, plane| {
                visit(portion, plane.length.constant);
            });
        }
    }
}

/// The base of the first of some waves, if all rise and fall with it and do nothing else.
fn in_step<L: Traced, const N: usize>(mut waves: impl Iterator<Item = Wave<L, N>>) -> Option<L> {
    let first = waves.next()?;
    let follows = |wave: Wave<L, N>| {
        (wave.base - first.base).is_still() && wave.apexes.into_iter().all(L::is_still)
    };
    (follows(first) && waves.all(follows)).then_some(first.base)
}

/// Visits a corridor that one wave enters, unless a moving crease meets its floor or its ceiling.
fn folded<L: Traced, const N: usize>(
    map: &SiteMap<L, N>,
    (section, entry): (&Section, EntryId),
    wave: Wave<L, N>,
    visit: &mut Visit<L::Amount>,
) -> Option<()> {
    let (sections, fold) = (map.sections, &map.sections.folds[entry]);
    let (wave, tick, fixed) =
        (wave.within(&fold.spans), sections.lanes.scale.tick(), L::Amount::fixed);
    let mut clearings = [None; N];
    for lane in (0..N).filter(|&lane| !wave.apexes[lane].is_still()) {
        let apex = wave.apexes[lane].lift(tick);
        let (ends @ [low, high], width) = fold.clearing(lane, apex.estimate())?;
        let is_clear = fixed(low).is_below(&apex) && apex.is_below(&fixed(high));
        clearings[lane] = Some(is_clear.then_some((ends[1], width))?);
    }
    visit(lump(section.mass), wave.base.lift(tick));
    for (lane, (high, width)) in
        clearings.into_iter().enumerate().filter_map(|(i, own)| Some((i, own?)))
    {
        // |t − a| grows with a for all demand, less twice that for what lies above a. Of that, only
        // a strip changes.
        let (apex, members) =
            (wave.apexes[lane].lift(tick), &sections.members[section.members.positions()]);
        let [above, _] = fold.above(
            (sections.setting(), sections.arch),
            members,
            lane,
            wave.apexes[lane].estimate(),
        );
        let corner = |(x, y)| Corner { at: [fixed(x), y], along: [0.0; 2] };
        let strip =
            [(0.0, apex), (width, apex), (width, fixed(high)), (0.0, fixed(high))].map(corner);
        visit(lump(section.mass - 2.0 * (above - width * (high - apex.estimate()))), apex);
        visit(Portion::Polygon(&strip, &Linear::level(1.0)), apex * -2.0);
    }
    Some(())
}
