//! The sound files from which mutation starts.

use std::io;
use std::path::Path;

use planish_exchange::{
    Format, Holds, Inputs, MeshFormat, ModelFormat, ReadOptions, encode, read_bytes, write_mesh,
};
use planish_model::{Model, Progress};
use planish_tessellate::{Options, tessellate};

use crate::Target;

const LIGHTWEIGHT: [&str; 3] = [
    include_str!("../../tests/formats/lightweight-1.ron"),
    include_str!("../../tests/formats/lightweight-1.lwm"),
    include_str!("../../tests/formats/saved-by-0.1/source.ron"),
];

const SHAPES: [&str; 5] = [
    "Box(size: (3., 2., 1.))",
    "Cylinder(radius: 2., height: 5.)",
    "Cone(radius: 2., height: 5.)",
    "Sphere(radius: 2.)",
    "Surface(degrees: (2, 1), u_knots: [0., 0., 0., 1., 1., 1.], v_knots: [0., 0., 1., 1.], \
     points: [[(0., 0., 0.), (0., 4., 0.)], [(2., 0., 2.), (2., 4., 1.)], [(4., 0., 0.), (4., 4., 0.)]], \
     weights: [[1., 1.], [0.7, 0.7], [1., 1.]])",
];

const OBJ: &str = "# units: inches\nmtllib input\no Lid\nv 0. 0. 0. 1. 0. 0.\nv 4. 0. 0. 1. 0. 0.\nv 4. 3. 0. 0. 1. 0.\n\
    v 2. 1. 0.\nv 0. 3. 0.\nvt 0. 1.\nvn 0. 0. 1.\n#MRGB ffff3300\nusemtl red\ns 1\nf 1/1/1 2/1/1 3//1 \\\n -2 -1\ng rim\nl 1 2 3\np 1\n";

const MATERIALS: &str =
    "newmtl red\nKd 1. 0.2 0.\nd -halo 0.5\nTr 0.3\nmap_Kd -s 1 1 1 -clamp on a b.png\nnewmtl grey\nKd 0.5\n";

const STL: &str = "solid a\ncolor 1. 0. 0.\nfacet normal 0. 0. 1.\nouter loop\nvertex 0. 0. 0.\nvertex 1. 0. 0.\n\
    vertex 1. 1. 0.\nvertex 0. 1. 0.\nendloop\nendfacet\nendsolid a\n";

const PLY: &str = "ply\nformat ascii 1.0\ncomment TextureFile a.png\nelement vertex 4\nproperty float x\nproperty float y\n\
    property float z\nproperty ushort red\nproperty ushort green\nproperty ushort blue\nelement face 1\n\
    property list uchar int vertex_indices\nproperty list uchar float texcoord\nproperty int material_index\n\
    element tristrips 1\nproperty list int int vertex_indices\nelement edge 1\nproperty int vertex1\nproperty int vertex2\n\
    element material 1\nproperty uint rgba\nend_header\n0. 0. 0. 9 0 0\n1. 0. 0. 9 0 0\n1. 1. 0. 0 300 0\n0. 1. 1. 0 0 9\n\
    3 0 1 2 6 0. 0. 1. 0. 1. 1. 0\n8 0 2 3 1 -1 0 3 1\n0 3\n65280\n";

const TABLES: [&str; 5] = [
    "Scan 4\nid,x (in),y [mm],z,unit\n1,1.5,2.,3.,mm\n2,4.,5.,6.,mm\n4,7.,8.,9.,mm\nTotal,12.5,15.,18.\nEND\n",
    "# Units: feet\n3\n1.250,5;2;3\n4;5,5;6\n7;8;9\n",
    "# x (m) y (m)\n0. 0.\n1. 2.\n2. 3.\n3. 2.\n6. 7.\n",
    "n\tx\ty\tz\n\tcm\tcm\tcm\nP1\t\"1,5\"\t2in\t3\nP2\t4\t5\t6\n",
    ",0,1,2\n0,1.,2.,3.\n1,4.,5.,6.\n2,7.,8.,9.\n",
];

fn model(text: &str) -> io::Result<Model> {
    read_bytes(text.as_bytes(), "seed", &ReadOptions::default(), &Progress::default())
        .map_err(io::Error::other)
}

/// Two copies of a shape, one of them red, as RON.
fn pair_of(shape: &str) -> String {
    format!(
        "Model(version: 1, nodes: [\n(name: \"Pair\", children: [\n(node: \"One\"),\n\
         (node: \"One\", place: (at: (9., 0., 0.)), colours: [(colour: \"#ff0000\")]),\n]),\n\
         (name: \"One\", bodies: [(primitives: [(shape: {shape})])]),\n])\n"
    )
}

/// Some models in each format of exact shapes that is both written and read, as that is written by default.
fn exact(texts: &[String]) -> io::Result<Vec<Vec<u8>>> {
    let mut seeds = Vec::new();
    for format in Format::all().filter(|format| format.holds() == Holds::Exact && format.is_read()) {
        let Some(variant) = ModelFormat::all().find(|variant| variant.format().name() == format.name())
        else {
            continue;
        };
        for text in texts {
            let encoded =
                encode(&model(text)?, variant, &Inputs::new(Path::new("seed")), &Progress::default());
            seeds.push(encoded.map_err(io::Error::other)?.text().into());
        }
    }
    Ok(seeds)
}

/// A block in each format that is both written and read, and a polygon of many corners.
fn meshes(scratch: &Path) -> io::Result<Vec<Vec<u8>>> {
    let (model, progress) = (model(&pair_of(SHAPES[0]))?, Progress::default());
    let mesh = tessellate(&model, &Options::for_model(&model), &progress).map_err(io::Error::other)?;
    let written = MeshFormat::all().filter(|format| format.is_read()).map(|format| {
        write_mesh(scratch, format, &model, &mesh, &progress).map_err(io::Error::other)?;
        std::fs::read(scratch)
    });
    let saw: String = (0..40).map(|tooth| format!("v {tooth}. {}. 0.\n", 1 + tooth % 2)).collect();
    let corners: String = (1..=42).map(|corner| format!(" {corner}")).collect();
    let saw = format!("{saw}v 39. 0. 0.\nv 0. 0. 0.\nf{corners}\n");
    written.chain([OBJ, STL, PLY, &saw].map(|text| Ok(text.into()))).collect()
}

impl Target {
    /// Sound inputs. `scratch` is a file that may be written.
    pub fn seeds(self, scratch: &Path) -> io::Result<Vec<Vec<u8>>> {
        let texts = |texts: &[&str]| Ok(texts.iter().map(|&text| text.into()).collect());
        let pairs = SHAPES.map(pair_of);
        match self {
            Self::Step | Self::Records => exact(&pairs),
            Self::Model => {
                let others = [LIGHTWEIGHT[2], OBJ, PLY].into_iter().chain(pairs.iter().map(String::as_str));
                Ok(Self::Step.seeds(scratch)?.into_iter().chain(others.map(Vec::from)).collect())
            }
            Self::Lightweight => texts(&[&LIGHTWEIGHT[..], &pairs.each_ref().map(String::as_str)].concat()),
            Self::Mesh => meshes(scratch),
            Self::Materials => texts(&[MATERIALS]),
            Self::Points => texts(&[&TABLES[..], &[PLY]].concat()),
            Self::Profile => texts(&[include_str!("../../tests/formats/profile-1.ron")]),
        }
    }
}

pub(crate) fn obj_with_materials() -> &'static [u8] {
    OBJ.as_bytes()
}
