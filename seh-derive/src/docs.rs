//! Doc comments as text for the catalogue.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Attribute, Expr, ExprLit, Lit};

use crate::syntax::bare_expr;

/// A `&'static str` expression for the doc comments among `attrs`.
pub(crate) fn text(attrs: &[Attribute]) -> TokenStream {
    let lines: Vec<&Expr> = (attrs.iter())
        .filter(|attr| attr.path().is_ident("doc"))
        .filter_map(|attr| Some(&attr.meta.require_name_value().ok()?.value))
        .collect();
    if let Some(lines) = lines.iter().copied().map(literal).collect::<Option<Vec<_>>>() {
        return lines.join("\n").trim().to_token_stream();
    }
    // Only the compiler can read a line such as `#[doc = include_str!(..)]`.
    let lines = (lines.into_iter())
        .map(|line| literal(line).map_or_else(|| quote!(#line), |text| quote!(#text)));
    quote!(::core::concat!(#(#lines, "\n"),*).trim_ascii())
}

fn literal(line: &Expr) -> Option<String> {
    let Expr::Lit(ExprLit { lit: Lit::Str(text), .. }) = bare_expr(line) else { return None };
    let text = text.value();
    Some(text.strip_prefix(' ').unwrap_or(&text).to_owned())
}
