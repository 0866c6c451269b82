use super::*;

fn write(path: &Path, text: &str) -> io::Result<()> {
    write_atomically(path, |out| out.write_all(text.as_bytes()))
}

fn stage(outputs: &mut Outputs, path: &Path, text: &str) -> io::Result<()> {
    outputs.stage(path, |out| out.write_all(text.as_bytes()))
}

/// Each file of a folder as `name=content`.
fn contents(folder: &Path) -> Vec<String> {
    let files = folder.read_dir().unwrap().flatten().filter(|entry| entry.path().is_file());
    let describe = |entry: fs::DirEntry| {
        format!("{}={}", entry.file_name().display(), fs::read_to_string(entry.path()).unwrap())
    };
    let mut described: Vec<String> = files.map(describe).collect();
    described.sort();
    described
}

#[test]
fn a_failure_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("model.stl");
    write(&path, "old").unwrap();
    let full_disk =
        |out: &mut dyn Write| out.write_all(&[0; 1 << 20]).and(Err(ErrorKind::StorageFull.into()));
    assert_eq!(write_atomically(&path, full_disk).unwrap_err().kind(), ErrorKind::StorageFull);
    assert_eq!(contents(folder.path()), ["model.stl=old"]);
}

#[test]
fn outputs_are_written_all_or_none() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    write(&path("old"), "1").unwrap();
    write(&path("linked"), "22").unwrap();
    fs::hard_link(path("linked"), path("twin")).unwrap();
    let staged = || {
        let mut outputs = Outputs::default();
        for name in ["old", "new", "linked", "last"] {
            stage(&mut outputs, &path(name), "3").unwrap();
        }
        outputs
    };
    let before = contents(folder.path());
    drop(staged());
    assert_eq!(contents(folder.path()), before);

    let outputs = staged();
    fs::create_dir(path("last")).unwrap();
    assert_eq!(outputs.commit().unwrap_err().0, path("last"));
    assert_eq!(contents(folder.path()), before);

    fs::remove_dir(path("last")).unwrap();
    staged().commit().unwrap();
    let twin = if cfg!(unix) { "twin=3" } else { "twin=22" };
    assert_eq!(contents(folder.path()), ["last=3", "linked=3", "new=3", "old=3", twin]);
}

#[test]
fn two_outputs_of_one_name_are_refused() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("inner")).unwrap();
    let mut outputs = Outputs::default();
    stage(&mut outputs, &folder.path().join("out.step"), "model").unwrap();
    let error = stage(&mut outputs, &folder.path().join("inner/.././out.step"), "table").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::AlreadyExists);
}

#[test]
fn a_read_only_file_stays() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("released");
    write(&path, "old").unwrap();
    let mut permissions = fs::metadata(&path).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&path, permissions).unwrap();
    assert_eq!(write(&path, "new").unwrap_err().kind(), ErrorKind::PermissionDenied);
    assert_eq!(contents(folder.path()), ["released=old"]);
}

#[test]
fn a_scratch_file_with_a_name_is_renamed_or_removed() {
    let folder = tempfile::tempdir().unwrap();
    drop(Scratch::with_name(folder.path(), None).unwrap());
    let scratch = Scratch::with_name(folder.path(), None).unwrap();
    scratch.file().write_all(b"new").unwrap();
    scratch.rename(&folder.path().join("model"), &mut Leftovers::hold()).unwrap();
    drop(scratch);
    assert_eq!(contents(folder.path()), ["model=new"]);
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};

    use rustix::io::Errno;

    use super::*;

    #[test]
    fn a_refused_sync_is_no_failure_but_lost_data_is() {
        for refusal in [Errno::INVAL, Errno::NOTSUP, Errno::NOSYS, Errno::NOTTY, Errno::PERM] {
            assert!(unless_refused(Err(refusal.into())).is_ok(), "{refusal}");
        }
        for loss in [Errno::IO, Errno::NOSPC, Errno::DQUOT] {
            assert!(unless_refused(Err(loss.into())).is_err(), "{loss}");
        }
    }

    #[test]
    fn permissions_owner_and_group_are_kept() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("shared");
        write(&path, "old").unwrap();
        fs::set_permissions(&path, fs::Permissions::from_mode(0o662)).unwrap();
        // Only root can give a file away; for others the owner to keep is their own.
        chown(&path, Some(1234), Some(5678)).ok();
        let identity = || fs::metadata(&path).map(|file| (file.mode(), file.uid(), file.gid())).unwrap();
        let before = identity();
        write(&path, "new").unwrap();
        assert_eq!(identity(), before);
        assert_eq!(contents(folder.path()), ["shared=new"]);
    }

    #[test]
    fn links_lead_to_the_file_whether_or_not_it_exists() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name: &str| folder.path().join(name);
        symlink("model", path("link")).unwrap();
        symlink(".", path("here")).unwrap();
        for _ in ["before it exists", "after"] {
            assert!(same_file(&path("link"), &path("here/model")));
            assert!(!same_file(&path("link"), &path("other")));
            write(&path("link"), "new").unwrap();
            assert!(path("link").is_symlink());
        }
        fs::hard_link(path("model"), path("twin")).unwrap();
        assert!(same_file(&path("twin"), &path("link")));
        symlink("circle", path("circle")).unwrap();
        assert_eq!(write(&path("circle"), "new").unwrap_err().kind(), ErrorKind::InvalidInput);
    }

    #[test]
    fn a_device_may_take_several_outputs() {
        let mut outputs = Outputs::default();
        stage(&mut outputs, Path::new("/dev/null"), "model").unwrap();
        stage(&mut outputs, Path::new("/dev/null"), "table").unwrap();
        outputs.commit().unwrap();
        assert!(is_stream(Path::new("/dev/null")));
    }
}
