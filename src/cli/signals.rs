//! Putting off a fatal signal until there is nothing left to clean up, and then dying of it.
//!
//! A shell stops a loop only if its child died of the signal, so an exit status will not do.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, LazyLock};

use signal_hook::{consts, flag, low_level};

#[derive(Default)]
struct State {
    /// The signal that has arrived, or 0.
    received: Arc<AtomicUsize>,
    acts_at_once: Arc<AtomicBool>,
    deferrals: AtomicUsize,
}

static STATE: LazyLock<State> = LazyLock::new(|| {
    let state = State::default();
    #[cfg(unix)]
    let signals = consts::TERM_SIGNALS.iter().chain(&[consts::SIGHUP]);
    #[cfg(not(unix))]
    let signals = consts::TERM_SIGNALS.iter();
    for &signal in signals.filter(|&&signal| !is_ignored(signal)) {
        // Failing to catch a signal costs only the clean-up.
        let _ = flag::register_conditional_default(signal, Arc::clone(&state.acts_at_once));
        let _ = flag::register_usize(signal, Arc::clone(&state.received), signal as usize);
    }
    state
});

/// As `nohup` leaves SIGHUP, and a shell SIGINT for a job in the background.
pub(super) fn is_ignored(signal: i32) -> bool {
    #[cfg(unix)]
    // SAFETY: all zeros is a valid `sigaction`, and with no new action this only reads the old one.
    unsafe {
        let mut current: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut current) == 0
            && current.sa_sigaction == libc::SIG_IGN
    }
    #[cfg(not(unix))]
    {
        signal == 0
    }
}

/// While one of these lives, a signal is only noted. Whoever waits for long has to look.
pub(super) struct Deferral(());

impl Deferral {
    pub fn new() -> Self {
        STATE.deferrals.fetch_add(1, SeqCst);
        STATE.acts_at_once.store(false, SeqCst);
        Self(())
    }
}

impl Drop for Deferral {
    fn drop(&mut self) {
        if STATE.deferrals.fetch_sub(1, SeqCst) == 1 {
            STATE.acts_at_once.store(true, SeqCst);
            if was_received() {
                let _ = low_level::emulate_default_handler(STATE.received.load(SeqCst) as i32);
            }
        }
    }
}

pub(super) fn was_received() -> bool {
    STATE.received.load(SeqCst) != 0
}
