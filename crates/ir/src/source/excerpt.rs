//! A few files of a project, as a project of their own.

use hornflow_syntax::Source;

use super::project::{Project, SourceFile, Whereabouts};
use crate::model::origin::FileId;

impl Project {
    /// The files `kept`, whose ids must rise. A load of any other file finds nothing.
    ///
    /// A file for which `new_text` gives a text is read again. None if that changes what it loads,
    /// as only a loader can follow that.
    #[doc(hidden)]
    pub fn excerpt(
        &self,
        kept: &[FileId],
        new_text: impl Fn(FileId) -> Option<Source>,
    ) -> Option<Project> {
        let renumbered = |id: &FileId| kept.binary_search(id).ok().map(FileId::new);
        let copy = |&id: &FileId| {
            let old = self.file(id);
            let mut file = new_text(id).map_or_else(|| old.clone(), |text| self.reread(id, text));
            for load in &mut file.loads {
                load.target = load.target.as_ref().and_then(renumbered);
                if load.target.is_none() && load.whereabouts == Whereabouts::Found {
                    load.whereabouts = Whereabouts::Elsewhere;
                }
            }
            loads_the_same(old, &file).then_some(file)
        };
        let files = kept.iter().map(copy).collect::<Option<_>>()?;
        let candidates =
            self.candidates.iter().map(|set| set.iter().filter_map(renumbered).collect());
        Some(Project { files, candidates: candidates.collect(), ..Project::default() })
    }
}

fn loads_the_same(old: &SourceFile, new: &SourceFile) -> bool {
    let (old, new) = (old.outline.imports.iter(), new.outline.imports.iter());
    old.map(|import| &import.spec).eq(new.map(|import| &import.spec))
}
