//! Finds the files of a crate that import each other, directly or through others.
//!
//! A file depends on the one that *defines* what it names. So a parent that only declares and
//! re-exports its children is in no circle.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::path::Path;

use petgraph::algo::{astar, tarjan_scc};
use petgraph::graph::{DiGraph, NodeIndex};

use crate::Outcome;
use crate::source::{Crate, Target, Visibility};

/// Files, and the names that one takes from another.
type Imports<'a> = DiGraph<&'a Path, BTreeSet<String>>;

pub(crate) fn run(checkout: &Path) -> Outcome {
    let faults = faults(&Crate::all(checkout)?);
    if !faults.is_empty() {
        return Err(format!("{}\n{} circles of imports", faults.join("\n"), faults.len()).into());
    }
    println!("no circles of imports");
    Ok(())
}

/// A description of each largest set of files that all reach each other.
pub(crate) fn faults(crates: &[Crate]) -> Vec<String> {
    let mut faults = vec![];
    for tree in crates {
        let imports = imports(tree);
        for mut files in tarjan_scc(&imports).into_iter().filter(|files| files.len() > 1) {
            files.sort_by_key(|&file| imports[file]);
            faults.push(describe(&tree.name, &imports, &files));
        }
    }
    faults
}

fn imports(tree: &Crate) -> Imports<'_> {
    let mut names: BTreeMap<[&Path; 2], BTreeSet<String>> = BTreeMap::new();
    for id in tree.modules() {
        let (file, outline) = (&tree[id].file, &tree[id].outline);
        // A re-export counts where it is used. A plain import counts as it is, since the code
        // need not mention a trait.
        let plain = outline.imports.iter().filter(|use_| use_.visibility == Visibility::Private);
        for path in plain.map(|import| &import.path).chain(&outline.mentions) {
            for target in tree.resolve(id, path) {
                if let Target::Item(home, name) = target
                    && tree[home].file != *file
                {
                    names.entry([file, &tree[home].file]).or_default().insert(name);
                }
            }
        }
    }
    let (mut graph, mut nodes) = (Imports::new(), BTreeMap::new());
    for (files, names) in names {
        let [from, to] =
            files.map(|file| *nodes.entry(file).or_insert_with(|| graph.add_node(file)));
        graph.add_edge(from, to, names);
    }
    graph
}

/// The shortest circle among the files, and then all that they take from each other.
fn describe(name: &str, imports: &Imports, files: &[NodeIndex]) -> String {
    let pairs = files.iter().flat_map(|&from| files.iter().map(move |&to| (from, to)));
    let edges: Vec<_> =
        pairs.filter_map(|(from, to)| Some((from, to, imports.find_edge(from, to)?))).collect();
    let ways_back = edges.iter().filter_map(|&(from, to, _)| {
        let (_, way) = astar(imports, to, |file| file == from, |_| 1, |_| 0)?;
        Some([vec![from], way].concat())
    });
    let show = |file: NodeIndex| imports[file].display().to_string();
    let circle: Vec<String> =
        ways_back.min_by_key(Vec::len).into_iter().flatten().map(show).collect();
    let mut text = format!("{name}: a circle of imports, {}", circle.join(" -> "));
    if files.len() >= circle.len() {
        _ = write!(text, ", in a tangle of {} files", files.len());
    }
    for (from, to, edge) in edges {
        let names = Vec::from_iter(imports[edge].iter().map(String::as_str)).join(", ");
        _ = write!(text, "\n    {} takes from {}: {names}", show(from), show(to));
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::sample;

    /// The faults of a crate in which `b.rs` takes `A` from `a.rs`, which also holds this text.
    fn with(text: &str) -> Vec<String> {
        faults(&[sample(&[
            ("lib.rs", "mod a; mod b; pub use a::A; pub use b::{B as Renamed, inner::*};"),
            ("a.rs", &format!("pub struct A; {text}")),
            ("b.rs", "pub mod inner { pub fn deep() {} } use crate::A; pub struct B(A);"),
        ])])
    }

    #[test]
    fn every_way_to_name_an_item_closes_a_circle() {
        for text in [
            "use crate::b::B;",
            "use super::Renamed;",
            "use crate::b::{self as other}; fn f(_: other::B) {}",
            "use crate::b::*; fn f(_: Vec<B>) {}",
            "fn f() { use crate::b::B; }",
            "fn f() { crate::deep() }",
            "fn f() { assert!(matches!(x, crate::b::B(_))) }",
            "pub use crate::b::B; impl A { fn f() { B::new() } }",
        ] {
            assert_eq!(with(text).len(), 1, "{text}");
        }
    }

    #[test]
    fn tests_re_exports_and_other_crates_close_none() {
        for text in [
            "",
            "#[cfg(test)] mod tests { use crate::b::B; }",
            "#[test] fn f() { crate::deep() }",
            "pub(crate) use crate::b::B;",
            "use crate::b::*; use other::B; fn f(_: B) {}",
        ] {
            assert_eq!(with(text), [""; 0], "{text}");
        }
    }

    #[test]
    fn a_circle_is_told_with_its_names() {
        let tree = sample(&[
            ("lib.rs", "mod a; mod b;"),
            ("a/mod.rs", "mod c; pub struct A(c::C);"),
            ("a/c.rs", "pub struct C(crate::b::B);"),
            ("b.rs", "pub struct B(crate::a::A);"),
        ]);
        let told = "sample: a circle of imports, a/c.rs -> b.rs -> a/mod.rs -> a/c.rs
    a/c.rs takes from b.rs: B
    a/mod.rs takes from a/c.rs: C
    b.rs takes from a/mod.rs: A";
        assert_eq!(faults(&[tree]), [told]);
    }
}
