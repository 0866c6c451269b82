//! Reading the material files of an OBJ file: each material's colour, opacity and picture.

use std::path::{Path, PathBuf};

use planish_model::{Colour, ProblemKind};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::charset::Charset;
use crate::container::{self, lines};
use crate::locate::Locator;
use crate::mesh::log::Log;
use crate::mesh::read::{Found, number, numbers};
use crate::{ReadOptions, limits};

#[derive(Clone, Default)]
pub(super) struct Look {
    pub(super) colour: Option<Colour>,
    pub(super) picture: Option<String>,
}

#[derive(Default)]
pub(super) struct Materials {
    pub(super) looks: FxHashMap<String, Look>,
    /// Whether a file that was named could not be read.
    pub(super) incomplete: bool,
}

/// The materials in the files that some `mtllib` statements name. The first of a name wins.
pub(super) fn read(
    statements: &[&str],
    path: Option<&Path>,
    options: &ReadOptions,
    found: &mut Found,
) -> Materials {
    let (folder, mut locator) = Locator::beside(path, options);
    let mut find =
        |name: &str| locator.find(name, folder.as_deref()).map_err(|missing| missing.cause().to_owned());
    let mut seen = FxHashSet::default();
    let mut libraries: Vec<(&str, Result<PathBuf, String>)> = Vec::new();
    for &statement in statements.iter().filter(|&statement| seen.insert(statement)) {
        if libraries.len() >= limits::MATERIAL_FILES {
            found.log.skip("material files beyond the limit are left out", statement);
            continue;
        }
        // A space may be part of one name, or part several.
        match find(statement) {
            Ok(path) => libraries.push((statement, Ok(path))),
            Err(_) => libraries.extend(names(statement).into_iter().map(|name| (name, find(name)))),
        }
    }

    let asked = options.asked_encoding();
    let of_model = found.charset.as_ref().and_then(Charset::code_page);
    let mut materials = Materials::default();
    for (name, path) in libraries {
        found.files.extend(path.clone());
        let text = path.and_then(|path| {
            let bytes = container::load(&path).map_err(|error| error.to_string())?;
            container::stand_in(&bytes).map_or(Ok(()), Err)?;
            let text = container::unpack(&bytes).map_err(|error| error.to_string())?;
            // Names match only if both files are decoded alike.
            let encoding = asked.or(of_model.filter(|_| str::from_utf8(&text.bytes).is_err()));
            Ok(text.decoded(encoding).0.into_owned())
        });
        match text {
            Ok(text) => looks(&text, name, &mut found.log).into_iter().for_each(|(name, look)| {
                materials.looks.entry(name).or_insert(look);
            }),
            Err(cause) => {
                materials.incomplete = true;
                let message = format!("the materials in “{name}” are left out: {cause}");
                found.log.warn(ProblemKind::ExternalFile, message);
            }
        }
    }
    materials
}

/// The names in a statement: each ends with its extension, or else at a space.
fn names(statement: &str) -> Vec<&str> {
    let (lower, mut names, mut start) = (statement.to_ascii_lowercase(), Vec::new(), 0);
    let ends = lower.match_indices(".mtl").map(|(at, extension)| at + extension.len());
    for end in ends.filter(|&end| !lower[end..].starts_with(|next: char| !" \t\"".contains(next))) {
        names.push(&statement[start..end]);
        start = end;
    }
    names.extend(statement[start..].split_whitespace());
    let names = names.into_iter().map(|name| name.trim_matches([' ', '\t', '"']));
    names.filter(|name| !name.is_empty()).take(limits::MATERIAL_FILES).collect()
}

/// The materials of one file, by name.
fn looks(text: &str, file: &str, log: &mut Log) -> Vec<(String, Look)> {
    let (mut looks, mut has_opacity) = (Vec::<(String, Look)>::new(), false);
    for (line, content) in lines(text) {
        let (keyword, rest) = content.split_once(char::is_whitespace).unwrap_or((content, ""));
        let (keyword, rest) = (keyword.to_ascii_lowercase(), rest.trim());
        if keyword == "newmtl" {
            looks.push((rest.into(), Look::default()));
            has_opacity = false;
        }
        let Some((_, look)) = looks.last_mut() else { continue };
        let words = rest.split_ascii_whitespace().filter(|&word| word != "-halo");
        let values = Vec::from_iter(words.map_while(number).map(|value| value as f32));
        match (keyword.as_str(), &values[..]) {
            ("kd", &[grey]) => look.paint([grey; 3]),
            ("kd", &[red, green, blue, ..]) => look.paint([red, green, blue]),
            ("d", &[opacity, ..]) => {
                look.colour.get_or_insert(Colour::DEFAULT).alpha = share(opacity);
                has_opacity = true;
            }
            // Some programs mean the opacity by `Tr`, and then write 1 for what is opaque.
            ("tr", &[clearness, ..]) if !has_opacity && clearness > 0.0 && clearness < 1.0 => {
                look.colour.get_or_insert(Colour::DEFAULT).alpha = 1.0 - clearness;
            }
            ("map_kd", _) => look.picture = picture(rest),
            ("kd" | "d", _) => {
                let place = format_args!("line {line} of {file}");
                log.skip("colours that are no plain numbers are left out", place);
            }
            _ => {}
        }
    }
    looks
}

fn share(value: f32) -> f32 {
    if value.is_nan() { 0.0 } else { value.clamp(0.0, 1.0) }
}

impl Look {
    fn paint(&mut self, rgb: [f32; 3]) {
        // A few programs count to 255.
        let full = if rgb.iter().any(|&part| part > 2.0) { 255.0 } else { 1.0 };
        self.colour.get_or_insert(Colour::DEFAULT).rgb = rgb.map(|part| share(part / full));
    }
}

/// The file's name after the options of a map. An option takes one word, and any numbers after that.
fn picture(mut rest: &str) -> Option<String> {
    let after_word = |text| str::split_once(text, char::is_whitespace).map(|(_, rest)| rest.trim_start());
    while rest.starts_with('-') {
        rest = after_word(after_word(rest)?)?;
        while let (Some([_]), Some(next)) = (numbers(&mut rest.split_whitespace()), after_word(rest)) {
            rest = next;
        }
    }
    Some(rest.trim_matches('"').to_owned()).filter(|name| !name.is_empty())
}
