//! `planish fit`.

use std::f64::consts::{PI, TAU};

use glam::{DAffine3, DQuat, DVec3, dvec3};
use planish_exchange::{ReadOptions, read_file};
use planish_kernel::Projector;
use planish_model::{Progress, Shape};

use crate::{Folder, sample};

fn pose() -> DAffine3 {
    DAffine3::from_rotation_translation(
        DQuat::from_axis_angle(dvec3(0.6, 0.0, 0.8), 1.1),
        dvec3(300.0, -40.0, 7.0),
    )
}

/// Points of an oval column, 100 mm high.
fn column(seed: u64, count: usize) -> Vec<DVec3> {
    let mut random = fastrand::Rng::with_seed(seed);
    let point = |_| {
        let (angle, height) = (TAU * random.f64(), 100.0 * random.f64());
        pose().transform_point3(dvec3(30.0 * angle.cos(), 20.0 * angle.sin(), height))
    };
    (0..count).map(point).collect()
}

fn with_table(name: &str, head: &str, points: &[DVec3], line: impl Fn(&DVec3) -> String) -> Folder {
    let folder = Folder::with("");
    std::fs::write(folder.path(name), head.to_owned() + &String::from_iter(points.iter().map(line))).unwrap();
    folder
}

fn plain(point: &DVec3) -> String {
    format!("{} {} {}\n", point.x, point.y, point.z)
}

#[test]
fn a_column_is_saved_as_a_surface_that_holds_points_it_never_saw() {
    let folder = with_table("scan.xyz", "", &column(1, 3000), plain);
    let report = folder.json("fit scan.xyz -o out.step --tolerance 0.02 --deviations off.csv", 0);
    assert_eq!((report["method"].as_str(), report["points"].as_u64()), (Some("cylindrical"), Some(3000)));
    let axis = DVec3::from_array(serde_json::from_value(report["axis"].clone()).unwrap());
    assert!(axis.cross(pose().matrix3.z_axis).length() < 1e-3);
    assert_eq!(String::from_utf8(folder.read("off.csv")).unwrap().lines().count(), 3001);

    let model = read_file(&folder.path("out.step"), &ReadOptions::default(), &Progress::default()).unwrap();
    let bodies = model.placed_bodies();
    let Shape::Brep(brep) = &*bodies[0].body.shape else { panic!("a mesh") };
    let (surface, is_inner) = (&brep.faces[0].surface, |point: &DVec3| {
        (1.0..99.0).contains(&pose().inverse().transform_point3(*point).z)
    });
    let near = column(3, 50);
    let projector = Projector::new(surface, &near, 1e-6);
    for point in column(2, 200).into_iter().filter(is_inner) {
        assert!(surface.point(projector.project(point, None).uv).distance(point) < 0.03, "{point}");
    }
    // The oval's circumference is 158.654 mm.
    let area = folder.json("info out.step", 0)["area"].as_f64().unwrap();
    assert!((area / 15865.4 - 1.0).abs() < 0.01, "{area}");
}

#[test]
fn a_spreadsheets_file_gives_what_a_clean_one_does() {
    let arc = Vec::from_iter(
        (0..9).map(|k| f64::from(k) * PI / 8.0).map(|angle| dvec3(angle.cos(), angle.sin(), 0.0) * 50.0),
    );
    let saved = |point: &DVec3| format!("{};{};{};ok\r\n\r\n", point.x, point.y, point.z).replace('.', ",");
    let folders = [
        with_table("a.csv", "", &arc, plain),
        with_table("a.csv", "\u{feff}Arc of 12 May\r\nX;Y;Z;State\r\n", &arc, saved),
    ];
    let [clean, mut messy] = folders.map(|folder| {
        let report = folder.json("fit a.csv -o a.step --method curve", 0);
        (report, folder.json("info a.step", 0)["bounds"].clone())
    });
    let title = messy.0["problems"].as_array_mut().unwrap().remove(0);
    assert_eq!(title["message"], "line 1, “Arc of 12 May”, is passed over as a title");
    assert_eq!((clean.0["points"].as_u64(), &clean), (Some(9), &messy));
}

#[test]
fn unsuitable_points_get_the_reason_and_no_file() {
    let line = String::from_iter((0..60).map(|k| format!("{k} 0 0\n")));
    for (text, method, cause) in [
        ("1 2 3\n4 5 6\n7 x 9\n1 1 1\n", "curve", "line 3"),
        ("1 2 3\n4 5 6\n", "cylindrical", "at least"),
        ("0 0 0\n1 0 0\n1 0 0\n2 1 0\n3 3 0\n", "curve", "points 2 and 3 are the same"),
        (&line, "spherical", "line"),
    ] {
        let folder = with_table("a.xyz", text, &[], plain);
        let (_, stderr) = folder.run(&format!("fit a.xyz -o a.step --method {method}"), 2);
        assert!(stderr.contains(cause) && !folder.path("a.step").exists(), "{method}: {stderr}");
    }
    assert!(sample("freeform.step").run("fit in.step -o a.step", 2).1.contains("no mesh body"));
    assert!(
        sample("freeform.step")
            .run("fit in.step -o a.step --method match --faces 999999,1", 2)
            .1
            .contains("no face #999999")
    );
}

#[test]
fn noise_above_the_tolerance_is_status_one_and_still_gives_a_file() {
    let mut random = fastrand::Rng::with_seed(3);
    let noisy = Vec::from_iter(
        column(1, 1500)
            .into_iter()
            .map(|point| point + 0.4 * dvec3(random.f64(), random.f64(), random.f64())),
    );
    let folder = with_table("scan.xyz", "", &noisy, plain);
    let report = folder.json("fit scan.xyz -o out.step --method cylindrical --tolerance 0.01", 1);
    assert!(report["tolerance_met"] == false && report["rms_deviation"].as_f64().unwrap() < 0.15);
    assert!(folder.path("out.step").exists());
}
