//! What the user should know of how a file was read.

/// What a notice is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NoticeKind {
    /// Geometries without area, or rows without coordinates, are left out.
    Skipped,
    /// Invalid polygons were mended.
    Repaired,
    /// All parts but the largest are left out.
    PartsLeftOut,
    /// A box around some points stands in for a region.
    BoxAroundPoints,
    /// The numbers might be degrees, but are taken as planar.
    TakenAsPlanar,
    /// A shapefile names no coordinate system.
    UnknownSystem,
    /// The shift from another datum to the region's is approximate, or missing.
    OtherDatum,
    /// Longitudes do not count from Greenwich.
    OtherMeridian,
    /// The coordinate system stretches lengths.
    Stretched,
    /// An edge spans more than 180°, and is taken the short way round.
    ShortWayRound,
    /// The text's encoding is a guess.
    GuessedEncoding,
    /// One of several columns that could hold the geometry was chosen.
    ChosenColumns,
    /// One of an archive's data sets was chosen for its format.
    ChosenLayer,
    /// A raster's rows run northwards, which not all programs honour.
    SouthUp,
    /// Edges that follow the globe are taken as straight in degrees.
    StraightEdges,
    /// A shapefile's attributes cannot be read.
    AttributesLeftOut,
    /// A ring is taken as a hole, against its direction.
    UnmarkedHole,
    /// Rows of a table have more or fewer cells than its header.
    RaggedRows,
    /// Points at 0,0, far from all others, are left out.
    FailedGeocodes,
    /// A value that counts as demand may stand for no data.
    LikelyNoData,
    /// A field is named for the demand, which a raster cannot have.
    FieldsIgnored,
    /// A file lies far from the region.
    FarFromRegion,
    /// Obstacles leave nothing of a polygon with a weight.
    WithinObstacles,
    /// Candidates that no path reaches are left out.
    CandidatesOutside,
}

impl NoticeKind {
    /// The name in snake case, such as `taken_as_planar`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Skipped => "skipped",
            Self::Repaired => "repaired",
            Self::PartsLeftOut => "parts_left_out",
            Self::BoxAroundPoints => "box_around_points",
            Self::TakenAsPlanar => "taken_as_planar",
            Self::UnknownSystem => "unknown_system",
            Self::OtherDatum => "other_datum",
            Self::OtherMeridian => "other_meridian",
            Self::Stretched => "stretched",
            Self::ShortWayRound => "short_way_round",
            Self::GuessedEncoding => "guessed_encoding",
            Self::ChosenColumns => "chosen_columns",
            Self::ChosenLayer => "chosen_layer",
            Self::SouthUp => "south_up",
            Self::StraightEdges => "straight_edges",
            Self::AttributesLeftOut => "attributes_left_out",
            Self::UnmarkedHole => "unmarked_hole",
            Self::RaggedRows => "ragged_rows",
            Self::FailedGeocodes => "failed_geocodes",
            Self::LikelyNoData => "likely_nodata",
            Self::FieldsIgnored => "fields_ignored",
            Self::FarFromRegion => "far_from_region",
            Self::WithinObstacles => "within_obstacles",
            Self::CandidatesOutside => "candidates_outside",
        }
    }
}

/// Notices in the order in which they arose.
#[derive(Clone, Debug, Default)]
pub struct Notices {
    kinds: Vec<NoticeKind>,
    texts: Vec<String>,
}

impl Notices {
    /// Each notice's kind and words.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (NoticeKind, &str)> {
        self.kinds.iter().copied().zip(self.texts.iter().map(String::as_str))
    }

    pub(crate) fn texts(&self) -> &[String] {
        &self.texts
    }

    /// Adds a notice, if there is one.
    pub(crate) fn add(&mut self, kind: NoticeKind, text: impl Into<Option<String>>) {
        if let Some(text) = text.into() {
            self.kinds.push(kind);
            self.texts.push(text);
        }
    }

    /// Adds the first of many that are alike, with their number.
    pub(crate) fn summarise(&mut self, many: &Self) {
        if let Some((kind, first)) = many.iter().next() {
            let more = many.iter().len() - 1;
            let more = (more > 0).then(|| format!("; and {more} more such warnings"));
            self.add(kind, first.to_owned() + &more.unwrap_or_default());
        }
    }

    pub(crate) fn retain(&mut self, is_kept: impl Fn(NoticeKind) -> bool) {
        let all = self.kinds.drain(..).zip(self.texts.drain(..));
        (self.kinds, self.texts) = all.filter(|notice| is_kept(notice.0)).unzip();
    }

    pub(crate) fn append(&mut self, more: Self) {
        self.kinds.extend(more.kinds);
        self.texts.extend(more.texts);
    }
}
