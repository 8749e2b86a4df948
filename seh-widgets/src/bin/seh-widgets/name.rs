//! Reads the name that was typed, and spells it as a type, a kind and a module path.

use std::str::FromStr;

use heck::{ToKebabCase, ToSnakeCase, ToUpperCamelCase};

const KEYWORDS: &str = "abstract as async await become box break const continue crate do dyn else \
    enum extern false final fn for gen if impl in let loop macro match mod move mut override priv \
    pub ref return self static struct super trait true try type typeof unsafe unsized use virtual \
    where while yield";
/// Modules that would be a crate root, or hide a crate that the widget needs.
const TAKEN_MODULES: &str = "bin core lib main maud seh seh_widgets serde std";
/// Types that the generated file uses.
const TAKEN_TYPES: &str =
    "App Click Deserialize Err Markup Node Ok Result Serialize Setup TestPage View Widget";

pub(crate) struct WidgetName {
    /// Never empty. The last is the widget's own.
    modules: Vec<String>,
}

impl FromStr for WidgetName {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let listed = |list: &str, word: &str| list.split(' ').any(|listed| listed == word);
        let mut modules = Vec::new();
        for part in text.trim().replace("::", "/").split(['/', '\\']) {
            let is_word = part.starts_with(|c: char| c.is_ascii_alphabetic())
                && part.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '_' | '-'));
            if !is_word || part.to_kebab_case().len() > 64 {
                return Err(format!(
                    "{text:?} is not a widget's name: each part starts with a letter, and has up \
                     to 64 ASCII letters, digits and `_`, as in `admin::UserList`"
                ));
            }
            let module = part.to_snake_case();
            if listed(KEYWORDS, &module) || (modules.is_empty() && listed(TAKEN_MODULES, &module)) {
                return Err(format!("a module cannot be called `{module}`: choose another name"));
            }
            modules.push(module);
        }
        let name = Self { modules };
        if listed(TAKEN_TYPES, &name.type_name()) {
            return Err(format!(
                "the widget's code uses `{}`: choose another name",
                name.type_name()
            ));
        }
        Ok(name)
    }
}

impl WidgetName {
    pub(crate) fn modules(&self) -> &[String] {
        &self.modules
    }

    pub(crate) fn type_name(&self) -> String {
        self.own().to_upper_camel_case()
    }

    pub(crate) fn kind(&self) -> String {
        self.modules.join("::")
    }

    pub(crate) fn id(&self) -> String {
        self.own().to_kebab_case()
    }

    fn own(&self) -> &str {
        &self.modules[self.modules.len() - 1]
    }
}
