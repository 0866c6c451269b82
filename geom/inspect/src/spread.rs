//! How the values of fields are spread over their area, for choosing a range that outliers do not spoil.

use planish_model::Field;

/// A field is summed up by about this many values, each standing for an equal area.
const KEPT: f64 = 200.0;

/// The sizes of a field's values, without their signs, each with the area that it stands for.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Spread {
    /// Rising.
    sizes: Vec<(f32, f64)>,
}

impl Spread {
    /// Of the triangles whose values are known and larger than `negligible`. Each counts with the median
    /// of its corners, so that one wild vertex counts for nothing.
    pub fn of(field: &Field, negligible: f64) -> Self {
        let mut sizes: Vec<(f32, f64)> = Vec::new();
        for (index, face) in field.mesh.faces.iter().enumerate() {
            sizes.extend(face.triangles.iter().filter_map(|triangle| {
                let [a, b, c] = triangle.map(|corner| field.value(index, corner as usize).map(f32::abs));
                let (a, b, c) = (a?, b?, c?);
                let size = a.min(b).max(a.max(b).min(c));
                let [p, q, r] = triangle.map(|corner| face.positions[corner as usize]);
                (f64::from(size) > negligible).then(|| (size, (q - p).cross(r - p).length() / 2.0))
            }));
        }
        sizes.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let step = sizes.iter().map(|size| size.1).sum::<f64>() / KEPT;
        let (mut kept, mut gathered) = (Vec::new(), 0.0);
        for (size, area) in sizes {
            gathered += area;
            if gathered >= step && gathered > 0.0 {
                kept.push((size, std::mem::take(&mut gathered)));
            }
        }
        Self { sizes: kept }
    }

    /// Of several fields together, each with a factor on its area, such as the number of its copies.
    pub fn sum<'a>(spreads: impl IntoIterator<Item = (&'a Self, f64)>) -> Self {
        let scaled = |(spread, factor): (&'a Self, f64)| {
            spread.sizes.iter().map(move |size| (size.0, size.1 * factor))
        };
        let mut sizes: Vec<(f32, f64)> = spreads.into_iter().flat_map(scaled).collect();
        sizes.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        Self { sizes }
    }

    /// The size that a share of the area does not exceed; none if there are no values.
    pub fn quantile(&self, share: f64) -> Option<f64> {
        let mut left = share * self.sizes.iter().map(|size| size.1).sum::<f64>();
        let reached = self.sizes.iter().find(|size| {
            left -= size.1;
            left <= 0.0
        });
        reached.or(self.sizes.last()).map(|size| f64::from(size.0))
    }
}
