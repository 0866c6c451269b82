//! The papers' methods, against their published numbers or, where those are misprinted, recomputed ones.

use std::f64::consts::PI;

use glam::{DVec2, DVec3, dvec3};
use planish_flatten::papers::grids::{mesh_curvature, triangulate};
use planish_flatten::papers::relief::shortest_cuts;
use planish_flatten::papers::unfolding::unfold;
use planish_flatten::papers::virtual_boundary::published;
use planish_flatten::{Diagonals, Flattened, Method, Pattern, Piece};
use planish_kernel::{Frame, Surface};
use planish_model::Brep;
use spade::{DelaunayTriangulation, Point2, Triangulation};

use crate::shapes::{DOME, SADDLE, cap, exact, face, grid, patch, round};
use crate::{attempt, flat, near};

fn figure(result: &Flattened, key: &str) -> f64 {
    result.figures.iter().find(|figure| figure.key == key).unwrap().value
}

fn yu(brep: Brep, method: Method, grid: usize) -> Flattened {
    flat(&exact(brep), |options| (options.method, options.grid) = (method, grid))
}

#[test]
fn yu_reproduces_the_three_examples() {
    let mut wave = [[0.0; 5]; 5];
    (wave[1][1], wave[3][3], wave[1][3], wave[3][1]) = (0.2, 0.2, -0.2, -0.2);
    let (iso, principal) = (Method::Isoparametric, Method::Principal);
    for (brep, method, grid, objective, corners) in [
        (
            patch(DOME, 1.0),
            iso,
            13,
            6.4179,
            Some([[-0.14799, 1.10615], [1.18199, 0.15838], [1.03399, 1.26452]]),
        ),
        (
            patch(DOME, 1.0),
            principal,
            13,
            6.8006,
            Some([[-0.11802, 1.09373], [1.17949, 0.12786], [1.06147, 1.22159]]),
        ),
        (
            patch(wave, 1.0),
            iso,
            17,
            0.984842,
            Some([[0.00315, 1.03617], [1.03618, -0.00312], [1.03933, 1.03306]]),
        ),
        (
            patch(wave, 1.0),
            principal,
            17,
            1.6018,
            Some([[0.01073, 1.03467], [1.03467, -0.01074], [1.04540, 1.02393]]),
        ),
        (patch(SADDLE, 1.0), iso, 13, 3.1896, None),
        (patch(SADDLE, 1.0), principal, 13, 2.1884, None),
    ] {
        let result = yu(brep, method, grid);
        near(1e3 * figure(&result, "objective") / objective, 1.0, 1e-3);
        let nodes = &result.development.as_ref().unwrap().nodes;
        for (node, wanted) in
            [grid - 1, grid * (grid - 1), grid * grid - 1].into_iter().zip(corners.into_iter().flatten())
        {
            assert!(
                (nodes[node].flat - DVec2::from(wanted)).abs().max_element() < 1e-3,
                "{method:?}: {} for {wanted:?}",
                nodes[node].flat
            );
        }
        assert!(nodes.iter().all(|node| node.strains[0] >= 0.0 && node.strains[1] >= 0.0));
    }
}

#[test]
fn yu_gives_peaks_gradients_and_a_round_trip_that_improves_with_the_grid() {
    let (coarse, fine) = (
        yu(patch(DOME, 100.0), Method::Isoparametric, 13),
        yu(patch(DOME, 100.0), Method::Isoparametric, 25),
    );
    let nodes = &coarse.development.as_ref().unwrap().nodes;
    near(nodes[6 * 13].strains[0], 0.243, 2e-3);
    near(nodes[6].strains[1], 0.203, 2e-3);
    near(nodes[6 * 13 + 6].gradients.iter().product(), 2.6325e-4, 1e-8);
    let errors = [&coarse, &fine].map(|result| figure(result, "round_trip_error"));
    assert!((0.2..0.6).contains(&errors[0]) && errors[1] < errors[0] / 3.0, "{errors:?}");
}

#[test]
fn yu_needs_no_strain_on_developables_and_refuses_a_pole() {
    for (radii, most) in [([20.0; 2], 3e-4), ([30.0, 15.0], 0.02)] {
        let result = yu(round(radii, 40.0), Method::Principal, 21);
        assert!(figure(&result, "objective") < 1e-9 && result.strain.max() < most, "{:?}", result.strain);
    }
    assert!(
        attempt(&exact(cap(1.0)), |options| options.method = Method::Isoparametric)
            .unwrap_err()
            .to_string()
            .contains("pole")
    );
}

#[test]
fn parwana_counts_triangles_and_averagings_level_by_level() {
    let regular = ([1, 3, 6, 9, 12, 15, 18, 21, 24, 27, 30, 33], [0, 0, 0, 3, 3, 6, 6, 9, 9, 12, 12, 15]);
    let diamond = ([1, 3, 5, 8, 11, 13, 16, 19, 21, 24, 27, 29], [0, 0, 1, 1, 4, 5, 5, 8, 9, 9, 12, 13]);
    for (diagonals, (triangles, averagings)) in
        [(Diagonals::Regular, regular), (Diagonals::Chevron, regular), (Diagonals::Diamond, diamond)]
    {
        let unfolded =
            unfold(&grid(31, |u, v| dvec3(u, v, 0.0)), &triangulate(31, diagonals), 2 * (15 * 30 + 15))
                .unwrap();
        assert!(
            unfolded
                .levels
                .iter()
                .zip(triangles.into_iter().zip(averagings))
                .all(|(level, wanted)| *level == [wanted.0, wanted.1])
        );
        assert!(unfolded.levels.len() > 12 && unfolded.area_error < 1e-12);
    }
    assert_eq!(triangulate(60, Diagonals::Regular).len(), 6962);
}

#[test]
fn a_cylinder_unfolds_exactly_only_if_sides_follow_its_rulings() {
    let inner = |share: f64| f64::from(share > 0.0 && share < 1.0);
    let error = |shift: &dyn Fn(f64, f64) -> [f64; 2]| {
        let point = |[u, v]: [f64; 2]| dvec3(2.0 * u, (PI * v).cos(), (PI * v).sin()) * 100.0;
        unfold(&grid(20, |u, v| point(shift(u, v))), &triangulate(20, Diagonals::Regular), 2 * (9 * 19 + 9))
            .unwrap()
            .area_error
    };
    assert!(error(&|u, v| [u, v]) < 1e-12 && error(&|u, v| [u + inner(u) * 0.9 * v / 19.0, v]) < 1e-12);
    assert!((2e-6..5e-5).contains(&error(&|u, v| [u, v + inner(v) * 0.9 * u / 19.0])));
}

#[test]
fn valence_corrects_the_curvature_of_a_mesh() {
    let points = grid(5, |u, v| DVec2::new(u - 0.5, v - 0.5).extend(0.0) * 0.08)
        .into_iter()
        .map(|p| p.with_z((1.0 - p.length_squared()).sqrt()));
    let points: Vec<DVec3> = points.collect();
    for (diagonals, vertex, plain) in
        [(Diagonals::Diamond, 13, 1.5), (Diagonals::Regular, 12, 1.0), (Diagonals::Diamond, 12, 0.75)]
    {
        let [uncorrected, corrected] = mesh_curvature(&points, triangulate(5, diagonals), vertex);
        near(uncorrected, plain, 2e-3);
        near(corrected, 1.0, 2e-3);
    }
}

#[test]
fn the_optimised_pattern_is_nearer_in_curvature_than_alternating_ones_and_release_never_raises_energy() {
    let run = |diagonals| {
        flat(&exact(patch(SADDLE, 100.0)), |options| {
            (options.method, options.diagonals, options.grid) = (Method::Unfolding, diagonals, 12)
        })
    };
    let all = [Diagonals::Optimised, Diagonals::Regular, Diagonals::Chevron, Diagonals::Diamond].map(run);
    for result in &all {
        assert!(
            figure(result, "released_energy") < figure(result, "unfolded_energy")
                && figure(result, "seeds_tried") == 242.0
        );
    }
    let errors = all.each_ref().map(|result| figure(result, "mesh_curvature_error"));
    assert!(errors[2..].iter().all(|&other| errors[0] <= other), "{errors:?}");
}

#[test]
fn the_aligned_grid_follows_rulings_that_the_parameters_do_not() {
    // A cylinder whose lines of constant u lean across its rulings.
    let knots = |degree| planish_kernel::Knots::clamped(degree, &[0.0, 1.0]).unwrap();
    let blossom = |i: usize, j: usize| {
        let (u, v) = ([[0.0, 0.0], [0.0, 1.0], [1.0, 1.0]][i], [[0.0, 0.0], [0.0, 0.2], [0.2, 0.2]][j]);
        let squared = ((u[0] + v[0]) * (u[1] + v[1]) + (u[0] + v[1]) * (u[1] + v[0])) / 2.0;
        dvec3((u[0] + u[1] + v[0] + v[1]) / 2.0, 2.5 * (v[0] + v[1]), squared) * 100.0
    };
    let points: Vec<DVec3> = (0..9).map(|k| blossom(k / 3, k % 3)).collect();
    let model = exact(face(
        Surface::Nurbs(planish_kernel::NurbsSurface::new(knots(2), knots(2), &points, None).unwrap()),
        None,
    ));
    let [plain, aligned] = [Diagonals::Regular, Diagonals::Aligned].map(|diagonals| {
        flat(&model, |options| {
            (options.method, options.diagonals, options.grid) = (Method::Unfolding, diagonals, 12)
        })
    });
    let errors = [&plain, &aligned].map(|result| figure(result, "unfolded_area_error"));
    assert!(
        aligned.notes.is_empty() && aligned.strain.max() < 0.01 && errors[1] < errors[0],
        "{errors:?} {:?}",
        aligned.strain
    );

    let cone = exact(face(
        Surface::Cone { frame: Frame::WORLD, radius: 20.0, half_angle: 0.4 },
        Some([[0.0, 2.0], [0.0, 30.0]]),
    ));
    let result =
        flat(&cone, |options| (options.method, options.diagonals) = (Method::Unfolding, Diagonals::Aligned));
    assert!(figure(&result, "unfolded_area_error") < 1e-10 && figure(&result, "seed_success") == 1.0);
}

const SURF_1: [[f64; 3]; 7] = [
    [0.3, 0.4, 1.0],
    [0.6, 0.5, 1.0],
    [0.2, 0.2, 0.0],
    [0.1, 0.6, 0.0],
    [0.4, 0.9, 0.0],
    [0.8, 0.7, 0.0],
    [0.7, 0.3, 0.0],
];
const SURF_2: [[f64; 3]; 15] = [
    [0.1, 0.1, 0.5],
    [0.1, 0.9, 0.3],
    [0.65, 0.82, 0.45],
    [0.7, 0.3, 0.55],
    [0.3, 0.05, 0.4],
    [0.85, 0.15, 0.35],
    [0.5, 0.55, 1.0],
    [0.6, 0.7, 1.0],
    [0.08, 0.48, 0.42],
    [0.48, 0.08, 0.38],
    [0.25, 0.75, 0.9],
    [0.0, 0.0, 0.0],
    [0.0, 1.0, 0.0],
    [1.0, 1.0, 0.0],
    [1.0, 0.0, 0.0],
];
const SURF_3: [[f64; 3]; 40] = [
    [0.15, 0.2, 0.5],
    [0.1, 0.9, 0.3],
    [0.15, 0.8, 0.4],
    [0.2, 0.75, 0.35],
    [0.7, 0.9, 0.45],
    [0.7, 0.3, 0.55],
    [0.6, 0.8, 0.5],
    [0.65, 0.75, 0.6],
    [0.3, 0.1, 0.4],
    [0.3, 0.2, 0.35],
    [0.85, 0.15, 0.35],
    [0.5, 0.55, 1.0],
    [0.6, 0.7, 1.0],
    [0.6, 0.9, 0.95],
    [0.08, 0.48, 0.42],
    [0.48, 0.08, 0.38],
    [0.25, 0.75, 0.99],
    [0.4, 0.85, 0.95],
    [0.8, 0.65, 1.0],
    [0.3, 0.4, 0.85],
    [0.8, 0.3, 1.0],
    [0.4, 0.28, 0.5],
    [0.9, 0.6, 0.6],
    [0.9, 0.8, 0.45],
    [0.51, 0.31, 0.6],
    [0.65, 0.45, 0.85],
    [0.1, 0.1, 0.0],
    [0.05, 0.95, 0.0],
    [0.95, 0.95, 0.0],
    [0.9, 0.1, 0.0],
    [0.3, 0.0, 0.0],
    [0.7, 0.05, 0.0],
    [0.2, 1.0, 0.0],
    [0.7, 1.0, 0.0],
    [0.0, 0.35, 0.0],
    [0.0, 0.7, 0.0],
    [1.0, 0.45, 0.0],
    [1.0, 0.75, 0.0],
    [0.95, 0.2, 0.0],
    [0.05, 0.2, 0.0],
];

/// The paper's printed triangles are damaged; they are the Delaunay triangles of its points.
fn delaunay(points: &[[f64; 3]]) -> (Vec<DVec3>, Vec<[u32; 3]>) {
    let mut mesh = DelaunayTriangulation::<Point2<f64>>::new();
    points.iter().for_each(|point| _ = mesh.insert(Point2::new(point[0], point[1])).unwrap());
    let triangles = mesh.inner_faces().map(|face| face.vertices().map(|vertex| vertex.fix().index() as u32));
    (points.iter().map(|&point| point.into()).collect(), triangles.collect())
}

#[test]
fn yavuz_reproduces_the_table_of_area_and_shape_errors() {
    for (ring, row) in [
        (4, [0.8875, 0.7098, 0.9211, 0.6974, 0.8400, 0.6521]),
        (6, [0.8183, 0.6337, 0.8056, 0.5049, 0.7825, 0.6071]),
        (8, [0.7570, 0.5825, 0.7565, 0.4543, 0.7420, 0.5700]),
        (12, [0.6544, 0.5504, 0.6579, 0.3548, 0.6513, 0.5104]),
        (16, [0.5627, 0.5231, 0.6178, 0.3107, 0.5911, 0.4810]),
        (32, [0.3312, 0.4664, 0.4685, 0.2704, 0.4341, 0.3745]),
        (64, [0.2038, 0.4202, 0.4906, 0.2697, 0.3351, 0.2905]),
    ] {
        for (surface, wanted) in [&SURF_1[..], &SURF_2, &SURF_3].into_iter().zip(row.chunks(2)) {
            let (points, triangles) = delaunay(surface);
            let area = triangles
                .iter()
                .map(|corners| corners.map(|k| points[k as usize]))
                .map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0)
                .sum();
            let flat = published(&points, area, ring).unwrap();
            let strain = Pattern::new(vec![Piece::new(points, flat, triangles)]).strain();
            let within = if ring < 16 { 2e-3 } else { 3e-4 };
            near(strain.area_error, wanted[0], within);
            near(strain.length_error, wanted[1], within);
        }
    }
}

#[test]
fn the_virtual_boundary_gives_a_real_face_its_true_area_and_no_flips() {
    let result = flat(&exact(patch(DOME, 100.0)), |options| options.method = Method::VirtualBoundary);
    near(result.pattern.flat_area(), 11761.0, 8.0);
}

#[test]
fn relief_cuts_are_shortest_for_few_vertices_and_a_tree_for_many() {
    let (points, triangles) = (grid(13, |u, v| dvec3(u, v, 0.0) * 12.0), triangulate(13, Diagonals::Regular));
    let cuts = |terminals: &[usize]| shortest_cuts(&points, &triangles, terminals).unwrap();
    near(cuts(&[5 * 13 + 6, 7 * 13 + 6, 6 * 13 + 5, 6 * 13 + 7]).length, 9.0, 1e-12);
    near(cuts(&[6 * 13 + 6]).length, 6.0, 1e-12);
    assert!(cuts(&[]).edges.is_empty());
    let (hill, faces) = delaunay(&SURF_1);
    near(shortest_cuts(&hill, &faces, &[0, 1]).unwrap().length, 1.340923, 1e-6);

    // Eleven in a row, the first of them one step from the rim: nothing is shorter than 11.
    let many = cuts(&(1..12).map(|i| i * 13 + 6).collect::<Vec<_>>());
    assert!(!many.is_exact && many.edges.len() == 11);
    near(many.length, 11.0, 1e-12);
}

#[test]
fn relief_cuts_lower_the_strain_and_never_grow_as_the_threshold_rises() {
    let dome = exact(patch(DOME, 100.0));
    let run = |threshold| {
        flat(&dome, |options| {
            (options.method, options.tolerance_mm, options.curvature_threshold) =
                (Method::ReliefCuts, Some(0.3), threshold)
        })
    };
    let (cut, whole) = (run(None), run(Some(1.0)));
    let fewer = run(Some(figure(&cut, "curvature_threshold") * 1.002));
    assert!(figure(&cut, "terminals") == 8.0 && figure(&whole, "cut_length") == 0.0);
    assert!(
        figure(&fewer, "cut_length") <= figure(&cut, "cut_length")
            && cut.strain.energy < whole.strain.energy / 2.0
    );
}
