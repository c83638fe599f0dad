//! Advice about the processes that `compare` starts, in terms of the command's flags.

use std::error::Error;

use clipspace_runner::{Advice, BrowserError, Error as RunnerError};
use clipspace_text::Wording;

/// The command's words for the advice that follows a failed run of the user's program.
pub const WORDING: Wording<Advice> = Wording(|advice| {
    Some(match advice {
        Advice::RaiseTimeLimit => "--timeout gives it longer".into(),
        Advice::RaiseIterationLimit => "if it does end, --max-iterations allows more".into(),
        Advice::CaptureAfter => {
            "--capture-after SECONDS captures it at a given time, and --ignore X,Y,WIDTH,HEIGHT leaves out a part that moves".into()
        }
        Advice::JudgeOneBackend => "to test it unchanged, give one --backend and --reference".into(),
        other => other.to_string(),
    })
});

/// The flag that deals with an error, if there is one.
pub fn for_error(error: &(dyn Error + 'static)) -> Option<String> {
    let advice = match error.downcast_ref()? {
        RunnerError::Browser(BrowserError::NotFound) => {
            "install one (on Debian, `apt install chromium`), or name it with --browser or CLIPSPACE_BROWSER"
        }
        RunnerError::WindowNeedsLinux => {
            "here, let the program write a picture into `{}`, and leave out --window"
        }
        _ => return None,
    };
    Some(advice.to_owned())
}
