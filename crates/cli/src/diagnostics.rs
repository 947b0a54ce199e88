//! Diagnostics with excerpts of the source.

use hornflow_ir::Project;
use hornflow_ir::internal::FileId;
use hornflow_syntax::Diagnostic;

use crate::style::Styles;
use crate::text;

pub fn render_all(project: &Project, diagnostics: Vec<(FileId, &Diagnostic)>, _: Styles) -> String {
    let line = |(file, diagnostic): (FileId, &Diagnostic)| {
        let (file, at) = (project.file(file), diagnostic.span().start());
        let (line, column) = (file.source.line(at), file.source.column(at));
        let path = text::safe_path(&file.path);
        format!("{path}:{line}:{column}: {}\n", text::safe(diagnostic.message()))
    };
    diagnostics.into_iter().map(line).collect()
}
