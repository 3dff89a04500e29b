//! Adds two sites to one that exists, and proves how near to the best they are.
#![allow(clippy::print_stdout)]

use fw_kmedian::KMedian;
use fw_solve::{Options, Point, Polygon, Problem, Region};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let field = Region::new([Polygon::new([(0.0, 0.0), (3.0, 0.0), (3.0, 1.0), (0.0, 1.0)])])?;
    let request = KMedian::new(2).fixed([Point::new(0.5, 0.5)]).certify(true);
    let placement = request.solve(&Problem::new(&field), &Options::new().gap(1e-3))?;

    for (site, share) in placement.points().iter().zip(placement.shares()) {
        println!("{site} serves {:.1}% of the field", 100.0 * share);
    }
    let bound = placement.lower_bound().ok_or("a certified placement has a bound")?;
    println!("mean {}, at least {bound}", placement.mean());
    // A site in the middle of each unit square gives a mean of 1/2.
    assert!(bound <= 0.5 && placement.mean() <= 0.501);
    Ok(())
}
