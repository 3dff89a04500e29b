//! The figure of the Earth, and geocentric coordinates. Angles are radians.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Ellipsoid {
    /// At the equator, in metres.
    pub(super) radius: f64,
    pub(super) flattening: f64,
}

impl Ellipsoid {
    pub(super) const WGS84: Self = Self { radius: 6378137.0, flattening: 1.0 / 298.257223563 };

    /// An inverse flattening of 0 stands for a sphere.
    pub(super) fn new(radius: f64, inverse_flattening: f64) -> Option<Self> {
        let flattening = if inverse_flattening == 0.0 { 0.0 } else { inverse_flattening.recip() };
        (radius > 0.0 && radius.is_finite() && (0.0..0.5).contains(&flattening))
            .then_some(Self { radius, flattening })
    }

    pub(super) fn with_axes(major: f64, minor: f64) -> Option<Self> {
        Self::new(major, major / (major - minor))
    }

    /// How far apart the two surfaces are at most, in metres.
    pub(super) fn distance(self, other: Self) -> f64 {
        let polar = |own: Self| own.radius * (1.0 - own.flattening);
        (self.radius - other.radius).abs().max((polar(self) - polar(other)).abs())
    }

    /// The square of the eccentricity.
    pub(super) fn e2(self) -> f64 {
        self.flattening * (2.0 - self.flattening)
    }

    /// The sphere with the same area.
    pub(super) fn authalic(self) -> Self {
        let e = self.e2().sqrt();
        let share = if e == 0.0 { 1.0 } else { 0.5 + 0.5 * (1.0 - e * e) * e.atanh() / e };
        Self { radius: self.radius * share.sqrt(), flattening: 0.0 }
    }

    /// The radius of curvature from west to east.
    pub(super) fn normal(self, latitude: f64) -> f64 {
        self.radius / (1.0 - self.e2() * latitude.sin().powi(2)).sqrt()
    }

    /// The radius of curvature from south to north.
    pub(super) fn meridional(self, latitude: f64) -> f64 {
        (1.0 - self.e2()) * self.normal(latitude).powi(3) / self.radius.powi(2)
    }

    /// The distance from the equator, by Helmert's series.
    pub(super) fn arc(self, latitude: f64) -> f64 {
        let n = self.flattening / (2.0 - self.flattening);
        let wave = |times: f64| (times * latitude).sin();
        let sum = (1.0 + n * n / 4.0 + n.powi(4) / 64.0) * latitude
            - 1.5 * (n - n.powi(3) / 8.0) * wave(2.0)
            + 15.0 / 16.0 * (n * n - n.powi(4) / 4.0) * wave(4.0)
            - 35.0 / 48.0 * n.powi(3) * wave(6.0);
        self.radius / (1.0 + n) * sum
    }

    pub(super) fn isometric(self, latitude: f64) -> f64 {
        let e = self.e2().sqrt();
        latitude.tan().asinh() - e * (e * latitude.sin()).atanh()
    }

    pub(super) fn to_geocentric(self, [longitude, latitude]: [f64; 2]) -> [f64; 3] {
        let ((sin, cos), (east, front)) = (latitude.sin_cos(), longitude.sin_cos());
        let normal = self.radius / (1.0 - self.e2() * sin * sin).sqrt();
        [normal * cos * front, normal * cos * east, normal * (1.0 - self.e2()) * sin]
    }

    /// By Bowring's formula, which errs by under a micrometre near the surface.
    pub(super) fn to_angles(self, [x, y, z]: [f64; 3]) -> [f64; 2] {
        let (across, ratio) = ((x * x + y * y).sqrt(), 1.0 - self.flattening);
        let length = (z * z + (across * ratio).powi(2)).sqrt();
        let (sin, cos, bulge) = (z / length, across * ratio / length, self.e2() * self.radius);
        [y.atan2(x), (z + bulge / ratio * sin.powi(3)).atan2(across - bulge * cos.powi(3))]
    }
}
