//! Small questions about the user's syntax, and small changes to it.

use proc_macro2::{Group, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{
    Attribute, Expr, GenericArgument, Generics, Ident, Lifetime, Path, PathArguments, PathSegment,
    Type, TypeParamBound,
};

/// A span for generated code: errors in it point at `tokens`, yet lints know it for a macro's.
pub(crate) fn at(tokens: &impl ToTokens) -> Span {
    Span::call_site().located_at(tokens.span())
}

/// The name without any `r#`.
pub(crate) fn name_of(ident: &Ident) -> String {
    ident.unraw().to_string()
}

/// The tokens as a person would write a type or a path.
pub(crate) fn written(tokens: &impl ToTokens) -> String {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut text = String::new();
    for piece in tokens.to_token_stream().to_string().split_whitespace() {
        if text.ends_with([',', ';']) || (text.ends_with(is_word) && piece.starts_with(is_word)) {
            text.push(' ');
        }
        text.push_str(piece);
    }
    text.replace("r#", "")
}

/// Looks through parentheses, and the invisible ones that `macro_rules!` adds.
pub(crate) fn bare_type(ty: &Type) -> &Type {
    match ty {
        Type::Group(group) => bare_type(&group.elem),
        Type::Paren(paren) => bare_type(&paren.elem),
        _ => ty,
    }
}

/// As [`bare_type`].
pub(crate) fn bare_expr(expr: &Expr) -> &Expr {
    match expr {
        Expr::Group(group) => bare_expr(&group.expr),
        Expr::Paren(paren) => bare_expr(&paren.expr),
        _ => expr,
    }
}

/// The `Vec<T>` of `std::vec::Vec<T>`.
pub(crate) fn last_segment(ty: &Type) -> Option<&PathSegment> {
    match bare_type(ty) {
        Type::Path(ty) => ty.path.segments.last(),
        _ => None,
    }
}

/// The type arguments of `ty`, if it has one of these names.
pub(crate) fn arguments_of<'a>(ty: &'a Type, names: &[&str]) -> Option<Vec<&'a Type>> {
    let segment = last_segment(ty).filter(|last| names.iter().any(|name| last.ident == name))?;
    let PathArguments::AngleBracketed(list) = &segment.arguments else { return None };
    let types = list.args.iter().filter_map(|argument| match argument {
        GenericArgument::Type(ty) => Some(ty),
        _ => None,
    });
    Some(types.collect())
}

/// `ty` with `'static` for each lifetime that it elides, as in `Named<'_>` and `Said<&str>`. Those
/// of a `fn(&T)` or an `Fn(&T)` belong to that function, and stay.
pub(crate) fn with_static_lifetimes(ty: &Type) -> Type {
    fn name(lifetime: &mut Lifetime) {
        if lifetime.ident == "_" {
            *lifetime = Lifetime::new("'static", at(lifetime));
        }
    }
    fn visit_path(path: &mut Path) {
        for segment in &mut path.segments {
            let PathArguments::AngleBracketed(list) = &mut segment.arguments else { continue };
            for argument in &mut list.args {
                match argument {
                    GenericArgument::Lifetime(lifetime) => name(lifetime),
                    GenericArgument::Type(ty) => visit(ty),
                    GenericArgument::AssocType(binding) => visit(&mut binding.ty),
                    _ => {}
                }
            }
        }
    }
    fn visit(ty: &mut Type) {
        match ty {
            Type::Array(array) => visit(&mut array.elem),
            Type::Group(group) => visit(&mut group.elem),
            Type::Paren(paren) => visit(&mut paren.elem),
            Type::Slice(slice) => visit(&mut slice.elem),
            Type::Tuple(tuple) => tuple.elems.iter_mut().for_each(visit),
            Type::Path(ty) => visit_path(&mut ty.path),
            Type::Reference(reference) => {
                let elided = Lifetime::new("'_", at(&reference.and_token));
                name(reference.lifetime.get_or_insert(elided));
                visit(&mut reference.elem);
            }
            Type::TraitObject(object) => object.bounds.iter_mut().for_each(|bound| match bound {
                TypeParamBound::Lifetime(lifetime) => name(lifetime),
                TypeParamBound::Trait(bound) => visit_path(&mut bound.path),
                _ => {}
            }),
            _ => {}
        }
    }
    let mut ty = ty.clone();
    visit(&mut ty);
    ty
}

/// The first identifier, at any depth, that `wanted` accepts.
pub(crate) fn find_ident(
    tokens: &impl ToTokens,
    wanted: &impl Fn(&Ident) -> bool,
) -> Option<Ident> {
    tokens.to_token_stream().into_iter().find_map(|token| match token {
        TokenTree::Ident(ident) => wanted(&ident).then_some(ident),
        TokenTree::Group(group) => find_ident(&group.stream(), wanted),
        _ => None,
    })
}

/// Whether what `tokens` mean depends on a generic parameter, or on `Self`.
pub(crate) fn depends_on(tokens: &impl ToTokens, generics: &Generics) -> bool {
    let is_parameter = |ident: &Ident| {
        ident == "Self"
            || generics.type_params().any(|param| param.ident == *ident)
            || generics.const_params().any(|param| param.ident == *ident)
            || generics.lifetimes().any(|param| param.lifetime.ident == *ident)
    };
    find_ident(tokens, &is_parameter).is_some()
}

/// The brackets of `group`, around other tokens.
pub(crate) fn refilled(group: &Group, tokens: TokenStream) -> Group {
    let mut refilled = Group::new(group.delimiter(), tokens);
    refilled.set_span(group.span());
    refilled
}

/// Passes each token, at any depth, through `edit`, along with the token before it.
pub(crate) fn rewrite(
    tokens: &impl ToTokens,
    edit: &mut impl FnMut(Option<&TokenTree>, &TokenTree) -> Option<TokenStream>,
) -> TokenStream {
    let mut output = TokenStream::new();
    let mut previous = None;
    for token in tokens.to_token_stream() {
        output.extend(match &token {
            TokenTree::Group(group) => {
                refilled(group, rewrite(&group.stream(), edit)).into_token_stream()
            }
            _ => edit(previous.as_ref(), &token).unwrap_or_else(|| token.to_token_stream()),
        });
        previous = Some(token);
    }
    output
}

/// Writes `ty` wherever `tokens` have the type called `name`.
pub(crate) fn substitute(tokens: &impl ToTokens, name: &str, ty: &impl ToTokens) -> TokenStream {
    rewrite(tokens, &mut |_, token| {
        matches!(token, TokenTree::Ident(ident) if ident == name).then(|| ty.to_token_stream())
    })
}

/// Changes the span of every token.
pub(crate) fn respan(tokens: &impl ToTokens, change: impl Fn(Span) -> Span) -> TokenStream {
    rewrite(tokens, &mut |_, token| {
        let mut token = token.clone();
        token.set_span(change(token.span()));
        Some(token.into())
    })
}

/// The hidden module, for a call whose errors are to point at `span` and nowhere else.
pub(crate) fn support_at(seh: &Path, span: Span) -> TokenStream {
    respan(&quote!(#seh::__private), |own| own.located_at(span))
}

/// Declares `alias` as `ty`, if the const function `check` accepts it. If not, the compiler reports
/// that once, and keeps quiet about every use of the alias. Rustdoc gets the plain type, to show.
pub(crate) fn checked_alias(
    alias: &impl ToTokens,
    ty: &impl ToTokens,
    check: &TokenStream,
    seh: &Path,
) -> [TokenStream; 2] {
    let support = support_at(seh, at(ty));
    let checked = quote_spanned!(at(ty)=> #support::Checked<#ty, { #support::#check::<#ty>() }>);
    [quote!(#[cfg(not(doc))] type #alias = #checked;), quote!(#[cfg(doc)] type #alias = #ty;)]
}

/// A closure takes its parameters' types from an `Fn` bound only, which has no message of its own.
pub(crate) fn is_closure(function: &Expr) -> bool {
    matches!(bare_expr(function), Expr::Closure(_))
}

/// How many parameters `function` has, if it is a closure.
pub(crate) fn closure_arity(function: &Expr) -> Option<usize> {
    let Expr::Closure(closure) = bare_expr(function) else { return None };
    Some(closure.inputs.len())
}

/// What `item` allows in its `attrs`, for generated code that repeats its bounds and closures.
///
/// A crate may forbid any lint, so nothing is allowed that the item gives no cause for.
pub(crate) fn lint_levels(attrs: &[Attribute], item: &impl ToTokens) -> TokenStream {
    let allowed = (attrs.iter())
        .filter(|attr| attr.path().is_ident("allow") || attr.path().is_ident("expect"))
        .filter_map(|attr| Some(&attr.meta.require_list().ok()?.tokens))
        .map(|lints| respan(lints, |own| own.resolved_at(Span::call_site())));
    let deprecated = has_deprecation(item.to_token_stream()).then(|| quote!(#[allow(deprecated)]));
    quote!(#deprecated #(#[allow(#allowed)])*)
}

/// Whether an attribute at any depth deprecates something, or allows the use of what is deprecated.
fn has_deprecation(tokens: TokenStream) -> bool {
    let mut follows_hash = false;
    tokens.into_iter().any(|token| {
        let is_attribute = follows_hash;
        follows_hash = matches!(&token, TokenTree::Punct(mark) if mark.as_char() == '#');
        let TokenTree::Group(group) = token else { return false };
        let mentions = |name: &str| find_ident(&group, &|ident| ident == name).is_some();
        if is_attribute {
            mentions("deprecated") && !["forbid", "deny", "warn"].into_iter().any(mentions)
        } else {
            has_deprecation(group.stream())
        }
    })
}
