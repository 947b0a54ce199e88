//! Random Prolog programs that call their predicates in many ways, with aligned continuation lines.

use fastrand::Rng;

const PREDICATES: usize = 4;

/// Marks in a text that is not yet laid out: where arguments start and end, and a line break
/// that aligns with the first.
const OPEN: char = '\u{1}';
const BREAK: char = '\u{2}';
const CLOSE: char = '\u{3}';

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Input,
    Output,
    /// It goes into the output.
    Key,
    /// It is ignored, or handed to another that is.
    Idle,
}

#[derive(Clone)]
pub struct Predicate {
    pub name: String,
    pub roles: Vec<Role>,
}

/// A module whose `main/0` prints every answer of each predicate.
pub struct Program {
    pub predicates: Vec<Predicate>,
    pub text: String,
}

impl Program {
    pub fn random(seed: u64) -> Program {
        let mut rng = Rng::with_seed(seed);
        let predicate = |index| {
            let mut roles = vec![Role::Input, Role::Output, Role::Idle];
            roles.extend(rng.bool().then_some(Role::Key));
            rng.shuffle(&mut roles);
            Predicate { name: format!("{}{index}", "p".repeat(rng.usize(1..6))), roles }
        };
        let predicates: Vec<Predicate> = (0..PREDICATES).map(predicate).collect();
        let mut writer = Writer { rng };
        let mut text = ":- module(main, [main/0]).\n\ndead :- dead(1).\ndead(_).\n".to_owned();
        let mut main = "\nmain :-\n".to_owned();
        for (index, predicate) in predicates.iter().enumerate() {
            text += &writer.definition(predicate, &predicates[..index]);
            let call = writer.call(predicate, ["s(s(z))", "Out", "k", "idle"]);
            main += &format!("    forall({call}, print(Out)),\n");
        }
        let text = laid_out(&(text + &main + "    nl.\n"));
        let text = if writer.rng.usize(..4) == 0 { text.replace('\n', "\r\n") } else { text };
        Program { predicates, text }
    }
}

struct Writer {
    rng: Rng,
}

impl Writer {
    fn definition(&mut self, own: &Predicate, earlier: &[Predicate]) -> String {
        let mut text = "\n".to_owned();
        if self.rng.bool() {
            let template = args(own, ["+In", "-Out", "+Key", "+Idle"]).join(", ");
            text += &format!("%!  {}({template}) is nondet.\n", own.name);
        }
        if self.rng.bool() {
            text += &format!(":- discontiguous {}/{}.\n", own.name, own.roles.len());
        }
        let key = if own.roles.contains(&Role::Key) { "Key" } else { "none" };
        // The result has the predicate's name, but is data.
        let result = format!("{}(In, {key})", own.name);
        text += &format!("{}.\n", self.term(&own.name, &args(own, ["In", &result, "Key", "_"])));
        let smaller = ("s(In)", own);
        for (input, callee) in
            [smaller].into_iter().chain(self.rng.choice(earlier).map(|it| ("In", it)))
        {
            let (idle, before, passed) = match self.rng.usize(..4) {
                0 => ("_Idle", "atom_length(abc, Spare),\n    ", "Spare"),
                1 => ("Idle", "", "wrapped(Idle)"),
                _ => ("Idle", "", "Idle"),
            };
            let head = self.term(&own.name, &args(own, [input, "Out", "Key", idle]));
            let call = self.call(callee, ["In", "Part", key, passed]);
            text += &format!(
                "{head} :-\n    {before}{call},\n    Out = got(Part, {key}).  % the rest\n"
            );
        }
        text
    }

    /// A goal that has the answers of a plain call.
    fn call(&mut self, callee: &Predicate, values: [&str; 4]) -> String {
        let (name, all) = (&callee.name, args(callee, values));
        let (own, supplied) = all.split_at(self.rng.usize(..all.len()));
        let (goal, closure) = (self.term(name, &all), self.term(name, own));
        match self.rng.usize(..8) {
            0 => self.term("call", &[&[closure], supplied].concat()),
            // To put a variable into a list is to use it.
            1 | 2 if !supplied.iter().any(|arg| arg.contains("Idle")) => {
                let lists = supplied.iter().map(|arg| format!("[{arg}]"));
                self.term("maplist", &Vec::from_iter([closure].into_iter().chain(lists)))
            }
            3 => format!("main:{goal}"),
            4 => format!("( {goal} *-> true ; fail )"),
            5 => self.term("catch", &[goal, "_".to_owned(), "fail".to_owned()]),
            _ => goal,
        }
    }

    fn term(&mut self, name: &str, args: &[String]) -> String {
        let Some((first, rest)) = args.split_first() else { return name.to_owned() };
        let mut text = format!("{name}({OPEN}{first}");
        for arg in rest {
            text.extend([',', if self.rng.usize(..4) == 0 { BREAK } else { ' ' }]);
            text += arg;
        }
        format!("{text}{CLOSE})")
    }
}

/// `values` are those of the roles, in the order of their declaration.
fn args(predicate: &Predicate, values: [&str; 4]) -> Vec<String> {
    predicate.roles.iter().map(|&role| values[role as usize].to_owned()).collect()
}

fn laid_out(marked: &str) -> String {
    let (mut text, mut columns) = (String::new(), Vec::new());
    for c in marked.chars() {
        match c {
            OPEN => columns.push(text.len() - text.rfind('\n').map_or(0, |at| at + 1)),
            BREAK => text += &format!("\n{}", " ".repeat(columns[columns.len() - 1])),
            CLOSE => _ = columns.pop(),
            _ => text.push(c),
        }
    }
    text
}
