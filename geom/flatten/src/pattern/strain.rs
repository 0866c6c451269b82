//! How far a pattern is from true.

use glam::{DMat2, DVec2, DVec3};

use super::{Pattern, Piece, lengths, shape_of, sides};

/// A triangle with less than this share of its piece's area is too small for its strain to mean anything.
const NEGLIGIBLE: f64 = 1e-9;

/// What flattening does to one triangle.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stretch {
    /// The greatest and least ratio of flat to true length. The second is negative in a flipped triangle.
    pub principal: [f64; 2],
    /// Its true area; zero if that is negligible.
    pub area: f64,
}

/// One number for a triangle's strain. Stretch means that the pattern is longer than the surface.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Measure {
    /// Stretch or shrink, whichever is greater, as a share of true length; shrink is negative.
    #[default]
    Strain,
    /// The greatest stretch, or zero.
    Stretch,
    /// The greatest shrink, positive, or zero.
    Shrink,
    /// The change of area, as a share of true area.
    Area,
    /// The greatest change of any angle, in radians.
    Angle,
}

impl Stretch {
    /// Of the linear map from the true triangle to the flat one.
    #[inline]
    pub(crate) fn of(map: DMat2, area: f64) -> Self {
        let turning = (map.x_axis - map.y_axis.perp()).length() / 2.0;
        let mirroring = (map.x_axis + map.y_axis.perp()).length() / 2.0;
        Self { principal: [turning + mirroring, turning - mirroring], area }
    }

    /// One measure of it.
    #[inline]
    pub fn measure(&self, measure: Measure) -> f64 {
        let [most, least] = self.principal;
        match measure {
            Measure::Strain if most - 1.0 > 1.0 - least => most - 1.0,
            Measure::Strain => least - 1.0,
            Measure::Stretch => (most - 1.0).max(0.0),
            Measure::Shrink => (1.0 - least).max(0.0),
            Measure::Area => most * least - 1.0,
            Measure::Angle => 2.0 * ((most - least) / (most + least)).min(1.0).asin(),
        }
    }
}

/// A place where strain peaks.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Place {
    /// The piece's index.
    pub piece: usize,
    /// Where it is on the model.
    pub space: DVec3,
    /// Where it is in the pattern.
    pub flat: DVec2,
    /// [`Measure::Strain`] there.
    pub strain: f64,
}

/// The strain of a whole pattern. Strains are shares: 0.02 is 2%.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Strain {
    /// The greatest stretch.
    pub max_stretch: f64,
    /// The greatest shrink, positive.
    pub max_shrink: f64,
    /// The mean size of [`Measure::Strain`], by area.
    pub mean: f64,
    /// The size of [`Measure::Strain`] that only a hundredth of the area passes.
    pub percentile_99: f64,
    /// Σ|A − A′| / ΣA over the triangles: stretch and shrink do not cancel.
    pub area_error: f64,
    /// Σ|L − L′| / ΣL over the three sides of each triangle.
    pub length_error: f64,
    /// The greatest change of an angle.
    pub max_angle_rad: f64,
    /// Symmetric Dirichlet energy for each unit of area, less its least value of 4.
    pub energy: f64,
    /// The true area.
    pub true_area: f64,
    /// How many triangles lie face down.
    pub flipped: usize,
    /// Up to five places of greatest strain, well apart, the worst first.
    pub worst: Vec<Place>,
}

impl Strain {
    /// The greater of the greatest stretch and shrink.
    pub fn max(&self) -> f64 {
        self.max_stretch.max(self.max_shrink)
    }
}

impl Piece {
    /// One measure at each vertex, for a map: the mean, by area, of the triangles round it.
    pub fn measure_at_vertices(&self, measure: Measure) -> Vec<f64> {
        let mut sums = vec![DVec2::ZERO; self.flat.len()];
        for (triangle, stretch) in self.triangles.iter().zip(self.stretches()) {
            triangle.iter().for_each(|&vertex| {
                sums[vertex as usize] += DVec2::new(stretch.measure(measure), 1.0) * stretch.area
            });
        }
        sums.into_iter().map(|sum| sum.x / sum.y.max(f64::MIN_POSITIVE)).collect()
    }

    #[inline]
    pub(crate) fn true_shape(&self, triangle: usize) -> DMat2 {
        self.true_shapes.get(triangle).copied().unwrap_or_else(|| shape_of(self.space_corners(triangle)))
    }

    /// What flattening does to each triangle.
    pub fn stretches(&self) -> Vec<Stretch> {
        let shapes: Vec<DMat2> =
            (0..self.triangles.len()).map(|triangle| self.true_shape(triangle)).collect();
        stretches(&shapes, &self.triangles, &self.flat)
    }
}

pub(crate) fn stretches(shapes: &[DMat2], triangles: &[[u32; 3]], flat: &[DVec2]) -> Vec<Stretch> {
    let least = NEGLIGIBLE * shapes.iter().map(DMat2::determinant).sum::<f64>();
    let stretch = |(shape, triangle): (&DMat2, &[u32; 3])| match shape.determinant() {
        twice if twice > least => {
            Stretch::of(sides(triangle.map(|vertex| flat[vertex as usize])) * shape.inverse(), twice / 2.0)
        }
        _ => Stretch { principal: [1.0; 2], area: 0.0 },
    };
    shapes.iter().zip(triangles).map(stretch).collect()
}

impl Pattern {
    /// Measures the strain.
    pub fn strain(&self) -> Strain {
        let (mut all, mut sizes, mut length) = (Strain::default(), Vec::new(), 0.0);
        for (index, piece) in self.pieces.iter().enumerate() {
            for (triangle, stretch) in piece.stretches().into_iter().enumerate() {
                let Stretch { principal: [most, least], area } = stretch;
                let strain = stretch.measure(Measure::Strain);
                all.max_stretch = all.max_stretch.max(most - 1.0);
                all.max_shrink = all.max_shrink.max(1.0 - least);
                all.max_angle_rad = all.max_angle_rad.max((most - least) / (most + least));
                all.mean += area * strain.abs();
                all.area_error += area * stretch.measure(Measure::Area).abs();
                all.energy += area * ((most - 1.0 / most).powi(2) + (least - 1.0 / least).powi(2));
                all.true_area += area;
                all.flipped += usize::from(least <= 0.0);
                let [before, after] =
                    [piece.true_shape(triangle), sides(piece.flat_corners(triangle))].map(lengths);
                all.length_error += (after - before).abs().element_sum();
                length += before.element_sum();
                sizes.push((strain, area, index as u32, triangle as u32));
            }
        }
        all.max_angle_rad = 2.0 * all.max_angle_rad.min(1.0).asin();
        all.length_error /= length.max(f64::MIN_POSITIVE);
        for sum in [&mut all.mean, &mut all.area_error, &mut all.energy] {
            *sum /= all.true_area.max(f64::MIN_POSITIVE);
        }
        sizes.sort_unstable_by_key(|size| std::cmp::Reverse(size.0.abs().to_bits()));
        let mut passed = 0.0;
        let beyond = sizes.iter().find(|size| {
            passed += size.1;
            passed > 0.01 * all.true_area
        });
        all.percentile_99 = beyond.map_or(0.0, |size| size.0.abs());

        let (apart, least) = (0.25 * all.true_area.sqrt(), (0.5 * all.max()).max(1e-5));
        for &(strain, _, piece, triangle) in sizes.iter().take_while(|size| size.0.abs() > least) {
            let (index, piece, triangle) = (piece as usize, &self.pieces[piece as usize], triangle as usize);
            let space = piece.space_corners(triangle).iter().sum::<DVec3>() / 3.0;
            if all.worst.len() < 5 && all.worst.iter().all(|place| place.space.distance(space) > apart) {
                let flat = piece.flat_corners(triangle).iter().sum::<DVec2>() / 3.0;
                all.worst.push(Place { piece: index, space, flat, strain });
            }
        }
        all
    }
}
