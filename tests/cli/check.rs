//! `planish check` and `planish heal`.

use crate::{AWKWARD_NAME, Folder, Step};

/// A block whose first face has the wrong sense, and whose last corner is moved by 0.1 mm.
fn damaged() -> (Step, String) {
    let mut step = Step::default();
    let (_, block) = step.block_part(&format!("={}", AWKWARD_NAME.replace('\n', " ")), [30.0, 20.0, 10.0]);
    let sound = step.text();
    let face = &mut step.records[block.faces[0][1..].parse::<usize>().unwrap() - 1];
    *face = face.replace(".T.)", ".F.)");
    let moved = step.point([30.0, 20.0, 10.1]);
    *step.records.iter_mut().rfind(|record| record.starts_with("VERTEX_POINT")).unwrap() =
        format!("VERTEX_POINT('',{moved})");
    (step, sound)
}

#[test]
fn findings_are_measured_and_healing_leaves_none() {
    let (step, sound) = damaged();
    let folder = Folder::with(step.text());
    let findings = folder.json("check in.step", 1)["findings"].take();
    assert_eq!(
        [&findings[0]["code"], &findings[1]["code"], &findings[0]["severity"]],
        ["G-ED-VG", "G-FA-IT", "error"]
    );
    assert!((findings[0]["measured"].as_f64().unwrap() - 0.1).abs() < 1e-9 && findings[0]["at"][2] == 10.1);

    assert_eq!(
        folder.json("heal in.step -o part.step --only orient", 1)["unrepaired"][0]["reason"],
        "that repair was not asked for"
    );
    assert!(
        folder.run("heal in.step -o out.step --dry-run", 0).0.contains("moved 0.1 mm")
            && !folder.path("out.step").exists()
    );
    assert_eq!(folder.json("heal in.step -o out.step", 0)["repairs"].as_array().unwrap().len(), 2);
    std::fs::write(folder.path("source.step"), sound).unwrap();
    assert_eq!(folder.json("check out.step --against source.step", 0)["findings"], serde_json::json!([]));
    assert!(folder.run("heal in.step -o in.step", 2).1.contains("this is the input"));
}

#[test]
fn a_folder_gives_a_summary_and_reports_in_which_names_stay_text() {
    let (step, sound) = damaged();
    let folder = Folder::with(step.text());
    std::fs::create_dir(folder.path("more")).unwrap();
    std::fs::write(folder.path("more/sound.STP"), sound).unwrap();
    std::fs::write(folder.path("more/letter.step"), "Dear Sir").unwrap();
    let (stdout, stderr) = folder.run("check . --report r.html --report r.csv --report r.json", 1);
    assert!(
        stdout.ends_with("3 files: 1 sound, 1 not sound, 1 unreadable\n") && stderr.contains("[3/3]"),
        "{stdout}{stderr}"
    );
    let [html, csv] = ["r.html", "r.csv"].map(|name| String::from_utf8(folder.read(name)).unwrap());
    assert!(
        html.contains("=&lt;A &amp; &quot;B&quot;&gt;") && !html.contains("<A &") && !html.contains("http")
    );
    assert_eq!(html.matches("data:image/png;base64,iVBOR").count(), 2);
    assert!(
        csv.contains(r#",G-ED-VG,"'=<A & ""B""> v 1 2 3","#) && csv.contains(",2,1,error,G-FA-VG,"),
        "{csv}"
    );
    assert_eq!(
        serde_json::from_slice::<serde_json::Value>(&folder.read("r.json")).unwrap()["files"][1]["verdict"],
        "unreadable"
    );
    folder.run("check more/sound.STP", 0);
    folder.run("check more/letter.step gone.step", 2);
}

#[test]
fn a_report_is_written_without_a_graphics_driver() {
    let folder = Folder::with(damaged().0.text());
    let output =
        folder.command("check in.step --report r.html").env("WGPU_BACKEND", "noop").output().unwrap();
    assert!(
        output.status.code() == Some(1) && String::from_utf8_lossy(&output.stderr).contains("lacks pictures")
    );
    let html = String::from_utf8(folder.read("r.html")).unwrap();
    assert!(html.contains("G-FA-IT") && !html.contains("<img"));
}

#[test]
fn a_profile_decides_what_is_an_error() {
    let folder = Folder::with(damaged().0.text());
    std::fs::write(folder.path("p.ron"), include_str!("../formats/profile-1.ron")).unwrap();
    std::fs::write(folder.path("all.ron"), folder.run("check --print-profile --profile p.ron", 0).0).unwrap();
    assert_eq!(folder.json("check in.step --profile all.ron", 0)["warnings"], 1);
    assert!(folder.run("check in.step --profile in.step", 2).1.contains("line 1, column"));
}

#[test]
fn records_are_printed_by_id_and_a_broken_rule_is_status_one() {
    let text = "ISO-10303-21;HEADER;ENDSEC;DATA;#1=NODE('5',(),$,$);#2=NDTPRL($,#1);ENDSEC;END-ISO-10303-21;";
    let folder = Folder::with(text);
    let record = &folder.json("records in.step --id #1", 0)["records"][0];
    assert_eq!((&record["attributes"][3]["name"], &record["used_by"][0]), (&"model_ref".into(), &2.into()));
    assert!(folder.run("records in.step", 1).0.contains("fail         #2 10303-107 node WR1"));
    assert!(folder.run("records in.step --id 3", 2).1.contains("there is no record #3"));
}

#[test]
fn a_profile_may_be_saved_as_utf_16() {
    let (folder, text) = (Folder::with(""), include_str!("../formats/profile-1.ron"));
    let wide = Vec::from_iter(format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes));
    std::fs::write(folder.path("wide.ron"), wide).unwrap();
    std::fs::write(folder.path("plain.ron"), text).unwrap();
    let [wide, plain] =
        ["wide", "plain"].map(|name| folder.run(&format!("check --print-profile --profile {name}.ron"), 0));
    assert!(wide == plain && plain != folder.run("check --print-profile", 0));
}
