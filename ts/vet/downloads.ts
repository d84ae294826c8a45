import type { VetProblem } from "../workspace/index.ts";

/** How Go starts to say that it cannot get a module, and the module if it names one. */
const FAILED_DOWNLOAD =
  /^(?:module lookup disabled by GOPROXY|GOPROXY list is|(?:verifying )?(\S+@v[^\s:]+?)(?:\/go\.mod)?: (?:reading |read "|Get "|git |verifying |unrecognized import path|invalid version: git|module lookup disabled|mkdir |open ))/;

/** Go reports a module that it cannot download at each import of it, and one outage for each module. */
export function joinFailedDownloads(problems: VetProblem[]): VetProblem[] {
  const failed = problems.filter(({ message }) => FAILED_DOWNLOAD.test(message));
  const [first] = failed;
  if (!first) return problems;
  const modules = [...new Set(failed.flatMap(({ message }) => FAILED_DOWNLOAD.exec(message)?.[1] ?? []))];
  const others = modules.length > 1 ? ` and ${modules.length - 1} more` : "";
  const joined = {
    ...first,
    message: `cannot download ${modules[0] ?? "the required modules"}${others}. Check the network and GOPROXY, or run "go mod download" first. Go says: ${first.message}`,
    costs: failed.flatMap(({ costs = [] }) => costs),
  };
  return [joined, ...problems.filter((problem) => !failed.includes(problem))];
}
