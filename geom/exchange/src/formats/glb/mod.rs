//! Binary glTF 2.0. The model's z becomes y, and millimetres become metres.

use std::collections::BTreeMap;
use std::io::{self, Write};

use glam::{DAffine3, DMat3, DMat4, DVec3, Vec3};
use gltf_json::accessor::{ComponentType, GenericComponentType, Type};
use gltf_json::buffer::{Target, View};
use gltf_json::material::{AlphaMode, PbrBaseColorFactor, PbrMetallicRoughness, StrengthFactor};
use gltf_json::mesh::{Mode, Primitive, Semantic};
use gltf_json::validation::Checked::Valid;
use gltf_json::{Accessor, Buffer, Index, Material, Mesh, Node, Root, Scene};
use planish_model::{Colour, Occurrence, Progress};
use rustc_hash::FxHashMap;

use crate::mesh::write::{Appearance, Export, Instance, step};

const Y_UP: DMat3 = DMat3::from_cols(DVec3::X, DVec3::NEG_Z, DVec3::Y);
const METRES_PER_MM: f64 = 1e-3;

#[derive(Default)]
struct Builder {
    root: Root,
    binary: Vec<u8>,
    meshes: FxHashMap<Appearance, Option<Index<Mesh>>>,
    /// By colour, and whether it has two sides.
    materials: FxHashMap<([u8; 4], bool), Index<Material>>,
    /// By mesh and faces, so that copies in other colours share their triangles.
    primitives: FxHashMap<(usize, Vec<usize>), Primitive>,
}

pub(super) fn write(out: &mut dyn Write, export: &Export) -> io::Result<u64> {
    let Export { model, bodies, progress, .. } = *export;
    let (mut builder, mut bodies) = (Builder::default(), bodies.iter());
    let nodes = model.roots.iter().map(|root| builder.node(root, &mut bodies, progress));
    let nodes = nodes.collect::<io::Result<_>>()?;
    let Builder { mut root, binary, .. } = builder;
    root.asset.generator = Some("Planish".into());
    root.scene = Some(root.push(Scene { nodes, name: None, extensions: None, extras: Default::default() }));
    let byte_length = binary.len().into();
    root.push(Buffer { byte_length, name: None, uri: None, extensions: None, extras: Default::default() });
    let mut json = root.to_vec()?;
    json.resize(json.len().next_multiple_of(4), b' ');
    let length = u32::try_from(28 + json.len() + binary.len())
        .map_err(|_| io::Error::other("a GLB file cannot pass 4 GB; choose a larger tolerance"))?;
    out.write_all([*b"glTF", 2u32.to_le_bytes(), length.to_le_bytes()].as_flattened())?;
    for (kind, chunk) in [(*b"JSON", json), (*b"BIN\0", binary)] {
        out.write_all([(chunk.len() as u32).to_le_bytes(), kind].as_flattened())?;
        out.write_all(&chunk)?;
    }
    Ok(export.triangles)
}

fn named(name: &str) -> Option<String> {
    (!name.is_empty()).then(|| name.into())
}

fn in_metres(point: DVec3) -> Vec3 {
    (Y_UP * point * METRES_PER_MM).as_vec3()
}

impl Builder {
    /// `bodies` comes in the order of this walk: a node's own, then its children's.
    fn node(
        &mut self,
        occurrence: &Occurrence,
        bodies: &mut std::slice::Iter<Instance>,
        progress: &Progress,
    ) -> io::Result<Index<Node>> {
        let DAffine3 { matrix3, translation } = occurrence.placement;
        let placement = DAffine3 {
            matrix3: Y_UP * matrix3 * Y_UP.transpose(),
            translation: Y_UP * translation * METRES_PER_MM,
        };
        let matrix =
            (placement != DAffine3::IDENTITY).then(|| DMat4::from(placement).as_mat4().to_cols_array());
        let (mut mesh, mut children) = (None, Vec::new());
        for body in bodies.by_ref().take(occurrence.node.bodies.len()) {
            let of_body = self.mesh(body);
            if occurrence.node.bodies.len() == 1 {
                mesh = of_body;
            } else {
                let name = named(body.name);
                children.push(self.root.push(Node { name, mesh: of_body, ..Node::default() }));
            }
            step(progress)?;
        }
        for child in &occurrence.node.children {
            children.push(self.node(child, bodies, progress)?);
        }
        let children = (!children.is_empty()).then_some(children);
        let name = named(occurrence.label());
        Ok(self.root.push(Node { name, matrix, mesh, children, ..Node::default() }))
    }

    fn mesh(&mut self, body: &Instance) -> Option<Index<Mesh>> {
        let appearance = body.appearance();
        if let Some(&mesh) = self.meshes.get(&appearance) {
            return mesh;
        }
        let mut by_colour = BTreeMap::<_, Vec<usize>>::new();
        for face in (0..body.mesh.faces.len()).filter(|&face| !body.mesh.faces[face].triangles.is_empty()) {
            by_colour.entry(body.colour(face).to_bytes()).or_default().push(face);
        }
        let mut primitives = Vec::new();
        for faces in by_colour.into_values() {
            let material = Some(self.material(body.colour(faces[0]), !body.solid));
            primitives.push(Primitive { material, ..self.triangles(body, faces) });
        }
        primitives.extend(self.wires(body));
        let name = named(body.name);
        let mesh = Mesh { name, primitives, weights: None, extensions: None, extras: Default::default() };
        let mesh = (!mesh.primitives.is_empty()).then(|| self.root.push(mesh));
        self.meshes.insert(appearance, mesh);
        mesh
    }

    fn triangles(&mut self, body: &Instance, faces: Vec<usize>) -> Primitive {
        let key = (body.mesh_key(), faces);
        if let Some(primitive) = self.primitives.get(&key) {
            return primitive.clone();
        }
        let (mut positions, mut normals, mut corners) = (Vec::new(), Vec::new(), Vec::new());
        for face in key.1.iter().map(|&face| &body.mesh.faces[face]) {
            corners
                .extend(face.triangles.as_flattened().iter().map(|corner| corner + positions.len() as u32));
            positions.extend(face.positions.iter().map(|&position| in_metres(position)));
            normals
                .extend(face.normals.iter().map(|&normal| (Y_UP.as_mat3() * normal).normalize_or(Vec3::Y)));
        }
        let mut primitive = self.primitive(&positions, Mode::Triangles);
        if normals.len() == positions.len() {
            primitive.attributes.insert(Valid(Semantic::Normals), self.vectors(&normals));
        }
        let start = self.binary.len();
        self.binary.extend(corners.iter().flat_map(|corner| corner.to_le_bytes()));
        primitive.indices = Some(self.accessor(start, corners.len(), ComponentType::U32, Type::Scalar));
        self.primitives.insert(key, primitive.clone());
        primitive
    }

    fn wires(&mut self, body: &Instance) -> Option<Primitive> {
        let wires = body.mesh.edges.iter().filter(|edge| edge.wire);
        let ends: Vec<Vec3> =
            wires.flat_map(|edge| edge.points.windows(2)).flatten().map(|&p| in_metres(p)).collect();
        (!ends.is_empty()).then(|| Primitive {
            material: body.style.colour.map(|colour| self.material(colour, true)),
            ..self.primitive(&ends, Mode::Lines)
        })
    }

    fn primitive(&mut self, positions: &[Vec3], mode: Mode) -> Primitive {
        let accessor = self.vectors(positions);
        let bound = |pick: fn(Vec3, Vec3) -> Vec3| {
            positions.iter().copied().reduce(pick).map(|v| v.to_array()[..].into())
        };
        let described = &mut self.root.accessors[accessor.value()];
        (described.min, described.max) = (bound(Vec3::min), bound(Vec3::max));
        Primitive {
            attributes: [(Valid(Semantic::Positions), accessor)].into(),
            mode: Valid(mode),
            indices: None,
            material: None,
            targets: None,
            extensions: None,
            extras: Default::default(),
        }
    }

    fn vectors(&mut self, vectors: &[Vec3]) -> Index<Accessor> {
        let start = self.binary.len();
        for vector in vectors {
            self.binary.extend_from_slice(vector.to_array().map(f32::to_le_bytes).as_flattened());
        }
        self.accessor(start, vectors.len(), ComponentType::F32, Type::Vec3)
    }

    /// Describes the binary data from `start` to its end.
    fn accessor(
        &mut self,
        start: usize,
        count: usize,
        component: ComponentType,
        shape: Type,
    ) -> Index<Accessor> {
        let target = if shape == Type::Scalar { Target::ElementArrayBuffer } else { Target::ArrayBuffer };
        let view = self.root.push(View {
            buffer: Index::new(0),
            byte_offset: Some(start.into()),
            byte_length: (self.binary.len() - start).into(),
            target: Some(Valid(target)),
            byte_stride: None,
            name: None,
            extensions: None,
            extras: Default::default(),
        });
        self.root.push(Accessor {
            buffer_view: Some(view),
            count: count.into(),
            component_type: Valid(GenericComponentType(component)),
            type_: Valid(shape),
            normalized: false,
            byte_offset: None,
            min: None,
            max: None,
            sparse: None,
            name: None,
            extensions: None,
            extras: Default::default(),
        })
    }

    fn material(&mut self, colour: Colour, double_sided: bool) -> Index<Material> {
        *self.materials.entry((colour.to_bytes(), double_sided)).or_insert_with(|| {
            self.root.push(Material {
                name: Some(format!("#{:06X}", u32::from_be_bytes(colour.to_bytes()) >> 8)),
                alpha_mode: Valid(if colour.alpha < 1.0 { AlphaMode::Blend } else { AlphaMode::Opaque }),
                double_sided,
                pbr_metallic_roughness: PbrMetallicRoughness {
                    base_color_factor: PbrBaseColorFactor(colour.to_linear()),
                    metallic_factor: StrengthFactor(0.0),
                    roughness_factor: StrengthFactor(0.5),
                    ..PbrMetallicRoughness::default()
                },
                ..Material::default()
            })
        })
    }
}
