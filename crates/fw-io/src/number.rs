//! Numbers as people write them: with either decimal mark, and with digits in groups.

/// What parts whole digits from the fraction. The other mark may part thousands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Mark {
    Point,
    Comma,
}

/// The number in text outside a table, where a lone point is decimal. `1,234` is none.
pub(crate) fn parse(text: &str) -> Option<f64> {
    text.parse().ok().or_else(|| {
        let plain = match [Mark::Point, Mark::Comma].map(|mark| plain(text, mark)) {
            [Some(_), Some(_)] if text.contains(',') => None,
            [point, comma] => point.or(comma),
        };
        plain?.parse().ok()
    })
}

/// The number as Rust reads it, if the text is one with this decimal mark.
pub(crate) fn plain(text: &str, mark: Mark) -> Option<String> {
    // East Asian keyboards type a wide form of each ASCII sign.
    let narrow =
        |c: char| ('！'..='～').contains(&c).then(|| char::from((c as u32 - 0xfee0) as u8));
    if !text.is_ascii() && text.contains(|c| narrow(c).is_some()) {
        return plain(&text.chars().map(|c| narrow(c).unwrap_or(c)).collect::<String>(), mark);
    }
    let (decimal, thousands) = if mark == Mark::Point { ('.', ',') } else { (',', '.') };
    // A spreadsheet keeps a number as text with a leading apostrophe, or as a formula.
    let text = text.trim_matches(|c: char| c.is_whitespace() || "'\"=\u{200b}\u{feff}".contains(c));
    let (sign, text) = match text.strip_prefix(['-', '\u{2212}', '\u{2013}']) {
        Some(rest) => ("-", rest),
        None => ("", text.strip_prefix('+').unwrap_or(text)),
    };
    let (digits, exponent) = text.split_at(text.find(['e', 'E']).unwrap_or(text.len()));
    let (whole, fraction) = digits.split_once(decimal).unwrap_or((digits, ""));
    let is_gap = |c: char| c == thousands || " \u{a0}\u{202f}\u{2009}'\u{2019}".contains(c);
    let groups: Vec<&str> = whole.split(is_gap).collect();
    let is_grouped = match groups[..] {
        [first, ref middle @ .., last] => {
            // In India, all groups but the last have two digits.
            let all_have = |length: usize| middle.iter().all(|group| group.len() == length);
            (1..=3).contains(&first.len())
                && !first.starts_with('0')
                && (all_have(3) || all_have(2) && first.len() < 3 && mark == Mark::Point)
                && last.len() == 3
                && exponent.is_empty()
        }
        _ => true,
    };
    let are_digits = |text: &&str| text.bytes().all(|byte| byte.is_ascii_digit());
    if !is_grouped || !groups.iter().chain([&fraction]).all(are_digits) {
        return None;
    }
    let point = if fraction.is_empty() { "" } else { "." };
    let plain = format!("{sign}{}{point}{fraction}{exponent}", groups.concat());
    plain.parse::<f64>().is_ok().then_some(plain)
}
