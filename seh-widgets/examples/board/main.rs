//! A team's issue board, with no script but the framework's.
//! `cargo run -p seh-widgets --example board -- --port 3000`
//!
//! With `--features postgres`, any number of servers can share `--postgres URL`.

mod app;

use std::net::Ipv4Addr;
use std::process::ExitCode;

const USAGE: &str = "usage: board [--port N] [--postgres URL]";

#[tokio::main]
async fn main() -> ExitCode {
    tracing_subscriber::fmt().with_writer(std::io::stderr).init();
    let Err(error) = serve().await else { return ExitCode::SUCCESS };
    let causes = std::iter::successors(error.source(), |cause| cause.source());
    eprintln!("{error}{}", String::from_iter(causes.map(|cause| format!(": {cause}"))));
    ExitCode::FAILURE
}

async fn serve() -> seh::Result {
    let mut port = 3000;
    #[cfg_attr(not(feature = "postgres"), expect(unused_mut))]
    let mut router = app::in_memory();
    let mut arguments = std::env::args().skip(1);
    while let Some(option) = arguments.next() {
        if matches!(&*option, "-h" | "--help") {
            println!("{USAGE}");
            return Ok(());
        }
        let (option, value) = match option.split_once('=') {
            Some((option, value)) => (option, value.to_owned()),
            None => (&*option, arguments.next().ok_or(USAGE)?),
        };
        match option {
            "--port" => port = value.parse().map_err(|_| format!("{value:?} is not a port"))?,
            #[cfg(feature = "postgres")]
            "--postgres" => router = app::on_postgres(&value).await?,
            #[cfg(not(feature = "postgres"))]
            "--postgres" => return Err("--postgres needs `--features postgres`".into()),
            _ => return Err(USAGE.into()),
        }
    }
    let listener = tokio::net::TcpListener::bind((Ipv4Addr::LOCALHOST, port)).await;
    let listener = listener.map_err(|error| format!("cannot listen on port {port}: {error}"))?;
    println!("Listening on http://{}", listener.local_addr()?);
    Ok(axum::serve(listener, router).await?)
}
