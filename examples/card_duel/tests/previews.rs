//! A preview gives a move's story and its reasons, and changes nothing.

use super::*;
use crate::command::Command;
use crate::deck::Card::*;
use crate::moves::Move::{Attack, Play};
use crate::{preview, terminal};

#[test]
fn an_attack_is_explained_and_then_goes_as_shown() {
    let mut game = Game::with(&[Scholar, Captain], &[]);
    game.cast(Frenzy, R1);
    let shown = preview::tell(&game, Attack(R1, BLUE)).unwrap();
    assert_eq!(shown[2], "  Scholar r1 deals 6: 2 base, +1 Captain, +3 Frenzy.");
    assert_eq!(game.must(Attack(R1, BLUE)), [&*shown[1], &*shown[3]]);
    assert_eq!(game.lives(), [20, 20 - 6]);
}

#[test]
fn a_spell_is_explained_and_spends_no_shield() {
    let mut game = Game::with(&[Pyromancer], &[Squire]);
    game.give(Fireball);
    let expected = [
        "If you make that move:",
        "Red plays Fireball on Squire b1.",
        "  The spell deals 5: 4 base, +1 Pyromancer.",
        "  Squire b1 takes 0 damage, with 5 prevented.",
    ];
    for _ in 0..2 {
        assert_eq!(preview::tell(&game, Play(Fireball, Some(B1))).unwrap(), expected);
    }
}

#[test]
fn a_preview_stops_at_a_question_and_shows_no_hidden_card() {
    let mut game = Game::with(&[], &[]);
    game.give(Scout);
    let shown = preview::tell(&game, Play(Scout, None)).unwrap();
    assert_eq!(shown[1..], ["Red plays Scout on r1.", "  Then Red must choose."]);
}

#[test]
fn the_terminal_says_why_a_move_would_be_refused() {
    let (mut game, mut out) = (Game::with(&[Scholar], &[Sentinel]), Vec::new());
    terminal::play(&mut game, Some(Red), &mut &b"Preview attack r1 blue\n"[..], &mut out).unwrap();
    let out = String::from_utf8(out).unwrap();
    assert!(out.contains("That would be refused: the Sentinel bars the way."), "{out}");
}

#[test]
fn only_a_move_can_be_previewed_and_not_during_a_question() {
    for line in ["preview", "preview quit", "preview save x"] {
        assert!(Command::parse(line.as_bytes(), &[]).unwrap_err().starts_with("name a move"));
    }
    assert!(Command::parse(b"preview end", &["yes".into()]).unwrap_err().contains("not an answer"));
}
