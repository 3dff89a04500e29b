//! Whole shortest-path maps as subjects, all on the same regions and from the same sources.

use fw_geom::{Metric, Point, Region};
use fw_spm::{MapBuilder, MapSource, ShortestPathMap};

use crate::shapes::{COMB, ISLANDS, LATTICE, SPIRAL, Shape};
use crate::{Claim, Failure, Family, Ladder, Reading, Subject};

const SHAPES: [Shape; 4] = [COMB, SPIRAL, ISLANDS, LATTICE];

/// Near the middle, and strictly inside, as a builder is promised.
fn source(region: &Region) -> Point {
    let middle = region.bounds().centre();
    let inner = region.trapezoids().map(|trapezoid| trapezoid.centroid());
    let mut inner: Vec<Point> = inner.collect();
    inner.sort_by(|a, b| a.l1_distance(middle).total_cmp(&b.l1_distance(middle)));
    inner.into_iter().find(|&point| !region.is_on_boundary(point)).unwrap_or(middle)
}

impl<'a> Subject<'a> {
    /// The built-in L1 map, with its cells.
    pub fn built_in_map(ladder: Ladder<'a>) -> Self {
        let run = |region: Region, reading: &mut Reading| -> Result<(), Failure> {
            let source = source(&region);
            let cells = |map: ShortestPathMap| map.subdivision().cells().len();
            reading
                .take(region.vertex_count(), || ShortestPathMap::new(&region, source).map(cells))?;
            Ok(())
        };
        let families = Family::on(&SHAPES, ladder, run);
        Self { paper: "n log n", ..Self::new("Map, with cells", Claim::SORTING, families) }
    }

    /// A builder's work to prepare for a region and to give one map.
    ///
    /// The map is not checked. That is for [`fw_spm::check_map`].
    pub fn map(
        name: &'static str,
        builder: &'a dyn MapBuilder,
        metric: &Metric,
        claim: Claim,
        ladder: Ladder<'a>,
    ) -> Self {
        let metric = metric.polygonal();
        let run = move |region: Region, reading: &mut Reading| -> Result<(), Failure> {
            if !builder.takes(&metric) {
                return Err(format!("the builder does not take {metric} distance").into());
            }
            let sources = [MapSource::new(source(&region), 0.0)];
            reading
                .take(region.vertex_count(), || builder.prepare(&region, &metric)?.map(&sources))?;
            Ok(())
        };
        Self::new(name, claim, Family::on(&SHAPES, ladder, run))
    }
}

#[cfg(test)]
mod tests {
    use fw_spm::PreparedMap;

    use super::*;
    use crate::{Effort, GrowthError, measure};

    struct Failing;

    impl MapBuilder for Failing {
        fn prepare(&self, _: &Region, _: &Metric) -> Result<Box<dyn PreparedMap>, Failure> {
            Err("no luck".into())
        }
    }

    #[test]
    fn rows_come_as_they_are_measured_and_a_failure_names_its_input() {
        let (ladder, mut table) = (Ladder::new(&[100, 200]), vec![]);
        let failing = Subject::map("Mine", &Failing, &Metric::l1(), Claim::LINEAR, ladder);
        let subjects = [Subject::built_in_map(ladder), failing];
        let error = measure(&subjects, Effort::Quick, &mut table).err().unwrap();
        assert!(matches!(error, GrowthError::Run { .. }));
        assert_eq!(error.to_string(), "Mine, comb, step 100: no luck");
        assert_eq!(String::from_utf8(table).unwrap().lines().count(), 2 + SHAPES.len());
    }
}
