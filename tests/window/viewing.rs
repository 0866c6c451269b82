use egui::{Event, Key, Modifiers, MouseWheelUnit, PointerButton, TouchPhase, vec2};
use egui_kittest::kittest::Queryable;

use crate::driver::Driver;

/// The rig from the front, without perspective.
fn from_the_front() -> Driver {
    let mut driver = Driver::with_rig();
    driver.key(Key::O);
    driver.click("View");
    driver.click("Front");
    driver
}

#[test]
fn standard_views_fit_the_model_and_follow_the_up_axis() {
    let mut driver = from_the_front();
    let [red, green, _] = driver.patches();
    assert!((green.bounds.right() - red.bounds.left() - 0.86 * driver.view().width()).abs() < 5.0);
    assert!((green.bounds.height() - 2.0 * red.bounds.height()).abs() < 5.0);
    assert!((green.bounds.bottom() - red.bounds.bottom()).abs() < 1.5);

    // From the left, the red cube is at the front of the green one: on the right with Z up, else on the left.
    driver.key(Key::Num3);
    let [red, green, _] = driver.patches();
    assert!(red.bounds.center().x > green.bounds.center().x + 20.0);
    driver.click("View");
    driver.click("Y is up");
    let [red, green, _] = driver.patches();
    assert!(red.bounds.center().x < green.bounds.center().x - 20.0);
}

#[test]
fn the_mouse_pans_zooms_and_orbits_about_what_is_under_it() {
    let mut driver = from_the_front();
    let [start, ..] = driver.patches();
    let (from, by) = (start.bounds.center(), vec2(60.0, -50.0));
    driver.drag(PointerButton::Secondary, from, from + by);
    let [panned, ..] = driver.patches();
    assert!(panned.bounds.center().distance(from + by) < 1.5);

    driver.harness.hover_at(from + by);
    let (unit, phase) = (MouseWheelUnit::Line, TouchPhase::Move);
    driver.harness.event(Event::MouseWheel {
        source: egui::MouseWheelSource::Wheel,
        unit,
        delta: vec2(0.0, 2.0),
        phase,
        modifiers: Modifiers::NONE,
    });
    driver.settle();
    let [zoomed, ..] = driver.patches();
    assert!(
        zoomed.bounds.center().distance(from + by) < 2.0
            && zoomed.bounds.width() > 1.2 * start.bounds.width()
    );

    // A quarter turn about the middle of the front face leaves that face edge on, where the drag began.
    driver.drag(
        PointerButton::Primary,
        from + by,
        from + by + vec2(std::f32::consts::FRAC_PI_2 / 0.008, 0.0),
    );
    let [turned, ..] = driver.patches();
    assert!((turned.bounds.right() - (from + by).x).abs() < 3.0, "{turned:?}");
}

#[test]
fn the_view_cube_turns_to_the_face_that_is_clicked() {
    let mut driver = Driver::with_rig();
    let cube = driver.harness.get_by_label("View cube").rect();
    driver.click_at(cube.center() + vec2(19.0, 11.0), PointerButton::Primary);
    let [red, green, _] = driver.patches();
    assert!(red.pixels == 0 && (green.bounds.aspect_ratio() - 1.0).abs() < 0.01, "{red:?} {green:?}");
}

#[test]
fn an_idle_window_asks_for_no_frames() {
    let mut driver = Driver::with_rig();
    driver.wait_for("9,000 mm³");
    driver.harness.hover_at(driver.view().center());
    assert!(driver.harness.try_run().is_ok());
    assert_eq!(driver.harness.run(), 1);
}

#[test]
fn help_lists_the_keys() {
    let mut driver = Driver::start(&[]);
    driver.key(Key::F1);
    assert!(driver.shows("Zoom to selection") && driver.shows("F5"));
    driver.key(Key::Escape);
    assert!(!driver.shows("F5"));
}
