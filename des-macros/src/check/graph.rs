//! The event graph: who schedules whom, after what delay and under which conditions.
//!
//! A body is walked with a frontier: the nodes from which control can have come, each with the
//! conditions met on the way. Routines are walked where they are called.

use super::names::{Name, Names};
use crate::mistakes::Mistakes;
use crate::syntax::marks::{Mark, Role, Verb, bare, constant, lone_name};
use crate::syntax::{Model, Sort};
use crate::text::{name_of, shortened};
use proc_macro2::Span;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use syn::visit::{self, Visit};
use syn::{BinOp, Expr};

/// Routines that call routines many times over could make the walk exponential.
const MOST_CALLS_A_BODY: usize = 200;
/// Stands for a condition that has no short wording.
const SOMETIMES: &str = "…";

#[derive(Default)]
pub struct Graph {
    /// Each node's label, and the name of its shape.
    pub nodes: Vec<(String, &'static str)>,
    pub edges: Vec<Edge>,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub action: String,
    pub condition: String,
    pub dashed: bool,
}

type Frontier = Vec<(usize, Vec<String>)>;
type Walk<'w, W> = &'w dyn Fn(&mut W);

struct Walker<'a> {
    model: &'a Model,
    names: &'a Names,
    graph: Graph,
    /// By routine.
    nodes: HashMap<usize, usize>,
    /// By mark, for the body being walked.
    statements: HashMap<usize, usize>,
    /// The event that each id variable is given.
    id_kinds: HashMap<String, usize>,
    frontier: Frontier,
    /// Who has left by `return`, and by `break` and `continue`, innermost last.
    returned: Frontier,
    loops: Vec<[Frontier; 2]>,
    calling: Vec<usize>,
    calls_left: usize,
    /// Unconditional edges with no delay, between events.
    instant: BTreeMap<usize, Vec<(usize, Span)>>,
    /// Events that may stop the run or call an event off.
    escapes: BTreeSet<usize>,
}

pub fn draw(model: &Model, names: &Names, mistakes: &mut Mistakes) -> Graph {
    let (graph, nodes, statements, id_kinds, instant, escapes) = Default::default();
    let (frontier, returned, loops, calling) = Default::default();
    let mut walker = Walker {
        model,
        names,
        graph,
        nodes,
        statements,
        id_kinds,
        frontier,
        returned,
        loops,
        calling,
        calls_left: 0,
        instant,
        escapes,
    };
    let mut order: Vec<usize> = names.runnable.values().copied().collect();
    order
        .sort_by_key(|&index| (!model.routines[index].is_event("start"), model.routines[index].is_event("end"), index));
    for &index in &order {
        walker.add_node(index);
    }
    for routine in &model.routines {
        IdFinder(&mut walker).visit_block(&routine.body);
    }
    let mut owners: Vec<usize> = (0..order.len()).collect();
    for &index in &order {
        let node = walker.nodes[&index];
        (walker.frontier, walker.calls_left) = (vec![(node, Vec::new())], MOST_CALLS_A_BODY);
        walker.statements.clear();
        walker.visit_block(&model.routines[index].body);
        owners.resize(walker.graph.nodes.len(), node);
    }
    walker.report_instant_cycles(mistakes);
    walker.graph.arranged(&owners)
}

impl Graph {
    /// Puts each process's statements under it, and leaves out a `start` or `end` that plays no part.
    fn arranged(mut self, owners: &[usize]) -> Self {
        let mut seen = BTreeSet::new();
        self.edges.retain(|edge| seen.insert(edge.clone()));
        let is_shown = |&node: &usize| {
            !["start", "end"].contains(&self.nodes[node].0.as_str())
                || self.edges.iter().any(|edge| edge.from == node || edge.to == node)
        };
        let mut order: Vec<usize> = (0..self.nodes.len()).filter(is_shown).collect();
        order.sort_by_key(|&node| owners[node]);
        let positions: HashMap<usize, usize> = order.iter().copied().zip(0..).collect();
        self.edges.iter_mut().for_each(|edge| (edge.from, edge.to) = (positions[&edge.from], positions[&edge.to]));
        Self { nodes: order.iter().map(|&node| self.nodes[node].clone()).collect(), edges: self.edges }
    }
}

/// Finds `id = schedule kind ..`, so that `cancel id` can be drawn.
struct IdFinder<'w, 'a>(&'w mut Walker<'a>);

impl IdFinder<'_, '_> {
    fn note(&mut self, place: impl quote::ToTokens, value: &Expr) {
        let value = if let Expr::Call(some) = value
            && lone_name(&some.func).is_some_and(|name| name == "Some")
        {
            some.args.first().unwrap_or(value)
        } else {
            value
        };
        let kind = self.0.model.marks.of(value).and_then(|(mark, _)| self.0.names.runnable(mark.name.as_ref()?));
        self.0.id_kinds.extend(kind.map(|kind| (root_word(place), kind)));
    }
}

fn root_word(place: impl quote::ToTokens) -> String {
    let text = crate::text::source(place);
    text.trim_start_matches("mut ").split(['[', '.', ':', ' ']).next().unwrap_or_default().to_owned()
}

impl Visit<'_> for IdFinder<'_, '_> {
    fn visit_expr_assign(&mut self, assignment: &syn::ExprAssign) {
        self.note(&assignment.left, &assignment.right);
    }

    fn visit_local(&mut self, local: &syn::Local) {
        local.init.iter().for_each(|init| self.note(&local.pat, &init.expr));
    }
}

impl Walker<'_> {
    fn add_node(&mut self, index: usize) {
        let routine = &self.model.routines[index];
        let (name, text) = (name_of(&routine.name), |expr| shortened(&self.model.marks.text_of(expr), 48));
        let node = match (routine.sort, &routine.condition) {
            (Sort::Activity, Some(condition)) => (format!("{name} when {}", text(condition)), "Activity"),
            (Sort::Process, _) => (name, "Process"),
            _ => (name, "Event"),
        };
        self.nodes.insert(index, self.graph.nodes.len());
        self.graph.nodes.push(node);
    }

    fn connect(&mut self, to: usize, action: &str, dashed: bool) {
        for (from, conditions) in &self.frontier {
            let bracketed = |condition: &String| {
                if conditions.len() > 1 && condition.contains("||") {
                    format!("({condition})")
                } else {
                    condition.clone()
                }
            };
            let condition = shortened(&conditions.iter().map(bracketed).collect::<Vec<_>>().join(" && "), 72);
            self.graph.edges.push(Edge { from: *from, to, action: shortened(action, 48), condition, dashed });
        }
    }

    fn statement(&mut self, number: usize, mark: &Mark, operands: &[&Expr]) {
        let operand = |role| mark.operand(role, operands.iter().copied());
        let when = match (operand(Role::Relative), operand(Role::Absolute), operand(Role::By)) {
            (Some(delay), ..) => format!("after {}", self.model.marks.text_of(delay)),
            (_, Some(time), _) => format!("at {}", self.model.marks.text_of(time)),
            (.., factor) => factor.map_or(String::new(), |factor| format!("by {}", self.model.marks.text_of(factor))),
        };
        let by_id = || {
            operand(Role::Subject)
                .map(root_word)
                .and_then(|word| self.names.runnable.get(&word).or(self.id_kinds.get(&word)))
                .copied()
        };
        let target = mark
            .name
            .as_ref()
            .and_then(|name| self.names.runnable(name))
            .or_else(by_id)
            .map(|index| self.nodes[&index]);
        match (&mark.verb, target) {
            (Verb::Schedule, Some(to)) => {
                self.connect(to, &when, false);
                let is_now = operand(Role::Absolute).and_then(lone_name).is_some_and(|time| time == "now");
                if let [(from, conditions)] = &self.frontier[..]
                    && conditions.is_empty()
                    && (is_now || operand(Role::Relative).and_then(constant) == Some(0.0))
                {
                    self.instant.entry(*from).or_default().push((to, mark.span));
                }
            }
            (Verb::Activate, Some(to)) => self.connect(to, format!("activate {when}").trim(), false),
            (Verb::Cancel | Verb::Reschedule | Verb::Retime | Verb::Interrupt | Verb::Kill, _) => {
                self.escapes.extend(self.frontier.iter().map(|(from, _)| from));
                target.into_iter().for_each(|to| self.connect(to, format!("{} {when}", mark.word()).trim(), true));
            }
            _ if mark.suspends() || matches!(mark.verb, Verb::Release) => self.pass(number, &mark.text),
            _ => {}
        }
    }

    /// A process's statement is a node of its own.
    fn pass(&mut self, key: usize, text: &str) {
        let node = *self.statements.entry(key).or_insert_with(|| {
            self.graph.nodes.push((shortened(text, 48), "Statement"));
            self.graph.nodes.len() - 1
        });
        self.connect(node, "", false);
        self.frontier = vec![(node, Vec::new())];
    }

    /// Walks alternatives, each under its condition, and joins them.
    fn branches(&mut self, alternatives: &[(String, Walk<'_, Self>)]) {
        let (before, mut after, mut is_unchanged) = (self.frontier.clone(), Frontier::new(), true);
        for (condition, walk) in alternatives {
            self.frontier.clone_from(&before);
            self.frontier
                .iter_mut()
                .for_each(|(_, conditions)| conditions.extend((!condition.is_empty()).then(|| condition.clone())));
            let entered = self.frontier.clone();
            walk(self);
            is_unchanged &= self.frontier == entered;
            join(&mut after, std::mem::take(&mut self.frontier));
        }
        self.frontier = if is_unchanged { before } else { after };
    }

    fn sometimes(&mut self, condition: String, walk: &dyn Fn(&mut Self)) {
        self.branches(&[(condition, walk), (String::new(), &|_| {})]);
    }

    /// The wording of a condition and of its opposite.
    fn wording(&self, condition: &Expr) -> [String; 2] {
        let text = |expr: &Expr| self.model.marks.text_of(expr);
        let opposite = match bare(condition) {
            waited if self.model.marks.of(waited).is_some_and(|(mark, _)| mark.has(Role::Within)) => {
                return ["granted".to_owned(), "timed out".to_owned()];
            }
            Expr::Unary(syn::ExprUnary { op: syn::UnOp::Not(_), expr, .. }) => {
                let [holds, fails] = self.wording(bare(expr));
                return [fails, holds];
            }
            Expr::Binary(binary) => match binary.op {
                BinOp::Eq(_) => Some("!="),
                BinOp::Ne(_) => Some("=="),
                BinOp::Lt(_) => Some(">="),
                BinOp::Le(_) => Some(">"),
                BinOp::Gt(_) => Some("<="),
                BinOp::Ge(_) => Some("<"),
                _ => None,
            }
            .map(|sign| format!("{} {sign} {}", text(&binary.left), text(&binary.right))),
            Expr::Let(binding) => {
                return ["is", "is not"]
                    .map(|is| format!("{} {is} {}", text(&binding.expr), self.model.marks.text_of(&binding.pat)));
            }
            simple => Some(format!("!{}", text(simple))),
        };
        [text(condition), opposite.unwrap_or_else(|| format!("!({})", text(condition)))]
    }

    /// `condition` is `None` for a loop that only `break` leaves.
    fn repeat(&mut self, condition: Option<String>, head: &dyn Fn(&mut Self), body: &syn::Block) {
        let mut left = Frontier::new();
        let origins = |frontier: &Frontier| frontier.iter().map(|(node, _)| *node).collect::<BTreeSet<_>>();
        // A second round draws the way back from the loop's last statement to its first.
        for _ in 0..if self.loops.len() < 4 { 2 } else { 1 } {
            let entered = origins(&self.frontier);
            head(self);
            if let Some(condition) = &condition {
                join(&mut left, self.frontier.clone());
                self.frontier.iter_mut().for_each(|(_, conditions)| conditions.push(condition.clone()));
            }
            self.loops.push(Default::default());
            self.visit_block(body);
            let [broken, continued] = self.loops.pop().unwrap_or_default();
            join(&mut left, broken);
            join(&mut self.frontier, continued);
            if origins(&self.frontier).is_subset(&entered) {
                break;
            }
        }
        self.frontier = left;
    }

    fn follow(&mut self, routine: usize) {
        if self.calls_left == 0 || self.calling.contains(&routine) {
            return;
        }
        self.calls_left -= 1;
        self.calling.push(routine);
        let (before, outer) = (self.frontier.clone(), std::mem::take(&mut self.returned));
        self.visit_block(&self.model.routines[routine].body);
        join(&mut self.frontier, std::mem::replace(&mut self.returned, outer));
        if self.frontier.iter().map(|(node, _)| node).eq(before.iter().map(|(node, _)| node)) {
            self.frontier = before;
        }
        self.calling.pop();
    }

    fn report_instant_cycles(&self, mistakes: &mut Mistakes) {
        let mut finished = BTreeSet::new();
        for &root in self.instant.keys() {
            let mut path = vec![(root, 0)];
            while let Some(&mut (node, ref mut tried)) = path.last_mut() {
                let next = self
                    .instant
                    .get(&node)
                    .and_then(|edges| edges.get(*tried))
                    .filter(|_| !self.escapes.contains(&node) && !finished.contains(&node));
                *tried += 1;
                let Some(&(to, span)) = next else {
                    finished.insert(node);
                    path.pop();
                    continue;
                };
                let Some(start) = path.iter().position(|&(step, _)| step == to) else {
                    path.push((to, 0));
                    continue;
                };
                let cycle: Vec<String> =
                    path[start..].iter().map(|&(step, _)| format!("`{}`", self.graph.nodes[step].0)).collect();
                let who = match &cycle[..] {
                    [only] => format!("event {only} always schedules itself"),
                    _ => format!("events {} always schedule each other", cycle.join(" and ")),
                };
                mistakes.at(
                    span,
                    format!(
                        "{who} with zero delay, so the clock would never move; give a delay above 0, or a condition"
                    ),
                );
            }
        }
    }
}

/// Where two ways from one node meet, the conditions they share are kept.
fn join(frontier: &mut Frontier, other: Frontier) {
    for (node, conditions) in other {
        match frontier.iter_mut().find(|(known, _)| *known == node) {
            None => frontier.push((node, conditions)),
            Some((_, known)) => {
                let shared = known.iter().zip(&conditions).take_while(|(a, b)| a == b).count();
                let is_covered = shared == known.len() || shared == conditions.len();
                known.truncate(shared);
                known.extend((!is_covered).then(|| SOMETIMES.to_owned()));
            }
        }
    }
}

impl<'ast> Visit<'ast> for Walker<'_> {
    fn visit_item(&mut self, _: &syn::Item) {}

    fn visit_local_init(&mut self, init: &'ast syn::LocalInit) {
        self.visit_expr(&init.expr);
        if let Some((_, otherwise)) = &init.diverge {
            let text = self.model.marks.text_of(&init.expr);
            self.branches(&[
                (format!("{text} matches"), &|_| {}),
                (format!("{text} does not match"), &|this| this.visit_expr(otherwise)),
            ]);
        }
    }

    fn visit_expr(&mut self, expr: &'ast Expr) {
        let model = self.model;
        match expr {
            Expr::If(branch) => {
                self.visit_expr(&branch.cond);
                let [holds, fails] = self.wording(&branch.cond);
                let otherwise =
                    |this: &mut Self| branch.else_branch.iter().for_each(|(_, otherwise)| this.visit_expr(otherwise));
                self.branches(&[(holds, &|this| this.visit_block(&branch.then_branch)), (fails, &otherwise)]);
            }
            Expr::Match(choice) => {
                self.visit_expr(&choice.expr);
                let subject = model.marks.text_of(&choice.expr);
                let walks: Vec<_> =
                    choice.arms.iter().map(|arm| |this: &mut Self| this.visit_expr(&arm.body)).collect();
                let wording = |arm: &syn::Arm| {
                    let guard = arm
                        .guard
                        .as_ref()
                        .map_or(String::new(), |(_, guard)| format!(" && {}", model.marks.text_of(guard)));
                    let pattern = if matches!(arm.pat, syn::Pat::Wild(_)) {
                        "anything else".to_owned()
                    } else {
                        model.marks.text_of(&arm.pat)
                    };
                    format!("{subject} is {pattern}{guard}")
                };
                self.branches(
                    &choice
                        .arms
                        .iter()
                        .zip(&walks)
                        .map(|(arm, walk)| (wording(arm), walk as &dyn Fn(&mut Self)))
                        .collect::<Vec<_>>(),
                );
            }
            Expr::Binary(binary) if matches!(binary.op, BinOp::And(_) | BinOp::Or(_)) => {
                self.visit_expr(&binary.left);
                let condition = self.wording(&binary.left)[usize::from(matches!(binary.op, BinOp::Or(_)))].clone();
                self.sometimes(condition, &|this| this.visit_expr(&binary.right));
            }
            Expr::Closure(closure) => {
                let (before, returned) = (self.frontier.clone(), self.returned.clone());
                self.sometimes(SOMETIMES.to_owned(), &|this| this.visit_expr(&closure.body));
                (self.frontier, self.returned) = (before, returned);
            }
            Expr::Loop(endless) => self.repeat(None, &|_| {}, &endless.body),
            Expr::While(repeated) => self.repeat(
                Some(format!("while {}", self.wording(&repeated.cond)[0])),
                &|this| this.visit_expr(&repeated.cond),
                &repeated.body,
            ),
            Expr::ForLoop(each) => {
                self.visit_expr(&each.expr);
                self.repeat(
                    Some(format!("for {} in {}", model.marks.text_of(&each.pat), model.marks.text_of(&each.expr))),
                    &|_| {},
                    &each.body,
                );
            }
            _ => {
                visit::visit_expr(self, expr);
                self.after(expr);
            }
        }
    }
}

impl Walker<'_> {
    /// What an expression does once its parts have been worked out.
    fn after(&mut self, expr: &Expr) {
        let model = self.model;
        if let (Some(number), Some((mark, operands))) = (model.marks.number_of(expr), model.marks.of(expr)) {
            return self.statement(number, mark, &operands);
        }
        match expr {
            Expr::Return(_) => join(&mut self.returned, std::mem::take(&mut self.frontier)),
            Expr::Try(_) => self.frontier.iter_mut().for_each(|(_, conditions)| conditions.push(SOMETIMES.to_owned())),
            Expr::Break(_) | Expr::Continue(_) => {
                let (exit, leaving) =
                    (usize::from(matches!(expr, Expr::Continue(_))), std::mem::take(&mut self.frontier));
                self.loops.last_mut().into_iter().for_each(|exits| join(&mut exits[exit], leaving.clone()));
            }
            Expr::Call(call) => {
                if let Some(Name::Routine(routine)) = lone_name(&call.func).and_then(|name| self.names.value(name)) {
                    self.follow(routine);
                }
            }
            _ => match lone_name(expr) {
                Some(word) if word == "stop" => self.escapes.extend(self.frontier.iter().map(|(from, _)| from)),
                Some(word) if word == "passivate" => self.pass(std::ptr::from_ref(expr).addr(), "passivate"),
                _ => {}
            },
        }
    }
}
