use clap::CommandFactory;
use clap_complete::Shell;

use super::Cli;
use crate::{Context, Failure, output};

/// Write a shell's completion script to standard output
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  volery completions bash > ~/.local/share/bash-completion/completions/volery
  volery completions zsh > ~/.zfunc/_volery
  volery completions fish > ~/.config/fish/completions/volery.fish")]
pub(crate) struct Completions {
    /// The shell
    #[arg(ignore_case = true)]
    shell: Shell,
}

impl Completions {
    pub(crate) fn run(self, context: &Context) -> Result<(), Failure> {
        // A program that is built on the library has a name of its own.
        let name = context
            .program
            .file_stem()
            .and_then(|name| name.to_str())
            .unwrap_or("volery");
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), name, &mut script);
        output::print(String::from_utf8_lossy(&script))
    }
}
