//! What the caller may choose. Every choice has a default that needs no thought.

use glam::DVec3;

use crate::Error;

/// Materials, each with the stretch or shrink that it will take up, as a share. These are rules of thumb.
pub const MATERIALS: [(&str, f64); 7] = [
    ("Sheet metal, bent", 0.002),
    ("Paper, card, plywood", 0.005),
    ("Coated fabric", 0.01),
    ("Woven fabric", 0.02),
    ("Plate, line-heated", 0.04),
    ("Leather, felt", 0.08),
    ("Knit; pressed metal", 0.2),
];

/// How faces are laid flat.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Developable faces unroll exactly and are joined into nets; others get the least symmetric Dirichlet energy.
    #[default]
    Automatic,
    /// The least symmetric Dirichlet energy for all, so that corners stretch where a net would be cut.
    Dirichlet,
    /// Yu's development of one face by the least stretching along its lines of u and v.
    Isoparametric,
    /// Yu's development of one face by the least stretching along its principal directions.
    Principal,
    /// Parwana's unfolding, triangle by triangle from the best seed.
    Unfolding,
    /// Yavuz's mapping inside a virtual boundary, scaled to the true area.
    VirtualBoundary,
    /// Chen and Misiołek's shortest cuts from the most curved vertices to the rim, then the least energy.
    ReliefCuts,
}

/// How the cells of a face's grid are divided for [`Method::Unfolding`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Diagonals {
    /// All one way.
    #[default]
    Regular,
    /// Alternating from column to column.
    Chevron,
    /// Alternating like a chessboard.
    Diamond,
    /// Chosen so that the mesh's curvature is nearest to the surface's.
    Optimised,
    /// All one way, on a grid that follows the lines of least curvature.
    Aligned,
}

/// The choices for [`crate::flatten`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The method. It does not apply to sheet metal.
    pub method: Method,
    /// The greatest distance between the surface and the pattern's triangles; by default
    /// [`crate::default_tolerance_mm`].
    pub tolerance_mm: Option<f64>,
    /// The greatest stretch or shrink, as a share. The first two methods cut until it holds; the others are only
    /// judged by it.
    pub max_strain: Option<f64>,
    /// Whether the bodies of the chosen faces are unfolded as sheet metal.
    pub sheet_metal: bool,
    /// Where in a bend the length does not change: the share of the thickness from the inside.
    pub k_factor: f64,
    /// Seams to cut first, each through points on the faces, straight from one to the next.
    pub seams: Vec<Vec<DVec3>>,
    /// A point through which the seam of a tube, cone or closed shape is to pass.
    pub seam_through: Option<DVec3>,
    /// The points along each side of the grid of Yu's and Parwana's methods.
    pub grid: usize,
    /// For [`Method::Unfolding`].
    pub diagonals: Diagonals,
    /// Whether [`Method::Unfolding`] ends by releasing energy.
    pub energy_release: bool,
    /// The nodes of the ring of [`Method::VirtualBoundary`].
    pub ring_nodes: usize,
    /// For [`Method::ReliefCuts`]: the size of Gaussian curvature, in 1/mm², above which a vertex is cut to. By
    /// default, that which eight vertices pass.
    pub curvature_threshold: Option<f64>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::default(),
            tolerance_mm: None,
            max_strain: None,
            sheet_metal: false,
            k_factor: 0.44,
            seams: Vec::new(),
            seam_through: None,
            grid: 21,
            diagonals: Diagonals::default(),
            energy_release: true,
            ring_nodes: 64,
            curvature_threshold: None,
        }
    }
}

impl Options {
    pub(crate) fn check(&self) -> Result<(), Error> {
        let positive = |value: Option<f64>| value.is_none_or(|value| value > 0.0 && value.is_finite());
        let finite = self.seams.iter().flatten().chain(&self.seam_through).all(|point| point.is_finite());
        let rules = [
            (positive(self.tolerance_mm), "the tolerance must be a positive length"),
            (positive(self.max_strain), "the strain limit must be positive"),
            ((0.0..=1.0).contains(&self.k_factor), "the K-factor must be from 0 to 1"),
            ((4..=101).contains(&self.grid), "the grid must have from 4 to 101 points a side"),
            ((3..=10_000).contains(&self.ring_nodes), "the ring must have from 3 to 10000 nodes"),
            (positive(self.curvature_threshold), "the curvature threshold must be positive"),
            (finite, "the points of a seam must be finite"),
            (self.seams.iter().all(|seam| seam.len() > 1), "a seam needs at least two points"),
        ];
        rules.into_iter().find(|rule| !rule.0).map_or(Ok(()), |rule| Err(Error::Option(rule.1.into())))
    }
}
