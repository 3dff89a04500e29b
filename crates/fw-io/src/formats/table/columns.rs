//! Finds the two columns of coordinates, by their names and by what is in them.

use super::rows::{FORMAT, Row};
use crate::nodata::is_null;
use crate::text::quoted;
use crate::{Place, ReadError, number};

/// What columns are called, across and then up.
pub(super) type Names = [&'static str; 2];

pub(super) const DEGREES: Names = [
    "lon lng long longitude longitudes longitud longitudine längengrad laengengrad lengtegraad \
     intptlon intptlong долгота 经度 経度 경도",
    "lat latitude latitudes latitud latitudine breitengrad breedtegraad intptlat широта 纬度 緯度 위도",
];
pub(super) const PLANE: Names = [
    "x easting eastings east rechtswert ostwert e ost este rechts rw",
    "y northing northings north hochwert nordwert n nord norte hoch hw",
];

/// Names that mean coordinates only when no other word is with them but one of the next.
const WEAK: &str = "e ost este rechts rw n nord norte hoch hw";

/// Words that say that a column holds a coordinate, or in which system or unit.
const SPATIAL: &str = "coord coords coordinate coordinates coordinata coordenada coordonnee coor cor \
    crd co koord koordinate koordinat gkod point pt pos position loc location centroid centre center \
    cen cent mid mp inside geo geom geometry map grid proj projected utm gk lv ch l lambert lamb rd \
    bng os osgb mga nztm tm sp stateplane state plane etrs wgs epsg nad laea m ft km meter metre \
    meters metres feet";

fn is_in(list: &str, word: &str) -> bool {
    !word.starts_with(char::is_numeric)
        && list.contains(word)
        && list.split(' ').any(|own| own == word)
}

/// The words and numbers of `stop_lon`, `X2010` or `decimalLongitude`, in lower case.
pub(super) fn words(name: &str) -> Vec<String> {
    let (mut spaced, mut last) = (String::new(), ' ');
    for c in name.chars().take(100) {
        let is_new = last.is_lowercase() && c.is_uppercase() || last.is_numeric() != c.is_numeric();
        spaced.extend(is_new.then_some(' '));
        spaced.extend(c.to_lowercase());
        last = c;
    }
    let words = spaced.split(|c: char| !c.is_alphanumeric());
    words.filter(|word| !word.is_empty()).map(Into::into).collect()
}

/// A column whose name has a word for one axis.
struct Candidate {
    column: usize,
    /// The name's other words.
    stem: Vec<String>,
    is_weak: bool,
    /// It ends as the columns do that a merge of two tables has found in both.
    is_suffixed: bool,
    /// It counts the rows.
    is_index: bool,
}

impl Candidate {
    fn new(header: &Row, data: &[Row], column: usize, axis: &str) -> Option<Self> {
        let name = header.cell(column);
        let mut stem = words(name);
        // Such as `xcoord` or `utmx`.
        let parted = |word: &str| {
            let word =
                Some(word).filter(|word| word.len() < 24 && !word.starts_with(char::is_numeric))?;
            let halves = word.char_indices().skip(1).map(|(at, _)| word.split_at(at));
            let mut halves = halves.flat_map(|(a, b)| [(a, b), (b, a)]);
            let (own, rest) = halves.find(|(own, rest)| {
                is_in(axis, own)
                    && is_in(SPATIAL, rest)
                    && rest.len() > 2 - usize::from(!is_in(WEAK, own))
            })?;
            Some([own, rest].map(str::to_owned))
        };
        let position =
            |is_weak| stem.iter().position(|w| is_in(axis, w) && is_in(WEAK, w) == is_weak);
        let word = match position(false).or(position(true)) {
            Some(at) => stem.remove(at),
            None => {
                let (at, [own, rest]) =
                    (0..).zip(&stem).find_map(|(at, w)| Some((at, parted(w)?)))?;
                stem[at] = rest;
                own
            }
        };
        let cells = || data.iter().map(|row| row.cell(column)).filter(|cell| !is_null(cell));
        let is_wordy = |cell: &str| !cell.contains(|c: char| c.is_ascii_digit());
        // A column of text is no rival, but one that is named outright keeps its faults.
        if !stem.is_empty() && 2 * cells().filter(|cell| is_wordy(cell)).count() > cells().count() {
            return None;
        }
        let numbers: Vec<_> = cells().map(|cell| cell.parse::<u64>().ok()).collect();
        let rises = numbers.is_sorted_by(|a, b| a < b) && numbers.iter().all(Option::is_some);
        Some(Self {
            column,
            is_weak: is_in(WEAK, &word),
            is_suffixed: ["_", "."].iter().any(|mark| name.ends_with(&format!("{mark}{word}")))
                && word.len() == 1,
            is_index: name.starts_with('X') && column < 2 && rises && !numbers.is_empty(),
            stem,
        })
    }

    /// Whether the other words only say that it is a coordinate.
    fn is_spatial(&self) -> bool {
        let is_number = |word: &String| word.starts_with(char::is_numeric);
        self.stem.iter().all(|word| is_in(SPATIAL, word) || is_number(word))
            && (self.stem.is_empty() || !self.stem.iter().all(is_number))
    }
}

/// How surely two names belong together as coordinates, best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    /// `x` and `y`.
    Bare,
    /// `utm_x` and `utm_y`, or `E` and `N`.
    Spatial,
    /// `stop_lon` and `stop_lat`.
    Matched,
    /// `pop_x` and `pop_y`, which a merge may have left.
    Suffixed,
    /// `Longitude (east)` and `Latitude (north)`.
    Unmatched,
}

fn rank(x: &Candidate, y: &Candidate) -> Option<Rank> {
    let is_weak = x.is_weak || y.is_weak;
    let is_angle = |word: &String| DEGREES.iter().any(|axis| is_in(axis, word));
    match x.stem == y.stem {
        _ if x.column == y.column || x.is_weak != y.is_weak => None,
        true if x.stem.is_empty() && !is_weak => Some(Rank::Bare),
        true if x.is_spatial() => Some(Rank::Spatial),
        _ if is_weak => None,
        true if x.is_suffixed && x.stem.iter().any(is_angle) => None,
        true if x.is_suffixed => Some(Rank::Suffixed),
        true => Some(Rank::Matched),
        false if x.is_index || x.is_suffixed && !x.is_spatial() => None,
        false => Some(Rank::Unmatched),
    }
}

/// Two columns, across and then up.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Pair {
    pub(super) columns: [usize; 2],
    /// Their names may mean something else.
    pub(super) is_guess: bool,
}

/// The columns that have these names most surely. `data` are some rows below the header.
pub(super) fn pair(header: &Row, data: &[Row], names: Names) -> Result<Option<Pair>, ReadError> {
    /// Of each axis. A header with more is refused for the first two all the same.
    const RIVALS: usize = 1000;
    let [across, up] = names.map(|axis| {
        let found = (0..header.filled()).filter_map(|at| Candidate::new(header, data, at, axis));
        found.take(RIVALS).collect::<Vec<_>>()
    });
    let pairs = across.iter().flat_map(|x| up.iter().map(move |y| (x, y)));
    let mut pairs: Vec<_> =
        pairs.filter_map(|(x, y)| Some(((rank(x, y)?, x.is_index), [x, y]))).collect();
    let best = pairs.iter().map(|pair| pair.0).min();
    pairs.retain(|pair| Some(pair.0) == best);
    match pairs[..] {
        [] => Ok(None),
        [((rank, _), [x, y])] => {
            let is_odd = |own: &Candidate| {
                data.iter().all(|row| number::parse(row.cell(own.column)).is_none())
            };
            let is_loose =
                rank == Rank::Unmatched && names == PLANE && !(x.is_spatial() && y.is_spatial());
            let is_guess = rank == Rank::Suffixed || is_loose;
            // A guess needs numbers.
            Ok((!is_guess || !is_odd(x) && !is_odd(y))
                .then_some(Pair { columns: [x.column, y.column], is_guess }))
        }
        [(_, first), (_, second), ..] => {
            let axis = usize::from(first[0].column == second[0].column);
            let [a, b] = [first, second].map(|own| quoted(header.cell(own[axis].column)));
            let cause = format!("both {a} and {b} could be the coordinate; rename one");
            Err(ReadError::malformed(FORMAT, Place::Line(header.line), cause))
        }
    }
}
