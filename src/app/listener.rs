//! How the window tells its caller what happens in it.

use super::teach::Pick;
use crate::live::{Event, Frame};

/// Follows the window from outside, as a terminal does.
pub trait WindowListener {
    fn heard(&mut self, event: &Event);
    fn presented(&mut self, frame: &Frame);
    fn picked(&mut self, pick: &Pick);
    fn noted(&mut self, message: &str);
}
