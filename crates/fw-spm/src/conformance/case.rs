//! The small, degenerate inputs that the checks run on, and how a failing one is made smaller.

use fw_geom::{Metric, Point, Polygon, Region};

/// One of each kind that an algorithm could treat differently, L1 first.
pub(super) fn metrics() -> impl Iterator<Item = Metric> {
    let ball =
        |half: &[(f64, f64)]| Metric::unit_ball(half.iter().flat_map(|&(x, y)| [(x, y), (-x, -y)]));
    let others = [
        // No travel direction is an axis.
        ball(&[(1.0, 1.0), (1.0, -1.0)]),
        Metric::directions([20.0, 75.0]),
        Metric::directions([0.0, 60.0, 120.0]),
        // Edges run along travel directions.
        Metric::directions([0.0, 45.0, 90.0, 135.0]),
        // Speeds differ, and are far from 1.
        ball(&[(0.3, 0.0), (0.2, 0.1), (0.0, 0.125)]),
        Ok(Metric::euclidean().polygonal()),
    ];
    [Metric::l1()].into_iter().chain(others.into_iter().flatten())
}

/// A fixed sequence, so that a check gives the same verdict everywhere.
pub(super) struct Random(u64);

impl Random {
    pub(super) fn new() -> Self {
        Self(2005)
    }

    pub(super) fn below(&mut self, limit: usize) -> usize {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % limit
    }
}

/// A square of the grid, or the triangle that is left without one of its corners.
#[derive(Clone, Copy)]
struct Square {
    at: [usize; 2],
    cut: Option<usize>,
}

/// Where paths begin, in the grid's own coordinates.
#[derive(Clone, Copy)]
pub(super) struct Start {
    at: [f64; 2],
    pub(super) distance: f64,
    /// An infinitesimal length to add.
    pub(super) excess: i64,
}

/// Some squares of a sheared grid, and starts.
#[derive(Clone)]
pub(super) struct Case {
    side: usize,
    shear: f64,
    squares: Vec<Square>,
    starts: Vec<Start>,
}

impl Case {
    /// The case with this number, with no starts yet.
    pub(super) fn new(number: usize, random: &mut Random) -> Self {
        let side = 3 + number % 5;
        let square = |cell: usize| {
            let kind = random.below(18);
            let square = Square { at: [cell % side, cell / side], cut: (kind < 4).then_some(kind) };
            (!(4..7).contains(&kind)).then_some(square)
        };
        let squares = (0..side * side).filter_map(square).collect();
        Self { side, shear: (number % 3) as f64, squares, starts: vec![] }
    }

    /// The same squares, with so many starts among some points.
    pub(super) fn with_starts(&self, count: usize, among: &[Point], random: &mut Random) -> Self {
        let start = |_| {
            let Point { x, y } = among[random.below(among.len())];
            let (distance, excess) = (random.below(4) as f64, random.below(9) as i64);
            Start { at: [x - self.shear * y, y], distance, excess }
        };
        Self {
            starts: (0..count).filter(|_| !among.is_empty()).map(start).collect(),
            ..self.clone()
        }
    }

    fn place(&self, [x, y]: [f64; 2]) -> Point {
        Point::new(x + self.shear * y, y)
    }

    pub(super) fn starts(&self) -> impl Iterator<Item = (Point, Start)> {
        self.starts.iter().map(|&start| (self.place(start.at), start))
    }

    /// The corners, middles of sides and middles of all squares, present or not.
    pub(super) fn half_grid(&self) -> impl Iterator<Item = Point> {
        let steps = || (0..=2 * self.side).map(|step| step as f64 / 2.0);
        steps().flat_map(move |x| steps().map(move |y| self.place([x, y])))
    }

    /// All its parts.
    pub(super) fn region(&self) -> Option<Region> {
        let polygon = |&Square { at: [x, y], cut }: &Square| {
            let corners = [[x, y], [x + 1, y], [x + 1, y + 1], [x, y + 1]].into_iter().enumerate();
            let kept = corners.filter(|(corner, _)| Some(*corner) != cut);
            Polygon::new(kept.map(|(_, at)| self.place(at.map(|value| value as f64))))
        };
        Region::union(self.squares.iter().map(polygon)).ok()
    }

    /// The fault of a case that has one, and that has none left if it is made any smaller.
    pub(super) fn shrunk<F>(mut self, fault: impl Fn(&Self) -> Option<F>) -> Option<F> {
        let mut found = fault(&self)?;
        while let Some(next) =
            self.smaller().into_iter().find_map(|case| Some((fault(&case)?, case)))
        {
            (found, self) = next;
        }
        Some(found)
    }

    /// Each has fewer starts, starting distances or squares, or less shear, so shrinking ends.
    fn smaller(&self) -> Vec<Self> {
        let mut smaller = vec![];
        let mut add = |change: &dyn Fn(&mut Self)| {
            let mut case = self.clone();
            change(&mut case);
            smaller.push(case);
        };
        for (index, start) in self.starts.iter().enumerate() {
            add(&|case| _ = case.starts.remove(index));
            if start.distance > 0.0 {
                add(&|case| case.starts[index].distance = 0.0);
            }
        }
        if self.shear > 0.0 {
            add(&|case| case.shear = 0.0);
        }
        for (axis, line) in (0..self.side).flat_map(|line| [(0, line), (1, line)]) {
            if self.squares.iter().any(|square| square.at[axis] == line) {
                add(&|case| case.close_up(axis, line));
            }
        }
        (0..self.squares.len()).for_each(|index| add(&|case| _ = case.squares.remove(index)));
        smaller
    }

    /// Takes out a column or a row, which shortens a way around a hole without cutting it.
    fn close_up(&mut self, axis: usize, line: usize) {
        self.squares.retain(|square| square.at[axis] != line);
        for square in self.squares.iter_mut().filter(|square| square.at[axis] > line) {
            square.at[axis] -= 1;
        }
        for start in self.starts.iter_mut().filter(|start| start.at[axis] > line as f64) {
            start.at[axis] -= 1.0;
        }
    }
}

pub(super) fn wkt(region: &Region) -> String {
    let list = |items: Vec<String>| format!("({})", items.join(","));
    let ring = |ring: &[Point]| {
        list(ring.iter().chain(ring.first()).map(|p| format!("{} {}", p.x, p.y)).collect())
    };
    let polygon = |polygon: &Polygon| list(polygon.rings().map(ring).collect());
    match region.polygons() {
        [only] => format!("POLYGON{}", polygon(only)),
        parts => format!("MULTIPOLYGON{}", list(parts.iter().map(polygon).collect())),
    }
}
