//! Ctrl+C and other requests to stop: unfinished outputs are removed, then the program ends as it would have.

use planish_exchange::abandon_outputs;

/// Where no handler can be set, the signals keep their usual effect.
#[cfg(unix)]
pub(crate) fn tidy_up_on_signals() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    use signal_hook::iterator::Signals;
    use signal_hook::low_level::emulate_default_handler;

    // `nohup` and a script's background jobs ignore some of them, and must go on doing so.
    let ignored = ignored_signals().unwrap_or(1 << (SIGHUP - 1));
    let heeded =
        [SIGINT, SIGTERM, SIGHUP].into_iter().filter(move |signal| ignored & (1 << (signal - 1)) == 0);
    let watch = move || {
        let Ok(mut signals) = Signals::new(heeded) else { return };
        for signal in &mut signals {
            abandon_outputs(|| emulate_default_handler(signal)).ok();
        }
    };
    std::thread::Builder::new().name("signals".into()).spawn(watch).ok();
}

/// A bit for each, the lowest for signal 1. Only Linux tells.
#[cfg(unix)]
fn ignored_signals() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    u64::from_str_radix(mask.trim(), 16).ok()
}

/// Where no handler can be set, Ctrl+C keeps its usual effect.
#[cfg(windows)]
pub(crate) fn tidy_up_on_signals() {
    const STATUS_CONTROL_C_EXIT: u32 = 0xC000_013A;
    ctrlc::set_handler(|| abandon_outputs(|| std::process::exit(STATUS_CONTROL_C_EXIT.cast_signed()))).ok();
}
