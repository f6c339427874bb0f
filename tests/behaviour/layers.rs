//! Imports go one way.

use std::{fs, path::Path};

/// A crate's source, a module of it, and that module's children from the ground up.
const ORDERS: [(&str, &str, &str); 4] = [
    (
        "redmon-runtime/src",
        "",
        "base terms equations checker text unify engines run script saved typed",
    ),
    ("redmon-runtime/src", "engines", "chains order machine strict theory grants search"),
    ("src", "", "binders blame locate enumerate pictures latex testing cli macros manual"),
    (
        "src",
        "cli",
        "spelling own arguments decode panic error input output session commands repl dispatch",
    ),
];

/// The paths from the crate's root that the code of a module names.
fn paths(module: &[String], source: &str) -> Vec<Vec<String>> {
    let code = source.lines().filter(|line| !line.trim_start().starts_with("//"));
    let code = code.collect::<String>();
    let is_path = |letter: char| letter.is_alphanumeric() || "_:".contains(letter);
    let starts = code.match_indices("crate::").chain(code.match_indices("super::"));
    let starts = starts.filter(|(at, _)| !code[..*at].ends_with(|it| is_path(it) || it == '$'));
    let mut found = Vec::new();
    for (at, _) in starts {
        let stem = code[at..].split(|letter| !is_path(letter)).next().unwrap();
        let list = code[at + stem.len()..].strip_prefix('{').and_then(|it| it.split('}').next());
        for item in
            list.unwrap_or("").split(',').filter(|it| list.is_none() || !it.trim().is_empty())
        {
            let mut path = module.to_vec();
            for segment in format!("{stem}{}", item.trim()).split("::") {
                match segment {
                    "crate" => path.clear(),
                    "super" => drop(path.pop()),
                    _ => path.push(segment.to_owned()),
                }
            }
            found.push(path);
        }
    }
    found
}

fn modules(folder: &Path, module: &[String]) -> Vec<(Vec<String>, String)> {
    let visit = |entry: std::io::Result<fs::DirEntry>| {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_string_lossy().into_owned();
        let own =
            [module, &Vec::from_iter((name != "mod" && name != "lib").then_some(name))].concat();
        match path.extension() {
            None => modules(&path, &own),
            Some(kind) if kind == "rs" => vec![(own, fs::read_to_string(path).unwrap())],
            Some(_) => Vec::new(),
        }
    };
    fs::read_dir(folder).unwrap().flat_map(visit).collect()
}

/// What a module's code imports from a later child of `parent` than its own.
fn upward(
    order: &str,
    parent: &str,
    module: &[String],
    source: &str,
    exports: &str,
) -> Vec<String> {
    let child = |path: &[String]| match parent {
        "" => path.first().cloned(),
        _ => path.get(1).filter(|_| path[0] == parent).cloned(),
    };
    let place = |name: &str| order.split(' ').position(|layer| layer == name);
    let Some(own) = child(module) else { return Vec::new() };
    let own = place(&own).unwrap_or_else(|| panic!("`{own}` has no place among the layers"));
    // What the parent passes on counts as where it comes from, and what it defines as the top.
    let origin = |name: &str| {
        let has_name =
            |item: &&str| item.split(|it: char| !it.is_alphanumeric()).any(|it| it == name);
        let item = exports
            .split("pub use ")
            .skip(1)
            .map(|it| it.split(';').next().unwrap())
            .find(has_name);
        item.map_or(usize::MAX, |item| place(item.split("::").next().unwrap()).unwrap_or(0))
    };
    let is_up = |name: &String| place(name).unwrap_or_else(|| origin(name)) > own;
    let paths =
        paths(module, source).into_iter().filter(|path| child(path).is_some_and(|it| is_up(&it)));
    paths.map(|path| format!("{} imports {}", module.join("::"), path.join("::"))).collect()
}

#[test]
fn no_import_goes_up() {
    let mut faults = Vec::new();
    for (root, parent, order) in ORDERS {
        let modules = modules(&Path::new(env!("CARGO_MANIFEST_DIR")).join(root), &[]);
        let (_, exports) = modules.iter().find(|(module, _)| module.concat() == parent).unwrap();
        for (module, source) in modules.iter().filter(|it| !it.0.ends_with(&["tests".into()])) {
            faults.extend(upward(order, parent, module, source, exports));
        }
    }
    assert_eq!(faults, [""; 0]);
}

#[test]
fn an_import_that_goes_up_is_seen() {
    let module = ["low".to_owned(), "file".to_owned()];
    let count = |source| upward("low high", "", &module, source, "pub use high::{A, B};").len();
    let sources = ["use crate::high::A;", "use crate::{low::C, B};", "super::super::high::f()"];
    assert_eq!(sources.map(count), [1; 3]);
    assert_eq!(count("use super::other; use crate::low::C;"), 0);
}
