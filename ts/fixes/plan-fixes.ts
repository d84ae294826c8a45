import { readFile } from "node:fs/promises";
import { setImmediate } from "node:timers/promises";
import { sha256 } from "../core/checksum.ts";
import type { Fix } from "../core/model.ts";
import { relativePath } from "../core/relative-path.ts";
import type { CheckedFile, RawFinding } from "../vet/types.ts";
import { Editor } from "./editor.ts";
import { GoSource, type NewImport, type Snippet } from "./gosource/index.ts";
import { Catalog } from "./imports/catalog.ts";
import { KINDS } from "./kinds/index.ts";
import type { InsertWrapPlan } from "./kinds/insert-wrap.ts";
import type { Kind, Offer } from "./kinds/kind.ts";
import type { Plan } from "./plan.ts";
import { whereCompared, withFreeImports } from "./safety.ts";
import { renderTemplate, type Template } from "./template.ts";
import { inOrder, type TextEdit } from "./text-edits.ts";

export interface PlanContext {
  /** What the paths in edits are relative to. */
  dir: string;
  template?: Template;
  /** Content that was checked in place of what is on disk, by absolute path. */
  overlay?: ReadonlyMap<string, Uint8Array>;
  signal?: AbortSignal;
}

export interface Planned {
  fixes: Map<RawFinding, Fix[]>;
  /** The missingwrap findings for which the template has nothing to add. */
  void: Set<RawFinding>;
}

interface Draft extends Offer {
  reason?: string;
  finding: RawFinding;
  file: CheckedFile;
  source: Buffer;
  edits: TextEdit[];
  imports: NewImport[];
}

/** What a fix takes for granted in its function: see `Offer.assumes`. */
interface Assumption extends Pick<Plan, "function" | "depth"> {
  /** The declared function that it lies in. */
  declaration: string;
  text: string;
}

const assumptions = new WeakMap<Fix, Assumption>();

/** Nothing for a fix that was copied. */
export function assumptionOf(fix: Fix): Assumption | undefined {
  return assumptions.get(fix);
}

/** How many findings are planned before the event loop gets a turn, in which a signal can be heard. */
const FINDINGS_PER_TURN = 200;

/** Turns the plans of the findings into edits. Each fix stands alone, with the imports that it needs. */
export async function planFixes(
  files: { file: CheckedFile; findings: RawFinding[] }[],
  { dir, template, overlay, signal }: PlanContext,
): Promise<Planned> {
  const go = new GoSource(dir, signal);
  const catalog = new Catalog(go, signal);
  const snippets = await renderAll(
    files.flatMap(({ findings }) => findings),
    template,
    go,
  );
  const planned: Planned = { fixes: new Map(), void: new Set() };
  for (const [finding, { code }] of snippets) if (code === "") planned.void.add(finding);

  const drafts: Draft[] = [];
  for (const { file, findings } of files) {
    signal?.throwIfAborted();
    const source = await readChecked(file, overlay);
    if (!source) continue;
    for (const finding of findings.filter(({ plan }) => plan)) {
      if (drafts.length % FINDINGS_PER_TURN === 0) await setImmediate(undefined, { signal });
      const plan = finding.plan as Plan;
      const editor = new Editor(source);
      const context = { editor, finding, file, catalog, template, snippet: snippets.get(finding) };
      const outcome = await (KINDS[plan.edit.kind] as Kind<unknown>)(await withFreeImports(plan, context), context);
      if (outcome === "void") planned.void.add(finding);
      else if (outcome) {
        const reason = plan.reason || (plan.wraps ? await whereCompared(context) : undefined);
        drafts.push({ ...outcome, reason, finding, file, source, edits: editor.finish(), imports: editor.imports });
      }
    }
  }

  await addImports(drafts, go);
  for (const { finding, file, title, reason, assumes, edits } of drafts) {
    const name = relativePath(dir, file.path);
    const verdict = reason === undefined ? { safe: true } : { safe: false, reason };
    const fix = { title, ...verdict, edits: edits.map((edit) => ({ file: name, ...edit })), sha256: file.sha256 };
    const { function: start, depth, edit } = finding.plan as Plan;
    const text = JSON.stringify([edit.kind, assumes]);
    assumptions.set(fix, { declaration: finding.function, function: start, depth, text });
    planned.fixes.set(finding, [fix]);
  }
  return planned;
}

async function renderAll(
  findings: RawFinding[],
  template: Template | undefined,
  go: GoSource,
): Promise<Map<RawFinding, Snippet>> {
  const templated = findings.filter(({ plan }) => (plan as Plan | undefined)?.edit.kind === "insertWrap");
  if (!template || templated.length === 0) return new Map();
  const data = templated.map(({ plan }) => ((plan as Plan).edit as Plan["edit"] & InsertWrapPlan).data);
  const snippets = await renderTemplate(template, data, go);
  return new Map(snippets.map((snippet, index) => [templated[index] as RawFinding, snippet]));
}

/** Nothing for a generated file, which gets no fixes, or for one that has changed since it was checked. */
async function readChecked(file: CheckedFile, overlay: PlanContext["overlay"]): Promise<Buffer | undefined> {
  if (file.generated) return undefined;
  const content = overlay?.get(file.path) ?? (await readFile(file.path).catch(() => undefined));
  return content && sha256(content) === file.sha256 ? Buffer.from(content) : undefined;
}

/** The fixes of one file mostly need the same imports, so each set is worked out once. */
async function addImports(drafts: Draft[], go: GoSource): Promise<void> {
  const alike = new Map<string, { source: string; imports: NewImport[]; drafts: Draft[] }>();
  for (const draft of drafts.filter(({ imports }) => imports.length > 0)) {
    const key = JSON.stringify([draft.file.path, draft.imports]);
    if (!alike.has(key)) alike.set(key, { source: draft.source.toString(), imports: draft.imports, drafts: [] });
    alike.get(key)?.drafts.push(draft);
  }
  const groups = [...alike.values()];
  const edits = await go.addImports(groups.map(({ source, imports }) => ({ source, imports })));
  edits.forEach((edit, index) => {
    for (const draft of groups[index]?.drafts ?? []) draft.edits = [edit, ...draft.edits].sort(inOrder);
  });
}
