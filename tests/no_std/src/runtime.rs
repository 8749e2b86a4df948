//! What `std` would supply, on top of the C library. `std` has a panic handler too, so this does
//! not compile if any dependency links it.

use core::alloc::{GlobalAlloc, Layout};
use core::ffi::c_int;
use core::panic::PanicInfo;

unsafe extern "C" {
    safe fn abort() -> !;
    fn aligned_alloc(alignment: usize, size: usize) -> *mut u8;
    fn free(pointer: *mut u8);
}

#[global_allocator]
static ALLOCATOR: Malloc = Malloc;

struct Malloc;

// SAFETY: `aligned_alloc` returns null, or a fresh block of the size and alignment asked for.
unsafe impl GlobalAlloc for Malloc {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the alignment is a power of two, and the padded size a multiple of it.
        unsafe { aligned_alloc(layout.align(), layout.pad_to_align().size()) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, _: Layout) {
        // SAFETY: the caller got `pointer` from `alloc`.
        unsafe { free(pointer) }
    }
}

#[panic_handler]
fn panic(_: &PanicInfo<'_>) -> ! {
    abort()
}

/// Never called, but the precompiled `alloc` refers to it.
#[unsafe(no_mangle)]
extern "C" fn rust_eh_personality() {}

#[unsafe(no_mangle)]
extern "C" fn main() -> c_int {
    let results = (
        crate::fight_ends_as_it_should(),
        crate::ambush_ends_as_it_should(),
        crate::sale_ends_as_it_should(),
    );
    c_int::from(!matches!(results, (Ok(true), Ok(true), Ok(true))))
}
