import type { Report } from "../core/model.ts";
import { location } from "./wording.ts";
import { escaped, listed, XML_HEADER } from "./xml.ts";

interface Case {
  name: string;
  file?: string;
  line?: number;
  outcome?: { element: "failure" | "error" | "skipped"; message: string; type?: string; details?: string[] };
}

/** JUnit's XML, with a suite for each file, and a test case for each finding, error and skipped file. */
export function* junit(report: Report): Iterable<string> {
  const cases = [...casesOf(report)];
  // Some readers fail a report that holds no test.
  if (cases.length === 0) cases.push({ name: "no findings" });
  const suites = new Map<string, Case[]>();
  for (const each of cases) {
    const name = each.file || "govet-defer";
    const own = suites.get(name) ?? [];
    suites.set(name, own);
    own.push(each);
  }

  yield `${XML_HEADER}<testsuites ${listed({ name: "govet-defer", ...totals(cases) })}>\n`;
  for (const [suite, own] of suites) {
    const skipped = count(own, "skipped");
    yield `  <testsuite ${listed({ name: suite, ...totals(own), skipped })}>\n`;
    // Readers keep only one of the cases that share a name.
    const seen = new Map<string, number>();
    for (const { name, file, line, outcome } of own) {
      const nth = (seen.get(name) ?? 0) + 1;
      seen.set(name, nth);
      yield `    <testcase ${listed({ name: nth > 1 ? `${name} (${nth})` : name, classname: suite, file, line })}>`;
      if (outcome) {
        const { element, message, type, details = [] } = outcome;
        yield `<${element} ${listed({ message, type })}>${details.map(escaped).join("\n")}</${element}>`;
      }
      yield "</testcase>\n";
    }
    yield "  </testsuite>\n";
  }
  yield "</testsuites>\n";
}

function* casesOf({ diagnostics, errors, notes = [] }: Report): Iterable<Case> {
  for (const diagnostic of diagnostics) {
    const { check, severity, message, file, line, related } = diagnostic;
    const details = [diagnostic, ...related].map((place) => `${location(place)}: ${place.message}`);
    const type = severity === "warn" ? "warning" : "error";
    const name = `${check} at ${location(diagnostic)}`;
    yield { name, file, line, outcome: { element: "failure", message, type, details } };
  }
  for (const problem of errors) {
    const { message, file, line } = problem;
    const details = [file ? `${location(problem)}: ${message}` : message];
    const name = file ? `not checked: ${location(problem)}` : "not checked";
    yield { name, file, line, outcome: { element: "error", message, type: "error", details } };
  }
  for (const { kind, message, file } of notes) {
    if (kind === "skipped") yield { name: `skipped: ${file}`, file, outcome: { element: "skipped", message } };
  }
}

const count = (cases: Case[], element: string) => cases.filter(({ outcome }) => outcome?.element === element).length;

const totals = (cases: Case[]) => ({
  tests: cases.length,
  failures: count(cases, "failure"),
  errors: count(cases, "error"),
});
