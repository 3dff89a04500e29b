//! Files that GDAL wrote, files that are written here tag by tag, and damage to both.

use fw_geom::{Bounds, Demand, Point};

use crate::contents::Contents;
use crate::purpose::{Purpose, Wants};
use crate::{Document, Notices, ReadError, crs, formats};

macro_rules! files {
    ($($name:literal),*) => {
        [$(($name, include_bytes!(concat!("../../../tests/rasters/", $name, ".tif")).as_slice())),*]
    };
}

/// Each has 21 by 19 cells of side 10 from (1000, 4500), which hold [`total`]; in the last two, in
/// the second band.
const FILES: [(&str, &[u8]); 9] = files![
    "lzw_big_endian",
    "deflate_sparse_bigtiff",
    "zstd_one_strip",
    "packbits_points",
    "half_south_up",
    "alpha",
    "cog_masked",
    "chunky",
    "planar"
];

fn total(column: usize, row: usize) -> f64 {
    if column >= 16 && row >= 16 { 0.0 } else { ((7 * column + 13 * row) % 50) as f64 }
}

fn header(bytes: &[u8], band: Option<&str>) -> Result<Contents, ReadError> {
    let purpose =
        Purpose { wants: Wants::Demand, layer: band.map(Into::into), ..Purpose::default() };
    formats::read_document(&Document::from(bytes.to_vec()), purpose)
}

fn demand(
    contents: &Contents,
    window: Option<Bounds>,
    nodata: Option<f64>,
) -> Result<(Demand, String), ReadError> {
    let mut notices = Notices::default();
    let demand = contents.raster.as_ref().unwrap().demand(window, nodata, &Some, &mut notices)?;
    Ok((demand, notices.texts().concat()))
}

fn window(west: f64, south: f64, east: f64, north: f64) -> Option<Bounds> {
    Some(Bounds { min: Point::new(west, south), max: Point::new(east, north) })
}

/// Doubles in one plain strip, with cells of a degree from (0, 1), and some tags of its own.
fn written(columns: u32, values: &[f64], own: &[(u16, &[f64])]) -> Vec<u8> {
    let rows = f64::from(values.len() as u32 / columns);
    let usual: [(u16, &[f64]); 9] = [
        (256, &[columns.into()]),
        (257, &[rows]),
        (258, &[64.0]),
        (273, &[8.0]),
        (279, &[8.0 * values.len() as f64]),
        (339, &[3.0]),
        (33550, &[1.0, 1.0, 0.0]),
        (33922, &[0.0, 0.0, 0.0, 0.0, 1.0, 0.0]),
        (34735, &[1.0, 1.0, 0.0, 1.0, 2048.0, 0.0, 1.0, 4326.0]),
    ];
    let tags = std::collections::BTreeMap::from_iter(usual.iter().chain(own).copied());
    let (mut bytes, mut entries) = (b"II*\0....".to_vec(), vec![]);
    bytes.extend(values.iter().flat_map(|value| value.to_le_bytes()));
    for (&tag, numbers) in &tags {
        let is_double = matches!(tag, 33550 | 33922 | 34264 | 34736);
        let (offset, count) = (bytes.len() as u32, numbers.len() as u32);
        for &number in *numbers {
            if is_double {
                bytes.extend(number.to_le_bytes())
            } else {
                bytes.extend((number as u32).to_le_bytes())
            }
        }
        entries.extend([tag, if is_double { 12 } else { 4 }].map(u16::to_le_bytes).concat());
        let value = if count == 1 && !is_double { numbers[0] as u32 } else { offset };
        entries.extend([count, value].map(u32::to_le_bytes).concat());
    }
    let offset = bytes.len() as u32;
    bytes[4..8].copy_from_slice(&offset.to_le_bytes());
    [&bytes[..], &(tags.len() as u16).to_le_bytes(), &entries, &[0; 4]].concat()
}

fn refusal(bytes: &[u8]) -> String {
    header(bytes, None).and_then(|own| demand(&own, None, None)).unwrap_err().to_string()
}

#[test]
fn every_layout_gives_every_cell_in_its_place() {
    for (index, (name, bytes)) in FILES.into_iter().enumerate() {
        let contents = header(bytes, (index >= 7).then_some("2")).unwrap();
        assert_eq!(
            contents.raster.as_ref().map(|own| own.bounds()),
            window(1e3, 4310.0, 1210.0, 4500.0)
        );
        let part = window(1135.0, 4315.0, 1181.0, 4439.0);
        for (window, columns, rows) in [(None, 0..21, 0..19), (part, 13..19, 6..19)] {
            let (demand, notices) = demand(&contents, window, None).unwrap();
            let cell = |piece: fw_geom::demand::DemandPiece<f64>| {
                let own = piece.moments();
                let [x, y] = own.first.map(|moment| moment / own.mass);
                [(x - 1005.0) / 10.0, (4495.0 - y) / 10.0, own.mass]
                    .map(|v| (v * 1e6).round() as i64)
            };
            let mut found: Vec<_> = demand.pieces(None).map(cell).collect();
            found.sort_unstable();
            let cells = columns.flat_map(|column| rows.clone().map(move |row| (column, row)));
            let cells =
                cells.map(|(c, r)| [c, r, total(c, r) as usize].map(|v| v as i64 * 1_000_000));
            assert_eq!(found, Vec::from_iter(cells.filter(|cell| cell[2] > 0)), "{name}");
            assert_eq!(notices, "");
        }
    }
}

#[test]
fn a_band_is_named_by_number_or_description() {
    let chunky = FILES[7].1;
    let sum = |band| demand(&header(chunky, Some(band)).unwrap(), None, None).unwrap().0.total();
    assert_eq!((sum("1"), sum("MEN"), sum("women & girls")), (399.0, 399.0, sum("2")));
    assert!(refusal(chunky).contains(r#""1 (men)", "2 (women & girls)""#));
    assert!(matches!(header(chunky, Some("3")), Err(ReadError::Bands { .. })));
    let as_region = formats::read(chunky, Purpose::default()).err().unwrap();
    assert!(as_region.to_string().contains("--demand"));
}

#[test]
fn a_system_comes_from_its_code_its_citation_or_its_keys() {
    let system = |bytes: &[u8]| header(bytes, None).unwrap().crs.unwrap();
    assert_eq!(system(FILES[0].1), crs::epsg_name(3067));
    let [mollweide, albers] = [2, 3].map(|index| system(FILES[index].1));
    assert!(mollweide.contains("Mollweide") || mollweide.ends_with("54009"), "{mollweide}");
    for words in ["Albers", "1983", r#""longitude_of_center",-96]"#, r#"parallel_2",45.5]"#] {
        assert!(albers.contains(words), "{albers}");
    }
    // UTM in feet is taken to its system's metres.
    let keys = [1.0, 1.0, 0.0, 2.0, 3072.0, 0.0, 1.0, 32633.0, 3076.0, 0.0, 1.0, 9002.0];
    let feet = header(&written(1, &[1.0], &[(34735, &keys)]), None).unwrap();
    assert_eq!(feet.raster.unwrap().bounds().size(), 0.3048);
}

#[test]
fn a_marker_is_never_people_in_silence() {
    let largest = f64::from(f32::MAX);
    for (marker, word) in
        [(-9999.0, "-9999"), (-largest, "-3.4028235e38"), (1e20, "1e20"), (-0.1, "-0.1")]
    {
        let bytes = written(2, &[1.0, 2.0, 3.0, marker], &[]);
        let refusal = refusal(&bytes);
        assert!(
            refusal.contains("column 1 and row 1")
                && refusal.ends_with(&format!("--nodata {word}")),
            "{refusal}"
        );
        let mended = demand(&header(&bytes, None).unwrap(), None, word.parse().ok()).unwrap();
        assert_eq!(mended.0.total(), 6.0);
    }
    let read = |values: &[f64], nodata| {
        demand(&header(&written(1, values, &[]), None).unwrap(), None, nodata).unwrap()
    };
    assert!(read(&[1.0, 65535.0], None).1.ends_with("--nodata 65535"));
    assert_eq!(read(&[1.0, 65535.0], Some(65535.0)).1, "");
    assert_eq!(read(&[1.0, largest], Some(3.4e38)).0.total(), 1.0);
    assert_eq!(read(&[255.0, 9999.0, 12000.0], None).1, "");
}

#[test]
fn a_window_in_degrees_comes_round() {
    let world = header(&written(360, &Vec::from_iter((0..360).map(f64::from)), &[]), None).unwrap();
    let sum = |west, east| demand(&world, window(west, 0.0, east, 1.0), None).unwrap().0.total();
    assert_eq!((sum(-1.5, 1.5), sum(-100.0, -99.0)), (358.0 + 359.0 + 1.0, 260.0));
    assert_eq!((sum(-179.5, 180.5), sum(f64::NEG_INFINITY, f64::INFINITY)), (64620.0, 64620.0));
}

#[test]
fn only_a_cell_with_demand_must_reach_the_plane() {
    let place = |at: Point| (at.x < 2.5).then_some(Point::new(-at.x, at.y));
    let read = |values: &[f64]| {
        let raster = header(&written(4, values, &[]), None).unwrap().raster.unwrap();
        raster.demand(None, None, &place, &mut Notices::default())
    };
    assert_eq!(Some(read(&[1.0, 2.0, 0.0, 0.0]).unwrap().bounds()), window(-2.0, 0.0, 0.0, 1.0));
    let refusal = read(&[1.0, 2.0, 0.0, 3.0]).unwrap_err().to_string();
    assert!(refusal.contains("column 3 and row 0") && refusal.contains("--clip"), "{refusal}");
}

#[test]
fn what_a_header_claims_is_checked_before_room_is_made() {
    let most: &[f64] = &[u32::MAX.into()];
    for (tags, words) in [
        (&[(256, most)][..], "limit"),
        (&[(256, &[4e6]), (257, most)], "limit"),
        (&[(257, &[1e9])], "ends too early"),
        (&[(257, most), (278, &[1.0])], "too short"),
        (&[(277, most)], "limit"),
        (&[(278, &[0.0])], "impossible"),
        (&[(259, &[7.0])], "JPEG"),
        (&[(33550, &[])], "control points"),
        (&[(33550, &[f64::NAN, 1.0])], "finite"),
        (&[(33922, &[])], ".tfw"),
    ] {
        let refusal = refusal(&written(1, &[1.0], tags));
        assert!(refusal.contains(words), "{refusal}");
    }
}

#[test]
fn damage_gives_demand_or_an_error() {
    let rounds = std::env::var("PROPTEST_CASES").map_or(300, |cases| cases.parse().unwrap());
    let mut state = 1u64;
    let mut below = |limit: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % limit
    };
    for (index, (name, whole)) in FILES.into_iter().enumerate() {
        let read = |bytes: &[u8]| {
            let contents = header(bytes, (index >= 7).then_some("2"))?;
            let is_raster = contents.raster.is_some();
            is_raster.then(|| demand(&contents, None, None)).ok_or(ReadError::Empty)?
        };
        let expected = read(whole).unwrap().0.total();
        for _ in 0..rounds {
            // A file that is cut short never loses demand in silence.
            let cut = read(&whole[..below(whole.len())]);
            assert!(cut.is_err() || cut.is_ok_and(|own| own.0.total() == expected), "{name}");
            let mut bytes = whole.to_vec();
            for _ in 0..=below(4) {
                let span = [260, bytes.len()][below(2)];
                bytes[below(span)] = [0, 1, 0x7f, 0xff, below(256) as u8][below(5)];
            }
            assert!(read(&bytes).ok().is_none_or(|own| own.0.total() >= 0.0), "{name}");
        }
    }
}
