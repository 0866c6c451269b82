//! Any bytes give a model or an error, and every index in a model is in range.

#![no_main]

use libfuzzer_sys::{fuzz_mutator, fuzz_target};
use planish_exchange::{ReadOptions, read_bytes};
use planish_model::{Progress, Shape};

fuzz_target!(|data: &[u8]| {
    let Ok(model) = read_bytes(data, "fuzz", &ReadOptions::default(), &Progress::default()) else { return };
    assert!(model.placed_bodies().iter().all(|body| body.placement.is_finite()));
    for shape in model.shapes() {
        match &**shape {
            Shape::Brep(brep) => {
                let mut coedges =
                    brep.faces.iter().flat_map(|face| &face.loops).flat_map(|bound| &bound.coedges);
                assert!(coedges.all(|coedge| (coedge.edge as usize) < brep.edges.len()));
                assert!(brep.edges.iter().flat_map(|edge| brep.edge_ends(edge)).all(|end| end.is_finite()));
                assert_eq!(
                    brep.shells.iter().map(|shell| shell.faces.len()).sum::<usize>(),
                    brep.faces.len()
                );
            }
            Shape::Faceted(faceted) => {
                for face in &faceted.mesh.faces {
                    assert!(
                        face.triangles.as_flattened().iter().all(|&i| (i as usize) < face.positions.len())
                    );
                }
            }
        }
    }
});

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    planish_fuzz::mutate(data, size, max_size, seed)
});
