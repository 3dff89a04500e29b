//! The picture of several sites and their service areas.

use fw_geom::{Bounds, Point, Polygon};
use fw_kmedian::Placement;

use super::canvas::{ACCENT, Canvas, INK, MARGIN};
use super::page;
use super::scene::Scene;
use crate::text::count;

/// With more sites, their numbers would hide the map.
const NUMBERED: usize = 40;

pub(crate) fn draw(
    scene: &Scene,
    placement: &Placement,
    fixed: &[Point],
    areas: &[Vec<Polygon>],
) -> String {
    let title =
        format!("Service areas of {}, by {}", count(areas.len(), "site", "sites"), scene.measure());
    let proof = placement
        .gap()
        .map_or(placement.status().name().replace('_', " "), |gap| format!("gap {gap:.1e}"));
    let mut canvas = Canvas::new(
        scene,
        &title,
        &format!("Mean {}; {proof}", scene.coordinates.length(placement.mean())),
    );
    for (area, colour) in areas.iter().zip(colours(areas)) {
        let (data, colour) = (canvas.polygons(area), colorous::SET3[colour]);
        canvas.path(&data, &format!(r##"fill="#{colour:x}" stroke="white" stroke-width="0.8""##));
    }
    canvas.outline();
    let mark = |canvas: &mut Canvas, pixel: Point, is_fixed: bool| match is_fixed {
        true => canvas.dot(pixel, 6.0, &format!(r#"fill="{INK}" stroke="white" stroke-width="2""#)),
        false if areas.len() > NUMBERED => canvas.dot(pixel, 2.5, &format!(r#"fill="{ACCENT}""#)),
        false => canvas.marker(pixel),
    };
    for (index, &site) in placement.points().iter().chain(fixed).enumerate() {
        // A file of existing sites may cover a whole country.
        if !scene.bounds.grown(0.03 * scene.bounds.size()).meets(Bounds::at(site)) {
            continue;
        }
        let pixel = canvas.pixel(site);
        mark(&mut canvas, pixel, index >= placement.points().len());
        if areas.len() <= NUMBERED {
            canvas.label(Point::new(pixel.x, pixel.y - 11.0), &(index + 1).to_string());
        }
    }
    let key = |column: f64, canvas: &Canvas| {
        Point::new(MARGIN + 6.0 + 130.0 * column, canvas.legend_top() + 7.0)
    };
    for (column, name) in [(0.0, "new site"), (1.0, "fixed site")]
        .into_iter()
        .take(1 + usize::from(!fixed.is_empty()))
    {
        let at = key(column, &canvas);
        mark(&mut canvas, at, column > 0.0);
        canvas.text(Point::new(at.x + 16.0, at.y + 4.5), "", name);
    }
    canvas.feasible_key(key(2.0, &canvas));
    page::finish(canvas)
}

/// For each area, the colour that is rarest among the earlier ones whose boxes meet its box.
fn colours(areas: &[Vec<Polygon>]) -> Vec<usize> {
    // Without the grey, which is for holes.
    const PALETTE: [usize; 11] = [0, 1, 2, 3, 4, 5, 6, 7, 9, 10, 11];
    let mut done: Vec<(Bounds, usize)> = vec![];
    for area in areas {
        let bounds = Bounds::around(area.iter().flat_map(Polygon::exterior).copied());
        let near: Vec<usize> =
            done.iter().filter(|other| other.0.meets(bounds)).map(|other| other.1).collect();
        let turn = PALETTE.into_iter().cycle().skip(done.len() % PALETTE.len()).take(PALETTE.len());
        done.push((
            bounds,
            turn.min_by_key(|colour| near.iter().filter(|&other| other == colour).count())
                .unwrap_or(0),
        ));
    }
    done.into_iter().map(|area| area.1).collect()
}
