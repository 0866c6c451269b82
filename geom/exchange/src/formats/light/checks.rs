//! What can be well spelt in a lightweight model and still make no sense.

use planish_kernel::Frame;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::form::{Course, Solid, TriangleSet};
use crate::limits;

pub(super) trait Checked {
    /// Says what is wrong, as a clause.
    fn check(&self) -> Result<(), String>;
}

/// Fails while the parser still knows where it is.
pub(super) fn checked<'de, D: Deserializer<'de>, T: Deserialize<'de> + Checked>(
    input: D,
) -> Result<T, D::Error> {
    let value = T::deserialize(input)?;
    value.check().map_err(de::Error::custom)?;
    Ok(value)
}

pub(super) fn within_reach<'a>(numbers: impl IntoIterator<Item = &'a f64>) -> Result<(), String> {
    match numbers.into_iter().find(|number| number.is_nan() || number.abs() > limits::LENGTH_MM) {
        Some(number) => Err(format!("{number:e} is beyond the limit of {:e} mm", limits::LENGTH_MM)),
        None => Ok(()),
    }
}

impl Checked for Solid {
    fn check(&self) -> Result<(), String> {
        let Some(primitive) = self.primitive() else { return self.surface(&Frame::WORLD).map(drop) };
        within_reach(&primitive.sizes())?;
        match primitive.sizes().into_iter().find(|&size| size < 1e-9) {
            Some(size) => Err(format!("a size must be positive, not {size}")),
            None => Ok(()),
        }
    }
}

impl Checked for TriangleSet {
    fn check(&self) -> Result<(), String> {
        let count = self.points.len();
        within_reach(self.points.as_flattened().iter().chain(self.uvs.as_flattened()))?;
        if let Some(index) = self.triangles.as_flattened().iter().find(|&&index| index as usize >= count) {
            return Err(format!("a triangle has the point {index}, but there are {count}, counted from 0"));
        }
        match (self.normals.len(), self.uvs.len()) {
            (normals, _) if ![0, 1, count].contains(&normals) => {
                Err(format!("there are {normals} normals for {count} points"))
            }
            (_, uvs) if ![0, count].contains(&uvs) => Err(format!("there are {uvs} uvs for {count} points")),
            _ => Ok(()),
        }
    }
}

impl Checked for Course {
    fn check(&self) -> Result<(), String> {
        let points = self.points();
        within_reach(points.as_flattened())?;
        let is_point = points.iter().all(|point| *point == points[0]);
        if is_point { Err("an edge needs two different points".into()) } else { Ok(()) }
    }
}

impl Serialize for TriangleSet {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        Self::serialize(self, output)
    }
}

impl<'de> Deserialize<'de> for TriangleSet {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let set = Self::deserialize(input)?;
        set.check().map_err(de::Error::custom)?;
        Ok(set)
    }
}
