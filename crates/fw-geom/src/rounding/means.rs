//! The errors of path lengths and of mean distances in the plane.

use crate::Point;

const EPSILON: f64 = f64::EPSILON;

/// The error of a mean L1 distance over a region, summed over slabs from exact path lengths.
///
/// `thinness` is what the slanted edges [sweep](super::swept), over the area.
///
/// - A slab's side x₀ + (y − y₀)·slope takes five roundings of a step up to 2X and one of the sum:
///   11uX. So the distance c ± x ± y in its middle errs by 12uX + 3uS.
/// - Its weight takes 9 roundings. The compensated sums, the area and the division take 9 more.
/// - All this is less than 64uS = 32εS.
/// - Vertical sides are exact, and both parts of a cut share its line. But a slanted edge moves by
///   11uX across and 6uY up, and the area that it sweeps counts with a distance up to R:
///   11uR·`thinness` ≤ 8εR·`thinness`.
pub fn even_mean(reach: f64, magnitude: Point, thinness: f64) -> f64 {
    EPSILON * (32.0 * (reach + magnitude.x + magnitude.y) + 8.0 * reach * thinness)
}

/// The error of a path's length in fixed point, where `inexact` coordinates are not whole ticks.
///
/// Sums of ticks are exact, and rounding keeps the order of coordinates. So a length changes only
/// where the path turns back along an axis, which it does at most once at each coordinate of a
/// vertex: by half a tick, twice. Its two ends add half a tick for each coordinate, or one if the
/// end was moved onto a wall.
pub fn ticks(inexact: usize, tick: f64) -> f64 {
    (inexact + 4) as f64 * tick
}

/// What folding corridors onto their ports adds to the error of a mean.
///
/// A corridor's integral adds twice a moment at each of up to `creases` creases, and up to four more
/// moments of each trapezoid were taken to fold it. A moment is a plain sum of `terms` terms. With
/// the corridor's demand A, and heights that differ by at most H, the `height`:
///
/// - A piece in a box w × h gives the difference of what lies under its ceiling and under its floor,
///   so it errs by 8u·wh² times its density, however thin it is. `boxes` is the sum of wh² times the
///   density, over all demand. Where heights slant, the box is that of the sheared piece.
/// - The moment is at most AH. It takes `terms` roundings in the sum, 4 in the masses, 3 in each
///   term, 3 in joining rows, 2 in the crease's height, and 1 in the running total.
///
/// So a crease costs at most 2u((`terms` + 13)H + 8·`boxes`).
pub fn folding(creases: usize, terms: usize, height: f64, boxes: f64) -> f64 {
    EPSILON * (creases + 2) as f64 * (height * (terms + 13) as f64 + 8.0 * boxes)
}

/// What a path's length in fixed point gains as a sum over `lanes`, beyond [`ticks`].
///
/// Unless the norm is L1, each of the `doors` moves by up to a tick in each lane and along x, and a
/// path can turn there. A lane's gradient takes a rounding, which changes a length by uS. A sloped
/// source's term takes 12 more, and its offset another 4, of up to S.
pub fn lanes(lanes: usize, doors: usize, tick: f64, size: f64) -> f64 {
    (lanes + 1) as f64 * (2.0 * (doors + 8) as f64 * tick + 9.0 * EPSILON * size)
}

/// What a mean changes by as a region is taken through a linear map, for each unit of the map's
/// condition number.
///
/// A vertex moves by δ ≤ 2u(X + Y) along each axis. A path changes by 2δ at each of its `turns` and
/// at its ends. The boundary sweeps 2δ·`perimeter` of the area, which counts with a distance up to R.
pub fn sheared(reach: f64, magnitude: Point, turns: usize, perimeter: f64) -> f64 {
    2.0 * EPSILON * (magnitude.x + magnitude.y) * ((turns + 4) as f64 + reach * perimeter)
}

/// The error that a wavelet, whose constants are doubles, gains by bending at a door.
///
/// Its value at the door's end is a constant plus a scalar product: 2u(X + Y) + uR. The new
/// constant is that less another product: 2u(X + Y) + uS. Together, at most ε(R + 4(X + Y)).
#[inline]
pub fn bend(reach: f64, magnitude: Point) -> f64 {
    EPSILON * (reach + 4.0 * (magnitude.x + magnitude.y))
}

/// The error of a wavelet after so many doors, given that of one [`bend`].
///
/// At each door it may bend, turn back, and be compared with a rival. It may also give way to one
/// that is longer by a bend's error, or else copies of tied wavelets would multiply.
pub fn wavelets(doors: usize, bend: f64) -> f64 {
    4.0 * doors as f64 * bend
}

/// How far the border of a swapped map's cell may lie from its place, given the error of a [`bend`].
///
/// This is a term of the contract, not a count: it leaves the map's author some hundreds of ulps.
pub fn cell_border(bend: f64) -> f64 {
    64.0 * bend
}

/// What reading a swapped map's cells along the doors adds to the error of a distance.
///
/// A distance changes by at most twice what its point moves. A point of a door moves by up to one
/// [`cell_border`] each for the border itself, a cut beside the door, a gap between two cells and
/// the source's step inside, and by two for a root beside the door.
pub fn swapped_map(bend: f64) -> f64 {
    12.0 * cell_border(bend)
}

/// How much later each site starts than the one before it, so that ties go to the earlier.
///
/// It must outweigh the two first and last legs, a [`tie`](super::tie) of 8 roundings each, and
/// what one door can change.
pub fn delay(size: f64, bend: f64) -> f64 {
    super::tie(8, size) + wavelets(1, bend)
}

/// The error that a cubic gains between its site and a point `radius` away in L1, times the demand.
///
/// Its gradient is a signed sum of areas h·w, with h and w affine in the site. A linear term is a
/// speed times a length, and a length errs by two sides of a slab and their difference: at most
/// 32uS. A quadratic term is a product of two speeds, each with fewer than 16 roundings. `linear`
/// and `quadratic` are the sums of the speeds' and the products' magnitudes, at the full radius.
/// Integrating the gradient multiplies by the radius once more.
pub fn cubic(radius: f64, size: f64, linear: f64, quadratic: f64) -> f64 {
    16.0 * EPSILON * radius * (size * linear + quadratic)
}

/// A bound that is not negative, times a `unit` that was rounded, and never above the true product.
///
/// The unit and the two products take a rounding each: 3u ≤ 2ε.
pub fn scaled_down(bound: f64, unit: f64) -> f64 {
    bound * unit * (1.0 - 2.0 * EPSILON)
}

/// How many times the allowance of a mean a bound for several sites gets.
///
/// Its sums are plain, and each site cuts the demand again. This is a margin, not a count: it
/// covers sums of 128,000 terms whatever their signs, and far more where roundings go both ways.
pub const SEVERAL_SITES: f64 = 1e3;

/// How many times its allowance a search in doubles grants before exact arithmetic takes over.
///
/// This is a margin of safety, not a count: it only makes the exact stage look at more cells.
pub const BEFORE_EXACT: f64 = 64.0;
