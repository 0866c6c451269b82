use glam::{DVec3, dvec3};
use planish_exchange::{ReadOptions, read_bytes};
use planish_model::{NoteKind, ProblemKind, Progress, Severity};

use crate::step::{Block, Product, Step};
use crate::{assert_near, id, read, sound, try_read};

/// A block in a file, and what its PMI is written with.
struct Part {
    step: Step,
    product: Product,
    block: Block,
    shape: String,
    context: String,
}

impl Part {
    fn new(unit: &str) -> Self {
        let mut step = Step::default();
        let block = step.block([1.0, 2.0, 3.0]);
        let product = step.product("Part", unit, &[&block.solid]);
        let shape = step.find("PRODUCT_DEFINITION_SHAPE");
        let context = step.find("(GEOMETRIC_REPRESENTATION_CONTEXT");
        Self { step, product, block, shape, context }
    }

    fn aspect(&mut self, entity: &str, face: usize) -> String {
        let aspect = self.step.add(format!("{entity}('','',{},.T.)", self.shape));
        self.step.add(format!("GEOMETRIC_ITEM_SPECIFIC_USAGE('','',^,$,{})", self.block.faces[face]));
        aspect
    }

    fn measure(&mut self, name: &str, value: f64) -> String {
        let has_inches = self.step.records.iter().any(|record| record.contains("'inch'"));
        let unit = self.step.find(if has_inches { "(CONVERSION_BASED_UNIT('inch'" } else { "(LENGTH_UNIT" });
        self.step.add(format!(
            "(LENGTH_MEASURE_WITH_UNIT()MEASURE_REPRESENTATION_ITEM()MEASURE_WITH_UNIT(LENGTH_MEASURE({value:?}),{unit})\
             REPRESENTATION_ITEM('{name}'))"
        ))
    }

    fn values(&mut self, dimension: &str, items: &[&str]) {
        self.step.add(format!(
            "SHAPE_DIMENSION_REPRESENTATION('',({}),{});DIMENSIONAL_CHARACTERISTIC_REPRESENTATION({dimension},^)",
            items.join(","),
            self.context
        ));
    }

    fn datum(&mut self, letter: &str, face: usize) -> String {
        let feature = self.aspect("DATUM_FEATURE", face);
        let datum = self.step.add(format!("DATUM('','',{},.F.,'{letter}')", self.shape));
        self.step.add(format!("SHAPE_ASPECT_RELATIONSHIP('','',{feature},^)"));
        datum
    }

    /// A position of two faces, with its picture, a remark drawn as curves, and a saved view.
    fn with_frame(mut self) -> Self {
        let [b, a, c] = [("B", 1), ("A", 0), ("C", 2)].map(|d| self.datum(d.0, d.1));
        let shape = self.shape.clone();
        let group = self.step.add(format!("COMPOSITE_SHAPE_ASPECT('','',{shape},.T.)"));
        for face in [4, 5] {
            let member = self.aspect("SHAPE_ASPECT", face);
            self.step.add(format!("SHAPE_ASPECT_RELATIONSHIP('','',{group},{member})"));
        }
        let [a, c] =
            [a, c].map(|datum| self.step.add(format!("DATUM_REFERENCE_ELEMENT($,$,$,.F.,{datum},$)")));
        let common = self
            .step
            .add(format!("DATUM_REFERENCE_COMPARTMENT('','',{shape},.F.,COMMON_DATUM_LIST(({a},{c})),$)"));
        let width = self.measure("", 0.05);
        let tolerance = self.step.add(format!(
            "DATUM_REFERENCE_COMPARTMENT('','',{shape},.F.,{b},(SIMPLE_DATUM_REFERENCE_MODIFIER(.LEAST_MATERIAL_REQUIREMENT.)));
             DATUM_SYSTEM('','',{shape},.F.,({common},^));
             (GEOMETRIC_TOLERANCE('','',{width},{group})GEOMETRIC_TOLERANCE_WITH_DATUM_REFERENCE((^))\
             GEOMETRIC_TOLERANCE_WITH_MODIFIERS((.MAXIMUM_MATERIAL_REQUIREMENT.))POSITION_TOLERANCE())"
        ));
        self.step.add(format!(
            "TOLERANCE_ZONE_FORM('cylindrical or circular');TOLERANCE_ZONE('','',{shape},.F.,({tolerance}),^)"
        ));

        let place = self.step.axes([0.0, 0.0, 5.0], [0.0, 0.0, 1.0], [0.0, 1.0, 0.0]);
        let list = self.step.add("COORDINATES_LIST('',3,((0.,0.,0.),(1.,0.,0.),(0.,1.,0.)))");
        let lines = self.step.add("TESSELLATED_CURVE_SET('',^,((1,2)))");
        let callout = self.step.add(format!(
            "COMPLEX_TRIANGULATED_SURFACE_SET('',{list},3,(),(),((1,2,3)),());
             (GEOMETRIC_REPRESENTATION_ITEM()REPOSITIONED_TESSELLATED_ITEM({place})REPRESENTATION_ITEM('')\
             TESSELLATED_GEOMETRIC_SET(({lines},^))TESSELLATED_ITEM());
             TESSELLATED_ANNOTATION_OCCURRENCE('',(),^);DRAUGHTING_CALLOUT('Frame 1',(^))"
        ));
        let (points, context) = (self.step.points(&[[0.0; 3], [0.0, 0.0, 2.0]]), self.context.clone());
        let polyline = self.step.add(format!("POLYLINE('',{points})"));
        let model = self.step.add(format!(
            "CIRCLE('',{place},2.);GEOMETRIC_CURVE_SET('',({polyline},^));ANNOTATION_CURVE_OCCURRENCE('Balloon',(),^);
             ANNOTATION_PLANE('',(),{place},({callout},^));DRAUGHTING_MODEL('',(^),{context})"
        ));
        self.step.add(format!("DRAUGHTING_MODEL_ITEM_ASSOCIATION('','',{tolerance},{model},{callout})"));
        let camera = self.step.axes([9.0, 0.0, 0.0], [-1.0, 0.0, 0.0], [0.0, -1.0, 0.0]);
        let eye = self.step.point([0.0; 3]);
        self.step.at([0.0, 0.0, 9.0]);
        self.step.add(format!(
            "PLANAR_BOX('',1.,1.,^);VIEW_VOLUME(.PARALLEL.,{eye},9.,0.,.F.,0.,.F.,.F.,^);CAMERA_MODEL_D3('',{camera},^);
             DRAUGHTING_MODEL('Side',(^,{callout}),{context})"
        ));
        self
    }
}

#[test]
fn dimensions_keep_their_unit_and_give_their_limits_in_millimetres() {
    let mut part = Part::new("inch");
    let [first, second] = [0, 1].map(|face| part.aspect("SHAPE_ASPECT", face));
    let size = part.step.add(format!("DIMENSIONAL_SIZE({first},'diameter')"));
    let [nominal, lower, upper] =
        [("nominal value", 0.5), ("", -0.0), ("", 0.01)].map(|m| part.measure(m.0, m.1));
    part.values(&size, &[&nominal]);
    part.step.add(format!("TOLERANCE_VALUE({lower},{upper});PLUS_MINUS_TOLERANCE(^,{size})"));
    // A format of one decimal must not round the tolerance away.
    part.step.add(format!("VALUE_FORMAT_TYPE_QUALIFIER('NR2 1.1');MEASURE_QUALIFICATION('','',{upper},(^))"));
    let location = part.step.add(format!("DIMENSIONAL_LOCATION('linear distance','',{first},{second})"));
    let [least, most] = [("lower limit", 0.99), ("upper limit", 1.02)].map(|m| part.measure(m.0, m.1));
    part.values(&location, &[&most, &least]);
    let angle = part.step.add(format!("ANGULAR_LOCATION('','',{first},{second},.EQUAL.)"));
    let radian = part.step.find("(NAMED_UNIT(*)PLANE_ANGLE_UNIT");
    let quarter = part.step.add(format!(
        "MEASURE_REPRESENTATION_ITEM('nominal value',PLANE_ANGLE_MEASURE(1.5707963267949),{radian})"
    ));
    let basic = part.step.add("DESCRIPTIVE_REPRESENTATION_ITEM('dimensional note','theoretical')");
    part.values(&angle, &[&quarter, &basic]);
    let bore = part.step.add(format!("DIMENSIONAL_SIZE({second},'diameter')"));
    part.values(&bore, &[&nominal]);
    part.step.add(format!("LIMITS_AND_FITS('H','hole','7','');PLUS_MINUS_TOLERANCE(^,{bore})"));

    let model = sound(&part.step);
    let notes = &model.roots[0].node.pmi.notes;
    assert_eq!(
        Vec::from_iter(notes.iter().map(|note| &note.text)),
        ["Ø0.5 +0.01/0", "0.99 – 1.02", "90", "Ø0.5 H7"]
    );
    assert_eq!(notes[0].kind, NoteKind::Dimension { units: "in".into() });
    let rounded = |index: usize| notes[index].limits.unwrap().map(|limit| (limit * 1e6).round() / 1e6);
    assert_eq!([rounded(0), rounded(1)], [[12.7, 12.954], [25.146, 25.908]]);
    assert_eq!(notes[1].targets, [id(&part.block.faces[0]), id(&part.block.faces[1])]);
    assert_eq!(
        (notes[2].characteristic.as_str(), &notes[2].modifiers[..]),
        ("angle", &["basic".to_owned()][..])
    );
}

#[test]
fn a_frame_has_its_datums_faces_picture_and_view() {
    let part = Part::new("inch").with_frame();
    let model = sound(&part.step);
    let pmi = &model.roots[0].node.pmi;
    let texts = Vec::from_iter(pmi.notes.iter().map(|note| &note.text));
    assert_eq!(texts, ["A", "B", "C", "Ø0.05 in (M) | A-C | B (L)"]);
    assert_eq!(pmi.notes[1].targets, [id(&part.block.faces[1])]);
    let frame = &pmi.notes[3];
    assert_eq!(
        (frame.characteristic.as_str(), frame.name.as_str(), frame.value),
        ("position", "Frame 1", Some(1.27))
    );
    assert_eq!(frame.targets, [id(&part.block.faces[4]), id(&part.block.faces[5])]);

    let picture = &pmi.annotations[frame.annotations[0]];
    assert_near(picture.lines[0][1], [0.0, 25.4, 127.0]);
    assert_near(picture.triangles[0][2], [-25.4, 0.0, 127.0]);
    let balloon = &pmi.annotations[pmi.remarks()[0]];
    assert_near(balloon.lines[0][1], [0.0, 0.0, 50.8]);
    assert!(balloon.lines[1].len() > 32);
    assert!(
        balloon.lines[1].iter().all(|point| (point.distance(dvec3(0.0, 0.0, 127.0)) - 50.8).abs() < 1e-9)
    );
    let view = &pmi.views[0];
    assert_eq!((view.name.as_str(), view.towards_eye, view.up), ("Side", DVec3::X, DVec3::Z));
    assert_eq!(view.annotations, frame.annotations);

    let mut options = ReadOptions::default();
    options.skip_pmi = true;
    let without = read_bytes(part.step.text().as_bytes(), "", &options, &Progress::default()).unwrap();
    assert!(without.roots[0].node.pmi.is_empty());
}

#[test]
fn a_placed_part_keeps_its_pmi_also_from_a_file_of_its_own() {
    let mut part = Part::new("mm").with_frame();
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("part.stp"), part.step.text()).unwrap();
    let (assembly, other) = (part.step.product("Rig", "mm", &[]), part.step.external("Other", "part.stp"));
    part.step.place(&assembly, &part.product, [7.0, 0.0, 0.0]);
    part.step.place(&assembly, &other, [0.0; 3]);
    std::fs::write(folder.path().join("rig.stp"), part.step.text()).unwrap();
    let model = planish_exchange::read_file(
        &folder.path().join("rig.stp"),
        &ReadOptions::default(),
        &Progress::default(),
    );
    let rig = model.unwrap().roots[0].node.clone();
    assert!(rig.pmi.is_empty());
    let counts = rig
        .children
        .iter()
        .map(|child| &child.node.pmi)
        .map(|p| [p.notes.len(), p.annotations.len(), p.views.len()]);
    assert_eq!(Vec::from_iter(counts), [[4, 2, 1]; 2]);
}

#[test]
fn damage_to_pmi_is_a_warning_that_costs_nothing_else() {
    let first = Part::new("mm").step.records.len();
    let part = Part::new("mm").with_frame();
    let mut step = part.step.clone();
    let lines = step.find("TESSELLATED_CURVE_SET");
    step.set(&lines, "TESSELLATED_CURVE_SET('',^,((1,9)))".replace('^', &step.find("COORDINATES_LIST")));
    let model = read(&step);
    assert_eq!((model.roots[0].node.pmi.notes.len(), model.roots[0].node.pmi.annotations.len()), (4, 1));
    assert!(model.problems[0].message.contains(&format!("{lines}: index 9")), "{:?}", model.problems);

    // Each reference of the PMI in turn goes to nothing, to its own record, and to a point.
    let mut warned = 0;
    for (index, record) in part.step.records.iter().enumerate().skip(first) {
        for (at, _) in record.match_indices('#') {
            let end = at + 1 + record[at + 1..].bytes().take_while(u8::is_ascii_digit).count();
            for wrong in [99_999, index + 1, 1] {
                let mut step = part.step.clone();
                step.records[index].replace_range(at..end, &format!("#{wrong}"));
                let model = try_read(step.text()).unwrap();
                assert_eq!(model.shapes()[0].face_count(), 6);
                let mild = model
                    .problems
                    .iter()
                    .all(|p| (p.kind, p.severity) == (ProblemKind::Pmi, Severity::Warning));
                assert!(mild, "{}: {:?}", step.records[index], model.problems);
                warned += usize::from(!model.problems.is_empty());
            }
        }
    }
    assert!(warned > 80, "{warned}");
}

#[test]
fn pictures_that_multiply_each_other_end_at_the_limit() {
    let mut part = Part::new("mm");
    part.step.add(format!(
        "COORDINATES_LIST('',1,((0.,0.,0.)));TESSELLATED_CURVE_SET('',^,(({})))",
        ["1"; 4000].join(",")
    ));
    for _ in 0..9 {
        part.step.add(format!("TESSELLATED_GEOMETRIC_SET('',({}))", ["^"; 30].join(",")));
    }
    part.step
        .add(format!("TESSELLATED_ANNOTATION_OCCURRENCE('',(),^);DRAUGHTING_MODEL('',(^),{})", part.context));
    let model = read(&part.step);
    assert!(model.problems.len() == 1 && model.problems[0].message.contains("limit"), "{:?}", model.problems);
}
