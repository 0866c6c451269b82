//! Where a model comes from: a file, or a sample built into the program.

use std::path::{Path, PathBuf};

use egui_material_icons::{MaterialIcon, icons};
use planish_exchange::{ReadError, ReadOptions, read_bytes, read_file};
use planish_model::{Model, Progress};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Source {
    File(PathBuf),
    /// An index into [`SAMPLES`].
    Sample(usize),
}

pub(super) struct Sample {
    pub(super) title: &'static str,
    pub(super) about: &'static str,
    pub(super) icon: MaterialIcon,
    file_name: &'static str,
    bytes: &'static [u8],
}

pub(super) static SAMPLES: [Sample; 3] = [
    Sample {
        title: "Assembly",
        about: "Shared parts in colour",
        icon: icons::ICON_ACCOUNT_TREE,
        file_name: "assembly.step",
        bytes: include_bytes!("../../../assets/samples/assembly.step"),
    },
    Sample {
        title: "Freeform part",
        about: "B-spline surfaces",
        icon: icons::ICON_WAVES,
        file_name: "freeform.step",
        bytes: include_bytes!("../../../assets/samples/freeform.step"),
    },
    Sample {
        title: "Sheet-metal part",
        about: "Flanges, bends and holes",
        icon: icons::ICON_LAYERS,
        file_name: "sheet-metal.step",
        bytes: include_bytes!("../../../assets/samples/sheet-metal.step"),
    },
];

impl Source {
    /// The file's name without its folder.
    pub(super) fn name(&self) -> String {
        match self {
            Self::File(path) => file_name(path),
            Self::Sample(index) => SAMPLES[*index].file_name.into(),
        }
    }

    pub(super) fn path(&self) -> Option<&Path> {
        match self {
            Self::File(path) => Some(path),
            Self::Sample(_) => None,
        }
    }

    pub(super) fn read(&self, options: &ReadOptions, progress: &Progress) -> Result<Model, ReadError> {
        match self {
            Self::File(path) => read_file(path, options, progress),
            Self::Sample(index) => {
                read_bytes(SAMPLES[*index].bytes, SAMPLES[*index].file_name, options, progress)
            }
        }
    }
}

pub(super) fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}
