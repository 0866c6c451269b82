use std::fs;
use std::path::{Path, PathBuf};

use crate::*;

fn save(path: PathBuf, step: &Step) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, step.text()).unwrap();
}

fn save_block(path: PathBuf) {
    let mut step = Step::default();
    step.block_part("Inner name", [1.0; 3]);
    save(path, &step);
}

/// An assembly of one block of its own at the origin, and the references at x = 10, 20 and so on.
fn save_assembly(path: PathBuf, references: &[&str]) {
    let mut step = Step::default();
    let (top, _) = step.block_part("Top", [1.0; 3]);
    for (i, reference) in references.iter().enumerate() {
        let part = step.external("Part", reference);
        step.place(&top, &part, [10.0 * (i + 1) as f64, 0., 0.]);
    }
    save(path, &step);
}

fn open(path: &Path, allowed: &[&Path]) -> Model {
    let mut options = ReadOptions::default();
    options.allowed_folders = allowed.iter().map(|folder| folder.to_path_buf()).collect();
    planish_exchange::read_file(path, &options, &Progress::default()).unwrap()
}

#[test]
fn sister_files_are_found_however_they_are_spelt_and_read_once() {
    let folder = tempfile::tempdir().unwrap();
    let top = folder.path().join("top.step");
    save_block(folder.path().join("Parts/Bolt.stp"));
    save_assembly(folder.path().join("Parts/sub.stp"), &["BOLT.STP"]);
    save_assembly(
        top.clone(),
        &["parts/bolt.STP", r".\\PARTS\\Bolt.stp", r"C:\work\parts\bolt.stp", "Parts/sub.stp"],
    );
    let model = open(&top, &[]);
    assert_eq!(model.problems, []);
    assert!(boxes(&model).iter().map(|corners| corners[0][0]).eq([0., 10., 20., 30., 40., 50.]));
    assert_eq!((model.shapes().len(), model.roots[0].node.children[0].label()), (3, "Part"));
}

#[test]
fn files_outside_the_folder_need_leave() {
    let folder = tempfile::tempdir().unwrap();
    let (top, library) = (folder.path().join("model/top.step"), folder.path().join("library"));
    save_block(library.join("bolt.stp"));
    let absolute = library.join("bolt.stp").display().to_string();
    let mut references = vec!["../library/bolt.stp", &absolute];
    #[cfg(unix)]
    {
        fs::create_dir(top.parent().unwrap()).unwrap();
        std::os::unix::fs::symlink(&absolute, top.with_file_name("link.stp")).unwrap();
        references.push("link.stp");
    }
    save_assembly(top.clone(), &references);
    let refused = open(&top, &[]);
    assert_eq!((boxes(&refused).len(), refused.problems.len()), (1, references.len()));
    assert!(refused.problems.iter().all(|problem| problem.message.contains("outside the model's folder")));
    assert_eq!(boxes(&open(&top, &[&library])).len(), 1 + references.len());
}

#[test]
fn missing_unreadable_and_circular_references_are_reported() {
    let folder = tempfile::tempdir().unwrap();
    let top = folder.path().join("top.step");
    fs::write(folder.path().join("junk.stp"), "junk").unwrap();
    save_assembly(folder.path().join("loop.stp"), &["top.step"]);
    save_assembly(top.clone(), &["gone.stp", "junk.stp", "loop.stp", "drawing.pdf"]);
    let model = open(&top, &[]);
    assert_eq!(
        kinds(&model),
        [ProblemKind::ExternalFile, ProblemKind::ExternalFile, ProblemKind::AssemblyCycle]
    );
    assert!(
        model.problems[0].message.contains("gone.stp")
            && model.problems[1].message.contains("not a STEP file")
    );
}
