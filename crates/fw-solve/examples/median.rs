//! Places one site in a yard with a pond: for even demand, and then for three houses.
#![allow(clippy::print_stdout)]

use fw_solve::{Demand, Metric, Options, Point, Polygon, Problem, Region};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let yard = Polygon::new([(0.0, 0.0), (10.0, 0.0), (10.0, 10.0), (0.0, 10.0)]).with_hole([
        (3.0, 4.0),
        (7.0, 3.0),
        (6.0, 7.0),
    ]);
    let yard = Region::new([yard])?;
    let even = Problem::new(&yard).median(&Options::new())?;
    println!("{}: mean {}, at least {}", even.point(), even.mean(), even.lower_bound());

    // Demand, metric and feasible set combine freely.
    let houses = Demand::new()
        .with_point(Point::new(1.0, 1.0), 4.0)?
        .with_point(Point::new(9.0, 2.0), 2.0)?
        .with_point(Point::new(8.0, 9.0), 3.0)?;
    let plot = Region::new([Polygon::new([(0.0, 7.0), (4.0, 7.0), (4.0, 10.0), (0.0, 10.0)])])?;
    let streets = Metric::directions([0.0, 60.0, 120.0])?;
    let problem = Problem::new(&yard).demand(&houses).feasible(&plot).metric(streets);
    let best = problem.median(&Options::new().gap(1e-6))?;
    println!("{}: mean {}, at least {}", best.point(), best.mean(), best.lower_bound());

    // The bound holds for every site in the plot.
    assert!(plot.contains(best.point()));
    assert!(best.lower_bound() <= problem.mean(&[Point::new(2.0, 8.0)])?);
    Ok(())
}
