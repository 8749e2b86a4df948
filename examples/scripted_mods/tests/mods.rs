//! Adds mods to the built program, as a player would.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use tempfile::{TempDir, tempdir};

const SHIPPED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/mods");

fn run(arguments: &[&Path]) -> Output {
    Command::new(env!("CARGO_BIN_EXE_scripted_mods")).args(arguments).output().unwrap()
}

fn play(arguments: &[&Path]) -> String {
    let output = run(arguments);
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

/// A folder with the one mod `frost`.
fn frost(cards: &str, script: &str) -> TempDir {
    let mods = tempdir().unwrap();
    fs::create_dir(mods.path().join("frost")).unwrap();
    fs::write(mods.path().join("frost/cards.json"), cards).unwrap();
    fs::write(mods.path().join("frost/chill.rhai"), script).unwrap();
    mods
}

fn card(hook: &str) -> String {
    let effect = format!(r#"{{"Script": {{"file": "frost/chill.rhai", "at": "{hook}"}}}}"#);
    format!(r#"[{{"name": "Chill", "holder": "ogre", "effects": [{effect}]}}]"#)
}

#[track_caller]
fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "no `{part}` in:\n{text}");
}

#[test]
fn the_shipped_fight_lists_effects_and_explains_strength() {
    let log = play(&[]);
    assert_has(&log, "Hero: 30 health [Weapon +3, berserk/rage.rhai, berserk/reckless.rhai]");
    assert_has(&log, "Hero strikes: base 5, 8 with Sword, 16 with Berserk\nOgre loses 14 health");
    assert_has(&log, "Hero loses 6 health");
    assert!(log.ends_with("Hero wins\n"));
}

#[test]
fn the_mod_in_the_readme_works_without_recompiling() {
    let readme = include_str!("../README.md");
    let block = |fence| readme.split_once(fence).unwrap().1.split_once("```").unwrap().0;
    let mods = frost(block("```json"), block("```rhai"));
    assert_has(&play(&[mods.path()]), "Ogre strikes: base 5, 3 with Chill\nHero loses 3 health");
}

#[test]
fn a_faulty_script_is_switched_off_and_changes_nothing() {
    let faults = [
        ("let = 1;", "Syntax error"),
        ("throw \"ice\";", "ice"),
        ("event.amuont = 1;", "amuont"),
        ("print(event.amuont);", "amuont"),
        ("event.FIELD = \"many\";", "string"),
        ("loop {}", "Too many operations"),
        ("loop { try { loop {} } catch {} }", "Too many operations"),
        ("let a = [1]; loop { a[0]; }", "Too many operations"),
        ("let a = [1]; 0; loop { a[0]; }", "Too many operations"),
        ("let a = [1]; 0; 0; loop { a[0]; }", "Too many operations"),
        ("let a = [1]; 0; 0; 0; loop { a[0]; }", "Too many operations"),
        ("fn f() { f() } f();", "Stack overflow"),
        ("let s = \"a\"; loop { s += s; }", "too large"),
        ("sleep(1);", "may not sleep"),
        ("import \"chill\";", "import"),
    ];
    let unmodded = play(&[tempdir().unwrap().path()]);
    let hits = |log: &str| log.lines().filter(|line| line.contains("loses")).collect::<String>();
    for (hook, field) in [("Strength.Add", "value"), ("Damage.Modify", "amount")] {
        for (fault, why) in faults {
            let script = format!("event.FIELD = 99;\n{fault}").replace("FIELD", field);
            let log = play(&[frost(&card(hook), &script).path()]);
            assert_eq!(log.matches("Switched off frost/chill.rhai: ").count(), 1, "{fault}\n{log}");
            assert_has(&log, why);
            assert_has(&log, "line 2,");
            assert_eq!(hits(&log), hits(&unmodded));
        }
    }
}

#[test]
fn a_wrong_word_in_a_card_is_named_with_its_file() {
    for (right, wrong) in [("Script", "Scrip"), ("Modify", "Modfy"), ("file", "path")] {
        let output = run(&[frost(&card("Damage.Modify").replace(right, wrong), "").path()]);
        assert!(!output.status.success());
        let error = String::from_utf8(output.stderr).unwrap();
        assert_has(&error, "cards.json");
        assert_has(&error, &format!("{wrong}`"));
    }
}

#[test]
fn a_fight_resumed_after_each_round_is_the_same_fight() {
    let (whole, folder) = (play(&[]), tempdir().unwrap());
    let save = folder.path().join("save.json");
    let rounds = whole.matches("Round").map(|_| play(&[Path::new(SHIPPED), &save]));
    assert_eq!(rounds.collect::<String>(), whole);
}

#[test]
fn a_save_loads_without_a_mod_that_has_gone() {
    let mods = frost(&card("Damage.Modify"), "event.amount += 2;");
    let save = mods.path().join("save.json");
    assert_has(&play(&[mods.path(), &save]), "Ogre loses 7 health");

    fs::remove_dir_all(mods.path().join("frost")).unwrap();
    let log = play(&[mods.path(), &save]);
    assert_has(&log, "The mod `frost` has gone");
    assert_has(&log, "Ogre: 33 health []");
    assert_has(&log, "Ogre loses 5 health");
}
