import { addCall } from "./add-call.ts";
import { addDefer } from "./add-defer.ts";
import { addRelease } from "./add-release.ts";
import { captureClose } from "./capture-close.ts";
import { closeBefore } from "./close-before.ts";
import { delayCall } from "./delay-call.ts";
import { dropParameter } from "./drop-parameter.ts";
import { flipGuard } from "./flip-guard.ts";
import { insertWrap } from "./insert-wrap.ts";
import { keepBoth } from "./keep-both.ts";
import { keepLocal } from "./keep-local.ts";
import type { Kind } from "./kind.ts";
import { moveDefer } from "./move-defer.ts";
import { nameResult } from "./name-result.ts";
import { returnError } from "./return-error.ts";
import { returnPanic } from "./return-panic.ts";
import { rollBack } from "./roll-back.ts";

/** By the `kind` of the plan that each takes. */
export const KINDS: Record<string, Kind<never>> = {
  addCall,
  addDefer,
  addRelease,
  captureClose,
  closeBefore,
  delayCall,
  dropParameter,
  flipGuard,
  insertWrap,
  keepBoth,
  keepLocal,
  moveDefer,
  nameResult,
  returnError,
  returnPanic,
  rollBack,
};
