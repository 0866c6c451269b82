//! Editing, saving and recovering through the window.

use egui::{Key, Modifiers, PointerButton, Role, vec2};
use egui_kittest::kittest::Queryable;
use planish_exchange::{ReadOptions, read_file};
use planish_model::{Model, NoteKind, Progress};

use crate::driver::Driver;
use crate::step::{self, GREEN, RED};

impl Driver {
    pub(crate) fn editing() -> Self {
        let mut driver = Self::with_rig();
        driver.harness.set_size(vec2(1100.0, 1200.0));
        driver.settle();
        driver.click("Edit");
        driver
    }

    pub(crate) fn command(&mut self, key: Key) {
        self.harness.key_press_modifiers(Modifiers::COMMAND, key);
        self.settle();
    }

    /// Replaces the text of a field, and leaves it.
    pub(crate) fn fill(&mut self, field: &str, text: &str) {
        self.harness
            .get_all_by_label(field)
            .rfind(|node| egui_kittest::kittest::NodeT::accesskit_node(node).role() != Role::Label)
            .unwrap()
            .click();
        self.settle();
        self.command(Key::A);
        self.type_text(text);
        self.key(Key::Enter);
    }

    pub(crate) fn is_dirty(&self) -> bool {
        self.harness.state().title().starts_with('*')
    }

    pub(crate) fn wait_for_row(&mut self, label: &str, count: usize) {
        self.wait_until(label, |driver| driver.rows().iter().filter(|row| *row == label).count() == count);
    }

    /// Saves in place, and reads the file.
    pub(crate) fn saved(&mut self) -> Model {
        self.command(Key::S);
        self.wait_until("the end of saving", |driver| !driver.is_dirty() || driver.shows("Save anyway"));
        if self.shows("Save anyway") {
            self.click("Save anyway");
            self.wait_until("the end of saving", |driver| !driver.is_dirty());
        }
        self.read("rig.step")
    }

    pub(crate) fn read(&self, name: &str) -> Model {
        read_file(&self.path(name), &ReadOptions::default(), &Progress::default()).unwrap()
    }

    pub(crate) fn rename(&mut self, row: &str, name: &str) {
        self.click_row(row, Modifiers::NONE);
        self.fill("Name", name);
        self.wait_for_row(name, 1);
    }
}

#[test]
fn a_new_name_marks_the_title_is_undone_and_redone_and_saved() {
    let mut driver = Driver::editing();
    driver.rename(RED.name, "Втулка");
    assert!(driver.is_dirty());
    driver.command(Key::Z);
    driver.wait_for_row(RED.name, 1);
    assert!(!driver.is_dirty());
    driver.command(Key::Y);
    driver.wait_for_row("Втулка", 1);
    assert_eq!(driver.saved().roots[0].node.children[0].label(), "Втулка");
}

#[test]
fn a_very_long_name_leaves_the_buttons_near_the_top() {
    let mut driver = Driver::editing();
    let name = "a long name ".repeat(40) + "ends";
    driver.click_row(RED.name, Modifiers::NONE);
    let before = driver.harness.get_by_label("Group").rect().top();
    driver.rename(RED.name, &name);
    driver.wait_for_row(&name, 1);
    let after = driver.harness.get_by_label("Group").rect().top();
    assert!(after > before && after < before + 45.0, "from {before} to {after}");
}

#[test]
fn a_copy_is_said_to_be_shared_and_can_be_moved_and_coloured_alone() {
    let mut driver = Driver::editing();
    driver.click_row(RED.name, Modifiers::NONE);
    driver.command(Key::D);
    driver.wait_for("This part is shared: a change to it shows in all 2 copies.");
    driver.click("Move and turn");
    driver.fill("Shift in Z", "12");
    driver.click("Move");
    driver.wait_until("the move", |driver| {
        !egui_kittest::kittest::NodeT::accesskit_node(&driver.harness.get_by_label("Group")).is_disabled()
    });
    driver.click("Only this copy");
    driver.click("Blue");
    let model = driver.saved();
    let [first, _, copy] = &model.placed_bodies()[..] else { panic!("there are not three bodies") };
    assert_eq!(copy.placement.translation - first.placement.translation, glam::DVec3::Z * 12.0);
    assert!(first.style.colour.unwrap().rgb[2] < 0.3 && copy.style.colour.unwrap().rgb[2] > 0.7);
    assert_eq!(model.shapes().len(), 2);
}

#[test]
fn a_handle_moves_the_selection_along_its_axis_only() {
    let mut driver = Driver::editing();
    let before = driver.read("rig.step").placed_bodies()[1].placement;
    driver.click_row(GREEN.name, Modifiers::NONE);
    driver.key(Key::J);
    let handle = driver.harness.get_by_label("Move along Z").rect().center();
    driver.drag(PointerButton::Primary, handle, handle - vec2(0.0, 60.0));
    let after = driver.saved().placed_bodies()[1].placement;
    let shift = after.translation - before.translation;
    assert!(shift.z > 1.0 && shift.truncate().length() < 1e-12 && after.matrix3 == before.matrix3, "{shift}");
}

#[test]
fn parts_are_grouped_dragged_in_the_tree_added_inserted_and_deleted() {
    let mut driver = Driver::editing();
    driver.click_row(RED.name, Modifiers::NONE);
    driver.command(Key::G);
    driver.wait_for_row("Group", 1);
    let [from, to] = [GREEN.name, "Group"]
        .map(|row| driver.harness.get_by_role_and_label(Role::TreeItem, row).rect().center());
    driver.drag(PointerButton::Primary, from, to);
    driver.wait_for_row(RED.name, 1);
    driver.click("Add a shape or a file");
    driver.click("Sphere");
    driver.click("Add the primitive");
    driver.wait_for_row("Sphere", 1);
    driver.key(Key::Delete);
    driver.wait_for_row("Sphere", 0);
    std::fs::write(driver.path("tag.obj"), "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n").unwrap();
    driver.click("Insert a file…");
    driver.type_text(driver.path("tag.obj").to_str().unwrap());
    driver.key(Key::Enter);
    driver.wait_for_row("tag", 1);
    let model = driver.saved();
    let [group, tag] = &model.roots[0].node.children[..] else { panic!("the root has not two children") };
    assert_eq!((group.node.children.len(), tag.label()), (2, "tag"));
}

#[test]
fn a_datum_and_a_material_are_saved_after_the_losses_are_listed() {
    let mut driver = Driver::editing();
    driver.click_row(RED.name, Modifiers::NONE);
    driver.click("Dimensions and notes");
    driver.click("Datum");
    driver.fill("Letter", "B");
    driver.click("Add the note");
    driver.wait_for("Datum B");
    driver.click("Material");
    driver.click("Glass");
    driver.command(Key::S);
    driver.wait_for("Nothing has been written yet.");
    assert!(driver.read("rig.step").roots[0].node.children[0].node.pmi.notes.is_empty());
    driver.click("Cancel");
    let model = driver.saved();
    let part = &model.roots[0].node.children[0].node;
    assert_eq!(part.pmi.notes[0].kind, NoteKind::Datum { label: "B".into() });
    assert_eq!(part.bodies[0].style.material.as_ref().unwrap().name, "Glass");
}

#[test]
fn a_save_that_fails_keeps_the_file_and_the_changes_and_closing_asks() {
    let mut driver = Driver::editing();
    driver.rename(RED.name, "Bush");
    let mut permissions = std::fs::metadata(driver.path("rig.step")).unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(driver.path("rig.step"), permissions).unwrap();
    driver.command(Key::W);
    driver.wait_for("Save the changes?");
    driver.click("Save");
    driver.wait_for("Could not save");
    driver.click("OK");
    assert!(driver.is_dirty() && driver.rows().contains(&"Bush".into()));
    assert_eq!(std::fs::read_to_string(driver.path("rig.step")).unwrap(), step::assembly(&[RED, GREEN], 1));

    driver.harness.key_press_modifiers(Modifiers::COMMAND | Modifiers::SHIFT, Key::S);
    driver.settle();
    driver.click("Lightweight .ron");
    driver.click("Save");
    driver.wait_for("Save anyway");
    driver.click("Save anyway");
    driver.wait_until("the new title", |driver| driver.harness.state().title() == "rig.ron – Planish");
    assert_eq!(driver.read("rig.ron").roots[0].node.children[0].label(), "Bush");
}

#[test]
fn changes_are_offered_back_after_a_crash_until_they_are_let_go() {
    let mut driver = Driver::editing();
    driver.rename(RED.name, "Bush");
    let folders = |driver: &Driver| {
        Vec::from_iter(std::fs::read_dir(driver.path("recovery")).into_iter().flatten().flatten())
    };
    driver.wait_until("a snapshot", |driver| {
        folders(driver).iter().any(|folder| folder.path().join("note.ron").exists())
    });
    driver.crash();
    driver.click("Recover");
    driver.wait_for_row("Bush", 1);
    assert_eq!(driver.harness.state().title(), "*rig.step – Planish");
    driver.command(Key::W);
    driver.click("Don’t save");
    assert!(driver.rows().is_empty() && folders(&driver).is_empty());
}

#[test]
fn version_one_of_a_recovery_note_is_offered_and_saved_to_its_home() {
    let mut driver = Driver::start(&[]);
    let (folder, home) = (driver.path("recovery/left"), driver.path("rig.step"));
    std::fs::create_dir_all(&folder).unwrap();
    let note = include_str!("../formats/recovery-1.ron").replace("\"HOME\"", &format!("{home:?}"));
    std::fs::write(folder.join("note.ron"), note).unwrap();
    std::fs::write(folder.join("model.step"), step::assembly(&[GREEN], 1)).unwrap();
    driver.restart();
    driver.click("Recover");
    driver.wait_for_row(GREEN.name, 1);
    assert_eq!(driver.saved().placed_bodies().len(), 1);
    assert!(!folder.exists());
}
