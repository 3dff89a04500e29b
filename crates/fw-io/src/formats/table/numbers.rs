//! Reads a table's numbers, where `1,234` and `1.234` mean what the other cells show.

use std::borrow::Cow;
use std::cell::OnceCell;

use super::layout::{Columns, Layout};
use super::rows::{Row, Rows};
use crate::nodata::is_null;
use crate::number::{Mark, plain};

const MARKS: [Mark; 2] = [Mark::Point, Mark::Comma];

/// After so many rows, only the column in doubt is searched, and only until it has evidence.
const ENOUGH: usize = 10_000;

/// What a column's cells show.
#[derive(Clone, Copy, Default)]
struct Evidence {
    /// For each mark, whether some cell is a number with that mark only.
    marks: [bool; 2],
    /// Some cell is no number, so the others may be none either.
    has_text: bool,
    /// The most digits of a number without any mark.
    bare_digits: usize,
    /// Some cell that may mean two numbers ends in 0.
    is_padded: bool,
}

pub(super) struct Numbers<'a> {
    text: &'a str,
    layout: &'a Layout,
    /// The columns with weights or densities.
    amounts: Vec<usize>,
    /// For each column, whether a lone point and a lone comma are decimal, where that is clear.
    verdicts: Vec<OnceCell<[Option<Mark>; 2]>>,
}

impl<'a> Numbers<'a> {
    pub(super) fn new(text: &'a str, layout: &'a Layout, amounts: Vec<usize>) -> Self {
        Self { text, layout, amounts, verdicts: vec![OnceCell::new(); layout.names.len()] }
    }

    /// The number as Rust reads it, or `None` if the cell has none.
    ///
    /// The error is for a cell that may mean two numbers.
    pub(super) fn read<'c>(
        &self,
        cell: &'c str,
        column: usize,
    ) -> Result<Option<Cow<'c, str>>, String> {
        let verdict = |written: Mark| {
            self.verdicts[column].get_or_init(|| self.decide(column))[written as usize]
        };
        match Simple::of(cell) {
            Some(Simple::Either) if verdict(Mark::Point) != Some(Mark::Point) => {}
            Some(_) => return Ok(Some(cell.into())),
            None => {}
        }
        let [point, comma] = match MARKS.map(|mark| plain(cell, mark)) {
            [Some(point), Some(comma)] if point != comma => [point, comma],
            [point, comma] => return Ok(point.or(comma).map(Cow::Owned)),
        };
        match verdict(if cell.contains('.') { Mark::Point } else { Mark::Comma }) {
            Some(Mark::Point) => Ok(Some(point.into())),
            Some(Mark::Comma) => Ok(Some(comma.into())),
            None => Err(format!(
                "may mean {point} or {comma}; write numbers without a mark for thousands, or this \
                 one with another decimal place"
            )),
        }
    }

    fn decide(&self, column: usize) -> [Option<Mark>; 2] {
        let (evidence, places) = (self.gather(column), self.layout.columns.coordinates());
        let shown = |columns: &mut dyn Iterator<Item = usize>| {
            columns.fold([false; 2], |all, at| {
                [0, 1].map(|mark| all[mark] || evidence[at].marks[mark])
            })
        };
        let is_other = |at: &usize| !places.contains(at) && !self.amounts.contains(at);
        let others =
            shown(&mut (0..evidence.len()).filter(is_other).filter(|&at| !evidence[at].has_text));
        let [placed, counted] = [places, &self.amounts].map(|own| shown(&mut own.iter().copied()));
        let delimiter = self.layout.delimiter;
        let verdict = |written: Mark| {
            let (own, is_place) = (evidence[column], places.contains(&column));
            // A geocoder writes its decimal points into a table of any language.
            let placed = [placed[0] && (is_place || delimiter != b';'), placed[1]];
            let is_plain = written == Mark::Point && delimiter != b';';
            // Whoever writes 850 would write 1.25, so 1.250 may be a count.
            let seems_grouped = !is_place && own.is_padded && own.bare_digits == 3;
            let is_read =
                [own.marks, placed, counted].into_iter().find(|&marks| marks != [false; 2]);
            let mark = match (is_read, others) {
                (Some([true, true]), _) => None,
                (Some([true, false]), _) => Some(Mark::Point),
                (Some(_), _) => Some(Mark::Comma),
                // A column that is not read may hold lists such as `1,2`.
                (None, [_, true]) if written == Mark::Point && is_place => {
                    is_plain.then_some(written)
                }
                (None, [false, true]) if delimiter == b';' => Some(Mark::Comma),
                (None, [false, true]) => (written == Mark::Comma).then_some(written),
                (None, [true, false]) => Some(Mark::Point),
                (None, _) => is_plain.then_some(written),
            };
            mark.filter(|&mark| own.marks != [false; 2] || mark != written || !seems_grouped)
        };
        MARKS.map(verdict)
    }

    fn gather(&self, doubtful: usize) -> Vec<Evidence> {
        let Layout { delimiter, line, columns, ref names, .. } = *self.layout;
        let mut evidence = vec![Evidence::default(); names.len()];
        let (mut rows, mut row, mut count) = (Rows::new(self.text, delimiter), Row::default(), 0);
        let mut open: Vec<usize> = (0..names.len()).collect();
        while !open.is_empty() && rows.read(&mut row) {
            if row.line <= line || row.cells().eq(names) {
                continue;
            }
            for &column in &open {
                let is_angle = matches!(columns, Columns::Degrees(pair) if pair.contains(&column));
                evidence[column].add(row.cell(column), is_angle);
            }
            count += 1;
            if count % ENOUGH == 0 {
                open.retain(|&at| at == doubtful && evidence[at].marks == [false; 2]);
            }
        }
        evidence
    }
}

impl Evidence {
    fn add(&mut self, cell: &str, is_angle: bool) {
        match Simple::of(cell) {
            Some(Simple::Whole(digits)) => return self.bare_digits = self.bare_digits.max(digits),
            Some(Simple::Decimal) => return self.marks[0] = true,
            _ => {}
        }
        // No angle has thousands.
        let fits =
            |plain: &String| !is_angle || plain.parse().is_ok_and(|angle: f64| angle.abs() < 1e3);
        match MARKS.map(|mark| plain(cell, mark).filter(fits)) {
            [Some(_), None] => self.marks[0] = true,
            [None, Some(_)] => self.marks[1] = true,
            [None, None] => self.has_text |= !is_null(cell),
            [point, comma] => self.is_padded |= point != comma && cell.ends_with('0'),
        }
    }
}

/// A number as programs write it, which needs no rewriting.
enum Simple {
    /// With so many digits.
    Whole(usize),
    Decimal,
    /// Its point may part thousands.
    Either,
}

impl Simple {
    fn of(cell: &str) -> Option<Self> {
        let bytes = cell.strip_prefix('-').unwrap_or(cell).as_bytes();
        let whole = bytes.iter().take_while(|byte| byte.is_ascii_digit()).count();
        match &bytes[whole..] {
            _ if whole == 0 => None,
            [] => Some(Self::Whole(whole)),
            [b'.', fraction @ ..]
                if !fraction.is_empty() && fraction.iter().all(u8::is_ascii_digit) =>
            {
                let may_be_grouped = fraction.len() == 3 && whole <= 3 && bytes[0] != b'0';
                Some(if may_be_grouped { Self::Either } else { Self::Decimal })
            }
            _ => None,
        }
    }
}
