//! Works out every change to a package's modules before any is made.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

pub(crate) enum Step {
    Create { file: PathBuf, text: String },
    Append { file: PathBuf, text: String },
}

/// The steps that put `source` at the module path `modules`.
pub(crate) fn plan(src: &Path, modules: &[String], source: String) -> Result<Vec<Step>, String> {
    let root =
        ["lib.rs", "main.rs"].map(|root| src.join(root)).into_iter().find(|root| root.exists());
    let root =
        root.ok_or("there is no src/lib.rs or src/main.rs: run this in a package's directory")?;

    let mut steps = Vec::new();
    let (mut directory, mut parent) = (src.to_owned(), root);
    for (depth, module) in modules.iter().enumerate() {
        let (flat, nested) =
            (directory.join(format!("{module}.rs")), directory.join(module).join("mod.rs"));
        let existing = [&flat, &nested].into_iter().find(|file| file.symlink_metadata().is_ok());
        if let Some(existing) = existing.filter(|_| depth + 1 == modules.len()) {
            return Err(format!("{} already exists, so nothing was written", existing.display()));
        }
        let next = existing.unwrap_or(&flat).clone();
        steps.extend(declare(parent, module)?);
        (directory, parent) = (directory.join(module), next);
    }
    steps.push(Step::Create { file: parent, text: source });
    // Innermost first, so that a failure leaves no declaration without its file.
    steps.reverse();
    Ok(steps)
}

fn declare(file: PathBuf, module: &str) -> Result<Option<Step>, String> {
    let source = match fs::read_to_string(&file) {
        Ok(source) => source,
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            return Ok(Some(Step::Create { file, text: format!("pub mod {module};\n") }));
        }
        Err(error) => return Err(format!("cannot read {}: {error}", file.display())),
    };
    let items = syn::parse_file(&source).map(|parsed| parsed.items);
    let items = items.map_err(|error| format!("cannot parse {}: {error}", file.display()))?;
    let declared = items.into_iter().find_map(|item| match item {
        syn::Item::Mod(declared) if declared.ident == module => Some(declared),
        _ => None,
    });
    match declared {
        Some(declared) if declared.content.is_some() => {
            Err(format!("`{module}` is an inline module in {}: move it to a file", file.display()))
        }
        Some(_) => Ok(None),
        None => {
            let newline = if source.contains("\r\n") { "\r\n" } else { "\n" };
            let gap = if source.is_empty() || source.ends_with('\n') { "" } else { newline };
            Ok(Some(Step::Append { file, text: format!("{gap}pub mod {module};{newline}") }))
        }
    }
}

impl Step {
    /// Makes the change, and returns a line that reports it.
    pub(crate) fn apply(&self) -> Result<String, String> {
        let (Self::Create { file, text } | Self::Append { file, text }) = self;
        let (verb, opened) = match self {
            Self::Create { .. } => {
                let directory = file.parent().map_or(Ok(()), fs::create_dir_all);
                ("created", directory.and_then(|()| File::create_new(file)))
            }
            Self::Append { .. } => ("extended", File::options().append(true).open(file)),
        };
        match opened.and_then(|mut opened| opened.write_all(text.as_bytes())) {
            Ok(()) => Ok(format!("{verb} {}\n", file.display())),
            Err(error) => Err(format!("cannot write {}: {error}", file.display())),
        }
    }
}
