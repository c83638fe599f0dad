//! Ctrl-C, after which no half-written file and no temporary folder is left.

use clipspace_files::discard_scratch;

/// The process still ends by the signal, so that a shell's loop ends with it.
#[cfg(unix)]
pub fn clean_up_first() {
    use signal_hook::{
        consts::{SIGHUP, SIGINT, SIGTERM},
        iterator::Signals,
        low_level::emulate_default_handler,
    };

    let watch = || {
        let heeded = [SIGINT, SIGTERM, SIGHUP].into_iter().filter(|&signal| !is_ignored(signal));
        let Ok(mut signals) = Signals::new(heeded) else { return };
        for signal in &mut signals {
            discard_scratch();
            let _ = emulate_default_handler(signal);
        }
    };
    // With no memory for a thread, a signal ends the process as it would any other.
    let _ = std::thread::Builder::new().stack_size(128 << 10).spawn(watch);
}

/// As under `nohup`.
#[cfg(unix)]
#[expect(unsafe_code, reason = "only the C library knows")]
fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: zeros are a valid `sigaction`, and with no new action the call only reads the present one.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &raw mut action);
        action.sa_sigaction == libc::SIG_IGN
    }
}

/// The process ends with the status that Windows would give it.
#[cfg(windows)]
pub fn clean_up_first() {
    const STATUS_CONTROL_C_EXIT: u32 = 0xc000_013a;

    let _ = ctrlc::set_handler(|| {
        discard_scratch();
        std::process::exit(STATUS_CONTROL_C_EXIT.cast_signed());
    });
}
