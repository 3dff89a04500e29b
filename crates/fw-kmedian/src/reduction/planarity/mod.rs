//! The left-right planarity test of de Fraysseix and Rosenstiehl, which also embeds.
//!
//! A graph is planar exactly when the back edges of a depth-first search can each be put to the
//! left or right of the tree without a conflict. Three searches orient the edges, choose the sides,
//! and order the edges around each vertex. All keep their own stack, as a tree can be very deep.

/// The order of the edges around each vertex. Dart 2e + i is edge e, seen from its end i.
#[derive(Clone)]
pub(super) struct Rotation {
    next: Vec<usize>,
    previous: Vec<usize>,
}

impl Rotation {
    fn new(darts: usize) -> Self {
        Self { next: (0..darts).collect(), previous: (0..darts).collect() }
    }

    /// Adds an edge whose darts are each alone in their order, and returns the first.
    pub(super) fn add_edge(&mut self) -> usize {
        let dart = self.next.len();
        self.next.extend([dart, dart + 1]);
        self.previous.extend([dart, dart + 1]);
        dart
    }

    pub(super) fn insert_after(&mut self, anchor: usize, dart: usize) {
        let after = std::mem::replace(&mut self.next[anchor], dart);
        (self.previous[dart], self.next[dart], self.previous[after]) = (anchor, after, dart);
    }

    pub(super) fn insert_before(&mut self, anchor: usize, dart: usize) {
        self.insert_after(self.previous[anchor], dart);
    }

    pub(super) fn beside(&self, dart: usize) -> [usize; 2] {
        [self.previous[dart], self.next[dart]]
    }

    /// The darts around a vertex, beginning with this one.
    pub(super) fn around(&self, first: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(first), move |&d| Some(self.next[d]).filter(|&d| d != first))
    }

    /// The darts along each face.
    pub(super) fn faces(&self) -> Vec<Vec<usize>> {
        let (mut seen, mut faces) = (vec![false; self.next.len()], vec![]);
        for first in 0..self.next.len() {
            let (mut dart, mut face) = (first, vec![]);
            while !std::mem::replace(&mut seen[dart], true) {
                face.push(dart);
                dart = self.next[dart ^ 1];
            }
            faces.extend(Some(face).filter(|face| !face.is_empty()));
        }
        faces
    }
}

/// A plane embedding of a graph without loops or parallel edges, if it has one. O(n log n).
pub(super) fn embed(vertices: usize, edges: &[[usize; 2]]) -> Option<Rotation> {
    let mut tree = Tree::new(vertices, edges);
    tree.sort(|tree, edge| tree.nesting(edge));
    let is_left = Sides::choose(&tree)?;
    tree.sort(|tree, edge| if is_left[edge] { -tree.nesting(edge) } else { tree.nesting(edge) });
    Some(tree.rotation(&is_left))
}

/// A depth-first forest. Tree edges point away from the root and back edges towards it.
struct Tree<'a> {
    edges: &'a [[usize; 2]],
    height: Vec<usize>,
    parent: Vec<Option<usize>>,
    /// For each edge, its dart at its tail.
    forward: Vec<usize>,
    outgoing: Vec<Vec<usize>>,
    /// The two least heights to which an edge or its subtree returns, at most its tail's.
    low: Vec<[usize; 2]>,
}

/// What a walk over the forest does with an edge.
enum Step {
    Descend(usize),
    Back(usize),
    Return(usize),
}

impl<'a> Tree<'a> {
    fn new(vertices: usize, edges: &'a [[usize; 2]]) -> Self {
        const UNSEEN: usize = usize::MAX;
        let mut darts = vec![vec![]; vertices];
        edges.as_flattened().iter().enumerate().for_each(|(dart, &end)| darts[end].push(dart));
        let mut tree = Self {
            edges,
            height: vec![UNSEEN; vertices],
            parent: vec![None; vertices],
            forward: vec![UNSEEN; edges.len()],
            outgoing: vec![vec![]; vertices],
            low: vec![[0; 2]; edges.len()],
        };
        for root in 0..vertices {
            if tree.height[root] != UNSEEN {
                continue;
            }
            tree.height[root] = 0;
            let mut path = vec![root];
            while let Some(&vertex) = path.last() {
                let Some(dart) = darts[vertex].pop() else {
                    path.pop();
                    tree.parent[vertex].into_iter().for_each(|edge| tree.pass_up(edge));
                    continue;
                };
                let (edge, height) = (dart / 2, tree.height[vertex]);
                if tree.forward[edge] != UNSEEN {
                    continue;
                }
                (tree.forward[edge], tree.low[edge]) = (dart, [height; 2]);
                tree.outgoing[vertex].push(edge);
                let head = tree.head(edge);
                if tree.height[head] == UNSEEN {
                    (tree.parent[head], tree.height[head]) = (Some(edge), height + 1);
                    path.push(head);
                } else {
                    tree.low[edge][0] = tree.height[head];
                    tree.pass_up(edge);
                }
            }
        }
        tree
    }

    fn tail(&self, edge: usize) -> usize {
        self.edges.as_flattened()[self.forward[edge]]
    }

    fn head(&self, edge: usize) -> usize {
        self.edges.as_flattened()[self.forward[edge] ^ 1]
    }

    fn lowest(&self, edge: usize) -> usize {
        self.low[edge][0]
    }

    /// Counts a finished edge's returns towards the tree edge before it.
    fn pass_up(&mut self, edge: usize) {
        if let Some(parent) = self.parent[self.tail(edge)] {
            let ([a, b], [c, d]) = (self.low[edge], self.low[parent]);
            self.low[parent] = [a.min(c), if a == c { b.min(d) } else { a.max(c).min(b).min(d) }];
        }
    }

    /// Edges that return lower enclose the others; of two that tie, one with a second return is
    /// inside.
    fn nesting(&self, edge: usize) -> isize {
        let [first, second] = self.low[edge];
        2 * first as isize + isize::from(second < self.height[self.tail(edge)])
    }

    fn sort(&mut self, key: impl Fn(&Self, usize) -> isize) {
        let mut outgoing = std::mem::take(&mut self.outgoing);
        outgoing.iter_mut().for_each(|edges| edges.sort_by_key(|&edge| key(self, edge)));
        self.outgoing = outgoing;
    }

    fn walk(&self) -> impl Iterator<Item = Step> {
        let roots = (0..self.height.len()).filter(|&vertex| self.parent[vertex].is_none());
        let mut stack: Vec<_> = roots.map(|root| (root, self.outgoing[root].iter())).collect();
        std::iter::from_fn(move || {
            loop {
                if let Some(&edge) = stack.last_mut()?.1.next() {
                    let head = self.head(edge);
                    if self.parent[head] != Some(edge) {
                        return Some(Step::Back(edge));
                    }
                    stack.push((head, self.outgoing[head].iter()));
                    return Some(Step::Descend(edge));
                } else if let Some(edge) = self.parent[stack.pop()?.0] {
                    return Some(Step::Return(edge));
                }
            }
        })
    }

    /// The outgoing edges are in order already; each back edge goes beside the branch it comes
    /// from.
    fn rotation(&self, is_left: &[bool]) -> Rotation {
        let mut rotation = Rotation::new(2 * self.edges.len());
        for (outgoing, parent) in self.outgoing.iter().zip(&self.parent) {
            let outgoing = outgoing.iter().map(|&edge| self.forward[edge]);
            let darts: Vec<_> =
                parent.iter().map(|&edge| self.forward[edge] ^ 1).chain(outgoing).collect();
            darts.windows(2).for_each(|pair| rotation.insert_after(pair[0], pair[1]));
        }
        let mut branch = vec![[0; 2]; self.height.len()];
        for step in self.walk() {
            match step {
                Step::Descend(edge) => branch[self.tail(edge)] = [self.forward[edge]; 2],
                Step::Back(edge) => {
                    let ([left, right], dart) =
                        (&mut branch[self.head(edge)], self.forward[edge] ^ 1);
                    match is_left[edge] {
                        true => rotation.insert_before(std::mem::replace(left, dart), dart),
                        false => rotation.insert_after(*right, dart),
                    }
                }
                Step::Return(_) => {}
            }
        }
        rotation
    }
}

/// Back edges that must share a side, chained by `Sides::like` from the highest to the lowest.
#[derive(Clone, Copy)]
struct Run {
    low: usize,
    high: usize,
}

/// Two runs that must take opposite sides.
#[derive(Clone, Copy, Default)]
struct Conflict {
    left: Option<Run>,
    right: Option<Run>,
}

impl Conflict {
    fn swapped(self) -> Self {
        Self { left: self.right, right: self.left }
    }
}

struct Sides<'a> {
    tree: &'a Tree<'a>,
    conflicts: Vec<Conflict>,
    /// How many conflicts there were when each edge was entered.
    floor: Vec<usize>,
    /// The back edge by which each edge returns lowest.
    lowest_return: Vec<usize>,
    /// The edge whose side each edge takes, or the right if none; the other side if `is_flipped`.
    like: Vec<Option<usize>>,
    is_flipped: Vec<bool>,
}

impl<'a> Sides<'a> {
    /// Whether each edge goes on the left, unless the constraints contradict each other.
    fn choose(tree: &'a Tree<'a>) -> Option<Vec<bool>> {
        let count = tree.edges.len();
        let mut sides = Self {
            tree,
            conflicts: vec![],
            floor: vec![0; count],
            lowest_return: (0..count).collect(),
            like: vec![None; count],
            is_flipped: vec![false; count],
        };
        for step in tree.walk() {
            match step {
                Step::Descend(edge) => sides.floor[edge] = sides.conflicts.len(),
                Step::Back(edge) => {
                    sides.floor[edge] = sides.conflicts.len();
                    let right = Some(Run { low: edge, high: edge });
                    sides.conflicts.push(Conflict { left: None, right });
                    sides.constrain(edge)?;
                }
                Step::Return(edge) => {
                    sides.retire(edge);
                    sides.constrain(edge)?;
                }
            }
        }
        for mut edge in 0..count {
            let mut chain = vec![];
            while let Some(model) = sides.like[edge].take() {
                chain.push((edge, model));
                edge = model;
            }
            for (edge, model) in chain.into_iter().rev() {
                sides.is_flipped[edge] ^= sides.is_flipped[model];
            }
        }
        Some(sides.is_flipped)
    }

    /// Puts `lower` at the low end of `run`.
    fn extend(&mut self, run: &mut Option<Run>, lower: Option<Run>) {
        match (run.as_mut(), lower) {
            (Some(run), Some(lower)) => {
                (self.like[run.low], run.low) = (Some(lower.high), lower.low)
            }
            _ => *run = run.or(lower),
        }
    }

    /// Sets a finished edge's returns against those of the earlier edges from the same vertex.
    fn constrain(&mut self, edge: usize) -> Option<()> {
        let (tree, tail) = (self.tree, self.tree.tail(edge));
        let Some(parent) = tree.parent[tail].filter(|_| tree.lowest(edge) < tree.height[tail])
        else {
            return Some(());
        };
        if tree.outgoing[tail][0] == edge {
            self.lowest_return[parent] = self.lowest_return[edge];
            return Some(());
        }
        // Its own returns must all take one side.
        let mut merged = Conflict::default();
        for conflict in self.conflicts.split_off(self.floor[edge]).into_iter().rev() {
            let run = conflict.left.xor(conflict.right)?;
            match tree.lowest(run.low) > tree.lowest(parent) {
                true => self.extend(&mut merged.right, Some(run)),
                false => self.like[run.low] = Some(self.lowest_return[parent]),
            }
        }
        // Earlier returns that end above its lowest must take the other.
        let clashes =
            |run: Option<Run>| run.is_some_and(|run| tree.lowest(run.high) > tree.lowest(edge));
        while let Some(top) = self.conflicts.pop_if(|top| clashes(top.left) || clashes(top.right)) {
            let conflict = if clashes(top.right) { top.swapped() } else { top };
            if clashes(conflict.right) {
                return None;
            }
            self.extend(&mut merged.right, conflict.right);
            self.extend(&mut merged.left, conflict.left);
        }
        self.conflicts.extend(merged.left.or(merged.right).map(|_| merged));
        Some(())
    }

    /// Drops the back edges that end at a finished tree edge's tail.
    fn retire(&mut self, edge: usize) {
        let (tree, tail) = (self.tree, self.tree.tail(edge));
        let is_spent = |top: &mut Conflict| {
            let mut runs = [top.left, top.right].into_iter().flatten();
            runs.all(|run| tree.lowest(run.low) == tree.height[tail])
        };
        while let Some(spent) = self.conflicts.pop_if(is_spent) {
            spent.left.into_iter().for_each(|run| self.is_flipped[run.low] = true);
        }
        let Some(mut top) = self.conflicts.pop() else { return };
        top.left = self.trim(top.left, top.right, tail);
        top.right = self.trim(top.right, top.left, tail);
        self.conflicts.push(top);
        if tree.lowest(edge) < tree.height[tail] {
            // A tree edge takes the side of its highest return.
            let highest = [top.left, top.right].into_iter().flatten().map(|run| run.high);
            self.like[edge] = highest.max_by_key(|&high| tree.lowest(high));
        }
    }

    /// The run without its edges into `vertex`. If none is left, they are tied to the opposite run.
    fn trim(&mut self, run: Option<Run>, opposite: Option<Run>, vertex: usize) -> Option<Run> {
        let Run { low, high } = run?;
        let mut chain = std::iter::successors(Some(high), |&edge| self.like[edge]);
        let high = chain.find(|&edge| self.tree.head(edge) != vertex);
        if high.is_none() {
            (self.like[low], self.is_flipped[low]) = (opposite.map(|run| run.low), true);
        }
        Some(Run { low, high: high? })
    }
}

#[cfg(test)]
mod tests;
