//! Colours, transparency and visibility.

use std::sync::Arc;

use planish_model::{Body, Cancelled, Colour, Node, Occurrence, Override, Shape, SourceId as Id};

use super::Writer;
use super::body::{Sort, Written};
use super::product::Product;
use crate::formats::step::read::attributes::opacity_left;
use crate::part21::write::{Real, list, separated, widened};

impl Writer<'_> {
    pub(super) fn paint_body(&mut self, body: &Body, written: &Written) {
        let style = &body.style;
        let left = style.material.as_deref().map_or(1.0, opacity_left);
        let seen = |colour: Colour| Colour { alpha: colour.alpha * left, ..colour };
        let mut styled = Vec::new();
        for &(item, sort) in &written.items {
            let look = match (style.colour, sort) {
                (Some(colour), Sort::Wires) => self.curve_style(colour),
                (Some(colour), _) => self.surface_style(seen(colour)),
                (None, _) if body.hidden => self.null_style(),
                (None, _) => continue,
            };
            styled.push(self.styled(item, look));
        }
        if body.hidden && !styled.is_empty() {
            self.out.add(format_args!("INVISIBILITY({})", list(&styled)));
        }
        for (faces, colour) in written.faces.iter().zip(&style.faces) {
            if let Some(colour) = colour.filter(|&colour| Some(colour) != style.colour) {
                faces.iter().for_each(|&face| self.paint(face, seen(colour)));
            }
        }
        for &(edge, curve) in &written.wires {
            if let Some(colour) = style.edges.get(edge).copied().flatten().or(style.colour) {
                let look = self.curve_style(colour);
                self.styled(curve, look);
            }
        }
    }

    pub(super) fn paint(&mut self, item: Id, colour: Colour) {
        let look = self.surface_style(colour);
        self.styled(item, look);
    }

    /// The colours that things take under one occurrence, which `link` places.
    pub(super) fn paint_occurrence(&mut self, occurrence: &Occurrence, link: Id) -> Result<(), Cancelled> {
        'rules: for rule in &occurrence.overrides {
            let (mut node, mut context): (&Arc<Node>, _) = (&occurrence.node, vec![link]);
            for &step in &rule.path {
                let product = self.product(node)?;
                let Some((child, &link)) = node.children.get(step).zip(product.links.get(step)) else {
                    continue 'rules;
                };
                context.push(link);
                node = &child.node;
            }
            let product = self.product(node)?;
            let items = match (rule.body.map(|body| product.bodies.get(body)), rule.face) {
                (None, _) => vec![product.space.representation],
                (Some(None), _) => continue,
                (Some(Some(body)), None) => body.items.iter().map(|item| item.0).collect(),
                (Some(Some(body)), Some(face)) => body.faces.get(face).cloned().unwrap_or_default(),
            };
            for item in items {
                let (plain, look) = (self.null_style(), self.surface_style(rule.colour));
                let plain = self.styled(item, plain);
                self.styled_items.push(self.out.add(format_args!(
                    "CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM('',({look}),{item},{plain},{})",
                    list(&context)
                )));
            }
        }
        Ok(())
    }

    /// Says the colour of a whole occurrence again, in the one form that Open CASCADE reads: as a style whose
    /// context is a representation of the occurrence's shape, `property`, that holds its `axes`.
    pub(super) fn paint_by_context(
        &mut self,
        occurrence: &Occurrence,
        property: Id,
        axes: Id,
        child: &Product,
    ) {
        let node = &occurrence.node;
        let is_single = node.bodies.len() == 1 && node.children.is_empty();
        let mut rules =
            occurrence.overrides.iter().filter(|rule| rule.path.is_empty() && rule.face.is_none());
        let covers = |rule: &&Override| rule.body.is_none() || (is_single && rule.body == Some(0));
        let Some(rule) = rules.next_back().filter(covers) else { return };
        let first = child.bodies.first().and_then(|body| body.items.first());
        let item = first.map_or(child.space.representation, |item| item.0);
        let shape = self.out.add(format_args!("SHAPE_REPRESENTATION('',({axes}),{})", self.space.context));
        self.out.add(format_args!("SHAPE_DEFINITION_REPRESENTATION({property},{shape})"));
        let usage = self.surface_usage(rule.colour);
        let look = self.out.add(format_args!("PRESENTATION_STYLE_BY_CONTEXT(({usage}),{shape})"));
        self.styled(item, look);
    }

    /// Notes the bodies that a reader would take for helpers or twins: wires beside other things, and meshes
    /// beside exact faces.
    pub(super) fn mark_own_bodies(&mut self, node: &Node, written: &[Written]) {
        let has_faces = |body: &Body| body.shape.face_count() > 0;
        let is_exact = |body: &Body| matches!(*body.shape, Shape::Brep(_));
        let hides_wires = !node.children.is_empty() || node.bodies.iter().any(has_faces);
        let drops_meshes = node.bodies.iter().any(|body| has_faces(body) && is_exact(body));
        for (body, written) in node.bodies.iter().zip(written) {
            let is_mistaken = |&&(_, sort): &&(Id, Sort)| match sort {
                Sort::Wires => hides_wires && !body.hidden,
                _ => drops_meshes && !is_exact(body),
            };
            self.own_bodies.extend(written.items.iter().filter(is_mistaken).map(|item| item.0));
        }
    }

    fn styled(&mut self, item: Id, look: Id) -> Id {
        let styled = self.out.add(format_args!("STYLED_ITEM('',({look}),{item})"));
        self.styled_items.push(styled);
        styled
    }

    fn rgb(&mut self, colour: Colour) -> Id {
        self.out
            .share(format_args!("COLOUR_RGB('',{})", separated(colour.rgb.map(|part| Real(widened(part))))))
    }

    fn null_style(&mut self) -> Id {
        self.out.share("PRESENTATION_STYLE_ASSIGNMENT((NULL_STYLE(.NULL.)))")
    }

    fn curve_style(&mut self, colour: Colour) -> Id {
        let rgb = self.rgb(colour);
        let font = self.out.share("DRAUGHTING_PRE_DEFINED_CURVE_FONT('continuous')");
        let style = self.out.share(format_args!("CURVE_STYLE('',{font},POSITIVE_LENGTH_MEASURE(0.1),{rgb})"));
        self.out.share(format_args!("PRESENTATION_STYLE_ASSIGNMENT(({style}))"))
    }

    fn surface_style(&mut self, colour: Colour) -> Id {
        let usage = self.surface_usage(colour);
        self.out.share(format_args!("PRESENTATION_STYLE_ASSIGNMENT(({usage}))"))
    }

    fn surface_usage(&mut self, colour: Colour) -> Id {
        let (rgb, out) = (self.rgb(colour), &mut self.out);
        let fill = out.share(format_args!("FILL_AREA_STYLE_COLOUR('',{rgb})"));
        let fill = out.share(format_args!("FILL_AREA_STYLE('',({fill}))"));
        let mut elements = vec![out.share(format_args!("SURFACE_STYLE_FILL_AREA({fill})"))];
        if colour.alpha < 1.0 {
            let clear =
                out.share(format_args!("SURFACE_STYLE_TRANSPARENT({})", Real(widened(1.0 - colour.alpha))));
            elements.push(out.share(format_args!(
                "SURFACE_STYLE_RENDERING_WITH_PROPERTIES(.NORMAL_SHADING.,{rgb},({clear}))"
            )));
        }
        let side = out.share(format_args!("SURFACE_SIDE_STYLE('',{})", list(&elements)));
        out.share(format_args!("SURFACE_STYLE_USAGE(.BOTH.,{side})"))
    }
}
