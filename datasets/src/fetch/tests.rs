use std::collections::HashMap;
use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::path::Path;

use super::*;
use crate::sources::split_path;
use crate::testing::{assert_refused, public_data, zipped};
use crate::{Sources, SuiteOptions, load_suite};

/// Serves files on loopback until the tests end. Its first reply breaks off half way.
fn serve(files: HashMap<&'static str, Vec<u8>>) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let host = format!("http://{}", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        for (earlier, mut stream) in listener.incoming().flatten().enumerate() {
            let request: Vec<String> = BufReader::new(&stream)
                .lines()
                .map_while(Result::ok)
                .take_while(|line| !line.is_empty())
                .collect();
            let file = files.get(&request[0].split(' ').nth(1).unwrap()[1..]);
            let (status, body) = file.map_or(("404 Not Found", &[][..]), |body| ("200 OK", body));
            let head = format!(
                "HTTP/1.1 {status}\r\nContent-Length: {}\r\nConnection: close\r\n\r\n",
                body.len()
            );
            let _ = stream.write_all(
                &[
                    head.as_bytes(),
                    &body[..body.len() / if earlier == 0 { 2 } else { 1 }],
                ]
                .concat(),
            );
        }
    });
    host
}

/// A fetcher that takes no proxy from whoever runs the tests.
fn direct(folder: &Path, host: &str) -> Fetcher {
    Fetcher {
        variables: |_| None,
        ..Fetcher::with(folder, host)
    }
}

#[test]
fn only_what_is_missing_or_damaged_is_downloaded() {
    let archive = zipped(&[
        ("top/../../shift.txt".into(), "1".into()),
        ("top/test_data_func1.txt".into(), "2".into()),
    ]);
    let sums = [sha256(b"numbers"), sha256(&archive)];
    let wanted = [
        Download {
            set: "a",
            file: "kp/a.txt",
            source: "o/r/c/a.txt",
            sha256: &sums[0],
        },
        Download {
            set: "cec",
            file: "downloads/all.zip",
            source: "o/r/c/all",
            sha256: &sums[1],
        },
    ];
    let cache = tempfile::tempdir().unwrap();
    let fetcher = direct(
        cache.path(),
        &serve([("o/r/c/a.txt", b"numbers".into()), ("o/r/c/all", archive)].into()),
    );
    let downloaded = || fetcher.fetch_all(&wanted, |_, _, _| {}).unwrap().downloaded;
    assert_eq!([downloaded(), downloaded()], [2, 0]);
    fs::write(cache.path().join("kp/a.txt"), "numb").unwrap();
    assert_eq!(downloaded(), 1);
    for (file, content) in [
        ("kp/a.txt", "numbers"),
        ("cec/input_data/shift.txt", "1"),
        ("cec/test_data/test_data_func1.txt", "2"),
    ] {
        assert_eq!(
            fs::read_to_string(cache.path().join(file)).unwrap(),
            content
        );
    }
}

#[test]
fn a_wrong_or_absent_file_leaves_nothing_behind() {
    let cache = tempfile::tempdir().unwrap();
    let altered = downloads()
        .into_iter()
        .map(|download| (download.source, b"a login page".to_vec()))
        .take(1)
        .collect();
    let fetcher = direct(
        cache.path(),
        &serve(altered).replace("//", "//user:hidden@"),
    );
    let fetch = |set: &str| fetcher.fetch(&[set.into()], |_, _, _| {});
    assert_refused(fetch("kreher"), &["ks_12a.txt", "SHA-256"]);
    assert_refused(fetch("gk"), &["http://127.0.0.1", "gk01.dat", "404"]);
    assert!(
        fetch("gk").is_err_and(|fault| fault.is_download() && !fault.message().contains("hidden"))
    );
    assert_refused(fetch("spain2021"), &["did you mean `spain-2020`"]);
    assert_refused(fetch("medium"), &["VOLERY_DATA"]);
    assert_eq!(fetch("pisinger").unwrap().downloaded, 0);
    assert_eq!(cache.path().read_dir().unwrap().count(), 0);
}

#[test]
fn the_public_files_pass_their_checksums_and_load_from_the_cache() {
    let Some(public) = public_data("the_public_files_pass_their_checksums_and_load_from_the_cache")
    else {
        return;
    };
    let files = downloads().into_iter().filter_map(|download| {
        Some((
            download.source,
            public.read(download.file).ok()?.into_owned(),
        ))
    });
    let cache = tempfile::tempdir().unwrap();
    // A data folder need not have the whole of `gset` and `bqp`.
    let mut wanted = downloads();
    wanted.retain(|it| !["gset", "bqp"].contains(&it.set) || public.is_file(it.file));
    let fetched = direct(cache.path(), &serve(files.collect()))
        .fetch_all(&wanted, |_, _, _| {})
        .unwrap();
    assert_eq!(fetched.downloaded, wanted.len());
    assert!(cache.path().join("gset/G1.txt").exists());

    let sources = Sources::uploads([])
        .with_data_folder(None)
        .with_cache_folder(Some(fetched.folder));
    assert_eq!(
        load_suite(&sources, "kreher", &SuiteOptions::default())
            .unwrap()
            .len(),
        25
    );
    assert_eq!(
        sources
            .locate_data("spain-2020", "air/days")
            .unwrap()
            .read_dir()
            .unwrap()
            .count(),
        30
    );
}

#[test]
fn a_listed_file_keeps_the_name_of_its_source() {
    // The name decides whether it is unpacked, and how.
    for download in downloads() {
        assert_eq!(split_path(download.file).1, split_path(download.source).1);
    }
}
