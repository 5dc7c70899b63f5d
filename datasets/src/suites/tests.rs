use volery_engine::{Cec2005Data, Registry};

use super::*;
use crate::testing::{assert_refused, public_data};
use crate::{FileOptions, load_file};

fn without_data() -> Sources {
    Sources::uploads([])
        .with_data_folder(None)
        .with_cache_folder(None)
}

fn names(loaded: Result<Vec<Instance>, Error>) -> Vec<String> {
    loaded
        .unwrap()
        .into_iter()
        .map(|instance| instance.name)
        .collect()
}

#[test]
fn generated_suites_equal_all_41_public_files() {
    let Some(sources) = public_data("generated_suites_equal_all_41_public_files") else {
        return;
    };
    let mut compared = 0;
    for (suite, extension) in [("pisinger", ""), ("peng", ".txt")] {
        for generated in load_suite(&without_data(), suite, &SuiteOptions::default()).unwrap() {
            let path = format!("kp/{suite}/{}{extension}", generated.name);
            let public = load_file(&sources, &path, &FileOptions::default())
                .unwrap()
                .remove(0);
            assert_eq!(generated.spec, public.spec, "{path}");
            assert!(
                suite == "peng" || public.reference == generated.reference,
                "{path}"
            );
            compared += 1;
        }
    }
    assert_eq!(compared, 41);
}

#[test]
fn every_suite_loads_and_detection_reads_its_files_alike() {
    let Some(sources) = public_data("every_suite_loads_and_detection_reads_its_files_alike") else {
        return;
    };
    for (suite, count) in suites()
        .iter()
        .filter(|suite| !["gset", "bqp"].contains(&suite.name))
        .zip([21, 20, 25, 10, 10, 270, 48, 11, 25, 6, 6, 16])
    {
        let instances = load_suite(&sources, suite.name, &SuiteOptions::default()).unwrap();
        assert!(suite.is_available(&sources));
        assert_eq!(instances.len(), count, "{}", suite.name);
        assert_eq!(names(Ok(instances.clone())), suite.instance_names());
        assert!(
            ["gk", "uci"].contains(&suite.name)
                || instances
                    .iter()
                    .all(|instance| instance.reference.is_some())
        );
        let mut files: Vec<&str> = knapsacks::of_suite(suite.name)
            .iter()
            .map(|listed| listed.file)
            .collect();
        files.dedup();
        let detected = files
            .iter()
            .filter(|file| !file.is_empty())
            .flat_map(|file| load_file(&sources, file, &FileOptions::default()).unwrap());
        for (detected, listed) in detected.zip(&instances) {
            assert_eq!(
                (&detected.name, &detected.spec),
                (&listed.name, &listed.spec)
            );
        }
    }
}

#[test]
fn the_quadratic_suites_read_their_files_with_the_best_known_values() {
    let Some(sources) = public_data("the_quadratic_suites_read_their_files") else {
        return;
    };
    for (suite, format, count, name, bits, best) in [
        ("gset", "max-cut", 71, "G14", 800, 3064.0),
        ("bqp", "bqp", 50, "bqp250_1", 250, 45_607.0),
    ] {
        let listed = suites().iter().find(|it| it.name == suite).unwrap();
        assert_eq!(listed.instance_names().len(), count);
        assert!(!listed.is_available(&without_data()));
        let chosen = SuiteOptions::choosing([name.to_uppercase()]);
        let instance = load_suite(&sources, suite, &chosen).unwrap().remove(0);
        let value = instance.reference.unwrap().value;
        assert_eq!((&*instance.name, instance.bits, value), (name, bits, best));
        let file = format!("{suite}/{name}.txt");
        let options = FileOptions {
            format: format.parse().ok(),
            ..FileOptions::default()
        };
        assert_eq!(
            instance.spec,
            load_file(&sources, &file, &options).unwrap()[0].spec
        );
    }
}

#[test]
fn a_graph_saved_on_windows_is_still_the_published_one() {
    let Some(public) = public_data("a_graph_saved_on_windows") else {
        return;
    };
    let cache = tempfile::tempdir().unwrap();
    let text = String::from_utf8(public.read("gset/G14.txt").unwrap().to_vec()).unwrap();
    let saved = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    std::fs::create_dir(cache.path().join("gset")).unwrap();
    std::fs::write(cache.path().join("gset/G14.txt"), saved).unwrap();
    let copy = without_data().with_cache_folder(Some(cache.path().into()));
    let [copy, public] = [copy, public]
        .map(|sources| load_suite(&sources, "gset", &SuiteOptions::choosing(["G14"])).unwrap());
    assert_eq!(copy[0].spec, public[0].spec);
}

#[test]
fn instances_are_chosen_by_name_alias_or_pattern() {
    let choose = |suite, patterns: &[&str]| {
        load_suite(
            &without_data(),
            suite,
            &SuiteOptions::choosing(patterns.iter().copied()),
        )
    };
    assert_eq!(
        names(choose("Pisinger", &["kp25", "KNAPPI_?_100_*"])),
        [
            "knapPI_2_100_1000_1",
            "knapPI_1_100_1000_1",
            "knapPI_3_100_1000_1"
        ]
    );
    assert_eq!(
        names(choose("max-ones", &["max-ones-77", "*-3*"])),
        ["max-ones-77", "max-ones-300", "max-ones-350"]
    );
    assert_refused(
        choose("peng", &["kp_uc_10"]),
        &["no instance `kp_uc_10`", "did you mean `kp_uc_100`"],
    );
    assert_refused(choose("pisnger", &[]), &["did you mean `pisinger`"]);
    assert_refused(choose("royal-road", &["royal-road-2000000"]), &["1000000"]);
    assert_refused(
        load_suite(
            &without_data(),
            "peng",
            &SuiteOptions {
                dimension: Some(5),
                ..SuiteOptions::default()
            },
        ),
        &["`dimension` is for `cec2005`"],
    );
    for (alias, suite, name) in [
        ("KP21", "pisinger", "knapPI_1_100_1000_1"),
        ("KP1_100", "pisinger", "knapPI_1_100_1000_1"),
        ("mknapcb8-30.250-29", "chu-beasley", "30.250-29"),
        ("F7", "cec2005", "F7"),
        ("royal-road-32", "royal-road", "royal-road-32"),
    ] {
        assert_eq!(published_name(alias), Some((suite, name.to_owned())));
    }
    assert_eq!(published_name("100"), None);
}

#[test]
fn missing_or_altered_data_is_refused_with_the_remedy() {
    let all = SuiteOptions::default();
    assert_refused(
        load_suite(&without_data(), "kreher", &all),
        &["`volery data fetch kreher`"],
    );
    assert_refused(
        load_suite(&without_data(), "cec2005", &all),
        &["`volery data fetch cec2005`"],
    );
    assert_refused(
        load_suite(&without_data(), "medium", &all),
        &["no public copy", "VOLERY_DATA"],
    );
    assert_refused(
        without_data().locate_data("spain-2020", "air/days"),
        &["`volery data fetch spain-2020`"],
    );

    let cache = tempfile::tempdir().unwrap();
    let sources = without_data().with_cache_folder(Some(cache.path().into()));
    std::fs::create_dir_all(cache.path().join("kp/kreher")).unwrap();
    for (content, fault) in [
        ("2\n1 2\n3 4\n5\n", "differs from the published copy"),
        ("8\n1 2", "line 2"),
    ] {
        std::fs::write(cache.path().join("kp/kreher/ks_8a.txt"), content).unwrap();
        assert_refused(
            load_suite(&sources, "kreher", &SuiteOptions::choosing(["ks_8a"])),
            &["ks_8a.txt", fault],
        );
    }
    std::fs::create_dir_all(cache.path().join("gset")).unwrap();
    std::fs::write(cache.path().join("gset/G1.txt"), "2 1\n1 2 1\n").unwrap();
    let graph = |name| load_suite(&sources, "gset", &SuiteOptions::choosing([name]));
    assert_refused(graph("G1"), &["G1.txt", "differs from the published copy"]);
    assert_refused(graph("G2"), &["`volery data fetch gset`"]);
}

#[test]
fn cec2005_matches_all_250_official_points() {
    let Some(sources) = public_data("cec2005_matches_all_250_official_points") else {
        return;
    };
    let instances = load_suite(
        &sources,
        "cec2005",
        &SuiteOptions {
            dimension: Some(50),
            ..SuiteOptions::default()
        },
    )
    .unwrap();
    let mut errors = Vec::new();
    for (function, instance) in (1..).zip(instances) {
        let data: Cec2005Data = instance.spec.decode().unwrap();
        let official = sources
            .read(&format!("cec2005/test_data/test_data_func{function}.txt"))
            .unwrap();
        let numbers: Vec<f64> = text::decode(&official)
            .split_whitespace()
            .map(|word| word.parse().unwrap())
            .collect();
        let (points, values) = numbers.split_at(500);
        assert_eq!(values[0], instance.reference.unwrap().value);
        for (point, value) in points.chunks(50).zip(values) {
            let error = (data.value_at(point).unwrap() - value).abs() / value.abs().max(1.0);
            assert!(error <= 1e-9, "F{function} is off by {error:e}");
            errors.push(error);
        }
    }
    assert_eq!(errors.len(), 250);
    println!(
        "largest error: {:e}",
        errors.into_iter().fold(0.0, f64::max)
    );
}

#[test]
fn cec2005_has_other_forms_under_other_names() {
    let Some(sources) = public_data("cec2005_has_other_forms_under_other_names") else {
        return;
    };
    for (index, instance) in load_suite(&sources, "cec2005", &SuiteOptions::default())
        .unwrap()
        .iter()
        .enumerate()
    {
        assert_eq!(
            Registry::builtin().build(&instance.spec).unwrap().bits(),
            if index < 14 { 75 } else { 150 }
        );
    }
    let form = |dimension| SuiteOptions {
        dimension: Some(dimension),
        encoding: Some(Encoding::Gray),
        ..SuiteOptions::choosing(["f3", "f16"])
    };
    assert_eq!(
        names(load_suite(&sources, "cec2005", &form(10))),
        ["F3-d10-gray", "F16-gray"]
    );
    assert_refused(
        load_suite(&sources, "cec2005", &form(5)),
        &["F16", "2, 10, 30 or 50"],
    );
    assert_refused(
        load_suite(&sources, "cec2005", &form(101)),
        &["from 2 to 100"],
    );
}
