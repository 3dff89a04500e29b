//! A packed tree of boxes, to find what lies near a point or a segment.

use fw_geom::Bounds;

const FAN_OUT: usize = 8;

#[derive(Debug)]
pub(crate) struct BoxTree<T> {
    items: Vec<T>,
    /// Boxes around runs of items, then around runs of those boxes, and so on.
    levels: Vec<Vec<Bounds>>,
}

pub(crate) trait Boxed {
    fn bounds(&self) -> Bounds;
}

impl<T: Boxed> BoxTree<T> {
    pub(crate) fn new(mut items: Vec<T>) -> Self {
        arrange(&mut items);
        let join = |all: Bounds, more: Bounds| all.union(more);
        let leaves = items.chunks(FAN_OUT);
        let leaves = leaves.map(|run| run.iter().map(T::bounds).fold(Bounds::EMPTY, join));
        let mut levels = vec![leaves.collect::<Vec<_>>()];
        while let Some(level) = levels.last().filter(|level| level.len() > FAN_OUT) {
            let runs = level.chunks(FAN_OUT);
            levels.push(runs.map(|run| run.iter().copied().fold(Bounds::EMPTY, join)).collect());
        }
        Self { items, levels }
    }

    /// Visits the items whose boxes pass a test, which any box around such a box must pass too.
    pub(crate) fn visit<'a>(&'a self, test: impl Fn(Bounds) -> bool, mut visit: impl FnMut(&'a T)) {
        self.descend(self.levels.len() - 1, 0, &test, &mut visit);
    }

    fn descend<'a>(
        &'a self,
        level: usize,
        first: usize,
        test: &impl Fn(Bounds) -> bool,
        visit: &mut impl FnMut(&'a T),
    ) {
        for (index, &bounds) in (first..).zip(self.levels[level][first..].iter().take(FAN_OUT)) {
            match level {
                _ if !test(bounds) => {}
                0 => {
                    let run = self.items[index * FAN_OUT..].iter().take(FAN_OUT);
                    run.filter(|item| test(item.bounds())).for_each(&mut *visit);
                }
                _ => self.descend(level - 1, index * FAN_OUT, test, visit),
            }
        }
    }
}

/// Orders the items as a k-d tree does. Each cut is at a power of two, as the runs' ends are.
fn arrange<T: Boxed>(items: &mut [T]) {
    if items.len() <= FAN_OUT {
        return;
    }
    let centre = |item: &T| item.bounds().centre();
    let (spread, half) = (Bounds::around(items.iter().map(centre)), items.len().div_ceil(2));
    let (is_wide, cut) = (spread.width() > spread.height(), half.next_power_of_two());
    let key = |item: &T| if is_wide { centre(item).x } else { centre(item).y };
    items.select_nth_unstable_by(cut, |a, b| key(a).total_cmp(&key(b)));
    let (low, high) = items.split_at_mut(cut);
    arrange(low);
    arrange(high);
}

impl<T> Boxed for (Bounds, T) {
    fn bounds(&self) -> Bounds {
        self.0
    }
}
