//! The code that `#[derive(Event)]` generates, a file for each trait.

mod collection;
mod event;
mod event_in;
mod lineage;
mod placement;
mod stages;
mod tags;

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use syn::{Attribute, Data, Generics, Member, parse_quote};

use self::collection::collection;
use super::model::{Event, Field, Variant};
use crate::syntax::{at, checked_alias, lint_levels, name_of, respan, substitute, support_at};

pub(super) fn expand(event: &Event<'_>) -> TokenStream {
    let (seh, ident) = (&event.seh, &event.input.ident);
    let generics = event_generics(event);
    let stage_enum = stages::stage_enum(event);
    let lint_levels = lint_levels(&event.input.attrs, &deprecations(event));
    let impls = [
        parent_aliases(event),
        collection::aliases(event),
        event::event_impl(event, &generics),
        event_in::event_in_impl(event, &generics),
        stages::stage_impl(event),
        lineage::inherits_impls(event),
        lineage::diamond_checks(event),
        eager_assertions(event),
    ];
    let registration =
        (!event.is_generic()).then(|| quote!(#seh::__private::register_event!(#ident);));
    quote! {
        #stage_enum

        #lint_levels
        const _: () = {
            #(#impls)*
            #registration
        };
    }
}

/// The attributes that bear on whether generated code uses something deprecated. The compiler lets
/// any derive use a deprecated field or variant.
fn deprecations(event: &Event<'_>) -> TokenStream {
    let on_parts: Vec<&Attribute> = match &event.input.data {
        Data::Struct(data) => data.fields.iter().flat_map(|field| &field.attrs).collect(),
        Data::Enum(data) => (data.variants.iter())
            .flat_map(|it| it.attrs.iter().chain(it.fields.iter().flat_map(|field| &field.attrs)))
            .collect(),
        Data::Union(_) => Vec::new(),
    };
    let on_parts = on_parts.into_iter().filter(|attr| !attr.path().is_ident("deprecated"));
    let on_type = &event.input.attrs;
    quote!(#(#on_type)* #(#on_parts)*)
}

/// Const expressions that check what only the finished description `info` shows.
fn assertions(event: &Event<'_>, info: &TokenStream) -> Vec<TokenStream> {
    if event.is_stub {
        return Vec::new();
    }
    [lineage::assertions(event, info), placement::assertions(event, info)].concat()
}

/// Checks an event even if nothing uses it. A generic one is checked once it is instantiated.
fn eager_assertions(event: &Event<'_>) -> TokenStream {
    if event.is_generic() {
        return TokenStream::new();
    }
    let (seh, ty) = (&event.seh, self_type(event));
    let assertions = assertions(event, &quote!(<#ty as #seh::Event>::INFO));
    quote!(#(const _: () = #assertions;)*)
}

/// A parent, as generated code names it.
struct Parent<'a> {
    field: &'a Field<'a>,
    member: &'a Member,
    /// The event in the field, to which a borrow of a `Box` coerces. It is an alias that has checked
    /// the type, unless a bound must vouch for that.
    ty: TokenStream,
}

fn parents<'a>(event: &'a Event<'a>) -> impl Iterator<Item = Parent<'a>> {
    event.parents().enumerate().map(|(index, field @ Field { member, ty, .. })| {
        let alias = format_ident!("__Parent{index}", span = at(ty));
        let (unboxed, _) = field.unboxed();
        let ty = if event.is_open(ty) { quote!(#unboxed) } else { quote!(#alias) };
        Parent { field, member, ty }
    })
}

/// A const expression for the parents' descriptions.
fn parent_infos(event: &Event<'_>) -> TokenStream {
    let (seh, parents) = (&event.seh, parents(event).map(|parent| parent.ty));
    quote!(&[#(<#parents as #seh::Event>::INFO),*])
}

fn parent_aliases(event: &Event<'_>) -> TokenStream {
    let check = if event.is_query() { quote!(is_query) } else { quote!(is_event) };
    parents(event)
        .filter(|parent| !event.is_open(parent.field.ty))
        .flat_map(|Parent { field, ty, .. }| {
            checked_alias(&ty, &unboxed(event, field), &check, &event.seh)
        })
        .collect()
}

/// A parent's type without its boxes. The compiler is asked, since a type alias may hide one.
fn unboxed(event: &Event<'_>, field @ Field { ty, .. }: &Field<'_>) -> TokenStream {
    let (support, (_, boxes)) = (support_at(&event.seh, at(ty)), field.unboxed());
    (0..=boxes).fold(quote!(#ty), |outer, _| {
        quote_spanned! {at(ty)=>
            #support::Behind<#outer, {
                use #support::ProbeDefaults as _;
                <#support::Probe<#outer>>::IS_BOX
            }>
        }
    })
}

/// The event's generics, with the bounds under which it is an `Event`.
fn event_generics(event: &Event<'_>) -> Generics {
    let seh = &event.seh;
    let mut generics = event.input.generics.clone();
    let bounds = &mut generics.make_where_clause().predicates;
    if event.is_generic() {
        bounds.push(parse_quote!(Self: 'static));
    }
    for field in event.fields().filter(|field| event.is_open(field.ty)) {
        if field.attrs.parent.is_some() {
            let (ty, _) = field.unboxed();
            bounds.push(parse_quote!(#ty: #seh::Event));
        }
        bounds.extend(tags::bound(event, field));
    }
    generics
}

/// The event's type, with its parameters.
fn self_type(event: &Event<'_>) -> TokenStream {
    let (ident, (_, arguments, _)) = (&event.input.ident, event.input.generics.split_for_impl());
    quote!(#ident #arguments)
}

/// The event's parameters and `where` clause, for an item in which `Self` is not the event.
fn free_generics(event: &Event<'_>) -> (TokenStream, TokenStream) {
    let (params, _, bounds) = event.input.generics.split_for_impl();
    let ty = self_type(event);
    (substitute(&params, "Self", &ty), substitute(&bounds, "Self", &ty))
}

/// A trait's name for an impl's header. If the compiler sees that a derive wrote it, it answers
/// each unmet bound with the advice to implement the trait by hand.
fn trait_as_if_by_hand(
    event: &Event<'_>,
    path: &TokenStream,
    arguments: &TokenStream,
) -> TokenStream {
    let (seh, span) = (&event.seh, event.input.ident.span());
    // A relative path may depend on its span, as `$crate` does, and lints would try to shorten it.
    if seh.leading_colon.is_none() {
        return quote!(#seh::#path<#arguments>);
    }
    let path = respan(&quote!(#seh::#path), |_| span);
    quote_spanned!(span=> #path<#arguments>)
}

/// Statements about each field of `self`. `visit` gets a field and an expression that borrows it;
/// in an enum, `enter` gets the variant's name first.
fn for_each_field(
    event: &Event<'_>,
    enter: impl Fn(&str) -> Option<TokenStream>,
    visit: impl Fn(&Field<'_>, TokenStream) -> Option<TokenStream>,
) -> TokenStream {
    if let [Variant { ident: None, fields }] = &event.variants[..] {
        let statements = fields.iter().filter_map(|field| {
            let member = &field.member;
            visit(field, quote!(&self.#member))
        });
        return statements.collect();
    }
    let mut has_statements = false;
    let mut arms = TokenStream::new();
    for Variant { ident, fields } in &event.variants {
        let mut patterns = Vec::new();
        let mut statements = Vec::from_iter(ident.and_then(|ident| enter(&name_of(ident))));
        for (index, field) in fields.iter().enumerate() {
            let (member, binding) = (&field.member, format_ident!("__field{index}"));
            if let Some(statement) = visit(field, quote!(#binding)) {
                patterns.push(quote!(#member: #binding));
                statements.push(statement);
            }
        }
        has_statements |= !statements.is_empty();
        arms.extend(quote!(Self::#ident { #(#patterns,)* .. } => { #(#statements)* }));
    }
    if has_statements { quote!(match self { #arms }) } else { TokenStream::new() }
}

/// A method, or nothing if its body is empty: the trait's default then serves, at no build cost.
fn method_unless_empty(signature: &TokenStream, body: &TokenStream) -> Option<TokenStream> {
    (!body.is_empty()).then(|| quote!(#[inline] #signature { #body }))
}
