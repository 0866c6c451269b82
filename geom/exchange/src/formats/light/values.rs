//! Between the small values of a lightweight model and the model's own.

use std::fmt;

use glam::{DAffine3, DMat3, DVec3};
use planish_kernel::{Frame, Knots, NurbsSurface};
use planish_model::{Colour, CurveForm, Material, Note, NoteKind, Primitive, Texture};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::checks::within_reach;
use super::form::{Course, Finish, Paint, Place, Pmi, PmiKind, Point, Solid};

impl Solid {
    pub(super) fn primitive(&self) -> Option<Primitive> {
        Some(match *self {
            Self::Box { size } => Primitive::Box(size.into()),
            Self::Cylinder { radius, height } => Primitive::Cylinder { radius, height },
            Self::Cone { radius, height } => Primitive::Cone { radius, height },
            Self::Sphere { radius } => Primitive::Sphere { radius },
            Self::Surface { .. } => return None,
        })
    }

    /// The surface, standing in a frame.
    pub(super) fn surface(&self, frame: &Frame) -> Result<NurbsSurface, String> {
        let Self::Surface { degrees, u_knots, v_knots, points, weights } = self else {
            return Err("it is no surface".into());
        };
        let knots = |axis: usize, values: &[f64]| {
            Knots::new(degrees[axis], values.into())
                .map_err(|error| format!("in {}, {error}", ["u", "v"][axis]))
        };
        let (u, v) = (knots(0, u_knots)?, knots(1, v_knots)?);
        let (rows, columns) = (u.point_count(), v.point_count());
        let fits =
            |lengths: Vec<usize>| lengths.len() == rows && lengths.iter().all(|&length| length == columns);
        if !fits(points.iter().map(Vec::len).collect())
            || !(weights.is_empty() || fits(weights.iter().map(Vec::len).collect()))
        {
            return Err(format!("these knots and degrees need {rows} rows of {columns} points and weights"));
        }
        within_reach(points.iter().flatten().flatten())?;
        let points = Vec::from_iter(points.iter().flatten().map(|&point| frame.point(point.into())));
        NurbsSurface::new(u, v, &points, (!weights.is_empty()).then_some(&weights.concat()))
            .map_err(|e| e.to_string())
    }
}

impl From<Primitive> for Solid {
    fn from(primitive: Primitive) -> Self {
        match primitive {
            Primitive::Box(size) => Self::Box { size: size.to_array().map(tidy) },
            Primitive::Cylinder { radius, height } => {
                Self::Cylinder { radius: tidy(radius), height: tidy(height) }
            }
            Primitive::Cone { radius, height } => Self::Cone { radius: tidy(radius), height: tidy(height) },
            Primitive::Sphere { radius } => Self::Sphere { radius: tidy(radius) },
        }
    }
}

/// A computed number without the noise in its last digits.
pub(super) fn tidy(number: f64) -> f64 {
    let short = (number * 1e9).round() / 1e9 + 0.0;
    if (short - number).abs() < 1e-12 * number.abs().max(1.0) { short } else { number }
}

impl Course {
    pub(super) fn through(form: CurveForm, points: Vec<Point>) -> Self {
        match form {
            CurveForm::Polyline => Self::Polyline(points),
            CurveForm::Circle => Self::CircularArc(points),
            CurveForm::Ellipse => Self::EllipticArc(points),
            CurveForm::Parabola => Self::ParabolicArc(points),
            CurveForm::Hyperbola => Self::HyperbolicArc(points),
            CurveForm::Smooth => Self::Smooth(points),
        }
    }

    /// The kind of curve, unless it is segments or a loop.
    pub(super) fn form(&self) -> Option<CurveForm> {
        Some(match self {
            Self::Segments(_) | Self::Loop(_) => return None,
            Self::Polyline(_) => CurveForm::Polyline,
            Self::CircularArc(_) => CurveForm::Circle,
            Self::EllipticArc(_) => CurveForm::Ellipse,
            Self::ParabolicArc(_) => CurveForm::Parabola,
            Self::HyperbolicArc(_) => CurveForm::Hyperbola,
            Self::Smooth(_) => CurveForm::Smooth,
        })
    }

    pub(super) fn points(&self) -> &[Point] {
        match self {
            Self::Segments(pairs) => pairs.as_flattened(),
            Self::Loop(points)
            | Self::Polyline(points)
            | Self::CircularArc(points)
            | Self::EllipticArc(points)
            | Self::ParabolicArc(points)
            | Self::HyperbolicArc(points)
            | Self::Smooth(points) => points,
        }
    }
}

impl Place {
    pub(super) fn frame(&self) -> Frame {
        Frame::new(self.at.into(), self.axis.map(DVec3::from), self.x.map(DVec3::from))
    }

    pub(super) fn of(frame: &Frame) -> Self {
        let [at, axis, x] = [frame.origin, frame.z, frame.x].map(|vector| vector.to_array().map(tidy));
        let implied = Frame::new(frame.origin, Some(frame.z), None).x.to_array().map(tidy);
        Self { at, axis: (axis != [0.0, 0.0, 1.0]).then_some(axis), x: (x != implied).then_some(x) }
    }

    /// A placement as a turn and a shift, after a scale that is negative if it mirrors.
    pub(super) fn split(placement: &DAffine3) -> (Self, f64) {
        let scale = placement.matrix3.determinant().cbrt();
        let DMat3 { x_axis, z_axis, .. } = placement.matrix3 * scale.recip();
        (Self::of(&Frame::new(placement.translation, Some(z_axis), Some(x_axis))), tidy(scale))
    }
}

impl From<Colour> for Paint {
    fn from(colour: Colour) -> Self {
        Self(colour.to_bytes())
    }
}

impl From<Paint> for Colour {
    fn from(Paint(bytes): Paint) -> Self {
        let [red, green, blue, alpha] = bytes.map(|byte| f32::from(byte) / 255.0);
        Self { rgb: [red, green, blue], alpha }
    }
}

impl fmt::Display for Paint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown = if self.0[3] == 255 { 3 } else { 4 };
        f.write_str("#").and_then(|()| self.0[..shown].iter().try_for_each(|byte| write!(f, "{byte:02x}")))
    }
}

impl Serialize for Paint {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        output.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Paint {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let text = String::deserialize(input)?;
        let digits = text.strip_prefix('#').filter(|digits| digits.bytes().all(|b| b.is_ascii_hexdigit()));
        match digits.map(|digits| (digits.len(), u32::from_str_radix(digits, 16))) {
            Some((6, Ok(value))) => Ok(Self((value << 8 | 255).to_be_bytes())),
            Some((8, Ok(value))) => Ok(Self(value.to_be_bytes())),
            _ => Err(de::Error::custom(format!(
                "“{text}” is no colour; write one as \"#rrggbb\" or \"#rrggbbaa\""
            ))),
        }
    }
}

impl Default for Finish {
    fn default() -> Self {
        Self::of(&Material::default(), String::new())
    }
}

impl Finish {
    pub(super) fn of(material: &Material, texture: String) -> Self {
        let &Material { roughness, brightness, transparency, emissive, ambient, specular, diffuse, .. } =
            material;
        let name = material.name.clone();
        Self { name, texture, roughness, brightness, transparency, emissive, ambient, specular, diffuse }
    }
}

impl From<Finish> for Material {
    /// Factors beyond their range are taken at its end.
    fn from(finish: Finish) -> Self {
        let Finish { roughness, brightness, transparency, emissive, ambient, specular, diffuse, .. } = finish;
        let Finish { name, texture, .. } = finish;
        let texture = (!texture.is_empty()).then_some(Texture { path: texture, image: None });
        let mut material =
            Self { name, texture, roughness, brightness, transparency, emissive, ambient, specular, diffuse };
        material.factors_mut().into_iter().for_each(|(_, most, factor)| *factor = factor.max(0.0).min(most));
        material
    }
}

impl From<&Note> for Pmi {
    fn from(note: &Note) -> Self {
        let kind = match note.kind.clone() {
            NoteKind::Dimension { units } => PmiKind::Dimension { units },
            NoteKind::Tolerance { lower, upper } => PmiKind::Tolerance { lower, upper },
            NoteKind::Weld { arrow_side, other_side } => PmiKind::Weld { arrow_side, other_side },
            NoteKind::Datum { label } => PmiKind::Datum { label },
        };
        Self { name: note.name.clone(), text: note.text.clone(), kind }
    }
}

impl From<Pmi> for Note {
    fn from(Pmi { name, text, kind }: Pmi) -> Self {
        let kind = match kind {
            PmiKind::Dimension { units } => NoteKind::Dimension { units },
            PmiKind::Tolerance { lower, upper } => NoteKind::Tolerance { lower, upper },
            PmiKind::Weld { arrow_side, other_side } => NoteKind::Weld { arrow_side, other_side },
            PmiKind::Datum { label } => NoteKind::Datum { label },
        };
        Self::new(name, text, kind)
    }
}
