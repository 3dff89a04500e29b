//! Recovers the numbers of a text as they are written, from the doubles that they were read as.

use std::collections::HashMap;

use fw_geom::exact::Rational;

/// Up to this many characters, a plain decimal is the shortest that gives its double.
const SHORT: usize = 15;

/// The magnitudes that are not written as their shortest decimals; `None` if written in two ways.
#[derive(Clone, Debug, Default)]
pub(crate) struct Decimals(HashMap<u64, Option<Rational>>);

impl Decimals {
    pub(crate) fn new(text: &str) -> Self {
        let tokens = || {
            let words = text.split(|c: char| !(c.is_ascii_alphanumeric() || "+-.".contains(c)));
            let unsigned = words.map(|word| word.trim_start_matches(['+', '-']));
            unsigned.filter_map(|token| Some((token.parse::<f64>().ok()?, token)))
        };
        let mut written = HashMap::new();
        for (double, token) in
            tokens().filter(|(_, token)| token.len() > SHORT || token.contains(['e', 'E']))
        {
            let value = token.parse().ok();
            if value != Rational::from_decimal(double) {
                written.insert(double.to_bits(), value);
            }
        }
        if !written.is_empty() {
            for (double, token) in tokens() {
                if let Some(value) = written.get_mut(&double.to_bits()) {
                    value.take_if(|value| token.parse().as_ref() != Ok(&*value));
                }
            }
        }
        Self(written)
    }

    /// The number that was read as this double, unless several were.
    pub(crate) fn value(&self, double: f64) -> Option<Rational> {
        match self.0.get(&double.abs().to_bits()) {
            Some(written) => written.clone().map(|value| if double < 0.0 { -value } else { value }),
            None => Rational::from_decimal(double),
        }
    }
}
