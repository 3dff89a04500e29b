//! Chooses among a file's layers: by name, or the only one that fits the role.

use crate::ReadError;
use crate::contents::Contents;
use crate::purpose::{Purpose, Wants, is_like};

/// The geometries that a layer has.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Holds {
    pub(super) polygons: bool,
    pub(super) lines: bool,
    pub(super) points: bool,
    pub(super) raster: bool,
}

impl Holds {
    pub(super) const NOTHING: Self =
        Self { polygons: false, lines: false, points: false, raster: false };
    pub(super) const POLYGONS: Self = Self { polygons: true, ..Self::NOTHING };
    pub(super) const LINES: Self = Self { lines: true, ..Self::NOTHING };
    pub(super) const POINTS: Self = Self { points: true, ..Self::NOTHING };
    pub(super) const RASTER: Self = Self { raster: true, ..Self::NOTHING };
    /// For a layer that has not been looked at.
    pub(super) const ANYTHING: Self =
        Self { polygons: true, lines: true, points: true, raster: true };

    /// What some contents have that were not read for a feasible set.
    pub(super) fn of(contents: &Contents) -> Self {
        Self {
            polygons: contents.polygons().next().is_some(),
            lines: contents.skipped(true).any(|(what, _)| what == "line"),
            points: contents.points().next().is_some(),
            raster: contents.raster.is_some(),
        }
    }
}

/// The layers that fit a role, and what it needs.
pub(super) fn fitting(layers: &[Holds], wants: Wants) -> (Vec<usize>, &'static str) {
    let those = |fits: fn(Holds) -> bool| -> Vec<usize> {
        (0..layers.len()).filter(|&index| fits(layers[index])).collect()
    };
    match wants {
        Wants::Region if !layers.iter().any(|own| own.polygons) => {
            (those(|own| own.points), "polygons or points")
        }
        Wants::Region | Wants::Polygons => (those(|own| own.polygons), "polygons"),
        Wants::Demand => {
            (those(|own| own.polygons || own.points || own.raster), "polygons, points or cells")
        }
        Wants::Feasible => (those(|own| own.polygons || own.lines), "polygons or lines"),
        Wants::Points => (those(|own| own.points), "points"),
    }
}

/// The index of the layer that is meant. `holds` is asked only where there is a choice.
pub(super) fn choose(
    names: &[String],
    purpose: &Purpose,
    holds: impl FnMut(usize) -> Result<Holds, ReadError>,
) -> Result<usize, ReadError> {
    let all = 0..names.len();
    let found = match &purpose.layer {
        Some(layer) => match names.iter().position(|name| name == layer) {
            Some(index) => vec![index],
            None => all.filter(|&index| is_like(&names[index], layer)).collect(),
        },
        None if names.len() < 2 => all.collect(),
        None => match fitting(&all.map(holds).collect::<Result<Vec<_>, _>>()?, purpose.wants) {
            (found, wanted) if found.is_empty() => {
                return Err(ReadError::NoFittingLayer { wanted, layers: names.to_vec() });
            }
            (found, _) => found,
        },
    };
    match (&found[..], purpose.layer.clone()) {
        (&[only], _) => Ok(only),
        ([], Some(layer)) => Err(ReadError::UnknownLayer { layer, layers: names.to_vec() }),
        ([], None) => Err(ReadError::Empty),
        _ => {
            let layers = found.iter().map(|&index| names[index].clone()).collect();
            Err(ReadError::SeveralLayers { layers })
        }
    }
}

/// Refuses a layer's name for a format that has no layers.
pub(super) fn expect_none(purpose: &Purpose) -> Result<(), ReadError> {
    match purpose.layer.clone() {
        Some(layer) => Err(ReadError::UnknownLayer { layer, layers: vec![] }),
        None => Ok(()),
    }
}
