//! Numbers as people read them.

/// A number to so many significant digits, without trailing zeros.
pub(crate) fn figure(value: f64, digits: usize) -> String {
    if value == 0.0 {
        return "0".into();
    } else if value.is_infinite() {
        return "∞".into();
    }
    let rounded: f64 = format!("{value:.*e}", digits.max(1) - 1).parse().unwrap_or(value);
    let text =
        if (1e-5..1e7).contains(&rounded.abs()) { rounded.to_string() } else { format!("{rounded:e}") };
    text.replace('-', "−")
}

/// The nearest round number at or above a positive value, or at or below it. Its half is round too.
pub(crate) fn round_number(value: f64, upwards: bool) -> f64 {
    let decade = value.log10().floor() as i32;
    let mut steps = ["1", "1.5", "2", "3", "4", "5", "6", "8", "10"]
        .into_iter()
        .filter_map(|digits| format!("{digits}e{decade}").parse::<f64>().ok());
    // Values come as `f32`, and a radius of 10 must not count as 10.000001.
    let found = if upwards {
        steps.find(|step| *step >= value * (1.0 - 1e-4))
    } else {
        steps.rfind(|step| *step <= value * (1.0 + 1e-4))
    };
    found.unwrap_or(value)
}
