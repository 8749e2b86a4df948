use seh::prelude::*;

#[derive(Event)]
#[event(stages(Modify))]
struct Hit {
    #[event(target)]
    victim: usize
    amount: i32,
}

fn main() {
    let _ = (Hit::INFO, HitStage::Modify);
}
