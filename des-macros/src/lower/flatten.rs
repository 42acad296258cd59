//! From a process's body to a control-flow graph.
//!
//! Only code that suspends is taken apart. The rest stays whole inside a block, with its `return`,
//! `break` and `continue` turned into jumps. A routine that suspends is pasted in where it is called.

use super::evidence::{Evidence, LocalType, known};
use super::{Block, BlockId, Exit, Local, Machine, Origin, Point};
use crate::check::Analysis;
use crate::check::uses::{Trait, Unit};
use crate::mistakes::Mistakes;
use crate::syntax::marks::{
    Mark, Role, Verb, any_expr, bare, block_expr, is_compound_assignment, lone_name, path_expr, take,
};
use crate::syntax::{Model, hidden};
use crate::text::name_of;
use proc_macro2::{Ident, Span};
use std::collections::HashSet;
use syn::spanned::Spanned;
use syn::visit_mut::{self, VisitMut};
use syn::{BinOp, Expr, Lifetime, Pat, Stmt, parse_quote, parse_quote_spanned};

/// Routines that paste in routines multiply.
const MOST_BLOCKS: usize = 5000;

/// Somewhere that `break`, `continue` or `return` can go.
#[derive(Clone)]
pub struct Destination {
    pub label: Option<Lifetime>,
    /// Where `continue` goes. `None` for a labelled block or a routine.
    pub again: Option<BlockId>,
    pub after: BlockId,
    /// Takes the value.
    pub result: Option<Ident>,
}

pub struct Flattener<'a> {
    pub model: &'a mut Model,
    analysis: &'a Analysis,
    mistakes: &'a mut Mistakes,
    pub machine: Machine,
    current: BlockId,
    pub loops: Vec<Destination>,
    pub routine: Destination,
    /// Declared without a value. Whatever assigns to one is taken apart, so that the assignment can be seen.
    unset: HashSet<String>,
    temporaries: usize,
}

pub fn flatten(
    model: &mut Model,
    analysis: &Analysis,
    process: usize,
    leave_empty: bool,
    mistakes: &mut Mistakes,
) -> Machine {
    let (arguments, body) = (model.routines[process].arguments.clone(), model.routines[process].body.clone());
    let machine = Machine {
        process,
        arguments: Vec::new(),
        blocks: vec![Block::default(), Block::default()],
        points: Vec::new(),
        locals: Default::default(),
        order: Vec::new(),
    };
    let routine = Destination { label: None, again: None, after: 1, result: None };
    let mut this = Flattener {
        model,
        analysis,
        mistakes,
        machine,
        current: 0,
        loops: Vec::new(),
        routine,
        unset: HashSet::new(),
        temporaries: 0,
    };
    for (pattern, ty) in arguments {
        let name = this.temporary(pattern.span(), known(ty.clone()));
        this.machine.arguments.push(name.clone());
        this.bind(parse_quote!(let #pattern: #ty = #name;));
    }
    if !leave_empty {
        this.effect(block_expr(body));
    }
    this.close(Exit::Goto(1), 1);
    this.machine
}

pub fn unit() -> Expr {
    parse_quote!(())
}

impl Flattener<'_> {
    fn new_block(&mut self) -> BlockId {
        self.machine.blocks.push(Block::default());
        self.machine.blocks.len() - 1
    }

    fn close(&mut self, exit: Exit, next: BlockId) {
        self.machine.blocks[self.current].exit = exit;
        self.current = next;
    }

    fn push(&mut self, statement: Stmt) {
        self.machine.blocks[self.current].statements.push(statement);
    }

    pub fn evidence(&self) -> Evidence<'_> {
        Evidence { model: self.model, locals: &self.machine.locals }
    }

    fn temporary(&mut self, span: Span, ty: Option<LocalType>) -> Ident {
        self.temporaries += 1;
        let mut name = hidden(&format!("value_{}_", self.temporaries));
        name.set_span(name.span().located_at(span));
        self.machine.locals.insert(name.to_string(), Local { name: name.clone(), ty, origin: Origin::Intermediate });
        name
    }

    fn declare(&mut self, pattern: &Pat, whole: Option<LocalType>, origin: Origin) {
        let mut found = Vec::new();
        self.evidence().bindings(pattern, whole, &mut found);
        let origin = if matches!(pattern, Pat::Ident(_)) { origin } else { Origin::Pattern };
        self.machine.locals.extend(found.into_iter().map(|(name, ty)| (name_of(&name), Local { name, ty, origin })));
    }

    /// Adds a `let` whose value does not suspend.
    fn bind(&mut self, statement: Stmt) {
        if let Stmt::Local(syn::Local { pat, init: Some(init), .. }) = &statement {
            self.declare(pat, self.evidence().of(&init.expr), Origin::Let);
        }
        self.push(statement);
    }

    /// Gives a local a new value. It is bound afresh, which shows liveness that the old one is dead.
    fn assign(&mut self, name: &Ident, value: Expr) {
        let ty = self.evidence().of(&value);
        let Some(local) = self.machine.locals.get_mut(&name_of(name)) else { return };
        let statement = match &local.ty {
            Some(LocalType::Known(ty)) => parse_quote!(let mut #name: #ty = #value;),
            _ => parse_quote!(let mut #name = #value;),
        };
        local.ty = local.ty.take().or(ty);
        self.push(statement);
    }

    fn deliver(&mut self, result: Option<&Ident>, expr: Expr) {
        match result {
            Some(result) => {
                let value = self.value(expr);
                self.assign(result, value);
            }
            None => self.effect(expr),
        }
    }

    fn pasted_routine(&self, mark: &Mark) -> Option<usize> {
        mark.target.filter(|&routine| {
            matches!(mark.verb, Verb::Call) && self.analysis.of(Unit::Routine(routine)).has(Trait::Suspends)
        })
    }

    fn suspends(&self, expr: &Expr) -> bool {
        self.model.marks.any_in(expr, &|mark| mark.suspends() || self.pasted_routine(mark).is_some())
    }

    fn must_be_flattened(&self, expr: &Expr) -> bool {
        let sets_unset = |part: &Expr| matches!(part, Expr::Assign(to) if lone_name(&to.left).is_some_and(|name| self.unset.contains(&name_of(name))));
        self.suspends(expr)
            || matches!(expr, Expr::If(_) | Expr::Match(_) | Expr::Block(_) | Expr::Loop(_))
                && any_expr(expr, &sets_unset)
    }

    fn effect(&mut self, expr: Expr) {
        let residue = self.lower(expr, false);
        if !matches!(&residue, Expr::Tuple(empty) if empty.elems.is_empty()) {
            self.push(Stmt::Expr(residue, Some(Default::default())));
        }
    }

    fn value(&mut self, expr: Expr) -> Expr {
        self.lower(expr, true)
    }

    /// Adds the blocks for the parts of `expr` that suspend, and gives what is left of it.
    fn lower(&mut self, mut expr: Expr, is_wanted: bool) -> Expr {
        if let Expr::Assign(assignment) = &mut expr
            && let Some(name) = lone_name(&assignment.left)
                .filter(|name| !is_wanted && self.machine.locals.contains_key(&name_of(name)))
                .cloned()
        {
            self.deliver(Some(&name), take(&mut assignment.right));
            return unit();
        }
        if !self.must_be_flattened(&expr) {
            super::jumps::redirect(self, &mut expr);
            return expr;
        }
        let is_logic = matches!(&expr, Expr::Binary(binary) if matches!(binary.op, BinOp::And(_) | BinOp::Or(_)));
        match expr {
            Expr::Paren(syn::ExprParen { expr, .. }) | Expr::Group(syn::ExprGroup { expr, .. }) if !is_wanted => {
                self.lower(*expr, false)
            }
            _ if is_logic => self.lower(parse_quote!(if #expr { true } else { false }), is_wanted),
            Expr::Block(syn::ExprBlock { block, label: None, .. }) => self.block(block, is_wanted),
            Expr::Block(_) | Expr::If(_) | Expr::Match(_) | Expr::Loop(_) | Expr::While(_) | Expr::ForLoop(_) => {
                let gives_value = is_wanted
                    && !matches!(
                        expr,
                        Expr::While(_) | Expr::ForLoop(_) | Expr::If(syn::ExprIf { else_branch: None, .. })
                    );
                let (result, after) = (gives_value.then(|| self.temporary(expr.span(), None)), self.new_block());
                self.control(expr, result.as_ref(), after);
                self.close(Exit::Goto(after), after);
                result.map_or_else(unit, path_expr)
            }
            Expr::Closure(_) | Expr::Async(_) => {
                self.refuse(expr.span(), "a closure cannot suspend the process; use a loop")
            }
            _ => self.operation(expr, is_wanted),
        }
    }

    fn refuse(&mut self, span: Span, message: &str) -> Expr {
        self.mistakes.at(span, message);
        self.model.marks.mistake(span)
    }

    fn block(&mut self, block: syn::Block, is_wanted: bool) -> Expr {
        let count = block.stmts.len();
        for (position, statement) in block.stmts.into_iter().enumerate() {
            match statement {
                Stmt::Expr(tail, None) if is_wanted && position + 1 == count => return self.value(tail),
                Stmt::Expr(expr, _) => self.effect(expr),
                Stmt::Local(local) => self.local(local),
                other => self.push(other),
            }
        }
        unit()
    }

    fn local(&mut self, mut local: syn::Local) {
        let Some(init) = &mut local.init else {
            self.declare(&local.pat, None, Origin::Let);
            let mut found = Vec::new();
            self.evidence().bindings(&local.pat, None, &mut found);
            return self.unset.extend(found.iter().map(|(name, _)| name_of(name)));
        };
        *init.expr = self.value(take(&mut init.expr));
        match init.diverge.take() {
            None => self.bind(Stmt::Local(local)),
            Some((_, diverge)) => {
                let (value, then, otherwise) = (take(&mut init.expr), self.new_block(), self.new_block());
                let pattern = if let Pat::Type(typed) = local.pat { *typed.pat } else { local.pat };
                self.declare(&pattern, self.evidence().of(&value), Origin::Pattern);
                self.close(
                    Exit::Branch { condition: parse_quote!(let #pattern = (#value)), then, otherwise },
                    otherwise,
                );
                self.effect(*diverge);
                self.close(Exit::Goto(1), then);
            }
        }
    }

    /// Lowers a branch or a loop. The caller joins the last block to `after`.
    fn control(&mut self, expr: Expr, result: Option<&Ident>, after: BlockId) {
        let destination = |label: Option<syn::Label>, again| Destination {
            label: label.map(|label| label.name),
            again,
            after,
            result: result.cloned(),
        };
        match expr {
            Expr::If(branch) => {
                let (then, otherwise) = (self.new_block(), self.new_block());
                self.branch(*branch.cond, then, otherwise);
                self.deliver(result, block_expr(branch.then_branch));
                self.close(Exit::Goto(after), otherwise);
                branch.else_branch.into_iter().for_each(|(_, otherwise)| self.deliver(result, *otherwise));
            }
            Expr::Match(choice) => self.choice(choice, result, after),
            Expr::Block(block) => {
                self.loops.push(destination(block.label, None));
                self.deliver(result, block_expr(block.block));
                self.loops.pop();
            }
            Expr::Loop(endless) => {
                let head = self.loop_head(endless.loop_token.span);
                self.loop_body(endless.body, destination(endless.label, Some(head)));
            }
            Expr::While(repeated) => {
                let (head, body) = (self.loop_head(repeated.while_token.span), self.new_block());
                self.branch(*repeated.cond, body, after);
                self.loop_body(repeated.body, destination(repeated.label, Some(head)));
            }
            Expr::ForLoop(each) => {
                if let Some(head) = self.range_head(&each, after) {
                    self.loop_body(each.body, destination(each.label, Some(head)));
                }
            }
            _ => {}
        }
    }

    fn choice(&mut self, choice: syn::ExprMatch, result: Option<&Ident>, after: BlockId) {
        let value = self.value(*choice.expr);
        let (ty, from, mut arms) = (self.evidence().of(&value), self.current, Vec::new());
        for arm in choice.arms {
            self.declare(&arm.pat, ty.clone(), Origin::Pattern);
            let guard = arm.guard.map(|(_, guard)| match self.suspends(&guard) {
                true => self.refuse(guard.span(), "a `match` guard cannot suspend; test this with `if` inside the arm"),
                false => self.value(*guard),
            });
            self.current = self.new_block();
            arms.push((arm.pat, guard, self.current));
            self.deliver(result, *arm.body);
            self.close(Exit::Goto(after), from);
        }
        let unreached = self.new_block();
        self.close(Exit::Match { value, arms }, unreached);
    }

    /// Goes on in `then`.
    fn branch(&mut self, condition: Expr, then: BlockId, otherwise: BlockId) {
        match bare(&condition).clone() {
            Expr::Binary(both) if matches!(both.op, BinOp::And(_) | BinOp::Or(_)) => {
                let second = self.new_block();
                let (if_true, if_false) =
                    if matches!(both.op, BinOp::And(_)) { (second, otherwise) } else { (then, second) };
                self.branch(*both.left, if_true, if_false);
                self.current = second;
                self.branch(*both.right, then, otherwise);
            }
            Expr::Let(mut binding) => {
                *binding.expr = self.value(take(&mut binding.expr));
                self.declare(&binding.pat, self.evidence().of(&binding.expr), Origin::Pattern);
                self.close(Exit::Branch { condition: Expr::Let(binding), then, otherwise }, then);
            }
            plain => {
                let condition = self.value(plain);
                self.close(Exit::Branch { condition, then, otherwise }, then);
            }
        }
    }

    fn loop_head(&mut self, span: Span) -> BlockId {
        let (head, turns, kernel) = (self.new_block(), hidden("__turns"), hidden("__kernel"));
        self.close(Exit::Goto(head), head);
        self.push(parse_quote_spanned!(span=> __World::spin(&mut #turns, #kernel);));
        head
    }

    fn loop_body(&mut self, body: syn::Block, destination: Destination) {
        let (again, unreached) = (destination.again.unwrap_or_default(), self.new_block());
        self.loops.push(destination);
        self.effect(block_expr(body));
        self.loops.pop();
        self.close(Exit::Goto(again), unreached);
    }

    /// Sets up `for x in a..b`, whose counter must fit in a frame, and goes on in the loop's body.
    fn range_head(&mut self, each: &syn::ExprForLoop, after: BlockId) -> Option<BlockId> {
        let (mut range, mut step) = (bare(&each.expr), Ident::new("next", each.for_token.span));
        if let Expr::MethodCall(call) = range
            && call.method == "rev"
        {
            (range, step) = (bare(&call.receiver), Ident::new("next_back", call.method.span()));
        }
        let Expr::Range(syn::ExprRange { start: Some(from), limits, end, .. }) = range else {
            self.mistakes.on(&each.expr, "a `for` that suspends must go over a range; write `for i in 0..list.len()`");
            return None;
        };
        let is_literal = |bound: &Expr| matches!(bound, Expr::Lit(_));
        let bounds = || [&**from].into_iter().chain(end.as_deref());
        let ty = match self.evidence().either(bounds()) {
            Some(LocalType::Integer) if bounds().all(is_literal) => known(parse_quote!(usize)),
            Some(LocalType::Known(ty)) => known(*ty),
            _ => Some(LocalType::Integer),
        };
        let [low, high] = [(); 2].map(|()| self.temporary(range.span(), ty.clone()));
        self.deliver(Some(&low), (**from).clone());
        self.deliver(Some(&high), end.as_deref().cloned().unwrap_or_else(|| parse_quote!(__des::Integer::MOST)));
        let (more, is_closed) =
            (self.temporary(range.span(), known(parse_quote!(bool))), matches!(limits, syn::RangeLimits::Closed(_)));
        self.assign(&more, parse_quote!(true));

        let (head, body, pattern) = (self.loop_head(each.for_token.span), self.new_block(), &each.pat);
        self.declare(pattern, ty, Origin::Pattern);
        let next =
            quote::quote_spanned!(range.span()=> __des::counting::#step(&mut #low, &mut #high, #is_closed, &mut #more));
        self.close(
            Exit::Branch { condition: parse_quote!(let __des::Some(#pattern) = #next), then: body, otherwise: after },
            body,
        );
        Some(head)
    }

    /// Lowers a call, an operator or a statement: first its operands, in Rust's order, then itself.
    fn operation(&mut self, mut expr: Expr, is_wanted: bool) -> Expr {
        let mark = self.model.marks.number_of(&expr).map(|number| (number, self.model.marks[number].clone()));
        let mut parts = operands(&mut expr);
        let last = parts.iter().rposition(|(part, _)| self.suspends(part));
        if last.is_none() && mark.is_none() {
            return self.refuse(expr.span(), "the process cannot suspend here; give the statement a `let` of its own");
        }
        for (position, (part, is_place)) in parts.iter_mut().enumerate() {
            let mut lowered = self.value(take(part));
            // What Rust would have worked out before the suspension must not be left until after it.
            let is_settled =
                matches!(bare(&lowered), Expr::Lit(_) | Expr::Path(_) | Expr::Closure(_) | Expr::Reference(_));
            if last.is_some_and(|last| position < last) && !is_settled && !*is_place {
                let name = self.temporary(lowered.span(), None);
                self.assign(&name, lowered);
                lowered = path_expr(name);
            }
            **part = lowered;
        }
        let operands: Vec<Expr> = parts.into_iter().map(|(part, _)| part.clone()).collect();
        match mark {
            Some((number, mark)) if mark.suspends() => {
                self.suspension(number, &mark, operands, is_wanted && !mark.is_discarded)
            }
            Some((_, mark)) if self.pasted_routine(&mark).is_some() => self.paste(&mark, operands),
            _ => self.lower(expr, is_wanted),
        }
    }

    fn suspension(&mut self, number: usize, mark: &Mark, mut operands: Vec<Expr>, is_wanted: bool) -> Expr {
        // A condition is looked at from outside the process, where `current` would be someone else.
        for (role, operand) in mark.roles.iter().zip(&mut operands) {
            if *role == Role::Where || matches!(mark.verb, Verb::WaitUntil) {
                NameCurrent(self).visit_expr_mut(operand);
            }
        }
        let ty = self.evidence().of_mark(mark, &[]);
        let (result, next) = (is_wanted.then(|| self.temporary(mark.span, ty)), self.new_block());
        self.machine.points.push(Point {
            mark: number,
            operands,
            result: result.clone(),
            next,
            kept: Default::default(),
        });
        self.close(Exit::Suspend(self.machine.points.len() - 1), next);
        result.map_or_else(unit, path_expr)
    }

    fn paste(&mut self, call: &Mark, values: Vec<Expr>) -> Expr {
        let routine = &self.model.routines[call.target.unwrap_or_default()];
        if routine.is_broken {
            return self.model.marks.mistake(call.span);
        } else if self.machine.blocks.len() > MOST_BLOCKS {
            let span = self.model.routines[self.machine.process].name.span();
            return self.refuse(
                span,
                "this process is too large once the routines that suspend are pasted in; call them from loops",
            );
        }
        let (arguments, body, returns) = (routine.arguments.clone(), routine.body.clone(), routine.returns.clone());
        for ((pattern, ty), value) in arguments.into_iter().zip(values) {
            self.bind(parse_quote!(let #pattern: #ty = #value;));
        }
        let (result, after) = (returns.map(|ty| self.temporary(call.span, known(ty))), self.new_block());
        let outer = std::mem::replace(
            &mut self.routine,
            Destination { label: None, again: None, after, result: result.clone() },
        );
        let outer_loops = std::mem::take(&mut self.loops);
        self.deliver(result.as_ref(), block_expr(body));
        (self.routine, self.loops) = (outer, outer_loops);
        self.close(Exit::Goto(after), after);
        result.map_or_else(unit, path_expr)
    }
}

/// An expression's direct parts in the order Rust works them out, and whether each is a place and no value.
fn operands(expr: &mut Expr) -> Vec<(&mut Expr, bool)> {
    let is_place = |expr: &Expr| !matches!(bare(expr), Expr::MethodCall(_) | Expr::Binary(_));
    let (first, rest): (Option<(&mut Expr, bool)>, Vec<&mut Expr>) = match expr {
        Expr::Call(syn::ExprCall { args: list, .. })
        | Expr::Tuple(syn::ExprTuple { elems: list, .. })
        | Expr::Array(syn::ExprArray { elems: list, .. }) => (None, list.iter_mut().collect()),
        Expr::MethodCall(call) => {
            let is_place = is_place(&call.receiver);
            (Some((&mut *call.receiver, is_place)), call.args.iter_mut().collect())
        }
        Expr::Struct(record) => {
            (None, record.fields.iter_mut().map(|field| &mut field.expr).chain(record.rest.as_deref_mut()).collect())
        }
        Expr::Binary(binary) => {
            (Some((&mut *binary.left, is_compound_assignment(&binary.op))), vec![&mut *binary.right])
        }
        Expr::Assign(syn::ExprAssign { left: place, right: value, .. })
        | Expr::Index(syn::ExprIndex { expr: place, index: value, .. }) => {
            (Some((&mut **place, true)), vec![&mut **value])
        }
        Expr::Range(range) => (None, range.start.as_deref_mut().into_iter().chain(range.end.as_deref_mut()).collect()),
        Expr::Return(syn::ExprReturn { expr: value, .. }) | Expr::Break(syn::ExprBreak { expr: value, .. }) => {
            (None, value.as_deref_mut().into_iter().collect())
        }
        Expr::Unary(syn::ExprUnary { expr, .. })
        | Expr::Paren(syn::ExprParen { expr, .. })
        | Expr::Group(syn::ExprGroup { expr, .. })
        | Expr::Cast(syn::ExprCast { expr, .. })
        | Expr::Try(syn::ExprTry { expr, .. })
        | Expr::Reference(syn::ExprReference { expr, .. })
        | Expr::Field(syn::ExprField { base: expr, .. }) => (None, vec![&mut **expr]),
        _ => (None, Vec::new()),
    };
    first.into_iter().chain(rest.into_iter().map(|value| (value, false))).collect()
}

struct NameCurrent<'f, 'a>(&'f mut Flattener<'a>);

impl VisitMut for NameCurrent<'_, '_> {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        if let Some((&Mark { verb: Verb::Current, span, .. }, _)) = self.0.model.marks.of(expr) {
            let name = self.0.temporary(span, None);
            self.0.assign(&name, std::mem::replace(expr, path_expr(name.clone())));
        }
        visit_mut::visit_expr_mut(self, expr);
    }
}
