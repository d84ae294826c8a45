import { copyFile, mkdir, rename } from "node:fs/promises";
import { createRequire } from "node:module";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { execa } from "execa";
import { withDir } from "tmp-promise";

const root = fileURLToPath(new URL("..", import.meta.url));
const native = path.join(root, "native");
const folderOf = (name: string) => path.dirname(createRequire(import.meta.url).resolve(`${name}/package.json`));

const ADDON = "gosource.node";
const COMPILE_FLAGS = ["-std=c++17", "-fvisibility=hidden", "-DNAPI_VERSION=8", "-DNAPI_DISABLE_CPP_EXCEPTIONS"];
// Go's runtime cannot be unloaded, which Node would do when the worker that loaded it ends: hence nodelete. On macOS,
// a library that has thread-local variables, as this one does, is never unloaded.
const LINK_FLAGS =
  process.platform === "darwin"
    ? ["-Wl,-undefined,dynamic_lookup", "-Wl,-framework,CoreFoundation", "-lresolv"]
    : ["-pthread", "-s", "-Wl,-z,nodelete", "-Wl,--exclude-libs,ALL"];

/**
 * Builds `outDir`/gosource.node: through cmake-js, or with the C++ compiler alone on a machine without CMake.
 * Where a Go archive cannot run inside Node it builds nothing, and the vettool answers in the addon's place.
 */
export async function buildAddon(outDir: string): Promise<void> {
  if (!canHostGo()) {
    console.error("The addon is not built on Windows or under musl; the vettool does its work.");
    return;
  }
  await withDir(
    async ({ path: scratch }) => {
      const archive = await buildArchive(scratch);
      const hasCMake = !(await execa("cmake", ["--version"], { reject: false })).failed;
      const built = await (hasCMake ? linkWithCMake : linkDirectly)(archive, scratch);
      // Overwriting in place would crash a process that has the old addon loaded.
      await mkdir(outDir, { recursive: true });
      await copyFile(built, path.join(outDir, `${ADDON}.new`));
      await rename(path.join(outDir, `${ADDON}.new`), path.join(outDir, ADDON));
    },
    { unsafeCleanup: true },
  );
}

function canHostGo(): boolean {
  if (process.platform !== "linux") return process.platform !== "win32";
  const { header } = process.report.getReport() as { header: { glibcVersionRuntime?: string } };
  return header.glibcVersionRuntime !== undefined;
}

async function buildArchive(scratch: string): Promise<string> {
  const archive = path.join(scratch, "gosource.a");
  await run("go", ["build", "-trimpath", "-buildmode=c-archive", "-o", archive, "./cmd/gosource-archive"], {
    cwd: path.join(root, "go-analyzers"),
    env: { CGO_ENABLED: "1", GOWORK: "off" },
  });
  return archive;
}

async function linkWithCMake(archive: string, scratch: string): Promise<string> {
  const out = path.join(scratch, "build");
  await run(process.execPath, [
    path.join(folderOf("cmake-js"), "bin", "cmake-js"),
    "build",
    `--directory=${native}`,
    `--out=${out}`,
    `--CDGOSOURCE_ARCHIVE=${archive}`,
    `--CDGOSOURCE_INCLUDES=${scratch};${folderOf("node-addon-api")}`,
    `--CDGOSOURCE_COMPILE_FLAGS=${COMPILE_FLAGS.join(";")}`,
    `--CDGOSOURCE_LINK_FLAGS=${LINK_FLAGS.join(";")}`,
  ]);
  return path.join(out, "Release", ADDON);
}

async function linkDirectly(archive: string, scratch: string): Promise<string> {
  const out = path.join(scratch, ADDON);
  const includes = [scratch, folderOf("node-addon-api"), path.join(folderOf("node-api-headers"), "include")];
  await run(process.env.CXX ?? "c++", [
    ...["-shared", "-fPIC", "-O2", ...COMPILE_FLAGS],
    ...includes.map((folder) => `-I${folder}`),
    ...["-o", out, path.join(native, "binding.cc"), archive, ...LINK_FLAGS],
  ]);
  return out;
}

async function run(program: string, args: string[], options: { cwd?: string; env?: NodeJS.ProcessEnv } = {}) {
  const { failed, all, shortMessage } = await execa(program, args, { ...options, all: true, reject: false });
  if (failed) {
    throw new Error(`The addon could not be built. It needs Go and a C++17 compiler.\n${shortMessage}\n${all ?? ""}`);
  }
}
