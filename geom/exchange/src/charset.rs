//! The encoding of text that does not declare one.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    BIG5, EUC_KR, Encoding, GBK, IBM866, SHIFT_JIS, UTF_8, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252,
};
use planish_model::{Problem, ProblemKind, SourceId};
use rustc_hash::FxHashSet;

/// So many strings say what a file's encoding is.
const SAMPLE: usize = 10_000;

/// With fewer bytes beyond ASCII than this, about ten letters of Chinese, statistics often pick the wrong script.
const TELLING_BYTES: usize = 20;

/// The usual encodings, each with the words that CAD systems name things by in its language.
const USUAL_NAMES: [(&Encoding, &[&str]); 6] = [
    (GBK, &["零件", "装配", "部件", "组件", "实体", "默认"]),
    (BIG5, &["零件", "組合件", "組件", "實體", "預設"]),
    (SHIFT_JIS, &["部品", "パーツ", "アセンブリ", "ボディ", "組立"]),
    (EUC_KR, &["부품", "파트", "조립", "어셈블리", "바디"]),
    (WINDOWS_1251, &["еталь", "борка", "орпус"]),
    (WINDOWS_1252, &["Pièce", "Körper", "Peça", "Défaut"]),
];

/// How a file's strings are decoded.
#[derive(Clone)]
pub(crate) struct Charset {
    encoding: &'static Encoding,
    /// Whether strings that are valid UTF-8 are that, as when only the header is in a code page.
    mixed: bool,
    /// Why the names may come out wrong.
    doubt: Option<String>,
}

impl Charset {
    /// The given encoding, or the one that the strings with bytes beyond ASCII suggest.
    pub(crate) fn choose(given: Option<&'static Encoding>, foreign: impl Iterator<Item = Vec<u8>>) -> Self {
        let foreign = Vec::from_iter(foreign.take(SAMPLE));
        if let Some(encoding) = given {
            let misfit = foreign.iter().find(|bytes| !fits(encoding, bytes));
            let doubt = misfit.map(|bytes| {
                let (shown, name) = (excerpt(encoding, bytes), encoding.name());
                format!("“{shown}” is not valid {name}; name the right encoding with --encoding")
            });
            return Self { encoding, mixed: false, doubt };
        }
        let (unicode, legacy): (Vec<_>, Vec<_>) =
            foreign.into_iter().partition(|bytes| str::from_utf8(bytes).is_ok());
        if legacy.is_empty() {
            return Self { encoding: UTF_8, mixed: false, doubt: None };
        }
        let mixed = unicode.len() >= legacy.len();
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        for bytes in legacy.iter().chain(if mixed { &[][..] } else { &unicode }) {
            detector.feed(bytes, false);
            detector.feed(b" ", false);
        }
        detector.feed(b"", true);
        let encoding = detector.guess(None, Utf8Detection::Deny);
        if evidence(&legacy) >= TELLING_BYTES || (encoding == WINDOWS_1251 && has_cyrillic_word(&legacy)) {
            return Self { encoding, mixed, doubt: None };
        }
        match USUAL_NAMES.iter().find(|(encoding, words)| has_word(encoding, words, &legacy)) {
            Some(&(encoding, _)) => Self { encoding, mixed, doubt: None },
            None => Self { encoding, mixed, doubt: doubt(encoding, &legacy) },
        }
    }

    /// [`Self::choose`] for a text of lines.
    pub(crate) fn of_lines(given: Option<&'static Encoding>, text: &[u8]) -> Self {
        let rest = if text.is_ascii() { &[] } else { text };
        let lines = rest.split(|byte| b"\r\n".contains(byte));
        Self::choose(given, lines.filter(|line| !line.is_ascii()).map(Vec::from))
    }

    pub(crate) fn name(&self) -> &'static str {
        self.encoding.name()
    }

    /// The encoding, unless it is UTF-8.
    pub(crate) fn code_page(&self) -> Option<&'static Encoding> {
        Some(self.encoding).filter(|&encoding| encoding != UTF_8)
    }

    /// The warning that names may come out wrong.
    pub(crate) fn doubt(&self) -> Option<Problem> {
        Some(Problem::warning(ProblemKind::Encoding, SourceId::default(), self.doubt.clone()?))
    }

    /// One string, with any escapes left in.
    pub(crate) fn raw(&self, bytes: &[u8]) -> String {
        match String::from_utf8(bytes.into()) {
            Ok(text) if self.mixed || self.encoding == UTF_8 || text.is_ascii() => text,
            Ok(text) => self.encoding.decode_without_bom_handling(text.as_bytes()).0.into_owned(),
            Err(error) if self.encoding == WINDOWS_1251 => {
                error.as_bytes().split_inclusive(|&byte| byte == b'_').map(cyrillic).collect()
            }
            Err(error) => self.encoding.decode_without_bom_handling(error.as_bytes()).0.into_owned(),
        }
    }

    /// A text of lines.
    pub(crate) fn lines<'a>(&self, text: &'a [u8]) -> Cow<'a, str> {
        match str::from_utf8(text) {
            Ok(text) if self.encoding == UTF_8 || text.is_ascii() => text.into(),
            _ => text.split_inclusive(|byte| b"\r\n".contains(byte)).map(|line| self.raw(line)).collect(),
        }
    }
}

fn fits(encoding: &'static Encoding, bytes: &[u8]) -> bool {
    !encoding.decode_without_bom_handling(bytes).1
}

fn has_word(encoding: &'static Encoding, words: &[&str], strings: &[Vec<u8>]) -> bool {
    let mut texts = strings.iter().map(|bytes| encoding.decode_without_bom_handling(bytes).0);
    texts.any(|text| words.iter().any(|word| text.contains(word)))
}

/// Whether five bytes in a row are small letters of Windows-1251. In the encodings of East Asia, only rare signs
/// have such bytes.
fn has_cyrillic_word(strings: &[Vec<u8>]) -> bool {
    strings.iter().flat_map(|bytes| bytes.split(|&byte| byte < 0xe0)).any(|run| run.len() >= 5)
}

/// How many bytes beyond ASCII there are, without repeating a word.
fn evidence(strings: &[Vec<u8>]) -> usize {
    let runs = strings.iter().flat_map(|bytes| bytes.split(u8::is_ascii));
    FxHashSet::from_iter(runs).into_iter().map(<[u8]>::len).sum()
}

/// The start of a string as an encoding reads it.
fn excerpt(encoding: &'static Encoding, bytes: &[u8]) -> String {
    encoding.decode_without_bom_handling(bytes).0.trim_matches('\'').chars().take(40).collect()
}

/// What to say of an encoding that was guessed from little.
fn doubt(guess: &'static Encoding, strings: &[Vec<u8>]) -> Option<String> {
    // Lone umlauts and signs among Latin letters are the same in the west and the centre of Europe.
    let is_plain_latin = |bytes: &Vec<u8>| {
        let [guessed, west, centre] =
            [guess, WINDOWS_1252, WINDOWS_1250].map(|encoding| encoding.decode_without_bom_handling(bytes).0);
        guessed == west && west == centre
    };
    let shown = strings.iter().find(|bytes| !is_plain_latin(bytes))?;
    let others = USUAL_NAMES.iter().map(|&(encoding, _)| encoding);
    let others = others.filter(|&other| other != guess && strings.iter().all(|bytes| fits(other, bytes)));
    let others =
        Vec::from_iter(others.map(|other| format!("“{}” in {}", excerpt(other, shown), other.name())));
    let readings = format!(
        "“{}” is read as {}, and would be {}",
        excerpt(guess, shown),
        guess.name(),
        others.join(", ")
    );
    Some(format!("the names are too short to be sure of their encoding: {readings}; --encoding decides"))
}

/// SolidWorks joins a name in Windows-1251 and a configuration's in the DOS code page, with an underscore. Most
/// of the DOS letters lie where Windows has signs.
fn cyrillic(bytes: &[u8]) -> Cow<'_, str> {
    let count = |wanted: fn(u8) -> bool| bytes.iter().filter(|&&byte| wanted(byte)).count();
    let signs = count(|byte| matches!(byte, 0x80..=0xaf));
    let shared = count(|byte| matches!(byte, 0xe0..=0xf1));
    let is_dos = signs > shared.max(1)
        && signs + shared == count(|byte| !byte.is_ascii())
        && count(|byte| matches!(byte, 0xa1..=0xaf)) > 0;
    if is_dos { IBM866 } else { WINDOWS_1251 }.decode_without_bom_handling(bytes).0
}
