//! Where a model comes from: a file, or a sample built into the program.

use std::path::{Path, PathBuf};

use egui_material_icons::{MaterialIcon, icons};
use planish_exchange::{Inputs, ModelFormat, ReadError, ReadOptions, encode};
use planish_model::{Problem, Progress};

use super::demos::DEMOS;
use crate::fitting::{is_table, open_as_model};

const SHEET_METAL: Source = Source::Sample(2);

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Source {
    File(PathBuf),
    /// An index into [`SAMPLES`].
    Sample(usize),
    /// An index into the gallery, whose sample is generated.
    Demo(usize),
    /// The changes that a crash left, with what they were called and where they belong.
    Recovered {
        snapshot: PathBuf,
        name: String,
        home: Option<PathBuf>,
    },
}

pub(crate) struct Sample {
    pub(crate) title: &'static str,
    pub(crate) about: &'static str,
    pub(crate) icon: MaterialIcon,
    file_name: &'static str,
    bytes: &'static [u8],
}

pub(crate) static SAMPLES: [Sample; 3] = [
    Sample {
        title: "Assembly",
        about: "Shared parts in colour",
        icon: icons::ICON_ACCOUNT_TREE,
        file_name: "assembly.step",
        bytes: include_bytes!("../../../../assets/samples/assembly.step"),
    },
    Sample {
        title: "Freeform part",
        about: "B-spline surfaces",
        icon: icons::ICON_WAVES,
        file_name: "freeform.step",
        bytes: include_bytes!("../../../../assets/samples/freeform.step"),
    },
    Sample {
        title: "Sheet-metal part",
        about: "Flanges, bends and holes",
        icon: icons::ICON_LAYERS,
        file_name: "sheet-metal.step",
        bytes: include_bytes!("../../../../assets/samples/sheet-metal.step"),
    },
];

impl Source {
    /// The file's name without its folder.
    pub(crate) fn name(&self) -> String {
        match self {
            Self::File(path) => file_name(path),
            Self::Sample(index) => SAMPLES[*index].file_name.into(),
            Self::Demo(index) => DEMOS[*index].sample.map_or_else(
                || SHEET_METAL.name(),
                |sample| format!("{}.step", sample.name().to_lowercase().replace(' ', "-")),
            ),
            Self::Recovered { name, .. } => name.clone(),
        }
    }

    /// The file that it is.
    pub(crate) fn path(&self) -> Option<&Path> {
        self.home().filter(|_| matches!(self, Self::File(_)))
    }

    /// The file in which its changes belong.
    pub(crate) fn home(&self) -> Option<&Path> {
        match self {
            Self::File(path) => Some(path),
            Self::Sample(_) | Self::Demo(_) => None,
            Self::Recovered { home, .. } => home.as_deref(),
        }
    }

    /// With what was skipped or assumed in fitting, if the file has only points.
    pub(crate) fn read(
        &self,
        options: &ReadOptions,
        progress: &Progress,
    ) -> Result<(planish_exchange::Source, Vec<Problem>), ReadError> {
        let read = match self {
            Self::File(path) | Self::Recovered { snapshot: path, .. } => {
                match planish_exchange::Source::open(path, options, progress) {
                    Err(ReadError::Points(_)) => return open_as_model(path, options, progress),
                    // Any text may end in .txt, so its lines are not held against it.
                    Err(cause @ ReadError::NotStep(_)) if is_table(path) => {
                        let is_text =
                            path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("txt"));
                        return open_as_model(path, options, progress)
                            .map_err(|error| if is_text { cause } else { error });
                    }
                    read => read,
                }
            }
            Self::Demo(index) => {
                let (Some(sample), name) = (DEMOS[*index].sample, self.name()) else {
                    return SHEET_METAL.read(options, progress);
                };
                let written =
                    encode(&sample.model(), ModelFormat::Ap242, &Inputs::new(Path::new(&name)), progress);
                let text = written.map_err(std::io::Error::other)?.text().to_owned();
                planish_exchange::Source::of_bytes(text.into(), Path::new(&name), options, progress)
            }
            Self::Sample(index) => {
                let Sample { bytes, file_name, .. } = SAMPLES[*index];
                planish_exchange::Source::of_bytes(bytes.into(), Path::new(file_name), options, progress)
            }
        };
        Ok((read?, Vec::new()))
    }
}

/// One file's name, or the first and how many more there are.
pub(crate) fn title_of<'a>(mut sources: impl Iterator<Item = &'a Source>) -> String {
    let first = sources.next().map(Source::name).unwrap_or_default();
    match sources.count() {
        0 => first,
        more => format!("{first} and {more} more"),
    }
}

pub(crate) fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}
