//! Counts what each crate shows to others, and what it shares but hides from its documentation.
//!
//! An item is a type, trait, function, constant or method that the crate defines. It is hidden if
//! every public path to it passes a `#[doc(hidden)]`, so one mark on a module may hide many.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use crate::source::{Crate, ModuleId, Target, Visibility};
use crate::{Outcome, root};

pub(crate) fn run(args: &[&str]) -> Outcome {
    let (lists_hidden, checkout) = match args {
        [] => (false, root()),
        ["--hidden"] => (true, root()),
        ["--hidden", checkout] => (true, checkout.into()),
        [checkout] => (false, checkout.into()),
        _ => return Err(crate::USAGE.into()),
    };
    let crates = Crate::all(&checkout)?;
    if lists_hidden {
        hidden(&crates).iter().for_each(|item| println!("{item}"));
        return Ok(());
    }
    println!("| Crate | Lines in `src` | Public items | Hidden items |\n|---|--:|--:|--:|");
    let mut total = [0; 3];
    for tree in &crates {
        let items = items(tree);
        let count = |wanted| items.iter().filter(|item| item.1 == wanted).count();
        let row = [lines(&tree.src)?, count(Visibility::Public), count(Visibility::Hidden)];
        println!("| `{}` | {} | {} | {} |", tree.name, row[0], row[1], row[2]);
        total = std::array::from_fn(|column| total[column] + row[column]);
    }
    println!("| all | {} | {} | {} |", total[0], total[1], total[2]);
    Ok(())
}

/// Each hidden item, with its crate and file.
pub(crate) fn hidden(crates: &[Crate]) -> Vec<String> {
    let of = |tree: &Crate| {
        let hidden = items(tree).into_iter().filter(|item| item.1 == Visibility::Hidden);
        Vec::from_iter(hidden.map(|item| format!("{}/src/{}", tree.name, item.0)))
    };
    crates.iter().flat_map(of).collect()
}

fn lines(path: &Path) -> Outcome<usize> {
    if path.is_dir() {
        return fs::read_dir(path)?.map(|entry| lines(&entry?.path())).sum();
    }
    let is_rust = path.extension().is_some_and(|extension| extension == "rs");
    Ok(if is_rust { fs::read_to_string(path)?.lines().count() } else { 0 })
}

/// The file and name of each item that other crates can reach, and how.
fn items(tree: &Crate) -> Vec<(String, Visibility)> {
    let mut reached = BTreeMap::new();
    reach(tree, Target::Module(Crate::ROOT), Visibility::Public, &mut reached);
    let place = |id: ModuleId, name: &str| format!("{}: {name}", tree[id].file.display());
    let mut items = vec![];
    for (target, &visibility) in &reached {
        if let Target::Item(id, name) = target {
            items.push((place(*id, name), visibility));
        }
    }
    for id in tree.modules() {
        for (path, member) in &tree[id].outline.members {
            let owner = tree.resolve(id, path).into_iter().find_map(|owner| reached.get(&owner));
            if let Some(&owner) = owner.filter(|_| member.visibility >= Visibility::Hidden) {
                let name = format!("{}::{}", path.join("::"), member.name);
                items.push((place(id, &name), owner.min(member.visibility)));
            }
        }
    }
    items.sort();
    items
}

/// Notes the best way to a target and to all within it. A way is as visible as its worst step.
fn reach(
    tree: &Crate,
    target: Target,
    way: Visibility,
    reached: &mut BTreeMap<Target, Visibility>,
) {
    if way < Visibility::Hidden || reached.get(&target) >= Some(&way) {
        return;
    }
    reached.insert(target.clone(), way);
    let Target::Module(id) = target else { return };
    let module = &tree[id];
    for &child in &module.children {
        reach(tree, Target::Module(child), way.min(tree[child].visibility), reached);
    }
    for item in &module.outline.definitions {
        reach(tree, Target::Item(id, item.name.clone()), way.min(item.visibility), reached);
    }
    for import in &module.outline.imports {
        for target in tree.resolve(id, &import.path) {
            // A mark on the definition hides it under every name.
            let own = match &target {
                Target::Module(_) if import.name.is_none() => None,
                Target::Module(inner) => Some(tree[*inner].visibility),
                Target::Item(home, name) => {
                    let all = &tree[*home].outline.definitions;
                    all.iter().find(|item| item.name == *name).map(|item| item.visibility)
                }
            };
            reach(tree, target, way.min(import.visibility).min(own.unwrap_or(way)), reached);
        }
    }
}

#[test]
fn an_item_is_hidden_if_every_way_to_it_is() {
    let tree = crate::source::sample(&[
        (
            "lib.rs",
            "mod a; pub use a::{Both, marked}; #[doc(hidden)] pub mod x { pub use crate::a::*; }",
        ),
        (
            "a.rs",
            "pub struct Both; pub struct Shared; pub(crate) struct Own;
            #[doc(hidden)] pub fn marked() {}
            impl Both { pub fn open() {} #[doc(hidden)] pub fn secret() {} fn private() {} }
            impl Shared { pub fn new() {} }
            impl Own { pub fn new() {} }",
        ),
    ]);
    let names = |wanted| {
        let items = items(&tree).into_iter().filter(|item| item.1 == wanted);
        Vec::from_iter(items.map(|item| item.0.replace("a.rs: ", "")))
    };
    assert_eq!(names(Visibility::Public), ["Both", "Both::open"]);
    assert_eq!(names(Visibility::Hidden), ["Both::secret", "Shared", "Shared::new", "marked"]);
}
