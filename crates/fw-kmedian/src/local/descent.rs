//! Moves all sites down the true gradient.
//!
//! The mean has creases, where plain steps stall. So each site has a matrix that turns its gradient
//! into a step. The matrix shrinks across whatever a step overshoots, and grows along steps that
//! fall short.

use std::collections::HashSet;

use fw_geom::convex::Convex;
use fw_geom::decomposition::DoorId;
use fw_geom::{Bounds, Point};
use fw_solve::driver::Clock;
use fw_solve::parts::{Instance, Objective, PieceId, Share, Site};
use fw_solve::{Distance, MapError};
use nalgebra::{Matrix2, Vector2};

use super::mend::place;
use crate::task::{Layout, Task};

const SHRINK: f64 = 0.4;
const GROW: f64 = 1.3;
/// So many steps must together gain more than the tolerance.
const PATIENCE: usize = 8;

struct Walker {
    matrix: Matrix2<f64>,
    /// The last step, and the gradient before it.
    last: Option<(Vector2<f64>, Vector2<f64>)>,
}

/// How far a descent goes.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    pub(super) steps: usize,
    /// Scales the first step, from 0 to 1.
    pub(super) boldness: f64,
    /// The share of the mean below which a gain is not worth more steps.
    pub(super) tolerance: f64,
}

/// The best layout on the way down the task's objective, or one that stands in for it.
pub(super) fn descend(
    (task, objective): (&Task, &Objective),
    start: &Layout,
    Effort { steps, boldness, tolerance }: Effort,
    clock: &Clock,
) -> Result<Layout, MapError> {
    let (instance, mut best, mut sites) =
        (task.objective.instance(), start.clone(), start.sites.clone());
    let mut walkers: Vec<Option<Walker>> = sites.iter().map(|_| None).collect();
    let is_discrete = instance.feasible().is_discrete();
    let mut taken: HashSet<_> = sites.iter().map(|site| place(site.1)).collect();
    let stretch = 1.0 / task.objective.gauge().norm.steepest().powi(2);
    let mut means = Vec::with_capacity(steps);
    for _ in (0..steps).take_while(|_| !clock.is_over()) {
        let shares = objective.shares(&task.with_fixed(&sites))?;
        let mean = shares.iter().map(|share| share.cost).sum();
        if mean < best.mean {
            best = Layout { sites: sites.clone(), mean };
        }
        // A bold start rises at first, so it is the latest means that must have settled.
        means.push(mean);
        if means
            .last_chunk::<PATIENCE>()
            .is_some_and(|last| last.iter().all(|own| (own - mean).abs() < tolerance * mean))
        {
            break;
        }
        let mut longest: f64 = 0.0;
        for ((site, walker), &Share { mass, cost, gradient, .. }) in
            sites.iter_mut().zip(&mut walkers).zip(&shares)
        {
            if mass <= 0.0 || cost <= 0.0 {
                continue;
            }
            // Its demand's mean distance is how far a site should go if all of it pulls one way.
            let (reach, gradient) = (stretch * cost / mass, Vector2::from(gradient) / mass);
            let walker = walker.get_or_insert(Walker {
                matrix: Matrix2::identity() * boldness * reach,
                last: None,
            });
            walker.learn(gradient, 4.0 * reach);
            let step = -walker.matrix * gradient;
            let mut next = nearest(
                instance,
                *site,
                Point::new(site.1.x + step.x, site.1.y + step.y),
                &walker.matrix,
            );
            if is_discrete {
                taken.remove(&place(site.1));
                next = if taken.contains(&place(next.1)) { *site } else { next };
                taken.insert(place(next.1));
            }
            let step = Vector2::new(next.1.x - site.1.x, next.1.y - site.1.y);
            (walker.last, longest, *site) =
                (Some((step, gradient)), longest.max(step.norm()), next);
        }
        if longest <= 1e-11 * best.mean + instance.resolution() / 32.0 {
            break;
        }
    }
    Ok(best)
}

impl Walker {
    fn learn(&mut self, gradient: Vector2<f64>, largest: f64) {
        let Some((step, before)) = self.last else { return };
        let (change, inverse) = (gradient - before, self.matrix.try_inverse().unwrap_or_default());
        let (along, weight, factor) = match gradient.dot(&step) > 0.0 {
            true => (self.matrix * change, change.dot(&(self.matrix * change)), SHRINK),
            false => (step, step.dot(&(inverse * step)), GROW),
        };
        let next = self.matrix + along * along.transpose() * ((factor - 1.0) / weight);
        if weight > 0.0 && next.trace() <= 2.0 * largest {
            // Rounding must not take it to a singular matrix.
            self.matrix = next + Matrix2::identity() * 1e-11 * next.trace();
        }
    }
}

/// The site that a short walk reaches and that is nearest to a target, in the matrix's own metric.
fn nearest(instance: &Instance, from: Site, target: Point, matrix: &Matrix2<f64>) -> Site {
    let (feasible, Some(factor)) =
        (instance.feasible(), matrix.cholesky().map(|cholesky| cholesky.l()))
    else {
        return from;
    };
    let window = Bounds::at(from.1).grown(1.5 * from.1.l1_distance(target) + instance.resolution());
    let reached: Vec<PieceId> = if instance.distance() == Distance::Straight {
        feasible.near(window).collect()
    } else {
        let (mut trapezoids, mut visited) = (
            vec![(feasible.trapezoid(from.0), DoorId::NONE)],
            HashSet::from([feasible.trapezoid(from.0)]),
        );
        let mut found = vec![];
        while let Some((trapezoid, entry)) = trapezoids.pop() {
            found.push(trapezoid);
            for (index, heading) in
                feasible.decomposition().trapezoid(trapezoid).exits().filter(|exit| exit.0 != entry)
            {
                let (door, next) = (
                    feasible.decomposition().door(index),
                    feasible.decomposition().beyond(index, heading),
                );
                let opening = Bounds::around([door.low, door.high].map(|y| Point::new(door.x, y)));
                trapezoids.extend(
                    (window.meets(opening) && visited.insert(next)).then_some((next, index)),
                );
            }
        }
        // One trapezoid can hold very many thin pieces.
        match feasible.has_thin() {
            true => feasible
                .near(window)
                .filter(|&p| visited.contains(&feasible.trapezoid(p)))
                .collect(),
            false => found.into_iter().flat_map(|id| feasible.in_trapezoid(id)).collect(),
        }
    };
    let offset = |p: Point| {
        factor
            .solve_lower_triangular(&Vector2::new(p.x - target.x, p.y - target.y))
            .unwrap_or_default()
    };
    let (mut best, mut shape) = ((offset(from.1).norm_squared(), from), Convex::default());
    for piece in reached {
        feasible.fill(piece, &mut shape);
        if shape.nearest(target) == target {
            return (piece, target);
        }
        feasible.clip_to(piece, &mut shape, window);
        for [a, b] in shape.edges() {
            let (start, along) = (offset(a), offset(b) - offset(a));
            let t = -start.dot(&along) / along.norm_squared();
            let point = a.towards(b, if t > 0.0 { t.min(1.0) } else { 0.0 });
            if offset(point).norm_squared() < best.0 {
                best = (offset(point).norm_squared(), (piece, point));
            }
        }
    }
    best.1
}
