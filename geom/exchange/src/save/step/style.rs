//! Colours, transparency and visibility.

use std::sync::Arc;

use planish_model::{Body, Cancelled, Colour, Node, Occurrence, SourceId as Id};

use super::Writer;
use super::body::{Sort, Written};
use crate::part21::write::{Real, list, separated, widened};
use crate::step::attributes::opacity_left;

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
        let (rgb, font) =
            (self.rgb(colour), self.out.share("DRAUGHTING_PRE_DEFINED_CURVE_FONT('continuous')"));
        let style = self.out.share(format_args!("CURVE_STYLE('',{font},POSITIVE_LENGTH_MEASURE(0.1),{rgb})"));
        self.out.share(format_args!("PRESENTATION_STYLE_ASSIGNMENT(({style}))"))
    }

    fn surface_style(&mut self, colour: Colour) -> Id {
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
        let usage = out.share(format_args!("SURFACE_STYLE_USAGE(.BOTH.,{side})"));
        out.share(format_args!("PRESENTATION_STYLE_ASSIGNMENT(({usage}))"))
    }
}
