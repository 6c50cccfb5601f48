//! Costs, prices and weights as people write them, made whole exactly or not at all.

use super::options::DecimalMark;
use crate::io::text::quoted;

/// How the numbers of one file or option are written.
#[derive(Clone, Copy)]
pub(crate) struct Notation {
    pub(crate) scale: u64,
    /// The mark that the user stated.
    pub(crate) stated: Option<DecimalMark>,
    /// Whether the format makes `1.234` a decimal, as a spreadsheet with semicolons does not.
    pub(crate) point_is_decimal: bool,
}

impl Notation {
    /// The notation of options, JSON and XML.
    pub(crate) fn plain(scale: u64) -> Self {
        Self { scale, stated: None, point_is_decimal: true }
    }

    /// The number times the scale.
    pub(crate) fn amount(self, text: &str) -> Result<u64, String> {
        let fail = |why: &str| format!("{} {why}", quoted(text));
        let malformed = || fail("is not a number");
        let unsigned = text.strip_prefix(['+', '-', '\u{2212}']).unwrap_or(text);
        let (body, exponent) = match unsigned.split_once(['e', 'E']) {
            Some((body, exponent)) => (body, exponent.parse::<i16>().map_err(|_| malformed())?),
            None => (unsigned, 0),
        };
        let mark = self.mark_of(body).ok_or_else(|| {
            fail("could be a decimal or a number of thousands; say which with --decimal-mark")
        })?;
        let (whole, fraction) = split_decimal(body, mark).ok_or_else(malformed)?;
        let digits = whole + fraction;
        let significant = digits.trim_end_matches('0');
        if significant.is_empty() {
            return Ok(0);
        }
        if text.starts_with(['-', '\u{2212}']) {
            return Err(fail("is negative"));
        }
        let power =
            i64::from(exponent) + (digits.len() - significant.len()) as i64 - fraction.len() as i64;
        let too_large = || fail("is too large, or has too many digits");
        let mantissa: u128 = significant.parse().map_err(|_| too_large())?;
        let scaled = mantissa.checked_mul(self.scale.into()).ok_or_else(too_large)?;
        let ten_to = u32::try_from(power.abs()).ok().and_then(|power| 10u128.checked_pow(power));
        let value = match ten_to {
            Some(ten_to) if power >= 0 => scaled.checked_mul(ten_to),
            Some(ten_to) if scaled % ten_to == 0 => Some(scaled / ten_to),
            Some(ten_to) => {
                let why = format!("is not whole, and nothing is rounded; try --scale {ten_to}");
                return Err(fail(&why));
            }
            None => None,
        };
        value.and_then(|value| value.try_into().ok()).ok_or_else(too_large)
    }

    /// Whether the text has the shape of a number, whatever its value.
    pub(crate) fn is_numeric(text: &str) -> bool {
        text.replace(',', ".").parse::<f64>().is_ok() && text.contains(|c: char| c.is_ascii_digit())
    }

    /// The decimal mark of a number, unless it could be either.
    fn mark_of(self, body: &str) -> Option<char> {
        match self.stated {
            Some(DecimalMark::Point) => return Some('.'),
            Some(DecimalMark::Comma) => return Some(','),
            None => {}
        }
        let Some(last) = body.matches(['.', ',']).next_back() else { return Some('.') };
        let (last, other) = if last == "." { ('.', ',') } else { (',', '.') };
        if body.matches(last).count() > 1 {
            return Some(other);
        }
        let settled = body.contains(other) || last == '.' && self.point_is_decimal;
        (settled || !is_in_thousands(body, last)).then_some(last)
    }
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_in_thousands(text: &str, separator: char) -> bool {
    let mut groups = text.split(separator);
    let leads = |group: &str| (1..=3).contains(&group.len()) && !group.starts_with('0');
    groups.next().is_some_and(|group| leads(group) && is_digits(group))
        && groups.all(|group| group.len() == 3 && is_digits(group))
}

/// The digits before and after the mark.
fn split_decimal(body: &str, mark: char) -> Option<(String, &str)> {
    let (whole, fraction) = body.split_once(mark).unwrap_or((body, ""));
    let mut separators = ['.', ',', ' ', '\u{a0}', '\u{202f}', '\''].into_iter();
    let whole = match separators.find(|&separator| whole.contains(separator)) {
        Some(separator) if is_in_thousands(whole, separator) => whole.replace(separator, ""),
        _ => whole.to_owned(),
    };
    let well_formed = is_digits(&whole) && is_digits(fraction) && whole.len() + fraction.len() > 0;
    well_formed.then_some((whole, fraction))
}
