//! Mutated files for everything that reads, meshes and checks them. None may panic, hang or exhaust the memory.

mod mutate;
mod seeds;
mod target;

#[cfg(feature = "libfuzzer")]
pub use mutate::mutate;
pub use mutate::mutated;
pub use target::{AT_A_LIMIT, Target};
