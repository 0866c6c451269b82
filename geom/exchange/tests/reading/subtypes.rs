//! Styles for one occurrence, subtypes of entities, and other things that only some systems write.

use planish_model::{Model, NoteKind, ProblemKind, Shape};

use crate::step::{Block, Product, Step, Usage};
use crate::{assert_near, brep, kinds, read, shape_of, sound, try_read};

/// Two copies of an assembly of two copies of a block.
struct Rack {
    step: Step,
    part: Product,
    block: Block,
    inner: [Usage; 2],
    outer: [Usage; 2],
}

fn rack() -> Rack {
    let mut step = Step::default();
    let (part, block) = step.block_part("Pin", [1.0; 3]);
    let [pair, top] = ["Pair", "Top"].map(|name| step.product(name, "mm", &[]));
    let inner = [0.0, 2.0].map(|x| step.place(&pair, &part, [x, 0.0, 0.0]));
    let outer = [0.0, 2.0].map(|y| step.place(&top, &pair, [0.0, y, 0.0]));
    Rack { step, part, block, inner, outer }
}

fn hidden(model: &Model) -> Vec<u8> {
    model.placed_bodies().iter().map(|placed| placed.body.hidden.into()).collect()
}

#[test]
fn invisibility_reaches_as_far_as_its_context() {
    type Choice = fn(&Rack) -> [String; 2];
    let choices: [(Choice, [u8; 4]); 5] = [
        (|rack| [rack.block.solid.clone(), rack.inner[1].relation.clone()], [0, 1, 0, 1]),
        (|rack| [rack.block.solid.clone(), rack.outer[0].relation.clone()], [1, 1, 0, 0]),
        (|rack| [rack.block.shell.clone(), rack.inner[0].usage.clone()], [1, 0, 1, 0]),
        (|rack| [rack.part.origin.clone(), rack.outer[1].relation.clone()], [0, 0, 1, 1]),
        (
            |rack| {
                [rack.part.shape.clone(), format!("{},{}", rack.outer[1].relation, rack.inner[0].relation)]
            },
            [0, 0, 1, 0],
        ),
    ];
    for (choice, expected) in choices {
        for hiding in ["INVISIBILITY((^))", "PRESENTATION_LAYER_ASSIGNMENT('off','',(^));INVISIBILITY((^))"] {
            let mut rack = rack();
            let [item, context] = choice(&rack);
            rack.step.add(format!(
                "PRESENTATION_STYLE_ASSIGNMENT((NULL_STYLE(.NULL.)));
                 CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM('',(^),{item},$,({context}));{hiding}"
            ));
            let model = sound(&rack.step);
            assert_eq!((hidden(&model), model.shapes().len()), (expected.into(), 1));
        }
    }
}

#[test]
fn a_style_by_context_hides_one_copy_and_a_view_hides_none() {
    let Rack { mut step, block, inner, .. } = rack();
    let plain = step.paint(&block.solid, "1.,0.,0.");
    step.add(format!("CONTEXT_DEPENDENT_INVISIBILITY(({plain}),$)"));
    let shape = step.add("SHAPE_REPRESENTATION('',(),$)");
    let (usage, solid) = (&inner[0].usage, &block.solid);
    step.add(format!(
        "PRODUCT_DEFINITION_SHAPE('','',{usage});SHAPE_DEFINITION_REPRESENTATION(^,{shape});
         PRESENTATION_STYLE_BY_CONTEXT((),{shape});STYLED_ITEM('',(^),{solid});INVISIBILITY((^))"
    ));
    assert_eq!(hidden(&sound(&step)), [1, 0, 1, 0]);
}

#[test]
fn a_reference_designator_names_one_copy_across_levels() {
    let Rack { mut step, block, inner, outer, .. } = rack();
    let (upper, lower, solid) = (&outer[0].usage, &inner[1].usage, &block.solid);
    step.add(format!(
        "MULTI_LEVEL_REFERENCE_DESIGNATOR('','','',*,*,$,({upper},{lower}));
         CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM('',(),{solid},$,(^));INVISIBILITY((^))"
    ));
    assert_eq!(hidden(&sound(&step)), [0, 1, 0, 0]);
}

#[test]
fn a_face_is_coloured_wherever_it_lies_below_its_context() {
    let Rack { mut step, block, outer, .. } = rack();
    step.fill("COLOUR_RGB('',1.,0.,0.)");
    let (face, context) = (&block.faces[2], &outer[1].relation);
    step.add(format!("PRESENTATION_STYLE_ASSIGNMENT((^));CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM('',(^),{face},$,({context}))"));
    let model = sound(&step);
    let coloured = model
        .placed_bodies()
        .into_iter()
        .map(|placed| (0..6).filter(|&f| placed.style.face_colour(f).is_some()).count());
    assert_eq!(Vec::from_iter(coloured), [0, 0, 1, 1]);
}

#[test]
fn a_style_that_cannot_be_applied_is_reported() {
    let Rack { mut step, block, .. } = rack();
    step.paint(&block.faces[0], "1.,0.,0.");
    step.add("INVISIBILITY((^))");
    assert_eq!(kinds(&read(&step)), [ProblemKind::Style]);
}

#[test]
fn repositioned_tessellations_stand_where_their_sets_put_them() {
    let mut step = Step::default();
    let points = step.add("COORDINATES_LIST('',3,((0.,0.,0.),(1.,0.,0.),(0.,1.,0.)))");
    let shift = step.at([0.0, 0.0, 5.0]);
    let turn = step.axes([10.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]);
    let face = step.add(format!(
        "(REPOSITIONED_TESSELLATED_ITEM({shift})REPRESENTATION_ITEM('')TESSELLATED_FACE({points},3,(),$)\
         TESSELLATED_ITEM()TRIANGULATED_FACE((),((1,2,3))))"
    ));
    let shell = step.add(format!(
        "(REPOSITIONED_TESSELLATED_ITEM({turn})REPRESENTATION_ITEM('')TESSELLATED_SHELL(({face}),$))"
    ));
    let Shape::Faceted(faceted) = &*shape_of(step, "m", &[&shell]) else { panic!("the shape is exact") };
    let face = &faceted.mesh.faces[0];
    assert_near(face.positions[1] / 1e3, [15.0, 1.0, 0.0]);
    assert_near(face.normals[1].as_dvec3(), [1.0, 0.0, 0.0]);
}

#[test]
fn points_may_be_given_by_angles() {
    let mut step = Step::default();
    let ends = ["CYLINDRICAL_POINT('',*,2.,90.,3.)", "SPHERICAL_POINT('',*,2.,60.,180.)"]
        .map(|point| step.add(point));
    let wires = step.add(format!("POLYLINE('',({}));GEOMETRIC_CURVE_SET('',(^))", ends.join(",")));
    let shape = shape_of(step, "inch", &[&wires]);
    let [start, end] = brep(&shape).edge_ends(&brep(&shape).edges[0]);
    assert_near(start / 25.4, [0.0, 2.0, 3.0]);
    assert_near(end / 25.4, [-(3f64.sqrt()), 0.0, 1.0]);
}

#[test]
fn a_dimension_of_any_subtype_is_read_or_reported() {
    let with = |dimension: &str| {
        let mut step = Step::default();
        let (part, _) = step.block_part("Block", [1.0; 3]);
        let aspect = step
            .add(format!("PRODUCT_DEFINITION_SHAPE('','',{});SHAPE_ASPECT('','',^,.T.)", part.definition));
        let (dimension, unit) = (step.add(dimension.replace('@', &aspect)), step.find("(LENGTH_UNIT"));
        step.add(format!(
            "MEASURE_REPRESENTATION_ITEM('nominal value',LENGTH_MEASURE(4.5),{unit});
             SHAPE_DIMENSION_REPRESENTATION('',(^),$);DIMENSIONAL_CHARACTERISTIC_REPRESENTATION({dimension},^)"
        ));
        read(&step)
    };
    for dimension in [
        "DIMENSIONAL_LOCATION_WITH_DATUM_FEATURE('','',$,.T.,'width','',@,@)",
        "DIMENSIONAL_SIZE_WITH_DATUM_FEATURE('','',$,.T.,@,'width')",
        "EXTERNALLY_DEFINED_DIMENSION_DEFINITION(@,'width',IDENTIFIER(''),$)",
    ] {
        let model = with(dimension);
        let note = &model.roots[0].node.pmi.notes[0];
        assert!(matches!(note.kind, NoteKind::Dimension { .. }) && model.problems.is_empty(), "{dimension}");
        assert_eq!((note.characteristic.as_str(), note.value), ("width", Some(4.5)));
    }
    assert!(with("GIRTH_OF_THE_FUTURE(@)").problems[0].message.contains("GIRTH_OF_THE_FUTURE"));
}

#[test]
fn a_prefix_that_is_called_unset_is_none() {
    let mut step = Step::default();
    step.block_part("Block", [1.0; 3]);
    let model = try_read(step.text().replace(".MILLI.", ".UNSET.")).unwrap();
    assert_eq!((model.header.unit.as_str(), model.problems.len()), ("m", 0));
}

#[test]
fn a_short_name_is_read_by_a_usual_word_or_else_with_a_warning() {
    let named = |name: &str, encoding: &'static encoding_rs::Encoding| {
        let mut step = Step::default();
        step.block_part(name, [1.0; 3]);
        try_read(encoding.encode(&step.text()).0).unwrap()
    };
    for (name, encoding) in [
        ("零件2", encoding_rs::GBK),
        ("零件2", encoding_rs::BIG5),
        ("部品2", encoding_rs::SHIFT_JIS),
        ("부품2", encoding_rs::EUC_KR),
        ("Втулка", encoding_rs::WINDOWS_1251),
        ("Gehäuse", encoding_rs::WINDOWS_1252),
    ] {
        let model = named(name, encoding);
        assert_eq!((model.roots[0].label(), model.problems.len()), (name, 0));
    }
    let model = named("轴承", encoding_rs::GBK);
    assert_eq!(kinds(&model), [ProblemKind::Encoding]);
    assert!(["轴承", "--encoding"].iter().all(|word| model.problems[0].message.contains(word)));
}
