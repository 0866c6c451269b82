//! The Inspect page.

use egui::{ComboBox, Ui, vec2};
use egui_material_icons::icons;
use planish_exchange::LengthUnit;
use planish_inspect::Form;
use planish_kernel::{Curve, Surface};
use planish_model::{Shape, SourceId};
use planish_render::Element;

use super::figures::Measures;
use crate::window::document::{Choice, OpenFile, Placed};
use crate::window::tools::{Context, Request};
use crate::window::widgets::{
    Unit, caution, count, counted, format, named, property, section, sentence, title,
};

/// More problems with the figures than this are only counted.
const LISTED_DOUBTS: usize = 3;

pub(super) fn show(ui: &mut Ui, measures: &Measures, cx: &mut Context) {
    let Context { document, unit, .. } = *cx;
    ui.spacing_mut().interact_size.y = 16.0;
    match (document.selection.single(), document.selection.len()) {
        (Some(choice), _) => one(ui, choice, measures, cx),
        (None, 0) => {
            title(ui, icons::ICON_DESCRIPTION, &document.title());
            property(ui, "Bodies", count(document.bodies.len()));
        }
        (None, several) => title(ui, icons::ICON_SELECT_ALL, &format!("{} items", count(several))),
    }
    figures(ui, measures, unit);
    for (index, file) in document.files.iter().enumerate() {
        header(ui, index, file, cx);
    }
    let has_records = |header: &planish_model::Header| !header.schema.is_empty() && !header.is_of_mesh_file();
    if document.files.iter().any(|file| has_records(&file.header)) && !cx.shows_records {
        ui.add_space(4.0);
        let link = ui
            .link("Show the STEP records")
            .on_hover_text("With approvals and analysis data, if the file has any");
        if link.clicked() {
            cx.send(Request::ToggleRecords);
        }
    }
}

fn id(ui: &mut Ui, id: SourceId, cx: &mut Context) {
    if id.get().is_some() {
        named(ui, "STEP id", |ui| cx.record_link(ui, id));
    }
}

fn one(ui: &mut Ui, choice: Choice, measures: &Measures, cx: &mut Context) {
    let Context { document, unit, .. } = *cx;
    let row = &document.tree.rows[choice.row];
    let piece = match choice.element {
        Element::Face(_) => Some(("Face", icons::ICON_HIGHLIGHT_ALT)),
        Element::Edge(_) => Some(("Edge", icons::ICON_DIAGONAL_LINE)),
        Element::Vertex(_) => Some(("Vertex", icons::ICON_ADJUST)),
        _ => None,
    };
    if let Some(((name, icon), placed)) = piece.zip(document.only_body(choice)) {
        title(ui, icon, &format!("{name} of {}", row.label));
        id(ui, placed.target(choice.element).id(), cx);
        let stored = match choice.element {
            Element::Face(face) => surface(ui, placed, face, unit),
            Element::Edge(edge) => curve(ui, placed, edge, unit),
            _ => "",
        };
        if let Some(Ok(figures)) = &measures.figures {
            form(ui, &figures.form, stored, unit);
        }
        return;
    }
    title(ui, row.kind.icon(), &row.label);
    property(ui, "Type", row.kind.name());
    id(ui, row.id, cx);
    property(ui, "Occurrence", &row.occurrence);
    if row.instances.len() != 1 {
        property(ui, "Bodies", count(row.instances.len()));
    }
}

/// How a face is stored. Returns the name of that.
fn surface(ui: &mut Ui, placed: &Placed, face: usize, unit: Unit) -> &'static str {
    let Shape::Brep(brep) = &*placed.body.shape else {
        return stored(ui, "Surface", "Triangles", Vec::new());
    };
    let length = |mm: f64| unit.length(mm.abs() * placed.scale());
    let (name, sizes) = match &*brep.faces[face].surface {
        Surface::Plane { .. } => ("Plane", Vec::new()),
        Surface::Cylinder { .. } => ("Cylinder", Vec::new()),
        Surface::Sphere { .. } => ("Sphere", Vec::new()),
        Surface::Cone { .. } => ("Cone", Vec::new()),
        Surface::Torus { .. } => ("Torus", Vec::new()),
        Surface::Nurbs(nurbs) => {
            let [u, v] = nurbs.knots();
            let net = format!("{} × {} points", u.point_count(), v.point_count());
            ("B-spline", vec![("Degree", format!("{} × {}", u.degree(), v.degree())), ("Control net", net)])
        }
        Surface::Extrusion { .. } => ("Extrusion", Vec::new()),
        Surface::Revolution { .. } => ("Revolution", Vec::new()),
        Surface::Offset { distance, .. } => ("Offset", vec![("Distance", length(*distance))]),
    };
    stored(ui, "Surface", name, sizes)
}

/// How an edge is stored. Returns the name of that.
fn curve(ui: &mut Ui, placed: &Placed, edge: usize, unit: Unit) -> &'static str {
    let Shape::Brep(brep) = &*placed.body.shape else { return stored(ui, "Curve", "Polyline", Vec::new()) };
    let length = |mm: f64| unit.length(mm.abs() * placed.scale());
    let axes = |sizes: glam::DVec2| vec![("Semi-axes", format!("{}, {}", length(sizes.x), length(sizes.y)))];
    let (name, sizes) = match &*brep.edges[edge].curve {
        Curve::Line { .. } => ("Line", Vec::new()),
        Curve::Circle { .. } => ("Circle", Vec::new()),
        Curve::Ellipse { semi_axes, .. } => ("Ellipse", axes(*semi_axes)),
        Curve::Hyperbola { semi_axes, .. } => ("Hyperbola", axes(*semi_axes)),
        Curve::Parabola { focal, .. } => ("Parabola", vec![("Focal length", length(*focal))]),
        Curve::Nurbs(nurbs) => {
            let points = counted(nurbs.knots().point_count(), "point", "points");
            ("B-spline", vec![("Degree", nurbs.knots().degree().to_string()), ("Control net", points)])
        }
        Curve::Chain(_) => ("Composite", Vec::new()),
        Curve::OnSurface { .. } => ("Curve on a surface", Vec::new()),
        Curve::Offset { distance, .. } => ("Offset", vec![("Distance", length(*distance))]),
    };
    stored(ui, "Curve", name, sizes)
}

fn stored(ui: &mut Ui, what: &str, name: &'static str, sizes: Vec<(&str, String)>) -> &'static str {
    property(ui, what, name);
    for (name, value) in sizes {
        property(ui, name, value);
    }
    name
}

/// The sizes of a simple shape, and its name where it is `stored` as something else.
fn form(ui: &mut Ui, form: &Form, stored: &str, unit: Unit) {
    let length = |mm: f64| unit.precise_length(mm);
    let round = |radius: f64| vec![("Radius", length(radius)), ("Diameter", length(2.0 * radius))];
    let (name, sizes) = match *form {
        Form::Point(point) => return property(ui, "Position", unit.coordinates(point).join("\n")),
        Form::Line { .. } => ("Line", Vec::new()),
        Form::Plane { .. } => ("Plane", Vec::new()),
        Form::Circle { radius, .. } => ("Circle", round(radius)),
        Form::Cylinder { radius, .. } => ("Cylinder", round(radius)),
        Form::Sphere { radius, .. } => ("Sphere", round(radius)),
        Form::Cone { half_angle_rad, .. } => ("Cone", vec![("Half angle", format::angle(half_angle_rad))]),
        Form::Torus { major, minor, .. } => {
            ("Torus", vec![("Major radius", length(major)), ("Minor radius", length(minor))])
        }
        _ => return,
    };
    property(ui, "Fits", if name == stored { "" } else { name });
    for (name, value) in sizes {
        property(ui, name, value);
    }
    if let Some(centre) = form.centre() {
        property(ui, "Centre", unit.coordinates(centre).join("\n"));
    }
}

fn figures(ui: &mut Ui, measures: &Measures, unit: Unit) {
    let figures = match &measures.figures {
        Some(Ok(figures)) => figures,
        Some(Err(cause)) => return property(ui, "Not measured", sentence(cause)),
        None => return drop(ui.weak("Measuring…")),
    };
    if figures.edge_length_mm > 0.0 {
        property(ui, "Length", unit.precise_length(figures.edge_length_mm));
    }
    let Some(bodies) = &figures.bodies else {
        if figures.face_area_mm2 > 0.0 {
            property(ui, "Area", unit.area(figures.face_area_mm2));
        }
        return;
    };
    property(ui, "Faces", count(figures.faces));
    if !bodies.bounds.is_empty() {
        property(ui, "Size", unit.size(bodies.bounds.size()));
    }
    if bodies.area_mm2 > 0.0 {
        property(ui, "Area", unit.area(bodies.area_mm2 + figures.face_area_mm2));
    }
    if bodies.volume_mm3 > 0.0 {
        property(ui, "Volume", unit.volume(bodies.volume_mm3));
        property(ui, "Centroid", unit.coordinates(bodies.centre).join("\n"));
    }
    let mut doubts =
        Vec::from_iter(bodies.problems.iter().take(LISTED_DOUBTS).map(|problem| problem.to_string()));
    if let more @ 1.. = bodies.problems.len() - doubts.len() {
        doubts.push(format!(
            "{} missing or approximate in these figures.",
            counted(more, "more face is", "more faces are")
        ));
    }
    for doubt in doubts {
        caution(ui, &doubt);
    }
}

/// The unit that a file is read in, as a list of those that it might really be in.
fn unit_list(ui: &mut Ui, index: usize, file: &OpenFile, cx: &mut Context) {
    let shown = file.unit.map_or_else(|| file.header.unit.clone(), |unit| format!("{unit}, corrected"));
    let mut chosen = file.unit;
    let list =
        ComboBox::from_id_salt(("unit", index)).selected_text(shown).width(ui.available_width().min(130.0));
    let offer = |ui: &mut Ui| {
        ui.selectable_value(&mut chosen, None, "As the file says");
        for unit in LengthUnit::ALL {
            ui.selectable_value(&mut chosen, Some(unit), format!("Read as {unit}"));
        }
    };
    ui.spacing_mut().button_padding = vec2(6.0, 0.0);
    let response = list.truncate().show_ui(ui, offer).response.accessible_name("File’s unit");
    response.on_hover_text("If the model has the wrong size, choose the unit that its numbers are really in");
    if chosen != file.unit {
        cx.send(Request::ReadIn(index, chosen));
    }
}

fn header(ui: &mut Ui, index: usize, file: &OpenFile, cx: &mut Context) {
    let header = &file.header;
    ui.add_space(4.0);
    ui.separator();
    ui.add_space(-10.0);
    section(ui, "File");
    property(ui, "Name", file.source.name());
    match file.source.path() {
        Some(_) => named(ui, "Unit", |ui| unit_list(ui, index, file, cx)),
        None => property(ui, "Unit", &header.unit),
    }
    property(ui, "CAD system", &header.originating_system);
    property(ui, "Translator", &header.preprocessor);
    property(ui, "Written", format::time_stamp(&header.time_stamp));
    property(ui, "Author", &header.author);
    property(ui, "Organisation", &header.organisation);
    property(ui, "Description", &header.description);
    property(ui, "Schema", header.schema.replace('_', " "));
    property(ui, "Encoding", &header.encoding);
}
