//! Thresholds and severities.

use std::collections::BTreeMap;

use ron::extensions::Extensions;
use serde::{Deserialize, Deserializer, de};

use crate::{Code, Finding, Level};

const VERSION: u32 = 1;

/// The thresholds and severities that differ from the defaults.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Profile {
    #[serde(rename = "version")]
    _version: u32,
    #[serde(default)]
    name: String,
    #[serde(default, deserialize_with = "rules")]
    rules: BTreeMap<Key, Rule>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "String")]
struct Key(Code);

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Rule {
    threshold: Option<f64>,
    severity: Option<Severity>,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Severity {
    Error,
    Warning,
    Info,
    Off,
}

/// Why a text is no profile.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ProfileError(String);

impl TryFrom<String> for Key {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        Code::of_text(&text).map(Self).ok_or_else(|| format!("there is no code “{text}”"))
    }
}

/// Checks each rule while the parser still knows where it is.
fn rules<'de, D: Deserializer<'de>>(input: D) -> Result<BTreeMap<Key, Rule>, D::Error> {
    struct Rules;
    impl<'de> de::Visitor<'de> for Rules {
        type Value = BTreeMap<Key, Rule>;

        fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            f.write_str("a map from codes to rules")
        }

        fn visit_map<A: de::MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
            let mut rules = BTreeMap::new();
            while let Some((key @ Key(code), rule)) = map.next_entry::<Key, Rule>()? {
                let fault = match (rule.threshold, rules.insert(key, rule)) {
                    (_, Some(_)) => "is there twice",
                    (Some(_), _) if code.default_threshold().is_none() => "has no threshold",
                    (Some(threshold), _) if !(1e-9..1e9).contains(&threshold) => "needs a positive threshold",
                    _ => continue,
                };
                return Err(de::Error::custom(format!("{} {fault}", code.text())));
            }
            Ok(rules)
        }
    }
    input.deserialize_map(Rules)
}

impl Profile {
    /// Reads the RON text of a profile.
    pub fn parse(text: &str) -> Result<Self, ProfileError> {
        #[derive(Deserialize)]
        #[serde(rename = "Profile")]
        struct Versioned {
            version: u32,
        }
        let text = text.trim_start_matches('\u{feff}');
        let options = ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME);
        if let Ok(Versioned { version: found }) = options.from_str(text)
            && found > VERSION
        {
            return Err(ProfileError(format!(
                "the profile is of version {found}, from a newer Planish; this one reads up to version {VERSION}"
            )));
        }
        options.from_str(text).map_err(|error| {
            let place = error.span.end;
            ProfileError(format!("line {}, column {}: {}", place.line, place.col, error.code))
        })
    }

    /// The text of a profile that spells out every rule of this one.
    pub fn to_text(&self) -> String {
        let line = |&code: &Code| {
            let severity = self.level(code).map_or("off", Level::text);
            let (threshold, unit) = code.default_threshold().map_or_else(Default::default, |(_, unit)| {
                (format!(", threshold: {:?}", self.threshold(code)), format!(" {}", unit.symbol()))
            });
            let unit = if unit.trim().is_empty() { String::new() } else { format!(", in{unit}") };
            let (text, title) = (code.text(), code.title());
            format!("        {text:?}: (severity: {severity}{threshold}), // {title}{unit}\n")
        };
        let rules: String = Code::ALL.iter().map(line).collect();
        let name = &self.name;
        format!("Profile(\n    version: {VERSION},\n    name: {name:?},\n    rules: {{\n{rules}    }},\n)\n")
    }

    /// What its author calls it; may be empty.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// A code's threshold in its unit; zero if it has none.
    pub fn threshold(&self, code: Code) -> f64 {
        self.rule(code).threshold.or(code.default_threshold().map(|threshold| threshold.0)).unwrap_or(0.0)
    }

    /// A code's severity, unless it is switched off.
    pub fn level(&self, code: Code) -> Option<Level> {
        match self.rule(code).severity {
            None => Some(code.default_level()),
            Some(Severity::Error) => Some(Level::Error),
            Some(Severity::Warning) => Some(Level::Warning),
            Some(Severity::Info) => Some(Level::Info),
            Some(Severity::Off) => None,
        }
    }

    fn rule(&self, code: Code) -> Rule {
        self.rules.get(&Key(code)).copied().unwrap_or_default()
    }

    /// Gives findings their severities and thresholds, and puts the worst first.
    ///
    /// A consequence stands alone where its cause is switched off, or matters less than it does.
    pub(crate) fn apply(&self, findings: Vec<Finding>) -> Vec<Finding> {
        let mut kept = Vec::new();
        for mut finding in findings {
            let consequences = self.apply(std::mem::take(&mut finding.consequences));
            let Some(level) = self.level(finding.code) else {
                kept.extend(consequences);
                continue;
            };
            if level != finding.code.default_level() {
                finding.level = level;
            }
            finding.threshold = finding.measured.map(|_| self.threshold(finding.code));
            let (lesser, greater) =
                consequences.into_iter().partition::<Vec<_>, _>(|other| other.level <= finding.level);
            kept.extend([Finding { consequences: lesser, ..finding }].into_iter().chain(greater));
        }
        let excess = |finding: &Finding| {
            finding.measured.zip(finding.threshold).map_or(0.0, |(a, b)| (a / b).max(b / a))
        };
        kept.sort_by(|a, b| {
            b.level.cmp(&a.level).then(a.code.cmp(&b.code)).then(excess(b).total_cmp(&excess(a)))
        });
        kept
    }
}
