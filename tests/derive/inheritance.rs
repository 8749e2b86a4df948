//! Parents, and how far they scale.

use seh::{EventInfo, Is};

use super::*;

#[test]
fn several_parents_give_targets_tags_and_stages_in_field_order() {
    #[derive(Event)]
    #[event(stages(Wither))]
    struct Curse(#[event(target)] u32, #[event(parent)] Magic, #[event(parent)] Hostile);

    let curse = || Curse(1, Magic(3, "dark"), Hostile { victim: 2 });
    assert_eq!(route_of(curse()), "321");
    assert!(passes(tag("dark") & is::<Magic>() & is::<Hostile>(), curse()));

    let mut hub = Hub::<Log>::new();
    hub.on_all().at(CurseStage::Wither, |_, cx| cx.world.note("wither"));
    hub.on_all().at(HostileStage::Declare, |_, cx| cx.world.note("declare"));
    hub.on_all().at(MagicStage::Channel, |_, cx| cx.world.note("channel"));
    assert_eq!(log_of(&mut hub, curse()), ["channel", "declare", "wither"]);
}

#[test]
fn parents_with_one_name_are_no_diamond() {
    macro_rules! declare_in {
        ($($module:ident)*) => {$(
            mod $module {
                #[derive(seh::Event)]
                pub(super) struct Same(#[event(target)] pub(super) u32);
            }
        )*};
    }
    declare_in!(left right);
    #[derive(Event)]
    struct Both(#[event(parent)] left::Same, #[event(parent)] right::Same);

    assert_eq!(route_of(Both(left::Same(1), right::Same(2))), "12");
}

/// Makes each name a child of the one before, with a stage that logs it.
macro_rules! descend {
    ($last:ident) => {};
    ($parent:ident $child:ident $($rest:ident)*) => {
        #[derive(Event, Default)]
        #[event(world = Log, stages(Own(run = |_, cx| cx.world.note(stringify!($child)))))]
        struct $child(#[event(parent)] $parent);
        descend!($child $($rest)*);
    };
}

#[derive(Event, Default)]
struct Root(#[event(target)] u32);
descend!(Root A B C D E F G H I J K L M N O P);

#[test]
fn sixteen_levels_act_as_one_event() {
    #[derive(Event)]
    struct Leaf(#[event(parent)] P, #[event(parent)] Hostile);
    fn root<Path>(event: &impl Is<Root, Path>) -> u32 {
        event.part().0
    }

    let mut leaf = Leaf(P::default(), Hostile { victim: 1 });
    leaf.part_mut::<Root, _>().0 = 7;
    assert_eq!(root(&leaf), 7);

    let mut hub = Hub::<Log>::new();
    hub.on(7).bind(|root: &mut Root, cx| cx.world.note(root.0));
    hub.on(7).bind(|_: &mut Leaf, cx| cx.at(AStage::Own, |_, cx| cx.world.note(0)));
    assert_eq!(log_of(&mut hub, leaf).concat(), "7A0BCDEFGHIJKLMNOP");
    let levels = std::iter::successors(Some(Leaf::INFO), |info| info.parents().first().copied());
    assert_eq!(levels.map(EventInfo::name).collect::<String>(), "LeafPONMLKJIHGFEDCBARoot");
}

#[test]
fn a_hundred_stages_run_in_order() {
    macro_rules! marathon {
        ($($stage:ident)*) => {
            #[derive(Event)]
            #[event(world = Log, stages($(
                $stage(run = |_, cx| cx.world.note(MarathonStage::$stage))
            ),*))]
            struct Marathon;
        };
    }
    marathon! {
        S0 S1 S2 S3 S4 S5 S6 S7 S8 S9 S10 S11 S12 S13 S14 S15 S16 S17 S18 S19
        S20 S21 S22 S23 S24 S25 S26 S27 S28 S29 S30 S31 S32 S33 S34 S35 S36 S37 S38 S39
        S40 S41 S42 S43 S44 S45 S46 S47 S48 S49 S50 S51 S52 S53 S54 S55 S56 S57 S58 S59
        S60 S61 S62 S63 S64 S65 S66 S67 S68 S69 S70 S71 S72 S73 S74 S75 S76 S77 S78 S79
        S80 S81 S82 S83 S84 S85 S86 S87 S88 S89 S90 S91 S92 S93 S94 S95 S96 S97 S98 S99
    }

    let mut hub = Hub::<Log>::new();
    hub.on_all().at(MarathonStage::S99, |_, cx| cx.world.note("S100"));
    let expected: Vec<_> = (0..=100).map(|number| format!("S{number}")).collect();
    assert_eq!(log_of(&mut hub, Marathon), expected);
}

#[test]
fn a_parent_may_be_boxed() {
    type BoxedMagic = Box<Magic>;
    #[derive(Event)]
    #[event(world = Log, stages(Aim(before = HostileStage::Declare, run = |_, cx| cx.world.note("aim"))))]
    struct Hex(#[event(parent)] Box<Hostile>, #[event(parent)] BoxedMagic);
    #[derive(Event)]
    struct Echo<E>(#[event(parent)] Box<E>);

    let echo = || Echo(Box::new(Hex(Box::new(Hostile { victim: 1 }), Box::new(Magic(2, "dark")))));
    let mut hub = Hub::<Log>::new();
    hub.on(2).when(tag("dark")).at(HostileStage::Declare, |hostile, _| hostile.victim = 7);
    hub.on(1).finish(|echo: &mut Echo<Hex>, cx| cx.world.note(echo.part::<Hostile, _>().victim));
    assert_eq!(log_of(&mut hub, echo()), ["aim", "7"]);
    assert_eq!(shown(&echo()), r#"Echo { victim: 1, 0: 2, 1: "dark" }"#);
}
