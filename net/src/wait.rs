use std::fmt::Display;
use std::time::{Duration, Instant};

use crate::Prospect;

/// Long enough for a container that is started alongside to get its name.
const NAME_PATIENCE: Duration = Duration::from_secs(10);
const PAUSE: Duration = Duration::from_millis(250);
const REMINDER: Duration = Duration::from_secs(60);

/// The wait for a server that has never answered.
pub struct Wait {
    subject: &'static str,
    start: Instant,
    patience: Duration,
    /// When the server was last more than doubtful.
    hopeful: Instant,
    said: Option<(String, Instant)>,
}

impl Wait {
    /// Starts waiting for `subject`, such as "Redis".
    pub fn new(subject: &'static str, patience: Duration) -> Self {
        let start = Instant::now();
        Self {
            subject,
            start,
            patience,
            hopeful: start,
            said: None,
        }
    }

    /// Says what is wrong and pauses, or returns false if it is time to give up.
    pub async fn goes_on(&mut self, prospect: Prospect, error: &(dyn Display + Sync)) -> bool {
        match prospect {
            _ if self.start.elapsed() >= self.patience => return false,
            Prospect::Never => return false,
            Prospect::Doubtful if self.hopeful.elapsed() >= NAME_PATIENCE => return false,
            Prospect::Doubtful => {}
            Prospect::Likely => self.hopeful = Instant::now(),
        }
        let text = error.to_string();
        let is_news = |(said, when): &(String, Instant)| *said != text || when.elapsed() > REMINDER;
        if self.said.as_ref().is_none_or(is_news) {
            tracing::warn!("waiting for {}: {text}", self.subject);
            self.said = Some((text, Instant::now()));
        }
        tokio::time::sleep(PAUSE).await;
        true
    }
}
