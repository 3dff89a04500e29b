//! Checks how many cells each row has, since one more or fewer moves values to other columns.

use super::rows::Row;

pub(super) struct Widths {
    /// How many columns have a name, up to the last that has.
    named: usize,
    /// How many cells the header has, or all rows if they have more.
    usual: usize,
    /// The last column may be empty, and so hide a cell too many.
    has_gaps: bool,
}

/// How a row's width differs from the header's.
pub(super) enum Misfit {
    /// Its values cannot be trusted.
    Shifted(String),
    /// It may only have more or fewer empty cells at its end.
    Doubtful(String),
}

impl Widths {
    /// `data` are some rows below the header.
    pub(super) fn new(named: usize, width: usize, data: &[Row]) -> Self {
        // Rows that all end in a delimiter are a writer's habit; a few are not.
        let least = data.iter().map(Row::width).filter(|&own| own >= named).min();
        let usual = least.map_or(width, |least| least.max(width));
        let has_gaps = data.iter().any(|row| row.width() == usual && row.filled() < named);
        Self { named, usual, has_gaps }
    }

    pub(super) fn misfit(&self, row: &Row, delimiter: u8) -> Option<Misfit> {
        let (named, width) = (self.named, row.width());
        let counts =
            |cells: usize, header: usize| format!("has {cells} cells, but the header has {header}");
        let advice =
            || format!("a value with {:?} in it needs quotation marks", char::from(delimiter));
        if row.filled() > named {
            Some(Misfit::Shifted(format!("the row {}; {}", counts(row.filled(), named), advice())))
        } else if width > self.usual && self.has_gaps {
            Some(Misfit::Shifted(format!("the row {}; {}", counts(width, self.usual), advice())))
        } else if width > self.usual {
            Some(Misfit::Doubtful(counts(width, self.usual)))
        } else {
            (width < named).then(|| Misfit::Doubtful(counts(width, named)))
        }
    }
}
