//! The direction of imports, between crates and within two of them, as docs/architecture.md gives it.

mod imports;

use std::path::{Path, PathBuf};

use imports::{Imports, sources};

/// Each builds only on those before it.
const CRATES: [&str; 15] = [
    "kernel",
    "solve",
    "files",
    "drawing",
    "mesh",
    "model",
    "edit",
    "tessellate",
    "inspect",
    "check",
    "fit",
    "flatten",
    "develop",
    "render",
    "exchange",
];
/// Each uses only those after it.
const FOLDERS: [&str; 6] =
    ["cli", "window/shell", "window/tools", "window/view", "window/document", "window/widgets"];

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

fn app() -> Imports {
    Imports::of_folder(&root().join("app/src"))
}

/// The place in [`FOLDERS`]. What lies in none of them is shared by all, and comes last.
fn depth(module: &str) -> usize {
    FOLDERS.iter().position(|folder| module.starts_with(folder)).unwrap_or(FOLDERS.len())
}

fn against_the_layers(imports: &Imports) -> Vec<(&str, &str)> {
    let is_entrance = |module: &str| matches!(module, "" | "main" | "window");
    imports.pairs().filter(|(user, used)| depth(used) < depth(user) && !is_entrance(user)).collect()
}

/// Uses of a tool from anywhere but its own folder and the list.
fn into_a_tool<'a>(imports: &'a Imports, tools: &[String]) -> Vec<(&'a str, &'a str)> {
    let tool_of = |module: &str| {
        let name = module.strip_prefix("window/tools/")?.split('/').next()?;
        tools.iter().position(|tool| tool == name)
    };
    let intrudes = |&(user, used): &(&str, &str)| {
        tool_of(used).is_some() && tool_of(used) != tool_of(user) && user != "window/tools"
    };
    imports.pairs().filter(intrudes).collect()
}

fn folders_in(folder: &str) -> Vec<String> {
    let entries = root().join(folder).read_dir().unwrap().map(Result::unwrap);
    entries
        .filter(|entry| entry.path().is_dir())
        .map(|entry| entry.file_name().into_string().unwrap())
        .collect()
}

#[test]
fn crates_build_only_on_those_below_them() {
    let mut checked = 0;
    for name in folders_in("geom").into_iter().chain(["render".into()]) {
        let rank = CRATES
            .iter()
            .position(|known| *known == name)
            .unwrap_or_else(|| panic!("give {name} a place in CRATES"));
        let folder = if name == "render" { name.clone() } else { format!("geom/{name}") };
        let manifest = std::fs::read_to_string(root().join(folder).join("Cargo.toml")).unwrap();
        for line in manifest.lines().take_while(|line| *line != "[dev-dependencies]") {
            if let Some((used, _)) =
                line.strip_prefix("planish-").and_then(|rest| rest.split_once(['.', ' ']))
            {
                assert!(CRATES[..rank].contains(&used), "{name} must not build on {used}");
                checked += 1;
            }
        }
    }
    assert!(checked > CRATES.len());
}

#[test]
fn each_folder_of_the_program_uses_only_those_below_it() {
    let imports = app();
    assert!(FOLDERS.iter().all(|folder| imports.pairs().any(|(_, used)| used.starts_with(folder))));
    assert_eq!(against_the_layers(&imports), []);
}

#[test]
fn only_the_list_knows_a_tool() {
    let (imports, tools) = (app(), folders_in("app/src/window/tools"));
    let unlisted = Vec::from_iter(
        tools.iter().filter(|tool| !imports.0["window/tools"].contains(&format!("window/tools/{tool}"))),
    );
    assert!(unlisted.is_empty(), "{unlisted:?}");
    assert_eq!(into_a_tool(&imports, &tools), []);
}

#[test]
fn the_program_and_the_mesher_have_no_cycle_of_imports() {
    for imports in [app(), Imports::of_folder(&root().join("geom/tessellate/src"))] {
        assert!(imports.pairs().count() > 50);
        assert_eq!(imports.tangle(), [""; 0]);
    }
}

#[test]
fn a_breach_is_found_behind_braces_macros_and_re_exports() {
    let imports = Imports::of_files([
        ("lib.rs", ""),
        ("window/mod.rs", ""),
        ("window/view/mod.rs", "pub(crate) use self::aim::{Aim, Snap};"),
        ("window/view/aim.rs", "use crate::window::{tools::cut::Cut};"),
        ("window/tools/mod.rs", "fn all() { vec![cut::tool(), glue::tool()] }"),
        ("window/tools/cut/mod.rs", "use crate::window::view::Aim;"),
        ("window/tools/glue/mod.rs", "pub(in crate::window::view) fn f() { vec![super::cut::Cut::new()] }"),
    ]);
    assert_eq!(against_the_layers(&imports), [("window/view/aim", "window/tools/cut")]);
    let intrusions = [("window/tools/glue", "window/tools/cut"), ("window/view/aim", "window/tools/cut")];
    assert_eq!(into_a_tool(&imports, &["cut".into(), "glue".into()]), intrusions);
    assert_eq!(imports.tangle(), ["window/tools/cut", "window/view/aim"]);
}

#[test]
fn the_code_on_the_architecture_page_is_in_the_source() {
    let squeezed = |text: &str| String::from_iter(text.split_whitespace());
    let files = ["app/src", "geom/exchange/src"].into_iter().flat_map(|folder| sources(&root().join(folder)));
    let source = String::from_iter(files.map(|(_, text)| squeezed(&text)));
    let blocks = Vec::from_iter(
        include_str!("../../docs/architecture.md").split("```").filter_map(|part| part.strip_prefix("rust")),
    );
    assert!(!blocks.is_empty());
    for block in blocks {
        assert!(source.contains(&squeezed(block)), "{block}");
    }
}
