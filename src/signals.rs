//! Ctrl-C and SIGTERM. Neither leaves a temporary file or a half-replaced folder.

use std::sync::atomic::{AtomicBool, AtomicU8, Ordering};
use std::time::{Duration, Instant};
use std::{io, thread};

use bittrue_files::exit_tidily;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::iterator::Signals;

/// `timeout` sends its signal twice, to the program and to its group. That is no second Ctrl-C.
const ECHO: Duration = Duration::from_millis(250);

/// The number of the first signal that came, or 0.
static RECEIVED: AtomicU8 = AtomicU8::new(0);
static HAS_WORK_TO_KEEP: AtomicBool = AtomicBool::new(false);

/// From now on a signal ends the program at once, unless `keep_work` was called.
pub fn watch() -> io::Result<()> {
    let mut signals = Signals::new([SIGINT, SIGTERM])?;
    let handle = move || {
        let mut first = None;
        for signal in signals.forever() {
            let since = first.get_or_insert_with(|| {
                RECEIVED.store(signal as u8, Ordering::Relaxed);
                Instant::now()
            });
            let is_insistent = signal == SIGINT && since.elapsed() > ECHO;
            if is_insistent || !HAS_WORK_TO_KEEP.load(Ordering::Relaxed) {
                exit_tidily(exit_status().into());
            }
        }
    };
    thread::Builder::new().spawn(handle).map(drop)
}

/// From now on a signal only asks the work to save what it has. A second Ctrl-C does not wait.
pub fn keep_work() {
    HAS_WORK_TO_KEEP.store(true, Ordering::Relaxed);
}

/// Whether the work has been asked to end.
pub fn is_interrupted() -> bool {
    RECEIVED.load(Ordering::Relaxed) != 0
}

/// As a shell reports it: 130 after Ctrl-C, and 143 after SIGTERM.
pub fn exit_status() -> u8 {
    128 + RECEIVED.load(Ordering::Relaxed).max(SIGINT as u8)
}
