//! Files that a tool wrote, which are not the place to change anything.

use hornflow_ir::internal::source::SourceFile;

/// How far into a file its header is searched, in bytes.
const HEADER: u32 = 1024;

/// Whether a comment before the first clause says that the file is generated and not to be edited.
pub(super) fn is_generated(file: &SourceFile) -> bool {
    let end = file.items.first().map_or(0, |first| first.span.start()).min(HEADER);
    let header = file.comments.iter().take_while(|comment| comment.end() <= end);
    let text: String = header.map(|&comment| file.source.slice(comment).to_lowercase()).collect();
    text.contains("generated")
        && ["do not edit", "don't edit", "do not modify"].iter().any(|it| text.contains(it))
}
