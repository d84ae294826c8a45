const closedElsewhere = (v) => [
  `${v}.Close()`,
  `shut(${v})`,
  `shut(same(${v}))`,
  `{\nvar other io.Closer = ${v}\nother.Close()\n}`,
  `holder{${v}}.end()`,
  `{\nend := ${v}.Close\nend()\n}`,
  `for _, c := range []io.Closer{${v}} {\nc.Close()\n}`,
  `func() { ${v}.Close() }()`,
];

const deferred = (pick, call) =>
  pick([`defer ${call}`, `defer ${call}`, `defer func() { ${call} }()`, `defer func() {\nw.Log("end")\n${call}\n}()`]);

function file({ pick, site, id, fail }) {
  const [f, at] = [`f${id}`, site()];
  const close = deferred(pick, `${f}.Close()`);
  const write = `${f}.WriteString("text")`;
  return {
    start: pick([
      `${f}, err := os.Create(w.Name(${at}))\n${fail}\n${close}\n${write}`,
      `${f}, err := os.Create(w.Name(${at}))\n${fail}\n${close}\n${write}`,
      `${f}, err := os.Create(w.Name(${at}))\n${close}\n${fail}\n${write}`,
      `${f}, _ := os.Create(w.Name(${at}))\n${close}\n${write}`,
      `${f}, err := createOrNot(w, ${at})\n${fail}\n${close}\n${write}`,
      `var ${f} *os.File\nif w.Flip(${at}) {\n${f}, err = os.Create(w.Path(${at}))\n${fail}\n}\n${close}\n${write}`,
    ]),
    during: ["", "", "", `world.Send(${f})`, `world.Drain(${f})`, `${f}.Close()\n${f} = nil`, ...closedElsewhere(f)],
  };
}

function writer({ pick, site, id }) {
  const [z, sink] = [`z${id}`, `w.Sink(${site("deferred")})`];
  const [open, end, write] = pick([
    [`bufio.NewWriter(${sink})`, "Flush", `${z}.WriteString("text")`],
    [
      `bufio.NewWriterSize(${sink}, 16)`,
      "Flush",
      `if _, err := ${z}.Write(make([]byte, 40)); err != nil {\nreturn err\n}`,
    ],
    [`zip.NewWriter(${sink})`, "Close", `${z}.Create("entry")`],
    [`base64.NewEncoder(base64.StdEncoding, ${sink})`, "Close", `${z}.Write([]byte("t"))`],
    [
      `tar.NewWriter(${sink})`,
      "Close",
      `if err := ${z}.WriteHeader(&tar.Header{Name: "a", Size: 1}); err != nil {\nreturn err\n}\n` +
        `if err := w.Step(${site()}); err != nil {\nreturn err\n}\n${z}.Write([]byte("t"))`,
    ],
  ]);
  // What is closed elsewhere loses its error there, so only a sink that cannot fail shows what the fix does.
  const isClosedTwice = open.startsWith("zip") && pick([true, false]);
  return {
    start: `${z} := ${isClosedTwice ? open.replace(sink, "io.MultiWriter()") : open}\n${deferred(pick, `${z}.${end}()`)}\n${write}`,
    during: isClosedTwice ? closedElsewhere(z) : [],
  };
}

function layers({ pick, site, id }) {
  const [p, z] = [`p${id}`, `z${id}`];
  const open = `${p} := w.Pipe(${site("deferred")})\n${z} := bufio.NewWriter(${p})`;
  const [below, above] = [`defer ${p}.Close()`, `defer ${z}.Flush()`];
  return {
    start: `${open}\n${pick([`${below}\n${above}`, `${above}\n${below}`, above])}\n${z}.WriteString("text")`,
    ends: [`return ${p}.Close()`],
  };
}

/** Writers whose release fails though all went well. */
function forNoCause({ pick, site, id }) {
  const [z, at] = [`z${id}`, site("deferred")];
  const pager = `${z} := bufio.NewWriterSize(w.Pager(${at}), 16)\ndefer ${z}.Flush()`;
  const write = `_, err := ${z}.Write(make([]byte, 40))`;
  return {
    start: pick([
      `${pager}\nif ${write}; err != nil {\nreturn ${pick(["nil", "ignore(err)"])}\n}`,
      `${pager}\nif err := emit(${z}); err != nil {\nreturn err\n}`,
      `reply${id}, empty${id} := w.Reply(${at})\n${z} := zip.NewWriter(reply${id})\ndefer ${z}.Close()
if w.Flip(${site()}) {\nempty${id}()\nreturn nil\n}\n${z}.Create("entry")`,
    ]),
  };
}

/** A function literal that gives its caller something to release. */
function handsOut({ site, id }) {
  const z = `z${id}`;
  return {
    start: `if leave, err := func() (func(), error) {
${z} := bufio.NewWriter(w.Sink(${site("deferred")}))\ndefer ${z}.Flush()\n${z}.WriteString("text")\nreturn w.Borrow(${site()})
}(); err == nil {\nleave()\n} else {\nreturn err\n}`,
  };
}

export default [file, file, file, writer, writer, writer, layers, forNoCause, handsOut];
