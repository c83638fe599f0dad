//! A software driver spends a sixth of a short run on the page faults of its attachments.

/// Has the next 64 MB of the heap, the driver's too, come in pages of 2 MB where Linux gives those
/// only on request. It must be called while there is no other thread.
#[cfg_attr(
    all(target_os = "linux", target_env = "gnu"),
    expect(unsafe_code, reason = "the C library's heap has no safe interface")
)]
pub fn request() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: no call changes the contents of any memory, and each may fail without harm.
    unsafe {
        const SPAN: i32 = 64 << 20;

        libc::mallopt(libc::M_ARENA_MAX, 1);
        libc::mallopt(libc::M_MMAP_THRESHOLD, SPAN / 2);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 2 * SPAN);
        libc::mallopt(libc::M_TOP_PAD, SPAN);
        let start = libc::sbrk(0);
        drop(std::hint::black_box(Vec::<u8>::with_capacity(1 << 20)));
        libc::madvise(start, libc::sbrk(0).addr() - start.addr(), libc::MADV_HUGEPAGE);
        // The default.
        libc::mallopt(libc::M_TOP_PAD, 128 << 10);
    }
}
