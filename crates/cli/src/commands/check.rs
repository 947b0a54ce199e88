//! `hornflow check`.

mod fix;
mod sarif;
mod text;

use std::path::PathBuf;

use clap::ValueEnum;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use hornflow_analysis::internal::lints::suppression_warnings;
use hornflow_analysis::{CheckOptions, Finding, Rule};
use hornflow_ir::Program;
use hornflow_workspace::internal::Baseline;
use serde::Serialize;

use crate::context::Context;
use crate::input::InputArgs;
use crate::json;
use crate::outcome::{Failure, Status};
use crate::places::{Locator, Region};
use crate::text::count;

/// Find unused, swapped and unbound arguments, and modes that the clauses contradict
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,

    /// Run just this rule, even if it is off by default; may repeat
    #[arg(long = "rule", value_name = "NAME", value_parser = rule_parser(), value_delimiter = ',')]
    rules: Vec<Rule>,

    /// Report only the findings that this file does not list
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,

    /// Record the present findings in the baseline file, and report none
    #[arg(long, requires = "baseline")]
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
  hornflow check src --rule swapped-arguments --format sarif > hornflow.sarif
  hornflow check src --fix --write                             apply the safe fixes
  hornflow check src --baseline known.json --write-baseline    accept what is there today
  hornflow check src --baseline known.json                     report only what is new

The comment `% hornflow: allow(RULE)` silences a rule for its line, or for what follows it.";

/// Every finding is a warning: the code runs, but perhaps not as it was meant to.
const SEVERITY: &str = "warning";

fn rule_parser() -> impl TypedValueParser<Value = Rule> {
    let value = |rule: &Rule| {
        let state = if rule.is_default() { "" } else { " Off by default." };
        PossibleValue::new(rule.name()).help(format!("{}{state}", rule.summary()))
    };
    PossibleValuesParser::new(Rule::ALL.iter().map(value))
        .try_map(|name| Rule::named(&name).ok_or("no such rule"))
}

pub fn run(args: Args, context: &Context) -> Result<Status, Failure> {
    let mut options = CheckOptions::default();
    if !args.rules.is_empty() {
        options = options.only(args.rules.iter().copied());
    }
    let rules = options.rules().to_vec();
    let open = |path| Baseline::open(path, args.write_baseline).map_err(Failure::Usage);
    let baseline = args.baseline.as_deref().map(open).transpose()?;
    args.fixing.check(&args.input, args.format)?;
    let program = args.input.program(context)?;
    let warnings = suppression_warnings(program);
    context.report(&program.project, warnings.iter().map(|(file, warning)| (*file, warning)));
    if args.fixing.fix {
        let find = |program: &Program| {
            let mut findings = options.check(program);
            baseline.iter().for_each(|it| _ = it.subtract(program, &rules, &mut findings));
            findings
        };
        return args.fixing.run(program, find, args.format, context);
    }
    let mut findings = options.check(program);
    let found = findings.len();
    if let Some(mut baseline) = baseline {
        if args.write_baseline {
            baseline.record(program, &rules, &findings).map_err(Failure::Error)?;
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

    let mut out = context.stdout();
    let written = match args.format {
        Format::Text => {
            text::write(&mut out, program, &findings, found - findings.len(), context.styles())
        }
        Format::Json => json::write_document(&mut out, &Document::new(program, &findings)),
        Format::Sarif => sarif::write(&mut out, program, &rules, &findings),
    };
    Status::findings_if(!findings.is_empty())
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
}

#[derive(Serialize)]
struct Related<'a> {
    message: &'a str,
    #[serde(flatten)]
    region: Region<'a>,
}

impl<'a> Document<'a> {
    fn new(program: &'a Program, findings: &'a [Finding]) -> Document<'a> {
        let (mut own, mut others) =
            (Locator::new(&program.project), Locator::new(&program.project));
        let entry = |finding: &'a Finding| Entry {
            rule: finding.rule().name(),
            severity: SEVERITY,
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
