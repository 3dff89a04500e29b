//! From a solution on the grid to an answer in the user's coordinates.

use fw_geom::exact::{Algebraic, ExactPoint, ExactRegion, Polynomial, Rational};
use fw_geom::{Point, Region, rounding};

use super::instance::Setting;
use super::optimal_set::{Element, Solution};
use super::{ExactMedian, ExactSite};
use crate::flats::shape;
use crate::{Median, Method, Optimum, Status};

pub(super) fn proved(setting: &Setting, solution: Solution, method: Method) -> Median {
    let region = setting.regions().0;
    let origin = region.to_world(&ExactPoint::default());
    let moved = |value: &Algebraic, start: &Rational| {
        value.value_of(&Polynomial::new([start.clone(), region.unit().clone()]))
    };
    let site =
        |[x, y]: &[Algebraic; 2]| ExactSite { x: moved(x, &origin.x), y: moved(y, &origin.y) };
    let placer = Placer::new(setting);
    let point = |site: &ExactSite| placer.place(Point::new(site.x.to_f64(), site.y.to_f64()));

    let mut found: Vec<(ExactSite, Optimum)> = vec![];
    for elements in solution.optima() {
        let Some(first) = elements.iter().flat_map(|element| &element.corners).min().map(site)
        else {
            continue;
        };
        let floor = |element: &&Element| {
            element.corners.iter().map(|corner| point(&site(corner))).collect()
        };
        let floors =
            elements.iter().filter(|element| element.corners.len() > 1).map(floor).collect();
        let optimum =
            shape(floors, placer.tolerance).unwrap_or_else(|| Optimum::Point(point(&first)));
        found.push((first, optimum));
    }
    found.sort_by(|(a, _), (b, _)| (&a.x, &a.y).cmp(&(&b.x, &b.y)));
    let (sites, optima): (Vec<_>, _) = found.into_iter().unzip();

    let exact = ExactMedian { mean: moved(&solution.mean, &Rational::default()), sites };
    let mean = exact.mean.to_f64();
    let is_above =
        Rational::from_f64(mean).is_some_and(|rounded| Algebraic::from(rounded) > exact.mean);
    let lower_bound = if is_above { mean.next_down() } else { mean };
    Median {
        point: point(exact.site()),
        mean,
        lower_bound,
        status: Status::Optimal,
        method,
        optima,
        exact: Some(exact),
    }
}

/// A floating-point answer on the grid, for when there is no exact one.
pub(super) fn unproved(setting: &Setting, median: Median, status: Status) -> Median {
    let region = setting.regions().0;
    let (point, unit) =
        (Placer::new(setting).place(region.rounded(median.point)), region.unit().to_f64());
    let lower_bound = rounding::scaled_down(median.lower_bound, unit);
    Median {
        point,
        mean: median.mean * unit,
        lower_bound,
        status,
        optima: vec![Optimum::Point(point)],
        ..median
    }
}

/// Rounds points so that they stay where sites may stand, as printed and, if it can be, as doubles.
struct Placer<'a> {
    regions: Vec<&'a ExactRegion>,
    doubles: Vec<Region>,
    tolerance: f64,
}

impl<'a> Placer<'a> {
    fn new(setting: &Setting<'a>) -> Self {
        let region = setting.regions().0;
        let size = region
            .grid()
            .bounds()
            .corners()
            .map(|corner| region.rounded(corner).l1_distance(Point::default()));
        let tolerance = rounding::resolution(size.into_iter().fold(0.0, f64::max));
        let regions: Vec<_> = [region].into_iter().chain(setting.regions().1).collect();
        let doubles =
            regions.iter().filter_map(|region| Region::new(region.polygons()).ok()).collect();
        Self { regions, doubles, tolerance }
    }

    fn place(&self, point: Point) -> Point {
        let steps = |v: f64| {
            [v, v.next_up(), v.next_down(), v.next_up().next_up(), v.next_down().next_down()]
        };
        let mut near: Vec<Point> = steps(point.x)
            .into_iter()
            .flat_map(|x| steps(point.y).map(|y| Point::new(x, y)))
            .collect();
        near.sort_by(|a, b| a.l1_distance(point).total_cmp(&b.l1_distance(point)));
        // Where a coordinate is far smaller than the region, its own last place moves nothing.
        let step = self.tolerance / 8.0;
        let wider = [-step, 0.0, step]
            .into_iter()
            .flat_map(|dx| [-step, 0.0, step].map(|dy| Point::new(point.x + dx, point.y + dy)));
        let is_printed_inside = |p: &Point| {
            let decimals = Rational::from_decimal(p.x).zip(Rational::from_decimal(p.y));
            let printed = decimals.map(|(x, y)| ExactPoint::new(x, y));
            printed.is_some_and(|point| self.regions.iter().all(|region| region.contains(&point)))
        };
        let inside = near.into_iter().chain(wider).filter(is_printed_inside);
        let both = inside.clone().find(|&p| self.doubles.iter().all(|doubles| doubles.contains(p)));
        both.or_else(|| { inside }.next()).unwrap_or(point)
    }
}
