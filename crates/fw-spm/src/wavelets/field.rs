//! Sources, wavelets, and the field that they make up.

use fw_geom::Norm;
use fw_geom::Point;
use fw_geom::decomposition::{Heading, TrapezoidId};
use fw_geom::number::{Amount, Linear, Scalar, dot, estimate};

/// How a path begins: at which site, in which sector, and whether it ever leaves that sector.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Departure(
    /// From the top: 20 bits of site, 11 of sector, and one for being bent.
    u32,
);

impl Departure {
    /// The most sites that departures tell apart.
    pub const SITES: usize = 1 << 20;

    #[inline]
    pub(super) fn straight(site: usize, sector: usize) -> Self {
        debug_assert!(site < Self::SITES && sector < 1 << 11);
        Self((site << 12 | sector << 1) as u32)
    }

    /// The index of the site.
    #[inline]
    pub fn site(self) -> usize {
        (self.0 >> 12) as usize
    }

    /// As the site moves, the length changes by the opposite of this sector's normal.
    #[inline]
    pub fn sector(self) -> usize {
        (self.0 >> 1 & 0x7ff) as usize
    }

    /// Whether an obstacle makes the path longer than the straight line.
    #[inline]
    pub fn is_bent(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline]
    pub(super) fn bent(self) -> Self {
        Self(self.0 | 1)
    }
}

/// The constant of one sector's linear function.
#[derive(Clone, Copy, Debug)]
pub(super) struct Term<R> {
    pub(super) value: R,
    pub(super) departure: Departure,
}

/// The distance where it is linear.
#[derive(Clone, Copy, Debug)]
pub struct Leg<R, S = R> {
    /// The distance as a function of the point reached.
    pub length: Linear<R, S>,
    /// How the path begins.
    pub departure: Departure,
}

/// Where wavelets begin.
#[derive(Clone, Debug)]
pub struct WaveletSource<R> {
    pub(super) trapezoid: TrapezoidId,
    /// The westward wavelet holds on one side of this, and the eastward one on the other.
    pub(super) x: R,
    /// The westward fan, then the eastward one.
    pub(super) terms: Vec<Term<R>>,
    pub(super) shape: Shape<R>,
}

/// What a source was made from.
#[derive(Clone, Debug)]
pub(super) enum Shape<R> {
    Point { y: R, offset: R },
    Slope { points: Vec<Point>, slope: [f64; 2] },
}

impl<R> WaveletSource<R> {
    /// Whether it is a point, so that its wavelets are true distances in its own trapezoid too.
    #[inline]
    pub(super) fn is_point(&self) -> bool {
        matches!(self.shape, Shape::Point { .. })
    }

    fn terms<S: Scalar>(norm: &Norm<S>, site: usize, value: impl Fn(&[S; 2]) -> R) -> Vec<Term<R>> {
        let fan = |heading| (0..norm.fan()).map(move |index| norm.sector(heading, index));
        let term = |sector: usize| Term {
            value: value(&norm.normals()[sector]),
            departure: Departure::straight(site, sector),
        };
        fan(Heading::West).chain(fan(Heading::East)).map(term).collect()
    }

    /// A site in a trapezoid, from which distances start at `offset`.
    pub fn point<S: Scalar>(
        norm: &Norm<S>,
        trapezoid: TrapezoidId,
        at: [R; 2],
        offset: R,
        site: usize,
    ) -> Self
    where
        R: Amount<S>,
    {
        let terms = Self::terms(norm, site, |normal| offset.clone() - dot(normal, &at));
        let [x, y] = at;
        Self { trapezoid, x, terms, shape: Shape::Point { y, offset } }
    }
}

impl WaveletSource<f64> {
    /// All points q in the hull of some points of a trapezoid, each starting at `slope · q`.
    ///
    /// Its field is nowhere above the least such distance, and equals it along paths that begin in
    /// the sector whose normal is `slope`. The slope must be no steeper than the norm.
    pub fn slope(
        norm: &Norm<f64>,
        trapezoid: TrapezoidId,
        points: &[Point],
        slope: [f64; 2],
    ) -> Self {
        let least = |[x, y]: &[f64; 2]| {
            let values = points.iter().map(|p| (slope[0] - x) * p.x + (slope[1] - y) * p.y);
            values.fold(f64::INFINITY, f64::min)
        };
        let x = fw_geom::Bounds::around(points.iter().copied()).centre().x;
        let shape = Shape::Slope { points: points.to_vec(), slope };
        Self { trapezoid, x, terms: Self::terms(norm, 0, least), shape }
    }
}

fw_geom::typed_index! {
    /// A term of a [`WaveletField`].
    pub(super) TermId
}

/// A fan of terms, whose greatest is the length of the best path through one sequence of doors.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wavelet {
    pub(super) start: TermId,
    pub(super) heading: Heading,
}

impl Wavelet {
    /// The term at a place in its fan.
    #[inline]
    pub(super) fn term(self, place: usize) -> TermId {
        TermId::new(self.start.index() + place)
    }
}

/// In a trapezoid, the distance is the least of the wavelets that enter it and of its sources.
#[derive(Clone, Debug)]
pub struct WaveletField<R> {
    pub(super) terms: Vec<Term<R>>,
    /// In the order of their trapezoids. Their terms come first, in the same order.
    pub(super) sources: Vec<WaveletSource<R>>,
    /// Trapezoid after trapezoid.
    entering: Vec<Wavelet>,
    /// Where each trapezoid's list begins. Empty if no path leaves a trapezoid.
    starts: Vec<u32>,
}

impl<R: Clone> WaveletField<R> {
    /// The sources alone, for demand that goes straight.
    pub fn open(mut sources: Vec<WaveletSource<R>>) -> Self {
        sources.sort_by_key(|source| source.trapezoid);
        let terms =
            sources.iter_mut().flat_map(|source| std::mem::take(&mut source.terms)).collect();
        Self { terms, sources, entering: vec![], starts: vec![] }
    }

    /// The wavelet that a source sends one way.
    #[inline]
    pub(super) fn sent(fan: usize, source: usize, heading: Heading) -> Wavelet {
        Wavelet { start: TermId::new((2 * source + heading as usize) * fan), heading }
    }

    /// The wavelet whose terms are pushed next.
    #[inline]
    pub(super) fn next_wavelet(&self, heading: Heading) -> Wavelet {
        Wavelet { start: TermId::new(self.terms.len()), heading }
    }

    /// Takes the wavelets that enter each of so many trapezoids.
    pub(super) fn close(&mut self, trapezoids: usize, entering: &[(TrapezoidId, Wavelet)]) {
        // A counting sort: each start is first the end of its list, and moves back as that fills.
        self.starts = vec![0; trapezoids + 1];
        entering.iter().for_each(|&(trapezoid, _)| self.starts[trapezoid] += 1);
        (0..trapezoids).for_each(|trapezoid| self.starts[trapezoid + 1] += self.starts[trapezoid]);
        self.entering =
            vec![Wavelet { start: TermId::NONE, heading: Heading::East }; entering.len()];
        for &(trapezoid, wavelet) in entering.iter().rev() {
            self.starts[trapezoid] -= 1;
            self.entering[self.starts[trapezoid] as usize] = wavelet;
        }
    }

    #[inline]
    pub(super) fn entering(&self, trapezoid: TrapezoidId) -> &[Wavelet] {
        match self.starts.get(trapezoid.index()..trapezoid.index() + 2) {
            Some(&[start, end]) => &self.entering[start as usize..end as usize],
            _ => &[],
        }
    }

    /// One of a wavelet's linear functions.
    #[inline]
    pub(super) fn leg<S: Scalar>(
        &self,
        norm: &Norm<S>,
        wavelet: Wavelet,
        index: usize,
    ) -> Leg<R, S> {
        let Term { value, departure } = self.terms[wavelet.term(index)].clone();
        Leg {
            length: Linear { constant: value, normal: norm.normal(wavelet.heading, index).clone() },
            departure,
        }
    }

    /// The place in the fan that is about the greatest at a point, with about that value.
    #[inline]
    pub(super) fn guess<S: Scalar>(
        &self,
        norm: &Norm<S>,
        wavelet: Wavelet,
        at: Point,
    ) -> (usize, f64)
    where
        R: Amount<S>,
    {
        let terms = &self.terms[wavelet.start.index()..][..norm.fan()];
        let value = |index: usize| {
            let normal = estimate(norm.normal(wavelet.heading, index));
            terms[index].value.estimate() + normal.x * at.x + normal.y * at.y
        };
        // Along the fan the values rise, then fall.
        // Rounding can make a level stretch seem to fall, so bisection only narrows the scan.
        let (mut first, mut last) = (0, terms.len() - 1);
        while last - first > 8 {
            let middle = (first + last) / 2;
            if value(middle) < value(middle + 1) { first = middle + 1 } else { last = middle }
        }
        let values = (first + 1..=last).map(|index| (index, value(index)));
        values
            .fold((first, value(first)), |best, other| if other.1 > best.1 { other } else { best })
    }

    /// The place in the fan that is the greatest at a point, with that value.
    #[inline]
    pub(super) fn highest<S: Scalar>(
        &self,
        norm: &Norm<S>,
        wavelet: Wavelet,
        at: &[R; 2],
    ) -> (usize, R)
    where
        R: Amount<S>,
    {
        let value = |index: usize| self.leg(norm, wavelet, index).length.at(at);
        let mut index = self.guess(norm, wavelet, estimate(at)).0;
        let mut best = value(index);
        for step in [1, -1] {
            while let Some(next) = index.checked_add_signed(step).filter(|&next| next < norm.fan())
            {
                match value(next) {
                    other if best.is_below(&other) => (index, best) = (next, other),
                    _ => break,
                }
            }
        }
        (index, best)
    }

    /// Roughly the memory that it holds.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.terms[..])
            + size_of_val(&self.entering[..])
            + size_of_val(&self.starts[..])
    }
}
