//! Calculi that look like a real language: `conf(H, G[T])` with a store, values, guarded frames,
//! handlers and control. Few programs get stuck, so that runs are long.
//!
//! `E` has no handler and no prompt, `F` adds handlers, `G` adds prompts, and `D` crosses binders.

use super::draft::Draft;
use super::{Dice, Style, definitions, reading, rules};
use crate::calculus::{Calculus, Context, Form, Judgment, Kind, Pat, Role, Rule};
use crate::source::CONTEXTS;
use fastrand::Rng;

/// Each line is an operation, a function with its result, a frame after its context, or else a rule
/// or a clause. One with `?` is mostly left out, and `|` stands between alternatives.
const CORE: &str = "
    op unit
    op num(N)
    op abs(T.T)
    op app(T, T)
    op seq(T, T)
    op times(N, T)
    value(unit)
    value(num(N))
    value(abs(x. T))
    ready(num(0))
    ready(T) --- ready(seq(T, U))
    ?ready(U) --- ready(app(T, U))
    ?not callable(T) --- ready(seq(unit, T))
    E: app(E, _) | E: app(E, _) | E: value(V) --- app(E, V)
    E: value(V) --- app(V, E) | E: value(V) --- app(V, E) | E: app(_, E)
    E: seq(E, _)
    ?E: ready(T) --- seq(T, E) | E: not value(T) --- seq(T, E) | E: seq(seq(_, E), _) | E: seq(E, unit)
    ?E: T != unit --- app(seq(T, _), E) | E: app(E, num(_)) | E: times(1, E)
    value(V) --- app(abs(x. T), V) ~> T{x := V} | app(abs(x. T), U) ~> T{x := U}
    value(V); value(W); not callable(V) --- app(V, W) ~> W
    callable(abs(x. T))
    value(V) --- seq(V, T) ~> T
    times(0, T) ~> T
    N after M --- times(N, T) ~> seq(T, times(M, T)) | N after M --- times(N, T) ~> app(T, times(M, T))
    ?seq(seq(T, U), W) ~> seq(T, seq(U, W))
    ?seq(app(abs(x. T), num(N)), U) ~> U | value(V) --- app(seq(V, T), V) ~> T
    ?ready(T) --- app(T, U) ~> U | not value(T); ready(T) --- seq(T, U) ~> U
    ?num(2) ~> num(0) | num(1) ~> unit
    ?value(V) --- conf(H, G[seq(app(V, num(N)), T)]) ~> conf([N => V, ..H], G[T])
    ?conf(H, G[seq(E[num(1)], T)]) ~> conf(H, G[E[T]]) | conf(H, E[times(2, T)]) ~> conf(H, E[E[T]])
";

const FEATURES: &[&str] = &[
    "op loc(N)
    op ref(T)
    op get(T)
    op set(T, T)
    value(loc(L))
    place(loc(L))
    E: ref(E)
    E: get(E)
    E: set(E, _)
    E: value(V) --- set(V, E)
    value(V); L notin H --- conf(H, G[ref(V)]) ~> conf([L => V, ..H], G[loc(L)])
    conf([L => V, ..H], G[get(loc(L))]) ~> conf([L => V, ..H], G[V])
    L notin H --- conf(H, G[get(loc(L))]) ~> conf(H, G[ref(num(L))])
    value(V) --- conf(H, G[set(loc(L), V)]) ~> conf([L => V, ..H], G[V])
    value(V); not place(V) --- get(V) ~> V
    value(V); not place(V) --- set(V, T) ~> ref(T)
    ?conf([L => unit, ..H], T) ~> conf(H, T) | conf([L => V, M => V, ..H], G[num(L)]) ~> conf(H, G[V])
    ?value(V) --- conf([(L => W)...], V) ~> conf([], seq(V, unit)) | T ~> U --- conf([L => T, ..H], W) ~> conf([L => U, ..H], W)",
    "op tuple([T])
    op proj(T, N)
    op each(T, T)
    value(V)... --- value(tuple([V...]))
    wide(tuple([T...]))
    ?ready(T) --- ready(tuple([_..., T, _...]))
    E: value(V)... --- tuple([V..., E, _...]) | E: value(V)... --- tuple([V..., E, _...]) | E: tuple([_..., E, _...]) | E: value(V)... --- tuple([_..., E, V...])
    E: proj(E, _)
    E: each(_, E)
    I = #T; value(tuple([T..., V, U...])) --- proj(tuple([T..., V, U...]), I) ~> V | value(V) --- proj(tuple([T..., V, U...]), #T) ~> V
    value(V) --- proj(V, I) ~> V
    value(V)... --- each(T, tuple([V...])) ~> tuple([app(T, V)...])
    value(V); not wide(V) --- each(T, V) ~> each(T, tuple([V, V]))
    ?tuple([T..., tuple([U...]), W...]) ~> tuple([T..., U..., W...]) | tuple([T..., V, V, U...]) ~> tuple([T..., V, U...])",
    "op fun([T].T)
    op call(T, [T])
    op letrec([T].[T], [T].T)
    value(fun([x...]. T))
    E: call(E, _)
    E: value(V); value(W)... --- call(V, [W..., E, _...])
    value(V)... --- call(fun([x...]. T), [V...]) ~> T{x... := V...}
    value(V); value(W)... --- call(V, [W...]) ~> V
    letrec([x...]. [T...], [x...]. U) ~> U{x... := letrec([x...]. [T...], [x...]. T)...} | letrec([x...]. [T...], [x...]. U) ~> call(fun([x...]. U), [abs(y. letrec([x...]. [T...], [x...]. T))...])
    letrec([x...]. [T...], [y...]. U) ~> fun([y...]. U)",
    "op raise(T)
    op try(T, T.T)
    E: raise(E)
    F: try(F, x. _)
    value(V) --- try(E[raise(V)], x. T) ~> T{x := V} | value(V) --- conf(H, G[try(E[raise(V)], x. T)]) ~> conf(H, G[T{x := V}]) | value(V) --- try(E[raise(V)], x. T) ~> seq(T{x := V}, E[V])
    value(V) --- try(V, x. T) ~> V
    value(V) --- conf(H, E[raise(V)]) ~> conf(H, E[V]) | value(V) --- conf(H, G[raise(V)]) ~> conf(H, G[V])",
    "op callcc(T.T)
    op abort(T)
    conf(H, G[callcc(x. T)]) ~> conf(H, G[T{x := abs(y. abort(G[y]))}])
    conf(H, G[abort(T)]) ~> conf(H, T) | conf(H, E[abort(T)]) ~> conf([], T) | value(V) --- conf(H, G[abort(V)]) ~> conf(H, V)
    abort(T) ~> T",
    "op reset(T)
    op shift(T.T)
    G: reset(G)
    value(V) --- reset(V) ~> V
    reset(F[shift(x. T)]) ~> reset(T{x := abs(y. reset(F[y]))}) | reset(E[shift(x. T)]) ~> T{x := abs(y. E[y])}
    conf(H, F[shift(x. T)]) ~> conf(H, T{x := abs(y. F[y])})",
    "op if(T, T, T)
    op same(T, T)
    op count(T)
    function weight(T, N)
    function simple(T, T)
    function flip([T], [T])
    op bag([T])
    value(bag([T...]))
    E: if(E, _, _)
    E: same(E, _)
    E: value(V) --- same(V, E)
    ?E: count(E) | E: 1 = weight(T) --- if(T, E, _) | E: same(T, E)
    value(V); V != unit --- if(V, T, U) ~> T
    if(unit, T, U) ~> U
    value(V) --- same(V, V) ~> num(1) | same(T, T) ~> T
    value(V); value(W); V != W --- same(V, W) ~> unit
    count(T) ~> num(weight(T)) | count(T) ~> simple(T) | N = weight(T) --- count(T) ~> times(N, simple(T))
    ?app(bag([T, U...]), W) ~> seq(T, app(bag(flip([U...])), W))
    weight(num(N)) = N
    N = weight(T) --- weight(seq(T, U)) = +N
    ?weight(abs(x. T)) = weight(T{x := unit})
    value(V) --- weight(V) = 1 | not value(T) --- weight(T) = 2
    weight(_) = 0
    simple(seq(T, U)) = seq(simple(U), simple(T))
    ?simple(abs(x. T)) = abs(x. simple(T))
    simple(bag([T...])) = bag([simple(T)...])
    simple(T) = T
    flip([]) = []
    [U...] = flip([W...]) --- flip([T, W...]) = [U..., T]",
    "op box(T)
    op open(T)
    value(V) --- value(box(V)) | value(box(T)) | ready(T) --- value(box(T)) | not ready(T) --- value(box(T))
    ?value(box(app(T, U))) | value(open(box(seq(T, U)))) | value(V) --- value(box(box(V)))
    E: box(E)
    E: open(E)
    open(box(T)) ~> T | value(V) --- open(box(V)) ~> V
    value(V) --- open(V) ~> V
    value(V); not value(box(V)) --- box(V) ~> V",
    "op record([N => T])
    op field(T, N)
    value(V)... --- value(record([(L => V)...]))
    E: record([L => E, ..H]) | E: value(V)... --- record([(L => V)..., M => E, (N => T)...])
    E: field(E, _)
    value(V) --- field(record([L => V, ..H]), L) ~> V
    value(V) --- field(V, L) ~> record([L => V])",
    "op need(T, T.T)
    D: app(D, _)
    D: seq(D, _)
    D: need(_, x. D)
    D: need(D, x. D2[x])
    value(V) --- need(V, x. D[x]) ~> need(V, x. D[V])
    value(V) --- need(T, x. V) ~> V{x := T} | need(T, x. U) ~> U{x := T}",
];

pub fn calculus(rng: &mut Rng) -> Calculus {
    let (term, how_many) = (Kind::Sort(0), rng.pick(&[20, 35, 50]));
    let features = Vec::from_iter(FEATURES.iter().filter(|_| rng.chance(how_many)));
    let lines = [&CORE].into_iter().chain(features).flat_map(|text| text.trim().lines());
    let lines: Vec<_> = lines.filter_map(|line| choose(rng, line.trim())).collect();

    let mut calculus = Calculus { sorts: 2, ..Calculus::default() };
    calculus.judgments = super::steps(2);
    for name in ["value", "ready", "callable", "place", "wide"] {
        calculus.judgments.push(Judgment {
            name: name.to_owned(),
            inputs: vec![term],
            outputs: Vec::new(),
        });
    }
    let context = |parent| Context { sort: 0, hole: 0, parent, frames: Vec::new() };
    calculus.contexts = [None, Some(0), Some(1), None].map(context).into();
    let declared =
        |word: &'static str| lines.iter().filter_map(move |line| line.strip_prefix(word));
    calculus.ops.extend(declared("op ").map(|text| reading::operation(text, 0)));
    calculus.ops.push(reading::operation("conf([N => T], T)", 1));
    for op in declared("function ").map(|text| reading::operation(text, 0)) {
        let (inputs, outputs) = (vec![op.args[0].1], vec![op.args[1].1]);
        calculus.functions.push((Judgment { name: op.name, inputs, outputs }, Vec::new()));
    }
    for line in
        lines.iter().filter(|line| !line.starts_with("op ") && !line.starts_with("function "))
    {
        let (context, text) = line.split_once(": ").unwrap_or(("", line));
        let figure = reading::figure(&calculus, rng, text);
        match CONTEXTS.iter().position(|name| *name == context) {
            Some(context) => calculus.contexts[context].frames.push(figure),
            None if text.rsplit("---").next().is_some_and(|it| it.contains(" = ")) => {
                calculus.functions[figure.conclusion.judgment].1.push(figure);
            }
            None => calculus.rules.push(figure),
        }
    }
    calculus.contexts.pop_if(|context| context.frames.is_empty());
    vary(&mut calculus, rng);
    name(&mut calculus);
    drive(&mut calculus, rng);
    calculus
}

fn choose(rng: &mut Rng, line: &'static str) -> Option<&'static str> {
    let line = line.strip_prefix('?').map_or(Some(line), |line| rng.chance(22).then_some(line))?;
    rng.choice(Vec::from_iter(line.split(" | ")))
}

/// Adds rules and frames that no one would write, and changes the order.
fn vary(calculus: &mut Calculus, rng: &mut Rng) {
    for _ in 0..rng.pick(&[0, 0, 0, 1, 2]) {
        let rule = rules::contraction(Draft::rich(calculus, rng), Style::Structures);
        let (is_deep, at) = (
            |it: &Rule| {
                it.conclusion.inputs[0]
                    .parts()
                    .iter()
                    .filter(|part| matches!(part, Pat::Op(..)))
                    .count()
                    > 1
            },
            rng.usize(..=calculus.rules.len()),
        );
        rule.filter(is_deep).into_iter().for_each(|rule| calculus.rules.insert(at, rule));
    }
    if let Some(frame) =
        definitions::frame(Draft::rich(calculus, rng), 0).filter(|_| rng.chance(40))
        && frame.metas.iter().all(|meta| meta.role != Role::Hole(0) || meta.sees.is_empty())
    {
        calculus.contexts[0].frames.push(frame);
    }
    if rng.chance(30) {
        rng.shuffle(&mut calculus.contexts[0].frames);
    }
    if rng.chance(25) {
        rng.shuffle(&mut calculus.rules);
    }
}

fn name(calculus: &mut Calculus) {
    let clauses = calculus.functions.iter_mut().flat_map(|(_, clauses)| clauses);
    let frames = calculus.contexts.iter_mut().flat_map(|context| &mut context.frames);
    for (number, figure) in calculus.rules.iter_mut().chain(clauses).chain(frames).enumerate() {
        figure.name = format!("r{number}");
    }
}

/// Adds what takes the steps of a term to its configuration.
fn drive(calculus: &mut Calculus, rng: &mut Rng) {
    let conf = calculus.ops.len() - 1;
    let mut pure = reading::figure(calculus, rng, "T ~> U --- conf(H, G[T]) ~> conf(H, G[U])");
    pure.name = "pure".to_owned();
    let mut drivers = match rng.u8(..10) {
        0..5 => vec![vec![pure]],
        5..8 => {
            let entering = rules::declared_congruence(Draft::new(calculus, rng), conf, 1);
            vec![definitions::lifted(calculus, rng, 2), Vec::from_iter(entering)]
        }
        8 => vec![definitions::lifted(calculus, rng, 0), vec![pure]],
        _ => {
            calculus.rules.iter_mut().for_each(|rule| in_configuration(rule, conf));
            Vec::new()
        }
    };
    if calculus.contexts.len() == CONTEXTS.len() {
        drivers.push(definitions::lifted(calculus, rng, 3));
    }
    for driver in drivers {
        let plain = calculus.rules.iter().enumerate().filter(|(_, rule)| rule.sugar.is_none());
        let any = rng.choice(Vec::from_iter(plain.map(|(at, _)| at))).unwrap_or(0);
        let at = rng.pick(&[0, any, calculus.rules.len()]);
        calculus.rules.splice(at..at, driver);
    }
}

/// Turns a step `T ~> U` of terms into `conf(H, G[T]) ~> conf(H, G[U])`.
fn in_configuration(rule: &mut Rule, conf: usize) {
    if rule.conclusion.judgment != 0 {
        return;
    }
    let (store, context) = (rule.metas.len(), rule.metas.len() + 1);
    let meta = |(kind, role)| crate::calculus::Meta { kind, sees: Vec::new(), depth: 0, role };
    rule.metas
        .extend([(Kind::Sort(0).map(), Role::Named), (Kind::Sort(0), Role::Context(2))].map(meta));
    let claim = &mut rule.conclusion;
    for side in claim.inputs.iter_mut().chain(&mut claim.outputs) {
        let plugged = Pat::Form(Form::Plug, vec![Pat::meta(context), side.clone()]);
        *side = Pat::op(conf, [Pat::meta(store), plugged]);
    }
    claim.judgment = 1;
}
