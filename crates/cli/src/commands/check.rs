//! `hornflow check`.

mod fix;
mod pages;
mod sarif;
mod text;

use std::io::Write;
use std::path::PathBuf;

use clap::ValueEnum;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use hornflow_analysis::internal::lints::{Applicability, Change, Fix, suppression_warnings};
use hornflow_analysis::{Finding, Rule};
use hornflow_ir::Program;
use hornflow_ir::internal::model::Place;
use hornflow_ir::internal::source::Need;
use hornflow_workspace::internal::Baseline;
use serde::Serialize;

use crate::context::Context;
use crate::input::{self, InputArgs};
use crate::json;
use crate::outcome::{Failure, Status};
use crate::places::{Locator, Region};
use crate::text::count;

/// Find likely bugs: swapped or unbound arguments, wrong names and arities, and more
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,

    /// Run just this rule, even if it is off by default; may repeat
    #[arg(long = "rule", value_name = "NAME", value_parser = rule_parser(), value_delimiter = ',')]
    rules: Vec<Rule>,

    /// List the rules, and check nothing
    #[arg(long)]
    list_rules: bool,

    /// Print what a rule finds and what it leaves alone, and check nothing
    #[arg(long, value_name = "RULE", value_parser = rule_parser(), hide_possible_values = true)]
    explain: Option<Rule>,

    /// Report only the findings that this file does not list
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,

    /// Record the present findings in the baseline file, and report none
    #[arg(long)]
    write_baseline: bool,

    /// The form of the output
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    #[command(flatten)]
    fixing: fix::FixArgs,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
    Sarif,
}

const EXAMPLES: &str = "\
Examples:
  hornflow check src
  hornflow check --explain unbound-input
  hornflow check src --rule swapped-arguments --format sarif > hornflow.sarif
  hornflow check src --fix --write                             apply the safe fixes
  hornflow check src --baseline known.json --write-baseline    accept what is there today
  hornflow check src --baseline known.json                     report only what is new

The comment `% hornflow: allow(RULE)` silences a rule for its line, or for what follows it.";

/// The findings to show, and the baseline that they were held against.
struct Report<'a> {
    program: &'a Program,
    findings: &'a [Finding],
    baseline: Option<&'a Baseline>,
}

impl Report<'_> {
    /// A note is a finding that the baseline's writer could not have made. It fails no build.
    fn is_note(&self, finding: &Finding) -> bool {
        self.baseline.is_some_and(|baseline| !baseline.answers_for(finding))
    }

    fn severity(&self, finding: &Finding) -> &'static str {
        if self.is_note(finding) { "note" } else { "warning" }
    }
}

/// Prints the program's diagnostics, less the syntax errors that are accepted.
fn report_diagnostics(program: &Program, baseline: Option<&Baseline>, context: &Context) {
    let accepted = baseline.map(|it| it.accepted_errors(program)).unwrap_or_default();
    let warnings = suppression_warnings(program);
    let errors = input::diagnostics(program)
        .filter(|&(file, it)| !accepted.contains(&Place { file, span: it.span() }));
    context.report(&program.project, errors.chain(warnings.iter().map(|(file, it)| (*file, it))));
}

/// `--list-rules` and `--explain`.
fn describe_rules(args: &Args, context: &Context) -> Result<Status, Failure> {
    let mut out = context.stdout();
    match args.explain {
        Some(rule) => out.write_all(pages::page(rule).as_bytes())?,
        None => pages::list(&mut out, !matches!(args.format, Format::Text))?,
    }
    Status::Done.after(out.finish())
}

fn rule_parser() -> impl TypedValueParser<Value = Rule> {
    let value = |rule: &Rule| {
        let state = if rule.is_default() { "" } else { " Off by default." };
        PossibleValue::new(rule.name()).help(format!("{}{state}", rule.summary()))
    };
    PossibleValuesParser::new(Rule::ALL.iter().map(value))
        .try_map(|name| Rule::named(&name).ok_or("no such rule"))
}

pub fn run(args: Args, context: &Context) -> Result<Status, Failure> {
    if args.list_rules || args.explain.is_some() {
        return describe_rules(&args, context);
    }
    let settings = args.input.settings()?;
    let mut options = settings.check_options();
    if !args.rules.is_empty() {
        options = options.only(args.rules.iter().copied());
    }
    let rules = options.rules().to_vec();
    let open = |path| Baseline::open(path, args.write_baseline).map_err(Failure::Usage);
    let baseline = args.baseline.as_deref().or(settings.check.baseline.as_deref());
    if args.write_baseline && baseline.is_none() {
        return Err(Failure::usage(
            "--write-baseline needs --baseline FILE, or `baseline` in the settings",
        ));
    }
    let mut baseline = baseline.map(open).transpose()?;
    if baseline.is_some() || args.fixing.fix {
        options = options.listing_repeats();
    }
    args.fixing.check(&args.input, args.format)?;
    args.input.set_need(if args.fixing.fix { Need::Everything } else { Need::Findings });
    let program = args.input.unreported(context)?;
    if !args.write_baseline {
        report_diagnostics(program, baseline.as_ref(), context);
    }
    context.phase("checking");
    if args.fixing.fix {
        let find = |program: &Program| {
            let mut findings = options.check(program);
            if let Some(baseline) = &baseline {
                baseline.subtract(program, &rules, &mut findings);
                findings.retain(|finding| baseline.answers_for(finding));
            }
            findings
        };
        return args.fixing.run(program, find, args.format, context);
    }
    let mut findings = options.check_before_exit(program);
    let found = findings.len();
    if let Some(baseline) = &mut baseline {
        if args.write_baseline {
            baseline.record(program, &rules, &findings).map_err(Failure::Error)?;
            report_diagnostics(program, Some(baseline), context);
            let path = baseline.path().display();
            context.note(&format!("recorded {} in {path}", count(found, "finding")));
        }
        if let stale @ 1.. = baseline.subtract(program, &rules, &mut findings) {
            context.note(&format!(
                "{} in the baseline no longer found; `--write-baseline` drops them",
                count(stale, "finding")
            ));
        }
    }

    let report = Report { program, findings: &findings, baseline: baseline.as_ref() };
    let notes = findings.iter().filter(|it| report.is_note(it)).count();
    if notes > 0 {
        let notes = count(notes, "note");
        context.note(&format!("{notes} from checks that the baseline was not written with; `--write-baseline` accepts them"));
    }

    let mut out = context.stdout();
    let written = match args.format {
        Format::Text => text::write(&mut out, &report, found - findings.len(), context.styles()),
        Format::Json => json::write_document(&mut out, &Document::new(&report)),
        Format::Sarif => sarif::write(&mut out, &report, &rules),
    };
    Status::findings_if(findings.len() > notes)
        .after(written.map_err(Failure::from).and_then(|()| out.finish()))
}

#[derive(Serialize)]
struct Document<'a> {
    findings: Vec<Entry<'a>>,
}

#[derive(Serialize)]
struct Entry<'a> {
    rule: &'static str,
    severity: &'static str,
    message: &'a str,
    #[serde(flatten)]
    region: Region<'a>,
    key: String,
    related: Vec<Related<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    fix: Option<Remedy<'a>>,
}

#[derive(Serialize)]
struct Remedy<'a> {
    title: &'a str,
    safe: bool,
    /// Empty where a refactoring makes the change.
    edits: Vec<Replacement<'a>>,
}

#[derive(Serialize)]
struct Replacement<'a> {
    #[serde(flatten)]
    region: Region<'a>,
    text: &'a str,
}

impl<'a> Remedy<'a> {
    fn new(program: &'a Program, fix: &'a Fix) -> Remedy<'a> {
        let (mut locator, mut edits) = (Locator::new(&program.project), Vec::new());
        if let Change::Edits(file, own) = &fix.change {
            edits.extend(own.iter().map(|edit| Replacement {
                region: locator.region(Place { file: *file, span: edit.span() }),
                text: edit.text(),
            }));
        }
        Remedy { title: &fix.title, safe: fix.applicability == Applicability::Safe, edits }
    }
}

#[derive(Serialize)]
struct Related<'a> {
    message: &'a str,
    #[serde(flatten)]
    region: Region<'a>,
}

impl<'a> Document<'a> {
    fn new(report: &Report<'a>) -> Document<'a> {
        let Report { program, findings, .. } = *report;
        let (mut own, mut others) =
            (Locator::new(&program.project), Locator::new(&program.project));
        let entry = |finding: &'a Finding| Entry {
            rule: finding.rule().name(),
            severity: report.severity(finding),
            fix: finding.fix().map(|fix| Remedy::new(program, fix)),
            message: finding.message(),
            region: own.region(finding.place()),
            key: finding.key(program),
            related: Vec::from_iter(
                finding
                    .related()
                    .map(|(place, message)| Related { message, region: others.region(place) }),
            ),
        };
        Document { findings: findings.iter().map(entry).collect() }
    }
}
