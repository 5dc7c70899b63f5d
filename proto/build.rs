//! Compiles the `.proto` files with protox, so that no `protoc` is needed.

use std::{env, error::Error, fs, path::PathBuf};

/// The fields that messages of the first release have gained since. A Rust struct cannot gain one
/// without breaking its users, so the module `v1` leaves them out.
const LATER_FIELDS: [(&str, &str); 5] = [
    ("CampaignStatus", "notices"),
    ("ClusterStatus", "planning"),
    ("RunResult", "front"),
    ("RunResult", "objectives"),
    ("SubmitHeader", "upload_bytes"),
];

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=volery");
    let out = PathBuf::from(env::var("OUT_DIR")?);

    let mut api = protox::compile(["volery/v1/coordinator.proto"], ["."])?;
    fs::write(
        out.join("volery.v1.bin"),
        prost::Message::encode_to_vec(&api),
    )?;
    fs::create_dir_all(out.join("latest"))?;
    tonic_prost_build::configure()
        .out_dir(out.join("latest"))
        .extern_path(".volery.v1.State", "crate::v1::State")
        .compile_fds(api.clone())?;

    // Comments go by position, so only what comes last can be taken away.
    for message in api.file.iter_mut().flat_map(|file| &mut file.message_type) {
        let name = message.name().to_owned();
        while (message.field)
            .pop_if(|it| LATER_FIELDS.contains(&(&name, it.name())))
            .is_some()
        {}
    }
    tonic_prost_build::compile_fds(api)?;

    tonic_prost_build::compile_fds(protox::compile(["volery/queue/v1/queue.proto"], ["."])?)?;
    Ok(())
}
