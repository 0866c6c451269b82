use crate::*;

fn corners(model: &Model) -> Vec<[f64; 3]> {
    boxes(model).iter().map(|corners| corners[0]).collect()
}

#[test]
fn two_copies_of_a_subassembly_stand_apart_and_share_their_part() {
    let mut step = Step::default();
    let (part, _) = step.block_part("Part", [3., 2., 1.]);
    let (sub, top) = (step.product("Sub", "mm", &[]), step.product("Top", "mm", &[]));
    step.place(&sub, &part, [10., 0., 0.]);
    step.place(&top, &sub, [0., 0., 5.]);
    let turned = step.axes([100., 0., 0.], [0., 0., 1.], [0., 1., 0.]);
    step.place_by(&top, &sub, &turned);
    let model = sound(&step);
    assert_eq!(boxes(&model), [[[10., 0., 5.], [13., 2., 6.]], [[98., 10., 0.], [100., 13., 1.]]]);
    assert_eq!((model.roots.len(), model.shapes().len()), (1, 1));
    assert_eq!(model.roots[0].node.children[0].name, "copy");
}

#[test]
fn each_axis_is_in_the_unit_of_its_own_representation() {
    let mut step = Step::default();
    let (block, datum) = (step.block([1.0; 3]), step.at([1., 0., 0.]));
    let mut part = step.product("Part", "inch", &[&block.solid, &datum]);
    let top = step.product("Top", "m", &[]);
    part.origin = datum;
    step.place(&top, &part, [2., 0., 0.]);
    assert_eq!(boxes(&sound(&step)), [[[1974.6, 0., 0.], [2000., 25.4, 25.4]]]);
}

#[test]
fn the_product_structure_decides_which_representation_is_the_child() {
    for (swap_representations, swap_axes) in [(true, true), (true, false), (false, true)] {
        let mut step = Step::default();
        let ((part, _), target) = (step.block_part("Part", [1.0; 3]), step.at([7., 0., 0.]));
        let top = step.product("Top", "mm", &[&target]);
        step.place_by(&top, &part, &target);
        let mut text = step.text();
        for (swap, a, b) in
            [(swap_representations, &part.shape, &top.shape), (swap_axes, &part.origin, &target)]
        {
            if swap {
                assert!(text.contains(&format!("'',{a},{b})")));
                text = text.replace(&format!("'',{a},{b})"), &format!("'',{b},{a})"));
            }
        }
        assert_eq!(corners(&try_read(text).unwrap()), [[7., 0., 0.]]);
    }
}

#[test]
fn mapped_items_place_occurrences_once_however_they_are_linked() {
    for link in ["none", "usage", "named", "both encodings"] {
        let mut step = Step::default();
        let (part, _) = step.block_part("Part", [1.0; 3]);
        let map = step.add(format!("REPRESENTATION_MAP({},{})", part.origin, part.shape));
        let items = [0.0, 9.0].map(|x| {
            step.at([x, 0., 0.]);
            step.add(format!("MAPPED_ITEM('',{map},^)"))
        });
        let (top, context) = (step.product("Top", "mm", &[&items[0], &items[1]]), step.context("mm"));
        for (item, x) in items.iter().zip([0.0, 9.0]) {
            match link {
                "usage" => _ = step.usage(&top, &part),
                "both encodings" => _ = step.place(&top, &part, [x, 0., 0.]),
                "named" => {
                    step.usage(&top, &part);
                    let property = step.add("PRODUCT_DEFINITION_SHAPE('','',^)");
                    step.add(format!("SHAPE_REPRESENTATION('',({item}),{context});SHAPE_DEFINITION_REPRESENTATION({property},^)"));
                }
                _ => {}
            }
        }
        assert_eq!(corners(&sound(&step)), [[0., 0., 0.], [9., 0., 0.]], "{link}");
        step.add("DAMAGE(?)");
        assert_eq!(corners(&read(&step)), [[0., 0., 0.], [9., 0., 0.]], "{link}");
    }
}

#[test]
fn a_solid_replica_may_mirror_and_scale() {
    let mut step = Step::default();
    let (block, mirror) = (step.block([1.0; 3]), step.mirror([5., 0., 0.], 2.0));
    let replica = step.add(format!("SOLID_REPLICA('',{},{mirror})", block.solid));
    step.product("Part", "mm", &[&replica]);
    assert_eq!(boxes(&sound(&step)), [[[5., -2., 0.], [7., 0., 2.]]]);
}

#[test]
fn an_occurrence_with_no_placement_stays_at_the_origin_with_a_warning() {
    let mut step = Step::default();
    let ((part, _), top) = (step.block_part("Part", [1.0; 3]), step.product("Top", "mm", &[]));
    let usage = step.usage(&top, &part);
    let model = read(&step);
    assert_eq!((kinds(&model), model.problems[0].id), (vec![ProblemKind::Placement], id(&usage)));
    assert_eq!(corners(&model), [[0.0; 3]]);
}

#[test]
fn a_cycle_is_cut_and_reported() {
    let mut step = Step::default();
    let ((first, _), (second, _)) = (step.block_part("A", [1.0; 3]), step.block_part("B", [1.0; 3]));
    step.place(&first, &second, [4., 0., 0.]);
    let closing = step.place(&second, &first, [0., 4., 0.]);
    let model = read(&step);
    assert_eq!((kinds(&model), model.problems[0].id), (vec![ProblemKind::AssemblyCycle], id(&closing.usage)));
    assert_eq!(corners(&model), [[0.0; 3], [4., 0., 0.]]);
}

#[test]
fn absurd_depth_and_instance_counts_are_refused_by_name() {
    for (levels, copies, limit) in [(2000, 1, "256 levels"), (70, 2, "5000000 parts")] {
        let mut step = Step::default();
        let mut child = step.block_part("Part", [1.0; 3]).0;
        for _ in 0..levels {
            let parent = step.product("Level", "mm", &[]);
            (0..copies).for_each(|_| _ = step.place(&parent, &child, [1., 0., 0.]));
            child = parent;
        }
        let error = try_read(step.text()).unwrap_err();
        assert!(matches!(&error, ReadError::Limit(text) if text.contains(limit)), "{error}");
    }
}
