//! A status line on a terminal, once a run has taken a second.

use std::borrow::Cow;
use std::sync::Once;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

const DELAY: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);

/// The length of a bar: fine enough for a share of any file.
const STEPS: f64 = 1e15;

/// Clears its line when dropped.
pub(crate) struct Progress {
    bar: ProgressBar,
    becomes_bar: Once,
    ticker: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    pub(crate) fn start(stage: &'static str) -> Self {
        let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}");
        let style = style.unwrap_or_else(|_| ProgressStyle::default_spinner());
        let bar = ProgressBar::hidden().with_style(style).with_message(stage);
        let (sender, receiver) = mpsc::channel();
        let shown = bar.clone();
        let thread = thread::Builder::new().spawn(move || {
            if receiver.recv_timeout(DELAY) == Err(RecvTimeoutError::Timeout) {
                // This target draws nothing unless standard error is a terminal.
                shown.set_draw_target(ProgressDrawTarget::stderr());
                while receiver.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                    shown.tick();
                }
            }
        });
        Self { bar, becomes_bar: Once::new(), ticker: thread.ok().map(|thread| (sender, thread)) }
    }

    pub(crate) fn stage(&self, stage: impl Into<Cow<'static, str>>) {
        self.bar.set_message(stage);
    }

    /// Turns the line into a bar, and fills this share more of it.
    pub(crate) fn advance(&self, share: f64) {
        self.becomes_bar.call_once(|| {
            let style = ProgressStyle::with_template("{elapsed} {bar:30} {percent}% {wide_msg}");
            self.bar.set_length(STEPS as u64);
            self.bar.set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        });
        self.bar.inc((share * STEPS) as u64);
    }

    /// The line itself, for another thread that has to print.
    pub(crate) fn line(&self) -> ProgressBar {
        self.bar.clone()
    }

    /// Shows the state of a search.
    pub(crate) fn observer(&self) -> impl Fn(fermat_weber::Progress) + Send + Sync + use<> {
        let bar = self.bar.clone();
        move |state| {
            let state = match state.maps {
                0 if state.lower_bound == 0.0 => format!("mean {:.6e} so far", state.mean),
                maps => format!("gap {:.1e} after {maps} maps", state.gap),
            };
            bar.set_message(format!("searching: {state}; Ctrl-C returns the best so far"));
        }
    }

    /// Takes the line away while something else is printed.
    pub(crate) fn pause<T>(&self, print: impl FnOnce() -> T) -> T {
        self.bar.suspend(print)
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.ticker.take() {
            drop(sender);
            thread.join().ok();
        }
        self.bar.finish_and_clear();
    }
}
