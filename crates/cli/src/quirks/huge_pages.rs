//! Asks Linux for transparent huge pages behind large allocations, as NumPy does.
//!
//! Most distributions give them only on request. With pages of 4 KiB, page faults take a fifth of the time of
//! loading a large model.

/// `memory` is an allocation of this many bytes.
#[cfg(target_os = "linux")]
#[expect(unsafe_code, reason = "the standard library has no `madvise`")]
pub fn advise(memory: *mut u8, bytes: usize) {
    const MIN_BYTES: usize = 4 << 20;
    const PAGE: usize = 4096;

    if bytes >= MIN_BYTES {
        // The advice covers whole pages. Were it to leave out the first, it would split the allocator's mapping in
        // two, which `realloc` could then not grow in place.
        let offset = memory.addr() % PAGE;
        // SAFETY: this advice changes neither the contents nor the protection of any page. A failure is harmless.
        unsafe {
            libc::madvise(memory.wrapping_sub(offset).cast(), bytes + offset, libc::MADV_HUGEPAGE)
        };
    }
}

#[cfg(not(target_os = "linux"))]
pub const fn advise(_: *mut u8, _: usize) {}
