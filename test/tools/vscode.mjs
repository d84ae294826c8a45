// The extension as a user meets it. scripts/vscode.sh builds it, and names it in VSIX.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { after, before, describe, test } from "node:test";
import { execa } from "execa";
import { root } from "../support/cli.mjs";
import { makeFolder, makeModule, readFile, writeFiles } from "../support/project.mjs";
import { deadAssignment, unnamedResult } from "../support/samples.mjs";
import { startCodeServer } from "./code-server.mjs";

const { VSIX, SCREENSHOT } = process.env;
assert.ok(VSIX, "run this through scripts/vscode.sh");

const SAVE = `package store

import (
	"errors"
	"os"
)

func Save(path string, data []byte) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, f.Close()) }()
	_, err = f.Write(data)
	return err
}
`;

const FIX_ON_SAVE = JSON.parse(/^\{ "\[go\]".*$/m.exec(readFile(root, "docs/editors.md"))[0]);

const finding = (page) => page.locator(".squiggly-error").first();
const line = (page, text) => page.locator(".view-line", { hasText: text });
const statusItem = (page) => page.locator('[id="govet-defer.govet-defer.status"]');

/** Waits until the status item, with its tooltip, says this. */
const statusSays = (page, ...texts) =>
  statusItem(page)
    .locator(`a${texts.map((text) => `[aria-label*="${text}"]`).join("")}`)
    .waitFor();

async function command(page, text) {
  await page.keyboard.press("F1");
  await page.locator(".quick-input-box input").fill(`>${text}`);
  await page.locator(".quick-input-list .monaco-list-row", { hasText: text }).first().click();
}

/** Only the lines in view can be seen, so this keeps from scrolling. */
async function typeOnFirstLine(page, text) {
  await page.keyboard.press("Control+Home");
  await page.keyboard.press("End");
  await page.keyboard.type(text);
}

/** Runs an action that fixes the sample. A window that is still starting may ignore or cancel it, so it can take two. */
async function fixBy(page, action) {
  const fixed = line(page, /\(err\serror\)/);
  await action();
  await fixed.waitFor({ timeout: 15_000 }).catch(action);
  await fixed.waitFor();
}

async function goToFinding(page) {
  await finding(page).waitFor();
  const { x, y, height } = await finding(page).boundingBox();
  await page.mouse.click(x + 20, y + height / 2);
}

/** A module with the packed package installed, under another version. */
async function withInstalledCopy() {
  const dir = makeModule({ "a.go": deadAssignment(), "package.json": '{ "private": true }' });
  const packed = makeFolder();
  const { stdout: name } = await execa("npm", ["pack", "--silent", "--pack-destination", packed], { cwd: root });
  await execa("npm", ["install", "--offline", "--prefix", dir, path.join(packed, name)]);
  const manifest = "node_modules/govet-defer/package.json";
  writeFiles(dir, { [manifest]: JSON.stringify({ ...JSON.parse(readFile(dir, manifest)), version: "9.9.9" }) });
  return dir;
}

describe("in a trusted workspace", () => {
  let code;
  before(async () => {
    code = await startCodeServer(VSIX, { settings: FIX_ON_SAVE });
  });
  after(() => code.stop());

  test("a finding shows, its quick fix applies, and its link opens the check's page", async (t) => {
    const dir = path.join(makeFolder(), "store");
    writeFiles(dir, { "go.mod": "module example.com/store\n\ngo 1.22\n", "save.go": SAVE });
    const page = await code.open(t, dir, "save.go");
    await command(page, "View: Close Primary Side Bar");
    await goToFinding(page);
    await statusSays(page, "check", "from the extension");

    await command(page, "Show or Focus Hover");
    const hover = page.locator(".monaco-hover", { hasText: "callers never see the change" });
    await hover.getByText("Quick Fix").waitFor();
    if (SCREENSHOT) await page.screenshot({ path: SCREENSHOT });
    await hover.locator("a", { hasText: "namedresult" }).click();
    await page.locator(".tab", { hasText: "Preview namedresult.md" }).waitFor();
    await page.frameLocator("iframe.webview").frameLocator("#active-frame").getByText("Why it is a bug").waitFor();
    await command(page, "View: Close Editor");

    await goToFinding(page);
    await page.keyboard.press("Control+.");
    await page.locator(".action-widget .monaco-list-row", { hasText: "Name the result" }).waitFor();
    await page.keyboard.press("Enter");
    await line(page, /\(err\serror\)/).waitFor();
    await finding(page).waitFor({ state: "detached" });
  });

  test("saving applies the safe fixes", async (t) => {
    const dir = makeModule({ "a.go": unnamedResult() });
    const page = await code.open(t, dir, "a.go");
    await goToFinding(page);
    await typeOnFirstLine(page, " // edited");
    await fixBy(page, () => page.keyboard.press("Control+s"));
    await page.locator(".tab.dirty").waitFor({ state: "detached" });
    assert.match(readFile(dir, "a.go"), /edited[\s\S]*\) \(err error\) \{/);
  });

  test("the status item says when the file could not be checked, and the finding stays meanwhile", async (t) => {
    const dir = makeModule({ "a.go": unnamedResult() });
    const page = await code.open(t, dir, "a.go");
    await goToFinding(page);
    await typeOnFirstLine(page, "; func");
    await statusSays(page, "not checked", "does not compile");
    assert.equal(await page.locator(".squiggly-error").count(), 1);

    await command(page, "File: Revert File");
    writeFiles(dir, { "govet-defer.json": '{ "checkz": {} }' });
    await statusSays(page, "not checked", "checkz");
    fs.rmSync(path.join(dir, "govet-defer.json"));
    await statusItem(page).filter({ hasNotText: "not checked" }).waitFor();

    await fixBy(page, () => command(page, "govet-defer: Apply All Safe Fixes"));
  });

  test("the project's own copy is preferred, and a broken one is not passed over", async (t) => {
    const dir = await withInstalledCopy();
    const page = await code.open(t, dir, "a.go");
    await finding(page).waitFor();
    await statusSays(page, "9.9.9", "installed in the project");

    fs.rmSync(path.join(dir, "node_modules/govet-defer/dist"), { recursive: true });
    await command(page, "govet-defer: Restart");
    await statusSays(page, "not checked", "has stopped");

    fs.rmSync(path.join(dir, "node_modules"), { recursive: true });
    await command(page, "govet-defer: Restart");
    await statusSays(page, "from the extension");
    await finding(page).waitFor();
  });
});

describe("without Go on PATH", () => {
  let code;
  before(async () => {
    const folders = process.env.PATH.split(path.delimiter).filter((folder) => !fs.existsSync(path.join(folder, "go")));
    // With VSCODE_CLI, VS Code does not ask a login shell for its PATH.
    const env = { PATH: folders.join(path.delimiter), VSCODE_CLI: "1" };
    code = await startCodeServer(VSIX, { env, trustsAll: false });
  });
  after(() => code.stop());

  test("it starts nothing before the user trusts the folder, asks for Go, and takes go.goroot", async (t) => {
    const dir = makeModule({ "a.go": deadAssignment() });
    const page = await code.open(t, dir, "a.go");
    await page.locator(".statusbar-item", { hasText: "Restricted Mode" }).waitFor();
    await command(page, "Extensions: Show Extensions Unsupported By Workspace");
    await page.locator(".extension-list-item", { hasText: "govet-defer" }).waitFor();
    assert.equal(await statusItem(page).count(), 0);

    await command(page, "Workspaces: Manage Workspace Trust");
    await page
      .getByRole("button", { name: /^Trust\b/ })
      .first()
      .click();
    await page.locator(".notification-toast", { hasText: "govet-defer cannot find Go" }).waitFor();
    await page.locator(".monaco-modal-editor-block .codicon-close:visible").first().click();
    await statusSays(page, "not checked", "cannot find the go command");

    const { stdout: goRoot } = await execa("go", ["env", "GOROOT"]);
    writeFiles(dir, { ".vscode/settings.json": JSON.stringify({ "go.goroot": goRoot }) });
    await statusItem(page).locator(".codicon-check").waitFor();
    await finding(page).waitFor();
  });
});
