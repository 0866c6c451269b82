//! Moving and turning.

use std::sync::Arc;

use glam::{DAffine3, DMat3};
use planish_model::Model;
use rustc_hash::FxHashSet;

use crate::place::{placement, wholes};
use crate::rewrite::Rewrite;
use crate::{Edited, Error, Place, rigid};

/// What the rounding of many turns may leave in a matrix. More is a scale or a shear.
const RIGID: f64 = 1e-9;

/// Moves things by a rigid motion in the model's coordinates. An occurrence gets a new placement, and a body
/// new geometry.
pub fn move_by(model: &Model, places: &[Place], motion: DAffine3) -> Result<Edited, Error> {
    let turn = motion.matrix3;
    let is_rigid = (turn.transpose() * turn).abs_diff_eq(DMat3::IDENTITY, RIGID) && turn.determinant() > 0.0;
    if !(is_rigid && motion.translation.length() < 1e11) {
        return Err(Error::Needs("a turn and a shift of less than 100,000 km"));
    }
    let (mut rewrite, mut seen) = (Rewrite::new(model), FxHashSet::default());
    for Place { path, body, .. } in wholes(model, places)? {
        let (holder, child) = path.split_at(path.len() - usize::from(body.is_none()));
        if !seen.insert((rewrite.key(holder)?, body, child.first().copied())) {
            continue;
        }
        let outer = placement(model, holder)?;
        let (motion, node) = (outer.inverse() * motion * outer, &mut rewrite.at(holder)?.node);
        if let Some(body) = body.map(|body| &mut node.bodies[body]) {
            body.shape = Arc::new(rigid::shape(&body.shape, &motion));
            let described = body.labels.iter_mut().flat_map(|labels| &mut Arc::make_mut(labels).edges);
            let points = described.flat_map(|label| &mut label.through).flat_map(|through| &mut through.1);
            points.for_each(|point| *point = motion.transform_point3(*point));
        } else {
            node.children[child[0]].placement = motion * node.children[child[0]].placement;
        }
    }
    rewrite.finish(places.into())
}
