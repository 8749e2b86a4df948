//! Correct declarations for the cases to misuse.

#![allow(dead_code)]

use seh::prelude::*;

pub struct Arena;

impl World for Arena {
    type Target = usize;
}

pub struct Ocean;

impl World for Ocean {
    type Target = usize;
}

#[derive(Event)]
#[event(stages(Declare))]
pub struct Hostile(#[event(target)] pub usize);

#[derive(Event)]
#[event(world = Arena, stages(Modify, Apply))]
pub struct Damage(#[event(parent)] pub Hostile);

#[derive(Event)]
#[event(stages(Restore))]
pub struct Heal;

#[derive(Event)]
#[event(query, stages(Add))]
pub struct Speed(#[event(target)] pub usize);
