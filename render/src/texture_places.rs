//! Where the vertices of a face lie in a material's picture.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use glam::{DVec2, DVec3, dvec2};
use planish_model::{Bounds, FaceMesh};

/// The places of a face's vertices, with v upwards.
pub(crate) struct Places<'a> {
    face: &'a FaceMesh,
    source: Source,
    least: DVec2,
    size: DVec2,
}

#[derive(Clone, Copy, PartialEq)]
enum Source {
    Parameters,
    /// Longitude and latitude, with triangles that lie across the seam.
    Globe,
    /// Two of the coordinates, for want of parameters.
    Axes([usize; 2]),
}

impl<'a> Places<'a> {
    pub(crate) fn of(face: &'a FaceMesh) -> Self {
        let mut places = Self { face, source: Source::Parameters, least: DVec2::ZERO, size: DVec2::ONE };
        if face.parameters.len() != face.positions.len() {
            let thinnest = Bounds::of(face.positions.iter().copied()).size().min_position();
            places.source = Source::Axes([[1, 2], [0, 2], [0, 1]][thinnest]);
        } else if face.tolerance_mm == 0.0 {
            // Triangles from a file bring their places.
            return places;
        } else if is_globe(face) {
            places.source = Source::Globe;
        }
        let spanned = Bounds::of((0..face.positions.len()).map(|vertex| places.at(vertex).extend(0.0)));
        (places.least, places.size) =
            (spanned.min.truncate(), spanned.size().max(DVec3::splat(1e-300)).truncate());
        if places.source == Source::Globe {
            (places.least.x, places.size.x) = (-PI, TAU);
        }
        places
    }

    /// Whether a vertex has different places in different triangles.
    pub(crate) fn has_seam(&self) -> bool {
        self.source == Source::Globe
    }

    pub(crate) fn at(&self, vertex: usize) -> DVec2 {
        let raw = match self.source {
            Source::Parameters | Source::Globe => self.face.parameters[vertex],
            Source::Axes(axes) => axes.map(|axis| self.face.positions[vertex][axis]).into(),
        };
        (raw - self.least) / self.size
    }

    /// The place of a vertex on the same side of any seam as another.
    pub(crate) fn beside(&self, vertex: usize, other: usize) -> DVec2 {
        let place = self.at(vertex);
        if self.has_seam() { place + dvec2((self.at(other).x - place.x).round(), 0.0) } else { place }
    }
}

/// Only a sphere's triangles span more than half a turn while they bend.
fn is_globe(face: &FaceMesh) -> bool {
    let jumps = |[a, b]: [usize; 2]| {
        (face.parameters[a].x - face.parameters[b].x).abs() > PI && face.normals.get(a) != face.normals.get(b)
    };
    face.parameters.iter().all(|uv| uv.x.abs() <= PI && uv.y.abs() <= FRAC_PI_2)
        && face.triangles.iter().any(|&[a, b, c]| {
            [[a, b], [b, c], [c, a]].into_iter().any(|side| jumps(side.map(|k| k as usize)))
        })
}
