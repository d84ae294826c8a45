/** Statements between an acquisition and its defer. Those of `own` release the value, or hand it on. */
function between({ pick, site }, own) {
  const skipping = () =>
    pick([
      `if err = w.Step(${site()}); err != nil {\nreturn err\n}`,
      `if err := w.Step(${site()}); err != nil {\nreturn fmt.Errorf("step: %w", err)\n}`,
      `if w.Flip(${site()}) {\nreturn nil\n}`,
      `if w.Flip(${site()}) {\nreturn w.Refuse(${site()})\n}`,
      `switch {\ncase w.Flip(${site()}):\nreturn w.Step(${site()})\n}`,
    ]);
  const careful = () => `if w.Flip(${site()}) {\n${pick(own)}\nreturn ${pick(["nil", `w.Refuse(${site()})`])}\n}`;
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
  const own = [`${mu}.Unlock()`, `unlock := ${mu}.Unlock\nunlock()`, `${mu}.Later()`];
  return { start: `${mu} := w.Mutex()\n${mu}.Lock()\n${between(context, own)}\ndefer ${mu}.Unlock()` };
};

const lateCommit = (context) => {
  const batch = `batch${context.id}`;
  return { start: `${batch} := w.Batch()\n${between(context, [`${batch}.Rollback()`])}\ndefer ${batch}.Commit()` };
};

const publishing = (context) => {
  const upload = `upload${context.id}`;
  const close = `if err := ${upload}.Close(); err != nil {\nreturn err\n}`;
  return { start: `${upload} := w.Upload(${context.site()})\n${between(context, ['w.Log("no upload")'])}\n${close}` };
};

const plainBody = (context) => {
  const { pick, site, id, fail } = context;
  const [resp, close] = [`resp${id}`, `resp${id}.Body.Close()`];
  const get = `${resp}, err := w.Get(${site()})`;
  const head = pick([
    `${get}\n${fail}`,
    `${get}\n${fail}`,
    `${get}\n${fail}\nif w.Flip(${site()}) {\nreturn w.Why(${site()}, ${resp})\n}`,
    `${get}\nif err != nil || w.Flip(${site()}) {\nreturn w.Refuse(${site()})\n}`,
  ]);
  const own = [close, `shut(${resp}.Body)`, `w.AdoptBody(${resp}.Body)`];
  return {
    start: `${head}\n${between(context, own)}\n${pick([close, `defer ${close}`, `defer func() { ${close} }()`])}`,
  };
};

const plainTransaction = (context) => {
  const { pick, site, id, fail } = context;
  const tx = `sql${id}`;
  const commit = `if err := ${tx}.Commit(); err != nil {\nreturn err\n}`;
  const steps = between(context, [`${tx}.Rollback()`, `${tx}.Commit()`]);
  const rest = pick([
    `${steps}\ndefer ${tx}.Rollback()\n${commit}`,
    `${steps}\n${commit}`,
    `defer func() {\nif err != nil {\n${tx}.Rollback()\n}\n}()\n${steps}\n${commit}`,
  ]);
  return { start: `${tx}, err := w.BeginSQL(${site()})\n${fail}\n${rest}` };
};

const plainLock = (context) => {
  const { pick, site, id } = context;
  const mu = `real${id}`;
  const isDeferred = pick([true, false]);
  return {
    start: `${mu} := w.SyncMutex()\n${mu}.Lock()\n${between(context, [`${mu}.Unlock()`])}\n${isDeferred ? "defer " : ""}${mu}.Unlock()`,
    ends: isDeferred ? [] : [`return w.Locking(${site()}, ${mu}.TryLock, ${mu}.Unlock)`],
  };
};

export default [
  lateClose,
  lateCall,
  lateUnlock,
  lateCommit,
  publishing,
  plainBody,
  plainBody,
  plainTransaction,
  plainLock,
];
