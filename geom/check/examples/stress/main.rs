//! Meshes the bodies of some files turned, scaled, far from the origin, at other tolerances and with wrong flags,
//! and lists what goes wrong. Each face is held against its exact area in the body as it came.
//!
//! `stress VARIANT,… FILE…`, where a variant is one of those below, or `all`.

mod moved;

use std::path::Path;
use std::process::ExitCode;

use glam::{DQuat, DVec3, dvec3};
use planish_exchange::{ReadOptions, read_file};
use planish_kernel::{Surface, triangle::sides};
use planish_mesh::{Welder, border};
use planish_model::{Brep, Face, FaceMesh, Progress, Shape, ShapeMesh};
use planish_tessellate::{Integrals, Options, integrate, tessellate_shape};

use crate::moved::Motion;

/// One way to try a body. Lengths are in diagonals of the body.
#[derive(Clone, Copy)]
struct Variant {
    name: &'static str,
    turn_rad: f64,
    scale: f64,
    shift: f64,
    tolerance: f64,
    /// What is done to every [`SPOILT`]th face.
    spoil: fn(&mut Face),
}

const PLAIN: Variant =
    Variant { name: "plain", turn_rad: 0.0, scale: 1.0, shift: 0.0, tolerance: 1.0 / 2000.0, spoil: |_| {} };
const VARIANTS: [Variant; 12] = [
    PLAIN,
    Variant { name: "turned", turn_rad: 1.1, ..PLAIN },
    Variant { name: "large", turn_rad: 2.3, scale: 1000.0, ..PLAIN },
    Variant { name: "small", scale: 0.001, ..PLAIN },
    Variant { name: "far", turn_rad: 0.7, shift: 1e5, ..PLAIN },
    Variant { name: "coarse", tolerance: 0.01, ..PLAIN },
    Variant { name: "speck", tolerance: 2.0, ..PLAIN },
    Variant { name: "fine", tolerance: 1.0 / 20_000.0, ..PLAIN },
    Variant { name: "finest", tolerance: 1.0 / 100_000.0, ..PLAIN },
    Variant {
        name: "loops",
        spoil: |face| face.loops.iter_mut().for_each(|bound| bound.reversed ^= true),
        ..PLAIN
    },
    Variant { name: "senses", spoil: |face| face.same_sense ^= true, ..PLAIN },
    Variant { name: "flipped", spoil: Face::flip, ..PLAIN },
];
const SPOILT: usize = 11;
const ANGLE_RAD: f64 = 0.5;
/// The share by which chords at that angle may fall short of a face's area.
const AREA_SHARE: f64 = 0.08;

fn main() -> ExitCode {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    let [chosen, files @ ..] = &arguments[..] else {
        eprintln!("usage: stress VARIANT,… FILE…");
        return ExitCode::from(2);
    };
    let (progress, mut tried, mut failed) = (Progress::default(), 0, 0);
    for file in files {
        let model = match read_file(Path::new(file), &ReadOptions::default(), &progress) {
            Ok(model) => model,
            Err(error) => {
                println!("{file}: not read: {error}");
                continue;
            }
        };
        for shape in model.shapes() {
            let Shape::Brep(brep) = &**shape else { continue };
            let exact = integrate(shape, &progress).expect("nobody cancels");
            let size = exact.mesh.bounds().diagonal();
            for Variant { name, turn_rad, scale, shift, tolerance, spoil } in VARIANTS {
                if brep.faces.is_empty()
                    || size == 0.0
                    || !chosen.split(',').any(|word| [name, "all"].contains(&word))
                {
                    continue;
                }
                let turn = DQuat::from_axis_angle(dvec3(1.0, 2.0, 3.0).normalize(), turn_rad);
                let motion = Motion { turn, scale, shift: dvec3(0.6, -0.7, 0.4) * shift * size };
                let mut spoilt = brep.clone();
                spoilt.faces.iter_mut().skip(1).step_by(SPOILT).for_each(spoil);
                let faults = faults(&spoilt, &exact, motion, tolerance * size * scale);
                faults
                    .iter()
                    .for_each(|fault| println!("{file}: {name} at {:.3e} mm: {fault}", tolerance * size));
                tried += 1;
                failed += usize::from(!faults.is_empty());
            }
        }
    }
    println!("{failed} of {tried} meshes have faults");
    ExitCode::from(u8::from(failed > 0))
}

fn faults(brep: &Brep, exact: &Integrals, motion: Motion, tolerance: f64) -> Vec<String> {
    let moved = Shape::Brep(motion.body(brep));
    let mesh = match tessellate_shape(&moved, &Options::new(tolerance, ANGLE_RAD), &Progress::default()) {
        Ok(mesh) => mesh,
        Err(error) => return vec![format!("refused: {error}")],
    };
    let mut faults = Vec::from_iter(mesh.problems.iter().map(|problem| format!("problem {problem}")));
    for (index, face) in mesh.faces.iter().enumerate() {
        let edges = brep.edges_of(index).map(|edge| &mesh.edges[edge].points);
        let rim: f64 = edges.flat_map(|points| points.windows(2)).map(|pair| pair[0].distance(pair[1])).sum();
        let (id, wanted) = (brep.faces[index].id, exact.faces[index].area * motion.scale.powi(2));
        let slack = AREA_SHARE * wanted + rim * tolerance.max(exact.tolerance_mm * motion.scale / 10.0);
        let (area, against) = areas(face);
        if (area - wanted).abs() > slack {
            faults.push(format!("area {id}: {area:.5}, not {wanted:.5}, on a {}", kind(&brep.faces[index])));
        } else if against > slack {
            faults.push(format!("backwards {id}: {against:.5} of {area:.5}"));
        } else if face.error_mm > 1.1 * tolerance {
            faults.push(format!("error {id}: {:.2} tolerances", face.error_mm / tolerance));
        }
    }
    if brep.shells.iter().all(|shell| brep.is_closed(shell))
        && brep.is_solid()
        && let open @ 1.. = open_sides(&mesh)
    {
        faults.push(format!("open {}: {open} sides", brep.shells[0].id));
    }
    faults
}

fn kind(face: &Face) -> &'static str {
    match *face.surface {
        Surface::Plane { .. } => "plane",
        Surface::Cylinder { .. } | Surface::Cone { .. } => "cylinder or cone",
        Surface::Sphere { .. } => "sphere",
        Surface::Torus { .. } => "torus",
        _ => "spline or sweep",
    }
}

fn corners(face: &FaceMesh, triangle: &[u32; 3]) -> [DVec3; 3] {
    triangle.map(|corner| face.positions[corner as usize])
}

/// The area of all triangles, and of those that look against their normals.
fn areas(face: &FaceMesh) -> (f64, f64) {
    let (mut all, mut against) = (0.0, 0.0);
    for triangle in &face.triangles {
        let [a, b, c] = corners(face, triangle);
        let area = (b - a).cross(c - a) / 2.0;
        all += area.length();
        if triangle.iter().all(|&corner| face.normals[corner as usize].as_dvec3().dot(area) < 0.0) {
            against += area.length();
        }
    }
    (all, against)
}

/// The sides that are not walked as often one way as the other.
fn open_sides(mesh: &ShapeMesh) -> usize {
    let mut welder = Welder::default();
    let triangles = mesh.faces.iter().flat_map(|face| (0..face.triangles.len()).map(|at| face.corners(at)));
    let mut sides = border(triangles.flat_map(|corners| sides(corners.map(|point| welder.number(point)))));
    sides.dedup();
    sides.len()
}
