const literal = (body) => `defer func() {\n${body}\n}()`;

function bypassed({ pick, id }) {
  const deferred = pick([
    literal(`w.Decide(${id}, err != nil)`),
    literal(`if err != nil {\nw.Decide(${id}, true)\n} else {\nw.Decide(${id}, false)\n}`),
    literal(`_, bare := err.(*world.Failure)\nw.Decide(${id}, err != nil, bare)`),
    literal(`w.Report(${id}, err)`),
    `defer settle(w, ${id}, &err)`,
  ]);
  return { result: "local", start: `w.Watch(${id})\n${deferred}` };
}

const commits = (tx) => [
  "",
  `if err := ${tx}.Commit(); err != nil {\nreturn err\n}`,
  `if err = finish(${tx}); err != nil {\nreturn err\n}`,
];

function undone({ pick, site, id }) {
  const tx = `tx${id}`;
  const deferred = pick([
    literal(`if err != nil {\nw.Decide(${id}, true)\n${tx}.Destroy()\n}`),
    `defer undo(w, ${id}, ${tx}, err)`,
  ]);
  return {
    start: `${tx} := w.Begin(${site()})\nw.Watch(${id})\n${deferred}`,
    ...pick([
      { during: commits(tx) },
      { during: [`if err := ${tx}.Exec(${site()}); err != nil {\nreturn err\n}`], ends: [`return ${tx}.Commit()`] },
    ]),
  };
}

function early({ pick, id }) {
  const [n, held, f] = [`n${id}`, `held${id}`, `f${id}`];
  const [start, change] = pick([
    [`defer w.Report(${id}, err)`, ""],
    [`${n} := 1\ndefer w.Report(${id}, err, ${n})`, `${n} = 2\nw.Log(${n})`],
    [`${n} := struct{ x int }{1}\ndefer w.Report(${id}, err, ${n}.x, ${n})`, `${n}.x = 2\nw.Log(${n})`],
    [`${n} := &struct{ x int }{1}\ndefer w.Report(${id}, err, ${n}.x)`, `${n}.x = 2`],
    [`${n} := []int{1}\ndefer w.Report(${id}, err, ${n}[0])`, `${n}[0] = 2`],
    [`${n} := 1\nset${id} := func() { ${n} = 2 }\ndefer w.Report(${id}, err, ${n})`, `set${id}()`],
    [`${n} := 1\ndefer call(w, ${id}, func() int { return ${n} }, ${n}, err)`, `${n} = 2`],
    [`${n} := 1\nw.Keep(func() { w.Log(${n}) })\ndefer restore(w, ${id}, err, &${n}, ${n})`, `${n} = 2`],
    [`var ${held} []int\ndefer w.Release(${id}, ${held}, err)`, `${held} = append(${held}, w.Hold())\nw.Log(${held})`],
    [`${f} := reporter(w, ${id})\ndefer ${f}(err)`, ""],
    [`${f} := w.Guard()\ndefer ${f}.Finish(${id}, err)`, ""],
    [`${f} := w.Guard().Finish\ndefer ${f}(${id}, err)`, ""],
    [`defer func(e error) { w.Report(${id}, e) }(err)`, ""],
  ]);
  return { start: `w.Watch(${id})\n${start}\n${change}` };
}

const thrownAway = ({ site }) => ({ result: "named", start: `defer errors.Join(err, w.Step(${site()}))` });

export default [bypassed, bypassed, undone, undone, early, early, early, thrownAway];
