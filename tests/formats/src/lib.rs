//! Saves in each serde format that the manual lists.

#![cfg(test)]

mod damage;
mod data_files;
mod format;
mod game;
mod round_trip;
mod table;
