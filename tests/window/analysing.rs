//! Maps, the probe, combs, sections, the exploded view and the wireframe.

use egui::{Key, PointerButton, Pos2, Role, vec2};
use egui_kittest::kittest::Queryable;

use crate::detail::step;
use crate::driver::Driver;
use crate::pictures::{assert_refused, planish};

const BALL: &str = "SPHERICAL_SURFACE('',#4,10.)";
const TORUS: &str = "TOROIDAL_SURFACE('',#4,10.,2.5)";

fn showing(text: &str) -> Driver {
    let mut driver = Driver::start(&[("part.step", text)]);
    wait_for_label(&mut driver, "Surface", |label| label.ends_with("px error"));
    driver
}

fn wait_for_label(driver: &mut Driver, what: &str, matches: impl Fn(&str) -> bool) {
    driver.wait_until(what, |driver| driver.labels().iter().any(|label| matches(label)));
}

fn colour_at(driver: &mut Driver, at: Pos2) -> [i32; 3] {
    driver.harness.remove_cursor();
    driver.settle();
    let [red, green, blue, _] = driver.harness.render().unwrap().get_pixel(at.x as u32, at.y as u32).0;
    [red, green, blue].map(i32::from)
}

/// How many pixels of the view, clear of its corners, pass a test.
fn count(driver: &mut Driver, passes: impl Fn([i32; 3]) -> bool) -> usize {
    driver.harness.remove_cursor();
    driver.settle();
    let (middle, image) = (driver.view().shrink2(vec2(0.0, 130.0)), driver.harness.render().unwrap());
    let inside =
        image.enumerate_pixels().filter(|(x, y, _)| middle.contains(Pos2::new(*x as f32, *y as f32)));
    inside.filter(|(.., colour)| passes([0, 1, 2].map(|channel| colour[channel].into()))).count()
}

fn enter(driver: &mut Driver, field: &str, text: &str) {
    driver.harness.get_by_role_and_label(Role::SpinButton, field).focus();
    driver.settle();
    driver.type_text(text);
    driver.key(Key::Enter);
}

#[test]
fn a_ball_has_its_curvature_in_the_legend_the_picture_and_the_probe() {
    let mut driver = showing(&step(BALL));
    let middle = driver.view().center();
    driver.click("Curvature");
    driver.click("Gaussian");
    driver.wait_for("Gaussian curvature (1/mm²): ≤ −0.01, −0.005, 0, 0.005, ≥ 0.01");
    driver.harness.hover_at(middle);
    driver.wait_for("0.01 /mm²");
    assert!(driver.shows("10 mm") && driver.shows("0.1 /mm"));

    // Below the lowest value, the ball takes the blue end.
    enter(&mut driver, "Highest value", "3");
    enter(&mut driver, "Lowest value", "1");
    driver.wait_for("Gaussian curvature (1/mm²): ≤ 1, 1.5, 2, 2.5, ≥ 3");
    let [red, _, blue] = colour_at(&mut driver, middle);
    assert!(blue > red + 80);
    driver.click("Automatic range");
    let [red, _, blue] = colour_at(&mut driver, middle);
    assert!(red > blue + 80);

    for label in ["Mean", "View", "Units", "Inches"] {
        driver.click(label);
    }
    driver.wait_for("Mean curvature (1/in): ≤ −3, −1.5, 0, 1.5, ≥ 3");
    driver.click("File");
    driver.click("Save picture…");
    driver.click("Save");
    driver.wait_for("Saved part.png");
    // Only the legend is blue.
    let picture = image::open(driver.path("part.png")).unwrap().into_rgb8();
    assert!(picture.pixels().filter(|pixel| i32::from(pixel[2]) > i32::from(pixel[0]) + 80).count() > 400);
    driver.key(Key::C);
    assert!(!driver.labels().iter().any(|label| label.starts_with("Mean curvature")));
}

#[test]
fn a_map_follows_the_meshes_and_levels_show_them_refine() {
    let mut driver = showing(&step(TORUS));
    driver.key(Key::Num5);
    driver.key(Key::L);
    wait_for_label(&mut driver, "a legend", |label| label.starts_with("Mesh tolerance (mm)"));
    let on_ring = driver.view().center() - vec2(0.34 * driver.view().width(), 0.0);
    let far = colour_at(&mut driver, on_ring);
    driver.harness.hover_at(on_ring);
    driver.harness.event(egui::Event::Zoom(60.0));
    // Finer levels are further from yellow.
    for tries in 0.. {
        if colour_at(&mut driver, on_ring)[1] < far[1] - 50 {
            break;
        }
        assert!(tries < 400, "the colour stays {far:?}");
    }
}

#[test]
fn draft_follows_the_pull_and_zebra_stripes_are_black_and_white() {
    let mut driver = showing(&step(BALL));
    driver.key(Key::Num1);
    driver.click("Curvature");
    driver.click("Draft");
    driver.wait_for("Draft angle (Pull +Z): Negative, −1°, Too little, +1°, Positive");
    let above = driver.view().center() - vec2(0.0, 60.0);
    let blueness = |driver: &mut Driver| colour_at(driver, above)[2] - colour_at(driver, above)[0];
    assert!(blueness(&mut driver) > 50);
    driver.click("Reverse");
    assert!(blueness(&mut driver) < -50);

    driver.click("Zebra");
    driver.wait_until("stripes", |driver| !driver.shows("Mapping"));
    let black = count(&mut driver, |colour| colour.iter().all(|&part| part < 40)) as f32;
    let ball = std::f32::consts::PI * (0.43 * driver.view().width()).powi(2);
    assert!((0.35..0.55).contains(&(black / ball)), "{black} of {ball}");
}

#[test]
fn a_circle_grows_a_comb_on_its_outside() {
    let mut driver = showing(&step("CIRCLE('',#4,10.)"));
    driver.key(Key::Num5);
    driver.click("Curvature");
    let magenta = |[red, green, blue]: [i32; 3]| red > green + 40 && blue > green + 25;
    assert_eq!(count(&mut driver, magenta), 0);
    driver.click("Combs on edges");
    driver.wait_for("Combs on 1 edge.");
    assert!(count(&mut driver, magenta) > 500);
    let inside = driver.view().center() - vec2(0.4 * driver.view().width(), 0.0);
    assert!((-8..8).all(|step| !magenta(colour_at(&mut driver, inside + vec2(0.0, step as f32)))));
}

#[test]
fn planes_cut_the_rig_and_what_is_cut_away_cannot_be_picked() {
    let mut driver = Driver::with_rig();
    driver.key(Key::O);
    driver.key(Key::Num1);
    let [red, green, _] = driver.patches();
    driver.click("Section");
    driver.click("Add X plane");
    enter(&mut driver, "Plane 1 offset", "25");
    // The green cube runs from 20 to 40.
    let share = |driver: &mut Driver| driver.patches()[1].bounds.width() / green.bounds.width();
    assert!((share(&mut driver) - 0.25).abs() < 0.02);
    driver.click("Flip plane 1");
    assert!((share(&mut driver) - 0.75).abs() < 0.02 && driver.patches()[0].pixels == 0);
    driver.click_at(red.bounds.center(), PointerButton::Primary);
    assert!(!driver.shows("Selected: Red block"));

    driver.click("Add Z plane");
    assert!((driver.patches()[1].bounds.height() / green.bounds.height() - 0.5).abs() < 0.02);
    driver.key(Key::X);
    assert_eq!(driver.patches()[1].bounds, green.bounds);
    driver.click_at(red.bounds.center(), PointerButton::Primary);
    assert!(driver.shows("Selected: Red block"));
}

#[test]
fn a_plane_at_a_face_counts_its_offset_from_there_and_its_cap_is_picked() {
    let mut driver = Driver::with_rig();
    driver.key(Key::Num5);
    let top = driver.patches()[1].bounds.center();
    driver.key(Key::S);
    driver.click_at(top, PointerButton::Primary);
    driver.click("Section");
    driver.click("Add plane at the selected face");
    enter(&mut driver, "Plane 1 offset", "-7");
    driver.harness.hover_at(top);
    wait_for_label(&mut driver, "the cap's height", |label| label.contains("Z 13.000 mm"));
}

#[test]
fn exploding_parts_the_blocks_and_leaves_no_trace() {
    let mut driver = Driver::with_rig();
    driver.key(Key::O);
    driver.key(Key::Num5);
    let gap = |driver: &mut Driver| {
        let [red, green, _] = driver.patches();
        20.0 * (green.bounds.center().x - red.bounds.center().x) / (green.bounds.width() + 2.0)
    };
    driver.click("Section");
    enter(&mut driver, "Explode", "40");
    // The middles are 25 mm apart. At 40% the red one, which is the farthest, doubles its 15 mm from the
    // rig's, and the green one moves by the geometric mean of its 10 mm and the red one's √275.
    assert!((gap(&mut driver) - 40.0 - (10.0 * 275_f32.sqrt()).sqrt()).abs() < 1.0);
    driver.click("Exploded view");
    assert!((gap(&mut driver) - 25.0).abs() < 0.5);
}

#[test]
fn the_wireframe_inks_the_triangles() {
    let mut driver = showing(&step(BALL));
    let redness = |driver: &mut Driver| count(driver, |[red, green, _]| red > green + 130);
    let plain = redness(&mut driver);
    driver.click("Analyse");
    driver.click("Wireframe");
    assert!((plain / 4..plain * 19 / 20).contains(&redness(&mut driver)));
}

#[test]
fn render_draws_a_map_with_its_legend_and_reports_the_range() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("ring.step"), step(TORUS)).unwrap();
    let arguments =
        "render ring.step -o out.png --size 700x400 --view top --orthographic --map gaussian --json";
    let output = planish(folder.path(), arguments).output().unwrap();
    let summary: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    // It runs from -1/18.75 in the hole to 1/31.25 outside.
    assert_eq!(summary["map"]["range"], serde_json::json!([-0.06, 0.06]), "{summary}");
    let picture = image::open(folder.path().join("out.png")).unwrap().into_rgb8();
    let hue = |x: u32, y: u32| (i32::from(picture[(x, y)][0]) - i32::from(picture[(x, y)][2])) / 45;
    let mut across: Vec<i32> = (0..700).map(|x| hue(x, 200).signum()).filter(|&hue| hue != 0).collect();
    across.dedup();
    // Red outside and blue inside, twice. The legend runs from red down to blue.
    assert_eq!(across, [1, -1, 1]);
    assert!((540..700).any(|x| hue(x, 250) > 0 && hue(x, 360) < 0));
}

#[test]
fn render_cuts_sections_and_refuses_options_that_it_would_pass_over() {
    let folder = tempfile::tempdir().unwrap();
    let green = |more: &str| {
        let arguments =
            format!("render rig.step -o out.png --size 400x300 --view front --orthographic {more}");
        assert!(planish(folder.path(), &arguments).output().unwrap().status.success());
        let picture = image::open(folder.path().join("out.png")).unwrap().into_rgb8();
        picture.pixels().filter(|pixel| i32::from(pixel[1]) > i32::from(pixel[0]) + 40).count() as f64
    };
    // What is left is fitted to 86% of the picture: the whole rig is 40 mm wide, and this piece 15 by 10.
    assert!((green("--section y=5").sqrt() / 172.0 - 1.0).abs() < 0.02);
    assert!((green("--section -x=25 --section z") / (344.0 * 344.0 / 1.5) - 1.0).abs() < 0.03);
    for (more, cause) in [
        ("--section w", "it must be an axis"),
        ("--section x=nan", "it must be an axis"),
        ("--section x --section x --section x --section x --section x", "four times"),
        ("--map mean --range 1,-1", "two rising numbers"),
        ("--map radius --range 0,5", "above zero"),
        ("--map zebra --range 0,5", "need --map"),
        ("--map draft --pull 0,0,0", "not all zero"),
        ("--pull -z", "need --map draft"),
    ] {
        assert_refused(
            &planish(folder.path(), &format!("render rig.step -o out.png {more}")).output().unwrap(),
            cause,
        );
    }
}
