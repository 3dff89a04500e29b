//! The shapes that packed items other than points take.

use super::band::Band;
use crate::Point;
use crate::convex::Corner;

pub(super) enum Area {
    Band(Band),
    /// What a cell has between two walls, which it must reach between.
    Slanted {
        corners: [Point; 4],
        walls: [f64; 2],
        density: f64,
    },
    /// A cell so far from the region that the shift has rounded it away, with its total.
    Collapsed(Point, f64),
}

impl Area {
    /// Lends its corners and its density, or a point's weight.
    #[inline(always)]
    pub(super) fn lend<T>(&self, visit: impl FnOnce(&[Corner<f64>], f64) -> T) -> T {
        let mut room = [Corner { at: [0.0; 2], along: [0.0; 2] }; 8];
        let (count, density) = match self {
            Self::Band(band) => (band.corners(&mut room), band.density),
            Self::Slanted { corners, walls, density } => {
                (between(corners, *walls, &mut room), *density)
            }
            Self::Collapsed(at, total) => {
                room[0].at = (*at).into();
                (1, *total)
            }
        };
        visit(&room[..count], density)
    }
}

/// Writes the corners of a quadrilateral's part between two walls, and says how many there are. It
/// takes what each edge has there, so unlike two cuts it needs no allocation.
fn between(whole: &[Point; 4], [west, east]: [f64; 2], corners: &mut [Corner<f64>; 8]) -> usize {
    let edge = |index: usize| {
        let (from, to) = (whole[index], whole[(index + 1) % 4]);
        ([from.x, from.y], [to.x, to.y], [to.x - from.x, to.y - from.y])
    };
    if whole.iter().all(|corner| west <= corner.x && corner.x <= east) {
        for (corner, (at, _, along)) in corners.iter_mut().zip((0..4).map(edge)) {
            *corner = Corner { at, along };
        }
        return 4;
    }
    let mut count = 0;
    let mut push = |corner: Corner<f64>| {
        count += usize::from(count == 0 || corners[count - 1].at != corner.at);
        corners[count - 1] = corner;
    };
    for (from, to, along) in (0..4).map(edge) {
        let inside = |end: [f64; 2]| match end[0].clamp(west, east) {
            x if x == end[0] => end,
            x => [x, from[1] + (x - from[0]) * (along[1] / along[0])],
        };
        if (from[0] > west || to[0] > west) && (from[0] < east || to[0] < east) {
            push(Corner { at: inside(from), along });
            if to[0] <= west || to[0] >= east {
                push(Corner { at: inside(to), along: [0.0, 1.0] });
            }
        }
    }
    count - usize::from(count > 2 && corners[0].at == corners[count - 1].at)
}
