import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { makeFolder } from "./project.mjs";

/**
 * A -toolexec that waits before each run of the vettool, so that a run is surely caught with a grandchild at work.
 * `started` resolves to the id of the process that waits.
 */
export function stallingTool(seconds) {
  const folder = makeFolder();
  const [script, pidFile] = [path.join(folder, "stall.sh"), path.join(folder, "pid")];
  const stall = `sleep ${seconds} & echo $! > ${pidFile}.$$; mv ${pidFile}.$$ ${pidFile}; wait`;
  fs.writeFileSync(script, `#!/bin/sh\ncase "$*" in *.cfg) ${stall};; esac\nexec "$@"\n`, { mode: 0o755 });
  const started = async () => {
    for (let tries = 0; !fs.existsSync(pidFile); tries++) {
      assert.ok(tries < 3000, "the tool never started");
      await sleep(20);
    }
    return fs.readFileSync(pidFile, "utf8").trim();
  };
  return { env: { GOFLAGS: `-toolexec=${script}`, TMPDIR: makeFolder() }, started };
}
