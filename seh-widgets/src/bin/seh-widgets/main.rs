//! The generator: `seh-widgets new admin::UserList` writes a widget and its test.

mod modules;
mod name;

use std::path::Path;
use std::process::ExitCode;

use self::name::WidgetName;

const USAGE: &str = "\
Writes a widget and its test into the package in the current directory.

Usage: seh-widgets new <NAME>

NAME is a type's name, after any modules: `admin::UserList` (or `admin/user_list`) becomes
src/admin/user_list.rs. Missing modules are created and declared. No file is overwritten.";

const DEPENDENCIES: &str = "\
The widget needs these dependencies, where <URL> is Seh's repository:
  cargo add seh seh-widgets --git <URL>
  cargo add maud serde --features serde/derive
  cargo add --dev seh-widgets --features testing --git <URL>";

fn main() -> ExitCode {
    let arguments = Vec::from_iter(std::env::args_os().skip(1));
    let arguments = Vec::from_iter(arguments.iter().map(|argument| argument.to_string_lossy()));
    let outcome = match Vec::from_iter(arguments.iter().map(|argument| &**argument))[..] {
        ["-h" | "--help" | "help"] | ["new", "-h" | "--help"] => Ok(USAGE.to_owned()),
        ["-V" | "--version"] => Ok(concat!("seh-widgets ", env!("CARGO_PKG_VERSION")).to_owned()),
        ["new", name] => generate(name),
        _ => {
            eprintln!("{USAGE}");
            return ExitCode::from(2);
        }
    };
    match outcome {
        Ok(report) => {
            println!("{report}");
            ExitCode::SUCCESS
        }
        Err(message) => {
            eprintln!("error: {message}");
            ExitCode::FAILURE
        }
    }
}

fn generate(name: &str) -> Result<String, String> {
    let name: WidgetName = name.parse()?;
    let source = include_str!("widget.rs.in")
        .replace("{{Type}}", &name.type_name())
        .replace("{{kind}}", &name.kind())
        .replace("{{id}}", &name.id());
    let mut report = String::new();
    for step in modules::plan(Path::new("src"), name.modules(), source)? {
        report += &step.apply()?;
    }
    Ok(format!("{report}\n{DEPENDENCIES}"))
}
