//! A signature with its ancestors, and the text in which it hands itself to its extensions.
//!
//! The text is `[ids of the layers that make the terms] layer*`, where a layer is
//! `id name [ids of its ancestors] { items }`. It is empty for a signature that has errors.

use crate::diagnostics::{Diagnostics, Reported, Result};
use crate::syntax::{self, Header, Item};
use proc_macro2::{Span, TokenStream, TokenTree};
use quote::quote;
use std::hash::{DefaultHasher, Hash, Hasher};

/// The items of one `signature` block.
pub struct Layer {
    pub id: u64,
    pub name: String,
    /// The place of its name.
    pub span: Span,
    /// The ids of all its ancestors.
    pub ancestors: Vec<u64>,
    pub items: Vec<Item>,
    /// The names in items that could not be read. Their uses are no further mistakes.
    pub broken: Vec<String>,
    /// The position and the span of the parent through which it came. The user's own has none.
    pub via: Option<(usize, Span)>,
    body: TokenStream,
}

/// What is known of a direct parent.
pub struct Ancestry {
    pub layers: Vec<u64>,
    /// The layers that add to its terms, in the order that numbers sorts and operations.
    pub syntax: Vec<u64>,
}

pub struct Family {
    /// Ancestors first, each once.
    pub layers: Vec<Layer>,
    pub parents: Vec<Ancestry>,
    /// The layers that add to the terms, in the order that numbers sorts and operations.
    pub syntax: Vec<u64>,
    /// The parent whose term types serve, since nothing is added to them.
    pub shares: Option<usize>,
}

impl Family {
    pub fn new(
        header: &Header,
        descriptions: &[TokenTree],
        errors: &mut Diagnostics,
    ) -> Result<Family> {
        let (mut layers, mut parents, mut syntax) = (Vec::<Layer>::new(), Vec::new(), Vec::new());
        for (position, (description, parent)) in
            descriptions.iter().rev().zip(&header.parents).enumerate()
        {
            let family = Family::described(description)?;
            let ancestry = Ancestry {
                layers: family.layers.iter().map(|layer| layer.id).collect(),
                syntax: family.syntax,
            };
            if parents.iter().any(|known: &Ancestry| known.layers == ancestry.layers) {
                errors.report(parent.span, "this parent is named twice; remove one");
            }
            syntax.extend(
                ancestry.syntax.iter().filter(|id| !layers.iter().any(|layer| layer.id == **id)),
            );
            let new: Vec<_> = family
                .layers
                .into_iter()
                .filter(|layer| !layers.iter().any(|known| known.id == layer.id))
                .collect();
            layers.extend(
                new.into_iter().map(|layer| Layer { via: Some((position, parent.span)), ..layer }),
            );
            parents.push(ancestry);
        }
        let ancestors = layers.iter().map(|layer| layer.id).collect();
        let own = Layer::new(
            identify(header),
            &header.name.clone().into(),
            ancestors,
            header.body.stream(),
            header.body.span_close(),
            errors,
        );
        if own.adds_syntax(&layers) || parents.is_empty() {
            syntax.push(own.id);
        }
        let shares = parents.iter().position(|parent| parent.syntax.len() == syntax.len());
        let syntax = shares.map_or(syntax, |parent| parents[parent].syntax.clone());
        layers.push(own);
        Ok(Family { layers, parents, syntax, shares })
    }

    /// Reads what [`Family::description`] wrote.
    pub fn described(description: &TokenTree) -> Result<Family> {
        let text =
            syn::parse2::<syn::LitStr>(description.clone().into()).map_err(|_| Reported)?.value();
        let tokens: Vec<TokenTree> =
            text.parse::<TokenStream>().map_err(|_| Reported)?.into_iter().collect();
        let number = |token: &TokenTree| token.to_string().parse::<u64>().map_err(|_| Reported);
        let inside = |token: &TokenTree| {
            if let TokenTree::Group(group) = token { Ok(group.stream()) } else { Err(Reported) }
        };
        let numbers =
            |token| inside(token)?.into_iter().map(|id| number(&id)).collect::<Result<Vec<_>>>();
        let (syntax, layers) = tokens.split_first().ok_or(Reported)?;
        let layers = layers.as_chunks().0.iter().map(|[id, name, ancestors, body]| {
            let (ancestors, mut errors) = (numbers(ancestors)?, Diagnostics::default());
            Ok(Layer::new(
                number(id)?,
                name,
                ancestors,
                inside(body)?,
                Span::call_site(),
                &mut errors,
            ))
        });
        Ok(Family {
            layers: layers.collect::<Result<_>>()?,
            parents: Vec::new(),
            syntax: numbers(syntax)?,
            shares: None,
        })
    }

    pub fn is_broken(description: &TokenTree) -> bool {
        syn::parse2::<syn::LitStr>(description.clone().into())
            .is_ok_and(|text| text.value().is_empty())
    }

    pub fn description(&self) -> String {
        let numbers = |ids: &[u64]| ids.iter().map(u64::to_string).collect::<Vec<_>>().join(" ");
        let layer = |layer: &Layer| {
            format!(
                " {} {} [{}] {{ {}\n}}",
                layer.id,
                layer.name,
                numbers(&layer.ancestors),
                syntax::with_brackets(&layer.body).as_ref().unwrap_or(&layer.body)
            )
        };
        format!("[{}]{}", numbers(&self.syntax), self.layers.iter().map(layer).collect::<String>())
    }

    /// Each item with its layer, those of ancestors first.
    pub fn items(&self) -> impl Iterator<Item = (&Layer, &Item)> + Clone {
        self.layers.iter().flat_map(|layer| layer.items.iter().map(move |item| (layer, item)))
    }

    pub fn layer(&self, id: u64) -> &Layer {
        self.layers.iter().find(|layer| layer.id == id).expect("every item is of a layer")
    }

    /// The user's own layer.
    pub fn own(&self) -> &Layer {
        self.layers.last().expect("a family has a layer")
    }
}

impl Layer {
    fn new(
        id: u64,
        name: &TokenTree,
        ancestors: Vec<u64>,
        body: TokenStream,
        end: Span,
        errors: &mut Diagnostics,
    ) -> Layer {
        let (items, broken) = syntax::items(body.clone(), end, id, errors);
        Layer {
            id,
            name: name.to_string(),
            span: name.span(),
            ancestors,
            items,
            broken,
            via: None,
            body,
        }
    }

    /// Whether the items of the layer with this id are among its own and its ancestors'.
    pub fn sees(&self, id: u64) -> bool {
        self.id == id || self.ancestors.contains(&id)
    }

    fn adds_syntax(&self, ancestors: &[Layer]) -> bool {
        let inherited = || ancestors.iter().flat_map(|layer| &layer.items);
        self.items.iter().any(|item| match item {
            Item::Sort(sort) => {
                !sort.ops.is_empty()
                    || !inherited()
                        .any(|known| matches!(known, Item::Sort(known) if known.name == sort.name))
            }
            Item::Rule(rule) => rule.is_equation(),
            _ => false,
        })
    }
}

/// Tells apart any two `signature` blocks, even those that one `macro_rules!` expands to.
pub fn identify(header: &Header) -> u64 {
    let (tokens, mut hasher) = (&header.tokens, DefaultHasher::new());
    let krate = ["CARGO_PKG_NAME", "CARGO_PKG_VERSION", "CARGO_CRATE_NAME"]
        .map(|name| std::env::var(name).ok());
    (krate, quote!(#tokens).to_string(), format!("{:?}", (header.name.span(), Span::call_site())))
        .hash(&mut hasher);
    hasher.finish()
}
