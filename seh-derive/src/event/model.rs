//! An event as its declaration describes it.

use syn::{Data, DeriveInput, Fields, Ident, Member, Path, Type, parse_quote};

use super::attr::{self, FieldAttrs, Function, TypeAttrs};
use crate::report::Report;
use crate::syntax::{arguments_of, depends_on, name_of};

pub(super) struct Event<'a> {
    pub(super) input: &'a DeriveInput,
    pub(super) name: String,
    pub(super) seh: Path,
    pub(super) attrs: TypeAttrs,
    /// An enum's variants, or the one shape of a struct.
    pub(super) variants: Vec<Variant<'a>>,
    /// Whether an error was reported, so that the impls only have to exist.
    pub(super) is_stub: bool,
}

pub(super) struct Variant<'a> {
    /// `None` for a struct.
    pub(super) ident: Option<&'a Ident>,
    pub(super) fields: Vec<Field<'a>>,
}

pub(super) struct Field<'a> {
    pub(super) member: Member,
    pub(super) ty: &'a Type,
    pub(super) attrs: FieldAttrs,
}

impl<'a> Event<'a> {
    pub(super) fn new(input: &'a DeriveInput, report: &Report) -> Self {
        let mut attrs = TypeAttrs::parse(&input.attrs, report);
        let variants = match &input.data {
            Data::Struct(data) => vec![Variant::new(None, &data.fields, report)],
            Data::Enum(data) => (data.variants.iter())
                .map(|variant| {
                    attr::reject_on_variant(&variant.attrs, report);
                    Variant::new(Some(&variant.ident), &variant.fields, report)
                })
                .collect(),
            Data::Union(data) => {
                report.error(data.union_token, "a union cannot be an event: use an enum");
                Vec::new()
            }
        };
        let seh = attrs.seh.take().unwrap_or_else(|| parse_quote!(::seh));
        Self { input, name: name_of(&input.ident), seh, attrs, variants, is_stub: false }
    }

    pub(super) fn fields(&self) -> impl Iterator<Item = &Field<'a>> {
        self.variants.iter().flat_map(|variant| &variant.fields)
    }

    pub(super) fn parents(&self) -> impl Iterator<Item = &Field<'a>> {
        self.fields().filter(|field| field.attrs.parent.is_some())
    }

    /// Every guard and rule.
    pub(super) fn functions(&self) -> impl Iterator<Item = &Function> {
        let in_stages = self.attrs.stages.iter().flat_map(|stage| [&stage.guard, &stage.rule]);
        in_stages.chain([&self.attrs.start, &self.attrs.finish]).flatten()
    }

    pub(super) fn is_query(&self) -> bool {
        self.attrs.query.is_some()
    }

    pub(super) fn is_generic(&self) -> bool {
        !self.input.generics.params.is_empty()
    }

    /// Whether `ty` depends on the event's parameters, so that only a bound can vouch for it.
    pub(super) fn is_open(&self, ty: &Type) -> bool {
        depends_on(ty, &self.input.generics)
    }

    /// Keeps what other code may name, the stages and parents, and drops what could fail again.
    pub(super) fn reduce_to_stub(&mut self) {
        self.is_stub = true;
        self.attrs.aliases.clear();
        (self.attrs.start, self.attrs.finish) = (None, None);
        for stage in &mut self.attrs.stages {
            (stage.guard, stage.rule, stage.placement) = (None, None, None);
        }
        for field in self.variants.iter_mut().flat_map(|variant| &mut variant.fields) {
            (field.attrs.target, field.attrs.tag) = (None, None);
        }
    }
}

impl<'a> Variant<'a> {
    fn new(ident: Option<&'a Ident>, fields: &'a Fields, report: &Report) -> Self {
        let fields = fields.iter().zip(fields.members()).map(|(field, member)| Field {
            member,
            ty: &field.ty,
            attrs: FieldAttrs::parse(&field.attrs, report),
        });
        Self { ident, fields: fields.collect() }
    }
}

impl<'a> Field<'a> {
    /// The field's type without the boxes that are written around it, and their number.
    pub(super) fn unboxed(&self) -> (&'a Type, usize) {
        let (mut ty, mut boxes) = (self.ty, 0);
        while let Some(&[inner]) = arguments_of(ty, &["Box"]).as_deref() {
            (ty, boxes) = (inner, boxes + 1);
        }
        (ty, boxes)
    }

    pub(super) fn name(&self) -> String {
        match &self.member {
            Member::Named(ident) => name_of(ident),
            Member::Unnamed(index) => index.index.to_string(),
        }
    }
}
