//! GeoJSON geometries as sets of points, wherever a ring starts and however an edge is divided.

use serde::Deserialize;
use serde_json::Value;

type Position = Vec<f64>;

pub(crate) fn is_geometry(value: &Value) -> bool {
    value["type"].is_string() && (value["coordinates"].is_array() || value["geometries"].is_array())
}

/// Whether the types are equal, and each one's vertices lie on the other's lines, to `slack` times
/// the largest coordinate.
pub(crate) fn is_same(old: &Value, new: &Value, slack: f64) -> bool {
    let [old_lines, new_lines] = [old, new].map(lines);
    let size = old_lines.iter().flatten().flatten().fold(1.0, |size, x| x.abs().max(size));
    let lies_on = |these: &[Vec<Position>], those: &[Vec<Position>]| {
        let edges = || those.iter().flat_map(|line| line.windows(2));
        let is_near = |p: &Position| edges().any(|e| distance(p, &e[0], &e[1]) <= slack * size);
        these.iter().flatten().all(is_near)
    };
    old["type"] == new["type"] && lies_on(&old_lines, &new_lines) && lies_on(&new_lines, &old_lines)
}

/// Every ring and line within a value. A point is a line of no length.
pub(crate) fn lines(value: &Value) -> Vec<Vec<Position>> {
    let position = |value: &Value| Position::deserialize(value).ok();
    match value {
        Value::Object(_) => ["features", "geometry", "geometries", "coordinates"]
            .map(|key| lines(&value[key]))
            .concat(),
        Value::Array(_) if value[0].is_number() => {
            Vec::from_iter(position(value).map(|point| vec![point; 2]))
        }
        Value::Array(line) if value[0][0].is_number() => {
            vec![line.iter().filter_map(position).collect()]
        }
        Value::Array(parts) => parts.iter().flat_map(lines).collect(),
        _ => vec![],
    }
}

/// From `p` to the segment from `a` to `b`, in any dimension.
fn distance(p: &[f64], a: &[f64], b: &[f64]) -> f64 {
    if p.len() != a.len() || p.len() != b.len() {
        return f64::INFINITY;
    }
    let sum = |term: &dyn Fn(usize) -> f64| (0..p.len()).map(term).sum::<f64>();
    let along = sum(&|i| (p[i] - a[i]) * (b[i] - a[i]));
    let t = if a == b { 0.0 } else { (along / sum(&|i| (b[i] - a[i]).powi(2))).clamp(0.0, 1.0) };
    sum(&|i| (a[i] + t * (b[i] - a[i]) - p[i]).powi(2)).sqrt()
}

#[test]
fn a_ring_may_start_anywhere_but_may_not_move() {
    let polygon = |ring: &[[f64; 2]]| serde_json::json!({"type": "Polygon", "coordinates": [ring]});
    let old = polygon(&[[0.0, 0.0], [4.0, 0.0], [0.0, 4.0], [0.0, 0.0]]);
    let with = |y| polygon(&[[4.0, 0.0], [2.0, y], [0.0, 4.0], [0.0, 0.0], [4.0, 0.0]]);
    assert!(is_same(&old, &with(2.0), 1e-9));
    assert!(!is_same(&old, &with(2.1), 1e-9));
    assert!(!is_same(&old, &polygon(&[]), 1e-9));
}
