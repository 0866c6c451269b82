//! What the caller asks of an approximation.

/// A way to replace a face by pieces that unroll.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Elber's ruled strips between lines of the surface's parameters. Any face suits.
    Strips,
    /// Liu, Lai and Hu's strips of triangles between geodesics. Any face suits.
    GeodesicStrips,
    /// Leopoldseder and Pottmann's pairs of right circular cones, for a developable face.
    ConePairs,
    /// Their spline of osculating cones, which also matches a developable face's curvature.
    OsculatingCones,
    /// Yang's spline of quadric cones, for a ruled face.
    FatConics,
}

impl Method {
    /// Every method.
    pub const ALL: [Self; 5] =
        [Self::Strips, Self::GeodesicStrips, Self::ConePairs, Self::OsculatingCones, Self::FatConics];

    /// Its stable name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Strips => "strips",
            Self::GeodesicStrips => "geodesic-strips",
            Self::ConePairs => "cone-pairs",
            Self::OsculatingCones => "osculating-cones",
            Self::FatConics => "fat-conics",
        }
    }
}

/// The parameter of the surface along which strips run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// Its first.
    U,
    /// Its second.
    V,
}

/// What the triangles between two rails minimise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bridging {
    /// The total length of the bridges from rail to rail.
    #[default]
    Length,
    /// The total turn of the tangent plane along the bridges.
    Twist,
    /// The total fold at the bridges.
    Bending,
}

/// How faces are approximated.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The method; without it, a fitting one for each face.
    pub method: Option<Method>,
    /// The greatest distance between a face and its pieces, both ways; without it, about 1/1000 of the faces' size.
    pub tolerance_mm: Option<f64>,
    /// The way that strips run; without it, the way that needs fewer.
    pub direction: Option<Direction>,
    /// For geodesic strips.
    pub bridging: Bridging,
}

impl Options {
    /// This method and tolerance.
    pub fn new(method: Option<Method>, tolerance_mm: f64) -> Self {
        Self { method, tolerance_mm: Some(tolerance_mm), ..Self::default() }
    }
}
