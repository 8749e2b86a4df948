//! Runs the examples as programs. The rules of each game are tested beside its source.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::LazyLock;

const EXAMPLES: [&str; 3] = ["epic_battle", "fireball", "org_chart"];

/// `cargo test` makes no program of an example that has tests, so ask for them. With the same
/// folder and the whole workspace's features, their dependencies are already built.
static PROGRAMS: LazyLock<BTreeMap<String, PathBuf>> = LazyLock::new(|| {
    let build = Command::new(env!("CARGO"))
        .args(["build", "--workspace", "--message-format=json-render-diagnostics", "--target-dir"])
        .arg(Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap())
        .args(EXAMPLES.map(|name| format!("--example={name}")))
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .output()
        .unwrap();
    let program = |line| {
        let message: serde_json::Value = serde_json::from_str(line).ok()?;
        Some((message["target"]["name"].as_str()?.into(), message["executable"].as_str()?.into()))
    };
    success(build).lines().filter_map(program).collect()
});

fn example(name: &str, arguments: &[&str]) -> Command {
    let mut command = Command::new(&PROGRAMS[name]);
    command.args(arguments).env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE");
    command
}

#[track_caller]
fn success(output: Output) -> String {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// The complaint of a program that ended with `code` and printed nothing else.
#[track_caller]
fn failure(output: Output, code: i32) -> String {
    let complaint = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(code), "{complaint}");
    assert_eq!(output.stdout, b"");
    complaint
}

#[track_caller]
fn run(name: &str, arguments: &[&str]) -> String {
    success(example(name, arguments).output().unwrap())
}

#[track_caller]
fn assert_usage(name: &str, mistakes: &[&[&str]]) {
    let usage = format!("usage: {name}");
    assert!(run(name, &["--help"]).starts_with(&usage));
    for arguments in mistakes {
        let complaint = failure(example(name, arguments).output().unwrap(), 2);
        assert!(complaint.contains(&usage), "{arguments:?}: {complaint}");
    }
}

#[track_caller]
fn assert_quiet_on_a_closed_pipe(name: &str, arguments: &[&str]) {
    let (reader, writer) = io::pipe().unwrap();
    drop(reader);
    let output = example(name, arguments).stdout(writer).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    assert!(output.status.success());
}

/// The seed that a game printed on its first line.
fn printed_seed(output: &str) -> &str {
    output.lines().next().unwrap().rsplit(' ').next().unwrap()
}

#[test]
fn fireball_counts_to_four() {
    assert_eq!(run("fireball", &[]), "1\n2\n3\n4\n");
}

#[test]
fn org_chart_handles_each_complaint() {
    let expected = "\
Intern complains about the coffee.
  Lead promises to pass it on.
  Manager descales the machine.
Engineer complains about the coffee.
  Manager descales the machine.
Accountant complains about parking.
  Manager has no answer.
  Director forms a committee on parking.
Engineer complains about slow builds.
  Manager asks for a build server.
  Director pays 3000 for a build server, which leaves 2000.
  Manager closes the complaint.
Intern complains about slow builds.
  Lead promises to pass it on.
  Manager asks for a build server.
  Director cannot find 3000 for a build server.
  Director forms a committee on slow builds.
";
    assert_eq!(run("org_chart", &[]), expected);
    assert_quiet_on_a_closed_pipe("org_chart", &[]);
}

mod epic_battle {
    use super::*;

    const NAME: &str = "epic_battle";

    #[test]
    fn fights_two_battles_to_the_death() {
        for seed in (0..30).chain([u64::MAX]) {
            let story = run(NAME, &["--seed", &seed.to_string()]);
            assert_eq!(story.matches("has 0 hp").count(), 2, "{story}");
            assert_eq!(story.matches(" dies, and ").count(), 2, "{story}");
        }
    }

    #[test]
    fn prints_a_random_seed_that_replays() {
        let story = run(NAME, &[]);
        assert_eq!(run(NAME, &["--seed", printed_seed(&story)]), story);
        assert_ne!(printed_seed(&run(NAME, &[])), printed_seed(&story));
    }

    #[test]
    fn a_seed_means_the_same_on_every_platform() {
        let story = run(NAME, &["--seed", "1"]);
        let blows = story.lines().filter_map(|line| line.strip_prefix("  A blow of "));
        let blows: Vec<_> = blows.filter_map(|rest| rest.split(' ').next()).collect();
        assert_eq!(blows.join(" "), "24 10 6 26 11 22 3 8 19 17");
    }

    #[test]
    fn explain_adds_the_trace_and_changes_nothing() {
        let explained = run(NAME, &["--seed", "1", "--explain"]);
        for expected in ["ShieldOfTheAncients::absorb", "reduction 0 -> 12", "victim: Jim"] {
            assert!(explained.contains(expected), "no {expected:?} in {explained}");
        }
        let mut lines = explained.lines();
        assert!(run(NAME, &["--seed", "1"]).lines().all(|told| lines.any(|line| line == told)));
    }

    #[test]
    fn is_plain_when_piped_or_under_no_color() {
        let coloured = |variables: &[&str]| {
            let variables = variables.iter().map(|name| (name, "1"));
            success(example(NAME, &[]).envs(variables).output().unwrap()).contains('\x1b')
        };
        assert!(!coloured(&[]));
        assert!(coloured(&["CLICOLOR_FORCE"]));
        assert!(!coloured(&["CLICOLOR_FORCE", "NO_COLOR"]));
    }

    #[test]
    fn a_bad_argument_gets_the_usage() {
        let mistakes: [&[&str]; 5] =
            [&["--seed"], &["--seed", "x"], &["--seed", "-1"], &["--sed", "1"], &["7"]];
        assert_usage(NAME, &mistakes);
    }

    #[test]
    fn a_closed_pipe_ends_it_quietly() {
        assert_quiet_on_a_closed_pipe(NAME, &["--explain"]);
    }
}
