//! Lets widgets' synchronous code wait for a future.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::LazyLock;

use tokio::runtime::{Builder, Handle, Runtime, RuntimeFlavor};
use tokio::task::block_in_place;

/// For a `TestPage` under a plain `#[test]`. It lasts, since connections made on it may be reused.
static SPARE_RUNTIME: LazyLock<Runtime> = LazyLock::new(|| {
    let runtime = Builder::new_multi_thread().worker_threads(1).enable_all().build();
    runtime.expect("`wait_for` cannot start a runtime")
});

#[track_caller]
pub(crate) fn wait_for<F: Future>(future: F) -> F::Output {
    let Ok(runtime) = Handle::try_current() else { return SPARE_RUNTIME.block_on(future) };
    if runtime.runtime_flavor() == RuntimeFlavor::MultiThread {
        return block_in_place(|| runtime.block_on(future));
    }
    // Only by trying can a blocking thread be told from the runtime's own.
    let may_block = catch_unwind(AssertUnwindSafe(|| runtime.block_on(async {}))).is_ok();
    assert!(
        may_block,
        "waiting here would deadlock the runtime's only thread: \
         use `#[test]` or `#[tokio::test(flavor = \"multi_thread\")]`"
    );
    runtime.block_on(future)
}
