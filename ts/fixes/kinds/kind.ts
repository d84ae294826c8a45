import type { CheckedFile, RawFinding } from "../../vet/types.ts";
import type { Editor } from "../editor.ts";
import type { Snippet } from "../gosource/index.ts";
import type { Catalog } from "../imports/catalog.ts";
import type { Template } from "../template.ts";

export interface KindContext {
  editor: Editor;
  finding: RawFinding;
  file: CheckedFile;
  catalog: Catalog;
  template?: Template;
  /** The template's output for the finding's function. */
  snippet?: Snippet;
}

export interface Offer {
  title: string;
  /**
   * Each fix is planned as if it were the only one. Those of one function are applied together only if they are of
   * one kind and agree on this; the others are planned again on the changed code.
   */
  assumes?: unknown;
}

/** Makes the edits of one fix. It gives "void" where the plan shows that there is no finding after all. */
export type Kind<Plan> = (plan: Plan, context: KindContext) => Outcome | Promise<Outcome>;

export type Outcome = Offer | "void" | undefined;
