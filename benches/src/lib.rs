//! The regions that the benchmarks run on.
//!
//! ```
//! assert_eq!(fw_benches::file("", "town").0, "town");
//! ```

use std::fs;
use std::path::Path;

use fw_geom::Region;

/// Generated regions, or the `holes_` and `simple_` files of the folder that `FW_CORPUS` names.
pub fn regions<const N: usize>(
    generate: fn() -> [(&'static str, Region); N],
) -> Vec<(String, Region)> {
    let Some(folder) = std::env::var_os("FW_CORPUS") else {
        return generate().map(|(name, region)| (name.to_owned(), region)).into();
    };
    let entries = fs::read_dir(folder).expect("FW_CORPUS names a folder, by its full path");
    let mut paths: Vec<_> = entries.map(|entry| entry.expect("a readable folder").path()).collect();
    paths.sort();
    let read = |path: std::path::PathBuf| {
        let name = path
            .file_stem()?
            .to_str()
            .filter(|n| n.starts_with("holes_") || n.starts_with("simple_"))?;
        let input =
            fw_io::Reader::new().planar(true).read(&fs::read(&path).expect("a readable file"));
        Some((name.to_owned(), input.expect("a valid region").into_region()))
    };
    paths.into_iter().filter_map(read).collect()
}

/// The name and bytes of a GeoJSON file in the folder that `FW_CORPUS` names, or else of an example.
pub fn file(corpus: &str, example: &str) -> (String, Vec<u8>) {
    let examples = || (Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples"), example);
    let (folder, name) = std::env::var_os("FW_CORPUS")
        .filter(|_| !corpus.is_empty())
        .map_or_else(examples, |folder| (folder.into(), corpus));
    (name.to_owned(), fs::read(folder.join(format!("{name}.geojson"))).expect("a readable file"))
}
