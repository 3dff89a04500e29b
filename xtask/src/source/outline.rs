//! What one module defines, imports and mentions.

use proc_macro2::{TokenStream, TokenTree};
use syn::visit::{self, Visit};
use syn::{Attribute, Ident, ImplItem, Item, Meta, TraitItem, Type, UseTree};

/// The segments of a path, such as `crate`, `map` and `Cell`.
pub(crate) type Segments = Vec<String>;

/// Who can name something, from fewest to most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Visibility {
    Private,
    /// `pub(crate)` or the like.
    Restricted,
    /// `pub`, but `#[doc(hidden)]`.
    Hidden,
    Public,
}

pub(crate) struct Definition {
    pub(crate) name: String,
    pub(crate) visibility: Visibility,
}

pub(crate) struct Import {
    /// `None` for a glob.
    pub(crate) name: Option<String>,
    pub(crate) path: Segments,
    pub(crate) visibility: Visibility,
}

#[derive(Default)]
pub(crate) struct Outline {
    /// Types, traits, functions and constants.
    pub(crate) definitions: Vec<Definition>,
    /// Methods and associated items, each with the path of its type or trait.
    pub(crate) members: Vec<(Segments, Definition)>,
    /// Also those inside functions.
    pub(crate) imports: Vec<Import>,
    /// Every path in the code, apart from imports.
    pub(crate) mentions: Vec<Segments>,
}

fn has(attributes: &[Attribute], name: &str, argument: &str) -> bool {
    attributes.iter().any(|attribute| match &attribute.meta {
        Meta::List(list) => list.path.is_ident(name) && list.tokens.to_string() == argument,
        _ => false,
    })
}

pub(super) fn is_test(attributes: &[Attribute]) -> bool {
    has(attributes, "cfg", "test") || attributes.iter().any(|a| a.path().is_ident("test"))
}

fn shown(attributes: &[Attribute]) -> Visibility {
    if has(attributes, "doc", "hidden") { Visibility::Hidden } else { Visibility::Public }
}

pub(super) fn visibility(written: &syn::Visibility, attributes: &[Attribute]) -> Visibility {
    match written {
        syn::Visibility::Public(_) => shown(attributes),
        syn::Visibility::Restricted(_) => Visibility::Restricted,
        syn::Visibility::Inherited => Visibility::Private,
    }
}

fn segments(path: &syn::Path) -> Segments {
    path.segments.iter().map(|segment| segment.ident.to_string()).collect()
}

impl Outline {
    /// Adds an item of the module, unless only tests have it.
    pub(super) fn add(&mut self, item: &Item) {
        let (attributes, named) = match item {
            Item::Const(item) => (&item.attrs[..], Some((&item.ident, &item.vis))),
            Item::Enum(item) => (&item.attrs[..], Some((&item.ident, &item.vis))),
            Item::Fn(item) => (&item.attrs[..], Some((&item.sig.ident, &item.vis))),
            Item::Static(item) => (&item.attrs[..], Some((&item.ident, &item.vis))),
            Item::Struct(item) => (&item.attrs[..], Some((&item.ident, &item.vis))),
            Item::Trait(item) => (&item.attrs[..], Some((&item.ident, &item.vis))),
            Item::Type(item) => (&item.attrs[..], Some((&item.ident, &item.vis))),
            Item::Impl(item) => (&item.attrs[..], None),
            Item::Macro(item) => (&item.attrs[..], None),
            Item::Use(item) => (&item.attrs[..], None),
            _ => (&[][..], None),
        };
        if is_test(attributes) {
            return;
        }
        if let Some((name, written)) = named {
            let visibility = visibility(written, attributes);
            self.definitions.push(Definition { name: name.to_string(), visibility });
        }
        match item {
            Item::Impl(block) if block.trait_.is_none() => self.add_methods(block),
            Item::Trait(item) => self.add_trait_items(item),
            _ => {}
        }
        self.visit_item(item);
    }

    fn add_member(&mut self, owner: Segments, name: &Ident, visibility: Visibility) {
        self.members.push((owner, Definition { name: name.to_string(), visibility }));
    }

    fn add_methods(&mut self, block: &syn::ItemImpl) {
        let Type::Path(owner) = &*block.self_ty else { return };
        for item in &block.items {
            let (name, written, attributes) = match item {
                ImplItem::Const(item) => (&item.ident, &item.vis, &item.attrs),
                ImplItem::Fn(item) => (&item.sig.ident, &item.vis, &item.attrs),
                _ => continue,
            };
            let visibility = visibility(written, attributes).min(shown(&block.attrs));
            if !is_test(attributes) {
                self.add_member(segments(&owner.path), name, visibility);
            }
        }
    }

    fn add_trait_items(&mut self, owner: &syn::ItemTrait) {
        for item in &owner.items {
            let (name, attributes) = match item {
                TraitItem::Const(item) => (&item.ident, &item.attrs),
                TraitItem::Fn(item) => (&item.sig.ident, &item.attrs),
                TraitItem::Type(item) => (&item.ident, &item.attrs),
                _ => continue,
            };
            self.add_member(vec![owner.ident.to_string()], name, shown(attributes));
        }
    }

    fn add_imports(&mut self, tree: &UseTree, mut path: Segments, visibility: Visibility) {
        let (last, alias) = match tree {
            UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.add_imports(&step.tree, path, visibility);
            }
            UseTree::Group(group) => {
                let add = |tree| self.add_imports(tree, path.clone(), visibility);
                return group.items.iter().for_each(add);
            }
            UseTree::Glob(_) => return self.imports.push(Import { name: None, path, visibility }),
            UseTree::Name(leaf) => (&leaf.ident, None),
            UseTree::Rename(leaf) => (&leaf.ident, Some(leaf.rename.to_string())),
        };
        if last != "self" {
            path.push(last.to_string());
        }
        self.imports.push(Import { name: alias.or(path.last().cloned()), path, visibility });
    }

    /// A macro's arguments need not be Rust, so take whatever looks like `a::b`.
    fn scan(&mut self, tokens: TokenStream) {
        let (mut path, mut colons) = (vec![], 0);
        let mut finish = |path: &mut Segments| {
            let path = std::mem::take(path);
            self.mentions.extend((path.len() > 1).then_some(path));
        };
        let mut groups = vec![];
        for token in tokens {
            match token {
                TokenTree::Punct(mark) if mark.as_char() == ':' => {
                    colons += 1;
                    continue;
                }
                TokenTree::Ident(name) => {
                    if colons != 2 {
                        finish(&mut path);
                    }
                    path.push(name.to_string());
                }
                TokenTree::Group(group) => {
                    finish(&mut path);
                    groups.push(group.stream());
                }
                _ => finish(&mut path),
            }
            colons = 0;
        }
        finish(&mut path);
        groups.into_iter().for_each(|group| self.scan(group));
    }
}

impl Visit<'_> for Outline {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.add_imports(&item.tree, vec![], visibility(&item.vis, &item.attrs));
    }

    fn visit_impl_item_fn(&mut self, method: &syn::ImplItemFn) {
        if !is_test(&method.attrs) {
            visit::visit_impl_item_fn(self, method);
        }
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.mentions.push(segments(path));
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.scan(call.tokens.clone());
    }

    // The path in `pub(in …)` and those of attributes use nothing.
    fn visit_visibility(&mut self, _: &syn::Visibility) {}
    fn visit_attribute(&mut self, _: &Attribute) {}
}
