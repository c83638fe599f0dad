//! A place in the plane, in decimal numbers of any length.

use dashu_float::DBig;
use glam::DVec2;

use crate::{Error, Settings};

/// The powers of ten between which a span lies. No coordinate is larger either.
const SPANS: [isize; 2] = [-100_000, 15];
/// The most decimal places that a number may have.
const PLACES: isize = 1_000_000;

/// The centre of a picture and its width, exactly as they were written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Region {
    pub(crate) center: [DBig; 2],
    pub(crate) span: DBig,
}

/// The whole set, in a picture as wide as 16:9.
impl Default for Region {
    fn default() -> Self {
        let hundredths = |count: i32| exact(DBig::from_parts(count.into(), -2));
        Self { center: [-70, 0].map(hundredths), span: hundredths(440) }
    }
}

impl Region {
    /// A region from decimal numbers, such as `-0.75` or `2.5e-300`.
    ///
    /// # Errors
    /// If one is malformed, is beyond ±1e15 or has more than a million decimal places; or the span is
    /// less than 1e-100000.
    pub fn parse(real: &str, imaginary: &str, span: &str) -> Result<Self, Error> {
        let center = [decimal("the real part", real)?, decimal("the imaginary part", imaginary)?];
        let (field, span) = ("the span", decimal("the span", span)?);
        match () {
            () if span <= DBig::ZERO => Err(Error::Range { field, rule: "more than 0" }),
            () if span < power_of_ten(SPANS[0]) => {
                Err(Error::Range { field, rule: "at least 1e-100000" })
            }
            () => Ok(Self { center, span }),
        }
    }

    /// The real and the imaginary part of the centre.
    #[must_use]
    pub fn center(&self) -> [String; 2] {
        self.center.each_ref().map(text)
    }

    /// The width.
    #[must_use]
    pub fn span(&self) -> String {
        text(&self.span)
    }

    /// An iteration limit that shows the detail of most views this deep: 1000·(1 + d)^1.3 to two
    /// digits, where d is the number of tenfold zooms from a span of 4.4.
    #[must_use]
    pub fn suitable_iterations(&self) -> u32 {
        let leading = (&self.span * power_of_ten(-magnitude(&self.span))).to_f64().value();
        let depth = ((4.4 / leading).log10() - magnitude(&self.span) as f64).max(0.0);
        let limit = 1000.0 * (1.0 + depth).powf(1.3);
        let unit = 10_f64.powi(limit.log10() as i32 - 1);
        (((limit / unit).round() * unit) as u32).min(Settings::MOST_ITERATIONS)
    }

    /// The region whose centre is so many spans to the right and up, and whose span is `scale` times
    /// this one. The numbers keep the digits that a picture can show. `None` beyond the limits.
    #[must_use]
    pub fn moved(&self, spans: DVec2, scale: f64) -> Option<Self> {
        let of_span = |factor: f64| Some(&self.span * decimal("", &format!("{factor:.9e}")).ok()?);
        let rounded = |number: DBig, exponent: isize| {
            let units = (number * power_of_ten(-exponent)).round().to_int().value();
            text(&DBig::from_parts(units, exponent))
        };
        let span = of_span(scale)?;
        let size = magnitude(&span);
        let part =
            |axis: usize| Some(rounded(&self.center[axis] + of_span(spans[axis])?, size - 7));
        let span = if scale == 1.0 { self.span() } else { rounded(span, size - 5) };
        Self::parse(&part(0)?, &part(1)?, &span).ok()
    }
}

/// With unlimited precision, so that sums and products are not rounded.
fn exact(number: DBig) -> DBig {
    number.with_precision(0).value()
}

fn power_of_ten(exponent: isize) -> DBig {
    exact(DBig::from_parts(1.into(), exponent))
}

/// The power of ten of its first digit.
fn magnitude(number: &DBig) -> isize {
    number.repr().exponent() + number.repr().digits() as isize - 1
}

fn text(number: &DBig) -> String {
    match magnitude(number) {
        _ if *number == DBig::ZERO => "0".to_owned(),
        ..-5 => format!("{number:e}"),
        _ => number.to_string(),
    }
}

fn decimal(field: &'static str, text: &str) -> Result<DBig, Error> {
    let plain = text.trim().replace('\u{2212}', "-");
    let malformed = || Error::Number { field, text: text.chars().take(60).collect() };
    let out_of_range =
        || Error::Range { field, rule: "within ±1e15, with at most a million decimal places" };

    // The parser takes more than decimals, and an exponent that overflows.
    let (digits, exponent) = plain.split_once(['e', 'E']).unwrap_or((&plain, "0"));
    let is_digits = |part: &str, points: usize| {
        let bare = part.strip_prefix(['+', '-']).unwrap_or(part).replacen('.', "", points);
        !bare.is_empty() && bare.bytes().all(|byte| byte.is_ascii_digit())
    };
    if !is_digits(digits, 1) || !is_digits(exponent, 0) {
        return Err(malformed());
    }
    let is_near = |exponent: isize| (-2 * PLACES..=2 * PLACES).contains(&exponent);
    if !exponent.parse().is_ok_and(is_near) || !is_near(digits.len() as isize) {
        return Err(out_of_range());
    }
    let number = exact(plain.parse().map_err(|_| malformed())?);
    let most = power_of_ten(SPANS[1]);
    match () {
        () if number.repr().significand().is_zero() => Ok(DBig::ZERO),
        () if number.repr().exponent() < -PLACES || number > most || number < -most => {
            Err(out_of_range())
        }
        () => Ok(number),
    }
}
