//! The median's picture: the objective as a heat map, with the optima on it.

use fw_geom::{Metric, Point};
use fw_solve::{Distance, Median, Optimum, Sample, Status};

use super::bands::{BAR_WIDTH, Bands};
use super::canvas::{ACCENT, Canvas, MARGIN, pixel_line};
use super::page;
use super::scene::Scene;
use crate::text::rounded;

/// How many squares the heat map has along the longer side.
///
/// A sample costs a whole map, so a large region gets a coarser picture: all samples together take
/// under a second, or less than the search did.
pub(crate) fn squares(scene: &Scene, hurry: bool) -> usize {
    const FINEST: f64 = 200.0;
    let is_l1 = scene.metric == Metric::l1();
    let fan = if scene.metric.is_euclidean() { 12 } else { scene.metric.norm().0.fan() };
    let holes: usize = scene.polygons.iter().map(|polygon| polygon.holes().len()).sum();
    let [vertices, holes, demand] = [scene.vertices, holes, scene.demand.len()].map(|n| n as f64);
    // Roughly, in microseconds.
    let cost = match scene.distance {
        Distance::Straight if is_l1 && scene.demand.is_empty() && scene.feasible.is_none() => {
            return FINEST as usize;
        }
        // Folded maps cost by the holes, and by what their watersheds cross.
        Distance::Geodesic if fan <= 5 => {
            let crossed = (vertices + demand).sqrt() * (3.5 + (holes + demand / 64.0).sqrt() / 5.0);
            (10.0 + holes + crossed) * (fan - 1).pow(2) as f64
        }
        _ => (vertices + demand / 4.0) * fan as f64 / 4.0,
    };
    // A search takes more maps than the least that are drawn.
    let samples = if hurry { 9e4 / cost } else { (9e5 / cost).max(100.0) };
    // Squares on the shore count too, so a sparse region fills more of its box than its area says.
    let sites = scene.feasible.as_deref().unwrap_or(scene);
    let filled = (sites.area / sites.bounds.size().powi(2)).max(0.05).sqrt();
    (samples / filled).sqrt().clamp(8.0, FINEST) as usize
}

pub(crate) fn draw(scene: &Scene, median: &Median, samples: &[Sample]) -> String {
    let is_proved = matches!(median.status(), Status::Optimal | Status::WithinGap);
    let title = format!("Mean {} from each site", scene.measure());
    let least = if is_proved { "Least" } else { "Least found" };
    let (mean, point, gap) =
        (rounded(median.mean(), 9) + &scene.coordinates.suffix(), median.point(), median.gap());
    let site = scene.coordinates.site_out(point);
    let subtitle = format!(
        "{least}: {mean} at ({}, {}), gap {gap:.1e}",
        rounded(site.x, 9),
        rounded(site.y, 9)
    );
    let mut canvas = Canvas::new(scene, &title, &subtitle);

    let means = || samples.iter().map(|sample| sample.mean);
    let range = [means().fold(median.mean(), f64::min), means().fold(median.mean(), f64::max)];
    let bands = Bands { gradient: colorous::VIRIDIS, ends: [1.0, 0.0], range, power: 1 };
    let clips: &[&str] = match (&scene.feasible, scene.distance) {
        (None, _) => &["inside"],
        (_, Distance::Geodesic) => &["inside", "allowed"],
        _ => &["allowed"],
    };
    canvas.region(r##"fill="#eef1f5""##);
    bands.draw(
        &mut canvas,
        &samples.iter().map(|sample| (sample.square, sample.mean)).collect::<Vec<_>>(),
        clips,
    );
    canvas.outline();
    for optimum in median.optima() {
        let area = canvas.polygons(optimum.polygons());
        let lines: String = optimum.paths().iter().map(|path| canvas.line(path)).collect();
        draw_flat(&mut canvas, &area, ACCENT);
        draw_flat(&mut canvas, &lines, "none");
        if let Optimum::Point(point) = optimum {
            canvas.marker(canvas.pixel(*point));
        }
    }
    canvas.marker(canvas.pixel(point));
    let unit = scene.coordinates.suffix();
    let unit = if unit.is_empty() { "the map's units" } else { unit.trim_start() };
    bands.legend(&mut canvas, "legend", &format!("mean distance, in {unit}"));
    let key = Point::new(MARGIN + BAR_WIDTH + 80.0, canvas.legend_top() + 7.0);
    canvas.marker(key);
    canvas.text(
        Point::new(key.x + 20.0, key.y + 4.5),
        "",
        if is_proved { "optimum" } else { "best site found" },
    );
    if median.optima().iter().any(|optimum| !matches!(optimum, Optimum::Point(_))) {
        draw_flat(
            &mut canvas,
            &pixel_line([-8.0, 8.0].map(|dx| Point::new(key.x + dx, key.y + 24.0))),
            "none",
        );
        canvas.text(Point::new(key.x + 20.0, key.y + 28.5), "", "tied with it");
    }
    canvas.feasible_key(Point::new(key.x + 130.0, key.y));
    page::finish(canvas)
}

fn draw_flat(canvas: &mut Canvas, data: &str, fill: &str) {
    canvas.path(data, r#"fill="none" stroke="white" stroke-width="7" stroke-linecap="round""#);
    canvas.path(
        data,
        &format!(r#"fill="{fill}" stroke="{ACCENT}" stroke-width="4" stroke-linecap="round""#),
    );
}
