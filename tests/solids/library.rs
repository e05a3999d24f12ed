//! The supported library, beyond the examples in its docs.

use marcha::{ErrorKind, ImageOptions, Renderer, RunOptions, Scene};

use crate::common::Folder;

#[test]
fn it_gives_what_the_commands_give() {
    let folder = Folder::with(
        "import \"part.sdf\"\nparam side = 1 in 0..2\npicture_size(24, 16)\nbox(side) - part.hole.translate(time, 0, 0)",
    );
    folder.save("part.sdf", "hole = sphere(1.2)");
    let mut options = RunOptions::default();
    options.time = 0.5;
    options.params.insert("side".into(), "3".into());
    let scene = Scene::from_file(folder.path("a.sdf"), &options).unwrap();
    assert!(matches!(scene.warnings(), [only] if only.contains("a.sdf:2:14")));

    let wgsl = folder
        .run("wgsl a.sdf --time 0.5 --set side=3")
        .succeeded()
        .stdout;
    assert_eq!(scene.wgsl().trim_end(), wgsl.trim_end());

    let image = (Renderer::new().unwrap())
        .render(&scene, &ImageOptions::default())
        .unwrap();
    assert_eq!(image.size(), [24, 16]);
    image.save_png(folder.path("b.png")).unwrap();
    folder
        .run("render a.sdf --time 0.5 --set side=3")
        .succeeded();
    assert!(folder.bytes("a.png") == folder.bytes("b.png"));
    let refusal = image.save_png(folder.path("part.sdf")).unwrap_err();
    assert_eq!(refusal.kind(), ErrorKind::Write);
}

#[test]
fn wrong_options_are_errors() {
    let scene = Scene::from_text("box(1)", &RunOptions::default()).unwrap();
    let mut renderer = Renderer::new().unwrap();
    let mut refuses = |words: &str, spoil: fn(&mut ImageOptions)| {
        let mut options = ImageOptions::default();
        spoil(&mut options);
        let error = renderer.render(&scene, &options).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Options);
        assert!(error.to_string().contains(words), "{error}");
    };
    refuses("at least 1", |options| options.size = Some([5, 0]));
    refuses("picture size limit", |options| {
        options.size = Some([u32::MAX; 2])
    });
    refuses("at least 1", |options| options.samples = Some(0));
    refuses("sample limit", |options| options.samples = Some(u32::MAX));
    refuses("finite", |options| options.eye = Some([f64::NAN; 3]));
    refuses("greater than 0", |options| options.ortho = Some(0.0));

    let [mut endless, mut garbled] = [(); 2].map(|()| RunOptions::default());
    endless.time = f64::INFINITY;
    garbled.params.insert("side".into(), "1,5".into());
    for options in [endless, garbled] {
        let error = Scene::from_text("param side = 1 in 0..2; box(side)", &options).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Options);
    }
    let missing = Scene::from_file("missing.sdf", &RunOptions::default()).unwrap_err();
    assert_eq!(missing.kind(), ErrorKind::Script);
}
