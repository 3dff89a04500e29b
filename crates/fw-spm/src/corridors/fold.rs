//! A corridor's demand as a distribution of mass along one of its ports.
//!
//! From a point p of the corridor, the distance along the port is φ(p) + Σ |tⱼ − τⱼ(p)|, where τⱼ(p)
//! is p's height in a lane, clamped to the opening of the way there. So a wave that enters by this
//! port is φ(p) plus its own value at the heights τ(p).

use fw_geom::demand::DemandIndex;
use fw_geom::number::{Sum, dot};

use super::blocks::Blocks;
use super::lanes::Lanes;
use super::member::Member;
use crate::length::Ticks;

/// The metric, and the demand unless it is even.
pub(super) type Setting<'a, const N: usize> = (&'a Lanes<N>, Option<&'a DemandIndex<f64>>);

#[derive(Clone, Debug)]
pub(super) struct Fold<const N: usize> {
    /// The port's x.
    pub(super) x: f64,
    /// The integral of φ.
    pub(super) shared: f64,
    /// For each lane, the integral of τ.
    pub(super) firsts: [f64; N],
    /// For each lane, the least and the greatest τ.
    pub(super) spans: [[Ticks; 2]; N],
    rows: [Rows; N],
}

#[derive(Clone, Debug)]
enum Rows {
    Even(Blocks),
    Indexed(Vec<Row>),
}

/// A member's demand in one lane.
#[derive(Clone, Copy, Debug)]
struct Row {
    /// Its place in the corridor.
    member: usize,
    /// Its least and greatest τ.
    span: [Ticks; 2],
    mass: f64,
    /// The integral of τ.
    first: f64,
    /// The integral of what its heights exceed the span by.
    overhang: f64,
}

impl<const N: usize> Fold<N> {
    /// Of no demand.
    pub(super) fn empty() -> Self {
        let rows = std::array::from_fn(|_| Rows::Indexed(vec![]));
        Self { x: 0.0, shared: 0.0, firsts: [0.0; N], spans: [[0; 2]; N], rows }
    }

    /// Folds a corridor's members onto the entry in a slot, whose port is at x.
    pub(super) fn new(setting: Setting<N>, members: &[Member<N>], slot: usize, x: f64) -> Self {
        let ((lanes, demand), mut shared) = (setting, Sum::default());
        let (mut fold, real) = (Self { x, ..Self::empty() }, |ticks| lanes.scale.real(ticks));
        let loaded = || members.iter().enumerate().filter(|member| !member.1.load.is_empty());
        for (_, Member { load, transfers, headings, .. }) in loaded() {
            let across = headings[slot].sign() * lanes.across * load.moments.first[0];
            shared += real(transfers[slot].gain) * load.moments.mass + across;
        }
        for lane in 0..N {
            let row = |(index, member): (usize, &Member<N>)| {
                let (transfer, mass) = (&member.transfers[slot], member.load.moments.mass);
                let ([low, high], shift) = (transfer.openings[lane], transfer.shifts[lane]);
                let span = member.load.spans[lane].map(|end| (end - shift).clamp(low, high));
                let [_, overhang] = member.above(setting, lane, span[1] + shift);
                let raised = match span[0] < span[1] {
                    true => member.above(setting, lane, span[0] + shift)[1],
                    false => overhang,
                };
                let own = dot(&lanes.normals[lane], &member.load.moments.first);
                shared += overhang + (raised - (own - real(span[0] + shift) * mass));
                let first = real(span[0]) * mass + (raised - overhang);
                Row { member: index, span, mass, first, overhang }
            };
            let rows: Vec<Row> = loaded().map(row).collect();
            let widen =
                |[low, high]: [Ticks; 2], [from, to]: [Ticks; 2]| [low.min(from), high.max(to)];
            fold.spans[lane] = rows.iter().map(|row| row.span).reduce(widen).unwrap_or_default();
            fold.firsts[lane] = rows.iter().map(|row| row.first).collect::<Sum>().total();
            fold.rows[lane] = if demand.is_some() {
                Rows::Indexed(rows)
            } else {
                let shapes =
                    rows.iter().map(|row| (&members[row.member].shape, row.span.map(real)));
                Rows::Even(Blocks::new(shapes, lanes.normals[lane]))
            };
        }
        Self { shared: shared.total(), ..fold }
    }

    /// As [`Blocks::clearing`], if the demand is even.
    pub(super) fn clearing(&self, lane: usize, level: f64) -> Option<([f64; 2], f64)> {
        if let Rows::Even(blocks) = &self.rows[lane] { blocks.clearing(level) } else { None }
    }

    /// The demand that folds to above a height in a lane, and the integral of the excess.
    #[inline]
    pub(super) fn above(
        &self,
        (setting, arch): (Setting<N>, pulp::Arch),
        members: &[Member<N>],
        lane: usize,
        height: Ticks,
    ) -> [f64; 2] {
        let level = setting.0.scale.real(height);
        let rows = match &self.rows[lane] {
            Rows::Even(blocks) => return blocks.above(arch, level),
            Rows::Indexed(rows) => rows,
        };
        rows.iter().filter(|row| height < row.span[1]).fold([0.0; 2], |[mass, moment], row| {
            if height < row.span[0] {
                return [mass + row.mass, moment + (row.first - level * row.mass)];
            }
            let own = members[row.member].above(setting, lane, height);
            [mass + own[0], moment + (own[1] - row.overhang)]
        })
    }
}
