//! Fields whose distances between bends come from a [`PathFinder`].

use std::cmp::Ordering;
use std::marker::PhantomData;
use std::ops::{Add, Sub};

use fw_geom::Norm;
use fw_geom::decomposition::{Heading, TrapezoidId};
use fw_geom::number::{Amount, Scalar, minus};

use super::search::{Bend, Turns, search};
use super::{Departure, Domain, Splitter, WaveletField, WaveletSource};
use crate::length::{Length, Ticks};
use crate::{Bends, MapError, PathFinder};

/// An amount in ticks, which remembers how its path begins.
struct Tagged<R, S>(R, Option<Departure>, PhantomData<S>);

impl<R: Clone, S> Clone for Tagged<R, S> {
    fn clone(&self) -> Self {
        Self(self.0.clone(), self.1, PhantomData)
    }
}

impl<R: Amount<S>, S: Scalar> Length for Tagged<R, S> {
    fn from_ticks(ticks: Ticks) -> Self {
        // In two parts, each of which a double holds.
        let low = ticks & 0xffff_ffff;
        Self(R::fixed(S::of((ticks - low) as f64) + S::of(low as f64)), None, PhantomData)
    }

    fn estimate(&self) -> Ticks {
        self.0.estimate() as Ticks
    }
}

impl<R: Amount<S>, S> Add for Tagged<R, S> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1.or(other.1), PhantomData)
    }
}

impl<R: Amount<S>, S> Sub for Tagged<R, S> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0, self.1.or(other.1), PhantomData)
    }
}

impl<R: Amount<S>, S> Ord for Tagged<R, S> {
    fn cmp(&self, other: &Self) -> Ordering {
        match () {
            () if self.0.is_below(&other.0) => Ordering::Less,
            () if other.0.is_below(&self.0) => Ordering::Greater,
            () => Ordering::Equal,
        }
    }
}

impl<R: Amount<S>, S> PartialOrd for Tagged<R, S> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<R: Amount<S>, S> PartialEq for Tagged<R, S> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<R: Amount<S>, S> Eq for Tagged<R, S> {}

impl<S: Scalar> Domain<'_, S> {
    /// The distance from the nearest source, wherever demand needs it.
    pub fn field<R: Amount<S>>(
        &self,
        norm: &Norm<S>,
        finder: &impl PathFinder,
        sources: Vec<WaveletSource<R>>,
    ) -> Result<WaveletField<R>, MapError> {
        if self.doors.is_empty() {
            Ok(WaveletField::open(sources))
        } else if finder.is_built_in() {
            Ok(search(&self.graph, &self.doors, norm, sources, Turns::Any))
        } else if norm.is_l1() || finder.takes_any_norm() {
            self.through_bends(norm, finder, sources)
        } else {
            Err(MapError::OnlyL1)
        }
    }

    /// A path's first and last legs are straight, so they never turn back in x. One search along
    /// such paths starts the finder off, and a second goes on from the bends.
    fn through_bends<R: Amount<S>>(
        &self,
        norm: &Norm<S>,
        finder: &impl PathFinder,
        sources: Vec<WaveletSource<R>>,
    ) -> Result<WaveletField<R>, MapError> {
        let (graph, corners) = (&self.graph, self.graph.corners());
        let tick = S::tick(norm.normals(), graph.scale().tick());
        let place = |corner: usize| <[f64; 2]>::from(corners.all[corner].point).map(S::of);
        // Beyond this, a finder that wraps the built-in one would get rounded lengths.
        if S::EXACT
            && !norm.is_l1()
            && norm.steepest() * graph.reach() > tick.estimate() * 2f64.powi(40)
        {
            return Err(MapError::PathsTooLong);
        }
        let leg = |a: usize, b: usize| {
            (norm.length(&minus(&place(a), &place(b))) / tick.clone()).estimate().round() as Ticks
        };
        let bends = Bends::new(graph);
        let bends = if norm.is_l1() {
            bends
        } else {
            bends.measured(&leg, norm.rounded(), tick.estimate())
        };

        let walls = |trapezoid: TrapezoidId| {
            let on = move |wall| {
                corners
                    .on_wall(trapezoid, wall)
                    .iter()
                    .map(move |&id| (trapezoid, wall, id.index()))
            };
            on(Heading::West).chain(on(Heading::East)).filter(|entry| corners.all[entry.2].reflex)
        };
        let is_reached = |&trapezoid: &TrapezoidId| {
            sources.iter().any(|s| graph.component(s.trapezoid) == graph.component(trapezoid))
        };
        let trapezoids = graph.decomposition().ids().filter(is_reached);
        let entries: Vec<_> = trapezoids.flat_map(walls).collect();

        let direct = search(graph, &self.doors, norm, sources.clone(), Turns::None(vec![]));
        let mut splitter = Splitter::new(self, norm, &direct);
        let mut known: Vec<Option<Tagged<R, S>>> = vec![None; corners.all.len()];
        for &(trapezoid, _, corner) in &entries {
            let at = place(corner).map(R::fixed);
            let found = splitter.path_to(trapezoid, &at).map(|leg| {
                Tagged(
                    leg.length.at(&at) * (S::of(1.0) / tick.clone()),
                    Some(leg.departure),
                    PhantomData,
                )
            });
            known[corner] = known[corner].take().into_iter().chain(found).min();
        }
        let mut distances: Vec<_> =
            bends.corners.iter().map(|&corner| known[corner].take()).collect();
        finder.complete(&bends, &mut distances);
        bends
            .corners
            .iter()
            .zip(distances)
            .for_each(|(&corner, distance)| known[corner] = distance);

        let start = |&(trapezoid, wall, corner): &(TrapezoidId, Heading, usize)| {
            let point = graph.region().frame().world(corners.all[corner].point);
            let Tagged(ticks, departure, _) =
                known[corner].clone().ok_or(MapError::Unreached { point })?;
            Ok(Bend {
                trapezoid,
                heading: wall.back(),
                at: place(corner).map(R::fixed),
                distance: ticks * tick.clone(),
                departure: departure.unwrap_or_default(),
            })
        };
        let starts = entries.iter().map(start).collect::<Result<_, MapError>>()?;
        Ok(search(graph, &self.doors, norm, sources, Turns::None(starts)))
    }
}
