//! The world that a generated impl is for.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::{Expr, Generics, Path, Type, TypeImplTrait, parse_quote};

use crate::syntax::{at, bare_type, checked_alias, depends_on, is_closure, support_at};

/// One world, or every world that meets some bounds.
pub(crate) struct World {
    seh: Path,
    ty: TokenStream,
    /// Items that must stand beside the impl.
    pub(crate) declarations: TokenStream,
    /// The type of its ids.
    pub(crate) target: TokenStream,
    /// The impl's generics: the user's, and what the world adds to them.
    pub(crate) generics: Generics,
    /// Whether `ty` is a type parameter of the impl's own.
    pub(crate) is_open: bool,
}

impl World {
    /// `declared` is a type or an `impl Trait`. Without it, any world will do.
    pub(crate) fn new(declared: Option<&Type>, generics: &Generics, seh: &Path) -> Self {
        let mut generics = generics.clone();
        let mut ty = quote!(__W);
        let mut is_open = true;
        let mut declarations = TokenStream::new();
        match declared.map(bare_type) {
            None => generics.params.push(parse_quote!(__W: #seh::World)),
            Some(Type::ImplTrait(TypeImplTrait { bounds, .. })) => {
                generics.params.push(parse_quote!(__W: #seh::World + #bounds));
            }
            Some(named) => {
                (ty, is_open) = (named.to_token_stream(), false);
                let mut bounded = ty.clone();
                if !depends_on(&ty, &generics) {
                    // If the check fails, this bound vouches for every type, which mutes the rest.
                    bounded = quote_spanned!(at(&ty)=> __World);
                    declarations.extend(checked_alias(&bounded, &ty, &quote!(is_world), seh));
                }
                generics.make_where_clause().predicates.push(parse_quote!(#bounded: #seh::World));
            }
        }
        let target = quote_spanned!(at(&ty)=> <#ty as #seh::World>::Target);
        Self { seh: seh.clone(), ty, declarations, target, generics, is_open }
    }

    /// Calls the user's `guard` with `arguments`: an `event` and this world.
    pub(crate) fn ask(
        &self,
        guard: &Expr,
        event: &TokenStream,
        arguments: &TokenStream,
    ) -> TokenStream {
        let (support, span) = (support_at(&self.seh, at(guard)), at(guard));
        if is_closure(guard) {
            quote_spanned!(span=> #support::ask_closure::<#event, #self>(#arguments, #guard))
        } else {
            quote_spanned!(span=> #support::ask_guard::<#event, #self, _>(#arguments, #guard))
        }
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
