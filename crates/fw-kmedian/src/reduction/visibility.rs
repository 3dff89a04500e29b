//! A rectilinear layout of a plane graph: a horizontal bar for each vertex, a vertical leg for each
//! edge, and no leg meets a bar but at its ends.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::ops::RangeInclusive;

use super::planarity::Rotation;

/// Several layouts are tried, until they have handled about this many edges.
const EFFORT: usize = 100_000;
const MOST_TRIES: usize = 32;

/// A bar reaches from its first leg to its last. Two legs meet only from either side of their bar.
pub(super) struct Layout {
    /// For each vertex.
    pub(super) rows: Vec<usize>,
    /// For each leg.
    pub(super) columns: Vec<usize>,
}

/// Lays out a connected graph. Each leg runs along the edge that `legs` names, and an edge may have
/// several.
pub(super) fn lay_out(
    vertices: usize,
    edges: &[[usize; 2]],
    rotation: Rotation,
    legs: &[usize],
) -> Layout {
    let ends: Vec<[usize; 2]> = legs.iter().map(|&edge| edges[edge]).collect();
    let graph = Braced::new(vertices, edges, rotation);
    let tries = (EFFORT / edges.len().max(1)).clamp(1, MOST_TRIES);
    // Half of the tries have the longest face outside, and the rest any.
    let spread = |count: usize| graph.spokes[..count].iter().step_by((2 * count / tries).max(1));
    let starts = spread(graph.longest_face).chain(spread(graph.spokes.len()).skip(1));
    let layouts = starts.map(|&spoke| {
        let mut rows = graph.st_numbers(spoke);
        let ranks = graph.edge_ranks(spoke, &rows);
        rows.truncate(vertices);
        let mut columns = vec![0; legs.len()];
        let order = sorted(legs.len(), |leg| ranks[legs[leg]]);
        order.into_iter().enumerate().for_each(|(column, leg)| columns[leg] = column);
        let mut layout = Layout { rows, columns };
        (0..2).for_each(|_| layout.tighten(&ends));
        layout
    });
    let lone_vertex = Layout { rows: vec![0], columns: vec![] };
    layouts.min_by_key(|layout| layout.length(&ends)).unwrap_or(lone_vertex)
}

impl Layout {
    /// The total length of bars and legs.
    pub(super) fn length(&self, ends: &[[usize; 2]]) -> usize {
        let spans = self.bars(ends).into_iter().chain(self.legs(ends));
        spans.map(|span| span.end().saturating_sub(*span.start())).sum()
    }

    fn bars(&self, ends: &[[usize; 2]]) -> Vec<RangeInclusive<usize>> {
        let mut bars = vec![[usize::MAX, 0]; self.rows.len()];
        for (ends, &column) in ends.iter().zip(&self.columns) {
            for &end in ends {
                bars[end] = [bars[end][0].min(column), bars[end][1].max(column)];
            }
        }
        bars.into_iter().map(|[first, last]| first..=last).collect()
    }

    fn legs(&self, ends: &[[usize; 2]]) -> Vec<RangeInclusive<usize>> {
        let rows = ends.iter().map(|ends| ends.map(|end| self.rows[end]));
        rows.map(|[a, b]| a.min(b)..=a.max(b)).collect()
    }

    /// Slides the bars and then the legs, since every unit of length costs squares.
    fn tighten(&mut self, ends: &[[usize; 2]]) {
        let (bars, mut pulls) = (self.bars(ends), vec![0; self.rows.len()]);
        for &[a, b] in ends {
            let pull = if self.rows[a] < self.rows[b] { 1 } else { -1 };
            (pulls[a], pulls[b]) = (pulls[a] + pull, pulls[b] - pull);
        }
        let sliders = bars.iter().zip(&self.rows).zip(pulls);
        self.rows = slide(sliders.map(|((span, &place), pull)| Slider {
            span: span.clone(),
            place,
            thickness: 1,
            pull,
        }));

        // A leg takes half of the row at each end, so one from above and one from below can meet.
        // Stops across the whole row keep them within their bar.
        let legs = self.legs(ends).into_iter().zip(&self.columns).map(|(rows, &place)| Slider {
            span: 2 * rows.start() + 1..=2 * rows.end(),
            place,
            thickness: 1,
            pull: 0,
        });
        let stops = bars.iter().zip(&self.rows).flat_map(|(bar, row)| {
            let stop =
                |place, pull| Slider { span: 2 * row..=2 * row + 1, place, thickness: 0, pull };
            [stop(*bar.start(), 1), stop(bar.end() + 1, -1)]
        });
        self.columns = slide(legs.chain(stops));
        self.columns.truncate(ends.len());
    }
}

/// A segment that can move sideways.
struct Slider {
    span: RangeInclusive<usize>,
    place: usize,
    thickness: usize,
    /// The length that is saved when its place grows by 1.
    pull: isize,
}

/// New places for parallel segments, in which any two whose spans overlap keep their order.
fn slide(sliders: impl Iterator<Item = Slider>) -> Vec<usize> {
    let mut sliders: Vec<Slider> = sliders.collect();
    let mut order =
        sorted(sliders.len(), |i| (sliders[i].place, sliders[i].thickness, sliders[i].pull));
    let width = sliders.iter().map(|slider| slider.span.end() + 1).max().unwrap_or(0);
    // All are packed towards 0. Then, in a mirror each time, those that lose nothing by it.
    for direction in [0, 1, -1] {
        let mut free = vec![0; width];
        for &index in &order {
            let slider = &mut sliders[index];
            let free = &mut free[slider.span.clone()];
            if direction * slider.pull >= 0 {
                slider.place = free.iter().copied().max().unwrap_or(0);
            }
            free.fill(slider.place + slider.thickness);
        }
        if direction >= 0 {
            let end = free.into_iter().max().unwrap_or(0);
            sliders.iter_mut().for_each(|s| s.place = end - s.place - s.thickness);
            order.reverse();
        }
    }
    sliders.into_iter().map(|slider| slider.place).collect()
}

fn sorted<K: Ord>(count: usize, key: impl Fn(usize) -> K) -> Vec<usize> {
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by_key(|&item| key(item));
    order
}

/// A plane graph with a hub in each face and a spoke from it to each corner, so that no one vertex
/// disconnects it.
struct Braced {
    vertices: usize,
    /// The vertex at each dart.
    tails: Vec<usize>,
    /// The spokes' darts come after these.
    plain_darts: usize,
    rotation: Rotation,
    /// The darts at the hubs, those of the longest faces first.
    spokes: Vec<usize>,
    longest_face: usize,
}

impl Braced {
    fn new(vertices: usize, edges: &[[usize; 2]], mut rotation: Rotation) -> Self {
        let (mut faces, mut tails, mut spokes) =
            (rotation.faces(), edges.as_flattened().to_vec(), vec![]);
        faces.sort_by_key(|face| Reverse(face.len()));
        for (hub, face) in (vertices..).zip(&faces) {
            for (index, &corner) in face.iter().enumerate() {
                let spoke = rotation.add_edge();
                tails.extend([hub, tails[corner]]);
                rotation.insert_before(corner, spoke + 1);
                if index > 0 {
                    rotation.insert_before(spoke - 2, spoke);
                }
                spokes.push(spoke);
            }
        }
        Self {
            vertices: vertices + faces.len(),
            tails,
            plain_darts: 2 * edges.len(),
            rotation,
            spokes,
            longest_face: faces.first().map_or(0, Vec::len),
        }
    }

    /// The steps from a dart's tail to each vertex without using a spoke; `usize::MAX` for the
    /// hubs.
    fn depths(&self, start: usize) -> Vec<usize> {
        let (mut depths, mut queue) = (vec![usize::MAX; self.vertices], VecDeque::from([start]));
        depths[self.tails[start]] = 0;
        while let Some(first) = queue.pop_front() {
            for dart in self.rotation.around(first).filter(|&dart| dart < self.plain_darts) {
                if depths[self.tails[dart ^ 1]] == usize::MAX {
                    depths[self.tails[dart ^ 1]] = depths[self.tails[dart]] + 1;
                    queue.push_back(dart ^ 1);
                }
            }
        }
        depths
    }

    /// Numbers the vertices from the dart's tail s to its head t, so that every other vertex has a
    /// lower and a higher neighbour.
    ///
    /// The next is one whose numbered neighbours form a single run around it. As all faces are
    /// triangles, those are the neighbours whose loss leaves the rest connected, and there is
    /// always one besides t. Taking the furthest from t gives layers, and so short legs.
    fn st_numbers(&self, first: usize) -> Vec<usize> {
        let (t, depths) = (self.tails[first ^ 1], self.depths(first ^ 1));
        let (mut numbers, mut count) = (vec![usize::MAX; self.vertices], 0);
        let (mut runs, mut is_passed) = (vec![0; self.vertices], vec![false; self.tails.len()]);
        runs[self.tails[first]] = 1;
        let mut candidates = BinaryHeap::from([(0, first)]);
        while let Some((_, dart)) = candidates.pop() {
            let vertex = self.tails[dart];
            if vertex == t || runs[vertex] != 1 || numbers[vertex] != usize::MAX {
                continue;
            }
            (numbers[vertex], count) = (count, count + 1);
            for back in self.rotation.around(dart).map(|dart| dart ^ 1) {
                let (neighbour, beside) = (self.tails[back], self.rotation.beside(back));
                runs[neighbour] +=
                    1 - beside.map(|d| isize::from(is_passed[d])).iter().sum::<isize>();
                is_passed[back] = true;
                candidates.push((depths[neighbour], back));
            }
        }
        numbers[t] = count;
        numbers
    }

    /// Ranks the edges so that of two at the same height, the left comes first: it climbs along the
    /// leftmost edge left, but passes a vertex only on the last edge into it.
    fn edge_ranks(&self, first: usize, numbers: &[usize]) -> Vec<usize> {
        let rises = |dart: &usize| numbers[self.tails[*dart]] < numbers[self.tails[dart ^ 1]];
        let mut waiting = vec![0; self.vertices];
        (0..self.tails.len()).filter(rises).for_each(|dart| waiting[self.tails[dart ^ 1]] += 1);
        let (mut ranks, mut rank) = (vec![0; self.tails.len() / 2], 0);
        let mut stack: Vec<usize> = self.rotation.around(first).collect();
        stack.reverse();
        while let Some(dart) = stack.pop() {
            (ranks[dart / 2], rank) = (rank, rank + 1);
            let head = self.tails[dart ^ 1];
            waiting[head] -= 1;
            if waiting[head] == 0 {
                let below = stack.len();
                stack.extend(self.rotation.around(dart ^ 1).filter(rises));
                stack[below..].reverse();
            }
        }
        ranks
    }
}
