use planish_model::Severity;

use crate::*;

fn block() -> (Step, step::Block) {
    let mut step = Step::default();
    let (_, block) = step.block_part("Part", [1.0; 3]);
    (step, block)
}

#[test]
fn other_files_are_refused_with_the_cause() {
    for (bytes, cause) in [
        ("", "it is empty"),
        ("Dear Sir,", "not a STEP file"),
        ("version https://git-lfs.github.com/spec/v1", "Git LFS"),
        ("PK\x03\x04", "cannot be unpacked"),
        (&Step::default().text(), "has no shapes"),
    ] {
        let error = try_read(bytes).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_bad_surface_costs_one_face_and_names_both() {
    let axes = block().0.find("AXIS2_PLACEMENT_3D");
    let spline = |degree: &str, repeats: &str| {
        format!(
            "B_SPLINE_SURFACE_WITH_KNOTS('',{degree},1,((#1,#2),(#3,#4)),$,.F.,.F.,.F.,({repeats}),(2,2),(0.,1.),(0.,1.),$)"
        )
    };
    let plane = block().0.find("PLANE");
    for (record, kind, cause) in [
        ("PLANE('',#9999)".into(), ProblemKind::MissingRecord, "#9999"),
        ("PLANE('',4500?)".into(), ProblemKind::Syntax, "stray"),
        (format!("PLANE('name,{axes})"), ProblemKind::Syntax, "never closed"),
        (format!("PLANE('',{axes}"), ProblemKind::Syntax, "brackets"),
        ("PLANE('')".into(), ProblemKind::BadAttribute, "needs a reference"),
        ("BLEND_SURFACE('')".into(), ProblemKind::Unsupported, "BLEND_SURFACE"),
        (format!("SPHERICAL_SURFACE('',{axes},1.E300)"), ProblemKind::BadAttribute, "limit"),
        (format!("CYLINDRICAL_SURFACE('',{axes},0.)"), ProblemKind::BadAttribute, "zero"),
        (format!("OFFSET_SURFACE('',{plane},1.,.F.)"), ProblemKind::BadAttribute, "itself"),
        (spline("2000000000", "2,2"), ProblemKind::BadAttribute, "degree"),
        (spline("1", "2,99999999999999"), ProblemKind::BadAttribute, "control points"),
    ] {
        let (mut step, block) = block();
        step.set(&plane, &record);
        let model = read(&step);
        assert_eq!(model.shapes()[0].face_count(), 5, "{record}");
        let has = |kind, name: &str, text: &str| {
            let mut errors = model.problems.iter().filter(|problem| problem.severity == Severity::Error);
            errors.any(|problem| {
                (problem.kind, problem.id) == (kind, id(name)) && problem.message.contains(text)
            })
        };
        assert!(
            has(kind, &plane, cause) && has(ProblemKind::Face, &block.faces[0], &plane),
            "{:?}",
            model.problems
        );
    }
}

#[test]
fn an_edge_that_lost_its_curve_is_drawn_straight() {
    let (mut step, _) = block();
    step.set(&step.find("DIRECTION"), "DIRECTION('',(0.,0.,0.))");
    let model = read(&step);
    assert_eq!((model.shapes()[0].face_count(), model.problems[0].id), (6, id(&step.find("EDGE_CURVE"))));
}

#[test]
fn a_curve_that_grows_tenfold_at_each_level_is_refused() {
    let mut step = Step::default();
    let points = step.points(&[[0.0; 3], [1.0; 3]]);
    step.add(format!("POLYLINE('',{points})"));
    for _ in 0..10 {
        step.add(format!(
            "COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.T.,^);COMPOSITE_CURVE('',({}),.F.)",
            ["^"; 10].join(",")
        ));
    }
    let set = step.add("GEOMETRIC_CURVE_SET('',(^))");
    step.product("Part", "mm", &[&set]);
    assert!(try_read(step.text()).unwrap_err().to_string().contains("100000 pieces"));
}

#[test]
fn lost_semicolons_duplicates_and_unsupported_solids_are_reported() {
    let (mut step, _) = block();
    let text = step.text().replace("ENDSEC;\nEND-", "#900=THING(1)\n#1=THING(2);\nENDSEC;\nEND-");
    let model = try_read(&text).unwrap();
    assert_eq!(kinds(&model), [ProblemKind::Syntax, ProblemKind::DuplicateId]);
    assert!(model.problems[0].message.starts_with(&format!("line {}, column 3", step.records.len() + 9)));
    assert_eq!(boxes(&model), [[[0.0; 3], [1.0; 3]]]);

    let solid = step.add("CSG_SOLID('',$)");
    step.product("Other", "mm", &[&solid]);
    assert_eq!(kinds(&read(&step)), [ProblemKind::Unsupported]);
}

#[test]
fn a_file_cut_anywhere_says_so_and_keeps_what_it_has() {
    let (step, block) = block();
    let text = step.text();
    let whole_solid = text.find(&format!("\n#{}=", id(&block.solid).0 + 1)).unwrap();
    for length in (20..text.rfind("ENDSEC").unwrap()).step_by(13) {
        match read_bytes(&text.as_bytes()[..length], "", &ReadOptions::default(), &Progress::default()) {
            Ok(model) => {
                assert!(
                    model.problems[0].severity == Severity::Error
                        && model.problems[0].message.contains("cut short")
                );
                assert!(length < whole_solid || boxes(&model) == [[[0.0; 3], [1.0; 3]]], "{length}");
            }
            Err(error) => assert!(length < whole_solid && error.to_string().contains("cut short"), "{error}"),
        }
    }
}

#[test]
fn archives_that_are_cut_or_absurdly_packed_say_so() {
    let packed = saved::gzip(block().0.text().as_bytes());
    let model = try_read(&packed[..packed.len() - 30]).unwrap();
    assert!(model.problems[0].message.contains("archive is damaged"));
    let bomb = saved::gzip(&[b' '; 1_000_000]).repeat(70);
    assert!(matches!(try_read(bomb), Err(ReadError::Limit(text)) if text.contains("64 MB")));
}

#[test]
fn reading_can_be_cancelled() {
    let progress = Progress::default();
    progress.cancel();
    let outcome = read_bytes(block().0.text().as_bytes(), "", &ReadOptions::default(), &progress);
    assert!(matches!(outcome, Err(ReadError::Cancelled)));
}

#[test]
fn damage_in_every_record_is_counted_without_looking_far_ahead() {
    for record in ["#9=A(''x);\n", "#9=A(?)\n", "#9=A(1)\n", "#9=A('b'c',?);"] {
        let text = block().0.text().replace("ENDSEC;\nEND-", &(record.repeat(50_000) + "ENDSEC;\nEND-"));
        let model = try_read(text).unwrap();
        assert!(model.problems.iter().any(|problem| problem.message.contains("more places")), "{record}");
        assert_eq!(model.shapes()[0].face_count(), 6);
    }
}
