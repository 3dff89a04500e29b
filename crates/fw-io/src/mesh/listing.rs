//! The vertices and faces of a mesh, as its file lists them.

/// What a file lists. A binary one has no lines.
#[derive(Default)]
pub(super) struct Mesh {
    pub(super) vertices: Vec<[f64; 3]>,
    pub(super) faces: Vec<Vec<usize>>,
    pub(super) vertex_lines: Vec<usize>,
    pub(super) face_lines: Vec<usize>,
}

impl Mesh {
    pub(super) fn add_vertex(&mut self, vertex: [f64; 3], line: usize) {
        self.vertices.push(vertex);
        self.vertex_lines.push(line);
    }

    pub(super) fn add_face(&mut self, face: Vec<usize>, line: usize) {
        self.faces.push(face);
        self.face_lines.push(line);
    }
}
