//! Swaps in a whole shortest-path map, checks it, and finds a median with it.

#![allow(clippy::print_stdout, reason = "this is a program")]

mod map;

use std::error::Error;
use std::sync::Arc;

use fw_solve::{Metric, Options, Polygon, Problem, Region};
use fw_spm::{built_in_searches, check_map};

use map::VisibilityMap;

fn main() -> Result<(), Box<dyn Error>> {
    check_map(&VisibilityMap)?;
    println!("the map conforms");

    let yard = Polygon::new([(0.0, 0.0), (10.0, 0.0), (10.0, 10.0), (0.0, 10.0)]).with_hole([
        (3.0, 4.0),
        (7.0, 3.0),
        (6.0, 7.0),
    ]);
    let region = Region::new([yard])?;
    for metric in [Metric::l1(), Metric::directions([0.0, 60.0, 120.0])?] {
        let problem = || Problem::new(&region).metric(metric.clone());
        let built_in = problem().median(&Options::new())?;

        let searches = built_in_searches();
        let own = problem().map(Arc::new(VisibilityMap)).median(&Options::new())?;
        assert_eq!(built_in_searches(), searches);

        println!(
            "{metric}: mean {:.7} at {}; built in, {:.7}",
            own.mean(),
            own.point(),
            built_in.mean()
        );
        assert!(own.lower_bound() <= built_in.mean() && built_in.lower_bound() <= own.mean());
        assert!(own.gap() <= Options::DEFAULT_GAP);
    }
    Ok(())
}
