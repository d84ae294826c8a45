// A real VS Code with the extension: code-server, in a headless Chromium.
import { once } from "node:events";
import net from "node:net";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { execa } from "execa";
import { chromium } from "playwright-core";
import { onExit } from "signal-exit";
import { findProgram } from "../../ts/toolchain/find-program.ts";
import { makeFolder } from "../support/project.mjs";

const SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "chat.disableAIFeatures": true,
  "editor.minimap.enabled": false,
  "files.autoSave": "off",
  "git.enabled": false,
  "security.workspace.trust.startupPrompt": "never",
};

/** Starts it with folders of its own. `stop` must follow, since it lets any local user in. */
export async function startCodeServer(vsix, { settings, env, trustsAll = true }) {
  const home = makeFolder({ "data/User/settings.json": JSON.stringify({ ...SETTINGS, ...settings }) });
  const folders = ["--user-data-dir", path.join(home, "data"), "--extensions-dir", path.join(home, "extensions")];
  const own = { XDG_CONFIG_HOME: home, XDG_DATA_HOME: home, EXTENSIONS_GALLERY: "{}", NODE_OPTIONS: undefined };
  const program = findProgram("code-server");
  await execa(program, [...folders, "--install-extension", vsix], { env: own });

  const host = `127.0.0.1:${await freePort()}`;
  const flags = ["--auth", "none", "--disable-telemetry", "--disable-update-check", "--disable-proxy"];
  if (trustsAll) flags.push("--disable-workspace-trust");
  const browser = await chromium.launch({ executablePath: findProgram("chromium"), args: ["--disable-quic"] });
  const options = { env: { ...own, ...env }, detached: true, reject: false, all: true };
  const server = execa(program, [...folders, ...flags, "--bind-addr", host], options);
  const end = () => server.exitCode === null && server.signalCode === null && process.kill(-server.pid, "SIGKILL");
  onExit(() => void end());
  while (!(await fetch(`http://${host}/healthz`).catch(() => undefined))) {
    if (server.exitCode !== null) {
      await browser.close();
      throw new Error(`code-server has ended: ${(await server).all}`);
    }
    await sleep(200);
  }

  return {
    /** Opens a window on `dir` that shows `file`, until the test ends. */
    async open(t, dir, file) {
      const context = await browser.newContext({ viewport: { width: 1000, height: 480 } });
      t.after(() => context.close());
      context.setDefaultTimeout(90_000);
      await context.route(
        (url) => url.host !== host,
        (route) => route.abort(),
      );
      const page = await context.newPage();
      const payload = JSON.stringify([["openFile", `vscode-remote://${host}${path.join(dir, file)}`]]);
      await page.goto(`http://${host}/?${new URLSearchParams({ folder: dir, payload })}`);
      await page.locator(".view-line", { hasText: "package" }).waitFor();
      return page;
    },
    async stop() {
      await browser.close();
      end();
      await server;
    },
  };
}

async function freePort() {
  const probe = net.createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  return port;
}
