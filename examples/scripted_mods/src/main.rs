//! A small fight whose cards come from a folder of mods. The README says how to write a mod.

mod fight;
mod mods;
mod rules;
mod script;

use std::env;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use fight::Fight;

const USAGE: &str = "usage: scripted_mods [MODS_FOLDER [SAVE_FILE]]";

fn main() -> ExitCode {
    let arguments = Vec::from_iter(env::args_os().skip(1).map(PathBuf::from));
    let played = match arguments.as_slice() {
        [] => play(&Path::new(env!("CARGO_MANIFEST_DIR")).join("mods"), None),
        [first, ..] if first.to_string_lossy().starts_with('-') => Err(USAGE.into()),
        [folder] => play(folder, None),
        [folder, save] => play(folder, Some(save)),
        _ => Err(USAGE.into()),
    };
    if let Err(error) = played {
        eprintln!("error: {error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

/// Plays the whole fight or, with a save file, its next round.
fn play(folder: &Path, save: Option<&Path>) -> seh::Result {
    let (mods, scripts) = mods::load(folder)?;
    let mut fight = match save {
        Some(path) if path.exists() => Fight::resume(path, &mods, scripts)?,
        _ => Fight::new(mods, scripts),
    };
    while fight.result().is_none() {
        fight.play_round()?;
        if let Some(path) = save {
            fight.save(path)?;
            break;
        }
    }
    if let Some(result) = fight.result() {
        println!("\n{result}");
    }
    Ok(())
}
