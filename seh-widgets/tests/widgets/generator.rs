//! The `seh-widgets` command.

use std::fs;
use std::process::Command;

use tempfile::TempDir;

/// The generator's output, compiled here together with its own test.
#[path = "generated/user_list.rs"]
#[expect(unreachable_pub, reason = "written for a library")]
mod user_list;

struct Package(TempDir);

impl Package {
    fn with(files: &[(&str, &str)]) -> Self {
        let directory = tempfile::tempdir().unwrap();
        for (path, text) in files {
            let path = directory.path().join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        Self(directory)
    }

    fn generate(&self, name: &str) -> Result<(), String> {
        let mut command = Command::new(env!("CARGO_BIN_EXE_seh-widgets"));
        let output = command.args(["new", name]).current_dir(&self.0).output().unwrap();
        if output.status.success() {
            Ok(())
        } else {
            Err(String::from_utf8(output.stderr).unwrap())
        }
    }

    fn read(&self, path: &str) -> String {
        fs::read_to_string(self.0.path().join(path)).unwrap()
    }

    fn sources(&self) -> usize {
        fs::read_dir(self.0.path().join("src")).unwrap().count()
    }
}

#[test]
fn writes_the_widget_that_is_compiled_here_and_its_modules() {
    for name in ["admin::people::UserList", "admin/people/user_list", "Admin::People::user-list"] {
        let package = Package::with(&[("src/lib.rs", "")]);
        package.generate(name).unwrap();
        assert_eq!(
            package.read("src/admin/people/user_list.rs"),
            include_str!("generated/user_list.rs")
        );
        let modules =
            ["src/lib.rs", "src/admin.rs", "src/admin/people.rs"].map(|path| package.read(path));
        assert_eq!(modules, ["pub mod admin;\n", "pub mod people;\n", "pub mod user_list;\n"]);
    }
}

#[test]
fn extends_existing_modules_in_their_own_style() {
    let main = "\u{feff}pub(crate) mod admin; // Pages.\nfn main() {}\n";
    let package =
        Package::with(&[("src/main.rs", main), ("src/admin/mod.rs", "// mod users;\r\n// End")]);
    package.generate("admin::Users").unwrap();
    assert_eq!(package.read("src/main.rs"), main);
    assert_eq!(package.read("src/admin/mod.rs"), "// mod users;\r\n// End\r\npub mod users;\r\n");
}

#[test]
fn never_overwrites() {
    let package = Package::with(&[
        ("src/lib.rs", "mod c {}"),
        ("src/a.rs", "mine"),
        ("src/b/mod.rs", "mine"),
    ]);
    for (name, reason) in [
        ("A", "already exists"),
        ("B", "already exists"),
        ("c::D", "inline module"),
        ("a::D", "cannot parse"),
    ] {
        assert!(package.generate(name).unwrap_err().contains(reason), "{name}");
    }
    assert_eq!(
        ["src/lib.rs", "src/a.rs", "src/b/mod.rs"].map(|path| package.read(path)),
        ["mod c {}", "mine", "mine"]
    );
    assert_eq!(package.sources(), 3);
}

#[test]
fn refuses_names_that_would_not_compile_or_would_leave_the_package() {
    let package = Package::with(&[("src/lib.rs", "")]);
    for name in [
        "", "../Up", "/Root", "a::", "9Lives", "a b", "type::A", "Self", "Main", "View",
        "a::Click", "Naïve",
    ] {
        assert!(package.generate(name).unwrap_err().starts_with("error: "), "{name}");
    }
    assert_eq!((package.sources(), package.read("src/lib.rs")), (1, String::new()));
    assert!(
        Package::with(&[]).generate("A").unwrap_err().contains("run this in a package's directory")
    );
}
