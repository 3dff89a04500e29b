//! A projection's method and parameters, under PROJ's names, from those of any dialect.

use std::collections::BTreeMap;

use super::table::simplified;

/// A method that can be computed.
pub(super) struct Method {
    pub(super) name: &'static str,
    /// Its parameters, besides the central meridian and the false origin.
    pub(super) keys: &'static [&'static str],
    /// What EPSG, OGC and Esri call it.
    aliases: &'static str,
}

const fn method(name: &'static str, keys: &'static [&str], aliases: &'static str) -> Method {
    Method { name, keys, aliases }
}

const ORIGIN: &[&str] = &["lat_0"];
const SCALED: &[&str] = &["lat_0", "k"];
const CONE: &[&str] = &["lat_0", "lat_1", "lat_2"];

#[rustfmt::skip]
const METHODS: [Method; 27] = [
    method("tmerc", SCALED, "transversemercator gausskruger transversemercatorcomplex \
        transversemercator3d transversemercatorsouthorientated"),
    method("lcc", &["lat_0", "lat_1", "lat_2", "k"], "lambertconformalconic \
        lambertconformalconic1sp lambertconformalconic2sp lambertconformalconic2spbelgium \
        lambertconicconformal1sp lambertconicconformal2sp lambertconicconformal2spbelgium \
        lambertconicconformal1spvariantb lambertconicconformal2spmichigan"),
    method("aea", CONE, "albers albersconicequalarea albersequalarea"),
    method("eqdc", CONE, "equidistantconic"),
    method("laea", &["lat_0", "R_A"], "lambertazimuthalequalarea lambertazimuthalequalareaspherical"),
    method("cea", &["lat_ts", "R_A"], "cylindricalequalarea behrmann lambertcylindricalequalarea \
        lambertcylindricalequalareaspherical"),
    method("merc", &["lat_ts", "k"], "mercator mercator1sp mercator2sp mercatorvarianta \
        mercatorvariantb"),
    method("webmerc", &[], "popularvisualisationpseudomercator mercatorauxiliarysphere \
        mercator1spspherical"),
    method("stere", &["lat_0", "lat_ts", "k"], "stereographic polarstereographic \
        polarstereographicvarianta polarstereographicvariantb stereographicnorthpole \
        stereographicsouthpole"),
    method("sterea", SCALED, "obliquestereographic doublestereographic"),
    method("omerc", &["lat_0", "k", "alpha", "gamma", "no_uoff"], "hotineobliquemercator \
        hotineobliquemercatorvarianta hotineobliquemercatorazimuthnaturalorigin \
        rectifiedskeworthomorphicnaturalorigin hotineobliquemercatorvariantb obliquemercator \
        hotineobliquemercatorazimuthcenter rectifiedskeworthomorphiccenter"),
    method("somerc", SCALED, "swissobliquecylindrical swissobliquemercator"),
    method("krovak", SCALED, "krovak krovaknorthorientated"),
    method("cass", ORIGIN, "cassini cassinisoldner"),
    method("poly", ORIGIN, "polyconic americanpolyconic"),
    method("aeqd", &["lat_0", "guam"], "azimuthalequidistant modifiedazimuthalequidistant \
        guamprojection"),
    method("eqc", &["lat_0", "lat_ts"], "equidistantcylindrical equirectangular \
        platecarree equidistantcylindricalspherical equidistantcylindricalellipsoidal"),
    method("ortho", &["lat_0", "R_a"], "orthographic orthographicspherical"),
    method("gnom", ORIGIN, "gnomonic"),
    method("sinu", &[], "sinusoidal"),
    method("moll", &[], "mollweide"),
    method("robin", &[], "robinson"),
    method("mill", &["R_A"], "millercylindrical"),
    method("eqearth", &[], "equalearth"),
    method("col_urban", &["lat_0", "h_0"], "colombiaurban igacplanocartesiano"),
    method("nzmg", ORIGIN, "newzealandmapgrid"),
    method("labrd", &["lat_0", "k", "alpha"], "labordeobliquemercator"),
];

/// What a parameter measures.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Measure {
    Angle,
    Length,
    Ratio,
}

/// PROJ's key for a parameter, or else its simplified name.
pub(super) fn key(name: &str) -> (String, Measure) {
    use Measure::{Angle, Length, Ratio};
    /// The first whose word is in the name holds.
    const WORDS: [(&str, &str, Measure); 18] = [
        ("easting", "x_0", Length),
        ("northing", "y_0", Length),
        ("height", "h_0", Length),
        ("factor", "k", Ratio),
        ("point", "", Angle),
        ("azimuth", "alpha", Angle),
        ("colatitude", "alpha", Angle),
        ("rectified", "gamma", Angle),
        ("rotation", "gamma", Angle),
        ("2ndstandard", "lat_2", Angle),
        ("parallel2", "lat_2", Angle),
        ("parallel", "lat_1", Angle),
        ("latitudeoffalse", "lat_f", Angle),
        ("latitudeof", "lat_0", Angle),
        ("longitudeof", "lon_0", Angle),
        ("centralmeridian", "lon_0", Angle),
        ("longitude", "", Angle),
        ("width", "", Angle),
    ];
    let name = simplified(name);
    match WORDS.iter().find(|word| name.contains(word.0)) {
        Some(&(_, "", measure)) => (name, measure),
        Some(&(_, key, measure)) => (key.to_owned(), measure),
        None => (name, Ratio),
    }
}

/// Where a system's two axes point: `e`, `w`, `n` or `s`.
pub(super) type Axes = [u8; 2];

/// Angles are degrees, and lengths metres.
#[derive(Clone, Debug, Default)]
pub(super) struct Projection {
    /// PROJ's name, or else the simplified one.
    pub(super) method: String,
    /// Those that differ from their defaults. A flag is 1.
    pub(super) values: BTreeMap<String, f64>,
    /// The axes that the method implies.
    pub(super) axes: Option<Axes>,
    /// The method and parameters as the definition has them. A PROJ string lists none.
    pub(super) title: String,
    pub(super) listed: Vec<(String, f64)>,
}

impl Projection {
    /// From the names of EPSG, OGC or Esri.
    pub(super) fn new(title: &str, listed: Vec<(String, f64)>) -> Self {
        let alias = simplified(title);
        let known = METHODS.iter().find(|own| own.aliases.split(' ').any(|own| own == alias));
        let method = known.map_or(&alias[..], |own| own.name).to_owned();
        let values = listed.iter().map(|(name, value)| (key(name).0, *value)).collect();
        let mut own = Self { method, values, axes: None, title: title.to_owned(), listed };
        if own.has("lat_f") {
            own.rename("lat_0", "lat_1");
            own.rename("lat_f", "lat_0");
        }
        own.read_variant(&alias);
        own.normalised()
    }

    /// From PROJ's names.
    pub(super) fn of_proj(method: &str, values: BTreeMap<String, f64>) -> Self {
        let (title, method) = (method.to_owned(), method.to_owned());
        Self { method, values, title, ..Self::default() }.normalised()
    }

    /// What a dialect says by its choice of a name, and by parameters of its own.
    fn read_variant(&mut self, alias: &str) {
        let ends = |words: &[&str]| words.iter().any(|word| alias.ends_with(word));
        match &self.method[..] {
            "tmerc" if ends(&["orientated"]) => {
                self.axes = Some(*b"ws");
                ["x_0", "y_0"].into_iter().for_each(|key| self.set(key, -self.get(key)));
            }
            // Esri turns the axes round by a negative scale.
            "tmerc" if self.get("k") < 0.0 => {
                self.axes = Some(*b"ws");
                ["x_0", "y_0", "k"].into_iter().for_each(|key| self.set(key, -self.get(key)));
            }
            // The grid is turned by 29.2985″ about the cone's apex.
            "lcc" if ends(&["belgium"]) => {
                let cone = self.get("lat_1").midpoint(self.get("lat_2")).to_radians().sin();
                self.set("lon_0", self.get("lon_0") + 29.2985 / 3600.0 / cone);
            }
            "laea" | "cea" if ends(&["spherical"]) => self.set("R_A", 1.0),
            "ortho" if ends(&["spherical"]) => self.set("R_a", 1.0),
            "cea" if alias == "behrmann" && !self.has("lat_1") => self.set("lat_1", 30.0),
            "local" => self.method = "localorthographic".into(),
            "mill" => self.set("R_A", 1.0),
            "aeqd" if alias == "guamprojection" => self.set("guam", 1.0),
            "stere" if self.has("lat_1") => self.set("lat_0", 90f64.copysign(self.get("lat_1"))),
            // GDAL gives the standard parallel as the origin.
            "stere" if alias == "polarstereographic" => {
                self.rename("lat_0", "lat_1");
                self.set("lat_0", 90f64.copysign(self.get("lat_1")));
            }
            "merc" if !self.has("lat_1") => self.rename("lat_0", "lat_1"),
            "omerc" if ends(&["hotineobliquemercator", "varianta", "naturalorigin"]) => {
                self.set("no_uoff", 1.0);
            }
            "krovak" => {
                let turn = ["xscale", "yscale", "gamma"].map(|key| self.values.get(key).copied());
                self.axes = match turn {
                    [Some(1.0), Some(1.0) | None, Some(0.0) | None] => Some(*b"sw"),
                    [Some(-1.0), Some(1.0) | None, Some(90.0)] => Some(*b"en"),
                    _ => return,
                };
                self.values.retain(|key, _| !["xscale", "yscale", "gamma"].contains(&&key[..]));
            }
            _ => {}
        }
    }

    /// Fills in what one parameter takes from another, and drops the defaults.
    fn normalised(mut self) -> Self {
        match &self.method[..] {
            "lcc" => {
                self.inherit("lat_1", "lat_0");
                if !self.has("lat_2") {
                    self.inherit("lat_0", "lat_1");
                }
                self.inherit("lat_2", "lat_1");
            }
            "merc" | "webmerc" | "cea" | "eqc" => self.rename("lat_1", "lat_ts"),
            "stere" => {
                self.rename("lat_1", "lat_ts");
                self.values.retain(|key, value| key != "lat_ts" || value.abs() != 90.0);
            }
            "omerc" => {
                self.inherit("gamma", "alpha");
                if !self.has("no_uoff") && [self.get("alpha"), self.get("gamma")] == [90.0; 2] {
                    self.method = "somerc".into();
                    self.values.retain(|key, _| key != "alpha" && key != "gamma");
                }
            }
            // The cone is fixed in all Křovák grids.
            "krovak" => self.values.retain(|key, value| match &key[..] {
                "alpha" => (*value - 30.28813975).abs() > 1e-6,
                "lat_1" => *value != 78.5,
                _ => true,
            }),
            _ => {}
        }
        self.values.retain(|key, value| *value != default(key));
        self
    }

    /// Takes from a fuller definition of this projection that it is that of a sphere.
    pub(super) fn adopt_sphere(&mut self, full: &Self) {
        for flag in ["R_A", "R_a"] {
            if full.has(flag) && full.method == self.method {
                self.set(flag, 1.0);
            }
        }
    }

    pub(super) fn get(&self, key: &str) -> f64 {
        self.values.get(key).copied().unwrap_or(default(key))
    }

    pub(super) fn has(&self, key: &str) -> bool {
        self.values.contains_key(key)
    }

    pub(super) fn set(&mut self, key: &str, value: f64) {
        self.values.insert(key.to_owned(), value);
    }

    fn rename(&mut self, old: &str, new: &str) {
        if let Some(value) = self.values.remove(old) {
            self.set(new, value);
        }
    }

    fn inherit(&mut self, key: &str, from: &str) {
        if !self.has(key) && self.has(from) {
            self.set(key, self.get(from));
        }
    }

    /// The method, or why it cannot be computed.
    pub(super) fn computable(&self) -> Result<&'static Method, String> {
        let title = crate::text::quoted(&self.title);
        let method = METHODS.iter().find(|own| own.name == self.method);
        let method = method.ok_or_else(|| format!("its projection {title} is not supported"))?;
        let is_used =
            |key: &str| ["lon_0", "x_0", "y_0"].contains(&key) || method.keys.contains(&key);
        match self.values.iter().find(|(key, value)| !is_used(key) || !value.is_finite()) {
            Some((key, _)) => Err(format!(
                "its projection {title} is not supported with this value of {}",
                crate::text::quoted(key)
            )),
            None => Ok(method),
        }
    }

    /// Whether the method and all parameters are the same, up to the digits that programs write.
    pub(super) fn is(&self, other: &Self) -> bool {
        let agree = |key: &String| {
            let (a, b) = (self.get(key), other.get(key));
            match &key[..] {
                "x_0" | "y_0" | "h_0" => (a - b).abs() <= 1e-3,
                "k" => (a - b).abs() <= 1e-10,
                _ => ((a - b + 180.0).rem_euclid(360.0) - 180.0).abs() <= 1e-8,
            }
        };
        self.method == other.method && self.values.keys().chain(other.values.keys()).all(agree)
    }
}

fn default(key: &str) -> f64 {
    if key == "k" { 1.0 } else { 0.0 }
}
