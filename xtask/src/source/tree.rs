//! The modules of a crate, and where a path in one of them leads.

use std::fs;
use std::ops::Index;
use std::path::{Path, PathBuf};

use syn::Item;

use super::outline::{Outline, Visibility, is_test, visibility};
use crate::Outcome;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ModuleId(usize);

pub(crate) struct Module {
    pub(crate) name: String,
    pub(crate) visibility: Visibility,
    /// Relative to `src`. An inline module has its parent's.
    pub(crate) file: PathBuf,
    pub(crate) outline: Outline,
    pub(crate) children: Vec<ModuleId>,
    parent: Option<ModuleId>,
}

/// What a path names.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Target {
    Module(ModuleId),
    /// By the module that defines it, and its name there.
    Item(ModuleId, String),
}

pub(crate) struct Crate {
    pub(crate) name: String,
    pub(crate) src: PathBuf,
    modules: Vec<Module>,
}

impl Index<ModuleId> for Crate {
    type Output = Module;

    fn index(&self, id: ModuleId) -> &Module {
        &self.modules[id.0]
    }
}

impl Crate {
    pub(crate) const ROOT: ModuleId = ModuleId(0);

    /// Those in `crates/` of a checkout, by name.
    pub(crate) fn all(checkout: &Path) -> Outcome<Vec<Self>> {
        let home = checkout.join("crates");
        let mut folders = vec![];
        for entry in fs::read_dir(&home).map_err(|e| format!("{}: {e}", home.display()))? {
            folders.extend(Some(entry?.path()).filter(|folder| folder.join("src").is_dir()));
        }
        if folders.is_empty() {
            return Err(format!("found no crates in {}", home.display()).into());
        }
        folders.sort();
        folders.iter().map(|folder| Self::read(folder)).collect()
    }

    /// The library in a package's folder, or else its program.
    pub(crate) fn read(folder: &Path) -> Outcome<Self> {
        let name = folder.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let mut tree = Self { name, src: folder.join("src"), modules: vec![] };
        let file = if tree.src.join("lib.rs").exists() { "lib.rs" } else { "main.rs" };
        let items = tree.parse(Path::new(file))?;
        tree.declare("crate".into(), Visibility::Public, file.into(), None);
        tree.fill(Self::ROOT, Path::new(""), &items)?;
        Ok(tree)
    }

    fn parse(&self, file: &Path) -> Outcome<Vec<Item>> {
        let path = self.src.join(file);
        let read = || -> Outcome<_> { Ok(syn::parse_file(&fs::read_to_string(&path)?)?.items) };
        Ok(read().map_err(|error| format!("{}: {error}", path.display()))?)
    }

    fn declare(
        &mut self,
        name: String,
        visibility: Visibility,
        file: PathBuf,
        parent: Option<ModuleId>,
    ) -> ModuleId {
        let (outline, children) = Default::default();
        self.modules.push(Module { name, visibility, file, outline, children, parent });
        ModuleId(self.modules.len() - 1)
    }

    /// Gives a module its items. The files of its children are in `folder`.
    fn fill(&mut self, id: ModuleId, folder: &Path, items: &[Item]) -> Outcome {
        for item in items {
            let Item::Mod(child) = item else {
                self.modules[id.0].outline.add(item);
                continue;
            };
            if is_test(&child.attrs) {
                continue;
            }
            let name = child.ident.to_string();
            let (folder, parsed) = (folder.join(&name), &mut vec![]);
            let (file, items) = if let Some((_, items)) = &child.content {
                (self[id].file.clone(), items)
            } else {
                let flat = folder.with_extension("rs");
                let file = if self.src.join(&flat).exists() { flat } else { folder.join("mod.rs") };
                *parsed = self.parse(&file)?;
                (file, &*parsed)
            };
            let child = self.declare(name, visibility(&child.vis, &child.attrs), file, Some(id));
            self.modules[id.0].children.push(child);
            self.fill(child, &folder, items)?;
        }
        Ok(())
    }

    pub(crate) fn modules(&self) -> impl Iterator<Item = ModuleId> {
        (0..self.modules.len()).map(ModuleId)
    }

    /// Follows a path through imports to where it is defined. Another crate's leads nowhere, and a
    /// name may be both a module and a function. A method or a variant stands for its type.
    pub(crate) fn resolve(&self, from: ModuleId, path: &[String]) -> Vec<Target> {
        self.follow(from, path, &mut vec![])
    }

    /// `open` holds the look-ups under way, since globs may import each other.
    fn follow<'a>(
        &'a self,
        from: ModuleId,
        path: &'a [String],
        open: &mut Vec<(ModuleId, &'a str)>,
    ) -> Vec<Target> {
        let [name, rest @ ..] = path else { return vec![Target::Module(from)] };
        let found = match name.as_str() {
            "crate" => vec![Target::Module(Self::ROOT)],
            "self" => vec![Target::Module(from)],
            "super" => self[from].parent.map(Target::Module).into_iter().collect(),
            name => self.look_up(from, name, open),
        };
        match found.iter().find(|target| matches!(target, Target::Module(_))) {
            Some(&Target::Module(inner)) if !rest.is_empty() => self.follow(inner, rest, open),
            _ => found,
        }
    }

    fn look_up<'a>(
        &'a self,
        id: ModuleId,
        name: &'a str,
        open: &mut Vec<(ModuleId, &'a str)>,
    ) -> Vec<Target> {
        let Module { outline, children, .. } = &self[id];
        let children = children.iter().filter(|&&child| self[child].name == name);
        let mut found: Vec<Target> = children.copied().map(Target::Module).collect();
        if outline.definitions.iter().any(|definition| definition.name == name) {
            found.push(Target::Item(id, name.to_owned()));
        }
        if open.contains(&(id, name)) {
            return found;
        }
        open.push((id, name));
        let mut is_named = !found.is_empty();
        for import in outline.imports.iter().filter(|import| import.name.as_deref() == Some(name)) {
            found.extend(self.follow(id, &import.path, open));
            is_named = true;
        }
        // Any other binding shadows a glob's.
        for glob in outline.imports.iter().filter(|import| import.name.is_none() && !is_named) {
            for target in self.follow(id, &glob.path, open) {
                if let Target::Module(source) = target {
                    found.extend(self.look_up(source, name, open));
                }
            }
        }
        open.pop();
        found
    }
}

/// A crate of these files and texts, for tests.
#[cfg(test)]
pub(crate) fn sample(files: &[(&str, &str)]) -> Crate {
    let folder = tempfile::tempdir().unwrap();
    for (file, text) in files {
        let path = folder.path().join("src").join(file);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    Crate { name: "sample".into(), ..Crate::read(folder.path()).unwrap() }
}
