use crate::*;

const RED: Option<[u8; 4]> = Some([255, 0, 0, 255]);
const GREEN: Option<[u8; 4]> = Some([0, 255, 0, 255]);
const BLUE: Option<[u8; 4]> = Some([0, 0, 255, 255]);

/// The colours of the first two faces of each placed body.
#[track_caller]
fn colours(step: &Step) -> Vec<[Option<[u8; 4]>; 2]> {
    let model = sound(step);
    model
        .placed_bodies()
        .iter()
        .map(|p| [0, 1].map(|face| p.style.face_colour(face).map(|c| c.to_bytes())))
        .collect()
}

#[test]
fn the_narrowest_style_wins() {
    let mut step = Step::default();
    let (part, block) = step.block_part("Part", [1.0; 3]);
    assert_eq!(colours(&step), [[None; 2]]);
    step.paint(&block.faces[1], "0.,0.,255.");
    for (item, rgb, expected) in
        [(&part.shape, "1.,0.,0.", RED), (&block.solid, "0.,1.,0.", GREEN), (&block.shell, "1.,0.,0.", RED)]
    {
        step.paint(item, rgb);
        assert_eq!(colours(&step), [[expected, BLUE]]);
    }
}

#[test]
fn an_overriding_style_wins_wherever_it_stands() {
    let mut step = Step::default();
    let (_, block) = step.block_part("Part", [1.0; 3]);
    step.fill("DRAUGHTING_PRE_DEFINED_COLOUR('green')");
    step.add(format!(
        "PRESENTATION_STYLE_ASSIGNMENT((NULL_STYLE(.NULL.),^));OVER_RIDING_STYLED_ITEM('',(^),{},$)",
        block.solid
    ));
    step.paint(&block.solid, "1.,0.,0.");
    assert_eq!(colours(&step), [[GREEN; 2]]);
}

#[test]
fn transparency_comes_with_the_rendering_colour() {
    let mut step = Step::default();
    let (_, block) = step.block_part("Part", [1.0; 3]);
    let blue = step.add("COLOUR_RGB('',0.,0.,1.)");
    step.add(format!(
        "SURFACE_STYLE_TRANSPARENT(0.8);SURFACE_STYLE_RENDERING_WITH_PROPERTIES(.NORMAL_SHADING.,{blue},(^));
         SURFACE_SIDE_STYLE('',(^));SURFACE_STYLE_USAGE(.BOTH.,^);PRESENTATION_STYLE_ASSIGNMENT((^));
         STYLED_ITEM('',(^),{})",
        block.solid
    ));
    assert_eq!(colours(&step), [[Some([0, 0, 255, 51]); 2]]);
}

#[test]
fn colours_pass_through_an_assembly_and_one_occurrence_may_differ() {
    let mut step = Step::default();
    let (part, block) = step.block_part("Part", [1.0; 3]);
    let (sub, top) = (step.product("Sub", "mm", &[]), step.product("Top", "mm", &[]));
    let inner = [0.0, 2.0].map(|x| step.place(&sub, &part, [x, 0., 0.]));
    let outer = [0.0, 2.0].map(|y| step.place(&top, &sub, [0., y, 0.]));
    let plain = step.paint(&block.solid, "1.,0.,0.");
    assert_eq!(colours(&step), [[RED; 2]; 4]);

    step.fill("COLOUR_RGB('',0.,0.,1.)");
    step.add(format!(
        "PRESENTATION_STYLE_ASSIGNMENT((^));CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM('',(^),{},{plain},({},{}))",
        block.faces[1], outer[1].relation, inner[0].relation
    ));
    assert_eq!(colours(&step), [[RED; 2], [RED; 2], [RED, BLUE], [RED; 2]]);

    let across =
        format!("SPECIFIED_HIGHER_USAGE_OCCURRENCE('','','',$,$,$,{},{})", outer[0].usage, inner[1].usage);
    let property = step.add(format!("{across};PRODUCT_DEFINITION_SHAPE('','',^)"));
    let context = step.add("SHAPE_REPRESENTATION('',(),$)");
    step.add(format!("SHAPE_DEFINITION_REPRESENTATION({property},^)"));
    step.fill("COLOUR_RGB('',0.,1.,0.)");
    step.add(format!("PRESENTATION_STYLE_BY_CONTEXT((^),{context});STYLED_ITEM('',(^),{})", block.solid));
    assert_eq!(colours(&step), [[RED; 2], [GREEN; 2], [RED, BLUE], [RED; 2]]);
}

#[test]
fn a_styled_mapped_item_colours_its_copy() {
    let mut step = Step::default();
    let (part, _) = step.block_part("Part", [1.0; 3]);
    let map = step.add(format!("REPRESENTATION_MAP({},{})", part.origin, part.shape));
    let items = [(); 2].map(|()| step.add(format!("MAPPED_ITEM('',{map},{})", part.origin)));
    step.product("Top", "mm", &[&items[0], &items[1]]);
    step.paint(&items[1], "0.,1.,0.");
    assert_eq!(colours(&step), [[None; 2], [GREEN; 2]]);
}

#[test]
fn invisible_styles_and_layers_hide_bodies() {
    let mut step = Step::default();
    let solids = [(); 3].map(|()| step.block_part("Part", [1.0; 3]).1.solid);
    let styled = step.paint(&solids[0], "1.,0.,0.");
    step.add(format!("PRESENTATION_LAYER_ASSIGNMENT('','',({}));INVISIBILITY(({styled},^))", solids[2]));
    assert!(sound(&step).placed_bodies().iter().map(|placed| placed.body.hidden).eq([true, false, true]));
}

#[test]
fn a_colour_may_stand_in_a_list_of_one() {
    let mut step = Step::default();
    let (_, block) = step.block_part("Part", [1.0; 3]);
    step.paint(&block.solid, "1.,0.,0.");
    let fill = format!("FILL_AREA_STYLE_COLOUR('',({}))", step.find("COLOUR_RGB"));
    step.set(&step.find("FILL_AREA_STYLE_COLOUR"), fill);
    assert_eq!(colours(&step), [[RED; 2]]);
}

#[test]
fn an_outlines_colour_serves_where_there_is_no_other() {
    for (name, expected) in [("green", GREEN), ("black", None)] {
        let mut step = Step::default();
        let (_, block) = step.block_part("Part", [1.0; 3]);
        step.paint(&block.faces[1], "0.,0.,1.");
        step.add(format!(
            "DRAUGHTING_PRE_DEFINED_COLOUR('{name}');CURVE_STYLE('',$,POSITIVE_LENGTH_MEASURE(0.3),^);
             SURFACE_STYLE_BOUNDARY(^);SURFACE_SIDE_STYLE('',(^));SURFACE_STYLE_USAGE(.BOTH.,^);
             PRESENTATION_STYLE_ASSIGNMENT((^));STYLED_ITEM('',(^),{})",
            block.solid
        ));
        assert_eq!(colours(&step), [[expected, BLUE]]);
    }
}
