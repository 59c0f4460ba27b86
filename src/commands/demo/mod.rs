//! `hedgewatch demo`: the real daemon, a simulated chain and a fast clock.

mod replay;
mod stage;
mod story;

use std::{path::PathBuf, process::ExitCode};

use replay::Replay;

use crate::{
    failure::Failure,
    terminal::{
        self,
        prose::hanging,
        style::{Paint, WARN},
    },
    watching,
};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// Stop at the end, instead of serving the routes until Ctrl-C
    #[arg(long)]
    exit: bool,
    /// Replay the real history in two price files, instead of the made-up story
    #[arg(long, num_args = 2, value_names = ["FILE_A", "FILE_B"], action = clap::ArgAction::Set)]
    prices: Vec<PathBuf>,
    /// Where to serve the routes [default: a free port on loopback]
    #[arg(long, value_name = "ADDRESS")]
    listen: Option<String>,
}

impl Args {
    pub(crate) fn execute(self) -> Result<ExitCode, Failure> {
        let replay = match &self.prices[..] {
            [a, b] => Some(Replay::read([a, b])?),
            _ => None,
        };
        let listen = self.listen.as_deref().unwrap_or("127.0.0.1:0");
        watching::block_on(async {
            let stop = watching::stop_signal()?;
            let show = async {
                let mut stage = match &replay {
                    Some(replay) => replay.set_stage(listen).await?,
                    None => story::set_stage(listen).await?,
                };
                let notice = "The real daemon is watching a made-up wallet on a fast clock. It touches neither the network nor your database.";
                terminal::print(hanging(&"The chain is simulated. ".paint(WARN), notice))?;
                terminal::print(format_args!("Its page is at http://{}\n", stage.address()))?;
                match &replay {
                    Some(replay) => replay.play(&mut stage).await?,
                    None => story::play(&mut stage).await?,
                }
                terminal::print("To watch your own position: hedgewatch run --wallet 0x…")?;
                if !self.exit {
                    terminal::print(format_args!(
                        "The page is still at http://{}; Ctrl-C ends the demo.",
                        stage.address()
                    ))?;
                    std::future::pending::<()>().await;
                }
                Ok(())
            };
            tokio::select! {
                outcome = show => outcome.map(|()| ExitCode::SUCCESS),
                () = stop => Ok(ExitCode::SUCCESS),
            }
        })
    }
}
