//! Fitting, control nets and the meshers, through the window.

use egui::{Key, Modifiers, PointerButton, vec2};
use egui_kittest::kittest::Queryable;
use glam::DVec3;
use planish_kernel::Surface;
use planish_model::Shape;

use crate::driver::Driver;
use crate::pictures::planish;

/// Six rows of six points of a shallow dome, 50 mm wide.
fn rows() -> String {
    let line = |(x, y): (f64, f64)| format!("{x},{y},{}\n", 10.0 - (x * x + y * y) / 200.0);
    String::from_iter(
        (0..36).map(|k| (f64::from(k % 6) * 10.0 - 25.0, f64::from(k / 6) * 10.0 - 25.0)).map(line),
    )
}

impl Driver {
    fn with_dome() -> Self {
        let mut driver = Self::start(&[("dome.csv", &rows())]);
        driver.harness.set_size(vec2(1100.0, 1200.0));
        driver.open_by_path("dome.csv");
        driver.wait_for("Fit the points");
        driver
    }

    fn saved_net(&mut self, name: &str) -> Vec<DVec3> {
        self.click("File");
        self.click("Save as…");
        self.fill("Path", self.path(name).to_str().unwrap());
        self.wait_until("the file", |driver| driver.path(name).exists() && !driver.is_dirty());
        let model = self.read(name);
        let bodies = model.placed_bodies();
        let Shape::Brep(brep) = &*bodies[0].body.shape else { panic!("a mesh") };
        let Surface::Nurbs(nurbs) = &*brep.faces[0].surface else { panic!("no spline") };
        nurbs.control_points().map(|own| own.0).collect()
    }

    fn show_net(&mut self) {
        self.key(Key::Num5);
        self.key(Key::S);
        self.click_at(self.view().center(), PointerButton::Primary);
        self.click("Show the control net");
        self.wait_for("Free the boundary");
    }
}

#[test]
fn a_point_file_opens_as_its_fit_and_another_fit_is_added_and_undone() {
    let mut driver = Driver::with_dome();
    assert_eq!(driver.rows(), ["Surface through a grid", "Sheet 1"]);
    driver.click("Method");
    driver.click("Through all");
    driver.click("Fit the points");
    driver.wait_for("Add to the model");
    assert!(!driver.is_dirty());
    driver.click("Add to the model");
    driver.wait_for_row("Curve through points", 1);
    driver.command(Key::Z);
    driver.wait_for_row("Curve through points", 0);

    driver.click("Flat, round a centre");
    driver.click("Fit the points");
    driver.wait_until("the reason", |driver| driver.labels().iter().any(|own| own.contains("plane")));
}

#[test]
fn a_typed_or_dragged_point_moves_alone_and_the_boundary_is_locked() {
    let mut driver = Driver::with_dome();
    let before = driver.saved_net("before.step");
    driver.show_net();
    driver.fill("Z", "30");
    driver.wait_until("the edit", Driver::is_dirty);
    let typed = driver.saved_net("typed.step");
    let moved =
        Vec::from_iter((0..before.len()).filter(|&index| before[index].distance(typed[index]) > 1e-9));
    assert!(moved.len() == 1 && (typed[moved[0]].z - 30.0).abs() < 1e-9, "{moved:?}");

    let handle = driver.harness.get_by_label("Control point").rect().center();
    driver.drag(PointerButton::Primary, handle, handle + vec2(30.0, 0.0));
    driver.wait_until("the edit", Driver::is_dirty);
    let shift = driver.saved_net("dragged.step")[moved[0]] - typed[moved[0]];
    assert!(shift.x > 0.5 && shift.y.abs() + shift.z.abs() < 0.05, "{shift}");

    driver.fill("Row", "1");
    let corner = driver.harness.get_by_label("Control point").rect().center();
    driver.drag(PointerButton::Primary, corner, corner + vec2(30.0, 30.0));
    assert!(
        driver.shows("This point holds the boundary. Free the boundary to move it.") && !driver.is_dirty()
    );

    driver.click("Insert a knot in u");
    driver.wait_until("the edit", Driver::is_dirty);
    assert!(driver.saved_net("finer.step").len() > before.len());
}

#[test]
fn the_two_sides_of_a_roof_from_two_files_are_told_apart_and_joined() {
    let folder = tempfile::tempdir().unwrap();
    let [left, right] = [-10, 10].map(|step| {
        let line = |k: i32| format!("{},{},{}\n", step * (k % 6), 10 * (k / 6), -2 * (k % 6));
        std::fs::write(folder.path().join("side.csv"), String::from_iter((0..36).map(line))).unwrap();
        assert!(planish(folder.path(), "fit side.csv -o side.step").output().unwrap().status.success());
        std::fs::read_to_string(folder.path().join("side.step")).unwrap()
    });
    let mut driver = Driver::start(&[("left.step", &left), ("right.step", &right)]);
    driver.wait_for("4 triangles");
    driver.key(Key::Num5);
    driver.click("Pick faces");
    driver.click("Edit");
    driver.click_at(driver.view().center() - vec2(60.0, 0.0), PointerButton::Primary);
    driver.click_holding(driver.view().center() + vec2(60.0, 0.0), Modifiers::COMMAND);
    assert!(driver.shows("Move first") && driver.shows("Move second"));
    driver.click("Match to G1");
    // Each side falls by one in five.
    driver.wait_for(&format!("{:.3}° before, 0.000° now", 2.0 * 0.2_f64.atan().to_degrees()));
    assert!(driver.is_dirty());
}

#[test]
fn the_meshers_are_compared_and_the_chosen_one_is_exported() {
    let mut driver = Driver::editing();
    driver.click("Mesh");
    driver.fill("Edge", "5");
    driver.click("Compare the methods");
    // A method's name is also that of a stage of the work.
    driver.wait_until("the table", |driver| driver.shows("Regular grid") && !driver.shows("Progress"));
    driver.click("Regular grid");
    driver.click("Export…");
    driver.click("Save");
    driver.wait_until("the file", |driver| driver.path("rig.stl").exists());
    // Cubes of 10 and 20 mm have 4 and 16 squares to a side.
    assert_eq!(std::fs::read(driver.path("rig.stl")).unwrap().len(), 84 + 50 * 2 * 6 * (4 + 16));
}
