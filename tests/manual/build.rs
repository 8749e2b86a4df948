//! Joins the Rust blocks of each page into one doctest, for the pages that read as one program.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

const DOCS: &str = "../../docs";

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed={DOCS}");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    for entry in fs::read_dir(DOCS)? {
        let entry = entry?;
        if entry.path().extension().is_some_and(|extension| extension == "md") {
            fs::write(out.join(entry.file_name()), program(&entry.path())?)?;
        }
    }
    Ok(())
}

fn program(page: &Path) -> io::Result<String> {
    // A crate of its own, so that its catalogue holds no other page's events.
    let mut program = String::from("```standalone_crate\nfn main() -> seh::Result {\n");
    let mut in_rust = false;
    for line in fs::read_to_string(page)?.lines() {
        if let Some(language) = line.strip_prefix("```") {
            in_rust = language.starts_with("rust");
        } else if in_rust {
            program.extend([line, "\n"]);
        }
    }
    Ok(program + "Ok(())\n}\n```\n")
}
