//! Reads solids from meshes in OBJ, OFF and STL.
//!
//! ```
//! let text = b"v 0 0 0\nv 3 0 0\nv 0 2 0\nv 0 0 1\nf 1 2 3\nf 1 2 4\nf 1 3 4\nf 2 3 4\n";
//! assert!(fw_io::mesh::is_mesh(text));
//! assert_eq!(fw_io::mesh::read(text)?.volume(), 1.0);
//! # Ok::<(), fw_io::mesh::MeshError>(())
//! ```

mod error;
mod lines;
mod listing;
mod obj;
mod off;
mod snapping;
mod stl;

use fw_geom::solid::{Place, Solid};

use crate::formats::is_geometry;
use crate::text::decode;
pub use error::MeshError;
use listing::Mesh;

/// Whether the content looks like OBJ, OFF or STL. It may still be invalid.
pub fn is_mesh(bytes: &[u8]) -> bool {
    // A region is often one long line, which is slow to split into words.
    let start = |length: usize| decode(&bytes[..bytes.len().min(length)]);
    stl::is_binary(bytes) || !is_geometry(&start(256)) && reader(&start(1 << 20)).is_some()
}

/// The solid that a mesh encloses, as [`Solid::from_mesh`] takes it. The content decides the
/// format.
///
/// Coordinates that differ only by rounding are made equal, if that makes all faces axis-parallel or
/// closes the mesh.
///
/// # Errors
/// If the content is no mesh, breaks its format's rules, or bounds no solid.
pub fn read(bytes: &[u8]) -> Result<Solid, MeshError> {
    let mesh = if stl::is_binary(bytes) {
        stl::read_binary(bytes)?
    } else {
        let text = decode(bytes);
        reader(&text).ok_or(MeshError::UnknownFormat)?(&text)?
    };
    let snapped = snapping::snapped(&mesh.vertices);
    let mended = || Solid::from_mesh(snapped.as_ref()?, &mesh.faces).ok();
    let is_boxy = |vertices: &[_]| mesh.faces.iter().all(|face| snapping::is_level(vertices, face));
    if snapped.as_deref().is_some_and(is_boxy)
        && !is_boxy(&mesh.vertices)
        && let Some(solid) = mended()
    {
        return Ok(solid);
    }
    Solid::from_mesh(&mesh.vertices, &mesh.faces).or_else(|cause| mended().ok_or(cause)).map_err(
        |cause| {
            let line = match cause.place() {
                Some(Place::Vertex(vertex)) => mesh.vertex_lines.get(vertex),
                Some(Place::Face(face)) => mesh.face_lines.get(face),
                _ => None,
            };
            MeshError::Solid { line: line.copied(), cause }
        },
    )
}

type Reader = fn(&str) -> Result<Mesh, MeshError>;

fn reader(text: &str) -> Option<Reader> {
    if off::is_off(text) {
        Some(off::read)
    } else if stl::is_text(text) {
        Some(stl::read_text)
    } else {
        obj::is_obj(text).then_some(obj::read)
    }
}
