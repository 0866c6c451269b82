use serde_json::json;

use crate::*;

/// Whether `found` has every field of `expected`, with numbers equal to nine digits.
fn agrees(found: &Value, expected: &Value) -> bool {
    match (found, expected) {
        (_, Value::Object(fields)) => fields.iter().all(|(key, value)| agrees(&found[key], value)),
        (Value::Array(a), Value::Array(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| agrees(a, b))
        }
        (Value::Number(a), Value::Number(b)) => {
            let [a, b] = [a, b].map(|number| number.as_f64().unwrap());
            (a - b).abs() <= 1e-9 * b.abs().max(1.0)
        }
        _ => found == expected,
    }
}

#[test]
fn json_keeps_the_fields_of_version_1() {
    let part = json!({
        "name": AWKWARD_NAME, "kind": "part", "occurrence": "copy",
        "children": [{ "name": "Block", "kind": "body", "shape": "solid", "faces": 6, "colour": "#ff0000", "children": [] }],
    });
    let expected = json!({
        "version": 1, "schema": "AUTOMOTIVE_DESIGN", "unit": "mm", "encoding": "UTF-8",
        "header": { "name": "test", "originating_system": "System" },
        "parts": 2, "bodies": 2, "solids": 2, "faces": 12, "area": 4400, "volume": 12000,
        "centre": [65, 0, 30], "bounds": [[0, -20, 0], [130, 20, 60]],
        "tree": [{ "name": "Top", "kind": "assembly", "children": [part, part] }],
        "problems": [],
    });
    let found = Folder::with(assembly().text()).json("info in.step", 0);
    assert!(agrees(&found, &expected), "{found:#}");
}

#[test]
fn text_has_units_and_one_line_for_copies() {
    let (text, _) = Folder::with(assembly().text()).run("info in.step", 0);
    for line in ["2 parts, 2 bodies, 12 faces", "130 × 40 × 60 mm", "12000 mm³", "  <A & \"B\"> v 1 2 3 × 2"]
    {
        assert!(text.contains(line), "{text}");
    }
}

#[test]
fn helper_curves_add_to_no_count_and_no_size() {
    let mut step = Step::default();
    let block = step.block([1.0; 3]);
    step.point([500.0; 3]);
    let curves = step.add("POLYLINE('',(#1,^));GEOMETRIC_CURVE_SET('',(^))");
    step.product("Part", "mm", &[&block.solid, &curves]);
    let found = Folder::with(step.text()).json("info in.step", 0);
    assert!(agrees(&found, &json!({ "bodies": 1, "bounds": [[0, 0, 0], [1, 1, 1]] })), "{found:#}");
}

#[test]
fn only_errors_make_the_status_one() {
    let text = assembly().text();
    let found = Folder::with(text.replace("END-ISO-10303-21;", "")).json("info in.step", 0);
    assert!(agrees(&found["problems"], &json!([{ "code": "P21-SYN", "severity": "warning" }])));
    let (_, stderr) = Folder::with(text.replacen("PLANE('',#", "PLANE('',#9999", 1)).run("info in.step", 1);
    assert!(stderr.contains("error: in.step: #") && stderr.contains("the face is left out"), "{stderr}");
}

#[test]
fn the_encoding_may_be_given() {
    let bytes: Vec<u8> =
        assembly().text().replace("Top", "@").bytes().map(|b| if b == b'@' { 0xdf } else { b }).collect();
    let folder = Folder::with(bytes);
    for (encoding, name) in [("windows-1251", "Я"), ("cp1252", "ß")] {
        assert_eq!(folder.json(&format!("info in.step --encoding {encoding}"), 0)["tree"][0]["name"], name);
    }
}

#[test]
fn another_folder_may_be_allowed() {
    let library = Folder::with(assembly().text());
    let mut step = Step::default();
    step.external("Part", "in.step");
    let folder = Folder::with(step.text().replace("in.step", &library.path("in.step").display().to_string()));
    std::fs::rename(folder.path("in.step"), folder.path("top.step")).unwrap();
    assert!(folder.run("info top.step", 2).1.contains("outside the model's folder"));
    let allowed = folder.command("info top.step --allow-folder").arg(library.0.path()).output().unwrap();
    assert!(allowed.status.success() && String::from_utf8_lossy(&allowed.stdout).contains("12 faces"));
}

#[test]
fn pmi_is_listed_as_text_and_as_json() {
    let mut step = Step::default();
    let (_, block) = step.block_part("Plate", [1.0, 2.0, 3.0]);
    let find = |start: &str| 1 + step.records.iter().position(|record| record.starts_with(start)).unwrap();
    let (shape, unit, face) = (find("PRODUCT_DEFINITION_SHAPE"), find("(LENGTH_UNIT"), &block.faces[5]);
    let aspect = step.add(format!("SHAPE_ASPECT('','',#{shape},.T.)"));
    step.add(format!(
        "GEOMETRIC_ITEM_SPECIFIC_USAGE('','',^,$,{face});
         LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(0.25),#{unit});FLATNESS_TOLERANCE('Top','',^,{aspect})"
    ));
    let folder = Folder::with(step.text());
    let note = json!({
        "id": step.records.len(), "kind": "tolerance", "characteristic": "flatness", "name": "Top",
        "text": "0.25 mm", "value": 0.25, "entities": [face[1..].parse::<u64>().unwrap()],
    });
    let found = folder.json("info in.step", 0);
    assert!(agrees(&found["pmi"], &json!([{ "name": "Plate", "notes": [note], "views": [] }])), "{found}");
    let (text, _) = folder.run("info in.step", 0);
    assert!(text.contains("PMI of Plate: 1 note,") && text.contains("Flatness            0.25 mm"), "{text}");
}
