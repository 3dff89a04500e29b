//! Makes coordinates equal that differ only by rounding, as they do once a model has been turned.

/// Of the mesh's size. Single precision and seven written digits err by less.
const NOISE: f64 = 1e-6;

/// The vertices with their noise taken out, unless they have none.
pub(super) fn snapped(vertices: &[[f64; 3]]) -> Option<Vec<[f64; 3]>> {
    let levels = [0, 1, 2].map(|axis| {
        let mut values: Vec<f64> = vertices.iter().map(|vertex| vertex[axis] + 0.0).collect();
        values.retain(|value| value.is_finite());
        values.sort_by(f64::total_cmp);
        values.dedup();
        values
    });
    let span =
        |values: &[f64]| values.last().zip(values.first()).map_or(0.0, |(high, low)| high - low);
    let noise = NOISE * levels.iter().map(|values| span(values)).fold(0.0, f64::max);
    let mut snapped = None;
    for (axis, values) in levels.iter().enumerate() {
        let groups: Vec<&[f64]> = values.chunk_by(|low, high| high - low <= noise).collect();
        // What is not far smaller than the gaps beside it is a feature of the shape.
        let gap = |at: usize| Some(groups.get(at + 1)?[0] - groups[at].last()?);
        let target = |at: usize| {
            let room = [at.checked_sub(1).and_then(gap), gap(at)]
                .into_iter()
                .flatten()
                .reduce(f64::min)?;
            let is_noise =
                groups[at].len() > 1 && span(groups[at]) <= (2.0 * noise).min(1e-3 * room);
            let roundest =
                || groups[at].iter().copied().min_by_key(|value| value.to_string().len());
            is_noise.then(roundest)?
        };
        let targets: Vec<_> = (0..groups.len()).map(target).collect();
        if targets.iter().any(Option::is_some) {
            for vertex in snapped.get_or_insert_with(|| vertices.to_vec()) {
                let group = groups.partition_point(|group| group[0] <= vertex[axis]);
                let target = group.checked_sub(1).and_then(|group| targets[group]);
                vertex[axis] = target.filter(|_| vertex[axis].is_finite()).unwrap_or(vertex[axis]);
            }
        }
    }
    snapped
}

/// Whether a face's corners all have one coordinate in common.
pub(super) fn is_level(vertices: &[[f64; 3]], face: &[usize]) -> bool {
    let value = |corner: usize, axis: usize| vertices.get(corner).map(|vertex| vertex[axis]);
    (0..3).any(|axis| face.windows(2).all(|side| value(side[0], axis) == value(side[1], axis)))
}
