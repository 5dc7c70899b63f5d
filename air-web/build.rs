//! Lists the files of `static/`, so that a new one is served without being named anywhere.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn list(folder: &Path, prefix: &str, lines: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let (path, name) =
            entry.map(|it| (it.path(), format!("{prefix}{}", it.file_name().display())))?;
        if path.is_dir() {
            list(&path, &format!("{name}/"), lines)?;
        } else if !name.starts_with('.') && !name.contains("/.") {
            let path = format!("/static/{name}");
            lines.push(format!(
                "({name:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), {path:?}))),"
            ));
        }
    }
    Ok(())
}

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=static");
    let mut lines = Vec::new();
    list(Path::new("static"), "", &mut lines)?;
    lines.sort();
    let out = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default());
    fs::write(out.join("files.rs"), format!("&[{}]", lines.join("\n")))
}
