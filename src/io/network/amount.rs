//! Costs, prices and weights as people write them, made whole exactly unless rounding is asked for.

use std::cell::Cell;
use std::collections::HashSet;
use std::rc::Rc;

use super::options::{DecimalMark, ImportOptions};
use crate::io::text::{cell_fault, quoted};

const MINUS: [char; 2] = ['-', '\u{2212}'];

/// How the numbers of one file or option are written. Clones share one [`Tally`].
#[derive(Clone, Default)]
pub(crate) struct Notation {
    scale: u64,
    rounds: bool,
    /// The mark that the user stated.
    stated: Option<DecimalMark>,
    point: Point,
    /// Numbers that a person typed among those that a program wrote. Their point is unknown.
    typed: Rc<HashSet<String>>,
    tally: Rc<Cell<Tally>>,
}

/// What a format makes of `1.234`, unless the user states a mark.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Point {
    /// A decimal, whatever the user states: programs write JSON and XML in one way.
    Always,
    /// A decimal, as in options and in files of commas.
    #[default]
    Usually,
    /// It cannot be told, as in a spreadsheet with semicolons.
    Unknown,
}

/// What is known of all amounts so far, after scaling.
#[derive(Clone, Copy, Default)]
pub(crate) struct Tally {
    /// How many were not whole.
    pub(crate) fractions: u64,
    pub(crate) largest_error: f64,
    pub(crate) largest: f64,
    /// The most decimal places of any.
    pub(crate) places: u32,
    /// The same, without the noise that doubles have in their last digits.
    pub(crate) clean_places: u32,
    /// Whether any was written as hours, minutes and seconds.
    pub(crate) has_durations: bool,
}

impl Notation {
    pub(crate) fn new(options: &ImportOptions) -> Self {
        let (scale, rounds, stated) = (options.factor(), options.round, options.decimal_mark);
        Self { scale, rounds, stated, ..Self::default() }
    }

    pub(crate) fn with(&self, point: Point) -> Self {
        Self { point, ..self.clone() }
    }

    pub(crate) fn with_typed(self, typed: HashSet<String>) -> Self {
        Self { typed: typed.into(), ..self }
    }

    pub(crate) fn tally(&self) -> Tally {
        self.tally.get()
    }

    /// What a pair of edges costs, where `None` is `inf`.
    pub(crate) fn pair_cost(&self, text: &str) -> Result<Option<u64>, String> {
        if Self::is_forbidden(text) { Ok(None) } else { self.amount(text).map(Some) }
    }

    /// The number times the scale.
    pub(crate) fn amount(&self, text: &str) -> Result<u64, String> {
        cell_fault(text)?;
        if let Some(seconds) = seconds(text) {
            self.tally.update(|tally| Tally { has_durations: true, ..tally });
            return self.with(Point::Always).amount(&seconds);
        }
        let fail = |why: &str| format!("{} {why}", quoted(text));
        let too_large = || fail("is too large, or has too many digits");
        let (digits, power) = self.digits(text).map_err(fail)?;
        let scaled =
            digits.parse().ok().and_then(|digits: u128| digits.checked_mul(self.scale.into()));
        let ten_to = u32::try_from(power.abs()).ok().and_then(|power| 10u128.checked_pow(power));
        let whole = match scaled.zip(ten_to) {
            Some((scaled, ten_to)) if power >= 0 => scaled.checked_mul(ten_to),
            Some((scaled, ten_to)) if scaled % ten_to == 0 => Some(scaled / ten_to),
            _ if power >= 0 => None,
            exact => {
                let value = self.double(&digits, power);
                let (nearest, error) = match exact {
                    Some((scaled, ten_to)) => {
                        let (rest, up) = (scaled % ten_to, ten_to - scaled % ten_to);
                        let error = rest.min(up) as f64 / ten_to as f64;
                        (scaled / ten_to + u128::from(up <= rest), error)
                    }
                    None => (value.round() as u128, (value - value.round()).abs()),
                };
                let zeros = scaled.map_or(0, |scaled| trailing_zeros(&scaled.to_string()));
                self.count_fraction(value, error, (-power - zeros) as u32);
                if !self.rounds {
                    return Err(fail("is not whole, and nothing is rounded"));
                }
                Some(nearest)
            }
        };
        let whole: u64 = whole.and_then(|whole| whole.try_into().ok()).ok_or_else(too_large)?;
        self.tally.update(|tally| Tally { largest: tally.largest.max(whole as f64), ..tally });
        Ok(whole)
    }

    /// The number times the scale, for a factor that need not be whole.
    pub(crate) fn factor(&self, text: &str) -> Result<f64, String> {
        let (digits, power) = self.digits(text).map_err(|why| format!("{} {why}", quoted(text)))?;
        Ok(self.double(&digits, power))
    }

    /// A coordinate, which has a sign and is not scaled.
    pub(crate) fn signed(&self, text: &str) -> Result<f64, String> {
        cell_fault(text)?;
        let fail = |why: &str| format!("{} {why}", quoted(text));
        let unsigned = text.strip_prefix(MINUS).filter(|rest| !rest.starts_with(['+', '-']));
        let (digits, power) = self.digits(unsigned.unwrap_or(text)).map_err(fail)?;
        let size = format!("{digits}e{power}").parse().ok().filter(|size: &f64| size.is_finite());
        let size = size.ok_or_else(|| fail("is too large"))?;
        Ok(if unsigned.is_some() { 0.0 - size } else { size })
    }

    /// The same notation, as if the user had stated this mark.
    pub(crate) fn stating(&self, mark: DecimalMark) -> Self {
        Self { stated: Some(mark), ..self.clone() }
    }

    /// The decimal mark of a number with any sign, unless it could be either.
    pub(crate) fn mark_in(&self, text: &str) -> Option<DecimalMark> {
        let mark = self.mark_of(text.trim_start_matches(MINUS))?;
        Some(if mark == ',' { DecimalMark::Comma } else { DecimalMark::Point })
    }

    pub(crate) fn is_ambiguous(&self, text: &str) -> bool {
        self.mark_in(text).is_none()
    }

    /// Whether the text is a number with its thousands set apart, such as `-1,234.5`.
    pub(crate) fn is_grouped(text: &str) -> bool {
        ['.', ','].iter().any(|&mark| split_decimal(text.trim_start_matches(MINUS), mark).is_some())
    }

    /// Whether the text has the shape of an amount, whatever its value.
    pub(crate) fn is_amount(text: &str) -> bool {
        Self::is_numeric(text) || Self::is_grouped(text) || seconds(text).is_some()
    }

    /// Whether the text has the shape of a number, whatever its value.
    pub(crate) fn is_numeric(text: &str) -> bool {
        text.contains(|c: char| c.is_ascii_digit()) && text.replace(',', ".").parse::<f64>().is_ok()
    }

    /// Whether the text has the shape of what a pair of edges costs.
    pub(crate) fn is_pair_cost(text: &str) -> bool {
        Self::is_amount(text) || Self::is_forbidden(text)
    }

    pub(crate) fn is_forbidden(text: &str) -> bool {
        ["inf", "infinity", "∞"].iter().any(|word| text.eq_ignore_ascii_case(word))
    }

    fn double(&self, digits: &str, power: i64) -> f64 {
        format!("{digits}e{power}").parse().unwrap_or(f64::INFINITY) * self.scale as f64
    }

    fn count_fraction(&self, value: f64, error: f64, places: u32) {
        let clean = format!("{value:.11e}");
        let (mantissa, exponent) = clean.split_once('e').unwrap_or_default();
        let clean_places = 11 - trailing_zeros(mantissa) - exponent.parse().unwrap_or(0);
        self.tally.update(|tally| Tally {
            fractions: tally.fractions + 1,
            largest_error: tally.largest_error.max(error),
            largest: tally.largest.max(value),
            places: tally.places.max(places),
            clean_places: tally.clean_places.max(clean_places.max(0) as u32),
            ..tally
        });
    }

    /// The number as digits and a power of ten.
    fn digits(&self, text: &str) -> Result<(String, i64), &'static str> {
        const MALFORMED: &str = "is not a number";
        let unsigned = text.strip_prefix(['+', '-', '\u{2212}']).unwrap_or(text);
        // Fortran writes the exponent of a double as `D+01`.
        let fortran =
            unsigned.split_once(['d', 'D']).filter(|(_, rest)| rest.starts_with(['+', '-']));
        let (body, exponent) = match unsigned.split_once(['e', 'E']).or(fortran) {
            Some((body, exponent)) => (body, exponent.parse::<i16>().map_err(|_| MALFORMED)?),
            None => (unsigned, 0),
        };
        if body.split_once(':').is_some_and(|(hours, rest)| is_digits(hours) && is_digits(rest)) {
            return Err("could be hours or minutes; write a duration as H:MM:SS");
        }
        let mark = (self.mark_of(body))
            .ok_or("could be a decimal or a number of thousands; say which with --decimal-mark")?;
        let (whole, fraction) = split_decimal(body, mark).ok_or(MALFORMED)?;
        let mut digits = whole + fraction;
        let zeros = trailing_zeros(&digits);
        digits.truncate(digits.len() - zeros as usize);
        if digits.is_empty() {
            return Ok(("0".to_owned(), 0));
        }
        if text.starts_with(MINUS) {
            return Err("is negative");
        }
        Ok((digits, i64::from(exponent) + zeros - fraction.len() as i64))
    }

    /// The decimal mark of a number, unless it could be either.
    fn mark_of(&self, body: &str) -> Option<char> {
        let point = if self.typed.contains(body) { Point::Unknown } else { self.point };
        match self.stated.filter(|_| point != Point::Always || body.contains(',')) {
            Some(DecimalMark::Point) => return Some('.'),
            Some(DecimalMark::Comma) => return Some(','),
            None => {}
        }
        let Some(last) = body.matches(['.', ',']).next_back() else { return Some('.') };
        let (last, other) = if last == "." { ('.', ',') } else { (',', '.') };
        if body.matches(last).count() > 1 {
            return Some(other);
        }
        let settled = body.contains(other) || last == '.' && point != Point::Unknown;
        (settled || !is_in_thousands(body, last)).then_some(last)
    }
}

/// The seconds of a duration `H:MM:SS`, with any fraction that it has.
fn seconds(text: &str) -> Option<String> {
    let (hours, rest) = text.split_once(':')?;
    let (minutes, rest) = rest.split_once(':')?;
    let (seconds, fraction) = rest.split_once('.').unwrap_or((rest, "0"));
    let sixtieths = |part: &str| part.parse::<u64>().ok().filter(|&it| it < 60 && part.len() == 2);
    let minutes = u64::from(hours.parse::<u32>().ok()?) * 60 + sixtieths(minutes)?;
    is_digits(fraction).then_some(format!("{}.{fraction}", minutes * 60 + sixtieths(seconds)?))
}

fn trailing_zeros(digits: &str) -> i64 {
    (digits.len() - digits.trim_end_matches('0').len()) as i64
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
