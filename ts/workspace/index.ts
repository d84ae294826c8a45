export { type Build, findWorkspace, type Workspace } from "./builds.ts";
export {
  type Folder,
  type GoCall,
  type LoadedPackage,
  listCompiled,
  listDependencyFolders,
  listPackages,
  loadGraph,
  type Package,
  withoutIndex,
} from "./packages.ts";
export { isInside, pathForGo } from "./paths.ts";
export { type Platform, platformsOf, tagsOf } from "./platforms.ts";
export { moduleProblem, parseProblem, type VetProblem } from "./problems.ts";
