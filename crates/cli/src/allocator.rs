//! The global allocator. Where Rust would abort on a failed allocation, it prints an error and exits with
//! status 2, as for any other error.

#![expect(unsafe_code, reason = "`GlobalAlloc` is an unsafe trait")]

use std::{
    alloc::{GlobalAlloc, Layout, System},
    io::{self, Write},
    process,
    sync::{Mutex, atomic::Ordering},
};

use crate::output::{JSON_OUTPUT, json_opening};

struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

fn or_exit(memory: *mut u8, bytes: usize) -> *mut u8 {
    static EXITING: Mutex<()> = Mutex::new(());

    if memory.is_null() {
        // Any other thread that runs out of memory blocks here. The printing below does not allocate.
        let _guard = EXITING.lock();
        let megabytes = bytes.div_ceil(1_000_000);
        let message =
            format_args!("there is not enough memory: an allocation of {megabytes} MB failed");
        let _ = writeln!(io::stderr(), "error: {message}");
        if JSON_OUTPUT.load(Ordering::Relaxed) {
            let _ = writeln!(io::stdout(), r#"{}"error":"{message}"}}"#, json_opening());
        }
        process::exit(2);
    }
    memory
}

// SAFETY: every call is forwarded to `System` unchanged, and none unwinds.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller upholds this method's contract.
        or_exit(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller upholds this method's contract.
        or_exit(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller upholds this method's contract.
        or_exit(unsafe { System.realloc(memory, layout, size) }, size)
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: the caller upholds this method's contract.
        unsafe { System.dealloc(memory, layout) }
    }
}
