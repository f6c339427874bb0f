//! What `--save` does to the file that it names.

use crate::harness::*;
use crate::program::{EXECUTABLE, start};
use nix::sys::{signal, stat::Mode};
use nix::unistd::{Pid, mkfifo};
use std::fs::{self, File, Permissions};
use std::io::Read;
use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};
use std::process::Command;
use tempfile::TempDir;

const TERM: &str = "(λx. x) y";
const PROVEN: &str = "valid path of 1 step: (λx. x) y ~>* y\n";

struct Folder(TempDir);

impl Folder {
    fn new() -> Folder {
        Folder(TempDir::new().unwrap())
    }

    fn path(&self, name: &str) -> String {
        self.0.path().join(name).display().to_string()
    }

    fn file(&self, name: &str, contents: &str) -> String {
        fs::write(self.path(name), contents).unwrap();
        self.path(name)
    }

    /// Requires that the folder has just one file, with these contents.
    #[track_caller]
    fn has_only(&self, contents: &str) {
        let files = fs::read_dir(&self.0).unwrap();
        let all = files.map(|file| fs::read_to_string(file.unwrap().path()).unwrap());
        assert_eq!(all.collect::<Vec<_>>(), [contents]);
    }
}

fn save(path: &str) -> Run {
    lambda(&["trace", "--save", path, TERM])
}

fn proven(path: &str) -> String {
    lambda(&["verify", path]).done().results
}

fn mode(path: &str) -> u32 {
    fs::metadata(path).unwrap().permissions().mode() & 0o777
}

#[test]
fn the_input_is_never_replaced_under_any_of_its_names() {
    let folder = Folder::new();
    let names =
        [folder.file("in", TERM), folder.path("./in"), folder.path("soft"), folder.path("hard")];
    symlink("in", &names[2]).unwrap();
    fs::hard_link(&names[0], &names[3]).unwrap();
    for command in ["trace", "steps", "derive"] {
        for (input, target) in names.iter().flat_map(|it| [(it, &names[0]), (&names[0], it)]) {
            lambda(&[command, "--file", input, "--save", target])
                .ends(2, &[target, "replace the input"]);
            assert_eq!(fs::read_to_string(target).unwrap(), TERM);
        }
    }
}

#[test]
fn the_file_behind_standard_input_is_never_replaced() {
    let folder = Folder::new();
    let path = folder.file("in", TERM);
    for flags in [&[][..], &["--file", "-"], &["--file", "/dev/stdin"]] {
        let mut command = Command::new(&*EXECUTABLE);
        command.args(["trace", "--save", &path]).args(flags).stdin(File::open(&path).unwrap());
        assert_eq!(command.output().unwrap().status.code(), Some(2));
        folder.has_only(TERM);
    }
}

#[test]
fn the_pipe_behind_standard_input_is_never_written() {
    let output = start(&["trace", "--save", "/dev/stdin", TERM]).wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8(output.stderr).unwrap().contains("cannot write /dev/stdin"));
}

#[test]
fn a_failure_or_an_empty_answer_leaves_the_old_file_and_makes_no_new_one() {
    let folder = Folder::new();
    for path in [folder.file("old", "old"), folder.path("new")] {
        lambda(&["trace", "--save", &path, "("]).ends(2, &["expected", "not written"]);
        lambda(&["steps", "--save", &path, TERM, "("]).ends(2, &["expected", "not written"]);
        lambda(&["derive", "--save", &path, "x ~> _"]).ends(1, &["nothing to save"]);
        lambda(&["steps", "--save", &path, "x"]).ends(0, &["nothing to save"]);
        lambda(&["steps", "--save", &path, "--max-size", "2", TERM]).ends(3, &["nothing to save"]);
        folder.has_only("old");
    }
}

#[test]
fn what_was_found_before_a_limit_is_saved() {
    let folder = Folder::new();
    let path = folder.file("old", "old");
    lambda(&["trace", "--save", &path, "--fuel", "3", OMEGA]).ends(3, &["--fuel"]);
    assert!(proven(&path).starts_with("valid path of 3 steps"));
}

#[test]
fn ctrl_c_leaves_the_old_file_and_nothing_else() {
    let folder = Folder::new();
    let path = folder.file("old", "old");
    let mut child = start(&["trace", "--save", &path, "--fuel", "1000000", TERM, OMEGA]);
    // By now the first path is written, and the second waits for this reader.
    child.stdout.as_mut().unwrap().read_exact(&mut [0; 1000]).unwrap();
    signal::kill(Pid::from_raw(child.id() as i32), signal::SIGINT).unwrap();
    assert!(!child.wait().unwrap().success());
    folder.has_only("old");
}

#[test]
fn a_failed_write_leaves_the_old_file() {
    let folder = Folder::new();
    let path = folder.file("old", "old");
    let mut limited = Command::new("sh");
    limited.args(["-c", r#"trap "" XFSZ; ulimit -f 1; exec "$@""#, "sh", &EXECUTABLE]);
    let output = limited.args(["trace", "--save", &path, "--fuel", "999", OMEGA]).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8(output.stderr).unwrap().contains(&format!("cannot write {path}")));
    folder.has_only("old");
}

#[test]
fn a_link_stays_and_its_target_is_written() {
    let folder = Folder::new();
    for (link, target) in [("a", folder.file("old", "old")), ("b", folder.path("new"))] {
        symlink(&target, folder.path(&format!("{link}2"))).unwrap();
        symlink(format!("{link}2"), folder.path(link)).unwrap();
        save(&folder.path(link)).done();
        assert!(fs::symlink_metadata(folder.path(link)).unwrap().is_symlink());
        assert_eq!(proven(&target), PROVEN);
    }
}

#[test]
fn a_file_keeps_its_permissions_and_a_new_one_has_the_usual() {
    let folder = Folder::new();
    let path = folder.file("old", "old");
    save(&folder.path("new")).done();
    assert_eq!(mode(&folder.path("new")), mode(&path));
    fs::set_permissions(&path, Permissions::from_mode(0o750)).unwrap();
    save(&path).done();
    assert_eq!((mode(&path), proven(&path).as_str()), (0o750, PROVEN));
}

#[test]
fn what_cannot_be_written_is_refused_before_any_work() {
    let folder = Folder::new();
    let locked = folder.file("locked", "old");
    fs::set_permissions(&locked, Permissions::from_mode(0o444)).unwrap();
    symlink("loop", folder.path("loop")).unwrap();
    for name in ["locked", "loop", ".", "missing/", "missing/file", "locked/file"] {
        let path = folder.path(name);
        assert_eq!(save(&path).ends(2, &[&format!("cannot write {path}")]).results, "");
    }
    assert_eq!(fs::read_to_string(&locked).unwrap(), "old");
}

#[test]
fn a_fifo_is_written_and_not_replaced() {
    let folder = Folder::new();
    let path = folder.path("fifo");
    mkfifo(path.as_str(), Mode::S_IRWXU).unwrap();
    let name = path.clone();
    let reader = std::thread::spawn(move || proven(&name));
    save(&path).done();
    assert!(fs::metadata(&path).unwrap().file_type().is_fifo());
    assert_eq!(reader.join().unwrap(), PROVEN);
}

#[test]
fn standard_output_gets_both_the_results_and_the_evidence() {
    let folder = Folder::new();
    let expected = save(&folder.path("saved")).done().results
        + &fs::read_to_string(folder.path("saved")).unwrap();
    let mut command = Command::new(&*EXECUTABLE);
    command.args(["trace", "--save", "/dev/stdout", TERM]);
    assert_eq!(command.output().unwrap().stdout, expected.as_bytes());

    let log = folder.file("log", "earlier\n");
    assert!(
        command
            .stdout(File::options().append(true).open(&log).unwrap())
            .status()
            .unwrap()
            .success()
    );
    assert_eq!(fs::read_to_string(&log).unwrap(), format!("earlier\n{expected}"));
}
