//! Simplices in any dimension: exact volume, membership and overlap, and the nearest point.

use std::array::from_fn;
use std::cmp::Ordering;

use nalgebra::{DMatrix, DVector};

use crate::exact::Rational;
use crate::rounding;

/// The barycentric coordinates of a simplex, as exact affine functions.
#[derive(Clone, Debug)]
pub(super) struct Barycentric {
    /// For each corner, a factor for each axis and then the constant.
    rows: Vec<Vec<Rational>>,
    rounded: Vec<Vec<f64>>,
    pub(super) volume: f64,
}

impl Barycentric {
    /// `None` if the D + 1 corners lie in a hyperplane.
    pub(super) fn new<const D: usize>(corners: &[[f64; D]]) -> Option<Self> {
        let row = |k: usize| {
            let given = corners.iter().map(|corner| corner.get(k).map_or(whole(1), |&x| exact(x)));
            given.chain((0..=D).map(|column| whole(i64::from(column == k)))).collect()
        };
        let mut rows: Vec<Vec<Rational>> = (0..=D).map(row).collect();
        let mut volume = whole(1);
        for k in 0..=D {
            let lead = (k..=D).find(|&row| !rows[row][k].is_zero())?;
            rows.swap(k, lead);
            volume = &volume * &rows[k][k] / whole(k.max(1) as i64);
            pivot(&mut rows, k, k);
        }
        let rows: Vec<_> = rows.into_iter().map(|mut row| row.split_off(D + 1)).collect();
        let rounded = rows.iter().map(|row| row.iter().map(Rational::to_f64).collect()).collect();
        Some(Self { rows, rounded, volume: volume.abs().to_f64() })
    }

    pub(super) fn holds(&self, point: &[f64]) -> bool {
        (0..self.rows.len()).all(|corner| self.sign(corner, point).is_ge())
    }

    /// Whether one facet has all of `others` on its outer side or in its plane.
    pub(super) fn excludes<const D: usize>(&self, own: &[[f64; D]], others: &[[f64; D]]) -> bool {
        (0..=D).any(|corner| {
            others.iter().all(|other| match own.iter().position(|point| point == other) {
                Some(shared) => shared != corner,
                None => self.sign(corner, other).is_le(),
            })
        })
    }

    /// Whether some mixture of the points is strictly inside.
    ///
    /// It is if the matrix game of their coordinates has a positive value, which the simplex method
    /// finds. Bland's rule keeps it from cycling.
    pub(super) fn is_entered<const D: usize>(&self, points: &[[f64; D]]) -> bool {
        let size = D + 1;
        let game: Vec<Vec<Rational>> =
            points.iter().map(|p| (0..size).map(|corner| self.at(corner, p)).collect()).collect();
        let shift = whole(1) + game.iter().flatten().map(Rational::abs).max().unwrap_or(whole(0));
        let constraint = |(k, row): (usize, &Vec<Rational>)| {
            let slack = (0..=size).map(|column| whole(i64::from(column == k || column == size)));
            row.iter().map(|entry| entry + &shift).chain(slack).collect()
        };
        let mut table: Vec<Vec<Rational>> = game.iter().enumerate().map(constraint).collect();
        table.push((0..=2 * size).map(|column| whole(-i64::from(column < size))).collect());
        let mut basis: Vec<usize> = (size..2 * size).collect();
        while let Some(column) = (0..2 * size).find(|&column| table[size][column].sign().is_lt()) {
            let rows = (0..size).filter(|&row| table[row][column].sign().is_gt());
            let ratio = |&row: &usize| (&table[row][2 * size] / &table[row][column], basis[row]);
            let Some(row) = rows.min_by_key(ratio) else { break };
            pivot(&mut table, row, column);
            basis[row] = column;
        }
        &table[size][2 * size] * &shift < whole(1)
    }

    fn at(&self, corner: usize, point: &[f64]) -> Rational {
        let row = &self.rows[corner];
        let terms = point.iter().zip(row).map(|(&x, factor)| &exact(x) * factor);
        &terms.sum::<Rational>() + &row[point.len()]
    }

    fn sign(&self, corner: usize, point: &[f64]) -> Ordering {
        let terms = point.iter().chain(&[1.0]).zip(&self.rounded[corner]).map(|(x, by)| x * by);
        let (sum, size) = terms.fold((0.0, 0.0), |(sum, size), t| (sum + t, size + t.abs()));
        if f64::abs(sum) > rounding::dot_product(point.len() + 1, size) {
            sum.total_cmp(&0.0)
        } else {
            self.at(corner, point).sign()
        }
    }
}

/// One step of Gauss-Jordan elimination.
fn pivot(rows: &mut [Vec<Rational>], row: usize, column: usize) {
    let lead: Vec<Rational> = rows[row].iter().map(|entry| entry / &rows[row][column]).collect();
    for other in rows.iter_mut().filter(|other| !other[column].is_zero()) {
        let factor = other[column].clone();
        other.iter_mut().zip(&lead).for_each(|(entry, by)| *entry = &*entry - &(by * &factor));
    }
    rows[row] = lead;
}

fn whole(value: i64) -> Rational {
    Rational::from(value)
}

fn exact(value: f64) -> Rational {
    Rational::from_f64(value).unwrap_or(whole(0))
}

/// The Euclidean distance from a point to the hull of up to D + 1 independent corners.
pub(super) fn distance<const D: usize>(corners: &[[f64; D]], point: [f64; D]) -> f64 {
    let offset: [f64; D] = from_fn(|k| point[k] - corners[0][k]);
    let offset = DVector::from_column_slice(&offset);
    if corners.len() == 1 {
        return offset.norm();
    }
    let frame = DMatrix::from_fn(D, corners.len() - 1, |k, j| corners[j + 1][k] - corners[0][k]);
    let (q, r) = frame.clone().qr().unpack();
    let mut weights = vec![f64::NAN; corners.len()];
    if let Some(solved) = r.solve_upper_triangular(&q.tr_mul(&offset)) {
        weights = [1.0 - solved.sum()].into_iter().chain(solved.iter().copied()).collect();
        if weights.iter().all(|&weight| weight >= 0.0) {
            return (frame * solved - offset).norm();
        }
    }
    let beyond = (0..corners.len()).filter(|&k| weights[k] < 0.0 || weights[k].is_nan());
    let facets = beyond.map(|k| [&corners[..k], &corners[k + 1..]].concat());
    facets.map(|facet| distance(&facet, point)).fold(f64::INFINITY, f64::min)
}
