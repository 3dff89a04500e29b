//! Log-log plots, a panel for each subject.

use std::path::Path;

use plotters::prelude::*;

use crate::fit::exponent;
use crate::meter::Curve;
use crate::{Failure, Reading, Subject};

const COLUMNS: usize = 3;
const PANEL: (u32, u32) = (380, 280);
/// Okabe and Ito's colours, which stay apart for colour-blind readers.
const COLOURS: [RGBColor; 5] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
];

/// A number in few characters.
pub(crate) fn label(value: f64) -> String {
    match value {
        0.01..1.0 => format!("{}", value as f32),
        1.0..10_000.0 => format!("{value:.0}"),
        _ => format!("{value:.0e}"),
    }
}

/// Without a unit, each subject says what it counts.
pub(crate) fn draw(
    path: &Path,
    unit: Option<&str>,
    results: &[(&Subject, Vec<Curve>)],
    cost: fn(&Reading) -> f64,
) -> Result<(), Failure> {
    if results.is_empty() {
        return Ok(());
    }
    let (rows, columns) = (results.len().div_ceil(COLUMNS), results.len().min(COLUMNS));
    let page = SVGBackend::new(path, (PANEL.0 * columns as u32, PANEL.1 * rows as u32));
    let page = page.into_drawing_area();
    page.fill(&WHITE)?;
    for (panel, (subject, curves)) in page.split_evenly((rows, columns)).iter().zip(results) {
        let all: Vec<_> = curves.iter().flat_map(|curve| curve.points(cost)).collect();
        // A logarithmic axis has no place for what was not counted.
        if all.is_empty() || all.iter().any(|point| point.0 <= 0.0 || point.1 <= 0.0) {
            continue;
        }
        let range = |axis: fn(&(f64, f64)) -> f64, room: f64| {
            let least = all.iter().map(axis).fold(f64::INFINITY, f64::min);
            (least / 1.2..all.iter().map(axis).fold(0.0, f64::max) * room).log_scale()
        };
        let mut chart = ChartBuilder::on(panel)
            .caption(format!("{}: claim {}", subject.name, subject.claim.text), ("sans-serif", 17))
            .margin(10)
            .x_label_area_size(34)
            .y_label_area_size(52)
            .build_cartesian_2d(range(|point| point.0, 1.2), range(|point| point.1, 8.0))?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .x_labels(6)
            .y_labels(6)
            .bold_line_style(BLACK.mix(0.1))
            .x_desc(subject.unit)
            .y_desc(unit.unwrap_or(subject.counted))
            .x_label_formatter(&|value| label(*value))
            .y_label_formatter(&|value| label(*value))
            .draw()?;
        for (curve, colour) in curves.iter().zip(COLOURS) {
            let points = curve.points(cost);
            let name = format!("{}, slope {:.2}", curve.family, exponent(&points));
            let line = LineSeries::new(points, colour.stroke_width(2).filled()).point_size(2);
            chart.draw_series(line)?.label(name).legend(move |(x, y)| {
                PathElement::new([(x, y), (x + 14, y)], colour.stroke_width(2))
            });
        }
        chart
            .configure_series_labels()
            .position(SeriesLabelPosition::UpperLeft)
            .margin(4)
            .draw()?;
    }
    Ok(page.present()?)
}
