//! The polygon of the reduction, as in the paper's Figure 17.
//!
//! To scale, squares and corridors would be invisible, so it is drawn from the squares' lattice.

use std::collections::HashSet;

use fw_geom::exact::{ExactPoint, Rational};
use fw_geom::{Bounds, Point};
use fw_kmedian::reduction::{Reduction, Role, Square};

use super::canvas::{ACCENT, Canvas, INK, MARGIN, pixel_line};
use super::page;
use super::scene::Scene;
use crate::text::rounded;

/// The name and colour of each kind of square.
const KINDS: [(&str, &str); 4] =
    [("true", "#2b7bba"), ("false", "#f5b942"), ("nil", "white"), ("clause", INK)];
const CORRIDOR: &str = "#7b8794";
const LOOP: &str = "#e6ebf0";

/// Sizes in lattice steps.
const SIDE: f64 = 0.5;
const SITE: f64 = 0.42;

/// Names are left out where a lattice step has fewer pixels than this.
const LEGIBLE: f64 = 9.0;

pub(crate) fn draw(reduction: &Reduction, sites: &[ExactPoint], unsatisfied: &[usize]) -> String {
    let squares = reduction.squares();
    let [side, pitch] = [reduction.side(), reduction.pitch()].map(|n| Rational::from(n.clone()));
    let subtitle = format!(
        "k = {}, threshold {:.5e}. Squares are drawn {} times too large, and corridors far too wide.",
        reduction.k(),
        reduction.threshold().to_f64(),
        rounded(SIDE * (&pitch / &side).to_f64(), 3),
    );
    let scene = frame(squares);
    let mut canvas = Canvas::blank(&scene, "Planar 3SAT as a polygon", &subtitle);
    canvas.add("<title>Planar 3SAT as a polygon</title>");

    // In lattice units, so that a large formula stays sharp when zoomed.
    let origin = canvas.pixel(Point::new(0.0, 0.0));
    let step = canvas.pixel(Point::new(1.0, 0.0)).x - origin.x;
    canvas
        .add(format!(r#"<g transform="matrix({step} 0 0 {} {} {})">"#, -step, origin.x, origin.y));
    let loops = || {
        let runs = squares.chunk_by(|a, b| variable(a) == variable(b));
        runs.filter_map(|run| Some((variable(&run[0])?, run)))
    };
    let outlines = loops().map(|(_, ring)| line(ring) + "Z");
    canvas.path(&outlines.collect::<String>(), &format!(r#"fill="{LOOP}""#));
    let corridors = squares.iter().enumerate().flat_map(|(index, square)| {
        let later = square.neighbours().filter(move |&other| other > index);
        later.map(move |other| line([square, &squares[other]]))
    });
    let style = format!(r#"fill="none" stroke="{CORRIDOR}" stroke-width="0.1""#);
    canvas.path(&corridors.collect::<String>(), &style);
    for (index, (_, colour)) in KINDS.into_iter().enumerate() {
        let boxes = squares.iter().filter(|square| kind(square) == index);
        let data: String = boxes.map(|square| square_at(centre(square), SIDE)).collect();
        canvas.path(&data, &format!(r#"fill="{colour}" stroke="{INK}" stroke-width="0.04""#));
    }
    let unsatisfied: HashSet<Role> = unsatisfied.iter().copied().map(Role::Clause).collect();
    let failed = squares.iter().filter(|square| unsatisfied.contains(&square.role()));
    let data: String = failed.map(|square| square_at(centre(square), 1.5 * SIDE)).collect();
    canvas.path(&data, &format!(r#"fill="{ACCENT}""#));
    canvas.add(format!(r#"<g fill="none" stroke="{ACCENT}" stroke-width="0.09">"#));
    for site in sites {
        let [x, y] =
            [&site.x, &site.y].map(|v| ((v - &side / Rational::from(2)) / &pitch).to_f64());
        canvas.add(format!(r#"<circle cx="{x:.2}" cy="{y:.2}" r="{SITE}"/>"#));
    }
    canvas.add("</g></g>");

    if step >= LEGIBLE {
        let mut name = |at: Point, [dx, dy]: [f64; 2], text: String| {
            let pixel = canvas.pixel(Point::new(at.x + dx, at.y + dy));
            canvas.label(Point::new(pixel.x, pixel.y + 4.0), &text);
        };
        // A loop begins at the south-west corner of its bar.
        loops().for_each(|(n, ring)| name(centre(&ring[0]), [0.5, 0.5], format!("x{n}")));
        for square in squares {
            if let Role::Clause(n) = square.role() {
                // Towards a side without a corridor.
                let at = centre(square);
                let others = || square.neighbours().map(|other| centre(&squares[other]));
                let is_free = |&[dx, dy]: &[f64; 2]| {
                    others().all(|p| (p.x - at.x) * dx + (p.y - at.y) * dy <= 0.0)
                };
                let side = [[0.0, 1.0], [0.0, -1.0], [-1.0, 0.0]].into_iter().find(is_free);
                let offset =
                    side.unwrap_or([1.0, 0.0]).map(|sign| sign * (SIDE / 2.0 + 12.0 / step));
                name(at, offset, format!("C{n}"));
            }
        }
    }
    legend(&mut canvas, !sites.is_empty(), !unsatisfied.is_empty());
    page::finish(canvas)
}

/// An empty scene around the lattice, wide enough that a few squares do not fill the page.
fn frame(squares: &[Square]) -> Scene {
    let tight = Bounds::around(squares.iter().map(centre)).grown(0.8);
    let spare = (20.0 - tight.width()).max(0.0) / 2.0;
    let ends = [(tight.min.x - spare, tight.min.y), (tight.max.x + spare, tight.max.y)];
    Scene::empty(Bounds::around(ends.map(Point::from)))
}

fn legend(canvas: &mut Canvas, has_sites: bool, has_unsatisfied: bool) {
    let (top, mut left) = (canvas.legend_top(), MARGIN + 8.0);
    let mut key = |canvas: &mut Canvas, name: &str| {
        let at = Point::new(left, top);
        canvas.text(Point::new(left + 15.0, top + 4.5), "", name);
        left += 46.0 + 6.5 * name.len() as f64;
        at
    };
    for (name, colour) in
        KINDS.into_iter().chain(has_unsatisfied.then_some(("unsatisfied", ACCENT)))
    {
        let at = key(canvas, name);
        canvas.path(&square_at(at, 13.0), &format!(r#"fill="{colour}" stroke="{INK}""#));
    }
    let at = key(canvas, "corridor");
    let stroke = pixel_line([-9.0, 9.0].map(|dx| Point::new(at.x + dx, at.y)));
    canvas.path(&stroke, &format!(r#"stroke="{CORRIDOR}" stroke-width="3""#));
    let at = key(canvas, "hole of a loop");
    canvas.path(&square_at(at, 15.0), &format!(r#"fill="{LOOP}""#));
    if has_sites {
        let at = key(canvas, "site");
        canvas.dot(at, 8.0, &format!(r#"fill="none" stroke="{ACCENT}" stroke-width="2""#));
    }
    let rule = "The mean is within the threshold only if every square, or a neighbour of it, has a site nearby.";
    canvas.text(Point::new(MARGIN, top + 32.0), "", rule);
}

/// Its index in `KINDS`.
fn kind(square: &Square) -> usize {
    match square.role() {
        Role::True(_) => 0,
        Role::False(_) => 1,
        Role::Nil(_) => 2,
        _ => 3,
    }
}

fn variable(square: &Square) -> Option<usize> {
    match square.role() {
        Role::True(n) | Role::False(n) | Role::Nil(n) => Some(n),
        _ => None,
    }
}

fn centre(square: &Square) -> Point {
    let [x, y] = square.place();
    Point::new(x as f64, y as f64)
}

fn line<'a>(squares: impl IntoIterator<Item = &'a Square>) -> String {
    let step =
        |(i, [x, y]): (usize, [i64; 2])| format!("{}{x} {y}", if i == 0 { 'M' } else { 'L' });
    squares.into_iter().map(Square::place).enumerate().map(step).collect()
}

fn square_at(centre: Point, side: f64) -> String {
    format!("M{} {}h{side}v{side}h-{side}z", centre.x - side / 2.0, centre.y - side / 2.0)
}
