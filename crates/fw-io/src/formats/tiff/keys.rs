//! The keys of a GeoTIFF file, and the coordinate system that they describe.

use super::directory::{Directory, Tiff};
use crate::{ReadError, crs};

const KEY_DIRECTORY: u16 = 34735;
const DOUBLE_PARAMS: u16 = 34736;
const ASCII_PARAMS: u16 = 34737;

const MODEL_TYPE: u16 = 1024;
const RASTER_TYPE: u16 = 1025;
const CITATIONS: [u16; 3] = [3073, 1026, 2049];
const GEODETIC_CRS: u16 = 2048;
const DATUM: u16 = 2050;
const PRIME_MERIDIAN: u16 = 2051;
const ANGULAR_UNITS: u16 = 2054;
const ELLIPSOID: u16 = 2056;
const SEMI_MAJOR_AXIS: u16 = 2057;
const SEMI_MINOR_AXIS: u16 = 2058;
const INVERSE_FLATTENING: u16 = 2059;
const PRIME_MERIDIAN_LONGITUDE: u16 = 2061;
const TO_WGS84: u16 = 2062;
const PROJECTED_CRS: u16 = 3072;
const PROJECTION: u16 = 3074;
const METHOD: u16 = 3075;
const LINEAR_UNITS: u16 = 3076;
const LINEAR_UNIT_SIZE: u16 = 3077;

/// Each unit of length by its code, with its name and its metres.
const UNITS: [(u64, &str, f64); 4] = [
    (9001, "metre", 1.0),
    (9002, "foot", 0.3048),
    (9003, "US survey foot", 1200.0 / 3937.0),
    (9036, "kilometre", 1e3),
];

/// A parameter's name in WKT 1, its keys and its default. Writers disagree on whether an origin is
/// natural, false or a centre, so any will do.
type Parameter = (&'static str, &'static [u16], f64);

const LATITUDE: Parameter = ("latitude_of_origin", &[3081, 3085, 3089], 0.0);
const LONGITUDE: Parameter = ("central_meridian", &[3095, 3080, 3084, 3088], 0.0);
const CENTRE: [Parameter; 2] =
    [("latitude_of_center", LATITUDE.1, 0.0), ("longitude_of_center", LONGITUDE.1, 0.0)];
const PARALLELS: [Parameter; 2] =
    [("standard_parallel_1", &[3078], 0.0), ("standard_parallel_2", &[3079], 0.0)];
const SCALE: Parameter = ("scale_factor", &[3092, 3093], 1.0);
const OFFSETS: [Parameter; 2] =
    [("false_easting", &[3082, 3086, 3090], 0.0), ("false_northing", &[3083, 3087, 3091], 0.0)];
const SCALED: &[Parameter] = &[LATITUDE, LONGITUDE, SCALE];
const CONIC: &[Parameter] = &[CENTRE[0], CENTRE[1], PARALLELS[0], PARALLELS[1]];
const OBLIQUE: &[Parameter] = &[
    CENTRE[0],
    CENTRE[1],
    ("azimuth", &[3094], 0.0),
    ("rectified_grid_angle", &[3096], 90.0),
    SCALE,
];

pub(super) struct Keys {
    /// After a header, four numbers for each key: itself, the tag with its values, their count, and
    /// the first one's position. Without a tag, that is the value.
    directory: Vec<f64>,
    doubles: Vec<f64>,
    text: Vec<u8>,
}

impl Keys {
    pub(super) fn new(tiff: &mut Tiff, tags: &Directory) -> Result<Self, ReadError> {
        let directory = tiff.numbers(tags, KEY_DIRECTORY)?;
        let (doubles, text) = (tiff.numbers(tags, DOUBLE_PARAMS)?, tiff.text(tags, ASCII_PARAMS)?);
        Ok(Self { directory, doubles, text })
    }

    fn entry(&self, key: u16) -> Option<&[f64]> {
        self.directory.chunks_exact(4).skip(1).find(|entry| entry[0] == f64::from(key))
    }

    fn numbers(&self, key: u16) -> Option<&[f64]> {
        let entry = self.entry(key)?;
        let list = match entry[1] as u16 {
            0 => return Some(&entry[3..]),
            KEY_DIRECTORY => &self.directory,
            DOUBLE_PARAMS => &self.doubles,
            _ => return None,
        };
        list.get(entry[3] as usize..)?.get(..entry[2] as usize)
    }

    fn number(&self, key: u16) -> Option<f64> {
        self.numbers(key)?.first().copied().filter(|number| number.is_finite())
    }

    /// A key's code, unless that stands for what is unknown or what other keys define.
    fn code(&self, key: u16) -> Option<u64> {
        self.number(key).map(|code| code as u64).filter(|code| (1..32767).contains(code))
    }

    /// Whether a cell's coordinates are those of its middle, and not of its first corner.
    pub(super) fn is_by_points(&self) -> bool {
        self.code(RASTER_TYPE) == Some(2)
    }

    fn is_projected(&self) -> bool {
        match self.code(MODEL_TYPE) {
            Some(model) => model != 2,
            None => [PROJECTED_CRS, PROJECTION, METHOD, LINEAR_UNITS]
                .iter()
                .any(|&key| self.entry(key).is_some()),
        }
    }

    /// Whether they say anything of a system.
    pub(super) fn describe_system(&self) -> bool {
        [MODEL_TYPE, GEODETIC_CRS, PROJECTED_CRS].iter().any(|&key| self.entry(key).is_some())
    }

    /// The system's name, and the length of the file's unit in the system's.
    pub(super) fn system(&self) -> Option<(String, f64)> {
        let is_projected = self.is_projected();
        if let Some(code) = self.code(if is_projected { PROJECTED_CRS } else { GEODETIC_CRS }) {
            let name = crs::epsg_name(code);
            let own = crs::unit(&name).and_then(|unit| UNITS.iter().find(|own| own.1 == unit));
            let ratio = own.zip(self.unit()).map_or(1.0, |(own, (_, metres))| metres / own.2);
            return Some((name, ratio));
        }
        let defined = || if is_projected { self.projected() } else { self.geographic() };
        let cited = CITATIONS.iter().find_map(|&key| self.cited(key, is_projected));
        Some((cited.or_else(|| crs::name_of(&defined()?))?, 1.0))
    }

    /// The WKT that Esri and GDAL cite where keys cannot describe a system.
    fn cited(&self, key: u16, is_projected: bool) -> Option<String> {
        let entry = self.entry(key).filter(|entry| entry[1] == f64::from(ASCII_PARAMS))?;
        let bytes = self.text.get(entry[3] as usize..)?;
        let text = String::from_utf8_lossy(&bytes[..bytes.len().min(entry[2] as usize)]);
        let start = text.find("PROJCS[").or(text.find("GEOGCS[").filter(|_| !is_projected))?;
        crs::name_of(text.get(start..=text.rfind(']')?)?)
    }

    fn unit(&self) -> Option<(&'static str, f64)> {
        match self.code(LINEAR_UNITS) {
            Some(code) => UNITS.iter().find(|unit| unit.0 == code).map(|unit| (unit.1, unit.2)),
            None => Some(("unknown", self.number(LINEAR_UNIT_SIZE).filter(|&size| size > 0.0)?)),
        }
    }

    /// The WKT of the geographic system, if that is in degrees.
    fn geographic(&self) -> Option<String> {
        if !matches!(self.code(ANGULAR_UNITS), None | Some(9102 | 9122)) {
            return None;
        }
        let known =
            |code: u64| crs::wkt(&crs::epsg_name(code)).filter(|wkt| wkt.starts_with("GEOGCS["));
        let meridian = match (self.number(PRIME_MERIDIAN_LONGITUDE), self.code(PRIME_MERIDIAN)) {
            (Some(longitude), _) => Some(longitude),
            (None, code) => matches!(code, None | Some(8901)).then_some(0.0),
        };
        // The older datums and ellipsoids are numbered as their geographic systems are.
        let like = |key, codes: std::ops::Range<u64>, step: u64| {
            known(
                self.code(key).filter(|code| codes.contains(code) && meridian == Some(0.0))? - step,
            )
        };
        let defined = || {
            let major = self.number(SEMI_MAJOR_AXIS)?;
            let of_minor = |minor: f64| if minor == major { 0.0 } else { major / (major - minor) };
            let flattening =
                self.number(INVERSE_FLATTENING).or(self.number(SEMI_MINOR_AXIS).map(of_minor))?;
            let shift = self.numbers(TO_WGS84).map_or(String::new(), |shift| {
                let all = shift.iter().chain(&[0.0; 7]).take(7).map(f64::to_string);
                format!(",TOWGS84[{}]", all.collect::<Vec<_>>().join(","))
            });
            Some(format!(
                "GEOGCS[\"unknown\",DATUM[\"unknown\",SPHEROID[\"unknown\",{major},{flattening}]{shift}],\
                 PRIMEM[\"unknown\",{}],UNIT[\"degree\",0.0174532925199433]]",
                meridian?
            ))
        };
        let named =
            self.code(GEODETIC_CRS).and_then(known).or_else(|| like(DATUM, 6001..6766, 2000));
        named.or_else(defined).or_else(|| like(ELLIPSOID, 7001..7037, 3000))
    }

    fn projected(&self) -> Option<String> {
        let (unit, metres) =
            if self.entry(LINEAR_UNITS).is_some() { self.unit()? } else { ("metre", 1.0) };
        let (method, parameters): (_, Vec<(&str, f64)>) = match self.code(PROJECTION) {
            // The zones of UTM, north and south.
            Some(code @ (16001..=16060 | 16101..=16160)) => {
                let northing = if code > 16100 { 1e7 } else { 0.0 };
                let longitude = (code % 100 * 6) as f64 - 183.0;
                let values = [0.0, longitude, 0.9996, 5e5 / metres, northing / metres];
                (
                    "Transverse_Mercator",
                    SCALED.iter().chain(&OFFSETS).map(|own| own.0).zip(values).collect(),
                )
            }
            _ => {
                let (method, own) = self.method()?;
                let value = |&(name, keys, default): &Parameter| {
                    (name, keys.iter().find_map(|&key| self.number(key)).unwrap_or(default))
                };
                (method, own.iter().chain(&OFFSETS).map(value).collect())
            }
        };
        let parameters =
            parameters.iter().map(|(name, value)| format!("PARAMETER[\"{name}\",{value}]"));
        Some(format!(
            "PROJCS[\"{}\",{},PROJECTION[\"{method}\"],{},UNIT[\"{unit}\",{metres}]]",
            method.replace('_', " "),
            self.geographic()?,
            parameters.collect::<Vec<_>>().join(",")
        ))
    }

    /// The projection's name in WKT 1, and its parameters but for the [`OFFSETS`].
    fn method(&self) -> Option<(&'static str, &'static [Parameter])> {
        Some(match self.code(METHOD)? {
            1 => ("Transverse_Mercator", SCALED),
            3 => ("Hotine_Oblique_Mercator", OBLIQUE),
            7 if self.entry(PARALLELS[0].1[0]).is_some() => {
                ("Mercator_2SP", &[PARALLELS[0], LONGITUDE])
            }
            7 => ("Mercator_1SP", SCALED),
            8 => {
                ("Lambert_Conformal_Conic_2SP", &[LATITUDE, LONGITUDE, PARALLELS[0], PARALLELS[1]])
            }
            9 => ("Lambert_Conformal_Conic_1SP", SCALED),
            10 => ("Lambert_Azimuthal_Equal_Area", &CENTRE),
            11 => ("Albers_Conic_Equal_Area", CONIC),
            12 => ("Azimuthal_Equidistant", &CENTRE),
            13 => ("Equidistant_Conic", CONIC),
            14 => ("Stereographic", SCALED),
            15 => ("Polar_Stereographic", SCALED),
            16 => ("Oblique_Stereographic", SCALED),
            17 => ("Equirectangular", &[LATITUDE, LONGITUDE, PARALLELS[0]]),
            18 => ("Cassini_Soldner", &[LATITUDE, LONGITUDE]),
            20 => ("Miller_Cylindrical", &CENTRE),
            21 => ("Orthographic", &[LATITUDE, LONGITUDE]),
            22 => ("Polyconic", &[LATITUDE, LONGITUDE]),
            23 => ("Robinson", &[CENTRE[1]]),
            24 => ("Sinusoidal", &[CENTRE[1]]),
            26 => ("New_Zealand_Map_Grid", &[LATITUDE, LONGITUDE]),
            27 => ("Transverse_Mercator_South_Orientated", SCALED),
            28 => ("Cylindrical_Equal_Area", &[PARALLELS[0], LONGITUDE]),
            9815 => ("Hotine_Oblique_Mercator_Azimuth_Center", OBLIQUE),
            _ => return None,
        })
    }
}
