//! The modules that a Mercury file names.

use hornflow_syntax::Symbol;

use super::scan::scan;
use crate::model::origin::FileId;
use crate::source::project::SourceFile;

/// The modules of one file, and those that they import.
#[derive(Debug, Default)]
pub struct Imports {
    pub own: Vec<Symbol>,
    /// By `import_module`, so that their names need no qualifier.
    pub imported: Vec<Symbol>,
    /// By `use_module`.
    pub used: Vec<Symbol>,
}

impl Imports {
    pub fn of(file: &SourceFile) -> Imports {
        let mut all = Imports::default();
        for module in scan(FileId(0), file).modules {
            all.own.push(module.name);
            for import in module.imports {
                if import.unqualified { &mut all.imported } else { &mut all.used }
                    .push(import.module);
            }
        }
        all
    }
}
