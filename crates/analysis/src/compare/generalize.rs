//! Anti-unifies two paired clauses.
//!
//! The generalization is the first clause's own text, with a variable wherever the two differ, so
//! it keeps the layout and the operators that its readers know.

use hashbrown::HashSet;
use hornflow_ir::Language;
use hornflow_syntax::{Editor, Notation, Span, TermKind, quote_atom};

use super::names::{Binding, Names};
use super::text::{edited, plain, separator};
use super::view::{Side, View};
use crate::similarity::pairing::Relation;
use crate::similarity::tree::{Half, Kind, Node};
use crate::similarity::written::Neck;

/// Terms of a higher priority need parentheses in a conjunction.
const COMMA: u16 = 1000;

pub(super) struct Generalizer<'a> {
    view: &'a View<'a>,
    names: &'a mut Names,
    sides: [Side<'a>; 2],
    neck: Neck,
    editor: Editor<'a>,
    /// The node of the `!.X` that was last replaced, and the variable that replaced it.
    replaced_half: Option<(u32, String)>,
    bindings: Vec<Binding>,
    bound: HashSet<String>,
}

impl<'a> Generalizer<'a> {
    pub fn clause(
        view: &'a View<'a>,
        names: &'a mut Names,
        [x, y]: [u32; 2],
    ) -> (String, Vec<Binding>) {
        let sides = [view.side(0, x), view.side(1, y)];
        let clause = sides[0].term(x);
        let neck = if clause.is("-->", 2) { Neck::Grammar } else { Neck::Plain };
        let editor = Editor::new(sides[0].file.source.text());
        let (replaced_half, bindings, bound) = Default::default();
        let mut this =
            Generalizer { view, names, sides, neck, editor, replaced_half, bindings, bound };
        this.in_order(x, y);
        this.editor.insert(clause.span().end(), ".");
        (edited(this.editor, sides[0].file, clause.span()), this.bindings)
    }

    fn node(&self, side: usize, index: u32) -> &'a Node {
        self.sides[side].tree.node(index)
    }

    fn text(&self, side: usize, index: u32) -> String {
        self.sides[side].written(index)
    }

    fn bind(&mut self, variable: String, values: [Option<String>; 2], is_difference: bool) {
        if self.bound.insert(variable.clone()) {
            self.bindings.push(Binding { variable, values, is_difference });
        }
    }

    fn difference(&mut self, stem: &'static str, values: [Option<String>; 2]) -> String {
        let name = self.names.for_pair(stem, &values);
        self.bind(name.clone(), values, true);
        name
    }

    /// Replaces a node of the first clause by a variable.
    fn hole(&mut self, stem: &'static str, x: u32, other: Option<String>) {
        let name = self.difference(stem, [Some(self.text(0, x)), other]);
        let span = self.sides[0].term(x).span();
        match self.node(0, x).half {
            None => self.editor.replace(span, name),
            Some(Half::Before) => {
                self.editor.replace(span, format!("{name}, {}", self.text(0, x + 1)));
                self.replaced_half = Some((x, name));
            }
            Some(Half::After) => {
                let before = self.replaced_half.take().filter(|&(node, _)| node == x - 1);
                let before = before.map_or_else(|| self.text(0, x - 1), |(_, name)| name);
                self.editor.replace(span, format!("{before}, {name}"));
            }
        }
    }

    fn visit(&mut self, x: u32, y: u32, parent: &Node) {
        let (a, b) = (self.node(0, x), self.node(1, y));
        match (self.view.relation(x, y), a.kind) {
            (Relation::Same, Kind::Variable) => self.variable(x, y),
            (Relation::Same, Kind::List) => self.list(x, y),
            (Relation::Same, Kind::Goals | Kind::Alternatives) => self.goals(x, y, parent),
            (Relation::Same, _) => self.in_order(x, y),
            (Relation::Own, _) => self.arguments(x, y, &self.view.alignment.mapping),
            (Relation::Clones(one, other), _) => {
                self.arguments(x, y, &self.view.callee_mapping(one, other));
            }
            (Relation::Namesakes | Relation::Changed, Kind::Call)
                if a.len == b.len && self.can_use_call(x, y) =>
            {
                self.callee(x, y);
            }
            _ => {
                let is_goal = matches!(parent.kind, Kind::Goals | Kind::Alternatives);
                self.hole(if is_goal { "Goal" } else { "Term" }, x, Some(self.text(1, y)));
            }
        }
    }

    fn in_order(&mut self, x: u32, y: u32) {
        let (a, b) = (self.node(0, x), self.node(1, y));
        a.children().zip(b.children()).for_each(|(x, y)| self.visit(x, y, a));
    }

    fn variable(&mut self, x: u32, y: u32) {
        let [own, other] = [self.text(0, x), self.text(1, y)];
        if own != "_" {
            self.bind(own.clone(), [Some(own), Some(other)], false);
        } else if other != "_" {
            let name = self.names.fresh("_V");
            self.editor.replace(self.sides[0].term(x).span(), &name);
            self.bind(name, [Some(own), Some(other)], false);
        }
    }

    fn can_use_call(&self, x: u32, y: u32) -> bool {
        let is_plain =
            |side: usize, index| self.sides[side].term(index).notation() == Notation::Plain;
        is_plain(0, x) && is_plain(1, y) && self.sides[0].file.language != Language::Mercury
    }

    /// Calls that differ in their predicate become `call(Pred, …)`.
    fn callee(&mut self, x: u32, y: u32) {
        let are_namesakes = self.view.relation(x, y) == Relation::Namesakes;
        let values = [(0, x), (1, y)].map(|(side, index)| {
            let name = quote_atom(self.sides[side].term(index).name().as_str());
            Some(match self.node(side, index).callee.filter(|_| are_namesakes) {
                Some(id) => {
                    let module = self.view.program().predicate(id).module.as_str();
                    format!("{}:{name}", quote_atom(module))
                }
                None => name.into_owned(),
            })
        });
        let (name, term) = (self.difference("Pred", values), self.sides[0].term(x));
        match term.args().next() {
            Some(first) => {
                let span = Span::new(term.span().start(), first.outer_span().start());
                self.editor.replace(span, format!("call({name}, "));
                self.in_order(x, y);
            }
            None => self.editor.replace(term.span(), name),
        }
    }

    /// The first call's arguments in their order, and then those that only the second has.
    fn arguments(&mut self, x: u32, y: u32, mapping: &[Option<usize>]) {
        let (a, b) = (self.node(0, x), self.node(1, y));
        let image = |position: usize| mapping.get(position)?.filter(|&to| to < b.len as usize);
        let mut is_left = vec![true; b.len as usize];
        (0..a.len as usize).filter_map(image).for_each(|to| is_left[to] = false);
        let term = self.sides[0].term(x);
        let grows = is_left.contains(&true);
        if grows && term.notation() != Notation::Plain {
            let mut opening = format!("{}(", quote_atom(term.name().as_str()));
            let mut cursor = term.span().start();
            for arg in term.args().map(|arg| arg.outer_span()) {
                self.editor.replace(Span::new(cursor, arg.start()), opening);
                (opening, cursor) = (", ".to_owned(), arg.end());
            }
        }
        for (position, child) in a.children().enumerate() {
            match image(position) {
                Some(to) => self.visit(child, b.link + to as u32, a),
                None => self.hole("Arg", child, None),
            }
        }
        if grows {
            let left = b.children().zip(is_left).filter(|&(_, is_left)| is_left);
            let values: Vec<_> = left.map(|(child, _)| [None, Some(self.text(1, child))]).collect();
            let added: Vec<_> =
                values.into_iter().map(|pair| self.difference("Arg", pair)).collect();
            let (added, end) = (added.join(", "), term.span().end());
            match term.args().next_back() {
                Some(last) => {
                    self.editor
                        .replace(Span::new(last.outer_span().end(), end), format!(", {added})"));
                }
                None => self.editor.insert(end, format!("({added})")),
            }
        }
    }

    /// Lists keep the elements that stand in the same place, and the rest becomes the tail.
    fn list(&mut self, x: u32, y: u32) {
        let (a, b) = (self.node(0, x), self.node(1, y));
        let last = |node: &Node| node.link + node.len - 1;
        let has_tail = self.sides[0].term(last(a)).kind() != TermKind::EmptyList;
        if a.len == b.len && has_tail && self.sides[1].term(last(b)).kind() != TermKind::EmptyList {
            return self.in_order(x, y);
        }
        let elements = (a.link..last(a)).zip(b.link..last(b));
        let is_kept = |&(x, y): &(u32, u32)| a.len == b.len || self.view.partner(0, x) == Some(y);
        let kept = elements.take_while(is_kept).count() as u32;
        if kept == 0 {
            return self.hole("Term", x, Some(self.text(1, y)));
        }
        (0..kept).for_each(|index| self.visit(a.link + index, b.link + index, a));
        let values = [(0, x), (1, y)].map(|(side, list)| Some(self.rest(side, list, kept)));
        if values.iter().any(|rest| rest.as_deref() != Some("[]")) {
            let name = self.difference("Term", values);
            let (list, element) = (self.sides[0].term(x), self.sides[0].term(a.link + kept - 1));
            let span = Span::new(element.outer_span().end(), list.span().end());
            self.editor.replace(span, format!("|{name}]"));
        }
    }

    /// The text of a list without its first elements.
    fn rest(&self, side: usize, list: u32, skipped: u32) -> String {
        let (text, node) = (self.sides[side], self.node(side, list));
        let next = text.term(node.link + skipped);
        if skipped + 1 < node.len {
            let span = Span::new(next.outer_span().start(), text.term(list).span().end());
            format!("[{}", plain(text.file, span))
        } else if next.kind() == TermKind::EmptyList {
            "[]".to_owned()
        } else {
            self.text(side, node.link + skipped)
        }
    }

    /// A conjunction or disjunction. A part that one clause lacks is `true` or `fail` there.
    fn goals(&mut self, x: u32, y: u32, parent: &Node) {
        let (view, a, b) = (self.view, self.node(0, x), self.node(1, y));
        let outer_neck = self.neck;
        if self.sides[0].file.terms.get(parent.term).is("{}", 1) && parent.kind == Kind::Functor {
            self.neck = Neck::Plain;
        }
        let (truth, failure) = self.neck.trivial_goals();
        let (joint, nothing) = if a.kind == Kind::Goals { (",", truth) } else { (" ;", failure) };

        // Unmatched parts of the two clauses are paired in order, until one side runs out.
        let mut spare = b.children().filter(|&y| view.partner(1, y).is_none());
        let others: Vec<_> =
            a.children().map(|x| view.partner(0, x).or_else(|| spare.next())).collect();
        let mut is_added = vec![false; b.len as usize + 1];
        spare.for_each(|y| is_added[(y - b.link) as usize] = true);
        let added_from = |this: &mut Self, from: u32| -> Vec<String> {
            let run = (from..).take_while(|&y| is_added[(y - b.link) as usize]);
            run.map(|y| this.difference("Goal", [Some(nothing.to_owned()), Some(this.text(1, y))]))
                .collect()
        };

        let (side, whole) = (self.sides[0], self.sides[0].term(x));
        let leading = added_from(self, b.link);
        if a.len == 0 && !leading.is_empty() {
            self.editor.insert(whole.span().end(), format!(" :- {}", leading.join(", ")));
        }
        let grows = a.kind == Kind::Goals && is_added.contains(&true);
        let is_operand = parent.kind == Kind::Call
            || parent.kind == Kind::Functor && side.file.terms.get(parent.term).priority() < COMMA;
        for (child, other) in a.children().zip(others) {
            let term = side.term(child);
            let (span, gap) = (term.outer_span(), separator(side.file, term.outer_span().start()));
            let encloses_all = grows && a.len == 1 && is_operand;
            let encloses_own = grows && term.priority() > COMMA && !term.is_parenthesized();
            self.enclose(encloses_all, span.start(), " (");
            for name in leading.iter().filter(|_| child == a.link) {
                self.editor.insert(span.start(), format!("{name}{joint}{gap}"));
            }
            self.enclose(encloses_own, span.start(), "(");
            match other {
                Some(other) => self.visit(child, other, a),
                None => self.hole("Goal", child, Some(nothing.to_owned())),
            }
            self.enclose(encloses_own, span.end(), ")");
            for name in other.map(|other| added_from(self, other + 1)).unwrap_or_default() {
                self.editor.insert(span.end(), format!("{joint}{gap}{name}"));
            }
            self.enclose(encloses_all, span.end(), ")");
        }
        self.neck = outer_neck;
    }

    fn enclose(&mut self, is_needed: bool, offset: u32, bracket: &str) {
        if is_needed {
            self.editor.insert(offset, bracket);
        }
    }
}
