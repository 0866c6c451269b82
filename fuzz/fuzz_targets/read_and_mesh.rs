//! Any model that can be read is meshed, checked and saved, or gives an error.

#![no_main]

use libfuzzer_sys::{fuzz_mutator, fuzz_target};
use planish_fuzz::Target;

fuzz_target!(|data: &[u8]| {
    Target::Model.exercise(data, "input".as_ref());
});

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    planish_fuzz::mutate(data, size, max_size, seed)
});
