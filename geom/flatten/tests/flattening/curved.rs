//! Doubly curved faces: least energy, seams, and cutting to a limit.

use std::f64::consts::{FRAC_PI_2, PI};

use planish_flatten::{Locator, Method};
use planish_kernel::{Frame, Surface};
use planish_model::{Model, Severity};

use crate::shapes::{DOME, SADDLE, cap, exact, face, patch};
use crate::{attempt, flat, near, says};

fn closed() -> [Model; 2] {
    [
        Surface::Sphere { frame: Frame::WORLD, radius: 50.0 },
        Surface::Torus { frame: Frame::WORLD, major: 60.0, minor: 20.0 },
    ]
    .map(|surface| exact(face(surface, None)))
}

#[test]
fn a_shallow_cap_has_the_strain_of_elastic_theory() {
    // A membrane with no Poisson effect: the rim stretches by θ²/8, and the middle shrinks by θ²/16.
    let result = flat(&exact(cap(0.3)), |options| options.tolerance_mm = Some(0.002));
    near(result.strain.max_stretch, 0.09 / 8.0, 1e-3);
    near(result.strain.max_shrink, 0.09 / 16.0, 3e-4);
    assert!(result.notes.is_empty() && result.strain.worst[0].strain > 0.0);
}

#[test]
fn a_hemisphere_has_less_energy_than_any_of_the_classical_projections() {
    let energy = |radius: &dyn Fn(f64) -> f64| {
        let ring = |angle: f64| {
            let (along, round) =
                ((radius(angle + 1e-6) - radius(angle - 1e-6)) / 2e-6, radius(angle) / angle.sin());
            ((along - 1.0 / along).powi(2) + (round - 1.0 / round).powi(2)) * angle.sin() * FRAC_PI_2 / 1000.0
        };
        (0..1000).map(|step| ring(FRAC_PI_2 * (f64::from(step) + 0.5) / 1000.0)).sum::<f64>()
    };
    let best = (80..110).map(|scale| f64::from(scale) / 100.0).flat_map(|scale| {
        [
            energy(&|angle| scale * angle),
            energy(&|angle| scale * 2.0 * (angle / 2.0).sin()),
            energy(&|angle| scale * 1.7 * (angle / 2.0).tan()),
        ]
    });
    let (best, found) = (best.fold(f64::MAX, f64::min), flat(&exact(cap(FRAC_PI_2)), |_| ()));
    assert!(
        found.pattern.seam_length() == 0.0 && found.strain.energy < best && found.strain.energy > 0.85 * best,
        "{best} {:?}",
        found.strain
    );
}

#[test]
fn closed_shapes_get_a_seam_and_stay_whole() {
    let [sphere, torus] = closed().map(|model| flat(&model, |options| options.tolerance_mm = Some(0.5)));
    near(sphere.pattern.seam_length(), 50.0 * PI, 5.0);
    assert_eq!((sphere.pattern.pieces.len(), torus.pattern.pieces.len()), (1, 1));
    assert_eq!(torus.pattern.pieces[0].borders().len(), 1);
}

#[test]
fn cuts_bring_the_strain_within_a_limit_in_few_pieces() {
    let open = [patch(DOME, 100.0), patch(SADDLE, 100.0), cap(0.6)].map(exact);
    for (model, most) in closed().iter().chain(&open).zip([10, 10, 3, 4, 1]) {
        let result =
            flat(model, |options| (options.tolerance_mm, options.max_strain) = (Some(0.2), Some(0.02)));
        assert!(
            result.strain.max() <= 0.02 && result.notes.is_empty() && result.pattern.seam_length() > 0.0,
            "{:?}",
            result.notes
        );
        assert!(result.pattern.pieces.len() <= most, "{} pieces", result.pattern.pieces.len());
    }
}

#[test]
fn a_limit_that_is_not_met_is_an_error_with_the_strain_reached() {
    let dome = exact(patch(DOME, 100.0));
    let uncut =
        flat(&dome, |options| (options.method, options.max_strain) = (Method::VirtualBoundary, Some(0.02)));
    assert!(uncut.notes[0].severity == Severity::Error && says(&uncut, "over the limit of 2%"));
    let hopeless =
        flat(&dome, |options| (options.tolerance_mm, options.max_strain) = (Some(0.002), Some(1e-9)));
    assert!(says(&hopeless, "more pieces") && hopeless.pattern.pieces.len() < 400, "{:?}", hopeless.notes);
}

#[test]
fn slits_in_a_saddle_are_cut_through_rather_than_left_to_overlap() {
    let inside = exact(face(
        Surface::Torus { frame: Frame::WORLD, major: 60.0, minor: 20.0 },
        Some([[0.0, 1.0], [2.2, 4.0]]),
    ));
    let result = flat(&inside, |options| options.method = Method::ReliefCuts);
    assert!((2..=12).contains(&result.pattern.pieces.len()), "{} pieces", result.pattern.pieces.len());
}

#[test]
fn a_point_goes_from_the_model_to_the_pattern_and_back() {
    let pattern = flat(&exact(cap(1.0)), |_| ()).pattern;
    let (locator, point) = (Locator::new(&pattern), glam::dvec3(0.0, 30.0, 40.0));
    let (_, _, flat) = locator.to_flat(&pattern, point, 1.0).unwrap();
    assert!(locator.to_space(&pattern, flat).unwrap().2.distance(point) < 0.03);
    assert!(locator.to_flat(&pattern, -point, 1.0).is_none() && locator.to_space(&pattern, -flat).is_none());
}

#[test]
fn one_thread_and_many_give_the_same_pattern() {
    let [one, many] = [1, 4].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| flat(&exact(cap(1.3)), |options| options.max_strain = Some(0.03))).pattern.pieces
    });
    assert!(one.len() == many.len() && one.iter().zip(&many).all(|(a, b)| a.flat == b.flat));
}

#[test]
fn an_absurd_tolerance_is_refused_or_replaced() {
    let dome = exact(patch(DOME, 100.0));
    let error = attempt(&dome, |options| options.tolerance_mm = Some(1e-9)).unwrap_err().to_string();
    assert!(error.contains("limit is 1.2 million") && error.contains("--tolerance"), "{error}");

    let (usual, coarse) = (flat(&dome, |_| {}), flat(&dome, |options| options.tolerance_mm = Some(1e9)));
    assert!(says(&coarse, "10 mm is used") && coarse.tolerance_mm == 10.0, "{:?}", coarse.notes);
    near(coarse.strain.max(), usual.strain.max(), 0.01);
}
