//! Mesh bodies: tessellated shapes in AP242, and one flat face for each triangle in other protocols.

use glam::DVec3;
use planish_kernel::{Frame, NurbsCurve, Surface};
use planish_mesh::Welder;
use planish_model::{Body, FacetedShape, SourceId as Id};

use super::Writer;
use super::body::{Sort, Written};
use crate::part21::write::{Text, list, triple, widened};

/// The numbers of some points, from one.
fn numbered(welder: &mut Welder, points: &[DVec3]) -> Vec<usize> {
    points.iter().map(|&point| welder.number(point) as usize + 1).collect()
}

impl Writer<'_> {
    pub(super) fn faceted(&mut self, body: &Body, faceted: &FacetedShape, written: &mut Written) {
        let mesh = &faceted.mesh;
        if mesh.triangle_count() > 0 {
            let mut points = Welder::default();
            let faces = Vec::from_iter(mesh.faces.iter().map(|face| numbered(&mut points, &face.positions)));
            let item = match self.protocol == super::AP242 {
                true => self.triangles(body, faceted, points, &faces, written),
                false => self.facets(body, faceted, points.points(), &faces, written),
            };
            written.items.push(item);
        }
        for (index, edge) in mesh.edges.iter().enumerate().filter(|(_, edge)| edge.wire) {
            if let Ok(polyline) = NurbsCurve::polyline(&edge.points) {
                written.wires.push((index, self.spline_curve(&polyline)));
            }
        }
    }

    fn triangles(
        &mut self,
        body: &Body,
        faceted: &FacetedShape,
        mut points: Welder,
        faces: &[Vec<usize>],
        written: &mut Written,
    ) -> (Id, Sort) {
        let edges = faceted.mesh.edges.iter().filter(|edge| !edge.wire);
        let edges = Vec::from_iter(edges.map(|edge| numbered(&mut points, &edge.points)));
        let (count, unit) = (points.points().len(), self.space.length_mm);
        let coordinates = list(points.points().iter().map(|&point| triple(point / unit)));
        let coordinates = self.out.add(format_args!("COORDINATES_LIST('',{count},{coordinates})"));
        let mut members = Vec::new();
        for (index, (face, numbers)) in faceted.mesh.faces.iter().zip(faces).enumerate() {
            if face.triangles.is_empty() {
                continue;
            }
            let normals =
                list(face.normals.iter().map(|normal| triple(normal.to_array().map(widened).into())));
            let triangles = list(face.triangles.iter().map(|corners| list(corners.map(|corner| corner + 1))));
            let (count, numbers) = (numbers.len(), list(numbers));
            let record =
                format_args!("TRIANGULATED_FACE('',{coordinates},{count},{normals},$,{numbers},{triangles})");
            members.push(self.named(body.shape.face_id(index), record));
            written.faces[index].extend(members.last());
        }
        for edge in &edges {
            members.push(self.out.add(format_args!("TESSELLATED_EDGE('',{coordinates},$,{})", list(edge))));
        }
        let entity = if faceted.solid { "TESSELLATED_SOLID" } else { "TESSELLATED_SHELL" };
        let item = self.named(body.id, format_args!("{entity}({},{},$)", Text(&body.name), list(&members)));
        (item, Sort::Triangles)
    }

    fn facets(
        &mut self,
        body: &Body,
        faceted: &FacetedShape,
        points: &[DVec3],
        faces: &[Vec<usize>],
        written: &mut Written,
    ) -> (Id, Sort) {
        self.tally.faceted_bodies += 1;
        let ids = Vec::from_iter(points.iter().map(|&point| self.point(point)));
        for ((face, numbers), facets) in faceted.mesh.faces.iter().zip(faces).zip(&mut written.faces) {
            for corners in &face.triangles {
                let corners = corners.map(|corner| numbers[corner as usize] - 1);
                let [a, b, c] = corners.map(|corner| points[corner]);
                let plane =
                    self.surface(&Surface::Plane { frame: Frame::new(a, Some((b - a).cross(c - a)), None) });
                let path =
                    self.out.add(format_args!("POLY_LOOP('',{})", list(corners.map(|corner| ids[corner]))));
                let bound = self.out.add(format_args!("FACE_OUTER_BOUND('',{path},.T.)"));
                facets.push(self.out.add(format_args!("FACE_SURFACE('',({bound}),{plane},.T.)")));
            }
        }
        let (name, facets) = (Text(&body.name), list(written.faces.iter().flatten()));
        if faceted.solid {
            let shell = self.out.add(format_args!("CLOSED_SHELL('',{facets})"));
            (self.named(body.id, format_args!("FACETED_BREP({name},{shell})")), Sort::Facets)
        } else {
            let shell = self.out.add(format_args!("OPEN_SHELL('',{facets})"));
            (self.named(body.id, format_args!("SHELL_BASED_SURFACE_MODEL({name},({shell}))")), Sort::Sheet)
        }
    }
}
