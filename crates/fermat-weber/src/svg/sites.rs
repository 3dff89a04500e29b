//! The picture of given sites in their region.

use fw_geom::Point;

use super::canvas::{Canvas, MARGIN};
use super::page;
use super::scene::Scene;
use crate::text::count;

pub(crate) fn draw(scene: &Scene, sites: &[Point], mean: f64) -> String {
    let title = format!("Mean {} to the nearest site", scene.measure());
    let subtitle =
        format!("{} with {}", scene.coordinates.length(mean), count(sites.len(), "site", "sites"));
    let mut canvas = Canvas::new(scene, &title, &subtitle);
    canvas.region(r##"fill="#e3eefa""##);
    canvas.outline();
    for (&site, number) in sites.iter().zip(1..) {
        let pixel = canvas.pixel(site);
        canvas.marker(pixel);
        if sites.len() > 1 {
            canvas.label(Point::new(pixel.x, pixel.y - 11.0), &number.to_string());
        }
    }
    let key = Point::new(MARGIN + 6.0, canvas.legend_top() + 7.0);
    canvas.marker(key);
    canvas.text(Point::new(key.x + 16.0, key.y + 4.5), "", "site");
    canvas.feasible_key(Point::new(key.x + 100.0, key.y));
    page::finish(canvas)
}
