//! The Inspect page: what the selection is and measures, and what each file says about itself.

use egui::{Label, RichText, Ui, vec2};
use egui_material_icons::{MaterialIcon, icons};
use planish_kernel::Surface;
use planish_model::{Shape, SourceId};
use planish_render::Element;

use super::tree::icon_of;
use crate::window::document::{Document, OpenFile, Placed};
use crate::window::format::{self, count, counted, sentence};
use crate::window::selection::Choice;
use crate::window::settings::Unit;
use crate::window::theme::palette;
use crate::window::widgets::{paint_icon, property, section};

pub(super) fn page(ui: &mut Ui, document: &Document, unit: Unit) {
    ui.spacing_mut().interact_size.y = 16.0;
    match (document.selection.single(), document.selection.len()) {
        (Some(choice), _) => one(ui, document, choice, unit),
        (None, 0) => {
            title(ui, icons::ICON_DESCRIPTION, &document.title());
            property(ui, "Bodies", count(document.bodies.len()));
        }
        (None, several) => title(ui, icons::ICON_SELECT_ALL, &format!("{} items", count(several))),
    }
    figures(ui, document, unit);
    for file in &document.files {
        header(ui, file);
    }
}

fn title(ui: &mut Ui, icon: MaterialIcon, text: &str) {
    ui.horizontal_top(|ui| {
        let (_, rect) = ui.allocate_space(vec2(18.0, 18.0));
        paint_icon(ui, rect.center(), icon, 18.0, palette(ui).accent);
        ui.add(Label::new(RichText::new(text).size(15.0)).wrap().selectable(true));
    });
    ui.add_space(4.0);
}

fn id(ui: &mut Ui, id: SourceId) {
    if id.get().is_some() {
        property(ui, "STEP id", id.to_string());
    }
}

fn one(ui: &mut Ui, document: &Document, choice: Choice, unit: Unit) {
    let row = &document.tree.rows[choice.row];
    if let (Element::Face(face), Some(placed)) = (choice.element, document.only_body(choice)) {
        title(ui, icons::ICON_HIGHLIGHT_ALT, &format!("Face of {}", row.label));
        id(ui, placed.body.shape.face_id(face));
        surface(ui, placed, face, unit);
        return;
    }
    title(ui, icon_of(row.kind), &row.label);
    property(ui, "Type", row.kind.name());
    id(ui, row.id);
    property(ui, "Occurrence", &row.occurrence);
    if row.instances.len() != 1 {
        property(ui, "Bodies", count(row.instances.len()));
    }
}

fn surface(ui: &mut Ui, placed: &Placed, face: usize, unit: Unit) {
    let Shape::Brep(brep) = &*placed.body.shape else { return property(ui, "Surface", "Triangles") };
    let length = |mm: f64| unit.length(mm.abs() * placed.scale());
    let round = |radius: f64| vec![("Radius", length(radius)), ("Diameter", length(2.0 * radius))];
    let (name, sizes) = match &*brep.faces[face].surface {
        Surface::Plane { .. } => ("Plane", Vec::new()),
        Surface::Cylinder { radius, .. } => ("Cylinder", round(*radius)),
        Surface::Sphere { radius, .. } => ("Sphere", round(*radius)),
        Surface::Cone { half_angle, .. } => ("Cone", vec![("Half angle", format::angle(half_angle.abs()))]),
        Surface::Torus { major, minor, .. } => {
            ("Torus", vec![("Major radius", length(*major)), ("Minor radius", length(*minor))])
        }
        Surface::Nurbs(nurbs) => {
            let [u, v] = nurbs.knots();
            let net = format!("{} × {} points", u.point_count(), v.point_count());
            ("B-spline", vec![("Degree", format!("{} × {}", u.degree(), v.degree())), ("Control net", net)])
        }
        Surface::Extrusion { .. } => ("Extrusion", Vec::new()),
        Surface::Revolution { .. } => ("Revolution", Vec::new()),
        Surface::Offset { distance, .. } => ("Offset", vec![("Distance", length(*distance))]),
    };
    property(ui, "Surface", name);
    for (name, value) in sizes {
        property(ui, name, value);
    }
}

fn figures(ui: &mut Ui, document: &Document, unit: Unit) {
    let figures = match &document.measures.figures {
        Some(Ok(figures)) => figures,
        Some(Err(cause)) => return property(ui, "Not measured", sentence(cause)),
        None => return property(ui, "Area", "Measuring…"),
    };
    let Some(bodies) = &figures.bodies else { return property(ui, "Area", unit.area(figures.face_area_mm2)) };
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
    if !bodies.problems.is_empty() {
        let faces = counted(bodies.problems.len(), "face is", "faces are");
        ui.label(
            RichText::new(format!("{faces} missing or approximate in these figures."))
                .small()
                .color(palette(ui).warning),
        );
    }
}

fn header(ui: &mut Ui, file: &OpenFile) {
    let header = &file.header;
    ui.add_space(4.0);
    ui.separator();
    ui.add_space(-10.0);
    section(ui, "File");
    property(ui, "Name", file.source.name());
    property(ui, "Unit", &header.unit);
    property(ui, "CAD system", &header.originating_system);
    property(ui, "Translator", &header.preprocessor);
    property(ui, "Written", format::time_stamp(&header.time_stamp));
    property(ui, "Author", &header.author);
    property(ui, "Organisation", &header.organisation);
    property(ui, "Description", &header.description);
    property(ui, "Schema", header.schema.replace('_', " "));
    property(ui, "Encoding", &header.encoding);
}
