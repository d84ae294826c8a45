const beforeTest = ({ pick, site, id, fail }) => {
  const l = `lease${id}`;
  const release = pick([
    `defer ${l}.Close()`,
    `defer ${l}.Body.Close()`,
    `defer world.Shut(${l})`,
    `defer func() {\n${l}.Close()\n}()`,
    `defer func() {\nw.Log("done")\n${l}.Close()\n}()`,
  ]);
  const between = pick(["", "", "", `w.Log("opened")\n`]);
  return {
    start: pick([
      `${l}, err := w.${pick(["Lease", "Lease", "Partial"])}(${site()})\n${release}\n${between}${fail}`,
      `${l}, err := w.Borrow(${site()})\ndefer ${l}()\n${fail}`,
    ]),
  };
};

/** A constructor, as a function literal, whose lease the function then takes over. */
const cleared = ({ pick, site, id }) => {
  const flagged = pick([false, false, true]);
  const failed = flagged ? "!done" : "err != nil";
  const undo = pick([
    `if ${failed} {\nl.Close()\n}`,
    `if ${failed} && l != nil {\nl.Close()\n}`,
    `if ${failed} {\nworld.Shut(l)\n}`,
    `if ${failed} {\nl.Close()\nl = nil\n}`,
  ]);
  const work = () =>
    pick([
      `if err := l.Use(${site()}); err != nil {\nreturn nil, err\n}`,
      `if err := l.Use(${site()}); err != nil {\nreturn nil, err\n}`,
      `if err = w.Step(${site()}); err != nil {\nreturn nil, fmt.Errorf("step: %w", err)\n}`,
      `if err = w.Step(${site()}); err != nil {\nl.Close()\nreturn nil, err\n}`,
      `if err = w.Step(${site()}); err != nil {\nw.Adopt(l)\nreturn nil, err\n}`,
    ]);
  const lines = [
    `lease${id}, err := func() (l *world.Lease, err error) {`,
    pick([
      `l, err = w.Lease(${site()})\nif err != nil {\nreturn nil, err\n}`,
      `if l, err = w.Lease(${site()}); err != nil {\nreturn\n}`,
    ]),
    flagged ? "done := false" : "",
    `defer func() {\n${undo}\n}()`,
    `if err := l.Use(${site()}); err != nil {\nreturn nil, err\n}`,
    work(),
    flagged ? "done = true" : "",
    pick(["return l, nil", "return"]),
    "}()",
    `if err != nil {\nreturn err\n}\ndefer lease${id}.Close()`,
  ];
  return { start: lines.filter(Boolean).join("\n") };
};

const plainBeforeTest = ({ pick, site, id, fail }) => {
  const close = `resp${id}.Body.Close()`;
  const second = pick(["", "", `if err == nil {\nerr = w.Step(${site()})\n}\n`]);
  const deferred = pick([`defer ${close}`, `defer func() {\n${close}\n}()`]);
  return { start: `resp${id}, err := w.Get(${site()})\n${second}${deferred}\n${fail}` };
};

const plainCleared = ({ pick, site, id, fail }) => {
  const byHand = pick(["", "", "resp.Body.Close()\n", "w.AdoptBody(resp.Body)\n"]);
  return {
    start: `resp${id}, err := func() (resp *http.Response, err error) {
resp, err = w.Get(${site()})\nif err != nil {\nreturn nil, err\n}
defer func() {\nif err != nil${pick(["", " && resp != nil"])} {\nresp.Body.Close()\n}\n}()
if err := w.Step(${site()}); err != nil {\nreturn nil, err\n}
if err := w.Step(${site()}); err != nil {\n${byHand}return nil, err\n}
return resp, nil\n}()\n${fail}\ndefer resp${id}.Body.Close()`,
  };
};

export default [beforeTest, cleared, plainBeforeTest, plainCleared];
