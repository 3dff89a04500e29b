//! The formats that GIS programs write, with layers, packed, damaged, and written by this crate.

#[path = "../common/mod.rs"]
mod common;
mod damage;
mod kml;
mod layers;
mod reading;
mod writing;

use std::io::Write;
use std::path::PathBuf;

use fw_io::{Document, Entry, ReadError, Reader};
use serde_json::Value;

/// The areas of the two wards that `data/make.py` draws.
const AREAS: [f64; 2] = [9600.0, 1000.0];

fn path(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "tests", "files", "data", name].iter().collect()
}

fn bytes(name: &str) -> Vec<u8> {
    std::fs::read(path(name)).unwrap()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(vec![], flate2::Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

fn entries(document: &Document) -> Result<Vec<Entry>, ReadError> {
    Reader::new().each_in(document)?.collect()
}

/// Each feature's fields.
fn fields(document: &Document) -> Vec<Value> {
    entries(document).unwrap().iter().map(|entry| entry.properties().clone().into()).collect()
}

/// The area of each feature that has one.
fn areas(document: &Document) -> Vec<f64> {
    let all = entries(document).unwrap();
    all.iter().filter_map(|entry| Some(entry.region().ok()?.region().area())).collect()
}

#[track_caller]
fn refuses(document: impl Into<Document>, words: &str) {
    let message = entries(&document.into()).unwrap_err().to_string();
    assert!(message.contains(words), "{message}");
}
