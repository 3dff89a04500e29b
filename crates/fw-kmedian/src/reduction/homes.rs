//! Finds the square to which a site belongs: the one it is in, or the nearer end of its corridor.

use std::collections::HashMap;

use fw_geom::exact::{ExactPoint, Rational};

use super::scale::{Scale, WIDTH};
use super::skeleton::{HEADINGS, Node, Square, step};

pub(super) struct Homes<'a> {
    scale: &'a Scale,
    /// For each lattice point on a square or a link: its home, and the sides on which corridors
    /// leave.
    nodes: HashMap<Node, (&'a Square, [bool; 4])>,
}

impl<'a> Homes<'a> {
    pub(super) fn new(squares: &'a [Square], scale: &'a Scale) -> Self {
        let open = |square: &Square| square.joined.map(|other| other.is_some());
        let mut nodes: HashMap<_, _> =
            squares.iter().map(|square| (square.place(), (square, open(square)))).collect();
        // A link runs east or west over two bare points, and each goes with the end beside it.
        for square in squares {
            for side in [0, 2].into_iter().filter(|&side| square.joined[side].is_some()) {
                nodes
                    .entry(step(square.place(), side))
                    .or_insert((square, [true, false, true, false]));
            }
        }
        Self { scale, nodes }
    }

    /// Nothing for a site outside the polygon.
    pub(super) fn of(&self, site: &ExactPoint) -> Option<&'a Square> {
        let [pitch, half_side] =
            [self.scale.pitch.clone(), self.scale.centre(0)].map(Rational::from);
        // A corridor's middle is where the nearest lattice point changes.
        let nearest = |value: &Rational| {
            let line =
                ((value - &half_side) / &pitch + Rational::from(1) / Rational::from(2)).floor();
            let line = i64::try_from(line.to_i128()?).ok()?;
            Some((line, value - Rational::from(self.scale.centre(line))))
        };
        let ((column, dx), (row, dy)) = (nearest(&site.x)?, nearest(&site.y)?);
        let &(home, open) = self.nodes.get(&[column, row])?;
        let is_in_square = home.place() == [column, row] && dx.abs().max(dy.abs()) <= half_side;
        let is_in_corridor = (0..4).filter(|&side| open[side]).any(|side| {
            let [x, y] = HEADINGS[side].map(Rational::from);
            let (along, across) = (&dx * &x + &dy * &y, &dx * y + &dy * x);
            along.sign().is_ge() && across.abs() <= Rational::from(WIDTH / 2)
        });
        (is_in_square || is_in_corridor).then_some(home)
    }
}
