//! What each kind of save does to a picture that is being kept up to date.

use std::fs;
use std::io::Write;
use std::time::{Duration, SystemTime};

use serde_json::{Value, json};

use crate::common::Folder;
use crate::support::{Running, TOP_MASK, slab};
use crate::waiting::{FileReads, wait_for_polls};

/// `marcha render --watch`, running on `a.sdf`.
struct Watch {
    marcha: Running,
    folder: Folder,
}

impl Watch {
    fn start(folder: Folder) -> Self {
        let command = &mut folder.command(&format!("render a.sdf --watch {TOP_MASK}"));
        let marcha = Running::start(command);
        Self { marcha, folder }
    }

    fn showing(width: usize) -> Self {
        let watch = Self::start(Folder::with(&slab(width)));
        watch.shows(width);
        watch
    }

    /// The next event must be a picture of a slab this wide.
    #[track_caller]
    fn shows(&self, width: usize) -> Value {
        let event = self.marcha.next("shown");
        assert_eq!(self.folder.image("a.png").white_pixels(), width * 20);
        event
    }

    #[track_caller]
    fn wait_for_polls(&self) {
        wait_for_polls(&self.folder.path("a.sdf"));
    }

    /// Checks that there have been this many revisions, and no event since the last one that was
    /// taken: a further save must give the next event and get the next number.
    #[track_caller]
    fn assert_revisions(&self, count: u64) {
        self.wait_for_polls();
        self.folder.save("a.sdf", slab(60));
        assert_eq!(self.shows(60)["revision"], count + 1);
    }

    #[track_caller]
    fn reloads_twenty_times(&self, save: impl Fn(&str)) {
        for width in (1..=20).map(|round| 2 * round) {
            save(&slab(width));
            self.shows(width);
        }
    }
}

#[test]
fn every_way_of_saving_reloads() {
    let watch = Watch::showing(50);
    let path = watch.folder.path("a.sdf");
    watch.reloads_twenty_times(|text| fs::write(&path, text).unwrap());
    watch.reloads_twenty_times(|text| watch.folder.save("a.sdf", text));
    watch.reloads_twenty_times(|text| {
        fs::rename(&path, watch.folder.path("a.sdf~")).unwrap();
        fs::write(&path, text).unwrap();
    });
    watch.reloads_twenty_times(|text| {
        fs::remove_file(&path).unwrap();
        fs::write(&path, text).unwrap();
    });
    watch.assert_revisions(1 + 4 * 20);
}

#[cfg(unix)]
#[test]
fn saving_through_a_link_reloads() {
    let (folder, elsewhere) = (Folder::with(""), Folder::with(&slab(50)));
    let link = folder.path("a.sdf");
    fs::remove_file(&link).unwrap();
    std::os::unix::fs::symlink(elsewhere.path("a.sdf"), &link).unwrap();
    let watch = Watch::start(folder);
    watch.shows(50);
    watch.reloads_twenty_times(|text| fs::write(&link, text).unwrap());
    watch.reloads_twenty_times(|text| elsewhere.save("a.sdf", text));
}

#[test]
fn only_new_bytes_reload() {
    let watch = Watch::showing(10);
    let path = watch.folder.path("a.sdf");
    for litter in [".a.sdf.swp", ".#a.sdf", "a.sdf~", "4913"] {
        watch.folder.save(litter, "(((");
    }
    let text = watch.folder.text("a.sdf");
    let file = fs::File::options().write(true).open(&path).unwrap();
    file.set_modified(SystemTime::now()).unwrap();
    watch.wait_for_polls();
    fs::write(&path, &text).unwrap();
    watch.wait_for_polls();
    watch.folder.save("a.sdf", &text);
    watch.assert_revisions(1);
}

#[test]
fn a_half_written_file_gives_no_error_and_no_blank() {
    // This pause is the test's input, a slow editor. The program promises to allow for 0.25 s.
    const BETWEEN_WRITES: Duration = Duration::from_millis(50);
    let watch = Watch::showing(10);
    for (width, written) in [(20, 0), (30, 6)] {
        let text = slab(width);
        let mut file = fs::File::create(watch.folder.path("a.sdf")).unwrap();
        file.write_all(&text.as_bytes()[..written]).unwrap();
        std::thread::sleep(BETWEEN_WRITES);
        file.write_all(&text.as_bytes()[written..]).unwrap();
        watch.shows(width);
    }
    watch.assert_revisions(3);
}

#[test]
fn broken_empty_and_deleted_scripts_keep_the_picture() {
    let watch = Watch::showing(10);
    watch.folder.save("a.sdf", "\n\n  spere(1)");
    let error = watch.marcha.next("error");
    let place = json!([error["file"], error["line"], error["column"]]);
    assert_eq!(place, json!(["a.sdf", 3, 3]));
    assert!(watch.marcha.stderr().contains("a.sdf:3:3"));
    watch.folder.save("a.sdf", "");
    watch.marcha.next("error");
    fs::remove_file(watch.folder.path("a.sdf")).unwrap();
    watch.marcha.next("error");
    assert_eq!(watch.folder.image("a.png").white_pixels(), 10 * 20);
    watch.folder.save("a.sdf", slab(10));
    assert_eq!(watch.shows(10)["revision"], 5);
}

#[test]
fn imports_are_watched_while_missing_or_broken() {
    let script = "import \"parts/size.sdf\" as size\nbox(size.width, 2, 1)";
    let watch = Watch::start(Folder::with(script));
    watch.marcha.next("error");
    fs::create_dir(watch.folder.path("parts")).unwrap();
    watch.folder.save("parts/size.sdf", "width = 1");
    watch.shows(10);
    watch.folder.save("parts/size.sdf", "width = (");
    let error = watch.marcha.next("error");
    assert!(error["file"].as_str().unwrap().ends_with("size.sdf"));
    watch.folder.save("parts/size.sdf", "width = 3");
    watch.shows(30);
}

#[test]
fn an_imports_folder_may_go_and_come_back() {
    let folder = Folder::with("import \"parts/size.sdf\" as size\nbox(size.width, 2, 1)");
    let (parts, aside) = (folder.path("parts"), folder.path("aside"));
    fs::create_dir(&parts).unwrap();
    folder.save("parts/size.sdf", "width = 1");
    let watch = Watch::start(folder);
    watch.shows(10);
    fs::rename(&parts, &aside).unwrap();
    watch.marcha.next("error");
    fs::rename(&aside, &parts).unwrap();
    watch.shows(10);
    fs::remove_dir_all(&parts).unwrap();
    watch.marcha.next("error");
    fs::create_dir(&parts).unwrap();
    watch.folder.save("parts/size.sdf", "width = 3");
    watch.shows(30);
}

/// Windows lets no one remove a process's working folder.
#[cfg(unix)]
#[test]
fn the_working_folder_may_be_removed_or_renamed_and_replaced() {
    let (watch, aside) = (Watch::showing(10), Folder::with(""));
    let home = watch.folder.root();
    fs::remove_dir_all(home).unwrap();
    watch.marcha.next("error");
    fs::create_dir(home).unwrap();
    watch.folder.save("a.sdf", slab(20));
    watch.shows(20);

    // Like a shell, it stays in a folder that is only renamed.
    fs::rename(home, aside.path("moved")).unwrap();
    aside.save("moved/a.sdf", slab(30));
    watch.marcha.next("shown");
    assert_eq!(aside.image("moved/a.png").white_pixels(), 30 * 20);
    let successor = Folder::with(&slab(40));
    fs::rename(successor.root(), home).unwrap();
    watch.shows(40);
}

#[test]
fn only_a_new_kind_of_part_compiles() {
    let watch = Watch::start(Folder::with(&slab(10)));
    assert_eq!(watch.shows(10)["compiled"], true);
    watch.folder.save("a.sdf", slab(20));
    assert_eq!(watch.shows(20)["compiled"], false);
    // The tuned pipeline is begun meanwhile, and must not displace the general one.
    watch.wait_for_polls();
    (watch.folder).save("a.sdf", "box(2, 2, 1)\nbox(1, 2, 1).translate(2, 0, 0)");
    assert_eq!(watch.shows(30)["compiled"], false);
    (watch.folder).save("a.sdf", "box(2, 2, 1)\ntorus(0.5, 0.1).twist(1)");
    assert_eq!(watch.shows(20)["compiled"], true);
}

#[test]
fn a_save_overtakes_an_endless_script() {
    let watch = Watch::showing(10);
    let reads = FileReads::of(&watch.folder.path("a.sdf"));
    watch.folder.save("a.sdf", "while true { }");
    // The program reads the file once to notice the change, and again to run it.
    reads.wait_for(2);
    watch.folder.save("a.sdf", slab(20));
    watch.shows(20);
}

#[cfg(target_os = "linux")]
#[test]
fn with_no_display_the_png_is_kept_up_to_date() {
    let folder = Folder::with(&format!("print(\"hello\")\n{}", slab(10)));
    let marcha = Running::start(&mut folder.command(&format!("a.sdf {TOP_MASK}")));
    let watch = Watch { marcha, folder };
    watch.shows(10);
    let said = watch.marcha.stderr();
    assert!(
        said.contains("no display") && said.contains("hello\n"),
        "{said}"
    );
    watch.folder.save("a.sdf", slab(20));
    watch.shows(20);
}
