use std::collections::HashMap;

use glam::{DMat4, DVec3, Vec3};

use crate::*;

type Triangle = [DVec3; 3];

fn word(bytes: &[u8]) -> u32 {
    u32::from_le_bytes(bytes[..4].try_into().unwrap())
}

fn vector(bytes: &[u8]) -> DVec3 {
    Vec3::from([0, 4, 8].map(|at| f32::from_bits(word(&bytes[at..])))).as_dvec3()
}

fn stl(bytes: &[u8]) -> Vec<Triangle> {
    assert_eq!(bytes.len(), 84 + 50 * word(&bytes[80..]) as usize);
    bytes[84..].chunks(50).map(|record| [12, 24, 36].map(|at| vector(&record[at..]))).collect()
}

fn volume(triangles: &[Triangle]) -> f64 {
    triangles.iter().map(|[a, b, c]| a.dot(b.cross(*c)) / 6.0).sum()
}

/// Whether every side is walked equally often in both directions, bit for bit.
fn is_closed(triangles: &[Triangle]) -> bool {
    let mut balance = HashMap::new();
    for triangle in triangles {
        let corners = triangle.map(|corner| corner.to_array().map(f64::to_bits));
        for (a, b) in (0..3).map(|i| (corners[i], corners[(i + 1) % 3])) {
            *balance.entry((a.min(b), a.max(b))).or_insert(0) += a.cmp(&b) as i32;
        }
    }
    balance.values().all(|&sum| sum == 0)
}

#[track_caller]
fn assert_is_the_assembly(triangles: &[Triangle]) {
    let bounds = planish_model::Bounds::of(triangles.iter().flatten().copied());
    assert!(bounds.min.distance([0., -20., 0.].into()) + bounds.max.distance([130., 20., 60.].into()) < 1e-3);
    assert!(triangles.len() == 24 && is_closed(triangles) && (volume(triangles) - 12000.0).abs() < 0.1);
}

fn written(name: &str) -> Vec<u8> {
    let folder = Folder::with(assembly().text());
    let summary = folder.json(&format!("mesh in.step -o {name}"), 0);
    assert_eq!([&summary["version"], &summary["triangles"], &summary["failed_faces"]], [1, 24, 0]);
    folder.read(name)
}

#[test]
fn stl_is_placed_closed_and_faces_outwards() {
    assert_is_the_assembly(&stl(&written("out.STL")));
}

#[test]
fn obj_is_welded_and_names_stay_names() {
    let text = String::from_utf8(written("out.obj")).unwrap();
    let rows = |start: &str| -> Vec<[f64; 3]> {
        let numbers =
            |line: &str| Vec::from_iter(line.split(' ').map(|n| n.parse().unwrap())).try_into().unwrap();
        text.lines().filter_map(|line| line.strip_prefix(start)).map(numbers).collect()
    };
    let vertices = rows("v ");
    assert_eq!(vertices.len(), 16);
    assert_is_the_assembly(&Vec::from_iter(
        rows("f ").iter().map(|f| f.map(|i| vertices[i as usize - 1].into())),
    ));
}

#[test]
fn ply_is_welded_and_coloured() {
    let bytes = written("out.ply");
    let (header, data) = bytes.split_at(bytes.windows(11).position(|w| w == b"end_header\n").unwrap() + 11);
    assert!(String::from_utf8_lossy(header).contains("element vertex 16\n"));
    let faces = || data[16 * 12..].chunks(17);
    let triangles = faces().map(|face| [1, 5, 9].map(|at| vector(&data[12 * word(&face[at..]) as usize..])));
    assert_is_the_assembly(&Vec::from_iter(triangles));
    assert_eq!(faces().filter(|face| face[13..] == [0, 0, 255, 255]).count(), 4);
}

#[test]
fn three_mf_places_objects_without_mirroring_them() {
    let mut archive = zip::ZipArchive::new(std::io::Cursor::new(written("out.3mf"))).unwrap();
    let text = std::io::read_to_string(archive.by_name("3D/3dmodel.model").unwrap()).unwrap();
    assert!(text.contains("name=\"&lt;A &amp; &quot;B&quot;&gt; v 1 2 3\"") && text.contains("#0000FFFF"));
    let numbers = |text: &str, tag: &str| -> Vec<Vec<f64>> {
        let values = |line: &str| line.split(['"', ' ']).flat_map(str::parse).collect();
        text.lines().filter(|line| line.starts_with(tag)).map(values).collect()
    };
    let mut triangles = Vec::new();
    for item in numbers(&text, "<item ") {
        let object =
            text.split("<object ").find(|part| part.starts_with(&format!("id=\"{}\"", item[0]))).unwrap();
        let placement = glam::DAffine3::from_cols_slice(&item[1..]);
        let vertices = numbers(object, "<vertex ");
        assert!(placement.matrix3.determinant() > 0.0 && vertices.len() == 8);
        let corner = |index: f64| placement.transform_point3(DVec3::from_slice(&vertices[index as usize]));
        triangles.extend(numbers(object, "<triangle ").iter().map(|t| [t[0], t[1], t[2]].map(corner)));
    }
    assert_is_the_assembly(&triangles);
}

#[test]
fn glb_keeps_tree_instancing_and_colours_in_metres_with_y_up() {
    let bytes = written("out.glb");
    assert_eq!((&bytes[..4], word(&bytes[8..]) as usize), (&b"glTF"[..], bytes.len()));
    let (json, binary) = bytes[20..].split_at(word(&bytes[12..]) as usize);
    let gltf: Value = serde_json::from_slice(json).unwrap();
    let item = |list: &str, index: &Value| &gltf[list][index.as_u64().unwrap() as usize];
    let data = |accessor: &Value| {
        let view = item("bufferViews", &item("accessors", accessor)["bufferView"]);
        &binary[8 + view["byteOffset"].as_u64().unwrap() as usize..]
            [..view["byteLength"].as_u64().unwrap() as usize]
    };
    let top = item("nodes", &gltf["scenes"][0]["nodes"][0]);
    assert!(top["name"] == "Top" && gltf["meshes"].as_array().unwrap().len() == 1);
    let (mut triangles, mut blue) = (Vec::new(), 0);
    for node in top["children"].as_array().unwrap().iter().map(|index| item("nodes", index)) {
        assert_eq!(node["name"], AWKWARD_NAME);
        let matrix = DMat4::from_cols_array(&serde_json::from_value(node["matrix"].clone()).unwrap());
        for primitive in item("meshes", &node["mesh"])["primitives"].as_array().unwrap() {
            let colour =
                &item("materials", &primitive["material"])["pbrMetallicRoughness"]["baseColorFactor"];
            for corners in data(&primitive["indices"]).chunks(12) {
                let order = if matrix.determinant() > 0.0 { [0, 4, 8] } else { [0, 8, 4] };
                triangles.push(order.map(|at| {
                    let position = vector(
                        &data(&primitive["attributes"]["POSITION"])[12 * word(&corners[at..]) as usize..],
                    );
                    let metres = matrix.transform_point3(position);
                    DVec3::new(metres.x, -metres.z, metres.y) * 1000.0
                }));
                blue += usize::from(colour[2] == 1.0);
            }
        }
    }
    assert_is_the_assembly(&triangles);
    assert_eq!(blue, 4);
}

#[test]
fn a_lost_face_is_counted_and_the_rest_is_written() {
    let folder = Folder::with(assembly().text().replacen("PLANE('',#", "PLANE('',#9999", 1));
    let summary = folder.json("mesh in.step -o out.stl", 1);
    assert_eq!([&summary["triangles"], &summary["failed_faces"]], [20, 1]);
    assert_eq!(stl(&folder.read("out.stl")).len(), 20);
}

#[test]
fn the_samples_are_closed_solids() {
    // Area and volume as Open CASCADE measures them.
    for (name, area, expected) in [
        ("assembly.step", 106_981.0, 264_865.0),
        ("freeform.step", 91_366.0, 154_756.0),
        ("sheet-metal.step", 25_433.0, 23_407.0),
    ] {
        let folder = sample(name);
        folder.run("mesh in.step -o out.stl --tolerance 0.02", 0);
        let triangles = stl(&folder.read("out.stl"));
        assert!(is_closed(&triangles) && (volume(&triangles) - expected).abs() < area * 0.02, "{name}");
    }
}

#[test]
fn each_method_keeps_the_tolerance_and_even_triangles_are_the_best_shaped() {
    let folder = crate::sample("freeform.step");
    let report = folder.json("mesh in.step --compare --tolerance 0.2 --edge-length 6", 0);
    let methods = report["methods"].as_array().unwrap();
    let names = Vec::from_iter(methods.iter().map(|row| row["method"].as_str().unwrap()));
    assert_eq!(names, ["adaptive", "degree-reduction", "isotropic", "grid"]);
    let quality = |index: usize| methods[index]["mean_quality"].as_f64().unwrap();
    assert!(methods.iter().all(|row| (0.001..=0.2).contains(&row["error"].as_f64().unwrap())), "{report}");
    assert!([0, 1, 3].iter().all(|&other| quality(2) > quality(other)), "{report}");

    let written =
        folder.json("mesh in.step -o even.stl --method isotropic --tolerance 0.2 --edge-length 6", 0);
    assert_eq!(written["triangles"], methods[2]["triangles"]);
    assert!(folder.run("mesh in.step -o a.stl --edge-length 6", 2).1.contains("only for --method"));
}
