//! How fast generated STEP text is read.

#[allow(dead_code)]
#[path = "../tests/reading/step.rs"]
mod step;

use criterion::{Criterion, Throughput};
use planish_exchange::{ReadOptions, read_bytes};
use planish_model::Progress;

use crate::step::Step;

/// So many different parts, each placed so often.
fn assembly(parts: u32, copies: u32) -> String {
    let mut step = Step::default();
    let mut placed = Vec::new();
    for part in (1..=parts).map(f64::from) {
        let (product, block) = step.block_part("Part", [part.sqrt(), part.cbrt(), part.ln_1p()]);
        step.paint(&block.solid, "0.2,0.4,0.6");
        let targets: Vec<_> = (0..copies).map(|copy| step.at([part, f64::from(copy), 0.0])).collect();
        placed.push((product, targets));
    }
    let items: Vec<_> = placed.iter().flat_map(|(_, targets)| targets).map(String::as_str).collect();
    let top = step.product("Top", "mm", &items);
    for (product, targets) in &placed {
        targets.iter().for_each(|target| _ = step.place_by(&top, product, target));
    }
    step.text()
}

/// One small part among a great many records that nothing uses, so that indexing is all the work.
fn unused_records() -> String {
    let mut step = Step::default();
    step.block_part("Part", [1.0; 3]);
    (0..200_000).map(f64::from).for_each(|i| _ = step.point([i.sqrt(), i.cbrt(), i.ln_1p()]));
    step.text()
}

fn main() {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    let mut group = criterion.benchmark_group("read");
    for (name, text) in [
        ("index", unused_records()),
        ("translate one part", assembly(1, 1)),
        ("translate 2,000 parts", assembly(2000, 1)),
        ("translate 20,000 placements", assembly(4, 5000)),
    ] {
        let read = || read_bytes(text.as_bytes(), "", &ReadOptions::default(), &Progress::default());
        group.throughput(Throughput::Bytes(text.len() as u64));
        group.bench_function(name, |bencher| bencher.iter(|| read().expect("the text is sound")));
    }
    group.finish();
    criterion.final_summary();
}
