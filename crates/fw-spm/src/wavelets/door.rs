//! The lower envelope of the wavelets along a door.

use std::ops::Range;

use fw_geom::number::{Amount, Scalar};

fw_geom::typed_index! {
    /// A wavelet at a door, in the order in which the search sent them.
    pub(super) ArrivalId
}

/// A stretch of a door on which one wavelet is least, and linear.
#[derive(Clone, Debug)]
pub(super) struct Stretch<R, S> {
    /// Where it begins. It ends where the next one does.
    pub(super) from: R,
    /// The distance is `base + slope · y`.
    pub(super) base: R,
    pub(super) slope: S,
    pub(super) arrival: ArrivalId,
    /// In the arrival's fan.
    pub(super) place: u32,
}

/// Appends the envelope of `old`, a range of `all`, and `new`, and says whether `new` is in it.
///
/// `new` must be lower by more than `tolerance`, or rounding would keep the copies of tied wavelets.
pub(super) fn merge<R: Amount<S>, S: Scalar>(
    all: &mut Vec<Stretch<R, S>>,
    old: Range<usize>,
    new: &[Stretch<R, S>],
    high: &R,
    tolerance: &R,
) -> bool {
    debug_assert!(!old.is_empty() && !new.is_empty());
    let (start, zero) = (all.len(), R::fixed(S::of(0.0)));
    let (mut i, mut j, mut from, mut has_won) = (old.start, 0, new[0].from.clone(), false);
    // The door is done up to `from`. From there to `to`, `all[i]` and `new[j]` are both linear, so
    // their ends decide, and they cross at most once.
    loop {
        let ends = [(i + 1 < old.end).then(|| &all[i + 1]), new.get(j + 1)];
        let (to, next) = match ends.map(|next| next.map(|next| &next.from)) {
            [Some(a), Some(b)] if b.is_below(a) => (b.clone(), Some((i, j + 1))),
            [Some(a), _] => (a.clone(), Some((i + 1, j))),
            [None, Some(b)] => (b.clone(), Some((i, j + 1))),
            [None, None] => (high.clone(), None),
        };
        // A door whose ends round to one point still needs a stretch.
        if from.is_below(&to) || (next.is_none() && all.len() == start) {
            let rivals = [all[i].clone(), new[j].clone()];
            let base = rivals[1].base.clone() - rivals[0].base.clone() + tolerance.clone();
            let slope = rivals[1].slope.clone() - rivals[0].slope.clone();
            let wins =
                [&from, &to].map(|y| (base.clone() + y.clone() * slope.clone()).is_below(&zero));
            let mut push = |is_new: bool, from: R| {
                let winner = &rivals[usize::from(is_new)];
                has_won |= is_new;
                if all[start..]
                    .last()
                    .is_none_or(|last| (last.arrival, last.place) != (winner.arrival, winner.place))
                {
                    all.push(Stretch { from, ..winner.clone() });
                }
            };
            if wins[0] == wins[1] {
                push(wins[0], from);
            } else {
                let crossing = base * (S::of(-1.0) / slope);
                match (from.is_below(&crossing), crossing.is_below(&to)) {
                    (true, true) => [(0, from), (1, crossing)]
                        .into_iter()
                        .for_each(|(end, y)| push(wins[end], y)),
                    (is_after, _) => push(wins[usize::from(!is_after)], from),
                }
            }
            from = to;
        }
        let Some(next) = next else { break };
        (i, j) = next;
    }
    if !has_won {
        all.truncate(start);
    }
    has_won
}
