//! The figures of a status in words, the same on the dashboard and in the terminal.

/// A whole number with commas between its thousands.
pub fn count(number: u64) -> String {
    match number / 1000 {
        0 => number.to_string(),
        thousands => format!("{},{:03}", count(thousands), number % 1000),
    }
}

/// A rate, with decimals only where it is small.
pub fn rate(per_second: f64) -> String {
    match per_second {
        0.0 | 100.0.. => count(per_second.round() as u64),
        1.0.. => format!("{per_second:.1}"),
        0.01.. => format!("{per_second:.2}"),
        _ => format!("{per_second:.4}"),
    }
}

/// A span of time in its two largest units.
pub fn duration(seconds: f64) -> String {
    let seconds = seconds.ceil() as u64;
    let (minutes, hours, days) = (seconds / 60, seconds / 3600, seconds / 86_400);
    match seconds {
        ..60 => format!("{seconds} s"),
        60..3600 => format!("{minutes} min {} s", seconds % 60),
        3600..86_400 => format!("{hours} h {} min", minutes % 60),
        _ => format!("{} d {} h", count(days), hours % 24),
    }
}

/// How far the planning of a submission has come.
pub fn planning(planning: &crate::latest::Planning) -> String {
    let stage = match planning.total_instances {
        0 => "reading its instances".to_owned(),
        total => format!(
            "{} of {} instances are ready",
            count(planning.done_instances),
            count(total)
        ),
    };
    format!(
        "a submission is being planned: {stage}, after {}",
        duration(planning.seconds)
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_read_well() {
        assert_eq!([count(7), count(1_002_030)], ["7", "1,002,030"]);
        assert_eq!([0.0, 0.25, 1234.6].map(rate), ["0", "0.25", "1,235"]);
        let spans = [59.5, 3700.0, 90_000.0].map(duration);
        assert_eq!(spans, ["1 min 0 s", "1 h 1 min", "1 d 1 h"]);
    }
}
