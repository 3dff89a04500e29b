//! The overlay of watersheds and chords, with the cells that refine its faces.

use fw_arrangement::{Arrangement, SegmentKind};
use fw_geom::Point;
use fw_geom::exact::ExactPoint;

use super::canvas::{Canvas, MARGIN, pixel_line};
use super::page;
use super::scene::Scene;
use crate::text::count;

const CELL: &str = r##"fill="none" stroke="#f0a04b" stroke-width="0.5""##;
const CHORD: &str = r##"fill="none" stroke="#52606d" stroke-width="0.8""##;
const WATERSHED: &str = r##"fill="none" stroke="#0b3fb3" stroke-width="1.1""##;

pub(crate) fn draw(scene: &Scene, arrangement: &Arrangement) -> String {
    let overlay = arrangement.overlay();
    let (faces, cells) = (
        count(overlay.faces().len(), "face", "faces"),
        count(arrangement.cells().len(), "cell", "cells"),
    );
    let subtitle = format!("{faces}, refined into {cells} on which the mean distance is one cubic");
    let mut canvas = Canvas::new(scene, "Overlay of the watersheds of every vertex", &subtitle);
    let line = |canvas: &Canvas, points: &[ExactPoint]| {
        canvas.line(&points.iter().map(ExactPoint::to_point).collect::<Vec<_>>())
    };

    let outlines: String =
        arrangement.cells().map(|cell| line(&canvas, &cell.corners()) + "Z").collect();
    canvas.path(&outlines, CELL);
    for (kind, style) in [(SegmentKind::Chord, CHORD), (SegmentKind::Watershed, WATERSHED)] {
        let chosen = overlay.segments().iter().filter(|segment| segment.kind() == kind);
        canvas
            .path(&chosen.map(|segment| line(&canvas, segment.ends())).collect::<String>(), style);
    }
    canvas.outline();

    let keys = [
        (WATERSHED, "watershed"),
        (CHORD, "chord through a vertex"),
        (CELL, "edge of a cell within a face"),
    ];
    for ((style, text), column) in keys.into_iter().zip([0.0, 170.0, 420.0]) {
        let at = Point::new(MARGIN + column, canvas.legend_top() + 7.0);
        canvas.path(&pixel_line([at, Point::new(at.x + 24.0, at.y)]), style);
        canvas.text(Point::new(at.x + 32.0, at.y + 4.5), "", text);
    }
    page::finish(canvas)
}
