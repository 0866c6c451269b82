//! Exact bodies as the items of a representation.

use std::borrow::Cow;
use std::f64::consts::PI;
use std::fmt::Display;
use std::sync::Arc;

use glam::DVec2;
use planish_kernel::{Projector, Span, Surface};
use planish_model::{Body, Brep, Face, Loop, Shape, Shell, ShellKind, SourceId as Id};

use super::{Writer, fit};
use crate::part21::write::{Text, flag, list};

/// The sorts of item that the protocols keep in separate representations.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sort {
    Solid,
    Sheet,
    Surfaces,
    Wires,
    Triangles,
    Facets,
}

impl Sort {
    pub(super) fn representation(self) -> &'static str {
        match self {
            Self::Solid => "ADVANCED_BREP_SHAPE_REPRESENTATION",
            Self::Sheet => "MANIFOLD_SURFACE_SHAPE_REPRESENTATION",
            Self::Surfaces => "GEOMETRICALLY_BOUNDED_SURFACE_SHAPE_REPRESENTATION",
            Self::Wires => "GEOMETRICALLY_BOUNDED_WIREFRAME_SHAPE_REPRESENTATION",
            Self::Triangles => "TESSELLATED_SHAPE_REPRESENTATION",
            Self::Facets => "FACETED_BREP_SHAPE_REPRESENTATION",
        }
    }
}

/// The records of one body.
#[derive(Clone, Default)]
pub(super) struct Written {
    /// More than one where the body has several lumps, or wires beside its faces.
    pub(super) items: Vec<(Id, Sort)>,
    /// By index of face.
    pub(super) faces: Vec<Vec<Id>>,
    /// Each wire's index among the edges, and its curve.
    pub(super) wires: Vec<(usize, Id)>,
}

/// The records of a body's vertices and edges, as far as they are written.
struct Topology<'a> {
    brep: &'a Brep,
    vertices: Vec<Option<Id>>,
    edges: Vec<Option<Id>>,
}

impl Writer<'_> {
    pub(super) fn body(&mut self, body: &Body) -> Written {
        let mut written = Written { faces: vec![Vec::new(); body.shape.face_count()], ..Written::default() };
        match &*body.shape {
            Shape::Brep(brep) => self.brep(body, brep, &mut written),
            Shape::Faceted(faceted) => self.faceted(body, faceted, &mut written),
        }
        if !written.wires.is_empty() {
            let curves = list(written.wires.iter().map(|wire| wire.1));
            let set = self.named(body.id, format_args!("GEOMETRIC_CURVE_SET({},{curves})", Text(&body.name)));
            written.items.push((set, Sort::Wires));
        }
        self.tally.split_bodies += usize::from(written.items.len() > 1);
        written
    }

    /// Adds a record that had an id in the model's file: under that id, where records that are kept need it.
    pub(super) fn named(&mut self, id: Id, record: impl Display) -> Id {
        let written = if self.in_place && self.keeper.as_mut().is_some_and(|keeper| keeper.take_over(id)) {
            self.out.add_as(id, record)
        } else {
            self.out.add(record)
        };
        if let Some(renamed) = &mut self.renamed {
            renamed.entry(id).or_insert(written);
        }
        written
    }

    fn brep(&mut self, body: &Body, brep: &Brep, written: &mut Written) {
        let name = Text(&body.name);
        let mut topology =
            Topology { brep, vertices: vec![None; brep.vertices.len()], edges: vec![None; brep.edges.len()] };
        let (mut sheets, mut surfaces) = (Vec::new(), Vec::new());
        for lump in brep.shells.chunk_by(|_, next| next.kind == ShellKind::Void) {
            let mut lump = lump.iter().filter(|shell| !shell.faces.is_empty()).peekable();
            if let Some(outer) = lump.next_if(|shell| shell.kind == ShellKind::Outer) {
                let outer = self.shell(outer, &mut topology, written);
                let voids = Vec::from_iter(lump.map(|void| self.shell(void, &mut topology, written)));
                let solid = match voids.is_empty() {
                    true => self.named(body.id, format_args!("MANIFOLD_SOLID_BREP({name},{outer})")),
                    false => {
                        self.named(body.id, format_args!("BREP_WITH_VOIDS({name},{outer},{})", list(&voids)))
                    }
                };
                written.items.push((solid, Sort::Solid));
                continue;
            }
            for shell in lump {
                if brep.faces[shell.faces.clone()].iter().all(|face| face.loops.is_empty()) {
                    for index in shell.faces.clone() {
                        surfaces.push(self.bare_face(brep, &brep.faces[index], shell.reversed));
                        written.faces[index].extend(surfaces.last());
                    }
                } else {
                    let sheet = Shell { kind: ShellKind::Sheet, ..shell.clone() };
                    let id = if shell.id == body.id { Id::default() } else { shell.id };
                    sheets.push(self.shell(&Shell { id, ..sheet }, &mut topology, written));
                }
            }
        }
        for (entity, members, sort) in
            [("SHELL_BASED_SURFACE_MODEL", sheets, Sort::Sheet), ("GEOMETRIC_SET", surfaces, Sort::Surfaces)]
        {
            if !members.is_empty() {
                let item = self.named(body.id, format_args!("{entity}({name},{})", list(&members)));
                written.items.push((item, sort));
            }
        }
        for index in brep.wires() {
            let edge = &brep.edges[index];
            written.wires.push((index, self.stretch(&edge.curve, brep.edge_span(edge))));
        }
    }

    /// Only a void may be turned round by its shell, so other shells have their faces turned.
    fn shell(&mut self, shell: &Shell, topology: &mut Topology, written: &mut Written) -> Id {
        let mut faces = Vec::with_capacity(shell.faces.len());
        for index in shell.faces.clone() {
            let turned = shell.reversed && shell.kind != ShellKind::Void;
            faces.push(self.face(&topology.brep.faces[index], turned, topology));
            written.faces[index].extend(faces.last());
        }
        let entity = if shell.kind == ShellKind::Sheet { "OPEN_SHELL" } else { "CLOSED_SHELL" };
        let id = self.named(shell.id, format_args!("{entity}('',{})", list(&faces)));
        match shell.kind {
            ShellKind::Void => {
                self.out.add(format_args!("ORIENTED_CLOSED_SHELL('',*,{id},{})", flag(!shell.reversed)))
            }
            _ => id,
        }
    }

    /// A face with no edges, as a bounded surface.
    fn bare_face(&mut self, brep: &Brep, face: &Face, turned: bool) -> Id {
        let face = self.with_proper_torus(brep, face);
        let same_sense = face.same_sense != turned;
        let whole = face.surface.ranges().map(|range| Span { start: range.min, end: range.max });
        match face.window {
            None if same_sense => self.surface(&face.surface),
            window => self.rectangle(&face.surface, window.unwrap_or(whole), same_sense),
        }
    }

    /// The face on a torus whose radii are positive, as the standard wants. Notes which sheet it lies on.
    fn with_proper_torus<'f>(&mut self, brep: &Brep, face: &'f Face) -> Cow<'f, Face> {
        self.on_inner_sheet = false;
        let Surface::Torus { frame, major, minor } = *face.surface else { return Cow::Borrowed(face) };
        if major >= minor {
            return Cow::Borrowed(face);
        }
        let coedges = face.loops.iter().flat_map(|bound| &bound.coedges);
        let edges = coedges.map(|coedge| &brep.edges[coedge.edge as usize]);
        let middle = face.window.map(|window| face.surface.point(window.map(|span| span.at(0.5)).into()));
        let near =
            Vec::from_iter(edges.map(|edge| edge.curve.point(brep.edge_span(edge).at(0.5))).chain(middle));
        let mut proper =
            Face { surface: Arc::new(Surface::Torus { frame, major: major.abs(), minor }), ..face.clone() };
        let crosses_axis = major.abs() < minor;
        if near.is_empty() && crosses_axis {
            // With nothing to say where it is, the model keeps a whole inner sheet by a negative radius.
            self.on_inner_sheet = major < 0.0;
            return Cow::Owned(proper);
        }
        let sheet = Projector::new(&proper.surface, &near, fit::TOLERANCE_MM).domain().ranges[1];
        self.on_inner_sheet = crosses_axis && sheet.min > 0.0;
        if major < 0.0 {
            // The point at (u, v) is now at (u + π, π − v).
            proper.same_sense = !face.same_sense;
            proper.window = face.window.map(|[u, v]| {
                [Span { start: u.start + PI, end: u.end + PI }, Span { start: PI - v.end, end: PI - v.start }]
            });
        }
        Cow::Owned(proper)
    }

    fn face(&mut self, face: &Face, turned: bool, topology: &mut Topology) -> Id {
        let (given, face) = (face, self.with_proper_torus(topology.brep, face));
        let mut bounds: Vec<Id> =
            face.loops.iter().map(|bound| self.bound(bound, turned, topology)).collect();
        let surface = match face.window {
            Some(window) => self.rectangle(&face.surface, window, true),
            None => self.surface(&face.surface),
        };
        // A face must have a bound, and a vertex is all that a whole ball or ring needs.
        let whole = matches!(*face.surface, Surface::Sphere { .. } | Surface::Torus { .. });
        if bounds.is_empty() && face.window.is_none() && whole {
            let point = self.point(given.surface.point(DVec2::new(0.0, given.surface.ranges()[1].min)));
            let vertex = self.out.add(format_args!("VERTEX_POINT('',{point})"));
            let path = self.out.add(format_args!("VERTEX_LOOP('',{vertex})"));
            bounds.push(self.out.add(format_args!("FACE_BOUND('',{path},.T.)")));
        }
        let sense = flag(face.same_sense != turned);
        self.named(face.id, format_args!("ADVANCED_FACE('',{},{surface},{sense})", list(&bounds)))
    }

    fn bound(&mut self, bound: &Loop, turned: bool, topology: &mut Topology) -> Id {
        let path = if let Some(vertex) = bound.vertex {
            let vertex = self.vertex(vertex, topology);
            self.named(bound.id, format_args!("VERTEX_LOOP('',{vertex})"))
        } else {
            let uses = Vec::from_iter(bound.coedges.iter().map(|coedge| {
                let edge = self.edge(coedge.edge, topology);
                self.out.add(format_args!("ORIENTED_EDGE('',*,*,{edge},{})", flag(coedge.forward)))
            }));
            self.named(bound.id, format_args!("EDGE_LOOP('',{})", list(&uses)))
        };
        let entity = if bound.outer { "FACE_OUTER_BOUND" } else { "FACE_BOUND" };
        self.out.add(format_args!("{entity}('',{path},{})", flag(bound.reversed == turned)))
    }

    fn edge(&mut self, index: u32, topology: &mut Topology) -> Id {
        if let Some(id) = topology.edges[index as usize] {
            return id;
        }
        let edge = &topology.brep.edges[index as usize];
        let [from, to] = edge.vertices.map(|vertex| self.vertex(vertex, topology));
        let (curve, same_sense) = self.edge_curve(topology.brep, edge);
        let id = self.named(edge.id, format_args!("EDGE_CURVE('',{from},{to},{curve},{})", flag(same_sense)));
        *topology.edges[index as usize].insert(id)
    }

    fn vertex(&mut self, index: u32, topology: &mut Topology) -> Id {
        let vertex = topology.brep.vertices[index as usize];
        *topology.vertices[index as usize].get_or_insert_with(|| {
            let point = self.point(vertex.point);
            self.named(vertex.id, format_args!("VERTEX_POINT('',{point})"))
        })
    }
}
