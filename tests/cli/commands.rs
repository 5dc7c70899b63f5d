//! Help, listings, presets and completions.

use crate::support::{CommandExt, Sandbox};

/// The help of a command and of each of its subcommands.
fn helps(sandbox: &Sandbox, command: &[&str]) -> Vec<String> {
    let help = sandbox
        .volery(&[command, &["--help"]].concat())
        .success()
        .stdout;
    let listed = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let names = listed
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|name| !["", "help"].contains(name));
    let below: Vec<String> = names
        .flat_map(|name| helps(sandbox, &[command, &[name]].concat()))
        .collect();
    [vec![help], below].concat()
}

#[test]
fn every_command_has_examples_in_its_help() {
    let helps = helps(&Sandbox::new(), &[]);
    assert!(helps.len() > 10);
    for help in helps {
        assert!(
            help.split_once("Example")
                .is_some_and(|(_, examples)| examples.contains("volery ")),
            "{help}"
        );
    }
}

#[test]
fn bad_usage_has_status_2() {
    let sandbox = Sandbox::new();
    sandbox.volery(&["runn"]).refused(&["run"]);
    sandbox.volery(&["run", "c.toml"]).refused(&["--out"]);
    sandbox
        .volery(&["run", "c.toml", "--out", "out", "--threads", "0"])
        .refused(&["--threads"]);
    sandbox
        .volery(&["init", "quickstrat"])
        .refused(&["did you mean `quick-start`?"]);
    sandbox
        .volery(&["list", "algorithms", "epbso"])
        .refused(&["did you mean `ebpso`?"]);
    sandbox
        .volery(&["data", "fetch", "krehre"])
        .refused(&["`kreher`"]);
    sandbox
        .command(&["list", "presets"])
        .env("VOLERY_SIMD", "abacus")
        .end()
        .refused(&["VOLERY_SIMD"]);
}

#[test]
fn algorithms_get_a_line_each_until_they_are_named() {
    let list = |arguments: &[&str]| {
        let arguments = [&["list", "algorithms"], arguments].concat();
        Sandbox::new().volery(&arguments).success().stdout
    };
    let registry = volery::engine::Registry::builtin();
    let names: Vec<_> = registry.algorithms().map(|it| it.describe().name).collect();
    let overview = list(&[]);
    let (rows, hint) = overview.split_once("\n\n").unwrap();
    for rows in [rows, &list(&["--brief"])] {
        let firsts: Vec<_> = rows.lines().flat_map(|row| row.split(' ').next()).collect();
        assert_eq!(firsts, names);
    }
    assert!(hint.contains("volery list algorithms NAME"));
    assert!(overview.lines().count() <= 60 && overview.lines().all(|line| line.len() <= 90));
    assert_eq!(list(&names), list(&["--full"]));
}

#[test]
fn a_known_doi_is_listed_under_its_paper() {
    let list = |name| {
        Sandbox::new()
            .volery(&["list", "algorithms", name])
            .success()
            .stdout
    };
    let paper = "  Paper:    Chu and Beasley 1998\n  DOI:      10.1023/A:1009642405419\n";
    assert!(list("chu-beasley-ga").contains(paper));
    assert!(!list("random-search").contains("DOI:"));
}

#[test]
fn the_full_listing_has_every_parameter_with_its_default_and_range() {
    let listing = Sandbox::new()
        .volery(&["list", "algorithms", "--full"])
        .success()
        .stdout;
    let registry = volery::engine::Registry::builtin();
    for (algorithm, section) in registry.algorithms().zip(listing.split("\n\n")) {
        let described = algorithm.describe();
        assert!(
            section.starts_with(described.name) && section.contains(described.source),
            "{section}"
        );
        for parameter in described.parameters {
            assert!(
                section.contains(&format!("{} = {}", parameter.name, parameter.default)),
                "{section}"
            );
            assert!(section.contains(&parameter.range()), "{section}");
        }
    }
    assert_eq!(listing.split("\n\n").count(), registry.algorithms().count());
}

#[test]
fn suites_say_how_to_get_their_data() {
    let sandbox = Sandbox::new();
    let listing = sandbox.volery(&["list", "suites"]).success().stdout;
    let row = |suite: &str| listing.lines().find(|row| row.starts_with(suite)).unwrap();
    assert!(
        row("pisinger").contains("built in") && row("chu-beasley").contains("volery data fetch"),
        "{listing}"
    );
    assert_eq!(
        sandbox
            .volery(&["list", "suites", "Chu-Beasley"])
            .success()
            .stdout
            .lines()
            .count(),
        270
    );
}

#[test]
fn bash_accepts_its_completions() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "volery.bash",
        sandbox.volery(&["completions", "bash"]).success().stdout,
    );
    let script = "source volery.bash; COMP_WORDS=(volery run --dry); COMP_CWORD=2; _volery volery --dry run; echo ${COMPREPLY[@]}";
    assert_eq!(
        sandbox
            .program("bash", &["-c", script])
            .end()
            .success()
            .stdout,
        "--dry-run\n"
    );
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    assert_eq!(
        Sandbox::new()
            .command(&["list", "algorithms"])
            .stdout(writer)
            .end()
            .success()
            .stderr,
        ""
    );
}
