//! The document around a picture.

use super::canvas::{Canvas, INK, WIDTH};
use super::demand;

/// The document, with the demand on a page beside this one unless it is even.
pub(super) fn finish(canvas: Canvas) -> String {
    let beside = demand::draw(canvas.scene())
        .map(|page| format!("<g transform=\"translate({WIDTH})\">\n{}</g>\n", page.into_body()));
    let (width, height) = (if beside.is_some() { 2.0 * WIDTH } else { WIDTH }, canvas.height());
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" \
         width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" fill=\"{INK}\" \
         font-family=\"sans-serif\" font-size=\"13\" stroke-linejoin=\"round\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{}{}</svg>\n",
        canvas.into_body(),
        beside.unwrap_or_default()
    )
}
