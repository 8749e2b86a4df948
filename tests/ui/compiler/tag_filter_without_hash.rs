use seh::prelude::*;

fn main() {
    let _ = tag(0.5_f32);
}
