//! Text for a hover, as Markdown or plain. What comes from the source stays text in both.

use lsp_types::{MarkupContent, MarkupKind};

pub struct Markup {
    markdown: bool,
    blocks: Vec<String>,
}

impl Markup {
    pub fn new(markdown: bool) -> Markup {
        Markup { markdown, blocks: Vec::new() }
    }

    /// A block that is shown as it is.
    pub fn code(&mut self, language: &str, text: &str) {
        let fence = fence(text, 3);
        self.blocks.push(match self.markdown {
            true => format!("{fence}{language}\n{text}\n{fence}"),
            false => text.to_owned(),
        });
    }

    pub fn paragraph(&mut self, text: &str) {
        self.blocks.push(self.escaped(text));
    }

    /// A list of names, each with a remark whose terms stand in backticks.
    pub fn list(&mut self, items: impl IntoIterator<Item = (String, String)>) {
        let line = |(name, remark): (String, String)| {
            let name = name.replace(['\n', '\r'], " ");
            let fence = if self.markdown { fence(&name, 1) } else { String::new() };
            let margin = if fence.len() > 1 { " " } else { "" };
            format!("- {fence}{margin}{name}{margin}{fence}: {}", self.with_terms(&remark))
        };
        let lines: Vec<_> = items.into_iter().map(line).collect();
        self.blocks.extend((!lines.is_empty()).then(|| lines.join("\n")));
    }

    pub fn finish(self) -> MarkupContent {
        let kind = if self.markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
        MarkupContent { kind, value: self.blocks.join("\n\n") }
    }

    /// Backticks that do not come in pairs are text.
    fn with_terms(&self, text: &str) -> String {
        let parts: Vec<_> = text.split('`').collect();
        let mut terms = parts.iter().skip(1).step_by(2);
        if parts.len().is_multiple_of(2)
            || text.contains("``")
            || terms.any(|it| it.contains(char::is_control))
        {
            return self.escaped(text);
        }
        let part = |(at, part): (usize, &str)| {
            if at.is_multiple_of(2) { self.escaped(part) } else { format!("`{part}`") }
        };
        parts.into_iter().enumerate().map(part).collect()
    }

    fn escaped(&self, text: &str) -> String {
        let (mut escaped, mut previous) = (String::new(), ' ');
        for character in text.chars() {
            // An underscore inside a word starts no emphasis.
            let is_mark = "\\`*[]<>&~#|$".contains(character)
                || (character == '_' && !previous.is_alphanumeric());
            escaped.extend((self.markdown && is_mark).then_some('\\'));
            escaped.push(if character.is_control() { ' ' } else { character });
            previous = character;
        }
        escaped
    }
}

/// More backticks than `text` has in a row.
fn fence(text: &str, least: usize) -> String {
    let longest = text.split(|it| it != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(least.max(longest + 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn source_text_cannot_become_markup() {
        let mut markup = Markup::new(true);
        markup.code("text", "```\n<b>");
        markup.list([("'`'/1".to_owned(), "![a](b) <i> _x a_b".to_owned())]);
        let expected = "````text\n```\n<b>\n````\n\n- `` '`'/1 ``: !\\[a\\](b) \\<i\\> \\_x a_b";
        assert_eq!(markup.finish().value, expected);
    }

    #[test]
    fn the_terms_of_a_remark_are_code() {
        let mut markup = Markup::new(true);
        markup.list(["`[_|_]` or <b>", "`'`'` <b>"].map(|it| ("X".to_owned(), it.to_owned())));
        assert_eq!(markup.finish().value, "- `X`: `[_|_]` or \\<b\\>\n- `X`: \\`'\\`'\\` \\<b\\>");
    }
}
