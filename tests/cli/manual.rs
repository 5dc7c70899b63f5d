//! The README, the manual and the presets say only what the program accepts.

use std::path::{Path, PathBuf};

use crate::support::{CommandExt, Ended, ROOT, Sandbox, VOLERY, data_folder, example};

/// A fenced block of a Markdown page.
struct Block {
    language: String,
    /// From `title="..."`: `settings`, or the name of a file that the page's campaigns use.
    title: Option<String>,
    text: String,
}

fn blocks(page: &Path) -> Vec<Block> {
    let text = std::fs::read_to_string(page).unwrap();
    let mut lines = text.lines();
    let mut blocks = Vec::new();
    while let Some(fence) = lines.find_map(|line| line.trim_start().strip_prefix("```")) {
        blocks.push(Block {
            language: fence.split(' ').next().unwrap().to_owned(),
            title: fence.split('"').nth(1).map(str::to_owned),
            text: lines
                .by_ref()
                .take_while(|line| line.trim() != "```")
                .map(|line| format!("{line}\n"))
                .collect(),
        });
    }
    blocks
}

fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(Path::new(ROOT).join(folder))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    paths
        .filter(|path| path.extension().is_some_and(|own| own == extension))
        .collect()
}

fn pages() -> Vec<PathBuf> {
    [files("", "md"), files("docs", "md")].concat()
}

/// Plans a campaign with the program that has what it names.
fn plan(sandbox: &Sandbox, campaign: &str, data: Option<&Path>) -> Ended {
    let program = match campaign.contains("\"scp\"") {
        true => example("set_cover"),
        false => VOLERY.into(),
    };
    sandbox.write("example.toml", campaign);
    sandbox
        .program(program, &["run", "example.toml", "--dry-run"])
        .envs(data.map(|data| ("VOLERY_DATA", data)))
        .end()
}

#[track_caller]
fn assert_planned(ended: &Ended, source: &Path, data: Option<&Path>) {
    let lacks_data = data.is_none() && ended.stderr.contains("set VOLERY_DATA");
    assert!(
        ended.status == Some(0) || lacks_data,
        "{}: {}",
        source.display(),
        ended.stderr
    );
}

#[test]
fn every_preset_is_built_in_and_can_be_planned() {
    let (sandbox, data) = (
        Sandbox::new(),
        data_folder("planning the presets on public data"),
    );
    let presets = files("presets", "toml");
    assert_eq!(
        sandbox
            .volery(&["list", "presets"])
            .success()
            .stdout
            .lines()
            .count(),
        presets.len()
    );
    for path in presets {
        let preset = sandbox
            .volery(&["init", path.file_stem().unwrap().to_str().unwrap()])
            .success()
            .stdout;
        assert!(preset.starts_with("# ") && preset == std::fs::read_to_string(&path).unwrap());
        assert_planned(
            &plan(&sandbox, &preset, data.as_deref()),
            &path,
            data.as_deref(),
        );
    }
}

#[test]
fn every_campaign_and_settings_file_in_the_manual_is_accepted() {
    let data = data_folder("planning the manual's campaigns on public data");
    let mut campaigns = 0;
    for page in pages() {
        let (sandbox, blocks) = (Sandbox::new(), blocks(&page));
        for block in &blocks {
            block
                .title
                .as_ref()
                .map(|name| sandbox.write(name, &block.text));
        }
        for block in blocks.iter().filter(|block| block.language == "toml") {
            let ended = match block.title.as_deref() {
                // The second needs Python, so the package's tests run it.
                Some("Cargo.toml" | "models.toml") => continue,
                Some("settings") => sandbox.write("settings", &block.text).volery(&[
                    "list",
                    "presets",
                    "--settings",
                    "settings",
                ]),
                _ => plan(&sandbox, &block.text, data.as_deref()),
            };
            assert_planned(&ended, &page, data.as_deref());
            campaigns += 1;
        }
    }
    assert!(campaigns >= 5);
}

#[test]
fn the_manual_shows_the_examples_as_they_are() {
    let mut shown = blocks(&Path::new(ROOT).join("docs/extending.md"));
    shown.retain(|block| block.language == "rust");
    assert!(!shown.is_empty());
    for Block { title, text, .. } in shown {
        let source = std::fs::read_to_string(Path::new(ROOT).join(title.unwrap())).unwrap();
        assert!(source.contains(&text), "{text}");
    }
}

/// An item of a Markdown list, in lines as long as the manual's.
fn list_item(text: &str) -> String {
    let mut lines = vec!["-".to_owned()];
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < 120 => *line += &format!(" {word}"),
            _ => lines.push(format!("  {word}")),
        }
    }
    lines.join("\n") + "\n"
}

/// `VOLERY_BLESS=1` rewrites the page from its table on.
#[test]
fn the_manual_lists_every_algorithm_as_it_describes_itself() {
    const HEADER: &str = "| Name | Algorithm | Source | Fidelity |\n|---|---|---|---|\n";
    let mut listing = String::new();
    let mut choices: Vec<(String, String)> = Vec::new();
    for algorithm in volery::engine::Registry::builtin().algorithms() {
        let it = algorithm.describe();
        let fidelity = it.fidelity.to_string();
        let fidelity = fidelity.split(' ').next().unwrap();
        let (name, notes) = (format!("`{}`", it.name), it.notes.join(" "));
        let source = match it.doi {
            "" => it.source.to_owned(),
            doi => format!("[{}](https://doi.org/{doi})", it.source),
        };
        listing += &format!("| {name} | {} | {source} | {fidelity} |\n", it.title);
        match choices.iter_mut().find(|(_, known)| *known == notes) {
            Some((names, _)) => *names += &format!(", {name}"),
            None => choices.push((name, notes)),
        }
    }
    listing += "\n## Choices made\n\n";
    for (names, notes) in choices.iter().filter(|(_, notes)| !notes.is_empty()) {
        listing += &list_item(&format!("{names}: {notes}"));
    }
    let path = Path::new(ROOT).join("docs/algorithms.md");
    let page = std::fs::read_to_string(&path).unwrap();
    let (prose, listed) = page.split_once(HEADER).unwrap();
    if std::env::var_os("VOLERY_BLESS").is_some() {
        std::fs::write(&path, format!("{prose}{HEADER}{listing}")).unwrap();
    } else {
        assert_eq!(listed, listing, "test again with VOLERY_BLESS=1");
    }
}

#[test]
fn the_manual_lists_the_algorithms_that_do_not_beat_random_search() {
    let read = |path| std::fs::read_to_string(Path::new(ROOT).join(path)).unwrap();
    let test = read("engine/src/properties/chance.rs");
    let rows: String = test
        .lines()
        .skip_while(|line| !line.starts_with("const EXCEPTIONS"))
        .skip(1)
        .take_while(|line| *line != "];")
        .map(|line| line.split('"').collect::<Vec<_>>())
        .map(|parts| format!("| `{}` | {} |\n", parts[1], parts[3]))
        .collect();
    let table = format!("Does not beat random search on |\n|---|---|\n{rows}\n");
    assert!(read("docs/algorithms.md").contains(&table), "{table}");
}

#[test]
fn every_link_in_the_manual_leads_to_a_file() {
    for page in pages() {
        let text = std::fs::read_to_string(&page).unwrap();
        for link in text
            .split("](")
            .skip(1)
            .map(|rest| rest.split([')', '#']).next().unwrap())
        {
            assert!(
                link.contains("://") || page.parent().unwrap().join(link).exists(),
                "{}: {link}",
                page.display()
            );
        }
    }
}

/// Runs a block of commands in an empty checkout, with the binary under test for the build.
#[cfg(unix)]
fn run_commands(block: &Block) -> (Sandbox, Ended) {
    const BUILD_AND_RUN: &str = "cargo run --release --";
    let sandbox = Sandbox::new();
    std::os::unix::fs::symlink(Path::new(ROOT).join("presets"), sandbox.path("presets")).unwrap();
    let lines = block.text.lines();
    let ours: Vec<_> = lines
        .filter(|line| !line.starts_with("cargo install"))
        .collect();
    let script = format!(
        "volery() {{ \"$0\" \"$@\"; }}\n{}",
        ours.join("\n").replace(BUILD_AND_RUN, "volery")
    );
    let ended = sandbox.program("sh", &["-ec", &script, VOLERY]).end();
    (sandbox, ended.success())
}

/// A reader may start at any block, so none may need what another left behind.
#[cfg(unix)]
#[test]
fn the_readmes_commands_run() {
    let blocks = blocks(&Path::new(ROOT).join("README.md"));
    let scripts: Vec<_> = blocks.iter().filter(|it| it.language == "sh").collect();
    let [first_run, tests, uses, flights] = scripts[..] else {
        panic!("the README has a block of commands that is not tested");
    };
    let (sandbox, ended) = run_commands(first_run);
    ended.prints(&["EBPSO"]);
    assert_eq!(sandbox.table("results/runs.csv").len(), 360);
    assert!(sandbox.path("results/report.html").is_file());
    // The test command is what is running now.
    assert!(Path::new(ROOT).join(tests.text.trim()).is_file());
    run_commands(uses).1.prints(&["optimal"]);
    assert!(run_commands(flights).0.path("plan/brief.html").is_file());
}
