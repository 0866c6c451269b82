use egui::{Key, Modifiers, OutputCommand, Pos2, Rect, vec2};
use egui_kittest::kittest::Queryable;

use crate::driver::Driver;
use crate::step::{self, GREEN, RED};

/// The rig from the front, without perspective, and where its points are on the screen.
pub(crate) struct Front {
    pub(crate) driver: Driver,
    red: Rect,
    green: Rect,
}

/// The names of the records of an entity, in order.
pub(crate) fn named(text: &str, entity: &str) -> Vec<String> {
    let records = text.lines().filter_map(|line| line.split_once('='));
    records
        .filter(|(_, record)| record.starts_with(&format!("{entity}(")))
        .map(|(name, _)| name.into())
        .collect()
}

pub(crate) fn with_records(text: &str, records: &str) -> String {
    text.replace("ENDSEC;\nEND-ISO", &format!("{records}\nENDSEC;\nEND-ISO"))
}

impl Front {
    pub(crate) fn of(text: &str) -> Self {
        let mut driver = Driver::start(&[("rig.step", text)]);
        driver.wait_until("the model", |driver| driver.shows("3D view"));
        for key in [Key::A, Key::O, Key::Num1] {
            driver.key(key);
        }
        let [red, green, _] = driver.patches().map(|patch| patch.bounds);
        Self { driver, red, green }
    }

    fn rig() -> Self {
        Self::of(&step::assembly(&[RED, GREEN], 1))
    }

    pub(crate) fn at(&self, x: f32, z: f32) -> Pos2 {
        let per_mm = (self.green.center().x - self.red.center().x) / 25.0;
        self.red.center() + vec2(x - 5.0, 5.0 - z) * per_mm
    }

    /// Clicks a little off a point, as a hand does.
    fn click(&mut self, x: f32, z: f32, modifiers: Modifiers) {
        self.driver.click_holding(self.at(x, z) + vec2(2.0, -2.0), modifiers);
    }

    fn pick(&mut self, x: f32, z: f32) {
        self.click(x, z, Modifiers::NONE);
    }

    /// How many pixels round a point have a colour.
    pub(crate) fn count(&mut self, x: f32, z: f32, wanted: impl Fn([u8; 4]) -> bool) -> usize {
        let (at, image) = (self.at(x, z), self.driver.harness.render().unwrap());
        let around = (-6..=6).flat_map(|dx| (-6..=6).map(move |dy| at + vec2(dx as f32, dy as f32)));
        around.filter(|pixel| wanted(image.get_pixel(pixel.x as u32, pixel.y as u32).0)).count()
    }

    fn copied_by(&mut self, label: &str) -> String {
        self.driver.harness.get_by_label(label).click();
        self.driver.harness.step();
        let mut commands = self.driver.harness.output().platform_output.commands.iter();
        commands
            .find_map(
                |command| if let OutputCommand::CopyText(text) = command { Some(text.clone()) } else { None },
            )
            .unwrap()
    }
}

fn orange([red, green, blue, _]: [u8; 4]) -> bool {
    red > 230 && (120..160).contains(&green) && blue < 40
}

pub(crate) fn blue([red, _, blue, _]: [u8; 4]) -> bool {
    red < 60 && blue > 200
}

fn purple([red, green, blue, _]: [u8; 4]) -> bool {
    green < 90 && red > 120 && blue > 160
}

/// The rig with a circle of radius 2 and half of one of radius 3, above the red block.
fn with_circles() -> String {
    let rig = step::assembly(&[RED, GREEN], 1);
    let solid = &named(&rig, "FACETED_BREP")[0];
    with_records(
        &rig.replace(&format!("(#8,{solid})"), &format!("(#8,{solid},#9000)")),
        "#9000=GEOMETRIC_CURVE_SET('Rings',(#9001,#9008));#9003=DIRECTION('',(0.,1.,0.));
         #9001=CIRCLE('',#9004,2.);#9004=AXIS2_PLACEMENT_3D('',#9005,#9003,$);#9005=CARTESIAN_POINT('',(3.,0.,13.));
         #9008=TRIMMED_CURVE('',#9002,(PARAMETER_VALUE(0.)),(PARAMETER_VALUE(3.14159265358979)),.T.,.PARAMETER.);
         #9002=CIRCLE('',#9006,3.);#9006=AXIS2_PLACEMENT_3D('',#9007,#9003,$);#9007=CARTESIAN_POINT('',(15.,0.,18.));",
    )
}

#[test]
fn edges_and_vertices_light_up_are_selected_together_and_inspected() {
    let mut front = Front::rig();
    front.driver.click("Pick edges");
    assert_eq!(front.count(5.0, 10.0, orange), 0);
    front.driver.harness.hover_at(front.at(3.0, 10.0) - vec2(0.0, 6.0));
    front.driver.settle();
    assert!(front.count(7.0, 10.0, orange) >= 13);
    front.pick(3.0, 10.0);
    front.driver.wait_for("10 mm");
    assert!(front.driver.shows("Edge of Red block") && front.driver.shows("Line"));
    front.click(30.0, 20.0, Modifiers::COMMAND);
    front.driver.wait_for("30 mm");
    assert!(front.count(7.0, 10.0, blue) >= 13 && front.count(25.0, 20.0, blue) >= 13);

    front.driver.click("Pick vertices");
    front.pick(40.0, 20.0);
    front.driver.wait_for("X 40.000 mm\nY 0.000 mm\nZ 20.000 mm");
    assert!(front.count(40.0, 20.0, blue) > 20);
    front.pick(30.0, 10.0);
    assert!(!front.driver.shows("Vertex of Green block"));
}

#[test]
fn points_snap_and_give_a_distance_an_angle_and_a_radius() {
    let mut front = Front::rig();
    front.driver.key(Key::M);
    front.pick(0.0, 0.0);
    front.pick(20.0, 20.0);
    front.driver.wait_for("Distance 28.284 mm");
    assert!(["ΔX 20 mm", "ΔY 0 mm", "ΔZ 20 mm"].iter().all(|label| front.driver.shows(label)));
    front.click(40.0, 0.0, Modifiers::SHIFT);
    front.driver.wait_for("Angle 90°");
    assert!(front.driver.shows("Radius 20 mm"));

    front.driver.key(Key::Escape);
    assert!(!front.driver.shows("Angle 90°"));
    front.driver.click("Points");
    front.pick(10.0, 5.0);
    front.pick(30.0, 20.0);
    front.driver.wait_for("Distance 25 mm");
    front.driver.click("mm");
    assert!(front.driver.shows("Distance 0.98425 in"));
    front.pick(20.0, 3.0);
    front.pick(40.0, 14.0);
    front.driver.wait_for("ΔX 0.7874 in");
}

#[test]
fn edges_faces_and_bodies_give_what_suits_them() {
    let mut front = Front::rig();
    front.driver.key(Key::M);
    front.pick(5.0, 10.0);
    front.driver.wait_for("Length 10 mm");
    front.pick(30.0, 20.0);
    front.driver.wait_for("Normal distance 10 mm");
    assert!(front.driver.shows("Least distance 14.142 mm"));
    front.pick(5.0, 5.0);
    front.driver.wait_for("Area 100 mm²");
    front.driver.click("Clear");
    front.driver.click("Bodies");
    front.pick(5.0, 5.0);
    front.pick(30.0, 10.0);
    front.driver.wait_for("Least distance 10 mm");
}

#[test]
fn circles_give_their_diameter_and_lend_their_centres() {
    let mut front = Front::of(&with_circles());
    front.driver.key(Key::M);
    front.pick(3.0, 15.0);
    front.driver.wait_for("Diameter 4 mm");
    // The end of half a circle stands for the circle, as on a hole that is stored in halves.
    front.pick(18.0, 18.0);
    front.driver.wait_for("Centre distance 13 mm");
    assert!(front.driver.shows("Least distance 8 mm"));
    front.pick(3.0, 13.0);
    front.pick(0.0, 10.0);
    front.driver.wait_for("Distance 4.2426 mm");
}

#[test]
fn a_mesh_body_lends_the_sides_and_corners_of_its_triangles() {
    let rig = step::assembly(&[RED, GREEN], 1);
    let shape = format!("(#8,{}", named(&rig, "FACETED_BREP")[0]);
    let mut front = Front::of(&with_records(
        &rig.replace(&shape, &format!("{shape},#9000")),
        "#9000=TRIANGULATED_SURFACE_SET('Sail',#9001,3,(),(),((1,2,3)));
         #9001=COORDINATES_LIST('',3,((0.,0.,13.),(12.,0.,13.),(0.,0.,18.)));",
    ));
    front.driver.click("Pick edges");
    front.pick(5.0, 13.0);
    front.driver.wait_for("12 mm");
    front.driver.key(Key::M);
    front.pick(0.0, 17.6);
    front.driver.wait_for("X 0.000 mm\nY 0.000 mm\nZ 18.000 mm");
}

#[test]
fn measurements_are_kept_drawn_copied_and_deleted() {
    let mut front = Front::rig();
    front.driver.key(Key::M);
    for (x, z, label) in [(20.0, 20.0, "Distance 28.284 mm"), (10.0, 0.0, "Distance 10 mm")] {
        front.pick(0.0, 0.0);
        front.pick(x, z);
        front.driver.wait_for(label);
        front.driver.click("Keep");
    }
    assert!(front.driver.shows("1. Distance 28.284 mm") && front.driver.shows("2. Distance 10 mm"));
    assert!(front.copied_by("Copy measurement 2").starts_with("Distance\t10 mm\tVertex "));
    assert_eq!(front.copied_by("Copy all").lines().count(), 2);
    assert!(front.count(16.0, 16.0, purple) > 5);
    front.driver.click("Delete measurement 1");
    assert!(front.driver.shows("1. Distance 10 mm") && front.count(16.0, 16.0, purple) == 0);
    front.driver.click("Delete all");
    assert!(!front.driver.shows("1. Distance 10 mm"));
}
