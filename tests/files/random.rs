//! Random edits: undoing them all gives the first model, and saving and opening gives the edited one.

use fastrand::Rng;
use glam::{DAffine3, DQuat};
use planish_edit::*;
use planish_exchange::ModelFormat::{Ap242, Ron};
use planish_kernel::Frame;
use planish_model::{Material, Note, NoteKind, Primitive};

use crate::*;

fn place(model: &Model, rng: &mut Rng) -> Place {
    let mut place = Place::node([rng.usize(..model.roots.len())]);
    loop {
        let node = &place.occurrence(model).unwrap().node;
        if !node.children.is_empty() && rng.f64() < 0.85 {
            place.path.push(rng.usize(..node.children.len()));
            continue;
        }
        place.body = rng.choice(0..node.bodies.len()).filter(|_| rng.bool());
        place.face = place
            .body
            .and_then(|body| rng.choice(0..node.bodies[body].shape.face_count()))
            .filter(|_| rng.bool());
        return place;
    }
}

fn edit(model: &Model, other: &Model, rng: &mut Rng) -> Result<Edited, Error> {
    let places = Vec::from_iter((0..rng.usize(1..3)).map(|_| place(model, rng)));
    let (one, name) = (&places[0], format!("n'{}я", rng.u8(..)));
    let mut vector = || DVec3::from([(); 3].map(|()| rng.f64() * 40.0 - 20.0));
    let (shift, turn) = (vector(), DQuat::from_scaled_axis(vector()));
    let colour = Colour {
        rgb: [(); 3].map(|()| f32::from(rng.u8(..)) / 255.0),
        alpha: if rng.bool() { 1.0 } else { 0.6 },
    };
    match rng.u8(..16) {
        0 => rename(model, one, &name),
        1 => set_serial_number(model, one, &name.to_uppercase()),
        2 => set_colour(model, &places, Some(colour), Reach::ThisCopy),
        3 => set_colour(model, &places, Some(colour).filter(|_| rng.u8(..4) > 0), Reach::EveryCopy),
        4 => set_material(model, &places, Some(Material { name, roughness: 0.2, ..Material::default() })),
        5 | 6 => move_by(model, &places, DAffine3::from_rotation_translation(turn, shift)),
        7 => duplicate(model, &places),
        8 => delete(model, &places),
        9 => group(model, &places, &name),
        10 => reparent(model, &places, &place(model, rng).path),
        11 => insert(model, other, &one.path),
        12 => {
            let (radius, height) = (1.0 + rng.f64(), 3.0);
            let all = [
                Primitive::Box(shift.abs() + 1.0),
                Primitive::Cylinder { radius, height },
                Primitive::Cone { radius, height },
                Primitive::Sphere { radius },
            ];
            add_primitive(
                model,
                all[rng.usize(..4)],
                &Frame::new(shift, Some(turn * DVec3::Z), None),
                &one.path,
            )
        }
        13 => {
            let index = rng.choice(0..one.occurrence(model)?.node.pmi.notes.len());
            let note = Note::new(name, "5 ±0.1", NoteKind::Tolerance { lower: -0.1, upper: 0.1 });
            set_note(model, one, index, Some(note).filter(|_| rng.u8(..4) > 0))
        }
        14 => flip_faces(model, &places),
        _ => make_independent(model, one),
    }
}

#[test]
fn random_edits_are_undone_and_saved() {
    let seeds = std::env::var("PLANISH_SEEDS").map_or(60, |count| count.parse().unwrap());
    let (source, mut made) = (keeping::rig(), 0);
    let (first, sight) = (source.model(), format!("{:?}", source.model()));
    for seed in 0..seeds {
        let (mut rng, mut history) = (Rng::with_seed(seed), History::new(first.clone()));
        for _ in 0..rng.usize(1..12) {
            if let Ok(edited) = edit(history.present(), first, &mut rng) {
                assert!(
                    edited.places.iter().all(|place| place.occurrence(&edited.model).is_ok()),
                    "seed {seed}"
                );
                history.push("Edit", edited.model);
                made += 1;
            }
        }
        let model = history.present().clone();
        let kept = save(&model, Ap242, Some(&source));
        assert!(
            !kept.losses().iter().any(|loss| loss.contains("beside the model")),
            "seed {seed}: {:?}",
            kept.losses()
        );
        assert_alike(open("out", kept.text()).model(), &model, 1e-6, &format!("seed {seed}, kept"));
        assert_alike(&reopened(&model, Ap242, None), &model, 1e-6, &format!("seed {seed}, rebuilt"));
        assert_alike(&reopened(&model, Ron, None), &model, 2e-2, &format!("seed {seed}, RON"));

        while history.undoable().is_some() {
            history.undo();
        }
        assert!(history.is_saved() && format!("{:?}", history.present()) == sight, "seed {seed}");
        while history.redoable().is_some() {
            history.redo();
        }
        assert_eq!(format!("{:?}", history.present()), format!("{model:?}"));
    }
    assert!(made > 4 * seeds, "only {made} edits were made");
}
