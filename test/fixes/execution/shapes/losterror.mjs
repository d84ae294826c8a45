const literal = (body) => `defer func() {\n${body}\n}()`;

function overwriting({ pick, site, id }) {
  const c = `c${id}`;
  const body = pick([
    `err = ${c}.Close()`,
    `if err = ${c}.Close(); err != nil {\nw.Log("cannot close")\n}`,
    `err = ${c}.Close()\nif err != nil {\nerr = fmt.Errorf("closing: %w", err)\n}`,
    `cerr := ${c}.Close()\nif err != nil {\nerr = cerr\n}`,
    `if cerr := ${c}.Close(); err != nil {\nerr = cerr\n}`,
    `cerr := ${c}.Close()\nif err != nil {\nerr = cerr\n_ = cerr\n}`,
  ]);
  return {
    result: "named",
    start: `${c} := w.Dial(${site("deferred")})\n${literal(body)}`,
    during: body.includes("cerr") ? ["", "", `shut(${c})`] : [],
  };
}

/** A routine error that only an overwrite keeps from the caller. */
function erasing({ pick, site, id }) {
  const [tx, c] = [`tx${id}`, `c${id}`];
  const [rollback, close] = [`err = ${tx}.Rollback()`, `err = ${c}.Close()`];
  const deferred = pick([literal(`${rollback}\n${close}`), `${literal(close)}\n${literal(rollback)}`]);
  return {
    result: "named",
    start: `${tx}, ${c} := w.Begin(${site()}), w.Dial(${site("deferred")})\n${deferred}`,
    ends: [`return ${tx}.Commit()`, `return ${tx}.Commit()`],
  };
}

export default [overwriting, overwriting, erasing];
