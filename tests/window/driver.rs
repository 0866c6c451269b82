//! A window in a folder of its own, and ways to work it and look at it.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use egui::{Event, Key, Modifiers, PointerButton, Pos2, Rect, Role, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::{NodeT, Queryable};
use planish::window::Window;
use tempfile::TempDir;

use crate::step::{self, GREEN, RED};

pub(crate) struct Driver {
    pub(crate) harness: Harness<'static, Window>,
    pub(crate) folder: TempDir,
}

/// The pixels of one hue in the 3D view.
#[derive(Debug)]
pub(crate) struct Patch {
    pub(crate) pixels: usize,
    pub(crate) bounds: Rect,
}

impl Driver {
    /// Writes these files, and starts the window with those whose name ends in `.step` as its arguments.
    pub(crate) fn start(files: &[(&str, &str)]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in files {
            std::fs::write(folder.path().join(name), text).unwrap();
        }
        let arguments = files
            .iter()
            .filter(|(name, _)| name.ends_with(".step"))
            .map(|(name, _)| folder.path().join(name));
        Self { harness: harness(folder.path(), arguments.collect()), folder }
    }

    /// A window that shows a red cube of 10 mm and, beside it, a green one of 20 mm.
    pub(crate) fn with_rig() -> Self {
        let mut driver = Self::start(&[("rig.step", &step::assembly(&[RED, GREEN], 1))]);
        driver.wait_for("24 triangles");
        driver
    }

    /// Closes the window and starts it again with no arguments.
    pub(crate) fn restart(&mut self) {
        self.harness = harness(self.folder.path(), Vec::new());
    }

    /// Ends the window with no chance to tidy up, and starts another.
    pub(crate) fn crash(&mut self) {
        let elsewhere = tempfile::tempdir().unwrap();
        self.harness = harness(elsewhere.path(), Vec::new());
        self.restart();
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Runs enough frames for an action to be applied and a glide to end.
    pub(crate) fn settle(&mut self) {
        self.harness.run_steps(4);
    }

    pub(crate) fn shows(&self, label: &str) -> bool {
        self.harness.query_all_by_label(label).next().is_some()
    }

    pub(crate) fn wait_for(&mut self, label: &str) {
        self.wait_until(label, |driver| driver.shows(label));
    }

    pub(crate) fn wait_for_words(&mut self, words: &str) {
        self.wait_until(words, |driver| driver.labels().iter().any(|label| label.contains(words)));
    }

    pub(crate) fn label_with(&self, words: &str) -> String {
        let found = self.labels().into_iter().find(|label| label.contains(words));
        found.unwrap_or_else(|| panic!("no {words:?} in {:#?}", self.labels()))
    }

    /// Runs frames until a background job has had its effect. The limit only ends a test that hangs.
    pub(crate) fn wait_until(&mut self, what: &str, done: impl Fn(&Self) -> bool) {
        let started = Instant::now();
        while !done(self) {
            assert!(started.elapsed() < Duration::from_secs(60), "no {what:?} in {:#?}", self.labels());
            std::thread::sleep(Duration::from_millis(10));
            self.harness.step();
        }
        self.settle();
    }

    pub(crate) fn labels(&self) -> Vec<String> {
        let nodes = self.harness.query_all_by(|node| node.role() != Role::TextRun);
        nodes.filter_map(|node| node.accesskit_node().label().or(node.value())).collect()
    }

    /// The labels of the tree's rows.
    pub(crate) fn rows(&self) -> Vec<String> {
        self.harness
            .query_all_by_role(Role::TreeItem)
            .filter_map(|row| row.accesskit_node().label())
            .collect()
    }

    /// Clicks the last thing with this label, which is the one on top.
    pub(crate) fn click(&mut self, label: &str) {
        let found = self.harness.query_all_by_label(label).last();
        found.unwrap_or_else(|| panic!("no {label:?} in {:?}", self.labels())).click();
        self.settle();
    }

    pub(crate) fn click_row(&mut self, label: &str, modifiers: Modifiers) {
        self.harness.get_by_role_and_label(Role::TreeItem, label).click_modifiers(modifiers);
        self.settle();
    }

    pub(crate) fn click_at(&mut self, position: Pos2, button: PointerButton) {
        self.harness.hover_at(position);
        self.press(position, button, true);
        self.press(position, button, false);
        self.settle();
    }

    pub(crate) fn click_holding(&mut self, pos: Pos2, modifiers: Modifiers) {
        self.harness.hover_at(pos);
        for pressed in [true, false] {
            let button = Event::PointerButton { pos, button: PointerButton::Primary, pressed, modifiers };
            self.harness.event_modifiers(button, modifiers);
        }
        self.settle();
    }

    pub(crate) fn drag(&mut self, button: PointerButton, from: Pos2, to: Pos2) {
        self.harness.hover_at(from);
        self.press(from, button, true);
        self.harness.hover_at(from.lerp(to, 0.5));
        self.harness.hover_at(to);
        self.press(to, button, false);
        self.settle();
    }

    pub(crate) fn key(&mut self, key: Key) {
        self.harness.key_press(key);
        self.settle();
    }

    pub(crate) fn type_text(&mut self, text: &str) {
        self.harness.event(Event::Text(text.into()));
        self.settle();
    }

    pub(crate) fn open_by_path(&mut self, name: &str) {
        self.click("File");
        self.click("Open by path…");
        self.type_text(self.path(name).to_str().unwrap());
        self.key(Key::Enter);
    }

    /// Presses a button that asks for a path, and types one in the window's folder.
    pub(crate) fn choose_file(&mut self, button: &str, name: &str) {
        self.click(button);
        self.harness.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.type_text(self.path(name).to_str().unwrap());
        self.key(Key::Enter);
    }

    pub(crate) fn view(&self) -> Rect {
        self.harness.get_by_label("3D view").rect()
    }

    /// Where the 3D view is clearly red, green and blue, with the cursor away.
    pub(crate) fn patches(&mut self) -> [Patch; 3] {
        self.harness.remove_cursor();
        self.settle();
        let (view, image) = (self.view(), self.harness.render().unwrap());
        let axes = Rect::from_center_size(view.left_bottom(), vec2(200.0, 200.0));
        let mut patches = [(); 3].map(|()| Patch { pixels: 0, bounds: Rect::NOTHING });
        for (x, y, colour) in image.enumerate_pixels() {
            let [red, green, blue, _] = colour.0.map(i32::from);
            let leads = [red - green.max(blue), green - red.max(blue), blue - red.max(green)];
            let at = Pos2::new(x as f32 + 0.5, y as f32 + 0.5);
            if let Some(hue) =
                leads.iter().position(|&lead| lead > 40).filter(|_| view.contains(at) && !axes.contains(at))
            {
                patches[hue].pixels += 1;
                patches[hue].bounds.extend_with(at);
            }
        }
        patches
    }

    fn press(&self, pos: Pos2, button: PointerButton, pressed: bool) {
        self.harness.event(Event::PointerButton { pos, button, pressed, modifiers: Modifiers::NONE });
    }
}

fn harness(folder: &Path, files: Vec<PathBuf>) -> Harness<'static, Window> {
    let settings = folder.join("settings.ron");
    let mut harness = Harness::builder()
        .with_size([1000.0, 700.0])
        .with_render_cursor(false)
        .wgpu()
        .build_eframe(|creation| {
            Window::new(creation, files, Default::default(), Some(settings)).unwrap().without_system_dialogs()
        });
    harness.run_steps(2);
    harness
}
