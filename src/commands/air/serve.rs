use std::path::PathBuf;
use std::sync::Arc;

use volery_air_web::{Cluster, Options, Server};

use crate::commands::Threads;
use crate::commands::cluster::{block_on, flags, stop_signal};
use crate::{Context, Failure, logs, output};

/// Start the planning application, in which to choose flights in a browser
///
/// It prints its address. It needs no Redis, and loads nothing from the internet.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  volery air serve
  volery air serve --projects plans --coordinator http://127.0.0.1:7420
  volery air serve --listen 0.0.0.0:7440 --host plans.example.org --token-file token \\
      --tls-cert server.pem --tls-key server.key")]
pub(super) struct Serve {
    /// The address to serve on
    #[arg(
        long,
        env = "VOLERY_AIR_LISTEN",
        value_name = "ADDR",
        default_value = "127.0.0.1:7440"
    )]
    listen: String,

    /// The folder that keeps the projects [default: volery/projects in your data folder]
    #[arg(long, env = "VOLERY_PROJECTS", value_name = "DIR")]
    projects: Option<PathBuf>,

    #[command(flatten)]
    threads: Threads,

    /// A file that holds the token with which users sign in. Needed beyond loopback
    #[arg(long, env = "VOLERY_TOKEN_FILE", value_name = "FILE", help_heading = SHARING)]
    token_file: Option<PathBuf>,

    /// The token itself; as a flag, other users of this machine can see it
    #[arg(long, env = "VOLERY_TOKEN", hide_env_values = true, help_heading = SHARING)]
    token: Option<String>,

    /// The names by which users reach it, with commas between
    #[arg(long, env = "VOLERY_HOST", value_name = "NAME", value_delimiter = ',', help_heading = SHARING)]
    host: Vec<String>,

    /// A PEM certificate chain, to serve TLS
    #[arg(long, env = "VOLERY_TLS_CERT", value_name = "FILE", help_heading = SHARING)]
    tls_cert: Option<PathBuf>,

    /// Its PEM private key
    #[arg(long, env = "VOLERY_TLS_KEY", value_name = "FILE", help_heading = SHARING)]
    tls_key: Option<PathBuf>,

    /// The coordinator on whose cluster sweeps run. Name its standbys too, with commas between
    #[arg(long, env = "VOLERY_COORDINATOR", hide_env_values = true, value_name = "URL", help_heading = SWEEPS)]
    coordinator: Option<String>,

    /// A file that holds its token [default: the token with which users sign in]
    #[arg(long, env = "VOLERY_COORDINATOR_TOKEN_FILE", value_name = "FILE", help_heading = SWEEPS)]
    coordinator_token_file: Option<PathBuf>,

    /// PEM certificates to trust for it, in place of the system's
    #[arg(long, env = "VOLERY_CA", value_name = "FILE", help_heading = SWEEPS)]
    ca: Option<PathBuf>,
}

const SHARING: &str = "Sharing";
const SWEEPS: &str = "Sweeps";

impl Serve {
    pub(super) fn run(self, context: &Context) -> Result<(), Failure> {
        self.threads.start_pool()?;
        block_on(self.serve(context))
    }

    async fn serve(self, context: &Context) -> Result<(), Failure> {
        let usual = || Some(dirs::data_dir()?.join("volery").join("projects"));
        let projects = (self.projects.or_else(usual)).ok_or_else(|| {
            Failure::input("there is no home folder; name a folder with --projects")
        })?;
        let token = flags::secret(self.token_file, self.token)?;
        let cluster = match self.coordinator.filter(|url| !url.is_empty()) {
            None => None,
            Some(url) => Some(Cluster {
                url,
                token: flags::secret(self.coordinator_token_file, token.clone())?,
                certificate_authority: self.ca.as_deref().map(flags::pem).transpose()?,
            }),
        };
        if let Some(cluster) = &cluster {
            check(cluster).await?;
        }
        let tls = flags::identity("tls", self.tls_cert, self.tls_key)?;
        let scheme = if tls.is_some() { "https" } else { "http" };
        let options = Options {
            projects: projects.clone(),
            data: context.data_folder(),
            token,
            tls,
            hosts: self.host,
            threads: self.threads.count(),
            cluster,
        };
        let address = flags::resolve("--listen", &self.listen).await?;
        let server =
            Server::new(options, Arc::clone(&context.registry), address).map_err(Failure::input)?;
        let (listener, stop) = (flags::bind("--listen", address).await?, stop_signal()?);
        let bound = listener.local_addr().map_err(Failure::work)?;
        output::print(match bound.ip().is_unspecified() {
            true => format!("{scheme}://localhost:{}/\n", bound.port()),
            false => format!("{scheme}://{bound}/\n"),
        })?;
        logs::note(format!(
            "Open that address in a browser. Projects are kept in {}. Ctrl-C stops the server.",
            projects.display()
        ));
        server.serve(listener, stop).await;
        Ok(())
    }
}

/// A wrong address or token is refused now. A cluster that is down only holds up sweeps.
async fn check(cluster: &Cluster) -> Result<(), Failure> {
    match cluster.connect().await {
        Ok(_) => Ok(()),
        Err(volery_client::Error::Token(address)) => Err(Failure::input(format!(
            "the coordinator at {address} wants another token. Give it with --coordinator-token-file"
        ))),
        Err(error @ volery_client::Error::Input(_)) => Err(error.into()),
        Err(error) => {
            logs::warning(format!("{error}. Until then there are no sweeps"));
            Ok(())
        }
    }
}
