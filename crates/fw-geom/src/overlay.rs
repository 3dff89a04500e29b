//! What is left of a region, or of a path, beside or within another region.

use crate::convex::HalfPlane;
use crate::{Bounds, Point, Polygon, Region, RegionError, union};

impl Region {
    /// What is left without another region, unless that is nothing.
    ///
    /// Vertices and crossings are treated as in [`union`](Self::union), so a shared edge leaves no
    /// hairline.
    ///
    /// # Errors
    /// If rounding the crossings leaves no valid polygons.
    pub fn difference(&self, other: &Self) -> Result<Option<Self>, RegionError> {
        let mut all = union::weld(&[self.polygons(), other.polygons()].concat());
        // Turned round, its rings unwind the others'.
        let taken = all[self.polygons().len()..].iter_mut();
        taken.flat_map(|polygon| &mut polygon.rings).for_each(|ring| ring.reverse());
        Self::wound(&all)
    }

    /// The area that it shares with another region, unless there is none.
    ///
    /// # Errors
    /// As [`difference`](Self::difference).
    pub fn intersection(&self, other: &Self) -> Result<Option<Self>, RegionError> {
        let mut all = union::weld(&[self.polygons(), other.polygons()].concat());
        // A clockwise box takes one turn from every point, which leaves those that had two.
        let around = self.bounds().union(other.bounds());
        all.push(Polygon::new(around.corners().into_iter().rev()));
        Self::wound(&all)
    }

    /// What the rings wind around anticlockwise.
    fn wound(all: &[Polygon]) -> Result<Option<Self>, RegionError> {
        let coarsely = |_| Self::new(union::merge_rings(all.iter().flat_map(Polygon::rings)));
        match Self::new(union::merge_finely(all)).or_else(coarsely) {
            Err(RegionError::Empty | RegionError::TooThin { .. }) => Ok(None),
            found => found.map(Some),
        }
    }

    /// The stretches of a path that lie in the region or along its boundary.
    pub fn clip_path(&self, path: &[Point]) -> Vec<Vec<Point>> {
        let mut stretches: Vec<Vec<Point>> = vec![];
        for leg in path.windows(2) {
            let stops = self.stops(leg[0], leg[1]);
            for step in stops.windows(2).filter(|step| step[0] != step[1]) {
                match stretches.last_mut() {
                    _ if self.sides(step[0].towards(step[1], 0.5)).is_empty() => {}
                    Some(last) if last.last() == Some(&step[0]) => last.push(step[1]),
                    _ => stretches.push(step.into()),
                }
            }
        }
        stretches
    }

    /// A segment's ends, and between them every point where it may cross the boundary.
    fn stops(&self, from: Point, to: Point) -> Vec<Point> {
        let [a, b] = [from, to].map(|end| self.frame().local(end));
        let (outline, mut shares) = (self.vertical().outline(), vec![0.0, 1.0]);
        for id in self.vertical().trapezoids_near(Bounds::around([a, b])) {
            let trapezoid = self.vertical().trapezoid(id);
            let edges = [trapezoid.floor, trapezoid.ceiling].map(|edge| outline.edge(edge));
            let sides = edges.map(|[p, q]| [a, b].map(|end| HalfPlane::left_of(p, q).at(end)));
            let walls = trapezoid.shape.walls().map(|x| [a.x - x, b.x - x]);
            let all = sides.into_iter().chain(walls).map(|[near, far]| near / (near - far));
            shares.extend(all.filter(|share| 0.0 < *share && *share < 1.0));
        }
        shares.sort_by(f64::total_cmp);
        shares.into_iter().map(|share| from.towards(to, share)).collect()
    }
}
