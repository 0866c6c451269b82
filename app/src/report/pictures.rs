//! Close-ups of findings.

use std::sync::Arc;

use glam::{DAffine3, DVec3, uvec2};
use planish_check::{Code, Finding, Level};
use planish_model::{Bounds, Colour, EdgeMesh, Model, Node, Occurrence, Progress, ShapeMesh, Style};
use planish_render::{Camera, Element, Gpu, Instance, Item, Renderer, Scene, View};
use planish_tessellate::{Options, tessellate_shape};

/// How many findings of a file get a picture.
const PICTURES: usize = 6;

pub(crate) struct Picture {
    /// An index among the findings.
    pub(crate) finding: usize,
    pub(crate) png: Vec<u8>,
}

/// What draws pictures, where there is a graphics driver.
pub(crate) struct Studio(Renderer);

/// The pieces that a finding blames: those of the first one's kind. The others only say where it is.
pub(crate) fn culprits(pieces: &[Element]) -> impl Iterator<Item = Element> {
    let kind = pieces.first().map(std::mem::discriminant);
    pieces.iter().copied().take_while(move |piece| Some(std::mem::discriminant(piece)) == kind)
}

/// How to look at a place on some pieces of a body: the radius to show round it, and from where.
pub(crate) fn close_up(mesh: &ShapeMesh, placement: DAffine3, pieces: &[Element], at: DVec3) -> (f64, DVec3) {
    let local = placement.inverse().transform_point3(at);
    let size = mesh.bounds().transformed(&placement).diagonal();
    let points = culprits(pieces).flat_map(|piece| match piece {
        Element::Face(face) => mesh.faces.get(face).map_or(&[][..], |face| &face.positions),
        Element::Edge(edge) => mesh.edges.get(edge).map_or(&[][..], |edge| &edge.points),
        _ => &[],
    });
    let reach = points.map(|&point| placement.transform_point3(point).distance(at)).fold(0.0, f64::max);
    let is_whole = pieces.first() == Some(&Element::Body);
    let radius = if is_whole { 0.7 * size } else { (1.2 * reach).clamp(0.08 * size, size) };
    // From where the faces nearby look, and a little aslant, so that depth shows.
    let near = mesh.faces.iter().filter_map(|face| {
        let distances = face.positions.iter().map(|point| point.distance(local));
        let nearest = distances.zip(&face.normals).min_by(|a, b| a.0.total_cmp(&b.0))?;
        let bounds = Bounds::of(face.positions.iter().copied());
        let apart = local.distance(local.clamp(bounds.min, bounds.max));
        Some(nearest.1.as_dvec3() / (apart + 0.1 * nearest.0 + 1e-3 * size).powi(2))
    });
    let outwards = (placement.matrix3 * near.sum::<DVec3>()).normalize_or_zero();
    (radius.max(1e-3), (outwards + DVec3::new(0.3, -0.4, 0.35)).normalize())
}

impl Studio {
    pub(crate) fn new() -> Result<Self, planish_render::Error> {
        Ok(Self(Renderer::new(Gpu::without_display()?)))
    }

    /// Of the worst findings that have a place, with at most two of a code. The place is in the middle.
    pub(crate) fn pictures(
        &mut self,
        model: &Model,
        findings: &[Finding],
        progress: &Progress,
    ) -> Result<Vec<Picture>, String> {
        let (placed, mut pictures) = (model.placed_bodies(), Vec::<Picture>::new());
        for (index, finding) in findings.iter().enumerate().filter(|(_, finding)| finding.level > Level::Info)
        {
            let alike =
                pictures.iter().filter(|picture| findings[picture.finding].code == finding.code).count();
            let (Some(site), Some(at), true) =
                (&finding.site, finding.at, alike < 2 && pictures.len() < PICTURES)
            else {
                continue;
            };
            let body = &placed[site.body];
            let part = Node { bodies: vec![body.body.clone()], ..Node::default() };
            let part = Model { roots: vec![Occurrence::of(part)], ..Model::default() };
            let mesh = tessellate_shape(&body.body.shape, &Options::for_model(&part), progress)
                .map_err(|error| error.to_string())?;
            // Surface that only the source has is blamed on the whole body, but is at one place.
            let is_local = finding.code == Code::Shape && site.pieces.first() == Some(&Element::Body);
            let (radius, towards_eye) =
                close_up(&mesh, body.placement, if is_local { &[] } else { &site.pieces }, at);

            let (mut lines, mut faces) = (ShapeMesh::default(), Vec::new());
            for piece in culprits(&site.pieces) {
                match piece {
                    Element::Face(face) => faces.push(Item { instance: 0, element: Element::Face(face) }),
                    Element::Edge(edge) => {
                        lines.edges.push(EdgeMesh { wire: true, seam: false, ..mesh.edges[edge].clone() })
                    }
                    _ => {}
                }
            }
            let mut lines = Instance::new(Arc::new(lines), body.placement);
            lines.style = Arc::new(Style::of(Colour::opaque(0.9, 0.1, 0.1)));
            let scene = Scene::new(vec![Instance::new(mesh, body.placement), lines]);
            let mut camera = Camera::new(uvec2(520, 390));
            camera.look_from_direction(towards_eye);
            camera.fit(|direction| at.dot(direction) + radius * direction.length());
            let mut view = View::new(camera);
            (view.selected, view.look.line_width_px) = (faces.into(), 1.5);
            let image = self.0.draw(&scene, &view).and_then(|_| self.0.read_image());
            let image = image.map_err(|error| error.to_string())?;
            let mut png = Vec::new();
            crate::picture::encode_png(&image, &mut png).map_err(|error| error.to_string())?;
            pictures.push(Picture { finding: index, png });
        }
        Ok(pictures)
    }
}
