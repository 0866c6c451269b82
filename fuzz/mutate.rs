//! Mutations that keep a STEP file's syntax, so that the fuzzer gets past the scanner.

use std::ops::Range;

const NUMBERS: [&str; 14] = [
    "0",
    "1",
    "2",
    "3",
    "25",
    "4294967296",
    "0.",
    "-1.",
    "1.E-9",
    "1.E-300",
    "1.E9",
    "-1.E11",
    "1.E300",
    "1.5707963",
];

/// Changes a few references, numbers, flags or keywords, and now and then any bytes. Returns the new size.
pub fn mutate(data: &mut [u8], size: usize, max_size: usize, seed: u32) -> usize {
    let mut random = fastrand::Rng::with_seed(seed.into());
    let mut text = data[..size].to_vec();
    for _ in 0..random.usize(1..4) {
        let tokens = tokens(&text);
        let Some(chosen) = random.choice(&tokens).cloned() else { break };
        let class = |token: &Range<usize>| match text[token.start] {
            b'A'..=b'Z' => b'A',
            first @ (b'#' | b'.') => first,
            _ => b'0',
        };
        let alike: Vec<_> = tokens.iter().filter(|token| class(token) == class(&chosen)).collect();
        let replacement = match class(&chosen) {
            _ if random.u8(..20) == 0 => b"$".to_vec(),
            b'0' if random.bool() => NUMBERS[random.usize(..NUMBERS.len())].into(),
            _ => text[alike[random.usize(..alike.len())].clone()].to_vec(),
        };
        text.splice(chosen, replacement);
    }
    if random.u8(..4) == 0 || text.len() > max_size.min(data.len()) || text == data[..size] {
        return libfuzzer_sys::fuzzer_mutate(data, size, max_size);
    }
    data[..text.len()].copy_from_slice(&text);
    text.len()
}

/// Every word but the names that begin records.
fn tokens(text: &[u8]) -> Vec<Range<usize>> {
    let (mut tokens, mut start) = (Vec::new(), 0);
    for (at, byte) in text.iter().enumerate() {
        if !(byte.is_ascii_alphanumeric() || b"#.-_".contains(byte)) {
            if start < at && *byte != b'=' {
                tokens.push(start..at);
            }
            start = at + 1;
        }
    }
    tokens
}
