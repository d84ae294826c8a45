/** Statements between an acquisition and its defer. Those of `own` release the value, or hand it on. */
function between({ pick, site }, own) {
  const skipping = () =>
    pick([
      `if err = w.Step(${site()}); err != nil {\nreturn err\n}`,
      `if err := w.Step(${site()}); err != nil {\nreturn fmt.Errorf("step: %w", err)\n}`,
      `if w.Flip(${site()}) {\nreturn nil\n}`,
      `switch {\ncase w.Flip(${site()}):\nreturn w.Step(${site()})\n}`,
    ]);
  const careful = () => `if w.Flip(${site()}) {\n${pick(own)}\nreturn nil\n}`;
  return pick([[skipping], [skipping], [skipping, skipping], [careful, skipping], [skipping, careful]])
    .map((statement) => statement())
    .join("\n");
}

const lateClose = (context) => {
  const { pick, site, id, fail } = context;
  const l = `lease${id}`;
  const release = pick([`${l}.Close()`, `${l}.Close()`, `world.Shut(${l})`, `func() {\n${l}.Close()\n}()`]);
  const own = [`${l}.Close()`, `world.Shut(${l})`, `w.Adopt(${l})`, `other := ${l}\nother.Close()`];
  return {
    start: `${l}, err := w.Lease(${site()})\n${fail}\n${between(context, own)}\ndefer ${release}`,
    during: [`if err = ${l}.Use(${site()}); err != nil {\nreturn err\n}`],
  };
};

const lateCall = (context) => {
  const release = `release${context.id}`;
  const own = [`${release}()`, `w.Keep(${release})`];
  return {
    start: `${release}, err := w.Borrow(${context.site()})\n${context.fail}\n${between(context, own)}\ndefer ${release}()`,
  };
};

const lateUnlock = (context) => {
  const mu = `mu${context.id}`;
  const own = [`${mu}.Unlock()`, `unlock := ${mu}.Unlock\nunlock()`];
  return { start: `${mu} := w.Mutex()\n${mu}.Lock()\n${between(context, own)}\ndefer ${mu}.Unlock()` };
};

export default [lateClose, lateCall, lateUnlock];
