//! Products, their shapes and the occurrences that place them in each other.

use std::rc::Rc;
use std::sync::Arc;

use glam::DAffine3;
use planish_kernel::Frame;
use planish_model::{Cancelled, Node, Occurrence, SourceId as Id};
use rustc_hash::FxHashMap;

use super::Writer;
use super::body::Written;
use crate::formats::step::read::origins::Space;
use crate::part21::write::{Text, list};

/// What the rounding of many turns may leave in a matrix. More is a scale or a shear.
const RIGID: f64 = 1e-9;

/// The records by which others name a node and its pieces.
pub(super) struct Product {
    pub(super) definition: Id,
    pub(super) space: Space,
    /// The axes at its origin, which are among its representation's items.
    pub(super) origin: Id,
    pub(super) bodies: Vec<Written>,
    /// What places each child.
    pub(super) links: Vec<Id>,
}

/// An occurrence's usage and its shape, where the source has them.
pub(super) type Usage = Option<(Id, Option<Id>)>;

/// The number and the name of a node's product.
pub(super) fn identity(node: &Node) -> [&str; 2] {
    [if node.serial_number.is_empty() { &node.name } else { &node.serial_number }, &node.name]
}

/// The frame of a placement that neither scales nor mirrors.
fn rigid(placement: &DAffine3) -> Option<Frame> {
    let frame = Frame::new(placement.translation, Some(placement.z_axis), Some(placement.x_axis));
    frame.to_affine().matrix3.abs_diff_eq(placement.matrix3, RIGID).then_some(frame)
}

impl Writer<'_> {
    /// Writes a node and all below it, unless that is done.
    pub(super) fn product(&mut self, node: &Arc<Node>) -> Result<Rc<Product>, Cancelled> {
        if let Some(product) = self.products.get(&Arc::as_ptr(node)) {
            return Ok(product.clone());
        }
        self.progress.check()?;
        let product = Rc::new(match self.kept_product(node)? {
            Some(product) => product,
            None => {
                let definition = self.definition(node);
                self.shape(node, definition, None, vec![None; node.children.len()])?
            }
        });
        self.products.insert(Arc::as_ptr(node), product.clone());
        Ok(product)
    }

    fn definition(&mut self, node: &Node) -> Id {
        let ([number, name], application, out) =
            (identity(node).map(Text), self.application(), &mut self.out);
        let discipline = out.share(format_args!("PRODUCT_CONTEXT('',{application},'mechanical')"));
        let stage =
            out.share(format_args!("PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')"));
        let product = out.add(format_args!("PRODUCT({number},{name},'',({discipline}))"));
        out.add(format_args!("PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))"));
        let version = out.add(format_args!("PRODUCT_DEFINITION_FORMATION('','',{product})"));
        out.add(format_args!("PRODUCT_DEFINITION('design','',{version},{stage})"))
    }

    /// Writes all of a node but its definition, in millimetres. `property` is its shape's, if it has one.
    pub(super) fn shape(
        &mut self,
        node: &Arc<Node>,
        definition: Id,
        property: Option<Id>,
        usages: Vec<Usage>,
    ) -> Result<Product, Cancelled> {
        let children = self.children(node)?;
        self.space = Space { context: self.context(&node.name, node.id), ..Self::MILLIMETRES };
        self.renamed = (!node.pmi.notes.is_empty()).then(FxHashMap::default);
        let mut bodies = Vec::new();
        for body in &node.bodies {
            self.progress.check()?;
            bodies.push(self.body(body));
            self.paint_body(body, &bodies[bodies.len() - 1]);
            self.progress.advance(1);
        }
        self.mark_own_bodies(node, &bodies);
        let renamed = self.renamed.take().unwrap_or_default();

        let (origin, axes) = (self.frame(&Frame::WORLD), self.axes(node));
        let items = Vec::from_iter(bodies.iter().flat_map(|body| &body.items).copied());
        let mut groups = Vec::from_iter(items.chunk_by(|a, b| a.1 == b.1));
        let items = if groups.len() == 1 && children.is_empty() { groups.remove(0) } else { &[] };
        let entity = items.first().map_or("SHAPE_REPRESENTATION", |item| item.1.representation());
        let members = items.iter().map(|item| item.0).chain([origin]).chain(axes.iter().flatten().copied());
        let (name, context) = (Text(&node.name), self.space.context);
        let representation = self.out.add(format_args!("{entity}({name},{},{context})", list(members)));
        for group in groups {
            let (entity, members) = (group[0].1.representation(), list(group.iter().map(|item| item.0)));
            let other = self.out.add(format_args!("{entity}({name},{members},{context})"));
            self.out.add(format_args!("SHAPE_REPRESENTATION_RELATIONSHIP('','',{representation},{other})"));
        }
        let property = property
            .unwrap_or_else(|| self.out.add(format_args!("PRODUCT_DEFINITION_SHAPE('','',{definition})")));
        self.out.add(format_args!("SHAPE_DEFINITION_REPRESENTATION({property},{representation})"));
        node.colour.into_iter().for_each(|colour| self.paint(representation, colour));

        let space = Space { representation, ..self.space };
        let mut product = Product { definition, space, origin, bodies, links: Vec::new() };
        self.place_children(node, &mut product, &children, axes, usages)?;
        self.validation(node, property);
        self.materials(node, &product);
        for note in &node.pmi.notes {
            let targets = note.targets.iter().filter(|id| id.get().is_some());
            self.note(note, targets.filter_map(|id| renamed.get(id)).copied().collect(), &product);
        }
        self.tally.undrawn_nodes += usize::from(crate::save::has_drawings(node));
        Ok(product)
    }

    pub(super) fn children(&mut self, node: &Node) -> Result<Vec<Rc<Product>>, Cancelled> {
        node.children.iter().map(|child| self.product(&child.node)).collect()
    }

    /// The axes at which each child stands, if it is placed rigidly.
    pub(super) fn axes(&mut self, node: &Node) -> Vec<Option<Id>> {
        node.children.iter().map(|child| rigid(&child.placement).map(|frame| self.frame(&frame))).collect()
    }

    pub(super) fn place_children(
        &mut self,
        node: &Node,
        product: &mut Product,
        children: &[Rc<Product>],
        axes: Vec<Option<Id>>,
        usages: Vec<Usage>,
    ) -> Result<(), Cancelled> {
        let mut after_a_new_one = false;
        for (((occurrence, child), axes), usage) in node.children.iter().zip(children).zip(axes).zip(usages) {
            // Children are read in the order of their usages in the file.
            after_a_new_one |= usage.is_none();
            if let Some((id, _)) = usage.filter(|_| after_a_new_one)
                && let Some(parts) = self.keeper().records.postpone(id)
            {
                self.out.add_as(id, parts);
            }
            self.space = product.space;
            let [link, property] = self.occurrence(occurrence, product, child, axes, usage);
            product.links.push(link);
            self.paint_occurrence(occurrence, link)?;
            self.paint_by_context(occurrence, property, axes.unwrap_or(product.origin), child);
        }
        Ok(())
    }

    /// What places an occurrence, and the property that is its shape.
    fn occurrence(
        &mut self,
        occurrence: &Occurrence,
        parent: &Product,
        child: &Product,
        axes: Option<Id>,
        usage: Usage,
    ) -> [Id; 2] {
        let (usage, property) = usage.unwrap_or_else(|| {
            let (number, name) = (self.out.last + 1, Text(&occurrence.name));
            let (parent, child) = (parent.definition, child.definition);
            let usage =
                format_args!("NEXT_ASSEMBLY_USAGE_OCCURRENCE('{number}',{name},'',{parent},{child},$)");
            (self.out.add(usage), None)
        });
        let property =
            property.unwrap_or_else(|| self.out.add(format_args!("PRODUCT_DEFINITION_SHAPE('','',{usage})")));
        let motion = match axes {
            Some(axes) => {
                self.out.add(format_args!("ITEM_DEFINED_TRANSFORMATION('','',{},{axes})", child.origin))
            }
            None => self.operator(&occurrence.placement),
        };
        let link = self.out.add(format_args!(
            "(REPRESENTATION_RELATIONSHIP('','',{},{})REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({motion})\
             SHAPE_REPRESENTATION_RELATIONSHIP())",
            child.space.representation, parent.space.representation
        ));
        self.out.add(format_args!("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({link},{property})"));
        [link, property]
    }
}
