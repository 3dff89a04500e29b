//! Projections that proj4rs lacks, by the formulas of IOGP's Guidance Note 7-2.
//!
//! Angles are radians. Longitudes count from the central meridian, and metres from the origin.

use super::ellipsoid::Ellipsoid;
use super::method::Projection;

type Complex = [f64; 2];

fn times([a, b]: Complex, [c, d]: Complex) -> Complex {
    [a * c - b * d, a * d + b * c]
}

#[derive(Clone, Copy, Debug)]
enum Kind {
    ColombiaUrban { height: f64 },
    Guam,
    NewZealand,
    Laborde { scale: f64, azimuth: f64 },
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Formula {
    kind: Kind,
    ellipsoid: Ellipsoid,
    /// Its latitude.
    origin: f64,
}

impl Formula {
    pub(super) fn new(projection: &Projection, ellipsoid: Ellipsoid) -> Option<Self> {
        let angle = |key| projection.get(key).to_radians();
        let kind = match &projection.method[..] {
            "col_urban" => Kind::ColombiaUrban { height: projection.get("h_0") },
            "aeqd" if projection.has("guam") => Kind::Guam,
            "nzmg" => Kind::NewZealand,
            "labrd" => Kind::Laborde { scale: projection.get("k"), azimuth: angle("alpha") },
            _ => return None,
        };
        Some(Self { kind, ellipsoid, origin: angle("lat_0") })
    }

    pub(super) fn forward(&self, [longitude, latitude]: [f64; 2]) -> [f64; 2] {
        let Self { ellipsoid: figure, origin, .. } = *self;
        let east = figure.normal(latitude) * latitude.cos() * longitude;
        match self.kind {
            Kind::ColombiaUrban { height } => {
                let normal = figure.normal(origin);
                let rise = figure.meridional(origin) * (latitude - origin);
                let lift = 1.0 + height / figure.meridional(origin.midpoint(latitude));
                let bend = origin.tan() / (2.0 * normal) * east * east;
                [(1.0 + height / normal) * east, lift * (rise + bend)]
            }
            Kind::Guam => {
                let north = figure.arc(latitude) - figure.arc(origin);
                [east, north + east * east * latitude.tan() / (2.0 * figure.normal(latitude))]
            }
            Kind::NewZealand => {
                new_zealand(longitude, latitude - origin).map(|v| v * figure.radius)
            }
            Kind::Laborde { scale, azimuth } => {
                self.laborde(longitude, latitude, azimuth).map(|v| v * scale)
            }
        }
    }

    /// By Newton's method, from the origin.
    pub(super) fn inverse(&self, [x, y]: [f64; 2]) -> Option<[f64; 2]> {
        const STEP: f64 = 1e-7;
        let [mut longitude, mut latitude] = [0.0, self.origin];
        for _ in 0..20 {
            let here = self.forward([longitude, latitude]);
            let (dx, dy) = (x - here[0], y - here[1]);
            if dx.abs() + dy.abs() < 1e-7 {
                return Some([longitude, latitude]);
            }
            let [[a, c], [b, d]] = [[longitude + STEP, latitude], [longitude, latitude + STEP]]
                .map(|near| self.forward(near))
                .map(|near| [near[0] - here[0], near[1] - here[1]]);
            longitude += STEP * (d * dx - b * dy) / (a * d - b * c);
            latitude += STEP * (a * dy - c * dx) / (a * d - b * c);
        }
        None
    }

    /// To a conformal sphere, through a transverse Mercator, and then a cubic.
    fn laborde(&self, longitude: f64, latitude: f64, azimuth: f64) -> [f64; 2] {
        let Self { ellipsoid: figure, origin, .. } = *self;
        let power = (1.0 + figure.e2() * origin.cos().powi(4) / (1.0 - figure.e2())).sqrt();
        let centre = (origin.sin() / power).asin();
        let rise = power * (figure.isometric(latitude) - figure.isometric(origin));
        let (up, (east, front)) =
            ((centre.tan().asinh() + rise).sinh(), (power * longitude).sin_cos());
        let plain = [up.atan2(front) - centre, (east / up.hypot(front)).asinh()];
        let twist = [1.0 - (2.0 * azimuth).cos(), (2.0 * azimuth).sin()].map(|v| v / 12.0);
        let cubic = [plain; 3].into_iter().fold(twist, times);
        let radius = (figure.normal(origin) * figure.meridional(origin)).sqrt();
        [radius * (plain[1] + cubic[1]), radius * (plain[0] + cubic[0])]
    }
}

/// The New Zealand Map Grid is defined by its series. In equatorial radii.
fn new_zealand(longitude: f64, rise: f64) -> [f64; 2] {
    #[rustfmt::skip]
    const ISOMETRIC: [f64; 10] = [
        0.6399175073, -0.1358797613, 0.063294409, -0.02526853, 0.0117879,
        -0.0055161, 0.0026906, -0.001333, 0.00067, -0.00034,
    ];
    const GRID: [Complex; 6] = [
        [0.7557853228, 0.0],
        [0.249204646, 0.003371507],
        [-0.001541739, 0.04105856],
        [-0.10162907, 0.01727609],
        [-0.26623489, -0.36249218],
        [-0.6870983, -1.1651967],
    ];
    let rise = rise.to_degrees() * 3600.0 * 1e-5;
    let z = [ISOMETRIC.iter().rfold(0.0, |sum, term| (sum + term) * rise), longitude];
    let [north, east] =
        GRID.iter().rfold([0.0; 2], |s, term| times([s[0] + term[0], s[1] + term[1]], z));
    [east, north]
}
