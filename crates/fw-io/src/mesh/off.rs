//! Geomview's OFF, with its variants for colours, normals and textures.

use super::error::MeshError;
use super::lines::{Line, lines};
use super::listing::Mesh;

/// The keyword is optional. Without it, there must be three counts and a face where they say.
pub(super) fn is_off(text: &str) -> bool {
    let mut lines = lines(text, "OFF");
    let Some(first) = lines.next() else { return false };
    let counts: Result<Vec<usize>, _> = first.words.iter().map(|word| word.parse()).collect();
    match counts.as_deref() {
        Ok(&[vertices, faces, _]) if vertices.min(faces) >= 4 => lines
            .nth(vertices)
            .is_some_and(|line| face(&line, vertices).is_ok_and(|corners| corners.len() >= 3)),
        _ => keyword(first.words[0]).is_some(),
    }
}

/// The letters before `OFF`, and the count that some writers leave stuck to its end.
fn keyword(word: &str) -> Option<(&str, &str)> {
    let at = word.to_ascii_uppercase().find("OFF")?;
    let (prefix, count) = (&word[..at], &word[at + 3..]);
    let rest = ["ST", "C", "N", "4", "n"]
        .into_iter()
        .fold(prefix, |rest, letters| rest.strip_prefix(letters).unwrap_or(rest));
    (rest.is_empty() && count.bytes().all(|byte| byte.is_ascii_digit())).then_some((prefix, count))
}

pub(super) fn read(text: &str) -> Result<Mesh, MeshError> {
    let mut lines = lines(text, "OFF");
    let mut header = lines.next().ok_or(MeshError::UnknownFormat)?;
    let (prefix, stuck) = keyword(header.words[0]).unwrap_or(("", header.words[0]));
    if prefix.contains(['4', 'n']) || header.words.contains(&"BINARY") {
        return Err(header.error("only text with three coordinates for a vertex is supported"));
    }
    header.words[0] = stuck;
    header.words.retain(|word| !word.is_empty());
    if header.words.is_empty() {
        header =
            lines.next().ok_or(header.error("the numbers of vertices and faces are missing"))?;
    }
    let ([vertices, faces] | [vertices, faces, _]) = header.words[..] else {
        return Err(header.error("expected the numbers of vertices, faces and edges"));
    };
    let (vertices, faces) = (whole(&header, vertices)?, whole(&header, faces)?);

    let mut mesh = Mesh::default();
    for line in lines {
        if mesh.vertices.len() < vertices {
            mesh.add_vertex(line.point(0)?, line.number);
        } else if mesh.faces.len() < faces {
            mesh.add_face(face(&line, vertices)?, line.number);
        } else {
            return Err(line.error(format!("the file goes on after its {faces} faces")));
        }
    }
    let found = (mesh.vertices.len(), mesh.faces.len());
    if found != (vertices, faces) {
        return Err(header.error(format!(
            "{vertices} vertices and {faces} faces are announced, but {} and {} follow",
            found.0, found.1
        )));
    }
    Ok(mesh)
}

/// A count, as many indices, and perhaps a colour.
fn face(line: &Line<'_>, vertices: usize) -> Result<Vec<usize>, MeshError> {
    let count = whole(line, line.words[0])?;
    let Some(words) = line.words[1..].get(..count) else {
        return Err(line.error(format!("the face lists fewer than its {count} corners")));
    };
    let index = |word: &&str| match whole(line, word)? {
        index if index < vertices => Ok(index),
        _ => Err(line.expected(&format!("a vertex index below {vertices}"), word)),
    };
    words.iter().map(index).collect()
}

fn whole(line: &Line<'_>, word: &str) -> Result<usize, MeshError> {
    word.parse().map_err(|_| line.expected("a whole number", word))
}
