//! How the window tells its caller what happens in it.

use super::teach::Pick;
use crate::live::{Event, Frame};

/// Is told what happens in the window, on the window's thread. The command line prints it.
pub trait WindowListener {
    /// The engine has sent an event, other than `Event::Stopped`.
    fn on_event(&mut self, event: &Event);
    /// `frame` is on the screen, or would be if the window were visible. The same frame may be
    /// reported many times.
    fn on_present(&mut self, frame: &Frame);
    /// The user has clicked on a surface.
    fn on_pick(&mut self, pick: &Pick);
    /// There is a notice for the user, such as the name of a saved picture.
    fn on_notice(&mut self, message: &str);
}
