//! The enum of an event's stages.

use serde::{Deserialize, Serialize};

use super::*;

#[test]
fn the_stage_enum_takes_further_derives_and_each_stages_attributes() {
    #[derive(Event)]
    #[event(stage_derive(Serialize, Deserialize), stages(
        /// Words are spoken.
        #[serde(rename = "chant")]
        Chant,
        #[default]
        #[cfg_attr(test, serde(alias = "Hit"))]
        Land,
    ))]
    #[event(stage_derive(std::default::Default))]
    struct Spell;

    assert_eq!(serde_json::to_string(&SpellStage::Chant).unwrap(), r#""chant""#);
    assert_eq!(serde_json::from_str::<SpellStage>(r#""Hit""#).unwrap(), SpellStage::Land);
    assert_eq!(SpellStage::default(), SpellStage::Land);
    assert_eq!(Spell::INFO.stages()[0].docs(), "Words are spoken.");
}
