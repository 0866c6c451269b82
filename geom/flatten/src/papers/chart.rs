//! The box of parameters round one face, as a unit square. The grid methods flatten all of it and map the trims afterwards.

use std::f64::consts::{PI, TAU};

use glam::{DAffine3, DVec2};
use planish_kernel::{Jet, Surface};
use planish_mesh::next;

use crate::mesh::Patch;
use crate::pattern::bounds;
use crate::{Error, MeshedBody};

pub(super) struct Chart<'a> {
    surface: &'a Surface,
    placement: DAffine3,
    min: DVec2,
    size: DVec2,
}

impl<'a> Chart<'a> {
    /// The chart of a patch that is one face; the patch, cut where the parameters jump; and each of its vertices
    /// in the square.
    pub(super) fn of(patch: &Patch, body: &'a MeshedBody) -> Result<(Self, Patch, Vec<DVec2>), Error> {
        let (face, mut patch) = (patch.facets[0].face, patch.clone());
        let surface = body.surface(face).filter(|_| patch.facets.iter().all(|facet| facet.face == face));
        let surface = surface.ok_or_else(super::one_face_only)?;
        let wraps = |patch: &Patch| {
            patch.facets.iter().any(|facet| matches!(bounds(facet.uv), [min, max] if max.x - min.x > PI))
        };
        if matches!(surface, Surface::Sphere { .. }) && wraps(&patch) {
            let corners = patch.facets.iter_mut().flat_map(|facet| &mut facet.uv);
            corners.for_each(|uv| uv.x = uv.x.rem_euclid(TAU));
        }
        let [min, max] = bounds(patch.facets.iter().flat_map(|facet| facet.uv));
        let chart = Self { surface, placement: body.placement, min, size: max - min };
        let share = |patch: &Patch, side: usize| (patch.facets[side / 3].uv[side % 3] - min) / (max - min);
        let mut singular = matches!(surface, Surface::Sphere { .. }) && wraps(&patch);
        for side in 0..patch.twins.len() {
            let Some(twin) = patch.twin(side) else { continue };
            let parted = |(a, b): (usize, usize)| share(&patch, a).distance(share(&patch, b)) > 1e-4;
            match [(side, next(twin)), (next(side), twin)].map(parted) {
                [true, true] => patch.cut(side),
                [false, false] => {}
                _ => singular = true,
            }
        }
        let areas = (0..81)
            .map(|k| chart.jet(DVec2::new(f64::from(k / 9), f64::from(k % 9)) / 8.0))
            .map(|jet| jet.du.cross(jet.dv).length());
        singular |= areas.into_iter().any(|area| area.is_nan() || area < 1e-4 * patch.area());
        match <[Patch; 1]>::try_from(patch.parts()) {
            Ok([patch]) if !singular => {
                let mut shares = vec![DVec2::ZERO; patch.points.len()];
                (0..patch.twins.len()).for_each(|side| shares[patch.from(side)] = share(&patch, side));
                Ok((chart, patch, shares))
            }
            _ => Err(Error::Unsuited(format!(
                "face {} has a pole, an apex or a seam across it, where a grid of parameters breaks down; use the default method",
                body.faces[face as usize].id
            ))),
        }
    }

    pub(super) fn uv(&self, share: DVec2) -> DVec2 {
        self.min + self.size * share
    }

    /// The point in the model, and derivatives by the square's coordinates.
    pub(super) fn jet(&self, share: DVec2) -> Jet {
        // On the border of a closed surface, the side that the square is on is meant.
        let jet = self.surface.jet(self.uv(share.clamp(DVec2::splat(1e-12), DVec2::splat(1.0 - 1e-12))));
        let by = self.placement.matrix3;
        let DVec2 { x, y } = self.size;
        Jet {
            point: self.placement.transform_point3(jet.point),
            du: by * jet.du * x,
            dv: by * jet.dv * y,
            duu: by * jet.duu * x * x,
            duv: by * jet.duv * x * y,
            dvv: by * jet.dvv * y * y,
        }
    }
}

/// The first and second fundamental forms: E, F, G and L, M, N.
#[derive(Clone, Copy)]
pub(super) struct Forms {
    pub(super) first: [f64; 3],
    pub(super) second: [f64; 3],
}

impl Forms {
    pub(super) fn of(jet: &Jet) -> Self {
        let normal = jet.du.cross(jet.dv).normalize_or_zero();
        Self {
            first: [jet.du.dot(jet.du), jet.du.dot(jet.dv), jet.dv.dot(jet.dv)],
            second: [jet.duu, jet.duv, jet.dvv].map(|d| d.dot(normal)),
        }
    }

    /// √(EG − F²).
    pub(super) fn area(&self) -> f64 {
        let [e, f, g] = self.first;
        (e * g - f * f).max(0.0).sqrt()
    }

    /// The greatest and least signed curvature.
    pub(super) fn curvatures(&self) -> [f64; 2] {
        let ([e, f, g], [l, m, n], d) = (self.first, self.second, self.area().powi(2));
        let (mean, gaussian) = ((e * n - 2.0 * f * m + g * l) / (2.0 * d), (l * n - m * m) / d);
        let spread = (mean * mean - gaussian).max(0.0).sqrt();
        [mean + spread, mean - spread]
    }

    /// The parameters' direction in which the curvature is a principal one; none at an umbilic.
    pub(super) fn direction(&self, curvature: f64) -> Option<DVec2> {
        let [a, b, c] = [0, 1, 2].map(|k| self.second[k] - curvature * self.first[k]);
        let [most, least] = self.curvatures();
        let row = if a.abs() > c.abs() { DVec2::new(a, b) } else { DVec2::new(b, c) };
        let direction = row.perp().try_normalize();
        direction.filter(|_| most - least > 1e-6 * (most.abs() + least.abs()) + 1e-9 / self.area().sqrt())
    }
}

/// Catmull-Rom interpolation over a square grid of `count` nodes a side, with v running fastest.
pub(super) fn interpolate(count: usize, share: DVec2, value: impl Fn(usize) -> DVec2) -> DVec2 {
    let [(row, across), (column, along)] = share.to_array().map(|share| {
        let place = share.clamp(0.0, 1.0) * (count - 1) as f64;
        let cell = (place as usize).min(count - 2);
        let t = place - cell as f64;
        let mut weights = [
            t * (t * (2.0 - t) - 1.0),
            t * t * (3.0 * t - 5.0) + 2.0,
            t * (t * (4.0 - 3.0 * t) + 1.0),
            t * t * (t - 1.0),
        ]
        .map(|w| w / 2.0);
        // A node beyond the border continues the parabola through the last three.
        let ends = [(cell == 0).then_some((0, [1, 2, 3])), (cell == count - 2).then_some((3, [2, 1, 0]))];
        for (beyond, near) in ends.into_iter().flatten() {
            let weight = std::mem::take(&mut weights[beyond]);
            near.into_iter().zip([3.0, -3.0, 1.0]).for_each(|(k, factor)| weights[k] += factor * weight);
        }
        (cell, weights)
    });
    let node = |cell: usize, k: usize| (cell + k).clamp(1, count) - 1;
    let value = |k: usize| value(node(row, k / 4) * count + node(column, k % 4));
    (0..16).map(|k| value(k) * across[k / 4] * along[k % 4]).sum()
}
