//! `before = ..` and `after = ..` in an `#[on]`.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::parse::{Parse, ParseStream};
use syn::{Error, Expr, Ident, LitStr, Result, Type, braced, token};

use crate::options::Key;

pub(super) struct Constraint {
    /// The word `before` or `after`.
    pub(super) side: Ident,
    other: Other,
}

enum Other {
    Listener(Box<Type>),
    /// A key or a set-up name.
    Name(TokenStream),
}

impl Constraint {
    pub(super) fn parse<K>(key: &Key<K>, input: ParseStream<'_>) -> Result<Self> {
        let side = key.ident.clone();
        let other = key.value(input).map_err(|error| {
            let expected = "a listener's type, a name in quotes, or a constant in braces";
            Error::new(error.span(), format!("`{side}` takes {expected}"))
        })?;
        Ok(Self { side, other })
    }
}

impl Parse for Other {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        if input.peek(LitStr) {
            return Ok(Self::Name(input.parse::<LitStr>()?.into_token_stream()));
        }
        if input.peek(token::Brace) {
            let constant;
            braced!(constant in input);
            return Ok(Self::Name(constant.parse::<Expr>()?.into_token_stream()));
        }
        input.parse().map(Self::Listener)
    }
}

/// The call that adds it to a `Method`.
impl ToTokens for Constraint {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let side = &self.side;
        tokens.extend(match &self.other {
            Other::Name(name) => quote!(.#side(#name)),
            Other::Listener(ty) => {
                let method = format_ident!("{side}_listener");
                quote!(.#method::<#ty>())
            }
        });
    }
}
