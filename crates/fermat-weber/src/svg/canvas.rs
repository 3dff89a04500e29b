//! A page with a title, a region drawn to scale with north up, and room for a legend below.

use fw_geom::{Bounds, Point, Polygon};

use super::scene::Scene;

pub(super) const WIDTH: f64 = 880.0;
pub(super) const MARGIN: f64 = 40.0;
pub(super) const INK: &str = "#1f2933";
pub(super) const ACCENT: &str = "#e02424";
const FEASIBLE: &str = r##"fill="none" stroke="#d6249f" stroke-width="2" stroke-dasharray="7 3""##;
const CANDIDATE: &str = r##"fill="white" stroke="#d6249f" stroke-width="1.5""##;
const HOLE: &str = "#c3c8cf";
const HEADER: f64 = 84.0;
const MAX_HEIGHT: f64 = 680.0;
const FOOTER: f64 = 92.0;

/// Points nearer than this many pixels to the one before are left out.
const DETAIL: f64 = 0.3;

pub(super) struct Canvas<'a> {
    scene: &'a Scene,
    /// Pixels for each unit.
    scale: f64,
    body: String,
}

impl<'a> Canvas<'a> {
    /// Begins with the holes shaded, and defines the region as a clip path.
    pub(super) fn new(scene: &'a Scene, title: &str, subtitle: &str) -> Self {
        let mut canvas = Self::blank(scene, title, subtitle);
        canvas.add(format!("<title>{}</title>", escaped(title)));
        let outline = canvas.polygons(&scene.polygons);
        canvas.add(format!(r#"<defs><path id="region" d="{outline}"/></defs>"#));
        canvas.add(r##"<clipPath id="inside"><use xlink:href="#region"/></clipPath>"##);
        if let Some(feasible) = &scene.feasible {
            let outline = canvas.polygons(&feasible.polygons);
            canvas.add(format!(r#"<defs><path id="feasible" d="{outline}"/></defs>"#));
            canvas.add(r##"<clipPath id="allowed"><use xlink:href="#feasible"/></clipPath>"##);
        }
        if scene.feasible.is_some() || !scene.lines.is_empty() {
            let frame = canvas.rectangle(scene.bounds.grown(0.02 * scene.bounds.size()));
            canvas.add(format!(r#"<clipPath id="frame"><path d="{frame}"/></clipPath>"#));
        }
        canvas
    }

    /// A page that uses what an earlier one defines.
    pub(super) fn blank(scene: &'a Scene, title: &str, subtitle: &str) -> Self {
        let bounds = scene.bounds;
        let scale = ((WIDTH - 2.0 * MARGIN) / bounds.width()).min(MAX_HEIGHT / bounds.height());
        let mut canvas = Self { scene, scale, body: String::new() };
        canvas.text(Point::new(MARGIN, 32.0), r#"font-size="18" font-weight="bold""#, title);
        canvas.text(Point::new(MARGIN, 54.0), "", subtitle);
        let holes = canvas.rings(scene.polygons.iter().flat_map(Polygon::holes));
        canvas.path(&holes, &format!(r#"fill="{HOLE}""#));
        canvas
    }

    pub(super) fn add(&mut self, element: impl AsRef<str>) {
        self.body.push_str(element.as_ref());
        self.body.push('\n');
    }

    pub(super) fn pixel(&self, point: Point) -> Point {
        let bounds = self.scene.bounds;
        let left = (WIDTH - self.scale * bounds.width()) / 2.0;
        Point::new(
            left + self.scale * (point.x - bounds.min.x),
            HEADER + self.scale * (bounds.max.y - point.y),
        )
    }

    /// Where the legend begins, in pixels from the top.
    pub(super) fn legend_top(&self) -> f64 {
        HEADER + self.scale * self.scene.bounds.height() + 32.0
    }

    /// Path data for a line through points of the map.
    pub(super) fn line(&self, points: &[Point]) -> String {
        let mut pixels: Vec<Point> = points.iter().map(|&point| self.pixel(point)).collect();
        let last = pixels.pop();
        pixels.dedup_by(|next, kept| next.l1_distance(*kept) < DETAIL);
        pixel_line(pixels.into_iter().chain(last))
    }

    fn rings<'r>(&self, rings: impl Iterator<Item = &'r [Point]>) -> String {
        rings.map(|ring| self.line(ring) + "Z").collect()
    }

    pub(super) fn polygons(&self, polygons: &[Polygon]) -> String {
        self.rings(polygons.iter().flat_map(Polygon::rings))
    }

    pub(super) fn rectangle(&self, bounds: Bounds) -> String {
        self.line(&bounds.corners()) + "Z"
    }

    pub(super) fn path(&mut self, data: &str, style: &str) {
        if !data.is_empty() {
            self.add(format!(r#"<path d="{data}" {style}/>"#));
        }
    }

    /// Draws the region itself.
    pub(super) fn region(&mut self, style: &str) {
        self.add(format!(r##"<use xlink:href="#region" {style}/>"##));
    }

    pub(super) fn outline(&mut self) {
        let width = if self.scene.vertices > 2000 { 0.4 } else { 1.2 };
        self.region(&format!(r#"fill="none" stroke="{INK}" stroke-width="{width}""#));
        if self.scene.feasible.is_some() {
            self.add(format!(
                r##"<use xlink:href="#feasible" clip-path="url(#frame)" {FEASIBLE}/>"##
            ));
        }
        let lines: String = self.scene.lines.iter().map(|line| self.line(line)).collect();
        self.path(&lines, &format!(r#"clip-path="url(#frame)" {FEASIBLE}"#));
        let is_shown = |at: &&Point| self.scene.bounds.meets(Bounds::at(**at));
        let shown: Vec<_> = self.scene.candidates.iter().filter(is_shown).copied().collect();
        let radius = if shown.len() > 200 { 1.5 } else { 4.0 };
        shown.into_iter().for_each(|at| self.dot(self.pixel(at), radius, CANDIDATE));
    }

    /// Explains the marks of the feasible set and the candidates, if there are such.
    pub(super) fn feasible_key(&mut self, at: Point) {
        let has_outline = self.scene.feasible.is_some() || !self.scene.lines.is_empty();
        if !self.scene.candidates.is_empty() {
            let at = Point::new(at.x + if has_outline { 130.0 } else { 0.0 }, at.y);
            self.dot(at, 4.0, CANDIDATE);
            self.text(Point::new(at.x + 16.0, at.y + 4.5), "", "candidate");
        }
        if has_outline {
            self.path(&pixel_line([-9.0, 9.0].map(|dx| Point::new(at.x + dx, at.y))), FEASIBLE);
            self.text(Point::new(at.x + 20.0, at.y + 4.5), "", "feasible set");
        }
    }

    pub(super) fn dot(&mut self, pixel: Point, radius: f64, style: &str) {
        self.add(format!(
            r#"<circle cx="{:.1}" cy="{:.1}" r="{radius}" {style}/>"#,
            pixel.x, pixel.y
        ));
    }

    /// The mark for a site or source.
    pub(super) fn marker(&mut self, pixel: Point) {
        self.dot(pixel, 6.0, &format!(r#"fill="{ACCENT}" stroke="white" stroke-width="2""#));
    }

    pub(super) fn text(&mut self, pixel: Point, style: &str, text: &str) {
        let text = escaped(text);
        self.add(format!(r#"<text x="{:.1}" y="{:.1}" {style}>{text}</text>"#, pixel.x, pixel.y));
    }

    /// Text on the map, with a white edge that keeps it legible.
    pub(super) fn label(&mut self, pixel: Point, text: &str) {
        let style = r#"font-size="12" text-anchor="middle""#;
        self.text(pixel, &format!(r#"{style} stroke="white" stroke-width="3""#), text);
        self.text(pixel, style, text);
    }

    pub(super) fn scene(&self) -> &'a Scene {
        self.scene
    }

    pub(super) fn height(&self) -> f64 {
        (self.legend_top() - 32.0 + FOOTER).ceil()
    }

    pub(super) fn into_body(self) -> String {
        self.body
    }
}

/// Text that stays text, whatever a file has put in it.
fn escaped(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace(|c: char| c.is_control() || ['\u{fffe}', '\u{ffff}'].contains(&c), "")
}

/// Path data for a line through pixels.
pub(super) fn pixel_line(pixels: impl IntoIterator<Item = Point>) -> String {
    let step =
        |(i, p): (usize, Point)| format!("{}{:.1} {:.1}", if i == 0 { 'M' } else { 'L' }, p.x, p.y);
    pixels.into_iter().enumerate().map(step).collect()
}
