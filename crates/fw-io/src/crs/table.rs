//! Finds rows in the register of systems, which `data/README.md` describes.

use std::collections::HashMap;
use std::sync::LazyLock;

/// Sorted by the key that begins each line.
const TABLE: &str = include_str!("../../data/systems.tsv");

#[derive(Clone, Copy)]
pub(super) struct Row(&'static str);

impl Row {
    /// The key is cell 0.
    pub(super) fn cell(self, index: usize) -> &'static str {
        self.cells().nth(index).unwrap_or_default()
    }

    pub(super) fn cells(self) -> impl Iterator<Item = &'static str> {
        self.0.split('\t')
    }

    /// The row whose key is in a cell.
    pub(super) fn follow(self, index: usize) -> Option<Self> {
        row(self.cell(index))
    }
}

pub(super) fn numbers(cell: &str) -> impl Iterator<Item = f64> {
    cell.split(' ').filter_map(|word| word.parse().ok())
}

/// The rows from the first whose key is not less than this.
fn from(key: &str) -> impl Iterator<Item = Row> {
    let bytes = TABLE.as_bytes();
    let (mut low, mut high) = (0, bytes.len());
    while low < high {
        let before = &bytes[..low.midpoint(high)];
        let start = before.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
        let line = TABLE[start..].split_inclusive('\n').next().unwrap_or_default();
        if Row(line).cell(0) < key { low = start + line.len() } else { high = start }
    }
    TABLE[low..].lines().map(Row)
}

pub(super) fn row(key: &str) -> Option<Row> {
    from(key).next().filter(|row| row.cell(0) == key)
}

pub(super) fn datums() -> impl Iterator<Item = Row> {
    from("d").take_while(|row| row.0.starts_with('d'))
}

/// The datums that have a simplified name.
pub(super) fn datums_called(name: &str) -> impl Iterator<Item = Row> {
    static BY_NAME: LazyLock<HashMap<&str, Vec<Row>>> = LazyLock::new(|| {
        let mut all: HashMap<_, Vec<_>> = HashMap::new();
        for row in datums() {
            row.cell(5).split_whitespace().for_each(|name| all.entry(name).or_default().push(row));
        }
        all
    });
    BY_NAME.get(name).into_iter().flatten().copied()
}

/// The first system that has a title, up to its spelling.
pub(super) fn system_called(title: &str) -> Option<Row> {
    static BY_TITLE: LazyLock<HashMap<String, Row>> = LazyLock::new(|| {
        let rows: Vec<Row> = systems().collect();
        rows.into_iter().rev().map(|row| (simplified(row.cell(1)), row)).collect()
    });
    BY_TITLE.get(&simplified(title)).copied()
}

pub(super) fn systems() -> impl Iterator<Item = Row> {
    from("").take_while(|row| row.0.starts_with(|c: char| c.is_ascii_digit()))
}

/// A name without what dialects disagree on: letter case, punctuation and Esri's prefix.
pub(super) fn simplified(name: &str) -> String {
    let name = name.to_ascii_lowercase();
    let letters = name.strip_prefix("d_").unwrap_or(&name).chars();
    letters.filter(char::is_ascii_alphanumeric).collect::<String>().replace("ensemble", "")
}
