//! What every command promises of its files: units, outputs that harm nothing, and the same bytes each time.

use crate::step::Step;
use crate::{Folder, assembly};

const TRIANGLE: &str = "v 0 0 0\nv 2 0 0\nv 0 1 0\nf 1 2 3\n";
const ARCH: &str = "0,0\n1,0.5\n2,0.7\n3,0.5\n4,0\n";

impl Folder {
    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    fn width(&self, arguments: &str) -> f64 {
        let bounds = &self.json(&format!("info {arguments}"), 0)["bounds"];
        bounds[1][0].as_f64().unwrap() - bounds[0][0].as_f64().unwrap()
    }
}

#[test]
fn the_unit_is_applied_once_by_every_command() {
    let mut step = Step::default();
    step.block_part("Block", [2.0, 1.0, 1.0]);
    let folder = Folder::with(step.text());
    folder.write("in.obj", TRIANGLE);
    folder.write("in.csv", ARCH.replace("3,0.5\n4,0\n", ""));
    for command in [
        "convert in.step -o out.step",
        "heal in.step -o out.step",
        "mesh in.obj -o out.stl",
        "fit in.csv -o out.step",
    ] {
        folder.run(&format!("{command} --unit in"), 0);
        assert!((folder.width(command.rsplit(' ').next().unwrap()) - 50.8).abs() < 1e-3, "{command}");
    }
    // Of a model and a mesh, it is the mesh that needs a unit.
    folder.run("mesh in.step -o inches.stl", 0);
    folder.run("convert in.step -o large.step --unit in", 0);
    folder.run("check large.step --against inches.stl --unit in", 0);
    folder.run("check large.step --against inches.stl", 1);
    assert!(folder.run("info in.obj --unit ell", 2).1.contains("try mm, cm, m, in or ft"));
}

#[test]
fn no_output_replaces_a_file_that_the_model_refers_to() {
    let mut step = Step::default();
    step.external("Part", "part.step");
    let folder = Folder::with(step.text());
    folder.write("part.step", assembly().text());
    folder.write("in.obj", format!("mtllib paint.ply\n{TRIANGLE}"));
    folder.write("paint.ply", "newmtl red\n");
    for command in ["convert in.step -o ./part.step", "heal in.step -o part.step", "mesh in.obj -o paint.ply"]
    {
        assert!(folder.run(command, 2).1.contains("which the output would replace"), "{command}");
    }
    assert_eq!(folder.read("part.step"), assembly().text().as_bytes());
}

#[test]
fn two_outputs_are_both_written_or_neither() {
    let folder = Folder::with(assembly().text());
    folder.write("in.csv", ARCH);
    for command in [
        "fit in.csv -o out.step --deviations ./out.step",
        "fit in.csv -o out.step --deviations nowhere/out.csv",
        "check in.step --report out.json --report nowhere/out.csv",
        "check in.step --report out.json --report out.json",
    ] {
        assert!(folder.json(command, 2)["error"].is_string(), "{command}");
        assert_eq!(folder.path("").read_dir().unwrap().count(), 2, "{command}");
    }
}

#[test]
fn the_same_input_gives_the_same_bytes() {
    let folder = Folder::with(assembly().text());
    let models = ["step", "lwm", "ron"].map(|extension| ("convert", extension));
    for (command, extension) in
        ["stl", "obj", "ply", "3mf", "glb"].map(|extension| ("mesh", extension)).into_iter().chain(models)
    {
        let [first, second] = ["1", "3"].map(|threads| {
            let mut run = folder.command(&format!("{command} in.step -o out.{extension}"));
            assert!(
                run.env("SOURCE_DATE_EPOCH", "86400")
                    .env("RAYON_NUM_THREADS", threads)
                    .output()
                    .unwrap()
                    .status
                    .success()
            );
            folder.read(&format!("out.{extension}"))
        });
        assert!(first == second, "{extension}");
    }
    assert!(String::from_utf8(folder.read("out.step")).unwrap().contains("'1970-01-02T00:00:00Z'"));
}

#[test]
fn hidden_bodies_are_meshed_with_a_notice_or_left_out() {
    let mut step = Step::default();
    let blocks = [1.0, 5.0].map(|size| step.block([size; 3]));
    step.product("Pair", "mm", &[&blocks[0].solid, &blocks[1].solid]);
    step.paint(&blocks[1].solid, "1.,0.,0.");
    step.add("INVISIBILITY((^))");
    let folder = Folder::with(step.text());
    let all = folder.json("mesh in.step -o out.stl", 0);
    assert!(all["losses"].to_string().contains("--skip-hidden") && folder.width("out.stl") == 5.0);
    let shown = folder.json("mesh in.step -o out.stl --skip-hidden", 0);
    assert!(shown["losses"][0].is_null() && folder.width("out.stl") == 1.0);
}

#[test]
fn only_a_closed_mesh_is_a_model_in_3mf() {
    let folder = Folder::with(assembly().text());
    folder.write("in.obj", TRIANGLE);
    for (input, kind) in [("in.step", "model"), ("in.obj", "surface")] {
        folder.run(&format!("mesh {input} -o out.3mf"), 0);
        let mut archive = zip::ZipArchive::new(std::io::Cursor::new(folder.read("out.3mf"))).unwrap();
        let text = std::io::read_to_string(archive.by_name("3D/3dmodel.model").unwrap()).unwrap();
        assert_eq!(text.matches(&format!("type=\"{kind}\"")).count(), text.matches("<object").count());
    }
}

#[test]
fn too_many_copies_are_refused_with_their_figure_and_the_flag_that_helps() {
    let strip = Vec::from_iter((0..1002).map(|index| format!("({}, {}, 0)", index / 2, index % 2))).join(",");
    let triangles =
        Vec::from_iter((0..1000).map(|index| format!("({index}, {}, {})", index + 1, index + 2))).join(",");
    let level = |name: &str, below: &str| {
        format!("(name: \"{name}\", children: [{}]),", format!("(node: \"{below}\"),").repeat(150))
    };
    let part = format!("(name: \"c\", bodies: [(meshes: [(points: [{strip}], triangles: [{triangles}])])])");
    let folder =
        Folder::with(format!("Model(version: 1, nodes: [{}{}{part}])", level("a", "b"), level("b", "c")));
    let (_, said) = folder.run("convert in.step -o out.lwm", 2);
    assert!(said.contains("22500000 triangles") && said.contains("--tolerance"), "{said}");
}
