//! Values on a grid of squares, in bands of colour, with a legend.

use colorous::Gradient;
use fw_geom::{Bounds, Point};

use super::canvas::{Canvas, MARGIN};
use crate::text::rounded;

const BANDS: usize = 20;
pub(super) const BAR_WIDTH: f64 = 480.0;

pub(super) struct Bands {
    pub(super) gradient: Gradient,
    /// Where in the gradient the lowest and the highest value are.
    pub(super) ends: [f64; 2],
    pub(super) range: [f64; 2],
    /// Above 1, the low values get more bands.
    pub(super) power: i32,
}

impl Bands {
    fn colour(&self, band: usize) -> String {
        let at = self.ends[0] + (self.ends[1] - self.ends[0]) * band as f64 / (BANDS - 1) as f64;
        format!(r##"fill="#{:x}""##, self.gradient.eval_continuous(at))
    }

    /// The squares come row by row.
    pub(super) fn draw(&self, canvas: &mut Canvas, squares: &[(Bounds, f64)], clips: &[&str]) {
        let [low, high] = self.range;
        let share = |value: f64| ((value - low) / (high - low)).powf(1.0 / f64::from(self.power));
        let band =
            |square: &(Bounds, f64)| ((share(square.1) * BANDS as f64) as usize).min(BANDS - 1);
        let mut paths = vec![String::new(); BANDS];
        let continues = |a: &(Bounds, f64), b: &(Bounds, f64)| {
            band(a) == band(b) && b.0.min == Point::new(a.0.max.x, a.0.min.y)
        };
        for run in squares.chunk_by(continues) {
            paths[band(&run[0])] += &canvas.rectangle(run[0].0.union(run[run.len() - 1].0));
        }
        clips.iter().for_each(|clip| canvas.add(format!(r#"<g clip-path="url(#{clip})">"#)));
        canvas.add(r#"<g shape-rendering="crispEdges">"#);
        paths.iter().enumerate().for_each(|(band, data)| canvas.path(data, &self.colour(band)));
        canvas.add("</g>".repeat(clips.len() + 1));
    }

    pub(super) fn legend(&self, canvas: &mut Canvas, id: &str, caption: &str) {
        let (top, width, [low, high]) = (canvas.legend_top(), BAR_WIDTH / BANDS as f64, self.range);
        canvas.add(format!(r#"<g id="{id}">"#));
        for band in 0..BANDS {
            let (x, colour) = (MARGIN + band as f64 * width, self.colour(band));
            canvas.add(format!(
                r#"<rect x="{x}" y="{top:.1}" width="{width}" height="14" {colour}/>"#
            ));
        }
        // Enough digits to tell neighbouring ticks apart.
        let digits = ((high / (high - low)).log10().clamp(0.0, 12.0).max(1.0) + 3.0) as usize;
        for (share, anchor) in
            [(0f64, "start"), (0.25, "middle"), (0.5, "middle"), (0.75, "middle"), (1.0, "end")]
        {
            let (at, value) = (
                Point::new(MARGIN + share * BAR_WIDTH, top + 30.0),
                low + share.powi(self.power) * (high - low),
            );
            canvas.text(at, &format!(r#"text-anchor="{anchor}""#), &rounded(value, digits));
        }
        canvas.text(Point::new(MARGIN, top + 48.0), "", caption);
        canvas.add("</g>");
    }
}
