//! `planish convert`.

use crate::{Folder, assembly};

#[test]
fn every_format_gives_the_same_model_and_the_lightweight_ones_report_their_size_and_speed() {
    let folder = Folder::with(assembly().text());
    for output in
        ["kept.step", "new.step --rebuild", "old.stp --schema ap214 --rebuild", "light.lwm", "light.ron"]
    {
        let name = output.split(' ').next().unwrap();
        let said = folder.json(&format!("convert in.step -o {output}"), 0);
        assert_eq!(
            (said["bytes"].as_u64(), said["load_seconds"].is_number()),
            (Some(folder.read(name).len() as u64), name.contains("light"))
        );
        let info = folder.json(&format!("info {name}"), 0);
        assert_eq!(
            [&info["volume"], &info["area"], &info["bounds"][0][1]]
                .map(|figure| figure.as_f64().unwrap().round()),
            [12000.0, 4400.0, -20.0]
        );
        assert_eq!(folder.json(&format!("check {name} --against in.step"), 0)["errors"], 0);
    }
    assert!(String::from_utf8(folder.read("new.step")).unwrap().contains("VOLUME_MEASURE(12000"));
}

#[test]
fn losses_are_listed_and_nothing_is_written_over_that_would_lose() {
    let folder = Folder::with(assembly().text());
    assert!(folder.run("convert in.step -o out.lwm --dry-run", 0).1.contains("note: Copies of shared parts"));
    for (arguments, cause) in [
        ("-o in.step --rebuild", "this is the input"),
        ("-o out.stl", "planish mesh"),
        ("-o out.ron --schema ap214", "only for STEP"),
        ("-o nowhere/out.ron", "cannot be written"),
    ] {
        assert!(folder.run(&format!("convert in.step {arguments}"), 2).1.contains(cause), "{arguments}");
    }
    assert_eq!(
        (folder.read("in.step"), folder.0.path().read_dir().unwrap().count()),
        (assembly().text().into_bytes(), 1)
    );
}
