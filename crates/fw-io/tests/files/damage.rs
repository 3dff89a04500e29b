//! Whatever happens to a file, reading ends with an answer or a printable message.

use fw_io::{Document, Reader};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::common::zip;
use crate::kml::PARK;
use crate::reading::WARDS;
use crate::{bytes, entries, gzip, refuses};

const PIECES: [&[u8]; 9] = [
    b"\0",
    b"\x01",
    b"\x15",
    b"\x7f",
    b"\xff",
    b"<",
    b",",
    b"\xff\xff\xff\x7f",
    b"\xfe\xff\xff\xff\x07",
];

fn samples() -> Vec<Vec<u8>> {
    let others = ["wards.kmz", "table.xlsx", "table.parquet", "types_unknown.parquet"];
    let files = WARDS.into_iter().chain(others).map(bytes);
    files.chain([PARK.into(), gzip(PARK.as_bytes())]).collect()
}

proptest! {
    #![proptest_config(fw_testkit::config(1500))]

    #[test]
    fn damage_is_survived(
        mut bytes in select(samples()),
        edits in prop::collection::vec((any::<Index>(), select(&PIECES[..])), 1..4),
    ) {
        for (index, piece) in edits {
            let at = index.index(bytes.len() - piece.len());
            bytes[at..at + piece.len()].copy_from_slice(piece);
        }
        let faults = match entries(&bytes.into()) {
            Ok(all) => all.iter().filter_map(|entry| entry.region().err()).collect(),
            Err(fault) => vec![fault],
        };
        for message in faults.iter().map(ToString::to_string) {
            prop_assert!(message.len() < 2000 && !message.contains(char::is_control), "{}", message);
        }
    }
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    for sample in samples() {
        for length in [20, sample.len() / 2, sample.len() - 3] {
            let error = Reader::new().planar(true).read(&sample[..length]).err();
            assert!(error.is_some() || sample.starts_with(b"SQLite") && length + 3 == sample.len());
        }
    }
}

#[test]
fn sizes_that_are_only_claimed_take_no_memory() {
    let mut flat = bytes("wards.fgb");
    flat[8..12].copy_from_slice(&u32::MAX.to_le_bytes());
    refuses(flat, "bytes in a feature");
    let mut parquet = bytes("wards_delta.parquet");
    // The first page's type, and then its size when unpacked.
    assert!(parquet[4..7] == [0x15, 0x06, 0x15] && parquet[7] < 0x80);
    parquet.splice(7..8, [0xfe, 0xff, 0xff, 0xff, 0x07]);
    refuses(parquet, "bytes in a page");
}

#[test]
fn a_long_tag_makes_no_long_message() {
    let name = "a".repeat(1 << 20);
    refuses(format!("<kml><{name}/></kml>").into_bytes(), "bytes in a tag");
    let fault = entries(&format!("<kml></{name}>").into_bytes().into()).unwrap_err();
    assert!(fault.to_string().len() < 300);
}

#[test]
fn packing_has_an_end() {
    refuses((0..9).fold(b"POINT(1 2)".to_vec(), |own, _| gzip(&own)), "packed many times over");
    let part = |name: &str, text: String| (name.to_owned(), text.into_bytes());
    let styles =
        [part("xl/workbook.xml", String::new()), part("xl/styles.xml", "<".repeat(1 << 21))];
    refuses(Document::from(zip(&styles)), "shared texts or styles");
}
