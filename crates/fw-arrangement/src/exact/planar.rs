//! The planar subdivision that segments make. It knows nothing of what they stand for.

use std::collections::{BTreeMap, HashMap};

use fw_geom::Bounds;
use fw_geom::exact::{Affine, ExactConvex, ExactPoint, Rational};

use super::error::{ArrangementError, check_size};
use super::segments::Ends;

const MAX_CROSSINGS: usize = 500_000;

/// Maximal segments, each with its ends in order. Those that overlap or continue become one.
pub(super) fn merged(segments: impl IntoIterator<Item = Ends>) -> Vec<Ends> {
    let mut lines: BTreeMap<Affine, Vec<Ends>> = BTreeMap::new();
    for mut ends in segments {
        ends.sort();
        lines.entry(Affine::left_of(&ends[0], &ends[1]).normalised()).or_default().push(ends);
    }
    for line in lines.values_mut() {
        line.sort();
        line.dedup_by(|[start, end], [_, reach]| {
            let continues = start <= reach;
            if continues && end > reach {
                std::mem::swap(end, reach);
            }
            continues
        });
    }
    lines.into_values().flatten().collect()
}

/// A box that meets the box of whatever the points' hull meets, since rounding keeps order.
pub(super) fn rough_bounds<'a>(points: impl IntoIterator<Item = &'a ExactPoint>) -> Bounds {
    Bounds::around(points.into_iter().map(ExactPoint::to_point))
}

/// Half-edges `2k` and `2k + 1` are the two ways along edge `k`.
pub(super) struct Planar {
    pub(super) vertices: Vec<ExactPoint>,
    index: HashMap<ExactPoint, usize>,
    /// Where each half-edge starts.
    pub(super) tails: Vec<usize>,
    /// The half-edges that leave each vertex, anticlockwise.
    fans: Vec<Vec<usize>>,
}

impl Planar {
    /// Takes O(s²) for `s` segments, of which no two may overlap.
    pub(super) fn new(segments: &[Ends]) -> Result<Self, ArrangementError> {
        let lines: Vec<Affine> = segments.iter().map(|[a, b]| Affine::left_of(a, b)).collect();
        let bounds: Vec<Bounds> = segments.iter().map(rough_bounds).collect();
        let mut stops: Vec<Vec<ExactPoint>> = segments.iter().map(|ends| ends.to_vec()).collect();
        let mut crossings = 0;
        for (i, j) in (0..segments.len()).flat_map(|i| (0..i).map(move |j| (i, j))) {
            let Some(point) =
                bounds[i].meets(bounds[j]).then(|| crossing(&lines[i], &lines[j])).flatten()
            else {
                continue;
            };
            if [i, j].into_iter().all(|k| segments[k][0] <= point && point <= segments[k][1]) {
                stops[i].push(point.clone());
                stops[j].push(point);
                crossings += 1;
                check_size("or more crossings", crossings, MAX_CROSSINGS)?;
            }
        }

        let mut planar =
            Self { vertices: vec![], index: HashMap::new(), tails: vec![], fans: vec![] };
        // Each half-edge's direction: whether it runs backwards, whether it is vertical, its slope.
        let mut angles = vec![];
        for (mut stops, line) in stops.into_iter().zip(&lines) {
            stops.sort();
            stops.dedup();
            let [x, y] = &line.normal;
            let slope = if y.is_zero() { Rational::default() } else { -x / y };
            let vertices: Vec<usize> = stops.into_iter().map(|stop| planar.vertex(stop)).collect();
            for (tail, is_backwards) in
                vertices.windows(2).flat_map(|pair| [(pair[0], false), (pair[1], true)])
            {
                planar.fans[tail].push(planar.tails.len());
                planar.tails.push(tail);
                angles.push((is_backwards, y.is_zero(), slope.clone()));
            }
        }
        planar.fans.iter_mut().for_each(|fan| fan.sort_by_key(|&half| &angles[half]));
        Ok(planar)
    }

    fn vertex(&mut self, point: ExactPoint) -> usize {
        *self.index.entry(point).or_insert_with_key(|point| {
            self.vertices.push(point.clone());
            self.fans.push(vec![]);
            self.fans.len() - 1
        })
    }

    /// The half-edge that leaves a vertex towards a point.
    pub(super) fn leaving(&self, from: &ExactPoint, to: &ExactPoint) -> Option<usize> {
        let line = Affine::left_of(from, to);
        self.fans[*self.index.get(from)?].iter().copied().find(|&half| {
            let head = &self.vertices[self.tails[half ^ 1]];
            line.value(head).is_zero() && (head > from) == (to > from)
        })
    }

    /// The closed walks that keep one face on their left.
    pub(super) fn cycles(&self) -> Vec<Vec<usize>> {
        let mut next = vec![None; self.tails.len()];
        for fan in &self.fans {
            for (&before, &half) in fan.iter().zip(fan.iter().cycle().skip(1)) {
                next[half ^ 1] = Some(before);
            }
        }
        let walk = |first: usize| {
            let (mut cycle, mut half) = (vec![], first);
            while let Some(onward) = next[half].take() {
                cycle.push(std::mem::replace(&mut half, onward));
            }
            cycle
        };
        (0..self.tails.len()).map(walk).filter(|cycle| !cycle.is_empty()).collect()
    }
}

fn crossing(a: &Affine, b: &Affine) -> Option<ExactPoint> {
    let ([ax, ay], [bx, by]) = (&a.normal, &b.normal);
    let determinant = Some(ax * by - ay * bx).filter(|determinant| !determinant.is_zero())?;
    let x = (ay * &b.constant - by * &a.constant) / &determinant;
    Some(ExactPoint::new(x, (bx * &a.constant - ax * &b.constant) / determinant))
}

/// Convex polygons that partition what a walk goes around anticlockwise; none if there is nothing.
pub(super) fn convex_parts(ring: &[ExactPoint]) -> Vec<ExactConvex> {
    let at = |index: usize| &ring[index % ring.len()];
    let side = |index: usize| Affine::left_of(at(index), at(index + 1));
    let turns: Vec<_> = (0..ring.len()).map(|i| side(i).value(at(i + 2)).sign()).collect();
    if (0..ring.len()).all(|i| turns[i].is_ge() && at(i) != at(i + 2)) {
        return vec![ExactConvex::new(
            (0..ring.len()).filter(|&i| turns[i].is_gt()).map(|i| at(i + 1).clone()),
        )];
    }
    let extreme = |axis: fn(&ExactPoint) -> &Rational| {
        [ring.iter().map(axis).min(), ring.iter().map(axis).max()]
            .map(|end| end.cloned().unwrap_or_default())
    };
    let (xs, ys) = (extreme(|p| &p.x), extreme(|p| &p.y));
    if xs[0] == xs[1] || ys[0] == ys[1] {
        return vec![];
    }
    let corners = [(0, 0), (1, 0), (1, 1), (0, 1)]
        .map(|(i, j)| ExactPoint::new(xs[i].clone(), ys[j].clone()));
    let mut parts = vec![ExactConvex::new(corners)];
    for index in 0..ring.len() {
        let (line, reach) = (side(index), rough_bounds([at(index), at(index + 1)]));
        let cut = |part: ExactConvex| match rough_bounds(part.corners()).meets(reach) {
            true => part.split(&line),
            false => [Some(part), None],
        };
        parts = parts.into_iter().flat_map(cut).flatten().collect();
    }
    parts.retain(|part| {
        let point = part.inner_point();
        let passes_east = |&i: &usize| {
            let (from_below, to_below) = (at(i).y <= point.y, at(i + 1).y <= point.y);
            from_below != to_below && side(i).value(&point).sign().is_gt() == from_below
        };
        (0..ring.len()).filter(passes_east).count() % 2 == 1
    });
    parts
}
