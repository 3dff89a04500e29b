//! Makes the feasible sets and the demand that go with a map, as the contents of files.

/// Closed: the last position repeats the first.
pub(super) type Ring = Vec<Vec<f64>>;

/// The columns and rows of the mesh of polygons.
const MESH: [usize; 2] = [25, 20];

fn extent(rings: &[Ring], axis: usize) -> [f64; 2] {
    let widen = |[low, high]: [f64; 2], p: &Vec<f64>| [low.min(p[axis]), high.max(p[axis])];
    rings.iter().flatten().fold([f64::INFINITY, f64::NEG_INFINITY], widen)
}

/// From 0 to 1. Multiples of the golden ratio fill that interval evenly, in no grid.
fn scattered(index: usize) -> f64 {
    (index as f64 * 0.618_033_988_749_895).fract()
}

/// From 1 to 100, and mostly small, as populations are.
fn weight(index: usize) -> u8 {
    100f64.powf(scattered(index)).round() as u8
}

/// As WKT, from rings that are not yet closed.
pub(super) fn polygon(rings: &[Vec<[f64; 2]>]) -> String {
    let text = |ring: &Vec<[f64; 2]>| {
        let corners = ring.iter().chain(ring.first()).map(|[x, y]| format!("{x} {y}"));
        format!("({})", corners.collect::<Vec<_>>().join(","))
    };
    format!("POLYGON({})", rings.iter().map(text).collect::<Vec<_>>().join(","))
}

pub(super) fn rectangle([west, east]: [f64; 2], [south, north]: [f64; 2]) -> Vec<[f64; 2]> {
    vec![[west, south], [east, south], [east, north], [west, north]]
}

/// As WKT, the map's box, scaled about its middle.
pub(super) fn scaled_box(rings: &[Ring], scale: f64) -> String {
    let scaled =
        |[low, high]: [f64; 2]| [-scale, scale].map(|side| low + (1.0 + side) / 2.0 * (high - low));
    polygon(&[rectangle(scaled(extent(rings, 0)), scaled(extent(rings, 1)))])
}

/// As CSV, points spread evenly over the map.
pub(super) fn points(rings: &[Ring], count: usize) -> String {
    // As many horizontal lines as points, so that few points share a coordinate.
    let [south, north] = extent(rings, 1);
    let heights = (0..count).map(|row| south + (north - south) * (row as f64 + 0.5) / count as f64);
    let heights: Vec<f64> = heights.collect();
    let mut crossings = vec![vec![]; count];
    for edge in rings.iter().flat_map(|ring| ring.windows(2)) {
        let (a, b) = (&edge[0], &edge[1]);
        let rows = [a[1], b[1]].map(|y| heights.partition_point(|&height| height < y));
        for row in rows[0].min(rows[1])..rows[0].max(rows[1]) {
            crossings[row].push(a[0] + (b[0] - a[0]) * (heights[row] - a[1]) / (b[1] - a[1]));
        }
    }
    // Lay the stretches within the map end to end, each with the length up to its east end.
    let (mut stretches, mut length) = (vec![], 0.0);
    for (xs, y) in crossings.iter_mut().zip(heights) {
        xs.sort_by(f64::total_cmp);
        for ends in xs.chunks_exact(2) {
            length += ends[1] - ends[0];
            stretches.push((length, ends[1], y));
        }
    }
    let rows = (1..=count).filter_map(|index| {
        let along = length * scattered(index);
        let (end, east, y) =
            stretches.get(stretches.partition_point(|stretch| stretch.0 < along))?;
        Some(format!("{},{y}\n", east - (end - along)))
    });
    format!("x,y\n{}", rows.collect::<String>())
}

/// As CSV with the field `weight`, 500 uneven quadrilaterals that tile the map's box.
pub(super) fn polygons(rings: &[Ring]) -> String {
    let extents = [0, 1].map(|axis| extent(rings, axis));
    let corner = |node: [usize; 2]| {
        [0, 1].map(|axis| {
            // Squared, or neighbours would move alike. Under a quarter of a step keeps cells convex.
            let index = 2 * (node[1] * (MESH[0] + 1) + node[0]) + axis;
            let is_inner = !node[axis].is_multiple_of(MESH[axis]);
            let shift = if is_inner { 0.48 * (scattered(index * index) - 0.5) } else { 0.0 };
            let [low, high] = extents[axis];
            low + (high - low) * (node[axis] as f64 + shift) / MESH[axis] as f64
        })
    };
    let rows = (0..MESH[0] * MESH[1]).map(|index| {
        let (x, y) = (index % MESH[0], index / MESH[0]);
        let corners = [[x, y], [x + 1, y], [x + 1, y + 1], [x, y + 1]].map(corner);
        format!("\"{}\",{}\n", polygon(&[corners.into()]), weight(index))
    });
    format!("wkt,weight\n{}", rows.collect::<String>())
}

/// As an uncompressed GeoTIFF that names no system, `side`² uneven cells over the map's box.
pub(super) fn raster(rings: &[Ring], side: u32) -> Vec<u8> {
    const SHORT: u16 = 3;
    const LONG: u16 = 4;
    const DOUBLE: u16 = 12;
    let [[west, east], [south, north]] = [0, 1].map(|axis| extent(rings, axis));
    let scale = [east - west, north - south, 0.0].map(|length| length / f64::from(side));
    let tie_point = [0.0, 0.0, 0.0, west, north, 0.0];
    // The header, those doubles, the cells and the directory follow each other.
    let (scale_at, tie_point_at, cells_at, cells) = (8, 32, 80, side * side);
    let directory_at = (cells_at + cells).next_multiple_of(2);
    let entries: [(u16, u16, u32, u32); 10] = [
        (256, LONG, 1, side),             // ImageWidth
        (257, LONG, 1, side),             // ImageLength
        (258, SHORT, 1, 8),               // BitsPerSample
        (259, SHORT, 1, 1),               // Compression: none
        (262, SHORT, 1, 1),               // PhotometricInterpretation: black is zero
        (273, LONG, 1, cells_at),         // StripOffsets
        (278, LONG, 1, side),             // RowsPerStrip
        (279, LONG, 1, cells),            // StripByteCounts
        (33550, DOUBLE, 3, scale_at),     // ModelPixelScale
        (33922, DOUBLE, 6, tie_point_at), // ModelTiepoint
    ];
    let mut bytes = [*b"II*\0", directory_at.to_le_bytes()].concat();
    bytes.extend(scale.iter().chain(&tie_point).flat_map(|number| number.to_le_bytes()));
    bytes.extend((0..cells as usize).map(weight));
    bytes.resize(directory_at as usize, 0);
    bytes.extend((entries.len() as u16).to_le_bytes());
    for (tag, kind, count, value) in entries {
        bytes.extend([tag, kind].map(u16::to_le_bytes).concat());
        bytes.extend([count, value].map(u32::to_le_bytes).concat());
    }
    // No further directory.
    bytes.extend([0; 4]);
    bytes
}

#[cfg(test)]
mod tests {
    use super::*;

    fn square(a: f64, b: f64) -> Ring {
        [[a, a], [b, a], [b, b], [a, b], [a, a]].map(Vec::from).to_vec()
    }

    #[test]
    fn half_a_box_lies_in_its_middle() {
        assert_eq!(scaled_box(&[square(2.0, 6.0)], 0.5), "POLYGON((3 3,5 3,5 5,3 5,3 3))");
    }

    #[test]
    fn points_lie_evenly_in_a_frame() {
        let text = points(&[square(-3.0, 3.0), square(-1.0, 1.0)], 10_000);
        let rows = text.lines().skip(1).map(|row| row.split_once(',').unwrap());
        let all: Vec<[f64; 2]> = rows.map(|(x, y)| [x, y].map(|n| n.parse().unwrap())).collect();
        assert_eq!(all.len(), 10_000);
        assert!(all.iter().all(|[x, y]| (1.0..=3.0).contains(&x.abs().max(y.abs()))));
        // The west strip is 12 of the area's 32.
        assert!(all.iter().filter(|[x, _]| *x < -1.0).count().abs_diff(3750) < 100);
    }

    #[test]
    fn polygons_are_convex_and_tile_the_box() {
        let (text, mut area) = (polygons(&[square(1.0, 4.0)]), 0.0);
        assert_eq!(text.lines().count(), 1 + 500);
        for row in text.lines().skip(1) {
            let words = row.split(['(', ')', ',', ' ']);
            let numbers: Vec<f64> = words.filter_map(|word| word.parse().ok()).collect();
            let turns = [0, 1, 2, 3].map(|first| {
                let [a, b, c] = [0, 1, 2].map(|step| &numbers[2 * ((first + step) % 4)..]);
                (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
            });
            assert!(turns.iter().all(|&turn| turn > 0.0), "{row}");
            assert!((1.0..=100.0).contains(&numbers[10]), "{row}");
            area += (turns[0] + turns[2]) / 2.0;
        }
        assert!((area - 9.0).abs() < 1e-9);
    }

    #[test]
    fn a_rasters_directory_leads_to_its_place_and_its_cells() {
        let bytes = raster(&[square(1.0, 7.0)], 3);
        let long = |at: usize| u32::from_le_bytes(bytes[at..at + 4].try_into().unwrap()) as usize;
        let double = |at: usize| f64::from_le_bytes(bytes[at..at + 8].try_into().unwrap());
        let entry = |tag| (long(4) + 2..).step_by(12).find(|&at| long(at) & 0xffff == tag);
        let value = |tag| long(entry(tag).unwrap() + 8);
        assert_eq!([0, 8].map(|at| double(value(33550) + at)), [2.0, 2.0]);
        assert_eq!([24, 32].map(|at| double(value(33922) + at)), [1.0, 7.0]);
        assert_eq!(bytes[value(273)..][..value(279)], Vec::from_iter((0..9).map(weight)));
    }
}
