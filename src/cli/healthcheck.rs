//! `replenish healthcheck`, for images that have no shell and no curl.

use std::io::{self, Read, Write};
use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr, TcpStream};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

const PATIENCE: Duration = Duration::from_secs(2);

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// The service's file of settings; REPLENISH_* variables override it
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Where the service listens [default: as its settings say]
    #[arg(long, value_name = "ADDRESS:PORT")]
    listen: Option<String>,
}

/// Every failure is 1: Docker reserves the status 2.
pub fn run(arguments: Arguments) -> ExitCode {
    let settings =
        super::serve::load(arguments.config, arguments.listen.map(|listen| ("listen", listen)));
    let outcome = settings.and_then(|settings| {
        let mut address = settings.listen;
        if address.ip().is_unspecified() {
            address.set_ip(if address.is_ipv4() {
                Ipv4Addr::LOCALHOST.into()
            } else {
                Ipv6Addr::LOCALHOST.into()
            });
        }
        match is_ready(address) {
            Ok(true) => Ok(()),
            Ok(false) => Err(format!("the service at {address} is not ready")),
            Err(error) => Err(format!("no answer from {address}: {error}")),
        }
    });
    outcome.map_or_else(
        |message| {
            eprintln!("replenish: {message}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn is_ready(address: SocketAddr) -> io::Result<bool> {
    let mut stream = TcpStream::connect_timeout(&address, PATIENCE)?;
    stream.set_read_timeout(Some(PATIENCE))?;
    let request = format!("GET /readyz HTTP/1.1\r\nhost: {address}\r\nconnection: close\r\n\r\n");
    stream.write_all(request.as_bytes())?;
    let mut reply = Vec::new();
    stream.take(4096).read_to_end(&mut reply)?;
    Ok(reply.starts_with(b"HTTP/1.1 200 "))
}
