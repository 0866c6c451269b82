//! What the window remembers between runs, in a RON file.
//!
//! A missing field takes its default, so adding a field needs no new version. A file that cannot be read,
//! or that a later release wrote, is never overwritten.

use std::collections::BTreeMap;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::store::Values;
use crate::window::widgets::Unit;

const VERSION: u32 = 1;
const RECENT_FILES: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Theme {
    System,
    Light,
    Dark,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Up {
    Y,
    Z,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Settings {
    version: u32,
    pub(crate) theme: Theme,
    pub(crate) up: Up,
    pub(crate) unit: Unit,
    pub(crate) orthographic: bool,
    pub(crate) edges: bool,
    pub(crate) reload_on_change: bool,
    /// The latest first.
    pub(crate) recent: Vec<PathBuf>,
    /// The options that the user has changed, under the name of their tool.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) tools: BTreeMap<String, Values>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            version: VERSION,
            theme: Theme::System,
            up: Up::Z,
            unit: Unit::Millimetre,
            orthographic: false,
            edges: true,
            reload_on_change: true,
            recent: Vec::new(),
            tools: BTreeMap::new(),
        }
    }
}

impl Settings {
    pub(crate) fn remember(&mut self, path: &Path) {
        // RON holds only Unicode.
        if let Some(path) = std::path::absolute(path).ok().filter(|path| path.to_str().is_some()) {
            self.recent.retain(|known| *known != path);
            self.recent.insert(0, path);
            self.recent.truncate(RECENT_FILES);
        }
    }
}

/// Where the system keeps a user's settings.
pub(crate) fn default_settings_path() -> Option<PathBuf> {
    Some(dirs::config_dir()?.join("planish").join("settings.ron"))
}

pub(crate) struct SettingsFile {
    /// None once the file is to be left alone.
    path: Option<PathBuf>,
    saved: Settings,
}

impl SettingsFile {
    pub(crate) fn at(path: Option<PathBuf>) -> Self {
        Self { path, saved: Settings::default() }
    }

    /// A path in the settings' folder.
    pub(crate) fn beside(&self, name: &str) -> Option<PathBuf> {
        Some(self.path.as_ref()?.with_file_name(name))
    }

    /// The saved settings; the defaults if there are none.
    pub(crate) fn load(&mut self) -> Result<Settings, String> {
        let Some(path) = self.path.take() else { return Ok(Settings::default()) };
        let parsed = match std::fs::read_to_string(&path) {
            Ok(text) => ron::from_str::<Settings>(&text).map_err(|error| error.to_string()),
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(Settings::default()),
            Err(error) => Err(error.to_string()),
        };
        self.saved = parsed.map_err(|cause| {
            format!("{}: {cause}. The defaults are used, and no changes are saved until that file is mended or removed.", path.display())
        })?;
        self.path = (self.saved.version <= VERSION).then_some(path);
        Ok(self.saved.clone())
    }

    /// Writes the settings if they have changed. After one failure it stops trying.
    pub(crate) fn save(&mut self, settings: &Settings) -> Result<(), String> {
        let Some(path) = self.path.take_if(|_| *settings != self.saved) else { return Ok(()) };
        self.saved = settings.clone();
        write(&path, settings)
            .map_err(|error| format!("Settings not saved to {}: {error}", path.display()))?;
        self.path = Some(path);
        Ok(())
    }
}

fn write(path: &Path, settings: &Settings) -> std::io::Result<()> {
    let text =
        ron::ser::to_string_pretty(settings, ron::ser::PrettyConfig::new()).map_err(std::io::Error::other)?;
    if let Some(folder) = path.parent() {
        std::fs::create_dir_all(folder)?;
    }
    planish_exchange::write_atomically(path, |writer| writeln!(writer, "{text}"))
}
