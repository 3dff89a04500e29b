//! Finds where patches with different roots meet.

use fw_geom::Point;

use super::patches::Patch;
use super::roots::RootId;

/// The four directions that a bisector can take.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Course {
    Horizontal,
    /// x = offset + slope · y, with slope -1, 0 or 1.
    Steep(i8),
}

/// A side of a patch, measured along x if it is horizontal and along y if not.
#[derive(Clone, Copy)]
struct Border {
    course: Course,
    offset: f64,
    /// Whether the patch lies north or east of it.
    beyond: bool,
    span: [f64; 2],
    root: RootId,
    /// Whether the distance grows on nearing it from the patch.
    uphill: bool,
}

/// A straight stretch between two cells, in local coordinates.
pub(super) struct Seam {
    pub(super) ends: [Point; 2],
    pub(super) roots: [RootId; 2],
    pub(super) is_ridge: bool,
}

pub(super) fn seams(patches: &[Patch]) -> Vec<Seam> {
    let mut borders: Vec<Border> = patches.iter().flat_map(borders).collect();
    borders.sort_unstable_by(|a, b| {
        let line = a.course.cmp(&b.course).then(a.offset.total_cmp(&b.offset));
        line.then(a.beyond.cmp(&b.beyond)).then(a.span[0].total_cmp(&b.span[0]))
    });
    let mut seams: Vec<Seam> = vec![];
    for line in borders.chunk_by(|a, b| (a.course, a.offset) == (b.course, b.offset)) {
        let (mut near, mut far) = line.split_at(line.partition_point(|border| !border.beyond));
        let first = seams.len();
        while let ([a, ..], [b, ..]) = (near, far) {
            let span = [a.span[0].max(b.span[0]), a.span[1].min(b.span[1])];
            if span[0] < span[1] && a.root != b.root {
                let ends = span.map(|t| match a.course {
                    Course::Horizontal => Point::new(t, a.offset),
                    Course::Steep(slope) => Point::new(a.offset + f64::from(slope) * t, t),
                });
                let seam = Seam { ends, roots: [a.root, b.root], is_ridge: a.uphill && b.uphill };
                let continues = |last: &&mut Seam| {
                    (last.ends[1], last.roots, last.is_ridge)
                        == (ends[0], seam.roots, seam.is_ridge)
                };
                match seams[first..].last_mut().filter(continues) {
                    Some(last) => last.ends[1] = ends[1],
                    None => seams.push(seam),
                }
            }
            if a.span[1] < b.span[1] { near = &near[1..] } else { far = &far[1..] }
        }
    }
    seams
}

fn borders(&Patch { slab, form, root }: &Patch) -> impl Iterator<Item = Border> + use<> {
    let level = [(slab.y[0], true), (slab.y[1], false)].map(|(y, beyond)| Border {
        course: Course::Horizontal,
        offset: y + 0.0,
        beyond,
        span: [slab.west.at(y), slab.east.at(y)],
        root,
        uphill: form.north != beyond,
    });
    // A side with any other slope lies on the region's boundary.
    let steep = [(slab.west, true), (slab.east, false)].map(|(line, beyond)| {
        [-1.0, 0.0, 1.0].contains(&line.slope).then(|| Border {
            course: Course::Steep(line.slope as i8),
            offset: line.at(0.0) + 0.0,
            beyond,
            span: slab.y,
            root,
            uphill: form.east != beyond,
        })
    });
    level.into_iter().chain(steep.into_iter().flatten()).filter(|b| b.span[0] < b.span[1])
}
