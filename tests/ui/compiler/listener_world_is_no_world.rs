use seh::prelude::*;

struct Shop;

#[derive(Event)]
struct Quote;

#[derive(Clone)]
struct Coupon;

#[seh::listener]
impl Coupon {
    #[on]
    fn apply(&self, _: u8, _: &mut Quote, _: &mut Cx<Quote, Shop>) {}
}

fn main() {}
