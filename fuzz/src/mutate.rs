//! Mutations that mostly keep a file's syntax, so that they get past its scanner.

use std::ops::Range;

use fastrand::Rng;

const NUMBERS: [&str; 20] = [
    "0",
    "1",
    "2",
    "3",
    "25",
    "-1",
    "255",
    "65536",
    "4294967296",
    "18446744073709551615",
    "0.",
    "-1.",
    "1.E-9",
    "1.E-300",
    "1.E9",
    "-1.E11",
    "1.E300",
    "1.5707963",
    "nan",
    "1,5",
];

/// What means something to one parser or another.
const MARKS: [&str; 18] = [
    "$", "*", "(", ")", "()", "'", "\"", "\\", "\\\n", "/*", ";", ",", "#", "\r", "\0", "\u{feff}", "é", "零",
];

/// A file is cut off at this size, so that runs stay quick.
const LARGEST: usize = 100_000;

/// A few changes to a file. `other` is another of its format, to take pieces from.
/// Where the changes are `gentle`, only values are replaced, so that a model stays readable.
pub fn mutated(file: &[u8], other: &[u8], gentle: bool, random: &mut Rng) -> Vec<u8> {
    let mut bytes = file.to_vec();
    for _ in 0..random.usize(1..4) {
        match random.u8(..if gentle { 6 } else { 12 }) {
            _ if bytes.is_empty() => bytes.extend(other),
            ..6 => replace_word(&mut bytes, random),
            6..9 => change_line(&mut bytes, other, random),
            _ => change_bytes(&mut bytes, random),
        }
    }
    if !gentle && random.u8(..50) == 0 {
        bytes = String::from_utf8_lossy(&bytes).encode_utf16().flat_map(u16::to_le_bytes).collect();
    }
    bytes.truncate(LARGEST);
    bytes
}

/// The mutator for libFuzzer, which now and then leaves the bytes to that. Returns the new size.
#[cfg(feature = "libfuzzer")]
pub fn mutate(data: &mut [u8], size: usize, max_size: usize, seed: u32) -> usize {
    let mut random = Rng::with_seed(seed.into());
    let text = mutated(&data[..size], &data[..size], true, &mut random);
    if random.u8(..4) == 0 || text.len() > max_size.min(data.len()) || text == data[..size] {
        return libfuzzer_sys::fuzzer_mutate(data, size, max_size);
    }
    data[..text.len()].copy_from_slice(&text);
    text.len()
}

/// The run of bytes round a place that pass a test, or else the next such run.
fn run_at(bytes: &[u8], at: usize, belongs: fn(&u8) -> bool) -> Range<usize> {
    let at = at + bytes[at..].iter().take_while(|byte| !belongs(byte)).count();
    at - bytes[..at].iter().rev().take_while(|byte| belongs(byte)).count()
        ..at + bytes[at..].iter().take_while(|byte| belongs(byte)).count()
}

fn any_word(bytes: &[u8], random: &mut Rng) -> Range<usize> {
    run_at(bytes, random.usize(..bytes.len()), |byte| byte.is_ascii_alphanumeric() || b"#.-_".contains(byte))
}

/// Keywords, references, flags and numbers are each a class.
fn class(word: &[u8]) -> u8 {
    match word.first() {
        Some(b'A'..=b'Z' | b'a'..=b'z') => b'A',
        Some(&first @ (b'#' | b'.')) => first,
        _ => b'0',
    }
}

/// Replaces a word by another of its class, by a number nearby or by an awkward one.
fn replace_word(bytes: &mut Vec<u8>, random: &mut Rng) {
    // Keywords take up most of a text, but values decide more. The names that begin records stay.
    let wanted = [b'0', b'0', b'#', b'.', b'A'][random.usize(..5)];
    let find = |wanted: u8, random: &mut Rng| {
        let is_wanted =
            |word: &Range<usize>| class(&bytes[word.clone()]) == wanted && bytes.get(word.end) != Some(&b'=');
        (0..40).map(|_| any_word(bytes, random)).find(is_wanted).unwrap_or_else(|| any_word(bytes, random))
    };
    let chosen = find(wanted, random);
    let word = &bytes[chosen.clone()];
    let number = str::from_utf8(word).ok().and_then(|word| word.parse::<f64>().ok());
    let replacement = match (number, random.u8(..20)) {
        (_, 0) => MARKS[random.usize(..MARKS.len())].into(),
        (Some(_), ..8) => NUMBERS[random.usize(..NUMBERS.len())].into(),
        (Some(number), ..14) if word.contains(&b'.') => {
            let change = (random.f64() - 0.5) * 10f64.powi(random.i32(-7..3));
            format!("{:.9}", number + change).into()
        }
        (Some(number), ..11) => (number + f64::from(random.i8(-2..3))).to_string().into(),
        _ => bytes[find(class(word), random)].to_vec(),
    };
    bytes.splice(chosen, replacement);
}

/// Drops a line, repeats it, or brings in one from elsewhere.
fn change_line(bytes: &mut Vec<u8>, other: &[u8], random: &mut Rng) {
    let any_line = |bytes: &[u8], random: &mut Rng| {
        let line = run_at(bytes, random.usize(..=bytes.len()), |&byte| byte != b'\n');
        line.start..bytes.len().min(line.end + 1)
    };
    let chosen = any_line(bytes, random);
    let replacement = match random.u8(..5) {
        0 => Vec::new(),
        1 => bytes[chosen.clone()].repeat(random.usize(2..40)),
        2 => [&bytes[any_line(bytes, random)], &bytes[chosen.clone()]].concat(),
        3 => [&other[any_line(other, random)], &bytes[chosen.clone()]].concat(),
        _ => other[any_line(other, random)].to_vec(),
    };
    bytes.splice(chosen, replacement);
}

/// Changes bytes with no regard for words, or overwrites a binary count or coordinate.
fn change_bytes(bytes: &mut Vec<u8>, random: &mut Rng) {
    let at = random.usize(..bytes.len());
    let floats = [0.0, 1.0, 1e-30, -1e11, 1e38, f32::NAN, f32::INFINITY].map(f32::to_bits);
    let (length, replacement) = match random.u8(..8) {
        0 => (bytes.len(), Vec::new()),
        1 => (random.usize(1..9), Vec::new()),
        2 | 3 => (0, MARKS[random.usize(..MARKS.len())].into()),
        4 => (4, [0, 1, 3, 255, i32::MAX as u32, u32::MAX][random.usize(..6)].to_le_bytes().into()),
        5 => (4, floats[random.usize(..floats.len())].to_le_bytes().into()),
        _ => (1, vec![random.u8(..)]),
    };
    bytes.splice(at..bytes.len().min(at + length), replacement);
}
