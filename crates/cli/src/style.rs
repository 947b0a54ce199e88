//! Colours, by what they mean.

use anstyle::{AnsiColor, Style};

/// Use one as `write!(out, "{name}{text}{name:#}")`. All are empty where colour is off.
#[derive(Clone, Copy, Debug, Default)]
pub struct Styles {
    /// A predicate's name, or a heading.
    pub name: Style,
    /// Places and other side remarks.
    pub dim: Style,
    /// What the eye should find first.
    pub accent: Style,
    pub input: Style,
    pub output: Style,
    pub added: Style,
    pub removed: Style,
    pub warning: Style,
    pub error: Style,
}

impl Styles {
    pub fn new(colored: bool) -> Styles {
        if !colored {
            return Styles::default();
        }
        Styles {
            name: Style::new().bold(),
            dim: Style::new().dimmed(),
            accent: AnsiColor::Cyan.on_default().bold(),
            input: AnsiColor::Blue.on_default(),
            output: AnsiColor::Magenta.on_default(),
            added: AnsiColor::Green.on_default(),
            removed: AnsiColor::Red.on_default(),
            warning: AnsiColor::Yellow.on_default().bold(),
            error: AnsiColor::Red.on_default().bold(),
        }
    }

    pub fn is_colored(self) -> bool {
        !self.name.is_plain()
    }
}
