//! Integrates distances that vary, apart from a term that all share, with one height alone.

use fw_geom::count::count;

use crate::cones::Cone;
use crate::length::{Scale, Ticks};

/// With more cones than this, the terms of an integral would cancel too much.
pub(super) const MOST_CONES: usize = 12;

/// Demand, of which each point has a height t and a shared distance φ.
pub(super) struct Profile<F> {
    /// Twice the least and twice the greatest t.
    pub(super) span: [Ticks; 2],
    pub(super) mass: f64,
    /// The integrals of φ − t and of φ + t.
    pub(super) lines: [f64; 2],
    /// The mass above a height, and its moment about that height.
    pub(super) above: F,
}

/// A lower envelope that is not empty, and what to subtract from it.
pub(super) type Rival<'a> = (&'a [Cone<Ticks>], Ticks);

/// A linear stretch of a rival.
#[derive(Clone, Copy, PartialEq)]
struct Stretch {
    rival: usize,
    constant: Ticks,
    rises: bool,
}

/// The constant and direction of an envelope just above a doubled height, and where those end.
#[inline]
fn line(cones: &[Cone<Ticks>], from: Ticks) -> (Ticks, bool, Ticks) {
    let mut index = 0;
    loop {
        count(1);
        let cone = cones[index];
        if from < cone.down - cone.up {
            return (cone.down, false, cone.down - cone.up);
        }
        index += 1;
        let end = cones.get(index).map_or(Ticks::MAX, |next| next.down - cone.up);
        if from < end {
            return (cone.up, true, end);
        }
    }
}

impl<F: Fn(f64) -> [f64; 2]> Profile<F> {
    /// The integral of φ plus the highest rival. `award` gets each rival's masses.
    ///
    /// The highest is its lowest stretch, continued, plus ±2·max(t − c, 0) for each crease c where
    /// the slope turns between −1 and 1. Such a term integrates to twice the moment above c.
    #[inline]
    pub(super) fn highest(
        &self,
        scale: Scale,
        rivals: &[Rival],
        mut award: impl FnMut(usize, f64),
    ) -> f64 {
        let (mut integral, mut left, mut last) = (0.0, self.mass, None::<Stretch>);
        let mut begin = |from: Ticks, stretch: Stretch| match last.replace(stretch) {
            None => {
                integral = self.lines[usize::from(stretch.rises)];
                integral += scale.real(stretch.constant) * self.mass;
            }
            Some(before) if before == stretch => {}
            Some(before) => {
                let [mass, moment] = (self.above)(0.5 * scale.real(from));
                award(before.rival, left - mass);
                left = mass;
                integral +=
                    2.0 * moment * f64::from(i8::from(stretch.rises) - i8::from(before.rises));
            }
        };
        let [mut from, end] = self.span;
        loop {
            // Up to `to`, every rival is linear.
            let (mut to, mut highest) = (end, [None::<Stretch>; 2]);
            for (rival, &(cones, offset)) in rivals.iter().enumerate() {
                let (constant, rises, until) = line(cones, from);
                to = to.min(until);
                let leader = &mut highest[usize::from(rises)];
                if leader.is_none_or(|leader| leader.constant < constant - offset) {
                    *leader = Some(Stretch { rival, constant: constant - offset, rises });
                }
            }
            match highest {
                [Some(falling), Some(rising)] => {
                    let crossing = falling.constant - rising.constant;
                    begin(from, if from < crossing { falling } else { rising });
                    if from < crossing && crossing < to {
                        begin(crossing, rising);
                    }
                }
                [Some(only), None] | [None, Some(only)] => begin(from, only),
                [None, None] => {}
            }
            if to >= end {
                break;
            }
            from = to;
        }
        last.into_iter().for_each(|last| award(last.rival, left));
        integral
    }
}
