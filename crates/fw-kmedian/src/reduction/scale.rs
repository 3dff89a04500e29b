//! The lengths and the threshold. `docs/reduction.md` proves them, with the same letters.

use fw_geom::exact::{Integer, Rational};

use super::skeleton::{LINK, Vertex};

/// w, the least width of a corridor whose walls and axis are all at whole numbers.
pub(super) const WIDTH: i64 = 2;

/// How narrow the corridors are beside the squares.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Corridors {
    /// The widest that the proof allows, which gives the smallest coordinates.
    #[default]
    Widest,
    /// The paper's ε¹¹, where squares of side ε are 1 apart. Coordinates never fit in doubles.
    Paper,
}

/// How many parts a polygon has.
#[derive(Clone, Copy, Debug)]
pub(super) struct Counts {
    /// N.
    pub(super) squares: usize,
    /// k.
    pub(super) sites: usize,
    /// E, the corridors into clauses.
    pub(super) literals: usize,
    /// J, the corridors between components.
    pub(super) links: usize,
}

impl Counts {
    pub(super) fn corridors(&self) -> usize {
        3 * self.sites + self.literals + self.links
    }
}

#[derive(Clone, Debug)]
pub(super) struct Scale {
    /// s, which is even.
    pub(super) side: Integer,
    /// d = (r + 1)s.
    pub(super) pitch: Integer,
    pub(super) threshold: Rational,
    half_side: Integer,
}

impl Scale {
    pub(super) fn new(counts: Counts, corridors: Corridors) -> Self {
        let int = Integer::from;
        let Counts { squares, sites, literals, links } = counts;
        let [n, k, e, j] = [squares, sites, literals, links].map(|count| count as i64);
        let (r, w) = (5 * n - 3 * k, int(WIDTH));
        // A link's length, in sides of a square.
        let link = LINK * (r + 1) - 1;
        // Under a satisfying assignment the corridors cost at most ws(αs + βw)/4, and βs is their
        // length.
        let alpha = int(r) * (int(4 * k) * int(r + 1) + int(k + e) * int(5 * r + 6))
            + int(j) * int(link) * int(4 * r + 6 + link);
        let beta = int(r) * int(3 * k + e) + int(j) * int(link);

        let half_side = match corridors {
            Corridors::Widest => least(|half| {
                let s = half * int(2);
                int(16) * &w * (&alpha * &s + &beta * &w) <= int(15 * r) * &s * &s
            }),
            Corridors::Paper => (0..10).fold(int(WIDTH / 2), |power, _| power * int(r + 1)),
        };
        let s = &half_side * int(2);
        let area = int(n) * &s * &s + beta * &s * w;
        let cost = int(r) * &s * &s * &half_side * int(2 * (n - k) + 1);
        let threshold = Rational::from(cost) / Rational::from(area);
        Self { pitch: int(r + 1) * &s, side: s, threshold, half_side }
    }

    /// The coordinate of the centres in a row or column.
    pub(super) fn centre(&self, line: i64) -> Integer {
        &self.pitch * Integer::from(line) + &self.half_side
    }

    pub(super) fn point(&self, Vertex { node, sides, widths }: Vertex) -> [Integer; 2] {
        [0, 1].map(|axis| {
            self.centre(node[axis])
                + &self.half_side * Integer::from(sides[axis])
                + Integer::from(WIDTH / 2 * widths[axis])
        })
    }
}

/// The least positive number that passes a test which all larger ones pass too.
fn least(passes: impl Fn(&Integer) -> bool) -> Integer {
    let (mut low, mut high, two) = (Integer::from(0), Integer::from(1), Integer::from(2));
    while !passes(&high) {
        high = high * &two;
    }
    while &high - &low >= two {
        let middle = (&low + &high) / &two;
        if passes(&middle) { high = middle } else { low = middle }
    }
    high
}
