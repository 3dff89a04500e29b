//! Files past the limits are refused, with little memory and processor time to do it in.
#![cfg(target_os = "linux")]

use std::fs::File;
use std::io::{Cursor, Write};
use std::process::Command;

use fermat_weber::limits;
use zip::write::SimpleFileOptions;

/// Runs `fw median` on a file, with so many MiB of address space and a minute of processor time.
#[track_caller]
fn refused(mebibytes: usize, write: impl FnOnce(&mut File), words: &str) {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    write(file.as_file_mut());
    let script =
        format!("ulimit -v {} && ulimit -t 60 && exec \"$0\" median \"$1\"", mebibytes << 10);
    let mut command = Command::new("sh");
    command.args(["-c", &script, env!("CARGO_BIN_EXE_fw")]).arg(file.path());
    let output = command.env("MALLOC_ARENA_MAX", "1").output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(2) && message.contains(words),
        "{}: {message}",
        output.status
    );
}

fn bytes(bytes: impl AsRef<[u8]>) -> impl FnOnce(&mut File) {
    move |file| file.write_all(bytes.as_ref()).unwrap()
}

#[test]
fn a_file_that_is_too_large_is_not_read() {
    let sparse = |file: &mut File| file.set_len(limits::BYTES as u64 + 1).unwrap();
    refused(128, sparse, "past the limit of 1073741824 bytes");
}

#[test]
fn an_archive_is_not_unpacked_past_the_limit_or_past_its_word() {
    let mut archive = zip::ZipWriter::new(Cursor::new(vec![]));
    archive.start_file("a.wkt", SimpleFileOptions::default()).unwrap();
    (0..200).for_each(|_| archive.write_all(&[b' '; 1 << 20]).unwrap());
    let archive = archive.finish().unwrap().into_inner();
    let directory = archive.windows(4).rposition(|word| word == b"PK\x01\x02").unwrap();
    for (size, words) in
        [(limits::BYTES as u32 + 1, "bytes when unzipped"), (10, "invalid zip archive")]
    {
        let mut archive = archive.clone();
        for at in [22, directory + 24] {
            archive[at..at + 4].copy_from_slice(&size.to_le_bytes());
        }
        refused(128, bytes(archive), words);
    }
}

#[test]
fn deep_nesting_overflows_no_stack() {
    let deep = |start: &str, step: &str| bytes(start.to_owned() + &step.repeat(200_000));
    refused(128, deep(r#"{"coordinates":"#, "["), "64 nested brackets");
    refused(128, deep("", r#"{"geometry":"#), "64 nested brackets");
    refused(128, deep("", "GEOMETRYCOLLECTION("), "64 nested parentheses");
    refused(128, deep("", "010700000001000000"), "64 nested collections");
}

#[test]
fn counts_that_are_only_claimed_take_no_memory() {
    refused(128, bytes("010300000001000000FFFFFFFF"), "the count 4294967295");
    refused(128, bytes("OFF\n4000000000 4000000000 0\n0 0 0\n"), "are announced");
    let mut shape = vec![0; 160];
    for (at, number) in [(0, 9994u32), (24, 80), (104, 26)] {
        shape[at..at + 4].copy_from_slice(&number.to_be_bytes());
    }
    for (at, number) in [(108, 5u32), (144, 1), (148, 2_000_000_000)] {
        shape[at..at + 4].copy_from_slice(&number.to_le_bytes());
    }
    refused(128, bytes(shape), "its counts are more than its bytes can hold");
}

#[test]
fn too_many_vertices_or_features_end_the_reading() {
    let many =
        |start: &str, step: &str, limit: usize| bytes(start.to_owned() + &step.repeat(limit + 1));
    refused(1024, many("POLYGON((", "0 0,", limits::VERTICES), "limit of 20000000 vertices");
    refused(
        1024,
        many(r#"{"coordinates":[["#, "[0,0],", limits::VERTICES),
        "limit of 20000000 vertices",
    );
    refused(2560, many(r#"{"features":["#, "null,", limits::FEATURES), "limit of 5000000 features");
}

#[test]
fn coordinates_out_of_range_are_named() {
    refused(128, bytes("POLYGON((0 0,1e76 0,0 1))"), "from 1e-75 to 1e75");
    refused(128, bytes("POLYGON((0 0,1e-76 0,0 1))"), "point 2 of the outer boundary");
}
