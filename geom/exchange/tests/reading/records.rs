//! Records by name, versions and approvals, the related data with their rules, and what AP209 and AP210 show.

use planish_exchange::{Outcome, ReadOptions, Records, Related};
use planish_model::{Progress, Shape, SourceId};

use crate::step::Step;
use crate::{boxes, id, read, sound};

fn records(text: &str) -> Records {
    Records::of_bytes(text.as_bytes(), &ReadOptions::default(), &Progress::default()).unwrap()
}

fn related(step: &Step) -> Related {
    records(&step.text()).related()
}

fn failures(step: &Step) -> Vec<(&'static str, SourceId)> {
    let rulings = related(step).rulings.into_iter().filter(|ruling| ruling.outcome == Outcome::Fail);
    rulings.map(|ruling| (ruling.rule, ruling.record)).collect()
}

fn outline(step: &Step) -> Vec<String> {
    related(step).topics[0].lines.iter().map(|line| "  ".repeat(line.depth) + &line.text).collect()
}

#[test]
fn a_record_has_its_text_its_attributes_by_name_and_its_users() {
    let mut step = Step::default();
    let (_, block) = step.block_part("Block", [1.0; 3]);
    let strange = step.add(format!("WIDGET('\\X2\\0416\\X0\\',/* why */ ({0},{0}),#9999)", block.faces[0]));
    let records = records(&step.text());
    let names = |name: &str| {
        Vec::from_iter(
            records.entry(id(name)).unwrap().attributes.into_iter().map(|attribute| attribute.name),
        )
    };
    assert_eq!(names(&block.faces[0]), ["name", "bounds", "face_geometry", "same_sense"]);
    assert_eq!(names(&step.find("(LENGTH_UNIT")), ["dimensions", "prefix", "name"]);
    assert_eq!(names(&strange), ["1", "2", "3"]);
    let entry = records.entry(id(&strange)).unwrap();
    assert_eq!(entry.source, format!("{strange}={}", step.records.last().unwrap()));
    assert_eq!((&*entry.attributes[0].value, entry.uses), ("'Ж'", vec![id(&block.faces[0]), SourceId(9999)]));
    assert_eq!(Vec::from_iter(records.used_by(id(&block.faces[0]))), [id(&block.shell), id(&strange)]);
    assert_eq!(records.entities().iter().find(|entity| entity.0 == "ORIENTED_EDGE").unwrap().1.len(), 24);
    assert_eq!(records.header()[1].attributes[2].value, "('First', 'Second')");
    assert!(records.related().topics.is_empty() && records.entry(SourceId(9999)).is_none());
}

#[test]
fn an_approval_has_its_person_and_a_date_whose_day_comes_before_its_month() {
    let mut step = Step::default();
    let version = step.add(
        "PRODUCT('77','Hinge','',());PRODUCT_DEFINITION_FORMATION_WITH_SPECIFIED_SOURCE('B','',^,.BOUGHT.)",
    );
    let approval = step.add("APPROVAL_STATUS('approved');APPROVAL(^,'')");
    let date = step.add("CALENDAR_DATE(2031,9,4)");
    step.add(format!(
        "CC_DESIGN_APPROVAL({approval},({version}));
         ORGANIZATION($,'Works','');APPROVAL_PERSON_ORGANIZATION(^,{approval},$);
         COORDINATED_UNIVERSAL_TIME_OFFSET(8,$,.BEHIND.);LOCAL_TIME(13,5,2.,^);DATE_AND_TIME({date},^);APPROVAL_DATE_TIME(^,{approval})"
    ));
    let lines = Vec::from_iter(related(&step).versions.into_iter().map(|line| line.text));
    assert_eq!(
        lines,
        ["Hinge · 77", "Version B · bought", "Approval: approved · Works · 2031-04-09 13:05:02 UTC−08:00"]
    );
}

#[test]
fn elements_and_nodes_lead_to_their_topology_and_wrong_pairs_fail() {
    let mut step = Step::default();
    let (part, block) = step.block_part("Cube", [1.0; 3]);
    let (face, vertex) = (block.faces[2].clone(), step.find("VERTEX_POINT"));
    let [on_face, on_vertex] = [&face, &vertex]
        .map(|item| step.add(format!("ANALYSIS_ITEM_WITHIN_REPRESENTATION('','',{item},{})", part.shape)));
    let element = step.add("SURFACE_3D_ELEMENT_REPRESENTATION('7',(),$,(),$,$,$,$)");
    let element_link = step.add(format!("ELTPRL(SURFACE_3D_FACE(1),{element},{on_face})"));
    let node = step.add("NODE('3',(),$,$)");
    let node_link = step.add(format!("NODE_TOPOLOGICAL_RELATIONSHIP({on_vertex},{node})"));
    let about = Vec::from_iter(related(&step).topics[0].lines.iter().map(|line| line.about.clone()));
    assert_eq!((about, failures(&step)), (vec![vec![id(&face)], vec![id(&vertex)]], vec![]));
    assert_eq!(outline(&step)[0], format!("Element 7 is linked to advanced face {face}"));
    assert_eq!(
        related(&step).rulings.iter().filter(|ruling| ruling.outcome == Outcome::NotChecked).count(),
        1
    );

    let mut wrong = step.clone();
    wrong.set(&node_link, format!("NDTPRL({on_face},{node})"));
    assert_eq!(failures(&wrong), [("10303-107 node WR1", id(&node_link))]);
    step.set(&element_link, format!("ELTPRL(SURFACE_3D_EDGE(1),{element},{on_face})"));
    assert_eq!(failures(&step), [("10303-107 element WR2", id(&element_link))]);
}

#[test]
fn an_analysis_is_traced_to_its_product_through_decompositions() {
    let mut step = Step::default();
    let (part, _) = step.block_part("Beam", [1.0; 3]);
    let domain = step.add("PHYSICAL_PRODUCT_DOMAIN('d','Loaded beam','',())");
    let model = |step: &mut Step, name: &str| {
        step.add(format!("MDPRDM('m','{name}','','Mesher',('Solver'),'static',())"))
    };
    let whole = model(&mut step, "Coarse");
    let view = step.add(format!(
        "IDLRLT('','','',{},{domain});VIEW_RELATIONSHIP('','','',{domain},{whole})",
        part.definition
    ));
    let [stress, strain] = ["stress", "strain"]
        .map(|name| step.add(format!("GENERAL_PROPERTY('','{name}',$);MDPRDS('Solver',{whole},^)")));
    step.add(format!("SIMULATION_RUN('r','First','',{whole},({stress},{strain}))"));
    let chain = [
        "Beam",
        "  Idealisation: Loaded beam",
        "    Model: Coarse · static · Mesher · Solver",
        "      Run: First",
        "        Result: stress",
        "        Result: strain",
    ];
    assert_eq!((outline(&step), failures(&step)), (chain.map(String::from).into(), vec![]));

    let mut cut = step.clone();
    cut.set(&view, "GROUP('',$)");
    assert_eq!(failures(&cut), [("10303-53 model WR1", id(&whole))]);
    assert!(outline(&cut).contains(&"Traced to no product".into()));

    let [piece, first, second] = ["Piece", "First", "Second"].map(|name| model(&mut step, name));
    step.add(format!("SDONM(({piece}),{whole});BDONM(({first}),{second});SDONM(({second}),{first});TDOMA(({first}),{whole})"));
    assert_eq!(failures(&step), [("10303-53 model WR1", id(&first)), ("10303-53 model WR1", id(&second))]);
}

#[test]
fn the_order_of_an_actions_states_follows_the_schema() {
    let mut step = Step::default();
    step.add("PHYSICAL_ACTION_DOMAIN('','','',#2,#3)");
    let fourth = |text: &str| records(text).entry(SourceId(1)).unwrap().attributes[3].name.clone();
    assert_eq!(fourth(&step.text()), "final");
    assert_eq!(
        fourth(
            &step.text().replace("AUTOMOTIVE_DESIGN", "AP209_MULTIDISCIPLINARY_ANALYSIS_AND_DESIGN_MIM_LF")
        ),
        "initial"
    );
}

#[test]
fn an_altered_package_has_its_leads_its_original_and_exactly_one_status() {
    let mut step = Step::default();
    let [original, altered] = [("Straight", ""), ("Bent", "altered package")].map(|(name, description)| {
        step.add(format!("PRODUCT('','{name}','',());PRODUCT_DEFINITION_FORMATION('','',^);PACKAGE('','{description}',^,$,'',$,*)"))
    });
    step.context("inch");
    let inch = step.find("(CONVERSION_BASED_UNIT('inch'");
    let property = step.add(format!("PROPERTY_DEFINITION('modified terminal separation',$,{altered})"));
    step.add(format!(
        "MEASURE_REPRESENTATION_ITEM('',LENGTH_MEASURE(4.E-1),{inch});REPRESENTATION('',(^),$);PROPERTY_DEFINITION_REPRESENTATION({property},^);
         PRODUCT_DEFINITION_RELATIONSHIP('','package alteration',$,{original},{altered})"
    ));
    for lead in 1..=2 {
        step.add(format!("(ALPCTR()LENGTH_TRIMMED_TERMINAL()PACKAGE_TERMINAL()PLACED_FEATURE()SHAPE_ASPECT('{lead}',$,{altered},.T.)SHFRTR())"));
    }
    let one_status = [("10303-1601 package WR1", id(&altered))];
    assert_eq!(failures(&step), one_status);
    step.add(format!("PROPERTY_DEFINITION('predefined geometric status','undefined',{altered})"));
    let lines = [
        "Bent",
        "  Altered from Straight",
        "  Status: undefined",
        "  Lead separation: 10.16 mm",
        "  Lead 1: formed, trimmed",
        "  Lead 2: formed, trimmed",
    ];
    assert_eq!((outline(&step), failures(&step)), (lines.map(String::from).into(), vec![]));
    let shapes = related(&step).topics.remove(0).lines.into_iter().filter(|line| line.is_alternative);
    assert_eq!(Vec::from_iter(shapes.flat_map(|line| line.about)), [id(&altered), id(&original)]);
    step.add(format!("APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT('other',$,$,({altered}))"));
    assert_eq!(failures(&step), one_status);
}

#[test]
fn notes_reach_their_part_and_cycles_and_wrong_contexts_fail() {
    let mut step = Step::default();
    let (part, _) = step.block_part("Lid", [1.0; 3]);
    let [a, b, c] =
        ["\\X2\\04140430\\X0\\", "b", "c"].map(|text| step.add(format!("DESCRIPTION_TEXT('{text}')")));
    step.add(format!("APPLIED_DESCRIPTION_TEXT_ASSIGNMENT({a},({}))", step.find("PRODUCT(")));
    let relate = |step: &mut Step, from: &str, to: &str| {
        step.add(format!("DESCRIPTION_TEXT_ASSIGNMENT_RELATIONSHIP($,$,{from},{to},'')"))
    };
    let [a, b, c] = [a, b, c].map(|text| step.add(format!("DSTXAS({text})")));
    let links = [relate(&mut step, &a, &b), relate(&mut step, &b, &c)];
    let context = step.add("FNRPCN('','')");
    let model =
        step.add(format!("ACTION_METHOD('Open',$,'','');FNRPIT('',^);FUNCTIONAL_MODEL('Use',(^),{context})"));
    let note = related(&step).topics.remove(0).lines.remove(0);
    assert!(note.text == "Note: Да" && note.about.contains(&id(&part.definition)));
    assert_eq!(
        (&outline(&step)[3..], failures(&step)),
        (&["Functions: Use".to_owned(), "  Open".into()][..], vec![])
    );

    let mut wrong = step.clone();
    wrong.set(&context, "SBBRC('','')");
    assert_eq!(failures(&wrong), [("10303-61 model context", id(&model))]);
    let closing = relate(&mut step, &c, &a);
    assert_eq!(
        failures(&step),
        [&links[0], &links[1], &closing].map(|link| ("10303-61 description WR1", id(link)))
    );
}

#[test]
fn finite_elements_show_their_outer_sides_and_their_beams() {
    let mut step = Step::default();
    let context = step.context("m");
    let nodes =
        [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [0.0, 0.0, -1.0]].map(|at| {
            step.point(at);
            step.add(format!("NODE('',(^),{context},$)"))
        });
    let descriptor = step.add("VOLUME_3D_ELEMENT_DESCRIPTOR(.LINEAR_ORDER.,'',(),.TETRAHEDRON.)");
    let elements = [3, 4].map(|tip| {
        step.add(format!(
            "VOLUME_3D_ELEMENT_REPRESENTATION('',(),$,({},{}),$,{descriptor},$)",
            nodes[..3].join(","),
            nodes[tip]
        ))
    });
    step.add(format!(
        "CURVE_3D_ELEMENT_REPRESENTATION('',(),$,({},{}),$,{descriptor},$,$)",
        nodes[3], nodes[4]
    ));
    let model = sound(&step);
    let Shape::Faceted(shape) = &**model.shapes()[0] else { panic!("the shape is no mesh") };
    assert_eq!((shape.mesh.triangle_count(), shape.solid, shape.mesh.bounds().max.x), (6, true, 1000.0));
    assert_eq!(shape.face_ids, elements.map(|element| id(&element)));
    assert_eq!(shape.mesh.edges.iter().filter(|edge| edge.wire).count(), 1);
}

#[test]
fn a_flat_layout_shows_its_components_where_they_are_located() {
    let mut step = Step::default();
    let unit = step.add("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))");
    let context = step.add(format!("(GEOMETRIC_REPRESENTATION_CONTEXT(2)GLOBAL_UNIT_ASSIGNED_CONTEXT(({unit}))REPRESENTATION_CONTEXT('',''))"));
    let component = step.add(format!(
        "CARTESIAN_POINT('',(0.,0.));AXIS2_PLACEMENT_2D('',^,$);RECTANGULAR_AREA('',^,4.,1.);CSG_SOLID_2D('',^);CSG_2D_SHAPE_REPRESENTATION('',(^),{context})"
    ));
    let (x, y) = (step.add("DIRECTION('',(0.,1.))"), step.add("DIRECTION('',(-1.,0.))"));
    let operator = step.add(format!(
        "CARTESIAN_POINT('',(10.,20.));CARTESIAN_TRANSFORMATION_OPERATOR_2D('','',$,{x},{y},^,1.)"
    ));
    step.add(format!("SHAPE_REPRESENTATION('',({operator}),{context});COMPONENT_2D_LOCATION(*,$,'',$,{component},^,{operator})"));
    assert_eq!(boxes(&read(&step)), [[[9.0, 20.0, 0.0], [10.0, 24.0, 0.0]]]);
}
