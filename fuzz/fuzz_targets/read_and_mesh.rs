//! Any model that can be read gives finite triangles or an error, in bounded time.

#![no_main]

use libfuzzer_sys::{fuzz_mutator, fuzz_target};
use planish_exchange::{ReadOptions, read_bytes};
use planish_model::Progress;
use planish_tessellate::{Options, tessellate};

fuzz_target!(|data: &[u8]| {
    let progress = Progress::default();
    let Ok(model) = read_bytes(data, "fuzz", &ReadOptions::default(), &progress) else { return };
    let mut options = Options::new(Options::for_model(&model).tolerance_mm * 20.0, 1.0);
    options.max_triangles = 100_000;
    let Ok(mesh) = tessellate(&model, &options, &progress) else { return };
    for face in mesh.iter().flat_map(|(_, mesh)| &mesh.faces) {
        assert!(face.triangles.as_flattened().iter().all(|&i| face.positions[i as usize].is_finite()));
    }
});

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    planish_fuzz::mutate(data, size, max_size, seed)
});
