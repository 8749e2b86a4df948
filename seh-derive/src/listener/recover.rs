//! Reads an `impl` block that has a syntax error, as it does at most keystrokes in an editor.
//!
//! The compiler has reported the error before it calls the macro, so nothing is reported here.
//! What does not parse is kept as tokens, in which an editor can still complete and highlight.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::quote;
use syn::parse::discouraged::Speculative;
use syn::parse::{Parse, ParseStream, Parser};
use syn::{
    Attribute, Expr, ImplItem, ImplItemFn, ItemImpl, Result, Signature, Stmt, Token, Visibility,
    token,
};

use crate::syntax::refilled;

pub(super) fn impl_block(item: &TokenStream) -> Option<ItemImpl> {
    let mut header: Vec<_> = item.clone().into_iter().collect();
    let TokenTree::Group(body) = header.pop()? else { return None };
    if body.delimiter() == Delimiter::None {
        // `macro_rules!` has wrapped the block.
        return impl_block(&header.into_iter().chain(body.stream()).collect());
    }
    let parser = |input: ParseStream<'_>| {
        let inner_attrs = input.call(Attribute::parse_inner)?;
        let braces = refilled(&body, quote!(#(#inner_attrs)*));
        let mut block: ItemImpl = syn::parse2(quote!(#(#header)* #braces))?;
        while !input.is_empty() {
            let item = attempt(input, method).or_else(|| attempt(input, whole_item));
            block.items.push(item.map_or_else(|| broken_item(input), Ok)?);
        }
        Ok(block)
    };
    parser.parse2(body.stream()).ok()
}

/// Whether `item` may have been meant as a handler, but could not be read.
pub(super) fn is_broken(item: &ImplItem) -> bool {
    matches!(item, ImplItem::Verbatim(_))
}

/// Takes nothing from `input` unless `parse` succeeds.
fn attempt<T>(input: ParseStream<'_>, parse: fn(ParseStream<'_>) -> Result<T>) -> Option<T> {
    let fork = input.fork();
    let parsed = parse(&fork).ok()?;
    input.advance_to(&fork);
    Some(parsed)
}

/// The tokens that a `T` takes. Only parsing those again shows whether a group has some left over.
fn tokens_of<T: Parse>(input: ParseStream<'_>) -> Result<TokenStream> {
    let end = input.fork();
    end.parse::<T>()?;
    let mut tokens = TokenStream::new();
    while input.cursor() < end.cursor() {
        tokens.extend([input.parse::<TokenTree>()?]);
    }
    Ok(tokens)
}

fn whole_item(input: ParseStream<'_>) -> Result<ImplItem> {
    match syn::parse2(tokens_of::<ImplItem>(input)?)? {
        ImplItem::Verbatim(_) => Err(input.error("this item may hide an `#[on]`")),
        item => Ok(item),
    }
}

/// A method with a sound signature, whatever its body holds.
fn method(input: ParseStream<'_>) -> Result<ImplItem> {
    let attrs = input.call(Attribute::parse_outer)?;
    let (visibility, signature) = (input.parse::<Visibility>()?, tokens_of::<Signature>(input)?);
    let body: Group = input.parse()?;
    let braces = refilled(&body, TokenStream::new());
    let mut method: ImplItemFn = syn::parse2(quote!(#(#attrs)* #visibility #signature #braces))?;
    method.block.stmts.push(Stmt::Expr(Expr::Verbatim(body.stream()), None));
    Ok(ImplItem::Fn(method))
}

/// The tokens up to the end of a body, a `;` or the next attribute, without any `#[on]`.
fn broken_item(input: ParseStream<'_>) -> Result<ImplItem> {
    let mut attrs = attempt(input, Attribute::parse_outer).unwrap_or_default();
    attrs.retain(|attr| !attr.path().is_ident("on"));
    let mut tokens = quote!(#(#attrs)*);
    while !input.is_empty() {
        let is_last = input.peek(token::Brace) || input.peek(Token![;]);
        tokens.extend([input.parse::<TokenTree>()?]);
        if is_last {
            break;
        }
        if input.peek(Token![#]) {
            // Without the `#[on]` that follows, a missing `;` would be a second, different error.
            tokens.extend(quote!(;));
            break;
        }
    }
    Ok(ImplItem::Verbatim(tokens))
}
