export { type Build, findWorkspace, type Workspace } from "./builds.ts";
export {
  type Folder,
  type GoCall,
  type Graph,
  hasTestFiles,
  type LoadedPackage,
  loadGraph,
  type Package,
  packagesIn,
  withoutIndex,
} from "./packages.ts";
export { isInside, pathForGo } from "./paths.ts";
export { type Platform, platformsOf, tagsOf } from "./platforms.ts";
export { moduleProblem, parseProblem, type VetProblem } from "./problems.ts";
