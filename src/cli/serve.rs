//! `replenish serve`.

use std::io::IsTerminal;
use std::path::PathBuf;

use tokio::net::TcpListener;
use tracing::Level;

use crate::server::{self, CONFIG_VARIABLE, LogLevel, Settings};

/// Values stay text here, so that [`Settings`] checks every source in the same way.
#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// A TOML file of settings; REPLENISH_* variables and flags override it
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Where to listen [default: 127.0.0.1:8080]
    #[arg(long, value_name = "ADDRESS:PORT")]
    listen: Option<String>,
    /// Threads that parse and solve [default: one for each core]
    #[arg(long, value_name = "COUNT")]
    threads: Option<String>,
    /// The largest request body [default: 67108864]
    #[arg(long, value_name = "BYTES")]
    max_body_bytes: Option<String>,
    /// How long one request may be worked on [default: 300000]
    #[arg(long, value_name = "MILLISECONDS")]
    work_timeout_ms: Option<String>,
    /// error, warn, info, debug or trace [default: info]
    #[arg(long, value_name = "LEVEL")]
    log_level: Option<String>,
}

impl Arguments {
    fn settings(self) -> Result<Settings, String> {
        let file = self.config.or_else(|| std::env::var_os(CONFIG_VARIABLE).map(PathBuf::from));
        let text = |value: std::ffi::OsString| value.to_string_lossy().into_owned();
        let variables = std::env::vars_os().map(|(name, value)| (text(name), text(value)));
        let flags = [
            ("listen", self.listen),
            ("threads", self.threads),
            ("max_body_bytes", self.max_body_bytes),
            ("work_timeout_ms", self.work_timeout_ms),
            ("log_level", self.log_level),
        ];
        Settings::load(
            file.as_deref(),
            variables,
            flags.into_iter().filter_map(|(name, value)| Some((name, value?))),
        )
    }
}

pub fn run(arguments: Arguments) -> Result<(), String> {
    let settings = arguments.settings()?;
    let level = match settings.log_level {
        LogLevel::Error => Level::ERROR,
        LogLevel::Warn => Level::WARN,
        LogLevel::Info => Level::INFO,
        LogLevel::Debug => Level::DEBUG,
        LogLevel::Trace => Level::TRACE,
    };
    let logs = tracing_subscriber::fmt().with_writer(std::io::stderr).with_target(false);
    logs.with_ansi(std::io::stderr().is_terminal()).with_max_level(level).init();

    let runtime =
        tokio::runtime::Runtime::new().map_err(|error| format!("cannot start: {error}"))?;
    runtime.block_on(async {
        let cannot_listen = |error| {
            format!(
                "cannot listen on {}: {error}; choose another address with --listen",
                settings.listen
            )
        };
        let listener = TcpListener::bind(settings.listen).await.map_err(cannot_listen)?;
        let address = listener.local_addr().map_err(cannot_listen)?;
        tracing::info!("listening on http://{address} (the API is described at /docs)");
        let interrupted = async { _ = tokio::signal::ctrl_c().await };
        server::serve(listener, &settings, interrupted).await.map_err(|error| error.to_string())
    })
}
