//! The shape that docs/architecture.md describes: the direction of imports, and the seams.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// A room imports only from those before it.
const ROOMS: [&str; 15] = [
    "base",
    "source",
    "model",
    "read",
    "petri",
    "grammar",
    "process",
    "translate",
    "question",
    "lint",
    "report",
    "api",
    "config",
    "lsp",
    "cli",
];

/// The rooms that know nothing of names or spans, and so import only from `base` and `petri`.
const CORES: [&str; 3] = ["petri", "grammar", "process"];

/// What reaches outside the process's memory, and the one file of the library that may say it.
const SEAMS: [(&[&str], &str); 4] = [
    (
        &["std::fs", "path.is_file()", ".is_dir()", ".exists()", ".canonicalize()", ".read_dir()"],
        "source/files.rs",
    ),
    (&["Instant", "SystemTime"], "base/clock.rs"),
    (&["std::thread", "stacker::"], "base/parallel.rs"),
    (&["std::process"], "base/child.rs"),
];

struct File {
    /// Below `src`, with forward slashes.
    name: String,
    /// Without comments and tests.
    code: String,
}

impl File {
    /// The path of its module, from the root of the crate.
    fn module(&self) -> Vec<&str> {
        self.name.trim_end_matches(".rs").split('/').filter(|part| *part != "mod").collect()
    }

    /// Each path that it names by `crate::` or `super::`, from the root of the crate.
    fn imports(&self) -> Vec<Vec<&str>> {
        let is_in_path = |c: char| c.is_alphanumeric() || "_:".contains(c);
        let starts = self.code.match_indices("crate::").chain(self.code.match_indices("super::"));
        let mut found = Vec::new();
        for (at, _) in starts.filter(|&(at, _)| !self.code[..at].ends_with(is_in_path)) {
            let (path, rest) = self.code[at..].split_at(
                self.code[at..].find(|c| !is_in_path(c)).expect("a file does not end in a path"),
            );
            let mut resolved = self.module();
            for part in path.split("::").filter(|part| !part.is_empty()) {
                match part {
                    "crate" => resolved.clear(),
                    "super" => drop(resolved.pop()),
                    _ => resolved.push(part),
                }
            }
            match rest.strip_prefix('{').and_then(|list| list.split(';').next()) {
                Some(list) => found.extend(list.split(',').filter_map(|item| {
                    let first = item.trim().split([':', '}', ' ']).next()?;
                    Some([&resolved[..], &[first]].concat())
                })),
                None => found.push(resolved),
            }
        }
        found
    }
}

fn paths_in(folder: &Path) -> Vec<PathBuf> {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { paths_in(&path) } else { vec![path] }).collect()
}

/// Every file in a room, but for those of tests.
fn files() -> Vec<File> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let read = |path: PathBuf| {
        let text = std::fs::read_to_string(&path).unwrap();
        let lines = text.lines().take_while(|line| *line != "mod tests {");
        let code = lines.filter(|line| !line.trim_start().starts_with("//"));
        let name = path.strip_prefix(&root).unwrap().to_string_lossy().replace('\\', "/");
        File { name, code: code.flat_map(|line| [line, "\n"]).collect() }
    };
    let is_product = |file: &File| {
        !["lib.rs", "main.rs"].contains(&&*file.name)
            && !file.module().iter().any(|part| part.ends_with("tests") || *part == "testing")
    };
    paths_in(&root).into_iter().map(read).filter(is_product).collect()
}

#[test]
fn a_room_imports_only_from_those_before_it() {
    let rank = |room: &str| ROOMS.iter().position(|known| *known == room);
    let mut crossings = 0;
    for file in files() {
        let own = file.module()[0];
        assert!(rank(own).is_some(), "{} is in no room", file.name);
        for room in file.imports().iter().map(|path| path[0]).filter(|room| *room != own) {
            let is_before = rank(room).is_some_and(|rank_of_room| Some(rank_of_room) < rank(own));
            let is_allowed =
                is_before && (!CORES.contains(&own) || ["base", "petri"].contains(&room));
            assert!(is_allowed, "{} imports from `{room}`", file.name);
            crossings += 1;
        }
    }
    assert!(crossings > 500, "only {crossings} imports were seen");
}

/// For each module right inside a room, the others there that it imports.
fn imports_within_rooms() -> BTreeMap<String, BTreeSet<String>> {
    let mut imports: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
    for file in files() {
        let [room, own, ..] = file.module()[..] else { continue };
        for path in file.imports() {
            if let [other_room, other, ..] = path[..]
                && other_room == room
                && other != own
            {
                imports
                    .entry(format!("{room}::{own}"))
                    .or_default()
                    .insert(format!("{room}::{other}"));
            }
        }
    }
    imports
}

#[test]
fn the_modules_of_a_room_import_each_other_in_no_circle() {
    let mut left = imports_within_rooms();
    // Taking away what imports nothing that is left, or is imported by nothing, spares only circles.
    loop {
        let before = left.clone();
        left.retain(|module, imported| {
            imported.iter().any(|other| before.contains_key(other))
                && before.values().any(|others| others.contains(module))
        });
        if left.len() == before.len() {
            break;
        }
    }
    assert!(left.is_empty(), "{left:#?}");
}

#[test]
fn the_checker_and_the_analysis_share_no_code() {
    let imports = imports_within_rooms();
    assert!(!imports["petri::analysis"].contains("petri::certify"));
    assert!(!imports["petri::certify"].contains("petri::analysis"));
    assert!(!imports["petri::certify"].contains("petri::solver"));

    let checker = files().into_iter().find(|file| file.name == "grammar/ambiguity/certify.rs");
    for path in checker.as_ref().unwrap().imports() {
        match path[..] {
            ["grammar", "ambiguity", own, ..] => assert!(["rules", "witness"].contains(&own)),
            ["grammar", "lr", own, ..] => assert_eq!(own, "Actions"),
            _ => {}
        }
    }
}

#[test]
fn the_checkers_of_behaviour_import_nothing_of_what_they_check() {
    let imports = imports_within_rooms();
    // To confirm a formula, `modal` finds a strategy on each side, and `strategy` checks those.
    assert!(!imports["process::confirm"].contains("process::equivalence"));
    assert!(!imports["process::equivalence"].contains("process::confirm"));
    assert!(!imports["process::modal"].contains("process::strategy"));
    for file in files() {
        let ["process", own @ ("confirm" | "strategy"), ..] = file.module()[..] else { continue };
        for path in file.imports() {
            let is_allowed = match path[..] {
                ["process", "modal", ..] => file.name == "process/confirm/difference.rs",
                ["process", other, ..] => {
                    [own, "comparison", "formula", "net", "strategy"].contains(&other)
                }
                ["petri", other, ..] => ["certify", "net"].contains(&other),
                _ => true,
            };
            assert!(is_allowed, "{} imports {path:?}", file.name);
        }
    }
}

#[test]
fn the_library_reaches_outside_through_one_seam_each() {
    let mut library = files();
    library.retain(|file| !["cli", "lsp"].contains(&file.module()[0]));
    for (words, seam) in SEAMS {
        let users = library.iter().filter(|file| words.iter().any(|word| file.code.contains(word)));
        assert_eq!(Vec::from_iter(users.map(|file| &*file.name)), [seam], "users of {words:?}");
    }
}
