//! Each file under `ui` makes one mistake, and must give the message stored beside it.
//!
//! After changing a message, or a signature that one quotes, run
//! `TRYBUILD=overwrite cargo test --test compile_fail` and read the diff.

#[test]
fn mistakes_give_their_recorded_messages() {
    let cases = trybuild::TestCases::new();
    cases.compile_fail("tests/ui/macro/*.rs");

    // These messages are laid out by the compiler, which changes its wording between releases.
    if rustversion::cfg!(stable(1.95)) {
        cases.compile_fail("tests/ui/compiler/*.rs");
    }
}
