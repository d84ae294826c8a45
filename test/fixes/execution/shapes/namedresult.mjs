const literal = (body) => `defer func() {\n${body}\n}()`;

function wrapping({ pick }) {
  const correct = pick([
    "defer wrap(&err)",
    "defer track(&err)()",
    literal('if err != nil {\nerr = fmt.Errorf("wrapped: %w", err)\n}'),
  ]);
  return {
    result: "local",
    wraps: true,
    start: pick([
      correct,
      correct,
      correct,
      "defer wrapAlways(&err)",
      "defer flatten(&err)",
      literal('err = fmt.Errorf("wrapped: %w", err)'),
      literal("err = ignore(err)"),
      literal('if err != nil {\nerr = errors.New("something went wrong")\n}'),
    ]),
  };
}

/** Ways to store the error of a call in `err`. */
const stores = (call) => [
  `if cerr := ${call}; err == nil {\nerr = cerr\n}`,
  `if cerr := ${call}; cerr != nil && err == nil {\nerr = cerr\n}`,
  `if cerr := ${call}; cerr != nil {\nerr = errors.Join(err, cerr)\n}`,
  `err = errors.Join(err, ${call})`,
  `err = ${call}`,
  `if err = ${call}; err != nil {\nerr = fmt.Errorf("closing: %w", err)\n}`,
  `if err := ${call}; err != nil {\nerr = fmt.Errorf("closing: %w", err)\n}`,
];

function closing({ pick, site, id, helpers }) {
  const [c, at] = [`c${id}`, site("deferred")];
  const call = pick([`${c}.Close()`, `${c}.Close()`, `${c}.Close()`, `stop(${c})`]);
  const helper = [`defer closeInto(${c}, &err)`, `defer joinClose(&err, ${c})`, `defer overwrite(&err, ${c})`];
  const deferred = pick([...stores(call).map(literal), literal(`err = ${c}.Stop()`), ...(helpers ? helper : [])]);
  return {
    result: "local",
    wraps: /err = errors.Join\(err, \w+[.(]|joinClose/.test(deferred),
    start: `${c} := ${pick([`w.Dial(${at})`, `w.Dial(${at})`, `dial(w, ${at})`])}\n${deferred}`,
    ...pick([
      { during: ["", `world.Drain(${c})`, `world.Send(${c})`, `shut(${c})`, `holder{${c}}.end()`] },
      { ends: [`return ${c}.Close()`] },
    ]),
  };
}

function echoing({ pick, site, id }) {
  const z = `z${id}`;
  const store = pick(stores(`${z}.Close()`));
  return {
    result: "local",
    wraps: store.startsWith("err = errors.Join"),
    start: `${z} := tar.NewWriter(io.MultiWriter())\n${literal(store)}\n${z}.WriteHeader(&tar.Header{Name: "a", Size: 1})
if err = w.Step(${site()}); err != nil {\nreturn err\n}\n${z}.Write([]byte("t"))`,
  };
}

function undoing({ pick, site, id }) {
  const tx = `tx${id}`;
  const store = pick(stores(pick([`${tx}.Rollback()`, `rollback(${tx})`])));
  return {
    result: "local",
    wraps: store.startsWith("err = errors.Join"),
    start: `${tx} := w.Begin(${site()})\n${literal(store)}`,
    ends: [`return ${tx}.Commit()`, `return finish(${tx})`, `return ${tx}.Commit()`],
  };
}

function removing({ pick, site, id, fail }) {
  const [path, at] = [`path${id}`, site()];
  const store = pick(stores(`os.Remove(${path})`));
  return {
    result: "local",
    wraps: store.startsWith("err = errors.Join"),
    start: `${path} := w.Path(${at})\nerr = os.WriteFile(${path}, nil, 0o600)\n${fail}\n${literal(store)}`,
    ends: [`return os.Rename(${path}, w.Path(0))`, `return publish(${path}, w.Path(0))`],
  };
}

function committing({ site, id }) {
  const tx = `tx${id}`;
  const decide = `w.Decide(${id}, err != nil)\nif err != nil {\n${tx}.Rollback()\nreturn\n}\nerr = ${tx}.Commit()`;
  return { result: "local", start: `${tx} := w.Begin(${site("deferred")})\n${literal(decide)}` };
}

const recovering = () => ({
  result: "local",
  start: literal('if p := recover(); p != nil {\nw.Debug(p)\nerr = errors.Join(err, fmt.Errorf("panic: %v", p))\n}'),
});

/** The function's own cancel runs first. */
const cancelled = ({ id }) => ({
  result: "local",
  start: `ctx${id}, cancel${id} := context.WithCancel(w.Context)
${literal(`if err == nil {\nerr = ctx${id}.Err()\n}`)}\ndefer cancel${id}()`,
});

export default [
  cancelled,
  wrapping,
  wrapping,
  closing,
  closing,
  closing,
  echoing,
  undoing,
  removing,
  committing,
  recovering,
];
