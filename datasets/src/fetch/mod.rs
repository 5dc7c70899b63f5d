//! Downloads public data into the cache.

mod address;
mod cache;
mod certificates;
mod client;
mod proxy;

use std::ffi::OsString;
use std::path::PathBuf;

use self::client::Client;
use crate::downloads::{Download, downloadable, downloads, sha256};
use crate::table::key;
use crate::{Error, Origin, cache_folder, suites, text};

const PUBLIC_HOST: &str = "https://raw.githubusercontent.com";

/// Looks up a variable of the environment.
type Variables = fn(&str) -> Option<OsString>;

/// Why a file was not fetched. The remedy stands apart, since many sets may fail for one reason.
#[derive(Debug)]
struct Fault {
    cause: String,
    remedy: &'static str,
}

/// Downloads files, and keeps only those with the expected SHA-256.
///
/// It follows the environment's proxy variables, and trusts the system's certificates or those of
/// `SSL_CERT_FILE`.
#[derive(Debug)]
pub struct Fetcher {
    folder: PathBuf,
    host: String,
    variables: Variables,
}

/// What a [`Fetcher`] did.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fetched {
    /// Where the files are.
    pub folder: PathBuf,
    /// How many were downloaded.
    pub downloaded: usize,
    /// How many were there already.
    pub present: usize,
}

impl Fetcher {
    /// Downloads into the [cache folder](cache_folder), from GitHub or from `VOLERY_MIRROR`.
    pub fn new() -> Result<Self, Error> {
        let folder = cache_folder().ok_or_else(|| {
            Error::new("this user has no cache folder; set VOLERY_CACHE to a folder for downloads")
        })?;
        let mirror = std::env::var("VOLERY_MIRROR")
            .ok()
            .filter(|mirror| !mirror.is_empty());
        Ok(Self::with(folder, mirror.as_deref().unwrap_or(PUBLIC_HOST)))
    }

    /// Downloads into `folder`, from `<host>/<owner>/<repository>/<commit>/<path>`.
    pub fn with(folder: impl Into<PathBuf>, host: &str) -> Self {
        Self {
            folder: folder.into(),
            host: host.trim_end_matches('/').to_owned(),
            variables: |name| std::env::var_os(name),
        }
    }

    /// Gets whatever is missing or damaged of `sets`, or of all if there are none.
    ///
    /// Before each file, `progress` is told how many are done, how many there are, and its name.
    ///
    /// # Errors
    /// A set that fails does not stop the others. The error comes at the end, and names each.
    pub fn fetch(
        &self,
        sets: &[String],
        progress: impl FnMut(usize, usize, &str),
    ) -> Result<Fetched, Error> {
        let mut wanted = downloads();
        for set in sets {
            check_name(set)?;
        }
        wanted.retain(|download| {
            sets.is_empty() || sets.iter().any(|set| key(set) == key(download.set))
        });
        self.fetch_all(&wanted, progress)
    }

    fn fetch_all(
        &self,
        wanted: &[Download<'_>],
        mut progress: impl FnMut(usize, usize, &str),
    ) -> Result<Fetched, Error> {
        let mut client = Client::new(&self.host, self.variables)?;
        let mut fetched = Fetched {
            folder: self.folder.clone(),
            downloaded: 0,
            present: 0,
        };
        let mut failed: Vec<(&str, Fault)> = Vec::new();
        for (done, download) in wanted.iter().enumerate() {
            // The rest of a set would most likely fail in the same way, and as slowly.
            if failed.iter().any(|(set, _)| *set == download.set) {
                continue;
            }
            progress(done, wanted.len(), download.file);
            if let Err(fault) = self.fetch_file(&mut client, download, &mut fetched) {
                failed.push((download.set, fault));
            }
        }
        if failed.is_empty() {
            return Ok(fetched);
        }
        Err(Error::download(self.explain(wanted, &failed)))
    }

    fn fetch_file(
        &self,
        client: &mut Client,
        download: &Download<'_>,
        fetched: &mut Fetched,
    ) -> Result<(), Fault> {
        let path = self.folder.join(download.file);
        let kept = text::read_bytes(&path).ok();
        let bytes = match kept.filter(|bytes| sha256(bytes) == download.sha256) {
            Some(bytes) => {
                fetched.present += 1;
                bytes
            }
            None => {
                let bytes = client.get(download.source)?;
                let found = sha256(&bytes);
                if found != download.sha256 {
                    return Err(Fault {
                        cause: format!(
                            "{} has the SHA-256 checksum {found}, not {}, so it was not kept",
                            client.shown(download.source),
                            download.sha256
                        ),
                        remedy: "A proxy, a mirror or a network's login page may have changed the file.",
                    });
                }
                cache::write(&path, &bytes)?;
                fetched.downloaded += 1;
                bytes
            }
        };
        if download.file.ends_with(".zip") {
            cache::unpack(&path, &bytes, &self.folder.join(download.set))?;
        }
        Ok(())
    }

    /// What failed and why, what did not, and what to do.
    fn explain(&self, wanted: &[Download<'_>], failed: &[(&str, Fault)]) -> String {
        let names: Vec<&str> = failed.iter().map(|(set, _)| *set).collect();
        let mut lines = vec![format!("could not fetch {}", names.join(", "))];
        lines.extend(
            failed
                .iter()
                .map(|(set, fault)| format!("  {set}: {}", fault.cause)),
        );
        let mut ready: Vec<&str> = wanted.iter().map(|download| download.set).collect();
        ready.dedup();
        ready.retain(|set| !names.contains(set));
        if !ready.is_empty() {
            let folder = self.folder.display();
            lines.push(format!("Ready in {folder}: {}", ready.join(", ")));
        }
        for (_, fault) in failed {
            if !lines.iter().any(|line| line == fault.remedy) {
                lines.push(fault.remedy.to_owned());
            }
        }
        lines.push(format!(
            "Run `volery data fetch {}` to try again, or set VOLERY_DATA to a folder that has the data.",
            names.join(" ")
        ));
        lines.join("\n")
    }
}

fn check_name(set: &str) -> Result<(), Error> {
    let mut known = downloadable();
    known.extend(
        suites()
            .iter()
            .filter(|suite| suite.origin == Origin::BuiltIn)
            .map(|suite| suite.name),
    );
    if known.iter().any(|name| key(name) == key(set)) {
        return Ok(());
    }
    Err(Error::new(
        match suites().iter().find(|suite| key(suite.name) == key(set)) {
            Some(suite) => format!(
                "`{}` has no public copy to download; set VOLERY_DATA to a folder that has it",
                suite.name
            ),
            None => text::unknown("suite or data set", set, &downloadable()),
        },
    ))
}

#[cfg(test)]
mod tests;
