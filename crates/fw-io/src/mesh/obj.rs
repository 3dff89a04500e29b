//! Wavefront OBJ: its vertices and polygonal faces.

use super::error::MeshError;
use super::lines::{Line, lines};
use super::listing::Mesh;

/// Statements that say nothing about the shape of a surface.
const IGNORED: [&str; 24] = [
    "vt",
    "vn",
    "vp",
    "vc",
    "g",
    "o",
    "s",
    "mg",
    "l",
    "p",
    "mtllib",
    "usemtl",
    "maplib",
    "usemap",
    "bevel",
    "c_interp",
    "d_interp",
    "lod",
    "shadow_obj",
    "trace_obj",
    "ctech",
    "stech",
    "cstype",
    "deg",
];

/// Statements of free-form curves, which enclose nothing.
const CURVES: [&str; 6] = ["curv", "curv2", "parm", "end", "bmat", "step"];

/// Whether a vertex comes before anything that is foreign to OBJ, but for a title.
pub(super) fn is_obj(text: &str) -> bool {
    let mut telling = lines(text, "OBJ").filter(|line| !is_ignored(line)).take(2);
    telling.any(|line| {
        (line.starts_with("v") || line.starts_with("f"))
            && line.words.len() >= 3
            && line.words[1].starts_with(|c: char| c.is_ascii_digit() || "+-.\u{2212}".contains(c))
    })
}

pub(super) fn read(text: &str) -> Result<Mesh, MeshError> {
    let mut mesh = Mesh::default();
    for line in lines(text, "OBJ").filter(|line| !is_ignored(line)) {
        if line.starts_with("v") {
            // A weight, which only curves use, or a colour may follow.
            line.words.iter().skip(4).try_for_each(|word| line.number(word).map(drop))?;
            mesh.add_vertex(line.point(1)?, line.number);
        } else if line.starts_with("f") || line.starts_with("fo") {
            let face = line.words[1..].iter().map(|word| index(&line, word, mesh.vertices.len()));
            mesh.add_face(face.collect::<Result<_, _>>()?, line.number);
        } else if line.starts_with("surf") {
            return Err(line.error("free-form surfaces are not supported; export polygons"));
        } else {
            return Err(line.expected("a statement such as v or f", line.words[0]));
        }
    }
    Ok(mesh)
}

fn is_ignored(line: &Line<'_>) -> bool {
    IGNORED.iter().chain(&CURVES).any(|keyword| line.starts_with(keyword))
}

/// The vertex in `v`, `v/vt`, `v//vn` or `v/vt/vn`. A negative one counts back from the last so
/// far.
fn index(line: &Line<'_>, word: &str, so_far: usize) -> Result<usize, MeshError> {
    match word.split('/').next().unwrap_or_default().parse::<isize>() {
        Ok(index @ 1..) => Ok(index.unsigned_abs() - 1),
        Ok(index @ ..=-1) => so_far.checked_add_signed(index).ok_or_else(|| {
            line.error(format!("the index {index} goes back beyond the {so_far} vertices so far"))
        }),
        _ => Err(line.expected("a vertex index, counting from 1", word)),
    }
}
