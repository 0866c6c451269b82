//! A tree of parts and assemblies as AP214 text, in millimetres.
//!
//! It writes solids of lines, circles, ellipses, analytic surfaces and polynomial B-splines, with names, rigid placements and
//! the colours of bodies and faces. Anything else is an error.

use std::collections::HashMap;
use std::fmt::{self, Display, Write};
use std::sync::Arc;

use glam::{DAffine3, DVec3};
use planish_kernel::{Curve, Frame, Knots, Surface};
use planish_model::{Body, Brep, Colour, Face, Node, Occurrence, Shape, ShellKind};

/// What could not be written.
type Written<T> = Result<T, &'static str>;

#[derive(Clone, Copy, Default)]
struct Id(usize);

impl Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.0)
    }
}

/// The records by which an occurrence names a product.
#[derive(Clone, Copy)]
struct Product {
    definition: Id,
    shape: Id,
}

#[derive(Default)]
struct Writer {
    data: String,
    count: usize,
    shared: HashMap<String, Id>,
    products: HashMap<*const Node, Product>,
    styled_items: Vec<Id>,
}

/// The whole file. It has no date, so the same model always gives the same text.
pub(crate) fn write(file_name: &str, root: &Node) -> Written<String> {
    let mut writer = Writer::default();
    let application = writer.application();
    writer.add(format!(
        "APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2001,{application})"
    ));
    writer.product(root)?;
    if !writer.styled_items.is_empty() {
        let (items, context) = (list(&writer.styled_items), writer.context("colours"));
        writer.add(format!("MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',{items},{context})"));
    }
    Ok(format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(({}),'2;1');\nFILE_NAME({},'',(''),(''),'Planish','Planish','');\n\
         FILE_SCHEMA(('AUTOMOTIVE_DESIGN {{ 1 0 10303 214 1 1 1 1 }}'));\nENDSEC;\nDATA;\n{}ENDSEC;\nEND-ISO-10303-21;\n",
        string(&root.name),
        string(file_name),
        writer.data,
    ))
}

fn list<T: Display>(values: impl IntoIterator<Item = T>) -> String {
    format!("({})", values.into_iter().map(|value| value.to_string()).collect::<Vec<_>>().join(","))
}

/// A number to twelve places, with the point that the standard requires.
fn real(value: f64) -> String {
    let text = format!("{value:.12}");
    let text = text.trim_end_matches('0');
    if text == "-0." { "0.".into() } else { text.into() }
}

fn flag(value: bool) -> &'static str {
    if value { ".T." } else { ".F." }
}

fn string(text: &str) -> String {
    let escaped = text.chars().map(|character| match character {
        '\'' | '\\' => format!("{character}{character}"),
        ' '..='~' => character.into(),
        ..='\u{ffff}' => format!("\\X2\\{:04X}\\X0\\", u32::from(character)),
        _ => format!("\\X4\\{:08X}\\X0\\", u32::from(character)),
    });
    format!("'{}'", escaped.collect::<String>())
}

/// The multiplicities and the distinct values.
fn knot_lists(knots: &Knots) -> (String, String) {
    let runs = || knots.values().chunk_by(|a, b| a == b);
    (list(runs().map(<[f64]>::len)), list(runs().map(|run| real(run[0]))))
}

impl Writer {
    fn add(&mut self, record: String) -> Id {
        self.count += 1;
        _ = writeln!(self.data, "#{}={record};", self.count);
        Id(self.count)
    }

    /// Adds a record that has no identity beyond its text, unless it is there already.
    fn share(&mut self, record: String) -> Id {
        if let Some(&id) = self.shared.get(&record) {
            return id;
        }
        let id = self.add(record.clone());
        self.shared.insert(record, id);
        id
    }

    fn application(&mut self) -> Id {
        self.share("APPLICATION_CONTEXT('core data for automotive mechanical design processes')".into())
    }

    /// A new system of coordinates.
    fn context(&mut self, name: &str) -> Id {
        let length = self.share("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))".into());
        let angle = self.share("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))".into());
        let solid_angle = self.share("(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())".into());
        let accuracy = self.share(format!(
            "UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(1.E-6),{length},'distance_accuracy_value','')"
        ));
        self.add(format!(
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({accuracy}))\
             GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle},{solid_angle}))REPRESENTATION_CONTEXT({},'3D'))",
            string(name)
        ))
    }

    fn product(&mut self, node: &Node) -> Written<Product> {
        if let Some(&product) = self.products.get(&std::ptr::from_ref(node)) {
            return Ok(product);
        }
        let (name, application) = (string(&node.name), self.application());
        let discipline = self.share(format!("PRODUCT_CONTEXT('',{application},'mechanical')"));
        let stage =
            self.share(format!("PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')"));
        let product = self.add(format!("PRODUCT({name},{name},'',({discipline}))"));
        self.add(format!("PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))"));
        let version = self.add(format!("PRODUCT_DEFINITION_FORMATION('','',{product})"));
        let definition = self.add(format!("PRODUCT_DEFINITION('design','',{version},{stage})"));

        let mut items = vec![self.placement(DAffine3::IDENTITY)?];
        for child in &node.children {
            items.push(self.placement(child.placement)?);
        }
        let targets = items[1..].to_vec();
        for body in &node.bodies {
            items.push(self.body(body)?);
        }
        items.sort_by_key(|id| id.0);
        items.dedup_by_key(|id| id.0);
        let entity = if node.bodies.is_empty() {
            "SHAPE_REPRESENTATION"
        } else {
            "ADVANCED_BREP_SHAPE_REPRESENTATION"
        };
        let context = self.context(&node.name);
        let shape = self.add(format!("{entity}({name},{},{context})", list(items)));
        let property = self.add(format!("PRODUCT_DEFINITION_SHAPE('','',{definition})"));
        self.add(format!("SHAPE_DEFINITION_REPRESENTATION({property},{shape})"));

        let product = Product { definition, shape };
        for (child, target) in node.children.iter().zip(targets) {
            self.occurrence(product, child, target)?;
        }
        self.products.insert(node, product);
        Ok(product)
    }

    fn occurrence(&mut self, parent: Product, occurrence: &Occurrence, target: Id) -> Written<()> {
        let (child, origin) =
            (self.product(Arc::as_ref(&occurrence.node))?, self.placement(DAffine3::IDENTITY)?);
        let (number, name) = (self.count + 1, string(&occurrence.name));
        let usage = self.add(format!(
            "NEXT_ASSEMBLY_USAGE_OCCURRENCE('{number}',{name},'',{},{},$)",
            parent.definition, child.definition
        ));
        let property = self.add(format!("PRODUCT_DEFINITION_SHAPE('','',{usage})"));
        let motion = self.add(format!("ITEM_DEFINED_TRANSFORMATION('','',{origin},{target})"));
        let relation = self.add(format!(
            "(REPRESENTATION_RELATIONSHIP('','',{},{})REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({motion})\
             SHAPE_REPRESENTATION_RELATIONSHIP())",
            child.shape, parent.shape
        ));
        self.add(format!("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({relation},{property})"));
        Ok(())
    }

    fn body(&mut self, body: &Body) -> Written<Id> {
        let Shape::Brep(brep) = &*body.shape else { return Err("a mesh body") };
        if !matches!(&brep.shells[..], [shell] if shell.kind == ShellKind::Outer && !shell.reversed) {
            return Err("a body that is not one plain solid");
        }
        let edges = self.edges(brep)?;
        let faces = brep.faces.iter().map(|face| self.face(face, &edges)).collect::<Written<Vec<_>>>()?;
        let shell = self.add(format!("CLOSED_SHELL('',{})", list(&faces)));
        let solid = self.add(format!("MANIFOLD_SOLID_BREP({},{shell})", string(&body.name)));
        for (item, colour) in
            [(solid, &body.style.colour)].into_iter().chain(faces.into_iter().zip(&body.style.faces))
        {
            if let Some(colour) = *colour {
                self.paint(item, colour);
            }
        }
        Ok(solid)
    }

    fn edges(&mut self, brep: &Brep) -> Written<Vec<Id>> {
        let mut vertices = Vec::new();
        for vertex in &brep.vertices {
            let point = self.point(vertex.point);
            vertices.push(self.add(format!("VERTEX_POINT('',{point})")));
        }
        let mut edges = Vec::new();
        for edge in &brep.edges {
            let ([from, to], curve) = (edge.vertices.map(|v| vertices[v as usize]), self.curve(&edge.curve)?);
            edges.push(self.add(format!("EDGE_CURVE('',{from},{to},{curve},{})", flag(edge.same_sense))));
        }
        Ok(edges)
    }

    fn face(&mut self, face: &Face, edges: &[Id]) -> Written<Id> {
        if face.loops.is_empty() || face.loops.iter().any(|bound| bound.coedges.is_empty()) {
            return Err("a face that edges do not bound");
        }
        let mut bounds = Vec::new();
        for bound in &face.loops {
            let uses = list(bound.coedges.iter().map(|coedge| {
                self.add(format!(
                    "ORIENTED_EDGE('',*,*,{},{})",
                    edges[coedge.edge as usize],
                    flag(coedge.forward)
                ))
            }));
            let path = self.add(format!("EDGE_LOOP('',{uses})"));
            let entity = if bound.outer { "FACE_OUTER_BOUND" } else { "FACE_BOUND" };
            bounds.push(self.add(format!("{entity}('',{path},{})", flag(!bound.reversed))));
        }
        let surface = self.surface(&face.surface)?;
        Ok(self.add(format!("ADVANCED_FACE('',{},{surface},{})", list(bounds), flag(face.same_sense))))
    }

    fn paint(&mut self, item: Id, colour: Colour) {
        let short = |value: f32| real((f64::from(value) * 1e6).round() / 1e6);
        let rgb = self.share(format!("COLOUR_RGB('',{})", colour.rgb.map(short).join(",")));
        let fill = self.share(format!("FILL_AREA_STYLE_COLOUR('',{rgb})"));
        let fill = self.share(format!("FILL_AREA_STYLE('',({fill}))"));
        let mut elements = vec![self.share(format!("SURFACE_STYLE_FILL_AREA({fill})"))];
        if colour.alpha < 1.0 {
            let clear = self.share(format!("SURFACE_STYLE_TRANSPARENT({})", short(1.0 - colour.alpha)));
            elements.push(
                self.share(format!(
                    "SURFACE_STYLE_RENDERING_WITH_PROPERTIES(.NORMAL_SHADING.,{rgb},({clear}))"
                )),
            );
        }
        let side = self.share(format!("SURFACE_SIDE_STYLE('',{})", list(elements)));
        let usage = self.share(format!("SURFACE_STYLE_USAGE(.BOTH.,{side})"));
        let assignment = self.share(format!("PRESENTATION_STYLE_ASSIGNMENT(({usage}))"));
        let styled = self.add(format!("STYLED_ITEM('',({assignment}),{item})"));
        self.styled_items.push(styled);
    }

    fn point(&mut self, point: DVec3) -> Id {
        self.share(format!("CARTESIAN_POINT('',{})", list(point.to_array().map(real))))
    }

    fn direction(&mut self, direction: DVec3) -> Id {
        self.share(format!("DIRECTION('',{})", list(direction.normalize().to_array().map(real))))
    }

    fn frame(&mut self, frame: &Frame) -> Id {
        let (origin, z, x) = (self.point(frame.origin), self.direction(frame.z), self.direction(frame.x));
        self.share(format!("AXIS2_PLACEMENT_3D('',{origin},{z},{x})"))
    }

    fn placement(&mut self, placement: DAffine3) -> Written<Id> {
        let frame = Frame::new(placement.translation, Some(placement.z_axis), Some(placement.x_axis));
        if frame.to_affine().abs_diff_eq(placement, 1e-9) {
            Ok(self.frame(&frame))
        } else {
            Err("a placement that is not rigid")
        }
    }

    fn curve(&mut self, curve: &Curve) -> Written<Id> {
        let record = match curve {
            Curve::Line { origin, direction } => {
                let (origin, unit) = (self.point(*origin), self.direction(*direction));
                format!(
                    "LINE('',{origin},{})",
                    self.share(format!("VECTOR('',{unit},{})", real(direction.length())))
                )
            }
            Curve::Circle { frame, radius } => format!("CIRCLE('',{},{})", self.frame(frame), real(*radius)),
            Curve::Ellipse { frame, semi_axes } => {
                format!("ELLIPSE('',{},{},{})", self.frame(frame), real(semi_axes.x), real(semi_axes.y))
            }
            Curve::Nurbs(nurbs) if nurbs.control_points().all(|(_, weight)| weight == 1.0) => {
                let points = list(nurbs.control_points().map(|(point, _)| self.point(point)));
                let ((repeats, values), degree) = (knot_lists(nurbs.knots()), nurbs.knots().degree());
                let closed = flag(nurbs.is_closed());
                format!(
                    "B_SPLINE_CURVE_WITH_KNOTS('',{degree},{points},.UNSPECIFIED.,{closed},.F.,{repeats},{values},\
                     .UNSPECIFIED.)"
                )
            }
            _ => return Err("a curve that is not a line, circle, ellipse or polynomial B-spline"),
        };
        Ok(self.add(record))
    }

    fn surface(&mut self, surface: &Surface) -> Written<Id> {
        let (entity, frame, sizes): (_, _, &[f64]) = match *surface {
            Surface::Plane { ref frame } => ("PLANE", frame, &[]),
            Surface::Cylinder { ref frame, radius } => ("CYLINDRICAL_SURFACE", frame, &[radius]),
            Surface::Cone { ref frame, radius, half_angle } => {
                ("CONICAL_SURFACE", frame, &[radius, half_angle])
            }
            Surface::Sphere { ref frame, radius } => ("SPHERICAL_SURFACE", frame, &[radius]),
            Surface::Torus { ref frame, major, minor } => ("TOROIDAL_SURFACE", frame, &[major, minor]),
            Surface::Nurbs(ref nurbs) if nurbs.control_points().all(|(_, weight)| weight == 1.0) => {
                let [u, v] = nurbs.knots();
                let points: Vec<Id> = nurbs.control_points().map(|(point, _)| self.point(point)).collect();
                let (net, closed) =
                    (list(points.chunks(v.point_count()).map(list)), nurbs.is_closed().map(flag).join(","));
                let [(u_repeats, u_values), (v_repeats, v_values)] = [u, v].map(knot_lists);
                return Ok(self.add(format!(
                    "B_SPLINE_SURFACE_WITH_KNOTS('',{},{},{net},.UNSPECIFIED.,{closed},.F.,{u_repeats},{v_repeats},\
                     {u_values},{v_values},.UNSPECIFIED.)",
                    u.degree(),
                    v.degree()
                )));
            }
            _ => return Err("a surface that is neither analytic nor a polynomial B-spline"),
        };
        let (frame, sizes) =
            (self.frame(frame), sizes.iter().map(|&size| format!(",{}", real(size))).collect::<String>());
        Ok(self.add(format!("{entity}('',{frame}{sizes})")))
    }
}
