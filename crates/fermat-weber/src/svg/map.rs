//! The shortest-path map, drawn as Figure 2 of Fekete, Mitchell and Beurer is.

use fw_geom::{Bounds, Point, Region};
use fw_spm::{Cell, ShortestPathMap, Subdivision};

use super::canvas::{ACCENT, Canvas, INK, MARGIN, pixel_line};
use super::page;
use super::scene::Scene;
use crate::text::{count, rounded};

/// Above so many vertices, their labels and then their dots would hide the map.
const MAX_LABELS: usize = 60;
const MAX_DOTS: usize = 400;

const BISECTOR: &str = r##"fill="none" stroke="#52606d" stroke-width="0.7""##;
const WATERSHED: &str = r##"fill="none" stroke="#0b3fb3" stroke-width="2" stroke-dasharray="6 4""##;
const CHORD: &str = r##"fill="none" stroke="#52606d" stroke-width="1" stroke-dasharray="1 3""##;
const ARROW: &str = r##"fill="none" stroke="#1f2933" stroke-width="1.1""##;

pub(crate) fn draw(
    scene: &Scene,
    map: &ShortestPathMap,
    subdivision: &Subdivision,
    path: &[Point],
) -> String {
    let (source, cells) = (map.source(), subdivision.cells());
    let given = scene.coordinates.point_out(source);
    let (x, y, total) =
        (rounded(given.x, 9), rounded(given.y, 9), count(cells.len(), "cell", "cells"));
    let has_labels = scene.vertices <= MAX_LABELS;
    let labels = if has_labels { "; vertices show their distance" } else { "" };
    let mut canvas =
        Canvas::new(scene, "L1 shortest-path map", &format!("From ({x}, {y}): {total}{labels}"));

    draw_cells(&mut canvas, scene, source, cells);
    for (watersheds, style) in [(false, BISECTOR), (true, WATERSHED)] {
        let chosen = subdivision.bisectors().iter().filter(|b| b.is_watershed() == watersheds);
        let data: String = chosen.map(|bisector| canvas.line(&bisector.ends())).collect();
        // In a crowded map, thinner lines leave the cells visible.
        let thin = if watersheds {
            WATERSHED.replace("\"2\"", "\"1\"").replace("6 4", "3 2")
        } else {
            BISECTOR.replace("0.7", "0.15")
        };
        canvas.path(&data, if cells.len() > 1000 { &thin } else { style });
    }
    canvas.outline();
    let arrows: String = cells
        .iter()
        .filter(|c| c.root().point() != source)
        .filter_map(|c| arrow(&canvas, c))
        .collect();
    canvas.path(&arrows, ARROW);
    canvas.path(&canvas.line(path), &route());
    if scene.vertices <= MAX_DOTS {
        draw_vertices(&mut canvas, map, cells, has_labels);
    }
    canvas.marker(canvas.pixel(source));
    draw_legend(&mut canvas, scene.vertices <= MAX_DOTS, !path.is_empty());
    page::finish(canvas)
}

fn route() -> String {
    format!(r#"fill="none" stroke="{ACCENT}" stroke-width="2.5""#)
}

fn draw_cells(canvas: &mut Canvas, scene: &Scene, source: Point, cells: &[Cell]) {
    let palette = colorous::PASTEL1;
    let mut fills = vec![String::new(); palette.len() - 1];
    for (index, cell) in cells.iter().enumerate() {
        fills[index % (palette.len() - 1)] += &canvas.polygons(cell.polygons());
    }
    for (data, colour) in fills.iter().zip(palette) {
        canvas.path(data, &format!(r##"fill="#{colour:x}" fill-opacity="0.7""##));
    }
    if let Some(own) = cells.iter().find(|cell| cell.root().point() == source) {
        let Bounds { min, max } = scene.bounds;
        let across = canvas.line(&[min.x, max.x].map(|x| Point::new(x, source.y)));
        let up = canvas.line(&[min.y, max.y].map(|y| Point::new(source.x, y)));
        canvas.add(format!(
            r#"<clipPath id="own"><path d="{}"/></clipPath>"#,
            canvas.polygons(own.polygons())
        ));
        canvas.path(&(across + &up), &format!(r#"{CHORD} clip-path="url(#own)""#));
    }
}

/// An arrow towards the root, if the cell has room for one.
fn arrow(canvas: &Canvas, cell: &Cell) -> Option<String> {
    let corners = cell.polygons().iter().flat_map(|polygon| polygon.exterior());
    let bounds = Bounds::around(corners.map(|&point| canvas.pixel(point)));
    if bounds.width().min(bounds.height()) < 14.0 {
        return None;
    }
    let shape = Region::new(cell.polygons().to_vec()).ok()?;
    let tail =
        canvas.pixel(shape.trapezoids().max_by(|a, b| a.area().total_cmp(&b.area()))?.centroid());
    let root = canvas.pixel(cell.root().point());
    let length = (root.x - tail.x).hypot(root.y - tail.y);
    (length >= 14.0).then(|| arrow_between(tail, tail.towards(root, (30.0 / length).min(0.7))))
}

fn arrow_between(tail: Point, tip: Point) -> String {
    let back = (tail.y - tip.y).atan2(tail.x - tip.x);
    let barb = |turn: f64| {
        Point::new(tip.x + 6.0 * (back + turn).cos(), tip.y + 6.0 * (back + turn).sin())
    };
    pixel_line([tail, tip]) + &pixel_line([barb(-0.45), tip, barb(0.45)])
}

fn vertex_dot(canvas: &mut Canvas, pixel: Point, radius: f64, has_cell: bool) {
    canvas.dot(
        pixel,
        radius,
        &format!(r#"fill="{}" stroke="{INK}""#, if has_cell { INK } else { "white" }),
    );
}

fn draw_vertices(canvas: &mut Canvas, map: &ShortestPathMap, cells: &[Cell], has_labels: bool) {
    let mut vertices = map.vertices();
    vertices.sort_by(|a, b| {
        a.point().lexicographic(&b.point()).then(a.distance().total_cmp(&b.distance()))
    });
    let mut taken: Vec<Bounds> = vec![];
    // A pinch has a distance for each side.
    for sides in vertices.chunk_by(|a, b| a.point() == b.point()) {
        let pixel = canvas.pixel(sides[0].point());
        let has_cell = cells.iter().any(|cell| cell.root().point() == sides[0].point());
        vertex_dot(canvas, pixel, if has_labels { 3.5 } else { 1.8 }, has_cell);
        if has_labels {
            let text = sides
                .iter()
                .map(|side| rounded(side.distance(), 4))
                .collect::<Vec<_>>()
                .join(" / ");
            let half = 3.8 * text.len() as f64;
            let room = |dy: f64| {
                Bounds::around(
                    [(-half, dy - 11.0), (half, dy)]
                        .map(|(x, y)| Point::new(pixel.x + x, pixel.y + y)),
                )
            };
            if let Some(dy) =
                [-8.0, 17.0].into_iter().find(|&dy| !taken.iter().any(|t| t.meets(room(dy))))
            {
                taken.push(room(dy));
                canvas.label(Point::new(pixel.x, pixel.y + dy), &text);
            }
        }
    }
}

fn draw_legend(canvas: &mut Canvas, has_dots: bool, has_path: bool) {
    let top = canvas.legend_top() + 7.0;
    let key = |canvas: &mut Canvas, column: f64, row: f64, text: &str| {
        let at = Point::new(MARGIN + 12.0 + 205.0 * column, top + 24.0 * row);
        canvas.text(Point::new(at.x + 20.0, at.y + 4.5), "", text);
        at
    };
    let ends = |at: Point| [-12.0, 12.0].map(|dx| Point::new(at.x + dx, at.y));
    let at = key(canvas, 0.0, 0.0, "source");
    canvas.marker(at);
    for (column, style, text) in [
        (1.0, BISECTOR, "bisector"),
        (2.0, WATERSHED, "watershed"),
        (3.0, CHORD, "source's quadrants"),
    ] {
        let at = key(canvas, column, 0.0, text);
        canvas.path(&pixel_line(ends(at)), style);
    }
    let [tail, tip] = ends(key(canvas, 0.0, 1.0, "towards the cell's root"));
    canvas.path(&arrow_between(tail, tip), ARROW);
    for (column, has_cell, text) in
        [(1.0, true, "vertex with a cell"), (2.0, false, "vertex without one")]
    {
        if has_dots {
            let at = key(canvas, column, 1.0, text);
            vertex_dot(canvas, at, 3.5, has_cell);
        }
    }
    if has_path {
        let at = key(canvas, 3.0, 1.0, "shortest path");
        canvas.path(&pixel_line(ends(at)), &route());
    }
}
