//! Mesh files as people have them: each gives the right solid or a message with its place.

use fw_io::mesh::{MeshError, is_mesh, read};
use proptest::collection::vec;
use proptest::prelude::*;

const CORNERS: [[f32; 3]; 4] = [[0., 0., 0.], [3., 0., 0.], [0., 2., 0.], [0., 0., 1.]];
const FACES: [[usize; 3]; 4] = [[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]];
const OBJ: &str = "v 0 0 0\nv 3 0 0\nv 0 2 0\nv 0 0 1\nf 1 2 3\nf 1 2 4\nf 1 3 4\nf 2 3 4\n";
const OFF: &str = "OFF\n4 4 6\n0 0 0\n3 0 0\n0 2 0\n0 0 1\n3 0 1 2\n3 0 1 3\n3 0 2 3\n3 1 2 3\n";

fn text_stl() -> String {
    let vertex =
        |k: usize| format!("vertex {} {} {}\n", CORNERS[k][0], CORNERS[k][1], CORNERS[k][2]);
    let facet = |face: [usize; 3]| {
        format!("facet normal 0 0 0\nouter loop\n{}endloop\nendfacet\n", face.map(vertex).concat())
    };
    format!("solid a facet\n{}endsolid a facet\n", FACES.map(facet).concat())
}

fn binary_stl(title: &str, count: u32) -> Vec<u8> {
    let mut bytes = [format!("{title:80}").as_bytes(), &count.to_le_bytes()].concat();
    for face in FACES {
        bytes.extend([0; 12]);
        bytes.extend(face.iter().flat_map(|&k| CORNERS[k]).flat_map(f32::to_le_bytes));
        bytes.extend([0x1f, 0x80]);
    }
    bytes
}

fn volume(bytes: impl AsRef<[u8]>) -> Result<f64, MeshError> {
    assert!(is_mesh(bytes.as_ref()));
    Ok(read(bytes.as_ref())?.volume())
}

#[test]
fn ordinary_variation_changes_nothing() {
    let stl = text_stl();
    for text in [
        format!("# café\nmtllib C:\\models\\\no thing\n\n{OBJ}vn 0 0 1\ns off\nl 1 2"),
        OBJ.replace("f 2 3 4", "f -3/1 -2//7 \\\n -1/2/3 # last"),
        OBJ.replace("v 3 0 0", "v\t+3e0 \u{2212}0.\u{a0}.0 0.5 0.5 1"),
        format!("# made by hand\n{}", OFF.replace("OFF\n", "OFF")),
        OFF.replace("OFF\n", "COFF ")
            .replace(" 0\n", " 0 255 0 0 255\n")
            .replace(" 3\n", " 3 0.5 1 1\n"),
        OFF.replace("OFF\n", ""),
        format!("{OBJ}vn 0 \\\n0 1\nl 1 2 \\\n3 4\n"),
        stl.to_uppercase(),
        stl.replace('\n', " "),
        stl.replace(" 0", "\n0").replace(" 3", "\n\n+3"),
        stl.replace("a facet", "vertex"),
        stl.replace("normal 0 0 0", "normal -nan(ind) 1.#QNAN 0"),
        stl.replacen("endfacet\n", "endfacet\nendsolid\nsolid\n", 1),
        OBJ.into(),
        OFF.into(),
        stl,
    ] {
        let marked = format!("\u{feff}{text}");
        let little: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let [windows, mac] = ["\r\n", "\r"].map(|end| text.replace('\n', end).into_bytes());
        for bytes in [text.clone().into_bytes(), marked.into_bytes(), little, big, windows, mac] {
            assert_eq!(volume(bytes), Ok(1.0), "{text}");
        }
    }
}

#[test]
fn the_examples_have_their_volumes() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples");
    for (name, expected) in
        [("corner.off", 217.0), ("two_floors.obj", 1032.0), ("hollow_octahedron.stl", 31.5)]
    {
        assert_eq!(volume(std::fs::read(format!("{folder}/{name}")).unwrap()), Ok(expected));
    }
}

#[test]
fn text_keeps_double_precision() {
    for text in [OBJ, OFF, &text_stl()] {
        let solid = read(text.replace("3 0 0", "3.000000000001 0 0").as_bytes()).unwrap();
        assert_eq!(solid.bounds()[1][0], 3.000000000001);
    }
}

#[test]
fn binary_stl_is_known_by_its_length() {
    for title in ["", "solid thing\nfacet normal", "OFF", &"\0".repeat(80)] {
        assert_eq!(volume(binary_stl(title, 4)), Ok(1.0));
    }
    assert_eq!(volume(binary_stl("streamed", 0)), Ok(1.0));
    assert_eq!(volume([binary_stl("padded", 4), vec![0; 99]].concat()), Ok(1.0));
    for count in [3, 100_000_000] {
        let error = volume(binary_stl("solid", count)).unwrap_err();
        assert!(matches!(error, MeshError::WrongLength { found: 4, .. }));
    }
}

#[test]
fn other_formats_are_no_meshes() {
    let padded = |start: &[u8]| [start, &binary_stl("", 4)[start.len()..]].concat();
    let texts = [
        "",
        "POLYGON((0 0,1 0,1 1,0 0))",
        "{\"type\":\"Polygon\",\n\"coordinates\":[]}",
        "v,f,g\n1,2,3\n",
        "solid,wkt\n1,POINT(1 2)\n",
        "office;x;y\n1;2;3\n",
        "v\tx\ty\n1\t2\t3\n",
        "0103000000010000000400000000",
    ];
    let binaries = [
        &b"PK\x03\x04"[..],
        b"\0\0\x27\x0a",
        b"\x01\x03\0\0\0",
        b"\0\0\0\0\x06",
        b"\x01\x06\0\0\x20",
    ];
    for bytes in texts.map(Vec::from).into_iter().chain(binaries.map(padded)) {
        assert!(!is_mesh(&bytes));
        assert_eq!(read(&bytes).unwrap_err(), MeshError::UnknownFormat);
    }
}

#[test]
fn errors_name_the_line() {
    let stl = text_stl();
    for (text, start) in [
        (OBJ.replace("v 0 2 0", "v 0 2,5 0"), "invalid OBJ at line 3: expected a number without"),
        (OBJ.replace("v 0 2 0", "v 0 nan 0"), "invalid OBJ at line 3: expected a finite number"),
        (OBJ.replace("v 0 2 0", "v 0 2"), "invalid OBJ at line 3: a vertex needs three"),
        (OBJ.replace("f 1 2 4", "f 0 1 3"), "invalid OBJ at line 6: expected a vertex index"),
        (OBJ.replace("f 1 2 4", "f 1 2 -5"), "invalid OBJ at line 6: the index -5"),
        (OBJ.replace("f 1 2 4", "f 1 2 9"), "line 6: face 2 names vertex 9, but there are 4"),
        (OBJ.replace("f 2 3 4", ""), "line 5: the mesh is not closed: the edge from (3, 0, 0)"),
        (OFF.replace("4 4 6", "4 99999999999 0"), "invalid OFF at line 2: 4 vertices and 9"),
        (OFF.replace("4 4 6", "4 3 6"), "invalid OFF at line 10: the file goes on"),
        (OFF.replace("3 1 2 3", "3 1 2 4"), "invalid OFF at line 10: expected a vertex index"),
        (stl.replacen("vertex 3", "vortex 3", 1), "invalid STL at line 5: expected vertex"),
        (stl.replacen("vertex 3 0", "vertex 3", 1), "invalid STL at line 5: a vertex needs three"),
        (stl.replacen("vertex 3", "3", 1), "invalid STL at line 5: expected vertex"),
        (stl[..stl.rfind("endloop").unwrap()].into(), "invalid STL at line 23: the facet never"),
    ] {
        let message = volume(text).unwrap_err().to_string();
        assert!(message.starts_with(start), "{message}");
    }
}

proptest! {
    #![proptest_config(fw_testkit::config(3000))]

    #[test]
    fn damage_gives_a_solid_or_an_error(
        format in 0..4usize,
        edits in vec((any::<usize>(), any::<u8>(), 0..4), 1..5),
    ) {
        let mut bytes =
            [OBJ.into(), OFF.into(), text_stl().into(), binary_stl("solid", 4)][format].clone();
        let words =
            ["-", "0", "4 ", "1", "\n", "\\\n", "e40", "e-40", "e400", "18446744073709551615", "#"];
        for (at, byte, kind) in edits {
            let at = at % (bytes.len() + 1);
            match kind {
                0 if byte < 32 => bytes.truncate(at),
                0 => drop(bytes.splice(at..bytes.len().min(at + 1), [byte])),
                1 => drop(bytes.drain(at..bytes.len().min(at + usize::from(byte % 8)))),
                _ => drop(bytes.splice(at..at, words[usize::from(byte) % words.len()].bytes())),
            }
        }
        match read(&bytes) {
            Ok(solid) => prop_assert!(is_mesh(&bytes) && solid.volume() > 0.0),
            Err(error) => prop_assert_eq!(is_mesh(&bytes), error != MeshError::UnknownFormat),
        }
    }
}

#[test]
fn rounding_is_taken_out_of_a_box_but_a_slant_is_not() {
    let block = |nudge: f64| {
        let corner = |k: u32| [2 * (k & 1), 2 * (k & 2), 3 * (k >> 2)].map(f64::from);
        let vertex = |k| {
            let [x, y, z] = corner(k);
            format!("v {} {y} {z}\n", x + if y > 0.0 && x == 0.0 { nudge } else { 0.0 })
        };
        let faces = "f 1 2 4 3\nf 5 6 8 7\nf 1 2 6 5\nf 3 4 8 7\nf 1 3 7 5\nf 2 4 8 6\n";
        volume((0..8).map(vertex).collect::<String>() + faces).unwrap()
    };
    assert_eq!([2.4e-16, -1.7e-7].map(block), [24.0; 2]);
    assert!((block(1e-4) - (24.0 - 6e-4)).abs() < 1e-12);
    // The mesh is closed only once its two zeros are one.
    let open = text_stl().replacen("vertex 3 0 0", "vertex 3 1.8e-16 0", 1);
    assert_eq!(volume(open), Ok(1.0));
}
