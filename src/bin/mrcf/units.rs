//! Durations and sizes, as people write and read them.

use std::time::Duration;

pub(crate) use mrcf::show_size;

const PREFIXES: [&str; 4] = ["K", "M", "G", "T"];

fn amount(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|amount: &f64| amount.is_finite() && *amount >= 0.0)
}

pub(crate) fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = amount(text.strip_suffix('s').unwrap_or(text));
    let seconds = seconds.ok_or("expected a number of seconds, such as 30 or 0.5")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

/// Bytes, or powers of 1024 with `K`, `M`, `G` or `T`, which `B` or `iB` may follow.
pub(crate) fn parse_size(text: &str) -> Result<u64, &'static str> {
    let text = text.to_ascii_uppercase();
    let text = text.strip_suffix("IB").or(text.strip_suffix('B')).unwrap_or(&text);
    let mut prefixes = PREFIXES.iter().zip(1..);
    let prefixed = prefixes.find_map(|(prefix, power)| Some((text.strip_suffix(prefix)?, power)));
    let (number, power) = prefixed.unwrap_or((text, 0));
    let bytes = amount(number).map(|amount| (amount * 1024f64.powi(power)) as u64);
    bytes.filter(|&bytes| bytes > 0).ok_or("expected a size above zero, such as 200M or 1.5G")
}

pub(crate) fn show_seconds(seconds: f64) -> String {
    match seconds {
        ..1.0 => format!("{:.0} ms", (seconds * 1e3).ceil()),
        ..120.0 => format!("{seconds:.1} s"),
        ..7200.0 => format!("{:.0} min", seconds / 60.0),
        ..360_000.0 => format!("{:.0} h", seconds / 3600.0),
        _ => format!("{seconds:.1e} s"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_read_with_any_usual_suffix() {
        for text in ["200M", "200m", "200MB", "200 MiB", "204800K", "209715200", "0.1953125G"] {
            assert_eq!(parse_size(text), Ok(200 << 20), "{text}");
        }
        for text in ["", "M", "0", "-1G", "2X", "nan", "infG", "1MM"] {
            assert!(parse_size(text).is_err(), "{text}");
        }
    }

    #[test]
    fn seconds_are_finite_and_not_negative() {
        assert_eq!(parse_seconds("0.25"), Ok(Duration::from_millis(250)));
        assert_eq!(parse_seconds("2s"), Ok(Duration::from_secs(2)));
        assert_eq!(parse_seconds("1e300"), Ok(Duration::MAX));
        for text in ["", "-1", "nan", "inf", "5m"] {
            assert!(parse_seconds(text).is_err(), "{text}");
        }
    }

    #[test]
    fn amounts_are_shown_in_a_fitting_unit() {
        let sizes = [0.0, 1023.0, 1024.0, 2e8, 1e20].map(show_size);
        assert_eq!(sizes, ["0 bytes", "1023 bytes", "1.0 KiB", "190.7 MiB", "1.0e20 bytes"]);
        let times = [0.0021, 2.0, 600.0, 36000.0, 1e9].map(show_seconds);
        assert_eq!(times, ["3 ms", "2.0 s", "10 min", "10 h", "1.0e9 s"]);
    }
}
