//! Writing JSON.

use std::io::{self, Write};

use serde::Serialize;

/// The version of every document's layout.
pub const SCHEMA: u32 = 1;

/// Writes `body`, a struct, as an indented document that starts with `"schema"`.
pub fn write_document(out: &mut impl Write, body: &impl Serialize) -> io::Result<()> {
    #[derive(Serialize)]
    struct Document<T> {
        schema: u32,
        #[serde(flatten)]
        body: T,
    }
    serde_json::to_writer_pretty(&mut *out, &Document { schema: SCHEMA, body })?;
    out.write_all(b"\n")
}

/// Writes `value` with no layout and no line break.
pub fn write_value(out: &mut impl Write, value: &(impl Serialize + ?Sized)) -> io::Result<()> {
    Ok(serde_json::to_writer(out, value)?)
}
