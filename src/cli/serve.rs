//! `replenish serve`.

use std::io;
use std::path::PathBuf;

use crate::server::{self, CONFIG_VARIABLE, Settings, logs};

/// Declares a flag for each setting. Values stay text, so that [`Settings`] checks every source in
/// the same way.
macro_rules! flags {
    ($($(#[$attribute:meta])* $name:ident: $value:literal,)*) => {
        #[derive(clap::Args)]
        #[group(skip)]
        pub struct Arguments {
            /// A TOML file of settings; REPLENISH_* variables and flags override it
            #[arg(long, value_name = "FILE")]
            config: Option<PathBuf>,
            $($(#[$attribute])* #[arg(long, value_name = $value)] $name: Option<String>,)*
        }

        impl Arguments {
            fn settings(self) -> Result<Settings, String> {
                let flags = [$((stringify!($name), self.$name)),*];
                load(self.config, flags.into_iter().filter_map(|(name, value)| Some((name, value?))))
            }
        }
    };
}

flags! {
    /// Where to listen [default: 127.0.0.1:8080]
    listen: "ADDRESS:PORT",
    /// Threads that parse and solve [default: one for each core]
    threads: "COUNT",
    /// Keys, one on each line, as name:key or name:key:requests_per_second
    api_keys_file: "FILE",
    /// Listen beyond loopback without keys
    #[arg(num_args = 0..=1, default_missing_value = "true", require_equals = true)]
    allow_unauthenticated: "BOOL",
    /// Sites whose pages may call the service, with commas between them [default: none]
    cors_origins: "ORIGINS",
    /// The ceiling of the process's memory [default: 1073741824]
    max_memory_bytes: "BYTES",
    /// The largest request body, after unpacking [default: 67108864]
    max_body_bytes: "BYTES",
    /// Requests that are waiting or being solved [default: 256]
    max_requests: "COUNT",
    /// How many of them may be long [default: 32]
    max_long_requests: "COUNT",
    /// Open connections [default: 768]
    max_connections: "COUNT",
    /// How long a request's headers may take [default: 10000]
    header_timeout_ms: "MS",
    /// How long a whole body or reply may take [default: 60000]
    body_timeout_ms: "MS",
    /// How long one request may wait and be worked on [default: 300000]
    work_timeout_ms: "MS",
    /// How long an unused connection stays open [default: 75000]
    idle_timeout_ms: "MS",
    /// How long to keep taking work after SIGTERM [default: 0]
    shutdown_delay_ms: "MS",
    /// How long admitted work then has to finish [default: 20000]
    shutdown_timeout_ms: "MS",
    /// error, warn, info, debug or trace [default: info]
    log_level: "LEVEL",
    /// text or json [default: text]
    log_format: "FORMAT",
}

/// The settings of this process's environment, with `flags` on top.
pub fn load(
    file: Option<PathBuf>,
    flags: impl IntoIterator<Item = (&'static str, String)>,
) -> Result<Settings, String> {
    let named = std::env::var_os(CONFIG_VARIABLE).filter(|name| !name.is_empty());
    let text = |value: std::ffi::OsString| value.to_string_lossy().into_owned();
    let variables = std::env::vars_os().map(|(name, value)| (text(name), text(value)));
    Settings::load(file.or(named.map(PathBuf::from)).as_deref(), variables, flags)
}

pub fn run(arguments: Arguments) -> Result<(), String> {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    restart_with_thrifty_allocator();
    let settings = arguments.settings()?;
    let cannot_start = |error: io::Error| format!("cannot start: {error}");
    logs::start(&settings).map_err(cannot_start)?;
    // These threads only move bytes, which is a small part of a request.
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let mut builder = tokio::runtime::Builder::new_multi_thread();
    builder.worker_threads(cores.div_ceil(4)).thread_name("http").enable_all();
    let outcome = builder.build().map_err(cannot_start)?.block_on(async {
        server::listen_and_serve(&settings, signalled().map_err(cannot_start)?).await
    });
    logs::finish();
    outcome
}

/// Left alone, glibc keeps up to 64 MiB of freed memory for each thread, which no ceiling survives.
/// It reads its limits only as a process starts. If the restart fails, this process goes on.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn restart_with_thrifty_allocator() {
    use std::os::unix::process::CommandExt;

    const LIMITS: [(&str, &str); 2] =
        [("MALLOC_MMAP_THRESHOLD_", "1048576"), ("MALLOC_TRIM_THRESHOLD_", "4194304")];
    if LIMITS.iter().all(|(name, _)| std::env::var_os(name).is_none())
        && let Ok(program) = std::env::current_exe()
    {
        _ = std::process::Command::new(program)
            .args(std::env::args_os().skip(1))
            .envs(LIMITS)
            .exec();
    }
}

/// Completes at the first SIGTERM or Ctrl-C. A further Ctrl-C ends the process at once.
fn signalled() -> io::Result<impl Future<Output = ()>> {
    #[cfg(unix)]
    let mut terminate = tokio::signal::unix::signal(tokio::signal::unix::SignalKind::terminate())?;
    #[cfg(windows)]
    let mut terminate = tokio::signal::windows::ctrl_shutdown()?;
    Ok(async move {
        tokio::select! {
            _ = terminate.recv() => {}
            Ok(()) = tokio::signal::ctrl_c() => {}
        }
        tokio::spawn(async {
            if tokio::signal::ctrl_c().await.is_ok() {
                std::process::exit(130);
            }
        });
    })
}
