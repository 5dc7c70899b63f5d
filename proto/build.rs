//! Compiles the `.proto` files with protox, so that no `protoc` is needed.

use std::{env, error::Error, fs, path::PathBuf};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=volery");

    let api = protox::compile(["volery/v1/coordinator.proto"], ["."])?;
    let descriptor = PathBuf::from(env::var("OUT_DIR")?).join("volery.v1.bin");
    fs::write(descriptor, prost::Message::encode_to_vec(&api))?;
    tonic_prost_build::compile_fds(api)?;

    tonic_prost_build::compile_fds(protox::compile(["volery/queue/v1/queue.proto"], ["."])?)?;
    Ok(())
}
