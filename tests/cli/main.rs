//! The `planish` binary, end to end.

mod check;
mod convert;
mod develop;
mod files;
mod fit;
mod flatten;
mod info;
#[cfg(unix)]
mod interrupted;
mod mesh;
#[allow(dead_code)]
#[path = "../../geom/exchange/tests/reading/step.rs"]
mod step;

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

use crate::step::Step;

/// A folder that holds `in.step`, and in which the program runs with no display.
struct Folder(TempDir);

impl Folder {
    fn with(content: impl AsRef<[u8]>) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        std::fs::write(folder.path("in.step"), content).unwrap();
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_planish"));
        command.args(arguments.split(' ')).current_dir(self.0.path());
        command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
        command
    }

    /// Standard output and standard error of a run that must end with `status`.
    #[track_caller]
    fn run(&self, arguments: &str, status: i32) -> (String, String) {
        let Output { status: ended, stdout, stderr } = self.command(arguments).output().unwrap();
        let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(ended.code(), Some(status), "{arguments}: {stderr}");
        (stdout, stderr)
    }

    #[track_caller]
    fn json(&self, arguments: &str, status: i32) -> Value {
        serde_json::from_str(&self.run(&format!("{arguments} --json"), status).0).unwrap()
    }
}

const AWKWARD_NAME: &str = "<A & \"B\">\nv 1 2 3";

/// A red 30 × 20 × 10 block with a blue top, placed at x = 100 and mirrored in y at z = 50.
fn assembly() -> Step {
    let mut step = Step::default();
    let (part, block) = step.block_part(&AWKWARD_NAME.replace('\n', r"\X\0A"), [30.0, 20.0, 10.0]);
    step.paint(&block.solid, "1.,0.,0.");
    step.paint(&block.faces[5], "0.,0.,1.");
    let (top, mirror) = (step.product("Top", "mm", &[]), step.mirror([0.0, 0.0, 50.0], 1.0));
    step.place(&top, &part, [100.0, 0.0, 0.0]);
    step.place_by(&top, &part, &mirror);
    step
}

fn sample(name: &str) -> Folder {
    Folder::with(
        std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("../assets/samples").join(name)).unwrap(),
    )
}

#[test]
fn nothing_done_is_status_two_with_the_cause() {
    let folder = Folder::with(assembly().text());
    std::fs::write(folder.path("old.stl"), "not STEP").unwrap();
    for (arguments, cause) in [
        ("info gone.step", "gone.step: the file cannot be read"),
        ("info old.stl", "the mesh cannot be read"),
        ("mesh gone.step -o old.stl", "cannot be read"),
        ("mesh old.stl -o old.stl", "this is the input"),
        ("mesh in.step -o out.xyz", ".stl, .obj"),
        ("mesh in.step -o nowhere/out.stl", "cannot be written"),
        ("mesh in.step -o old.stl --tolerance -1", "positive"),
        ("mesh in.step -o old.stl --angle nan", "positive"),
        ("info in.step --encoding klingon", "not a known encoding"),
        ("info in.step --allow-folder nowhere", "no such folder"),
        ("inof in.step", "no such command"),
    ] {
        let (stdout, stderr) = folder.run(arguments, 2);
        assert!(stdout.is_empty() && stderr.contains(cause), "{arguments}: {stderr}");
    }
    assert!(folder.json("info gone.step", 2)["error"].as_str().unwrap().contains("gone.step"));
    assert_eq!(
        (folder.read("old.stl"), folder.0.path().read_dir().unwrap().count()),
        (b"not STEP".to_vec(), 2)
    );
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let (folder, (reader, writer)) = (Folder::with(assembly().text()), std::io::pipe().unwrap());
    drop(reader);
    let status = folder.command("info in.step").stdout(writer.try_clone().unwrap()).stderr(writer).status();
    assert!(status.unwrap().success());
}

#[test]
fn every_command_has_a_manual_page_and_is_completed() {
    let folder = Folder::with("");
    folder.run("manual man1", 0);
    let (help, script) = (folder.run("--help", 0).0, folder.run("completions fish", 0).0);
    let listed = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .map_while(|line| line.split_whitespace().next());
    let commands = Vec::from_iter(listed.filter(|command| *command != "help"));
    assert!(commands.len() >= 10, "{help}");
    for command in commands {
        assert!(
            String::from_utf8(folder.read(&format!("man1/planish-{command}.1")))
                .unwrap()
                .contains(".SH SYNOPSIS")
        );
        assert!(script.contains(&format!("-a \"{command}\"")), "{command}");
    }
    assert!(folder.run("manual in.step", 2).1.contains("cannot be written"));
}
