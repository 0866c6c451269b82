//! A command that is stopped while it writes.

use std::io::Read;
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

use crate::Folder;

#[test]
fn a_signal_between_two_outputs_leaves_the_old_file_and_no_other() {
    const SIGTERM: i32 = 15;
    let folder = Folder::with("old");
    let line = String::from_iter((0..20_000).map(|step| format!("{step}.125 {step}.25 0\n")));
    std::fs::write(folder.path("line.xyz"), line).unwrap();
    assert!(Command::new("mkfifo").arg(folder.path("pipe.csv")).status().unwrap().success());
    let mut fit = folder.command("fit line.xyz -o in.step --deviations pipe.csv");
    let mut fit = fit.stderr(Stdio::null()).spawn().unwrap();

    // Once the table begins to come, the model is staged. The table is more than a pipe holds, so it stays so.
    let mut pipe = std::fs::File::open(folder.path("pipe.csv")).unwrap();
    pipe.read_exact(&mut [0]).unwrap();
    assert!(Command::new("sh").args(["-c", &format!("kill -TERM {}", fit.id())]).status().unwrap().success());
    assert_eq!(fit.wait().unwrap().signal(), Some(SIGTERM));
    assert_eq!(folder.read("in.step"), b"old");
    assert_eq!(folder.0.path().read_dir().unwrap().count(), 3);
}
