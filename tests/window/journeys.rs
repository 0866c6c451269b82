//! What four kinds of user come to do, from a clean profile to the files that they take away.

use std::f64::consts::FRAC_PI_2;

use egui::{Key, PointerButton, Pos2, vec2};
use egui_kittest::kittest::Queryable;
use glam::DVec3;

use crate::driver::Driver;
use crate::flattening::dome;
use crate::measuring::{named, with_records};
use crate::pictures::planish;

const BRACKET: &str = include_str!("../../assets/samples/sheet-metal.step");

impl Driver {
    fn on_a_laptop(files: &[(&str, &str)]) -> Self {
        let mut driver = Self::start(files);
        driver.harness.set_size(vec2(1280.0, 800.0));
        driver.settle();
        driver
    }

    fn text_of(&self, name: &str) -> String {
        String::from_utf8_lossy(&std::fs::read(self.path(name)).unwrap()).into_owned()
    }

    /// The point of the model under a place in the view, as the status bar gives it.
    fn point_under(&mut self, at: Pos2) -> Option<DVec3> {
        self.harness.hover_at(at);
        self.settle();
        let label = self.labels().into_iter().find(|label| label.contains(" mm   Y "))?;
        Some(DVec3::from_slice(&Vec::from_iter(label.split(' ').filter_map(|word| word.parse().ok()))))
    }

    /// Where points appear in a view without perspective that has X across it and the axis `up` upwards.
    fn survey(&mut self, on_the_model: Pos2, up: usize) -> impl Fn(f64, f64) -> Pos2 + use<> {
        let [first, second] = [0.0, 40.0].map(|x| self.point_under(on_the_model + vec2(x, 0.0)).unwrap());
        let scale = 40.0 / (second.x - first.x);
        move |x, y| {
            on_the_model + vec2(((x - first.x) * scale) as f32, ((first[up] - y) * scale.abs()) as f32)
        }
    }

    /// Scrolls the tool's page to a control, and clicks it.
    fn scroll_and_click(&mut self, label: &str) {
        self.harness.get_all_by_label(label).last().unwrap().scroll_to_me();
        self.harness.run_steps(8);
        self.click(label);
    }

    fn export(&mut self, format: &str, name: &str) -> String {
        self.click("Export menu");
        self.choose_file(&format!("Export {format}…"), name);
        self.wait_for(&format!("Saved {name}"));
        self.text_of(name)
    }

    fn bend_flat(&mut self) {
        self.click("Bend flat");
        self.wait_for("Fold up");
    }
}

/// How many entities of a kind a DXF file has on a layer.
fn entities(dxf: &str, kind: &str, layer: &str) -> usize {
    let lines = Vec::from_iter(dxf.lines().map(str::trim));
    let pairs = Vec::from_iter(lines.chunks(2));
    let records = pairs.chunk_by(|_, next| next[0] != "0");
    records
        .filter(|record| record[0] == ["0", kind] && record.iter().any(|pair| *pair == ["8", layer]))
        .count()
}

/// The sample's base plate is 110 mm square with corners of radius 10 mm, and has holes of 6.4 mm at ±45 mm.
#[test]
fn a_designer_finds_a_part_cuts_it_measures_a_hole_reads_a_fillet_and_saves_a_picture() {
    let mut driver = Driver::on_a_laptop(&[]);
    driver.click("Assembly");
    driver.wait_for("3D view");
    driver.command(Key::F);
    driver.type_text("base");
    assert!(!driver.rows().contains(&"Ring gear".into()));
    driver.click("Base plate");
    driver.click("Isolate");
    assert!(driver.shows("19 bodies hidden"));

    driver.click("Section view");
    driver.click("Orthographic");
    driver.key(Key::Num5);
    let from_above = driver.survey(driver.view().center() - vec2(0.0, 80.0), 1);
    assert!(driver.point_under(from_above(20.0, 20.0)).is_some());
    assert_eq!(driver.point_under(from_above(20.0, -20.0)), None, "the front half is cut away");

    driver.click("Measure");
    driver.click_at(from_above(45.0 - 0.6 * 3.2, 45.0 - 0.8 * 3.2), PointerButton::Primary);
    driver.wait_for("Diameter 6.4 mm");

    driver.click("Curvature");
    driver.click("Largest");
    driver.wait_for_words("Largest curvature (");
    driver.key(Key::Num2);
    let from_behind = driver.survey(driver.view().center(), 2);
    driver.harness.hover_at(from_behind(50.0, -4.0));
    driver.wait_for("0.1 /mm");
    assert!(driver.shows("10 mm"));

    driver.choose_file("Save picture…", "plate.png");
    driver.wait_for("Saved plate.png");
    let picture = image::open(driver.path("plate.png")).unwrap().into_rgb8();
    let redness = |x: f64| {
        let at = from_behind(x, -4.0) - driver.view().min;
        let [red, _, blue] = picture.get_pixel(at.x as u32, at.y as u32).0.map(i32::from);
        red - blue
    };
    assert!(redness(50.0) > redness(20.0) + 15, "the fillet stands out from the flat side");
}

/// The bracket with its first face flipped, and its last vertex 0.3 mm from its place along each axis.
fn damaged_bracket() -> String {
    let record = |name: &str| BRACKET.lines().find(|line| line.starts_with(&format!("{name}="))).unwrap();
    let face = record(&named(BRACKET, "ADVANCED_FACE")[0]);
    let flipped = if face.contains(".T.") { face.replace(".T.", ".F.") } else { face.replace(".F.", ".T.") };
    let vertex = record(named(BRACKET, "VERTEX_POINT").last().unwrap());
    let point = vertex.split([',', ')']).nth(1).unwrap();
    let place = record(point).rsplit('(').next().unwrap().split([',', ')']).take(3);
    let place =
        Vec::from_iter(place.map(|own| format!("{:.6}", own.parse::<f64>().unwrap() + 0.3))).join(",");
    let text =
        BRACKET.replace(face, &flipped).replace(vertex, &vertex.replace(&format!(",{point})"), ",#999999)"));
    with_records(&text, &format!("#999999=CARTESIAN_POINT('',({place}));"))
}

#[test]
fn a_reviewer_compares_finds_the_defects_heals_saves_and_reports() {
    let damaged = damaged_bracket();
    let mut driver = Driver::on_a_laptop(&[("damaged.step", &damaged), ("source.stp", BRACKET)]);
    driver.wait_for("3D view");
    driver.click("Check");
    driver.choose_file("Compare with a source…", "source.stp");
    driver.wait_for("Not sound");
    for (finding, culprit) in
        [("mm from edge", "Selected: Vertex #"), ("contradicts its loops", "Selected: Face #")]
    {
        driver.scroll_and_click(&driver.label_with(finding));
        driver.label_with(culprit);
    }

    driver.scroll_and_click("Preview repairs");
    // √3 × 0.3 mm.
    driver.wait_for("Moved 0.52 mm");
    driver.click("Make these repairs");
    driver.wait_for("2 repairs were made");
    assert!(driver.shows("Sound") && driver.harness.get_all_by_label("up to 0 mm").count() == 2);

    driver.choose_file("Save as…", "healed.step");
    driver.wait_for_words("Saved healed.step");
    assert_eq!(driver.text_of("damaged.step"), damaged);
    for (name, status) in [("damaged", 1), ("healed", 0)] {
        let check =
            planish(driver.folder.path(), &format!("check {name}.step --against source.stp")).output();
        assert_eq!(check.unwrap().status.code(), Some(status), "{name}");
    }

    driver.choose_file("Save a report…", "report.html");
    driver.wait_for("Saved report.html");
    let report = driver.text_of("report.html");
    let (now, before) = report.split_once("Before the repairs").unwrap();
    assert!(
        [">Sound<", "source.stp", "back onto its edges", "0.52 mm"].iter().all(|words| now.contains(words))
    );
    assert!([">Not sound<", "G-ED-VG", "G-FA-IT", "<img"].iter().all(|words| before.contains(words)));
}

#[test]
fn a_fabricator_unfolds_a_bracket_and_flattens_a_panel_under_a_limit() {
    let mut driver = Driver::on_a_laptop(&[("bracket.step", BRACKET), ("panel.obj", &dome())]);
    driver.wait_for("3D view");
    for label in ["Flatten", "Sheet metal", "Make a flat pattern"] {
        driver.click(label);
    }
    driver.wait_for_pattern("Flat area");
    // Base, wall and lip, and two quarter turns of radius 3 mm in 2 mm sheet, at a K-factor of 0.44.
    driver.label_with(&format!("{:.2}", 62.0 + 60.0 + 18.0 + 2.0 * FRAC_PI_2 * (3.0 + 0.44 * 2.0)));
    let dxf = driver.export("DXF", "bracket.dxf");
    // One outline, with three holes in the base, five in the wall, and two in the lip and in each cheek.
    assert_eq!(["CUT", "BEND"].map(|layer| entities(&dxf, "LWPOLYLINE", layer)), [15, 4]);
    let pdf = driver.export("PDF", "bracket.pdf");
    assert!(pdf.starts_with("%PDF") && pdf.contains("/Count 1") && pdf.contains("100 mm at 1:1"));

    driver.choose_file("Open…", "panel.obj");
    driver.wait_for("200 triangles");
    for label in ["Flatten", "Surface", "Make a flat pattern"] {
        driver.click(label);
    }
    driver.wait_for_pattern("Over the limit");
    driver.fill("Strain limit", "3");
    driver.click("Cut until the limit holds");
    driver.wait_for_pattern("Within the limit");
    driver.label_with("of 3%");
    assert_eq!(entities(&driver.export("DXF", "panel.dxf"), "SPLINE", "CUT"), 0);
    driver.scroll_and_click("Splines");
    driver.fill("Tolerance of splines", "0.8");
    driver.wait_for_words("The cuts have");
    assert!(entities(&driver.export("DXF", "smooth.dxf"), "SPLINE", "CUT") > 0);
    assert!(driver.export("PDF", "smooth.pdf").contains(" c\n"));
}

#[test]
fn a_lecturer_runs_the_cone_splines_and_the_flattenings() {
    let mut driver = Driver::on_a_laptop(&[]);
    driver.click("Cone pairs");
    for title in ["Cone pairs", "Osculating cones"] {
        driver.wait_for(title);
        driver.wait_for_words("Deviation up to");
        let words = driver.label_with("Deviation up to");
        let numbers = Vec::from_iter(words.split(' ').filter_map(|word| word.parse::<f64>().ok()));
        assert!(numbers[0] > 0.0 && numbers[0] <= 0.1 && numbers[1] == 0.1, "{words}");
        driver.bend_flat();
        driver.click("Next demonstration");
    }
    driver.wait_for("Fat conics");
    driver.click("Back to the gallery");
    driver.click("Exact unrolling");
    for verdict in ["Lies flat exactly", "Over the limit", "Within the limit"] {
        driver.wait_for_pattern(verdict);
        driver.bend_flat();
        driver.click("Next demonstration");
    }
}
