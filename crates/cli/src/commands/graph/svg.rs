//! What both kinds of picture are drawn with.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::model::{Kind, Node};
use crate::text::{markup, shortened};

pub const MARGIN: i64 = 20;
pub const NODE_HEIGHT: i64 = 26;

/// A little more than a character of a 13-pixel monospace font takes.
const CHARACTER_WIDTH: i64 = 8;
const LONGEST_LABEL: usize = 48;

const STYLE: &str = "\
svg{--ink:#1f2328;--paper:#fff;--dim:#59636e;--line:#d1d9e0;--in:#ddf4ff;--out:#fff1c2}\
@media(prefers-color-scheme:dark){svg{--ink:#e6edf3;--paper:#0d1117;--dim:#9198a1;--line:#3d444d;--in:#12304f;--out:#4a3a0c}}";

pub fn text_width(text: &str) -> i64 {
    text.width() as i64 * CHARACTER_WIDTH
}

pub fn node_width(node: &Node) -> i64 {
    text_width(&shortened(&node.label, LONGEST_LABEL)) + 20
}

/// Opens the document. The attributes give light colours to viewers that know no CSS variables.
pub fn open(out: &mut impl Write, title: &str, width: i64, height: i64) -> io::Result<()> {
    writeln!(
        out,
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" role="img" font-family="ui-monospace,DejaVu Sans Mono,Menlo,Consolas,monospace" font-size="13" text-anchor="middle">
<title>{}</title>
<style>{STYLE}
@supports(color:var(--ink)){{text,marker path{{fill:var(--ink)}}.dim{{fill:var(--dim)}}.paper{{fill:var(--paper)}}.in{{fill:var(--in)}}.out{{fill:var(--out)}}.ink{{stroke:var(--ink)}}.faint{{stroke:var(--line)}}.edge{{stroke:var(--dim)}}}}</style>
<marker id="tip" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="8" markerHeight="8" markerUnits="userSpaceOnUse" orient="auto"><path d="M0 0L8 4L0 8z"/></marker>
<rect class="paper" width="{width}" height="{height}" fill="#fff"/>"##,
        markup(title)
    )
}

pub fn close(out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "</svg>")
}

/// A labelled box, by its top left corner.
pub fn node(out: &mut impl Write, node: &Node, x: i64, y: i64) -> io::Result<()> {
    let paint = match node.kind {
        Kind::Input | Kind::Predicate => r##"class="in edge" fill="#ddf4ff""##,
        Kind::Output => r##"class="out edge" fill="#fff1c2""##,
        Kind::Library => r##"class="paper edge" fill="#fff" stroke-dasharray="3 3""##,
    };
    let (width, label) = (node_width(node), markup(&shortened(&node.label, LONGEST_LABEL)));
    writeln!(
        out,
        r##"<g><title>{}</title><rect {paint} stroke="#59636e" x="{x}" y="{y}" width="{width}" height="{NODE_HEIGHT}" rx="6"/><text x="{}" y="{}">{label}</text></g>"##,
        markup(&node.detail),
        x + width / 2,
        y + 18
    )
}
