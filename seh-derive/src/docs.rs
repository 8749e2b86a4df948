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
    Some(without_stars(&text).unwrap_or_else(|| without_space(&text).to_owned()))
}

fn without_space(line: &str) -> &str {
    line.strip_prefix(' ').unwrap_or(line)
}

/// The text of a `/** */` block, if it has a star down its left side.
fn without_stars(block: &str) -> Option<String> {
    let (first, rest) = block.split_once('\n')?;
    // A macro sees `#[doc = "Effects:\n* slow"]` as it sees a block, but that star is a bullet.
    if !first.trim().is_empty() && rest.trim_start_matches(['\r', '\n']).starts_with('*') {
        return None;
    }
    let mut lines = vec![first.trim()];
    for line in rest.lines().map(str::trim_start) {
        let text = line.trim_start_matches('*');
        let is_starred = line.starts_with('*') && text.starts_with(char::is_whitespace);
        if !is_starred && !text.is_empty() {
            return None;
        }
        lines.push(without_space(text));
    }
    Some(lines.join("\n").trim_matches('\n').trim_end().to_owned())
}
