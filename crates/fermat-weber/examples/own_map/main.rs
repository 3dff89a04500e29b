//! Swaps in a whole shortest-path map, checks it, and finds a median with it.

#![allow(clippy::print_stdout, reason = "this is a program")]

mod map;

use std::error::Error;
use std::sync::Arc;

use fermat_weber::map::{built_in_searches, check_map};
use fermat_weber::{Metric, Polygon, Request, Search, Status};

use map::VisibilityMap;

fn main() -> Result<(), Box<dyn Error>> {
    check_map(&VisibilityMap)?;
    println!("the map conforms");

    let yard = Polygon::new([(0.0, 0.0), (10.0, 0.0), (10.0, 10.0), (0.0, 10.0)]).with_hole([
        (3.0, 4.0),
        (7.0, 3.0),
        (6.0, 7.0),
    ]);
    for metric in [Metric::l1(), Metric::directions([0.0, 60.0, 120.0])?] {
        let request = || Request::new(yard.clone()).metric(metric.clone());
        let built_in = request().prepare()?.median(&Search::new())?;

        let searches = built_in_searches();
        let own = request().map(Arc::new(VisibilityMap)).prepare()?.median(&Search::new())?;
        assert_eq!(built_in_searches(), searches);

        println!(
            "{metric}: mean {:.7} at {}; built in, {:.7}",
            own.mean(),
            own.site().point(),
            built_in.mean()
        );
        assert!(own.lower_bound() <= built_in.mean() && built_in.lower_bound() <= own.mean());
        assert_eq!(own.status(), Status::WithinGap);
    }
    Ok(())
}
