//! Flat patterns of shapes whose answers are known.

mod curved;
mod developable;
mod drawings;
mod meshes;
mod papers;
mod rebuilding;
mod shapes;
mod sheets;

use planish_flatten::{Error, Flattened, Options, Pattern, choose_faces, flatten};
use planish_model::{Model, Progress};

fn attempt(model: &Model, set: impl FnOnce(&mut Options)) -> Result<Flattened, Error> {
    let mut options = Options::default();
    set(&mut options);
    flatten(model, &choose_faces(model, &[])?, &options, &Progress::default())
}

/// A pattern that must have no flipped triangle, and no two triangles on each other.
#[track_caller]
fn flat(model: &Model, set: impl FnOnce(&mut Options)) -> Flattened {
    let result = attempt(model, set).unwrap();
    assert_eq!(result.strain.flipped, 0);
    assert_covered_once(&result.pattern);
    result
}

/// Looks at the middles of some triangles, and counts by brute force the triangles that hold each.
#[track_caller]
fn assert_covered_once(pattern: &Pattern) {
    let all: Vec<_> = pattern
        .pieces
        .iter()
        .flat_map(|piece| (0..piece.triangles.len()).map(|t| piece.flat_corners(t)))
        .collect();
    for [a, b, c] in all.iter().step_by(all.len() / 60 + 1) {
        let middle = (*a + *b + *c) / 3.0;
        let holds = |[p, q, r]: &&[glam::DVec2; 3]| {
            [(p, q), (q, r), (r, p)].iter().all(|(from, to)| (**to - **from).perp_dot(middle - **from) > 0.0)
        };
        assert!(all.iter().filter(holds).count() <= 1, "two triangles at {middle}");
    }
    assert!(pattern.pieces.iter().all(|piece| piece.overlap().is_none()));
}

#[track_caller]
fn near(found: f64, wanted: f64, within: f64) {
    assert!((found - wanted).abs() <= within, "{found} is not within {within} of {wanted}");
}

fn size(pattern: &Pattern) -> [f64; 2] {
    let [min, max] = pattern.bounds();
    (max - min).to_array()
}

fn says(result: &Flattened, words: &str) -> bool {
    result.notes.iter().any(|note| note.message.contains(words))
}
