//! Applies `#[cfg]` and `#[cfg_attr]` to handlers and their parameters, which the compiler does
//! only after the macro.
//!
//! A macro cannot test a predicate. So it writes the block twice, once for each answer, and is
//! called again on the copy that the compiler keeps.

use std::mem;

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::parse::ParseStream;
use syn::punctuated::Punctuated;
use syn::{
    Attribute, FnArg, GenericParam, ImplItem, ImplItemFn, ItemImpl, Meta, Path, Token, parse_quote,
};

use crate::options::at_entry_end;
use crate::syntax::find_ident;

/// The two copies of `block`, if a handler in it has a predicate that is still to be tested.
pub(super) fn branch(
    block: &mut ItemImpl,
    options: &TokenStream,
    seh: &Path,
) -> Option<TokenStream> {
    let Condition { predicate, .. } = methods(block)
        .filter(|method| may_be_handler(&method.attrs))
        .flat_map(attribute_lists)
        .find_map(|attrs| attrs.iter().find_map(Condition::read))?;
    let [yes, no] = [true, false].map(|holds| assume(block, &predicate.to_string(), holds));
    Some(quote! {
        #[cfg(#predicate)]
        #[#seh::listener(#options)]
        #yes

        #[cfg(not(#predicate))]
        #[#seh::listener(#options)]
        #no
    })
}

/// Whether a method or a parameter with these attributes is known to be configured out.
pub(super) fn is_removed(attrs: &[Attribute]) -> bool {
    let is_false = |attr: &Attribute| {
        attr.meta.require_list().is_ok_and(|list| list.tokens.to_string() == "false")
    };
    attrs.iter().any(|attr| attr.path().is_ident("cfg") && is_false(attr))
}

fn may_be_handler(attrs: &[Attribute]) -> bool {
    let may_mark = |attr: &Attribute| {
        attr.path().is_ident("on")
            || (attr.path().is_ident("cfg_attr") && find_ident(attr, &|it| it == "on").is_some())
    };
    !is_removed(attrs) && attrs.iter().any(may_mark)
}

/// `block`, with the attributes that depend on `predicate` applied.
fn assume(block: &ItemImpl, predicate: &str, holds: bool) -> ItemImpl {
    let mut block = block.clone();
    for method in methods(&mut block) {
        let apply = |attr: Attribute| match Condition::read(&attr) {
            Some(it) if it.predicate.to_string() == predicate => {
                if holds {
                    it.if_true
                } else {
                    it.if_false
                }
            }
            _ => vec![attr],
        };
        for attrs in attribute_lists(method) {
            *attrs = attrs.drain(..).flat_map(apply).collect();
        }
        drop_removed(&mut method.sig.inputs, input_attrs);
        drop_removed(&mut method.sig.generics.params, generic_attrs);
    }
    block
}

fn drop_removed<T>(list: &mut Punctuated<T, Token![,]>, attrs: fn(&mut T) -> &mut Vec<Attribute>) {
    let keep = |mut entry| (!is_removed(attrs(&mut entry))).then_some(entry);
    *list = mem::take(list).into_iter().filter_map(keep).collect();
}

fn methods(block: &mut ItemImpl) -> impl Iterator<Item = &mut ImplItemFn> {
    (block.items.iter_mut())
        .filter_map(|item| if let ImplItem::Fn(method) = item { Some(method) } else { None })
}

/// The attributes of `method`, and those of each of its parameters.
fn attribute_lists(method: &mut ImplItemFn) -> impl Iterator<Item = &mut Vec<Attribute>> {
    let generics = method.sig.generics.params.iter_mut().map(generic_attrs);
    let inputs = method.sig.inputs.iter_mut().map(input_attrs);
    [&mut method.attrs].into_iter().chain(generics).chain(inputs)
}

fn input_attrs(input: &mut FnArg) -> &mut Vec<Attribute> {
    match input {
        FnArg::Receiver(receiver) => &mut receiver.attrs,
        FnArg::Typed(typed) => &mut typed.attrs,
    }
}

fn generic_attrs(param: &mut GenericParam) -> &mut Vec<Attribute> {
    match param {
        GenericParam::Lifetime(param) => &mut param.attrs,
        GenericParam::Type(param) => &mut param.attrs,
        GenericParam::Const(param) => &mut param.attrs,
    }
}

/// A `#[cfg]` or a `#[cfg_attr]`, and the attributes that it comes to.
struct Condition {
    predicate: TokenStream,
    if_true: Vec<Attribute>,
    if_false: Vec<Attribute>,
}

impl Condition {
    fn read(attr: &Attribute) -> Option<Self> {
        let is_cfg = attr.path().is_ident("cfg");
        if !is_cfg && !attr.path().is_ident("cfg_attr") {
            return None;
        }
        let parse = |input: ParseStream<'_>| {
            let mut predicate = TokenStream::new();
            while !at_entry_end(input) {
                input.parse::<TokenTree>()?.to_tokens(&mut predicate);
            }
            input.parse::<Option<Token![,]>>()?;
            let added = Punctuated::<Meta, Token![,]>::parse_terminated(input)?;
            let if_true =
                added.into_iter().map(|meta| Attribute { meta, ..attr.clone() }).collect();
            let if_false = is_cfg.then(|| parse_quote!(#[cfg(false)])).into_iter().collect();
            Ok(Self { predicate, if_true, if_false })
        };
        attr.parse_args_with(parse).ok()
    }
}
