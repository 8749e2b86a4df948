//! Reads a folder of mods. Each mod is a folder with a `cards.json` and any number of scripts.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::{fs, io};

use seh::AnyListener;
use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::rules::{Arena, Fighter};
use crate::script::Scripts;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Card {
    pub(crate) name: String,
    pub(crate) holder: Fighter,
    pub(crate) effects: Vec<AnyListener<Arena>>,
}

pub(crate) struct Mod {
    pub(crate) name: String,
    pub(crate) cards: Vec<Card>,
}

pub(crate) fn load(folder: &Path) -> seh::Result<(Vec<Mod>, Scripts)> {
    let (mut mods, mut scripts) = (Vec::new(), Scripts::new());
    for (name, path) in entries(folder).map_err(at(folder))? {
        if !path.is_dir() {
            continue;
        }
        for (file, path) in entries(&path).map_err(at(&path))? {
            if file.ends_with(".rhai") {
                scripts.add(format!("{name}/{file}"), &read_text(&path)?);
            }
        }
        mods.push(Mod { name, cards: read_json(&path.join("cards.json"))? });
    }
    Ok((mods, scripts))
}

/// What a folder holds, without hidden files. It is sorted, so every machine plays the same fight.
fn entries(folder: &Path) -> io::Result<Vec<(String, PathBuf)>> {
    let mut entries = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        entries.push((entry.file_name().to_string_lossy().into_owned(), entry.path()));
    }
    entries.retain(|(name, _)| !name.starts_with('.'));
    entries.sort();
    Ok(entries)
}

pub(crate) fn read_json<T: DeserializeOwned>(path: &Path) -> seh::Result<T> {
    Ok(serde_json::from_str(&read_text(path)?).map_err(at(path))?)
}

fn read_text(path: &Path) -> seh::Result<String> {
    let text = fs::read_to_string(path).map_err(at(path))?;
    // Some Windows editors start a file with a byte order mark.
    Ok(text.trim_start_matches('\u{feff}').to_owned())
}

/// Puts a file's name in front of an error.
pub(crate) fn at<E: Display>(path: &Path) -> impl Fn(E) -> String {
    move |error| format!("{}: {error}", path.display())
}
