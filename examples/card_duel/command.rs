//! What a person can type.

use std::path::PathBuf;

use crate::moves::Move;

pub(crate) const HELP: &str = "\
Bring the enemy hero to 0 life. A side that must draw from an empty deck loses.
Each turn you draw a card, and have one more mana than before, up to 8. A card
shows its (cost), and a minion its attack/health. Those marked * may attack.
When a card asks you something, type the number or the name of an option.

  play CARD [TARGET]    play squire, play fireball b2
  attack MINION TARGET  attack r1 b2, attack r1 blue
  end                   end your turn
  preview MOVE          say what a move would do, and why: preview attack r1 b2
  look                  show the table again
  cards                 list every card
  save [FILE]           save the game, by default to card_duel.json
  quit                  leave without saving";

#[derive(Debug, PartialEq)]
pub(crate) enum Command {
    Move(Move),
    Preview(Move),
    /// The index of an option.
    Answer(usize),
    Look,
    Cards,
    Save(PathBuf),
    Help,
    Quit,
}

impl Command {
    /// `None` for a blank line. `options` are the names of the answers, if a question is open.
    pub(crate) fn parse(line: &[u8], options: &[String]) -> Result<Option<Self>, String> {
        let line = str::from_utf8(line).ok().filter(|line| !line.contains('\0'));
        let line = line.ok_or("that is not UTF-8 text")?.trim_start_matches('\u{feff}').trim();
        if options.is_empty() {
            return Self::parse_words(line);
        }
        // A number may be typed as it is shown, with its full stop.
        let number = line.trim_end_matches('.').parse::<usize>().ok();
        let name = match line {
            "y" | "Y" => "yes",
            "n" | "N" => "no",
            name => name,
        };
        let is_meant =
            |&index: &usize| number == Some(index + 1) || options[index].eq_ignore_ascii_case(name);
        match ((0..options.len()).find(is_meant), Self::parse_words(line)) {
            (Some(index), _) => Ok(Some(Self::Answer(index))),
            (None, Ok(Some(Self::Move(_) | Self::Preview(_))) | Err(_)) => {
                Err(format!("{line:?} is not an answer; type a number from 1 to {}", options.len()))
            }
            (None, command) => command,
        }
    }

    fn parse_words(line: &str) -> Result<Option<Self>, String> {
        let words: Vec<_> = line.split_whitespace().collect();
        let (is_preview, words) = match &words[..] {
            [] => return Ok(None),
            [verb, rest @ ..] if verb.eq_ignore_ascii_case("preview") => (true, rest),
            words => (false, words),
        };
        let no_move = "name a move: preview attack r1 blue";
        let (verb, arguments) = words.split_first().ok_or(no_move)?;
        let command = match (&*verb.to_ascii_lowercase(), arguments) {
            ("play", [card]) => Self::Move(Move::Play(card.parse()?, None)),
            ("play", [card, place] | [card, "on", place]) => {
                Self::Move(Move::Play(card.parse()?, Some(place.parse()?)))
            }
            ("play", _) => return Err("name a card and any target: play fireball b2".into()),
            ("attack", [minion, enemy]) => {
                Self::Move(Move::Attack(minion.parse()?, enemy.parse()?))
            }
            ("attack", _) => return Err("name your minion and its target: attack r1 blue".into()),
            ("end", [] | ["turn"]) => Self::Move(Move::End),
            ("look", []) => Self::Look,
            ("cards", []) => Self::Cards,
            ("save", []) => Self::Save("card_duel.json".into()),
            // The rest of the line, as a file's name may have spaces.
            ("save", _) => Self::Save(line[verb.len()..].trim().trim_matches(['"', '\'']).into()),
            ("help" | "?", _) => Self::Help,
            ("quit" | "exit", []) => Self::Quit,
            _ => return Err(format!("{line:?} is not a command; type help to see them")),
        };
        match command {
            Self::Move(choice) if is_preview => Ok(Some(Self::Preview(choice))),
            _ if is_preview => Err(no_move.into()),
            command => Ok(Some(command)),
        }
    }
}
