import { addCall } from "./add-call.ts";
import { addDefer } from "./add-defer.ts";
import { captureClose } from "./capture-close.ts";
import { delayCall } from "./delay-call.ts";
import { dropParameter } from "./drop-parameter.ts";
import { flipGuard } from "./flip-guard.ts";
import { insertWrap } from "./insert-wrap.ts";
import { keepBoth } from "./keep-both.ts";
import type { Kind } from "./kind.ts";
import { nameResult } from "./name-result.ts";
import { returnError } from "./return-error.ts";

/** By the `kind` of the plan that each takes. */
export const KINDS: Record<string, Kind<never>> = {
  addCall,
  addDefer,
  captureClose,
  delayCall,
  dropParameter,
  flipGuard,
  insertWrap,
  keepBoth,
  nameResult,
  returnError,
};
