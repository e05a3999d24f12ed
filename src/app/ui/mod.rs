//! Building blocks that the panels, the teaching tools and the viewer share.
//!
//! None of them knows the window's state.
//!
//! | File | Holds |
//! | --- | --- |
//! | `actions` | The commands, and the one table of their keys and menus |
//! | `background` | Slow jobs, run off the window's thread |
//! | `card` | A box of text over the picture |
//! | `code` | Syntax highlighting |
//! | `navigate` | The turntable camera control |
//! | `numbers` | Rounding numbers for display |
//! | `style` | Fonts, colours and egui's options |

pub mod actions;
pub mod background;
pub mod card;
pub mod code;
pub mod navigate;
pub mod numbers;
pub mod style;
