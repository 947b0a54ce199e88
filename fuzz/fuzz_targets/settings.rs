//! Any bytes give settings that can be used, or an error with a place in the file.

#![no_main]

use std::path::Path;

use hornflow_ir::{Input, MemoryFiles};
use hornflow_syntax::Source;
use hornflow_workspace::internal::Settings;

const PROGRAM: &str = "\
:- use_module(app(store)).
main :- lookup(ann, Whom), db_query(Whom, _, _).
lookup(Who, Whom) :- Who likes Whom.
";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(source) = Source::decode(bytes.to_vec()) else { return };
    match Settings::parse(Path::new(Settings::FILE_NAME), &source) {
        Ok(settings) => {
            let mut files = MemoryFiles::new();
            files.insert("src/main.pl", PROGRAM);
            let project = settings.loader(&files).load([Input::new("src/main.pl")]);
            settings.check_options().check(&settings.program(project));
        }
        Err(error) => {
            let (line, column) = error.place.expect("an error in the text has a place");
            let last = source.line(source.text().len() as u32);
            assert!((1..=last).contains(&line) && column > 0, "{error}");
        }
    }
});
