//! The tree medians of Theorems 7 and 8, exactly. Each coordinate has degree at most 2.

use fw_geom::decomposition::{Decomposition, DoorId, Heading, TrapezoidId};
use fw_geom::exact::{Algebraic, ExactRegion, Polynomial, Rational};

use super::optimal_set::{Element, Solution};
use super::spot::dip;

pub(super) fn solve(region: &ExactRegion) -> Option<Solution> {
    let (grid, area) = (region.grid(), region.grid_area());
    let (x, y) =
        rayon::join(|| median(grid.vertical(), &area), || median(grid.horizontal(), &area));
    let ((x, along_x), (y, along_y)) = (x?, y?);
    Some(Solution { mean: along_x.plus(&along_y)?, elements: vec![Element::isolated([x, y])] })
}

/// A trapezoid's walls and their heights.
struct Shape {
    walls: [Rational; 2],
    heights: [Rational; 2],
}

impl Shape {
    fn width(&self) -> Rational {
        &self.walls[1] - &self.walls[0]
    }

    fn area(&self) -> Rational {
        self.width() * (&self.heights[0] + &self.heights[1]) / Rational::from(2)
    }

    /// The integral of the distance from one wall, going this way.
    fn moment(&self, heading: Heading) -> Rational {
        let [near, far] = [heading.back(), heading].map(|wall| &self.heights[wall as usize]);
        self.width() * self.width() * (near + far + far) / Rational::from(6)
    }
}

/// The median chord's x, and the mean distance to it along x.
fn median(decomposition: &Decomposition, area: &Rational) -> Option<(Algebraic, Algebraic)> {
    let shapes: Vec<Shape> = decomposition
        .ids()
        .map(|trapezoid| decomposition.exact_corners(trapezoid))
        .map(|[a, b, c, d]| Shape { heights: [d.y - a.y, c.y - b.y], walls: [a.x, b.x] })
        .collect();
    let shape = |visit: &Visit| &shapes[visit.trapezoid];
    let subtree_areas = |visits: &[Visit]| {
        let mut masses: Vec<Rational> = visits.iter().map(|visit| shape(visit).area()).collect();
        for (index, (parent, _)) in
            visits.iter().enumerate().rev().filter_map(|(i, v)| Some((i, v.from?)))
        {
            masses[parent as usize] = &masses[parent as usize] + &masses[index];
        }
        masses
    };
    let visits = walk(decomposition, TrapezoidId::new(0));
    let root = subtree_areas(&visits).iter().rposition(|mass| mass + mass >= *area)?;
    let visits = walk(decomposition, visits[root].trapezoid);
    let masses = subtree_areas(&visits);

    // What the demand in other trapezoids travels before it enters the root.
    let travel = visits.iter().zip(&masses).filter_map(|(visit, mass)| {
        let (parent, heading) = visit.from?;
        let parent = &visits[parent as usize];
        let crosses = parent.from.is_some_and(|(_, onward)| onward == heading);
        Some(
            shape(visit).moment(heading)
                + if crosses { mass * shape(parent).width() } else { 0.into() },
        )
    });
    let [west, east] = Heading::BOTH.map(|heading| {
        visits
            .iter()
            .zip(&masses)
            .filter(|v| v.0.from == Some((0, heading)))
            .map(|v| v.1.clone())
            .sum::<Rational>()
    });
    // The total as a cubic in the distance from the root's west wall. It bends by twice the height.
    let root = shape(&visits[0]);
    let (width, [from, to]) = (root.width(), &root.heights);
    let total = Polynomial::new([
        travel.sum::<Rational>() + root.moment(Heading::East) + &east * &width,
        west - east - root.area(),
        from.clone(),
        (to - from) / (Rational::from(3) * &width),
    ]);
    let nearer_wall =
        || if total.term(1).sign().is_ge() { Rational::default() } else { width.clone() }.into();
    let offset = dip(&total, [&0.into(), &width]).unwrap_or_else(nearer_wall);
    let mean = offset.value_of(&total.scaled(&(Rational::from(1) / area)));
    Some((offset.value_of(&Polynomial::new([root.walls[0].clone(), 1.into()])), mean))
}

/// A trapezoid in a walk of the tree.
#[derive(Clone, Copy)]
struct Visit {
    trapezoid: TrapezoidId,
    /// The index of the visit before it, and the heading from there.
    from: Option<(u32, Heading)>,
}

/// Every trapezoid, each after its parent.
fn walk(decomposition: &Decomposition, root: TrapezoidId) -> Vec<Visit> {
    let mut visits: Vec<Visit> = Vec::with_capacity(decomposition.trapezoids().len());
    let mut stack = vec![(Visit { trapezoid: root, from: None }, DoorId::NONE)];
    while let Some((visit, entry)) = stack.pop() {
        let index = visits.len() as u32;
        visits.push(visit);
        for (door, heading) in
            decomposition.trapezoid(visit.trapezoid).exits().filter(|exit| exit.0 != entry)
        {
            stack.push((
                Visit {
                    trapezoid: decomposition.beyond(door, heading),
                    from: Some((index, heading)),
                },
                door,
            ));
        }
    }
    visits
}
