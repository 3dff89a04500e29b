//! STL, as text and binary. Normals are ignored.

use std::array::from_fn;

use super::error::MeshError;
use super::lines::{Line, lines};
use super::listing::Mesh;

/// A title of 80 bytes and the number of triangles.
const HEADER: usize = 84;

/// A normal and three vertices in single precision, and two spare bytes.
const RECORD: usize = 50;

/// How formats begin whose bytes could pass for a header: zip, shapefile, and gzip.
const FOREIGN: [&[u8]; 3] = [b"PK\x03\x04", b"\0\0\x27\x0a", b"\x1f\x8b"];

/// The format has no signature, and many binary files begin with "solid" as text does. So the
/// length decides: it fits the count, or else the start of the file is clearly triangles.
pub(super) fn is_binary(bytes: &[u8]) -> bool {
    let Some(count) = announced(bytes) else { return false };
    let is_wkb = matches!(bytes, [1, 1..=255, _, 0, ..] | [0, _, 0, _, 1..=255, ..]);
    if is_wkb || FOREIGN.iter().any(|start| bytes.starts_with(start)) {
        return false;
    }
    // Text in UTF-8 would announce at least 0x09090909 triangles.
    if count > 0 && count.checked_mul(RECORD) == Some(bytes.len() - HEADER) {
        return true;
    }
    let mut records = bytes[HEADER..].chunks_exact(RECORD).take(4).peekable();
    records.peek().is_some() && count < 1 << 27 && records.all(is_triangle)
}

/// Whether the normal is a unit vector or zero, and the vertices are distinct, ordinary numbers.
fn is_triangle(record: &[u8]) -> bool {
    let [normal, a, b, c] = vectors(record);
    let length: f64 = normal.iter().map(|x| x * x).sum();
    let is_ordinary = |x: &f64| *x == 0.0 || (1e-25..1e15).contains(&x.abs());
    (normal == [0.0; 3] || (length - 1.0).abs() < 1e-3)
        && [a, b, c].as_flattened().iter().all(is_ordinary)
        && (a != b && b != c && c != a)
}

fn announced(bytes: &[u8]) -> Option<usize> {
    usize::try_from(u32::from_le_bytes(bytes.get(HEADER - 4..HEADER)?.try_into().ok()?)).ok()
}

fn vectors(record: &[u8]) -> [[f64; 3]; 4] {
    let number = |at: usize| f64::from(f32::from_le_bytes(from_fn(|k| record[4 * at + k])));
    from_fn(|vector| from_fn(|k| number(3 * vector + k)))
}

pub(super) fn read_binary(bytes: &[u8]) -> Result<Mesh, MeshError> {
    let announced = announced(bytes).ok_or(MeshError::UnknownFormat)?;
    let records = bytes[HEADER..].chunks_exact(RECORD);
    // Writers that stream leave the count at 0, and some pad the file.
    let count = if announced == 0 { records.len() } else { announced };
    if count > records.len() || records.clone().skip(count).any(is_triangle) {
        return Err(MeshError::WrongLength { announced, found: records.len() });
    }
    let mut mesh = Mesh::default();
    for (face, record) in records.take(count).enumerate() {
        mesh.vertices.extend(&vectors(record)[1..]);
        mesh.faces.push((3 * face..3 * face + 3).collect());
    }
    Ok(mesh)
}

pub(super) fn is_text(text: &str) -> bool {
    let mut lines = lines(text, "STL");
    let Some(first) = lines.next() else { return false };
    let has_facet = facet_start(&first.words).is_some();
    let is_body = |line: &Line<'_>| line.starts_with("facet") || line.starts_with("endsolid");
    first.starts_with("solid") && (has_facet || lines.take(2).any(|line| is_body(&line)))
        || first.starts_with("facet") && has_facet
}

fn facet_start(words: &[&str]) -> Option<usize> {
    words.windows(2).position(|pair| {
        pair[0].eq_ignore_ascii_case("facet") && pair[1].eq_ignore_ascii_case("normal")
    })
}

/// The lines, each with those that hold the rest of its numbers: STL may break anywhere between
/// words.
fn statements(text: &str) -> impl Iterator<Item = Line<'_>> {
    let takes_numbers =
        |word: &&str| word.eq_ignore_ascii_case("vertex") || word.eq_ignore_ascii_case("normal");
    let mut lines = lines(text, "STL").peekable();
    std::iter::from_fn(move || {
        let mut line = lines.next()?;
        while line.words.iter().rev().take(3).any(takes_numbers)
            && let Some(rest) = lines.next_if(|next| next.words[0].parse::<f64>().is_ok())
        {
            line.words.extend(rest.words);
        }
        Some(line)
    })
}

pub(super) fn read_text(text: &str) -> Result<Mesh, MeshError> {
    let mut mesh = Mesh::default();
    // The line and the first vertex of the facet that has begun.
    let mut open: Option<(usize, usize)> = None;
    for line in statements(text) {
        let mut at = 0;
        while let Some(&word) = line.words.get(at) {
            at += match (word.to_ascii_lowercase().as_str(), open) {
                // A name, or a colour, is the rest of the line, unless the whole file is one line.
                ("solid" | "endsolid" | "end" | "color", None) => {
                    facet_start(&line.words[at..]).unwrap_or(line.words.len())
                }
                ("facet", None) => {
                    open = Some((line.number, mesh.vertices.len()));
                    1
                }
                ("normal", Some(_)) => {
                    let is_keyword = |word: &&&str| word.eq_ignore_ascii_case("outer");
                    line.words[at..].iter().take(4).take_while(|word| !is_keyword(word)).count()
                }
                ("outer" | "loop" | "endloop", Some(_)) => 1,
                ("vertex", Some(_)) => {
                    mesh.add_vertex(line.point(at + 1)?, line.number);
                    4
                }
                ("endfacet", Some((number, first))) => {
                    mesh.add_face((first..mesh.vertices.len()).collect(), number);
                    open = None;
                    1
                }
                (_, None) => return Err(line.expected("facet or endsolid", word)),
                (_, Some(_)) => return Err(line.expected("vertex, endloop or endfacet", word)),
            };
        }
    }
    match open {
        Some((line, _)) => {
            Err(MeshError::Syntax { format: "STL", line, cause: "the facet never ends".into() })
        }
        None => Ok(mesh),
    }
}
