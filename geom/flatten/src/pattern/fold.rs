//! The shapes between a pattern and its model.
//!
//! Every fold between two triangles opens by the same share, so a developable piece bends without stretching.
//! Where the triangles then no longer fit together, as on a doubly curved piece, least squares joins them.

use glam::{DMat2, DMat3, DQuat, DVec2, DVec3, dvec2};
use planish_kernel::Bounds;
use planish_mesh::{next, spanning_sides, twins};
use planish_solve::{Cholesky, Sparse};

use super::{Pattern, Piece, shape_of, sides};

/// A pattern prepared for folding and unfolding.
pub struct Folding {
    pieces: Vec<Hinged>,
    extremes: Vec<DVec3>,
}

/// A triangle, and how it hangs on one that comes before it.
struct Hinge {
    triangle: usize,
    parent: usize,
    /// The shared side's direction in the pattern.
    axis: DVec3,
    /// The fold about it in the model.
    angle: f64,
    /// The turn in its own plane that the strain adds.
    twist: f64,
}

struct Hinged {
    triangles: Vec<[u32; 3]>,
    /// Each triangle's shape in the model, turned to lie as it does in the pattern, and its shape there.
    shapes: Vec<[DMat2; 2]>,
    /// Of every triangle but the root.
    hinges: Vec<Hinge>,
    /// The root's turn from the pattern to the model.
    turn: DQuat,
    /// The mean of the vertices in the model, and where the flat piece comes to lie.
    centres: [DVec3; 2],
    /// The turn of the pattern's plane.
    table: DQuat,
    laplacian: Option<Cholesky>,
    space: Vec<DVec3>,
}

impl Folding {
    /// Prepares a pattern. It unfolds onto a plane through the middle of the model, which touches its first piece.
    pub fn new(pattern: &Pattern) -> Self {
        let mut pieces: Vec<Hinged> = pattern.pieces.iter().map(Hinged::new).collect();
        let table = pieces.first().map_or(DQuat::IDENTITY, |first| first.turn);
        let folded = Bounds::of(pattern.pieces.iter().flat_map(|piece| piece.space.iter().copied()));
        let middle = folded.centre();
        let [min, max] = pattern.bounds();
        for piece in &mut pieces {
            piece.table = table;
            piece.centres[1] = middle + table * (piece.centres[1] - min.midpoint(max).extend(0.0));
        }
        let flat = [min, max, dvec2(min.x, max.y), dvec2(max.x, min.y)]
            .map(|corner| middle + table * (corner - min.midpoint(max)).extend(0.0));
        Self { pieces, extremes: folded.corners().into_iter().chain(flat).collect() }
    }

    /// The corners of the box round the folded pattern and of the rectangle round the flat one.
    pub fn extremes(&self) -> &[DVec3] {
        &self.extremes
    }

    /// The turn from the pattern's x, y and z to the plane on which it comes to lie.
    pub fn table(&self) -> DQuat {
        self.pieces.first().map_or(DQuat::IDENTITY, |first| first.table)
    }

    /// The vertices of each piece, in the model's coordinates: as in the model at 0, and flat at 1.
    pub fn at(&self, unfolded: f64) -> Vec<Vec<DVec3>> {
        self.pieces.iter().map(|piece| piece.at(unfolded.clamp(0.0, 1.0))).collect()
    }
}

impl Hinged {
    fn new(piece: &Piece) -> Self {
        let count = piece.triangles.len();
        let (mut shapes, mut turns) = (Vec::with_capacity(count), Vec::with_capacity(count));
        for triangle in 0..count {
            let corners @ [a, b, c] = piece.space_corners(triangle);
            let (in_space, flat) = (shape_of(corners), sides(piece.flat_corners(triangle)));
            let fit = flat * in_space.transpose();
            let lie = (fit.x_axis - fit.y_axis.perp()).normalize_or(DVec2::X);
            let x = (b - a).normalize_or(DVec3::X);
            let z = x.cross(c - a).try_normalize().unwrap_or_else(|| x.any_orthonormal_vector());
            shapes.push([DMat2::from_cols(lie, lie.perp()) * in_space, flat]);
            let frame = DQuat::from_mat3(&DMat3::from_cols(x, z.cross(x), z)).normalize();
            turns.push(frame * DQuat::from_rotation_z(-lie.to_angle()));
        }
        let flat = piece.flat.iter().sum::<DVec2>() / piece.flat.len() as f64;
        let away = |t: &usize| (piece.flat_corners(*t).iter().sum::<DVec2>() / 3.0).distance_squared(flat);
        let root = (0..count).min_by(|a, b| away(a).total_cmp(&away(b))).unwrap_or(0);
        Self {
            hinges: hinges(piece, &turns, root),
            turn: turns[root],
            centres: [piece.space.iter().sum::<DVec3>() / piece.space.len() as f64, flat.extend(0.0)],
            table: DQuat::IDENTITY,
            laplacian: laplacian(piece, &shapes),
            triangles: piece.triangles.clone(),
            space: piece.space.clone(),
            shapes,
        }
    }

    fn at(&self, unfolded: f64) -> Vec<DVec3> {
        let Some(laplacian) = self.laplacian.as_ref().filter(|_| unfolded > 0.0) else {
            return self.space.clone();
        };
        let (count, left) = (self.space.len(), 1.0 - unfolded);
        let mut turns = vec![self.turn.slerp(self.table, unfolded); self.triangles.len()];
        for hinge in &self.hinges {
            let fold = DQuat::from_axis_angle(hinge.axis, left * hinge.angle);
            turns[hinge.triangle] = turns[hinge.parent] * fold * DQuat::from_rotation_z(left * hinge.twist);
        }
        let mut values = vec![0.0; 3 * count];
        for ((triangle, [folded, flat]), turn) in self.triangles.iter().zip(&self.shapes).zip(turns) {
            let shape = *folded * left + *flat * unfolded;
            let corners = [DVec2::ZERO, shape.x_axis, shape.y_axis];
            for (k, weight) in weights(*flat).into_iter().enumerate() {
                let pull = turn * (corners[(k + 1) % 3] - corners[k]).extend(0.0) * weight;
                for axis in 0..3 {
                    values[axis * count + triangle[(k + 1) % 3] as usize] += pull[axis];
                    values[axis * count + triangle[k] as usize] -= pull[axis];
                }
            }
        }
        if laplacian.solve(&mut values).is_err() {
            return self.space.clone();
        }
        let points = || (0..count).map(|i| DVec3::new(values[i], values[count + i], values[2 * count + i]));
        let shift = self.centres[0].lerp(self.centres[1], unfolded) - points().sum::<DVec3>() / count as f64;
        points().map(|point| point + shift).collect()
    }
}

/// A tree over the triangles, breadth first.
fn hinges(piece: &Piece, turns: &[DQuat], root: usize) -> Vec<Hinge> {
    let (twins, corners) = (twins(piece.flat.len(), &piece.triangles), piece.triangles.as_flattened());
    let hinge = |side: usize| {
        let (parent, triangle) = (side / 3, twins[side] as usize / 3);
        let relative = turns[parent].inverse() * turns[triangle];
        let normal = relative * DVec3::Z;
        let along = piece.flat[corners[next(side)] as usize] - piece.flat[corners[side] as usize];
        let axis = dvec2(-normal.y, normal.x).normalize_or(along.normalize_or(DVec2::X)).extend(0.0);
        let angle = normal.truncate().length().atan2(normal.z);
        let twist = (DQuat::from_axis_angle(axis, -angle) * relative * DVec3::X).truncate().to_angle();
        Hinge { triangle, parent, axis, angle, twist }
    };
    spanning_sides(&twins, root).into_iter().map(hinge).collect()
}

/// How much each side of a triangle counts: the cotangent across from it, kept positive and bounded.
fn weights(shape: DMat2) -> [f64; 3] {
    let corners = [DVec2::ZERO, shape.x_axis, shape.y_axis];
    let twice = shape.determinant().abs().max(1e-300);
    [0, 1, 2].map(|k| {
        ((corners[k] - corners[(k + 2) % 3]).dot(corners[(k + 1) % 3] - corners[(k + 2) % 3]) / twice)
            .clamp(1e-2, 1e3)
    })
}

fn laplacian(piece: &Piece, shapes: &[[DMat2; 2]]) -> Option<Cholesky> {
    let mut matrix = Sparse::new(piece.flat.len(), piece.flat.len());
    (0..piece.flat.len())
        .for_each(|vertex| matrix.add(vertex, vertex, if vertex == 0 { 1.0 } else { 1e-13 }));
    for (triangle, shape) in piece.triangles.iter().zip(shapes) {
        for (k, weight) in weights(shape[1]).into_iter().enumerate() {
            matrix.link(triangle[k] as usize, triangle[(k + 1) % 3] as usize, weight);
        }
    }
    matrix.cholesky().ok()
}
