//! Recognizes files in other languages that have our extensions, such as Perl in `.pl`.

use crate::source::project::{Language, SourceFile};

/// A language, and how its lines may start.
type Marks = (&'static str, &'static [&'static str]);

#[rustfmt::skip]
const BESIDE_PROLOG: &[Marks] = &[
    ("Perl", &[
        "use strict", "use warnings", "use v5", "use 5.", "use lib ", "package ", "require ",
        "my $", "my @", "my %", "my (", "my(", "our $", "our @", "local $", "sub ", "print ", "$",
        "while (<", "while(<", "foreach ", "=head", "=pod", "__END__", "return <<", "1;",
    ]),
    ("a qmake project", &["TEMPLATE ", "TARGET ", "SOURCES ", "CONFIG ", "QT "]),
    ("ProGuard rules", &["-keep", "-dontwarn", "# Add project specific ProGuard"]),
];

const OBJECTIVE_C: &[&str] = &["#import", "#include", "@import", "@interface", "@implementation"];

/// The other language that the file is in, if any. Short of a `#!` line that names Perl, a file
/// without syntax errors is always taken for ours.
pub(super) fn language_of(file: &SourceFile) -> Option<&'static str> {
    let text = file.source.text();
    let has = |marks: &[&str]| {
        text.lines().any(|line| marks.iter().any(|mark| line.trim_start().starts_with(mark)))
    };
    let is_rule = |name: &str| matches!(name, ":-" | "-->");
    let rules =
        || file.items.iter().filter(|item| is_rule(file.term(item).name().as_str())).count();
    let shebang = text.starts_with("#!").then(|| text.lines().next()).flatten();
    match file.language {
        Language::Prolog if shebang.is_some_and(|line| line.contains("perl")) => Some("Perl"),
        _ if file.unreadable.is_empty() => None,
        Language::Prolog if rules() == 0 && file.unreadable.len() >= file.items.len() => {
            let known = BESIDE_PROLOG.iter().find(|(_, marks)| has(marks));
            // XSB writes `.P`, and many other languages `.p`.
            let is_shared = file.path.extension().is_some_and(|extension| extension == "p");
            known.map(|&(language, _)| language).or(is_shared.then_some("another language"))
        }
        Language::Mercury if rules() == 0 && !has(&[":- "]) => {
            Some(if has(OBJECTIVE_C) { "Objective-C" } else { "MATLAB" })
        }
        _ => None,
    }
}
