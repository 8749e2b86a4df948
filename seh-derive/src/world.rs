//! The world that a generated impl is for.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::{GenericParam, Generics, Ident, Lifetime, LifetimeParam, Path, Type, parse_quote};

use crate::syntax::{bare_type, depends_on, rewrite};

/// One world, or every world that meets some bounds.
pub(crate) struct World {
    ty: TokenStream,
    /// The impl's generics: the user's, and what the world adds to them.
    pub(crate) generics: Generics,
    /// Whether `ty` is a type parameter of the impl's own.
    pub(crate) is_open: bool,
}

impl World {
    /// `declared` is a type or an `impl Trait`. Without it, any world will do.
    pub(crate) fn new(declared: Option<&Type>, generics: &Generics, seh: &Path) -> Self {
        let mut world = Self { ty: quote!(__W), generics: generics.clone(), is_open: true };
        match declared.map(bare_type) {
            None => world.generics.params.push(parse_quote!(__W: #seh::World)),
            Some(Type::ImplTrait(ty)) => {
                let bounds = &ty.bounds;
                world.generics.params.push(parse_quote!(__W: #seh::World + #bounds));
            }
            Some(ty) => {
                world.is_open = false;
                world.ty = declare_lifetimes(ty, &mut world.generics);
                if depends_on(ty, generics) {
                    world.require(quote!(#world: #seh::World));
                }
            }
        }
        world
    }

    /// Adds a `where` predicate to the impl.
    pub(crate) fn require(&mut self, predicate: TokenStream) {
        self.generics.make_where_clause().predicates.push(parse_quote!(#predicate));
    }
}

impl ToTokens for World {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.ty.to_tokens(tokens);
    }
}

/// Makes the lifetimes of a world that borrows, such as `Frame<'_>`, parameters of the impl.
fn declare_lifetimes(ty: &Type, generics: &mut Generics) -> TokenStream {
    rewrite(ty, &mut |previous, token| {
        let (Some(TokenTree::Punct(tick)), TokenTree::Ident(name)) = (previous, token) else {
            return None;
        };
        if tick.as_char() != '\'' || name == "static" {
            return None;
        }
        let ident: Ident =
            if name == "_" { format_ident!("__w{}", generics.params.len()) } else { name.clone() };
        if generics.lifetimes().all(|param| param.lifetime.ident != ident) {
            let lifetime = Lifetime { apostrophe: Span::call_site(), ident: ident.clone() };
            generics.params.insert(0, GenericParam::Lifetime(LifetimeParam::new(lifetime)));
        }
        Some(ident.into_token_stream())
    })
}
