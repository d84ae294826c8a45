import fs from "node:fs";
import path from "node:path";

const FUNCTIONS = 20;

/** Writes a module whose packages import each other as a tree does, with one finding in each. */
export function writeGeneratedModule(dir: string, packages: number): void {
  const write = (name: string, text: string) => {
    fs.mkdirSync(path.dirname(path.join(dir, name)), { recursive: true });
    fs.writeFileSync(path.join(dir, name), text);
  };
  write("go.mod", "module example.com/generated\n\ngo 1.22\n");
  for (let i = 0; i < packages; i++) write(`p${i}/p.go`, source(i));
}

function source(index: number): string {
  const parent = index === 0 ? "" : `p${Math.floor((index - 1) / 4)}`;
  const wrap = parent ? `${parent}.Wrap` : "Wrap";
  const correct = Array.from(
    { length: FUNCTIONS },
    (_, i) => `
func Load${i}(path string) (data []byte, err error) {
	defer ${wrap}(&err, path)
	if data, err = os.ReadFile(path); err != nil {
		return nil, err
	}
	return data[min(${i}, len(data)):], nil
}
`,
  );
  return `package p${index}

import (
	"fmt"
	"os"
${parent && `\n\t"example.com/generated/${parent}"\n`})

func Wrap(errp *error, what string) {
	if *errp != nil {
		*errp = fmt.Errorf("%s: %w", what, *errp)
	}
}

func Remove(path string) error {
	err := os.Remove(path)
	defer ${wrap}(&err, path)
	return err
}
${correct.join("")}`;
}
