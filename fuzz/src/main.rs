//! Runs the targets on mutated seeds. The same options give the same inputs.
//!
//! An input that makes a target say something new becomes a seed, which stands in for coverage.

use std::fs::{self, File};
use std::io::{self, Seek, Write};
use std::panic;
use std::path::{Path, PathBuf};
use std::process::{self, ExitCode};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use clap::{Parser, ValueEnum};
use planish_fuzz::{AT_A_LIMIT, Target, mutated};
use rustc_hash::FxHashSet;

/// How many inputs of a run's thousand each target gets. The slow ones get few.
fn share(target: Target) -> u64 {
    match target {
        Target::Model => 5,
        Target::Records | Target::Profile => 30,
        Target::Materials => 35,
        Target::Step | Target::Lightweight => 150,
        Target::Mesh | Target::Points => 300,
    }
}

/// So many inputs that said something new are kept as seeds.
const MOST_SEEDS: usize = 2000;

/// Feeds mutated files to Planish, and keeps those that make it panic, hang or exhaust the memory.
#[derive(Parser)]
struct Run {
    /// How many inputs to try in all
    #[arg(long, default_value_t = 10_000_000)]
    inputs: u64,
    /// Run only this target
    #[arg(long, value_enum)]
    target: Option<Target>,
    /// Decides the inputs
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// A folder of more STEP files to start from
    #[arg(long, value_name = "FOLDER")]
    seeds: Option<PathBuf>,
    /// Where failing inputs go
    #[arg(long, value_name = "FOLDER", default_value = "target/fuzz/findings")]
    findings: PathBuf,
    /// Run the target on this file alone
    #[arg(long, value_name = "FILE", requires = "target")]
    replay: Option<PathBuf>,
    /// An input that takes longer than so many seconds hangs
    #[arg(long, default_value_t = 60)]
    patience: u64,
    /// The cap on memory, in megabytes
    #[arg(long, default_value_t = 2000)]
    memory: usize,
}

/// Where the latest panic was, even one that the product caught itself.
static PANIC: Mutex<Option<(String, String)>> = Mutex::new(None);

/// How many inputs have been begun.
static BEGUN: AtomicU64 = AtomicU64::new(0);

fn main() -> io::Result<ExitCode> {
    let run = Run::parse();
    // An input is on the disk while it runs, so even one that aborts the program is left there.
    let folder = run.findings.join(format!("running-{}", process::id()));
    fs::create_dir_all(&folder)?;
    let current = folder.join("input");
    if let Some((file, target)) = run.replay.as_ref().zip(run.target) {
        fs::copy(file, &current)?;
        target.exercise(&fs::read(file)?, &current);
        return fs::remove_dir_all(folder).map(|()| ExitCode::SUCCESS);
    }
    panic::set_hook(Box::new(|info| {
        let place = info.location().map(ToString::to_string).unwrap_or_default();
        PANIC.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert((place, info.to_string()));
    }));
    watch(Duration::from_secs(run.patience), run.memory, current.clone());
    let mut failures = 0;
    for &target in
        Target::value_variants().iter().filter(|&&target| run.target.is_none_or(|only| only == target))
    {
        let count =
            if run.target.is_some() { run.inputs } else { (run.inputs * share(target)).div_ceil(1000) };
        failures += fuzz(&run, target, count, &current)?;
    }
    fs::remove_dir_all(folder)?;
    Ok(if failures == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// Ends the program when one input takes too long or too much.
fn watch(patience: Duration, memory_mb: usize, current: PathBuf) {
    std::thread::spawn(move || {
        let (mut seen, mut since) = (0, Instant::now());
        loop {
            std::thread::sleep(Duration::from_millis(50));
            let begun = BEGUN.load(Ordering::Relaxed);
            if begun != seen {
                (seen, since) = (begun, Instant::now());
            }
            let used_mb = memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem / 1_000_000);
            if since.elapsed() > patience || used_mb > memory_mb {
                println!("{} has taken {:.0?} and {used_mb} MB", current.display(), since.elapsed());
                process::exit(1);
            }
        }
    });
}

fn seeds(run: &Run, target: Target, scratch: &Path) -> io::Result<Vec<Vec<u8>>> {
    let mut seeds = target.seeds(scratch)?;
    if let Some(folder) =
        run.seeds.as_ref().filter(|_| matches!(target, Target::Step | Target::Records | Target::Model))
    {
        let mut paths = folder.read_dir()?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
        paths.sort();
        for path in paths {
            let seed = fs::read(path)?;
            fs::write(scratch, &seed)?;
            let is_quick = !Target::Step.exercise(&seed, scratch).contains(&AT_A_LIMIT);
            seeds.extend(is_quick.then_some(seed));
        }
    }
    Ok(seeds)
}

/// Tries so many inputs, and returns the number of places that panicked.
fn fuzz(run: &Run, target: Target, count: u64, current: &Path) -> io::Result<usize> {
    let (mut seeds, mut random) = (seeds(run, target, current)?, fastrand::Rng::with_seed(run.seed));
    let (sound, mut file, started) = (seeds.len(), File::create(current)?, Instant::now());
    let (mut said, mut places, mut slowest) = (FxHashSet::default(), FxHashSet::default(), Duration::ZERO);
    for index in 0..count {
        let among = if random.bool() { sound } else { seeds.len() };
        let [seed, other] = [(); 2].map(|()| &seeds[random.usize(..among)]);
        let input = mutated(seed, other, target == Target::Model, &mut random);
        file.rewind()?;
        file.write_all(&input)?;
        file.set_len(input.len() as u64)?;
        BEGUN.fetch_add(1, Ordering::Relaxed);
        let begun = Instant::now();
        let outcome = panic::catch_unwind(|| target.exercise(&input, current));
        slowest = slowest.max(begun.elapsed());
        if let Some((place, message)) = PANIC.lock().unwrap_or_else(PoisonError::into_inner).take() {
            if places.insert(place) {
                let path = run.findings.join(format!("{target:?}-{}-{index}", run.seed).to_lowercase());
                fs::write(&path, &input)?;
                println!("{}: {message}", path.display());
            }
        } else if let Ok(gists) = outcome
            && !gists.contains(&AT_A_LIMIT)
            && gists.into_iter().filter(|&gist| said.insert(gist)).count() > 0
            && seeds.len() < MOST_SEEDS
        {
            seeds.push(input);
        }
    }
    println!(
        "{target:?}: {count} inputs in {:.0?}, the slowest {slowest:.0?}; {} kinds of message; {} places panicked",
        started.elapsed(),
        said.len(),
        places.len()
    );
    Ok(places.len())
}
