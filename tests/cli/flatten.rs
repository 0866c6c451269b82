//! `planish flatten`.

use crate::{Folder, assembly, sample};

/// An octant of a sphere of 50 mm, as 100 triangles.
fn octant() -> Folder {
    let (folder, mut text) = (Folder::with(""), String::new());
    let number = |i: usize, j: usize| 1 + i * 11 + j;
    for (i, j) in (0..11).flat_map(|i| (0..11).map(move |j| (i, j))) {
        let point = glam::dvec3(i as f64, j as f64, 10.0 - (i + j) as f64).normalize() * 50.0;
        text += &format!("v {} {} {}\n", point.x, point.y, point.z);
    }
    for (i, j) in (0..10).flat_map(|i| (0..10 - i).map(move |j| (i, j))) {
        text += &format!("f {} {} {}\n", number(i, j), number(i + 1, j), number(i, j + 1));
        if i + j < 9 {
            text += &format!("f {} {} {}\n", number(i + 1, j), number(i + 1, j + 1), number(i, j + 1));
        }
    }
    std::fs::write(folder.path("in.obj"), text).unwrap();
    folder
}

#[test]
fn each_placed_box_becomes_a_net_in_every_format() {
    let folder = Folder::with(assembly().text());
    for (name, mark) in [("a.dxf", "LWPOLYLINE"), ("a.SVG", "<path"), ("a.pdf", "%PDF"), ("a.obj", "\nvt ")] {
        let json = folder.json(&format!("flatten in.step -o {name} --tabs 3 --marks"), 0);
        assert!(json["pieces"] == 2 && (json["flat_area"].as_f64().unwrap() - 4400.0).abs() < 1e-6, "{json}");
        assert!(json["max_strain"].as_f64().unwrap() < 1e-9 && json["bends"].as_array().unwrap().len() == 10);
        assert!(String::from_utf8_lossy(&folder.read(name)).contains(mark));
    }
}

#[test]
fn faces_are_chosen_by_id() {
    let text = assembly().text();
    let line = text.lines().find(|line| line.contains("_FACE(") || line.contains("FACE_SURFACE(")).unwrap();
    let id = line.split('=').next().unwrap().trim();
    let json = Folder::with(&text).json(&format!("flatten in.step -o a.svg --faces {id}"), 0);
    assert!(json["pieces"] == 1 && json["triangles"] == 2, "{json}");
}

#[test]
fn the_sample_bracket_keeps_its_volume_at_a_k_factor_of_a_half() {
    let folder = sample("sheet-metal.step");
    let info = folder.json("info in.step", 0);
    let blank = folder.json("flatten in.step -o a.dxf --sheet-metal --k-factor 0.5", 0);
    let volume = blank["flat_area"].as_f64().unwrap() * blank["thickness"].as_f64().unwrap();
    assert!((volume / info["volume"].as_f64().unwrap() - 1.0).abs() < 1e-5, "{blank}");
    assert!(blank["bends"][0]["radius"].as_f64().unwrap() > 0.0 && blank["pieces"] == 1);
}

#[test]
fn a_limit_is_met_by_cutting_or_else_the_status_is_one() {
    let folder = octant();
    let whole = folder.json("flatten in.obj -o a.svg", 0);
    let cut = folder.json("flatten in.obj -o a.svg --max-strain 2%", 0);
    assert!(
        whole["max_strain"].as_f64().unwrap() > 0.02
            && cut["max_strain"].as_f64().unwrap() <= 0.02
            && cut["limit_met"] == true
    );
    let (_, stderr) = folder.run("flatten in.obj -o b.svg --max-strain 0.02 --method unfold", 1);
    assert!(stderr.contains("over the limit of 2%") && folder.path("b.svg").exists());
    let seamed = folder.json("flatten in.obj -o a.svg --seam 28.9,28.9,28.9:35.4,35.4,0", 0);
    assert!(
        seamed["pieces"] == 1 && (seamed["seam_length"].as_f64().unwrap() - 30.8).abs() < 0.5,
        "{seamed}"
    );
}

#[test]
fn a_refusal_names_its_cause_and_leaves_the_old_file() {
    let folder = octant();
    std::fs::write(folder.path("old.dxf"), "old").unwrap();
    for (arguments, cause) in [
        ("-o a.stl", ".dxf, .svg"),
        ("-o in.obj", "this is the input"),
        ("-o nowhere/a.dxf", "cannot be written"),
        ("-o old.dxf --faces 99", "no face #99"),
        ("-o old.dxf --max-strain 2", "such as 2%"),
        ("-o old.dxf --k-factor 0.4", "--sheet-metal"),
        ("-o old.dxf --sheet-metal --k-factor 2", "from 0 to 1"),
        ("-o old.dxf --sheet-metal", "it is a mesh"),
        ("-o old.dxf --method principal", "one exact face"),
        ("-o old.dxf --seam 1,2,3", "two points"),
        ("-o old.dxf --grid 2", "from 4 to 101"),
    ] {
        let (stdout, stderr) = folder.run(&format!("flatten in.obj {arguments}"), 2);
        assert!(stdout.is_empty() && stderr.contains(cause), "{arguments}: {stderr}");
    }
    assert_eq!(folder.read("old.dxf"), b"old");
}

#[test]
fn outlines_are_rebuilt_only_when_asked_and_within_a_positive_tolerance() {
    let folder = octant();
    let cubics = |options: &str| {
        folder.json(&format!("flatten in.obj -o a.svg --no-labels{options}"), 0);
        let text = String::from_utf8(folder.read("a.svg")).unwrap();
        text.lines().filter(|line| line.starts_with("<path")).flat_map(|line| line.matches('C')).count()
    };
    assert_eq!(cubics(""), 0);
    assert!((3..=15).contains(&cubics(" --rebuild 0.5")));
    assert!(folder.run("flatten in.obj -o a.svg --rebuild -1", 2).1.contains("--rebuild"));
}
