//! The solvers against answers in closed form.

use planish_solve::{
    LeastSquares, Pattern, QuadraticProgramme, Residual, SolveError, Sparse, symmetric_eigen,
};

fn second_differences(size: usize) -> Sparse {
    let mut matrix = Sparse::new(size, size);
    for k in 0..size {
        matrix.add(k, k, 2.0);
        if k > 0 {
            matrix.add(k, k - 1, -1.0);
            matrix.add(k - 1, k, -1.0);
        }
    }
    matrix
}

#[test]
fn a_loaded_string_hangs_in_a_parabola() {
    let matrix = second_differences(50);
    let (mut by_lu, mut by_cholesky) = ([vec![2.0; 50], vec![4.0; 50]].concat(), vec![2.0; 50]);
    matrix.solve(&mut by_lu).unwrap();
    matrix.cholesky().unwrap().solve(&mut by_cholesky).unwrap();
    for k in 0..50 {
        let exact = ((k + 1) * (50 - k)) as f64;
        for found in [by_lu[k], by_lu[50 + k] / 2.0, by_cholesky[k]] {
            assert!((found - exact).abs() < 1e-9);
        }
    }
}

#[test]
fn a_pattern_sums_repeats_and_refuses_an_indefinite_matrix() {
    let pattern = Pattern::new(2, &[(0, 0), (0, 1), (1, 1), (1, 1)]).unwrap();
    let mut values = [3.0, 4.0];
    pattern.factor(&[2.0, 1.0, 1.0, 2.0]).unwrap().solve(&mut values).unwrap();
    assert!(values.iter().all(|value| (value - 1.0).abs() < 1e-14));
    assert_eq!(pattern.factor(&[1.0, 5.0, 1.0, 0.0]).err(), Some(SolveError::Singular));
}

#[test]
fn a_singular_or_misshapen_system_is_refused() {
    let mut matrix = Sparse::new(2, 2);
    [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter().for_each(|(row, column)| matrix.add(row, column, 1.0));
    assert_eq!(matrix.solve(&mut [1.0, 2.0]), Err(SolveError::Singular));
    assert_eq!(second_differences(2).solve(&mut [1.0; 3]), Err(SolveError::Shape));
}

#[test]
fn eigenvalues_come_least_first() {
    let pairs = symmetric_eigen(2, &|row, column| if row == column { 2.0 } else { 1.0 }).unwrap();
    assert!((pairs[0].0 - 1.0).abs() < 1e-14 && (pairs[1].0 - 3.0).abs() < 1e-14);
    assert!((pairs[0].1[0] + pairs[0].1[1]).abs() < 1e-14);
}

#[test]
fn the_nearest_point_of_a_line_stops_at_a_limit() {
    let mut identity = Sparse::new(2, 2);
    (0..2).for_each(|k| identity.add(k, k, 1.0));
    let mut programme = QuadraticProgramme::new(identity, vec![0.0; 2]);
    programme.equal([(0, 1.0), (1, 1.0)], 2.0);
    programme.at_most([(0, 1.0)], 0.5);
    let best = programme.solve().unwrap();
    assert!((best[0] - 0.5).abs() < 1e-8 && (best[1] - 1.5).abs() < 1e-8);
    programme.at_most([(1, 1.0)], 1.0);
    assert_eq!(programme.solve(), Err(SolveError::Infeasible));
}

#[test]
fn a_least_squares_search_says_whether_it_arrived() {
    let run = |start: f64, equation: fn(f64) -> [f64; 2]| {
        let residuals = |at: &[f64]| {
            let [value, slope] = equation(at[0]);
            vec![Residual::new(value, vec![(0, slope)])]
        };
        let found = LeastSquares::default().minimise(vec![start], residuals, || Ok::<_, ()>(())).unwrap();
        (found.converged, found.unknowns[0])
    };
    let (converged, root) = run(1.0, |x| [x * x - 2.0, 2.0 * x]);
    assert!(converged && (root - 2f64.sqrt()).abs() < 1e-7);
    // Newton's steps down an exponential have length one, so its foot is out of reach.
    let (converged, stop) = run(100.0, |x| [x.exp() - 1.0, x.exp()]);
    assert!(!converged && stop > 30.0);
    assert_eq!(run(1.0, |x| [x, f64::NAN]), (false, 1.0));
}
